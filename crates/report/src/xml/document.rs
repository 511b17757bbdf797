//! An XML document being written, in which every value is escaped.

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesStart, BytesText, Event};

use crate::escape::{xml_attribute, xml_content};

pub(crate) type Attributes<'a> = [(&'a str, &'a str)];

/// Puts each element on a line of its own, indented by its depth, except within a [`Self::row`].
#[derive(Default)]
pub(crate) struct Document {
    out: Vec<u8>,
    depth: usize,
    is_in_row: bool,
}

impl Document {
    pub fn with_declaration() -> Self {
        let mut document = Self::default();
        document.write(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
        document
    }

    pub fn empty(&mut self, tag: &str, attributes: &Attributes) {
        self.start_line();
        self.write(Event::Empty(start(tag, attributes)));
    }

    pub fn text(&mut self, tag: &str, attributes: &Attributes, text: &str) {
        self.row(tag, attributes, |row| row.write(Event::Text(BytesText::from_escaped(xml_content(text)))));
    }

    /// An element with its children on the same line.
    pub fn row(&mut self, tag: &str, attributes: &Attributes, children: impl FnOnce(&mut Self)) {
        let start = start(tag, attributes);
        self.start_line();
        self.write(Event::Start(start.borrow()));
        let was_in_row = std::mem::replace(&mut self.is_in_row, true);
        children(self);
        self.is_in_row = was_in_row;
        self.write(Event::End(start.to_end()));
    }

    pub fn element(&mut self, tag: &str, attributes: &Attributes, children: impl FnOnce(&mut Self)) {
        let start = start(tag, attributes);
        self.start_line();
        let before = self.out.len();
        self.write(Event::Start(start.borrow()));
        let opened = self.out.len();
        self.depth += 1;
        children(self);
        self.depth -= 1;
        if self.out.len() == opened {
            self.out.truncate(before);
            self.write(Event::Empty(start));
        } else {
            self.start_line();
            self.write(Event::End(start.to_end()));
        }
    }

    pub fn finish(self) -> String {
        String::from_utf8(self.out).expect("only text was written") + "\n"
    }

    fn start_line(&mut self) {
        if !self.is_in_row && !self.out.is_empty() {
            self.out.push(b'\n');
            self.out.resize(self.out.len() + 2 * self.depth, b' ');
        }
    }

    fn write(&mut self, event: Event) {
        Writer::new(&mut self.out).write_event(event).expect("writing to memory does not fail");
    }
}

fn start<'a>(tag: &'a str, attributes: &Attributes) -> BytesStart<'a> {
    let mut start = BytesStart::new(tag);
    for (name, value) in attributes {
        // Given as bytes, a value is taken to be escaped already.
        start.push_attribute((name.as_bytes(), xml_attribute(value).as_bytes()));
    }
    start
}
