//! A Horn clause with at most one premise, as a transition relation. The premise's state is named by parameters.

use rustc_hash::FxHashMap;
use tombac_budget::{Outcome, StopReason};

use super::horn::{Call, Rule};
use super::project::project;
use crate::decide::{Model, Queries};
use crate::spec::is_variable;
use crate::term::{Op, Tape, Term, Terms, Value};
use crate::worker::Worker;

pub struct Transition {
    pub from: Option<usize>,
    pub to: Option<usize>,
    clause: Term,
    body: Term,
    /// The conclusion's state.
    args: Vec<Term>,
    /// The variables that became parameters.
    renamed: FxHashMap<Term, Term>,
    /// What each formula over the conclusion's state says in this transition.
    bound: FxHashMap<Term, Term>,
    queries: Queries,
}

/// Whether a transition can be taken between two sets of states.
pub enum Crossing {
    Possible(Model),
    /// The unsatisfiable core: formulas before and after that are enough to rule it out.
    Impossible {
        before: Vec<Term>,
        after: Vec<Term>,
    },
}

impl Transition {
    /// `None` if the rule has several premises.
    pub fn new(terms: &mut Terms, rule: &Rule) -> Option<Self> {
        let (mut renamed, mut parts) = (FxHashMap::default(), vec![rule.body]);
        let premise = match &rule.premises[..] {
            [] => None,
            [premise] => Some(premise),
            _ => return None,
        };
        for (at, &arg) in (0..).zip(premise.map_or(&[][..], |premise| &premise.args)) {
            let parameter = terms.leaf(Op::Param(at), terms.sort(arg));
            if is_variable(terms[arg].op) && !renamed.contains_key(&arg) {
                renamed.insert(arg, parameter);
            } else {
                parts.push(terms.equal(parameter, arg));
            }
        }
        let body = terms.all(&parts);
        let mut rename = |term: Term| terms.rewrite(term, |_, term, _| renamed.get(&term).copied());
        let body = rename(body);
        let args = rule.conclusion.iter().flat_map(|call| &call.args).map(|&arg| rename(arg)).collect();
        let [from, to] = [premise, rule.conclusion.as_ref()].map(|call| call.map(|Call { function, .. }| *function));
        let (bound, queries) = (FxHashMap::default(), Queries::new(body));
        Some(Self { from, to, clause: rule.clause, body, args, renamed, bound, queries })
    }

    /// Whether the transition leads from a state that satisfies `before` to one that satisfies `after`.
    pub fn check(&mut self, worker: &mut Worker, before: &[Term], after: &[Term]) -> Result<Crossing, StopReason> {
        worker.check()?;
        let bound = self.bind(&mut worker.terms, after);
        Ok(match self.queries.check(&mut worker.terms, &[before, &bound].concat(), &worker.budget) {
            Outcome::Unknown(reason) => return Err(reason),
            Outcome::Sat(model) => Crossing::Possible(model),
            Outcome::Unsat(core) => Crossing::Impossible {
                before: before.iter().copied().filter(|part| core.contains(part)).collect(),
                after: after.iter().zip(&bound).filter(|part| core.contains(part.1)).map(|part| *part.0).collect(),
            },
        })
    }

    fn bind(&mut self, terms: &mut Terms, after: &[Term]) -> Vec<Term> {
        after.iter().map(|&part| *self.bound.entry(part).or_insert_with(|| terms.bind(part, &self.args))).collect()
    }

    /// Literals that hold of the model's state, such that every state that satisfies them has a transition into `after`.
    pub fn preimage(&mut self, terms: &mut Terms, after: &[Term], model: &Model) -> Option<Vec<Term>> {
        let mut roots = self.bind(terms, after);
        roots.push(self.body);
        project(terms, &roots, model)
    }

    /// The state that the transition reaches in a model.
    pub fn target(&self, terms: &Terms, model: &Model) -> Vec<Value> {
        self.args.iter().map(|&arg| Tape::new(terms, arg).evaluate(|input, _| model.get(input))).collect()
    }

    /// Adds the transition's clause to the sample, at the point of a model.
    pub fn record(&self, worker: &mut Worker, model: &Model) {
        let mut point = model.row(Op::Var, worker.setup.problem.variables.len());
        for (&variable, &parameter) in &self.renamed {
            if let Op::Var(index) = worker.terms[variable].op {
                point[index as usize] = model.get(worker.terms[parameter].op);
            }
        }
        worker.sample.add(&mut worker.terms, &[self.clause], &point);
    }
}
