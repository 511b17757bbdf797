//! Definitions, references and renaming.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use gen_lsp_types::{DocumentHighlight, Location, Position, Range, WorkspaceEdit};
use tombac_alloy::editor::{self, Analysis, SymbolId};
use tombac_driver::Budget;
use tombac_syntax::{FileId, Span};

use crate::client::{Answer, Refusal};
use crate::documents::Documents;
use crate::places::Places;
use crate::workspace::openers;

/// One buffer's model, with all that a request about it needs.
pub struct Subject<'a> {
    pub analysis: &'a Analysis,
    pub places: Places<'a>,
    pub documents: &'a Documents,
    pub folders: &'a [PathBuf],
    pub budget: Budget,
}

impl Subject<'_> {
    pub fn definition(&self, position: Position) -> Option<Vec<Location>> {
        let symbols = self.analysis.declarations(self.analysis.occurrence_at(self.places.offset(position))?);
        Some(symbols.into_iter().filter_map(|id| self.places.location(self.analysis.symbol(id).span)).collect())
    }

    pub fn highlights(&self, position: Position) -> Option<Vec<DocumentHighlight>> {
        let &symbol = self.analysis.occurrence_at(self.places.offset(position))?.symbols.first()?;
        let own = self.analysis.references(self.analysis, symbol).filter(|each| each.span.file == FileId(0));
        Some(own.map(|each| DocumentHighlight { range: self.places.range(each.span), kind: None }).collect())
    }

    /// The other models that can use a symbol. For one of the library, only this model counts.
    fn users(&self, symbol: SymbolId) -> Answer<Vec<Analysis>> {
        let symbol = self.analysis.symbol(symbol);
        if symbol.kind.is_local() || self.analysis.is_library(symbol.span) {
            return Ok(Vec::new());
        }
        let file = Path::new(self.analysis.sources()[symbol.span.file].name());
        let mut users = openers(file, self.folders, self.documents, &self.budget).map_err(Refusal::failed)?;
        // On its own, a module may read a name in another way than it does with this model's arguments.
        if symbol.span.file != FileId(0) {
            users.push(self.documents.analyse(file, &self.budget).map_err(Refusal::failed)?);
        }
        Ok(users)
    }

    pub fn references(&self, position: Position, with_declaration: bool) -> Answer<Vec<Location>> {
        let occurrence = self.analysis.occurrence_at(self.places.offset(position));
        let mut found = BTreeMap::new();
        for &symbol in occurrence.iter().flat_map(|occurrence| &occurrence.symbols) {
            let users = self.users(symbol)?;
            for analysis in users.iter().chain([self.analysis]) {
                let places = Places::new(analysis.sources(), self.documents);
                let wanted =
                    analysis.references(self.analysis, symbol).filter(|it| with_declaration || !it.is_declaration);
                let locations = wanted.filter_map(|each| Some((places.location(each.span)?, each.span.start)));
                found.extend(locations.map(|(location, start)| ((location.uri.0.clone(), start), location)));
            }
        }
        Ok(found.into_values().collect())
    }

    fn renamable(&self, position: Position) -> Answer<(Span, SymbolId)> {
        let (span, symbol) = self.analysis.renamable(self.places.offset(position)).map_err(Refusal::failed)?;
        let file = Path::new(self.analysis.sources()[self.analysis.symbol(symbol).span.file].name());
        if self.documents.options.library_folder.as_ref().is_some_and(|folder| file.starts_with(folder)) {
            return Err(Refusal::failed("this file is a copy of a module of the library"));
        }
        Ok((span, symbol))
    }

    pub fn prepare_rename(&self, position: Position) -> Answer<Range> {
        Ok(self.places.range(self.renamable(position)?.0))
    }

    pub fn rename(&self, position: Position, name: &str) -> Answer<WorkspaceEdit> {
        let (span, symbol) = self.renamable(position)?;
        let users = self.users(symbol)?;
        let renaming = editor::rename(self.analysis, span.start, name, &users, self.documents, &self.budget);
        let (mut renaming, mut changes) = (renaming.map_err(Refusal::failed)?, HashMap::new());
        for sources in users.iter().chain([self.analysis]).map(Analysis::sources) {
            let places = Places::new(sources, self.documents);
            for file in sources.iter() {
                let Some(ranges) = renaming.remove(file.name()) else { continue };
                let edits =
                    ranges.into_iter().map(|(start, end)| places.edit(Span { file: file.id(), start, end }, name));
                changes.extend(places.location(Span::new(file.id(), 0..0)).map(|start| (start.uri, edits.collect())));
            }
        }
        Ok(WorkspaceEdit { changes: Some(changes), ..Default::default() })
    }
}
