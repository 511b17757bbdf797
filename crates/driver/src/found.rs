//! An instance, both as the solver has it and as it is shown.

use std::collections::HashSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombac_bounds::{Atom, AtomKind, Instance, Skolem, TupleSet, Universe};
use tombac_eval::Evaluator;
use tombac_frontend::{Integers, Lowered, Schema, Stage, VariableSchema};
use tombac_logic::Multiplicity;
use tombac_report::{self as report, AtomLabel};
use tombac_solve::Symmetry;

use crate::extras::Prepared;
use crate::{Driver, Failure};

/// What the instances of one command share.
pub(super) struct Context {
    pub driver: Driver,
    pub lowered: Lowered,
    pub stage: Stage,
    /// How it was asked to hold `Int`.
    pub integers: Integers,
    pub prepared: Prepared,
}

impl Context {
    pub fn new(driver: Driver, lowered: Lowered, stage: Stage, integers: Integers) -> Self {
        Self { driver, lowered, stage, integers, prepared: Prepared::default() }
    }

    /// `None` for a variable that the model's text does not declare.
    pub fn variable(&self, skolem: &Skolem) -> Option<&VariableSchema> {
        let logic = &self.lowered.problem.logic;
        self.lowered.variable((skolem.variable < logic.variable_count()).then(|| logic.variable_at(skolem.variable))?)
    }

    /// An instance with no states: the declarations, and all else that the value of an expression depends on.
    pub fn header(&self) -> report::Instance {
        let (Lowered { problem, schema, .. }, universe) = (&self.lowered, self.lowered.problem.bounds.universe());
        report::Instance {
            overflow: Some(problem.overflow),
            unroll: self.driver.config().unroll,
            counting_width: (schema.bitwidth == 0).then(|| universe.bit_width()),
            lists_integers: self.integers == Integers::Atoms,
            stage: self.stage.index,
            configuration: self.driver.model().configuration().map(str::to_owned),
            strings: schema.strings.iter().map(|&atom| universe.name(atom)).collect(),
            ..declarations(schema)
        }
    }

    /// A given atom has its own name. With no symmetry breaking, the others keep the numbers that they were made with.
    fn labels(&self) -> impl Fn(Atom) -> Option<AtomLabel> {
        let universe = self.lowered.problem.bounds.universe();
        let given: HashSet<Atom> = self.lowered.schema.given.iter().map(|given| given.atom).collect();
        let is_labelled = self.driver.config().symmetry == Symmetry::Off;
        move |atom| match given.contains(&atom) {
            true => Some(AtomLabel::Name(universe.name(atom))),
            false if is_labelled => universe.name(atom).rsplit_once('$')?.1.parse().ok().map(AtomLabel::Number),
            false => None,
        }
    }
}

#[derive(Clone)]
pub struct Found {
    pub(super) context: Arc<Context>,
    pub(super) values: Instance,
    pub(super) shown: report::Instance,
    /// The atoms that are shown, other than integers and strings.
    pub(super) atoms: Vec<(String, Atom)>,
    pub(super) skolems: Vec<(String, TupleSet)>,
    /// If the context's model stands for several configurations: the family, and the command's index there.
    pub(super) family: Option<(Driver, usize)>,
}

impl Found {
    pub(super) fn new(context: Arc<Context>, values: Instance) -> Result<Self, Failure> {
        let lowered = &context.lowered;
        let mut shown = context.header();
        shown.loop_state =
            lowered.problem.steps.filter(|_| !context.driver.config().inductive).map(|_| values.loop_start);
        let universe = &values.universe;

        let mut skolems = Vec::new();
        for skolem in &values.skolems {
            if let Some(variable) = context.variable(skolem) {
                skolems
                    .push((declare_skolem(&mut shown, &variable.name, Some(variable), false), skolem.tuples.clone()));
            }
        }

        let mut evaluator = Evaluator::new(&lowered.problem.logic, &values, lowered.problem.overflow).exhaustive();
        for time in 0..values.states.len() {
            let mut value_of = |name: &str, expr| match evaluator.tuples(expr, time) {
                Ok(tuples) => Ok(labelled(evaluator.universe(), &tuples)),
                Err(error) => Err(Failure::Internal(format!("`{name}` cannot be shown: {error}"))),
            };
            let mut state = report::State::default();
            for sig in &lowered.schema.sigs {
                state.signatures.insert(sig.name.clone(), value_of(&sig.name, sig.value)?.concat());
            }
            for (field, declared) in lowered.schema.fields.iter().zip(&shown.fields) {
                state.fields.insert(declared.key(), value_of(&field.name, field.value)?);
            }
            state.skolems.extend(skolems.iter().map(|(name, tuples)| (name.clone(), labelled(universe, tuples))));
            shown.states.push(state);
        }
        let atom_of = |label: &str| Some(Atom(label.strip_prefix('#')?.parse().ok()?));
        let label_of = context.labels();
        let renamed = shown.name_labelled_atoms(move |label| label_of(atom_of(label)?));
        let atoms = renamed.into_iter().filter_map(|(label, name)| Some((name, atom_of(&label)?))).collect();
        Ok(Self { context, values, shown, atoms, skolems, family: None })
    }

    /// For states that are not a trace. To an expression, the last one repeats.
    pub(super) fn without_loop(mut self) -> Self {
        self.shown.loop_state = None;
        self
    }

    pub fn shown(&self) -> &report::Instance {
        &self.shown
    }

    pub fn into_shown(self) -> report::Instance {
        self.shown
    }

    /// The state that the trace is in at `time`, which may lie past its last state.
    pub fn state_at(&self, time: usize) -> usize {
        self.values.state_at(time)
    }

    /// The atoms and skolems that an expression may name.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.atoms.iter().map(|(name, _)| name.as_str()).chain(self.skolems.iter().map(|(name, _)| name.as_str()))
    }

    pub(super) fn named(&self, universe: &Universe, tuples: &TupleSet) -> Vec<report::Tuple> {
        Names::new(self).tuples(universe, tuples)
    }
}

/// Turns values into text with the names that an instance gives its atoms.
pub(super) struct Names<'a> {
    atoms: &'a [(String, Atom)],
    places: FxHashMap<Atom, usize>,
}

impl<'a> Names<'a> {
    pub fn new(found: &'a Found) -> Self {
        Self { atoms: &found.atoms, places: found.atoms.iter().map(|&(_, atom)| atom).zip(0..).collect() }
    }

    /// Sorted as the instance's relations are: named atoms, then integers, then strings.
    pub fn tuples(&self, universe: &Universe, tuples: &TupleSet) -> Vec<report::Tuple> {
        let Self { atoms, places } = self;
        let rank = |atom: &Atom| match (places.get(atom), universe.int_value(*atom)) {
            (Some(&place), _) => (0, place as i64),
            (None, Some(value)) => (1, value),
            (None, None) => (2, atom.0.into()),
        };
        let name = |atom: &Atom| places.get(atom).map_or_else(|| universe.name(*atom), |&at| atoms[at].0.clone());
        let mut tuples: Vec<&[Atom]> = tuples.iter().collect();
        tuples.sort_by(|a, b| a.iter().map(rank).cmp(b.iter().map(rank)));
        tuples.into_iter().map(|tuple| tuple.iter().map(name).collect()).collect()
    }
}

/// The names that a variable's value may be shown under, the best first.
pub(super) fn skolem_names(stem: &str) -> impl Iterator<Item = String> {
    std::iter::once(format!("${stem}")).chain((0..).map(move |count| format!("${stem}_{count}")))
}

/// Declares a skolem under a name that no other has, and returns that name.
pub(super) fn declare_skolem(
    shown: &mut report::Instance,
    stem: &str,
    variable: Option<&VariableSchema>,
    is_counterexample: bool,
) -> String {
    let mut names = skolem_names(stem);
    let name = names.find(|name| shown.skolems.iter().all(|other| other.name != *name)).expect("names never run out");
    let types = variable.map(|variable| variable.types.clone()).unwrap_or_default();
    shown.skolems.push(report::Skolem { name: name.clone(), types, is_counterexample });
    name
}

/// An integer or a string as it is shown, and any other atom by its number until it is named.
fn label(universe: &Universe, atom: Atom) -> report::Atom {
    match universe.kind(atom) {
        AtomKind::Int(value) => value.to_string(),
        AtomKind::Named(name) if name.starts_with('"') => name.to_string(),
        _ => format!("#{}", atom.0),
    }
}

fn labelled(universe: &Universe, tuples: &TupleSet) -> Vec<report::Tuple> {
    tuples.iter().map(|tuple| tuple.iter().map(|&atom| label(universe, atom)).collect()).collect()
}

fn declarations(schema: &Schema) -> report::Instance {
    let signatures = schema.sigs.iter().map(|sig| report::Signature {
        name: sig.name.clone(),
        extends: sig.extends.clone(),
        subset_of: sig.subset_of.clone(),
        multiplicity: match sig.multiplicity {
            Some(Multiplicity::One) => Some(report::Multiplicity::One),
            Some(Multiplicity::Lone) => Some(report::Multiplicity::Lone),
            Some(Multiplicity::Some) => Some(report::Multiplicity::Some),
            Some(Multiplicity::Set) | None => None,
        },
        is_abstract: sig.is_abstract,
        is_enum: sig.is_enum,
        is_exact: sig.is_exact,
        is_var: sig.is_var,
        is_private: sig.is_private,
        is_meta: sig.is_meta,
    });
    let fields = schema.fields.iter().map(|field| report::Field {
        name: field.name.clone(),
        owner: field.owner.clone(),
        types: field.types.clone(),
        is_var: field.is_var,
        is_private: field.is_private,
        is_meta: field.is_meta,
    });
    report::Instance {
        bitwidth: schema.bitwidth,
        max_seq: schema.max_seq,
        signatures: signatures.collect(),
        fields: fields.collect(),
        ..Default::default()
    }
}
