//! Writes what Alloy 6.2.0's reader expects.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use super::Document;
use super::document::Attributes;
use crate::{Atom, AtomKind, CommandResult, Instance, Multiplicity, Omission, Signature, State, Tuple};

/// In the order of their IDs.
const BUILT_IN: [&str; 4] = ["seq/Int", "Int", "univ", "String"];

/// One `<alloy>` document. `result` gives the command and the file's name.
pub fn instance(instance: &Instance, result: &CommandResult) -> String {
    let names = BUILT_IN.into_iter().chain(instance.signatures.iter().map(|signature| &*signature.name));
    let writer =
        Writer { instance, ids: names.zip(0..).map(|(name, id): (_, usize)| (name, id.to_string())).collect() };
    let header = header(instance, result);
    let header: Vec<(&str, &str)> = header.iter().map(|(name, value)| (*name, value.as_str())).collect();
    let (strings, strays) = homeless_atoms(instance);
    let mut document = Document::default();
    document.element("alloy", &[], |out| {
        for (index, state) in instance.states.iter().enumerate() {
            let step = instance.steps.get(index).filter(|step| !step.label.is_empty());
            let header: Vec<_> = header.iter().copied().chain(step.map(|step| ("step", &*step.label))).collect();
            out.element("instance", &header, |out| {
                built_in(out, &strings, &strays);
                writer.signatures(out, state);
                writer.fields_and_skolems(out, state);
                writer.derived(out, index);
            });
        }
        for Omission { name, reason } in &instance.omitted {
            out.empty("omitted", &[("name", name), ("reason", reason)]);
        }
        for source in instance.sources.as_deref().unwrap_or_default() {
            out.empty("source", &[("filename", &source.path), ("content", &source.text)]);
        }
    });
    document.finish()
}

/// The attributes of each `<instance>`.
fn header(instance: &Instance, result: &CommandResult) -> Vec<(&'static str, String)> {
    let length = instance.states.len();
    let (shortest, longest) = if instance.loop_state.is_some() { (1, length as i64) } else { (-1, -1) };
    let loop_length = instance.loop_state.map_or(1, |target| length.saturating_sub(target));
    let mut command = result.command();
    // Alloy writes `Run` and `Check`.
    command[..1].make_ascii_uppercase();
    let root = instance.sources.as_ref().and_then(|sources| sources.first());
    let mut header = vec![
        ("bitwidth", instance.bitwidth.to_string()),
        ("maxseq", instance.max_seq.to_string()),
        ("mintrace", shortest.to_string()),
        ("maxtrace", longest.to_string()),
        ("command", command),
        ("filename", root.map_or(&result.file, |root| &root.path).clone()),
        ("tracelength", length.to_string()),
        ("looplength", loop_length.to_string()),
        // Alloy has none of the rest, and ignores them.
        ("commandindex", result.index.to_string()),
    ];
    header.extend((instance.stage > 0).then(|| ("stage", instance.stage.to_string())));
    header.extend(instance.overflow.map(|mode| ("overflow", mode.name().to_owned())));
    header.extend(instance.unroll.map(|depth| ("unroll", depth.to_string())));
    header.extend(instance.counting_width.map(|width| ("countingwidth", width.to_string())));
    header.extend(instance.lists_integers.then(|| ("listsintegers", "yes".to_owned())));
    header.extend(result.inductive.then(|| ("inductive", "yes".to_owned())));
    header.extend(instance.configuration.clone().map(|configuration| ("configuration", configuration)));
    header
}

/// The strings, and the named atoms that are in no signature. Alloy refuses a tuple with an atom it has not met.
fn homeless_atoms(instance: &Instance) -> (IndexSet<&Atom>, IndexSet<&Atom>) {
    let members = || instance.states.iter().flat_map(|state| state.signatures.values().flatten());
    let housed: HashSet<&Atom> = members().collect();
    let tuples = instance.states.iter().flat_map(|state| state.fields.values().chain(state.skolems.values()));
    let tuples = tuples.chain(instance.functions.iter().flat_map(|function| &function.values));
    let tuples = tuples.chain(instance.witnesses.iter().map(|witness| &witness.tuples));
    let (mut strings, mut strays) = (IndexSet::new(), IndexSet::new());
    for atom in instance.strings.iter().chain(members()).chain(tuples.flatten().flatten()) {
        match AtomKind::of(atom) {
            AtomKind::String(_) => _ = strings.insert(atom),
            AtomKind::Named if !housed.contains(atom) => _ = strays.insert(atom),
            _ => {}
        }
    }
    (strings, strays)
}

fn built_in(out: &mut Document, strings: &IndexSet<&Atom>, strays: &IndexSet<&Atom>) {
    let built_in = ("builtin", "yes");
    out.empty("sig", &[("label", "seq/Int"), ("ID", "0"), ("parentID", "1"), built_in]);
    out.empty("sig", &[("label", "Int"), ("ID", "1"), ("parentID", "2"), built_in]);
    out.element("sig", &[("label", "univ"), ("ID", "2"), built_in], |out| atoms(out, strays.iter().copied()));
    let string = [("label", "String"), ("ID", "3"), ("parentID", "2"), built_in];
    out.element("sig", &string, |out| atoms(out, strings.iter().copied()));
}

struct Writer<'a> {
    instance: &'a Instance,
    ids: HashMap<&'a str, String>,
}

impl Writer<'_> {
    fn id(&self, signature: &str) -> &str {
        self.ids.get(signature).unwrap_or_else(|| &self.ids["univ"])
    }

    /// An atom is listed under its deepest signature only, and again under each subset that holds it.
    fn signatures(&self, out: &mut Document, state: &State) {
        let members = |signature: &Signature| state.signatures.get(&signature.name).into_iter().flatten();
        let in_child: HashSet<(&str, &Atom)> = (self.instance.signatures.iter())
            .filter_map(|child| Some((child.extends.as_deref()?, child)))
            .flat_map(|(parent, child)| members(child).map(move |member| (parent, member)))
            .collect();
        for (index, signature) in self.instance.signatures.iter().enumerate() {
            let module = if signature.name.contains('/') { "" } else { "this/" };
            let (label, id) = (format!("{module}{}", signature.name), (BUILT_IN.len() + index).to_string());
            let mut attributes = vec![("label", &*label), ("ID", &*id)];
            if !signature.is_subset() {
                attributes.push(("parentID", self.id(signature.extends.as_deref().unwrap_or("univ"))));
            }
            attributes.extend(flags([
                ("abstract", signature.is_abstract),
                ("one", signature.multiplicity == Some(Multiplicity::One)),
                ("lone", signature.multiplicity == Some(Multiplicity::Lone)),
                ("some", signature.multiplicity == Some(Multiplicity::Some)),
                ("private", signature.is_private),
                ("meta", signature.is_meta),
                ("exact", signature.is_exact),
                ("enum", signature.is_enum),
                ("var", signature.is_var),
            ]));
            out.element("sig", &attributes, |out| {
                atoms(out, members(signature).filter(|&member| !in_child.contains(&(&*signature.name, member))));
                self.columns(out, &signature.subset_of);
            });
        }
    }

    fn fields_and_skolems(&self, out: &mut Document, state: &State) {
        let instance = self.instance;
        let mut ids = (BUILT_IN.len() + instance.signatures.len()..).map(|id| id.to_string());
        for (field, id) in instance.fields.iter().zip(&mut ids) {
            let key = field.key();
            let mut attributes = vec![("label", &*field.name), ("ID", &*id), ("parentID", self.id(&field.owner))];
            attributes.extend(flags([("private", field.is_private), ("meta", field.is_meta), ("var", field.is_var)]));
            self.relation(out, "field", &attributes, &field.types, state, |state| state.fields.get(&key));
        }
        for (skolem, id) in instance.skolems.iter().zip(&mut ids) {
            let attributes = [("label", &*skolem.name), ("ID", &*id)];
            self.relation(out, "skolem", &attributes, &skolem.types, state, |state| state.skolems.get(&skolem.name));
        }
    }

    /// Alloy writes functions as skolems. The mark tells our reader that they are no part of the instance.
    fn derived(&self, out: &mut Document, state: usize) {
        for (index, function) in self.instance.functions.iter().enumerate() {
            let id = format!("m{index}");
            let mut attributes = vec![("label", &*function.name), ("ID", &*id)];
            attributes.extend(flags([("private", function.is_private), ("derived", true)]));
            self.typed(out, "skolem", &attributes, &function.types, function.tuples(state));
        }
        for (index, witness) in self.instance.witnesses.iter().enumerate().filter(|(_, it)| !it.types.is_empty()) {
            let attributes = [("label", &*witness.name), ("ID", &format!("w{index}")), ("derived", "yes")];
            let tuples = if witness.state == state { &witness.tuples[..] } else { &[] };
            self.typed(out, "skolem", &attributes, &witness.types, tuples);
        }
    }

    /// Alloy demands a type. Where none is declared it is all `univ`, and a relation of unknown arity is left out.
    fn relation(
        &self,
        out: &mut Document,
        tag: &str,
        attributes: &Attributes,
        types: &[Vec<String>],
        state: &State,
        value: impl Fn(&State) -> Option<&Vec<Tuple>>,
    ) {
        let tuples = value(state).map_or(&[][..], Vec::as_slice);
        if !types.is_empty() {
            self.typed(out, tag, attributes, types, tuples);
        } else if let Some(tuple) = self.instance.states.iter().find_map(|state| value(state)?.first()) {
            self.typed(out, tag, attributes, &[vec!["univ".to_owned(); tuple.len()]], tuples);
        }
    }

    fn typed(&self, out: &mut Document, tag: &str, attributes: &Attributes, types: &[Vec<String>], tuples: &[Tuple]) {
        out.element(tag, attributes, |out| {
            for tuple in tuples {
                out.row("tuple", &[], |out| atoms(out, tuple));
            }
            for product in types {
                out.row("types", &[], |out| self.columns(out, product));
            }
        });
    }

    fn columns(&self, out: &mut Document, signatures: &[String]) {
        signatures.iter().for_each(|signature| out.empty("type", &[("ID", self.id(signature))]));
    }
}

fn atoms<'a>(out: &mut Document, names: impl IntoIterator<Item = &'a Atom>) {
    names.into_iter().for_each(|name| out.empty("atom", &[("label", name)]));
}

fn flags<const N: usize>(flags: [(&str, bool); N]) -> impl Iterator<Item = (&str, &str)> {
    flags.into_iter().filter(|&(_, is_set)| is_set).map(|(name, _)| (name, "yes"))
}
