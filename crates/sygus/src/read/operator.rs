//! The operators of SMT-LIB's core, integer and bit-vector theories, in terms of the core operators.

use num_bigint::BigInt;
use tombac_syntax::Code;

use super::{Reader, Result, Sexp, error, unsupported};
use crate::term::{Op, Sort, Term, Terms};

/// The operands that an operator takes.
#[derive(Clone, Copy, PartialEq)]
enum Operands {
    Bool,
    Int,
    /// Bit vectors of one width.
    Bits,
    /// Bit vectors of any widths.
    AnyBits,
    /// Any one sort.
    Alike,
    Conditional,
}

const MANY: usize = usize::MAX;

/// The operands with their least and greatest number, and the number of indices.
fn signature(name: &str) -> Option<(Operands, usize, usize, usize)> {
    use Operands::*;
    Some(match name {
        "not" => (Bool, 1, 1, 0),
        "and" | "or" => (Bool, 1, MANY, 0),
        "xor" | "=>" => (Bool, 2, MANY, 0),
        "iff" | "xnor" | "nand" | "nor" => (Bool, 2, 2, 0),
        "=" | "distinct" => (Alike, 2, MANY, 0),
        "ite" => (Conditional, 3, 3, 0),
        "abs" => (Int, 1, 1, 0),
        "+" | "-" | "*" => (Int, 1, MANY, 0),
        "div" | "/" | "<" | "<=" | ">" | ">=" => (Int, 2, MANY, 0),
        "mod" | "%" => (Int, 2, 2, 0),
        "divisible" | "int2bv" | "int_to_bv" => (Int, 1, 1, 1),
        "bvnot" | "bvneg" | "bvredor" | "bvredand" | "bv2nat" | "ubv_to_int" => (Bits, 1, 1, 0),
        "bvand" | "bvor" | "bvxor" | "bvadd" | "bvsub" | "bvmul" => (Bits, 2, MANY, 0),
        "bvnand" | "bvnor" | "bvxnor" | "bvcomp" | "bvudiv" | "bvurem" | "bvsdiv" | "bvsrem" | "bvsmod" | "bvshl"
        | "bvlshr" | "bvashr" | "bvule" | "bvult" | "bvuge" | "bvugt" | "bvsle" | "bvslt" | "bvsge" | "bvsgt" => {
            (Bits, 2, 2, 0)
        }
        "concat" => (AnyBits, 2, MANY, 0),
        "extract" => (Bits, 1, 1, 2),
        "zero_extend" | "sign_extend" | "repeat" | "rotate_left" | "rotate_right" => (Bits, 1, 1, 1),
        _ => return None,
    })
}

/// The operators that are one core operator, perhaps negated.
fn core(name: &str) -> Option<(Op, Option<Op>)> {
    let op = match name {
        "not" => Op::Not,
        "ite" => Op::Ite,
        "iff" | "xnor" => Op::Eq,
        "xor" => return Some((Op::Eq, Some(Op::Not))),
        "nand" => return Some((Op::And, Some(Op::Not))),
        "+" => Op::Add,
        "-" => Op::Sub,
        "*" => Op::Mul,
        "div" | "/" => Op::Div,
        "mod" | "%" => Op::Mod,
        "bvnot" => Op::BvNot,
        "bvneg" => Op::BvNeg,
        "bvand" => Op::BvAnd,
        "bvor" => Op::BvOr,
        "bvxor" => Op::BvXor,
        "bvnand" => return Some((Op::BvAnd, Some(Op::BvNot))),
        "bvnor" => return Some((Op::BvOr, Some(Op::BvNot))),
        "bvxnor" => return Some((Op::BvXor, Some(Op::BvNot))),
        "bvadd" => Op::BvAdd,
        "bvsub" => Op::BvSub,
        "bvmul" => Op::BvMul,
        "bvudiv" => Op::BvUdiv,
        "bvurem" => Op::BvUrem,
        "bvsdiv" => Op::BvSdiv,
        "bvsrem" => Op::BvSrem,
        "bvshl" => Op::BvShl,
        "bvlshr" => Op::BvLshr,
        "bvashr" => Op::BvAshr,
        "concat" => Op::Concat,
        _ => return None,
    };
    Some((op, None))
}

/// A comparison as a core operator, whether its operands swap, and whether it is negated.
fn comparison(name: &str) -> Option<(Op, bool, bool)> {
    let (op, relation) = match (name.strip_prefix("bvu"), name.strip_prefix("bvs")) {
        (Some(relation), _) => (Op::BvUle, relation),
        (_, Some(relation)) => (Op::BvSle, relation),
        _ => (Op::Le, name),
    };
    Some(match relation {
        "=" => (Op::Eq, false, false),
        "<=" | "le" => (op, false, false),
        ">=" | "ge" => (op, true, false),
        "<" | "lt" => (op, true, true),
        ">" | "gt" => (op, false, true),
        _ => return None,
    })
}

/// Whether an answer may use an operator that its file does not, so that the name must keep its meaning.
pub fn is_basic(name: &str) -> bool {
    let is_optional = matches!(name, "iff" | "xor" | "xnor" | "nand" | "/" | "%" | "bvnand" | "bvnor" | "bvxnor");
    core(name).is_some() && !is_optional || matches!(name, "and" | "or" | "=" | "<" | "<=" | "bvule" | "bvsle")
}

impl Reader {
    /// Reads an application of a built-in operator, whose operands are `args`.
    pub(super) fn operator(&mut self, sexp: &Sexp, args: &[Term]) -> Result<Term> {
        let (head, operands) = (&sexp.items()[0], &sexp.items()[1..]);
        let (name, indices) = match head.items() {
            [_, name, indices @ ..] if head.head() == Some("_") => (name.symbol(), indices),
            _ => (head.symbol(), &[][..]),
        };
        let Some(name) = name else { return error(Code::SYNTAX, head.span, "expected a function") };
        let Some((kind, least, most, index_count)) = signature(name) else {
            return match name {
                "select" | "store" => unsupported(head.span, "arrays"),
                "to_real" | "to_int" | "is_int" => unsupported(head.span, "reals"),
                _ if name.starts_with("str.") || name.starts_with("re.") => unsupported(head.span, "strings"),
                _ => error(Code::UNKNOWN_NAME, head.span, format!("unknown function `{name}`")),
            };
        };
        self.dialect.check_operator(name, head.span)?;
        if indices.len() != index_count {
            return error(
                Code::TYPE_MISMATCH,
                head.span,
                format!("`{name}` takes {index_count} indices, not {}", indices.len()),
            );
        }
        if !(least..=most).contains(&args.len()) {
            let (bound, plural) = (if most == MANY { "at least " } else { "" }, if least == 1 { "" } else { "s" });
            return error(
                Code::TYPE_MISMATCH,
                sexp.span,
                format!("`{name}` takes {bound}{least} argument{plural}, not {}", args.len()),
            );
        }
        self.check_operands(kind, operands, args)?;
        if name == "concat" {
            sexp.bit_vector(args.iter().map(|&arg| u64::from(self.problem.terms.sort(arg).width())).sum())?;
        }
        match name {
            "distinct" => self.spend(args.len().saturating_mul(args.len()), sexp.span)?,
            "bv2nat" | "ubv_to_int" => self.spend(bit_work(self.problem.terms.sort(args[0]).width()), sexp.span)?,
            _ => {}
        }
        if indices.is_empty() {
            return Ok(plain(&mut self.problem.terms, name, args, self.dialect.has_boolean_reductions()));
        }
        let indices: Vec<u32> = indices.iter().map(Sexp::expect_index).collect::<Result<_>>()?;
        self.indexed(head, name, &indices, args[0])
    }

    fn check_operands(&self, kind: Operands, operands: &[Sexp], args: &[Term]) -> Result<()> {
        let sort = |at: usize| self.problem.terms.sort(args[at]);
        for (at, operand) in operands.iter().enumerate() {
            let expected = match kind {
                Operands::Bool => Sort::Bool,
                Operands::Int => Sort::Int,
                Operands::Bits | Operands::AnyBits if !matches!(sort(at), Sort::BitVec(_)) => {
                    return error(
                        Code::TYPE_MISMATCH,
                        operand.span,
                        format!("expected a bit vector, found {}", sort(at)),
                    );
                }
                Operands::Bits | Operands::Alike => sort(0),
                Operands::AnyBits => sort(at),
                Operands::Conditional if at == 0 => Sort::Bool,
                Operands::Conditional => sort(1),
            };
            self.expect_sort(operand, args[at], expected)?;
        }
        Ok(())
    }

    fn indexed(&mut self, head: &Sexp, name: &str, indices: &[u32], a: Term) -> Result<Term> {
        let (index, width) = (indices[0], self.problem.terms.sort(a).width());
        match name {
            "zero_extend" | "sign_extend" => drop(head.bit_vector(u64::from(width) + u64::from(index))?),
            "repeat" => drop(head.bit_vector(u64::from(width) * u64::from(index))?),
            "int2bv" | "int_to_bv" => drop(head.bit_vector(index.into())?),
            "extract" if index >= width || indices[1] > index => {
                return error(
                    Code::TYPE_MISMATCH,
                    head.span,
                    format!("cannot extract bits {index} down to {} of {width}", indices[1]),
                );
            }
            "divisible" if index == 0 => {
                return error(Code::TYPE_MISMATCH, head.span, "`divisible` takes a positive index");
            }
            _ => {}
        }
        if matches!(name, "repeat" | "int2bv" | "int_to_bv") {
            self.spend(bit_work(index), head.span)?;
        }
        let terms = &mut self.problem.terms;
        Ok(match name {
            "extract" => terms.apply(Op::Extract(index, indices[1]), &[a]),
            "zero_extend" | "sign_extend" if index == 0 => a,
            "zero_extend" | "sign_extend" => {
                let [zeros, ones] = [0, -1].map(|fill| terms.number(Sort::BitVec(index), fill));
                let is_negative = if name == "sign_extend" { bit(terms, a, width - 1) } else { Term::FALSE };
                let fill = terms.ite(is_negative, ones, zeros);
                terms.apply(Op::Concat, &[fill, a])
            }
            "repeat" => (1..index).fold(a, |copies, _| terms.apply(Op::Concat, &[copies, a])),
            "rotate_left" | "rotate_right" if index.is_multiple_of(width) => a,
            "rotate_left" | "rotate_right" => {
                let cut = if name == "rotate_right" { index % width } else { width - index % width };
                let halves = [Op::Extract(cut - 1, 0), Op::Extract(width - 1, cut)].map(|op| terms.apply(op, &[a]));
                terms.apply(Op::Concat, &halves)
            }
            "divisible" => {
                let [divisor, zero] = [index, 0].map(|number| terms.number(Sort::Int, number));
                let rest = terms.apply(Op::Mod, &[a, divisor]);
                terms.equal(rest, zero)
            }
            _ => int_to_bits(terms, a, index),
        })
    }
}

/// The cost of building a term for each bit, where each may hold a number of that many bits.
fn bit_work(width: u32) -> usize {
    width as usize * (4 + width as usize / 64)
}

fn plain(terms: &mut Terms, name: &str, args: &[Term], has_boolean_reductions: bool) -> Term {
    let (a, sort) = (args[0], terms.sort(args[0]));
    if let Some((op, swapped, negated)) = comparison(name) {
        let link = |pair: &[Term]| {
            let holds = terms.apply(op, &if swapped { [pair[1], pair[0]] } else { [pair[0], pair[1]] });
            if negated { terms.not(holds) } else { holds }
        };
        let links: Vec<Term> = args.windows(2).map(link).collect();
        return terms.all(&links);
    }
    let zero = terms.constant(sort, 0);
    match (name, core(name)) {
        ("-", _) if args.len() == 1 => terms.apply(Op::Sub, &[zero, a]),
        (_, Some((op @ (Op::Not | Op::Ite | Op::BvNot | Op::BvNeg), _))) => terms.apply(op, args),
        (_, Some((op, negation))) => args[1..].iter().fold(a, |left, &right| {
            let joined = terms.apply(op, &[left, right]);
            negation.map_or(joined, |not| terms.apply(not, &[joined]))
        }),
        ("and", _) => terms.all(args),
        ("or", _) => terms.any(args),
        ("nor", _) => {
            let either = terms.any(args);
            terms.not(either)
        }
        ("=>", _) => {
            let premises = terms.all(&args[..args.len() - 1]);
            terms.implies(premises, args[args.len() - 1])
        }
        ("distinct", _) => {
            let pairs = (1..args.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
            let unequal: Vec<Term> = pairs.map(|(first, second)| terms.differ(args[first], args[second])).collect();
            terms.all(&unequal)
        }
        ("abs", _) => {
            let (is_natural, negated) = (terms.apply(Op::Le, &[zero, a]), terms.apply(Op::Sub, &[zero, a]));
            terms.ite(is_natural, a, negated)
        }
        ("bvcomp", _) => {
            let same = terms.equal(a, args[1]);
            one_bit(terms, same)
        }
        ("bvredor" | "bvredand", _) => {
            let ones = terms.number(sort, -1);
            let holds = if name == "bvredor" { terms.differ(a, zero) } else { terms.equal(a, ones) };
            if has_boolean_reductions { holds } else { one_bit(terms, holds) }
        }
        ("bvsmod", _) => {
            // The remainder has the dividend's sign, and the modulus the divisor's.
            let rest = terms.apply(Op::BvSrem, args);
            let signs = [a, args[1]].map(|operand| bit(terms, operand, sort.width() - 1));
            let (is_exact, same_sign) = (terms.equal(rest, zero), terms.equal(signs[0], signs[1]));
            let (keeps, moved) = (terms.or(is_exact, same_sign), terms.apply(Op::BvAdd, &[rest, args[1]]));
            terms.ite(keeps, rest, moved)
        }
        _ => bits_to_int(terms, a),
    }
}

fn bit(terms: &mut Terms, word: Term, position: u32) -> Term {
    let (bit, one) = (terms.apply(Op::Extract(position, position), &[word]), terms.constant(Sort::BitVec(1), 1));
    terms.equal(bit, one)
}

fn one_bit(terms: &mut Terms, condition: Term) -> Term {
    let [zero, one] = [0, 1].map(|value| terms.constant(Sort::BitVec(1), value));
    terms.ite(condition, one, zero)
}

fn bits_to_int(terms: &mut Terms, word: Term) -> Term {
    let zero = terms.constant(Sort::Int, 0);
    (0..terms.sort(word).width()).fold(zero, |sum, position| {
        let (is_set, weight) = (bit(terms, word, position), terms.number(Sort::Int, BigInt::from(1) << position));
        let part = terms.ite(is_set, weight, zero);
        terms.apply(Op::Add, &[sum, part])
    })
}

fn int_to_bits(terms: &mut Terms, mut number: Term, width: u32) -> Term {
    let [one, two] = [1, 2].map(|value| terms.constant(Sort::Int, value));
    let mut word = None;
    for _ in 0..width {
        let rest = terms.apply(Op::Mod, &[number, two]);
        let is_odd = terms.equal(rest, one);
        let next = one_bit(terms, is_odd);
        word = Some(word.map_or(next, |lower| terms.apply(Op::Concat, &[next, lower])));
        number = terms.apply(Op::Div, &[number, two]);
    }
    word.expect("a bit vector has at least one bit")
}
