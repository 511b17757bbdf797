//! `tombac repl`.

use std::io::IsTerminal;
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use tombac::analysis::{Analyser, Failure, Fork, Found, Search, Watch};
use tombac_report::text;
use tombac_solve::Budget;

use super::args::Repl;
use super::completion::Names;
use super::console::Console;
use super::{Ended, Status, eval, interrupt, load};

/// Each word, its argument, and what it does. A word may be cut short; the first that fits is meant.
pub const WORDS: [(&str, &str, &str); 12] = [
    (":next", "", "find another instance"),
    (":show", "", "print the instance again"),
    (":state", "N", "move to a state of the trace"),
    (":forward", "", "move to the next state"),
    (":back", "", "move to the state before"),
    (":fork", "", "find a trace that is the same before this state and differs in it"),
    (":init", "", "find a trace with another initial state"),
    (":config", "", "find a trace with other constant relations"),
    (":run", "NAME|INDEX", "solve another command"),
    (":list", "", "list the commands"),
    (":help", "", "print this"),
    (":quit", "", "leave"),
];

struct Explorer<'a> {
    args: &'a Repl,
    console: &'a Console,
    analyser: Analyser,
    command: usize,
    search: Option<Search>,
    found: Option<Found>,
    count: usize,
    /// May lie past the last state, in a later turn of the loop.
    time: usize,
}

pub fn repl(args: &Repl, console: &Console) -> Ended {
    let analyser = Analyser::new(load::model(&args.file, console)?, args.solving.settings());
    let chosen = args.command.as_ref().map(|name| load::command(analyser.model(), name, console)).transpose()?;
    let saved = args.instance.as_ref().map(|path| eval::import(&analyser, chosen, path, console)).transpose()?;
    let command = chosen.unwrap_or(0);
    let mut explorer = Explorer { args, console, analyser, command, search: None, found: None, count: 0, time: 0 };
    let started = match saved.and_then(|saved| saved.into_iter().next()) {
        Some(found) => explorer.adopt(found, 0),
        None => explorer.run(command),
    };
    if std::io::stdin().is_terminal() {
        return explorer.converse();
    }
    // A script fails if any of its lines does.
    let mut status = started.err().unwrap_or(Status::AsExpected);
    for line in std::io::stdin().lines() {
        match explorer.obey(&line.map_err(|error| console.fail("", format!("cannot read the input: {error}")))?) {
            Ok(true) => {}
            Ok(false) => break,
            Err(failure) => status = status.worst(failure),
        }
    }
    Ok(status)
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("tombac");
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
            editor.set_helper(Some(Names::new(self.analyser.model(), self.found.as_ref())));
            match editor.readline(&self.prompt()) {
                Ok(line) => {
                    history.as_ref().inspect(|path| drop(editor.append_history(path)));
                    if self.obey(&line) == Ok(false) {
                        return Ok(Status::AsExpected);
                    }
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(Status::AsExpected),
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
            Some(":run") if argument.is_empty() => self.run(self.command),
            Some(":run") => self.run(load::command(self.analyser.model(), argument, self.console)?),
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
        interrupt::budget(self.args.solving.timeout, self.args.solving.threads)
    }

    fn run(&mut self, command: usize) -> Result<(), Status> {
        (self.command, self.search, self.found, self.count) = (command, None, None, 0);
        self.console.print(text::heading(&self.analyser.blank_result(command), self.console.style))?;
        self.find(None)
    }

    fn find(&mut self, fork: Option<Fork>) -> Result<(), Status> {
        let budget = self.budget();
        if fork.is_some() && self.current()?.shown().loop_state.is_none() {
            return Err(self.refuse("this instance is not a trace; `:next` finds another"));
        }
        let search = self.search.get_or_insert_with(|| self.analyser.search(self.command, Watch::default()));
        let next = match (fork, &self.found) {
            (Some(fork), Some(found)) => search.fork(found, fork, &budget),
            _ => search.next(&budget),
        };
        match next {
            Ok(Some(found)) => self.adopt(found, if let Some(Fork::At(time)) = fork { time } else { 0 }),
            Ok(None) if self.found.is_some() => self.console.print("There is no other.\n"),
            Ok(None) => self.console.print("There is none in this scope.\n"),
            Err(Failure::Stopped) => {
                self.console.print("Undecided: the search was stopped.\n").and(Err(Status::Undecided))
            }
            Err(failure) => {
                let model = self.analyser.model();
                Err(self
                    .console
                    .reject(model.sources(), &[failure.into_diagnostic(model.commands()[self.command].span)]))
            }
        }
    }

    fn adopt(&mut self, found: Found, time: usize) -> Result<(), Status> {
        (self.found, self.time) = (Some(found), time);
        self.count += 1;
        self.show()
    }

    fn show(&self) -> Result<(), Status> {
        let (instance, style) = (self.current()?.shown(), self.console.style);
        let caption = text::caption(&self.analyser.blank_result(self.command), self.count - 1, style);
        self.console.print(caption + &text::instance(instance, style))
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
        let heading = |index| text::heading(&self.analyser.blank_result(index), self.console.style);
        let lines = (0..self.analyser.model().commands().len()).map(|index| format!("{index:>2}  {}", heading(index)));
        self.console.print(lines.collect::<String>())
    }

    fn help(&self) -> Result<(), Status> {
        let lines = WORDS.map(|(word, argument, effect)| format!("{:<17}{effect}\n", format!("{word} {argument}")));
        self.console.print(lines.concat() + "Anything else is evaluated. Atoms such as Node$0 and skolems are names.\n")
    }
}
