//! What the type checker keeps while it goes through a model.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tombac_budget::{Budget, Meter, StopReason};
use tombac_syntax::{Diagnostic, Span};

use crate::modules::Files;
use crate::world::{Args, ModuleId, Op, SigId, TermId, Type, VarId, World};

/// What a place in the grammar accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Formula,
    Int,
    Relation,
    /// A relation, perhaps with multiplicities.
    Bound,
    /// A formula or a relation.
    Value,
    Anything,
}

/// Where an expression stands, which decides what it may name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Body,
    /// A parameter's bound or a function's result.
    Header,
    /// A field's bound.
    Field(SigId),
    /// An appended fact, or the value of a field defined with `=`.
    Within(SigId),
}

/// The slip behind a fault, which other faults may share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cause {
    /// The rest of the formula was not grouped as its author meant.
    Misread,
    /// A word from another language, by the advice for it.
    Habit(&'static str),
    MissingOpen(&'static str),
    /// A quantifier or `let` whose body ended sooner than its author meant.
    EndedBinder(Span),
}

pub(super) struct Context {
    pub module: ModuleId,
    pub place: Place,
    /// The terms that each local name has stood for, innermost last.
    pub locals: FxHashMap<String, Vec<TermId>>,
    /// The variables whose scope has ended: where each is declared, and its quantifier or `let`.
    pub ended: FxHashMap<String, (Span, Span)>,
    /// The formula that is being checked in each of the blocks around, innermost last.
    pub formulas: Vec<Span>,
    pub macro_depth: usize,
}

impl Context {
    pub fn new(module: ModuleId, place: Place) -> Self {
        Self {
            module,
            place,
            locals: FxHashMap::default(),
            ended: FxHashMap::default(),
            formulas: Vec::new(),
            macro_depth: 0,
        }
    }
}

/// What an editor needs to know of the names in expressions.
#[derive(Debug, Default)]
pub(crate) struct Readings {
    /// By the span of a name: each [`Op::Sig`], [`Op::Field`] or [`Op::Call`] that it stands for. It has several if it is
    /// ambiguous, or in a module or macro that is used in several ways.
    pub names: FxHashMap<Span, SmallVec<[Op; 1]>>,
    /// By its span: the type of an expression that is joined to another.
    pub receivers: FxHashMap<Span, Type>,
    /// From a call or a join to what is called or joined to.
    pub(super) targets: FxHashMap<Span, Span>,
    /// By the span of the name in its declaration.
    pub(super) used_macros: FxHashSet<Span>,
}

pub(super) struct Checker<'a> {
    pub world: &'a mut World,
    pub files: &'a Files,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// Whether a prime stands on something constant, as it does when it was meant as part of a name.
    pub has_idle_prime: bool,
    /// How many terms have been searched for calls into the library.
    pub searched: usize,
    pub context: Context,
    /// The faults of every reading tried. Only those that a finished term holds become errors.
    pub faults: Vec<Diagnostic>,
    /// By the place of a fault.
    pub causes: FxHashMap<Span, Cause>,
    pub used: FxHashSet<VarId>,
    /// The quantifiers over meta atoms. What looks idle in the case for one atom may matter for another.
    pub expansions: FxHashSet<Span>,
    pub resolved: FxHashMap<(TermId, Type), TermId>,
    /// For each `let` of shared terms that is being checked: the variables made so far, with their values.
    pub shared: Vec<Vec<(VarId, TermId)>>,
    /// Once macros have expanded past a limit, or the budget has ended, every expression is this ill-typed term.
    pub runaway: Option<TermId>,
    pub stopped: Option<StopReason>,
    pub readings: Option<Readings>,
    meter: Meter,
}

impl<'a> Checker<'a> {
    pub fn new(world: &'a mut World, files: &'a Files, budget: &Budget) -> Self {
        Self {
            world,
            files,
            errors: Vec::new(),
            warnings: Vec::new(),
            has_idle_prime: false,
            searched: 0,
            context: Context::new(ModuleId::ROOT, Place::Body),
            faults: Vec::new(),
            causes: FxHashMap::default(),
            used: FxHashSet::default(),
            expansions: FxHashSet::default(),
            resolved: FxHashMap::default(),
            shared: Vec::new(),
            runaway: None,
            stopped: None,
            readings: None,
            meter: Meter::new(budget),
        }
    }

    /// Counts work. When the budget ends, checking unwinds as it does after an error.
    pub fn spend(&mut self, units: usize) {
        if let (Err(reason), None) = (self.meter.spend(units), self.stopped) {
            self.stopped = Some(reason);
            self.runaway = Some(self.broken(Args::new(), Span::default()));
        }
    }

    /// The term that stands for everything once the budget has ended.
    pub fn abandoned(&self) -> Option<TermId> {
        self.stopped.and(self.runaway)
    }

    /// Starts on a paragraph, with no local names.
    pub fn enter(&mut self, module: ModuleId, place: Place) {
        self.context = Context::new(module, place);
    }

    pub fn bind(&mut self, name: &str, term: TermId) {
        self.context.locals.entry(name.to_owned()).or_default().push(term);
    }

    pub fn bind_var(&mut self, var: VarId) {
        let term = self.leaf(Op::Var(var), self.world[var].span);
        self.bind(&self.world[var].name.clone(), term);
    }

    pub fn unbind(&mut self, name: &str) {
        self.context.locals.get_mut(name).and_then(Vec::pop);
    }

    pub fn local(&self, name: &str) -> Option<TermId> {
        self.context.locals.get(name)?.last().copied()
    }

    pub fn is_invalid(&self, term: TermId) -> bool {
        self.world[term].ty.is_invalid()
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        if !self.files.is_builtin(warning.span) {
            self.warnings.push(warning);
        }
    }
}
