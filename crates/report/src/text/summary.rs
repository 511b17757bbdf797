//! The lines before and after a command's instances.

use super::induction;
use super::style::{Ink, Style};
use super::{certificate, extent};
use crate::escape::printable;
use crate::{CommandKind, CommandResult, Configurations, Conflict, Excerpt, Instance, Region, Status, Verdict};

/// The command as the model would write it.
pub fn heading(result: &CommandResult, style: Style) -> String {
    let question = if result.inductive { " (test of induction)" } else { "" };
    format!("{}{question}\n", style.paint(Ink::Bold, &printable(&result.command())))
}

/// The line above the instance with this index, which counts from 0.
fn caption(result: &CommandResult, index: usize, style: Style) -> String {
    let mut title = match result.kind {
        _ if result.inductive => format!("Counterexample to induction {}", index + 1),
        CommandKind::Run => format!("Instance {}", index + 1),
        CommandKind::Check => format!("Counterexample {}", index + 1),
    };
    // Regions come in the order of their witnesses, so this is seldom a search.
    if let Some(region) =
        result.regions.get(index).into_iter().chain(&result.regions).find(|it| it.witness == Some(index))
    {
        title += &format!(", when {}", printable(&region.condition));
    }
    format!("{}\n", style.paint(Ink::Faint, &title))
}

/// An instance under a line that numbers it. The index counts from 0.
pub fn captioned(result: &CommandResult, index: usize, instance: &Instance, style: Style) -> String {
    let remark = if result.inductive { format!("  {}\n", induction::remark(instance)) } else { String::new() };
    caption(result, index, style) + &super::instance(instance, style) + &remark
}

fn dead_end(path: &Instance, style: Style) -> String {
    let last = path.states.len().saturating_sub(1);
    let end =
        if last == 0 { "This initial state has no successor".into() } else { format!("State {last} has no successor") };
    format!(
        "{}\n{}  {}\n",
        style.paint(Ink::Faint, "Dead end"),
        super::instance(path, style),
        style.paint(Ink::Bold, &end)
    )
}

/// The evaluations, dead end, core, conflict and regions, then the verdict on one line. `count` is the number of instances found.
pub fn verdict(result: &CommandResult, count: usize, style: Style) -> String {
    let mut out = evaluations(result, count, style);
    out.extend(result.dead_end.iter().map(|path| dead_end(path, style)));
    out += &(core(result, style) + &super::invariant(result, style));
    out.extend(result.conflict.iter().map(|each| conflict(each, style)));
    if !result.regions.is_empty() {
        out += &format!("{}\n", style.paint(Ink::Faint, "Configurations"));
        out.extend(result.regions.iter().map(|each| region(result.kind, each)));
    }
    out.extend(result.coverage.iter().map(|coverage| super::coverage::of_command(coverage, style)));
    out.extend(certificate::evidence(result).iter().map(|line| format!("{}\n", style.paint(Ink::Faint, line))));
    let ink = match result.status {
        Status::Pass => Ink::Green,
        Status::Undecided => Ink::Yellow,
        Status::Fail | Status::Invalid | Status::Internal => Ink::Red,
    };
    let mut effort = duration(result.total_ms());
    if let Some(tried) = result.candidates_tried {
        effort += &format!(", {}", counted(tried, "candidate"));
    }
    out + &format!(
        "{} {}\n",
        style.paint(ink, &outcome(result, count)),
        style.paint(Ink::Faint, &format!("({effort})"))
    )
}

/// The verdict as a sentence.
pub fn outcome(result: &CommandResult, count: usize) -> String {
    finding(result, count) + &certificate::remark(result)
}

fn finding(result: &CommandResult, count: usize) -> String {
    let noun = noun(result.kind);
    // A limit that left a verdict uncertified is named there.
    let is_uncertified =
        result.certified == Some(false) && result.regions.iter().all(|it| it.verdict != Verdict::Unknown);
    let reason =
        result.reason.as_deref().or(result.stop.as_deref()).filter(|_| !is_uncertified || result.stop.is_none());
    let because = || reason.map(|reason| format!(": {}", printable(reason))).unwrap_or_default();
    if let Some(configurations) = result.configurations.as_ref().filter(|_| result.verdict != Verdict::Error) {
        let stopped = if reason.is_some() { format!(" Some are undecided{}.", because()) } else { String::new() };
        return format!("{}.{stopped}{}", family_outcome(result, configurations), extent::reached(result));
    }
    let found = match result.verdict {
        Verdict::Unknown => return format!("Undecided{}.{}", because(), extent::reached(result)),
        Verdict::Error if result.status == Status::Internal => return format!("Internal error{}.", because()),
        Verdict::Error => return format!("Error{}.{}", because(), extent::reached(result)),
        Verdict::Unsat if result.inductive => induction::HOLDS.to_owned(),
        Verdict::Sat if result.inductive => induction::FAILS.to_owned(),
        Verdict::Unsat => format!("No {noun} in this scope{}", extent::lengths(result)),
        Verdict::Sat if count > 1 => format!("Found {count} {noun}s"),
        Verdict::Sat if result.kind == CommandKind::Run => "Found an instance".to_owned(),
        Verdict::Sat => "Found a counterexample".to_owned(),
    };
    let judgement = match result.expect {
        Some(_) if result.as_expected => ", as expected".to_owned(),
        Some(expect) if expect != (result.verdict == Verdict::Sat) => {
            format!(", against `expect {}`", u8::from(expect))
        }
        _ => String::new(),
    };
    let stopped = match (result.shortest, reason) {
        (Some(false), _) => format!(" The trace is not known to be the shortest{}.", because()),
        (_, Some(_)) => format!(" Stopped early{}.", because()),
        (_, None) => String::new(),
    };
    format!("{found}{judgement}.{stopped}{}", extent::reached(result))
}

fn family_outcome(result: &CommandResult, configurations: &Configurations) -> String {
    let Configurations { condition, count, total, expect, unexpected } = configurations;
    let noun = if result.inductive { "counterexample to induction" } else { noun(result.kind) };
    let article = if result.kind == CommandKind::Run { "an" } else { "a" };
    let found = match count.as_str() {
        "0" if result.verdict == Verdict::Unknown => format!("No {noun} found in {total} configurations"),
        "0" => format!("No {noun} in this scope, in any configuration of {total}{}", extent::lengths(result)),
        _ if count == total => format!("Found {article} {noun} in every configuration of {total}"),
        _ => format!("Found {article} {noun} in {count} of {total} configurations, when {condition}"),
    };
    printable(&match (expect, unexpected) {
        (Some(_), Some(unexpected)) => format!("{found}; against expectation when {unexpected}"),
        (Some(_), None) if result.as_expected => format!("{found}, as expected"),
        _ => found,
    })
}

pub(super) fn noun(kind: CommandKind) -> &'static str {
    match kind {
        CommandKind::Run => "instance",
        CommandKind::Check => "counterexample",
    }
}

fn evaluations(result: &CommandResult, count: usize, style: Style) -> String {
    let (mut out, names_states) = (String::new(), result.evaluations.iter().any(|each| each.state > 0));
    for evaluation in &result.evaluations {
        let mut places = Vec::new();
        if count > 1 {
            places.push(format!("{} {}", noun(result.kind), evaluation.instance + 1));
        }
        if names_states {
            places.push(format!("state {}", evaluation.state));
        }
        let place = if places.is_empty() { String::new() } else { format!("  ({})", places.join(", ")) };
        let (expression, value) = (printable(&evaluation.expression), super::value(&evaluation.value));
        out += &format!("{} = {value}{}\n", style.paint(Ink::Cyan, &expression), style.paint(Ink::Faint, &place));
    }
    out
}

fn core(result: &CommandResult, style: Style) -> String {
    if result.core.is_empty() {
        return String::new();
    }
    format!("Together, these rule out every {}:\n", noun(result.kind)) + &excerpts(&result.core, style)
}

fn conflict(conflict: &Conflict, style: Style) -> String {
    let mut out = String::from("The given data has no instance. These are in conflict:\n");
    for row in &conflict.rows {
        let tuple = printable(&row.tuple.join(" -> "));
        out += &format!("  {} holds {tuple}\n", style.paint(Ink::Cyan, &printable(&row.relation)));
    }
    out + &excerpts(&conflict.constraints, style)
}

fn excerpts(excerpts: &[Excerpt], style: Style) -> String {
    let mut out = String::new();
    for excerpt in excerpts {
        let place = format!("{}:{}:{}", printable(&excerpt.file), excerpt.line, excerpt.column);
        out += &format!("  {}\n", style.paint(Ink::Cyan, &place));
        out.extend(excerpt.text.lines().map(|line| format!("    {}\n", printable(&line.replace('\t', "  ")))));
    }
    out
}

fn region(kind: CommandKind, region: &Region) -> String {
    let noun = noun(kind);
    let verdict = match (region.verdict, region.witness) {
        (Verdict::Sat, Some(index)) => format!("{noun} {}", index + 1),
        (Verdict::Sat, None) => format!("some {noun}"),
        (Verdict::Unsat, _) => format!("no {noun}"),
        (Verdict::Unknown, _) => "undecided".to_owned(),
        (Verdict::Error, _) => "error".to_owned(),
    };
    format!("  {verdict:<18} {:>6}  {}\n", printable(&region.count), printable(&region.condition))
}

pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn duration(milliseconds: f64) -> String {
    match milliseconds {
        ..10.0 => format!("{milliseconds:.1} ms"),
        ..1000.0 => format!("{milliseconds:.0} ms"),
        _ => format!("{:.1} s", milliseconds / 1000.0),
    }
}
