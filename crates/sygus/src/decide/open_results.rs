//! SMT-LIB leaves the result of an integer division by zero open, so a formula must be decided for every choice.

use rustc_hash::FxHashMap;

use crate::term::{Op, Sort, Term, Terms};

/// How many divisions are compared in pairs.
const MAX_CONGRUENT: usize = 24;

/// The formula with an input, `Op::Open`, for each result that may be open. Division is still a function, so equal
/// operands are made to give equal results. That is also slow to prove for divisors other than zero.
pub fn as_inputs(terms: &mut Terms, formula: Term) -> Term {
    let zero = terms.constant(Sort::Int, 0);
    let mut open: Vec<(Op, [Term; 3])> = Vec::new();
    let formula = terms.rewrite(formula, |terms, term, args| {
        let op @ (Op::Div | Op::Mod) = terms[term].op else { return None };
        let is_open = Some(terms.equal(args[1], zero)).filter(|&is_open| is_open != Term::FALSE)?;
        let (result, defined) = (terms.leaf(Op::Open(open.len() as u32), Sort::Int), terms.apply(op, args));
        let result = terms.ite(is_open, result, defined);
        open.push((op, [args[0], args[1], result]));
        Some(result)
    });
    let mut parts = vec![formula];
    for (at, second) in open.iter().enumerate().take(MAX_CONGRUENT) {
        for first in open[..at].iter().filter(|first| first.0 == second.0) {
            let [dividends, divisors, results] = [0, 1, 2].map(|at| terms.equal(first.1[at], second.1[at]));
            let operands = terms.and(dividends, divisors);
            parts.push(terms.implies(operands, results));
        }
    }
    terms.all(&parts)
}

/// A weaker formula, in which a comparison may go either way wherever it reads an open result. If this one has no model
/// then neither has the other, however large the open results are.
pub fn abstracted(terms: &mut Terms, formula: Term) -> Term {
    // For each integer term, the condition under which it reads an open result.
    let mut reads_open: FxHashMap<Term, Term> = FxHashMap::default();
    let mut choices = 0;
    terms.rewrite(formula, |terms, term, args| {
        let operation = terms.operation(term);
        let operands: Vec<Term> = terms[term].args.iter().filter_map(|arg| reads_open.get(arg).copied()).collect();
        let is_open = match operation.op {
            Op::Open(_) => Term::TRUE,
            Op::Ite if operation.result == Sort::Int => terms.ite(args[0], operands[0], operands[1]),
            _ => terms.any(&operands),
        };
        if operation.result == Sort::Int {
            reads_open.insert(term, is_open);
            return matches!(operation.op, Op::Open(_)).then(|| terms.constant(Sort::Int, 0));
        }
        (is_open != Term::FALSE).then(|| {
            choices += 1;
            let (either, exact) = (terms.leaf(Op::Open(choices), Sort::Bool), terms.apply(operation.op, args));
            terms.ite(is_open, either, exact)
        })
    })
}
