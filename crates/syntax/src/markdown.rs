//! Finds the Alloy in a Markdown model: the fenced blocks of CommonMark whose language is `alloy`.
//!
//! Alloy's own rule is simpler. Wherever the two differ on a block there is a warning, since the tools then see
//! different models.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use crate::{Diagnostic, SourceFile, Span, codes};

const PLAIN_OPENING: &str = "```alloy";
const FRONT_MATTER_RULE: &str = "---";

/// The text to lex, and the warnings about its blocks. Prose becomes spaces, so offsets are those of the file.
pub(crate) fn code(file: &SourceFile) -> (Cow<'_, str>, Vec<Diagnostic>) {
    if !is_markdown(file) {
        return (file.text().into(), Vec::new());
    }
    let (code, fences) = blank_prose(file.text());
    (code.into(), warnings(file, &fences))
}

/// A file's text with spaces in place of any Markdown around its Alloy.
pub fn code_of(file: &SourceFile) -> Cow<'_, str> {
    code(file).0
}

/// A stretch of a file that is Alloy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeBlock {
    /// What stands before the opening fence on its line, such as the marks of a quotation or a list.
    pub margin: Range<usize>,
    /// Whole lines, without the fences.
    pub lines: Range<usize>,
}

/// The Alloy blocks of a Markdown file, or the whole of any other.
pub fn code_blocks(file: &SourceFile) -> Vec<CodeBlock> {
    if is_markdown(file) {
        return blank_prose(file.text()).1.blocks;
    }
    vec![CodeBlock { margin: 0..0, lines: 0..file.text().len() }]
}

/// The offsets of the lines that look as if they opened an Alloy block.
#[derive(Default)]
struct Fences {
    read: BTreeSet<usize>,
    /// Those that CommonMark takes for part of some HTML or of an indented block.
    literal: BTreeSet<usize>,
    /// One for each of `read`.
    blocks: Vec<CodeBlock>,
}

fn is_markdown(file: &SourceFile) -> bool {
    let extension = file.name().rsplit_once('.').map_or("", |(_, extension)| extension);
    let mut lines = file.text().lines().map(str::trim_end);
    // `---` opens front matter, but it is also an Alloy comment.
    ["md", "markdown"].iter().any(|known| extension.eq_ignore_ascii_case(known))
        || (lines.next() == Some(FRONT_MATTER_RULE) && lines.any(|line| line == PLAIN_OPENING))
}

/// The language is the first word of a fence's info string. Site generators put options after a `,` or `{` too.
fn names_alloy(info: &str) -> bool {
    info.split([' ', '\t', ',', '{']).next().is_some_and(|language| language.eq_ignore_ascii_case("alloy"))
}

/// The text as the parser is to see it, with the same offsets. It knows no front matter, and takes a fence that a tab
/// follows for no closing one.
fn prepared(text: &str) -> String {
    let mut prepared = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let kept = line.trim_end_matches([' ', '\t', '\n']);
        prepared += kept;
        prepared += &line[kept.len()..].replace('\t', " ");
    }
    let rule = format!("\n{FRONT_MATTER_RULE}\n");
    let end = text.starts_with(&rule[1..]).then(|| text.find(&rule)).flatten().map(|start| start + rule.len() - 1);
    // Two rules with a block between them are no front matter.
    if let Some(end) = end.filter(|&end| !text[..end].lines().any(opens_alloy)) {
        prepared.replace_range(..end, &" ".repeat(end));
    }
    prepared
}

fn opens_alloy(line: &str) -> bool {
    (line.starts_with("```") || line.starts_with("~~~")) && names_alloy(line.trim_start_matches(['`', '~']).trim())
}

/// The text with only its Alloy blocks left.
fn blank_prose(text: &str) -> (String, Fences) {
    let (mut code, mut fences, mut is_inside) = (String::with_capacity(text.len()), Fences::default(), false);
    let blank_up_to = |code: &mut String, end: usize| {
        code.extend(text.as_bytes()[code.len()..end].iter().map(|&byte| if byte == b'\n' { '\n' } else { ' ' }));
    };
    for (event, range) in Parser::new(&prepared(text)).into_offset_iter() {
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) if names_alloy(&info) => {
                fences.read.insert(range.start);
                let line = text[..range.start].rfind('\n').map_or(0, |end| end + 1);
                let next = text[line..].find('\n').map_or(text.len(), |end| line + end + 1);
                fences.blocks.push(CodeBlock { margin: line..range.start, lines: next..next });
                is_inside = true;
            }
            Event::Start(Tag::HtmlBlock | Tag::CodeBlock(CodeBlockKind::Indented)) => {
                let mut end = range.start;
                for line in text[range].split_inclusive('\n') {
                    let fence = line.trim_start_matches([' ', '\t', '>']);
                    end += line.len();
                    fences.literal.extend(opens_alloy(fence).then_some(end - fence.len()));
                }
            }
            Event::End(TagEnd::CodeBlock) => is_inside = false,
            // The spaces that stand for part of a tab have no place in the text.
            Event::Text(_) if is_inside && range.start >= code.len() => {
                blank_up_to(&mut code, range.start);
                code.push_str(&text[range]);
                if let Some(block) = fences.blocks.last_mut() {
                    block.lines.end = code.len();
                }
            }
            _ => {}
        }
    }
    blank_up_to(&mut code, text.len());
    (code, fences)
}

/// The offsets of the fences at which Alloy starts a block: the lines that are just [`PLAIN_OPENING`], after any front
/// matter. It ends a block at the next line that starts with three backticks.
fn openings_for_alloy(text: &str) -> BTreeSet<usize> {
    enum Inside {
        FrontMatter,
        Prose,
        Block,
    }
    let (mut openings, mut inside, mut offset) = (BTreeSet::new(), Inside::Prose, 0);
    for line in text.split('\n') {
        inside = match inside {
            Inside::Prose if offset == 0 && line == FRONT_MATTER_RULE => Inside::FrontMatter,
            Inside::Prose if line == PLAIN_OPENING => {
                openings.insert(offset);
                Inside::Block
            }
            Inside::FrontMatter if line == FRONT_MATTER_RULE => Inside::Prose,
            Inside::Block if line.starts_with("```") => Inside::Prose,
            unchanged => unchanged,
        };
        offset += line.len() + 1;
    }
    openings
}

fn warnings(file: &SourceFile, fences: &Fences) -> Vec<Diagnostic> {
    let (openings, for_alloy) = (&fences.read, openings_for_alloy(file.text()));
    if openings.is_empty() && for_alloy.is_empty() && fences.literal.is_empty() {
        let start = Span::new(file.id(), 0..0);
        let warning = Diagnostic::warning(codes::NO_ALLOY_BLOCK, start, "this Markdown file has no Alloy in it");
        return vec![warning.with_help("put the model between a line ```alloy and a line ```")];
    }
    let warn = |&start: &usize| {
        let fence = file.text()[start..].lines().next().unwrap_or_default();
        let span = Span::new(file.id(), start..start + fence.len());
        if openings.contains(&start) {
            Diagnostic::warning(codes::BLOCK_SKIPPED_BY_ALLOY, span, "Alloy would skip this block, which tombac reads")
                .with_help("for both to read it, open it with an unindented line that is just ```alloy")
        } else if !for_alloy.contains(&start) {
            Diagnostic::warning(codes::BLOCK_NOT_READ, span, "this block is not read")
                .with_note("in CommonMark this line is part of some HTML, or of a block that is indented")
                .with_help("to have it read, leave a blank line before it, and indent it by less than four spaces")
        } else {
            Diagnostic::warning(codes::BLOCK_NOT_READ, span, "this block is not read, although Alloy would read it")
                .with_note("in CommonMark this line is part of the HTML or the fenced block before it")
                .with_help("to have it read, end that first, and leave a blank line")
        }
    };
    let doubtful: BTreeSet<&usize> = openings.symmetric_difference(&for_alloy).chain(&fences.literal).collect();
    doubtful.into_iter().map(warn).collect()
}
