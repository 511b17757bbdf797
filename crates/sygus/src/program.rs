//! Programs as derivations, so that a program follows its grammar by construction, and their spelling.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::deeper;
use crate::interrupt::tick;
use crate::problem::Function;
use crate::term::{Term, Terms};

pub type Program = Arc<Derivation>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A rule of the grammar.
    Rule(usize),
    /// The test of one of the language's conditionals. It is no program until it has branches.
    Test(usize),
}

#[derive(Debug)]
pub struct Derivation {
    pub origin: Origin,
    pub children: Vec<Program>,
    /// The meaning, over the function's parameters.
    pub term: Term,
    /// The number of operators and leaves when written out in full.
    pub size: u64,
}

/// Dropping by recursion would overflow the stack on a deep program.
impl Drop for Derivation {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.children);
        while let Some(child) = pending.pop() {
            if let Some(mut last_use) = Arc::into_inner(child) {
                pending.append(&mut last_use.children);
            }
        }
    }
}

/// A program larger than this names its repeated parts with `let`. Written out, it can be exponentially longer.
pub const MAX_PLAIN_SIZE: u64 = 5_000;

/// One distinct subprogram.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Part {
    text: Vec<String>,
    children: Vec<usize>,
    size: u64,
}

/// The `define-fun` command for a program.
pub fn definition(function: &Function, terms: &Terms, program: &Program) -> String {
    let mut parts = Parts::default();
    let root = parts.add(function, terms, program);
    let parts = parts.list;
    let mut uses = vec![0; parts.len()];
    parts.iter().flat_map(|part| &part.children).for_each(|&child| uses[child] += 1);

    let mut prefix = "_t".to_owned();
    while function
        .parameters
        .iter()
        .map(|p| &p.0)
        .chain(parts.iter().flat_map(|p| &p.text))
        .inspect(|text| tick(1 + text.len() / 64))
        .any(|t| t.contains(&prefix))
    {
        prefix.insert(0, '_');
    }
    let is_named = |at: usize| program.size > MAX_PLAIN_SIZE && uses[at] > 1 && parts[at].size > 3;
    let names: Vec<Option<String>> = (0..parts.len()).map(|at| is_named(at).then(|| format!("{prefix}{at}"))).collect();

    let parameters: Vec<String> = function.parameters.iter().map(|(name, sort)| format!("({name} {sort})")).collect();
    let mut out = format!("(define-fun {} ({}) {} ", function.name, parameters.join(" "), function.sort);
    for (at, name) in names.iter().enumerate() {
        if let Some(name) = name {
            out += &format!("(let (({name} ");
            write(&parts, &names, at, &mut out);
            out += ")) ";
        }
    }
    write(&parts, &names, root, &mut out);
    out + &")".repeat(names.iter().flatten().count() + 1)
}

/// The distinct subprograms, bottom-up.
#[derive(Default)]
struct Parts {
    list: Vec<Part>,
    positions: FxHashMap<Part, usize>,
    visited: FxHashMap<*const Derivation, usize>,
}

impl Parts {
    fn add(&mut self, function: &Function, terms: &Terms, program: &Program) -> usize {
        if let Some(&known) = self.visited.get(&Arc::as_ptr(program)) {
            return known;
        }
        tick(1);
        let Origin::Rule(rule) = program.origin else { unreachable!("a test stands only inside a conditional") };
        let rule = &function.grammar.rules[rule];
        let text = match (rule.body, terms.value(program.term)) {
            (None, Some(value)) => vec![terms.numbers.show(terms.sort(program.term), value)],
            _ => rule.text.clone(),
        };
        let children = program.children.iter().map(|child| deeper(|| self.add(function, terms, child))).collect();
        let position = *self.positions.entry(Part { text, children, size: program.size }).or_insert_with_key(|part| {
            self.list.push(part.clone());
            self.list.len() - 1
        });
        self.visited.insert(Arc::as_ptr(program), position);
        position
    }
}

fn write(parts: &[Part], names: &[Option<String>], at: usize, out: &mut String) {
    tick(1);
    let part = &parts[at];
    out.push_str(&part.text[0]);
    for (&child, text) in part.children.iter().zip(&part.text[1..]) {
        match &names[child] {
            Some(name) => out.push_str(name),
            None => deeper(|| write(parts, names, child, out)),
        }
        out.push_str(text);
    }
}
