//! Lays out Alloy text in one style.
//!
//! Only white space changes, and lines are neither wrapped nor joined. The syntax tree decides the indentation and the
//! spaces between tokens. No result is returned unless it lexes to the tokens and comments of the input.
//!
//! ```
//! use tombac_syntax::{FileId, SourceFile};
//!
//! let file = SourceFile::new(FileId(0), "list.als", "sig Node{\nnext:lone Node\n}");
//! assert_eq!(tombac_format::format(&file).unwrap(), "sig Node {\n  next: lone Node\n}\n");
//! ```

mod encoding;
mod indentation;
mod lexed;
mod lines;
mod outline;
mod spacing;

use tombac_syntax::{Code, DecodeError, Diagnostic, MAX_FILE_BYTES, SourceFile, Span, decode, parse};

use lexed::Lexed;
use lines::Formatted;

/// The formatted text, whose lines end in `\n` as those of `file` do.
///
/// # Errors
/// The file's syntax errors, or [`Code::INTERNAL`] if the result fails its check.
pub fn format(file: &SourceFile) -> Result<String, Vec<Diagnostic>> {
    Ok(checked(file)?.text)
}

/// As [`format()`], but with the encoding, byte-order mark and line ends of `saved`, which `file` was decoded from.
///
/// # Errors
/// Also if `saved` is damaged UTF-16, which could not be written back as it is, or if the result is too large to read.
pub fn format_saved(file: &SourceFile, saved: &[u8]) -> Result<Vec<u8>, Vec<Diagnostic>> {
    encode(file, saved, &checked(file)?)
}

/// `text`, which is that of `file` with changes within its lines, in the encoding and with the line ends of `saved`.
///
/// # Errors
/// Those of [`format_saved`] that concern the bytes.
pub fn encode_edited(file: &SourceFile, saved: &[u8], text: String) -> Result<Vec<u8>, Vec<Diagnostic>> {
    encode(file, saved, &Formatted { kept: vec![true; text.split_inclusive('\n').count()], text })
}

fn encode(file: &SourceFile, saved: &[u8], formatted: &Formatted) -> Result<Vec<u8>, Vec<Diagnostic>> {
    let Some(bytes) = encoding::encode_like(saved, formatted) else {
        return Err(refusal(file, Code::UNREADABLE, "the file is not valid UTF-16, so rewriting it would lose bytes"));
    };
    match decode(&bytes) {
        Ok(text) if text == formatted.text => Ok(bytes),
        Err(DecodeError::TooLarge) => {
            let message = format!("once rewritten, the file would pass the limit of {} MiB", MAX_FILE_BYTES >> 20);
            Err(refusal(file, Code::TOO_LARGE, &message))
        }
        _ => Err(refusal(file, Code::INTERNAL, "the new text would not read back in the file's encoding")),
    }
}

fn checked(file: &SourceFile) -> Result<Formatted, Vec<Diagnostic>> {
    let module = parse(file).into_result()?;
    let is_older = module.older.is_some();
    let before = Lexed::new(file, is_older)?;
    let places = indentation::places(&before, &outline::Outline::new(&module));
    let formatted = lines::write(file, &before, &places);
    let result = SourceFile::new(file.id(), file.name(), formatted.text.as_str());
    if Lexed::new(&result, is_older).is_ok_and(|after| before.reads_as(&after)) {
        Ok(formatted)
    } else {
        Err(refusal(file, Code::INTERNAL, "formatting would change a token or a comment of this file"))
    }
}

fn refusal(file: &SourceFile, code: Code, message: &str) -> Vec<Diagnostic> {
    vec![Diagnostic::error(code, Span::new(file.id(), 0..0), message)]
}
