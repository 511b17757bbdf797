//! Turns the names in a saved instance into the atoms and relations of a problem.

use std::collections::{HashMap, HashSet};

use tombac_bounds::{Atom, Relation, TupleSet, Universe};
use tombac_frontend::{GivenAtom, Lowered};
use tombac_logic::{Expr, Node, Problem};
use tombac_report::{self as report, AtomKind, AtomLabel};

use super::ImportError;

pub(super) struct Reader<'a> {
    lowered: &'a Lowered,
    pub universe: Universe,
    /// Those with names, other than strings.
    pub atoms: Vec<(String, Atom)>,
    by_name: HashMap<String, Atom>,
}

impl<'a> Reader<'a> {
    /// Gives each saved atom one of those made for the most specific of its signatures that has any.
    ///
    /// If `is_given`, the problem was lowered with the saved names as the labels of a partial instance.
    pub fn new(lowered: &'a Lowered, saved: &report::Instance, is_given: bool) -> Result<Self, ImportError> {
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
        let name = |given: &GivenAtom| if is_given { given.label.to_string() } else { universe.name(given.atom) };
        let mut atoms: Vec<_> = schema.given.iter().map(|given| (name(given), given.atom)).collect();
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
        // Values list their atoms in this order, which naming gave them when the instance was found.
        let order = saved.clone().name_labelled_atoms(|name| Some(AtomLabel::Name(name.to_owned())));
        atoms.sort_by_cached_key(|(name, atom)| (order.get_index_of(name).unwrap_or(usize::MAX), *atom));
        Ok(Self { lowered, universe, atoms, by_name })
    }

    /// A relation that the saved state leaves out gets its lower bound.
    pub fn state(&mut self, saved: &report::State) -> Result<Vec<TupleSet>, ImportError> {
        let (bounds, schema) = (&self.lowered.problem.bounds, &self.lowered.schema);
        let mut values: Vec<TupleSet> =
            bounds.relations().iter().map(|&each| bounds.bound(each).lower.clone()).collect();
        for sig in &schema.sigs {
            if let (Some((relation, _)), Some(atoms)) =
                (self.holder(&sig.name, sig.value), saved.signatures.get(&sig.name))
            {
                values[relation.index()] = self.tuples(&sig.name, 1, atoms.chunks(1))?;
            }
        }
        for field in &schema.fields {
            let key = format!("{}.{}", field.owner, field.name);
            if let (Some((relation, skipped)), Some(tuples)) = (self.holder(&key, field.value), saved.fields.get(&key))
            {
                let tuples = tuples.iter().map(|tuple| tuple.get(skipped..).unwrap_or_default());
                values[relation.index()] = self.tuples(&key, relation.arity(), tuples)?;
            }
        }
        Ok(values)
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

    pub fn tuples<'t>(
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
