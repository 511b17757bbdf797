//! The unknowns of a problem, the variables in scope, and what has been translated under them.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tombac_bounds::{Bounds, Universe};
use tombac_logic::{Decl, Logic, Node, NodeId, Overflow, Problem, Switch, Traits, Variable};

use crate::Result;
use crate::formula::Place;
use crate::gates::{Gates, Lit, TRUE};
use crate::lasso::Time;
use crate::matrix::{Matrix, Tuple};
use crate::word::Word;

/// The value means nothing where `undefined` is true.
#[derive(Clone)]
pub struct Partial<T> {
    pub value: T,
    pub undefined: Lit,
}

pub type Set = Partial<Rc<Matrix>>;
pub type Number = Partial<Word>;

/// The matrix of each relation, by its index.
pub type State = Vec<Rc<Matrix>>;

/// Translations, each under its node, its time, and what else it depends on.
pub type Table<K, T> = FxHashMap<(NodeId, Time, K), T>;

#[derive(Default)]
pub struct Cache {
    pub sets: Table<(), Set>,
    pub numbers: Table<(), Number>,
    pub formulas: Table<(bool, Place), Lit>,
}

struct Binding {
    decl: Decl,
    value: Rc<Matrix>,
    is_universal: bool,
    /// For the nodes of whose free variables this is the innermost.
    cache: Cache,
}

pub struct Translator<'a> {
    pub logic: &'a Logic,
    pub universe: &'a Universe,
    pub overflow: Overflow,
    pub gates: Gates,
    pub states: Vec<State>,
    /// For each state, whether it is the one that follows the last.
    pub loop_starts: Vec<Lit>,
    pub switches: Vec<Lit>,
    /// The innermost is last.
    scope: Vec<Binding>,
    closed: Cache,
}

impl<'a> Translator<'a> {
    pub fn new(
        problem: &'a Problem,
        bounds: &'a Bounds,
        length: usize,
        assumed: &[(Switch, bool)],
        mut gates: Gates,
    ) -> Result<Self> {
        let mut states: Vec<State> = Vec::new();
        for time in 0..length {
            gates.spend(1 + bounds.relations().len())?;
            let state = bounds.relations().iter().map(|&relation| {
                if time > 0 && !relation.is_mutable() {
                    return Ok(states[0][relation.index()].clone());
                }
                let bound = bounds.bound(relation);
                let cells = bound.upper.iter().map(|tuple| {
                    gates.spend(1)?;
                    Ok((Tuple::from_slice(tuple), if bound.lower.contains(tuple) { TRUE } else { gates.input() }))
                });
                cells.collect::<Result<Matrix>>().map(Rc::new)
            });
            states.push(state.collect::<Result<State>>()?);
        }
        let loop_starts = (0..length).map(|_| gates.input()).collect();
        let mut switches: Vec<Lit> = problem.logic.switches().map(|_| gates.input()).collect();
        assumed.iter().for_each(|&(switch, value)| switches[switch.index()] = TRUE.signed(value));
        let (logic, universe, overflow) = (&problem.logic, bounds.universe(), problem.overflow);
        let (scope, closed) = Default::default();
        Ok(Self { logic, universe, overflow, gates, states, loop_starts, switches, scope, closed })
    }

    pub fn bind<T>(&mut self, decl: Decl, value: Matrix, is_universal: bool, body: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.push(Binding { decl, value: Rc::new(value), is_universal, cache: Cache::default() });
        let result = grow_stack(|| body(self));
        self.scope.pop();
        result
    }

    fn position(&self, variable: Variable) -> usize {
        self.scope.iter().rposition(|binding| binding.decl.variable == variable).expect("constraints are closed")
    }

    pub fn value_of(&self, variable: Variable) -> Rc<Matrix> {
        self.scope[self.position(variable)].value.clone()
    }

    /// Where in the scope each free variable of a node is bound.
    fn positions(&self, node: NodeId) -> impl Iterator<Item = usize> {
        self.logic.free_variables(node).iter().map(|&variable| self.position(variable))
    }

    /// Whether, of the node's free variables over `Int`, the innermost is universal.
    pub fn is_skippable(&self, node: NodeId) -> bool {
        let over_int = self.positions(node).filter(|&at| *self.logic.node(self.scope[at].decl.domain) == Node::Ints);
        over_int.max().is_some_and(|at| self.scope[at].is_universal)
    }

    /// Whether nothing beneath the node can be undefined, so that a formula fails just if it does not hold.
    pub fn is_total(&self, node: NodeId) -> bool {
        self.overflow == Overflow::Wrap || !self.logic.traits(node).has(Traits::ARITHMETIC)
    }

    /// Translates a node once for as long as its free variables keep their values.
    pub fn cached<K: Copy + Eq + std::hash::Hash, T: Clone>(
        &mut self,
        (node, time, rest): (NodeId, Time, K),
        table: fn(&mut Cache) -> &mut Table<K, T>,
        translate: impl FnOnce(&mut Self, Time) -> Result<T>,
    ) -> Result<T> {
        self.gates.spend(4)?;
        let (time, innermost) = (self.earliest_alike(node, time), self.positions(node).max());
        if let Some(known) = table(self.cache(innermost)).get(&(node, time, rest)) {
            return Ok(known.clone());
        }
        let result = grow_stack(|| translate(self, time))?;
        table(self.cache(innermost)).insert((node, time, rest), result.clone());
        Ok(result)
    }

    fn cache(&mut self, position: Option<usize>) -> &mut Cache {
        position.map_or(&mut self.closed, |at| &mut self.scope[at].cache)
    }
}

fn grow_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}
