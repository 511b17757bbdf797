//! A temporal problem as a fair transition system, for traces of any length.
//!
//! The ordinary translator runs on states 0 and 1 of a trace. The top of each constraint says whether it speaks of the
//! first state, of every state or step, or of infinitely many. A temporal operator below the top gets a monitor, as in
//! the symbolic tableau of Clarke, Grumberg and Hamaguchi.

mod assemble;
mod decode;
mod lookahead;
mod monitors;
mod requirements;

use rustc_hash::FxHashMap;
use tombac_bounds::{Atom, Relation};
use tombac_budget::Budget;
use tombac_circuit::{Circuit, Lit};
use tombac_logic::{Formula, Problem, Switch, Variable};

use self::decode::Layout;
pub(crate) use self::monitors::Monitors;
use crate::error::{Refusal, Result, TranslateError};
use crate::settings::Settings;

/// One bit of the state.
#[derive(Clone, Debug)]
pub struct Latch {
    /// An input of the circuit, not negated: the value in this state.
    pub now: Lit,
    /// The input for the value in the next state. For a frozen latch it is `now` itself.
    pub next: Lit,
    pub meaning: Meaning,
}

impl Latch {
    /// Whether it keeps its first value for ever, as constant relations, skolems and switches do.
    pub fn is_frozen(&self) -> bool {
        self.now == self.next
    }
}

/// What a latch stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// The tuple is in the value. A tuple of a lower bound has no latch.
    Cell {
        owner: Owner,
        tuple: Vec<Atom>,
    },
    /// A function holds an integer after `prefix`. With `bit`, that bit of it is set, counting from the lowest. The
    /// top bit is the sign, and all are clear if there is no integer.
    Word {
        owner: Owner,
        prefix: Vec<Atom>,
        bit: Option<usize>,
    },
    Switch(Switch),
    /// Tracks a temporal subformula, with its free variables bound to the atoms in `bindings`.
    Monitor {
        formula: Formula,
        kind: MonitorKind,
        bindings: Vec<Atom>,
    },
}

impl Meaning {
    fn renamed(&self, rename: impl Fn(Atom) -> Atom) -> Self {
        let mut renamed = self.clone();
        if let Self::Cell { tuple: atoms, .. }
        | Self::Word { prefix: atoms, .. }
        | Self::Monitor { bindings: atoms, .. } = &mut renamed
        {
            atoms.iter_mut().for_each(|atom| *atom = rename(*atom));
        }
        renamed
    }
}

/// Whose value a latch is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    /// With `ahead` above 0, its value that many states later: nested primes make a state a window on the trace.
    Relation { relation: Relation, ahead: usize },
    /// The skolem with this place in [`System::skolems`].
    Skolem(usize),
}

/// Tells apart the monitors of one formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MonitorKind {
    /// Whether it is a claim about the future, which later steps must bear out. Otherwise it remembers that the formula
    /// held in the previous state, or for the formula behind `bad` that the previous step met it.
    pub is_guess: bool,
    family: usize,
    ahead: usize,
}

/// A problem has an instance exactly if its system has an infinite path that starts in `init`, keeps `constraint` in
/// every state and `step` between neighbours, meets each of `justice` infinitely often, and has a `bad` state.
///
/// The circuit has no inputs but the latches', and no `Select` or `Forall` gate. `step` is a relation: a state may
/// have many successors, or none.
#[derive(Clone, Debug)]
pub struct System {
    pub circuit: Circuit,
    pub latches: Vec<Latch>,
    /// Over `now`. It is part of neither `init` nor `step`.
    pub constraint: Lit,
    /// `constraint` over `next`.
    pub next_constraint: Lit,
    /// Over `now`.
    pub init: Lit,
    /// Over `now` and `next`.
    pub step: Lit,
    /// Monitors of the past, each with the next value that `step` gives it, over `now` and `next`.
    pub updates: Vec<(usize, Lit)>,
    /// Each over `now` and `next`, so a condition on a step.
    pub justice: Vec<Lit>,
    /// Over `now`. True unless the goal has the shape of a violated safety property.
    pub bad: Lit,
    /// The subformulas whose being met makes a state bad.
    pub bad_formulas: Vec<Formula>,
    /// Over `now`. Whether each formula given to [`Self::observing`] holds.
    pub observed: Vec<Lit>,
    /// Over `now`. Some renaming of each state meets it. Unlike the rest it is not kept by [`Self::swap`], so
    /// a search may assume it of the first state or rename its lemmas, but not both.
    pub symmetry_breaker: Lit,
    /// The sets of two or more interchangeable atoms, each in ascending order.
    pub classes: Vec<Vec<Atom>>,
    /// The existentials at the top. One that `bad` ranges over has no latches.
    pub skolems: Vec<Variable>,
    places: FxHashMap<Meaning, usize>,
    layout: Layout,
}

impl System {
    /// A system to be filled in by hand. It allows every path over the latches, and stands for no problem.
    pub fn over(circuit: Circuit, latches: Vec<Latch>) -> Self {
        Self {
            places: latches.iter().map(|latch| latch.meaning.clone()).zip(0..).collect(),
            circuit,
            latches,
            constraint: Lit::TRUE,
            next_constraint: Lit::TRUE,
            init: Lit::TRUE,
            step: Lit::TRUE,
            updates: Vec::new(),
            justice: Vec::new(),
            bad: Lit::TRUE,
            bad_formulas: Vec::new(),
            observed: Vec::new(),
            symmetry_breaker: Lit::TRUE,
            classes: Vec::new(),
            skolems: Vec::new(),
            layout: Layout::default(),
        }
    }

    /// Ignores how many steps the problem allows. Total orders may have been pinned in its bounds.
    pub fn new(problem: &Problem, settings: Settings, budget: &Budget) -> Result<Self> {
        Self::observing(problem, &[], settings, budget)
    }

    /// The same system, in which some formulas without primes or temporal operators can be read.
    pub fn observing(problem: &Problem, formulas: &[Formula], settings: Settings, budget: &Budget) -> Result<Self> {
        let can_list_ints = problem.bounds.universe().any_int().is_none() && settings.words_from.is_some();
        match assemble::system(problem, formulas, settings.clone(), budget) {
            // A monitor needs an atom for each variable, which an integer held as a word is not.
            Err(TranslateError::Refused(Refusal::NoSystem { .. })) if can_list_ints => {
                assemble::system(problem, formulas, Settings { words_from: None, ..settings }, budget)
            }
            result => result,
        }
    }

    /// The place of the latch that `latch` becomes under a renaming that keeps each atom in its class. Renaming all
    /// latches keeps the meaning of `constraint`, `init`, `step` and `bad`, and permutes `justice`.
    pub fn renamed(&self, latch: usize, rename: impl Fn(Atom) -> Atom) -> usize {
        self.places[&self.latches[latch].meaning.renamed(rename)]
    }

    /// [`Self::renamed`] of every latch, for the swap of two atoms of one class.
    pub fn swap(&self, a: Atom, b: Atom) -> Vec<usize> {
        (0..self.latches.len()).map(|latch| self.renamed(latch, |atom| atom.swapped(a, b))).collect()
    }

    /// A name for people. Two latches may share one.
    pub fn latch_name(&self, problem: &Problem, latch: usize) -> String {
        let atoms = |atoms: &[Atom]| atoms.iter().map(|&atom| problem.bounds.universe().name(atom)).collect::<Vec<_>>();
        let owner_name = |owner: Owner| match owner {
            Owner::Relation { relation, ahead: 0 } => problem.bounds.bound(relation).name.clone(),
            Owner::Relation { relation, ahead } => format!("{}@+{ahead}", problem.bounds.bound(relation).name),
            Owner::Skolem(skolem) => format!("${}", problem.logic.variable_name(self.skolems[skolem])),
        };
        match &self.latches[latch].meaning {
            Meaning::Cell { owner, tuple } => format!("{} {}", owner_name(*owner), atoms(tuple).join("->")),
            Meaning::Word { owner, prefix, bit } => {
                let place = bit.map(|bit| format!(" bit {bit}")).unwrap_or_default();
                format!("{} {}{place}", owner_name(*owner), [atoms(prefix), vec!["Int".into()]].concat().join("->"))
            }
            Meaning::Switch(switch) => format!("(switch {})", switch.index()),
            Meaning::Monitor { kind, bindings, .. } => {
                [vec![format!("(monitor {})", kind.family)], atoms(bindings)].concat().join(" ")
            }
        }
    }

    pub fn latch_of(&self, meaning: &Meaning) -> Option<usize> {
        self.places.get(meaning).copied()
    }
}
