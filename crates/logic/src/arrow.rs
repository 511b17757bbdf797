//! Arrow types with multiplicities, such as `A -> one B`.

use crate::{Decl, Expr, Formula, Logic, Multiplicity};

#[derive(Clone, Debug)]
pub enum Arrow {
    Plain(Expr),
    /// `left m -> n right`: each tuple of `left` maps to `n` tuples of `right`, and `m` of `left` map to each of `right`.
    Product(Box<Arrow>, Multiplicity, Multiplicity, Box<Arrow>),
}

impl Arrow {
    pub fn product(left: Arrow, towards_left: Multiplicity, towards_right: Multiplicity, right: Arrow) -> Self {
        Arrow::Product(Box::new(left), towards_left, towards_right, Box::new(right))
    }

    fn is_plain(&self) -> bool {
        match self {
            Arrow::Plain(_) => true,
            Arrow::Product(left, m, n, right) => {
                (*m, *n) == (Multiplicity::Set, Multiplicity::Set) && left.is_plain() && right.is_plain()
            }
        }
    }
}

impl Logic {
    /// The product that an arrow type's values are subsets of.
    pub fn arrow_domain(&mut self, arrow: &Arrow) -> Expr {
        match arrow {
            Arrow::Plain(expr) => *expr,
            Arrow::Product(left, _, _, right) => {
                let (left, right) = (self.arrow_domain(left), self.arrow_domain(right));
                self.product(left, right)
            }
        }
    }

    /// No two tuples differ in the last atom alone.
    pub fn is_function(&mut self, relation: Expr) -> Formula {
        let arity = self.arity(relation);
        if arity == 1 {
            return self.lone(relation);
        }
        let prefixes = Arrow::Plain(self.projection(relation, &Vec::from_iter(0..arity - 1)));
        let images = Arrow::Plain(self.univ());
        self.arrow_multiplicities(relation, &Arrow::product(prefixes, Multiplicity::Set, Multiplicity::Lone, images))
    }

    /// What the multiplicities add for a relation already known to lie in [`Self::arrow_domain`].
    pub fn arrow_multiplicities(&mut self, relation: Expr, arrow: &Arrow) -> Formula {
        let Arrow::Product(left, towards_left, towards_right, right) = arrow else { return self.bool(true) };
        let forwards = self.each_image(relation, left, *towards_right, right, true);
        let backwards = self.each_image(relation, right, *towards_left, left, false);
        self.and(forwards, backwards)
    }

    /// For each tuple of `from`, its image under `relation` has the given size and the type `to`.
    fn each_image(&mut self, relation: Expr, from: &Arrow, size: Multiplicity, to: &Arrow, forwards: bool) -> Formula {
        if size == Multiplicity::Set && to.is_plain() {
            return self.bool(true);
        }
        let domain = self.arrow_domain(from);
        let arity = self.arity(domain);
        let variable = self.new_variable("tuple", arity);
        let tuple = self.variable(variable);
        let mut image = relation;
        for step in 0..arity {
            let column = if forwards { step } else { arity - 1 - step };
            let atom = if arity == 1 { tuple } else { self.projection(tuple, &[column]) };
            image = if forwards { self.join(atom, image) } else { self.join(image, atom) };
        }
        let (sized, typed) = (self.multiplicity(size, image), self.arrow_multiplicities(image, to));
        let body = self.and(sized, typed);
        self.all(&[Decl::one(variable, domain)], body)
    }
}
