//! Random systems of guarded commands, as formulas and as explicit graphs of states.

use std::collections::BTreeSet;

use fastrand::Rng;
use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use tombac_bounds::{Atom, Bounds, TupleSet, Universe};
use tombac_logic::{Decl, Expr, Formula, Logic, Problem, Steps, Switch};

const ATOMS: u8 = 3;
const ALL: u8 = (1 << ATOMS) - 1;
const SETS: usize = 3;

/// The members of each set, as bits.
type State = [u8; SETS];

/// An expression, in which `Own` is the atom that acts.
#[derive(Clone, Copy, Debug)]
enum Set {
    Empty,
    Every,
    Own,
    /// Naming it takes one atom out of the symmetry.
    First,
    Variable(usize),
    With(usize),
    Without(usize),
    Both(usize, usize),
}

/// Whether one set lies within another.
#[derive(Clone, Copy, Debug)]
struct Test(Set, Set, bool);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fairness {
    None,
    Weak,
    Strong,
}

#[derive(Debug)]
struct Action {
    guard: Vec<Test>,
    effect: [Set; SETS],
    fairness: Fairness,
}

#[derive(Clone, Copy, Debug)]
enum Past {
    Before(Test),
    Once(Test),
    Since(Test, Test),
}

/// At some time `trigger` holds and `past` does not, and from then on `response` never holds.
#[derive(Debug)]
struct Goal {
    trigger: Vec<Test>,
    past: Option<Past>,
    response: Option<Test>,
}

#[derive(Debug)]
pub struct Protocol {
    actions: Vec<Action>,
    /// The last set may start with any value.
    has_open_start: bool,
    may_stutter: bool,
    goal: Goal,
}

impl Set {
    fn value(self, state: State, own: u8) -> u8 {
        match self {
            Self::Empty => 0,
            Self::Every => ALL,
            Self::Own => 1 << own,
            Self::First => 1,
            Self::Variable(set) => state[set],
            Self::With(set) => state[set] | 1 << own,
            Self::Without(set) => state[set] & !(1 << own),
            Self::Both(a, b) => state[a] & state[b],
        }
    }
}

impl Test {
    fn random(random: &mut Rng, has_own: bool, names_atom: bool) -> Self {
        let [a, b] = [random.usize(..SETS), random.usize(1..SETS)];
        let (set, b) = (Set::Variable(a), (a + b) % SETS);
        let (small, large) = match random.u8(..if has_own { 9 } else { 5 }) {
            0 if names_atom => (Set::First, set),
            0 | 1 => (set, Set::Variable(b)),
            2 => (Set::Both(a, b), Set::Empty),
            3 => (set, Set::Empty),
            4 => (Set::Every, set),
            _ => (Set::Own, set),
        };
        Self(small, large, random.bool())
    }

    fn holds(self, state: State, own: u8) -> bool {
        (self.0.value(state, own) & !self.1.value(state, own) == 0) == self.2
    }
}

impl Action {
    fn successor(&self, state: State, own: u8) -> Option<State> {
        self.guard.iter().all(|test| test.holds(state, own)).then(|| self.effect.map(|set| set.value(state, own)))
    }
}

impl Protocol {
    pub fn random(random: &mut Rng) -> Self {
        let (names_atom, is_fair) = (random.u8(..4) == 0, random.bool());
        let action = |random: &mut Rng| Action {
            guard: (0..random.u8(..3)).map(|_| Test::random(random, true, names_atom)).collect(),
            effect: std::array::from_fn(|set| match random.u8(..12) {
                0..4 => Set::With(set),
                4 | 5 => Set::Without(set),
                6 => [Set::Empty, Set::Own, Set::Variable((set + 1) % SETS)][random.usize(..3)],
                _ => Set::Variable(set),
            }),
            fairness: [Fairness::None, Fairness::Strong, Fairness::Weak, Fairness::Weak]
                [if is_fair { random.usize(..4) } else { 0 }],
        };
        let test = |random: &mut Rng| Test::random(random, false, names_atom);
        let past = match random.u8(..8) {
            0 => Some(Past::Before(test(random))),
            1 => Some(Past::Once(test(random))),
            2 => Some(Past::Since(test(random), test(random))),
            _ => None,
        };
        let response = (is_fair && random.u8(..4) > 0).then(|| test(random));
        let trigger = (0..if response.is_some() { 1 } else { 3 }).map(|_| test(random)).collect();
        Self {
            actions: (0..random.u8(3..6)).map(|_| action(random)).collect(),
            has_open_start: random.u8(..4) == 0,
            may_stutter: random.u8(..3) > 0,
            goal: Goal { trigger, past, response },
        }
    }

    fn moves(&self) -> impl Iterator<Item = (&Action, u8)> {
        self.actions.iter().flat_map(|action| (0..ATOMS).map(move |own| (action, own)))
    }

    fn successors(&self, state: State) -> impl Iterator<Item = State> {
        let moved = self.moves().filter_map(move |(action, own)| action.successor(state, own));
        moved.chain(self.may_stutter.then_some(state))
    }

    /// Whether some infinite trace meets the goal, by a search of all states. With `is_fair` off fairness is ignored.
    pub fn has_trace(&self, is_fair: bool) -> bool {
        let Goal { trigger, past, response } = &self.goal;
        let past_value = |previous: Option<(State, bool)>, state: State| {
            let held = previous.is_some_and(|(_, held)| held);
            past.is_some_and(|past| match past {
                Past::Before(test) => previous.is_some_and(|(earlier, _)| test.holds(earlier, 0)),
                Past::Once(test) => held || test.holds(state, 0),
                Past::Since(kept, start) => start.holds(state, 0) || held && kept.holds(state, 0),
            })
        };
        let starts = (0..=if self.has_open_start { ALL } else { 0 }).map(|last| [0, 0, last]);
        let reachable = closure(starts.map(|state| (state, past_value(None, state))), |node| {
            self.successors(node.0).map(|next| (next, past_value(Some(node), next))).collect()
        });
        let is_unanswered = |state: &State| response.is_none_or(|test| !test.holds(*state, 0));
        let is_trigger = |&&(state, past): &&(State, bool)| !past && trigger.iter().all(|test| test.holds(state, 0));
        let triggers = reachable.iter().filter(is_trigger).map(|&(state, _)| state).filter(is_unanswered);
        let after = closure(triggers, |state| self.successors(state).filter(is_unanswered).collect());
        self.has_fair_cycle(&Vec::from_iter(after), is_fair)
    }

    /// `states` are in ascending order.
    fn has_fair_cycle(&self, states: &[State], is_fair: bool) -> bool {
        let edges = states.iter().zip(0..).flat_map(|(&state, from)| {
            self.successors(state).filter_map(move |next| Some((from, states.binary_search(&next).ok()? as u32)))
        });
        tarjan_scc(&DiGraph::<(), ()>::from_edges(edges)).into_iter().any(|component| {
            let mut inside: Vec<State> = component.iter().map(|node| states[node.index()]).collect();
            inside.sort_unstable();
            let is_inside = |state: State| inside.binary_search(&state).is_ok();
            for (action, own) in self.moves().filter(|(action, _)| is_fair && action.fairness != Fairness::None) {
                let is_taken = inside.iter().any(|&state| action.successor(state, own).is_some_and(is_inside));
                let idle: Vec<State> =
                    inside.iter().copied().filter(|&at| action.successor(at, own).is_none()).collect();
                if !is_taken && idle.len() < inside.len() && (idle.is_empty() || action.fairness == Fairness::Strong) {
                    return self.has_fair_cycle(&idle, is_fair);
                }
            }
            self.successors(inside[0]).any(is_inside)
        })
    }

    /// With `has_switch`, fairness is assumed only if that switch is on.
    pub fn problem(&self, least_steps: usize, has_switch: bool) -> (Problem, Option<Switch>) {
        let mut universe = Universe::new(4);
        let atoms = TupleSet::from_atoms((0..ATOMS).map(|atom| universe.add_atom(format!("P{atom}"))));
        let (mut bounds, mut logic) = (Bounds::new(universe), Logic::new());
        let sets = ["A", "B", "C"].map(|name| bounds.add_mutable(name, TupleSet::empty(1), atoms.clone()).unwrap());
        let (sets, every) =
            (sets.map(|set| logic.relation(set)), logic.relation(bounds.add_exact("P", atoms).unwrap()));
        let variable = logic.new_variable("p", 1);
        let (own, decls) = (logic.variable(variable), [Decl::one(variable, every)]);
        let mut writer = Writer { logic, sets, every, own };

        let (mut steps, mut fairness) = (Vec::new(), Vec::new());
        for action in &self.actions {
            let (guard, effect) = (writer.tests(&action.guard), writer.effect(action.effect));
            let logic = &mut writer.logic;
            let step = logic.and(guard, effect);
            steps.push(logic.exists(&decls, step));
            let (lasting, recurring, taken) = (logic.always(guard), logic.eventually(guard), logic.eventually(step));
            let premise = match action.fairness {
                Fairness::None => continue,
                Fairness::Weak => logic.eventually(lasting),
                Fairness::Strong => logic.always(recurring),
            };
            let conclusion = logic.always(taken);
            let fair = logic.implies(premise, conclusion);
            fairness.push(logic.all(&decls, fair));
        }
        steps.extend(self.may_stutter.then(|| writer.effect(std::array::from_fn(Set::Variable))));
        let goal = writer.goal(&self.goal);

        let mut logic = writer.logic;
        let mut constraints: Vec<Formula> =
            sets[..SETS - usize::from(self.has_open_start)].iter().map(|&set| logic.no(set)).collect();
        let (step, fair, switch) =
            (logic.or_all(steps), logic.and_all(fairness), has_switch.then(|| logic.new_switch()));
        let is_on = if let Some(switch) = switch { logic.switch(switch) } else { logic.bool(true) };
        constraints.extend([logic.always(step), logic.implies(is_on, fair), goal]);
        let steps = Some(Steps { min: least_steps, max: None });
        (Problem { steps, ..Problem::new(logic, bounds, constraints) }, switch)
    }
}

fn closure<T: Copy + Ord>(starts: impl Iterator<Item = T>, next: impl Fn(T) -> Vec<T>) -> BTreeSet<T> {
    let (mut pending, mut seen): (Vec<T>, _) = (starts.collect(), BTreeSet::new());
    while let Some(node) = pending.pop() {
        if seen.insert(node) {
            pending.extend(next(node));
        }
    }
    seen
}

struct Writer {
    logic: Logic,
    sets: [Expr; SETS],
    every: Expr,
    own: Expr,
}

impl Writer {
    fn set(&mut self, set: Set) -> Expr {
        match set {
            Set::Empty => self.logic.empty(1),
            Set::Every => self.every,
            Set::Own => self.own,
            Set::First => self.logic.atom(Atom(0)),
            Set::Variable(set) => self.sets[set],
            Set::With(set) => self.logic.union(self.sets[set], self.own),
            Set::Without(set) => self.logic.difference(self.sets[set], self.own),
            Set::Both(a, b) => self.logic.intersection(self.sets[a], self.sets[b]),
        }
    }

    fn test(&mut self, Test(small, large, holds): Test) -> Formula {
        let (small, large) = (self.set(small), self.set(large));
        let subset = self.logic.subset(small, large);
        if holds { subset } else { self.logic.not(subset) }
    }

    fn tests(&mut self, tests: &[Test]) -> Formula {
        let formulas: Vec<Formula> = tests.iter().map(|&test| self.test(test)).collect();
        self.logic.and_all(formulas)
    }

    fn effect(&mut self, effect: [Set; SETS]) -> Formula {
        let equations: [Formula; SETS] = std::array::from_fn(|set| {
            let (next, value) = (self.logic.prime(self.sets[set]), self.set(effect[set]));
            self.logic.equal(next, value)
        });
        self.logic.and_all(equations)
    }

    fn goal(&mut self, goal: &Goal) -> Formula {
        let past = goal.past.map(|past| {
            let (Past::Before(first) | Past::Once(first) | Past::Since(first, _)) = past;
            let first = self.test(first);
            match past {
                Past::Before(_) => self.logic.before(first),
                Past::Once(_) => self.logic.once(first),
                Past::Since(_, start) => {
                    let start = self.test(start);
                    self.logic.since(first, start)
                }
            }
        });
        let response = goal.response.map(|test| self.test(test)).map(|answer| self.logic.eventually(answer));
        let (trigger, excuse) = (self.tests(&goal.trigger), self.logic.or_all(past.into_iter().chain(response)));
        let kept = self.logic.implies(trigger, excuse);
        let property = self.logic.always(kept);
        self.logic.not(property)
    }
}
