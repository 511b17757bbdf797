//! Builders for integers.

use crate::{Decl, Expr, Formula, Int, IntBinary, IntUnary, Logic, Node};

impl Logic {
    fn int(&mut self, node: Node) -> Int {
        Int(self.intern(node))
    }

    pub fn constant(&mut self, value: i64) -> Int {
        self.int(Node::Constant(value))
    }

    pub fn cardinality(&mut self, expr: Expr) -> Int {
        self.int(Node::Cardinality(expr))
    }

    /// An integer that was only just made an atom is itself, so an intermediate result need not be in `Int`.
    pub fn sum_atoms(&mut self, set: Expr) -> Int {
        assert_eq!(self.arity(set), 1, "only a set has a sum");
        match *self.node(set) {
            Node::IntAtom(value) => value,
            _ => self.int(Node::SumAtoms(set)),
        }
    }

    pub fn sum(&mut self, decls: &[Decl], body: Int) -> Int {
        assert!(decls.iter().all(Decl::is_first_order), "a sum ranges over tuples");
        decls.iter().rev().fold(body, |body, &decl| self.int(Node::Sum(decl, body)))
    }

    pub fn if_int(&mut self, condition: Formula, then: Int, otherwise: Int) -> Int {
        match *self.node(condition) {
            Node::Bool(holds) => [otherwise, then][usize::from(holds)],
            _ => self.int(Node::IfInt(condition, then, otherwise)),
        }
    }

    pub fn int_unary(&mut self, operator: IntUnary, operand: Int) -> Int {
        self.int(Node::IntUnary(operator, operand))
    }

    pub fn int_binary(&mut self, operator: IntBinary, left: Int, right: Int) -> Int {
        self.int(Node::IntBinary(operator, left, right))
    }
}
