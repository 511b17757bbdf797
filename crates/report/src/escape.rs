//! Keeps names and strings from a model inert in each format.

use std::fmt::Write;

/// Spells out the characters that would move a terminal's cursor, recolour it or reorder a line.
pub(crate) fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            out.extend(c.escape_default());
        } else {
            out.push(c);
        }
    }
    out
}

/// For an XML attribute, where a raw line end or tab would be read as a space.
pub(crate) fn xml_attribute(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&apos;"),
            '\t' | '\n' | '\r' | '\u{7f}'..='\u{9f}' | '\u{2028}' => _ = write!(out, "&#x{:04x};", c as u32),
            // XML 1.0 has no way to write these. Unicode's control pictures keep them apart.
            '\0'..='\u{1f}' => out.extend(char::from_u32(0x2400 + c as u32)),
            '\u{fffe}' | '\u{ffff}' => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(c),
        }
    }
    out
}

/// For the content of an XML element.
pub(crate) fn xml_content(text: &str) -> String {
    text.split('\n').map(xml_attribute).collect::<Vec<_>>().join("\n")
}

/// For a quoted DOT string. Graphviz expands both backslash sequences and HTML entities in labels.
pub(crate) fn dot_string(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
