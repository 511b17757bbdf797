//! Term constructors. They fold constants and drop neutral operands, and otherwise keep a term's shape, since
//! a specification's shape is often one that the grammar can follow.

use super::{Op, Operation, Sort, Term, Terms};

impl Terms {
    /// Applies a core operator to operands of the right sorts.
    pub fn apply(&mut self, op: Op, args: &[Term]) -> Term {
        let operand = self.sort(args[0]);
        let result = match op {
            Op::Eq | Op::Le | Op::BvUle | Op::BvSle => Sort::Bool,
            Op::Ite => self.sort(args[1]),
            Op::Concat => Sort::BitVec(operand.width() + self.sort(args[1]).width()),
            Op::Extract(high, low) => Sort::BitVec(high - low + 1),
            _ => operand,
        };
        if args.iter().all(|&arg| self.value(arg).is_some()) {
            let values = [0, 1, 2].map(|at| args.get(at).and_then(|&arg| self.value(arg)).unwrap_or(0));
            if let Some(value) = (Operation { op, operand, result }).apply(&self.numbers, values) {
                return self.constant(result, value);
            }
        }
        let simpler = match *args {
            [a] => (matches!(op, Op::Not | Op::BvNot | Op::BvNeg) && self[a].op == op).then(|| self[a].args[0]),
            [a, b] if op.is_commutative() => self.simpler(op, a, b).or_else(|| self.simpler(op, b, a)),
            [a, b] => self.simpler(op, a, b),
            _ => self.simpler_ite(args[0], args[1], args[2]),
        };
        simpler.unwrap_or_else(|| match *args {
            [a, b] if op.is_commutative() && b < a => self.node(op, result, &[b, a]),
            _ => self.node(op, result, args),
        })
    }

    fn simpler(&mut self, op: Op, a: Term, b: Term) -> Option<Term> {
        use Op::*;
        let sort = self.sort(a);
        let is_complement = self[b].op == Not && self[b].args[0] == a;
        Some(match (op, self.value(b)) {
            (And | BvAnd | BvOr, _) if a == b => a,
            (Eq | Le | BvUle | BvSle, _) if a == b => Term::TRUE,
            (Sub | BvSub | BvXor, _) if a == b => self.constant(sort, 0),
            (And | Eq, _) if is_complement => Term::FALSE,
            (And | Mul | BvAnd | BvMul, Some(0)) => b,
            (And | Mul | Div | BvMul | BvUdiv, Some(1)) => a,
            (Add | Sub | BvOr | BvXor | BvAdd | BvSub | BvShl | BvLshr | BvAshr, Some(0)) => a,
            (BvAnd, Some(ones)) if sort.is_narrow() && ones == sort.mask() => a,
            (BvOr, Some(ones)) if sort.is_narrow() && ones == sort.mask() => b,
            (Eq, Some(1)) if sort == Sort::Bool => a,
            (Eq, Some(0)) if sort == Sort::Bool => self.not(a),
            _ => return None,
        })
    }

    fn simpler_ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Option<Term> {
        Some(match (condition, then, otherwise) {
            (Term::TRUE, ..) => then,
            (Term::FALSE, ..) => otherwise,
            _ if then == otherwise => then,
            _ if self[condition].op == Op::Not => self.ite(self[condition].args[0], otherwise, then),
            (_, Term::TRUE, _) => self.or(condition, otherwise),
            (_, _, Term::FALSE) => self.and(condition, then),
            (_, _, Term::TRUE) => self.implies(condition, then),
            (_, Term::FALSE, _) => {
                let fails = self.not(condition);
                self.and(fails, otherwise)
            }
            _ => return None,
        })
    }

    pub fn not(&mut self, a: Term) -> Term {
        self.apply(Op::Not, &[a])
    }

    pub fn and(&mut self, a: Term, b: Term) -> Term {
        self.apply(Op::And, &[a, b])
    }

    pub fn or(&mut self, a: Term, b: Term) -> Term {
        let not_a = self.not(a);
        self.implies(not_a, b)
    }

    pub fn implies(&mut self, a: Term, b: Term) -> Term {
        let not_b = self.not(b);
        let broken = self.and(a, not_b);
        self.not(broken)
    }

    pub fn equal(&mut self, a: Term, b: Term) -> Term {
        self.apply(Op::Eq, &[a, b])
    }

    pub fn differ(&mut self, a: Term, b: Term) -> Term {
        let same = self.equal(a, b);
        self.not(same)
    }

    pub fn ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        self.apply(Op::Ite, &[condition, then, otherwise])
    }

    pub fn all(&mut self, parts: &[Term]) -> Term {
        self.balanced(parts, Term::TRUE, Self::and)
    }

    pub fn any(&mut self, parts: &[Term]) -> Term {
        self.balanced(parts, Term::FALSE, Self::or)
    }

    fn balanced(&mut self, parts: &[Term], empty: Term, join: fn(&mut Self, Term, Term) -> Term) -> Term {
        match parts {
            [] => empty,
            [only] => *only,
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                let (left, right) = (self.balanced(left, empty, join), self.balanced(right, empty, join));
                join(self, left, right)
            }
        }
    }
}
