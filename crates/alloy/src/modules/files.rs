//! The files of a model, parsed, with each `open` linked to its file.

use std::path::PathBuf;
use std::sync::Arc;

use tombac_budget::{Budget, StopReason};
use tombac_syntax::ast::{self, Name, ParagraphKind};
use tombac_syntax::{Code, FileId, Sources, Span, parse_older};

#[derive(Clone, Debug)]
pub(crate) struct File {
    pub id: FileId,
    pub location: Location,
    pub syntax: Arc<ast::Module>,
    pub opens: Vec<Open>,
    /// It parses as Alloy 6, but [`Files::as_older`] has read it under the older rules.
    pub is_reread_as_older: bool,
}

impl File {
    pub fn is_builtin(&self) -> bool {
        matches!(self.location, Location::Builtin(_))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Location {
    Path(PathBuf),
    Builtin(&'static str),
}

/// An `open`, written or implied.
#[derive(Clone, Debug)]
pub(crate) struct Open {
    pub path: Name,
    pub args: Vec<Name>,
    /// `open$N` if the module has no usable name, numbered as in Alloy so that instances have the same labels.
    pub alias: String,
    pub private: bool,
    pub span: Span,
    pub file: usize,
}

/// The files of a model. The root is the first, and an index is also the number of its [`FileId`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Files {
    pub sources: Sources,
    /// In a member of a family: the texts that were parsed, with blanks for what its configurations lack.
    pub selected: Option<Sources>,
    pub files: Vec<File>,
    pub fallback: Option<usize>,
}

impl Files {
    /// The same files, read under the older rules wherever they can be. `None` if no file needs those rules.
    ///
    /// A file may use, without declaring it, a name such as `s'` from an older module. It then parses as Alloy 6.
    pub fn as_older(&self, budget: &Budget) -> Result<Option<Self>, StopReason> {
        if !self.has_older() {
            return Ok(None);
        }
        let mut older = self.clone();
        for file in older.files.iter_mut().filter(|file| !file.is_builtin() && file.syntax.older.is_none()) {
            budget.check()?;
            if let Ok(syntax) = parse_older(&self.sources[file.id], budget)?.into_result() {
                (file.syntax, file.is_reread_as_older) = (syntax.into(), true);
            }
        }
        Ok(Some(older))
    }

    /// The place for one more `open` in a file, and the text to insert there for `line`.
    pub fn new_open(&self, file: FileId, line: &str) -> Option<(Span, String)> {
        let paragraphs = &self.files.get(file.0 as usize)?.syntax.paragraphs;
        // Not before another, which would lose its alias to this one.
        let last_open = paragraphs.iter().rfind(|paragraph| matches!(paragraph.kind, ast::ParagraphKind::Open(_)));
        let neighbour = last_open.or(paragraphs.first())?.span;
        let margin = self.sources[file].text()[..neighbour.start as usize].rsplit('\n').next()?;
        let gap = if margin.chars().all(|each| " \t>".contains(each)) { format!("\n{margin}") } else { " ".into() };
        Some(match last_open {
            Some(_) => (neighbour.after(), format!("{gap}{line}")),
            None => (neighbour.before(), format!("{line}{gap}")),
        })
    }

    /// Whether a file was read under the rules from before Alloy 6.
    pub fn has_older(&self) -> bool {
        self.files.iter().any(|file| file.syntax.older.is_some())
    }

    /// Whether a comment silences a kind of warning at a place.
    pub fn allows(&self, code: Code, place: Span) -> bool {
        let file = self.files.get(place.file.0 as usize);
        file.is_some_and(|file| file.syntax.allows.iter().any(|allow| allow.covers(code, place)))
    }

    /// The keyword and the name of the paragraph around a place, if it has a name.
    pub fn paragraph_at(&self, span: Span) -> Option<String> {
        let paragraphs = &self.files.get(span.file.0 as usize)?.syntax.paragraphs;
        let paragraph = paragraphs.get(paragraphs.partition_point(|paragraph| paragraph.span.end <= span.start))?;
        let (keyword, name) = match &paragraph.kind {
            ParagraphKind::Sig(sig) => ("sig", sig.names.first()?),
            ParagraphKind::Fact(fact) => ("fact", fact.name.as_ref()?),
            ParagraphKind::Assert(assertion) => ("assert", assertion.name.as_ref()?),
            ParagraphKind::Func(func) => (if func.returns.is_some() { "fun" } else { "pred" }, &func.name),
            ParagraphKind::Macro(definition) => ("let", &definition.name),
            _ => return None,
        };
        Some(format!("{keyword} {}", name.text))
    }

    pub fn is_builtin(&self, span: Span) -> bool {
        self.files.get(span.file.0 as usize).is_some_and(File::is_builtin)
    }
}
