//! Transition systems against the evaluator, on random formulas.

use tombac_bounds::{Atom, Instance};
use tombac_budget::Budget;
use tombac_circuit::{Circuit, Copier, Lit, Model, Outcome, Solver, word};
use tombac_logic::{Decl, Formula, Logic, Multiplicity, Overflow, Problem, Quantifier, Steps};
use tombac_translate::system::{Meaning, Owner, System};
use tombac_translate::{Refusal, Settings, TranslateError};

use crate::brute_force::instances;
use crate::generator::{Features, problem};

fn model(solver: &mut Solver, circuit: &Circuit, assumed: &[Lit]) -> Option<Model> {
    match solver.solve(circuit, assumed, None, &Budget::default()).unwrap() {
        Outcome::Sat(model) => Some(model),
        Outcome::Unsat(_) => None,
        Outcome::Unknown(_) => panic!("no budget was set"),
    }
}

/// The fair lassos of one shape that pass through a bad state.
struct Lassos {
    circuit: Circuit,
    solver: Solver,
    states: Vec<Vec<Lit>>,
}

impl Lassos {
    fn new(system: &System, length: usize, loop_start: usize) -> Self {
        let (mut circuit, mut solver) = (system.circuit.clone(), Solver::default());
        let mut state = |_| {
            system.latches.iter().map(|latch| if latch.is_frozen() { latch.now } else { circuit.input() }).collect()
        };
        let states: Vec<Vec<Lit>> = (0..length).map(&mut state).collect();
        let mut at = |time: usize, lit: Lit| {
            let (mut copier, next) = (Copier::default(), states.get(time + 1).unwrap_or(&states[loop_start]));
            for ((latch, &now), &next) in system.latches.iter().zip(&states[time]).zip(next) {
                copier.replace(latch.now, now);
                copier.replace(latch.next, next);
            }
            copier.copy(&mut circuit, lit, 0)
        };
        let mut clauses = vec![vec![at(0, system.init)], (0..length).map(|time| at(time, system.bad)).collect()];
        clauses.extend((0..length).flat_map(|time| [system.constraint, system.step].map(|lit| vec![at(time, lit)])));
        clauses.extend(system.justice.iter().map(|&lit| (loop_start..length).map(|time| at(time, lit)).collect()));
        clauses.iter().for_each(|clause| solver.assert_any(&circuit, clause));
        Self { circuit, solver, states }
    }
}

/// The value that a latch's meaning gives it, if it is part of a relation.
fn value(meaning: &Meaning, instance: &Instance, time: usize) -> Option<bool> {
    match *meaning {
        Meaning::Cell { owner: Owner::Relation { relation, ahead }, ref tuple } => {
            Some(instance.tuples(relation, time + ahead).contains(tuple))
        }
        Meaning::Word { owner: Owner::Relation { relation, ahead }, ref prefix, bit } => {
            let mut row = instance.tuples(relation, time + ahead).iter().filter(|tuple| tuple.starts_with(prefix));
            let held = row.find_map(|tuple| instance.universe.int_value(tuple[prefix.len()]));
            Some(held.is_some_and(|held| bit.is_none_or(|bit| held >> bit & 1 == 1)))
        }
        _ => None,
    }
}

/// Monitors of the past, and promises, may take several turns of a loop to settle.
const TURNS: usize = 5;

fn accepts(system: &System, instance: &Instance) -> bool {
    let period = instance.states.len() - instance.loop_start;
    let length = instance.states.len() + TURNS * period;
    let Lassos { circuit, mut solver, states } = Lassos::new(system, length, length - period);
    let mut assumed = Vec::new();
    for (time, state) in states.iter().enumerate() {
        let latches = system.latches.iter().zip(state);
        assumed.extend(latches.filter_map(|(latch, lit)| Some(lit.negate_if(!value(&latch.meaning, instance, time)?))));
    }
    model(&mut solver, &circuit, &assumed).is_some()
}

fn lassos_are_instances(system: &System, problem: &Problem, case: &str) {
    let problem = Problem { steps: Some(Steps { min: 1, max: None }), ..problem.clone() };
    for (length, loop_start) in [(1, 0), (2, 1), (3, 1), (4, 1)] {
        let Lassos { circuit, mut solver, states } = Lassos::new(system, length, loop_start);
        for _ in 0..12 {
            let Some(mut model) = model(&mut solver, &circuit, &[]) else { break };
            let values: Vec<Vec<bool>> = states.iter().map(|state| model.values(&circuit, state)).collect();
            let instance = system.decode(&problem, &values, loop_start);
            assert_eq!(tombac_eval::check(&problem, &instance, &Budget::default()), Ok(()), "{case}");
            let mut differs = Vec::new();
            for (time, state) in states.iter().enumerate() {
                let latches = system.latches.iter().zip(state);
                differs.extend(
                    latches.filter_map(|(latch, lit)| Some(lit.negate_if(value(&latch.meaning, &instance, time)?))),
                );
            }
            solver.assert_any(&circuit, &differs);
        }
    }
}

fn is_symmetric(system: &System, a: Atom, b: Atom) -> bool {
    let (mut circuit, mut copier, mut solver) = (system.circuit.clone(), Copier::default(), Solver::default());
    for (latch, image) in system.latches.iter().zip(system.swap(a, b)) {
        copier.replace(latch.now, system.latches[image].now);
        copier.replace(latch.next, system.latches[image].next);
    }
    let mut are_equal = |own: Lit, other: Lit, given: &[Lit]| {
        let image = copier.copy(&mut circuit, own, 0);
        let same = word::equal(&mut circuit, &[image], &[other]);
        model(&mut solver, &circuit, &[given, &[!same]].concat()).is_none()
    };
    let given = [system.constraint, system.next_constraint];
    are_equal(system.constraint, system.constraint, &[])
        && [system.init, system.bad].iter().all(|&lit| are_equal(lit, lit, &given[..1]))
        && are_equal(system.step, system.step, &given)
        && system
            .justice
            .iter()
            .all(|&own| system.justice.iter().chain([&Lit::TRUE]).any(|&other| are_equal(own, other, &given)))
}

/// Returns whether the problem has a short instance, or `None` if it has no system.
fn agrees(problem: &Problem, settings: Settings, case: &str) -> Option<bool> {
    let system = match System::new(problem, settings, &Budget::default()) {
        Err(TranslateError::Refused(Refusal::NoSystem { .. })) => return None,
        result => result.unwrap(),
    };
    lassos_are_instances(&system, problem, case);
    let expected = instances(problem);
    for instance in expected.iter().step_by(expected.len() / 8 + 1) {
        assert!(accepts(&system, instance), "{case}: an instance is lost");
    }
    for pair in system.classes.iter().flat_map(|class| class.windows(2)) {
        assert!(is_symmetric(&system, pair[0], pair[1]), "{case}: a swap changes the system");
    }
    Some(!expected.is_empty())
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    let batch: u64 = std::env::var("TOMBAC_TEST_BATCH").map_or(0, |batch| batch.parse().unwrap());
    count * batch..count * (batch + 1)
}

fn assert_balanced(verdicts: &[Option<bool>]) {
    for wanted in [false, true] {
        let count = verdicts.iter().filter(|&&verdict| verdict == Some(wanted)).count();
        assert!(count > verdicts.len() / 10, "only {count} formulas have the verdict {wanted}");
    }
}

#[test]
fn lassos_are_the_instances_of_random_formulas() {
    for (higher_order, width) in [(false, None), (true, None), (false, Some(2)), (true, Some(2))] {
        let features = Features { time: true, higher_order, width, ..Features::default() };
        let verdict = |seed: u64| {
            let problem = problem(seed, features, Overflow::ALL[seed as usize % 3]);
            let settings = Settings { words_from: seed.is_multiple_of(2).then_some(1), ..Settings::default() };
            agrees(&problem, settings, &format!("seed {seed}, {features:?}"))
        };
        assert_balanced(&seeds(60).map(verdict).collect::<Vec<_>>());
    }
}

/// Formulas that are nearly all connectives, quantifiers and temporal operators, over one changing set.
struct Shapes {
    random: fastrand::Rng,
    problem: Problem,
}

impl Shapes {
    fn new(seed: u64) -> Self {
        let problem = problem(seed, Features { time: true, ..Features::default() }, Overflow::Wrap);
        Self { random: fastrand::Rng::with_seed(seed), problem: Problem { constraints: Vec::new(), ..problem } }
    }

    fn formula(&mut self, depth: u32, scope: &[Decl]) -> Formula {
        let relations = self.problem.bounds.relations().to_vec();
        let [all, set, field] = [0, 1, 2].map(|place| self.problem.logic.relation(relations[place]));
        let choice = if depth == 0 { self.random.u8(..4) } else { self.random.u8(..26) };
        let below = depth.saturating_sub(1);
        if choice >= 22 {
            let logic = &mut self.problem.logic;
            let domain = [all, all, set, logic.join(all, field)][self.random.usize(..4)];
            let decl = Decl::one(logic.new_variable("x", 1), domain);
            let body = self.formula(below, &[scope, &[decl]].concat());
            let quantifier = if self.random.bool() { Quantifier::All } else { Quantifier::Some };
            return self.problem.logic.quantified(quantifier, &[decl], body);
        }
        if choice < 4 {
            let logic = &mut self.problem.logic;
            let member = self.random.choice(scope).map_or(all, |decl| logic.variable(decl.variable));
            let (next, image) = (logic.prime(set), logic.join(member, field));
            return match choice {
                0 => logic.subset(member, set),
                1 => logic.subset(member, next),
                2 => logic.some(image),
                _ => logic.some(set),
            };
        }
        let [a, b] = [(); 2].map(|()| self.formula(below, scope));
        let logic = &mut self.problem.logic;
        let unary: [fn(&mut Logic, Formula) -> Formula; 11] = [
            Logic::not,
            Logic::not,
            Logic::always,
            Logic::always,
            Logic::eventually,
            Logic::eventually,
            Logic::after,
            Logic::before,
            Logic::once,
            |logic, a| always_eventually(logic, a),
            |logic, a| always_eventually(logic, a),
        ];
        let binary: [fn(&mut Logic, Formula, Formula) -> Formula; 7] =
            [Logic::and, Logic::or, Logic::implies, Logic::iff, Logic::until, Logic::releases, Logic::triggered];
        match unary.get(choice as usize - 4) {
            Some(operator) => operator(logic, a),
            None => binary[choice as usize - 4 - unary.len()](logic, a, b),
        }
    }
}

fn always_eventually(logic: &mut Logic, formula: Formula) -> Formula {
    let eventually = logic.eventually(formula);
    logic.always(eventually)
}

#[test]
fn lassos_are_the_instances_of_random_temporal_shapes() {
    let verdict = |seed: u64| {
        let mut shapes = Shapes::new(seed);
        for _ in 0..1 + seed % 3 {
            let formula = shapes.formula(4, &[]);
            let constraint = if shapes.random.bool() { formula } else { shapes.problem.logic.not(formula) };
            shapes.problem.constraints.push(constraint);
        }
        let settings = Settings { temporal_shapes: !seed.is_multiple_of(7), ..Settings::default() };
        agrees(&shapes.problem, settings, &format!("seed {seed}"))
    };
    assert_balanced(&seeds(400).map(verdict).collect::<Vec<_>>());
}

/// The monitors, skolem latches and justice conditions of `quantifier x: A | property(x in s, x in s')`.
fn cost(quantifier: Quantifier, property: fn(&mut Logic, Formula, Formula) -> Formula) -> [usize; 3] {
    let mut problem = Shapes::new(1).problem;
    let logic = &mut problem.logic;
    let [all, set] = [0, 1].map(|place| logic.relation(problem.bounds.relations()[place]));
    let decl = Decl::one(logic.new_variable("x", 1), all);
    let (member, next) = (logic.variable(decl.variable), logic.prime(set));
    let [is_in, will_be_in] = [set, next].map(|set| logic.subset(member, set));
    let body = property(logic, is_in, will_be_in);
    problem.constraints.push(logic.quantified(quantifier, &[decl], body));
    let system = System::new(&problem, Settings::default(), &Budget::default()).unwrap();
    let count = |test: fn(&Meaning) -> bool| system.latches.iter().filter(|latch| test(&latch.meaning)).count();
    [
        count(|meaning| matches!(meaning, Meaning::Monitor { .. })),
        count(|meaning| matches!(meaning, Meaning::Cell { owner: Owner::Skolem(_), .. })),
        system.justice.len(),
    ]
}

#[test]
fn the_usual_shapes_need_few_monitors() {
    assert_eq!(cost(Quantifier::Some, |logic, now, _| logic.eventually(now)), [0, 0, 0]);
    assert_eq!(cost(Quantifier::All, |logic, _, next| logic.always(next)), [0, 0, 0]);
    let weak_fairness = |logic: &mut Logic, now, next| {
        let (stays, taken) = (logic.always(now), always_eventually(logic, next));
        let enabled = logic.eventually(stays);
        logic.implies(enabled, taken)
    };
    assert_eq!(cost(Quantifier::All, weak_fairness), [0, 0, 2]);
    let strong_fairness = |logic: &mut Logic, now, next| {
        let [enabled, taken] = [now, next].map(|formula| always_eventually(logic, formula));
        logic.implies(enabled, taken)
    };
    assert_eq!(cost(Quantifier::All, strong_fairness), [2, 0, 2]);
}

#[test]
fn a_quantified_set_that_needs_a_monitor_is_refused() {
    let mut problem = Shapes::new(1).problem;
    let logic = &mut problem.logic;
    let [all, set] = [0, 1].map(|place| logic.relation(problem.bounds.relations()[place]));
    let variable = logic.new_variable("x", 1);
    let value = logic.variable(variable);
    let equal = logic.equal(value, set);
    let body = logic.eventually(equal);
    problem.constraints.push(logic.all(&[Decl { variable, multiplicity: Multiplicity::Set, domain: all }], body));
    let refusal = System::new(&problem, Settings::default(), &Budget::default()).err();
    assert_eq!(refusal, Some(Refusal::NoSystem { variable }.into()));
}

#[test]
fn a_formula_that_is_vast_as_a_tree_is_visited_as_a_graph() {
    for is_conjunction in [false, true] {
        let mut problem = Shapes::new(1).problem;
        let logic = &mut problem.logic;
        let set = logic.relation(problem.bounds.relations()[1]);
        let some = logic.some(set);
        let first = logic.eventually(some);
        let shared = (0..20)
            .fold(first, |part, _| if is_conjunction { logic.and_all([part; 10]) } else { logic.or_all([part; 10]) });
        problem.constraints.push(logic.always(shared));
        let system = System::new(&problem, Settings::default(), &Budget::default().with_work(100_000)).unwrap();
        assert_eq!(system.justice.len(), 1);
    }
}
