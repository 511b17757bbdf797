//! Results in the chosen format, each part printed as early as the format allows.

use tombac_driver::Extras;
use tombac_report::{CommandResult, Instance, dot, html, json, junit, text, xml};

use crate::cli::Status;
use crate::cli::args::Format;
use crate::cli::console::Console;

impl Format {
    /// What it shows of an instance beyond the relations.
    pub fn extras(self) -> Extras {
        match self {
            Self::Text | Self::Junit => Extras::TEXT,
            Self::Xml => Extras::XML,
            _ => Extras::DATA,
        }
    }
}

pub struct Output {
    format: Format,
    console: Console,
    names_files: bool,
    last_file: Option<String>,
    count: usize,
    /// The current command's instances, in a format that prints them with the verdict.
    held: Vec<Instance>,
    /// Every result so far, in a format that is one document.
    results: Vec<CommandResult>,
}

impl Output {
    pub fn new(format: Format, console: Console, names_files: bool) -> Self {
        Self { format, console, names_files, last_file: None, count: 0, held: Vec::new(), results: Vec::new() }
    }

    pub fn begin(&mut self, command: &CommandResult) -> Result<(), Status> {
        self.count = 0;
        if self.format != Format::Text {
            return Ok(());
        }
        let last_file = self.last_file.replace(command.file.clone());
        let mut lines = if last_file.is_some() { "\n".to_owned() } else { String::new() };
        if self.names_files && last_file.as_ref() != Some(&command.file) {
            lines += &format!("== {}\n", text::printable(&command.file));
        }
        self.console.print(lines + &text::heading(command, self.console.style))
    }

    pub fn instance(&mut self, command: &CommandResult, instance: Instance) -> Result<(), Status> {
        let style = self.console.style;
        self.count += 1;
        match self.format {
            Format::Text => self.console.print(text::captioned(command, self.count - 1, &instance, style)),
            Format::Xml => self.console.print(xml::instance(&instance, command)),
            Format::Dot => {
                self.console.print(dot::instance(&instance, text::heading(command, text::Style::default()).trim_end()))
            }
            Format::Jsonl => self.console.print(json::instance(&instance, self.count - 1, command)),
            // A failure shows its first instance.
            Format::Junit if self.count > 1 => Ok(()),
            Format::Json | Format::Html | Format::Junit => {
                self.held.push(instance);
                Ok(())
            }
        }
    }

    pub fn end(&mut self, mut result: CommandResult) -> Result<(), Status> {
        for witness in std::mem::take(&mut result.instances) {
            self.instance(&result, witness)?;
        }
        result.instances = std::mem::take(&mut self.held);
        match self.format {
            Format::Text => return self.console.print(text::verdict(&result, self.count, self.console.style)),
            Format::Json | Format::Jsonl => return self.console.print(json::result(&result)),
            // These formats have no way to say that there is no instance.
            Format::Xml | Format::Dot if !self.console.quiet => {
                let plain = text::Style::default();
                self.console.tell(&(text::heading(&result, plain) + &text::verdict(&result, self.count, plain)));
            }
            Format::Xml | Format::Dot => {}
            Format::Junit if result.status == Status::Pass => {
                self.results.push(CommandResult { instances: Vec::new(), ..result });
            }
            Format::Html | Format::Junit => self.results.push(result),
        }
        Ok(())
    }

    /// Keeps what went wrong apart from any command, such as a file that could not be loaded, from looking like a
    /// success in a document. In the other formats an error has its diagnostics.
    pub fn outside_commands(&mut self, result: CommandResult) -> Result<(), Status> {
        match (self.format, result.reason.as_ref().filter(|_| result.stop.is_some())) {
            (Format::Html | Format::Junit, _) => self.results.push(result),
            (_, None) => {}
            (Format::Json | Format::Jsonl, Some(_)) => self.console.print(json::result(&result))?,
            (_, Some(reason)) => {
                let file = text::printable(&result.file);
                self.console.tell(&format!("Undecided: {reason} before {file} was read to its end.\n"));
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), Status> {
        match self.format {
            Format::Html => self.console.print(html::page(&self.results)),
            Format::Junit => self.console.print(junit::report(&self.results)),
            _ => Ok(()),
        }
    }
}
