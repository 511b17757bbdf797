//! From conditions on the first states of a trace to latches and one step.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_bounds::{Atom, Relation};
use tombac_budget::Budget;
use tombac_circuit::{Circuit, Copier, Gate, Lit};
use tombac_logic::{Formula, Problem};

use super::decode::Layout;
use super::monitors::{Fixpoint, Monitors, Tense};
use super::requirements::Requirements;
use super::{Latch, Meaning, MonitorKind, Owner, System};
use crate::cells::{ANY_INT, Cells, Shape};
use crate::error::{Refusal, Result};
use crate::lex_leader::{lex_leaders, symmetry_classes};
use crate::matrix::Matrix;
use crate::settings::Settings;
use crate::translator::{State, Translator};

pub(super) fn system(problem: &Problem, observed: &[Formula], settings: Settings, budget: &Budget) -> Result<System> {
    let formulas = [&problem.constraints, observed].concat();
    let classes = symmetry_classes(problem, &formulas, settings.interchangeable, budget)?.classes();
    // The translator's analyses learn from facts only when told of them, and here they never are: a fact about the
    // first state would be taken for one about every state.
    let mut state = State::new(problem, Settings { deep_skolems: false, ..settings });
    (state.monitors, state.loops) = (Some(Box::new(Monitors::new(&problem.logic))), Vec::new());
    state.algebra.circuit.distrust_selectors();
    state.algebra.circuit.start_metering(budget);
    let mut translator = Translator::new(problem, &mut state);
    let mut found = translator.requirements(&problem.constraints)?;
    found.observed = observed.iter().map(|&formula| translator.formula(formula, true)).collect::<Result<_>>()?;
    let mut assembly = Assembly {
        translator,
        found,
        monitors: Vec::new(),
        latches: Vec::new(),
        bad_formulas: Vec::new(),
        updates: Vec::new(),
    };
    assembly.define_monitors()?;
    let relations = assembly.add_relations()?;
    assembly.add_frozen_latches()?;
    let bad = assembly.add_monitors();
    assembly.finish(bad, relations, classes, budget)
}

struct Assembly<'a> {
    translator: Translator<'a>,
    found: Requirements,
    /// Those that are read.
    monitors: Vec<usize>,
    /// Over the translator's circuit.
    latches: Vec<Latch>,
    bad_formulas: Vec<Formula>,
    updates: Vec<(usize, Lit)>,
}

impl Assembly<'_> {
    /// The conditions that must hold later than in the first state.
    fn lasting(&self) -> Vec<Lit> {
        let Requirements { constraint, step, justice, target, .. } = &self.found;
        let witnesses = target.iter().flat_map(|target| &target.witnesses).map(|(lit, _)| lit);
        constraint.iter().chain(step).chain(justice).chain(witnesses).copied().collect()
    }

    /// Defines each monitor that a condition reads, in the polarities in which its family is read.
    fn define_monitors(&mut self) -> Result<()> {
        let mut pending = [self.lasting(), self.found.init.clone()].concat();
        let (mut seen, mut is_read) = (FxHashSet::default(), FxHashSet::default());
        let translator = &mut self.translator;
        while !pending.is_empty() {
            while let Some(lit) = pending.pop() {
                translator.circuit().spend(1)?;
                if !seen.insert(lit) {
                    continue;
                }
                let circuit = &translator.algebra.circuit;
                let operands = circuit.operands(lit).iter().map(|operand| operand.negate_if(lit.is_negated()));
                let in_both_polarities = match circuit.gate(lit) {
                    Gate::Xor => 2,
                    Gate::Ite => 1,
                    _ => 0,
                };
                pending.extend(operands.clone().chain(operands.take(in_both_polarities).map(|operand| !operand)));
                if let Some(&(monitor, time)) = translator.monitors().owners.get(&lit.positive()) {
                    self.monitors.extend(is_read.insert(monitor).then_some(monitor));
                    let monitors = translator.monitors();
                    let family = monitors.family_of(monitor);
                    let (formula, tense) = (monitors.family(family).formula, monitors.family(family).tense);
                    // A monitor of the past that is a function of the trace leaves fewer states to search.
                    let is_exact = matches!(tense, Tense::Previous { .. }) && !translator.lookahead(formula).guesses;
                    let usage = &mut translator.monitors().families[family];
                    usage.wanted[usize::from(!lit.is_negated())] = true;
                    usage.wanted[usize::from(lit.is_negated())] |= is_exact;
                    usage.window = usage.window.max(time).max(1);
                }
            }
            for (&monitor, wanted) in self.monitors.iter().flat_map(|monitor| [(monitor, false), (monitor, true)]) {
                translator.circuit().spend(1)?;
                let (monitors, side) = (translator.monitors(), usize::from(wanted));
                if monitors.families[monitors.family_of(monitor)].wanted[side] && !monitors.all[monitor].defined[side] {
                    pending.extend(translator.define(monitor, wanted)?);
                }
            }
        }
        self.monitors.sort_unstable();
        // The domain of a skolem is the one condition on the first state that may read later ones.
        for input in translator.algebra.circuit.cone(&self.found.init, |_| true) {
            let monitors = translator.monitors();
            if let Some(&(monitor, time)) = monitors.owners.get(&input) {
                let family = monitors.family_of(monitor);
                monitors.families[family].window = monitors.families[family].window.max(time + 1);
            }
        }
        Ok(())
    }

    /// Adds a latch for each value but the last of one bit over time, or with one value a frozen latch.
    fn add_window(&mut self, values: &[Lit], meaning: impl Fn(usize) -> Meaning) {
        let circuit = self.translator.circuit();
        for (ahead, &now) in values[..(values.len() - 1).max(1)].iter().enumerate() {
            let next = if ahead + 2 < values.len() {
                let next = circuit.input();
                self.found.step.push(circuit.iff(next, values[ahead + 1]));
                next
            } else {
                values[values.len() - 1]
            };
            self.latches.push(Latch { now, next, meaning: meaning(ahead) });
        }
    }

    /// `states` are the cells of one relation or skolem over time.
    fn add_cells(&mut self, states: &[Cells], owner: impl Fn(usize) -> Owner) -> Result<()> {
        let shape: &Shape = &states[0].shape;
        for (cell, tuple) in shape.tuples.iter().enumerate() {
            self.translator.circuit().spend(1)?;
            for (place, bit) in
                shape.bits_of(cell).enumerate().filter(|&(_, bit)| states[0].bits[bit].as_constant().is_none())
            {
                let values: Vec<Lit> = states.iter().map(|cells| cells.bits[bit]).collect();
                self.add_window(&values, |ahead| match tuple {
                    [prefix @ .., ANY_INT] => {
                        Meaning::Word { owner: owner(ahead), prefix: prefix.to_vec(), bit: place.checked_sub(1) }
                    }
                    _ => Meaning::Cell { owner: owner(ahead), tuple: tuple.to_vec() },
                });
            }
        }
        Ok(())
    }

    /// Returns the cells of each relation in the current state.
    fn add_relations(&mut self) -> Result<Vec<Cells>> {
        let read_at_first: FxHashSet<Lit> =
            self.translator.circuit().cone(&self.found.init, |_| true).into_iter().collect();
        let mut current = Vec::new();
        for &relation in self.translator.bounds.relations() {
            let window = self.window(relation, &read_at_first)?;
            let state = |time| self.translator.relation(relation, time).map(|unknown| unknown.cells.clone());
            let states = (0..=window).map(state).collect::<Result<Vec<_>>>()?;
            for cells in &states[..window.max(1)] {
                self.found.constraint.push(cells.well_formed(&mut self.translator.algebra));
            }
            self.add_cells(&states, |ahead| Owner::Relation { relation, ahead })?;
            current.push(states[0].clone());
        }
        Ok(current)
    }

    /// How many values of a relation a state holds, or 0 if it is frozen.
    fn window(&mut self, relation: Relation, read_at_first: &FxHashSet<Lit>) -> Result<usize> {
        if !(relation.is_mutable() && self.translator.is_trace) {
            return Ok(0);
        }
        self.translator.relation(relation, 1)?;
        let states = &self.translator.unknowns.relations[relation.index()];
        let last = &states[states.len() - 1].cells;
        Ok(states.len() - usize::from(!last.bits.iter().any(|bit| read_at_first.contains(bit))))
    }

    fn add_frozen_latches(&mut self) -> Result<()> {
        let listed = self.found.target.as_ref().map(|target| target.skolems.clone()).unwrap_or_default();
        for (place, skolem) in self.translator.skolems.clone().into_iter().enumerate() {
            let tuples = &skolem.unknown.cells.shape.tuples;
            if tuples.iter().any(|tuple| tuple[..tuple.len() - 1].contains(&ANY_INT)) {
                return Err(Refusal::NoSystem { variable: skolem.variable }.into());
            }
            if !listed.contains(&place) {
                self.found.constraint.push(skolem.unknown.cells.well_formed(&mut self.translator.algebra));
                self.add_cells(&[skolem.unknown.cells], |_| Owner::Skolem(place))?;
            }
        }
        for switch in self.translator.logic.switches() {
            self.add_window(&[self.translator.switches[switch.index()]], |_| Meaning::Switch(switch));
        }
        Ok(())
    }

    /// Returns the bad condition.
    fn add_monitors(&mut self) -> Lit {
        let promises = if self.found.target.is_none() && self.translator.settings.temporal_shapes {
            self.finite_promises()
        } else {
            FxHashMap::default()
        };
        let mut are_kept = Vec::new();
        for monitor in self.monitors.clone() {
            let monitors = self.translator.monitors();
            let ((family, bindings), own) = monitors.all.get_index(monitor).expect("monitors are never removed");
            let (family, bindings) = (*family, bindings.clone());
            let value = own.value;
            self.found.step.extend(&own.definition);
            self.found.justice.extend(own.justice.filter(|_| !promises.contains_key(&family)));
            let (formula, tense) = (monitors.family(family).formula, monitors.family(family).tense);
            let times = 0..=monitors.families[family].window;
            let values: Vec<Lit> = times.map(|time| self.translator.monitor_input(monitor, time)).collect();
            if let Tense::Previous { initially } = tense {
                self.found.init.push(values[0].negate_if(!initially));
            }
            are_kept.extend(promises.get(&family).map(|&promised| values[0].negate_if(promised)));
            self.bad_formulas.extend(promises.contains_key(&family).then_some(formula));
            let is_guess = !matches!(tense, Tense::Previous { .. }) || self.translator.lookahead(formula).guesses;
            self.updates.extend(value.filter(|_| !is_guess).map(|value| (self.latches.len(), value)));
            let kind = |ahead| MonitorKind { is_guess: is_guess || ahead > 0, family, ahead };
            self.add_window(&values, |ahead| Meaning::Monitor {
                formula,
                kind: kind(ahead),
                bindings: bindings.clone(),
            });
        }
        let Some(target) = &self.found.target else { return self.translator.circuit().and_all(are_kept) };
        let (formula, lit) = (target.formula, target.lit);
        self.bad_formulas.push(formula);
        if !target.reads_next {
            return lit;
        }
        let kind = MonitorKind { is_guess: false, family: self.translator.monitors().families.len(), ahead: 0 };
        let circuit = self.translator.circuit();
        let after_bad_step = [circuit.input(), circuit.input()];
        self.found.init.push(!after_bad_step[0]);
        self.found.step.push(circuit.iff(after_bad_step[1], lit));
        self.add_window(&after_bad_step, |_| Meaning::Monitor { formula, kind, bindings: Vec::new() });
        after_bad_step[0]
    }

    /// The families of monitors that `init` reads, each with the value that makes a promise, provided that all their
    /// promises are kept in finite time and nothing later makes new ones. A state with no open promise is then a bad
    /// state, as for the negation of `always (p implies always q)`, and no justice is needed.
    fn finite_promises(&mut self) -> FxHashMap<usize, bool> {
        let (mut lasting, logic) = (self.lasting(), self.translator.logic);
        let state: &State = &self.translator;
        let (circuit, monitors) = (&state.algebra.circuit, state.monitors.as_deref().expect("a system is being built"));
        let remembers = |family: usize| matches!(monitors.family(family).tense, Tense::Previous { .. });
        let of_the_past = self.monitors.iter().filter(|&&monitor| remembers(monitors.family_of(monitor)));
        lasting.extend(of_the_past.flat_map(|&monitor| &monitors.all[monitor].definition));
        let families_read = |mut roots: Vec<Lit>| {
            let (mut seen, mut families) = (FxHashSet::default(), FxHashSet::default());
            while !roots.is_empty() {
                for input in circuit.cone(&std::mem::take(&mut roots), |gate| seen.insert(gate)) {
                    let Some(&(monitor, _)) = monitors.owners.get(&input) else { continue };
                    if !remembers(monitors.family_of(monitor)) {
                        families.insert(monitors.family_of(monitor));
                        roots.extend(monitors.all[monitor].definition.iter().chain(&monitors.all[monitor].justice));
                    }
                }
            }
            families
        };
        let renewed = families_read(lasting);
        let promise = |family: usize| {
            let (usage, own) = (monitors.families[family], monitors.family(family));
            let is_finite = own.tense == Tense::Present || usage.wanted[1] != Fixpoint::of(logic, own.formula).is_dual;
            let is_plain = usage.wanted[0] != usage.wanted[1] && usage.window == 1;
            (is_finite && is_plain && !renewed.contains(&family)).then_some((family, usage.wanted[1]))
        };
        families_read(self.found.init.clone()).into_iter().map(promise).collect::<Option<_>>().unwrap_or_default()
    }

    fn symmetry_breaker(&mut self, relations: &[Cells], classes: &[Vec<Atom>]) -> Result<Lit> {
        if !self.translator.settings.break_symmetry {
            return Ok(Lit::TRUE);
        }
        let all = self.translator.bounds.relations();
        let changing =
            |wanted: bool| all.iter().filter(move |r| r.is_mutable() == wanted).map(|r| &relations[r.index()]);
        let state: &mut State = &mut self.translator;
        let mut order: Vec<&Cells> =
            changing(false).chain(state.skolems.iter().map(|skolem| &skolem.unknown.cells)).collect();
        order.sort_by_key(|cells| cells.shape.tuples.arity());
        order.extend(changing(true));
        let conditions = lex_leaders(&mut state.algebra.circuit, classes, &order, &Matrix::new(2))?;
        Ok(state.algebra.circuit.and_all(conditions))
    }

    /// Cuts a class wherever swapping two neighbours takes a latch to none, as when simplification has dropped a
    /// monitor for one atom and not for the other.
    fn closed_classes(&mut self, classes: &[Vec<Atom>], places: &FxHashMap<Meaning, usize>) -> Result<Vec<Vec<Atom>>> {
        let is_relation = |meaning: &&Meaning| matches!(meaning, Meaning::Cell { owner, .. } | Meaning::Word { owner, .. } if matches!(owner, Owner::Relation { .. }));
        let others: Vec<&Meaning> = places.keys().filter(|meaning| !is_relation(meaning)).collect();
        self.translator.circuit().spend(others.len() * classes.iter().map(Vec::len).sum::<usize>())?;
        let is_closed = |&a: &Atom, &b: &Atom| {
            others.iter().all(|meaning| places.contains_key(&meaning.renamed(|atom| atom.swapped(a, b))))
        };
        let pieces = classes.iter().flat_map(|class| class.chunk_by(is_closed));
        Ok(pieces.filter(|piece| piece.len() > 1).map(<[Atom]>::to_vec).collect())
    }

    fn finish(mut self, bad: Lit, relations: Vec<Cells>, classes: Vec<Vec<Atom>>, budget: &Budget) -> Result<System> {
        let places = self.latches.iter().map(|latch| latch.meaning.clone()).zip(0..).collect();
        let classes = self.closed_classes(&classes, &places)?;
        let symmetry_breaker = self.symmetry_breaker(&relations, &classes)?;
        let Self { mut translator, found, mut latches, bad_formulas, mut updates, .. } = self;
        let source = translator.circuit();
        let [constraint, init, step] = [found.constraint, found.init, found.step].map(|lits| source.and_all(lits));
        let mut shift = Copier::default();
        latches.iter().for_each(|latch| shift.replace(latch.now, latch.next));
        let next_constraint = shift.copy(source, constraint, 0);
        source.stop_metering()?;

        let mut transfer = Transfer::new(&translator.algebra.circuit, &mut latches, budget);
        let [constraint, next_constraint, init, step, bad, symmetry_breaker] =
            [constraint, next_constraint, init, step, bad, symmetry_breaker].map(|lit| transfer.copy(lit));
        let mut seen = FxHashSet::from_iter([Lit::TRUE]);
        let justice = found.justice.iter().map(|&lit| transfer.copy(lit)).filter(|&lit| seen.insert(lit)).collect();
        let observed = found.observed.iter().map(|&lit| transfer.copy(lit)).collect();
        let (listed_skolems, mut witnesses) = found.target.map(|t| (t.skolems, t.witnesses)).unwrap_or_default();
        updates.iter_mut().for_each(|(_, lit)| *lit = transfer.copy(*lit));
        witnesses.iter_mut().for_each(|(lit, _)| *lit = transfer.copy(*lit));
        let switches = translator.switches.iter().map(|&lit| transfer.copy(lit)).collect();
        let skolem_cells = translator.skolems.iter().zip(0..).map(|(skolem, place)| {
            let Cells { shape, bits } = skolem.unknown.cells.clone();
            Cells { shape, bits: if listed_skolems.contains(&place) { vec![Lit::FALSE; bits.len()] } else { bits } }
        });
        let [relations, skolems] = [relations, skolem_cells.collect()].map(|mut values: Vec<Cells>| {
            values.iter_mut().flat_map(|cells| &mut cells.bits).for_each(|bit| *bit = transfer.copy(*bit));
            values
        });
        let mut circuit = transfer.target;
        circuit.stop_metering()?;
        Ok(System {
            circuit,
            latches,
            constraint,
            next_constraint,
            init,
            step,
            updates,
            justice,
            bad,
            bad_formulas,
            observed,
            symmetry_breaker,
            classes,
            skolems: translator.skolems.iter().map(|skolem| skolem.variable).collect(),
            places,
            layout: Layout { relations, skolems, switches, listed_skolems, witnesses },
        })
    }
}

/// Copies gates to a new circuit, which leaves behind those that nothing reads.
struct Transfer<'a> {
    source: &'a Circuit,
    target: Circuit,
    images: Vec<Option<Lit>>,
}

impl<'a> Transfer<'a> {
    /// Moves the latches to the new circuit.
    fn new(source: &'a Circuit, latches: &mut [Latch], budget: &Budget) -> Self {
        let (mut target, mut images) = (Circuit::new(), vec![None; source.size()]);
        target.start_metering(budget);
        images[Lit::TRUE.index()] = Some(Lit::TRUE);
        for input in latches.iter_mut().flat_map(|latch| [&mut latch.now, &mut latch.next]) {
            *input = *images[input.index()].get_or_insert_with(|| target.input());
        }
        Self { source, target, images }
    }

    fn image(&self, lit: Lit) -> Lit {
        self.images[lit.index()].expect("operands are copied first").negate_if(lit.is_negated())
    }

    fn copy(&mut self, root: Lit) -> Lit {
        for gate in self.source.cone(&[root], |gate| self.images[gate.index()].is_none()) {
            let operands: Vec<Lit> = self.source.operands(gate).iter().map(|&operand| self.image(operand)).collect();
            self.images[gate.index()] = Some(match (self.source.gate(gate), &operands[..]) {
                (Gate::And, _) => self.target.and_all(operands),
                (Gate::Xor, &[a, b]) => self.target.xor(a, b),
                (Gate::Ite, &[condition, then, otherwise]) => self.target.ite(condition, then, otherwise),
                (other, _) => unreachable!("a system has no {other:?} gate but its latches' inputs"),
            });
        }
        self.image(root)
    }
}
