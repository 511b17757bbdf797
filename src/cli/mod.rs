//! The command line: arguments, the terminal, and one module for each action.

mod allocator;
mod args;
mod completion;
mod console;
mod eval;
mod export;
mod inspect;
mod load;
mod manual;
mod partial;
mod repl;
mod run;
mod select;
mod serve;
mod signals;
mod snippet;
mod synth;

use clap::Parser;
use tombac_report::Status;

use args::{Action, Cli};
use console::Console;

pub fn exit_code(status: Status) -> i32 {
    match status {
        Status::Pass => 0,
        Status::Fail => 1,
        Status::Invalid => 2,
        Status::Undecided => 3,
        Status::Internal => 4,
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
