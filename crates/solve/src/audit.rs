//! Asking a solver to refute each fact that the engine takes on trust.
//!
//! The evaluator checks the instances that are found, so it never sees one that a false fact has removed. Here each
//! shortcut in turn is switched off, and a solver looks for an instance in which a fact behind it does not hold.

use tombac_bounds::TupleSet;
use tombac_circuit::Circuit;
use tombac_logic::{Claim, Expr, Problem, Steps};
use tombac_translate::{Settings, Shortcut, Translation, Unrolled, Usage, pin_total_orders};

use crate::quantified::{Context, Search, Verifiers};
use crate::{Budget, Halt, InternalError, Options, Outcome, Session, Technique};

#[cfg(test)]
mod tests;

/// A search with no last length is audited this far past its first.
const EXTRA_STATES: usize = 3;

type Field = fn(&mut Settings) -> &mut Shortcut;

/// The shortcuts whose facts the translator states as it meets them.
const STATED_IN_TRANSLATION: [(Technique, Field); 6] = [
    (Technique::PremiseFunctions, |settings| &mut settings.premise_functions),
    (Technique::Selection, |settings| &mut settings.selection),
    (Technique::Implications, |settings| &mut settings.implications),
    (Technique::Covers, |settings| &mut settings.covers),
    (Technique::VertexElimination, |settings| &mut settings.vertex_elimination),
    (Technique::Topological, |settings| &mut settings.topological),
];

/// These change which instances there are, or how they are found. Their fact is that the shortest one stays as long.
const EQUISATISFIABLE: [Technique; 4] =
    [Technique::Interchangeable, Technique::DeepSkolems, Technique::Words, Technique::Strides];

/// Ends in an internal error that names the first fact refuted.
pub(crate) fn audit(problem: &Problem, options: &Options, budget: &Budget) -> Result<(), Halt> {
    Audit::new(problem, options, budget).run()
}

struct Audit<'a> {
    /// With a last length, if it has time.
    problem: Problem,
    options: Options,
    budget: &'a Budget,
    /// The technique whose analysis a test has made claim too much.
    faulty: Option<Technique>,
}

fn refuted(fact: &str, technique: Option<Technique>) -> Halt {
    InternalError::RefutedFact { technique, fact: fact.into() }.into()
}

impl<'a> Audit<'a> {
    fn new(problem: &Problem, options: &Options, budget: &'a Budget) -> Self {
        let bounded = |Steps { min, max }| Steps { min, max: max.or(Some(min.saturating_add(EXTRA_STATES))) };
        let problem = Problem { steps: problem.steps.map(bounded), ..problem.clone() };
        Self { problem, options: Options { audit: false, ..options.clone() }, budget, faulty: None }
    }

    /// Local facts come first, since they are quick to prove.
    fn run(&self) -> Result<(), Halt> {
        self.claims()?;
        let mut settings = self.options.settings();
        settings.pinned_orders.is_faulty = self.faulty == Some(Technique::PinnedOrders);
        let mut pinned = self.problem.clone();
        pin_total_orders(&mut pinned, &self.problem.constraints, &settings, self.budget)?;

        for (technique, field) in STATED_IN_TRANSLATION.into_iter().filter(|&(technique, _)| self.uses(technique)) {
            let mut settings = self.options.settings();
            *field(&mut settings) = self.shortcut(technique, Usage::Audited);
            self.discharge(&pinned, self.translate(&pinned, settings)?.0, technique)?;
        }
        self.tightening(&pinned)?;
        self.symmetries(&pinned)?;
        let is_exact = |problem: &Problem, relation| problem.bounds.bound(relation).is_exact();
        if pinned.bounds.relations().iter().any(|&each| is_exact(&pinned, each) != is_exact(&self.problem, each)) {
            self.pinned_orders(&pinned)?;
        }
        self.equisatisfiability(&pinned)
    }

    fn uses(&self, technique: Technique) -> bool {
        self.options.techniques.has(technique)
    }

    fn shortcut(&self, technique: Technique, usage: Usage) -> Shortcut {
        Shortcut { usage, is_faulty: self.faulty == Some(technique) }
    }

    fn without(&self, techniques: &[Technique]) -> Options {
        let mut options = self.options.clone();
        techniques.iter().for_each(|&technique| options.techniques.disable(technique));
        options
    }

    /// The front end's claims, and that each relation it marks as a function is one.
    fn claims(&self) -> Result<(), Halt> {
        let mut problem = self.problem.clone();
        let stated = problem.claims.len();
        let relaxations = relax_functions(&mut problem);
        let claims = std::mem::take(&mut problem.claims);
        let switches: Vec<_> = claims.iter().map(|_| problem.logic.new_switch()).collect();
        for (claim, &switch) in claims.iter().zip(&switches) {
            let (is_tested, fails) = (problem.logic.switch(switch), problem.logic.not(claim.formula));
            problem.constraints.push(problem.logic.implies(is_tested, fails));
        }
        problem.logic.replace_in(&mut problem.constraints, &relaxations);
        // The longest length covers the shorter ones.
        problem.steps = problem.steps.map(|steps| Steps { min: self.length(), ..steps });
        let mut session = Session::new(problem, self.options.clone());
        for (index, (claim, &switch)) in claims.iter().zip(&switches).enumerate() {
            match session.solve(&[(switch, true)], self.budget, &mut ())? {
                Outcome::Sat(_) => {
                    return Err(refuted(&claim.fact, (index >= stated).then_some(Technique::DeclaredFunctions)));
                }
                Outcome::Unsat(_) => {}
                Outcome::Unknown(reason) => return Err(reason.into()),
            }
        }
        Ok(())
    }

    fn tightening(&self, problem: &Problem) -> Result<(), Halt> {
        if !self.uses(Technique::Tighten) {
            return Ok(());
        }
        let settings = Settings { tighten: self.shortcut(Technique::Tighten, Usage::On), ..self.options.settings() };
        let (tightened, _) = self.translate(problem, settings)?;
        let (mut plain, _) = self.translate(problem, self.without(&[Technique::Tighten]).settings())?;
        plain.audit_tightening(problem, &tightened);
        self.discharge(problem, plain, Technique::Tighten)
    }

    fn symmetries(&self, problem: &Problem) -> Result<(), Halt> {
        if !self.uses(Technique::Interchangeable) {
            return Ok(());
        }
        // Without these each unknown has inputs of its own to be swapped, and each gate has a value whatever they are.
        let plain = self.without(&[Technique::Tighten, Technique::DeepSkolems, Technique::Selection]).settings();
        let interchangeable = self.shortcut(Technique::Interchangeable, Usage::On);
        let (mut translation, unrolled) = self.translate(problem, Settings { interchangeable, ..plain })?;
        translation.audit_symmetries(problem, &unrolled, self.budget)?;
        self.discharge(problem, translation, Technique::Interchangeable)
    }

    fn pinned_orders(&self, pinned: &Problem) -> Result<(), Halt> {
        self.symmetries(&self.problem)?;
        let options = self.without(&[Technique::PinnedOrders]);
        if self.shortest(pinned, &options)? != self.shortest(&self.problem, &options)? {
            return Err(refuted("fixing the total orders loses only renamings", Some(Technique::PinnedOrders)));
        }
        Ok(())
    }

    fn equisatisfiability(&self, problem: &Problem) -> Result<(), Halt> {
        let expected = self.shortest(problem, &self.without(&EQUISATISFIABLE))?;
        // Techniques come back one at a time, so the first to change the answer is the one to blame.
        for (index, &technique) in EQUISATISFIABLE.iter().enumerate().filter(|(_, technique)| self.uses(**technique)) {
            if self.shortest(problem, &self.without(&EQUISATISFIABLE[index + 1..]))? != expected {
                return Err(refuted("the verdict and the shortest length are as without it", Some(technique)));
            }
        }
        Ok(())
    }

    /// The number of states in a shortest instance.
    fn shortest(&self, problem: &Problem, options: &Options) -> Result<Option<usize>, Halt> {
        let mut session = Session::new(problem.clone(), options.clone());
        let length = session.decide(self.budget, &mut ())?.map(|instance| instance.states.len());
        session.shortening_stopped().map_or(Ok(length), |reason| Err(reason.into()))
    }

    fn length(&self) -> usize {
        self.problem.steps.and_then(|steps| steps.max).unwrap_or(1)
    }

    fn translate(&self, problem: &Problem, settings: Settings) -> Result<(Translation, Unrolled), Halt> {
        let mut translation = Translation::new(problem, settings, self.budget)?;
        let unrolled = translation.unroll(problem, self.length(), self.budget)?;
        Ok((translation, unrolled))
    }

    /// Looks for values that violate one of the translation's obligations. Symmetry is not broken.
    fn discharge(&self, problem: &Problem, mut translation: Translation, technique: Technique) -> Result<(), Halt> {
        let obligations = translation.take_obligations();
        if obligations.list.is_empty() {
            return Ok(());
        }
        let any_violation = translation.circuit_mut().or_all(obligations.list.iter().map(|each| each.violation));
        let (mut search, mut verifiers, mut observer) =
            (Search::new(self.options.backend.clone()), Verifiers::default(), ());
        let mut context =
            Context::new(problem, &translation, &self.options, &mut verifiers, self.budget, &mut observer);
        let circuit: &mut Circuit = translation.circuit_mut();
        for &lit in obligations.assumptions.iter().chain([&any_violation]) {
            search.assert(circuit, lit, self.budget)?;
        }
        let Some(mut model) = search.decide(circuit, &[], None, &mut context)?.into_model()? else { return Ok(()) };
        let violated = obligations.list.iter().find(|each| model.value(circuit, each.violation));
        Err(refuted(&violated.expect("the model makes some violation true").fact, Some(technique)))
    }
}

/// Lets each relation that is marked as a function be any relation, and claims that it is a function all the same.
///
/// A wide integer can only be held in a function. Such a relation gets a second one beside it, and is to be replaced by
/// the union of the two, which shows whether two images are possible. Those replacements are returned.
fn relax_functions(Problem { logic, bounds, claims, .. }: &mut Problem) -> Vec<(Expr, Expr)> {
    let (any_int, mut replacements) = (bounds.universe().any_int(), Vec::new());
    for relation in bounds.relations().to_vec() {
        if !bounds.bound(relation).functional {
            continue;
        }
        let (bound, value, arity) = (bounds.bound(relation).clone(), logic.relation(relation), relation.arity());
        let is_function = logic.is_function(value);
        claims.push(Claim { fact: format!("`{}` is a function", bound.name), formula: logic.always(is_function) });
        if any_int.is_none_or(|any_int| !bound.upper.flat().contains(&any_int)) {
            bounds.set_functional(relation, false);
            continue;
        }
        let (name, none) = (format!("second {}", bound.name), TupleSet::empty(arity));
        let second = if relation.is_mutable() {
            bounds.add_mutable(name, none, bound.upper)
        } else {
            bounds.add(name, none, bound.upper)
        };
        let second = second.expect("its upper bound is that of a relation");
        bounds.set_functional(second, true);
        let second = logic.relation(second);
        replacements.push((value, logic.union(value, second)));
    }
    replacements
}
