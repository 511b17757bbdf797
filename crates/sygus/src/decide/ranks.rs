//! Bit vectors that are only compared and selected behave like integers in a range. Circuits are slow to see that an
//! order is transitive, and the linear method knows it.

use num_bigint::BigInt;

use super::Model;
use crate::term::{Op, Sort, Term, Terms};

/// Fewer comparisons are quicker as a circuit.
const LEAST_COMPARISONS: usize = 12;
/// The simplex method is much quicker on numbers that fit a word. A wider vector is taken only if there is no literal
/// to compare it with, and then this many bits give every input a rank of its own.
const MAX_BITS: u32 = 48;

pub struct Ranks {
    pub formula: Term,
    inputs: Vec<Term>,
}

impl Ranks {
    /// `None` if the formula computes with its bit vectors, or compares them both with and without sign.
    pub fn of(terms: &mut Terms, formula: Term) -> Option<Self> {
        let subterms = terms.subterms(&[formula]);
        let count = |op: Op| subterms.iter().filter(|&&term| terms[term].op == op).count();
        let (unsigned, signed) = (count(Op::BvUle), count(Op::BvSle));
        let vectors: Vec<Term> = subterms.into_iter().filter(|&term| terms.sort(term) != Sort::Bool).collect();
        let is_plain = |&term: &Term| match terms[term].op {
            Op::Const(_) => terms.sort(term).width() <= MAX_BITS,
            op => op == Op::Ite || op.is_input(),
        };
        if unsigned.min(signed) > 0 || unsigned + signed < LEAST_COMPARISONS || !vectors.iter().all(is_plain) {
            return None;
        }
        let (mut parts, mut inputs) = (Vec::new(), Vec::new());
        let ranked = terms.rewrite(formula, |terms, term, args| {
            let (op, sort) = (terms[term].op, terms.sort(term));
            let size = 1_i64 << sort.width().min(MAX_BITS);
            let least = if signed > 0 { -size / 2 } else { 0 };
            match op {
                Op::BvUle | Op::BvSle => Some(terms.apply(Op::Le, args)),
                _ if sort == Sort::Bool || op == Op::Ite => None,
                Op::Const(bits) => Some(terms.number(Sort::Int, (bits as i64 - least) % size + least)),
                _ => {
                    let [low, high] = [least, least + size - 1].map(|limit| terms.number(Sort::Int, limit));
                    let rank = terms.leaf(op, Sort::Int);
                    parts.extend([[low, rank], [rank, high]].map(|sides| terms.apply(Op::Le, &sides)));
                    inputs.push(term);
                    Some(rank)
                }
            }
        });
        parts.push(ranked);
        Some(Self { formula: terms.all(&parts), inputs })
    }

    /// A model of the original formula, from one of [`Self::formula`].
    pub fn restore(&self, terms: &Terms, mut model: Model) -> Model {
        for &input in &self.inputs {
            let rank: BigInt = terms.numbers.decode(Sort::Int, model.get(terms[input].op));
            model.0.insert(terms[input].op, terms.numbers.encode(terms.sort(input), rank));
        }
        model
    }
}
