//! The words of one file that an upgrade may change.

use std::ops::Range;

use tombac_alloy::Reading;
use tombac_budget::{Budget, StopReason};
use tombac_syntax::{Code, Diagnostic, OLDER_DISJ, SourceFile, Span, TokenKind, code_of, lex};

use crate::names::Renaming;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Name,
    /// Part of the path in an `open`, and so the name of a file or folder.
    Path,
    OlderDisj,
}

/// In the order of the text.
pub(crate) struct Words(Vec<(Range<usize>, Role)>);

impl Words {
    /// `readings` are those of all the models that have the file.
    pub fn new(file: &SourceFile, readings: &[&Reading], budget: &Budget) -> Result<Self, StopReason> {
        let code = code_of(file);
        let (tokens, _) = lex(file.id(), &code, readings.iter().any(|reading| reading.is_older), budget)?;
        let words = tokens.iter().filter_map(|token| {
            let range = token.start as usize..token.end as usize;
            let encloses = |span: &Span| span.range().contains(&range.start);
            let is_operator = |(test, operands): &(Span, Vec<Span>)| encloses(test) && !operands.iter().any(encloses);
            let is_call = || readings.iter().flat_map(|reading| &reading.disjointness_tests).any(is_operator);
            let role = match (token.kind, &code[range.clone()]) {
                (TokenKind::Disj, OLDER_DISJ) => Role::OlderDisj,
                (TokenKind::Name, OLDER_DISJ) if is_call() => Role::OlderDisj,
                (TokenKind::Name, _) if readings[0].opened_paths.iter().any(encloses) => Role::Path,
                (TokenKind::Name, _) => Role::Name,
                _ => return None,
            };
            Some((range, role))
        });
        Ok(Self(words.collect()))
    }

    pub fn names<'a>(&self, file: &'a SourceFile) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(|(range, _)| &file.text()[range.clone()])
    }

    pub fn rewrite(&self, file: &SourceFile, renaming: &Renaming) -> Result<String, Vec<Diagnostic>> {
        let (mut text, mut copied) = (String::with_capacity(file.text().len()), 0);
        for (range, role) in &self.0 {
            let old = &file.text()[range.clone()];
            let new = if *role == Role::OlderDisj { "disj".to_owned() } else { renaming.apply(old) };
            if *role == Role::Path && new != old {
                let message = format!("Alloy 6 cannot open a module with `{old}` in its path");
                let error = Diagnostic::error(Code::UNSUPPORTED, Span::new(file.id(), range.clone()), message);
                return Err(vec![error.with_help("rename that file or folder, and change this `open` to match")]);
            }
            text += &file.text()[std::mem::replace(&mut copied, range.end)..range.start];
            text += &new;
        }
        Ok(text + &file.text()[copied..])
    }
}
