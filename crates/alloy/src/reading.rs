//! Under which rules each file of a checked model was read, for tools that rewrite its text.

use std::path::PathBuf;

use tombac_syntax::Span;
use tombac_syntax::ast::ParagraphKind;

use crate::model::Model;
use crate::modules::Location;
use crate::world::Op;

/// One of a model's own files.
#[derive(Clone, Debug)]
pub struct Reading {
    pub path: PathBuf,
    /// Whether primes and temporal words are parts of names.
    pub is_older: bool,
    /// The path in each written `open`.
    pub opened_paths: Vec<Span>,
    /// Each use of the built-in `disj[...]`, however it is spelt, with its operands.
    pub disjointness_tests: Vec<(Span, Vec<Span>)>,
}

impl Model {
    /// The root file comes first.
    pub fn readings(&self) -> Vec<Reading> {
        let tests: Vec<_> = self.world.terms.iter().filter(|term| term.op == Op::Disjoint).collect();
        let readings = self.files.files.iter().filter_map(|file| {
            let Location::Path(path) = &file.location else { return None };
            let opens = file.syntax.paragraphs.iter().filter_map(|paragraph| match &paragraph.kind {
                ParagraphKind::Open(open) => Some(open.path.span),
                _ => None,
            });
            let tests = tests.iter().filter(|test| test.span.file == file.id);
            let tests = tests.map(|test| (test.span, test.args.iter().map(|&arg| self.world[arg].span).collect()));
            Some(Reading {
                path: path.clone(),
                is_older: file.syntax.older.is_some() || file.is_reread_as_older,
                opened_paths: opens.collect(),
                disjointness_tests: tests.collect(),
            })
        });
        readings.collect()
    }
}
