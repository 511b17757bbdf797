//! Writes the lines of the result. Each comes from one line of the input.

use std::iter::repeat_n;

use tombac_syntax::{SourceFile, code_blocks};
use unicode_width::UnicodeWidthStr;

use crate::indentation::Place;
use crate::lexed::Lexed;
use crate::spacing;

const BLANKS: [char; 2] = [' ', '\t'];
const LEVEL_WIDTH: usize = 2;
const TAB_WIDTH: usize = 4;
/// A comment is not moved further than this from its code to align it with others.
const MAX_PADDING: usize = 24;

#[derive(Default)]
pub struct Formatted {
    pub text: String,
    /// For each line of the input, whether the result has it.
    pub kept: Vec<bool>,
}

pub fn write(file: &SourceFile, lexed: &Lexed, places: &[Place]) -> Formatted {
    let text = file.text();
    let mut writer =
        Writer { text, lexed, places, next: 0, shift: None, run: Run::default(), out: Formatted::default() };
    let mut at = 0;
    for block in code_blocks(file) {
        writer.copy(&text[at..block.lines.start]);
        at = block.lines.start;
        let (margin, mut blanks, mut has_code) = (margin(&text[block.margin]), 0, false);
        for line in text[block.lines].split_inclusive('\n') {
            let end = at + line.trim_end_matches('\n').len();
            if lexed.pieces.get(writer.next).is_some_and(|piece| piece.range.start < end) {
                writer.blank_lines(std::mem::take(&mut blanks), has_code.then_some(&margin));
                writer.line(at, end, &margin);
                has_code = true;
            } else {
                blanks += 1;
            }
            at += line.len();
        }
        writer.blank_lines(blanks, None);
        writer.flush();
    }
    writer.copy(&text[at..]);
    writer.out
}

/// What the lines of a Markdown block start with, given what its fence does: quotation marks stay, and bullets do not.
fn margin(before_fence: &str) -> String {
    let mut margin = String::new();
    for character in before_fence.chars() {
        if margin.ends_with('>') && !BLANKS.contains(&character) {
            margin.push(' ');
        }
        margin.push(if matches!(character, '>' | '\t') { character } else { ' ' });
    }
    if margin.ends_with('>') {
        margin.push(' ');
    }
    margin
}

/// The column that follows a text at the start of a line.
fn width(text: &str) -> usize {
    let mut cells = text.split('\t').map(UnicodeWidthStr::width);
    let first = cells.next().unwrap_or(0);
    cells.fold(first, |column, cell| (column / TAB_WIDTH + 1) * TAB_WIDTH + cell)
}

/// Neighbouring lines whose closing comments are aligned.
#[derive(Default)]
struct Run<'a> {
    /// The code and the comment of each.
    lines: Vec<(String, &'a str)>,
    level: u8,
    narrowest: usize,
    widest: usize,
    /// Where the last comment stood in the input.
    old_column: usize,
}

struct Writer<'a> {
    text: &'a str,
    lexed: &'a Lexed<'a>,
    places: &'a [Place],
    /// The first piece that is not wholly written.
    next: usize,
    /// How far the line on which that piece began has moved. `None` if it is not indented and has not moved.
    shift: Option<isize>,
    run: Run<'a>,
    out: Formatted,
}

impl<'a> Writer<'a> {
    fn copy(&mut self, prose: &str) {
        self.out.text += prose;
        self.out.kept.extend(prose.split_inclusive('\n').map(|_| true));
    }

    /// Keeps the first of `count` blank lines if it is given a margin, and otherwise none.
    fn blank_lines(&mut self, count: usize, margin: Option<&String>) {
        if let Some(margin) = margin.filter(|_| count > 0) {
            self.push(margin);
        }
        self.out.kept.extend((0..count).map(|index| index == 0 && margin.is_some()));
    }

    fn line(&mut self, start: usize, end: usize, margin: &str) {
        let (lexed, first) = (self.lexed, self.next);
        let (code, pieces) = (&*lexed.code, &lexed.pieces);
        let count = pieces[first..].iter().take_while(|piece| piece.range.start < end).count();
        let (head, last) = (&pieces[first], &pieces[first + count - 1]);
        let text_start = (end - code[start..end].trim_start_matches(BLANKS).len()).max(head.range.start);
        let old_indent = width(&self.text[start..text_start]);
        let place = self.places[head.token];
        let level = if last.token == head.token && last.is_comment { place.comment_level } else { place.level };

        let mut line = margin.to_owned();
        if head.range.start >= start {
            line.extend(repeat_n(' ', usize::from(level) * LEVEL_WIDTH));
            let shift = width(&line) as isize - old_indent as isize;
            self.shift = (shift != 0 || level > 0).then_some(shift);
        } else if let Some(shift) = self.shift {
            line.extend(repeat_n(' ', old_indent.saturating_add_signed(shift).saturating_sub(width(margin))));
        } else {
            line = self.text[start..text_start].to_owned();
        }

        let has_closing_comment = last.is_comment && last.range.start >= start && last.range.end <= end;
        let indent = width(&line);
        for index in first..first + count - usize::from(has_closing_comment) {
            let piece = &pieces[index];
            if index > first {
                line += spacing::between(lexed, self.places, &pieces[index - 1], piece);
            }
            line += &code[piece.range.start.max(text_start)..piece.range.end.min(end)];
        }
        self.next += count - usize::from(last.range.end > end);
        self.out.kept.push(true);
        if !has_closing_comment {
            return self.push(&line);
        }

        let comment = code[last.range.clone()].trim_end_matches(BLANKS);
        let old_column = width(&self.text[start..last.range.start]);
        if count > 1 {
            self.join_run(line, comment, level);
        } else if !self.run.lines.is_empty() && old_column == self.run.old_column && old_column > indent + LEVEL_WIDTH {
            // The author set it under the comment above, which it carries on.
            self.run.lines.push((margin.to_owned(), comment));
        } else {
            self.push(&(line + comment));
        }
        self.run.old_column = old_column;
    }

    fn join_run(&mut self, code: String, comment: &'a str, level: u8) {
        let (width, run) = (width(&code), &self.run);
        let (narrowest, widest) = (run.narrowest.min(width), run.widest.max(width));
        if !run.lines.is_empty() && level == run.level && widest - narrowest <= MAX_PADDING {
            (self.run.narrowest, self.run.widest) = (narrowest, widest);
        } else {
            self.flush();
            self.run = Run { level, narrowest: width, widest: width, ..Run::default() };
        }
        self.run.lines.push((code, comment));
    }

    fn flush(&mut self) {
        for (code, comment) in self.run.lines.drain(..) {
            self.out.text += &code;
            self.out.text.extend(repeat_n(' ', self.run.widest + 1 - width(&code).min(self.run.widest)));
            self.out.text.extend([comment, "\n"]);
        }
    }

    fn push(&mut self, line: &str) {
        self.flush();
        self.out.text.extend([line.trim_end_matches(BLANKS), "\n"]);
    }
}
