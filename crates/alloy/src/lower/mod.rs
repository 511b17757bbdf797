//! Lowers a command to relational logic and bounds.

mod atoms;
mod binders;
mod calls;
mod extend;
mod fields;
mod given_atoms;
mod given_bounds;
mod goal;
mod multiplicity;
mod order;
mod query;
mod shapes;
mod sigs;
mod successor;
mod terms;

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tombac_bounds::{Atom, Bounds, Relation, TupleSet};
pub(crate) use tombac_frontend::{
    FieldSchema, Integers, Options, Origin, OriginKind, Query, Schema, SigSchema, VariableSchema,
};
use tombac_logic::{Expr, Formula, Logic, Node, Problem};
use tombac_syntax::{Code, Diagnostic, Remedy, Span};

use self::given_bounds::Given;
pub(crate) use self::query::{QUERY_NAME, query};
use crate::command::Stage;
use crate::files::Files;
use crate::model::Model;
use crate::partial::{PartialError, Plan};
use crate::scope::{IntRange, Scopes};
use crate::world::{FuncId, SigId, StringId, World};

type Result<T> = std::result::Result<T, Diagnostic>;
type Call = (FuncId, SmallVec<[Expr; 4]>);
/// What a term lowers to.
type Value = Query;

pub type Lowered = tombac_frontend::Lowered<Table>;

/// What the model's names stand for in one problem.
#[derive(Clone, Debug)]
pub struct Table {
    /// By [`SigId`].
    sigs: Vec<Expr>,
    /// By [`FieldId`](crate::world::FieldId), once declared.
    fields: Vec<Option<Expr>>,
    sig_relations: Vec<Relation>,
    field_relations: Vec<Option<Relation>>,
    strings: FxHashMap<StringId, Atom>,
    /// The signature that each atom was made for. Integers and strings come after these atoms.
    makers: Vec<SigId>,
    /// The values of the constant `one sig`s.
    singletons: FxHashSet<Expr>,
    ints: IntRange,
    unroll: Option<u32>,
    max_cells: u64,
}

struct Lowerer<'a> {
    world: &'a World,
    files: &'a Files,
    out: &'a mut Lowered,
    /// The command, which takes the blame for what has no place of its own.
    span: Span,
    /// Whether instances exist already, so that no relation may be added.
    is_frozen: bool,
    cells: u64,
    steps: u64,
    /// By [`VarId`](crate::world::VarId).
    env: Vec<Option<Value>>,
    calls: FxHashMap<Call, Value>,
    /// By [`FuncId`]: how many calls are in progress.
    depths: Vec<u32>,
    /// How many calls have been cut off for being too deep.
    cuts: u64,
    /// The function or command that names skolems.
    owner: &'a str,
    /// The call from the model's own text that led into the library.
    call_site: Option<Span>,
    /// The closure inside each reflexive closure.
    stars: FxHashMap<Expr, Expr>,
    /// The successor relations on `Int` and on `seq/Int`, once needed.
    successors: [Option<Expr>; 2],
    /// The joins with the closure of the wide successor.
    rays: FxHashMap<Expr, tombac_logic::Ray>,
    /// The variables that hold one atom.
    scalars: FxHashSet<tombac_logic::Variable>,
    strict_orders: Vec<order::StrictOrder>,
    /// The partial instance.
    given: Option<Given<'a>>,
}

pub(crate) fn command(model: &Model, stage: &Stage, options: &Options) -> Result<Lowered> {
    command_noting(model, stage, options, &OnceCell::new())
}

/// If the partial instance is to blame for an error, `cause` is told why.
pub(crate) fn command_noting(
    model: &Model,
    stage: &Stage,
    options: &Options,
    cause: &OnceCell<PartialError>,
) -> Result<Lowered> {
    let (world, link) = (&model.world, &*stage.link);
    let plan = options.partial.as_ref().map(|partial| Plan::new(world, partial, link.span, cause)).transpose()?;
    let scopes = Scopes::derive(world, stage, options.bitwidth, plan.as_ref())?;
    let atoms = atoms::allocate(world, link, &scopes, options, plan.as_ref())?;
    let mut logic = Logic::new();
    world.switches.names.iter().for_each(|_| _ = logic.new_switch());
    let table = Table {
        sigs: vec![logic.empty(1); world.sigs.len()],
        fields: vec![None; world.fields.len()],
        sig_relations: Vec::new(),
        field_relations: vec![None; world.fields.len()],
        strings: atoms.literals,
        makers: atoms.makers,
        singletons: FxHashSet::default(),
        ints: scopes.ints.clone(),
        unroll: options.unroll,
        max_cells: options.max_cells,
    };
    let problem = Problem::new(logic, Bounds::new(atoms.universe), Vec::new());
    let mut out = Lowered {
        problem: Problem { overflow: options.overflow, steps: scopes.steps, ..problem },
        origins: Vec::new(),
        schema: Schema { bitwidth: scopes.bitwidth, max_seq: scopes.max_seq, given: atoms.given, ..Schema::default() },
        table,
        variables: FxHashMap::default(),
        relation_spans: FxHashMap::default(),
        integer_spans: FxHashMap::default(),
    };
    let mut lowerer = Lowerer::new(world, &model.files, &mut out, link.span);
    lowerer.cells = atoms.cells;
    let mut ranges = atoms.ranges;
    plan.iter().for_each(|plan| lowerer.receive(plan, &ranges));
    lowerer.declare_sigs(&scopes, &mut ranges)?;
    lowerer.declare_fields(&ranges)?;
    lowerer.state_given()?;
    lowerer.state_facts()?;
    lowerer.state_goal(link)?;
    lowerer.fill_ordered_sets();
    Ok(out)
}

fn too_large(span: Span, what: &str, limit: u64) -> Diagnostic {
    Diagnostic::error(Code::TOO_LARGE, span, format!("the problem is too large: {what}"))
        .with_note(format!("the limit is {limit} possible tuples in all"))
        .with_help("use smaller scopes")
        .with_remedy(Remedy::RaiseMemoryLimit)
}

impl<'a> Lowerer<'a> {
    fn new(world: &'a World, files: &'a Files, out: &'a mut Lowered, span: Span) -> Self {
        Self {
            world,
            files,
            out,
            span,
            is_frozen: false,
            cells: 0,
            steps: 0,
            env: vec![None; world.vars.len()],
            calls: FxHashMap::default(),
            depths: vec![0; world.funcs.len()],
            cuts: 0,
            owner: "",
            call_site: None,
            stars: FxHashMap::default(),
            successors: [None; 2],
            rays: FxHashMap::default(),
            scalars: FxHashSet::default(),
            strict_orders: Vec::new(),
            given: None,
        }
    }

    fn logic(&mut self) -> &mut Logic {
        &mut self.out.problem.logic
    }

    fn node(&self, expr: Expr) -> &Node {
        self.out.problem.logic.node(expr)
    }

    fn arity(&self, expr: Expr) -> usize {
        self.out.problem.logic.arity(expr)
    }

    fn sig(&self, sig: SigId) -> Expr {
        self.out.table.sigs[sig.index()]
    }

    /// A place in the model's own text for something that may be written in the library.
    fn site(&self, span: Span) -> Span {
        if self.files.is_builtin(span) { self.call_site.unwrap_or(span) } else { span }
    }

    fn state(&mut self, formula: Formula, kind: OriginKind, span: Span) {
        if *self.logic().node(formula) != Node::Bool(true) {
            self.out.problem.constraints.push(formula);
            self.out.origins.push(Origin { kind, span });
        }
    }

    /// States what a declaration implies in every state.
    fn state_declared(&mut self, formula: Formula, span: Span) {
        let formula = self.logic().always(formula);
        self.state(formula, OriginKind::Declaration, span);
    }

    /// Counts tuples against the limit before they are made.
    fn reserve(&mut self, tuples: u128, name: &str) -> Result<()> {
        self.cells = self.cells.saturating_add(tuples.try_into().unwrap_or(u64::MAX));
        if self.cells > self.out.table.max_cells {
            return Err(too_large(self.span, &format!("`{name}` may hold {tuples} tuples"), self.out.table.max_cells));
        }
        Ok(())
    }

    fn add_relation(&mut self, name: &str, lower: TupleSet, upper: TupleSet, is_var: bool, span: Span) -> Relation {
        let bounds = &mut self.out.problem.bounds;
        let added = if is_var && lower != upper {
            bounds.add_mutable(name, lower, upper)
        } else {
            bounds.add(name, lower, upper)
        };
        let relation = added.expect("a lower bound is part of its upper bound");
        self.out.relation_spans.insert(relation, span);
        relation
    }

    fn constant(&mut self, name: &str, tuples: TupleSet) -> Expr {
        if !self.is_frozen {
            let relation = self.out.problem.bounds.add_exact(name, tuples).expect("the atoms are the universe's");
            return self.logic().relation(relation);
        }
        let logic = self.logic();
        let mut products = Vec::new();
        for tuple in tuples.iter() {
            let atoms: Vec<Expr> = tuple.iter().map(|&atom| logic.atom(atom)).collect();
            products.extend(atoms.into_iter().reduce(|a, b| logic.product(a, b)));
        }
        logic.union_all(tuples.arity(), products)
    }

    /// No two of the relations share a tuple. Halving keeps the formula shallow and its size near linear.
    fn disjoint(&mut self, parts: &[Expr]) -> Formula {
        fn split(logic: &mut Logic, parts: &[Expr], apart: &mut Vec<Formula>) -> Expr {
            let (left, right) = parts.split_at(parts.len() / 2);
            if left.is_empty() {
                return right[0];
            }
            let (left, right) = (split(logic, left, apart), split(logic, right, apart));
            let shared = logic.intersection(left, right);
            apart.push(logic.no(shared));
            logic.union(left, right)
        }
        let mut apart = Vec::new();
        if parts.len() > 1 {
            split(self.logic(), parts, &mut apart);
        }
        self.logic().and_all(apart)
    }
}
