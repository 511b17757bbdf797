//! Sorting the top of the constraints by when they must hold, so that the usual shapes need no monitor.

use std::cell::Cell;

use rustc_hash::FxHashSet;
use tombac_bounds::TupleSet;
use tombac_circuit::Lit;
use tombac_logic::{Decl, Formula, Node, Traits};

use crate::cells::{ANY_INT, Cells};
use crate::error::Result;
use crate::goal::{Conjunct, Requirement, Skolem, existential, over_states, parts};
use crate::translator::{Binding, Role, Translator};

/// The most combinations of values that the bad condition ranges over in place of skolems.
const MAX_WITNESSES: usize = 4096;
/// How far below the top a shape is looked for.
const MAX_DEPTH: usize = 24;
/// The most nodes that one shape may have. Sharing can make a formula exponentially larger as a tree.
const MAX_NODES: usize = 1000;

#[derive(PartialEq, Eq, Hash)]
struct Visit {
    formula: Formula,
    holds: bool,
    guard: Lit,
    is_always: bool,
    /// The id, role and depth of each free variable's binding.
    bindings: Vec<(u64, Role, u32)>,
}

/// Literals over the states of a trace from 0 on.
#[derive(Default)]
pub(super) struct Requirements {
    pub init: Vec<Lit>,
    pub constraint: Vec<Lit>,
    pub step: Vec<Lit>,
    pub justice: Vec<Lit>,
    pub target: Option<Target>,
    /// What has been required, so that a shared formula is not visited once for each path to it.
    seen: FxHashSet<Visit>,
    /// Not required: they are only to be read.
    pub observed: Vec<Lit>,
}

/// What must happen at some time.
pub(super) struct Target {
    pub formula: Formula,
    pub lit: Lit,
    pub reads_next: bool,
    /// The skolems that `lit` ranges over.
    pub skolems: Vec<usize>,
    /// The disjuncts of `lit`, each with the values of those skolems.
    pub witnesses: Vec<(Lit, Vec<TupleSet>)>,
}

/// How often a condition must be met.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Frequency {
    Once,
    Infinitely,
}

/// A formula that says no more than that some condition is met once, or infinitely often.
enum Occurrence {
    /// The condition is that the formula has this value.
    Condition(Formula, bool),
    Any(Vec<Occurrence>),
    /// All but one are conditions that never change.
    All(Vec<Occurrence>),
    /// Over a domain that never changes.
    Some(Decl, Box<Occurrence>),
}

impl Occurrence {
    fn any_condition(&self, test: &impl Fn(Formula) -> bool) -> bool {
        match self {
            Self::Condition(formula, _) => test(*formula),
            Self::Any(parts) | Self::All(parts) => parts.iter().any(|part| part.any_condition(test)),
            Self::Some(_, body) => body.any_condition(test),
        }
    }
}

/// Where a formula must hold.
#[derive(Clone, Copy)]
struct Context {
    /// It need not hold at all unless this is true, which never changes.
    guard: Lit,
    is_always: bool,
    depth: usize,
}

impl Translator<'_> {
    pub(super) fn requirements(&mut self, constraints: &[Formula]) -> Result<Requirements> {
        let split = |&constraint: &Formula| Conjunct::split(self.logic, constraint, true, &[]);
        let mut conjuncts = self.skolemize(constraints.iter().flat_map(split).collect())?;
        let mut found = Requirements { target: self.take_target(&mut conjuncts)?, ..Requirements::default() };
        for conjunct in &mut conjuncts {
            let (formula, holds, is_always) = match conjunct.requirement {
                Requirement::Formula(formula, holds) => (formula, holds, false),
                Requirement::Invariant(formula, holds) => (formula, holds, true),
                Requirement::InDomain(..) => {
                    let is_timed = conjunct.traits(self.logic).has(Traits::TIMED);
                    if is_timed { &mut found.init } else { &mut found.constraint }.push(self.conjunct(conjunct, 0)?);
                    continue;
                }
            };
            let context = Context { guard: Lit::TRUE, is_always, depth: 0 };
            self.in_scope(&conjunct.scope, |this| this.require(formula, holds, context, &mut found))?;
        }
        Ok(found)
    }

    fn is_constant(&self, formula: Formula) -> bool {
        !self.logic.traits(formula).has(Traits::TIMED)
    }

    /// Whether a quantifier can be unrolled once for all states.
    fn is_rigid(&self, decl: Decl) -> bool {
        decl.is_first_order()
            && !self.logic.traits(decl.domain).has(Traits::TIMED)
            && !self.is_partial(decl.domain)
            && !self.contains_all_ints(decl.domain)
    }

    fn has_value(&mut self, formula: Formula, holds: bool) -> Result<Lit> {
        Ok(self.formula(formula, holds)?.negate_if(!holds))
    }

    /// Visits each value of a rigid declaration with the literal that says it is in the domain.
    fn for_each_value(
        &mut self,
        decl: Decl,
        is_universal: bool,
        mut visit: impl FnMut(&mut Self, Lit) -> Result<()>,
    ) -> Result<()> {
        let (domain, role) = (self.expr(decl.domain)?, self.role(decl, is_universal));
        for (tuple, is_member) in domain.cells() {
            self.algebra.spend(1)?;
            let binding = self.tuple_binding(tuple, role);
            self.with_binding(decl.variable, binding, |this| visit(this, is_member))?;
        }
        Ok(())
    }

    fn require(&mut self, formula: Formula, holds: bool, context: Context, found: &mut Requirements) -> Result<()> {
        let (logic, lookahead) = (self.logic, self.lookahead(formula));
        let bindings = logic.free_variables(formula).iter().map(|&variable| self.bound(variable));
        let bindings = bindings.map(|binding| (binding.id, binding.role, binding.depth)).collect();
        if !found.seen.insert(Visit { formula, holds, guard: context.guard, is_always: context.is_always, bindings }) {
            return Ok(());
        }
        if (lookahead.guesses || lookahead.states > 0) && context.depth < MAX_DEPTH {
            let context = Context { depth: context.depth + 1, ..context };
            if let Node::Not(inner) = *logic.node(formula) {
                return self.require(inner, !holds, context, found);
            }
            if let Some(parts) = parts(logic, formula, holds, true) {
                return parts.iter().try_for_each(|&part| self.require(part, holds, context, found));
            }
            if let Some(inner) = over_states(logic, formula, holds, true) {
                return self.require(inner, holds, Context { is_always: true, ..context }, found);
            }
            if let Some((decl, body)) = existential(logic, formula, !holds).filter(|&(decl, _)| self.is_rigid(decl)) {
                return self.for_each_value(decl, true, |this, is_member| {
                    let guard = this.circuit().and(context.guard, is_member);
                    this.require(body, holds, Context { guard, ..context }, found)
                });
            }
            let (excuses, timed): (Vec<Formula>, Vec<Formula>) = parts(logic, formula, holds, false)
                .unwrap_or_default()
                .iter()
                .partition(|&&part| self.is_constant(part));
            if let [only] = timed[..] {
                let mut guard = context.guard;
                for excuse in excuses {
                    let is_excused = self.has_value(excuse, holds)?;
                    guard = self.circuit().and(guard, !is_excused);
                }
                return self.require(only, holds, Context { guard, ..context }, found);
            }
        }
        let fairness = self.occurrence(formula, holds, Frequency::Infinitely);
        let fairness =
            fairness.or_else(|| self.occurrence(formula, holds, Frequency::Once).filter(|_| context.is_always));
        let (list, lit) = match fairness {
            _ if self.is_constant(formula) => (&mut found.constraint, self.has_value(formula, holds)?),
            Some(occurrence) => (&mut found.justice, self.occurs(&occurrence)?),
            None if !context.is_always => (&mut found.init, self.within_state(formula, holds)?.negate_if(!holds)),
            None if lookahead.states == 0 => (&mut found.constraint, self.has_value(formula, holds)?),
            None => (&mut found.step, self.has_value(formula, holds)?),
        };
        list.push(self.circuit().implies(context.guard, lit));
        Ok(())
    }

    /// Weak fairness comes out as one condition met infinitely often. So does strong fairness, because `eventually
    /// always p` is `always p` infinitely often, which takes one monitor.
    fn occurrence(&self, formula: Formula, holds: bool, frequency: Frequency) -> Option<Occurrence> {
        let nodes_left = Cell::new(if self.settings.temporal_shapes { MAX_NODES } else { 0 });
        self.occurrence_within(formula, holds, frequency, &nodes_left)
    }

    fn occurrence_within(
        &self,
        formula: Formula,
        holds: bool,
        frequency: Frequency,
        nodes_left: &Cell<usize>,
    ) -> Option<Occurrence> {
        let logic = self.logic;
        nodes_left.set(nodes_left.get().checked_sub(1)?);
        if self.is_constant(formula) {
            return Some(Occurrence::Condition(formula, holds));
        }
        if !logic.traits(formula).has(Traits::TEMPORAL) {
            return None;
        }
        let below = |inner, holds, frequency| {
            stacker::maybe_grow(64 << 10, 1 << 20, || self.occurrence_within(inner, holds, frequency, nodes_left))
        };
        let each = |parts: &[Formula]| parts.iter().map(|&part| below(part, holds, frequency)).collect::<Option<_>>();
        if let Node::Not(inner) = *logic.node(formula) {
            below(inner, !holds, frequency)
        } else if let Some(parts) = parts(logic, formula, holds, false) {
            each(parts).map(Occurrence::Any)
        } else if let Some(parts) = parts(logic, formula, holds, true) {
            let timed = parts.iter().filter(|&&part| !self.is_constant(part)).count();
            (timed == 1).then(|| each(parts).map(Occurrence::All))?
        } else if let Some((decl, body)) = existential(logic, formula, holds) {
            self.is_rigid(decl).then(|| Some(Occurrence::Some(decl, Box::new(below(body, holds, frequency)?))))?
        } else if let Some(inner) = over_states(logic, formula, holds, false) {
            let (bare, value) = if let Node::Not(bare) = *logic.node(inner) { (bare, !holds) } else { (inner, holds) };
            let persists = over_states(logic, bare, value, true).is_some();
            (frequency == Frequency::Once || persists).then_some(Occurrence::Condition(inner, holds))
        } else {
            let inner = over_states(logic, formula, holds, true).filter(|_| frequency == Frequency::Infinitely)?;
            below(inner, holds, Frequency::Once)
        }
    }

    fn occurs(&mut self, occurrence: &Occurrence) -> Result<Lit> {
        let mut each = |parts: &[Occurrence]| parts.iter().map(|part| self.occurs(part)).collect::<Result<Vec<_>>>();
        match occurrence {
            &Occurrence::Condition(formula, holds) => self.has_value(formula, holds),
            Occurrence::Any(parts) => each(parts).map(|lits| self.circuit().or_all(lits)),
            Occurrence::All(parts) => each(parts).map(|lits| self.circuit().and_all(lits)),
            Occurrence::Some(decl, body) => {
                let mut ways = Vec::new();
                self.for_each_value(*decl, false, |this, is_member| {
                    let occurs = this.occurs(body)?;
                    ways.push(this.circuit().and(is_member, occurs));
                    Ok(())
                })?;
                Ok(self.circuit().or_all(ways))
            }
        }
    }

    /// Takes out the last conjunct that asks for a state or step that can be recognised when it comes. A command's goal
    /// follows its facts.
    fn take_target(&mut self, conjuncts: &mut Vec<Conjunct>) -> Result<Option<Target>> {
        let found = conjuncts.iter().enumerate().rev().find_map(|(place, conjunct)| {
            let Requirement::Formula(formula, holds) = conjunct.requirement else { return None };
            let occurrence = self.occurrence(formula, holds, Frequency::Once)?;
            let guesses = occurrence.any_condition(&|condition| self.lookahead(condition).guesses);
            (!guesses && !self.is_constant(formula)).then_some((place, formula, occurrence))
        });
        let Some((place, formula, occurrence)) = found else { return Ok(None) };
        let scope = conjuncts.remove(place).scope;
        let (skolems, mut conditions) = self.take_listable_skolems(&scope, conjuncts);
        let originals: Vec<Skolem> = skolems.iter().map(|&skolem| self.skolems[skolem].clone()).collect();
        let mut witnesses = Vec::new();
        for mut choice in 0..originals.iter().map(|skolem| skolem.unknown.cells.bits.len()).product() {
            let mut values = Vec::new();
            for (&place, skolem) in skolems.iter().zip(&originals) {
                let cells = skolem.unknown.cells.bits.len();
                self.skolems[place] = self.fixed(skolem, choice % cells)?;
                let tuples = &skolem.unknown.cells.shape.tuples;
                values.push(TupleSet::from_tuples(tuples.arity(), [tuples.tuple(choice % cells)]));
                choice /= cells;
            }
            let mut lits = conditions.iter_mut().map(|part| self.conjunct(part, 0)).collect::<Result<Vec<_>>>()?;
            if !lits.contains(&Lit::FALSE) {
                lits.push(self.in_scope(&scope, |this| this.occurs(&occurrence))?);
                witnesses.push((self.circuit().and_all(lits), values));
            }
        }
        let lit = self.circuit().or_all(witnesses.iter().map(|&(lit, _)| lit));
        let reads_next = occurrence.any_condition(&|condition| self.lookahead(condition).states > 0);
        Ok(Some(Target { formula, lit, reads_next, skolems, witnesses }))
    }

    /// The skolems around the target and all else that is said of them, if nothing of that changes over time and
    /// their values are few. An invariant about all atoms is easier to find, and to read, than one about a chosen atom.
    fn take_listable_skolems(&self, scope: &[usize], conjuncts: &mut Vec<Conjunct>) -> (Vec<usize>, Vec<Conjunct>) {
        let Some(outermost) = scope.first() else { return Default::default() };
        let is_related = |conjunct: &Conjunct| {
            conjunct.scope.first() == Some(outermost)
                || matches!(conjunct.requirement, Requirement::InDomain(_, skolem) if skolem == *outermost)
        };
        let (mut skolems, mut combinations) = (Vec::new(), 1usize);
        for conjunct in conjuncts.iter().filter(|conjunct| is_related(conjunct)) {
            let mut is_listable = !conjunct.traits(self.logic).has(Traits::TIMED);
            if let Requirement::InDomain(decl, skolem) = conjunct.requirement {
                let tuples = &self.skolems[skolem].unknown.cells.shape.tuples;
                is_listable &= decl.is_first_order() && !tuples.flat().contains(&ANY_INT);
                combinations = combinations.saturating_mul(tuples.len());
                skolems.push(skolem);
            }
            if !is_listable || combinations > MAX_WITNESSES {
                return Default::default();
            }
        }
        (skolems, conjuncts.extract_if(.., |conjunct| is_related(conjunct)).collect())
    }

    /// A first-order skolem with the tuple of one cell as its value.
    fn fixed(&mut self, skolem: &Skolem, cell: usize) -> Result<Skolem> {
        let shape = skolem.unknown.cells.shape.clone();
        let binding = self.tuple_binding(shape.tuples.tuple(cell), skolem.binding.role);
        let bits = (0..shape.bits()).map(|bit| Lit::constant(bit == cell)).collect();
        let unknown = self.unknown(Cells { shape, bits })?;
        Ok(Skolem { variable: skolem.variable, unknown, binding: Binding { depth: skolem.binding.depth, ..binding } })
    }
}
