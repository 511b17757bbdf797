//! Lines and columns as the client counts them, and offsets in bytes.

use gen_lsp_types::{Position, Range};

/// The unit of a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub const ALL: [Self; 3] = [Self::Utf8, Self::Utf16, Self::Utf32];

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    pub fn length(self, text: &str) -> u32 {
        text.chars().map(|character| self.width(character)).sum::<usize>() as u32
    }
}

/// Converts places in one text, whose lines may end in any of the three ways.
pub struct Lines<'a> {
    text: &'a str,
    encoding: Encoding,
    starts: Vec<usize>,
    /// The end of each character that has fewer units than bytes, with the difference so far.
    savings: Vec<(usize, usize)>,
    /// The units that the client has before the text: the byte-order mark that a source file drops.
    lead: u32,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str, encoding: Encoding) -> Self {
        let (mut starts, mut savings, mut saved) = (vec![0], Vec::new(), 0);
        for (at, character) in text.char_indices() {
            let end = at + character.len_utf8();
            if character == '\n' || (character == '\r' && !text[end..].starts_with('\n')) {
                starts.push(end);
            } else if encoding.width(character) < character.len_utf8() {
                saved += character.len_utf8() - encoding.width(character);
                savings.push((end, saved));
            }
        }
        Self { text, encoding, starts, savings, lead: 0 }
    }

    /// For a source file's text, which differs from its buffer's only in line ends and a byte-order mark.
    pub fn of_source(text: &'a str, buffer: &str, encoding: Encoding) -> Self {
        let mark = &buffer[..buffer.len() - buffer.trim_start_matches('\u{feff}').len()];
        Self { lead: encoding.length(mark), ..Self::new(text, encoding) }
    }

    /// A position past the end of its line or of the text means that end, and one inside a character means its start.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() };
        let mut left = position.character.saturating_sub(if start == 0 { self.lead } else { 0 }) as usize;
        for (at, character) in self.text[start..].char_indices() {
            match left.checked_sub(self.encoding.width(character)) {
                Some(rest) if character != '\n' && character != '\r' => left = rest,
                _ => return start + at,
            }
        }
        self.text.len()
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.text.len());
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let units = |offset: usize| {
            let before = &self.savings[..self.savings.partition_point(|&(end, _)| end <= offset)];
            offset - before.last().map_or(0, |&(_, saved)| saved)
        };
        let column = (units(offset) - units(self.starts[line])) as u32;
        Position { line: line as u32, character: column + if line == 0 { self.lead } else { 0 } }
    }

    pub fn range(&self, bytes: std::ops::Range<usize>) -> Range {
        Range { start: self.position(bytes.start), end: self.position(bytes.end) }
    }
}
