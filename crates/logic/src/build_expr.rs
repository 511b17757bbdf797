//! Builders for expressions. A simplification must keep undefinedness, so none drops an operand that holds arithmetic.

use tombac_bounds::{Atom, Relation};

use crate::{Decl, Expr, Formula, Int, Logic, Node, Traits, Variable};

impl Logic {
    fn expr(&mut self, node: Node) -> Expr {
        Expr(self.intern(node))
    }

    fn same_arity(&self, a: Expr, b: Expr) {
        assert_eq!(self.arity(a), self.arity(b), "operands of different arities");
    }

    pub fn relation(&mut self, relation: Relation) -> Expr {
        self.expr(Node::Relation(relation))
    }

    pub fn variable(&mut self, variable: Variable) -> Expr {
        self.expr(Node::Variable(variable))
    }

    pub fn atom(&mut self, atom: Atom) -> Expr {
        self.expr(Node::Atom(atom))
    }

    pub fn empty(&mut self, arity: usize) -> Expr {
        assert!(arity > 0, "an expression has at least one column");
        self.expr(Node::Empty(arity))
    }

    pub fn univ(&mut self) -> Expr {
        self.expr(Node::Univ)
    }

    pub fn ints(&mut self) -> Expr {
        self.expr(Node::Ints)
    }

    pub fn identity(&mut self, set: Expr) -> Expr {
        assert_eq!(self.arity(set), 1, "the identity is over a set");
        self.expr(Node::Identity(set))
    }

    pub fn union(&mut self, a: Expr, b: Expr) -> Expr {
        self.union_all(self.arity(a), [a, b])
    }

    /// One flat node, however many parts there are. Parts that are unions stay nested, which keeps them shared.
    pub fn union_all(&mut self, arity: usize, parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut parts: Vec<Expr> = parts.into_iter().collect();
        assert!(parts.iter().all(|&part| self.arity(part) == arity), "operands of different arities");
        parts.retain(|&part| !matches!(self.node(part), Node::Empty(_)));
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => self.empty(arity),
            [only] => only,
            _ => self.expr(Node::Union(parts.into())),
        }
    }

    pub fn intersection(&mut self, a: Expr, b: Expr) -> Expr {
        self.same_arity(a, b);
        if a == b { a } else { self.expr(Node::Intersection(a.min(b), a.max(b))) }
    }

    pub fn difference(&mut self, a: Expr, b: Expr) -> Expr {
        self.same_arity(a, b);
        self.expr(Node::Difference(a, b))
    }

    pub fn override_with(&mut self, base: Expr, update: Expr) -> Expr {
        self.same_arity(base, update);
        if self.arity(base) == 1 { self.union(base, update) } else { self.expr(Node::Override(base, update)) }
    }

    pub fn join(&mut self, a: Expr, b: Expr) -> Expr {
        assert!(self.arity(a) + self.arity(b) > 2, "a join of two sets");
        self.expr(Node::Join(a, b))
    }

    pub fn product(&mut self, a: Expr, b: Expr) -> Expr {
        self.expr(Node::Product(a, b))
    }

    pub fn domain_restriction(&mut self, set: Expr, relation: Expr) -> Expr {
        assert_eq!(self.arity(set), 1, "a restriction is to a set");
        match *self.node(relation) {
            _ if self.arity(relation) == 1 => self.intersection(set, relation),
            Node::Identity(over) => {
                let both = self.intersection(set, over);
                self.identity(both)
            }
            _ => self.expr(Node::DomainRestriction(set, relation)),
        }
    }

    pub fn range_restriction(&mut self, relation: Expr, set: Expr) -> Expr {
        if self.arity(relation) == 1 || matches!(self.node(relation), Node::Identity(_)) {
            return self.domain_restriction(set, relation);
        }
        assert_eq!(self.arity(set), 1, "a restriction is to a set");
        self.expr(Node::RangeRestriction(relation, set))
    }

    pub fn transpose(&mut self, relation: Expr) -> Expr {
        assert_eq!(self.arity(relation), 2, "only a binary relation has a transpose");
        match *self.node(relation) {
            Node::Transpose(inner) => inner,
            Node::Identity(_) => relation,
            _ => self.expr(Node::Transpose(relation)),
        }
    }

    pub fn closure(&mut self, relation: Expr) -> Expr {
        assert_eq!(self.arity(relation), 2, "only a binary relation has a closure");
        if matches!(self.node(relation), Node::Closure(_)) { relation } else { self.expr(Node::Closure(relation)) }
    }

    /// The closure together with the identity on `over`.
    pub fn reflexive_closure(&mut self, relation: Expr, over: Expr) -> Expr {
        let (closure, identity) = (self.closure(relation), self.identity(over));
        self.union(closure, identity)
    }

    pub fn projection(&mut self, relation: Expr, columns: &[usize]) -> Expr {
        assert!(!columns.is_empty() && columns.iter().all(|&column| column < self.arity(relation)), "no such column");
        self.expr(Node::Projection(relation, columns.into()))
    }

    pub fn if_expr(&mut self, condition: Formula, then: Expr, otherwise: Expr) -> Expr {
        self.same_arity(then, otherwise);
        match (self.node(condition), self.node(then), self.node(otherwise)) {
            (&Node::Bool(holds), ..) => [otherwise, then][usize::from(holds)],
            (_, &Node::IntAtom(a), &Node::IntAtom(b)) => {
                let chosen = self.if_int(condition, a, b);
                self.int_atom(chosen)
            }
            _ => self.expr(Node::IfExpr(condition, then, otherwise)),
        }
    }

    pub fn comprehension(&mut self, decls: &[Decl], body: Formula) -> Expr {
        assert!(!decls.is_empty(), "a comprehension declares a variable");
        assert!(decls.iter().all(|decl| decl.is_first_order() && self.arity(decl.domain) == 1), "it ranges over atoms");
        self.expr(Node::Comprehension(decls.into(), body))
    }

    pub fn int_atom(&mut self, value: Int) -> Expr {
        self.expr(Node::IntAtom(value))
    }

    pub fn int_bits(&mut self, value: Int) -> Expr {
        self.expr(Node::IntBits(value))
    }

    pub fn prime(&mut self, expr: Expr) -> Expr {
        if self.traits(expr).has(Traits::TIMED) { self.expr(Node::Prime(expr)) } else { expr }
    }
}
