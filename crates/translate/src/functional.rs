//! Seeing that a quantified relation only matters when it is a function.
//!
//! `all f: A -> one B | …` arrives as a plain relation with `all a: A | one a.f` as a premise. Knowing that, an image
//! of `f` is a choice among values and not a sum of them, and a wide integer in it can be a word.

use tombac_logic::{Decl, Expr, Formula, Logic, Node, Quantifier, Traits, Variable};

use crate::error::Result;
use crate::translator::Translator;

impl Translator<'_> {
    /// Whether `body` can have the value `when` only if no two tuples of the variable differ in the last atom alone.
    /// Without `now`, the answer must hold in every state.
    pub fn forces_function(&mut self, decl: Decl, body: Formula, when: bool, now: bool) -> Result<bool> {
        let logic = self.logic;
        let mut search = Search { logic, decl, universals: Vec::new(), found: Vec::new() };
        search.visit(body, when);
        let arity = logic.arity(decl.domain);
        if arity == 1 || search.found.is_empty() {
            return Ok(!search.found.is_empty());
        }
        let mut is_within = |set: Expr, sets: &[Expr]| self.is_within(set, sets, now);
        for columns in alternatives(logic, decl.domain).into_iter().map(|product| columns(logic, product)) {
            let mut is_covered = columns.len() == 2 && arity == 2 && is_within(columns[0], &search.found.concat())?;
            for prefix in search.found.iter().filter(|_| columns.len() == arity && arity > 2) {
                let each = prefix.iter().zip(&columns).map(|(&set, &column)| is_within(column, &[set]));
                is_covered |= each.collect::<Result<Vec<bool>>>()?.into_iter().all(|within| within);
            }
            if !is_covered {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a set lies in the union of others in every instance, as far as their form or the facts so far show.
    fn is_within(&mut self, set: Expr, sets: &[Expr], now: bool) -> Result<bool> {
        let logic = self.logic;
        let offered: Vec<Expr> = sets.iter().flat_map(|&set| alternatives(logic, set)).collect();
        if alternatives(logic, set).iter().all(|part| offered.contains(part)) {
            return Ok(true);
        }
        let unsteady = Traits::ARITHMETIC | Traits::ALL_INTS | if now { Traits::TEMPORAL } else { Traits::TIMED };
        let is_plain = |&set: &Expr| !logic.traits(set).has(unsteady) && logic.free_variables(set).is_empty();
        if !is_plain(&set) {
            return Ok(false);
        }
        let members = self.expr(set)?;
        let others =
            offered.iter().filter(|set| is_plain(set)).map(|&other| self.expr(other)).collect::<Result<Vec<_>>>()?;
        let mut needed = Vec::with_capacity(members.len());
        for (atom, is_member) in members.cells() {
            let places: Vec<_> = others.iter().map(|other| self.algebra.contains(other, atom)).collect();
            needed.push((is_member, self.circuit().or_all(places)));
        }
        Ok(self.all_entailed(needed.into_iter(), "one set lies within others"))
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
                if inner.is_first_order()
                    && logic.arity(inner.domain) == 1
                    && self.universals.len() + 1 < logic.arity(self.decl.domain) =>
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
