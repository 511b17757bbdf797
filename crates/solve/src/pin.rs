//! Formulas and bounds that tie a problem to the values in an instance.

use tombac_bounds::{Atom, Bounds, Instance, Relation, TupleSet, Universe};
use tombac_logic::{Expr, Formula, Logic, Problem, Steps};

/// Builds formulas about an instance, over bounds whose universe may lack atoms for its wide integers.
pub(crate) struct Pins<'a> {
    pub logic: &'a mut Logic,
    pub bounds: &'a Bounds,
}

impl Pins<'_> {
    fn atom(&mut self, atom: Atom, universe: &Universe) -> Expr {
        match universe.int_value(atom) {
            Some(value) if universe.any_int().is_some() => {
                let constant = self.logic.constant(value);
                self.logic.int_atom(constant)
            }
            _ => self.logic.atom(atom),
        }
    }

    pub fn literal(&mut self, tuples: &TupleSet, universe: &Universe) -> Expr {
        let mut products = Vec::new();
        for tuple in tuples.iter() {
            let atoms: Vec<Expr> = tuple.iter().map(|&atom| self.atom(atom, universe)).collect();
            products.extend(atoms.into_iter().reduce(|left, right| self.logic.product(left, right)));
        }
        self.logic.union_all(tuples.arity(), products)
    }

    /// `compare(relation, its value)` for each of the constant or each of the mutable relations, at `time`.
    pub fn compare(
        &mut self,
        instance: &Instance,
        part: Part,
        compare: impl Fn(&mut Logic, Expr, Expr) -> Formula,
    ) -> Formula {
        let time = if let Part::State(time) = part { time } else { 0 };
        let mut comparisons = Vec::new();
        for relation in unknowns(self.bounds).filter(|relation| relation.is_mutable() == (part != Part::Configuration))
        {
            let (expr, value) = (self.logic.relation(relation), instance.tuples(relation, time));
            let value = self.literal(value, &instance.universe);
            comparisons.push(compare(self.logic, expr, value));
        }
        let all = self.logic.and_all(comparisons);
        later(self.logic, all, time)
    }

    /// [`Self::compare`] at all times, for traces that loop as the instance does.
    pub fn compare_throughout(
        &mut self,
        instance: &Instance,
        compare: impl Fn(&mut Logic, Expr, Expr) -> Formula + Copy,
    ) -> Formula {
        let parts = std::iter::once(Part::Configuration).chain((0..instance.states.len()).map(Part::State));
        let mut conjuncts: Vec<Formula> = parts.map(|part| self.compare(instance, part, compare)).collect();
        for relation in unknowns(self.bounds).filter(|relation| relation.is_mutable()) {
            let now = self.logic.relation(relation);
            let next_turn = (instance.loop_start..instance.states.len()).fold(now, |expr, _| self.logic.prime(expr));
            let same = self.logic.equal(now, next_turn);
            let repeats = self.logic.always(same);
            conjuncts.push(later(self.logic, repeats, instance.loop_start));
        }
        self.logic.and_all(conjuncts)
    }
}

/// The constant relations of an instance, or its mutable ones at one time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Configuration,
    State(usize),
}

pub(crate) fn unknowns(bounds: &Bounds) -> impl Iterator<Item = Relation> {
    bounds.relations().iter().copied().filter(|&relation| !bounds.bound(relation).is_exact())
}

pub(crate) fn later(logic: &mut Logic, formula: Formula, time: usize) -> Formula {
    (0..time).fold(formula, |formula, _| logic.after(formula))
}

/// Every tuple that the relation has in some state.
pub(crate) fn ever(instance: &Instance, relation: Relation) -> TupleSet {
    let values = instance.states.iter().map(|state| &state[relation.index()]);
    values.fold(TupleSet::empty(relation.arity()), |all, value| all.union(value))
}

/// Replaces the bounds of each relation that the instance has a value for, if `choose` gives new ones.
pub(crate) fn rebound(
    problem: &mut Problem,
    instance: &Instance,
    choose: impl Fn(Relation, &TupleSet) -> Option<(TupleSet, TupleSet)>,
) {
    if problem.bounds.universe().len() < instance.universe.len() {
        *problem.bounds.universe_mut() = instance.universe.clone();
    }
    for index in 0..instance.states[0].len() {
        let relation = problem.bounds.relations()[index];
        if let Some((lower, upper)) = choose(relation, &problem.bounds.bound(relation).lower) {
            problem.bounds.rebound(relation, lower, upper).expect("an instance lies within its bounds");
        }
    }
}

pub(crate) fn same_length(problem: &Problem, instance: &Instance) -> Option<Steps> {
    problem.steps.map(|_| Steps { min: instance.states.len(), max: Some(instance.states.len()) })
}

/// Drops the problem's constraints, and leaves `instance` as the only value of the relations that it has. A question
/// about the instance that is too hard to evaluate can then be put to the solver.
pub fn pin(problem: &mut Problem, instance: &Instance) {
    rebound(problem, instance, |relation, _| {
        let values = instance.states.iter().map(|state| &state[relation.index()]);
        let upper = ever(instance, relation);
        Some((values.fold(upper.clone(), |common, value| common.intersection(value)), upper))
    });
    problem.steps = same_length(problem, instance);
    let mut pins = Pins { logic: &mut problem.logic, bounds: &problem.bounds };
    problem.constraints = vec![pins.compare_throughout(instance, Logic::equal)];
}
