//! `tombac lint` and `tombac list`, which solve nothing.

use std::path::Path;

use serde_json::json;
use tombac::analysis::{Analyser, Settings};
use tombac_alloy::Scopes;
use tombac_report::{CommandResult, SCHEMA_VERSION, text};
use tombac_syntax::{Diagnostic, Severity};

use super::args::{Lint, List, Plain};
use super::console::Console;
use super::{Ended, Status, load};

pub fn lint(args: &Lint, console: &Console) -> Ended {
    let console = console.with_json(args.format == Plain::Json, Severity::Note).quiet_unless(args.strict);
    let statuses = args.files.iter().map(|path| lint_file(path, args.strict, &console).unwrap_or_else(|status| status));
    Ok(statuses.fold(Status::AsExpected, Status::worst))
}

fn lint_file(path: &Path, strict: bool, console: &Console) -> Ended {
    let model = load::model(path, console)?;
    // As in Alloy, a wrong scope spoils only its own command.
    let first_stages = model.commands().iter().filter_map(|command| command.stages().next());
    let errors = first_stages.filter_map(|stage| model.scopes(&stage).err());
    let warnings: Vec<Diagnostic> = errors.map(|error| Diagnostic { severity: Severity::Warning, ..error }).collect();
    console.diagnose(model.sources(), &warnings)?;
    let has_warning = !warnings.is_empty() || load::has_warning(model.warnings());
    Ok(if strict && has_warning { Status::Unexpected } else { Status::AsExpected })
}

pub fn list(args: &List, console: &Console) -> Ended {
    let console = console.with_json(args.format == Plain::Json, Severity::Error);
    let model = load::model(&args.file, &console)?;
    let analyser = Analyser::new(model.clone(), Settings::default());
    let mut status = Status::AsExpected;
    for (index, command) in model.commands().iter().enumerate() {
        let heading = analyser.blank_result(index);
        // A growing scope is shown where it starts.
        match command.stages().next().map(|stage| model.scopes(&stage)) {
            Some(Ok(scopes)) if args.format == Plain::Json => console.print(json_line(&heading, &scopes))?,
            Some(Ok(scopes)) => console.print(text_lines(&heading, &scopes, console.style))?,
            Some(Err(diagnostic)) => status = console.reject(model.sources(), &[diagnostic]),
            None => {}
        }
    }
    Ok(status)
}

fn text_lines(command: &CommandResult, scopes: &Scopes, style: text::Style) -> String {
    let expect = command.expect.map(|expect| format!(" expect {}", u8::from(expect))).unwrap_or_default();
    format!("{:>2}  {}{expect}\n    {scopes}\n", command.index, text::heading(command, style).trim_end())
}

fn json_line(command: &CommandResult, scopes: &Scopes) -> String {
    let signatures = scopes.sigs.iter().map(|sig| json!({ "name": sig.name, "size": sig.size, "exact": sig.is_exact }));
    let line = json!({
        "schema": SCHEMA_VERSION,
        "file": command.file,
        "index": command.index,
        "kind": command.kind,
        "name": command.name,
        "scope": command.scope,
        "expect": command.expect,
        "signatures": signatures.collect::<Vec<_>>(),
        "bitwidth": scopes.bitwidth,
        "max_seq": scopes.max_seq,
        "steps": scopes.steps.map(|steps| json!({ "min": steps.min, "max": steps.max })),
    });
    format!("{line}\n")
}
