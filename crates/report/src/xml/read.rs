//! Reads the XML of Alloy 4 to 6, and ours.

use std::collections::HashMap;
use std::str::FromStr;

use indexmap::{IndexMap, IndexSet};
use tombac_logic::Overflow;

use super::elements::{Element, parse};
use crate::{
    Atom, CommandKind, Field, Instance, Multiplicity, ReadError, SavedCommand, SavedInstance, Signature, Skolem, State,
    Tuple,
};

type Result<T> = std::result::Result<T, ReadError>;

/// One instance or trace for each `<alloy>` document in the text. Atoms keep the names they have there.
pub fn read(text: &str) -> Result<Vec<Instance>> {
    Ok(read_saved(text)?.into_iter().map(|saved| saved.instance).collect())
}

pub(crate) fn read_saved(text: &str) -> Result<Vec<SavedInstance>> {
    let text = text.trim_start_matches('\u{feff}');
    let roots = parse(text)?;
    if roots.is_empty() {
        return Err(ReadError::at(text, 0, "expected an `<alloy>` element"));
    }
    roots.iter().map(|root| Reader { text, names: HashMap::new() }.document(root)).collect()
}

struct Reader<'a> {
    text: &'a str,
    /// The name of each signature in the current state, by its ID.
    names: HashMap<&'a str, &'a str>,
}

impl<'a> Reader<'a> {
    fn document(&mut self, root: &'a Element) -> Result<SavedInstance> {
        if root.tag != "alloy" {
            return Err(self.error(root, format!("expected `<alloy>`, found `<{}>`", root.tag)));
        }
        let states: Vec<&Element> = root.all("instance").collect();
        let &first = states.first().ok_or_else(|| self.error(root, "`<alloy>` holds no `<instance>`"))?;
        // Alloy may unroll the loop past the trace's length, to show functions that look into the past.
        let length = self.number(first, "tracelength")?.unwrap_or(1);
        if length == 0 || length > states.len() {
            return Err(self.error(first, format!("`tracelength` is {length}, but there are {} states", states.len())));
        }
        let mut instance = Instance {
            bitwidth: self.number(first, "bitwidth")?.unwrap_or(0),
            max_seq: self.number(first, "maxseq")?.unwrap_or(0),
            overflow: (first.attribute("overflow").map(str::parse::<Overflow>).transpose())
                .map_err(|error| self.error(first, error.to_string()))?,
            unroll: self.number(first, "unroll")?,
            counting_width: self.number(first, "countingwidth")?,
            lists_integers: first.flag("listsintegers"),
            stage: self.number(first, "stage")?.unwrap_or(0),
            configuration: first.attribute("configuration").map(str::to_owned),
            ..Instance::default()
        };
        for element in &states[..length] {
            self.state(element, &mut instance)?;
        }
        let is_trace = length > 1
            || self.number::<i64>(first, "maxtrace")?.is_some_and(|longest| longest > 0)
            || instance.signatures.iter().any(|signature| signature.is_var)
            || instance.fields.iter().any(|field| field.is_var);
        if is_trace {
            instance.loop_state = Some(self.loop_state(first, length)?);
        }
        instance.flaw().map_or(Ok(()), |flaw| Err(self.error(first, flaw)))?;
        Ok(SavedInstance { instance, command: self.command(first)?, region: None })
    }

    /// The attribute reads as in `Check Safe for 3`.
    fn command(&self, element: &Element) -> Result<Option<SavedCommand>> {
        let mut words = element.attribute("command").unwrap_or_default().splitn(3, ' ');
        let kind = match words.next() {
            Some("Run") => CommandKind::Run,
            Some("Check") => CommandKind::Check,
            _ => return Ok(None),
        };
        let Some(name) = words.next() else { return Ok(None) };
        let (name, scope) = (name.strip_prefix("this/").unwrap_or(name), words.next().unwrap_or_default());
        let index = self.number(element, "commandindex")?;
        Ok(Some(SavedCommand { kind, name: name.to_owned(), scope: scope.to_owned(), index }))
    }

    /// Alloy 6.2 gives the loop's length, and earlier versions its first state.
    fn loop_state(&self, element: &Element, length: usize) -> Result<usize> {
        match self.number::<usize>(element, "looplength")? {
            Some(back) => length
                .checked_sub(back)
                .ok_or_else(|| self.error(element, format!("`looplength` is {back}, in a trace of length {length}"))),
            None => Ok(self.number(element, "backloop")?.unwrap_or(length - 1)),
        }
    }

    /// Adds a state, and declares whatever appears in it for the first time.
    fn state(&mut self, element: &'a Element, instance: &mut Instance) -> Result<()> {
        self.names.clear();
        for sig in element.all("sig") {
            let label = self.required(sig, "label")?;
            self.names.insert(self.required(sig, "ID")?, label.strip_prefix("this/").unwrap_or(label));
        }
        let mut state = State { signatures: self.signatures(element, instance)?, ..State::default() };
        let earlier = instance.states.first();
        for node in element.all("field") {
            let field = Field {
                name: self.required(node, "label")?.to_owned(),
                owner: self.signature_named(node, "parentID")?,
                types: self.types(node)?,
                is_var: node.flag("var"),
                is_private: node.flag("private"),
                is_meta: node.flag("meta"),
            };
            state.fields.insert(field.key(), self.tuples(node)?);
            if earlier.is_none() {
                instance.fields.push(field);
            }
        }
        for node in element.all("skolem").filter(|node| !node.flag("derived")) {
            // Alloy can give one label to several skolems.
            let mut name = self.required(node, "label")?.to_owned();
            while state.skolems.contains_key(&name) {
                name.push('_');
            }
            state.skolems.insert(name.clone(), self.tuples(node)?);
            if instance.skolems.iter().all(|skolem| skolem.name != name) {
                instance.skolems.push(Skolem { name, types: self.types(node)?, is_counterexample: false });
            }
        }
        instance.states.push(state);
        Ok(())
    }

    /// The atoms of each signature, with those of its descendants.
    fn signatures(&self, element: &Element, instance: &mut Instance) -> Result<IndexMap<String, Vec<Atom>>> {
        let mut declared = Vec::new();
        for node in element.all("sig") {
            if !node.flag("builtin") {
                declared.push((self.signature(node)?, self.atoms(node)?, node));
            } else if node.attribute("label") == Some("String") {
                instance.strings = self.atoms(node)?;
            }
        }
        let parents: HashMap<&str, &str> =
            declared.iter().filter_map(|(s, ..)| Some((&*s.name, s.extends.as_deref()?))).collect();
        let mut members: IndexMap<&str, IndexSet<&Atom>> =
            declared.iter().map(|(s, ..)| (&*s.name, IndexSet::new())).collect();
        for (signature, atoms, node) in &declared {
            let lineage = std::iter::successors(Some(&*signature.name), |name| parents.get(name).copied());
            for (depth, name) in lineage.enumerate() {
                if depth > declared.len() {
                    return Err(self.error(node, format!("`{}` extends itself", signature.name)));
                }
                members.get_mut(name).into_iter().for_each(|set| set.extend(atoms));
            }
        }
        let members = members.into_iter().map(|(name, set)| (name.to_owned(), set.into_iter().cloned().collect()));
        let members = members.collect();
        if instance.states.is_empty() {
            instance.signatures = declared.into_iter().map(|(signature, ..)| signature).collect();
        }
        Ok(members)
    }

    fn signature(&self, node: &Element) -> Result<Signature> {
        let subset_of = self.columns(node)?;
        let parent = if subset_of.is_empty() { Some(self.signature_named(node, "parentID")?) } else { None };
        let multiplicities = [("one", Multiplicity::One), ("lone", Multiplicity::Lone), ("some", Multiplicity::Some)];
        Ok(Signature {
            name: self.signature_named(node, "ID")?,
            extends: parent.filter(|name| name != "univ"),
            subset_of,
            multiplicity: multiplicities.into_iter().find(|(flag, _)| node.flag(flag)).map(|(_, value)| value),
            is_abstract: node.flag("abstract"),
            is_enum: node.flag("enum"),
            is_exact: node.flag("exact"),
            is_var: node.flag("var"),
            is_private: node.flag("private"),
            is_meta: node.flag("meta"),
        })
    }

    fn atoms(&self, node: &Element) -> Result<Vec<Atom>> {
        node.all("atom").map(|atom| Ok(self.required(atom, "label")?.to_owned())).collect()
    }

    fn tuples(&self, node: &Element) -> Result<Vec<Tuple>> {
        node.all("tuple").map(|tuple| self.atoms(tuple)).collect()
    }

    fn columns(&self, node: &Element) -> Result<Vec<String>> {
        node.all("type").map(|column| self.signature_named(column, "ID")).collect()
    }

    fn types(&self, node: &Element) -> Result<Vec<Vec<String>>> {
        node.all("types").map(|product| self.columns(product)).collect()
    }

    fn signature_named(&self, node: &Element, attribute: &str) -> Result<String> {
        let id = self.required(node, attribute)?;
        let name = self.names.get(id).ok_or_else(|| self.error(node, format!("no signature has the ID `{id}`")))?;
        Ok((*name).to_owned())
    }

    fn required<'e>(&self, node: &'e Element, attribute: &str) -> Result<&'e str> {
        node.attribute(attribute).ok_or_else(|| self.error(node, format!("`<{}>` needs `{attribute}`", node.tag)))
    }

    fn number<T: FromStr>(&self, node: &Element, attribute: &str) -> Result<Option<T>> {
        let parse = |text: &str| {
            text.parse().map_err(|_| self.error(node, format!("`{attribute}` should be a count, not `{text}`")))
        };
        node.attribute(attribute).map(parse).transpose()
    }

    fn error(&self, node: &Element, message: impl AsRef<str>) -> ReadError {
        ReadError::at(self.text, node.offset, message)
    }
}
