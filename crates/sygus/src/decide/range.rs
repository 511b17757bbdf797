//! The range over which non-linear arithmetic is checked when it cannot be proved.
//!
//! A variable must be able to outgrow whatever it is compared with. In `a > 100, b > a * a, c > b * b` no literal has
//! more than 7 bits, but `c` needs 27.

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use tombac_budget::{Budget, StopReason};

use crate::term::{Op, Sort, Term, Terms};

/// How many bits a variable has beyond what it needs.
const SPARE_BITS: u64 = 16;
const LEAST_BITS: u64 = 32;

/// How large a variable must be able to get, as a logarithm to base 2.
#[derive(Clone)]
struct Magnitude {
    bits: f64,
    /// The variables whose sizes led to this. It is not passed back to them, which would go round for ever.
    sources: FxHashSet<Term>,
}

/// The ranges of a formula's integer inputs.
pub struct Ranges {
    /// In bits.
    pub widths: FxHashMap<Term, u64>,
    /// The inputs, from the one that needs the fewest bits.
    pub ascending: Vec<Term>,
}

impl Ranges {
    pub fn of(terms: &Terms, formula: Term, budget: &Budget) -> Result<Self, StopReason> {
        let subterms = terms.subterms(&[formula]);
        let integers = subterms.iter().filter(|&&term| terms.sort(term) == Sort::Int);
        let literal_bits = integers.filter_map(|&term| literal_bits(terms, term)).max().unwrap_or(0);
        let magnitudes = magnitudes(terms, &subterms, literal_bits, budget)?;
        let mut needs: Vec<(u64, Term)> =
            magnitudes.into_iter().map(|(input, magnitude)| (magnitude.bits.ceil() as u64, input)).collect();
        needs.sort_unstable();
        let least = LEAST_BITS.max(2 * literal_bits + SPARE_BITS);
        Ok(Self {
            widths: needs.iter().map(|&(bits, input)| (input, least.max(bits.saturating_add(SPARE_BITS)))).collect(),
            ascending: needs.iter().map(|need| need.1).collect(),
        })
    }
}

/// Starts each integer input at the size of the longest literal, and raises it to what its comparisons need.
fn magnitudes(
    terms: &Terms,
    subterms: &[Term],
    literal_bits: u64,
    budget: &Budget,
) -> Result<FxHashMap<Term, Magnitude>, StopReason> {
    let integers = || subterms.iter().copied().filter(|&term| terms.sort(term) == Sort::Int);
    let initial = Magnitude { bits: literal_bits as f64, sources: FxHashSet::default() };
    let mut magnitudes: FxHashMap<Term, Magnitude> =
        integers().filter(|&term| terms[term].op.is_input()).map(|input| (input, initial.clone())).collect();
    let is_comparison = |&&term: &&Term| terms.sort(term) == Sort::Bool && terms.operation(term).operand == Sort::Int;
    // A chain of comparisons that meets no variable twice is followed to its end in this many rounds.
    for _ in 0..magnitudes.len() {
        let mut has_grown = false;
        for &comparison in subterms.iter().filter(is_comparison) {
            budget.check()?;
            let operands = terms.new_subterms(&terms[comparison].args, |term| terms.sort(term) != Sort::Int);
            for &variable in operands.iter().filter(|&&term| terms[term].op.is_input()) {
                budget.check()?;
                let needed = needed_by(terms, variable, &operands, &magnitudes, initial.bits);
                if needed.bits > magnitudes[&variable].bits + 0.5 {
                    magnitudes.insert(variable, needed);
                    has_grown = true;
                }
            }
        }
        if !has_grown {
            break;
        }
    }
    Ok(magnitudes)
}

/// A formula that says that some input does not fit its width.
pub fn is_exceeded(terms: &mut Terms, widths: &FxHashMap<Term, u64>) -> Term {
    let mut fits = Vec::new();
    for (&input, width) in widths {
        let half = BigInt::from(1) << (width - 1);
        let [least, most] = [-&half, half - 1].map(|limit| terms.number(Sort::Int, limit));
        fits.extend([[least, input], [input, most]].map(|sides| terms.apply(Op::Le, &sides)));
    }
    let all_fit = terms.all(&fits);
    terms.not(all_fit)
}

fn literal_bits(terms: &Terms, term: Term) -> Option<u64> {
    Some(terms.numbers.decode(Sort::Int, terms.value(term)?).bits())
}

/// What it takes for one variable to outweigh the rest of a comparison, whose integer subterms are `operands`.
fn needed_by(
    terms: &Terms,
    variable: Term,
    operands: &[Term],
    magnitudes: &FxHashMap<Term, Magnitude>,
    initial_bits: f64,
) -> Magnitude {
    let (mut sizes, mut sources) = (FxHashMap::<Term, f64>::default(), FxHashSet::default());
    let (mut largest, mut divisors) = (0.0_f64, 0.0);
    for &term in operands {
        let size_of = |at: usize| sizes[&terms[term].args[at]];
        let size = match terms[term].op {
            Op::Add | Op::Sub => {
                let (high, low) = (size_of(0).max(size_of(1)), size_of(0).min(size_of(1)));
                high + (1.0 + (low - high).exp2()).log2()
            }
            Op::Mul => size_of(0) + size_of(1),
            Op::Div => {
                divisors += size_of(1);
                size_of(0)
            }
            Op::Mod => size_of(1),
            Op::Ite => size_of(1).max(size_of(2)),
            _ => match magnitudes.get(&term) {
                None => literal_bits(terms, term).unwrap_or(0) as f64,
                Some(_) if term == variable => 0.0,
                Some(magnitude) if magnitude.sources.contains(&variable) => initial_bits,
                Some(magnitude) => {
                    sources.extend(magnitude.sources.iter().chain([&term]));
                    magnitude.bits
                }
            },
        };
        // Far more than a circuit can hold, and far from infinity.
        let size = size.min(f64::from(u32::MAX));
        sizes.insert(term, size);
        largest = largest.max(size);
    }
    Magnitude { bits: largest + divisors, sources }
}
