//! Expressions, as matrices.

use std::rc::Rc;

use tombac_bounds::Atom;
use tombac_logic::{Decl, Expr, Formula, Node, Overflow};

use crate::Result;
use crate::formula::Place;
use crate::gates::{FALSE, Lit, TRUE};
use crate::lasso::Time;
use crate::matrix::{Matrix, Tuple, cell, cells};
use crate::translator::{Set, Translator};
use crate::word::Word;

pub fn singleton(tuple: &[Atom]) -> Matrix {
    Matrix::from([(Tuple::from_slice(tuple), TRUE)])
}

fn unary(atom: Atom, present: Lit) -> (Tuple, Lit) {
    (Tuple::from_slice(&[atom]), present)
}

impl Translator<'_> {
    pub fn set(&mut self, expr: Expr, time: Time) -> Result<Set> {
        self.cached((expr.0, time, ()), |cache| &mut cache.sets, |this, time| this.build_set(expr, time))
    }

    fn build_set(&mut self, expr: Expr, time: Time) -> Result<Set> {
        let (node, universe) = (self.logic.node(expr), self.universe);
        let mut undefined = Vec::new();
        let matrix = match *node {
            Node::Relation(relation) => {
                return Ok(Set { value: self.states[time.state][relation.index()].clone(), undefined: FALSE });
            }
            Node::Variable(variable) => return Ok(Set { value: self.value_of(variable), undefined: FALSE }),
            Node::Atom(atom) => singleton(&[atom]),
            Node::Empty(_) => Matrix::new(),
            Node::Univ => universe.atoms().map(|atom| unary(atom, TRUE)).collect(),
            Node::Ints => universe.ints().map(|(_, atom)| unary(atom, TRUE)).collect(),
            Node::IfExpr(condition, then, otherwise) => {
                let holds = self.condition(condition, time, &mut undefined)?;
                self.select([(holds, then, time), (!holds, otherwise, time)], &mut undefined)?
            }
            Node::Prime(inner) => {
                let cases = self.successors(time).into_iter().map(|(is_next, next)| (is_next, inner, next));
                self.select(cases, &mut undefined)?
            }
            Node::Comprehension(ref decls, body) => {
                let mut found = Matrix::new();
                self.comprehend((decls, body, time), (&[], TRUE), &mut found, &mut undefined)?;
                found
            }
            Node::IntAtom(int) => {
                let word = self.operand(int, time, &mut undefined)?;
                let mut found = Matrix::new();
                for (value, atom) in universe.ints() {
                    self.gates.spend(8)?;
                    found.extend([unary(atom, self.gates.same_word(&word, &Word::constant(value)))]);
                }
                if self.overflow != Overflow::Wrap {
                    undefined.push(!self.gates.some(&found));
                }
                self.gates.gather(found.into_iter())?
            }
            Node::IntBits(int) => {
                let (word, width) = (self.operand(int, time, &mut undefined)?, universe.bit_width() as usize);
                let atom =
                    |place: usize| universe.int_atom(if place + 1 == width { -1_i64 << place } else { 1_i64 << place });
                self.gates.gather((0..width).filter_map(|place| Some(unary(atom(place)?, word.bit(place)))))?
            }
            _ => {
                let operands = self.set_operands(node, time)?;
                undefined.extend(operands.iter().map(|(_, set)| set.undefined));
                self.operator(node, &Vec::from_iter(operands.iter().map(|(_, set)| &*set.value)))?
            }
        };
        Ok(Set { value: Rc::new(matrix), undefined: self.gates.any(undefined) })
    }

    /// For a node whose children are all expressions.
    pub fn set_operands(&mut self, node: &Node, time: Time) -> Result<Vec<(Expr, Set)>> {
        let mut children = Vec::new();
        node.for_each_child(|child| children.push(Expr(child)));
        children.into_iter().map(|child| Ok((child, self.set(child, time)?))).collect()
    }

    fn operator(&mut self, node: &Node, operands: &[&Matrix]) -> Result<Matrix> {
        let gates = &mut self.gates;
        match (node, operands) {
            (Node::Union(_), _) => gates.gather(operands.iter().flat_map(|part| cells(part))),
            (Node::Intersection(..), [a, b]) => gates.filter(a, |tuple| cell(b, tuple)),
            (Node::Difference(..), [a, b]) => gates.filter(a, |tuple| !cell(b, tuple)),
            (Node::DomainRestriction(..), [set, b]) => gates.filter(b, |tuple| cell(set, &tuple[..1])),
            (Node::RangeRestriction(..), [a, set]) => gates.filter(a, |tuple| cell(set, &tuple[tuple.len() - 1..])),
            (Node::Override(..), [a, b]) => gates.override_with(a, b),
            (Node::Join(..), [a, b]) => gates.join(a, b),
            (Node::Product(..), [a, b]) => gates.product(a, b),
            (Node::Identity(_), [a]) => gates.project(a, &[0, 0]),
            (Node::Transpose(_), [a]) => gates.project(a, &[1, 0]),
            (Node::Projection(_, columns), [a]) => gates.project(a, columns),
            (Node::Closure(_), [a]) => gates.closure(a),
            _ => unreachable!("{node:?} is not an expression"),
        }
    }

    /// The expression of the one case whose literal is true, at that case's time.
    fn select(
        &mut self,
        cases: impl IntoIterator<Item = (Lit, Expr, Time)>,
        undefined: &mut Vec<Lit>,
    ) -> Result<Matrix> {
        let mut entries = Vec::new();
        for (is_chosen, expr, time) in cases.into_iter().filter(|case| case.0 != FALSE) {
            let set = self.set(expr, time)?;
            undefined.push(self.gates.and(is_chosen, set.undefined));
            entries.extend(self.gates.filter(&set.value, |_| is_chosen)?);
        }
        self.gates.gather(entries.into_iter())
    }

    /// Whether a conditional takes its first branch. It is undefined unless the condition either holds or fails.
    pub fn condition(&mut self, condition: Formula, time: Time, undefined: &mut Vec<Lit>) -> Result<Lit> {
        let holds = self.formula(condition, true, Place::Operand, time)?;
        let fails = self.formula(condition, false, Place::Operand, time)?;
        undefined.push(!self.gates.xor(holds, fails));
        Ok(holds)
    }

    /// Adds to `found` the tuples that start with `prefix`, whose atoms are in their domains if `within` is true.
    fn comprehend(
        &mut self,
        (decls, body, time): (&[Decl], Formula, Time),
        (prefix, within): (&[Atom], Lit),
        found: &mut Matrix,
        undefined: &mut Vec<Lit>,
    ) -> Result<()> {
        let Some(&decl) = decls.get(prefix.len()) else {
            let holds = self.formula(body, true, Place::Operand, time)?;
            if !self.is_total(body.0) {
                let fails = self.fails_universally(decls, prefix, body, time)?;
                let is_decided = self.gates.xor(holds, fails);
                undefined.push(self.gates.and(within, !is_decided));
            }
            found.extend(Some((prefix.into(), self.gates.and(within, holds))).filter(|entry| entry.1 != FALSE));
            return Ok(());
        };
        let domain = self.set(decl.domain, time)?;
        undefined.push(self.gates.and(within, domain.undefined));
        for (atom, present) in cells(&domain.value) {
            let longer = (&[prefix, &atom].concat()[..], self.gates.and(within, present));
            let rest = |this: &mut Self| this.comprehend((decls, body, time), longer, found, undefined);
            self.bind(decl, singleton(&atom), false, rest)?;
        }
        Ok(())
    }

    fn fails_universally(&mut self, decls: &[Decl], atoms: &[Atom], body: Formula, time: Time) -> Result<Lit> {
        let Some((&decl, rest)) = decls.split_first() else { return self.formula(body, false, Place::Operand, time) };
        self.bind(decl, singleton(&atoms[..1]), true, |this| this.fails_universally(rest, &atoms[1..], body, time))
    }
}
