//! The integers above or below a set, said with comparisons.
//!
//! `base.^next` cannot be listed when integers are wide. These builders mean what the set operators on it mean, also
//! where an operand is undefined.

use crate::{Comparison, Decl, Expr, Formula, Logic, Traits};

/// The integers greater than some member of `base`, or without `upwards` less than one.
#[derive(Clone, Copy, Debug)]
pub struct Ray {
    /// Holds only integers.
    pub base: Expr,
    pub upwards: bool,
}

impl Logic {
    /// `set & ray` if `inside`, and otherwise `set - ray`.
    pub fn filter_by_ray(&mut self, set: Expr, ray: Ray, inside: bool) -> Expr {
        // A comprehension looks at the base only for an integer in `set`, and there may be none.
        let (filtered, base) = (self.members_by_comparison(set, ray, inside), self.emptied(ray.base));
        self.union(filtered, base)
    }

    /// `set in ray`.
    pub fn subset_of_ray(&mut self, set: Expr, ray: Ray) -> Formula {
        let outside = self.members_by_comparison(set, ray, false);
        let inside = self.no(outside);
        if !(self.traits(set) | self.traits(ray.base)).has(Traits::ARITHMETIC) {
            return inside;
        }
        // Whether an undefined operand is skipped depends on its own variables, so the two must stay apart. This
        // condition is plainly true if both are defined, and otherwise decides the formula as `in` would.
        let (left, right) = (self.emptied(set), self.emptied(ray.base));
        let are_defined = self.subset(left, right);
        self.if_formula(are_defined, inside, inside)
    }

    /// No atoms, but undefined whenever `set` is.
    fn emptied(&mut self, set: Expr) -> Expr {
        let none = self.empty(1);
        if self.traits(set).has(Traits::ARITHMETIC) { self.intersection(none, set) } else { none }
    }

    fn members_by_comparison(&mut self, set: Expr, ray: Ray, inside: bool) -> Expr {
        let [member, start] = ["member", "start"].map(|name| self.new_variable(name, 1));
        let (atom, start_atom, ints) = (self.variable(member), self.variable(start), self.ints());
        let (value, from) = (self.sum_atoms(atom), self.sum_atoms(start_atom));
        let (low, high) = if ray.upwards { (from, value) } else { (value, from) };
        let is_beyond = self.compare(Comparison::Less, low, high);
        let parts = [self.subset(atom, ints), self.exists(&[Decl::one(start, ray.base)], is_beyond)];
        let is_inside = self.and_all(parts);
        let body = if inside { is_inside } else { self.not(is_inside) };
        self.comprehension(&[Decl::one(member, set)], body)
    }
}
