//! Laying out Alloy text.

use tombac_driver::locate;
use tombac_frontend::LoadError;
use tombac_syntax::Sources;

use super::error::as_option;
use crate::Error;

/// A model's text in the style of `tombac fmt`, with its comments and line ends.
///
/// `name` is shown in errors. If it ends in `.md` or `.markdown`, the text is Markdown, and only its Alloy changes.
///
/// ```
/// assert_eq!(tombac::format_source("m.als", "sig A{r:set A}\r\n")?, "sig A { r: set A }\r\n");
/// assert_eq!(tombac::format_source("m.als", "sig {").unwrap_err().kind(), tombac::ErrorKind::Invalid);
/// # Ok::<(), tombac::Error>(())
/// ```
///
/// # Errors
/// If the text does not parse.
pub fn format_source(name: &str, text: &str) -> Result<String, Error> {
    let mut sources = Sources::default();
    let unreadable = |reason: String| Error::of_loading(&LoadError::Unreadable { path: name.into(), reason });
    let file = sources.add_bytes(name, text.as_bytes()).map_err(|error| unreadable(error.to_string()))?;
    match tombac_format::format_saved(&sources[file], text.as_bytes()) {
        Ok(bytes) => String::from_utf8(bytes).map_err(|error| unreadable(error.to_string())),
        Err(errors) => {
            Err(Error::of_diagnostics(errors.iter().map(|error| locate(&sources, error, as_option)).collect()))
        }
    }
}
