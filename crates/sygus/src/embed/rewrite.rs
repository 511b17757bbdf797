//! Equal terms of other shapes, for a grammar that lacks an operator or a constant.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::connectives;
use crate::term::{Linear, Op, Sort, Term, Terms, Value};

/// A sum or a comparison with like terms collected, or a formula with fewer connectives, if that changes it.
pub fn normalised(terms: &mut Terms, term: Term) -> Option<Term> {
    let (op, args) = (terms[term].op, terms[term].args.clone());
    let normal = match op {
        // A literal split into parts is meant to stay so.
        _ if args.iter().all(|&arg| terms.value(arg).is_some()) => return None,
        Op::Add | Op::Sub | Op::Mul => Linear::of(terms, term)?.to_term(terms),
        Op::Le => Linear::difference(terms, term)?.tightened().compare(terms, op),
        Op::Eq if terms.sort(args[0]) == Sort::Int => Linear::difference(terms, term)?.compare(terms, op),
        _ => connectives::collapsed(terms, term)?,
    };
    (normal != term).then_some(normal)
}

/// `literals` are the constants that the nonterminal offers. With `has_parity`, `xor` is not spelled out.
pub fn alternatives(terms: &mut Terms, term: Term, literals: Vec<Value>, has_parity: bool) -> Vec<Term> {
    let (op, sort, args) = (terms[term].op, terms.sort(term), terms[term].args.clone());
    let mut others = match (op, sort) {
        (Op::Const(_), Sort::Bool) => Vec::new(),
        (Op::Const(value), _) => constant(terms, sort, value, &literals),
        (Op::Not, _) => shapes(terms, args[0]).into_iter().map(|other| terms.not(other)).collect(),
        _ => shapes(terms, term),
    };
    if has_parity && connectives::is_parity(terms, term) {
        others.retain(|&other| connectives::is_parity(terms, other));
    }
    others
}

fn shapes(terms: &mut Terms, term: Term) -> Vec<Term> {
    let (operation, args) = (terms.operation(term), terms[term].args.clone());
    match (operation.op, &args[..]) {
        (Op::Le, _) => Linear::difference(terms, term).map_or_else(Vec::new, |form| {
            let form = form.tightened();
            let opposite = form.negated().with_constant(1 - form.constant);
            let strict: Vec<Term> =
                comparisons(terms, &opposite, Op::Le).into_iter().map(|other| terms.not(other)).collect();
            comparisons(terms, &form, Op::Le).into_iter().chain(strict).collect()
        }),
        (Op::Eq, &[a, b]) if operation.operand == Sort::Bool => {
            let (not_a, not_b) = (terms.not(a), terms.not(b));
            let (both, neither) = (terms.and(a, b), terms.and(not_a, not_b));
            let (forth, back) = (terms.implies(a, b), terms.implies(b, a));
            let spelled =
                vec![terms.differ(not_a, b), terms.differ(a, not_b), terms.or(both, neither), terms.and(forth, back)];
            [spelled, connectives::regrouped(terms, term)].concat()
        }
        (Op::And, _) => connectives::regrouped(terms, term),
        (Op::Eq, &[a, b]) => {
            let order = if operation.operand == Sort::Int { Op::Le } else { Op::BvUle };
            let (below, above) = (terms.apply(order, &[a, b]), terms.apply(order, &[b, a]));
            let mut others =
                Linear::difference(terms, term).map_or_else(Vec::new, |form| comparisons(terms, &form, Op::Eq));
            others.push(terms.and(below, above));
            others
        }
        (Op::Ite, &[test, then, otherwise]) => conditional(terms, test, then, otherwise),
        (Op::Mul, &[a, b]) => multiple(terms, a, b).or_else(|| multiple(terms, b, a)).into_iter().collect(),
        (Op::Sub, &[a, b]) => {
            let minus_one = terms.number(Sort::Int, -1);
            let negated = terms.apply(Op::Mul, &[minus_one, b]);
            vec![terms.apply(Op::Add, &[a, negated])]
        }
        (_, &[a, ..]) if matches!(operation.result, Sort::BitVec(_)) => {
            bitwise(terms, operation.op, a, args[args.len() - 1])
        }
        _ => Vec::new(),
    }
}

/// `form <= 0` or `form = 0`, with the constant in each place where a grammar may want it.
fn comparisons(terms: &mut Terms, form: &Linear, op: Op) -> Vec<Term> {
    let (variable, constant) = (form.with_constant(0), Linear::constant(form.constant));
    let sides = [
        (variable.clone(), constant.negated()),
        (constant, variable.negated()),
        (form.clone(), Linear::default()),
        (Linear::default(), form.negated()),
    ];
    let mut others = vec![form.compare(terms, op)];
    for (left, right) in sides {
        let sides = [left.to_term(terms), right.to_term(terms)];
        others.push(terms.apply(op, &sides));
    }
    others
}

fn conditional(terms: &mut Terms, test: Term, then: Term, otherwise: Term) -> Vec<Term> {
    if terms.sort(then) == Sort::Bool {
        let fails = terms.not(test);
        let cases = [terms.and(test, then), terms.and(fails, otherwise)];
        return vec![terms.any(&cases)];
    }
    let (operation, args) = (terms.operation(test), terms[test].args.clone());
    match (operation.op, operation.operand) {
        (Op::And, _) => {
            let inner = terms.ite(args[1], then, otherwise);
            vec![terms.ite(args[0], inner, otherwise)]
        }
        (Op::Eq | Op::Ite | Op::Le, _) => {
            shapes(terms, test).into_iter().map(|test| terms.ite(test, then, otherwise)).collect()
        }
        _ => Vec::new(),
    }
}

/// A multiple as the sum of two halves.
fn multiple(terms: &mut Terms, factor: Term, part: Term) -> Option<Term> {
    let factor = terms.numbers.decode(Sort::Int, terms.value(factor)?);
    let (op, factors) = if factor.is_negative() {
        (Op::Sub, [BigInt::zero(), -factor])
    } else {
        (Op::Add, [&factor / 2, (&factor + 1) / 2])
    };
    let parts = factors.map(|factor| {
        let factor = terms.number(Sort::Int, factor);
        terms.apply(Op::Mul, &[factor, part])
    });
    Some(terms.apply(op, &parts))
}

/// A literal as an operation on literals that are nearer to zero. The operation is left unfolded.
fn constant(terms: &mut Terms, sort: Sort, value: Value, literals: &[Value]) -> Vec<Term> {
    let number = terms.numbers.decode(sort, value);
    let (add, subtract) = if sort == Sort::Int { (Op::Add, Op::Sub) } else { (Op::BvAdd, Op::BvSub) };
    let mut ways: Vec<(Op, Vec<BigInt>)> = Vec::new();
    if number.is_negative() {
        ways.push((subtract, vec![BigInt::zero(), -&number]));
    } else if number > 1.into() {
        let offered = literals.iter().map(|&literal| terms.numbers.decode(sort, literal));
        if let Some(nearest) = offered.filter(|literal| *literal < number && literal * 2 >= number).max() {
            ways.push((add, vec![&number - &nearest, nearest]));
        }
        let half: BigInt = &number / 2;
        ways.push((add, vec![&number - &half, half.clone()]));
        if sort != Sort::Int {
            ways.push(if number.is_odd() {
                (Op::BvOr, vec![&number - 1, 1.into()])
            } else {
                (Op::BvShl, vec![half, 1.into()])
            });
            if number.bit(u64::from(sort.width()) - 1) {
                ways.extend([(Op::BvNot, vec![!&number]), (subtract, vec![BigInt::zero(), -&number])]);
            }
        }
    }
    let unfolded = |(op, operands): (Op, Vec<BigInt>)| {
        let operands: Vec<Term> = operands.into_iter().map(|operand| terms.number(sort, operand)).collect();
        terms.node(op, sort, &operands)
    };
    ways.into_iter().map(unfolded).collect()
}

fn bitwise(terms: &mut Terms, op: Op, a: Term, b: Term) -> Vec<Term> {
    if terms.value(a).is_some() && terms.value(b).is_some() {
        return Vec::new();
    }
    let [zero, one, ones] = [0, 1, -1].map(|number| terms.number(terms.sort(a), number));
    let mut apply = |op: Op, args: &[Term]| terms.apply(op, args);
    match op {
        Op::BvNot => vec![apply(Op::BvXor, &[a, ones]), apply(Op::BvSub, &[ones, a])],
        Op::BvNeg => {
            let inverted = apply(Op::BvNot, &[a]);
            vec![apply(Op::BvSub, &[zero, a]), apply(Op::BvAdd, &[inverted, one])]
        }
        Op::BvSub | Op::BvAdd => {
            let negated = apply(Op::BvNeg, &[b]);
            vec![apply(if op == Op::BvSub { Op::BvAdd } else { Op::BvSub }, &[a, negated])]
        }
        Op::BvAnd | Op::BvOr => {
            let inverted = [a, b].map(|operand| apply(Op::BvNot, &[operand]));
            let dual = apply(if op == Op::BvAnd { Op::BvOr } else { Op::BvAnd }, &inverted);
            let mut others = vec![apply(Op::BvNot, &[dual])];
            if op == Op::BvAnd {
                let filled = apply(Op::BvOr, &[a, inverted[1]]);
                others.push(apply(Op::BvSub, &[filled, inverted[1]]));
            }
            others
        }
        Op::BvXor => {
            let (either, both) = (apply(Op::BvOr, &[a, b]), apply(Op::BvAnd, &[a, b]));
            let not_both = apply(Op::BvNot, &[both]);
            vec![apply(Op::BvAnd, &[either, not_both]), apply(Op::BvSub, &[either, both])]
        }
        _ => Vec::new(),
    }
}
