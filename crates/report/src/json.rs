//! One JSON object a line, and reading it back.

use indexmap::IndexMap;
use serde::de::{self, DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Deserializer, Serialize};

use crate::{Atom, CommandResult, Diagnostic, Instance, ReadError, SCHEMA_VERSION, Tuple};

#[derive(Serialize)]
struct Versioned<'a, T> {
    schema: u32,
    #[serde(flatten)]
    body: &'a T,
}

fn line<T: Serialize>(body: &T) -> String {
    serde_json::to_string(&Versioned { schema: SCHEMA_VERSION, body }).expect("every key is a string") + "\n"
}

/// The result as one line, with its line end.
pub fn result(result: &CommandResult) -> String {
    line(result)
}

/// The diagnostic as one line, with its line end.
pub fn diagnostic(diagnostic: &Diagnostic) -> String {
    line(diagnostic)
}

/// Every instance in a sequence of JSON objects.
///
/// Each object is a result, an instance, a single state, or a diagnostic, which is skipped. An instance that was
/// written by hand may declare nothing and give values for only some relations.
pub fn read(text: &str) -> Result<Vec<Instance>, ReadError> {
    let mut instances = Vec::new();
    let mut start = text.len() - text.trim_start_matches('\u{feff}').len();
    if text[start..].trim().is_empty() {
        return Err(ReadError::at(text, start, "expected an object, but the text is empty"));
    }
    loop {
        start = text.len() - text[start..].trim_start().len();
        let mut objects = serde_json::Deserializer::from_str(&text[start..]).into_iter::<Outline>();
        let Some(outline) = objects.next() else { return Ok(instances) };
        let outline = outline.map_err(|error| located(text, start, &error))?;
        let end = start + objects.byte_offset();
        let found = read_object(&text[..end], start, &outline)?;
        if let Some(flaw) = found.iter().find_map(Instance::flaw) {
            return Err(ReadError::at(text, start, flaw));
        }
        instances.extend(found);
        start = end;
    }
}

/// The keys that tell what an object is.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Outline {
    schema: Option<u32>,
    verdict: Option<IgnoredAny>,
    instances: Option<IgnoredAny>,
    severity: Option<IgnoredAny>,
    states: Option<IgnoredAny>,
}

fn read_object(text: &str, start: usize, outline: &Outline) -> Result<Vec<Instance>, ReadError> {
    fn parse<T: DeserializeOwned>(text: &str, start: usize) -> Result<T, ReadError> {
        serde_json::from_str(&text[start..]).map_err(|error| located(text, start, &error))
    }
    if !text[start..].starts_with('{') {
        Err(ReadError::at(text, start, "expected an object"))
    } else if let Some(schema) = outline.schema.filter(|&schema| schema > SCHEMA_VERSION) {
        Err(ReadError::at(text, start, format!("this is schema {schema}, and the newest known is {SCHEMA_VERSION}")))
    } else if outline.verdict.is_some() || outline.instances.is_some() {
        Ok(parse::<CommandResult>(text, start)?.instances)
    } else if outline.severity.is_some() {
        Ok(Vec::new())
    } else if outline.states.is_some() {
        Ok(vec![parse(text, start)?])
    } else {
        Ok(vec![Instance { states: vec![parse(text, start)?], ..Instance::default() }])
    }
}

/// Moves an error in `text[start..]` to its place in the whole text.
fn located(text: &str, start: usize, error: &serde_json::Error) -> ReadError {
    let lines = text[start..].split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = start + lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let message = error.to_string();
    ReadError::at(text, offset, message.rsplit_once(" at line ").map_or(&*message, |(what, _)| what))
}

/// An atom, where people may write an integer without quotes.
struct LooseAtom(Atom);

impl<'de> Deserialize<'de> for LooseAtom {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        match serde_json::Value::deserialize(input)? {
            serde_json::Value::String(name) => Ok(Self(name)),
            serde_json::Value::Number(number) if !number.is_f64() => Ok(Self(number.to_string())),
            _ => Err(de::Error::custom("expected an atom: a string or a whole number")),
        }
    }
}

fn plain(atoms: Vec<LooseAtom>) -> Vec<Atom> {
    atoms.into_iter().map(|atom| atom.0).collect()
}

pub(crate) fn atom_sets<'de, D: Deserializer<'de>>(input: D) -> Result<IndexMap<String, Vec<Atom>>, D::Error> {
    let sets = IndexMap::<String, Vec<LooseAtom>>::deserialize(input)?;
    Ok(sets.into_iter().map(|(name, atoms)| (name, plain(atoms))).collect())
}

pub(crate) fn tuple_sets<'de, D: Deserializer<'de>>(input: D) -> Result<IndexMap<String, Vec<Tuple>>, D::Error> {
    let sets = IndexMap::<String, Vec<Vec<LooseAtom>>>::deserialize(input)?;
    Ok(sets.into_iter().map(|(name, tuples)| (name, tuples.into_iter().map(plain).collect())).collect())
}
