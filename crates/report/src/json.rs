//! One JSON object a line, and reading it back.
//!
//! A [`result`] holds its instances. To stream them, print an [`instance`] for each as it is found, and then the
//! result without them.

use indexmap::IndexMap;
use serde::de::{self, DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Deserializer, Serialize};

use crate::escape::printable_json;
use crate::{
    Atom, CommandKind, CommandResult, Coverage, Diagnostic, Instance, ReadError, Region, SCHEMA_VERSION, SavedCommand,
    SavedInstance, Tuple,
};

#[derive(Serialize)]
struct Versioned<'a, T> {
    schema: u32,
    #[serde(flatten)]
    body: &'a T,
}

/// An instance on a line of its own, with the keys that identify its command.
#[derive(Serialize)]
struct InstanceRecord<'a> {
    file: &'a str,
    index: usize,
    kind: CommandKind,
    name: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    scope: &'a str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    inductive: bool,
    number: usize,
    instance: &'a Instance,
}

/// Any value as JSON on one line, with no line end, that is safe to print on a terminal.
pub fn compact(value: &(impl Serialize + ?Sized)) -> String {
    printable_json(&serde_json::to_string(value).expect("every key is a string")).into_owned()
}

pub(crate) fn line<T: Serialize>(body: &T) -> String {
    compact(&Versioned { schema: SCHEMA_VERSION, body }) + "\n"
}

/// The instance of `command` with this number, which counts from 0, as one line with its line end.
pub fn instance(instance: &Instance, number: usize, command: &CommandResult) -> String {
    let CommandResult { file, index, kind, name, scope, .. } = command;
    line(&InstanceRecord {
        file,
        index: *index,
        kind: *kind,
        name,
        scope,
        inductive: command.inductive,
        number,
        instance,
    })
}

/// The result as one line, with its line end.
pub fn result(result: &CommandResult) -> String {
    line(result)
}

/// What holds over all the commands of a run, as one line with its line end.
pub fn overall_coverage(coverage: &Coverage) -> String {
    line(&IndexMap::from([("overall_coverage", coverage)]))
}

/// The value of the key `coverage` or `overall_coverage`.
pub fn read_coverage(text: &str) -> Result<Coverage, ReadError> {
    serde_json::from_str(text).map_err(|error| located(text, 0, &error))
}

/// The diagnostic as one line, with its line end.
pub fn diagnostic(diagnostic: &Diagnostic) -> String {
    line(diagnostic)
}

/// Every instance in a sequence of JSON objects.
///
/// Each object is a result, a streamed or bare instance, a single state, or a diagnostic, which is skipped. An instance that was
/// written by hand may declare nothing and give values for only some relations.
pub fn read(text: &str) -> Result<Vec<Instance>, ReadError> {
    Ok(read_saved(text)?.into_iter().map(|saved| saved.instance).collect())
}

pub(crate) fn read_saved(text: &str) -> Result<Vec<SavedInstance>, ReadError> {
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
        if let Some(flaw) = found.iter().find_map(|saved| saved.instance.flaw()) {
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
    instance: Option<IgnoredAny>,
    severity: Option<IgnoredAny>,
    overall_coverage: Option<IgnoredAny>,
    states: Option<IgnoredAny>,
}

/// What a result or a streamed instance says of its instances and their command.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Record {
    index: Option<usize>,
    kind: CommandKind,
    name: String,
    scope: String,
    instance: Option<Instance>,
    instances: Vec<Instance>,
    regions: Vec<Region>,
}

fn read_object(text: &str, start: usize, outline: &Outline) -> Result<Vec<SavedInstance>, ReadError> {
    fn parse<T: DeserializeOwned>(text: &str, start: usize) -> Result<T, ReadError> {
        serde_json::from_str(&text[start..]).map_err(|error| located(text, start, &error))
    }
    if !text[start..].starts_with('{') {
        Err(ReadError::at(text, start, "expected an object"))
    } else if let Some(schema) = outline.schema.filter(|&schema| schema > SCHEMA_VERSION) {
        Err(ReadError::at(text, start, format!("this is schema {schema}, and the newest known is {SCHEMA_VERSION}")))
    } else if outline.verdict.is_some() || outline.instances.is_some() || outline.instance.is_some() {
        let Record { index, kind, name, scope, instance, instances, regions } = parse(text, start)?;
        let command = (!name.is_empty()).then_some(SavedCommand { kind, name, scope, index });
        let mut regions: IndexMap<_, _> = regions.into_iter().map(|it| (it.witness, it.condition)).collect();
        let saved = |(number, instance)| SavedInstance {
            instance,
            command: command.clone(),
            region: regions.swap_remove(&Some(number)),
        };
        Ok(instances.into_iter().chain(instance).enumerate().map(saved).collect())
    } else if outline.severity.is_some() || outline.overall_coverage.is_some() {
        Ok(Vec::new())
    } else if outline.states.is_some() {
        Ok(vec![parse::<Instance>(text, start)?.into()])
    } else {
        Ok(vec![Instance { states: vec![parse(text, start)?], ..Instance::default() }.into()])
    }
}

/// Moves an error in `text[start..]` to its place in the whole text.
fn located(text: &str, start: usize, error: &serde_json::Error) -> ReadError {
    let lines = text[start..].split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = start + lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let message = error.to_string();
    ReadError::at(text, offset, message.rsplit_once(" at line ").map_or(&*message, |(what, _)| what))
}

/// An overflow mode under its name.
pub(crate) mod overflow {
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
    use tombac_logic::Overflow;

    pub fn serialize<S: Serializer>(mode: &Option<Overflow>, output: S) -> Result<S::Ok, S::Error> {
        mode.map(Overflow::name).serialize(output)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Overflow>, D::Error> {
        Option::<String>::deserialize(input)?.map(|name| name.parse().map_err(de::Error::custom)).transpose()
    }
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
