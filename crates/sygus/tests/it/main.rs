mod answers;
mod dialect;
mod meaning;
mod reader;

use std::path::Path;
use std::time::Duration;

use tombac_sygus::{Budget, Outcome, Problem, synthesize};
use tombac_syntax::Sources;

/// The problem, or `line:column message`.
fn read(text: &str) -> Result<Problem, String> {
    let mut sources = Sources::default();
    let file = sources.add("test.sl", text);
    Problem::read(&sources[file]).map_err(|error| {
        assert!(sources[file].text().get(error.span.range()).is_some(), "{error:?}");
        let position = sources[file].position(error.span.start);
        format!("{}:{} {error}", position.line, position.column)
    })
}

/// Solves commands that need not end in `(check-synth)`.
fn solve(text: &str) -> Outcome {
    let problem = read(&format!("{}\n(check-synth)", text.replace("(check-synth)", ""))).unwrap();
    synthesize(&problem, &Budget::default().with_timeout(Duration::from_secs(120)))
}

fn models() -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../models");
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "sl"));
    files.sort();
    assert!(files.len() >= 5);
    files.iter().map(|file| std::fs::read_to_string(file).unwrap()).collect()
}
