//! Traces of any length, against explicit-state search. `TOMBAC_TEST_BATCH=7` runs another batch.

use std::sync::Arc;

use fastrand::Rng;
use tombac_logic::{Overflow, Problem, Steps};
use tombac_solve::{
    Argument, Budget, Halt, InternalError, ObligationError, Options, Outcome, Proof, Session, SolveError, SpareCores,
    StopReason, Technique, Techniques,
};

use crate::generator::{Features, problem};
use crate::guarded_commands::Protocol;

fn seeds(count: u64) -> std::ops::Range<u64> {
    let batch: u64 = std::env::var("TOMBAC_TEST_BATCH").map_or(0, |batch| batch.parse().unwrap());
    count * batch..count * (batch + 1)
}

/// The bounded search is mostly off, since it would find the traces first.
fn random_options(random: &mut Rng) -> Options {
    let mut techniques = if random.bool() { Techniques::default().eager() } else { Techniques::default() };
    let is_off = |technique| random.u8(..4) < if technique == Technique::Deepening { 3 } else { 1 };
    let off: Vec<bool> = Technique::ALL.iter().copied().map(is_off).collect();
    Technique::ALL.iter().zip(off).filter(|&(_, is_off)| is_off).for_each(|(&each, _)| techniques.disable(each));
    Options { techniques, ..Options::default() }
}

/// Far more than any case needs, so that a search which does not end fails.
fn ample() -> Budget {
    Budget::default().with_work(300_000_000)
}

fn length(outcome: Outcome) -> Option<usize> {
    outcome.into_model().unwrap().map(|trace| trace.states.len())
}

fn bounded_length(problem: &Problem, most: usize) -> Option<usize> {
    let steps = problem.steps.map(|steps| Steps { max: Some(most), ..steps });
    length(
        Session::new(Problem { steps, ..problem.clone() }, Options::default()).solve(&[], &ample(), &mut ()).unwrap(),
    )
}

fn proof_of(seed: u64) -> Option<Arc<Proof>> {
    let mut session = Session::new(Protocol::random(&mut Rng::with_seed(seed)).problem(1, false).0, Options::default());
    session.solve(&[], &ample(), &mut ()).unwrap();
    session.proof().cloned()
}

#[test]
fn verdicts_agree_with_explicit_state_search() {
    // Traces, and proofs by an invariant, by induction and by walls.
    let mut kinds = [0; 4];
    for seed in seeds(500) {
        let random = &mut Rng::with_seed(seed);
        let (protocol, least) = (Protocol::random(random), if seed % 7 == 0 { 5 } else { 1 });
        let problem = protocol.problem(least, false).0;
        let mut session = Session::new(problem.clone(), random_options(random));
        let outcome = session.solve(&[], &ample(), &mut ()).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(!outcome.is_unknown(), "seed {seed}");
        let found = length(outcome);
        assert_eq!(found.is_some(), protocol.has_trace(true), "seed {seed}: {protocol:?}");
        assert_eq!(found, found.and_then(|length| bounded_length(&problem, length)), "seed {seed}");
        assert_eq!(found.is_none(), session.proof().is_some(), "seed {seed}");
        kinds[session.proof().map_or(0, |proof| match proof.argument {
            Argument::Invariant => 1,
            Argument::Induction { .. } => 2,
            Argument::Ranking(_) => 3,
        })] += 1;
    }
    assert!(kinds.iter().all(|&count| count >= 5), "{kinds:?}");
}

#[test]
fn a_refutation_names_the_switches_that_it_needs() {
    let mut needed = 0;
    for seed in seeds(200) {
        let random = &mut Rng::with_seed(seed);
        let protocol = Protocol::random(random);
        let (problem, switch) = protocol.problem(1, true);
        let mut session = Session::new(problem, random_options(random));
        for is_fair in [true, false] {
            match session.solve(&[(switch.unwrap(), is_fair)], &ample(), &mut ()).unwrap() {
                Outcome::Sat(_) => assert!(protocol.has_trace(is_fair), "seed {seed}"),
                Outcome::Unsat(used) => {
                    assert!(!protocol.has_trace(is_fair), "seed {seed}");
                    assert!(!used.is_empty() || !protocol.has_trace(false), "seed {seed}");
                    needed += usize::from(protocol.has_trace(false));
                }
                Outcome::Unknown(_) => panic!("seed {seed}"),
            }
        }
    }
    assert!(needed >= 5, "{needed}");
}

#[test]
fn any_formula_agrees_with_the_bounded_search() {
    let mut verdicts = [0, 0];
    for seed in seeds(200) {
        let mut problem = problem(seed, Features { time: true, ..Features::default() }, Overflow::Wrap);
        problem.steps = Some(Steps { min: 1, max: None });
        let mut session = Session::new(problem.clone(), random_options(&mut Rng::with_seed(seed)));
        let found =
            length(session.solve(&[], &ample(), &mut ()).unwrap_or_else(|error| panic!("seed {seed}: {error}")));
        assert_eq!(found, bounded_length(&problem, found.unwrap_or(6)), "seed {seed}");
        verdicts[usize::from(found.is_some())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= 10), "{verdicts:?}");
}

#[test]
fn a_search_goes_on_after_any_stop() {
    let mut stops = 0;
    for seed in seeds(120) {
        let random = &mut Rng::with_seed(seed);
        let protocol = Protocol::random(random);
        let (mut session, mut work) = (Session::new(protocol.problem(1, false).0, random_options(random)), 500);
        let has_trace = loop {
            match session.solve(&[], &Budget::default().with_work(work), &mut ()).unwrap() {
                Outcome::Unknown(reason) => assert_eq!(reason, StopReason::Work),
                outcome => break length(outcome).is_some(),
            }
            (work, stops) = (work + work / 4, stops + 1);
            assert!(work < 300_000_000, "seed {seed}");
        };
        assert_eq!(has_trace, protocol.has_trace(true), "seed {seed}");
    }
    assert!(stops > 120, "{stops}");
}

#[test]
fn the_searches_agree_when_side_by_side() {
    for seed in seeds(40) {
        let protocol = Protocol::random(&mut Rng::with_seed(seed));
        let options = Options { techniques: Techniques::default().eager(), ..Options::default() };
        let budget = Budget::default().with_spare_cores(SpareCores::new(1));
        let outcome = Session::new(protocol.problem(1, false).0, options).solve(&[], &budget, &mut ()).unwrap();
        assert_eq!(length(outcome).is_some(), protocol.has_trace(true), "seed {seed}");
    }
}

#[test]
fn a_damaged_proof_is_rejected() {
    let rejection = |proof: &Proof| match proof.check(&ample()) {
        Ok(_) => None,
        Err(Halt::Failed(SolveError::Internal(InternalError::RejectedProof(kind)))) => Some(kind.name()),
        Err(other) => panic!("{other:?}"),
    };
    let mut kinds = std::collections::BTreeSet::new();
    for proof in (0..300).filter_map(proof_of) {
        assert_eq!(rejection(&proof), None);
        let mut damage = |change: &dyn Fn(&mut Proof)| {
            let mut damaged = Proof::clone(&proof);
            change(&mut damaged);
            rejection(&damaged).inspect(|&kind| _ = kinds.insert(kind)).is_some()
        };
        // The invariant has been shrunk, so it needs each of its orbits.
        for place in 0..proof.invariant.len() {
            let is_missed = damage(&|proof| _ = proof.invariant.remove(place));
            assert!(is_missed || proof.argument != Argument::Invariant, "{:?}", proof.invariant);
            damage(&|proof| _ = proof.invariant[place].clauses[0].pop());
        }
        damage(&|proof| (proof.invariant, proof.argument) = (Vec::new(), Argument::Induction { depth: 1 }));
        damage(&|proof| proof.argument = Argument::Induction { depth: 2 });
        let Argument::Ranking(ranking) = &proof.argument else { continue };
        for place in 0..ranking.walls.len().min(8) {
            let (mut fewer, mut unfair) = (ranking.clone(), ranking.clone());
            fewer.walls.remove(place);
            unfair.walls[place].unmet_justice = Some(0);
            damage(&|proof| proof.argument = Argument::Ranking(fewer.clone()));
            damage(&|proof| proof.argument = Argument::Ranking(unfair.clone()));
        }
    }
    let all = ["base", "consecution", "induction", "initiation", "liveness", "safety", "unfairness", "wall"];
    assert_eq!(Vec::from_iter(kinds), all);
}

#[test]
fn a_proof_about_another_system_has_no_obligations() {
    let mut proof = Proof::clone(&(0..).filter_map(proof_of).find(|proof| !proof.invariant.is_empty()).unwrap());
    proof.invariant[0].clauses[0].push(tombac_solve::LatchLit::new(usize::MAX, true));
    assert_eq!(proof.obligations(&ample()).err(), Some(ObligationError::Misfit));
}
