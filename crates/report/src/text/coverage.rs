//! The parts of a model that commands do not exercise.

use super::style::{Ink, Style};
use super::summary::counted;
use crate::escape::printable;
use crate::{Coverage, CoverageItem, CoverageKind, Usage};

/// The most characters shown of a formula.
const WIDTH: usize = 100;

/// What holds over all the commands of a run.
pub fn overall_coverage(coverage: &Coverage, style: Style) -> String {
    let mut title = format!("Coverage over {}", counted(coverage.commands as u64, "command"));
    if coverage.passing_checks > 0 {
        title += &format!(", with {}", counted(coverage.passing_checks as u64, "passing check"));
    }
    format!("{}\n{}", style.paint(Ink::Bold, &title), findings(coverage, style))
}

pub(super) fn of_command(coverage: &Coverage, style: Style) -> String {
    format!("{}\n{}", style.paint(Ink::Faint, "Coverage"), findings(coverage, style))
}

fn findings(coverage: &Coverage, style: Style) -> String {
    let mut out: String = coverage.findings().map(|item| finding(item, style)).collect();
    if coverage.no_instance {
        out += "  The facts have no instance, so nothing is reached\n";
    }
    out + &format!("  {}\n", style.paint(Ink::Faint, &tally(&coverage.items)))
}

fn finding(item: &CoverageItem, style: Style) -> String {
    let CoverageItem { excerpt, within, .. } = item;
    let (noun, never, question) = match item.kind {
        CoverageKind::Fact => ("fact", "is not needed", "is needed"),
        CoverageKind::Predicate => ("predicate", "never holds", "can hold"),
        CoverageKind::Action => ("action", "never happens", "can happen"),
        CoverageKind::Alternative => ("alternative", "never holds", "can hold"),
        CoverageKind::Then => ("`implies` branch", "is never taken", "is taken"),
        CoverageKind::Else => ("`else` branch", "is never taken", "is taken"),
    };
    let text = excerpt.text.split_whitespace().collect::<Vec<_>>().join(" ");
    let text = text.char_indices().nth(WIDTH).map_or(text.clone(), |(end, _)| format!("{} ...", &text[..end]));
    let (subject, quoted) = match (item.kind, within) {
        (CoverageKind::Predicate | CoverageKind::Action, _) => (format!("the {noun} `{text}`"), String::new()),
        (CoverageKind::Fact, Some(within)) => (format!("this part of `{within}`"), text),
        (_, Some(within)) => (format!("this {noun} in `{within}`"), text),
        (_, None) => (format!("this {noun}"), text),
    };
    let sentence = match item.status {
        Usage::Never => format!("{subject} {never}"),
        _ => format!("undecided whether {subject} {question}"),
    };
    let place = printable(&format!("{}:{}:{}", excerpt.file, excerpt.line, excerpt.column));
    let quoted = if quoted.is_empty() { quoted } else { format!("    {}\n", printable(&quoted)) };
    format!("  {}: {}\n{quoted}", style.paint(Ink::Cyan, &place), printable(&sentence))
}

fn tally(items: &[CoverageItem]) -> String {
    use CoverageKind::{Action, Alternative, Else, Fact, Predicate, Then};
    let groups: [(&str, &[CoverageKind]); 4] = [
        ("facts needed", &[Fact]),
        ("actions reached", &[Action]),
        ("predicates reached", &[Predicate]),
        ("branches reached", &[Alternative, Then, Else]),
    ];
    let count = |(what, kinds): (&str, &[CoverageKind])| {
        let own = || items.iter().filter(|item| kinds.contains(&item.kind));
        let [used, undecided] =
            [Usage::Used, Usage::Undecided].map(|it| own().filter(|item| item.status == it).count());
        let (total, open) =
            (own().count(), if undecided > 0 { format!(" ({undecided} undecided)") } else { String::new() });
        (total > 0).then(|| format!("{used} of {total} {what}{open}"))
    };
    let counts: Vec<String> = groups.into_iter().filter_map(count).collect();
    if counts.is_empty() { "Nothing to examine".to_owned() } else { counts.join(", ") }
}
