//! A command as a problem, with all that is needed to speak of it in the model's terms.

use std::any::Any;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombac_bounds::Relation;
use tombac_logic::{Expr, Formula, Int, Problem, Variable};
use tombac_syntax::Span;

use crate::{Schema, VariableSchema};

/// A front end's own symbol table. The driver only carries it, and hands it back with later questions.
pub type OpaqueTable = Arc<dyn Any + Send + Sync>;

/// One stage of a command, lowered.
#[derive(Clone, Debug)]
pub struct Lowered<Table = OpaqueTable> {
    pub problem: Problem,
    /// Where each of the problem's constraints comes from, in their order.
    pub origins: Vec<Origin>,
    pub schema: Schema,
    pub variables: FxHashMap<Variable, VariableSchema>,
    pub relation_spans: FxHashMap<Relation, Span>,
    pub integer_spans: FxHashMap<Int, Span>,
    /// In a test of induction: the constraints that say more than one step can use.
    pub weakened: Vec<Span>,
    /// The first recursive call that was too deep to unroll, and the name of its callee.
    pub cut_call: Option<(Span, String)>,
    pub table: Table,
}

/// The text behind a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub kind: OriginKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OriginKind {
    /// What the declaration of a signature or field, or the opening of a built-in module, implies.
    Declaration,
    /// A limit on the size of a signature. The span is the command's.
    Scope,
    /// One conjunct of a fact.
    Fact,
    /// One conjunct of what a `run` asks for, or the negation of what a `check` claims.
    Goal,
}

/// A lone formula or expression, as a node of a problem's logic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    Formula(Formula),
    Expr(Expr),
    Int(Int),
}

impl<Table> Lowered<Table> {
    /// `None` for a variable that the model's text does not declare.
    pub fn variable(&self, variable: Variable) -> Option<&VariableSchema> {
        self.variables.get(&variable)
    }

    /// The name of the signature or field that a relation holds.
    pub fn relation_span(&self, relation: Relation) -> Option<Span> {
        self.relation_spans.get(&relation).copied()
    }

    /// The first place where an integer node is written. For a built-in function that is the call.
    pub fn integer_span(&self, integer: Int) -> Option<Span> {
        self.integer_spans.get(&integer).copied()
    }

    pub fn map_table<Other>(self, convert: impl FnOnce(Table) -> Other) -> Lowered<Other> {
        let Self { problem, origins, schema, variables, relation_spans, integer_spans, weakened, cut_call, table } =
            self;
        Lowered {
            problem,
            origins,
            schema,
            variables,
            relation_spans,
            integer_spans,
            weakened,
            cut_call,
            table: convert(table),
        }
    }
}
