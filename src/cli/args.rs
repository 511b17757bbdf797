//! The command line's grammar.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum, ValueHint};
use tombac_driver::{Config, ExportFormat, MemoryLimit, Symmetry};
use tombac_logic::Overflow;
use tombac_report::Translation;
use tombac_solve::{Backend, Technique, Techniques};
use tombac_syntax::{Code, Remedy, warnings};

use super::partial::Known;
use super::scopes::Scopes;
use super::selector::Selector;

const EXIT_STATUSES: &str = "\
Exit status:
  0  Every command met its `expect`; with none, a run found an instance and a check found no counterexample
  1  Some command did not
  2  The input or the arguments are wrong
  3  None went against expectation, but some command is undecided
  4  tombac caught a fault of its own";

/// A bounded relational model finder for Alloy models, higher-order formulas and SyGuS problems.
#[derive(Parser)]
#[command(name = "tombac", version, after_help = EXIT_STATUSES)]
pub struct Cli {
    #[command(subcommand)]
    pub action: Action,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    /// Print no warnings, notes or progress
    #[arg(long, short, global = true, overrides_with = "quiet")]
    pub quiet: bool,
    /// Look for opened modules here too, before the folders in TOMBAC_PATH. May be repeated
    #[arg(long, global = true, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub module_path: Vec<PathBuf>,
    /// Of a family of designs, read only the configurations that meet a condition, such as 'A && !B && Shape.tree'
    #[arg(long, global = true, value_name = "CONDITION")]
    pub config: Option<String>,
    /// Silence a kind of warning, by the name shown with it. May be repeated
    #[arg(long, global = true, value_name = "NAME", value_delimiter = ',', value_parser = warnings::named)]
    pub allow: Vec<Code>,
}

#[derive(Subcommand)]
pub enum Action {
    /// Solve the `run` and `check` commands of models
    #[command(after_help = EXIT_STATUSES)]
    Run(Run),
    /// Solve a model's commands into a folder, with the flags, files and exit statuses of Alloy's `exec`
    #[command(after_help = super::exec::EXIT_STATUSES)]
    Exec(super::exec::Exec),
    /// Parse and type-check models
    Lint(Lint),
    /// Lay out models in the one style, in place
    #[command(after_help = super::format::EXIT_STATUSES)]
    Fmt(super::format::Format),
    /// Rewrite models from before Alloy 6, and the modules that they open, as Alloy 6, in place
    #[command(after_help = super::upgrade::EXIT_STATUSES)]
    Upgrade(super::upgrade::Upgrade),
    /// List a model's commands, with the scopes really used
    List(List),
    /// Print the plain model of the configuration that --config chooses
    Select(super::select::Select),
    /// Step through instances and evaluate expressions on them
    Repl(Repl),
    /// Explore a model in the browser, and run it again when it is saved
    Serve(super::serve::Serve),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp(super::lsp::Lsp),
    /// Evaluate expressions on an instance saved as Alloy XML or as JSON
    Eval(Eval),
    /// Write a command for another solver, as DIMACS, QDIMACS or AIGER
    Export(Export),
    /// Check the certificates that `run --proof` wrote against a model, without searching
    #[command(after_help = super::verify::EXIT_STATUSES)]
    Verify(super::verify::Verify),
    /// Synthesise a program from a SyGuS-IF file
    Synth(Synth),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

#[derive(Args)]
pub struct Run {
    /// Models, folders to search for models, or - for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// Solve only these commands: a name, a pattern such as 'safe*', or an index from 0. May be repeated
    #[arg(long = "command", short, value_name = "NAME|INDEX", value_parser = Selector::with_wildcards)]
    pub commands: Vec<Selector>,
    /// How many instances to find for each command
    #[arg(long, short = 'n', value_name = "N|all", default_value = "1", value_parser = instances)]
    pub instances: usize,
    #[arg(long, short, default_value = "text")]
    pub format: Format,
    /// Write each instance to a file of its own in this folder, and print only the verdicts
    #[arg(long, short, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub output: Option<PathBuf>,
    /// Draw with this Alloy theme [default: the .thm of the model's name beside it]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub theme: Option<PathBuf>,
    /// Evaluate an expression or formula in every state of every instance. May be repeated
    #[arg(long = "eval", short, value_name = "EXPR", allow_hyphen_values = true)]
    pub expressions: Vec<String>,
    /// Where there is no instance, show a minimal set of constraints that is responsible
    #[arg(long)]
    pub core: bool,
    /// Show each candidate and counterexample of a higher-order search, on standard error
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    pub trace: Option<Plain>,
    /// Solve only every Nth command, starting with the Ith; I counts from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub solving: Solving,
}

/// What a model means.
#[derive(Args)]
#[command(next_help_heading = "Meaning")]
pub struct Meaning {
    /// What happens to an integer that does not fit the bit width [default: that of a saved instance, or prevent]
    #[arg(long, value_name = "MODE", value_parser = choice(OVERFLOW_MODES))]
    pub overflow: Option<Overflow>,
    /// Allow recursion, to this depth
    #[arg(long, value_name = "N")]
    pub unroll: Option<u32>,
    #[command(flatten)]
    pub known: Known,
    #[command(flatten)]
    pub scopes: Scopes,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Give up on a command or an evaluation after this long, whatever it is doing
    #[arg(long, short, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Refuse or give up on a problem that needs more memory, such as 500M or 16G [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<u64>,
}

#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub struct Solving {
    /// Fail on any warning that is not advisory, such as a check that passes only because the facts have no instance
    #[arg(long)]
    pub strict: bool,
    /// Ask whether the invariant of `check { always P }` holds at the start and is kept by a step from any state
    #[arg(long)]
    pub inductive: bool,
    /// How to treat instances that differ only in the names of atoms
    #[arg(long, value_name = "MODE", default_value = "break", value_parser = choice(SYMMETRY_MODES))]
    pub symmetry: Symmetry,
    /// Find only instances from which no tuple can be removed
    #[arg(long)]
    pub minimal: bool,
    /// Report the facts that a passing check does not need, and the predicates, branches and actions that no instance reaches
    #[arg(long)]
    pub coverage: bool,
    /// Do not print the invariant of a proof for traces of any length
    #[arg(long)]
    pub no_invariant: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, short = 'j', value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Hand first-order problems to this DIMACS solver, which gets a file's name as its last argument. To certify,
    /// it also gets a file for its LRAT proof, after that or in place of `{proof}`
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandString, value_parser = solver)]
    pub solver: Option<Backend>,
    /// Back each verdict of no instance with an LRAT proof, and check it
    #[arg(long, value_name = "TRANSLATION", num_args = 0..=1, require_equals = true, default_missing_value = "tuned")]
    #[arg(value_parser = choice(TRANSLATIONS))]
    pub certify: Option<Translation>,
    /// Certify, and write each formula, its proof and a manifest into this folder, for `tombac verify`
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub proof: Option<PathBuf>,
    /// Switch off techniques of the engine, to trace a fault or measure a gain
    #[arg(long, value_name = "TECHNIQUE", value_delimiter = ',', hide_short_help = true)]
    #[arg(value_parser = technique())]
    pub disable: Vec<&'static [Technique]>,
    /// Try to refute each fact that the engine takes on trust; success is an internal error. Slow, and meant for tests
    #[arg(long, hide_short_help = true)]
    pub audit: bool,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub meaning: Meaning,
}

#[derive(Args)]
pub struct Lint {
    /// Models, folders to search for models, or - for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    #[arg(long, short, default_value = "text")]
    pub format: Plain,
    /// Fail on any warning that is not advisory
    #[arg(long)]
    pub strict: bool,
}

#[derive(Args)]
pub struct List {
    /// Models, folders to search for models, or - for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    #[arg(long, short, default_value = "text")]
    pub format: Plain,
    #[command(flatten)]
    pub scopes: Scopes,
}

#[derive(Args)]
pub struct Repl {
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The command to start with [default: the first]
    #[arg(long, short, value_name = "NAME|INDEX")]
    pub command: Option<String>,
    /// Start from an instance saved as Alloy XML or as JSON, without solving
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub instance: Option<PathBuf>,
    #[command(flatten)]
    pub solving: Solving,
}

#[derive(Args)]
pub struct Eval {
    /// The model that the instance belongs to
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[arg(value_hint = ValueHint::FilePath)]
    pub instance: PathBuf,
    #[arg(required = true, value_name = "EXPR")]
    pub expressions: Vec<String>,
    /// The command that the instance belongs to [default: the one that the file names]
    #[arg(long, short, value_name = "NAME|INDEX")]
    pub command: Option<String>,
    /// The state of a trace to evaluate in, from 0
    #[arg(long, value_name = "N", default_value = "0")]
    pub state: u32,
    #[arg(long, short, default_value = "text")]
    pub format: Plain,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub meaning: Meaning,
}

#[derive(Args)]
pub struct Export {
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The command to write, if the model has several
    #[arg(long, short, value_name = "NAME|INDEX")]
    pub command: Option<String>,
    #[arg(long, short, default_value = "dimacs", value_parser = choice(EXPORT_FORMATS))]
    pub format: ExportFormat,
    /// Leave out the clauses that break symmetry
    #[arg(long)]
    pub no_symmetry: bool,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub meaning: Meaning,
}

#[derive(Args)]
pub struct Synth {
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Exit with status 3 unless the program is proved for all inputs
    #[arg(long)]
    pub strict: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, short = 'j', value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Jsonl,
    Xml,
    Dot,
    Svg,
    Html,
    Junit,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Plain {
    Text,
    Json,
}

#[derive(Clone, Copy)]
pub struct Shard {
    /// From 0.
    pub index: usize,
    pub count: usize,
}

/// The value of `--allow`, which every action obeys.
pub static ALLOWED: OnceLock<Vec<Code>> = OnceLock::new();

/// What an action with no flags for it uses.
pub fn base_config() -> Config {
    Config { wording: as_flag, allowed: ALLOWED.get().cloned().unwrap_or_default(), ..Config::default() }
}

/// A remedy in the words of the command line.
pub fn as_flag(remedy: Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::RaiseMemoryLimit => "raise the limit with `--max-memory`",
        Remedy::AllowRecursion => "allow a bounded depth of recursion with `--unroll N`",
        Remedy::UnrollFurther => "raise `--unroll`",
        Remedy::ChooseConfiguration => "choose it with `--config`",
        Remedy::NarrowConfigurations => "choose a part with `--config`",
        Remedy::UseExactIntegers => "`--overflow exact` computes it in full",
        Remedy::ShowCore => "`--core` shows which of them conflict",
        Remedy::AddModulePath => "`--module-path` names other folders to look in",
        Remedy::CoverAnyLength => "cover every length with `--unbounded`",
        Remedy::BeStrict => "`--strict` allows it more",
    })
}

impl Limits {
    pub fn config(&self) -> Config {
        let memory = MemoryLimit::new(self.max_memory.unwrap_or(Config::DEFAULT_MEMORY));
        Config { timeout: self.timeout, memory, ..base_config() }
    }
}

impl Meaning {
    pub fn config(&self, limits: &Limits) -> Config {
        Config {
            overflow: self.overflow.unwrap_or_default(),
            unroll: self.unroll,
            partial: self.known.partial(),
            rescope: self.scopes.rescope(),
            ..limits.config()
        }
    }
}

impl Solving {
    pub fn config(&self) -> Config {
        let mut techniques = Techniques::default();
        self.disable.concat().into_iter().for_each(|technique| techniques.disable(technique));
        Config {
            strict: self.strict,
            symmetry: self.symmetry,
            minimal: self.minimal,
            inductive: self.inductive,
            invariants: !self.no_invariant,
            coverage: self.coverage,
            threads: threads_or_cores(self.threads),
            backend: self.solver.clone().unwrap_or_default(),
            techniques,
            audit: self.audit,
            certify: self.certify,
            proof_folder: self.proof.clone(),
            ..self.meaning.config(&self.limits)
        }
    }
}

pub fn threads_or_cores(threads: Option<NonZeroUsize>) -> usize {
    threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

/// Each name, its value and its help.
type Choices<T> = &'static [(&'static str, T, &'static str)];

const OVERFLOW_MODES: Choices<Overflow> = &[
    ("prevent", Overflow::Prevent, "Rule out whatever relies on an overflow"),
    ("wrap", Overflow::Wrap, "Wrap around in two's complement, as Alloy does by default"),
    ("exact", Overflow::Exact, "Compute as widely as needed; only members of `Int` are bounded"),
];

const SYMMETRY_MODES: Choices<Symmetry> = &[
    ("off", Symmetry::Off, "Every labelled instance"),
    ("break", Symmetry::Break, "Leave out most renamings, quickly"),
    ("unique", Symmetry::Unique, "Exactly one instance for each isomorphism class"),
];

const EXPORT_FORMATS: Choices<ExportFormat> = &[
    ("dimacs", ExportFormat::Dimacs, "The bounded problem; QDIMACS if it is higher-order"),
    (
        "aiger",
        ExportFormat::Aiger,
        "The transition system, with a bad state for a safety goal and else a justice property",
    ),
    ("aiger-justice", ExportFormat::AigerJustice, "The transition system, with a justice property for any goal"),
];

const TRANSLATIONS: Choices<Translation> = &[
    ("tuned", Translation::Tuned, "Refute the translation that the search uses"),
    ("plain", Translation::Plain, "Refute a textbook translation that shares no code with it; slower"),
];

fn choice<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    let names = choices.iter().map(|&(name, _, help)| PossibleValue::new(name).help(help));
    let value = |name: String| choices.iter().find(|each| each.0 == name).map(|each| each.1).ok_or("unknown");
    PossibleValuesParser::new(names).try_map(value)
}

fn technique() -> impl TypedValueParser<Value = &'static [Technique]> {
    let names =
        Technique::ALL.iter().map(|technique| PossibleValue::new(technique.name()).help(technique.description()));
    let all = PossibleValue::new(Technique::ALL_NAME).help("Every one of these.");
    let retired = Technique::RETIRED.map(|name| PossibleValue::new(name).hide(true));
    PossibleValuesParser::new(names.chain([all]).chain(retired))
        .try_map(|name| Technique::named(&name).ok_or("unknown"))
}

fn solver(text: &str) -> Result<Backend, &'static str> {
    let words = shlex::split(text).filter(|words| !words.is_empty());
    words.map(Backend::External).ok_or("expected a program and its arguments, with every quote closed")
}

fn instances(text: &str) -> Result<usize, &'static str> {
    match text {
        "all" => Ok(usize::MAX),
        _ => text.parse().map(NonZeroUsize::get).map_err(|_| "expected a number from 1 up, or `all`"),
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    // Any longer could overflow the clock, and is for ever anyway.
    const CENTURY: f64 = 3.2e9;
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    seconds.map(|seconds| Duration::from_secs_f64(seconds.min(CENTURY))).ok_or("expected a positive number of seconds")
}

pub fn bytes(text: &str) -> Result<u64, &'static str> {
    let unit = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let power = match unit.trim().to_ascii_uppercase().as_str() {
        "K" | "KB" | "KIB" => Some(1),
        "M" | "MB" | "MIB" => Some(2),
        "G" | "GB" | "GIB" => Some(3),
        "T" | "TB" | "TIB" => Some(4),
        _ => None,
    };
    let number = text[..text.len() - unit.len()].parse::<f64>().ok().filter(|&number| number > 0.0);
    let size = number.zip(power).map(|(number, power)| (number * 1024f64.powi(power)) as u64);
    size.ok_or("expected a size with its unit, such as 500M or 16G")
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    match numbers {
        Some((index, count)) if (1..=count).contains(&index) => Ok(Shard { index: index - 1, count }),
        _ => Err("expected I/N with I from 1 to N, such as 2/4"),
    }
}
