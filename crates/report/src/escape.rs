//! Keeps names and strings from a model inert in each format.

use std::borrow::Cow;
use std::fmt::Write;

/// Whether a terminal would act on the character and not show it: the C0 and C1 controls, DEL, the line and paragraph
/// separators, and those that set the direction of text.
fn is_terminal_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with each character that `is_special` picks replaced by what `spell` writes.
fn replace(text: &str, is_special: impl Fn(char) -> bool, spell: impl Fn(char, &mut String)) -> Cow<'_, str> {
    if !text.contains(&is_special) {
        return text.into();
    }
    let mut out = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_special(c) { spell(c, &mut out) } else { out.push(c) }
    }
    out.into()
}

/// Text that is safe to print on one line of a terminal.
///
/// The characters that would move the cursor, recolour the screen or reorder the line are spelt out, as `\n` or
/// `\u{1b}`. Applying it twice changes nothing more.
pub fn printable(text: &str) -> String {
    replace(text, is_terminal_control, |c, out| out.extend(c.escape_default())).into_owned()
}

/// As [`printable`], for source text: its line ends and tabs stay.
pub fn printable_lines(text: &str) -> String {
    let is_special = |c| is_terminal_control(c) && !matches!(c, '\n' | '\t');
    replace(text, is_special, |c, out| out.extend(c.escape_default())).into_owned()
}

/// Compact JSON with the same value, that is safe to print. JSON itself demands escapes only for the C0 controls.
pub(crate) fn printable_json(json: &str) -> Cow<'_, str> {
    replace(json, is_terminal_control, |c, out| _ = write!(out, "\\u{:04x}", u32::from(c)))
}

/// For an XML attribute. `quick_xml` escapes only markup, and a raw line end or tab would be read as a space.
pub(crate) fn xml_attribute(text: &str) -> String {
    let is_special = |c| is_terminal_control(c) || matches!(c, '\u{fffe}' | '\u{ffff}');
    let spell = |c, out: &mut String| match c {
        '\u{fffe}' | '\u{ffff}' => out.push(char::REPLACEMENT_CHARACTER),
        // XML 1.0 has no way to write these. Unicode's control pictures keep them apart.
        '\0'..='\u{1f}' if !matches!(c, '\t' | '\n' | '\r') => out.extend(char::from_u32(0x2400 + u32::from(c))),
        _ => _ = write!(out, "&#x{:04x};", u32::from(c)),
    };
    replace(&quick_xml::escape::escape(text), is_special, spell).into_owned()
}

/// For the content of an XML element.
pub(crate) fn xml_content(text: &str) -> String {
    text.split('\n').map(xml_attribute).collect::<Vec<_>>().join("\n")
}
