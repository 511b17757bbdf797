//! Cuts from the text what a set of configurations decides.

use std::ops::Range;

use tombac_syntax::{FileId, Span};

use super::family::Family;
use super::site::{Place, Shape, Site};
use super::space::{Set, Space};

/// A part of a family: some configurations, and perhaps one command only.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub region: Set,
    pub command: Option<Span>,
}

impl Part {
    /// The configurations of this part that have the text at a place.
    pub fn reaching(self, place: Place, space: &mut Space) -> Set {
        match (self.command, place.command) {
            (Some(wanted), Some(own)) if wanted != own => Set::EMPTY,
            _ => space.and(self.region, place.when),
        }
    }

    /// The cases of a site that occur in this part.
    pub fn cases(self, site: &Site, space: &mut Space) -> Vec<usize> {
        let reaching = self.reaching(site.place, space);
        (0..site.cases.len()).filter(|&case| space.meets(reaching, site.cases[case])).collect()
    }
}

/// Text to remove, and what to put in its place, which is no longer.
pub(super) type Cut = (Range<usize>, &'static str);

impl Family {
    /// In the order of the text, with no overlap.
    pub(super) fn cuts(&self, file: FileId, part: Part, space: &mut Space) -> Vec<Cut> {
        let mut cuts = Vec::new();
        for site in self.survey.sites.iter().filter(|site| site.span.file == file) {
            let (whole, cases) = (site.span.range(), part.cases(site, space));
            match (&site.shape, &cases[..]) {
                (Shape::Choice { alternatives }, [] | [_]) => {
                    let kept = alternatives[cases.first().copied().unwrap_or(0)].range();
                    cuts.extend([(whole.start..kept.start, "("), (kept.end..whole.end, ")")]);
                }
                (Shape::Block { .. }, [] | [1]) => cuts.push((whole, "{}")),
                (Shape::Directive, _) | (_, []) => cuts.push((whole, "")),
                (Shape::Choice { .. }, _) => {}
                (_, [1]) => cuts.push((whole, "")),
                (Shape::Inert { marker }, _) | (Shape::Constraining { marker, .. } | Shape::Block { marker }, [_]) => {
                    cuts.push((marker.range(), ""));
                }
                (Shape::Command { markers, expect, .. }, _) => {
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

/// Pads each cut with spaces, so that every span of the result is a span of the original.
pub(super) fn padded(text: &str, cuts: &[Cut]) -> String {
    let mut bytes = text.as_bytes().to_vec();
    for (range, replacement) in cuts {
        bytes[range.clone()].fill(b' ');
        // After a number, a word needs a space before it.
        let start = range.start + usize::from(replacement.starts_with("expect"));
        bytes[start..start + replacement.len()].copy_from_slice(replacement.as_bytes());
    }
    String::from_utf8(bytes).expect("spans end on character boundaries")
}

/// Leaves no trace of a cut: no spare blank, comma or empty line.
pub(super) fn tidy(text: &str, cuts: &[Cut]) -> String {
    const BLANK: [char; 2] = [' ', '\t'];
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
