use std::fmt::Write;
use std::io;
use std::path::Path;

use tombac_alloy::{LoadError, Loader, Lowered, Model, Options};
use tombac_bounds::Instance;
use tombac_logic::Overflow;
use tombac_solve::{Budget, Outcome, Session};
use tombac_syntax::{Diagnostic, Sources, Span};

/// Files in memory, as pairs of path and text.
pub struct Memory<'a>(pub &'a [(&'a str, &'a str)]);

impl Loader for Memory<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = self.0.iter().find(|(name, _)| Path::new(name) == path);
        file.map(|(_, text)| text.as_bytes().to_vec()).ok_or(io::ErrorKind::NotFound.into())
    }
}

pub fn try_load(text: &str, others: &[(&str, &str)]) -> Result<Model, LoadError> {
    Model::from_text(Path::new("main.als"), text, &Memory(others))
}

#[track_caller]
pub fn load_with(text: &str, others: &[(&str, &str)]) -> Model {
    try_load(text, others).unwrap_or_else(|error| panic!("{}", render_error(&error)))
}

#[track_caller]
pub fn load(text: &str) -> Model {
    load_with(text, &[])
}

/// The first stage of the first command.
pub fn lower(model: &Model, options: &Options) -> Result<Lowered, Diagnostic> {
    model.lower(&model.commands()[0].stages().next().unwrap(), options)
}

/// Audits the problem first if it has claims.
pub fn solve(lowered: &Lowered) -> Option<Instance> {
    let audit = !lowered.problem.claims.is_empty();
    let mut session = Session::new(lowered.problem.clone(), tombac_solve::Options { audit, ..Default::default() });
    match session.solve(&[], &Budget::default(), &mut ()).unwrap() {
        Outcome::Sat(instance) => Some(instance),
        Outcome::Unsat(_) => None,
        Outcome::Unknown(_) => panic!("undecided with no budget"),
    }
}

pub fn wrapping() -> Options {
    Options { overflow: Overflow::Wrap, ..Options::default() }
}

/// Every command has an `expect`, and meets it.
#[track_caller]
pub fn assert_expectations(model: &Model, options: &Options) {
    let root = model.sources().iter().next().unwrap();
    for command in model.commands() {
        let lowered = model.lower(&command.stages().next().unwrap(), options).unwrap();
        assert_eq!(Some(solve(&lowered).is_some()), command.expect, "{}: {}", root.name(), root.slice(command.span));
    }
}

/// The errors of a model, from loading it or else from lowering its first command.
#[track_caller]
pub fn errors_with(text: &str, others: &[(&str, &str)]) -> String {
    match try_load(text, others) {
        Err(error) => render_error(&error),
        Ok(model) => match lower(&model, &Options::default()) {
            Err(error) => render(model.sources(), &[error]),
            Ok(_) => panic!("accepted: {text}"),
        },
    }
}

#[track_caller]
pub fn errors(text: &str) -> String {
    errors_with(text, &[])
}

pub fn render_error(error: &LoadError) -> String {
    match error {
        LoadError::Invalid { sources, diagnostics } => render(sources, diagnostics),
        _ => error.to_string(),
    }
}

pub fn render(sources: &Sources, diagnostics: &[Diagnostic]) -> String {
    let place = |span: Span| {
        let (file, position) = (&sources[span.file], sources[span.file].position(span.start));
        let excerpt: String = file.slice(span).chars().take(60).collect();
        format!("{}:{}:{} «{excerpt}»", file.name(), position.line, position.column)
    };
    let mut out = String::new();
    for diagnostic in diagnostics {
        writeln!(
            out,
            "{}[{}]: {}\n  at {}",
            diagnostic.severity,
            diagnostic.code,
            diagnostic.message,
            place(diagnostic.span)
        )
        .unwrap();
        diagnostic.labels.iter().for_each(|label| writeln!(out, "  {}: {}", place(label.span), label.message).unwrap());
        diagnostic.notes.iter().for_each(|note| writeln!(out, "  note: {note}").unwrap());
        diagnostic.help.iter().for_each(|help| writeln!(out, "  help: {help}").unwrap());
        diagnostic.remedy.iter().for_each(|remedy| writeln!(out, "  remedy: {remedy:?}").unwrap());
    }
    out
}

/// Each model followed by what `describe` says of it, for a snapshot.
pub fn gallery(models: &[&str], describe: impl Fn(&str) -> String) -> String {
    models.iter().map(|text| format!("> {text}\n{}\n", describe(text))).collect()
}

pub fn numbered(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}
