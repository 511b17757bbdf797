//! Cuts from the text what a set of configurations decides.

use std::ops::Range;

use tombac_syntax::{FileId, SourceFile, Span, code_of};

use super::family::Family;
use super::points::{Place, PointKind, VariationPoint};
use tombac_frontend::family::{Set, Space};

/// Some configurations, and perhaps one command only.
#[derive(Clone, Copy)]
pub(super) struct Subfamily {
    pub region: Set,
    pub command: Option<Span>,
}

impl Subfamily {
    /// Whether some configuration here has the text at a place, and is in `case`.
    pub fn reaches(self, place: Place, case: Set, space: &mut Space) -> bool {
        if self.command.zip(place.command).is_some_and(|(wanted, own)| wanted != own) {
            return false;
        }
        let selecting = space.and(place.presence, case);
        space.intersects(self.region, selecting)
    }

    /// The cases of a point that occur here.
    pub fn cases(self, point: &VariationPoint, space: &mut Space) -> Vec<usize> {
        (0..point.cases.len()).filter(|&case| self.reaches(point.place, point.cases[case], space)).collect()
    }
}

/// Text to remove, and what to put in its place, which is no longer.
pub(super) type Cut = (Range<usize>, &'static str);

impl Family {
    /// In the order of the text, with no overlap.
    pub(super) fn cuts(&self, file: FileId, part: Subfamily, space: &mut Space) -> Vec<Cut> {
        let mut cuts = Vec::new();
        for point in self.variability.points.iter().filter(|point| point.span.file == file) {
            let (whole, cases) = (point.span.range(), part.cases(point, space));
            match (&point.kind, &cases[..]) {
                (PointKind::Choice { alternatives }, [] | [_]) => {
                    let kept = alternatives[cases.first().copied().unwrap_or(0)].range();
                    cuts.extend([(whole.start..kept.start, "("), (kept.end..whole.end, ")")]);
                }
                (PointKind::Block { .. }, [] | [1]) => cuts.push((whole, "{}")),
                (PointKind::Directive, _) | (_, []) => cuts.push((whole, "")),
                (PointKind::Choice { .. }, _) => {}
                (_, [1]) => cuts.push((whole, "")),
                (PointKind::Definition { marker }, _)
                | (PointKind::Constraint { marker, .. } | PointKind::Block { marker }, [_]) => {
                    cuts.push((marker.range(), ""));
                }
                (PointKind::Command { markers, expect, .. }, _) => {
                    cuts.extend(markers.iter().map(|marker| (marker.range(), "")));
                    cuts.extend(expect.map(|(marker, expected)| match space.and(part.region, expected) {
                        Set::EMPTY => (marker.range(), "expect 0"),
                        both if both == part.region => (marker.range(), "expect 1"),
                        _ => (marker.range(), ""),
                    }));
                }
                _ => {}
            }
        }
        cuts.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
        let mut end = 0;
        cuts.retain(|(range, _)| {
            let is_outermost = range.start >= end;
            end = end.max(range.end);
            is_outermost
        });
        cuts
    }
}

/// Pads each cut with spaces, so that every span of the result is a span of the original. Any Markdown inside a cut
/// stays, since it decides what else is code.
pub(super) fn padded(file: &SourceFile, cuts: &[Cut]) -> String {
    if cuts.is_empty() {
        return file.text().to_owned();
    }
    let (mut bytes, code) = (file.text().as_bytes().to_vec(), code_of(file));
    for (range, replacement) in cuts {
        range.clone().filter(|&at| !code.as_bytes()[at].is_ascii_whitespace()).for_each(|at| bytes[at] = b' ');
        let start = match *replacement {
            // A fence may follow, and needs its own line.
            ")" if bytes[range.start] == b'\n' => range.end - 1,
            // After a number, a word needs a space before it.
            word => range.start + usize::from(word.starts_with("expect")),
        };
        bytes[start..start + replacement.len()].copy_from_slice(replacement.as_bytes());
    }
    String::from_utf8(bytes).expect("spans end on character boundaries")
}

/// Leaves no trace of a cut: no spare blank, comma or empty line. Only if a cut holds Markdown is the text padded.
pub(super) fn tidy(file: &SourceFile, cuts: &[Cut]) -> String {
    const BLANK: [char; 2] = [' ', '\t'];
    let (text, code) = (file.text(), code_of(file));
    if cuts.iter().any(|(range, _)| text[range.clone()] != code[range.clone()]) {
        return padded(file, cuts);
    }
    let (mut out, mut at) = (String::new(), 0);
    for (range, replacement) in cuts {
        out += &text[at..range.start];
        if replacement.starts_with("expect") && !out.ends_with(char::is_whitespace) {
            out.push(' ');
        }
        out += replacement;
        let mut rest = &text[range.end..];
        if replacement.is_empty() {
            rest = rest.trim_start_matches(BLANK);
            if out.trim_end().ends_with([',', '{']) {
                rest = rest.strip_prefix(',').unwrap_or(rest).trim_start_matches(BLANK);
            }
            let before = out.trim_end_matches(BLANK);
            if rest.starts_with('\n') {
                if before.is_empty() || before.ends_with('\n') {
                    rest = &rest[1..];
                    if before.is_empty() || before.ends_with("\n\n") {
                        rest = rest.trim_start_matches('\n');
                    }
                }
                out.truncate(before.len());
            } else if !out.is_empty() && !out.ends_with(char::is_whitespace) {
                out.push(' ');
            }
        }
        if replacement.starts_with("expect") && rest.starts_with(char::is_alphanumeric) {
            out.push(' ');
        }
        at = text.len() - rest.len();
    }
    out + &text[at..]
}
