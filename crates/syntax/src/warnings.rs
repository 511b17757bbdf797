//! The names of all warnings, and the comments that silence them.

use crate::ast::{Module, ParagraphKind};
use crate::codes::UNKNOWN_WARNING;
use crate::lexer::Token;
use crate::{Code, Diagnostic, FileId, Severity, SourceFile, Span};

/// The warnings that fail a strict run.
const STRICT: &[&str] = &[
    "always-empty",
    "block-not-read",
    "block-skipped-by-alloy",
    "count-of-number",
    "data-conflict",
    "dead-end",
    "dead-variant",
    "disjoint-types",
    "empty-signature",
    "instance-not-minimal",
    "invalid-scope",
    "literal-out-of-range",
    "literal-outside-int",
    "longer-trace",
    "missing-scope",
    "multiplicity-lost",
    "no-alloy-block",
    "no-check",
    "overflow",
    "prime-on-constant",
    "recursion-cut-short",
    "set-operator-on-numbers",
    "too-large",
    "unknown-warning",
    "unproved-program",
    "unsupported",
    "unused-variable",
    "vacuous-check",
    "vacuous-premise",
];
/// The warnings that a sound model may have, and the notes that can be silenced.
const ADVISORY: &[&str] = &[
    "bad-theme",
    "check-cut-short",
    "facts-not-used",
    "formulas-on-one-line",
    "larger-scope",
    "older-model",
    "older-spelling",
    "sygus-feature",
    "sygus-outside-logic",
    "unchecked-assertion",
];

const MARKER: &str = "tombac:";

/// A name that no warning has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no warning named `{name}`{}", nearest.map(|it| format!("; did you mean `{it}`?")).unwrap_or_default())]
pub struct UnknownWarning {
    name: String,
    nearest: Option<Code>,
}

/// Every kind that can be silenced.
pub fn all() -> impl Iterator<Item = Code> {
    STRICT.iter().chain(ADVISORY).map(|&name| Code::new(name))
}

pub fn named(name: &str) -> Result<Code, UnknownWarning> {
    const LONGEST: usize = 100;
    all().find(|code| code.as_str() == name).ok_or_else(|| {
        let wanted: String = name.to_lowercase().replace('_', "-").chars().take(LONGEST).collect();
        let likeness = |code: Code| match code.as_str().split('-').any(|word| word == wanted) {
            true => 0.9,
            false => strsim::normalized_damerau_levenshtein(code.as_str(), &wanted),
        };
        let nearest = all().max_by(|&a, &b| likeness(a).total_cmp(&likeness(b))).filter(|&code| likeness(code) >= 0.5);
        UnknownWarning { name: name.to_owned(), nearest }
    })
}

/// Whether a warning with this name fails a strict run.
pub fn fails_strict(name: &str) -> bool {
    !ADVISORY.contains(&name)
}

/// One kind of warning, silenced in one stretch of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allow {
    pub code: Code,
    pub within: Span,
}

impl Allow {
    pub fn covers(self, code: Code, place: Span) -> bool {
        self.code == code && self.within.file == place.file && self.within.range().contains(&(place.start as usize))
    }
}

impl Diagnostic {
    /// The name by which it can be silenced. An error has none.
    pub fn silencing_name(&self) -> Option<Code> {
        Some(self.code).filter(|&code| self.severity != Severity::Error && all().any(|known| known == code))
    }

    pub fn fails_strict(&self) -> bool {
        self.severity == Severity::Warning && fails_strict(self.code.as_str())
    }
}

/// The text to insert, and where, to silence a warning. `file` is the one that it points into.
pub fn silencing_comment(file: &SourceFile, warning: &Diagnostic) -> Option<(Span, String)> {
    let before = file.text().get(..warning.span.start as usize)?;
    let start = before.rfind('\n').map_or(0, |at| at + 1);
    let indentation: String = before[start..].chars().take_while(|it| matches!(it, ' ' | '\t')).collect();
    let comment = format!("{indentation}-- {MARKER} allow {}\n", warning.silencing_name()?);
    Some((Span::new(file.id(), start..start), comment))
}

/// What the comments between `tokens` allow. An unknown name is only a warning, since a comment must not stop a model
/// that Alloy opens.
pub(crate) fn read_comments(
    file: FileId,
    text: &str,
    tokens: &[Token],
    module: &Module,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<Allow> {
    let mut allows = Vec::new();
    if !text.contains(MARKER) {
        return allows;
    }
    let line_of = |at: usize| {
        text[..at].rfind('\n').map_or(0, |end| end + 1)..text[at..].find('\n').map_or(text.len(), |end| at + end)
    };
    for (index, next) in tokens.iter().enumerate() {
        let previous = index.checked_sub(1).map(|previous| tokens[previous].end as usize);
        let (start, is_last) = (previous.unwrap_or(0), index + 1 == tokens.len());
        let end = if is_last { text.len() } else { next.start as usize };
        for comment in comments(text.get(start..end).unwrap_or_default()) {
            let Some((is_for_file, names)) = directive(comment) else { continue };
            let place = |part: &str| {
                let at = part.as_ptr().addr() - text.as_ptr().addr();
                Span::new(file, at..at + part.len())
            };
            let at = place(comment).start as usize;
            let paragraph = module.paragraphs.binary_search_by_key(&next.start, |paragraph| paragraph.span.start);
            let paragraph = paragraph.ok().map(|index| &module.paragraphs[index]);
            let heads_file = previous.is_none()
                && (text[at..end].contains("\n\n")
                    || paragraph.is_none_or(|paragraph| matches!(paragraph.kind, ParagraphKind::Open(_))));
            let within = match paragraph {
                _ if is_for_file || heads_file => 0..text.len(),
                _ if previous.is_some() && !text[start..at].contains('\n') => line_of(at),
                Some(paragraph) => {
                    next.start as usize..line_of(next.start as usize).end.max(paragraph.span.end as usize)
                }
                None if is_last => 0..0,
                None => line_of(next.start as usize),
            };
            if names.is_empty() {
                let warning =
                    Diagnostic::warning(UNKNOWN_WARNING, place(comment.trim()), "this comment names no warning");
                warnings.push(warning.with_help("write its name after `allow`, as in `tombac: allow unused-variable`"));
            }
            for name in names {
                match named(name) {
                    Ok(code) => allows.push(Allow { code, within: Span::new(file, within.clone()) }),
                    Err(UnknownWarning { nearest, .. }) => {
                        let message = format!("there is no warning named `{name}`");
                        let help = nearest.map(|code| format!("did you mean `{code}`?"));
                        warnings
                            .push(Diagnostic { help, ..Diagnostic::warning(UNKNOWN_WARNING, place(name), message) });
                    }
                }
            }
        }
    }
    allows
}

/// The text inside each comment of a gap between two tokens.
fn comments(mut gap: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (opener, rest) = gap.trim_start().split_at_checked(2)?;
        let closer = match opener {
            "/*" => "*/",
            "--" | "//" => "\n",
            _ => return None,
        };
        let comment;
        (comment, gap) = rest.split_once(closer).unwrap_or((rest, ""));
        Some(comment)
    })
}

/// Whether a comment is for the whole file, and the names in it. A reason may follow them, after `--`, `:` or `(`.
fn directive(comment: &str) -> Option<(bool, Vec<&str>)> {
    let rest = comment.trim_start().strip_prefix(MARKER)?.trim_start();
    let (verb, rest) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
    let list = rest.split("--").next()?.split([':', '(']).next()?;
    let names = list.split(|it: char| it == ',' || it.is_whitespace()).filter(|name| !name.is_empty());
    matches!(verb, "allow" | "allow-file").then(|| (verb == "allow-file", names.collect()))
}
