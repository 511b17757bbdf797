//! Results in the chosen format, each part printed as early as the format allows.

use std::path::{Path, PathBuf};

use tombac_driver::{Conclusion, Extras};
use tombac_report::{CommandResult, Coverage, Instance, json, junit, text, xml};

use super::Sink;
use super::folder::Folder;
use super::pictures::Pictures;
use crate::cli::Status;
use crate::cli::args::{Format, Run};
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
    /// That of standard output, which with a folder has the verdicts only.
    printed: Format,
    folder: Option<Folder>,
    pictures: Pictures,
    console: Console,
    names_files: bool,
    last_file: Option<String>,
    /// What was known of the current command before it was solved.
    heading: CommandResult,
    count: usize,
    /// The current command's instances, in a format that prints them with the verdict.
    held: Vec<Instance>,
    /// Every result so far, in a format that is one document.
    results: Vec<CommandResult>,
    /// Over the commands so far.
    coverage: Option<Coverage>,
}

fn extension(format: Format) -> &'static str {
    match format {
        Format::Text => "txt",
        Format::Json => "json",
        Format::Jsonl => "jsonl",
        Format::Xml | Format::Junit => "xml",
        Format::Dot => "dot",
        Format::Svg => "svg",
        Format::Html => "html",
    }
}

impl Output {
    pub fn new(args: &Run, files: &[PathBuf], console: Console) -> Result<Self, Status> {
        let (format, pictures) = (args.format, Pictures::new(args, console)?);
        let folder = args.output.as_ref().map(|path| Folder::create(path, extension(format), files, console));
        let is_json = matches!(format, Format::Json | Format::Jsonl);
        Ok(Self {
            format,
            printed: if folder.is_none() || is_json { format } else { Format::Text },
            folder: folder.transpose()?,
            pictures,
            console,
            names_files: files.len() > 1 || args.files[0].is_dir(),
            last_file: None,
            heading: CommandResult::default(),
            count: 0,
            held: Vec::new(),
            results: Vec::new(),
            coverage: None,
        })
    }

    /// One instance as a whole file, unless it is too large to draw.
    fn document(&mut self, command: &CommandResult, number: usize, instance: Instance) -> Option<String> {
        let plain = text::Style::default();
        let alone = |instance| CommandResult {
            instances: vec![instance],
            ..Conclusion::of_instance(self.heading.clone()).result
        };
        Some(match self.format {
            Format::Text => text::heading(command, plain) + &text::captioned(command, number, &instance, plain),
            Format::Json => json::result(&alone(instance)),
            Format::Jsonl => json::instance(&instance, number, command),
            Format::Xml => xml::instance(&instance, command),
            Format::Dot | Format::Svg => self.pictures.draw(self.format, command, &instance)?,
            Format::Html => self.pictures.page(&[alone(instance)]),
            Format::Junit => unreachable!("a report is about a command"),
        })
    }

    fn announce(&self, path: &Path) -> Result<(), Status> {
        if self.printed != Format::Text {
            return Ok(());
        }
        self.console.print(format!("Wrote {}\n", text::printable(&path.to_string_lossy())))
    }

    fn overall_coverage(&self, coverage: &Coverage) -> Result<(), Status> {
        match self.printed {
            Format::Json | Format::Jsonl => return self.console.print(json::overall_coverage(coverage)),
            // It would repeat what the command said.
            _ if coverage.commands == 1 => {}
            Format::Text => {
                return self.console.print(format!("\n{}", text::overall_coverage(coverage, self.console.style)));
            }
            _ if self.console.quiet => {}
            _ => self.console.tell(&text::overall_coverage(coverage, text::Style::default())),
        }
        Ok(())
    }

    /// The status that the pictures add to that of the verdicts.
    pub fn finish(self) -> Result<Status, Status> {
        self.coverage.iter().try_for_each(|coverage| self.overall_coverage(coverage))?;
        match self.printed {
            Format::Html => self.console.print(self.pictures.page(&self.results))?,
            Format::Junit => self.console.print(junit::report(&self.results))?,
            _ => {}
        }
        Ok(self.pictures.finish())
    }
}

impl Sink for Output {
    fn next_file(&mut self, place: usize) {
        self.folder.iter_mut().for_each(|folder| folder.next_file(place));
    }

    fn begin(&mut self, command: &CommandResult) -> Result<(), Status> {
        (self.heading, self.count) = (command.clone(), 0);
        self.pictures.begin(command);
        if self.printed != Format::Text {
            return Ok(());
        }
        let last_file = self.last_file.replace(command.file.clone());
        let mut lines = if last_file.is_some() { "\n".to_owned() } else { String::new() };
        if self.names_files && last_file.as_ref() != Some(&command.file) {
            lines += &format!("== {}\n", text::printable(&command.file));
        }
        self.console.print(lines + &text::heading(command, self.console.style))
    }

    fn instance(&mut self, command: &CommandResult, instance: Instance) -> Result<(), Status> {
        let number = self.count;
        self.count += 1;
        if number == 0 {
            self.pictures.match_theme(&instance);
        }
        match (self.format, &self.folder) {
            // A failure shows its first instance.
            (Format::Junit, _) if number > 0 => Ok(()),
            (Format::Junit, _) | (Format::Json | Format::Html, None) => {
                self.held.push(instance);
                Ok(())
            }
            (Format::Text, None) => self.console.print(text::captioned(command, number, &instance, self.console.style)),
            _ => match (self.document(command, number, instance), &self.folder) {
                (Some(document), Some(folder)) => self.announce(&folder.write_instance(command, number, &document)?),
                (Some(document), None) => self.console.print(document),
                (None, _) => Ok(()),
            },
        }
    }

    fn end(&mut self, mut result: CommandResult) -> Result<(), Status> {
        for witness in std::mem::take(&mut result.instances) {
            self.instance(&result, witness)?;
        }
        self.pictures.end(&result);
        result.instances = std::mem::take(&mut self.held);
        if let Some(coverage) = &result.coverage {
            self.coverage = Coverage::overall(self.coverage.iter().chain([coverage]));
        }
        if self.format == Format::Junit && result.status == Status::Pass {
            result.instances = Vec::new();
        }
        if let (Format::Junit, Some(folder)) = (self.format, &self.folder) {
            self.announce(&folder.write_command(&result, &junit::report(std::slice::from_ref(&result)))?)?;
        }
        match self.printed {
            Format::Text => return self.console.print(text::verdict(&result, self.count, self.console.style)),
            Format::Json | Format::Jsonl => return self.console.print(json::result(&result)),
            // These formats have no way to say that there is no instance.
            Format::Xml | Format::Dot | Format::Svg if !self.console.quiet => {
                let plain = text::Style::default();
                self.console.tell(&(text::heading(&result, plain) + &text::verdict(&result, self.count, plain)));
            }
            Format::Xml | Format::Dot | Format::Svg => {}
            Format::Html | Format::Junit => self.results.push(result),
        }
        Ok(())
    }

    /// Keeps it from looking like a success in a document. In the other formats an error has its diagnostics.
    fn outside_commands(&mut self, result: CommandResult) -> Result<(), Status> {
        if let (Format::Junit, Some(folder)) = (self.format, &self.folder) {
            self.announce(&folder.write_model(&junit::report(std::slice::from_ref(&result)))?)?;
        }
        match (self.printed, result.reason.as_ref().filter(|_| result.stop.is_some())) {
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
}
