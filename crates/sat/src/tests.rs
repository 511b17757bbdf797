//! Every backend against brute force, and how each one stops.

use std::time::Duration;

use fastrand::Rng;
use tombac_budget::{Budget, SpareCores, StopReason};

use crate::{Backend, ExternalError, Outcome, Solver};

type Clause = Vec<i32>;

fn random_literals(random: &mut Rng, variables: i32, sizes: std::ops::Range<usize>) -> Vec<i32> {
    (0..random.usize(sizes)).map(|_| random.i32(1..=variables) * if random.bool() { 1 } else { -1 }).collect()
}

fn satisfies(model: &[bool], clauses: &[Clause]) -> bool {
    clauses.iter().all(|clause| clause.iter().any(|&literal| model[literal.unsigned_abs() as usize] == (literal > 0)))
}

fn is_satisfiable(variables: i32, clauses: &[Clause]) -> bool {
    let holds = |literal: i32, bits: u32| (bits >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
    (0..1 << variables).any(|bits| clauses.iter().all(|clause| clause.iter().any(|&literal| holds(literal, bits))))
}

fn units(literals: &[i32]) -> Vec<Clause> {
    literals.iter().map(|&literal| vec![literal]).collect()
}

/// One more pigeon than holes, which is unsatisfiable and takes exponential time to refute.
fn pigeonhole(backend: Backend, holes: usize) -> Solver {
    let mut solver = Solver::new(backend);
    let pigeons: Vec<Clause> = (0..=holes).map(|_| (0..holes).map(|_| solver.new_variable()).collect()).collect();
    for (index, pigeon) in pigeons.iter().enumerate() {
        solver.add_clause(pigeon);
        for other in &pigeons[..index] {
            pigeon.iter().zip(other).for_each(|(a, b)| solver.add_clause(&[-a, -b]));
        }
    }
    solver
}

fn stop_reason(result: Result<Outcome, ExternalError>) -> StopReason {
    match result {
        Ok(Outcome::Unknown(reason)) => reason,
        other => panic!("not a stop: {other:?}"),
    }
}

#[test]
fn incremental_queries_agree_with_brute_force() {
    let mut random = Rng::with_seed(1);
    // Models, refutations, and models that break an optional clause, which only the relaxed engine can find.
    let (mut models, mut refutations, mut relaxed_models) = (0, 0, 0);
    for round in 0..800 {
        let mut solver = match round % 4 {
            0 => Solver::new(Backend::Cdcl),
            1 => Solver::new(Backend::Cadical),
            _ => Solver::racing_after(1),
        };
        let budget = Budget::default().with_spare_cores(SpareCores::new(if round % 16 == 3 { 2 } else { 0 }));
        let variables = random.i32(4..12);
        (0..variables).for_each(|_| _ = solver.new_variable());
        let [mut permanent, mut optional, mut retractable]: [Vec<Clause>; 3] = Default::default();
        for step in 0..14 {
            for _ in 0..4 {
                let clause = random_literals(&mut random, variables, if step % 7 == 6 { 1..3 } else { 3..5 });
                match random.u8(..5) {
                    0 => {
                        let guard = solver.optional_guard();
                        solver.add_clause(&[&[-guard], &clause[..]].concat());
                        optional.push(clause);
                    }
                    1 => {
                        solver.add_retractable_clause(&clause);
                        retractable.push(clause);
                    }
                    _ => {
                        solver.add_clause(&clause);
                        permanent.push(clause);
                    }
                }
            }
            if random.u8(..10) == 0 {
                solver.enforce_optional();
                permanent.append(&mut optional);
            }
            if random.u8(..4) == 0 {
                solver.retract();
                retractable.clear();
            }
            let assumptions = random_literals(&mut random, variables, 0..3);
            let binding = [&permanent[..], &retractable].concat();
            match solver.solve(&assumptions, None, &budget).unwrap() {
                Outcome::Sat(model) => {
                    assert!(satisfies(&model, &binding) && satisfies(&model, &units(&assumptions)), "round {round}");
                    models += 1;
                    relaxed_models += usize::from(!satisfies(&model, &optional));
                }
                Outcome::Unsat(core) => {
                    assert!(core.iter().all(|literal| assumptions.contains(literal)), "round {round}");
                    assert!(!is_satisfiable(variables, &[binding, optional.clone(), units(&core)].concat()));
                    refutations += 1;
                }
                Outcome::Unknown(_) => panic!("no limit was set"),
            }
        }
    }
    assert!(models > 1000 && refutations > 1000 && relaxed_models > 20, "{models} {refutations} {relaxed_models}");
}

/// Large enough for restarts, clause deletion and turns of the usual length.
#[test]
fn engines_agree_on_hard_random_formulas() {
    let mut random = Rng::with_seed(2);
    let mut verdicts = [0, 0];
    for _ in 0..12 {
        let clauses: Vec<Clause> = (0..850).map(|_| random_literals(&mut random, 200, 3..4)).collect();
        let budget = Budget::default().with_spare_cores(SpareCores::new(1));
        let answers = [Backend::Cdcl, Backend::Cadical, Backend::Portfolio].map(Solver::new).map(|mut solver| {
            (0..200).for_each(|_| _ = solver.new_variable());
            clauses.iter().for_each(|clause| solver.add_clause(clause));
            match solver.solve(&[], None, &budget).unwrap() {
                Outcome::Sat(model) => assert!(satisfies(&model, &clauses)),
                Outcome::Unsat(_) => return false,
                Outcome::Unknown(_) => panic!("no limit was set"),
            }
            true
        });
        assert_eq!(answers, [answers[0]; 3]);
        verdicts[usize::from(answers[0])] += 1;
    }
    assert!(verdicts[0] > 0 && verdicts[1] > 0);
}

#[test]
fn every_backend_says_why_it_stopped() {
    for backend in [Backend::Cdcl, Backend::Cadical, Backend::Portfolio] {
        let mut solver = pigeonhole(backend, 14);
        let briefly = Budget::default().with_timeout(Duration::from_millis(20));
        assert_eq!(stop_reason(solver.solve(&[], None, &briefly)), StopReason::Timeout);
        assert_eq!(stop_reason(solver.solve(&[], None, &Budget::default().with_work(100_000))), StopReason::Work);
        let ample = Budget::default().with_work(u64::MAX);
        assert_eq!(stop_reason(solver.solve(&[], Some(1600), &ample)), StopReason::Work);
        assert!(!ample.is_spent());

        (0..1 << 20).for_each(|_| _ = solver.new_variable());
        assert_eq!(stop_reason(solver.solve(&[], None, &Budget::default().with_memory(1 << 20))), StopReason::Memory);
    }
}

#[test]
fn a_search_under_limits_on_work_resumes_and_always_takes_the_same_path() {
    for backend in [Backend::Cdcl, Backend::Cadical, Backend::Portfolio] {
        let path = || {
            let (mut solver, mut spent) = (pigeonhole(backend.clone(), 7), Vec::new());
            loop {
                let budget = Budget::default().with_spare_cores(SpareCores::new(2)).with_work(100_000);
                let result = solver.solve(&[], None, &budget);
                spent.push(budget.work_done());
                match result.unwrap() {
                    Outcome::Unknown(reason) => assert_eq!(reason, StopReason::Work),
                    answer => break (answer, spent),
                }
            }
        };
        let (answer, spent) = path();
        assert!(answer == Outcome::Unsat(Vec::new()) && spent.len() > 1, "{backend:?}: {spent:?}");
        assert_eq!(path(), (answer, spent));
    }
}

#[cfg(unix)]
fn shell(script: &str) -> Backend {
    Backend::External(["sh", "-c", script].map(String::from).to_vec())
}

#[cfg(unix)]
#[test]
fn an_outside_solver_can_give_up_in_any_of_the_usual_words() {
    for script in ["echo s UNKNOWN", "echo c UNKNOWN", "echo; echo INDETERMINATE", "echo s INDETERMINATE; exit 15"] {
        let result = pigeonhole(shell(script), 2).solve(&[], None, &Budget::default());
        assert_eq!(stop_reason(result), StopReason::GaveUp, "{script}");
    }
    let answer = |script| pigeonhole(shell(script), 2).solve(&[], None, &Budget::default());
    assert!(matches!(answer("echo c UNKNOWN; echo s UNSATISFIABLE; exit 20"), Ok(Outcome::Unsat(_))));
    assert!(matches!(answer("echo c nothing to say"), Err(ExternalError::NoAnswer(..))));
}

#[test]
#[ignore = "needs cadical"]
fn cadical_gives_up_at_its_own_limit() {
    let backend = Backend::External(["cadical", "-c", "5"].map(String::from).to_vec());
    assert_eq!(stop_reason(pigeonhole(backend, 12).solve(&[], None, &Budget::default())), StopReason::GaveUp);
}

#[cfg(target_os = "linux")]
#[test]
fn a_stop_ends_all_that_an_outside_solver_started() {
    use std::fs::read_to_string;

    let folder = tempfile::tempdir().unwrap();
    let record = folder.path().join("pids");
    let read_pids = || read_to_string(&record).unwrap_or_default();
    // All three ignore the polite signal, and the last leaves the process group.
    let script = format!(
        "trap '' TERM; echo $$ >>'{0}'; sleep 600 & echo $! >>'{0}'; setsid sh -c \"echo \\$$ >>'{0}'; exec sleep 600\" & wait",
        record.display()
    );
    let budget = Budget::default().with_timeout(Duration::from_secs(60));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while read_pids().lines().count() < 3 && budget.sleep(Duration::from_millis(5)).is_ok() {}
            budget.cancel();
        });
        assert_eq!(stop_reason(pigeonhole(shell(&script), 2).solve(&[], None, &budget)), StopReason::Cancelled);
    });
    let patience = Budget::default().with_timeout(Duration::from_secs(30));
    for pid in read_pids().lines() {
        while read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|status| !status.contains(") Z ")) {
            assert!(patience.sleep(Duration::from_millis(5)).is_ok(), "process {pid} is still running");
        }
    }
}
