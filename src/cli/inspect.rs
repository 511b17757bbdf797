//! `tombac lint` and `tombac list`, which solve nothing.

use std::path::Path;
use std::sync::Arc;

use serde_json::json;
use tombac_driver::{Config, Driver};
use tombac_frontend::{Scopes, Stage};
use tombac_report::{CommandResult, SCHEMA_VERSION, json, text};
use tombac_syntax::Severity;

use super::args::{Lint, List, Plain, base_config};
use super::console::Console;
use super::{Ended, Status, inputs, load};

/// A growing scope may have no end.
const STAGES_LISTED: usize = 10;

pub fn lint(args: &Lint, console: &Console) -> Ended {
    let console = console.with_json(args.format == Plain::Json, Severity::Note).quiet_unless(args.strict);
    let config = Config { strict: args.strict, ..base_config() };
    let files = inputs::files(&args.files);
    let statuses = files.iter().map(|path| lint_file(path, &config, &console).unwrap_or_else(|status| status));
    Ok(statuses.fold(Status::Pass, Status::max))
}

fn lint_file(path: &Path, config: &Config, console: &Console) -> Ended {
    let driver = load::reported(path, config, &config.budget(Arc::default()), console)?;
    let warnings = driver.scope_warnings();
    console.diagnose(driver.model().sources(), &warnings)?;
    let fails = config.strict && !warnings.is_empty() || driver.judge_warnings().is_some();
    Ok(if fails { Status::Fail } else { Status::Pass })
}

pub fn list(args: &List, console: &Console) -> Ended {
    let console = console.with_json(args.format == Plain::Json, Severity::Error);
    let config = Config { rescope: args.scopes.rescope(), ..base_config() };
    let (files, mut status) = (inputs::files(&args.files), Status::Pass);
    for (place, path) in files.iter().enumerate() {
        if files.len() > 1 && args.format == Plain::Text {
            let gap = if place > 0 { "\n" } else { "" };
            console.print(format!("{gap}== {}\n", text::printable(&path.to_string_lossy())))?;
        }
        status = status.max(match load::reported(path, &config, &config.budget(Arc::default()), &console) {
            Ok(driver) => list_commands(&driver, args.format, &console)?,
            Err(status) => status,
        });
    }
    Ok(status)
}

fn list_commands(driver: &Driver, format: Plain, console: &Console) -> Ended {
    let mut status = Status::Pass;
    for index in 0..driver.model().command_count() {
        let heading = driver.heading(index);
        // A later stage with a wrong scope may never be reached.
        let stages = (1..=STAGES_LISTED).map(|stage| Stage { command: index, index: stage });
        let stages = stages.take_while(|&stage| driver.model().stage_kind(stage).is_some());
        let later: Vec<Scopes> = stages.map_while(|stage| driver.model().scopes(stage).ok()).collect();
        match driver.model().scopes(Stage::first(index)) {
            Ok(scopes) if format == Plain::Json => console.print(json_line(&heading, &scopes, &later))?,
            Ok(scopes) => console.print(text_lines(&heading, &scopes, &later, console.style))?,
            Err(diagnostic) => status = console.reject(driver.model().sources(), &[diagnostic]),
        }
    }
    Ok(status)
}

fn text_lines(command: &CommandResult, scopes: &Scopes, later: &[Scopes], style: text::Style) -> String {
    let expect = command.expect.map(|expect| format!(" expect {}", u8::from(expect))).unwrap_or_default();
    let (heading, scopes) = (text::heading(command, style), text::printable(&scopes.text));
    let mut lines = format!("{:>2}  {}{expect}\n    {scopes}\n", command.index, heading.trim_end());
    for (scopes, stage) in later.iter().zip(1..) {
        let text =
            if stage < STAGES_LISTED { format!("then {}", text::printable(&scopes.text)) } else { "and so on".into() };
        lines += &format!("    {text}\n");
    }
    lines
}

fn json_line(command: &CommandResult, scopes: &Scopes, later: &[Scopes]) -> String {
    let signatures = |scopes: &Scopes| -> Vec<_> {
        scopes.sigs.iter().map(|sig| json!({ "name": sig.name, "size": sig.size, "exact": sig.is_exact })).collect()
    };
    let steps = |scopes: &Scopes| scopes.steps.map(|steps| json!({ "min": steps.min, "max": steps.max }));
    let mut line = json!({
        "schema": SCHEMA_VERSION,
        "file": command.file,
        "index": command.index,
        "kind": command.kind,
        "name": command.name,
        "scope": command.scope,
        "expect": command.expect,
        "signatures": signatures(scopes),
        "bitwidth": scopes.bitwidth,
        "max_seq": scopes.max_seq,
        "steps": steps(scopes),
    });
    if !later.is_empty() {
        let stage = |it: &Scopes| json!({ "signatures": signatures(it), "bitwidth": it.bitwidth, "max_seq": it.max_seq, "steps": steps(it) });
        line["later_stages"] = later.iter().take(STAGES_LISTED - 1).map(stage).collect();
        line["more_stages"] = (later.len() == STAGES_LISTED).into();
    }
    json::compact(&line) + "\n"
}
