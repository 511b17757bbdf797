//! What a proof rests on, as formulas to be refuted.
//!
//! This reads only the system and the proof's clauses. It shares no code with the searches, and knows nothing of
//! symmetry.

use tombac_budget::{Budget, StopReason};
use tombac_circuit::{Circuit, Copier, Lit, word};
use tombac_logic::Switch;
use tombac_translate::system::{Meaning, System};

use super::cube::Clause;
use super::proof::{Argument, Proof, Ranking};

/// The proof is valid if each obligation is unsatisfiable.
pub struct Obligations {
    pub circuit: Circuit,
    pub list: Vec<Obligation>,
}

pub struct Obligation {
    pub kind: ObligationKind,
    /// A conjunction.
    pub literals: Vec<Lit>,
}

/// What the refutation of an obligation shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObligationKind {
    /// The invariant holds at the start.
    Initiation,
    /// A step keeps the invariant.
    Consecution,
    /// No bad state meets the invariant.
    Safety,
    /// One of the first states is not bad.
    Base,
    /// No bad state follows a run of good ones.
    Induction,
    /// No step leaves a wall.
    Wall,
    /// No step inside a wall meets its condition of justice.
    Unfairness,
    /// The walls leave no fair step.
    Liveness,
}

impl ObligationKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Initiation => "initiation",
            Self::Consecution => "consecution",
            Self::Safety => "safety",
            Self::Base => "base",
            Self::Induction => "induction",
            Self::Wall => "wall",
            Self::Unfairness => "unfairness",
            Self::Liveness => "liveness",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ObligationError {
    #[error(transparent)]
    Stopped(#[from] StopReason),
    #[error("the proof names a latch or a condition of justice that the system does not have")]
    Misfit,
}

struct Builder<'a> {
    system: &'a System,
    circuit: Circuit,
    list: Vec<Obligation>,
    now: Vec<Lit>,
    next: Vec<Lit>,
    /// Conjunctions, each with the constraint of its states.
    init: Vec<Lit>,
    step: Vec<Lit>,
}

impl Proof {
    /// The same proof always gives the same circuit.
    pub fn obligations(&self, budget: &Budget) -> Result<Obligations, ObligationError> {
        let system = &*self.system;
        let switches = self.assumed.iter().filter_map(|&assumed| switch_literal(system, assumed));
        let mut builder = Builder {
            system,
            circuit: system.circuit.clone(),
            list: Vec::new(),
            now: system.latches.iter().map(|latch| latch.now).collect(),
            next: system.latches.iter().map(|latch| latch.next).collect(),
            init: [system.constraint, system.init].into_iter().chain(switches).collect(),
            step: vec![system.constraint, system.step, system.next_constraint],
        };
        builder.circuit.start_metering(budget);
        let clauses: Vec<&Clause> = self.invariant.iter().flat_map(|orbit| &orbit.clauses).collect();
        match &self.argument {
            Argument::Invariant => {
                let invariant = builder.inductive(&clauses)?;
                builder.refute(ObligationKind::Safety, &[&[system.constraint, invariant, system.bad]]);
            }
            Argument::Induction { depth } => builder.induction(&clauses, *depth)?,
            Argument::Ranking(ranking) => builder.ranking(clauses, ranking)?,
        }
        builder.circuit.stop_metering()?;
        Ok(Obligations { circuit: builder.circuit, list: builder.list })
    }
}

/// `None` for a switch that the system does not depend on.
pub(super) fn switch_literal(system: &System, (switch, value): (Switch, bool)) -> Option<Lit> {
    Some(system.latches[system.latch_of(&Meaning::Switch(switch))?].now.negate_if(!value))
}

impl Builder<'_> {
    fn refute(&mut self, kind: ObligationKind, parts: &[&[Lit]]) {
        self.list.push(Obligation { kind, literals: parts.concat() });
    }

    /// The conjunction of the clauses, in the present state and in the next.
    fn conjunction(&mut self, clauses: &[&Clause]) -> Result<[Lit; 2], ObligationError> {
        if clauses.iter().copied().flatten().any(|literal| literal.latch() >= self.now.len()) {
            return Err(ObligationError::Misfit);
        }
        Ok([&self.now, &self.next].map(|latches| {
            let gate = |clause: &&Clause| {
                self.circuit.or_all(clause.iter().map(|literal| latches[literal.latch()].negate_if(!literal.value())))
            };
            let gates: Vec<Lit> = clauses.iter().map(gate).collect();
            self.circuit.and_all(gates)
        }))
    }

    /// Returns the invariant in the present state.
    fn inductive(&mut self, clauses: &[&Clause]) -> Result<Lit, ObligationError> {
        let [now, next] = self.conjunction(clauses)?;
        if !clauses.is_empty() {
            self.refute(ObligationKind::Initiation, &[&self.init.clone(), &[!now]]);
            self.refute(ObligationKind::Consecution, &[&self.step.clone(), &[now, !next]]);
        }
        Ok(now)
    }

    /// A gate of the system, read between two other states.
    fn between(&mut self, gate: Lit, from: &[Lit], to: &[Lit]) -> Lit {
        let mut copier = Copier::default();
        for ((latch, &from), &to) in self.system.latches.iter().zip(from).zip(to) {
            copier.replace(latch.next, to);
            copier.replace(latch.now, from);
        }
        copier.copy(&mut self.circuit, gate, 0)
    }

    /// Some shortest path to a bad state has only good states before it, and never stays where it is.
    fn induction(&mut self, clauses: &[&Clause], depth: usize) -> Result<(), ObligationError> {
        let (system, invariant) = (self.system, self.inductive(clauses)?);
        let step = self.circuit.and(system.step, system.next_constraint);
        let (mut state, mut path, mut bad) = (self.now.clone(), system.constraint, system.bad);
        for _ in 0..depth {
            self.circuit.spend(1 + state.len())?;
            self.refute(ObligationKind::Base, &[&self.init.clone(), &[path, bad]]);
            let fresh =
                system.latches.iter().map(|latch| if latch.is_frozen() { latch.now } else { self.circuit.input() });
            let next: Vec<Lit> = fresh.collect();
            let (steps, stays) = (self.between(step, &state, &next), word::equal(&mut self.circuit, &state, &next));
            path = self.circuit.and_all([path, !bad, steps, !stays]);
            bad = self.between(system.bad, &next, &next);
            state = next;
        }
        self.refute(ObligationKind::Induction, &[&[invariant, path, bad]]);
        Ok(())
    }

    fn ranking<'a>(&mut self, mut clauses: Vec<&'a Clause>, ranking: &'a Ranking) -> Result<(), ObligationError> {
        let system = self.system;
        let mut justice = if system.justice.is_empty() { vec![Lit::TRUE] } else { system.justice.clone() };
        if system.bad != Lit::TRUE {
            let next = self.next.clone();
            let next_bad = self.between(system.bad, &next, &next);
            let (was_bad, will_have_been) = (self.circuit.input(), self.circuit.input());
            let raised = self.circuit.or(was_bad, next_bad);
            self.init.push(self.circuit.iff(was_bad, system.bad));
            self.step.push(self.circuit.iff(will_have_been, raised));
            self.now.push(was_bad);
            self.next.push(will_have_been);
            justice.push(was_bad);
        }
        clauses.extend(&ranking.after_bad);
        let invariant = self.inductive(&clauses)?;

        // From some time on, every step of a fair path meets this.
        let mut recurrent = self.circuit.and_all(self.step.iter().copied().chain([invariant]));
        for wall in &ranking.walls {
            let [inside, next_inside] = self.conjunction(&wall.inside.iter().collect::<Vec<_>>())?;
            self.refute(ObligationKind::Wall, &[&[recurrent, inside, !next_inside]]);
            let mut allowed = self.circuit.iff(inside, next_inside);
            if let Some(unmet) = wall.unmet_justice {
                let &unmet = justice.get(unmet).ok_or(ObligationError::Misfit)?;
                self.refute(ObligationKind::Unfairness, &[&[recurrent, inside, unmet]]);
                allowed = self.circuit.and(!inside, !next_inside);
            }
            recurrent = self.circuit.and(recurrent, allowed);
        }
        self.refute(ObligationKind::Liveness, &[&[recurrent, justice[0]]]);
        Ok(())
    }
}
