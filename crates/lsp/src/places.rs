//! The spans of one model as the client's URIs and ranges.

use std::cell::OnceCell;
use std::io;
use std::path::Path;

use gen_lsp_types::{Location, Position, Range, TextEdit, Uri};
use tombac_alloy::editor::library_files;
use tombac_driver::Staged;
use tombac_syntax::{FileId, Sources, Span};

use crate::documents::Documents;
use crate::positions::Lines;
use crate::uri;

pub struct Places<'a> {
    pub sources: &'a Sources,
    documents: &'a Documents,
    /// By file.
    lines: Vec<OnceCell<Lines<'a>>>,
    uris: Vec<OnceCell<Option<Uri>>>,
}

impl<'a> Places<'a> {
    pub fn new(sources: &'a Sources, documents: &'a Documents) -> Self {
        let lines = sources.iter().map(|_| OnceCell::new()).collect();
        Self { sources, documents, lines, uris: sources.iter().map(|_| OnceCell::new()).collect() }
    }

    fn buffer(&self, file: FileId) -> Option<&'a str> {
        Some(&self.documents.named(self.sources[file].name())?.text)
    }

    fn lines(&self, file: FileId) -> &Lines<'a> {
        let (sources, encoding) = (self.sources, self.documents.encoding);
        let new = || Lines::of_source(sources[file].text(), self.buffer(file).unwrap_or_default(), encoding);
        self.lines[file.0 as usize].get_or_init(new)
    }

    /// In the root file.
    pub fn offset(&self, position: Position) -> u32 {
        self.lines(FileId(0)).offset(position) as u32
    }

    pub fn range(&self, span: Span) -> Range {
        self.lines(span.file).range(span.range())
    }

    /// The part of a span that is on its first line.
    pub fn first_line(&self, span: Span) -> Range {
        let length = self.sources[span.file].slice(span).lines().next().map_or(0, str::len);
        self.range(Span { end: span.start + length as u32, ..span })
    }

    /// Only a built-in module has a relative name.
    pub fn is_library(&self, file: FileId) -> bool {
        !Path::new(self.sources[file].name()).has_root()
    }

    /// `None` in a built-in module that cannot be written out.
    pub fn location(&self, span: Span) -> Option<Location> {
        let name = self.sources[span.file].name();
        let find = || match self.documents.named(name) {
            Some(document) => Some(document.uri.clone()),
            None if self.is_library(span.file) => {
                let folder = self.documents.options.library_folder.as_ref()?;
                write_library(folder).ok().map(|()| uri::of_path(&folder.join(name)))
            }
            None => Some(uri::of_path(Path::new(name))),
        };
        Some(Location { uri: self.uris[span.file.0 as usize].get_or_init(find).clone()?, range: self.range(span) })
    }

    /// New lines end as the buffer's first does.
    pub fn edit(&self, span: Span, text: &str) -> TextEdit {
        let ends_in_crlf = |buffer: &str| buffer.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
        let is_crlf = text.contains('\n') && self.buffer(span.file).is_some_and(ends_in_crlf);
        TextEdit { range: self.range(span), new_text: if is_crlf { text.replace('\n', "\r\n") } else { text.into() } }
    }
}

/// Each copy is read-only, and is replaced whole if it differs from its module.
fn write_library(folder: &Path) -> io::Result<()> {
    for (name, text) in library_files() {
        let path = folder.join(name);
        if std::fs::read(&path).is_ok_and(|bytes| bytes == text.as_bytes()) {
            continue;
        }
        std::fs::create_dir_all(path.parent().unwrap_or(folder))?;
        Staged::new(&path, text.as_bytes())?.read_only()?.replace()?;
    }
    Ok(())
}
