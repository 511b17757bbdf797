//! Decides which probes some instance reaches, in one incremental solver.
//!
//! Each instance is evaluated against all the probes that are left, so most are never translated. Those that are get
//! a switch. They take turns with growing allowances of work, so that a hard one cannot use up the time of the others.

use tombac_bounds::Instance;
use tombac_budget::{Budget, StopReason};
use tombac_eval::Evaluator;
use tombac_frontend::Probe;
use tombac_logic::{Problem, Switch};
use tombac_report::Usage;
use tombac_solve::{Options, Outcome, Session};

use crate::Failure;

/// About a third of a second.
const FIRST_ALLOWANCE: u64 = 10_000_000;
const GROWTH: u64 = 8;
/// For traces of any length, where a search may have no end, if no time limit would end it either.
const LAST_UNBOUNDED_ALLOWANCE: u64 = FIRST_ALLOWANCE * GROWTH * GROWTH;

pub(super) struct Reachability<'a> {
    problem: Problem,
    options: Options,
    probes: &'a [Probe],
    session: Session,
    /// By probe: its switch in [`Self::session`], once it has one.
    switches: Vec<Option<Switch>>,
    usages: Vec<Usage>,
    /// The probes that are undecided and worth another turn.
    pending: Vec<usize>,
    has_no_instance: bool,
}

impl<'a> Reachability<'a> {
    /// The probes are nodes of the problem's logic.
    pub fn new(problem: Problem, probes: &'a [Probe], options: Options) -> Self {
        Self {
            session: Session::new(problem.clone(), options.clone()),
            problem,
            options,
            probes,
            switches: vec![None; probes.len()],
            usages: vec![Usage::Undecided; probes.len()],
            pending: (0..probes.len()).collect(),
            has_no_instance: false,
        }
    }

    /// By probe.
    pub fn usages(&self) -> &[Usage] {
        &self.usages
    }

    /// Whether the problem was found to have no instance at all.
    pub fn has_no_instance(&self) -> bool {
        self.has_no_instance
    }

    pub fn decide_easy(&mut self, budget: &Budget) -> Result<(), Failure> {
        self.take_turns(FIRST_ALLOWANCE, budget)
    }

    pub fn decide_rest(&mut self, budget: &Budget) -> Result<(), Failure> {
        let may_not_end = self.problem.steps.is_some_and(|steps| steps.max.is_none()) && budget.time_left().is_none();
        let last = if may_not_end { LAST_UNBOUNDED_ALLOWANCE } else { u64::MAX };
        let mut allowance = FIRST_ALLOWANCE;
        while !self.pending.is_empty() && !budget.is_spent() && allowance < last {
            allowance = allowance.saturating_mul(GROWTH);
            self.take_turns(allowance, budget)?;
        }
        Ok(())
    }

    /// Until a probe is reached, the problem may have no instance. That is asked first, to be said once and not of each.
    fn take_turns(&mut self, allowance: u64, budget: &Budget) -> Result<(), Failure> {
        if !self.pending.is_empty() && !self.usages.contains(&Usage::Used) {
            match self.solve(None, &budget.clone().with_work(allowance))? {
                Outcome::Sat(instance) => self.evaluate_pending(&instance, budget),
                Outcome::Unsat(_) => {
                    self.has_no_instance = true;
                    self.usages.fill(Usage::Never);
                    self.pending.clear();
                }
                Outcome::Unknown(StopReason::Work) => return Ok(()),
                Outcome::Unknown(_) => self.pending.clear(),
            }
        }
        for probe in self.pending.clone() {
            if self.usages[probe] != Usage::Undecided || budget.is_spent() {
                continue;
            }
            match self.solve(Some(probe), &budget.clone().with_work(allowance))? {
                Outcome::Sat(instance) => {
                    self.usages[probe] = Usage::Used;
                    self.evaluate_pending(&instance, budget);
                }
                Outcome::Unsat(_) => self.usages[probe] = Usage::Never,
                Outcome::Unknown(StopReason::Work) => continue,
                Outcome::Unknown(_) => {}
            }
            self.pending.retain(|&other| other != probe);
        }
        Ok(())
    }

    fn solve(&mut self, probe: Option<usize>, budget: &Budget) -> Result<Outcome, Failure> {
        if let Some(probe) = probe.filter(|&probe| self.switches[probe].is_none()) {
            let logic = self.session.logic_mut();
            let switch = *self.switches[probe].insert(logic.new_switch());
            let is_on = logic.switch(switch);
            let constraint = logic.implies(is_on, self.probes[probe].formula);
            self.session.add(constraint);
        }
        let switches = self.switches.iter().enumerate();
        let assumptions: Vec<_> = switches.filter_map(|(index, &it)| Some((it?, Some(index) == probe))).collect();
        let outcome = match self.session.solve(&assumptions, budget, &mut ()).map_err(Failure::from) {
            Ok(outcome) => outcome,
            Err(fault @ Failure::Internal(_)) => return Err(fault),
            Err(_) => Outcome::Unknown(StopReason::GaveUp),
        };
        // A probe that cannot be translated, or only slowly, must not stand in the way of the next one.
        if probe.is_some() && matches!(outcome, Outcome::Unknown(_)) {
            self.session = Session::new(self.problem.clone(), self.options.clone());
            self.switches.fill(None);
        }
        Ok(outcome)
    }

    /// A probe that the evaluator cannot decide is left to the solver.
    fn evaluate_pending(&mut self, instance: &Instance, budget: &Budget) {
        let Problem { logic, overflow, .. } = self.session.problem();
        let mut evaluator =
            Evaluator::new(logic, instance, *overflow).within(&budget.clone().with_work(FIRST_ALLOWANCE));
        for &probe in &self.pending {
            if self.usages[probe] == Usage::Undecided && evaluator.holds(self.probes[probe].formula, 0) == Ok(true) {
                self.usages[probe] = Usage::Used;
            }
        }
        self.pending.retain(|&probe| self.usages[probe] == Usage::Undecided);
    }
}
