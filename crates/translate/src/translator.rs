//! The state of a translation, and the cache that keeps a subexpression from being translated twice.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use crate::number::{Arithmetic, Number};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use tombac_bounds::{Bounds, TupleSet};
use tombac_circuit::Lit;
use tombac_logic::{Expr, Logic, Node, NodeId, Overflow, Problem, Traits, Variable};

use crate::acyclic::CycleTest;
use crate::algebra::Algebra;
use crate::aliasing::Integers;
use crate::cells::Shape;
use crate::error::Result;
use crate::goal::Skolem;
use crate::implications::Implications;
use crate::matrix::Matrix;
use crate::membership::Memberships;
use crate::quantifier::Implication;
use crate::settings::Settings;
use crate::system::Monitors;
use crate::unknowns::Unknowns;

/// How a variable takes part in deciding what an overflow means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    NotOverInt,
    Existential,
    Universal,
}

#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub matrix: Rc<Matrix>,
    /// Equal ids mean equal matrices.
    pub id: u64,
    pub role: Role,
    pub depth: u32,
    /// The matrix is one tuple, whatever the inputs.
    pub is_tuple: bool,
}

/// A place in a lasso. Past operators make the turns of the loop differ, so `round` counts them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Moment {
    pub time: u32,
    pub round: u32,
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    node: NodeId,
    moment: Moment,
    positive: bool,
    bindings: SmallVec<[u64; 2]>,
}

/// Values with the condition under which they are undefined. What depends on the length of the trace is kept apart,
/// to be dropped when the length changes.
pub(crate) struct Cache<T>([FxHashMap<Key, (T, Lit)>; 2]);

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self(Default::default())
    }
}

#[derive(Default)]
pub(crate) struct Caches {
    pub exprs: Cache<Rc<Matrix>>,
    pub ints: Cache<Number>,
    pub formulas: Cache<Lit>,
    pub members: Cache<Memberships>,
}

impl Caches {
    pub fn forget_length(&mut self) {
        self.exprs.0[1].clear();
        self.ints.0[1].clear();
        self.formulas.0[1].clear();
        self.members.0[1].clear();
    }
}

pub(crate) struct State {
    pub settings: Settings,
    pub algebra: Algebra,
    pub arithmetic: Arithmetic,
    /// Whether single integers are held as words.
    pub uses_words: bool,
    /// Whether a bitwise operator has met two unknown operands.
    pub has_bitwise: bool,
    pub premises: FxHashMap<Lit, Arc<Implication>>,
    pub unknowns: Unknowns,
    /// Those of the existentials at the top, which belong to an instance.
    pub skolems: Vec<Skolem>,
    pub implications: Implications,
    pub cycle_tests: Vec<CycleTest>,
    pub switches: Vec<Lit>,
    pub caches: Caches,
    pub covers: FxHashMap<NodeId, Rc<TupleSet>>,
    /// What the label of a quantifier gate's block stands for.
    pub labels: IndexSet<(Variable, Arc<Shape>), FxBuildHasher>,
    pub bindings: Vec<Option<Binding>>,
    pub depth: u32,
    pub moment: Moment,
    /// For each state of the current length, whether the loop starts there.
    pub loops: Vec<Lit>,
    /// In a transition system they stand in for the lasso, and `loops` is empty.
    pub monitors: Option<Box<Monitors>>,
    /// When the operand being translated is undefined. Each part adds to it.
    pub undefined: Lit,
    next_binding: u64,
    singletons: Vec<Option<Rc<Matrix>>>,
    worth_caching: Vec<bool>,
}

impl State {
    pub fn new(problem: &Problem, settings: Settings) -> Self {
        let universe = problem.bounds.universe();
        let width = universe.bit_width();
        Self {
            algebra: Algebra::new(Integers::new(universe), &settings),
            arithmetic: Arithmetic { width: width as usize, overflow: problem.overflow },
            uses_words: width > 0
                && (universe.any_int().is_some()
                    || settings.words_from.is_some_and(|from| universe.ints().len() >= from)),
            has_bitwise: false,
            premises: FxHashMap::default(),
            settings,
            unknowns: Unknowns::default(),
            skolems: Vec::new(),
            implications: Implications::default(),
            cycle_tests: Vec::new(),
            switches: Vec::new(),
            caches: Caches::default(),
            covers: FxHashMap::default(),
            labels: IndexSet::default(),
            bindings: Vec::new(),
            depth: 0,
            moment: Moment::default(),
            loops: vec![Lit::TRUE],
            monitors: None,
            undefined: Lit::FALSE,
            next_binding: 1 << 32,
            singletons: vec![None; universe.len()],
            worth_caching: Vec::new(),
        }
    }

    /// A node is cached if something can ask for it again: another parent, or the same parent with other values of
    /// variables, at another time or in the other polarity, none of which it depends on.
    fn plan_caching(&mut self, logic: &Logic) {
        let known = self.worth_caching.len();
        self.worth_caching.resize(logic.len(), false);
        for (parent, node) in logic.nodes().skip(known) {
            let (variables, traits) = (logic.free_variables(parent).len() + node.decls().len(), logic.traits(parent));
            node.for_each_child(|child| {
                let own = logic.traits(child);
                self.worth_caching[child.index()] |= logic.is_shared(child)
                    || logic.free_variables(child).len() < variables
                    || own.has(Traits::TIMED) != traits.has(Traits::TIMED)
                    || traits.has(Traits::TEMPORAL | Traits::ARITHMETIC);
            });
            self.worth_caching[parent.index()] |= traits.has(Traits::TEMPORAL) || matches!(node, Node::Closure(_));
        }
    }

    pub fn binding(&mut self, matrix: Rc<Matrix>, role: Role) -> Binding {
        self.next_binding += 1;
        Binding { matrix, id: self.next_binding, role, depth: self.depth, is_tuple: false }
    }

    pub fn tuple_binding(&mut self, tuple: &[tombac_bounds::Atom], role: Role) -> Binding {
        let make = || Rc::new(Matrix::singleton(tuple));
        let &[atom] = tuple else { return Binding { is_tuple: true, ..self.binding(make(), role) } };
        let matrix =
            self.singletons.get_mut(atom.index()).map_or_else(make, |slot| slot.get_or_insert_with(make).clone());
        Binding { matrix, id: atom.0.into(), role, depth: self.depth, is_tuple: true }
    }
}

/// A [`State`] together with the problem that it translates.
pub(crate) struct Translator<'a> {
    pub logic: &'a Logic,
    pub bounds: &'a Bounds,
    pub is_trace: bool,
    /// Which shared expressions list every integer. Asking afresh would take a step for each path to them.
    pub known_all_ints: RefCell<FxHashMap<Expr, bool>>,
    state: &'a mut State,
}

impl std::ops::Deref for Translator<'_> {
    type Target = State;

    fn deref(&self) -> &State {
        self.state
    }
}

impl std::ops::DerefMut for Translator<'_> {
    fn deref_mut(&mut self) -> &mut State {
        self.state
    }
}

impl<'a> Translator<'a> {
    pub fn new(problem: &'a Problem, state: &'a mut State) -> Self {
        let logic = &problem.logic;
        state.plan_caching(logic);
        state.bindings.resize(logic.variable_count(), None);
        while state.switches.len() < logic.switches().len() {
            state.switches.push(state.algebra.circuit.input());
        }
        Self {
            logic,
            bounds: &problem.bounds,
            is_trace: problem.steps.is_some(),
            known_all_ints: RefCell::default(),
            state,
        }
    }

    pub fn circuit(&mut self) -> &mut tombac_circuit::Circuit {
        &mut self.state.algebra.circuit
    }

    pub fn bound(&self, variable: Variable) -> &Binding {
        self.bindings[variable.index()].as_ref().expect("a constraint has no free variables")
    }

    pub fn with_binding<T>(&mut self, variable: Variable, binding: Binding, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bindings[variable.index()].replace(binding);
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        self.bindings[variable.index()] = outer;
        result
    }

    pub fn at<T>(&mut self, moment: Moment, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.moment, moment);
        let result = inner(self);
        self.moment = outer;
        result
    }

    /// Whether a node can be undefined, so that its two polarities are not each other's negation.
    #[inline]
    pub fn is_partial(&self, node: impl Into<NodeId>) -> bool {
        self.arithmetic.overflow != Overflow::Wrap && self.logic.traits(node).has(Traits::ARITHMETIC)
    }

    /// Translates an operand, and returns with it when it is undefined.
    #[inline]
    pub fn operand<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Lit)> {
        let outer = std::mem::replace(&mut self.undefined, Lit::FALSE);
        let value = inner(self);
        let undefined = std::mem::replace(&mut self.undefined, outer);
        Ok((value?, undefined))
    }

    /// Translates a part whose being undefined matters only when `guard` holds.
    pub fn guarded<T>(&mut self, guard: Lit, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (value, undefined) = self.operand(inner)?;
        let matters = self.circuit().and(guard, undefined);
        self.undefined_if(matters);
        Ok(value)
    }

    #[inline]
    pub fn undefined_if(&mut self, condition: Lit) {
        self.state.undefined = self.state.algebra.circuit.or(self.state.undefined, condition);
    }

    pub fn keep_in_cache(&mut self, node: NodeId) {
        self.worth_caching[node.index()] = true;
    }

    #[inline]
    pub fn cached<T: Clone>(
        &mut self,
        node: NodeId,
        positive: bool,
        cache: impl Fn(&mut Caches) -> &mut Cache<T>,
        compute: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let compute = |this: &mut Self| {
            this.algebra.spend(4)?;
            stacker::maybe_grow(256 << 10, 8 << 20, || compute(this))
        };
        if !self.worth_caching[node.index()] {
            return compute(self);
        }
        let (key, slot) = (self.key(node, positive), usize::from(self.logic.traits(node).has(Traits::TEMPORAL)));
        let (value, undefined) = match cache(&mut self.caches).0[slot].get(&key) {
            Some(known) => known.clone(),
            None => {
                let computed = self.operand(compute)?;
                let entries = &mut cache(&mut self.caches).0[slot];
                entries.insert(key, computed.clone());
                if entries.len().is_multiple_of(1 << 16) {
                    let entries = entries.len();
                    self.algebra.make_room(2 * entries)?;
                }
                computed
            }
        };
        self.undefined_if(undefined);
        Ok(value)
    }

    fn key(&self, node: NodeId, positive: bool) -> Key {
        let is_partial = self.is_partial(node);
        let mut bindings = SmallVec::new();
        for binding in self.logic.free_variables(node).iter().map(|&variable| self.bound(variable)) {
            bindings.push(binding.id);
            if is_partial && binding.role != Role::NotOverInt {
                bindings.push(!(u64::from(binding.depth) << 2 | binding.role as u64));
            }
        }
        let time = if self.logic.traits(node).has(Traits::TIMED) { self.moment.time } else { 0 };
        let round = self.moment.round.min(self.logic.past_depth(node) as u32);
        Key { node, moment: Moment { time, round }, positive: positive || !is_partial, bindings }
    }
}
