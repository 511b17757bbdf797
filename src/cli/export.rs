//! `tombac export`.

use std::io::IsTerminal;

use tombac_driver::{Config, ExportFormat, Symmetry};
use tombac_report::text::printable_lines;

use super::args::Export;
use super::console::Console;
use super::{Ended, Status, inputs, load, signals};

pub fn export(args: &Export, console: &Console) -> Ended {
    let is_binary = args.format != ExportFormat::Dimacs;
    if is_binary && std::io::stdout().is_terminal() {
        return Err(console.fail("", "AIGER is a binary format; redirect the output to a file"));
    }
    let symmetry = if args.no_symmetry { Symmetry::Off } else { Symmetry::Break };
    let config = Config { symmetry, ..args.meaning.config(&args.limits) };
    let budget = config.budget(signals::catch());
    let driver = load::reported(&inputs::file(&args.file), &config, &budget, console)?;
    let command = match &args.command {
        Some(selector) => load::command(&driver, selector, console)?,
        None if driver.model().command_count() == 1 => 0,
        None => return Err(console.fail("", "the model has several commands; choose one with --command")),
    };
    let text = driver
        .export(command, args.format, &budget)
        .map_err(|failure| console.reject_failure(&driver, command, failure))?;
    if is_binary { console.print(text) } else { print_dimacs(&text, console) }.map(|()| Status::Pass)
}

pub fn print_dimacs(text: &[u8], console: &Console) -> Result<(), Status> {
    // The comments before the clauses name atoms, and a string may hold anything.
    let comments = text.split_inclusive(|&byte| byte == b'\n').take_while(|line| line.starts_with(b"c "));
    let (comments, clauses) = text.split_at(comments.map(<[u8]>::len).sum());
    console.print(printable_lines(&String::from_utf8_lossy(comments)))?;
    console.print(clauses)
}
