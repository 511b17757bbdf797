//! The checker against a naive one, on sound proofs and on damaged ones.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use tombac_budget::{Budget, StopReason};
use tombac_proof::{Error, Flaw, check};

type Clause = Vec<i32>;

#[derive(Clone, Debug)]
enum Step {
    Derive(i64, Clause, Vec<i64>),
    Delete(Vec<i64>),
}

const VARIABLES: i32 = 7;

fn random_formula(rng: &mut Rng) -> Vec<Clause> {
    let clause = |_| (0..3).map(|_| rng.i32(1..=VARIABLES) * if rng.bool() { 1 } else { -1 }).collect();
    (0..36).map(clause).collect()
}

fn is_satisfiable(formula: &[Clause]) -> bool {
    let holds = |bits: u32, literal: i32| (bits >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
    (0..1 << VARIABLES).any(|bits| formula.iter().all(|clause| clause.iter().any(|&literal| holds(bits, literal))))
}

/// Derives the clause that rules out these decisions, by trying both values of the next variable.
fn refute(formula: &[Clause], decisions: &mut Vec<i32>, proof: &mut Vec<Step>) -> i64 {
    let is_false = |clause: &Clause| clause.iter().all(|literal| decisions.contains(&-literal));
    let (hints, is_leaf) = match formula.iter().position(is_false) {
        Some(place) => (vec![place as i64 + 1], true),
        None => {
            let variable = decisions.len() as i32 + 1;
            let branch = |literal| {
                decisions.push(literal);
                let id = refute(formula, decisions, proof);
                decisions.pop();
                id
            };
            ([variable, -variable].map(branch).to_vec(), false)
        }
    };
    let id = (formula.len() + proof.len()) as i64 + 1;
    proof.push(Step::Derive(id, decisions.iter().map(|literal| -literal).collect(), hints.clone()));
    proof.extend((!is_leaf && !decisions.is_empty()).then_some(Step::Delete(hints)));
    id
}

/// The rules over sets of literals. The steps here have no negative hints, so RAT needs a pure first literal.
fn naive_check(formula: &[Clause], proof: &[Step]) -> bool {
    let mut clauses: BTreeMap<i64, Clause> = (1..).zip(formula.iter().cloned()).collect();
    let mut last = formula.len() as i64;
    for step in proof {
        let (id, clause, hints) = match step {
            Step::Derive(id, clause, hints) => (*id, clause, hints),
            Step::Delete(ids) => {
                clauses.retain(|id, _| !ids.contains(id));
                continue;
            }
        };
        let mut falsified: BTreeSet<i32> = clause.iter().copied().collect();
        let mut has_conflict = clause.iter().any(|literal| falsified.contains(&-literal));
        for hint in hints {
            if has_conflict {
                break;
            }
            let Some(hinted) = clauses.get(hint) else { return false };
            let open: BTreeSet<i32> = hinted.iter().copied().filter(|literal| !falsified.contains(literal)).collect();
            if open.len() > 1 {
                return false;
            }
            has_conflict = open.is_empty();
            falsified.extend(open.iter().map(|literal| -literal));
        }
        let is_pure = clause.first().is_some_and(|first| clauses.values().all(|other| !other.contains(&-first)));
        if id <= last || !(has_conflict || is_pure) {
            return false;
        }
        if clause.is_empty() {
            return true;
        }
        last = id;
        clauses.insert(id, clause.clone());
    }
    false
}

fn words<T: ToString>(numbers: &[T]) -> String {
    numbers.iter().map(|number| number.to_string() + " ").collect::<String>() + "0"
}

fn dimacs(formula: &[Clause]) -> Vec<u8> {
    let clauses: String = formula.iter().map(|clause| words(clause) + "\n").collect();
    format!("c made here\np cnf {VARIABLES} {}\n{clauses}", formula.len()).into()
}

fn text(proof: &[Step]) -> Vec<u8> {
    let line = |step: &Step| match step {
        Step::Derive(id, clause, hints) => format!("{id} {} {}", words(clause), words(hints)),
        Step::Delete(ids) => format!("1 d {}", words(ids)),
    };
    proof.iter().map(line).collect::<Vec<_>>().join("\n").into()
}

fn binary(proof: &[Step]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for step in proof {
        let (letter, numbers) = match step {
            Step::Derive(id, clause, hints) => {
                let clause: Vec<i64> = clause.iter().map(|&literal| literal.into()).collect();
                (b'a', [&[*id][..], &clause, &[0], hints, &[0]].concat())
            }
            Step::Delete(ids) => (b'd', [&ids[..], &[0]].concat()),
        };
        bytes.push(letter);
        for number in numbers {
            let mut bits = 2 * number.unsigned_abs() + u64::from(number < 0);
            while bits > 0x7f {
                bytes.push(bits as u8 | 0x80);
                bits >>= 7;
            }
            bytes.push(bits as u8);
        }
    }
    bytes
}

fn checked(formula: impl AsRef<[u8]>, proof: impl AsRef<[u8]>) -> Result<u64, Error> {
    check(formula.as_ref(), proof.as_ref(), &Budget::default())
}

fn refutations() -> impl Iterator<Item = (Rng, Vec<Clause>, Vec<Step>)> {
    (0..120).filter_map(|seed| {
        let (mut rng, mut proof) = (Rng::with_seed(seed), Vec::new());
        let formula = random_formula(&mut rng);
        (!is_satisfiable(&formula)).then(|| refute(&formula, &mut Vec::new(), &mut proof))?;
        Some((rng, formula, proof))
    })
}

const KINDS_OF_DAMAGE: usize = 5;

fn damage(kind: usize, formula: &mut Vec<Clause>, proof: &mut Vec<Step>, rng: &mut Rng) {
    let flip = |clause: &mut Clause, rng: &mut Rng| rng.choice(clause).into_iter().for_each(|literal| *literal *= -1);
    let (in_formula, in_proof, ids) =
        (rng.usize(..formula.len()), rng.usize(..proof.len()), formula.len() + proof.len());
    match (kind, &mut proof[in_proof]) {
        (0, _) => drop(formula.remove(in_formula)),
        (1, _) => flip(&mut formula[in_formula], rng),
        (2, _) => drop(proof.remove(in_proof)),
        (3, Step::Derive(_, clause, _)) => flip(clause, rng),
        (_, Step::Derive(_, _, hints) | Step::Delete(hints)) => {
            let place = rng.usize(..hints.len());
            hints[place] = rng.i64(1..=ids as i64);
        }
    }
}

#[test]
fn damaged_proofs_pass_exactly_when_a_naive_checker_passes_them() {
    let (mut rejected, mut accepted, mut satisfiable) = ([0; KINDS_OF_DAMAGE], 0, 0);
    for (mut rng, formula, proof) in refutations() {
        let steps = proof.iter().filter(|step| matches!(step, Step::Derive(..))).count() as u64;
        assert_eq!([text, binary].map(|form| checked(dimacs(&formula), form(&proof)).unwrap()), [steps; 2]);
        for kind in (0..KINDS_OF_DAMAGE).cycle().take(40) {
            let (mut formula, mut proof) = (formula.clone(), proof.clone());
            damage(kind, &mut formula, &mut proof, &mut rng);
            let is_valid = naive_check(&formula, &proof);
            for form in [text, binary] {
                assert_eq!(checked(dimacs(&formula), form(&proof)).is_ok(), is_valid, "{formula:?}\n{proof:?}");
            }
            if is_satisfiable(&formula) {
                assert!(!is_valid, "{formula:?}\n{proof:?}");
                satisfiable += 1;
            }
            *if is_valid { &mut accepted } else { &mut rejected[kind] } += 1;
        }
    }
    assert!(rejected.iter().all(|&count| count > 100) && accepted > 100 && satisfiable > 20, "{rejected:?}");
}

#[test]
fn a_file_that_is_cut_short_anywhere_is_rejected() {
    for (_, formula, proof) in refutations().take(3) {
        let formula = dimacs(&formula);
        for whole in [text(&proof), binary(&proof)] {
            assert!((0..whole.len()).all(|length| checked(&formula, &whole[..length]).is_err()));
        }
        assert!((0..formula.len() - 1).all(|length| checked(&formula[..length], text(&proof)).is_err()));
    }
}

const SQUARE: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";

fn flaw(formula: &str, proof: &str) -> Option<Flaw> {
    if let Err(Error::Unjustified { flaw, .. }) = checked(formula, proof) { Some(flaw) } else { None }
}

#[test]
fn each_flaw_is_named() {
    assert_eq!(checked(SQUARE, "5 1 0 1 2 0\n6 0 5 3 4 0\n").unwrap(), 2);
    assert_eq!(flaw(SQUARE, "4 1 0 1 2 0"), Some(Flaw::StaleId));
    assert_eq!(flaw(SQUARE, "4 d 2 0 5 1 0 1 2 0"), Some(Flaw::UnknownHint(2)));
    assert_eq!(flaw(SQUARE, "5 0 1 0"), Some(Flaw::NotUnit(1)));
    assert_eq!(flaw(SQUARE, "5 1 0 1 0"), Some(Flaw::NoConflict));
    assert!(matches!(checked(SQUARE, "5 1 0 1 2 0"), Err(Error::Incomplete)));
}

#[test]
fn a_resolution_asymmetric_tautology_needs_a_group_for_every_partner() {
    // 3 is defined as 1 and 2, and the last clause of that resolves with the first two.
    let with = |groups: &str| format!("5 -3 1 0 0\n6 -3 2 0 0\n7 3 -1 -2 0 {groups} 0\n8 1 0 1 2 0\n9 0 8 3 4 0\n");
    assert_eq!(checked(SQUARE, with("-5 -6")).unwrap(), 5);
    for groups in ["", "-5", "-5 -5", "-5 -4"] {
        assert_eq!(flaw(SQUARE, &with(groups)), Some(Flaw::NoConflict), "{groups}");
    }
    // What one group propagates does not help the next.
    let formula = "p cnf 3 3\n-1 2 0\n-1 3 0\n2 0\n";
    assert_eq!(flaw(formula, "4 1 0 -1 3 -2 0"), Some(Flaw::NoConflict));
    assert!(matches!(checked(formula, "3 d 2 0 4 1 0 -1 3 0"), Err(Error::Incomplete)));
}

/// Random steps reach RAT's corners, which no damage to a sound proof does.
#[test]
fn no_sequence_of_accepted_steps_refutes_a_satisfiable_formula() {
    let mut derived = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let literals = |rng: &mut Rng, most| -> Clause {
            (0..rng.usize(..=most)).map(|_| rng.i32(1..=3) * if rng.bool() { 1 } else { -1 }).collect()
        };
        let formula: Vec<Clause> = (0..4).map(|_| literals(&mut rng, 3)).collect();
        if !is_satisfiable(&formula) {
            continue;
        }
        let (mut checker, mut clauses) = (tombac_proof::Checker::new(&Budget::default()), formula.clone());
        formula.iter().for_each(|clause| checker.assume(clause).unwrap());
        for _ in 0..400 {
            let (clause, last) = (literals(&mut rng, 2), clauses.len() as i64);
            let hints: Vec<i64> =
                (0..rng.usize(..5)).map(|_| rng.i64(1..=last) * if rng.bool() { 1 } else { -1 }).collect();
            if clauses.len() < 9 && checker.derive(last + 1, &clause, &hints).is_ok() {
                clauses.push(clause);
                derived += 1;
                assert!(is_satisfiable(&clauses), "{clauses:?} {hints:?}");
            }
        }
    }
    assert!(derived > 200, "{derived}");
}

#[test]
fn huge_numbers_cost_nothing_or_are_refused() {
    let (variable, id) = (i32::MAX, i64::MAX);
    let formula = format!("p cnf {variable} 2\n{variable} 0\n-{variable} 0\n");
    assert_eq!(checked(&formula, format!("{id} 0 1 2 0")).unwrap(), 1);
    assert_eq!(flaw(&formula, &format!("3 1 0 -{id} 0")), Some(Flaw::UnknownHint(-id)));
    let malformed = |formula: &str, proof: &[u8]| matches!(checked(formula, proof), Err(Error::Malformed { .. }));
    for proof in [
        &b"9223372036854775808 0 1 2 0"[..],
        b"3 -2147483648 0 0",
        b"3 1x 0 0",
        b"a\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01",
    ] {
        assert!(malformed(&formula, proof), "{proof:?}");
    }
    for formula in
        ["", "p cnf 1 9223372036854775807\n1 0", "p cnf 1 1\n2 0", "p cnf 1 1\n1 0 -1 0", "p cnf -1 0", "1 0"]
    {
        assert!(malformed(formula, b"3 0 1 2 0"), "{formula}");
    }
}

#[test]
fn endless_input_is_stopped_by_the_budget() {
    for byte in [b' ', b'c', b'0'] {
        let (input, budget) = (std::io::BufReader::new(std::io::repeat(byte)), Budget::default().with_work(100_000));
        assert!(matches!(check(SQUARE.as_bytes(), input, &budget), Err(Error::Stopped(StopReason::Work))));
    }
}
