//! Builders for formulas.

use crate::{Comparison, Decl, Expr, Formula, Int, Logic, Multiplicity, Node, Quantifier, Switch, Traits};

impl Logic {
    fn formula(&mut self, node: Node) -> Formula {
        Formula(self.intern(node))
    }

    pub fn bool(&mut self, value: bool) -> Formula {
        self.formula(Node::Bool(value))
    }

    pub fn switch(&mut self, switch: Switch) -> Formula {
        self.formula(Node::Switch(switch))
    }

    pub fn not(&mut self, formula: Formula) -> Formula {
        match *self.node(formula) {
            Node::Bool(value) => self.bool(!value),
            Node::Not(inner) => inner,
            _ => self.formula(Node::Not(formula)),
        }
    }

    pub fn and(&mut self, a: Formula, b: Formula) -> Formula {
        self.and_all([a, b])
    }

    pub fn or(&mut self, a: Formula, b: Formula) -> Formula {
        self.or_all([a, b])
    }

    pub fn and_all(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        self.connective(parts, true, Node::And)
    }

    pub fn or_all(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        self.connective(parts, false, Node::Or)
    }

    fn connective(
        &mut self,
        parts: impl IntoIterator<Item = Formula>,
        neutral: bool,
        make: fn(Box<[Formula]>) -> Node,
    ) -> Formula {
        let mut kept = Vec::new();
        for part in parts {
            match *self.node(part) {
                Node::Bool(value) if value == neutral => {}
                Node::Bool(_) => return part,
                _ => kept.push(part),
            }
        }
        match kept[..] {
            [] => self.bool(neutral),
            [only] => only,
            _ => self.formula(make(kept.into())),
        }
    }

    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Formula {
        let refuted = self.not(premise);
        self.or(refuted, conclusion)
    }

    pub fn iff(&mut self, a: Formula, b: Formula) -> Formula {
        self.formula(Node::Iff(a, b))
    }

    pub fn if_formula(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        match *self.node(condition) {
            Node::Bool(holds) => [otherwise, then][usize::from(holds)],
            _ => self.formula(Node::IfFormula(condition, then, otherwise)),
        }
    }

    /// One nested quantifier for each declaration, the first outermost.
    pub fn quantified(&mut self, quantifier: Quantifier, decls: &[Decl], body: Formula) -> Formula {
        decls.iter().rev().fold(body, |body, &decl| {
            assert_eq!(self.variable_arity(decl.variable), self.arity(decl.domain), "a domain of the wrong arity");
            self.formula(Node::Quantified(quantifier, decl, body))
        })
    }

    pub fn all(&mut self, decls: &[Decl], body: Formula) -> Formula {
        self.quantified(Quantifier::All, decls, body)
    }

    pub fn exists(&mut self, decls: &[Decl], body: Formula) -> Formula {
        self.quantified(Quantifier::Some, decls, body)
    }

    /// The number of ways to bind all of `decls` so that `body` holds is as `multiplicity` allows: Alloy's `one x | …`
    /// and `lone x | …`, higher-order declarations included.
    pub fn counted(&mut self, multiplicity: Multiplicity, decls: &[Decl], body: Formula) -> Formula {
        if decls.iter().all(|decl| decl.is_first_order() && self.arity(decl.domain) == 1) {
            let bindings = self.comprehension(decls, body);
            return self.multiplicity(multiplicity, bindings);
        }
        let some = self.exists(decls, body);
        let (mut copies, mut renaming, mut equalities) = (Vec::new(), Vec::new(), Vec::new());
        for decl in decls {
            let copy = self.new_variable(self.variable_name(decl.variable).to_string(), self.arity(decl.domain));
            copies.push(Decl { variable: copy, domain: Expr(self.substitute(decl.domain.0, &renaming)), ..*decl });
            let (original, copy) = (self.variable(decl.variable), self.variable(copy));
            renaming.push((decl.variable, copy));
            equalities.push(self.equal(original, copy));
        }
        let (twin_body, equalities) = (Formula(self.substitute(body.0, &renaming)), self.and_all(equalities));
        let copy_is_equal = self.implies(twin_body, equalities);
        let no_other = self.all(&copies, copy_is_equal);
        let unique = self.and(body, no_other);
        let one = self.exists(decls, unique);
        match multiplicity {
            Multiplicity::One => one,
            Multiplicity::Lone => self.implies(some, one),
            Multiplicity::Some => some,
            Multiplicity::Set => self.bool(true),
        }
    }

    /// Between two integers made atoms, this compares the integers.
    pub fn subset(&mut self, a: Expr, b: Expr) -> Formula {
        assert_eq!(self.arity(a), self.arity(b), "operands of different arities");
        match (self.node(a), self.node(b)) {
            (Node::IntAtom(_), Node::IntAtom(_)) => self.equal(a, b),
            _ => self.formula(Node::Subset(a, b)),
        }
    }

    /// Between two integers made atoms, this compares the integers.
    pub fn equal(&mut self, a: Expr, b: Expr) -> Formula {
        assert_eq!(self.arity(a), self.arity(b), "operands of different arities");
        match (self.node(a), self.node(b)) {
            (&Node::IntAtom(a), &Node::IntAtom(b)) => self.compare(Comparison::Equal, a, b),
            _ => self.formula(Node::Equal(a, b)),
        }
    }

    pub fn some(&mut self, expr: Expr) -> Formula {
        self.formula(Node::NonEmpty(expr))
    }

    pub fn no(&mut self, expr: Expr) -> Formula {
        let some = self.some(expr);
        self.not(some)
    }

    pub fn lone(&mut self, expr: Expr) -> Formula {
        self.at_most(expr, 1)
    }

    pub fn one(&mut self, expr: Expr) -> Formula {
        self.exactly(expr, 1)
    }

    pub fn multiplicity(&mut self, multiplicity: Multiplicity, expr: Expr) -> Formula {
        match multiplicity {
            Multiplicity::One => self.one(expr),
            Multiplicity::Lone => self.lone(expr),
            Multiplicity::Some => self.some(expr),
            Multiplicity::Set => self.bool(true),
        }
    }

    pub fn at_most(&mut self, expr: Expr, tuples: usize) -> Formula {
        if tuples == 0 { self.no(expr) } else { self.formula(Node::AtMost(expr, tuples)) }
    }

    pub fn at_least(&mut self, expr: Expr, tuples: usize) -> Formula {
        let Some(fewer) = tuples.checked_sub(1) else { return self.bool(true) };
        let too_few = self.at_most(expr, fewer);
        self.not(too_few)
    }

    pub fn exactly(&mut self, expr: Expr, tuples: usize) -> Formula {
        let (enough, no_more) = (self.at_least(expr, tuples), self.at_most(expr, tuples));
        self.and(enough, no_more)
    }

    /// For `>` and `>=`, swap the operands.
    pub fn compare(&mut self, comparison: Comparison, a: Int, b: Int) -> Formula {
        self.formula(Node::Compare(comparison, a, b))
    }

    /// If this is a constraint of its own, over three relations, and the bounds make `set` exact with interchangeable
    /// atoms, the solver fixes the order outright.
    pub fn total_order(&mut self, set: Expr, first: Expr, next: Expr) -> Formula {
        assert_eq!([set, first, next].map(|expr| self.arity(expr)), [1, 1, 2], "an order of the wrong arities");
        self.formula(Node::TotalOrder { set, first, next })
    }

    /// No atom reaches itself.
    pub fn acyclic(&mut self, relation: Expr) -> Formula {
        let (closure, univ) = (self.closure(relation), self.univ());
        let identity = self.identity(univ);
        let loops = self.intersection(closure, identity);
        self.no(loops)
    }

    fn over_time(&mut self, formula: Formula, make: fn(Formula) -> Node) -> Formula {
        if self.traits(formula).has(Traits::TIMED) { self.formula(make(formula)) } else { formula }
    }

    pub fn after(&mut self, formula: Formula) -> Formula {
        self.over_time(formula, Node::After)
    }

    pub fn always(&mut self, formula: Formula) -> Formula {
        self.over_time(formula, Node::Always)
    }

    pub fn eventually(&mut self, formula: Formula) -> Formula {
        self.over_time(formula, Node::Eventually)
    }

    pub fn until(&mut self, holds: Formula, goal: Formula) -> Formula {
        self.formula(Node::Until(holds, goal))
    }

    pub fn releases(&mut self, release: Formula, holds: Formula) -> Formula {
        self.formula(Node::Releases(release, holds))
    }

    pub fn before(&mut self, formula: Formula) -> Formula {
        self.formula(Node::Before(formula))
    }

    pub fn historically(&mut self, formula: Formula) -> Formula {
        self.over_time(formula, Node::Historically)
    }

    pub fn once(&mut self, formula: Formula) -> Formula {
        self.over_time(formula, Node::Once)
    }

    pub fn since(&mut self, holds: Formula, start: Formula) -> Formula {
        self.formula(Node::Since(holds, start))
    }

    pub fn triggered(&mut self, trigger: Formula, holds: Formula) -> Formula {
        self.formula(Node::Triggered(trigger, holds))
    }
}
