//! What lowering keeps while it goes through one command, and the steps that all its parts use.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tombac_bounds::{Atom, Relation, TupleSet};
use tombac_budget::{Budget, Meter};
use tombac_frontend::{Label, LowerError, Origin, OriginKind, Query, Shortcuts};
use tombac_logic::{Claim, Expr, Formula, Logic, Node};
use tombac_syntax::{Code, Diagnostic, Remedy, Span};

use crate::modules::Files;
use crate::partial::Plan;
use crate::scope::IntRange;
use crate::world::{FieldId, FuncId, SigId, StringId, World};

/// How many tuples of a bound are copied in one unit of work.
pub(super) const TUPLES_PER_UNIT: usize = 4;

pub(super) type Result<T> = std::result::Result<T, LowerError>;
pub(super) type Call = (FuncId, SmallVec<[Expr; 4]>);
/// What a term lowers to.
pub(super) type Value = Query;

pub type Lowered = tombac_frontend::Lowered<Table>;

/// What the model's names stand for in one problem.
#[derive(Clone, Debug)]
pub struct Table {
    /// By [`SigId`].
    pub(super) sigs: Vec<Expr>,
    /// By [`FieldId`], once declared.
    pub(super) fields: Vec<Option<Expr>>,
    pub(super) sig_relations: Vec<Relation>,
    pub(super) field_relations: Vec<Option<Relation>>,
    pub(super) strings: FxHashMap<StringId, Atom>,
    /// The signature that each atom was made for. Integers and strings come after these atoms.
    pub(super) atom_sigs: Vec<SigId>,
    /// The values of the `one sig`s that are not `var`.
    pub(super) singletons: FxHashSet<Expr>,
    pub(super) ints: IntRange,
    pub(super) unroll: Option<u32>,
    pub(super) max_cells: u64,
    pub(super) shortcuts: Shortcuts,
}

impl Table {
    pub(crate) fn sig(&self, sig: SigId) -> Expr {
        self.sigs[sig.index()]
    }

    pub(crate) fn field_relation(&self, field: FieldId) -> Option<Relation> {
        self.field_relations[field.index()]
    }

    pub(crate) fn string_atoms(&self) -> impl Iterator<Item = (StringId, Atom)> {
        self.strings.iter().map(|(&string, &atom)| (string, atom))
    }
}

pub(super) struct Lowerer<'a> {
    pub world: &'a World,
    pub files: &'a Files,
    pub out: &'a mut Lowered,
    /// The command, which takes the blame for what has no place of its own.
    pub span: Span,
    /// Whether instances exist already, so that no relation may be added.
    pub has_instances: bool,
    /// Whether the facts that are taken on trust are listed for an audit.
    pub lists_claims: bool,
    pub cells: u64,
    pub steps: u64,
    /// By [`VarId`](crate::world::VarId).
    pub env: Vec<Option<Value>>,
    pub calls: FxHashMap<Call, Value>,
    /// By [`FuncId`]: how many calls are in progress.
    pub depths: Vec<u32>,
    /// How many calls have been cut off for being too deep.
    pub truncated_calls: u64,
    /// The function or command that names skolems.
    pub owner: &'a str,
    /// The call from the model's own text that led into the library.
    pub call_site: Option<Span>,
    /// The closure inside each reflexive closure.
    pub closures: FxHashMap<Expr, Expr>,
    /// The successor relations on `Int` and on `seq/Int`, once needed.
    pub successors: [Option<Expr>; 2],
    /// The joins with the closure of the wide successor.
    pub rays: FxHashMap<Expr, tombac_logic::Ray>,
    /// The variables that hold one atom.
    pub scalars: FxHashSet<tombac_logic::Variable>,
    pub strict_orders: Vec<StrictOrder>,
    /// By the value of each signature that has children: its only descendant, if Alloy holds both in one relation.
    pub parents: FxHashMap<Expr, Option<Expr>>,
    /// The partial instance.
    pub given: Option<Given<'a>>,
    pub meter: Meter,
}

/// A partial instance, as it is being applied.
pub(super) struct Given<'a> {
    pub plan: &'a Plan<'a>,
    /// The atoms that a label may mean, other than integers, each with its top-level signature.
    pub meanings: FxHashMap<Label, SmallVec<[(SigId, Atom); 1]>>,
    /// For each of the plan's entries, whether it has become part of the bounds.
    pub is_applied: Vec<bool>,
}

/// A total order over three plain relations.
pub(super) struct StrictOrder {
    pub formula: Formula,
    pub set: Relation,
    pub next: Relation,
}

pub(super) fn too_large(span: Span, what: &str, limit: u64) -> LowerError {
    Diagnostic::error(Code::TOO_LARGE, span, format!("the problem is too large: {what}"))
        .with_note(format!("the limit is {limit} possible tuples in all"))
        .with_help("use smaller scopes")
        .with_remedy(Remedy::RaiseMemoryLimit)
        .into()
}

impl<'a> Lowerer<'a> {
    pub fn new(world: &'a World, files: &'a Files, out: &'a mut Lowered, span: Span, budget: &Budget) -> Self {
        Self {
            world,
            files,
            out,
            span,
            has_instances: false,
            lists_claims: false,
            cells: 0,
            steps: 0,
            env: vec![None; world.vars.len()],
            calls: FxHashMap::default(),
            depths: vec![0; world.funcs.len()],
            truncated_calls: 0,
            owner: "",
            call_site: None,
            closures: FxHashMap::default(),
            successors: [None; 2],
            rays: FxHashMap::default(),
            scalars: FxHashSet::default(),
            strict_orders: Vec::new(),
            parents: FxHashMap::default(),
            given: None,
            meter: Meter::new(budget),
        }
    }

    /// For adding nodes to a problem that may have instances.
    pub fn after_solving(
        world: &'a World,
        files: &'a Files,
        out: &'a mut Lowered,
        span: Span,
        budget: &Budget,
    ) -> Self {
        Self { has_instances: true, ..Self::new(world, files, out, span, budget) }
    }

    /// Counts work, and fails once the budget has ended.
    pub fn spend(&mut self, units: usize) -> Result<()> {
        Ok(self.meter.spend(units).map(drop)?)
    }

    pub fn logic(&mut self) -> &mut Logic {
        &mut self.out.problem.logic
    }

    pub fn node(&self, expr: Expr) -> &Node {
        self.out.problem.logic.node(expr)
    }

    pub fn arity(&self, expr: Expr) -> usize {
        self.out.problem.logic.arity(expr)
    }

    pub fn sig(&self, sig: SigId) -> Expr {
        self.out.table.sigs[sig.index()]
    }

    /// A place in the model's own text for something that may be written in the library.
    pub fn site(&self, span: Span) -> Span {
        if self.files.is_builtin(span) { self.call_site.unwrap_or(span) } else { span }
    }

    pub fn state(&mut self, formula: Formula, kind: OriginKind, span: Span) {
        if *self.logic().node(formula) != Node::Bool(true) {
            self.out.problem.constraints.push(formula);
            self.out.origins.push(Origin { kind, span });
        }
    }

    /// States what a declaration implies in every state.
    pub fn state_declared(&mut self, formula: Formula, span: Span) {
        let formula = self.logic().always(formula);
        self.state(formula, OriginKind::Declaration, span);
    }

    /// Hands a fact that no constraint states to the audit.
    pub fn claim(&mut self, fact: String, formula: Formula) {
        self.out.problem.claims.push(Claim { fact, formula });
    }

    /// Counts tuples against the limit before they are made.
    pub fn reserve(&mut self, tuples: u128, name: &str) -> Result<()> {
        self.cells = self.cells.saturating_add(tuples.try_into().unwrap_or(u64::MAX));
        if self.cells > self.out.table.max_cells {
            return Err(too_large(self.span, &format!("`{name}` may hold {tuples} tuples"), self.out.table.max_cells));
        }
        self.spend(tuples as usize / TUPLES_PER_UNIT)
    }

    pub fn add_relation(&mut self, name: &str, lower: TupleSet, upper: TupleSet, is_var: bool, span: Span) -> Relation {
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

    pub fn constant(&mut self, name: &str, tuples: TupleSet) -> Expr {
        if !self.has_instances {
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
    pub fn disjoint(&mut self, parts: &[Expr]) -> Formula {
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
