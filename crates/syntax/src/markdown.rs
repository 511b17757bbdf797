//! Finds the Alloy in a Markdown model.
//!
//! The rule is Alloy's and not CommonMark's, so that both tools see the same model: a block opens with an unindented
//! fence line marked `alloy`, and closes at the next line that starts with a fence.

use std::borrow::Cow;

use crate::codes;
use crate::{Diagnostic, SourceFile, Span};

const FENCE: &str = "```";

/// The text to lex. Prose becomes spaces, so offsets are those of the file.
pub(crate) fn code(file: &SourceFile) -> Cow<'_, str> {
    let text = file.text();
    // `---` opens front matter, but it is also an Alloy comment.
    let front_matter = text.lines().next().is_some_and(|line| line.trim_end() == "---");
    if has_markdown_name(file) || (front_matter && text.lines().any(opens_block)) {
        blank_prose(text).into()
    } else {
        text.into()
    }
}

/// Alloy reads a Markdown file with no block as an empty model, which is seldom what was meant.
pub(crate) fn warn_if_no_code(file: &SourceFile) -> Option<Diagnostic> {
    (has_markdown_name(file) && !file.text().lines().any(opens_block)).then(|| {
        Diagnostic::warning(codes::NO_ALLOY_BLOCK, Span::new(file.id(), 0..0), "this Markdown file has no Alloy in it")
            .with_help("put the model between an unindented line ```alloy and a line ```")
    })
}

fn has_markdown_name(file: &SourceFile) -> bool {
    let extension = file.name().rsplit_once('.').map_or("", |(_, extension)| extension);
    ["md", "markdown"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

fn opens_block(line: &str) -> bool {
    line.trim_end().strip_prefix(FENCE) == Some("alloy")
}

fn blank_prose(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut inside = false;
    for line in text.split_inclusive('\n') {
        if inside && !line.starts_with(FENCE) {
            code.push_str(line);
        } else {
            inside = !inside && opens_block(line);
            code.extend(line.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
    }
    code
}
