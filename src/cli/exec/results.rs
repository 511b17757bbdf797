//! Each command's files, its line of progress and its entry in the receipt.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use chrono::Local;
use tombac_alloy::Model;
use tombac_driver::{Budget, Driver, ExportFormat};
use tombac_report::exec::{CommandEntry, Receipt, Stamp};
use tombac_report::text::printable;
use tombac_report::{CommandKind, CommandResult, Instance, Verdict};

use super::folder::{self, Folder};
use super::{Exec, entries};
use crate::cli::console::Console;
use crate::cli::export::print_dimacs;
use crate::cli::run::Sink;
use crate::cli::{Ended, Status};

/// The receipt is written whole each time, so after a command it is only if it has not been for this long.
const RECEIPT_INTERVAL: Duration = Duration::from_secs(1);

pub struct Results<'a> {
    args: &'a Exec,
    model: &'a Model,
    console: Console,
    /// `None` for standard output, which gets no receipt.
    folder: Option<Folder>,
    keys: HashMap<usize, String>,
    receipt: Receipt,
    receipt_written: Option<Instant>,
    time_zone: String,
    commands_done: usize,
    solutions: usize,
    last_solution: Instant,
    has_failed: bool,
}

impl<'a> Results<'a> {
    pub fn new(
        args: &'a Exec,
        model: &'a Model,
        keys: HashMap<usize, String>,
        folder: Option<Folder>,
        console: Console,
    ) -> Self {
        Self {
            args,
            model,
            console,
            folder,
            keys,
            receipt: Receipt::new(&entries::settings(args, model)),
            receipt_written: None,
            time_zone: iana_time_zone::get_timezone().unwrap_or_else(|_| Local::now().format("GMT%:z").to_string()),
            commands_done: 0,
            solutions: 0,
            last_solution: Instant::now(),
            has_failed: false,
        }
    }

    /// Writes a command as DIMACS, in place of solving it.
    pub fn export(&mut self, driver: &Driver, command: usize, budget: &Budget) -> Result<(), Status> {
        let (heading, name) = (driver.heading(command), folder::cnf_name(&self.keys[&command]));
        let mut entry = entries::command(self.model, &heading);
        match (driver.export(command, ExportFormat::Dimacs, budget), &self.folder) {
            (Ok(dimacs), None) => print_dimacs(&dimacs, &self.console)?,
            (Ok(dimacs), Some(folder)) => {
                folder.write(&name, &dimacs)?;
                entry.transform_path = Some(name.clone());
            }
            (Err(failure), _) => {
                entry.error = Some(failure.to_string());
                self.console.reject_failure(driver, command, failure);
            }
        }
        self.record(&heading, &entry, &format!("  {name}"))
    }

    /// `outcome` ends the line of progress, unless the command has an error.
    fn record(&mut self, command: &CommandResult, entry: &CommandEntry, outcome: &str) -> Result<(), Status> {
        if self.folder.is_some() && !self.console.quiet {
            let keyword = if command.kind == CommandKind::Check { "check" } else { "run" };
            let outcome = entry.error.as_ref().map_or(outcome.to_owned(), |reason| format!("!{reason}"));
            let line = format!("{:02}. {keyword:<5} {:<20} {outcome}", self.commands_done, command.name);
            self.console.tell(&(printable(&line) + "\n"));
        }
        self.has_failed |= entry.error.is_some();
        self.commands_done += 1;
        self.receipt.add_command(&self.keys[&command.index], entry);
        if self.receipt_written.is_none_or(|at| at.elapsed() > RECEIPT_INTERVAL) {
            self.write_receipt()
        } else {
            Ok(())
        }
    }

    fn write_receipt(&mut self) -> Result<(), Status> {
        self.folder.iter().try_for_each(|folder| folder.write_receipt(&self.receipt.to_json()))?;
        self.receipt_written = Some(Instant::now());
        Ok(())
    }

    /// Why a command has no verdict, or fewer solutions than were asked for and may exist.
    fn shortfall(&self, result: &CommandResult) -> Option<String> {
        let is_cut_short = result.stop.is_some() && self.solutions < self.args.repeat().max(1) as usize;
        let falls_short = match result.verdict {
            Verdict::Unknown | Verdict::Error => true,
            Verdict::Sat if is_cut_short => true,
            Verdict::Sat | Verdict::Unsat => !matches!(result.status, Status::Pass | Status::Fail),
        };
        falls_short.then(|| result.reason.clone().unwrap_or_else(|| "it is undecided".to_owned()))
    }

    fn complain(&mut self, result: &CommandResult, complaint: &str) {
        self.has_failed = true;
        self.console.fail(&result.file, format!("`{}` {complaint}", result.command()));
    }

    pub fn finish(mut self) -> Ended {
        if self.commands_done > 0 {
            self.write_receipt()?;
        }
        Ok(if self.has_failed { Status::Fail } else { Status::Pass })
    }
}

impl Sink for Results<'_> {
    fn begin(&mut self, _: &CommandResult) -> Result<(), Status> {
        (self.solutions, self.last_solution) = (0, Instant::now());
        Ok(())
    }

    fn instance(&mut self, command: &CommandResult, instance: Instance) -> Result<(), Status> {
        let (now, number) = (Local::now(), self.solutions);
        let stamp = Stamp {
            duration_ms: std::mem::replace(&mut self.last_solution, Instant::now()).elapsed().as_millis() as u64,
            unix_ms: now.timestamp_millis(),
            local_time: now.format("%Y-%m-%dT%H:%M:%S%.f").to_string(),
            time_zone: self.time_zone.clone(),
        };
        self.solutions += 1;
        if self.folder.is_some() {
            self.receipt.add_solution(&instance, &stamp);
        }
        let Some(form) = self.args.solution_type() else { return Ok(()) };
        let text = form.write(&instance, command, number, &stamp);
        match &self.folder {
            Some(out) => out.write(&folder::solution_name(&self.keys[&command.index], number, form), text.as_bytes()),
            None => self.console.print(text),
        }
    }

    fn end(&mut self, mut result: CommandResult) -> Result<(), Status> {
        for witness in std::mem::take(&mut result.instances) {
            self.instance(&result, witness)?;
        }
        let entry = CommandEntry { error: self.shortfall(&result), ..entries::command(self.model, &result) };
        let mut outcome = match result.verdict {
            Verdict::Sat => format!("{:>5}/{:<5} SAT", self.solutions, self.args.repeat_as_given()),
            _ => "    0       UNSAT".to_owned(),
        };
        let is_expected = result.expect.is_some() || result.configurations.iter().any(|family| family.expect.is_some());
        let is_unexpected = is_expected && result.status == Status::Fail;
        if is_unexpected {
            outcome += &format!(" expects={}", entry.expects);
        }
        self.record(&result, &entry, &outcome)?;
        if is_unexpected {
            let found = if result.verdict == Verdict::Sat { "satisfiable" } else { "unsatisfiable" };
            self.complain(&result, &format!("is {found}, against expectation"));
        }
        // An error has had its diagnostic.
        if let Some(reason) = entry.error.filter(|_| result.verdict != Verdict::Error) {
            self.complain(&result, &format!("was not solved to its end: {reason}"));
        }
        Ok(())
    }

    /// The model is loaded beforehand, so only a signal leads here.
    fn outside_commands(&mut self, _: CommandResult) -> Result<(), Status> {
        self.has_failed = true;
        Ok(())
    }
}
