//! Writes what Alloy 6.2.0's reader expects.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use crate::escape::xml_attribute as escape;
use crate::{Atom, AtomKind, CommandResult, Instance, Multiplicity, Signature, State, Tuple};

/// In the order of their IDs.
const BUILT_IN: [&str; 4] = ["seq/Int", "Int", "univ", "String"];
const UNIV: usize = 2;

/// One `<alloy>` document. `result` gives the command and the file's name.
pub fn instance(instance: &Instance, result: &CommandResult) -> String {
    let names = BUILT_IN.into_iter().chain(instance.signatures.iter().map(|signature| &*signature.name));
    let mut writer = Writer { instance, ids: names.zip(0..).collect(), out: String::new() };
    let length = instance.states.len();
    let (shortest, longest) = if instance.loop_state.is_some() { (1, length as i64) } else { (-1, -1) };
    let loop_length = instance.loop_state.map_or(1, |target| length.saturating_sub(target));
    let mut command = result.command();
    // Alloy writes `Run` and `Check`.
    command[..1].make_ascii_uppercase();
    let opening = format!(
        "<instance bitwidth=\"{}\" maxseq=\"{}\" mintrace=\"{shortest}\" maxtrace=\"{longest}\" command=\"{}\" \
         filename=\"{}\" tracelength=\"{length}\" looplength=\"{loop_length}\">\n",
        instance.bitwidth,
        instance.max_seq,
        escape(&command),
        escape(&result.file),
    );
    let (strings, strays) = homeless_atoms(instance);
    writer.out += "<alloy>\n";
    for state in &instance.states {
        writer.out += &opening;
        writer.built_in(&strings, &strays);
        writer.signatures(state);
        writer.fields_and_skolems(state);
        writer.out += "</instance>\n";
    }
    writer.out + "</alloy>\n"
}

/// The strings, and the named atoms that are in no signature. Alloy refuses a tuple with an atom it has not met.
fn homeless_atoms(instance: &Instance) -> (IndexSet<&Atom>, IndexSet<&Atom>) {
    let members = || instance.states.iter().flat_map(|state| state.signatures.values().flatten());
    let housed: HashSet<&Atom> = members().collect();
    let tuples = instance.states.iter().flat_map(|state| state.fields.values().chain(state.skolems.values()));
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

struct Writer<'a> {
    instance: &'a Instance,
    ids: HashMap<&'a str, usize>,
    out: String,
}

impl Writer<'_> {
    fn id(&self, signature: &str) -> usize {
        self.ids.get(signature).copied().unwrap_or(UNIV)
    }

    fn built_in(&mut self, strings: &IndexSet<&Atom>, strays: &IndexSet<&Atom>) {
        self.out += "  <sig label=\"seq/Int\" ID=\"0\" parentID=\"1\" builtin=\"yes\"/>\n";
        self.out += "  <sig label=\"Int\" ID=\"1\" parentID=\"2\" builtin=\"yes\"/>\n";
        self.element("sig", "label=\"univ\" ID=\"2\" builtin=\"yes\"", strays.iter().map(|a| atom(a)));
        let attributes = "label=\"String\" ID=\"3\" parentID=\"2\" builtin=\"yes\"";
        self.element("sig", attributes, strings.iter().map(|a| atom(a)));
    }

    /// An atom is listed under its deepest signature only, and again under each subset that holds it.
    fn signatures(&mut self, state: &State) {
        let members = |signature: &Signature| state.signatures.get(&signature.name).into_iter().flatten();
        let in_child: HashSet<(&str, &Atom)> = (self.instance.signatures.iter())
            .filter_map(|child| Some((child.extends.as_deref()?, child)))
            .flat_map(|(parent, child)| members(child).map(move |member| (parent, member)))
            .collect();
        for (index, signature) in self.instance.signatures.iter().enumerate() {
            let module = if signature.name.contains('/') { "" } else { "this/" };
            let mut attributes =
                format!("label=\"{module}{}\" ID=\"{}\"", escape(&signature.name), BUILT_IN.len() + index);
            if !signature.is_subset() {
                attributes += &format!(" parentID=\"{}\"", self.id(signature.extends.as_deref().unwrap_or("univ")));
            }
            attributes += &flags(&[
                ("abstract", signature.is_abstract),
                ("one", signature.multiplicity == Some(Multiplicity::One)),
                ("lone", signature.multiplicity == Some(Multiplicity::Lone)),
                ("some", signature.multiplicity == Some(Multiplicity::Some)),
                ("private", signature.is_private),
                ("meta", signature.is_meta),
                ("exact", signature.is_exact),
                ("enum", signature.is_enum),
                ("var", signature.is_var),
            ]);
            let own = members(signature).filter(|&member| !in_child.contains(&(&*signature.name, member)));
            let parents: Vec<String> = signature.subset_of.iter().map(|parent| self.type_of(parent)).collect();
            self.element("sig", &attributes, own.map(|member| atom(member)).chain(parents));
        }
    }

    fn fields_and_skolems(&mut self, state: &State) {
        let instance = self.instance;
        let mut ids = BUILT_IN.len() + instance.signatures.len()..;
        for (field, id) in instance.fields.iter().zip(&mut ids) {
            let key = field.key();
            let attributes =
                format!("label=\"{}\" ID=\"{id}\" parentID=\"{}\"", escape(&field.name), self.id(&field.owner))
                    + &flags(&[("private", field.is_private), ("meta", field.is_meta), ("var", field.is_var)]);
            self.relation("field", &attributes, &field.types, state, |state| state.fields.get(&key));
        }
        for (skolem, id) in instance.skolems.iter().zip(&mut ids) {
            let attributes = format!("label=\"{}\" ID=\"{id}\"", escape(&skolem.name));
            self.relation("skolem", &attributes, &skolem.types, state, |state| state.skolems.get(&skolem.name));
        }
    }

    /// Alloy demands a type. Where none is declared it is all `univ`, and a relation of unknown arity is left out.
    fn relation(
        &mut self,
        tag: &str,
        attributes: &str,
        types: &[Vec<String>],
        state: &State,
        value: impl Fn(&State) -> Option<&Vec<Tuple>>,
    ) {
        let mut products: Vec<String> =
            types.iter().map(|product| product.iter().map(|column| self.type_of(column)).collect()).collect();
        if products.is_empty() {
            let Some(tuple) = self.instance.states.iter().find_map(|state| value(state)?.first()) else { return };
            products.push(self.type_of("univ").repeat(tuple.len()));
        }
        let tuples = value(state).into_iter().flatten();
        let tuples =
            tuples.map(|tuple| format!("<tuple>{}</tuple>", tuple.iter().map(|a| atom(a)).collect::<String>()));
        self.element(tag, attributes, tuples.chain(products.iter().map(|product| format!("<types>{product}</types>"))));
    }

    fn type_of(&self, signature: &str) -> String {
        format!("<type ID=\"{}\"/>", self.id(signature))
    }

    fn element(&mut self, tag: &str, attributes: &str, children: impl Iterator<Item = String>) {
        let body: String = children.flat_map(|child| ["    ".to_owned(), child, "\n".to_owned()]).collect();
        if body.is_empty() {
            self.out += &format!("  <{tag} {attributes}/>\n");
        } else {
            self.out += &format!("  <{tag} {attributes}>\n{body}  </{tag}>\n");
        }
    }
}

fn atom(name: &str) -> String {
    format!("<atom label=\"{}\"/>", escape(name))
}

fn flags(flags: &[(&str, bool)]) -> String {
    flags.iter().filter(|(_, set)| *set).flat_map(|(name, _)| [" ", name, "=\"yes\""]).collect()
}
