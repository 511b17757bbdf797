//! Seeing that a quantified relation only matters when it is a function.
//!
//! `all f: A -> one B | …` arrives as a plain relation with `all a: A | one a.f` as a premise. Knowing that, an image
//! of `f` is a choice among values and not a sum of them, and a wide integer in it can be a word.

use tombac_logic::{Decl, Expr, Formula, Logic, Node, Quantifier, Traits, Variable};

/// Whether `body` can have the value `when` only if no two tuples of the variable differ in the last atom alone.
pub(crate) fn forces_function(logic: &Logic, decl: Decl, body: Formula, when: bool) -> bool {
    let mut search = Search { logic, decl, universals: Vec::new(), found: Vec::new() };
    search.visit(body, when);
    let arity = logic.arity(decl.domain);
    let is_within = |set: Expr, sets: &[Expr]| {
        let offered: Vec<Expr> = sets.iter().flat_map(|&set| alternatives(logic, set)).collect();
        alternatives(logic, set).iter().all(|part| offered.contains(part))
    };
    match arity {
        1 => !search.found.is_empty(),
        _ => alternatives(logic, decl.domain).into_iter().all(|product| match columns(logic, product)[..] {
            [first, _] if arity == 2 => is_within(first, &search.found.concat()),
            ref columns if columns.len() == arity => search
                .found
                .iter()
                .any(|prefix| prefix.iter().zip(columns).all(|(&set, &column)| is_within(column, &[set]))),
            _ => false,
        }),
    }
}

fn alternatives(logic: &Logic, expr: Expr) -> Vec<Expr> {
    let (mut pending, mut found) = (vec![expr], Vec::new());
    while let Some(expr) = pending.pop() {
        match logic.node(expr) {
            Node::Union(parts) if found.len() + pending.len() < 1000 => pending.extend(parts),
            _ => found.push(expr),
        }
    }
    found
}

fn columns(logic: &Logic, expr: Expr) -> Vec<Expr> {
    match *logic.node(expr) {
        Node::Product(a, b) => [columns(logic, a), columns(logic, b)].concat(),
        _ => vec![expr],
    }
}

struct Search<'a> {
    logic: &'a Logic,
    decl: Decl,
    /// The universals around the formula being visited.
    universals: Vec<Decl>,
    /// Lists of sets, each list's product holding prefixes that have at most one last atom.
    found: Vec<Vec<Expr>>,
}

impl Search<'_> {
    fn visit(&mut self, formula: Formula, holds: bool) {
        let logic = self.logic;
        if !logic.mentions(formula, self.decl.variable) {
            return;
        }
        stacker::maybe_grow(64 << 10, 1 << 20, || match *logic.node(formula) {
            Node::Not(inner) => self.visit(inner, !holds),
            Node::And(ref parts) if holds => parts.iter().for_each(|&part| self.visit(part, holds)),
            Node::Or(ref parts) if !holds => parts.iter().for_each(|&part| self.visit(part, holds)),
            // An undefined domain can make a quantifier hold whatever its body says.
            Node::Quantified(_, inner, _)
                if self.hides(inner.variable) || logic.traits(inner.domain).has(Traits::ARITHMETIC) => {}
            Node::Quantified(quantifier, _, body) if (quantifier == Quantifier::Some) == holds => {
                self.visit(body, holds)
            }
            Node::Quantified(_, inner, body)
                if inner.is_first_order() && self.universals.len() + 1 < logic.arity(self.decl.domain) =>
            {
                self.universals.push(inner);
                self.visit(body, holds);
                self.universals.pop();
            }
            Node::AtMost(image, 1) if holds && self.is_image(image, &self.universals) => {
                self.found.push(self.universals.iter().map(|universal| universal.domain).collect());
            }
            _ => {}
        });
    }

    fn hides(&self, variable: Variable) -> bool {
        self.logic.mentions(self.decl.domain, variable)
            || self.universals.iter().any(|outer| outer.variable == variable)
    }

    /// Whether `expr` is the variable joined with each universal in turn, down to its last column.
    fn is_image(&self, expr: Expr, universals: &[Decl]) -> bool {
        let logic = self.logic;
        let is_whole = universals.len() < self.universals.len() || logic.arity(expr) == 1;
        is_whole
            && match (logic.node(expr), universals) {
                (&Node::Variable(variable), []) => variable == self.decl.variable,
                (&Node::Join(atom, rest), [outer @ .., last]) => {
                    *logic.node(atom) == Node::Variable(last.variable)
                        && logic.arity(atom) == 1
                        && self.is_image(rest, outer)
                }
                _ => false,
            }
    }
}
