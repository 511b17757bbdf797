//! A problem as a growing circuit: what must always hold, and what must hold for each length of trace.

use std::sync::Arc;

use bitvec::vec::BitVec;
use rustc_hash::{FxHashMap, FxHashSet};
use tombac_bounds::{Atom, Instance, Skolem};
use tombac_budget::Budget;
use tombac_circuit::{Circuit, Lit, Model};
use tombac_logic::{Formula, Problem, Switch, Traits, Variable};

use crate::acyclic::CycleTest;
use crate::cells::{Cells, Shape};
use crate::error::Result;
use crate::goal::{Conjunct, Requirement};
use crate::lex_leader::{lex_leaders, named_atoms, symmetry_classes};
use crate::matrix::Matrix;
use crate::quantifier::Implication;
use crate::settings::Settings;
use crate::translator::{State, Translator};

/// The least that one state of a trace costs, counted before anything is sized by the length.
const WIRES_PER_STATE: usize = 100;

/// What a lasso of one length adds to the [`Translation::facts`].
#[derive(Clone, Debug)]
pub struct Unrolled {
    /// Holds exactly for the instances of this length.
    pub goal: Lit,
    /// For each state, whether the loop starts there.
    loops: Vec<Lit>,
}

/// An instance in terms of the circuit.
#[derive(Clone, Debug)]
pub struct Encoded {
    /// For the first of the [`Translation::instance_bits`]. It leaves out the skolems of constraints added since.
    pub values: BitVec,
    /// The loop starts where it must for the rest of the trace to be the same.
    pub loops_alike: Lit,
}

/// Every method must be given the same problem, which may have gained constraints, nodes and switches meanwhile. After
/// an error the translation is of no further use.
pub struct Translation {
    pub(crate) state: State,
    /// Each with the number of states for which it is among the facts.
    conjuncts: Vec<(Conjunct, usize)>,
    constraints_read: usize,
    facts: Vec<Lit>,
    symmetry_breakers: Vec<Lit>,
    loops: FxHashMap<usize, Vec<Lit>>,
    classes: Vec<Vec<Atom>>,
    /// How many states the symmetry-breaking constraints compare.
    states_compared: usize,
    /// The skolems that symmetry breaking compares: those of the first constraints.
    skolems_compared: usize,
    /// What symmetry breaking numbers the atoms by, before it compares cells.
    paths: Matrix,
}

impl Translator<'_> {
    /// Adds a fact, which the analyses may use from now on.
    fn add_fact(&mut self, fact: Lit, facts: &mut Vec<Lit>) {
        facts.push(fact);
        self.implications.assume(fact);
        self.algebra.obligations.facts_known = facts.len();
    }
}

impl Translation {
    pub fn new(problem: &Problem, settings: Settings, budget: &Budget) -> Result<Self> {
        Self::with_symmetries_of(problem, &problem.constraints, settings, budget)
    }

    /// Takes atoms for interchangeable unless the bounds or `constraints` tell them apart. The problem's other
    /// constraints then rule out the renamings of what they rule out, or some of them.
    pub fn with_symmetries_of(
        problem: &Problem,
        constraints: &[Formula],
        settings: Settings,
        budget: &Budget,
    ) -> Result<Self> {
        let classes = symmetry_classes(problem, constraints, settings.interchangeable, budget)?.classes();
        Ok(Self::with_classes(problem, classes, settings))
    }

    fn with_classes(problem: &Problem, classes: Vec<Vec<Atom>>, settings: Settings) -> Self {
        Self {
            classes,
            state: State::new(problem, settings),
            conjuncts: Vec::new(),
            constraints_read: 0,
            facts: Vec::new(),
            symmetry_breakers: Vec::new(),
            loops: FxHashMap::default(),
            states_compared: 0,
            skolems_compared: 0,
            paths: Matrix::new(2),
        }
    }

    pub fn circuit(&self) -> &Circuit {
        &self.state.algebra.circuit
    }

    pub fn circuit_mut(&mut self) -> &mut Circuit {
        &mut self.state.algebra.circuit
    }

    /// What holds in every instance of every length. The list only grows.
    pub fn facts(&self) -> &[Lit] {
        &self.facts
    }

    /// Conditions that some renaming of each instance meets. The list only grows.
    pub fn symmetry_breakers(&self) -> &[Lit] {
        &self.symmetry_breakers
    }

    /// False if the problem has gained switches since it was last unrolled.
    pub fn knows_switches(&self, problem: &Problem) -> bool {
        self.state.switches.len() == problem.logic.switches().len()
    }

    pub fn switch(&self, switch: Switch) -> Lit {
        self.state.switches[switch.index()]
    }

    /// The sets of interchangeable atoms.
    pub(crate) fn symmetry_classes(&self) -> &[Vec<Atom>] {
        &self.classes
    }

    /// Whether adding this constraint would tell apart atoms that symmetry breaking has taken to be alike.
    pub fn is_outdated_by(&self, problem: &Problem, constraint: Formula) -> bool {
        let is_interchangeable = |atom: Atom| self.classes.iter().any(|class| class.binary_search(&atom).is_ok());
        self.state.settings.break_symmetry && named_atoms(problem, [constraint.0].into_iter()).any(is_interchangeable)
    }

    /// The variable and the layout behind each label of a quantifier gate's block.
    pub fn labels(&self) -> Vec<(Variable, Arc<Shape>)> {
        self.state.labels.iter().cloned().collect()
    }

    /// The quantifier gates whose bodies were written as implications.
    pub fn implications(&self) -> FxHashMap<Lit, Arc<Implication>> {
        self.state.premises.clone()
    }

    /// The layout and the literals of each skolem.
    pub fn skolems(&self) -> impl Iterator<Item = (&Arc<Shape>, &[Lit])> {
        self.state.skolems.iter().map(|skolem| (&skolem.unknown.cells.shape, &skolem.unknown.cells.bits[..]))
    }

    /// Translates whatever is still missing for lassos of `length` states.
    pub fn unroll(&mut self, problem: &Problem, length: usize, budget: &Budget) -> Result<Unrolled> {
        let is_first = self.states_compared == 0;
        let unrolled = self.extend(problem, length, budget)?;
        // Bitwise operators work on bits, so a cell for each integer would only be converted back and forth. Whether any
        // is reached shows only now: a grammar may declare them and the scope leave them out.
        let state = &self.state;
        if is_first && state.has_bitwise && !state.uses_words && state.settings.words_from.is_some() {
            let settings = Settings { words_from: Some(1), ..state.settings.clone() };
            *self = Self::with_classes(problem, std::mem::take(&mut self.classes), settings);
            return self.extend(problem, length, budget);
        }
        Ok(unrolled)
    }

    fn extend(&mut self, problem: &Problem, length: usize, budget: &Budget) -> Result<Unrolled> {
        self.circuit_mut().start_metering(budget);
        self.state.algebra.spend(length.saturating_mul(WIRES_PER_STATE))?;
        let mut translator = Translator::new(problem, &mut self.state);
        let fresh = |circuit: &mut Circuit| {
            (0..length)
                .map(|_| if length == 1 && problem.steps.is_none() { Lit::TRUE } else { circuit.input() })
                .collect()
        };
        let loops: Vec<Lit> = self.loops.entry(length).or_insert_with(|| fresh(translator.circuit())).clone();
        translator.loops = loops.clone();
        translator.caches.forget_length();
        for time in 0..length {
            problem
                .bounds
                .relations()
                .iter()
                .try_for_each(|&relation| translator.relation(relation, time).map(drop))?;
        }
        self.read_constraints(problem)?;

        let mut translator = Translator::new(problem, &mut self.state);
        let mut goals =
            vec![translator.circuit().or_all(loops.iter().copied()), translator.circuit().at_most_one(&loops)];
        for (conjunct, states) in &mut self.conjuncts {
            if conjunct.traits(&problem.logic).has(Traits::TEMPORAL) {
                goals.push(translator.conjunct(conjunct, 0)?);
                continue;
            }
            // An invariant holds in every state of the unrolled trace, even past the end of a shorter lasso, so it
            // can be a fact for all lengths.
            let needed = if matches!(conjunct.requirement, Requirement::Invariant(..)) { length } else { 1 };
            for time in *states..needed {
                let fact = translator.conjunct(conjunct, time)?;
                translator.add_fact(fact, &mut self.facts);
            }
            *states = needed.max(*states);
        }
        let well_formed = translator.new_states_are_well_formed();
        if translator.settings.audits_any() {
            translator.algebra.obligations.assumptions.extend(&well_formed);
        }
        self.facts.extend(well_formed);
        translator.algebra.obligations.facts_known = self.facts.len();
        goals.extend(self.repeats(&loops)?);
        self.break_symmetry(problem, length)?;
        let goal = self.circuit_mut().and_all(goals);
        self.circuit_mut().stop_metering()?;
        Ok(Unrolled { goal, loops })
    }

    fn read_constraints(&mut self, problem: &Problem) -> Result<()> {
        let is_first = self.states_compared == 0;
        let fresh = &problem.constraints[std::mem::replace(&mut self.constraints_read, problem.constraints.len())..];
        let split = |&constraint: &Formula| Conjunct::split(&problem.logic, constraint, true, &[]);
        let mut conjuncts: Vec<Conjunct> = fresh.iter().flat_map(split).collect();
        let mut translator = Translator::new(problem, &mut self.state);
        let tightens = is_first && translator.settings.tighten.is_on();
        let mut known = if tightens { translator.tighten(&mut conjuncts)? } else { Vec::new() };
        let skolems = translator.skolems.len();
        conjuncts = translator.skolemize(conjuncts)?;
        if translator.skolems.len() > skolems {
            known = if tightens { translator.tighten(&mut conjuncts)? } else { Vec::new() };
        }
        known.resize(conjuncts.len(), None);
        for (conjunct, known) in conjuncts.into_iter().zip(known) {
            known.inspect(|&fact| translator.add_fact(fact, &mut self.facts));
            self.conjuncts.push((conjunct, usize::from(known.is_some())));
        }
        Ok(())
    }

    /// Each state past the end of the lasso is the state that it repeats.
    fn repeats(&mut self, loops: &[Lit]) -> Result<Vec<Lit>> {
        let (algebra, length) = (&mut self.state.algebra, loops.len());
        let mut conditions = Vec::new();
        for states in &self.state.unknowns.relations {
            for (time, state) in states.iter().enumerate().skip(length) {
                algebra.make_room(length.saturating_mul(1 + state.cells.bits.len()))?;
                let circuit = &mut algebra.circuit;
                for (start, &starts) in loops.iter().enumerate() {
                    circuit.spend(1)?;
                    let repeated = &states[start + (time - start) % (length - start)];
                    let same = tombac_circuit::word::equal(circuit, &state.cells.bits, &repeated.cells.bits);
                    conditions.push(circuit.implies(starts, same));
                }
            }
        }
        Ok(conditions)
    }

    /// The order of cells never changes, and a longer trace only adds to its end, so earlier constraints stay true.
    fn break_symmetry(&mut self, problem: &Problem, length: usize) -> Result<()> {
        if self.states_compared == 0 {
            self.skolems_compared = self.state.skolems.len();
            self.paths = self.acyclic_closure()?;
        }
        let is_done = self.states_compared >= length;
        self.states_compared = self.states_compared.max(length);
        if is_done || !self.state.settings.break_symmetry || self.classes.is_empty() {
            return Ok(());
        }
        let (relations, states) = (problem.bounds.relations(), &self.state.unknowns.relations);
        let changing = |wanted: bool| relations.iter().filter(move |relation| relation.is_mutable() == wanted);
        let mut order: Vec<&Cells> = changing(false).map(|relation| &states[relation.index()][0].cells).collect();
        order.extend(self.state.skolems[..self.skolems_compared].iter().map(|skolem| &skolem.unknown.cells));
        order.sort_by_key(|cells| cells.shape.tuples.arity());
        order.extend(
            (0..length).flat_map(|time| changing(true).map(move |relation| &states[relation.index()][time].cells)),
        );
        self.symmetry_breakers.extend(lex_leaders(
            &mut self.state.algebra.circuit,
            &self.classes,
            &order,
            &self.paths,
        )?);
        Ok(())
    }

    /// The closure of the largest relation that the facts keep free of cycles, or nothing.
    fn acyclic_closure(&mut self) -> Result<Matrix> {
        let State { algebra, cycle_tests, settings, .. } = &mut self.state;
        let shortcut = settings.topological;
        if cycle_tests.is_empty() || self.classes.is_empty() || !settings.break_symmetry || shortcut.is_off() {
            return Ok(Matrix::new(2));
        }
        let facts: FxHashSet<Lit> = self.facts.iter().flat_map(|&fact| algebra.circuit.conjuncts(fact)).collect();
        let is_refuted =
            |test: &CycleTest| algebra.circuit.conjuncts(!test.has_cycle).iter().all(|lit| facts.contains(lit));
        let moves = |atom: &Atom| self.classes.iter().any(|class| class.binary_search(atom).is_ok());
        let usable =
            cycle_tests.iter().filter(|test| shortcut.claims(is_refuted(test)) && !test.fixed_atoms.iter().any(moves));
        let Some(largest) = usable.max_by_key(|test| test.edges.len()) else { return Ok(Matrix::new(2)) };
        let paths = algebra.closure(&largest.edges)?;
        if shortcut.is_audited() {
            let loops = paths.cells().filter(|(pair, _)| pair[0] == pair[1]).map(|(_, path)| path);
            let violation = algebra.circuit.or_all(loops);
            algebra.obligations.add(violation, || "the relation that atoms are numbered along has no cycle".into());
            return Ok(Matrix::new(2));
        }
        Ok(paths)
    }

    fn state_cells(&self, time: usize) -> impl Iterator<Item = &Cells> {
        self.state.unknowns.relations.iter().map(move |states| &states[time.min(states.len() - 1)].cells)
    }

    pub fn decode(&self, problem: &Problem, unrolled: &Unrolled, model: &mut Model) -> Instance {
        let (circuit, mut universe) = (self.circuit(), problem.bounds.universe().clone());
        let mut read = |cells: &Cells| cells.shape.decode(&model.values(circuit, &cells.bits), &mut universe);
        let states = (0..unrolled.loops.len()).map(|time| self.state_cells(time).map(&mut read).collect()).collect();
        let skolems = self.state.skolems.iter().map(|skolem| Skolem {
            variable: skolem.variable.index(),
            name: problem.logic.variable_name(skolem.variable).into(),
            tuples: read(&skolem.unknown.cells),
        });
        let skolems = skolems.collect();
        let loop_start = unrolled.loops.iter().position(|&starts| model.value(circuit, starts)).unwrap_or(0);
        Instance { universe, states, loop_start, skolems, switches: model.values(circuit, &self.state.switches) }
    }

    /// The literals that hold an instance of this length: the cells of each state, then the skolems. A later
    /// constraint can only add to the end.
    pub fn instance_bits(&self, unrolled: &Unrolled) -> Vec<Lit> {
        let states = (0..unrolled.loops.len()).flat_map(|time| self.state_cells(time));
        let skolems = self.state.skolems.iter().map(|skolem| &skolem.unknown.cells);
        states.chain(skolems).flat_map(|cells| &cells.bits).copied().collect()
    }

    /// When a lasso of this length is the same infinite trace as `instance`, with the same skolems. `None` if it never
    /// is. Switches are not compared.
    pub fn encode(&mut self, unrolled: &Unrolled, instance: &Instance) -> Option<Encoded> {
        let length = unrolled.loops.len();
        let state = |time: usize| &instance.states[instance.state_at(time)];
        let states = (0..length).flat_map(|time| self.state_cells(time).zip(state(time)));
        let skolems =
            self.state.skolems.iter().zip(&instance.skolems).map(|(own, its)| (&own.unknown.cells, &its.tuples));
        let mut values = BitVec::new();
        for (cells, tuples) in states.chain(skolems) {
            values.extend(cells.shape.encode(tuples, &instance.universe)?);
        }
        let closes_at =
            |start: usize| (0..instance.states.len()).all(|step| state(start + step) == state(length + step));
        let closings = unrolled.loops.iter().zip(0..).filter(|&(_, start)| closes_at(start)).map(|(&starts, _)| starts);
        let loops_alike = self.circuit_mut().or_all(closings);
        (loops_alike != Lit::FALSE).then_some(Encoded { values, loops_alike })
    }

    /// The literal of each bit of each relation in each state, and then of each skolem.
    pub fn inputs(&self) -> impl Iterator<Item = Lit> {
        let skolems = self.state.skolems.iter().map(|skolem| &skolem.unknown);
        self.state.unknowns.relations.iter().flatten().chain(skolems).flat_map(|unknown| &unknown.cells.bits).copied()
    }

    /// A name for each of the [`Self::inputs`].
    pub fn input_names(&self, problem: &Problem) -> impl Iterator<Item = String> {
        self.numbered_names(problem).map(|(_, name)| name)
    }

    /// Names can repeat, so each comes with the number of its relation or skolem.
    pub(crate) fn numbered_names(&self, problem: &Problem) -> impl Iterator<Item = (usize, String)> {
        let (relations, mut unknowns) = (problem.bounds.relations(), Vec::new());
        for (&relation, states) in relations.iter().zip(&self.state.unknowns.relations) {
            let name = &problem.bounds.bound(relation).name;
            for (time, state) in states.iter().enumerate() {
                let name = if relation.is_mutable() { format!("{name}@{time}") } else { name.clone() };
                unknowns.push((relation.index(), name, &state.cells));
            }
        }
        for (skolem, number) in self.state.skolems.iter().zip(relations.len()..) {
            unknowns.push((
                number,
                format!("${}", problem.logic.variable_name(skolem.variable)),
                &skolem.unknown.cells,
            ));
        }
        unknowns.into_iter().flat_map(|(number, name, cells)| {
            cells.shape.bit_names(problem.bounds.universe()).map(move |bit| (number, format!("{name} {bit}")))
        })
    }
}
