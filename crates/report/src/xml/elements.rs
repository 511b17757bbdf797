//! XML text as a shallow tree of elements that know their place.

use quick_xml::events::{BytesStart, Event};

use crate::ReadError;

/// Alloy's format nests five deep. The limit keeps dropping the tree off the end of the stack.
const MAX_DEPTH: usize = 32;

/// The tag that stands for a comment, whose attribute `text` has its content.
pub(crate) const COMMENT: &str = "!--";

pub(crate) struct Element {
    pub tag: String,
    pub offset: usize,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| &**value)
    }

    pub fn flag(&self, name: &str) -> bool {
        self.attribute(name) == Some("yes")
    }

    pub fn all<'a>(&'a self, tag: &'a str) -> impl Iterator<Item = &'a Element> {
        self.children.iter().filter(move |child| child.tag == tag)
    }
}

/// The top-level elements. There can be several, as when documents are printed one after another.
pub(super) fn parse(text: &str) -> Result<Vec<Element>, ReadError> {
    read(text, false)
}

pub(crate) fn parse_with_comments(text: &str) -> Result<Vec<Element>, ReadError> {
    read(text, true)
}

fn read(text: &str, keeps_comments: bool) -> Result<Vec<Element>, ReadError> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut roots, mut open) = (Vec::new(), Vec::<Element>::new());
    loop {
        let offset = reader.buffer_position() as usize;
        match reader.read_event() {
            Err(error) => return Err(ReadError::at(text, reader.error_position() as usize, error.to_string())),
            Ok(Event::Start(_)) if open.len() == MAX_DEPTH => {
                return Err(ReadError::at(text, offset, "elements nest too deeply for an Alloy instance or theme"));
            }
            Ok(Event::Start(start)) => {
                open.push(element(&start, offset).map_err(|message| ReadError::at(text, offset, message))?);
            }
            Ok(Event::End(_)) => {
                let done = open.pop();
                open.last_mut().map_or(&mut roots, |parent| &mut parent.children).extend(done);
            }
            Ok(Event::Comment(comment)) if keeps_comments => {
                let attributes = vec![("text".to_owned(), String::from_utf8_lossy(&comment).into_owned())];
                let comment = Element { tag: COMMENT.to_owned(), offset, attributes, children: Vec::new() };
                open.last_mut().map_or(&mut roots, |parent| &mut parent.children).push(comment);
            }
            Ok(Event::Eof) => {
                return match open.last() {
                    Some(last) => Err(ReadError::at(text, last.offset, format!("`<{}>` is never closed", last.tag))),
                    None => Ok(roots),
                };
            }
            Ok(_) => {}
        }
    }
}

fn element(start: &BytesStart, offset: usize) -> Result<Element, String> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let mut attributes = Vec::new();
    for attribute in start.attributes() {
        let attribute = attribute.map_err(|error| error.to_string())?;
        attributes.push((text(attribute.key.as_ref()), unescape(&text(&attribute.value))?));
    }
    Ok(Element { tag: text(start.name().as_ref()), offset, attributes, children: Vec::new() })
}

/// Alloy writes a reference for each UTF-16 unit, halves of surrogate pairs included, which XML libraries refuse.
fn unescape(raw: &str) -> Result<String, String> {
    let mut pieces = raw.split('&');
    let mut units: Vec<u16> = pieces.next().unwrap_or_default().encode_utf16().collect();
    for piece in pieces {
        let (name, rest) = piece.split_once(';').ok_or("`&` starts a reference that has no `;`")?;
        let unknown = || format!("unknown reference `&{name};`");
        let code = match (name.strip_prefix("#x"), name.strip_prefix('#')) {
            (Some(digits), _) => u32::from_str_radix(digits, 16).ok(),
            (None, Some(digits)) => digits.parse().ok(),
            _ => quick_xml::escape::resolve_xml_entity(name).and_then(|text| text.chars().next()).map(u32::from),
        };
        let code = code.ok_or_else(unknown)?;
        match u16::try_from(code) {
            Ok(unit) => units.push(unit),
            Err(_) => units.extend_from_slice(char::from_u32(code).ok_or_else(unknown)?.encode_utf16(&mut [0; 2])),
        }
        units.extend(rest.encode_utf16());
    }
    String::from_utf16(&units).map_err(|_| "a reference is half of a surrogate pair".to_owned())
}
