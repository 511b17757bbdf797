//! The flags of Alloy's `exec`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, CommandFactory, ValueEnum, ValueHint};
use tombac_driver::{Config, Symmetry};
use tombac_logic::Overflow;
use tombac_report::exec::SolutionType;

use crate::cli::args::{self, Cli, Limits};
use crate::cli::selector::Selector;

pub const EXIT_STATUSES: &str = "\
Exit status:
  0      Every command was solved, and met its `expect` if it has one; a counterexample alone is no failure
  1      Anything else
  128+N  Signal N ended the run";

/// The "solver" that writes each command as DIMACS.
pub const CNF: &str = "CNF";
const SOLVERS: [&str; 10] = [
    "sat4j",
    "sat4j.light",
    "sat4j.pmax",
    "minisat",
    "minisat.prover",
    "glucose",
    "lingeling.parallel",
    "electrod.nusmv",
    "electrod.nuxmv",
    CNF,
];

#[derive(Args)]
pub struct Exec {
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Solve only these commands: a name, a pattern such as 'safe*', or an index from 0
    #[arg(long, short, value_name = "NAME|INDEX", allow_hyphen_values = true, value_parser = Selector::as_in_alloy)]
    pub command: Option<Selector>,
    /// The folder for the results, or - for standard output. A final + stands for the time [default: the model's name]
    #[arg(long, short, value_name = "DIR", allow_hyphen_values = true, value_hint = ValueHint::DirPath)]
    pub output: Option<PathBuf>,
    /// Use a folder that is not empty, and remove the results of the run before from it
    #[arg(long, short, overrides_with = "force")]
    pub force: bool,
    /// The form of each solution's file
    #[arg(long = "type", short = 't', value_name = "TYPE", default_value = "table")]
    pub output_type: OutputType,
    /// How many solutions to find for each command; 0 finds all
    #[arg(long, short, value_name = "N", default_value = "1", allow_negative_numbers = true)]
    repeat: i32,
    /// Rule out whatever relies on an overflow, where integers otherwise wrap around
    #[arg(long, short, overrides_with = "nooverflow")]
    pub nooverflow: bool,
    /// Allow recursion to this depth; -1 allows none
    #[arg(long, short, alias = "unroll", value_name = "N", default_value = "-1", allow_negative_numbers = true)]
    pub unrolls: i32,
    /// With 0, break no symmetry
    #[arg(long, short, alias = "symmetry", value_name = "N", default_value = "20", allow_negative_numbers = true)]
    pub ymmetry: i32,
    /// CNF writes each command as DIMACS. Alloy's other solvers all stand for tombac's own
    #[arg(long, short, value_name = "NAME", default_value = "sat4j", value_parser = solver)]
    pub solver: &'static str,
    /// The depth of skolemization, which is only recorded
    #[arg(long, short, value_name = "N", default_value = "0", allow_negative_numbers = true)]
    pub depth: i32,
    /// Has no effect, as in Alloy 6.2.0; see `tombac repl`
    #[arg(long, short, overrides_with = "evaluator")]
    pub evaluator: bool,
    /// Give up on a command after this long
    #[arg(long, value_name = "SECONDS", value_parser = args::seconds)]
    timeout: Option<Duration>,
    /// Refuse or give up on a problem that needs more memory, such as 500M or 16G [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = args::bytes)]
    max_memory: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum OutputType {
    None,
    Text,
    Table,
    Json,
    Xml,
}

impl Exec {
    pub fn config(&self) -> Config {
        Config {
            overflow: if self.nooverflow { Overflow::Prevent } else { Overflow::Wrap },
            unroll: self.unrolls.try_into().ok(),
            symmetry: if self.ymmetry > 0 { Symmetry::Break } else { Symmetry::Off },
            threads: args::threads_or_cores(None),
            invariants: false,
            ..Limits { timeout: self.timeout, max_memory: self.max_memory }.config()
        }
    }

    pub fn repeat_as_given(&self) -> i32 {
        self.repeat
    }

    /// Below 1, it still allows the first solution.
    pub fn repeat(&self) -> i32 {
        if self.repeat == 0 { i32::MAX } else { self.repeat }
    }

    pub fn solution_type(&self) -> Option<SolutionType> {
        match self.output_type {
            OutputType::None => None,
            OutputType::Text => Some(SolutionType::Text),
            OutputType::Table => Some(SolutionType::Table),
            OutputType::Json => Some(SolutionType::Json),
            OutputType::Xml => Some(SolutionType::Xml),
        }
    }
}

fn solver(name: &str) -> Result<&'static str, String> {
    let known = SOLVERS.into_iter().find(|known| known.eq_ignore_ascii_case(name));
    known.ok_or_else(|| format!("expected one of {}", SOLVERS.join(", ")))
}

/// The arguments in clap's spelling, or `None` unless they are for `exec`. Alloy ignores the case of a long flag, and
/// skips a `-` where a flag could stand.
pub fn respelled(arguments: Vec<OsString>) -> Option<Vec<OsString>> {
    let mut cli = Cli::command().ignore_errors(true);
    let matches = cli.try_get_matches_from_mut(&arguments).ok()?;
    let exec = cli.find_subcommand(matches.subcommand_name().filter(|&name| name == "exec")?)?;
    let takes_value = |word: &str| {
        let is_meant = |flag: &&clap::Arg| match word.strip_prefix("--") {
            Some(long) => flag.get_long() == Some(long),
            None => word.starts_with('-') && flag.get_short().is_some_and(|short| word.ends_with(short)),
        };
        exec.get_arguments().find(is_meant).is_some_and(|flag| flag.get_action().takes_values())
    };
    let (mut words, mut respelled) = (arguments.into_iter().peekable(), Vec::new());
    while let Some(word) = words.next() {
        match word.to_str() {
            Some("-") if words.peek().is_some() => {}
            Some("--") => respelled.extend([word].into_iter().chain(&mut words)),
            Some(flag) => {
                let is_long = flag.starts_with("--") && !flag.contains('=');
                let flag = if is_long { flag.to_lowercase() } else { flag.to_owned() };
                let value = words.next_if(|_| takes_value(&flag));
                respelled.extend([flag.into()].into_iter().chain(value));
            }
            None => respelled.push(word),
        }
    }
    Some(respelled)
}
