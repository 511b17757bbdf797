//! A command as a problem, with all that is needed to speak of it in the model's terms.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_bounds::{Atom, AtomKind, Instance, Relation, TupleSet};
use tombac_logic::{Expr, Formula, Int, Multiplicity, Overflow, Problem, Variable};
use tombac_syntax::Span;

use super::{GivenAtom, Table};
use crate::partial::Partial;

/// How to lower a command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub overflow: Overflow,
    /// How often a predicate or function may call itself. A call beyond that is false, 0 or empty. With `None`,
    /// recursion is an error.
    pub unroll: Option<u32>,
    /// The most tuples that all upper bounds together may hold.
    pub max_cells: u64,
    pub integers: Integers,
    /// Replaces the command's bit width.
    pub bitwidth: Option<u32>,
    /// Narrows the bounds. Where it lists a signature's atoms, the scope follows.
    pub partial: Option<Arc<Partial>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            overflow: Overflow::default(),
            unroll: None,
            max_cells: 10_000_000,
            integers: Integers::Auto,
            bitwidth: None,
            partial: None,
        }
    }
}

/// How `Int` is held. A scope that lists its integers always gets atoms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Integers {
    /// Atoms up to 12 bits, or up to 16 if the command uses the successor relation on integers, and otherwise wide.
    #[default]
    Auto,
    /// One atom for each integer.
    Atoms,
    /// One placeholder for all, as [`Universe::make_wide`](tombac_bounds::Universe::make_wide) describes.
    Wide,
}

/// One stage of a command, lowered.
#[derive(Clone, Debug)]
pub struct Lowered {
    pub problem: Problem,
    /// Where each of the problem's constraints comes from, in their order.
    pub origins: Vec<Origin>,
    pub schema: Schema,
    pub(super) table: Table,
    pub(super) variables: FxHashMap<Variable, VariableSchema>,
    pub(super) relation_spans: FxHashMap<Relation, Span>,
    pub(super) integer_spans: FxHashMap<Int, Span>,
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

/// The signatures and fields, and how to read their values from an instance.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    pub bitwidth: u32,
    pub max_seq: u32,
    /// Each after its parents. `univ`, `Int`, `seq/Int` and `String` are not listed.
    pub sigs: Vec<SigSchema>,
    pub fields: Vec<FieldSchema>,
    /// The atoms of `String`. Each is named by its text between double quotes.
    pub strings: Vec<Atom>,
    /// The atoms that a partial instance names.
    pub given: Vec<GivenAtom>,
}

#[derive(Clone, Debug)]
pub struct SigSchema {
    /// With the aliases of its module, but not `this/`.
    pub name: String,
    /// `None` at the top level and for a subset.
    pub extends: Option<String>,
    /// What follows `in` or `=`.
    pub subset_of: Vec<String>,
    /// Never [`Multiplicity::Set`].
    pub multiplicity: Option<Multiplicity>,
    pub is_abstract: bool,
    pub is_enum: bool,
    /// A subset declared with `=`.
    pub is_exact: bool,
    pub is_var: bool,
    pub is_private: bool,
    pub is_meta: bool,
    /// A relation or a union of the values of other signatures. A subset declared with `=` may equal a built-in one.
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct FieldSchema {
    pub name: String,
    pub owner: String,
    /// A union of products of signature names, each with the owner's column first.
    pub types: Vec<Vec<String>>,
    pub is_var: bool,
    pub is_private: bool,
    pub is_meta: bool,
    /// A relation. For a `one sig` it is the product of the signature and a relation, or of the signature and the
    /// expression that defines the field.
    pub value: Expr,
}

/// A quantified variable, or a parameter of the predicate that is run.
#[derive(Clone, Debug)]
pub struct VariableSchema {
    /// Alloy's name for its skolem, without the `$`: the enclosing function's or command's name, `_`, and its own.
    pub name: String,
    /// A union of products of signature names.
    pub types: Vec<Vec<String>>,
    pub span: Span,
}

/// A lone formula or expression, as a node of a problem's logic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    Formula(Formula),
    Expr(Expr),
    Int(Int),
}

impl Lowered {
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

    /// Narrows the bounds so that every instance agrees with one of an earlier stage on the fields among that
    /// instance's atoms. Fields that are `var` stay free.
    pub fn extend(&mut self, earlier: &Lowered, instance: &Instance) {
        let universe = self.problem.bounds.universe_mut();
        let by_name: FxHashMap<String, Atom> = universe.atoms().map(|atom| (universe.name(atom), atom)).collect();
        let is_wide = universe.any_int().is_some();
        let mut carry = |atom: Atom| match *instance.universe.kind(atom) {
            AtomKind::Int(value) if is_wide && universe.fits(value.into()) => Some(universe.add_int(value)),
            _ => by_name.get(&instance.universe.name(atom)).copied(),
        };
        let carried: Vec<Option<Atom>> = instance.universe.atoms().map(&mut carry).collect();
        let live = earlier.table.sig_relations.iter().flat_map(|&relation| instance.tuples(relation, 0).flat());
        let builtin = instance.universe.atoms().skip(earlier.table.makers.len());
        let old: FxHashSet<Atom> = live.copied().chain(builtin).filter_map(|atom| carried[atom.index()]).collect();

        for (relation, before) in self.table.field_relations.iter().zip(&earlier.table.field_relations) {
            let (&Some(relation), &Some(before)) = (relation, before) else { continue };
            let (bound, universe) = (self.problem.bounds.bound(relation), self.problem.bounds.universe());
            if relation.is_mutable() || bound.is_exact() {
                continue;
            }
            let allowed = |tuple: &Vec<Atom>| {
                let widened =
                    |&atom: &Atom| universe.any_int().filter(|_| universe.int_value(atom).is_some()).unwrap_or(atom);
                bound.upper.contains(tuple) || bound.upper.contains(&tuple.iter().map(widened).collect::<Vec<_>>())
            };
            let tuples = instance.tuples(before, 0).iter();
            let kept =
                tuples.filter_map(|tuple| tuple.iter().map(|atom| carried[atom.index()]).collect()).filter(allowed);
            let lower = TupleSet::from_tuples(relation.arity(), kept);
            let upper = bound.upper.filter(|tuple| tuple.iter().any(|atom| !old.contains(atom))).union(&lower);
            self.problem.bounds.rebound(relation, lower, upper).expect("the lower bound is part of the upper");
        }
    }
}
