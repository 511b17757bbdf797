//! Exported formulas, decided by a plain recursive QBF procedure, against the solver's own verdict.

use tombac_logic::Overflow;
use tombac_solve::{Budget, Options, Outcome, Session};

use crate::generator::{Features, problem};

/// `prefix` lists the variables from the outside in, negated if universal.
fn is_true(prefix: &[i32], clauses: Vec<Vec<i32>>) -> bool {
    if clauses.is_empty() || clauses.iter().any(Vec::is_empty) {
        return clauses.is_empty();
    }
    let given = |literal: i32| {
        let open = clauses.iter().filter(|clause| !clause.contains(&literal));
        is_true(prefix, open.map(|clause| clause.iter().copied().filter(|&l| l != -literal).collect()).collect())
    };
    if let Some(unit) = clauses.iter().find(|clause| clause.len() == 1) {
        return prefix.contains(&unit[0].abs()) && given(unit[0]);
    }
    let occurs = |literal: i32| clauses.iter().any(|clause| clause.contains(&literal));
    if let Some(pure) =
        prefix.iter().flat_map(|&v| [(v, v.abs()), (v, -v.abs())]).find(|&(_, l)| occurs(l) && !occurs(-l))
    {
        return given(pure.1 * pure.0.signum());
    }
    let next = *prefix.iter().find(|&&variable| occurs(variable)).unwrap();
    if next > 0 { given(next) || given(-next) } else { given(next) && given(-next) }
}

#[test]
fn exports_have_the_verdict_of_the_problem() {
    let (mut quantified, mut satisfiable) = (0, 0);
    for seed in 0..300 {
        let features = Features { higher_order: true, time: seed % 3 == 0, ..Features::default() };
        let mut session = Session::new(problem(seed, features, Overflow::Prevent), Options::default());
        let mut text = Vec::new();
        session.export(&Budget::default(), &mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        let numbers =
            |words: &str| words.split(' ').map(|word| word.parse().unwrap()).filter(|&n| n != 0).collect::<Vec<i32>>();
        let (mut variables, mut prefix, mut clauses) = (0, Vec::new(), Vec::new());
        for line in text.lines() {
            match line.split_once(' ') {
                Some(("c", _)) => {}
                Some(("p", header)) => variables = header.split(' ').nth(1).unwrap().parse().unwrap(),
                Some(("e", words)) => prefix.extend(numbers(words)),
                Some(("a", words)) => prefix.extend(numbers(words).iter().map(|variable| -variable)),
                _ => clauses.push(numbers(line)),
            }
        }
        if variables > 70 {
            continue;
        }
        quantified += usize::from(!prefix.is_empty());
        let prefix = if prefix.is_empty() { (1..=variables).collect() } else { prefix };
        let is_sat = matches!(session.solve(&[], &Budget::default(), &mut ()).unwrap(), Outcome::Sat(_));
        assert_eq!(is_true(&prefix, clauses), is_sat, "seed {seed}");
        satisfiable += usize::from(is_sat);
    }
    assert!(quantified >= 15 && satisfiable >= 50, "{quantified} quantified, {satisfiable} satisfiable");
}
