//! Questions about what the facts of a stage allow. They share one translation and one solver.

use tombac_bounds::Instance;
use tombac_budget::Budget;
use tombac_frontend::{Lowered, Origin, OriginKind, Premise};
use tombac_logic::{Formula, Logic, Problem, Switch};
use tombac_solve::{Outcome, Session};

use super::without_goal;
use crate::Failure;
use crate::search::Solved;

/// Does no work until it is asked something.
pub(super) struct Facts<'a> {
    pub solved: &'a Solved,
    session: Option<Session>,
    /// Whether the facts are known to have an instance.
    pub is_consistent: bool,
}

impl<'a> Facts<'a> {
    pub fn new(solved: &'a Solved) -> Self {
        Self { solved, session: None, is_consistent: false }
    }

    fn session(&mut self) -> &mut Session {
        let context = &self.solved.context;
        let new = || Session::new(without_goal(&context.lowered).problem, context.driver.config().auxiliary());
        self.session.get_or_insert_with(new)
    }

    pub fn problem(&mut self) -> &Problem {
        self.session().problem()
    }

    /// For building the formulas to ask about.
    pub fn logic(&mut self) -> &mut Logic {
        self.session().logic_mut()
    }

    pub fn any_instance(&mut self, budget: &Budget) -> Result<Option<Instance>, Failure> {
        Ok(self.solve(&[], budget)?.into_model()?)
    }

    fn solve(&mut self, assumptions: &[(Switch, bool)], budget: &Budget) -> Result<Outcome, Failure> {
        let outcome = self.session().solve(assumptions, budget, &mut ())?;
        self.is_consistent |= matches!(outcome, Outcome::Sat(_));
        Ok(outcome)
    }

    pub fn premises(&mut self, budget: &Budget) -> Result<Vec<Premise>, Failure> {
        let Solved { context, stage, .. } = self.solved;
        let mut lowered = context.lowered.clone();
        lowered.problem.logic = self.logic().clone();
        let (lowered, premises) = context.driver.model().premises(lowered, *stage, budget)?;
        *self.logic() = lowered.problem.logic;
        Ok(premises)
    }

    /// The indexes of the formulas that hold in no instance, in order. There are none if the facts have no instance.
    ///
    /// All are asked for at once, which usually settles them in one query. Those that a refutation sets against each
    /// other wait for a later round.
    pub fn impossible(
        &mut self,
        formulas: &[Formula],
        budget: &Budget,
        mut on_instance: impl FnMut(&Instance),
    ) -> Result<Vec<usize>, Failure> {
        let switches: Vec<Switch> = formulas.iter().map(|&formula| self.behind_switch(formula)).collect();
        let (mut impossible, mut later): (Vec<usize>, Vec<usize>) = (Vec::new(), (0..formulas.len()).collect());
        let mut round = Vec::new();
        while !round.is_empty() || !later.is_empty() {
            if round.is_empty() {
                round = std::mem::take(&mut later);
            }
            budget.spend(round.len() as u64)?;
            let assumptions: Vec<_> = round.iter().map(|&index| (switches[index], true)).collect();
            match self.solve(&assumptions, budget)? {
                Outcome::Sat(instance) => {
                    on_instance(&instance);
                    round.clear();
                }
                Outcome::Unsat(used) => {
                    let mut blamed: Vec<usize> =
                        round.extract_if(.., |index| used.contains(&switches[*index])).collect();
                    match blamed.pop() {
                        None => return Ok(Vec::new()),
                        Some(only) if blamed.is_empty() => impossible.push(only),
                        Some(last) => {
                            later.append(&mut blamed);
                            round.push(last);
                        }
                    }
                }
                Outcome::Unknown(reason) => return Err(reason.into()),
            }
        }
        if !impossible.is_empty() && !self.is_consistent && self.any_instance(budget)?.is_none() {
            impossible.clear();
        }
        impossible.sort_unstable();
        Ok(impossible)
    }

    fn behind_switch(&mut self, formula: Formula) -> Switch {
        let logic = self.logic();
        let switch = logic.new_switch();
        let is_on = logic.switch(switch);
        let guarded = logic.implies(is_on, formula);
        self.session().add(guarded);
        switch
    }

    /// The facts with a formula that, like a scope, is never blamed in a core.
    pub fn given(&mut self, formula: Formula) -> Lowered {
        let mut lowered = without_goal(&self.solved.context.lowered);
        lowered.problem.logic = self.logic().clone();
        lowered.problem.constraints.push(formula);
        lowered.origins.push(Origin { kind: OriginKind::Scope, span: self.solved.span() });
        lowered
    }
}
