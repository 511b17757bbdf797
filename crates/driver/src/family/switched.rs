//! One translation that answers for many configurations.
//!
//! Two kinds of question alternate. The most constrained configuration left gives an instance that is likely to serve
//! many others. Once that has none, a whole cube of configurations is tried, which one refutation can settle.

use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use tombac_alloy::variation::{Cube, Set, Space};
use tombac_logic::{Formula, Logic, Switch};
use tombac_solve::{Budget, Outcome, Session, SolveError};

use super::Witness;
use super::served::Served;
use crate::Watch;
use crate::found::Context;
use crate::watch::Watcher;

/// The sets here, other than `region`, say nothing of the dimensions that the constraints do not mention.
pub(super) struct Switched {
    pub context: Arc<Context>,
    session: Session,
    watcher: Watcher,
    /// The dimension and value of each switch.
    switches: Rc<[(usize, usize)]>,
    served: Served,
    /// The dimensions that the constraints mention.
    dimensions: Vec<usize>,
    region: Set,
    undecided: Set,
}

/// Some configurations to decide.
pub(super) struct Question {
    among: Set,
    /// `among`, with those of it that turned out to have no instance. Wider cubes fit here.
    room: Set,
    by_cubes: bool,
}

pub(super) enum Reply {
    Sat(Box<Witness>),
    Unsat(Set),
    /// These have been taken out of the question, to be asked later.
    TooSlow(Vec<Question>),
}

impl Switched {
    pub fn new(
        mut context: Context,
        mut switches: Vec<(usize, usize)>,
        region: Set,
        watch: Watch,
        space: &mut Space,
    ) -> (Self, Question) {
        let problem = &mut context.lowered.problem;
        let served = Served::new(problem, &switches, space);
        let mut dimensions: Vec<usize> = served.mentioned().map(|switch| switches[switch].0).collect();
        dimensions.sort_unstable();
        dimensions.dedup();
        let mut one_tag_each = Vec::new();
        for &dimension in &dimensions {
            let tags = space.dimensions()[dimension].tags.len();
            one_tag_each.extend((tags > 0).then(|| one_tag(&mut problem.logic, &mut switches, dimension, tags)));
        }
        let mut problem = problem.clone();
        problem.constraints.extend(one_tag_each);

        let others = (0..space.dimensions().len()).filter(|dimension| !dimensions.contains(dimension));
        let undecided = others.fold(region, |set, dimension| space.ignoring(set, dimension));
        let (session, context) = (Session::new(problem, context.driver.config().solving()), Arc::new(context));
        let mut watcher = Watcher::new(watch);
        watcher.context = Some(context.clone());
        let solver =
            Self { context, session, watcher, switches: switches.into(), served, dimensions, region, undecided };
        (solver, Question { among: undecided, room: undecided, by_cubes: false })
    }

    pub fn translating(&self) -> Duration {
        self.session.statistics().translate
    }

    /// Drops what has been decided meanwhile, and tells whether anything is left.
    pub fn narrow(&self, question: &mut Question, space: &mut Space) -> bool {
        question.among = space.and(question.among, self.undecided);
        !question.among.is_empty()
    }

    pub fn is_divisible(&self, question: &Question, space: &mut Space) -> bool {
        self.halves(question.among, space).is_some()
    }

    /// The set divided by the first dimension that matters and varies in it.
    pub fn halves(&self, set: Set, space: &mut Space) -> Option<Vec<Set>> {
        self.dimensions.iter().map(|&dimension| space.divide(set, dimension)).find(|parts| parts.len() > 1)
    }

    /// Gives up the configurations that are left.
    pub fn abandon(&mut self, space: &mut Space) -> Set {
        space.and(self.region, std::mem::replace(&mut self.undecided, Set::EMPTY))
    }

    pub fn ask(&mut self, question: &mut Question, budget: &Budget, space: &mut Space) -> Result<Reply, SolveError> {
        let cube = match question.by_cubes {
            true => space.widest_cube(question.among, question.room),
            false => self.most_constrained(question.among, space),
        };
        let assumptions = self.assumptions(&cube);
        let (decided, instance) = match self.session.solve(&assumptions, budget, &mut self.watcher)? {
            Outcome::Sat(instance) => {
                let served = self.served.by(&instance, self.session.problem(), budget, space);
                let settings = self.session.problem().logic.switches().zip(instance.switches.iter().copied());
                let own = self.meeting(settings.filter(|(switch, _)| self.matters(*switch)), space);
                (space.or(served, own), Some(instance))
            }
            Outcome::Unsat(failed) => {
                (self.meeting(assumptions.into_iter().filter(|(switch, _)| failed.contains(switch)), space), None)
            }
            Outcome::Unknown(_) => return Ok(Reply::TooSlow(self.postpone(question, &cube, space))),
        };
        self.undecided = space.minus(self.undecided, decided);
        question.by_cubes = instance.is_none();
        let region = space.and(self.region, decided);
        let Some(instance) = instance else { return Ok(Reply::Unsat(region)) };
        question.room = space.minus(question.room, decided);
        Ok(Reply::Sat(
            Witness { region, context: self.context.clone(), instance, switches: self.switches.clone() }.into(),
        ))
    }

    fn postpone(&self, question: &mut Question, cube: &Cube, space: &mut Space) -> Vec<Question> {
        let cube = space.set_of(cube);
        let slow = space.and(question.among, cube);
        // The neighbours of a hard configuration are hard too, so the solver is left to choose among the rest.
        *question = Question {
            among: space.minus(question.among, cube),
            room: space.minus(question.room, cube),
            by_cubes: true,
        };
        let parts = self.halves(slow, space).unwrap_or_else(|| vec![slow]);
        parts.into_iter().map(|among| Question { among, room: among, by_cubes: true }).collect()
    }

    fn matters(&self, switch: Switch) -> bool {
        self.dimensions.contains(&self.switches[switch.index()].0)
    }

    fn most_constrained(&self, mut among: Set, space: &mut Space) -> Cube {
        for (switch, value) in self.served.stricter_settings() {
            let (dimension, own) = self.switches[switch];
            among = space.preferring(among, dimension, own, value);
        }
        let mut cube = space.cube_of(&space.first(among));
        for (_, allowed) in cube.iter_mut().enumerate().filter(|(dimension, _)| !self.dimensions.contains(dimension)) {
            allowed.fill(true);
        }
        cube
    }

    fn assumptions(&self, cube: &Cube) -> Vec<(Switch, bool)> {
        let switches = self.session.problem().logic.switches().filter(|&switch| self.matters(switch));
        let settings = switches.filter_map(|switch| {
            let (dimension, value) = self.switches[switch.index()];
            let allowed = &cube[dimension];
            let is_decided = !allowed[value] || allowed.iter().filter(|&&is_allowed| is_allowed).count() == 1;
            is_decided.then_some((switch, allowed[value]))
        });
        settings.collect()
    }

    fn meeting(&self, settings: impl Iterator<Item = (Switch, bool)>, space: &mut Space) -> Set {
        settings.fold(Set::ALL, |set, (switch, is_on)| {
            let (dimension, value) = self.switches[switch.index()];
            let on = space.with_value(dimension, value);
            if is_on { space.and(set, on) } else { space.minus(set, on) }
        })
    }
}

/// Gives every tag of a dimension a switch, and says that exactly one is on.
fn one_tag(logic: &mut Logic, switches: &mut Vec<(usize, usize)>, dimension: usize, tags: usize) -> Formula {
    let (mut earlier, mut parts) = (logic.bool(false), Vec::new());
    for tag in 0..tags {
        let known = logic.switches().find(|switch| switches[switch.index()] == (dimension, tag));
        let switch = known.unwrap_or_else(|| {
            switches.push((dimension, tag));
            logic.new_switch()
        });
        let is_on = logic.switch(switch);
        let both = logic.and(earlier, is_on);
        parts.push(logic.not(both));
        earlier = logic.or(earlier, is_on);
    }
    logic.and_all(parts.into_iter().chain([earlier]))
}
