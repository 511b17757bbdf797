//! The constraints as Horn clauses over the functions.

use rustc_hash::FxHashSet;

use crate::spec::{is_call, is_variable};
use crate::term::{Op, Sort, Term, Terms};
use crate::worker::Worker;

/// Splitting a clause can double its cases with each call.
const MAX_CASES: usize = 256;

#[derive(Clone, Debug)]
pub struct Call {
    pub function: usize,
    pub args: Vec<Term>,
}

/// Wherever the premises and the body hold, so does the conclusion. With no conclusion, they never all hold.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The clause of the specification that it is a case of.
    pub clause: Term,
    pub premises: Vec<Call>,
    pub body: Term,
    pub conclusion: Option<Call>,
}

/// `None` if some clause is no conjunction of Horn clauses.
pub fn rules(worker: &mut Worker) -> Option<Vec<Rule>> {
    let mut rules = Vec::new();
    for &clause in &worker.setup.spec.clauses {
        let mut pending = vec![Rule { clause, premises: Vec::new(), body: worker.terms.not(clause), conclusion: None }];
        let mut cases = 0;
        while let Some(rule) = pending.pop() {
            worker.check().ok()?;
            let disjuncts = worker.terms.not(rule.body);
            let disjuncts = worker.terms.conjuncts(disjuncts);
            let calls = worker.terms.find(&[rule.body], is_call);
            match calls.first() {
                Some(_) if disjuncts.len() > 1 => {
                    pending.extend(
                        disjuncts.iter().map(|&disjunct| Rule { body: worker.terms.not(disjunct), ..rule.clone() }),
                    );
                }
                Some(_) => {
                    // A call that the whole body needs leaves only one case.
                    let terms = &mut worker.terms;
                    let stripped = |part: Term| if terms[part].op == Op::Not { terms[part].args[0] } else { part };
                    let mut parts = terms.conjuncts(rule.body).into_iter().map(stripped).chain(calls);
                    let call = parts.find(|&part| is_call(terms[part].op))?;
                    pending.extend(split(terms, rule, call)?);
                }
                None => {
                    cases += 1;
                    rules.push(Some(rule).filter(|_| cases <= MAX_CASES)?);
                }
            }
        }
    }
    Some(rules)
}

/// Shannon expansion of the body on a call. In one of the two cases the call is a premise or the conclusion, as its
/// polarity says. `None` if the result is no Horn clause.
fn split(terms: &mut Terms, rule: Rule, term: Term) -> Option<Vec<Rule>> {
    let Op::Call(function) = terms[term].op else { return None };
    let call = Call { function: function as usize, args: terms[term].args.to_vec() };
    if !terms.find(&call.args, is_call).is_empty() {
        return None;
    }
    let (needed, negated) = (terms.conjuncts(rule.body), terms.not(term));
    let needed = needed.into_iter().find(|&part| part == term || part == negated);
    let is_premise = needed.map(|part| part == term).or_else(|| polarity(terms, rule.body, term))?;
    let values = if is_premise { [Term::FALSE, Term::TRUE] } else { [Term::TRUE, Term::FALSE] };
    let mut cases = values.map(|value| Rule { body: terms.replace(rule.body, term, value), ..rule.clone() });
    if is_premise {
        cases[1].premises.push(call);
    } else if cases[1].conclusion.replace(call).is_some() && cases[1].body != Term::FALSE {
        return None;
    }
    Some(cases.into_iter().filter(|case| case.body != Term::FALSE).collect())
}

/// Whether `part` occurs in `formula` only positively, or only negatively. `None` if it occurs both ways.
fn polarity(terms: &Terms, formula: Term, part: Term) -> Option<bool> {
    let (mut pending, mut seen) = (vec![(formula, true)], FxHashSet::default());
    while let Some((term, sign)) = pending.pop() {
        if term < part || !seen.insert((term, sign)) {
            continue;
        }
        for (at, &arg) in terms[term].args.iter().enumerate() {
            match terms[term].op {
                Op::Not => pending.push((arg, !sign)),
                Op::And => pending.push((arg, sign)),
                Op::Ite if at > 0 && terms.sort(term) == Sort::Bool => pending.push((arg, sign)),
                _ => pending.extend([(arg, true), (arg, false)]),
            }
        }
    }
    let [is_positive, is_negative] = [true, false].map(|sign| seen.contains(&(part, sign)));
    (is_positive != is_negative).then_some(is_positive)
}

/// The parameters of a function that every step of a loop leaves open, such as a compiler's temporaries. An invariant
/// can say little about them.
pub fn havocked(terms: &Terms, rules: &[Rule], function: usize) -> Vec<usize> {
    let mut havocked: Option<Vec<usize>> = None;
    for rule in rules.iter().filter(|rule| !rule.premises.is_empty()) {
        let Some(Call { args, .. }) = rule.conclusion.as_ref().filter(|call| call.function == function) else {
            continue;
        };
        let computed = args.iter().filter(|&&arg| !is_variable(terms[arg].op));
        let others = rule.premises.iter().flat_map(|premise| &premise.args).chain(computed).chain([&rule.body]);
        let constrained = terms.subterms(&others.copied().collect::<Vec<_>>());
        let is_open = |&at: &usize| {
            constrained.binary_search(&args[at]).is_err() && args.iter().filter(|&&arg| arg == args[at]).count() == 1
        };
        havocked.get_or_insert_with(|| (0..args.len()).collect()).retain(is_open);
    }
    havocked.unwrap_or_default()
}
