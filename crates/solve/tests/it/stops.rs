//! What a search returns when its budget ends.

use tombac_bounds::{Bounds, TupleSet, Universe};
use tombac_logic::{Arrow, Decl, Formula, Logic, Multiplicity, Overflow, Problem, Steps};
use tombac_solve::{
    Backend, Budget, Halt, Instances, Options, Outcome, Session, SpareCores, StopReason, Symmetry, unsat_core,
};

use crate::generator::{Features, problem};

fn labelled() -> Options {
    Options { symmetry: Symmetry::Off, ..Options::default() }
}

/// A problem with no constraints, and a formula that seats each pigeon alone though there is one hole too few. With
/// symmetry off, refuting it takes exponential time.
fn pigeonhole(holes: usize) -> (Problem, Formula) {
    let mut universe = Universe::new(0);
    let [pigeons, holes] = [("pigeon", holes + 1), ("hole", holes)]
        .map(|(name, size)| TupleSet::from_atoms((0..size).map(|number| universe.add_atom(format!("{name}{number}")))));
    let (mut bounds, mut logic) = (Bounds::new(universe), Logic::new());
    let seats = logic.relation(bounds.add("seats", TupleSet::empty(2), pigeons.product(&holes)).unwrap());
    let [pigeons, holes] = [("pigeons", pigeons), ("holes", holes)]
        .map(|(name, atoms)| Arrow::Plain(logic.relation(bounds.add_exact(name, atoms).unwrap())));
    let seated =
        logic.arrow_multiplicities(seats, &Arrow::product(pigeons, Multiplicity::Lone, Multiplicity::Some, holes));
    (Problem::new(logic, bounds, Vec::new()), seated)
}

fn impossible(holes: usize) -> Problem {
    let (problem, seated) = pigeonhole(holes);
    Problem { constraints: vec![seated], ..problem }
}

#[test]
fn a_trace_is_kept_when_the_search_for_a_shorter_one_is_stopped() {
    // The lamp is lit at last, and stays so. It can be lit in the fifth state only if the pigeons can be seated.
    let (mut problem, seated) = pigeonhole(14);
    let Problem { logic, bounds, constraints, steps, .. } = &mut problem;
    let lamp = TupleSet::from_atoms(bounds.universe().atoms().take(1));
    let lamp = logic.relation(bounds.add_mutable("lamp", TupleSet::empty(1), lamp).unwrap());
    let (is_lit, next) = (logic.some(lamp), logic.prime(lamp));
    let stays = logic.subset(lamp, next);
    let [fourth, fifth] = [3, 4].map(|time| (0..time).fold(is_lit, |formula, _| logic.after(formula)));
    *constraints = vec![logic.always(stays), logic.eventually(is_lit), logic.not(fourth), logic.implies(fifth, seated)];
    *steps = Some(Steps { min: 1, max: Some(10) });

    let mut instances = Instances::new(problem.clone(), labelled());
    let found = instances.next(&Budget::default().with_work(2_000_000), &mut ()).unwrap().unwrap();
    assert_eq!((found.states.len(), instances.shortening_stopped()), (6, Some(StopReason::Work)));

    problem.constraints[3] = problem.logic.not(fifth);
    let mut instances = Instances::new(problem, labelled());
    let found = instances.next(&Budget::default().with_work(2_000_000), &mut ()).unwrap().unwrap();
    assert_eq!((found.states.len(), instances.shortening_stopped()), (6, None));
}

#[test]
fn an_instance_is_kept_when_the_search_for_a_smaller_one_is_stopped() {
    // Every seat is taken, unless the pigeons can be seated.
    let (mut problem, seated) = pigeonhole(14);
    let Problem { logic, bounds, constraints, .. } = &mut problem;
    let [seats, pigeons, holes] = [0, 1, 2].map(|index| logic.relation(bounds.relations()[index]));
    let (switch, every_seat) = (logic.new_switch(), logic.product(pigeons, holes));
    // The solver tries a switch off first, so the first search never looks at the hard case.
    let (is_hard, is_full) = (logic.switch(switch), logic.equal(seats, every_seat));
    constraints.push(logic.if_formula(is_hard, seated, is_full));

    let mut instances = Instances::minimal(problem, labelled());
    let found = instances.next(&Budget::default().with_work(2_000_000), &mut ()).unwrap().unwrap();
    assert_eq!((found.states[0][0].len(), instances.minimizing_stopped()), (15 * 14, Some(StopReason::Work)));
}

#[test]
fn a_stop_keeps_its_reason() {
    let cancelled = Budget::default();
    cancelled.cancel();
    let late = Budget::default().with_timeout(std::time::Duration::ZERO);
    for (budget, reason) in [
        (cancelled, StopReason::Cancelled),
        (late, StopReason::Timeout),
        (Budget::default().with_work(100), StopReason::Work),
    ] {
        let problem = impossible(14);
        let mut session = Session::new(problem.clone(), labelled());
        assert_eq!(session.solve(&[], &budget, &mut ()).unwrap(), Outcome::Unknown(reason));
        assert!(matches!(session.export(&budget, &mut Vec::new()), Err(Halt::Stopped(stop)) if stop == reason));
        assert_eq!(unsat_core(&problem, &[&[0]], &labelled(), &budget).unwrap().stopped, Some(reason));
    }
}

#[cfg(unix)]
#[test]
fn an_outside_solver_that_gives_up_is_no_error_and_no_verdict() {
    let backend = Backend::External(["sh", "-c", "echo s UNKNOWN"].map(String::from).to_vec());
    let higher_order = problem(3, Features { higher_order: true, ..Features::default() }, Overflow::Prevent);
    for problem in [impossible(2), higher_order] {
        let mut session = Session::new(problem, Options { backend: backend.clone(), ..Options::default() });
        assert_eq!(session.solve(&[], &Budget::default(), &mut ()).unwrap(), Outcome::Unknown(StopReason::GaveUp));
    }
}

/// `all seats: pigeons -> holes | not seated`, which only refinement can decide.
fn no_seating(holes: usize) -> Problem {
    let (mut problem, _) = pigeonhole(holes);
    let Problem { logic, bounds, constraints, .. } = &mut problem;
    let [pigeons, holes] = [1, 2].map(|index| logic.relation(bounds.relations()[index]));
    let (variable, domain) = (logic.new_variable("seats", 2), logic.product(pigeons, holes));
    let arrow = Arrow::product(Arrow::Plain(pigeons), Multiplicity::Lone, Multiplicity::Some, Arrow::Plain(holes));
    let seats = logic.variable(variable);
    let seated = logic.arrow_multiplicities(seats, &arrow);
    let body = logic.not(seated);
    constraints.push(logic.all(&[Decl { variable, multiplicity: Multiplicity::Set, domain }], body));
    problem
}

#[test]
fn under_a_limit_on_work_a_search_always_stops_at_the_same_point() {
    for problem in [impossible(14), no_seating(14), no_seating(5)] {
        let run = |cores| {
            let budget = Budget::default().with_spare_cores(SpareCores::new(cores)).with_work(1_500_000);
            let outcome = Session::new(problem.clone(), labelled()).solve(&[], &budget, &mut ()).unwrap();
            (outcome.verdict(), budget.work_done())
        };
        let (verdict, work) = run(0);
        assert!(work > 1000 && verdict.is_unknown() == (work > 1_500_000), "{verdict:?} after {work}");
        assert_eq!(run(2), (verdict, work));
    }
}
