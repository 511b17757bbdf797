//! Assertions of the root module that no command checks.

use rustc_hash::FxHashMap;
use tombac_syntax::ast::{CommandKind, CommandTarget, ExprKind, Module, ParagraphKind};
use tombac_syntax::{Diagnostic, Span};

use crate::codes;

pub(super) fn unchecked_assertions(root: &Module) -> Vec<Diagnostic> {
    // By name: the command, and whether it checks that assertion or only has the name for its label.
    let (mut checks, mut has_check) = (FxHashMap::default(), false);
    for paragraph in &root.paragraphs {
        let ParagraphKind::Command(command) = &paragraph.kind else { continue };
        let is_empty =
            matches!(&command.target, CommandTarget::Block(block) if block.kind == ExprKind::Block(Vec::new()));
        has_check |= command.kind == CommandKind::Check && !is_empty;
        match (command.kind, &command.target, &command.label) {
            (CommandKind::Check, CommandTarget::Name(name), _) => {
                checks.insert(name.text.strip_prefix("this/").unwrap_or(&name.text), (paragraph.span, true));
            }
            (CommandKind::Check, _, Some(label)) => _ = checks.entry(&label.text).or_insert((paragraph.span, false)),
            _ => {}
        }
    }
    let code = if has_check { codes::UNCHECKED_ASSERTION } else { codes::NO_CHECK };
    let warnings = root.paragraphs.iter().filter_map(|paragraph| {
        let ParagraphKind::Assert(assertion) = &paragraph.kind else { return None };
        let Some(name) = assertion.name.as_ref().filter(|name| !name.text.starts_with('"')) else {
            let head = Span { end: assertion.body.span.start + 1, ..paragraph.span };
            let warning = Diagnostic::warning(code, head, "this assertion has no name by which to check it");
            return Some(warning.with_help("write `check` in place of `assert`"));
        };
        let text = name.text.as_str();
        let warning = Diagnostic::warning(code, name.span, format!("the assertion `{text}` is never checked"));
        match checks.get(text) {
            Some((_, true)) => None,
            Some(&(command, false)) => Some(
                warning
                    .with_label(command, "this checks its own block, and only shares the name")
                    .with_help(format!("write `check {text}` with no braces")),
            ),
            None => Some(warning.with_help(format!("add the command `check {text}`"))),
        }
    });
    warnings.collect()
}
