//! Gives a declaration another name, if every name in the model then means what it meant.
//!
//! Overloading makes that hard to foresee, so the renamed model is analysed and compared with the old one.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use tombac_budget::Budget;
use tombac_syntax::{Diagnostic, FileId, Fix, OLDER_DISJ, Span, TokenKind, code_of, lex};

use super::analysis::Analysis;
use super::index::{Occurrence, SymbolId, SymbolKind as Kind};
use crate::model::Model;
use crate::modules::Loader;
use crate::world::ModuleId;

/// By the name of a file: the ranges of bytes that get the new name.
pub type Renaming = BTreeMap<String, BTreeSet<(u32, u32)>>;

impl Analysis {
    /// The name at an offset and its declaration, or why it cannot be renamed.
    pub fn renamable(&self, offset: u32) -> Result<(Span, SymbolId), String> {
        let occurrence = self.occurrence_at(offset).ok_or("there is no name here")?;
        let name = self.text(occurrence.span);
        let &id = occurrence.symbols.first().ok_or_else(|| format!("`{name}` has no declaration"))?;
        let symbol = &self.index[id];
        if self.is_library(symbol.span) {
            Err(format!("`{name}` belongs to the library"))
        } else if symbol.kind == Kind::Module {
            Err(format!("`{name}` is the name of a file"))
        } else if self.is_ambiguous(occurrence) {
            Err(format!("`{name}` may mean several declarations here"))
        } else {
            Ok((occurrence.span, id))
        }
    }

    fn is_ambiguous(&self, occurrence: &Occurrence) -> bool {
        occurrence.symbols.iter().any(|&id| !self.is_same(id, occurrence.symbols[0]))
    }

    fn place(&self, span: Span) -> String {
        let file = &self.sources()[span.file];
        format!("{}:{}", file.name().rsplit(['/', '\\']).next().unwrap_or_default(), file.position(span.start).line)
    }

    fn check_new_name(&self, id: SymbolId, name: &str) -> Result<(), String> {
        let symbol = &self.index[id];
        if TokenKind::of_word(name) != TokenKind::Name || ["when", OLDER_DISJ].contains(&name) {
            return Err(format!("`{name}` is a keyword"));
        }
        let is_older = self.files.files[symbol.span.file.0 as usize].syntax.older.is_some();
        let (tokens, errors) = lex(FileId(0), name, is_older, &Budget::default()).unwrap_or_default();
        let is_one_name =
            tokens.first().is_some_and(|it| it.kind == TokenKind::Name && (it.end - it.start) as usize == name.len());
        if !is_one_name || !errors.is_empty() || name.contains('$') {
            return Err(format!("`{name}` is not a name"));
        }
        // A local name may hide another, and fields are told apart by their signatures. What that breaks shows later.
        let others = self.index.symbols.iter().filter(|other| other.name == name && !other.span.range().is_empty());
        for other in others.filter(|other| namespace(other.kind) == namespace(symbol.kind)) {
            let is_library = self.is_library(other.span);
            let clashes = match (symbol.kind, other.kind) {
                (Kind::Parameter | Kind::Variable, _) => {
                    other.scope.file == symbol.scope.file && other.extent == symbol.extent
                }
                (Kind::Field, Kind::Field) | (Kind::Tag, _) => other.parent == symbol.parent,
                (Kind::Field, _) if is_library => false,
                _ if is_library => self.world.names(ModuleId::ROOT).any(|known| known == name),
                _ => other.span.file == symbol.span.file,
            };
            if clashes && is_library {
                return Err(format!(
                    "`{name}` is a name of the library, in {}",
                    self.sources()[other.span.file].name()
                ));
            } else if clashes {
                return Err(format!("`{name}` is already declared at {}", self.place(other.span)));
            }
        }
        Ok(())
    }

    /// A place where a syntax error keeps a word from being read as a name.
    fn unread(&self, word: &str) -> Option<Span> {
        let broken: BTreeSet<FileId> = self.reading_errors.iter().map(|error| error.span.file).collect();
        broken.into_iter().find_map(|file| {
            let (code, is_older) =
                (code_of(&self.sources()[file]), self.files.files[file.0 as usize].syntax.older.is_some());
            let (tokens, _) = lex(file, &code, is_older, &Budget::default()).ok()?;
            let is_read = |span: &Span| {
                let after = self
                    .index
                    .occurrences
                    .partition_point(|each| (each.span.file, each.span.start) <= (file, span.start));
                self.index.occurrences[..after]
                    .last()
                    .is_some_and(|each| each.span.file == file && each.span.end >= span.end)
            };
            let header = self.index[self.index.modules[file.0 as usize]].extent;
            let spans = tokens.iter().map(|token| Span { file, start: token.start, end: token.end });
            spans.filter(|span| &code[span.range()] == word && span.start >= header.end).find(|span| !is_read(span))
        })
    }

    fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.reading_errors.iter().chain(&self.declaration_errors).chain(&self.type_errors)
    }
}

/// Declarations in different ones never stand in each other's way.
fn namespace(kind: Kind) -> Kind {
    match kind {
        Kind::Parameter | Kind::Variable => Kind::Variable,
        Kind::Run | Kind::Check => Kind::Run,
        Kind::Module | Kind::Alias | Kind::Fact | Kind::Assertion | Kind::Dimension | Kind::Tag => kind,
        _ => Kind::Signature,
    }
}

/// Renames what is at an offset of `model`'s root, there and in the `others` that open its file. An error says why not.
pub fn rename(
    model: &Analysis,
    offset: u32,
    name: &str,
    others: &[Analysis],
    loader: &dyn Loader,
    budget: &Budget,
) -> Result<Renaming, String> {
    let (_, symbol) = model.renamable(offset)?;
    let (old, mut renaming, mut texts) = (&model.index[symbol].name, Renaming::new(), BTreeMap::new());
    if old == name {
        return Ok(renaming);
    }
    model.check_new_name(symbol, name)?;
    let affected: Vec<_> =
        [model].into_iter().chain(others).filter(|it| it.counterpart(model, symbol).is_some()).collect();
    for analysis in &affected {
        if let Some(span) = analysis.unread(old).filter(|_| !model.index[symbol].kind.is_local()) {
            return Err(format!("a syntax error hides what `{old}` means at {}", analysis.place(span)));
        }
        for occurrence in analysis.references(model, symbol) {
            let (span, file) = (occurrence.span, &analysis.sources()[occurrence.span.file]);
            if analysis.is_ambiguous(occurrence) {
                return Err(format!("`{old}` may mean several declarations at {}", analysis.place(span)));
            }
            renaming.entry(file.name().to_owned()).or_default().insert((span.start, span.end));
            texts.insert(file.name(), file.text());
        }
    }
    let rewrite = |(file, text): (&str, &str)| {
        let edits = renaming[file].iter().map(|&(start, end)| (Span { start, end, ..Span::default() }, name));
        (PathBuf::from(file), Fix::new("", edits).apply(text))
    };
    let renamed = Renamed { texts: texts.into_iter().map(rewrite).collect(), loader };
    affected.iter().try_for_each(|before| compare(before, &renaming, name, &renamed, budget))?;
    Ok(renaming)
}

struct Renamed<'a> {
    texts: BTreeMap<PathBuf, String>,
    loader: &'a dyn Loader,
}

impl Loader for Renamed<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.texts.get(path).map_or_else(|| self.loader.read(path), |text| Ok(text.clone().into_bytes()))
    }

    fn folders(&self) -> &[PathBuf] {
        self.loader.folders()
    }
}

fn compare(
    before: &Analysis,
    renaming: &Renaming,
    name: &str,
    renamed: &Renamed,
    budget: &Budget,
) -> Result<(), String> {
    let (path, old_text) = (&before.path, before.sources()[FileId(0)].text());
    let text = renamed.texts.get(path).map_or(old_text, String::as_str);
    let after = Analysis::new(path, text, renamed, budget).map_err(|reason| reason.to_string())?;
    // For each file: where each edit ends, and how far the text after it moves.
    let moves = before.sources().iter().map(|file| {
        let edits = renaming.get(file.name()).into_iter().flatten();
        let moves = edits.scan(0, |total, &(start, end)| {
            *total += name.len() as i32 - (end - start) as i32;
            Some((end, *total))
        });
        moves.collect::<Vec<_>>()
    });
    let moves: Vec<_> = moves.collect();
    let moved = |span: Span| {
        let moves = &moves[span.file.0 as usize];
        let earlier = &moves[..moves.partition_point(|&(end, _)| end <= span.start)];
        (span.file, span.start.wrapping_add_signed(earlier.last().map_or(0, |&(_, total)| total)))
    };
    let start = |span: Span| (span.file, span.start);
    let meanings = |analysis: &Analysis, occurrence: &Occurrence, place: &dyn Fn(Span) -> (FileId, u32)| {
        let symbols = occurrence.symbols.iter().map(|&id| analysis.index[analysis.index[id].first_variant].span);
        symbols.map(place).collect::<BTreeSet<_>>()
    };
    // A name that had no meaning may gain one.
    for old in before.index.occurrences.iter().filter(|old| !old.symbols.is_empty() && !before.is_library(old.span)) {
        let new = after.index.occurrences.binary_search_by_key(&moved(old.span), |new| start(new.span));
        if !new
            .is_ok_and(|new| meanings(before, old, &moved) == meanings(&after, &after.index.occurrences[new], &start))
        {
            let (word, place) = (before.text(old.span), before.place(old.span));
            return Err(format!("with the name `{name}`, the `{word}` at {place} would mean something else"));
        }
    }
    let known: BTreeSet<_> = before.errors().map(|error| moved(error.span)).collect();
    let refusal = |reason: &dyn std::fmt::Display| Err(format!("the name `{name}` would break the model: {reason}"));
    if let Some(error) = after.errors().find(|error| !known.contains(&start(error.span))) {
        return refusal(error);
    }
    // Only loading a family tries each configuration by itself.
    if before.files.files.iter().any(|file| file.syntax.uses_variation)
        && Model::from_text_within(path, old_text, renamed.loader, budget).is_ok()
        && let Err(error) = Model::from_text_within(path, text, renamed, budget)
    {
        return refusal(&error);
    }
    Ok(())
}
