//! Monitors: a bit of state for each temporal subformula and each value of its variables.
//!
//! Translating a formula only names its monitors. Each is defined later, once the circuit shows that it is read and in
//! which polarity. One that is only ever wanted true need only imply its formula, which often spares a justice condition.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use tombac_bounds::Atom;
use tombac_circuit::Lit;
use tombac_logic::{Formula, Logic, Node, Variable};

use super::lookahead::{Lookahead, Lookaheads};
use crate::error::{Refusal, Result};
use crate::translator::{Binding, Moment, Role, Translator};

/// What a monitor says of its formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Tense {
    /// It holds now. The formula is a future operator, which the monitor unfolds by one step.
    Future,
    /// It holds now. The formula reads the next state, which a condition on one state cannot.
    Present,
    /// It held in the previous state. In the first state the monitor has this value.
    Previous { initially: bool },
}

/// What the monitors that differ only in their atoms share. They are treated alike, so that renaming permutes them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Family {
    pub formula: Formula,
    pub tense: Tense,
    positive: bool,
    /// For each free variable, the skolem that it is bound to, if any.
    skolems: Vec<Option<usize>>,
    /// What decides the meaning of an overflow: the role and depth of each variable over `Int`.
    roles: Vec<Option<(Role, u32)>>,
}

/// How the monitors of a family are read.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    /// Whether one is wanted false, and whether one is wanted true.
    pub wanted: [bool; 2],
    /// How many of its values a state holds.
    pub window: usize,
}

#[derive(Default)]
pub(super) struct Monitor {
    bindings: Vec<(Variable, Binding)>,
    /// By time.
    inputs: Vec<Lit>,
    /// As [`Usage::wanted`], what `definition` covers so far.
    pub defined: [bool; 2],
    /// Conditions on every step.
    pub definition: Vec<Lit>,
    pub justice: Option<Lit>,
    /// What its definition equates it with, now or for the past in the next state.
    pub value: Option<Lit>,
}

pub(crate) struct Monitors {
    lookaheads: Lookaheads,
    pub(super) families: IndexMap<Family, Usage, FxBuildHasher>,
    /// By family and atoms.
    pub(super) all: IndexMap<(usize, Vec<Atom>), Monitor, FxBuildHasher>,
    /// The monitor and the time of each input.
    pub(super) owners: FxHashMap<Lit, (usize, usize)>,
}

impl Monitors {
    pub(super) fn new(logic: &Logic) -> Self {
        let lookaheads = Lookaheads::new(logic);
        Self { lookaheads, families: IndexMap::default(), all: IndexMap::default(), owners: FxHashMap::default() }
    }

    pub(super) fn family_of(&self, monitor: usize) -> usize {
        self.all.get_index(monitor).expect("monitors are never removed").0.0
    }

    pub(super) fn family(&self, family: usize) -> &Family {
        self.families.get_index(family).expect("families are never removed").0
    }
}

/// `hold until goal` or `hold since goal`. A dual operator is that with both operands and the result negated.
#[derive(Clone, Copy)]
pub(super) struct Fixpoint {
    hold: Option<Formula>,
    goal: Formula,
    pub is_dual: bool,
}

impl Fixpoint {
    pub fn of(logic: &Logic, formula: Formula) -> Self {
        let (hold, goal, is_dual) = match *logic.node(formula) {
            Node::Eventually(goal) | Node::Once(goal) => (None, goal, false),
            Node::Always(goal) | Node::Historically(goal) => (None, goal, true),
            Node::Until(hold, goal) | Node::Since(hold, goal) => (Some(hold), goal, false),
            Node::Releases(hold, goal) | Node::Triggered(hold, goal) => (Some(hold), goal, true),
            ref node => unreachable!("{node:?} is not a fixpoint"),
        };
        Self { hold, goal, is_dual }
    }
}

impl Translator<'_> {
    pub(super) fn monitors(&mut self) -> &mut Monitors {
        self.monitors.as_mut().expect("a system is being built")
    }

    pub(super) fn lookahead(&self, formula: Formula) -> Lookahead {
        self.monitors.as_ref().expect("a system is being built").lookaheads.of(formula)
    }

    /// The literal of a temporal operator at the current moment.
    pub(crate) fn monitored(&mut self, whole: Formula, positive: bool) -> Result<Lit> {
        match *self.logic.node(whole) {
            Node::After(inner) => self.at(self.next_moment(), |this| this.within_state(inner, positive)),
            Node::Before(inner) => self.monitor(inner, Tense::Previous { initially: false }, positive),
            Node::Once(_) | Node::Historically(_) | Node::Since(..) | Node::Triggered(..) => {
                let fixpoint = Fixpoint::of(self.logic, whole);
                let earlier = self.monitor(whole, Tense::Previous { initially: fixpoint.is_dual }, positive)?;
                self.unfolded(fixpoint, positive, earlier)
            }
            _ => self.monitor(whole, Tense::Future, positive),
        }
    }

    /// A literal for the formula that reads the current state alone.
    pub(super) fn within_state(&mut self, formula: Formula, positive: bool) -> Result<Lit> {
        if self.lookahead(formula).states == 0 {
            self.formula(formula, positive)
        } else {
            self.monitor(formula, Tense::Present, positive)
        }
    }

    /// The operator's value now, given its value in the neighbouring state.
    fn unfolded(&mut self, Fixpoint { hold, goal, is_dual }: Fixpoint, positive: bool, rest: Lit) -> Result<Lit> {
        let goal = self.formula(goal, positive)?.negate_if(is_dual);
        let hold = hold.map(|hold| self.formula(hold, positive)).transpose()?;
        let goes_on =
            self.circuit().and(hold.map_or(Lit::TRUE, |hold| hold.negate_if(is_dual)), rest.negate_if(is_dual));
        Ok(self.circuit().or(goal, goes_on).negate_if(is_dual))
    }

    fn monitor(&mut self, formula: Formula, tense: Tense, positive: bool) -> Result<Lit> {
        let is_partial = self.is_partial(formula);
        let mut family =
            Family { formula, tense, positive: positive || !is_partial, skolems: Vec::new(), roles: Vec::new() };
        let (mut atoms, mut bindings) = (Vec::new(), Vec::new());
        for &variable in self.logic.free_variables(formula) {
            let binding = self.bound(variable).clone();
            let skolem = self.skolems.iter().position(|skolem| skolem.binding.id == binding.id && !binding.is_tuple);
            if skolem.is_none() {
                if !binding.is_tuple || binding.matrix.has_symbolic {
                    return Err(Refusal::NoSystem { variable }.into());
                }
                atoms.extend_from_slice(binding.matrix.tuple(0));
            }
            family.skolems.push(skolem);
            family
                .roles
                .push((is_partial && binding.role != Role::NotOverInt).then_some((binding.role, binding.depth)));
            bindings.push((variable, binding));
        }
        let monitors = self.monitors();
        let entry = monitors.families.entry(family);
        let key = (entry.index(), atoms);
        entry.or_default();
        let entry = monitors.all.entry(key);
        let monitor = entry.index();
        entry.or_insert_with(|| Monitor { bindings, ..Monitor::default() });
        Ok(self.monitor_input(monitor, self.moment.time as usize))
    }

    pub(super) fn monitor_input(&mut self, monitor: usize, time: usize) -> Lit {
        for time in self.monitors().all[monitor].inputs.len()..=time {
            let input = self.circuit().input();
            self.monitors().all[monitor].inputs.push(input);
            self.monitors().owners.insert(input, (monitor, time));
        }
        self.monitors().all[monitor].inputs[time]
    }

    /// Makes it safe to rely on a monitor having the value `wanted`. Returns what that relies on in turn.
    pub(super) fn define(&mut self, monitor: usize, wanted: bool) -> Result<Vec<Lit>> {
        let monitors = self.monitors();
        let Family { formula, tense, positive, .. } = *monitors.family(monitors.family_of(monitor));
        let bindings = monitors.all[monitor].bindings.clone();
        let [now, next] = [0, 1].map(|time| self.monitor_input(monitor, time));
        let (claim, value, is_kept) = self.under(&bindings, |this| -> Result<_> {
            Ok(match tense {
                Tense::Present => (now, this.formula(formula, positive)?, None),
                Tense::Previous { .. } => (next, this.formula(formula, positive)?, None),
                Tense::Future => {
                    let fixpoint = Fixpoint::of(this.logic, formula);
                    // A promise that something will happen must not be put off for ever.
                    let is_promise = wanted != fixpoint.is_dual;
                    let is_kept = this.formula(fixpoint.goal, positive)?.negate_if(!wanted);
                    (now, this.unfolded(fixpoint, positive, next)?, is_promise.then_some(is_kept))
                }
            })
        })?;
        let [claim, value] = [claim, value].map(|lit| lit.negate_if(!wanted));
        let condition = self.circuit().implies(claim, value);
        let justice = is_kept.map(|is_kept| self.circuit().implies(claim, is_kept));
        let monitor = &mut self.monitors().all[monitor];
        monitor.defined[usize::from(wanted)] = true;
        monitor.definition.push(condition);
        monitor.value = Some(value.negate_if(!wanted));
        monitor.justice = monitor.justice.or(justice);
        Ok([value].into_iter().chain(is_kept).collect())
    }

    /// In the first state, with the variables as they were where a monitor was named.
    fn under<T>(&mut self, bindings: &[(Variable, Binding)], inner: impl FnOnce(&mut Self) -> T) -> T {
        bindings.iter().for_each(|(variable, binding)| self.bindings[variable.index()] = Some(binding.clone()));
        self.depth = bindings.iter().map(|(_, binding)| binding.depth + 1).max().unwrap_or(0);
        let result = self.at(Moment::default(), inner);
        bindings.iter().for_each(|(variable, _)| self.bindings[variable.index()] = None);
        self.depth = 0;
        result
    }
}
