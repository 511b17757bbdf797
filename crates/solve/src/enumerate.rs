//! A problem's instances, one after another.

use tombac_bounds::Instance;
use tombac_logic::{Formula, Logic, Problem};

use crate::minimal::{above, shrink};
use crate::pin::Pins;
use crate::unique::Classes;
use crate::{Budget, Halt, Observer, Options, Outcome, Session, Statistics};

/// Which instances to leave out, beyond those that symmetry breaking does.
#[derive(Clone, Copy, Debug, Default)]
pub struct Filter {
    /// All but one from each isomorphism class.
    pub unique: bool,
    /// Those from which tuples can be removed.
    pub minimal: bool,
}

pub struct Instances {
    session: Session,
    classes: Option<Classes>,
    /// For minimal instances: the problem before any was ruled out.
    original: Option<(Problem, Options)>,
    /// The time spent on shrinking, in sessions of its own.
    shrinking: std::time::Duration,
}

impl Instances {
    pub fn new(problem: Problem, options: Options, filter: Filter) -> Self {
        // Shrinking ignores symmetry breaking, so it could come back with a renaming of an earlier instance.
        let classes = (filter.unique || filter.minimal && options.break_symmetry).then(|| Classes::new(&problem));
        let original = filter.minimal.then(|| (problem.clone(), options.clone()));
        Self { session: Session::new(problem, options), classes, original, shrinking: Default::default() }
    }

    pub fn statistics(&self) -> Statistics {
        let statistics = self.session.statistics();
        Statistics { solve: statistics.solve + self.shrinking, ..statistics }
    }

    pub fn logic(&self) -> &Logic {
        &self.session.problem().logic
    }

    /// Adds a constraint for the instances still to come. `logic` must extend [`Self::logic`].
    pub fn add(&mut self, logic: Logic, constraint: Formula) {
        if let Some((problem, _)) = &mut self.original {
            problem.logic = logic.clone();
            problem.constraints.push(constraint);
        }
        *self.session.logic_mut() = logic;
        self.session.add(constraint);
    }

    /// A shortest trace comes first. After [`Halt::Stopped`] the search can be taken up again.
    pub fn next(&mut self, budget: &Budget, observer: &mut dyn Observer) -> Result<Option<Instance>, Halt> {
        while let Some(mut instance) = self.session.decide(budget, observer)? {
            if let Some((problem, options)) = &self.original {
                let started = std::time::Instant::now();
                instance = shrink(problem, instance, options, budget)?;
                self.shrinking += started.elapsed();
                self.session.rule_out(|pins| above(pins.logic, pins.bounds, &instance));
            } else {
                self.session.exclude(&instance);
            }
            // Minimal instances are told apart by their relations, whichever witnesses they happen to have.
            let bare = self.original.as_ref().map(|_| Instance { skolems: Vec::new(), ..instance.clone() });
            if self.classes.as_mut().is_none_or(|classes| classes.insert(bare.as_ref().unwrap_or(&instance))) {
                return Ok(Some(instance));
            }
            budget.check()?;
        }
        Ok(None)
    }
}

/// One instance, if there is any.
pub fn solve(problem: &Problem, options: &Options, budget: &Budget) -> Result<Option<Instance>, Halt> {
    Session::new(problem.clone(), options.clone()).decide(budget, &mut ())
}

impl Session {
    pub(crate) fn decide(&mut self, budget: &Budget, observer: &mut dyn Observer) -> Result<Option<Instance>, Halt> {
        match self.solve(&[], budget, observer)? {
            Outcome::Sat(instance) => Ok(Some(instance)),
            Outcome::Unsat(_) => Ok(None),
            Outcome::Unknown(reason) => Err(reason.into()),
        }
    }

    /// Rules out the instances of which a formula holds. Symmetry breaking stays as it is, so their renamings may be
    /// lost with them.
    pub(crate) fn rule_out(&mut self, unwanted: impl FnOnce(Pins) -> Formula) {
        self.add_up_to_symmetry(|logic: &mut Logic, bounds| {
            let unwanted = unwanted(Pins { logic, bounds });
            logic.not(unwanted)
        });
    }
}
