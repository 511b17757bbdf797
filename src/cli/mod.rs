//! The command line: arguments, the terminal, and one module for each action.

mod args;
mod completion;
mod console;
mod eval;
mod export;
mod inspect;
mod interrupt;
mod load;
mod manual;
mod memory;
mod output;
mod partial;
mod progress;
mod repl;
mod run;
mod select;
mod serve;
mod snippet;
mod synth;
mod trace;
mod workers;

use clap::Parser;

use args::{Action, Cli};
use console::Console;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    AsExpected = 0,
    Unexpected = 1,
    WrongInput = 2,
    Undecided = 3,
}

impl Status {
    /// The status of a run that had both outcomes.
    fn worst(self, other: Self) -> Self {
        let by_gravity = [Status::WrongInput, Status::Unexpected, Status::Undecided];
        by_gravity.into_iter().find(|&status| status == self || status == other).unwrap_or(Status::AsExpected)
    }
}

/// An action that ends early has already said why.
type Ended = Result<Status, Status>;

pub fn main() -> Status {
    let cli = Cli::parse();
    let console = Console::new(cli.color, cli.quiet);
    load::Disk::search(cli.module_path);
    load::Disk::configure(cli.config);
    let ended = match cli.action {
        Action::Run(args) => run::run(&args, &console),
        Action::Lint(args) => inspect::lint(&args, &console),
        Action::List(args) => inspect::list(&args, &console),
        Action::Select(args) => select::select(&args, &console),
        Action::Repl(args) => repl::repl(&args, &console),
        Action::Serve(args) => serve::serve(&args, &console),
        Action::Eval(args) => eval::eval(&args, &console),
        Action::Export(args) => export::export(&args, &console),
        Action::Synth(args) => synth::synth(&args, &console),
        Action::Completions { shell } => manual::completions(shell, &console),
        Action::Man => manual::page(&console),
    };
    ended.unwrap_or_else(|status| status)
}
