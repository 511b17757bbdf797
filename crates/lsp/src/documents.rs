//! The client's buffers, over the files on disk.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gen_lsp_types::{TextDocumentContentChangeEvent as Change, Uri};
use tombac_alloy::editor::Analysis;
use tombac_alloy::{FileSystem, LoadError, Loader, Model};
use tombac_driver::Budget;
use tombac_syntax::decode;

use crate::positions::{Encoding, Lines};
use crate::{Options, uri};

#[derive(Clone)]
pub struct Document {
    /// As the client spells it.
    pub uri: Uri,
    pub version: i32,
    /// As the client has it, with its line ends and any byte-order mark.
    pub text: String,
}

impl Document {
    pub fn edit(&mut self, change: Change, encoding: Encoding) {
        match change {
            Change::TextDocumentContentChangeWholeDocument(whole) => self.text = whole.text,
            Change::TextDocumentContentChangePartial(part) => {
                let lines = Lines::new(&self.text, encoding);
                let [start, end] = [part.range.start, part.range.end].map(|position| lines.offset(position));
                self.text.replace_range(start.min(end)..start.max(end), &part.text);
            }
        }
    }
}

/// A clone is cheap, and keeps the texts as they are now.
#[derive(Clone)]
pub struct Documents {
    pub options: Arc<Options>,
    pub encoding: Encoding,
    pub open: BTreeMap<PathBuf, Arc<Document>>,
}

impl Documents {
    /// The name by which a buffer is known. A Markdown one needs that extension, whatever its URI ends in.
    pub fn path_of(&self, uri: &Uri) -> PathBuf {
        let path = uri::to_path(uri);
        let markdown = as_markdown(&path);
        let is_it = |document: &Arc<Document>| uri::to_path(&document.uri) == path;
        if self.open.get(&markdown).is_some_and(is_it) { markdown } else { path }
    }

    pub fn add(&mut self, document: Document, is_markdown: bool) -> PathBuf {
        let path = uri::to_path(&document.uri);
        let path = if is_markdown && !has_markdown_name(&path) { as_markdown(&path) } else { path };
        self.open.insert(path.clone(), document.into());
        path
    }

    /// The buffer of a source file, whose name is its path as far as that is Unicode.
    pub fn named(&self, name: &str) -> Option<&Arc<Document>> {
        let lossy = || self.open.iter().find(|(path, _)| path.to_string_lossy() == name).map(|(_, document)| document);
        self.open.get(Path::new(name)).or_else(lossy)
    }

    pub fn text(&self, path: &Path) -> Result<String, LoadError> {
        if let Some(document) = self.open.get(path) {
            return Ok(document.text.clone());
        }
        let unreadable = |reason: String| LoadError::Unreadable { path: path.to_owned(), reason };
        decode(&self.read(path).map_err(|error| unreadable(error.to_string()))?)
            .map_err(|error| unreadable(error.to_string()))
    }

    pub fn analyse(&self, path: &Path, budget: &Budget) -> Result<Analysis, LoadError> {
        Ok(Analysis::new(path, &self.text(path)?, self, budget)?)
    }

    /// Calls `on_read` with each file before it looks for it.
    pub fn load(&self, path: &Path, on_read: &dyn Fn(&Path), budget: &Budget) -> Result<Model, LoadError> {
        on_read(path);
        Model::from_text_within(path, &self.text(path)?, &Watched { documents: self, on_read }, budget)
    }
}

pub fn has_markdown_name(path: &Path) -> bool {
    path.extension().is_some_and(|extension| ["md", "markdown"].iter().any(|it| extension.eq_ignore_ascii_case(it)))
}

fn as_markdown(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".md");
    name.into()
}

impl Loader for Documents {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.open.get(path) {
            Some(document) => Ok(document.text.clone().into_bytes()),
            // Reading a pipe or a terminal might never end.
            None if !path.metadata()?.is_file() => Err(io::Error::other("it is not a regular file")),
            None => FileSystem.read(path),
        }
    }

    fn folders(&self) -> &[PathBuf] {
        &self.options.module_path
    }
}

struct Watched<'a> {
    documents: &'a Documents,
    on_read: &'a dyn Fn(&Path),
}

impl Loader for Watched<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        (self.on_read)(path);
        self.documents.read(path)
    }

    fn folders(&self) -> &[PathBuf] {
        self.documents.folders()
    }

    fn configuration(&self) -> Option<&str> {
        self.documents.options.configuration.as_deref()
    }
}
