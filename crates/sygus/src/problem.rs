//! A synthesis problem, as read from a file.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombac_budget::Budget;
use tombac_syntax::{Diagnostic, SourceFile};

use crate::interrupt;
use crate::read::ReadError;
use crate::shorthand::Template;
use crate::term::{Sort, Term, Terms};

/// Functions to synthesise, their grammars, and the constraints that they must meet for all inputs.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub(crate) terms: Terms,
    pub(crate) functions: Arc<Vec<Function>>,
    /// The sort of each `Op::Var`.
    pub(crate) variables: Vec<Sort>,
    /// Formulas over variables and calls, with the assumptions as premises and all definitions inlined.
    pub(crate) constraints: Vec<Term>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Problem {
    /// Reads SyGuS-IF version 1 or 2.1.
    ///
    /// # Errors
    ///
    /// The first place where the file is malformed or ill-sorted, or uses something that is not supported.
    pub fn read(source: &SourceFile) -> Result<Self, Diagnostic> {
        Self::read_within(source, &Budget::default()).map_err(|error| match error {
            ReadError::Refused(diagnostic) => *diagnostic,
            ReadError::Stopped(_) => unreachable!("the default budget never ends"),
        })
    }

    /// [`Self::read`], which stops when the budget ends.
    pub fn read_within(source: &SourceFile, budget: &Budget) -> Result<Self, ReadError> {
        interrupt::within(budget, || crate::read::read(source, budget))
    }

    /// Places where the file goes beyond its logic, or names an unknown feature.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<(String, Sort)>,
    pub sort: Sort,
    pub grammar: Grammar,
}

/// An index into [`Grammar::sorts`].
pub type Nonterminal = usize;

/// Every grammar starts here.
pub const START: Nonterminal = 0;

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// The sort of each nonterminal.
    pub sorts: Vec<Sort>,
    pub rules: Vec<Rule>,
    /// The file gives no grammar, so these rules are a choice of useful ones.
    pub is_default: bool,
    /// The file allows programs that these rules do not derive, so exhausting them proves nothing.
    pub is_partial: bool,
    /// The rules that are not the file's own, each with what it stands for.
    pub shorthands: FxHashMap<usize, Template>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Nonterminal,
    /// What `Op::Hole(i)` derives from.
    pub holes: Vec<Nonterminal>,
    /// The meaning, over parameters and holes. `None` is `(Constant S)`, which stands for every literal.
    pub body: Option<Term>,
    /// The spelling: hole `i` stands between text `i` and text `i + 1`.
    pub text: Vec<String>,
    /// It is there to spell deduced terms, and would only slow a search.
    pub is_rare: bool,
}
