//! Matches a rule's body against a term, up to commutativity and negation.

use crate::language::Production;
use crate::term::{Op, Term, Terms};

const MAX_STEPS: usize = 500;

/// Ways to fill the production's holes so that it equals `term`.
pub fn matches(terms: &mut Terms, production: &Production, term: Term) -> Vec<Vec<Term>> {
    let mut found = Vec::new();
    let mut attempts = vec![(vec![(production.body, term)], vec![None; production.holes.len()])];
    for _ in 0..MAX_STEPS {
        let Some((mut pending, mut parts)) = attempts.pop() else { break };
        let Some((pattern, term)) = pending.pop() else {
            found.extend(parts.into_iter().collect::<Option<Vec<Term>>>());
            continue;
        };
        let (wanted, given) = (terms[pattern].clone(), terms[term].clone());
        let orders: Vec<Vec<Term>> = match wanted.op {
            _ if wanted.sort != given.sort => continue,
            Op::Hole(at) if *parts[at as usize].get_or_insert(term) == term => vec![Vec::new()],
            Op::Not => vec![vec![terms.not(term)]],
            _ if pattern == term => {
                attempts.push((pending, parts));
                continue;
            }
            op if op != given.op || wanted.args.is_empty() => continue,
            Op::Ite => vec![vec![terms.not(given.args[0]), given.args[2], given.args[1]], given.args.to_vec()],
            op if op.is_commutative() => vec![vec![given.args[1], given.args[0]], given.args.to_vec()],
            _ => vec![given.args.to_vec()],
        };
        for args in orders {
            let pending = pending.iter().copied().chain(wanted.args.iter().copied().zip(args)).collect();
            attempts.push((pending, parts.clone()));
        }
    }
    found
}
