//! Membership in an expression without building it: a type such as `A -> B -> Int` is far larger than any field.

use tombac_bounds::Atom;
use tombac_logic::{Expr, Node};

use crate::evaluator::{Evaluator, Set};
use crate::truth::Valued;

/// Larger or deeper unions are data, not types, and are quicker to search once built.
const UNION_PARTS: usize = 8;
const UNION_DEPTH: u32 = 3;

pub(crate) enum Members {
    Listed(Set),
    Everything,
    Integers,
    /// With the arity of the left side.
    Product(usize, Box<[Members; 2]>),
    Union(Vec<Members>),
}

impl Evaluator<'_> {
    pub(crate) fn members(&mut self, expr: Expr, time: usize) -> Valued<Members> {
        self.members_within(expr, time, UNION_DEPTH)
    }

    fn members_within(&mut self, expr: Expr, time: usize, depth: u32) -> Valued<Members> {
        // The parts of a shared node are reached once for each of its parents, so their values must be remembered.
        if self.logic.is_shared(expr) && matches!(self.logic.node(expr), Node::Union(_) | Node::Product(..)) {
            return self.repeating(|this| this.members_by_parts(expr, time, depth));
        }
        self.members_by_parts(expr, time, depth)
    }

    fn members_by_parts(&mut self, expr: Expr, time: usize, depth: u32) -> Valued<Members> {
        Ok(match *self.logic.node(expr) {
            Node::Univ => Members::Everything,
            Node::Ints => Members::Integers,
            Node::Product(left, right) => {
                let sides = [self.members_within(left, time, depth)?, self.members_within(right, time, depth)?];
                Members::Product(self.logic.arity(left), Box::new(sides))
            }
            Node::Union(ref parts) if depth > 0 && parts.len() <= UNION_PARTS => Members::Union(
                parts.iter().map(|&part| self.members_within(part, time, depth - 1)).collect::<Valued<_>>()?,
            ),
            _ => Members::Listed(self.set(expr, time)?),
        })
    }

    pub(crate) fn is_member(&self, tuple: &[Atom], members: &Members) -> bool {
        match members {
            Members::Listed(set) => set.contains(tuple),
            Members::Everything => true,
            Members::Integers => self.is_integer(tuple[0]),
            Members::Product(split, sides) => {
                self.is_member(&tuple[..*split], &sides[0]) && self.is_member(&tuple[*split..], &sides[1])
            }
            Members::Union(parts) => parts.iter().any(|part| self.is_member(tuple, part)),
        }
    }
}
