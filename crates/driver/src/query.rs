//! The value of a typed expression in an instance. What the evaluator cannot decide goes to the solver.

use tombac_bounds::TupleSet;
use tombac_budget::{Budget, StopReason};
use tombac_eval::{EvalError, Evaluator};
use tombac_frontend::{LoadError, Query, QuerySource};
use tombac_logic::{Expr, Formula, Overflow, Problem};
use tombac_report::{Status, Value};
use tombac_syntax::{Code, Diagnostic};

use crate::found::Context;
use crate::guard::guarded;
use crate::{Failure, Found, locate_load_error};

/// The solver is asked for a relation only if it has at most this many possible tuples.
const LARGEST_ANSWER: usize = 1 << 20;

#[derive(Debug, thiserror::Error)]
pub enum QueryError {
    #[error("{}", locate_load_error(.0, |_| None).into_iter().map(|each| each.message).collect::<Vec<_>>().join("; "))]
    Invalid(Box<LoadError>),
    #[error(transparent)]
    NoValue(EvalError),
    #[error(transparent)]
    Failed(#[from] Failure),
}

impl QueryError {
    pub fn stop_reason(&self) -> Option<StopReason> {
        if let Self::Failed(Failure::Stopped(reason)) = *self { Some(reason) } else { None }
    }

    pub fn status(&self) -> Status {
        if let Self::Failed(failure) = self { failure.status() } else { Status::Invalid }
    }
}

impl From<LoadError> for QueryError {
    fn from(error: LoadError) -> Self {
        if let LoadError::Stopped(reason) = error { Self::Failed(reason.into()) } else { Self::Invalid(error.into()) }
    }
}

impl From<EvalError> for QueryError {
    fn from(error: EvalError) -> Self {
        if let EvalError::Stopped(reason) = error { Self::Failed(reason.into()) } else { Self::NoValue(error) }
    }
}

impl From<Diagnostic> for QueryError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Failed(diagnostic.into())
    }
}

impl Context {
    /// What would be wrong with an expression in any instance, for a command that has none to try it on.
    pub fn query_error(&self, text: &str, budget: &Budget) -> Option<QueryError> {
        let universe = self.lowered.problem.bounds.universe();
        let given = self.lowered.schema.given.iter();
        let given = given.map(|given| (universe.name(given.atom), TupleSet::from_atoms([given.atom])));
        let names: Vec<_> = given.filter(|(name, _)| text.contains(name)).collect();
        let error = self.driver.model().lower_query(self.lowered.clone(), &text.into(), &names, budget).err()?;
        let LoadError::Invalid { diagnostics, .. } = &error else { return None };
        // Only an instance gives a meaning to the names of its atoms and skolems.
        (!text.contains('$') || diagnostics.iter().any(|each| each.code == Code::SYNTAX)).then(|| error.into())
    }
}

impl Found {
    /// `time` may lie past the last state of a trace.
    pub fn evaluate(&self, text: &str, time: usize, budget: &Budget) -> Result<Value, QueryError> {
        self.evaluate_source(&text.into(), time, budget)
    }

    /// As [`Self::evaluate`], for what a program built.
    pub fn evaluate_source(&self, source: &QuerySource, time: usize, budget: &Budget) -> Result<Value, QueryError> {
        let mut lowered = self.context.lowered.clone();
        *lowered.problem.bounds.universe_mut() = self.values.universe.clone();
        let atoms = self.atoms.iter().map(|(name, atom)| (name.clone(), TupleSet::from_atoms([*atom])));
        guarded(|| {
            let mut meant = source.words().chain(source.aliases().iter().map(|(_, name)| name.as_str()));
            let witnesses = if meant.any(|word| word.starts_with('$')) { self.witness_values() } else { Vec::new() };
            let names = atoms.chain(self.skolems.iter().cloned()).chain(witnesses);
            let names: Vec<_> = names.filter(|(name, _)| source.may_mention(name)).collect();
            let (lowered, query) = self.context.driver.model().lower_query(lowered, source, &names, budget)?;
            match self.evaluated(&lowered.problem, &query, time, budget) {
                Err(EvalError::Undecided) => self.solved(lowered.problem, &query, time, budget),
                result => Ok(result?),
            }
        })
    }

    fn evaluated(&self, problem: &Problem, query: &Query, time: usize, budget: &Budget) -> Result<Value, EvalError> {
        let mut evaluator = Evaluator::new(&problem.logic, &self.values, problem.overflow).within(budget);
        match *query {
            Query::Formula(formula) if evaluator.holds(formula, time)? => Ok(Value::Boolean(true)),
            Query::Formula(formula) if evaluator.fails(formula, time)? => Ok(Value::Boolean(false)),
            Query::Formula(_) => Err(EvalError::Undefined),
            Query::Int(value) => Ok(Value::Integer(evaluator.integer(value, time)?.to_string())),
            Query::Expr(expr) => {
                evaluator.tuples(expr, time).map(|tuples| Value::Tuples(self.named(evaluator.universe(), &tuples)))
            }
        }
    }

    fn solved(&self, mut problem: Problem, query: &Query, time: usize, budget: &Budget) -> Result<Value, QueryError> {
        tombac_solve::pin(&mut problem, &self.values);
        let solve = |problem: &Problem, claim: Formula| {
            let mut problem = problem.clone();
            let claim = (0..time).fold(claim, |claim, _| problem.logic.after(claim));
            problem.constraints.push(claim);
            tombac_solve::solve(&problem, &self.context.driver.config().auxiliary(), budget).map_err(Failure::from)
        };
        let expr = match *query {
            Query::Formula(formula) => {
                let (holds, negation) = (solve(&problem, formula)?.is_some(), problem.logic.not(formula));
                let is_defined = holds || problem.overflow == Overflow::Wrap || solve(&problem, negation)?.is_some();
                return if is_defined { Ok(Value::Boolean(holds)) } else { Err(EvalError::Undefined.into()) };
            }
            Query::Int(value) => problem.logic.int_atom(value),
            Query::Expr(expr) => expr,
        };
        let claim = equate_with_unknown(&mut problem, expr, matches!(query, Query::Int(_)))?;
        let solution = solve(&problem, claim)?.ok_or(EvalError::Undefined)?;
        let answer = solution.states[0].last().expect("the unknown was declared last");
        match (query, answer.flat()) {
            (Query::Int(_), &[atom]) => Ok(Value::Integer(solution.universe.name(atom))),
            (Query::Int(_), _) => Err(EvalError::Undefined.into()),
            _ => Ok(Value::Tuples(self.named(&solution.universe, answer))),
        }
    }
}

/// Declares a relation that may hold any tuples, or any one integer, and says that it equals `expr`.
fn equate_with_unknown(problem: &mut Problem, expr: Expr, is_integer: bool) -> Result<Formula, EvalError> {
    let (universe, arity) = (problem.bounds.universe(), problem.logic.arity(expr));
    let atoms = match universe.any_int() {
        Some(any_int) if is_integer => TupleSet::from_atoms([any_int]),
        placeholder => TupleSet::from_atoms(universe.atoms().filter(|&atom| Some(atom) != placeholder)),
    };
    if atoms.len().saturating_pow(arity as u32) > LARGEST_ANSWER {
        return Err(EvalError::Undecided);
    }
    let upper = (1..arity).fold(atoms.clone(), |tuples, _| tuples.product(&atoms));
    let relation = problem.bounds.add("answer", TupleSet::empty(arity), upper).expect("it is over the universe");
    problem.bounds.set_functional(relation, is_integer);
    let unknown = problem.logic.relation(relation);
    Ok(problem.logic.equal(unknown, expr))
}
