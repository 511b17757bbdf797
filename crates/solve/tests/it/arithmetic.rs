//! Every operator on every pair of 5-bit integers, against Rust's arithmetic.

use std::collections::BTreeSet;

use tombac_bounds::{Bounds, TupleSet, Universe};
use tombac_logic::{Int, IntBinary, IntUnary, Logic, Overflow, Problem};
use tombac_solve::{Budget, Options, Outcome, Session, Techniques};

use crate::generator::{BINARY, UNARY};

const RANGE: std::ops::Range<i64> = -16..16;

/// The true result, if there is one, and the result before wrapping.
fn reference(operator: IntBinary, a: i64, b: i64) -> (Option<i64>, i64) {
    let total = |value| (Some(value), value);
    match operator {
        IntBinary::Add => total(a + b),
        IntBinary::Subtract => total(a - b),
        IntBinary::Multiply => total(a * b),
        IntBinary::Divide => a.checked_div(b).map_or((None, -a.signum()), total),
        IntBinary::Remainder => a.checked_rem(b).map_or((None, a), total),
        IntBinary::And => total(a & b),
        IntBinary::Or => total(a | b),
        IntBinary::Xor => total(a ^ b),
        IntBinary::ShiftLeft => (Some(a << (b & 7)).filter(|_| b & 7 == b || a == 0), a << (b & 7)),
        IntBinary::ShiftRight => total(a >> (b & 7)),
        IntBinary::ShiftRightUnsigned => total(if b & 7 == 0 { a } else { (a & 31) >> (b & 7) }),
    }
}

/// How the second operand reaches the operator, each way taking other circuits.
#[derive(Clone, Copy, Debug)]
enum Operands {
    Atoms,
    Words,
    Constant(i64),
}

/// All triples with `c = a ∘ b`.
fn solutions(
    overflow: Overflow,
    operands: Operands,
    apply: impl Fn(&mut Logic, Int, Int) -> Int,
) -> BTreeSet<[i64; 3]> {
    let mut universe = Universe::new(5);
    universe.add_all_ints();
    let ints = TupleSet::from_atoms(universe.atoms());
    let (mut bounds, mut logic, mut constraints) = (Bounds::new(universe), Logic::new(), Vec::new());
    let [a, b, c] = ["a", "b", "c"].map(|name| {
        let relation = bounds.add(name, TupleSet::empty(1), ints.clone()).unwrap();
        bounds.set_functional(relation, true);
        let set = logic.relation(relation);
        constraints.push(logic.some(set));
        set
    });
    let (left, mut right) = (logic.sum_atoms(a), logic.sum_atoms(b));
    if let Operands::Constant(value) = operands {
        right = logic.constant(value);
        let fixed = logic.int_atom(right);
        constraints.push(logic.equal(b, fixed));
    }
    let result = apply(&mut logic, left, right);
    let result = logic.int_atom(result);
    constraints.push(logic.equal(c, result));
    let techniques =
        if matches!(operands, Operands::Words) { Techniques::default().eager() } else { Techniques::default() };
    let problem = Problem { overflow, ..Problem::new(logic, bounds, constraints) };
    let (mut session, mut found) =
        (Session::new(problem, Options { techniques, ..Options::default() }), BTreeSet::new());
    while let Outcome::Sat(instance) = session.solve(&[], &Budget::default(), &mut ()).unwrap() {
        found.insert([0, 1, 2].map(|index| instance.universe.int_value(instance.states[0][index].flat()[0]).unwrap()));
        session.exclude(&instance);
    }
    found
}

fn expected(overflow: Overflow, (exact, unwrapped): (Option<i64>, i64)) -> Option<i64> {
    if overflow == Overflow::Wrap { Some(unwrapped << 59 >> 59) } else { exact.filter(|value| RANGE.contains(value)) }
}

#[test]
fn binary_operators() {
    for (overflow, operator) in
        [Overflow::Prevent, Overflow::Wrap].into_iter().flat_map(|mode| BINARY.map(|o| (mode, o)))
    {
        let triple = |a, b| Some([a, b, expected(overflow, reference(operator, a, b))?]);
        let all: BTreeSet<[i64; 3]> = RANGE.flat_map(|a| RANGE.filter_map(move |b| triple(a, b))).collect();
        let solve = |operands| solutions(overflow, operands, |logic, a, b| logic.int_binary(operator, a, b));
        assert_eq!(solve(Operands::Atoms), all, "{operator:?} on atoms, {overflow:?}");
        assert_eq!(solve(Operands::Words), all, "{operator:?} on words, {overflow:?}");
        let by_constants: BTreeSet<_> = RANGE.flat_map(|b| solve(Operands::Constant(b))).collect();
        assert_eq!(by_constants, all, "{operator:?} with a constant, {overflow:?}");
    }
}

#[test]
fn unary_operators() {
    for (overflow, operator) in
        [Overflow::Prevent, Overflow::Wrap].into_iter().flat_map(|mode| UNARY.map(|o| (mode, o)))
    {
        let exact = |a: i64| match operator {
            IntUnary::Negate => -a,
            IntUnary::Not => !a,
            IntUnary::Absolute => a.abs(),
            IntUnary::Sign => a.signum(),
        };
        let all: BTreeSet<_> =
            RANGE.filter_map(|a| Some((a, expected(overflow, (Some(exact(a)), exact(a)))?))).collect();
        for operands in [Operands::Constant(0), Operands::Words] {
            let found = solutions(overflow, operands, |logic, a, _| logic.int_unary(operator, a));
            assert_eq!(
                found.iter().map(|&[a, _, c]| (a, c)).collect::<BTreeSet<_>>(),
                all,
                "{operator:?}, {overflow:?}"
            );
        }
    }
}
