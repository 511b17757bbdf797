mod errors;
mod expressions;
mod files;
mod graph;
mod limits;
mod markdown;
mod older;
mod paragraphs;
mod show;

use tombac_syntax::ast::Module;
use tombac_syntax::{Diagnostic, FileId, SourceFile, parse};

fn file(text: &str) -> SourceFile {
    SourceFile::new(FileId(0), "test.als", text)
}

#[track_caller]
fn module(text: &str) -> Module {
    parse(&file(text)).into_result().unwrap_or_else(|errors| panic!("{text}\n{errors:#?}"))
}

#[track_caller]
fn errors(text: &str) -> Vec<Diagnostic> {
    parse(&file(text)).into_result().err().unwrap_or_else(|| panic!("no error in {text}"))
}
