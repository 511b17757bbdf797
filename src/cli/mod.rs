//! The command line: arguments, the terminal, and one module for each action.

mod allocator;
mod args;
mod completion;
mod console;
mod eval;
mod exec;
mod export;
mod file_names;
mod format;
mod inputs;
mod inspect;
mod load;
mod lsp;
mod manual;
mod partial;
mod repl;
mod rewrite;
mod run;
mod scopes;
mod select;
mod selector;
mod serve;
mod signals;
mod snippet;
mod state_folder;
mod synth;
mod upgrade;
mod verify;

use clap::Parser;
use tombac_report::Status;
use tombac_report::text::{printable, printable_lines};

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

/// The message may quote an argument, such as a file's name. If that is not safe to print, it is spelt out first.
fn refuse_usage(error: &clap::Error) -> Status {
    let arguments = std::env::args_os().map(|argument| argument.to_string_lossy().into_owned());
    let mut unsafe_arguments = arguments.filter(|argument| printable(argument) != *argument).peekable();
    if !error.use_stderr() {
        error.exit();
    }
    if unsafe_arguments.peek().is_none() {
        _ = error.print();
        return Status::Invalid;
    }
    let message = unsafe_arguments.fold(error.to_string(), |message, it| message.replace(&it, &printable(&it)));
    Console::new(clap::ColorChoice::Never, false).tell(&printable_lines(&message));
    Status::Invalid
}

/// The arguments, or the exit status for wrong ones.
fn parse() -> Result<Cli, i32> {
    Cli::try_parse().or_else(|error| match exec::respelled(std::env::args_os().collect()) {
        None => Err(exit_code(refuse_usage(&error))),
        Some(arguments) => Cli::try_parse_from(arguments).map_err(|error| {
            refuse_usage(&error);
            exec::FAILURE
        }),
    })
}

/// Returns the exit status.
pub fn main() -> i32 {
    let cli = match parse() {
        Ok(cli) => cli,
        Err(status) => return status,
    };
    let console = Console::new(cli.color, cli.quiet);
    load::Disk::search(cli.module_path);
    load::Disk::configure(cli.config);
    args::ALLOWED.get_or_init(|| cli.allow);
    let ended = match cli.action {
        Action::Run(args) => run::run(&args, &console),
        Action::Exec(args) => return exec::exec(&args, &console),
        Action::Lint(args) => inspect::lint(&args, &console),
        Action::Fmt(args) => format::format(&args, &console),
        Action::Upgrade(args) => upgrade::upgrade(&args, &console),
        Action::List(args) => inspect::list(&args, &console),
        Action::Select(args) => select::select(&args, &console),
        Action::Repl(args) => repl::repl(&args, &console),
        Action::Serve(args) => serve::serve(&args, &console),
        Action::Lsp(args) => lsp::lsp(&args, &console),
        Action::Eval(args) => eval::eval(&args, &console),
        Action::Export(args) => export::export(&args, &console),
        Action::Verify(args) => verify::verify(&args, &console),
        Action::Synth(args) => synth::synth(&args, &console),
        Action::Completions { shell } => manual::completions(shell, &console),
        Action::Man => manual::page(&console),
    };
    exit_code(ended.unwrap_or_else(|status| status))
}
