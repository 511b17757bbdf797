//! `tombac repl`.

use std::io::IsTerminal;
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use tombac_driver::{Budget, Driver, Extras, Failure, Fork, Found, Imported, Overrides, Session, Watch, codes};
use tombac_report::{CommandResult, Verdict, json, text};

use super::allocator::release_freed_memory;
use super::args::Repl;
use super::completion::Names;
use super::console::Console;
use super::{Ended, Status, eval, load, signals};

/// Each word, its argument, and what it does. A word may be cut short; the first that fits is meant.
pub const WORDS: [(&str, &str, &str); 14] = [
    (":next", "", "find another instance"),
    (":show", "", "print the instance again"),
    (":state", "N", "move to a state of the trace"),
    (":forward", "", "move to the next state"),
    (":back", "", "move to the state before"),
    (":fork", "", "find a trace that is the same before this state and differs in it"),
    (":init", "", "find a trace with another initial state"),
    (":config", "", "find a trace with other constant relations"),
    (":core", "", "show why there is no instance"),
    (":json", "", "print the result so far as JSON, with the instance in view"),
    (":run", "NAME|INDEX", "solve another command"),
    (":list", "", "list the commands"),
    (":help", "", "print this"),
    (":quit", "", "leave"),
];

struct Explorer<'a> {
    console: &'a Console,
    driver: Driver,
    session: Session,
    /// Whether the session has given its verdict, and the warnings on it have been printed.
    has_verdict: bool,
    found: Option<Found>,
    count: usize,
    /// May lie past the last state, in a later turn of the loop.
    time: usize,
}

pub fn repl(args: &Repl, console: &Console) -> Ended {
    let config = args.solving.config();
    let budget = config.budget(signals::catch());
    let driver = load::reported(&args.file, &config, &budget, console)?;
    let chosen = args.command.as_ref().map(|name| load::command(&driver, name, console)).transpose()?;
    let overrides = Overrides { command: chosen, overflow: args.solving.meaning.overflow };
    let first = |path: &PathBuf| eval::import(&driver, overrides, path, console)?.next().transpose();
    let (driver, command, saved) = match args.instance.as_ref().map_or(Ok(None), first)? {
        Some(Imported { driver, command, found, .. }) => (driver, command, Some(found)),
        None => (driver, chosen.unwrap_or(0), None),
    };
    let session = driver.session(command, Watch::default());
    let mut explorer = Explorer { console, driver, session, has_verdict: false, found: None, count: 0, time: 0 };
    let started = match saved {
        Some(found) => explorer.adopt(found, 0),
        None => explorer.run(command),
    };
    if std::io::stdin().is_terminal() {
        return explorer.converse();
    }
    // A script fails if any of its lines does.
    let (mut status, mut lines) = (started.err().unwrap_or(Status::Pass), std::io::stdin().lines());
    loop {
        let Some(line) = signals::idle(|| lines.next()) else { return Ok(status.max(Status::Undecided)) };
        let Some(line) = line else { return Ok(status) };
        match explorer.obey(&line.map_err(|error| console.fail("", format!("cannot read the input: {error}")))?) {
            Ok(true) => {}
            Ok(false) => return Ok(status),
            Err(failure) => status = status.max(failure),
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let folder = super::state_folder::state_folder()?;
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

impl Explorer<'_> {
    fn converse(&mut self) -> Ended {
        let console = self.console;
        let broken = |error| console.fail("", format!("cannot use the terminal: {error}"));
        let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List).build();
        let mut editor: Editor<Names, FileHistory> = Editor::with_config(config).map_err(broken)?;
        // History is a convenience: the first run has none, and a read-only home keeps none.
        let history = history_file().inspect(|path| drop(editor.load_history(path)));
        console.note("type an expression or a formula, or :help");
        loop {
            editor.set_helper(Some(Names::new(&self.driver, self.found.as_ref())));
            let Some(input) = signals::idle(|| editor.readline(&self.prompt())) else { return Ok(Status::Undecided) };
            match input {
                Ok(line) => {
                    history.as_ref().inspect(|path| drop(editor.append_history(path)));
                    if self.obey(&line) == Ok(false) {
                        return Ok(Status::Pass);
                    }
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(Status::Pass),
                Err(error) => return Err(broken(error)),
            }
        }
    }

    fn prompt(&self) -> String {
        match &self.found {
            Some(found) if found.shown().loop_state.is_some() => format!("state {}> ", found.state_at(self.time)),
            _ => "> ".to_owned(),
        }
    }

    /// Returns whether to go on.
    fn obey(&mut self, line: &str) -> Result<bool, Status> {
        let line = line.trim();
        if !line.starts_with(':') {
            return if line.is_empty() { Ok(true) } else { self.evaluate(line).map(|()| true) };
        }
        let (word, argument) = line.split_once(char::is_whitespace).map_or((line, ""), |(a, b)| (a, b.trim()));
        match WORDS.iter().map(|&(full, ..)| full).find(|full| word.len() > 1 && full.starts_with(word)) {
            Some(":next") => self.find(None),
            Some(":show") => self.show(),
            Some(":state") => match argument.parse::<u32>() {
                Ok(time) => self.move_to(time as usize),
                Err(_) => Err(self.refuse("`:state` takes the number of a state, from 0")),
            },
            Some(":forward") => self.move_to(self.time + 1),
            Some(":back") if self.time == 0 => Err(self.refuse("this is the first state")),
            Some(":back") => self.move_to(self.time - 1),
            Some(":fork") => self.find(Some(Fork::At(self.time))),
            Some(":init") => self.find(Some(Fork::At(0))),
            Some(":config") => self.find(Some(Fork::Configuration)),
            Some(":core") => self.core(),
            Some(":json") => self.json(),
            Some(":run") if argument.is_empty() => self.run(self.session.command()),
            Some(":run") => self.run(load::command(&self.driver, argument, self.console)?),
            Some(":list") => self.list(),
            Some(":help") => self.help(),
            Some(_) => return Ok(false),
            None => Err(self.refuse(&format!("there is no `{word}`; `:help` lists what there is"))),
        }
        .map(|()| true)
    }

    fn refuse(&self, message: &str) -> Status {
        self.console.fail("", message)
    }

    fn current(&self) -> Result<&Found, Status> {
        self.found.as_ref().ok_or_else(|| self.refuse("there is no instance; `:run` solves another command"))
    }

    fn budget(&self) -> Budget {
        self.driver.config().budget(signals::catch_next())
    }

    fn run(&mut self, command: usize) -> Result<(), Status> {
        // Taken first, so that a Ctrl-C from the moment that the heading shows is for this search.
        let budget = self.budget();
        self.session = self.driver.session(command, Watch::default());
        (self.has_verdict, self.found, self.count) = (false, None, 0);
        release_freed_memory();
        self.console.print(text::heading(&self.driver.heading(command), self.console.style))?;
        self.find_within(None, &budget)
    }

    fn find(&mut self, fork: Option<Fork>) -> Result<(), Status> {
        self.find_within(fork, &self.budget())
    }

    fn find_within(&mut self, fork: Option<Fork>, budget: &Budget) -> Result<(), Status> {
        if fork.is_some() && self.current()?.shown().loop_state.is_none() {
            return Err(self.refuse("this instance is not a trace; `:next` finds another"));
        }
        let next = match (fork, &self.found) {
            (Some(fork), Some(found)) => self.session.fork(found, fork, budget),
            _ => self.session.next(budget),
        };
        match next.map_err(|failure| self.report(failure))? {
            Some(found) => self.adopt(found, if let Some(Fork::At(time)) = fork { time } else { 0 }),
            None if self.found.is_some() => self.console.print("There is no other.\n"),
            None => self
                .console
                .print(format!("There is none in this scope{}.\n", text::lengths(&self.session.conclusion().result))),
        }?;
        if fork.is_some() || std::mem::replace(&mut self.has_verdict, true) { Ok(()) } else { self.conclude() }
    }

    fn report(&self, failure: Failure) -> Status {
        let Failure::Stopped(reason) = failure else {
            return self.console.reject_failure(&self.driver, self.session.command(), failure);
        };
        let result = self.session.conclusion().result;
        let reached = if result.verdict == Verdict::Unknown { text::reached(&result) } else { String::new() };
        self.console.print(format!("Undecided: {reason}.{reached}\n")).err().unwrap_or(Status::Undecided)
    }

    /// Prints what follows from the verdict. Exploring a counterexample is no failure, unless the run is strict.
    fn conclude(&self) -> Result<(), Status> {
        let (conclusion, strict) = (self.session.conclusion(), self.driver.config().strict);
        if self.driver.is_family() {
            self.print_verdict(&conclusion.result)?;
        }
        self.console.print(text::invariant(&conclusion.result, self.console.style))?;
        self.console.quiet_unless(strict).diagnose(self.driver.model().sources(), &conclusion.diagnostics)?;
        match conclusion.result.status {
            Status::Pass => Ok(()),
            Status::Fail if !strict => Ok(()),
            status => Err(status),
        }
    }

    fn print_verdict(&self, result: &CommandResult) -> Result<(), Status> {
        self.console.print(text::verdict(result, result.instance_count, self.console.style))
    }

    fn core(&mut self) -> Result<(), Status> {
        if self.session.conclusion().result.verdict != Verdict::Unsat {
            return Err(self.refuse("only a command that has no instance has a core"));
        }
        self.session.find_core(&self.budget()).map_err(|failure| self.report(failure))?;
        let mut conclusion = self.session.conclusion();
        self.print_verdict(&conclusion.result)?;
        conclusion.diagnostics.retain(|each| [codes::CORE_NOT_MINIMAL, codes::EMPTY_CORE].contains(&each.code));
        self.console.diagnose(self.driver.model().sources(), &conclusion.diagnostics)
    }

    fn json(&self) -> Result<(), Status> {
        let mut result = self.session.conclusion().with(Extras::DATA).into_result();
        if !self.driver.is_family() {
            result.instances.extend(self.found.clone().map(|found| found.with(Extras::DATA).into_shown()));
        }
        self.console.print(json::result(&result))
    }

    fn adopt(&mut self, found: Found, time: usize) -> Result<(), Status> {
        (self.found, self.time) = (Some(found.with(Extras::TEXT)), time);
        self.count += 1;
        self.show()
    }

    fn show(&self) -> Result<(), Status> {
        let (instance, style) = (self.current()?.shown(), self.console.style);
        self.console.print(text::captioned(&self.session.conclusion().result, self.count - 1, instance, style))
    }

    fn move_to(&mut self, time: usize) -> Result<(), Status> {
        let found = self.current()?;
        if found.shown().loop_state.is_none() {
            return Err(self.refuse("this instance is not a trace"));
        }
        self.console.print(text::state(found.shown(), found.state_at(time), self.console.style))?;
        self.time = time;
        Ok(())
    }

    fn evaluate(&self, expression: &str) -> Result<(), Status> {
        let value = self.current()?.evaluate(expression, self.time, &self.budget());
        self.console.print(text::value(&value.map_err(|error| eval::report(&error, self.console))?) + "\n")
    }

    fn list(&self) -> Result<(), Status> {
        let heading = |index| text::heading(&self.driver.heading(index), self.console.style);
        let lines = (0..self.driver.model().command_count()).map(|index| format!("{index:>2}  {}", heading(index)));
        self.console.print(lines.collect::<String>())
    }

    fn help(&self) -> Result<(), Status> {
        let lines = WORDS.map(|(word, argument, effect)| format!("{:<17}{effect}\n", format!("{word} {argument}")));
        self.console.print(lines.concat() + "Anything else is evaluated. Atoms such as Node$0 and skolems are names.\n")
    }
}
