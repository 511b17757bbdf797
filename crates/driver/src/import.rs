//! A saved instance, read back into the relations of one of the model's commands.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use tombac_bounds::{Atom, Instance, Relation, TupleSet, Universe};
use tombac_budget::Budget;
use tombac_eval::CheckError;
use tombac_frontend::{Lowered, Options, Stage};
use tombac_logic::{Expr, Node, Problem, Steps};
use tombac_report::{self as report, AtomKind};

use super::found::Context;
use super::guard::guarded;
use super::{Driver, Failure, Found};

#[derive(Debug, thiserror::Error)]
pub enum ImportError {
    #[error("the model has no signature or field `{0}`")]
    UnknownRelation(String),
    #[error("the scope has no room for {0}")]
    NoRoom(String),
    #[error("{0} is in no signature")]
    StrayAtom(String),
    #[error("the tuples of `{0}` have the wrong number of atoms")]
    Arity(String),
    #[error(transparent)]
    Bounds(#[from] CheckError),
    #[error(transparent)]
    Lowering(#[from] Failure),
}

impl Driver {
    /// Without a `command`, the first whose scope the instance fits is used. The facts are not checked.
    pub fn import(
        &self,
        saved: &report::Instance,
        command: Option<usize>,
        budget: &Budget,
    ) -> Result<Found, ImportError> {
        // A scope may grow for ever.
        const STAGES_TRIED: usize = 64;
        let commands = command.map_or(0..self.model().command_count(), |index| index..index + 1);
        let stages = commands.flat_map(|command| {
            let stages = (0..STAGES_TRIED).map(move |index| Stage { command, index });
            stages.take_while(|&stage| self.model().stage_kind(stage).is_some())
        });
        let mut attempts = stages.map(|stage| guarded(|| self.import_into(stage, saved, budget)));
        let first = attempts.next().expect("a model has a command");
        first.or_else(|error| attempts.find_map(Result::ok).ok_or(error))
    }

    fn import_into(&self, stage: Stage, saved: &report::Instance, budget: &Budget) -> Result<Found, ImportError> {
        let own_width = self.model().scopes(stage).map_err(Failure::from)?.bitwidth;
        let bitwidth =
            Some(saved.bitwidth).filter(|&width| width != own_width && (1..=Universe::MAX_BIT_WIDTH).contains(&width));
        let lowered = self
            .model()
            .lower(stage, &Options { bitwidth, ..self.config().lowering() }, budget)
            .map_err(Failure::from)?;

        let mut reader = Reader::new(&lowered, saved)?;
        let states = saved.states.iter().map(|state| reader.state(state)).collect::<Result<_, _>>()?;
        let mut skolems = Vec::new();
        for (name, tuples) in saved.states.iter().take(1).flat_map(|state| &state.skolems) {
            let declared =
                saved.skolems.iter().find(|skolem| skolem.name == *name).and_then(|skolem| skolem.types.first());
            let arity = tuples.first().or(declared).map_or(1, Vec::len);
            skolems.push((name.clone(), reader.tuples(name, arity, tuples.iter().map(Vec::as_slice))?));
        }
        let Reader { universe, atoms, .. } = reader;
        let loop_start = saved.loop_state.unwrap_or(0);
        let values = Instance { universe, states, loop_start, skolems: Vec::new(), switches: Vec::new() };

        let steps = lowered.problem.steps.map(|_| Steps { min: 1, max: None });
        tombac_eval::check(&Problem { constraints: Vec::new(), steps, ..lowered.problem.clone() }, &values, budget)?;
        let shown = report::Instance { loop_state: steps.map(|_| loop_start), ..saved.clone() };
        let context = Arc::new(Context { driver: self.clone(), lowered });
        Ok(Found { context, values, shown, atoms, skolems })
    }
}

struct Reader<'a> {
    lowered: &'a Lowered,
    universe: Universe,
    atoms: Vec<(String, Atom)>,
    by_name: HashMap<String, Atom>,
}

impl<'a> Reader<'a> {
    /// Gives each saved atom one of those made for the most specific of its signatures that has any.
    fn new(lowered: &'a Lowered, saved: &report::Instance) -> Result<Self, ImportError> {
        let (universe, schema) = (lowered.problem.bounds.universe().clone(), &lowered.schema);
        let given: HashSet<Atom> = schema.given.iter().map(|given| given.atom).collect();
        let mut unused: HashMap<String, Vec<Atom>> = HashMap::new();
        for atom in universe.atoms().filter(|atom| !given.contains(atom)).collect::<Vec<_>>().into_iter().rev() {
            if let Some((maker, _)) = universe.name(atom).rsplit_once('$').filter(|(maker, _)| !maker.starts_with('"'))
            {
                unused.entry(maker.to_owned()).or_default().push(atom);
            }
        }
        let mut by_name: HashMap<String, Atom> =
            schema.strings.iter().map(|&atom| (universe.name(atom), atom)).collect();
        let mut atoms: Vec<_> = given.iter().map(|&atom| (universe.name(atom), atom)).collect();
        by_name.extend(atoms.iter().cloned());
        for sig in schema.sigs.iter().rev().filter(|sig| sig.subset_of.is_empty()) {
            let spare = unused.get_mut(&sig.name);
            let Some(spare) = spare else { continue };
            for name in saved.states.iter().filter_map(|state| state.signatures.get(&sig.name)).flatten() {
                if !by_name.contains_key(name) {
                    let atom = spare.pop().ok_or_else(|| ImportError::NoRoom(name.clone()))?;
                    by_name.insert(name.clone(), atom);
                    atoms.push((name.clone(), atom));
                }
            }
        }
        atoms.sort_by_key(|&(_, atom)| atom);
        Ok(Self { lowered, universe, atoms, by_name })
    }

    /// A relation that the saved state leaves out gets its lower bound.
    fn state(&mut self, saved: &report::State) -> Result<Vec<TupleSet>, ImportError> {
        let (bounds, schema) = (&self.lowered.problem.bounds, &self.lowered.schema);
        let mut values: Vec<TupleSet> =
            bounds.relations().iter().map(|&each| bounds.bound(each).lower.clone()).collect();
        let mut known = HashSet::new();
        for sig in &schema.sigs {
            if let (Some((relation, _)), Some(atoms)) =
                (self.holder(&sig.name, sig.value), saved.signatures.get(&sig.name))
            {
                values[relation.index()] = self.tuples(&sig.name, 1, atoms.chunks(1))?;
            }
            known.insert(sig.name.clone());
        }
        for field in &schema.fields {
            let key = format!("{}.{}", field.owner, field.name);
            if let (Some((relation, skipped)), Some(tuples)) = (self.holder(&key, field.value), saved.fields.get(&key))
            {
                let tuples = tuples.iter().map(|tuple| tuple.get(skipped..).unwrap_or_default());
                values[relation.index()] = self.tuples(&key, relation.arity(), tuples)?;
            }
            known.insert(key);
        }
        match saved.signatures.keys().chain(saved.fields.keys()).find(|&name| !known.contains(name)) {
            Some(name) => Err(ImportError::UnknownRelation(name.clone())),
            None => Ok(values),
        }
    }

    /// The relation that holds a signature or field, unless that is defined by others, and how many of the first
    /// columns it leaves out.
    fn holder(&self, name: &str, value: Expr) -> Option<(Relation, usize)> {
        let Problem { logic, bounds, .. } = &self.lowered.problem;
        let (stored, skipped) =
            if let Node::Product(_, stored) = *logic.node(value) { (stored, 1) } else { (value, 0) };
        match *logic.node(stored) {
            Node::Relation(relation) if bounds.bound(relation).name == name => Some((relation, skipped)),
            _ => None,
        }
    }

    fn tuples<'t>(
        &mut self,
        name: &str,
        arity: usize,
        tuples: impl Iterator<Item = &'t [report::Atom]>,
    ) -> Result<TupleSet, ImportError> {
        let mut atoms = Vec::new();
        for tuple in tuples {
            if tuple.len() != arity || arity == 0 {
                return Err(ImportError::Arity(name.to_owned()));
            }
            for atom in tuple {
                atoms.push(self.atom(atom)?);
            }
        }
        Ok(TupleSet::from_flat(arity.max(1), atoms))
    }

    fn atom(&mut self, name: &str) -> Result<Atom, ImportError> {
        let no_room = || ImportError::NoRoom(name.to_owned());
        match AtomKind::of(name) {
            AtomKind::Integer(value) if !self.universe.fits(value) => Err(no_room()),
            AtomKind::Integer(value) if self.universe.any_int().is_some() => Ok(self.universe.add_int(value as i64)),
            AtomKind::Integer(value) => self.universe.int_atom(value as i64).ok_or_else(no_room),
            AtomKind::String(_) => self.by_name.get(name).copied().ok_or_else(no_room),
            AtomKind::Named => self.by_name.get(name).copied().ok_or_else(|| ImportError::StrayAtom(name.to_owned())),
        }
    }
}
