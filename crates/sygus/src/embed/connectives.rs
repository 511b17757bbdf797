//! Other ways to nest the connectives of a formula, for grammars that fix how deep each variable stands.

use crate::term::{Op, Sort, Term, Terms};

/// How many connectives under a formula are looked through.
const MAX_CONNECTIVES: usize = 10;

fn is_connective(terms: &Terms, term: Term) -> bool {
    matches!(terms[term].op, Op::Not | Op::And | Op::Eq | Op::Ite)
        && terms[term].args.iter().all(|&arg| terms.sort(arg) == Sort::Bool)
}

/// Whether a formula is `=` on Booleans, or its negation.
pub fn is_parity(terms: &Terms, formula: Term) -> bool {
    let core = if terms[formula].op == Op::Not { terms[formula].args[0] } else { formula };
    terms[core].op == Op::Eq && is_connective(terms, core)
}

/// One connective, if the formula spells out with several what is a function of only two subformulas.
pub fn collapsed(terms: &mut Terms, formula: Term) -> Option<Term> {
    let (mut frontier, mut inner) = (vec![formula], Vec::new());
    while inner.len() < MAX_CONNECTIVES {
        // Users have larger ids than their operands, so nothing in the frontier lies above what is taken.
        let next = frontier.iter().copied().filter(|&term| is_connective(terms, term)).max()?;
        frontier.retain(|&term| term != next);
        frontier.extend(&terms[next].args);
        frontier.sort_unstable();
        frontier.dedup();
        inner.push(next);
        let binary = inner.iter().filter(|&&term| terms[term].op != Op::Not).count();
        if let (&[a, b], 2..) = (&frontier[..], binary) {
            let mut under = |values: [Term; 2]| {
                terms.rewrite(formula, |_, term, _| [a, b].iter().position(|&input| input == term).map(|at| values[at]))
            };
            let table =
                [Term::TRUE, Term::FALSE].map(|first| [Term::TRUE, Term::FALSE].map(|second| under([first, second])));
            let [then, otherwise] = table.map(|[then, otherwise]| terms.ite(b, then, otherwise));
            let is_parity = terms.value(then).is_none() && terms.not(then) == otherwise;
            return Some(match is_parity {
                true if then == b => terms.equal(a, b),
                true => terms.differ(a, b),
                false => terms.ite(a, then, otherwise),
            });
        }
    }
    None
}

/// `(a . b) . c` as `a . (b . c)` and `b . (a . c)`, for `and` and for `=` on Booleans.
pub fn regrouped(terms: &mut Terms, formula: Term) -> Vec<Term> {
    let (op @ (Op::And | Op::Eq), &[left, right]) = (terms[formula].op, &terms[formula].args[..]) else {
        return Vec::new();
    };
    let mut others = Vec::new();
    for (mut nested, c) in [(left, right), (right, left)] {
        let is_negated = op == Op::Eq && terms[nested].op == Op::Not;
        if is_negated {
            nested = terms[nested].args[0];
        }
        if terms[nested].op == op && is_connective(terms, nested) {
            let args = terms[nested].args.clone();
            for (a, b) in [(args[0], args[1]), (args[1], args[0])] {
                let inner = terms.apply(op, &[b, c]);
                let inner = if is_negated { terms.not(inner) } else { inner };
                others.push(terms.apply(op, &[a, inner]));
            }
        }
    }
    others
}
