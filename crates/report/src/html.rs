//! One self-contained page.

use crate::CommandResult;
use crate::escape::xml_content;
use crate::text::{self, Style};

/// A page that shows every result of a run.
pub fn page(results: &[CommandResult]) -> String {
    let body: String = results.iter().map(|result| text::result(result, Style::default())).collect();
    format!("<!doctype html>\n<meta charset=\"utf-8\">\n<pre>{}</pre>\n", xml_content(&body))
}
