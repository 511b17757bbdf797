//! Unfolds a term into the tree that is printed: places each `let`, and names every variable.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::leaf::words;
use super::sharing::{Sharing, is_bound, operator_of};
use super::{Binder, Declaration, Kind, Operator, Term, Variable, deeper};

/// The words that cannot name a variable, with a space on each side.
const RESERVED: &str = " abstract after all always and as assert before but check disj else enum eventually exactly \
    expect extends fact for fun historically iden iff implies in int Int let lone module no none not once one open or \
    pred private releases run seq set sig since some steps String sum this triggered univ until var when ";

/// After this many numbered names are found taken, the search skips ahead, so that deep nesting stays linear.
const MAX_TRIES: usize = 64;

/// A node of the printed tree.
#[derive(Clone)]
pub(super) struct Part {
    pub shape: Shape,
    /// Places in [`Tree::parts`].
    pub children: Vec<usize>,
    /// Where it is in the text, without parentheses around it. Set by printing.
    pub range: Range<usize>,
}

#[derive(Clone)]
pub(super) enum Shape {
    /// A term of [`Kind::Text`]. The children are what it mentions.
    Text(Term),
    /// A place in [`Tree::names`].
    Name(usize),
    Operator(Operator),
    /// The children are a name and a bound for each variable, then the remaining operands.
    Binder(Binder),
    /// The children are a name and a value for each binding, then the body.
    Let,
}

#[derive(Clone, Default)]
pub(super) struct Tree {
    pub parts: Vec<Part>,
    pub names: Vec<String>,
}

impl Tree {
    /// Returns the place of the term's own part.
    pub fn add(&mut self, term: &Term) -> usize {
        let sharing = Sharing::of(term);
        let mut layout = Layout {
            tree: self,
            sharing: &sharing,
            scopes: Vec::new(),
            variables: FxHashMap::default(),
            last_seen: FxHashMap::default(),
            next_suffix: MAX_TRIES,
            let_names: Vec::new(),
        };
        let root = layout.term(term);
        layout.name_lets();
        root
    }
}

/// The body of a binder, or a whole expression: the places where a `let` can stand.
#[derive(Default)]
struct Scope {
    /// The name that each shared node has here.
    names: FxHashMap<usize, usize>,
    /// The children of the `let`, but for its body.
    bindings: Vec<usize>,
}

struct Layout<'a> {
    tree: &'a mut Tree,
    sharing: &'a Sharing<'a>,
    scopes: Vec<Scope>,
    /// The scope and the name of each variable that is bound here.
    variables: FxHashMap<Variable, (usize, usize)>,
    /// For each word, how many parts there were when it last occurred. That tells whether it occurs within a binder.
    last_seen: FxHashMap<Cow<'a, str>, usize>,
    next_suffix: usize,
    let_names: Vec<usize>,
}

impl<'a> Layout<'a> {
    fn part(&mut self, shape: Shape, children: Vec<usize>) -> usize {
        self.tree.parts.push(Part { shape, children, range: 0..0 });
        self.tree.parts.len() - 1
    }

    fn new_name(&mut self, name: String) -> usize {
        self.tree.names.push(name);
        self.tree.names.len() - 1
    }

    fn name(&mut self, name: usize) -> usize {
        self.part(Shape::Name(name), Vec::new())
    }

    fn term(&mut self, term: &'a Term) -> usize {
        let is_definition = matches!(term.kind(), Kind::Binder(binder, _) if binder.is_definition());
        let named = self.sharing.named(term);
        // A `let` cannot stand around a multiplicity or a definition, so each of their operands has its own.
        if self.scopes.is_empty() && (named.is_some() || !(is_bound(term) || is_definition)) {
            return self.in_new_scope(term);
        }
        let Some((node, free)) = named else { return self.spelt_out(term) };
        // The `let` goes as far out as its variables allow, where every use can see it.
        let scopes = free.iter().filter_map(|variable| self.variables.get(variable));
        let scope = scopes.map(|&(scope, _)| scope).max().unwrap_or(0);
        let name = self.scopes[scope].names.get(&node).copied().unwrap_or_else(|| {
            let (value, name) = (self.spelt_out(term), self.new_name(String::new()));
            let declared = self.name(name);
            self.scopes[scope].bindings.extend([declared, value]);
            self.scopes[scope].names.insert(node, name);
            self.let_names.push(name);
            name
        });
        self.name(name)
    }

    fn in_new_scope(&mut self, term: &'a Term) -> usize {
        self.scopes.push(Scope::default());
        let body = self.term(term);
        let mut children = self.scopes.pop().expect("it was just pushed").bindings;
        children.push(body);
        if children.len() == 1 { body } else { self.part(Shape::Let, children) }
    }

    fn spelt_out(&mut self, term: &'a Term) -> usize {
        deeper(|| match term.kind() {
            Kind::Text(text) => {
                let now = self.tree.parts.len();
                self.last_seen.extend(text.pieces.iter().flat_map(|piece| words(piece)).map(|word| (word.into(), now)));
                let mentions = term.operands().iter().map(|mention| self.spelt_out(mention)).collect();
                self.part(Shape::Text(term.clone()), mentions)
            }
            Kind::Variable(variable) => {
                let bound = self.variables.get(variable).map(|&(_, name)| name);
                let name = bound.unwrap_or_else(|| self.new_name(variable.to_string()));
                self.name(name)
            }
            Kind::Atom(value) => {
                let name = self.new_name(value.to_string());
                self.name(name)
            }
            Kind::Operator(operator) => self.operation(*operator, term),
            Kind::Binder(binder, declarations) => self.binder(*binder, declarations, term.operands()),
        })
    }

    fn operation(&mut self, operator: Operator, term: &'a Term) -> usize {
        let (mut children, mut pending) = (Vec::new(), Vec::from_iter(term.operands().iter().enumerate().rev()));
        while let Some((position, operand)) = pending.pop() {
            let is_same = operator_of(operand) == Some(operator) && self.sharing.named(operand).is_none();
            if is_same && operator.continues_at(position) {
                pending.extend(operand.operands().iter().enumerate().rev());
            } else {
                children.push(self.term(operand));
            }
        }
        self.part(Shape::Operator(operator), children)
    }

    fn binder(&mut self, binder: Binder, declarations: &[Declaration], operands: &'a [Term]) -> usize {
        let start = self.tree.parts.len();
        let (mut children, mut names) = (Vec::new(), Vec::new());
        for bound in &operands[..declarations.len()] {
            let name = self.new_name(String::new());
            children.extend([self.name(name), self.term(bound)]);
            names.push(name);
        }
        let scope = self.scopes.len();
        let bind = |(own, &name): (&Declaration, &usize)| self.variables.insert(own.variable, (scope, name));
        let shadowed: Vec<_> = declarations.iter().zip(&names).map(bind).collect();
        for operand in &operands[declarations.len()..] {
            children.push(if self.scopes.is_empty() { self.term(operand) } else { self.in_new_scope(operand) });
        }
        for ((own, name), shadowed) in declarations.iter().zip(names).zip(shadowed) {
            match shadowed {
                Some(outer) => self.variables.insert(own.variable, outer),
                None => self.variables.remove(&own.variable),
            };
            self.tree.names[name] = self.name_unused_since(start, own.name.as_deref());
        }
        self.part(Shape::Binder(binder), children)
    }

    /// A name that occurs in none of the parts from `start` on.
    fn name_unused_since(&mut self, start: usize, wanted: Option<&str>) -> String {
        let stems = wanted.as_ref().map_or(&["x", "y", "z"][..], std::slice::from_ref);
        let is_free = |name: &str| {
            self.last_seen.get(name).is_none_or(|&seen| seen < start) && !RESERVED.contains(&format!(" {name} "))
        };
        let (name, suffix) = (0..MAX_TRIES)
            .chain(self.next_suffix..)
            .flat_map(|suffix| stems.iter().map(move |stem| (numbered(stem, suffix), suffix)))
            .find(|(name, _)| is_free(name))
            .expect("names never run out");
        self.next_suffix = self.next_suffix.max(suffix);
        self.last_seen.insert(name.clone().into(), self.tree.parts.len());
        name
    }

    fn name_lets(self) {
        let unused = (1..).map(|suffix| numbered("e", suffix)).filter(|name| !self.last_seen.contains_key(&**name));
        for (&place, name) in self.let_names.iter().zip(unused) {
            self.tree.names[place] = name;
        }
    }
}

fn numbered(stem: &str, suffix: usize) -> String {
    if suffix == 0 { stem.to_owned() } else { format!("{stem}{suffix}") }
}
