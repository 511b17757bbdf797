//! Terms to circuits. A Boolean is a word of one bit. An integer is a two's complement word that widens with each
//! operation, so arithmetic never wraps.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use tombac_budget::{Budget, StopReason};
use tombac_circuit::word::{self, Word};
use tombac_circuit::{Circuit, Lit, Model};

use crate::term::{Op, Sort, Term, Terms, Value};

/// A circuit of more gates would take gigabytes in the solver.
const MAX_GATES: u64 = 6_000_000;
/// What a gate and its clauses take in all.
const BYTES_PER_GATE: u64 = 200;

/// Polls the budget, and fails if this many more gates would make a circuit too large. Clauses are made from a whole
/// circuit at once, so it is too late to look at the memory then. The budget lasts, for other strategies to use.
pub fn check_room(circuit: &Circuit, gates: u64, budget: &Budget) -> Result<(), StopReason> {
    let needed = circuit.size() as u64 + gates;
    if needed > MAX_GATES {
        return Err(StopReason::GaveUp);
    } else if needed > budget.memory_allowed() / 2 / BYTES_PER_GATE {
        return Err(StopReason::Memory);
    }
    budget.check()
}

/// The word of each subterm of `root`. `input` gives the word of a variable, or of a call from its arguments' words.
pub fn blast(
    circuit: &mut Circuit,
    terms: &Terms,
    root: Term,
    budget: &Budget,
    input: impl FnMut(&mut Circuit, Term, &[&Word]) -> Result<Word, StopReason>,
) -> Result<FxHashMap<Term, Word>, StopReason> {
    let mut words = FxHashMap::default();
    extend(&mut words, circuit, terms, root, budget, input)?;
    Ok(words)
}

/// [`blast`], for the subterms that have no word yet.
pub fn extend(
    words: &mut FxHashMap<Term, Word>,
    circuit: &mut Circuit,
    terms: &Terms,
    root: Term,
    budget: &Budget,
    mut input: impl FnMut(&mut Circuit, Term, &[&Word]) -> Result<Word, StopReason>,
) -> Result<(), StopReason> {
    for term in terms.new_subterms(&[root], |term| words.contains_key(&term)) {
        let node = &terms[term];
        let args: Vec<&Word> = node.args.iter().map(|arg| &words[arg]).collect();
        let width = args.iter().map(|arg| arg.len()).max().unwrap_or(1);
        let is_quadratic = matches!(
            node.op,
            Op::Mul | Op::Div | Op::Mod | Op::BvMul | Op::BvUdiv | Op::BvUrem | Op::BvSdiv | Op::BvSrem
        );
        if width > 1 || words.len().is_multiple_of(256) {
            let width = width as u64;
            check_room(circuit, if is_quadratic { 4 * width * width } else { width }, budget)?;
        }
        let word = match node.op {
            Op::Const(value) => constant(terms, node.sort, value),
            op if op.is_input() => input(circuit, term, &args)?,
            op if node.args.iter().any(|&arg| terms.sort(arg) == Sort::Int) => on_integers(circuit, op, &args),
            op => on_bits(circuit, op, &args),
        };
        words.insert(term, word);
    }
    Ok(())
}

pub fn constant(terms: &Terms, sort: Sort, value: Value) -> Word {
    let number = terms.numbers.decode(sort, value);
    let width = if sort == Sort::Int { number.bits() + 1 } else { sort.width().into() };
    (0..width).map(|bit| Lit::constant(number.bit(bit))).collect()
}

pub fn value(terms: &Terms, circuit: &Circuit, model: &mut Model, sort: Sort, word: &[Lit]) -> Value {
    let bits = model.values(circuit, word);
    let fill = BigInt::from(-i8::from(sort == Sort::Int && bits[bits.len() - 1]));
    terms.numbers.encode(sort, bits.iter().rev().fold(fill, |number, &bit| number * 2 + u8::from(bit)))
}

fn on_bits(circuit: &mut Circuit, op: Op, args: &[&Word]) -> Word {
    let (a, b) = (args[0], args[args.len() - 1]);
    match op {
        Op::Not | Op::BvNot => word::not(a),
        Op::And | Op::BvAnd => word::bitwise(circuit, a, b, Circuit::and),
        Op::BvOr => word::bitwise(circuit, a, b, Circuit::or),
        Op::BvXor => word::bitwise(circuit, a, b, Circuit::xor),
        Op::Eq => vec![word::equal(circuit, a, b)],
        Op::Ite => word::ite(circuit, a[0], args[1], args[2]),
        Op::BvNeg => word::negate(circuit, a),
        Op::BvAdd => word::add(circuit, a, b),
        Op::BvSub => word::subtract(circuit, a, b),
        Op::BvMul => word::multiply(circuit, a, b),
        Op::BvUdiv => word::divide_unsigned(circuit, a, b).0,
        Op::BvUrem => word::divide_unsigned(circuit, a, b).1,
        Op::BvSdiv | Op::BvSrem => {
            let [dividend, divisor] = [a, b].map(|operand| word::negate_if(circuit, operand, word::sign(operand)));
            let (quotient, rest) = word::divide_unsigned(circuit, &dividend, &divisor);
            let signs_differ = circuit.xor(word::sign(a), word::sign(b));
            let (size, is_negative) = if op == Op::BvSdiv { (quotient, signs_differ) } else { (rest, word::sign(a)) };
            word::negate_if(circuit, &size, is_negative)
        }
        Op::BvShl => word::shift_left(circuit, a, b),
        Op::BvLshr => word::shift_right(circuit, a, b, Lit::FALSE),
        Op::BvAshr => word::shift_right(circuit, a, b, word::sign(a)),
        Op::BvUle => vec![!word::less_unsigned(circuit, b, a)],
        Op::BvSle => vec![!word::less_signed(circuit, b, a)],
        Op::Concat => b.iter().chain(a).copied().collect(),
        Op::Extract(high, low) => a[low as usize..=high as usize].to_vec(),
        _ => unreachable!("{op:?} is not an operator on bits"),
    }
}

fn on_integers(circuit: &mut Circuit, op: Op, args: &[&Word]) -> Word {
    let (a, b) = (args[args.len() - 2], args[args.len() - 1]);
    let width = match op {
        Op::Eq | Op::Le | Op::Ite => a.len().max(b.len()),
        Op::Mul => a.len() + b.len(),
        _ => a.len().max(b.len()) + 1,
    };
    let (a, b) = (word::sign_resize(a, width), word::sign_resize(b, width));
    let mut result = match op {
        Op::Eq => vec![word::equal(circuit, &a, &b)],
        Op::Le => vec![!word::less_signed(circuit, &b, &a)],
        Op::Ite => word::ite(circuit, args[0][0], &a, &b),
        Op::Add => word::add(circuit, &a, &b),
        Op::Sub => word::subtract(circuit, &a, &b),
        Op::Mul => word::multiply(circuit, &a, &b),
        Op::Div | Op::Mod => {
            // With `!a = -a - 1` for a negative dividend, the Euclidean quotient is `!q` and the rest `|b| - 1 - r`.
            let is_negative = word::sign(&a);
            let flip = |circuit: &mut Circuit, word: &Word| {
                word::bitwise(circuit, word, &vec![is_negative; width], Circuit::xor)
            };
            let (dividend, divisor) = (flip(circuit, &a), word::negate_if(circuit, &b, word::sign(&b)));
            let (quotient, rest) = word::divide_unsigned(circuit, &dividend, &divisor);
            let result = if op == Op::Div {
                let floor = flip(circuit, &quotient);
                word::negate_if(circuit, &floor, word::sign(&b))
            } else {
                let reflected = word::add(circuit, &divisor, &word::not(&rest));
                word::ite(circuit, is_negative, &reflected, &rest)
            };
            // SMT-LIB leaves division by zero open. This gives some of its values, and the verifier supplies the rest.
            let (is_defined, anything) = (circuit.or_all(b), word::inputs(circuit, width));
            word::ite(circuit, is_defined, &result, &anything)
        }
        _ => unreachable!("{op:?} is not an operator on integers"),
    };
    while result.len() > 1 && result[result.len() - 1] == result[result.len() - 2] {
        result.pop();
    }
    result
}
