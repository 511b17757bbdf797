use num_bigint::BigInt;
use tombac_budget::Budget;

use super::simplex::{System, Tableau};
use super::{Effort, Feasibility, Int, Row, complete, solve};

/// Coefficients, with a lower and an upper limit.
type Constraint = (Vec<Int>, [Option<Int>; 2]);

fn holds((coefficients, [lower, upper]): &Constraint, point: &[Int]) -> bool {
    let sum: Int = coefficients.iter().zip(point).map(|(a, b)| a * b).sum();
    lower.iter().all(|lower| *lower <= sum) && upper.iter().all(|upper| sum <= *upper)
}

/// Each bound is tagged with its row.
fn system(constraints: &[Constraint]) -> System {
    let bounds = |(row, (_, limits)): (usize, &Constraint)| limits.clone().map(|limit| Some((limit?, Some(row))));
    System {
        variables: constraints[0].0.len(),
        rows: constraints.iter().map(|constraint| constraint.0.clone()).collect(),
        bounds: constraints.iter().enumerate().map(bounds).collect(),
    }
}

fn is_feasible(constraints: &[Constraint]) -> bool {
    let System { variables, rows, bounds } = system(constraints);
    let sparse = |row: Vec<Int>| row.into_iter().enumerate().filter(|part| !part.1.is_zero()).collect();
    let rows = rows.into_iter().zip(bounds).map(|(row, bounds)| Row { coefficients: sparse(row), bounds }).collect();
    match solve(variables, rows, Effort::Complete, &Budget::default()).unwrap() {
        Feasibility::Point(point) => constraints.iter().for_each(|row| assert!(holds(row, &point), "{constraints:?}")),
        Feasibility::Conflicts(_) => return false,
    }
    true
}

fn random_constraints(random: &mut fastrand::Rng) -> Vec<Constraint> {
    let constraint = |random: &mut fastrand::Rng| {
        let (coefficients, limit) = ((0..3).map(|_| random.i64(-6..=6).into()).collect(), random.i64(-8..=8));
        let limits = match random.u8(..4) {
            0 => [Some(limit), None],
            1 => [None, Some(limit)],
            _ => [Some(limit), Some(limit + random.i64(0..3))],
        };
        (coefficients, limits.map(|limit| limit.map(Int::from)))
    };
    (0..random.usize(2..6)).map(|_| constraint(random)).collect()
}

fn has_small_solution<'c>(constraints: impl Iterator<Item = &'c Constraint> + Clone) -> bool {
    let mut points = (0..17 * 17 * 17).map(|at| [at, at / 17, at / 289].map(|digit: i64| Int::from(digit % 17 - 8)));
    points.any(|point| constraints.clone().all(|constraint| holds(constraint, &point)))
}

#[test]
fn arithmetic_is_exact_across_the_edge_of_a_word() {
    let edges = [0, 1, -1, 6, 1 << 31, i64::MAX.into(), i64::MIN.into(), 1 << 63, -(1_i128 << 63) - 1];
    let int = |number: i128| Int::from(BigInt::from(number));
    for (a, b) in edges.iter().flat_map(|&a| edges.map(|b| (a, b))) {
        assert_eq!([int(a) + int(b), int(a) - int(b), int(a) * int(b), -int(a)], [a + b, a - b, a * b, -a].map(int));
        assert_eq!((int(a).cmp(&int(b)), int(a).gcd(&int(b))), (a.cmp(&b), int(num_integer::gcd(a, b))));
        if b != 0 {
            assert_eq!([int(a) / int(b), int(a) % int(b)], [a / b, a % b].map(int));
        }
        if b > 0 {
            let rounded = [a.div_euclid(b), -(-a).div_euclid(b)];
            assert_eq!([int(a).div_floor(&int(b)), int(a).div_ceil(&int(b))], rounded.map(int));
        }
    }
}

#[test]
fn the_complete_method_gives_real_points_and_real_conflicts() {
    let (mut random, budget, mut verdicts) = (fastrand::Rng::with_seed(11), Budget::default(), [0, 0]);
    for round in 0..600 {
        let constraints = random_constraints(&mut random);
        if Tableau::new(&system(&constraints), Effort::Complete).relax(&budget).unwrap().is_err() {
            continue;
        }
        // With no branches for the echelon basis, the reduced one decides.
        let found = complete::solve_with(&system(&constraints), Effort::Complete, round % 2 * 400, &budget).unwrap();
        match &found {
            Ok(point) => assert!(constraints.iter().all(|row| holds(row, point)), "{constraints:?}"),
            Err(rows) => assert!(!has_small_solution(rows.iter().map(|&row| &constraints[row])), "{constraints:?}"),
        }
        verdicts[usize::from(found.is_ok())] += 1;
    }
    assert!(verdicts[0] > 80 && verdicts[1] > 80, "{verdicts:?}");
}

#[test]
fn a_change_of_variables_with_huge_numbers_keeps_the_verdict() {
    let (mut random, mut verdicts) = (fastrand::Rng::with_seed(12), [0, 0]);
    for _ in 0..150 {
        let mut constraints = random_constraints(&mut random);
        let expected = is_feasible(&constraints);
        // Adding a multiple of one variable to another is one to one on the integers. A fourth is in no row at first.
        constraints.iter_mut().for_each(|constraint| constraint.0.push(Int::ZERO));
        for step in 0..8 {
            let times = Int::from(random.i64(..));
            for (row, _) in &mut constraints {
                row[step % 4] = &row[step % 4] + &times * &row[(step + 1) % 4];
            }
        }
        assert_eq!(is_feasible(&constraints), expected, "{constraints:?}");
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts[0] > 30 && verdicts[1] > 30, "{verdicts:?}");
}

#[test]
fn the_largest_amount_that_two_huge_coins_cannot_pay_is_found() {
    let (small, large) = (Int::power_of_two(100) + Int::ONE, Int::power_of_two(101) + Int::ONE);
    let can_pay = |amount: Int| {
        let count = |unit: [i64; 2]| (unit.map(Int::from).to_vec(), [Some(Int::ZERO), None]);
        let total = (vec![small.clone(), large.clone()], [Some(amount.clone()), Some(amount)]);
        is_feasible(&[count([1, 0]), count([0, 1]), total])
    };
    let frobenius_number = &small * &large - &small - &large;
    assert!(!can_pay(frobenius_number.clone()) && can_pay(frobenius_number + Int::ONE));
}
