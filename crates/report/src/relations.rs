//! Signatures, fields and skolems seen alike, as the formats for people need them.

use std::collections::HashSet;

use crate::{Atom, Instance, Signature, State};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Signature,
    Subset,
    Field,
    Skolem,
}

pub(crate) struct Relation<'a> {
    pub kind: Kind,
    /// Its key in a [`State`].
    pub key: String,
    /// Its name without the owner.
    pub name: &'a str,
    pub is_var: bool,
}

impl Relation<'_> {
    pub fn tuples<'s>(&self, state: &'s State) -> Vec<&'s [Atom]> {
        let table = match self.kind {
            Kind::Signature | Kind::Subset => {
                return state.signatures.get(&self.key).into_iter().flatten().map(std::slice::from_ref).collect();
            }
            Kind::Field => &state.fields,
            Kind::Skolem => &state.skolems,
        };
        table.get(&self.key).into_iter().flatten().map(Vec::as_slice).collect()
    }
}

impl Signature {
    /// Meta signatures and the private ones of opened modules are machinery, not part of the modelled world.
    pub(crate) fn is_internal(&self) -> bool {
        self.is_meta || (self.is_private && self.name.contains('/'))
    }
}

impl Instance {
    /// Every relation that a reader wants to see, in order of declaration.
    pub(crate) fn visible_relations(&self) -> Vec<Relation<'_>> {
        let internal: HashSet<&str> = self.signatures.iter().filter(|s| s.is_internal()).map(|s| &*s.name).collect();
        let signatures = self.signatures.iter().filter(|s| !s.is_internal()).map(|s| {
            let kind = if s.is_subset() { Kind::Subset } else { Kind::Signature };
            Relation { kind, key: s.name.clone(), name: &s.name, is_var: s.is_var }
        });
        let fields = self.fields.iter().filter(|f| !f.is_meta && !internal.contains(&*f.owner));
        let fields = fields.map(|f| Relation { kind: Kind::Field, key: f.key(), name: &f.name, is_var: f.is_var });
        let skolems = self.skolems.iter();
        let skolems =
            skolems.map(|s| Relation { kind: Kind::Skolem, key: s.name.clone(), name: &s.name, is_var: false });
        let mut relations: Vec<Relation> = signatures.chain(fields).chain(skolems).collect();
        // A static signature can gain atoms from a variable child, and a skolem has no `var` of its own.
        for relation in &mut relations {
            relation.is_var |= self.states.windows(2).any(|pair| {
                let (before, after) = (relation.tuples(&pair[0]), relation.tuples(&pair[1]));
                before.len() != after.len() || !difference(&before, &after).is_empty()
            });
        }
        relations
    }
}

/// The tuples of `left` that are not in `right`.
pub(crate) fn difference<'a>(left: &[&'a [Atom]], right: &[&[Atom]]) -> Vec<&'a [Atom]> {
    let right: HashSet<&[Atom]> = right.iter().copied().collect();
    left.iter().copied().filter(|tuple| !right.contains(tuple)).collect()
}
