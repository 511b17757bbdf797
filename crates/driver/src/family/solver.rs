//! One translation that answers for many configurations.
//!
//! Two kinds of question alternate. The most constrained configuration left gives an instance that is likely to be one
//! in many others. Once that has none, a whole cube of configurations is tried, which one refutation can settle.

use std::collections::HashSet;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;
use tombac_budget::{Budget, StopReason};
use tombac_frontend::family::{Cube, Exhausted, Literal, Member, Set, Setting, Space};
use tombac_logic::{Formula, Logic, Switch};
use tombac_solve::{Options, Outcome, Session};

use super::generalize::Generalizer;
use super::witness::Witness;
use super::{allow_recording, skolems};
use crate::certificate::Core;
use crate::found::Context;
use crate::watch::Watcher;
use crate::{Failure, Watch};

/// The sets here, other than `region`, say nothing of the dimensions that the constraints do not mention.
pub(super) struct VariationalSolver {
    pub member: Rc<Member>,
    pub context: Arc<Context>,
    session: Session,
    pub watcher: Watcher,
    /// What each switch stands for: the member's, and then one for each other tag of a dimension that is mentioned.
    settings: Vec<Setting>,
    /// By dimension: its switches with their values. There are none unless the constraints mention it.
    switches: Vec<Vec<(Switch, usize)>>,
    generalizer: Generalizer,
    skolem_candidates: Rc<[usize]>,
    /// How many more constraints a setting adds than it lifts.
    strictness: FxHashMap<Setting, i64>,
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

/// A region is part of the solver's own. It may hold configurations that were decided before.
pub(super) enum Reply {
    Sat(Set, Box<Witness>),
    /// With the settings that the refutation used.
    Unsat(Set, Core),
    /// These have been taken out of the question.
    Unknown(StopReason, Vec<Question>),
    Failed(Failure),
}

impl VariationalSolver {
    /// The question is about all of `region`.
    pub fn new(
        member: Rc<Member>,
        context: Context,
        region: Set,
        options: Options,
        watch: Watch,
        space: &mut Space,
    ) -> (Self, Question) {
        // The context keeps the member's own switches only, so that another solver can start from it.
        let (mut problem, mut settings) = (context.lowered.problem.clone(), member.switches.clone());
        let skolem_candidates = skolems::candidates(&problem).into();
        let generalizer = Generalizer::new(&mut problem, &settings, space);
        let strictness = settings.iter().copied().zip(generalizer.strictness().iter().copied()).collect();
        let mut is_mentioned = vec![false; space.dimensions().len()];
        generalizer.mentioned().for_each(|switch| is_mentioned[settings[switch].dimension] = true);
        let mut switches = vec![Vec::new(); is_mentioned.len()];
        for (switch, setting) in problem.logic.switches().zip(&settings).filter(|(_, it)| is_mentioned[it.dimension]) {
            switches[setting.dimension].push((switch, setting.value));
        }
        let mut one_tag_each = Vec::new();
        for (dimension, own) in switches.iter_mut().enumerate().filter(|(_, own)| !own.is_empty()) {
            let tags = space.dimensions()[dimension].tags.len();
            let known: HashSet<usize> = own.iter().map(|&(_, value)| value).collect();
            for value in (0..tags).filter(|value| !known.contains(value)) {
                own.push((problem.logic.new_switch(), value));
                settings.push(Setting { dimension, value });
            }
            one_tag_each.extend((tags > 0).then(|| exactly_one(&mut problem.logic, own)));
        }
        problem.constraints.extend(one_tag_each);

        let undecided = space.project(region, &is_mentioned);
        let (session, context) = (Session::new(problem, options), Arc::new(context));
        let mut watcher = Watcher::new(watch);
        watcher.context = Some(context.clone());
        let solver = Self {
            member,
            context,
            session,
            watcher,
            settings,
            switches,
            generalizer,
            skolem_candidates,
            strictness,
            region,
            undecided,
        };
        (solver, Question { among: undecided, room: undecided, by_cubes: false })
    }

    pub fn translating(&self) -> Duration {
        self.session.statistics().translate
    }

    pub fn is_done(&self) -> bool {
        self.undecided.is_empty()
    }

    /// Drops what has been decided meanwhile, and tells whether anything is left.
    pub fn narrow(&self, question: &mut Question, space: &mut Space) -> bool {
        question.among = space.and(question.among, self.undecided);
        !question.among.is_empty()
    }

    pub fn is_divisible(&self, question: &Question, space: &mut Space) -> bool {
        let values = space.values_in(question.among);
        self.mentioned().any(|dimension| values[dimension].only_value().is_none())
    }

    /// Gives up the configurations that are left.
    pub fn abandon(&mut self, space: &mut Space) -> Set {
        space.and(self.region, std::mem::replace(&mut self.undecided, Set::EMPTY))
    }

    /// The search gets `share`, which is part of `budget`. After an error the solver is of no further use.
    pub fn ask(
        &mut self,
        question: &mut Question,
        share: &Budget,
        budget: &Budget,
        space: &mut Space,
    ) -> Result<Reply, Exhausted> {
        let cube = match question.by_cubes {
            true => space.prime_cube(question.among, question.room),
            false => {
                let strictness = |setting| self.strictness.get(&setting).copied().unwrap_or(0);
                self.mentioned_part(space.minterm(&space.best(question.among, strictness)))
            }
        };
        space.check()?;
        let assumptions = self.assumptions(&cube);
        let solve = |share: &Budget, watcher: &mut Watcher| self.session.solve(&assumptions, share, watcher);
        let stop_of = |outcome: &_| if let Ok(Outcome::Unknown(reason)) = *outcome { Some(reason) } else { None };
        let outcome = self.watcher.deepen_within_reason(share, solve, stop_of).and_then(|outcome| Ok(outcome?));
        allow_recording(space, budget);
        let reply = match outcome {
            Ok(Outcome::Sat(mut instance)) => {
                let general = self.generalizer.configurations(&instance, self.session.problem(), budget, space);
                let own =
                    self.switches.iter().flatten().map(|&(switch, _)| (switch, instance.switches[switch.index()]));
                let own = self.with_settings(own, space);
                let decided = space.or(general, own);
                question.room = space.minus(question.room, decided);
                question.by_cubes = false;
                instance.switches.truncate(self.member.switches.len());
                let witness = Witness {
                    member: self.member.clone(),
                    context: self.context.clone(),
                    instance,
                    skolem_candidates: self.skolem_candidates.clone(),
                };
                Reply::Sat(self.decide(decided, space), witness.into())
            }
            Ok(Outcome::Unsat(failed)) => {
                let failed: HashSet<usize> = failed.iter().map(|switch| switch.index()).collect();
                let mut used = self.assumptions(&cube);
                used.retain(|(switch, _)| failed.contains(&switch.index()));
                let core = Core::new(used.iter().map(|&(switch, is_on)| (self.settings[switch.index()], is_on)));
                let decided = self.with_settings(used.into_iter(), space);
                question.by_cubes = true;
                Reply::Unsat(self.decide(decided, space), core)
            }
            Ok(Outcome::Unknown(reason)) => Reply::Unknown(reason, self.postpone(question, &cube, space)),
            Err(error) => Reply::Failed(error),
        };
        space.check().map(|()| reply)
    }

    fn decide(&mut self, decided: Set, space: &mut Space) -> Set {
        self.undecided = space.minus(self.undecided, decided);
        space.and(self.region, decided)
    }

    fn postpone(&self, question: &mut Question, cube: &Cube, space: &mut Space) -> Vec<Question> {
        let cube = space.cube(cube);
        let slow = space.and(question.among, cube);
        // The neighbours of a hard configuration are hard too, so the solver is left to choose among the rest.
        *question = Question {
            among: space.minus(question.among, cube),
            room: space.minus(question.room, cube),
            by_cubes: true,
        };
        let parts = space.split(slow, self.mentioned()).unwrap_or_else(|| vec![slow]);
        parts.into_iter().map(|among| Question { among, room: among, by_cubes: true }).collect()
    }

    /// The dimensions that the constraints mention.
    fn mentioned(&self) -> impl Iterator<Item = usize> {
        (0..self.switches.len()).filter(|&dimension| !self.switches[dimension].is_empty())
    }

    fn mentioned_part(&self, mut cube: Cube) -> Cube {
        cube.retain(|literal| !self.switches[literal.dimension].is_empty());
        cube
    }

    fn assumptions(&self, cube: &Cube) -> Vec<(Switch, bool)> {
        let of_literal = |literal: &Literal| {
            let (allowed, is_single) = (literal.allowed.clone(), literal.only_value().is_some());
            let settings =
                self.switches[literal.dimension].iter().map(move |&(switch, value)| (switch, allowed[value]));
            settings.filter(move |&(_, is_on)| is_single || !is_on)
        };
        cube.iter().flat_map(of_literal).collect()
    }

    /// The configurations in which the switches are set so.
    fn with_settings(&self, switches: impl Iterator<Item = (Switch, bool)>, space: &mut Space) -> Set {
        let sets = switches.map(|(switch, is_on)| {
            let on = space.with(self.settings[switch.index()]);
            if is_on { on } else { space.not(on) }
        });
        let sets = sets.collect();
        space.and_all(sets)
    }
}

pub(crate) fn exactly_one(logic: &mut Logic, switches: &[(Switch, usize)]) -> Formula {
    let (mut earlier, mut parts) = (logic.bool(false), Vec::new());
    for &(switch, _) in switches {
        let is_on = logic.switch(switch);
        let both = logic.and(earlier, is_on);
        parts.push(logic.not(both));
        earlier = logic.or(earlier, is_on);
    }
    logic.and_all(parts.into_iter().chain([earlier]))
}
