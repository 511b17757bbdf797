//! The evaluator's state: variable bindings, memoized values, and the public entry points.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tombac_bounds::{Atom, Instance, TupleSet, Universe};
use tombac_budget::{Budget, Meter, StopReason};
use tombac_logic::{Decl, Expr, Formula, Int, Logic, Node, NodeId, Overflow, Traits};

use crate::Overflowed;
use crate::truth::{NoValue, Truth, Valued};
use crate::wide::Wide;

/// Remembered values are dropped past this many, which bounds memory under deeply nested quantifiers.
const MEMO_LIMIT: usize = 1 << 20;
/// The units of work for visiting a node, apart from its tuples.
pub(crate) const NODE_WORK: usize = 2;
/// This many tuples are copied or compared in one unit of work.
pub(crate) const COPIED_PER_UNIT: usize = 16;

/// Why there is no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EvalError {
    #[error("the value is undefined: an integer overflows or is divided by zero")]
    Undefined,
    #[error("the value depends on a quantifier or a set that is too large to enumerate")]
    Undecided,
    #[error("the set holds nearly every integer")]
    Unbounded,
    #[error("the evaluation was stopped: {0}")]
    Stopped(StopReason),
}

pub(crate) type Set = Rc<TupleSet>;

#[derive(Clone)]
pub(crate) struct Binding {
    pub value: Set,
    /// Equal only for equal values.
    identity: u64,
    /// For a variable over `Int`: how many such variables are bound outside it, and whether it is universal.
    over_int: Option<(u32, bool)>,
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Key {
    node: NodeId,
    time: u32,
    positive: bool,
    bindings: SmallVec<[u64; 3]>,
}

#[derive(Default)]
pub(crate) struct Memo {
    pub sets: FxHashMap<Key, Valued<Set>>,
    pub integers: FxHashMap<Key, Valued<i128>>,
    pub truths: FxHashMap<Key, Truth>,
}

/// Gives the value of closed expressions, integers and formulas in the states of one instance.
///
/// Higher-order quantifiers and those over wide integers are left [`EvalError::Undecided`] where they matter, unless
/// [`Self::exhaustive`] is asked for.
pub struct Evaluator<'a> {
    pub(crate) logic: &'a Logic,
    pub(crate) instance: &'a Instance,
    pub(crate) universe: Cow<'a, Universe>,
    pub(crate) overflow: Overflow,
    pub(crate) exhaustive: bool,
    pub(crate) wide: Option<Wide>,
    pub(crate) overflows: BTreeMap<Int, Overflowed>,
    pub(crate) watched_width: u32,
    pub(crate) memo: Memo,
    stopped: Option<StopReason>,
    /// How many enclosing constructs evaluate their operands repeatedly.
    loops: usize,
    bindings: Vec<Option<Binding>>,
    int_variables: u32,
    next_identity: u64,
    singletons: FxHashMap<Atom, Set>,
    meter: Meter,
}

impl<'a> Evaluator<'a> {
    pub fn new(logic: &'a Logic, instance: &'a Instance, overflow: Overflow) -> Self {
        let mut universe = Cow::Borrowed(&instance.universe);
        let wide = instance.universe.any_int().map(|_| Wide::prepare(universe.to_mut(), logic));
        Self {
            logic,
            instance,
            universe,
            overflow,
            exhaustive: false,
            wide,
            overflows: BTreeMap::new(),
            watched_width: instance.universe.bit_width(),
            memo: Memo::default(),
            stopped: None,
            loops: 0,
            bindings: vec![None; logic.variable_count()],
            int_variables: 0,
            next_identity: 1 << 32,
            singletons: FxHashMap::default(),
            meter: Meter::default(),
        }
    }

    /// Decides higher-order quantifiers by trying every subset, and those over wide integers of up to 10 bits by
    /// trying every integer.
    pub fn exhaustive(mut self) -> Self {
        self.exhaustive = true;
        self
    }

    /// Makes [`Self::overflows`] list the values that leave `width` bits. No value changes.
    pub fn watching(mut self, width: u32) -> Self {
        self.watched_width = width;
        self
    }

    /// Gives up with [`EvalError::Stopped`] soon after the budget ends, or before building a value that it has no room for.
    pub fn within(mut self, budget: &Budget) -> Self {
        self.meter = Meter::new(budget);
        self
    }

    /// Runs `evaluate` under a budget of its own. If that ends, the evaluator can still be used.
    pub fn under<T>(&mut self, budget: &Budget, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.meter, Meter::new(budget));
        let result = evaluate(self);
        self.meter = outer;
        if self.stopped.take().is_some() {
            // It holds values that are unknown only because of the stop.
            self.memo = Memo::default();
        }
        result
    }

    /// Counts the caller's own work against the budget.
    pub fn charge(&mut self, units: usize) -> Result<(), EvalError> {
        self.until_stable(|this| this.spend(units))
    }

    /// Whether the formula holds at `time`, which may lie past the last state. One with an undefined operand may
    /// neither hold nor fail.
    pub fn holds(&mut self, formula: Formula, time: usize) -> Result<bool, EvalError> {
        self.decide(|this| this.truth(formula, true, time))
    }

    /// Whether the formula's negation holds.
    pub fn fails(&mut self, formula: Formula, time: usize) -> Result<bool, EvalError> {
        self.decide(|this| this.truth(formula, false, time))
    }

    /// The atoms are those of [`Self::universe`].
    pub fn tuples(&mut self, expr: Expr, time: usize) -> Result<TupleSet, EvalError> {
        let set = self.until_stable(|this| this.set(expr, time))?;
        if self.is_unbounded(&set) { Err(EvalError::Unbounded) } else { Ok(Rc::unwrap_or_clone(set)) }
    }

    pub fn integer(&mut self, value: Int, time: usize) -> Result<i128, EvalError> {
        self.until_stable(|this| this.number(value, time))
    }

    /// The instance's universe. If that is wide, atoms follow for the integers computed so far.
    pub fn universe(&self) -> &Universe {
        &self.universe
    }

    /// The integer nodes whose true value has so far left the bit width, in any mode, operands first.
    pub fn overflows(&self) -> impl Iterator<Item = Overflowed> + '_ {
        self.overflows.values().copied()
    }

    pub(crate) fn decide(&mut self, mut truth: impl FnMut(&mut Self) -> Truth) -> Result<bool, EvalError> {
        self.until_stable(|this| match truth(this) {
            Truth::Unknown => Err(NoValue::Unknown),
            known => Ok(known == Truth::True),
        })
    }

    /// A wide `Int` lists only the integers that have atoms, so a pass that makes new atoms has to be repeated.
    pub(crate) fn until_stable<T>(&mut self, mut evaluate: impl FnMut(&mut Self) -> Valued<T>) -> Result<T, EvalError> {
        loop {
            let result = evaluate(self);
            if let Some(reason) = self.stopped {
                return Err(EvalError::Stopped(reason));
            }
            if !self.wide.as_mut().is_some_and(|wide| wide.take_stale()) {
                return result.map_err(|absent| match absent {
                    NoValue::Undefined => EvalError::Undefined,
                    NoValue::Unknown => EvalError::Undecided,
                });
            }
            self.memo = Memo::default();
        }
    }

    /// Charges work. Once the budget has ended every value is unknown, which unwinds the evaluation.
    #[inline]
    pub(crate) fn spend(&mut self, units: usize) -> Valued<()> {
        if self.stopped.is_none() {
            self.stopped = self.meter.spend(units).err();
        }
        if self.stopped.is_some() { Err(NoValue::Unknown) } else { Ok(()) }
    }

    /// Runs an operation that charges its own work.
    pub(crate) fn metered<T>(&mut self, run: impl FnOnce(&Self, &mut Meter) -> Result<T, StopReason>) -> Valued<T> {
        let mut meter = std::mem::take(&mut self.meter);
        let result = run(self, &mut meter);
        self.meter = meter;
        result.map_err(|reason| {
            self.stopped = Some(reason);
            NoValue::Unknown
        })
    }

    pub(crate) fn singleton(&mut self, atom: Atom) -> Set {
        self.singletons.entry(atom).or_insert_with(|| Rc::new(TupleSet::from_atoms([atom]))).clone()
    }

    pub(crate) fn tuple_set(&mut self, tuple: &[Atom]) -> Set {
        match *tuple {
            [atom] => self.singleton(atom),
            _ => Rc::new(TupleSet::from_flat(tuple.len(), tuple.to_vec())),
        }
    }

    pub(crate) fn binding(&self, variable: tombac_logic::Variable) -> &Binding {
        self.bindings[variable.index()].as_ref().expect("only closed nodes are evaluated")
    }

    pub(crate) fn with_binding<T>(
        &mut self,
        decl: Decl,
        value: Set,
        universal: bool,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let identity = match *value.flat() {
            [atom] => atom.0.into(),
            _ => {
                self.next_identity += 1;
                self.next_identity
            }
        };
        let outer_ints = self.int_variables;
        let over_int = matches!(self.logic.node(decl.domain), Node::Ints).then_some((outer_ints, universal));
        self.int_variables += u32::from(over_int.is_some());
        let shadowed = self.bindings[decl.variable.index()].replace(Binding { value, identity, over_int });
        let result = self.repeating(body);
        self.bindings[decl.variable.index()] = shadowed;
        self.int_variables = outer_ints;
        result
    }

    /// Runs `body` as one turn of a loop, so that what does not depend on the turn is memoized.
    pub(crate) fn repeating<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.loops += 1;
        let result = body(self);
        self.loops -= 1;
        result
    }

    /// Whether, of the node's free variables over `Int`, the innermost is universal.
    pub(crate) fn is_skippable(&self, node: NodeId) -> bool {
        let over_int = self.logic.free_variables(node).iter().filter_map(|&variable| self.binding(variable).over_int);
        over_int.max().is_some_and(|(_, universal)| universal)
    }

    /// Whether failing is just the opposite of holding.
    pub(crate) fn is_two_valued(&self, node: impl Into<NodeId>) -> bool {
        self.overflow == Overflow::Wrap || !self.logic.traits(node).has(Traits::ARITHMETIC)
    }

    /// Computes a node's value, or recalls it if the node can be reached again under the same bindings and time.
    pub(crate) fn memoized<T: Clone>(
        &mut self,
        (node, positive, time): (NodeId, bool, usize),
        table: fn(&mut Memo) -> &mut FxHashMap<Key, T>,
        compute: impl FnOnce(&mut Self, usize) -> T,
    ) -> T {
        let compute = |this: &mut Self, time| stacker::maybe_grow(64 << 10, 4 << 20, || compute(this, time));
        let time = self.earliest_equivalent_time(node, time);
        let free = self.logic.free_variables(node);
        if free.len() >= self.loops && !self.logic.is_shared(node) {
            return compute(self, time);
        }
        let mut bindings = SmallVec::new();
        for &variable in free {
            let binding = self.binding(variable);
            let role = match binding.over_int {
                Some((depth, universal)) if !self.is_two_valued(node) => {
                    2 * u64::from(depth + 1) + u64::from(universal)
                }
                _ => 0,
            };
            bindings.push(binding.identity | role << 48);
        }
        let key = Key { node, time: time as u32, positive, bindings };
        if let Some(known) = table(&mut self.memo).get(&key) {
            return known.clone();
        }
        let value = compute(self, time);
        let table = table(&mut self.memo);
        if table.len() >= MEMO_LIMIT {
            table.clear();
        }
        table.insert(key, value.clone());
        value
    }
}
