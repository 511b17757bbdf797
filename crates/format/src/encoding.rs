//! Formatted text back to bytes, as its file was saved. The inverse of [`tombac_syntax::decode`].

use encoding_rs::{UTF_8, UTF_16LE, WINDOWS_1252};
use tombac_syntax::encoding_of;

use crate::lines::Formatted;

const UTF8_MARK: &[u8] = "\u{feff}".as_bytes();

/// `None` if `saved` is damaged UTF-16.
pub fn encode_like(saved: &[u8], formatted: &Formatted) -> Option<Vec<u8>> {
    let (encoding, _) = encoding_of(saved);
    if encoding == UTF_8 {
        return Some(line_by_line(saved, formatted));
    }
    let as_utf8 = encoding.decode_without_bom_handling_and_without_replacement(saved)?;
    let text = String::from_utf8(line_by_line(as_utf8.as_bytes(), formatted)).ok()?;
    let bytes_of = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
    Some(text.encode_utf16().flat_map(bytes_of).collect())
}

/// Each line keeps its own end and its own encoding, UTF-8 or Windows-1252, since a file can mix them.
fn line_by_line(mut saved: &[u8], formatted: &Formatted) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(formatted.text.len());
    while let Some(rest) = saved.strip_prefix(UTF8_MARK) {
        bytes.extend(UTF8_MARK);
        saved = rest;
    }
    let (mut lines, mut last_end) = (formatted.text.split_inclusive('\n'), &b"\n"[..]);
    for &is_kept in &formatted.kept {
        let length = saved.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(saved.len());
        let (old, rest) = saved.split_at(length);
        let (end, rest) = rest.split_at(if rest.starts_with(b"\r\n") { 2 } else { rest.len().min(1) });
        saved = rest;
        if !end.is_empty() {
            last_end = end;
        }
        let Some(line) = is_kept.then(|| lines.next()).flatten() else { continue };
        let content = line.trim_end_matches('\n');
        if str::from_utf8(old).is_ok() {
            bytes.extend(content.as_bytes());
        } else {
            bytes.extend(&*WINDOWS_1252.encode(content).0);
        }
        if line.ends_with('\n') {
            // After a lone `\r`, the `\n` of a line that was emptied would be read as part of that end.
            let would_merge = last_end == b"\n" && bytes.ends_with(b"\r");
            bytes.extend(if would_merge { b"\r" } else { last_end });
        }
    }
    bytes
}
