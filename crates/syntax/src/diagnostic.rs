//! Located messages, as data. Rendering them is the caller's job.

use std::fmt;

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Note,
    Warning,
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// The kind of a diagnostic. Programs tell diagnostics apart by this, never by their wording.
///
/// The kinds that several crates raise are declared here. Each crate declares the rest of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Code(&'static str);

impl Code {
    /// Text that the grammar does not allow.
    pub const SYNTAX: Self = Self::new("syntax");
    pub const UNKNOWN_NAME: Self = Self::new("unknown-name");
    pub const DUPLICATE_NAME: Self = Self::new("duplicate-name");
    pub const TYPE_MISMATCH: Self = Self::new("type-mismatch");
    /// Valid input that tombac cannot solve.
    pub const UNSUPPORTED: Self = Self::new("unsupported");
    /// A file that cannot be read, or is not text.
    pub const UNREADABLE: Self = Self::new("unreadable");
    /// Past a limit on size or memory.
    pub const TOO_LARGE: Self = Self::new("too-large");
    /// Asks of a whole family what only one configuration can give.
    pub const NEEDS_CONFIGURATION: Self = Self::new("needs-configuration");
    /// A fault in tombac.
    pub const INTERNAL: Self = Self::new("internal");

    /// `name` is in kebab case. Users see it, so it stays the same from release to release.
    pub const fn new(name: &'static str) -> Self {
        Self(name)
    }

    pub const fn as_str(self) -> &'static str {
        self.0
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

/// A change of settings that would help. Each interface words it in terms of its own flags or options.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Remedy {
    RaiseMemoryLimit,
    /// Unroll recursion to a bounded depth.
    AllowRecursion,
    /// Unroll recursion to a greater depth.
    UnrollFurther,
    /// Solve one configuration of a family.
    ChooseConfiguration,
    /// Solve fewer configurations of a family.
    NarrowConfigurations,
    UseExactIntegers,
    /// Ask for an unsatisfiable core.
    ShowCore,
    /// Name further folders to look for modules in.
    AddModulePath,
    /// Give the sanity checks the larger allowance of a strict run.
    BeStrict,
    /// Decide temporal commands for traces of any length.
    CoverAnyLength,
}

/// A remark on a place that bears on a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

/// New text for a span. An empty span inserts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// One way to do what a diagnostic's help says, which an editor can apply.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fix {
    /// An order, for a menu.
    pub title: String,
    /// In the order of the text, with no overlap.
    pub edits: Vec<Edit>,
}

impl Fix {
    pub fn new<T: Into<String>>(title: impl Into<String>, edits: impl IntoIterator<Item = (Span, T)>) -> Self {
        let edits = edits.into_iter().map(|(span, text)| Edit { span, text: text.into() }).collect();
        Self { title: title.into(), edits }
    }

    /// `old` is the text under `span`.
    pub fn replace(span: Span, old: &str, new: &str) -> Self {
        Self::new(format!("Replace `{old}` with `{new}`"), [(span, new)])
    }

    /// What becomes of the text of the one file that the edits are in.
    pub fn apply(&self, text: &str) -> String {
        let (mut result, mut at) = (String::new(), 0);
        for edit in &self.edits {
            result.extend([&text[at..edit.span.start as usize], &edit.text]);
            at = edit.span.end as usize;
        }
        result + &text[at..]
    }
}

/// One error, warning or note about a source file.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{message}")]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: Code,
    /// One line that starts in lower case and has no full stop. Code stands in backticks.
    pub message: String,
    /// The place to fix.
    pub span: Span,
    /// Other places, such as the bracket that was never closed.
    pub labels: Vec<Label>,
    /// Facts that explain the message.
    pub notes: Vec<String>,
    /// What to change in the text.
    pub help: Option<String>,
    /// What to change in the settings instead.
    pub remedy: Option<Remedy>,
    /// Alternatives, the likeliest first.
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    pub fn new(severity: Severity, code: Code, span: Span, message: impl Into<String>) -> Self {
        let (message, labels, notes, fixes) = (message.into(), Vec::new(), Vec::new(), Vec::new());
        Self { severity, code, message, span, labels, notes, help: None, remedy: None, fixes }
    }

    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, span, message)
    }

    pub fn warning(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, span, message)
    }

    pub fn note(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, span, message)
    }

    #[must_use]
    pub fn with_label(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    #[must_use]
    pub fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.remedy = Some(remedy);
        self
    }

    #[must_use]
    pub fn with_fix(mut self, fix: impl Into<Option<Fix>>) -> Self {
        self.fixes.extend(fix.into());
        self
    }

    /// Every span in it.
    pub fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        let edits = self.fixes.iter_mut().flat_map(|fix| &mut fix.edits).map(|edit| &mut edit.span);
        self.labels.iter_mut().map(|label| &mut label.span).chain(edits).chain([&mut self.span])
    }

    /// The help and the remedy as one sentence. `word` gives a remedy in the words of the caller's interface, or
    /// `None` if that interface has no such setting.
    pub fn advice<'a>(&self, word: impl FnOnce(Remedy) -> Option<&'a str>) -> Option<String> {
        match (self.help.as_deref(), self.remedy.and_then(word)) {
            (Some(help), Some(remedy)) => Some(format!("{help}, or {remedy}")),
            (help, remedy) => help.or(remedy).map(str::to_owned),
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
