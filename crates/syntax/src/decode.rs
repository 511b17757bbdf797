//! Bytes to text, for files as editors save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The largest file that [`decode`] accepts.
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// Why a file is not text that can be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    #[error("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("the file is not text: it has a zero byte on line {line}")]
    Binary { line: u32 },
}

/// Reads UTF-8 and UTF-16, with or without a byte-order mark, and Windows-1252. Line ends become `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let (encoding, mark) = encoding_of(bytes);
    let bytes = &bytes[mark..];
    let text =
        if encoding == UTF_8 { utf8_or_windows(bytes) } else { encoding.decode_without_bom_handling(bytes).0.into() };
    let text = normalize(text);
    match text.find('\0') {
        Some(at) => Err(DecodeError::Binary { line: text[..at].matches('\n').count() as u32 + 1 }),
        None => Ok(text),
    }
}

/// UTF-16, or else UTF-8, which may have lines of Windows-1252; and the length of the byte-order mark.
pub fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0))
}

/// Keywords and punctuation are ASCII, so unmarked UTF-16 shows as zero bytes on one side of its code units.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |side: usize| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if bytes.len() % 2 == 1 || even.max(odd) * 8 < sample.len() {
        UTF_8
    } else if odd > even * 4 {
        UTF_16LE
    } else if even > odd * 4 {
        UTF_16BE
    } else {
        UTF_8
    }
}

/// Decides line by line, because a file that passed through two editors can hold both encodings.
fn utf8_or_windows(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    let lines = bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    lines
        .map(|line| str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Into::into))
        .collect()
}

/// Drops a leading byte-order mark and makes every line end `\n`.
pub(crate) fn normalize(mut text: String) -> String {
    let marks = text.len() - text.trim_start_matches('\u{feff}').len();
    text.drain(..marks);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}
