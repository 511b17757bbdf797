//! Runs the phases on a model as it stands, and answers where its names are.

use std::path::{Path, PathBuf};

use tombac_budget::{Budget, StopReason};
use tombac_syntax::{Diagnostic, FileId, Sources, Span, Token, code_of, lex};

use super::index::{Index, Occurrence, Symbol, SymbolId};
use super::{declarations, uses};
use crate::check::{Readings, Typed, check_for_editor};
use crate::declare::declare;
use crate::diagnostics::Diagnosed;
use crate::modules::{self, Files, Loader};
use crate::world::World;

/// A root file and all that it opens, with whatever could be learnt of their names.
#[derive(Debug)]
pub struct Analysis {
    pub(super) path: PathBuf,
    pub(super) files: Files,
    pub(super) world: World,
    pub(super) readings: Readings,
    pub(super) index: Index,
    /// The root's text, with blanks for any Markdown.
    pub(super) code: String,
    pub(super) tokens: Vec<Token>,
    pub(super) reading_errors: Vec<Diagnostic>,
    pub(super) declaration_errors: Vec<Diagnostic>,
    pub(super) type_errors: Vec<Diagnostic>,
}

struct Checked {
    typed: Typed,
    declaration_errors: Vec<Diagnostic>,
    type_errors: Vec<Diagnostic>,
}

impl Checked {
    fn new(files: &Files, budget: &Budget) -> Result<Self, StopReason> {
        let Diagnosed { value: declarations, errors: declaration_errors } = declare(files, budget)?;
        let Diagnosed { value: typed, errors: type_errors } = check_for_editor(files, declarations, budget)?;
        Ok(Self { typed, declaration_errors, type_errors })
    }

    fn error_count(&self) -> usize {
        self.declaration_errors.len() + self.type_errors.len()
    }
}

impl Analysis {
    /// The root's opens are looked for beside `path`.
    pub fn new(path: &Path, text: &str, loader: &dyn Loader, budget: &Budget) -> Result<Self, StopReason> {
        let Diagnosed { value: mut files, errors: reading_errors } =
            modules::read_leniently(path, text, loader, budget)?;
        let mut checked = Checked::new(&files, budget)?;
        // The same choice of rules as when the model is loaded.
        if (checked.error_count() > 0 || checked.typed.has_idle_prime)
            && let Some(older) = files.as_older(budget)?
        {
            let second = Checked::new(&older, budget)?;
            if second.error_count() == 0 || second.error_count() < checked.error_count() {
                (files, checked) = (older, second);
            }
        }
        let Checked { typed: Typed { world, readings, .. }, declaration_errors, type_errors } = checked;
        let (readings, mut index) = (readings.unwrap_or_default(), Index::default());
        declarations::enter(&files, &mut index);
        uses::enter(&files, &world, &readings, &mut index);
        let code = code_of(&files.sources[FileId(0)]).into_owned();
        let (mut tokens, _) = lex(FileId(0), &code, files.files[0].syntax.older.is_some(), budget)?;
        tokens.retain(|token| token.start < token.end);
        let path = path.to_owned();
        Ok(Self { path, files, world, readings, index, code, tokens, reading_errors, declaration_errors, type_errors })
    }

    /// The root is the first. A built-in module has the name that [`library_files`](super::library_files) gives it.
    pub fn sources(&self) -> &Sources {
        &self.files.sources
    }

    pub fn is_library(&self, span: Span) -> bool {
        self.files.is_builtin(span)
    }

    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.index[id]
    }

    /// What the root file declares outside its formulas, in the order of the text.
    pub fn outline(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        let symbols = self.index.symbols.iter().enumerate().skip(1).map(|(id, symbol)| (SymbolId(id), symbol));
        symbols
            .take_while(|(_, it)| it.span.file == FileId(0))
            .filter(|(_, it)| !it.name.is_empty() && !it.kind.is_local())
    }

    /// The root's commands, each with its text. Of a chain, the last link stands for all.
    pub fn commands(&self) -> Vec<(&Symbol, Span)> {
        let commands = self.outline().filter(|(_, symbol)| symbol.kind.is_command());
        let mut commands: Vec<_> = commands.map(|(_, symbol)| (symbol, symbol.scope)).collect();
        commands.reverse();
        commands.dedup_by_key(|(_, span)| span.start);
        commands.reverse();
        commands
    }

    /// The name of the root file that holds the offset, or ends at it.
    pub fn occurrence_at(&self, offset: u32) -> Option<&Occurrence> {
        let all = &self.index.occurrences;
        let after = all.partition_point(|each| each.span.file == FileId(0) && each.span.start <= offset);
        all[..after].last().filter(|each| offset <= each.span.end)
    }

    /// The declarations that an occurrence may mean, with their variants in other configurations.
    pub fn declarations(&self, occurrence: &Occurrence) -> Vec<SymbolId> {
        let ids = (0..self.index.symbols.len()).map(SymbolId);
        ids.filter(|&id| occurrence.symbols.iter().any(|&meant| self.is_same(meant, id))).collect()
    }

    pub(super) fn is_same(&self, a: SymbolId, b: SymbolId) -> bool {
        self.index[a].first_variant == self.index[b].first_variant
    }

    /// Every occurrence here that may mean a symbol of `other`, which may be this analysis.
    pub fn references(&self, other: &Self, symbol: SymbolId) -> impl Iterator<Item = &Occurrence> {
        let own = self.counterpart(other, symbol);
        let means = move |id: &SymbolId| own.is_some_and(|own| self.is_same(own, *id));
        self.index.occurrences.iter().filter(move |each| each.symbols.iter().any(means))
    }

    pub(super) fn counterpart(&self, other: &Self, symbol: SymbolId) -> Option<SymbolId> {
        let span = other.index[symbol].span;
        let file = self.file_named(other.sources()[span.file].name())?;
        if other.index.modules.contains(&symbol) {
            return Some(self.index.modules[file.0 as usize]);
        }
        self.index.declared_at.get(&Span { file, ..span }).copied()
    }

    pub(super) fn file_named(&self, name: &str) -> Option<FileId> {
        Some(self.sources().iter().find(|file| file.name() == name)?.id())
    }

    /// The number of the root's tokens that end at or before an offset.
    pub(super) fn tokens_before(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| token.end <= offset)
    }

    pub(super) fn text(&self, span: Span) -> &str {
        self.sources()[span.file].slice(span)
    }
}
