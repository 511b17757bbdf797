//! Source files, and places in them.

use std::ops::{Index, Range};
use std::sync::{Arc, OnceLock};

use crate::decode::{DecodeError, decode};

/// Names one file of a [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A range of bytes in [`SourceFile::text`]. Both ends lie on character boundaries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    /// The smallest span that covers both. A span from another file is ignored.
    #[must_use]
    pub fn to(self, other: Self) -> Self {
        if self.file != other.file {
            return self;
        }
        Self { file: self.file, start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// The empty span at its start.
    #[must_use]
    pub fn before(self) -> Self {
        Self { end: self.start, ..self }
    }

    /// The empty span at its end.
    #[must_use]
    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// The decoded text of one file. Every line ends in `\n` alone.
#[derive(Clone, Debug)]
pub struct SourceFile {
    id: FileId,
    name: String,
    text: String,
    /// Built on first use, since most files never get a diagnostic.
    line_starts: OnceLock<Vec<u32>>,
}

impl SourceFile {
    /// `name` is shown in messages. A name that ends in `.md` or `.markdown` makes the file a Markdown model.
    pub fn new(id: FileId, name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { id, name: name.into(), text: crate::decode::normalize(text.into()), line_starts: OnceLock::new() }
    }

    pub fn id(&self) -> FileId {
        self.id
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text under a span of this file.
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or("")
    }

    /// The line and column of a byte offset. An offset past the end means the end.
    pub fn position(&self, offset: u32) -> Position {
        let offset = offset.min(self.text.len() as u32);
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        let before = &self.text.as_bytes()[starts[line - 1] as usize..offset as usize];
        let characters = before.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        Position { line: line as u32, column: characters as u32 + 1 }
    }

    /// The text of a line, counted from 1, without its line end. Empty if there is no such line.
    pub fn line(&self, line: u32) -> &str {
        let start = (line as usize).checked_sub(1).and_then(|index| self.line_starts().get(index));
        start.and_then(|&start| self.text[start as usize..].split('\n').next()).unwrap_or("")
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect()
        })
    }
}

/// All the files of a model, indexed by [`FileId`]. Clones share the texts.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<SourceFile>>,
}

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        self.add_shared(SourceFile::new(self.next_id(), name, text).into())
    }

    /// Adds a file that other models may have too.
    ///
    /// # Panics
    /// Unless its id is [`Self::next_id`].
    pub fn add_shared(&mut self, file: Arc<SourceFile>) -> FileId {
        let id = self.next_id();
        assert_eq!(file.id, id, "a file's id is its place among the sources");
        self.files.push(file);
        id
    }

    /// The id that the next file will get.
    pub fn next_id(&self) -> FileId {
        FileId(self.files.len() as u32)
    }

    /// Decodes a file as it was saved, then adds it.
    pub fn add_bytes(&mut self, name: impl Into<String>, bytes: &[u8]) -> Result<FileId, DecodeError> {
        Ok(self.add(name, decode(bytes)?))
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &SourceFile> {
        self.files.iter().map(|file| &**file)
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }
}
