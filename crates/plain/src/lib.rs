//! A textbook translation of a [`Problem`] to CNF, written to be read rather than to be fast.
//!
//! It follows the doc comments of [`tombac_logic::Node`] and [`tombac_logic::Overflow`], and shares no code with the
//! tuned translation or the evaluator. Of a relation's bound it reads only the lower and upper tuples.

mod expr;
mod formula;
mod gates;
mod integer;
mod lasso;
mod matrix;
mod symmetry;
mod translator;
mod word;

use tombac_budget::{Budget, StopReason};
use tombac_logic::{Problem, Switch};

use crate::formula::Place;
use crate::gates::Gates;
use crate::lasso::Time;
use crate::translator::Translator;

/// Clauses that are satisfiable exactly if the problem has an instance.
///
/// Variable 1 is true. From 2 on, state after state and relation after relation, there is a variable for each tuple
/// that the bounds leave open, a constant relation counting in the first state only. One for each state at which the
/// loop may start comes next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cnf {
    pub variables: u32,
    /// As in DIMACS, each clause ends in 0. None is empty or holds a variable twice.
    pub literals: Vec<i32>,
    /// Whether instances were left out for being renamings of others.
    pub breaks_symmetry: bool,
}

impl Cnf {
    pub fn clauses(&self) -> impl Iterator<Item = &[i32]> {
        self.literals.split_inclusive(|&literal| literal == 0).map(|clause| &clause[..clause.len() - 1])
    }
}

/// What the plain translation cannot express.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("the plain translation needs an atom for each integer, and these integers are too wide")]
    WideIntegers,
    #[error("the plain translation would have to list every value of `{variable}`, a set with too many")]
    HigherOrder { variable: String },
    #[error("the plain translation needs a bound on the length of a trace")]
    UnboundedTrace,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Stopped(#[from] StopReason),
    #[error(transparent)]
    Refused(#[from] Refusal),
}

type Result<T> = std::result::Result<T, Error>;

/// Translates `problem` with the `assumed` switches fixed and the others free. The result depends on nothing else.
///
/// The lasso has the greatest number of states allowed. That covers the shorter ones, since moving the start of the
/// loop one state on gives the same infinite trace with one more state.
pub fn translate(problem: &Problem, assumed: &[(Switch, bool)], break_symmetry: bool, budget: &Budget) -> Result<Cnf> {
    if problem.bounds.universe().any_int().is_some() {
        return Err(Refusal::WideIntegers.into());
    }
    let states = problem.steps.map_or(Some(1), |steps| steps.max).ok_or(Refusal::UnboundedTrace)?;
    let (mut gates, mut bounds) = (Gates::new(budget), problem.bounds.clone());
    let mut breaks_symmetry = break_symmetry && symmetry::fix_total_orders(problem, &mut bounds, &mut gates)?;
    let mut translator = Translator::new(problem, &bounds, states, assumed, gates)?;
    let mut facts = vec![translator.has_one_loop()?];
    for &constraint in &problem.constraints {
        facts.push(translator.formula(constraint, true, Place::Top, Time::START)?);
    }
    let Translator { mut gates, states, .. } = translator;
    if break_symmetry {
        let leaders = symmetry::lex_leaders(problem, &bounds, &states, &mut gates)?;
        breaks_symmetry |= !leaders.is_empty();
        facts.extend(leaders);
    }
    let root = gates.all(facts);
    let (variables, literals) = gates.into_clauses(root)?;
    Ok(Cnf { variables, literals, breaks_symmetry })
}
