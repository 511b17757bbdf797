//! The values of variables that make a formula true.

use std::rc::Rc;

use tombac_bounds::TupleSet;
use tombac_logic::{Decl, Expr, Formula, Node, Quantifier, Traits, Variable};

use crate::evaluator::Set;
use crate::truth::{NoValue, Truth};
use crate::{EvalError, Evaluator};

/// The value of an existential variable, at the time when its quantifier is evaluated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub variable: Variable,
    /// It may lie past the last state.
    pub time: usize,
    pub tuples: TupleSet,
}

/// A search for bindings of some variables under which a conjunction holds.
struct Search<'a> {
    decls: &'a [Decl],
    /// By how many variables must be bound before they can be evaluated.
    conjuncts: Vec<Vec<Formula>>,
    outputs: &'a [Expr],
    time: usize,
    most: usize,
}

/// A formula that is known to hold, or without `positive` to fail.
#[derive(Clone, Copy)]
struct Known {
    formula: Formula,
    positive: bool,
    time: usize,
    /// Whether a temporal operator lies above it.
    is_temporal: bool,
}

impl Evaluator<'_> {
    /// The values of `outputs` under the bindings of `decls` that make `formula` hold: the first `most` that differ.
    ///
    /// A variable over wide integers is tried only with those that have atoms.
    pub fn solutions(
        &mut self,
        decls: &[Decl],
        formula: Formula,
        outputs: &[Expr],
        time: usize,
        most: usize,
    ) -> Result<Vec<Vec<TupleSet>>, EvalError> {
        let mut search = Search { decls, conjuncts: vec![Vec::new(); decls.len() + 1], outputs, time, most };
        let mut pending = vec![formula];
        while let Some(formula) = pending.pop().filter(|_| self.spend(1).is_ok()) {
            if let Node::And(parts) = self.logic.node(formula) {
                pending.extend(parts.iter().rev());
            } else {
                let last = decls.iter().rposition(|decl| self.logic.mentions(formula, decl.variable));
                search.conjuncts[last.map_or(0, |last| last + 1)].push(formula);
            }
        }
        self.until_stable(|this| {
            let mut found = Vec::new();
            let outcome = this.extend_binding(&search, 0, &mut found);
            if outcome == Truth::Unknown && found.is_empty() { Err(NoValue::Unknown) } else { Ok(found) }
        })
    }

    /// True once enough has been found.
    fn extend_binding(&mut self, search: &Search, bound: usize, found: &mut Vec<Vec<TupleSet>>) -> Truth {
        for &conjunct in &search.conjuncts[bound] {
            let truth = self.truth(conjunct, true, search.time);
            if truth != Truth::True {
                return truth;
            }
        }
        let Some(&decl) = search.decls.get(bound) else {
            let values = search.outputs.iter().map(|&output| self.set(output, search.time).map(Rc::unwrap_or_clone));
            let Ok(values) = values.collect::<Result<Vec<_>, _>>() else { return Truth::Unknown };
            if values.iter().any(|value| self.is_unbounded(value)) {
                return Truth::Unknown;
            }
            if !found.contains(&values) {
                found.push(values);
            }
            return (found.len() >= search.most || search.outputs.is_empty()).into();
        };
        let Ok(domain) = self.set(decl.domain, search.time) else { return Truth::Unknown };
        let deeper = |this: &mut Self| this.extend_binding(search, bound + 1, found);
        stacker::maybe_grow(64 << 10, 4 << 20, || self.quantify(decl, &domain, false, deeper))
    }

    /// For constraints that hold: the existentials under temporal operators that they rest on, outermost first.
    ///
    /// Each is taken at the nearest time that will do, with the instance's skolems for the variables around it. One
    /// under a universal quantifier or an `always` has no single value, and is left out.
    pub fn temporal_witnesses(&mut self, constraints: &[Formula]) -> Result<Vec<Witness>, EvalError> {
        self.until_stable(|this| {
            let mut found = Vec::new();
            for &formula in constraints {
                this.explain(Known { formula, positive: true, time: 0, is_temporal: false }, &mut found);
            }
            Ok(found)
        })
    }

    fn explain(&mut self, known: Known, found: &mut Vec<Witness>) {
        let Known { formula, positive, time, is_temporal } = known;
        let (node, traits) = (self.logic.node(formula), self.logic.traits(formula));
        if !traits.has(Traits::ITERATIVE) || !(is_temporal || traits.has(Traits::TIMED)) || self.spend(1).is_err() {
            return;
        }
        let part = |formula| Known { formula, ..known };
        let at = |formula| move |time| Known { formula, positive, time, is_temporal: true };
        let (future, past) = (self.future(formula, time), (0..=time).rev());
        stacker::maybe_grow(64 << 10, 4 << 20, || match (node, positive) {
            (&Node::Not(inner), _) => self.explain(Known { positive: !positive, ..part(inner) }, found),
            (Node::And(parts), true) | (Node::Or(parts), false) => {
                parts.iter().for_each(|&each| self.explain(part(each), found));
            }
            (Node::And(parts) | Node::Or(parts), _) => self.explain_first(parts.iter().copied().map(part), found),
            (&Node::Iff(a, b), _) => {
                let holds = self.truth(a, true, time) == Truth::True;
                self.explain_first([Known { positive: holds, ..part(a) }], found);
                self.explain_first([Known { positive: holds == positive, ..part(b) }], found);
            }
            (&Node::IfFormula(condition, then, otherwise), _) => {
                let holds = self.truth(condition, true, time) == Truth::True;
                self.explain_first([part(if holds { then } else { otherwise })], found);
            }
            (&Node::Quantified(Quantifier::Some, decl, body), true)
            | (&Node::Quantified(Quantifier::All, decl, body), false) => self.explain_binding(decl, part(body), found),
            (&Node::After(inner), _) => self.explain(at(inner)(time + 1), found),
            (&Node::Before(inner), _) if time > 0 => self.explain(at(inner)(time - 1), found),
            (&(Node::Eventually(goal) | Node::Until(_, goal)), true)
            | (&(Node::Always(goal) | Node::Releases(_, goal)), false) => {
                self.explain_first(future.map(at(goal)), found);
            }
            (&(Node::Once(goal) | Node::Since(_, goal)), true)
            | (&(Node::Historically(goal) | Node::Triggered(_, goal)), false) => {
                self.explain_first(past.map(at(goal)), found);
            }
            _ => {}
        });
    }

    fn is_so(&mut self, claim: Known) -> bool {
        self.truth(claim.formula, claim.positive, claim.time) == Truth::True
    }

    fn explain_first(&mut self, claims: impl IntoIterator<Item = Known>, found: &mut Vec<Witness>) {
        if let Some(known) = claims.into_iter().find(|&claim| self.is_so(claim)) {
            self.explain(known, found);
        }
    }

    fn explain_binding(&mut self, decl: Decl, body: Known, found: &mut Vec<Witness>) {
        let skolems = self.instance.skolems.iter().filter(|skolem| skolem.variable == decl.variable.index());
        let skolems: Vec<Set> = skolems.filter(|_| !body.is_temporal).map(|it| Rc::new(it.tuples.clone())).collect();
        for value in &skolems {
            // A lone skolem is known to do, even if the body is too hard to evaluate.
            if skolems.len() == 1 || self.with_binding(decl, value.clone(), false, |this| this.is_so(body)) {
                return self.with_binding(decl, value.clone(), false, |this| this.explain(body, found));
            }
        }
        let Ok(domain) = self.set(decl.domain, body.time) else { return };
        self.quantify(decl, &domain, false, |this| {
            if !this.is_so(body) {
                return Truth::False;
            }
            let (tuples, place) = (TupleSet::clone(&this.binding(decl.variable).value), found.len());
            let witness = Witness { variable: decl.variable, time: body.time, tuples };
            this.explain(body, found);
            // Outside temporal operators, a value is worth showing only for the witnesses that depend on it.
            if (body.is_temporal || found.len() > place) && this.spend(place).is_ok() && !found.contains(&witness) {
                found.insert(place, witness);
            }
            Truth::True
        });
    }
}
