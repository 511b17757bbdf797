//! How to solve, and where a search starts.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use tombac_alloy::Partial;
use tombac_driver::{Config, Driver, ExportFormat, ImportError, MemoryLimit, Overrides};
use tombac_frontend::{Rescope, RescopeError};
use tombac_solve::{Backend, Technique};

use super::bare::{self, Relations};
use super::error::as_option;
use super::loading::read_text;
use super::question::Question;
use crate::{
    Bounds, Command, Error, ErrorKind, Formula, Instance, Instances, Model, Monitor, Overflow, Symmetry, Synthesis,
    Translation, Verification,
};

/// The settings for solving. Every instance that it finds has been checked by an independent evaluator.
///
/// ```
/// use tombac::{Bounds, Model, Solver, Symmetry};
///
/// let graphs = Model::parse("sig V { e: set V } run { e = ~e and no e & iden } for exactly 4 V")?;
/// assert_eq!(Solver::new().symmetry(Symmetry::Unique).run(&graphs, 0, &Bounds::new())?.count(), 11);
/// # Ok::<(), tombac::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    config: Config,
    max_memory: Option<u64>,
    monitor: Option<Monitor>,
    /// The first setting that is wrong.
    mistake: Option<String>,
}

impl Solver {
    /// A solver with the default settings and no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the meaning of integers that do not fit. To count more atoms than `Int` can, use [`Overflow::Exact`].
    pub fn overflow(mut self, overflow: Overflow) -> Self {
        self.config.overflow = overflow;
        self
    }

    /// Sets which renamings of an instance are left out. Atoms that [`Bounds`] give keep their identity, unless
    /// [`Bounds::allow_renaming`] is used.
    pub fn symmetry(mut self, symmetry: Symmetry) -> Self {
        self.config.symmetry = symmetry;
        self
    }

    /// Sets the width of `Int`, at most 64, in place of the command's.
    pub fn bit_width(mut self, bits: u32) -> Self {
        self.config.bitwidth = Some(bits);
        self
    }

    /// Replaces the command's scopes by a list such as `5`, `Node=4` or `exactly 4 Node, 6 Int`. A range such as `2..6`
    /// or `Node=2..` is swept until the first instance. A later call adds to an earlier one.
    pub fn scope(mut self, scopes: &str) -> Self {
        let mistake = self.config.rescope.add_scopes(scopes).err();
        self.refusing_scope(mistake)
    }

    /// Replaces a temporal command's bound on the length of traces by `20`, `"exactly 20"` or a range such as `"10..40"`.
    pub fn steps(mut self, steps: impl ToString) -> Self {
        let read = Rescope::read_steps(&steps.to_string());
        self.config.rescope.steps = read.as_ref().ok().copied();
        self.refusing_scope(read.err())
    }

    /// If true, decides a temporal command for traces of any length, as `steps("1..")` does.
    pub fn unbounded(mut self, unbounded: bool) -> Self {
        let bounded = self.config.rescope.steps.filter(|&steps| steps != Rescope::ANY_LENGTH);
        self.config.rescope.steps = if unbounded { Some(Rescope::ANY_LENGTH) } else { bounded };
        self
    }

    /// Allows recursive predicates and functions, to this depth.
    pub fn unroll(mut self, depth: u32) -> Self {
        self.config.unroll = Some(depth);
        self
    }

    /// Finds only instances from which no tuple can be removed.
    pub fn minimal(mut self, minimal: bool) -> Self {
        self.config.minimal = minimal;
        self
    }

    /// Asks of a `check { always P }` whether `P` holds at the start, and is kept by a step from any state. An instance
    /// is then one state or two, which no trace need contain. Any other command is an error.
    pub fn inductive(mut self, inductive: bool) -> Self {
        self.config.inductive = inductive;
        self
    }

    /// Silences a kind of warning, by the name that is its [`code`](crate::Diagnostic::code).
    pub fn allow(mut self, warning: &str) -> Self {
        match tombac_syntax::warnings::named(warning) {
            Ok(code) => self.config.allowed.push(code),
            Err(unknown) => return self.refusing(true, || unknown.to_string()),
        }
        self
    }

    /// Makes any warning that is not advisory fail a [`Conclusion`](crate::Conclusion), and allows the sanity checks more work.
    pub fn strict(mut self, strict: bool) -> Self {
        self.config.strict = strict;
        self
    }

    /// Sets whether a verdict is checked for vacuity and for reliance on the bit width or on short traces. By default it is.
    pub fn sanity_checks(mut self, are_run: bool) -> Self {
        self.config.sanity_checks = are_run;
        self
    }

    /// Sets whether the conclusion of a proof for traces of any length has its invariant. By default it does.
    pub fn invariants(mut self, are_wanted: bool) -> Self {
        self.config.invariants = are_wanted;
        self
    }

    /// Sets whether the conclusion has its [coverage](crate::Conclusion::coverage), which is found with the verdict.
    pub fn coverage(mut self, is_wanted: bool) -> Self {
        self.config.coverage = is_wanted;
        self
    }

    /// Lets each search use this many threads. With one, which is the default, it finds the same instances every time.
    pub fn threads(mut self, threads: usize) -> Self {
        self.config.threads = threads;
        self.refusing(threads == 0, || "a search needs at least one thread".into())
    }

    /// Hands first-order problems to a DIMACS solver, given as a program and its arguments. The path of a file replaces
    /// each `{}`, or else comes last. To [certify](Self::certify), the path for its LRAT proof replaces each `{proof}`,
    /// or else comes after that.
    pub fn external_solver(mut self, command: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let words: Vec<String> = command.into_iter().map(Into::into).collect();
        let is_empty = words.is_empty();
        self.config.backend = Backend::External(words);
        self.refusing(is_empty, || "an outside solver needs a program to run".into())
    }

    /// Backs each verdict of `unsat` with a checked proof about this translation of the command.
    ///
    /// A limit that ends the proof stops the request as it would a search. Where there can be no proof the request ends
    /// as usual, and only the [`Conclusion`](crate::Conclusion) says that it is undecided.
    pub fn certify(mut self, translation: Translation) -> Self {
        self.config.certify = Some(translation);
        self
    }

    /// [Certifies](Self::certify), and writes each formula, its proof and a manifest into a folder, for [`Self::verify`].
    pub fn proof_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.config.proof_folder = Some(folder.into());
        self
    }

    /// Switches off a technique of the engine, by a name that `tombac run --help` lists, or `all`.
    pub fn disable(mut self, technique: &str) -> Self {
        let named = Technique::named(technique);
        named.into_iter().flatten().for_each(|&technique| self.config.techniques.disable(technique));
        self.refusing(named.is_none(), || format!("there is no technique `{technique}`"))
    }

    /// Stops a search, or an evaluation, once the process has grown by about this many bytes while it worked. The
    /// default is 4 GiB, or less if the system's limits leave less.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.max_memory = Some(bytes);
        self
    }

    /// Gives each search a deadline this long after its start. Each evaluation, export and synthesis has as long.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.config.timeout = Some(timeout);
        self
    }

    /// Makes `monitor` that of whatever this solver starts, so that another thread can cancel it from its beginning.
    pub fn watched_by(mut self, monitor: &Monitor) -> Self {
        self.monitor = Some(monitor.clone());
        self
    }

    /// The instances of a `run`, or the counterexamples of a `check`, that lie within `bounds`.
    ///
    /// This checks the settings, the scopes and the bounds. Solving waits until an instance is asked for.
    pub fn run<'a>(&self, model: &Model, command: impl Into<Command<'a>>, bounds: &Bounds) -> Result<Instances, Error> {
        Instances::start(self.question(model, command.into(), bounds.partial.clone())?, None, self.monitor())
    }

    /// The values within `bounds` for which a formula holds, with no model.
    ///
    /// The relations are those that have a bound, and one with no upper bound may hold any tuple. The universe is the
    /// atoms in the bounds together with `Int`, which has 4 bits or as many as the numbers in the bounds need.
    pub fn solve(&self, formula: impl Into<Formula>, bounds: &Bounds) -> Result<Instances, Error> {
        let relations = Relations::of(bounds)?;
        let model = Model::from_files([(bare::FILE, relations.model(bounds))])?;
        let question = self.question(&model, 0.into(), relations.partial(bounds))?;
        Instances::start(Question { relations: Some(relations), ..question }, Some(formula.into()), self.monitor())
    }

    /// Reads back [`Instance::to_json`] or [`Instance::to_xml`], given what [`Self::run`] was given. The facts are not
    /// checked again.
    pub fn read_instance<'a>(
        &self,
        model: &Model,
        command: impl Into<Command<'a>>,
        bounds: &Bounds,
        json: &str,
    ) -> Result<Instance, Error> {
        let invalid = |why: &dyn std::fmt::Display| Error::new(ErrorKind::Invalid, format!("not an instance: {why}"));
        let question = Arc::new(self.question(model, command.into(), bounds.partial.clone())?);
        let saved = tombac_report::read_saved(json).map_err(|error| invalid(&error))?;
        let saved = saved.first().ok_or_else(|| invalid(&"the text holds none"))?;
        let found = self.monitor().request(question.driver.config(), |budget| {
            let overrides = Overrides { command: Some(question.command), overflow: None };
            question.driver.import(saved, overrides, budget).map(|imported| imported.found).map_err(|error| match error
            {
                ImportError::Lowering(failure) => question.error(failure),
                error => invalid(&error),
            })
        })?;
        Ok(Instance::new(&question, found))
    }

    /// A command as DIMACS, or as QDIMACS if it is higher-order. With [`Symmetry::Off`] no clause breaks symmetry.
    pub fn export<'a>(&self, model: &Model, command: impl Into<Command<'a>>, bounds: &Bounds) -> Result<String, Error> {
        let bytes = self.exported(model, command.into(), bounds, ExportFormat::Dimacs)?;
        String::from_utf8(bytes).map_err(|error| Error::new(ErrorKind::Internal, error))
    }

    /// A temporal command's transition system in binary AIGER 1.9.
    ///
    /// A safety goal becomes a bad state, which may be reachable though no trace goes on from it. Any other goal, or with
    /// `as_justice` every goal, becomes a justice property that has a witness exactly if the command has an instance.
    pub fn export_aiger<'a>(
        &self,
        model: &Model,
        command: impl Into<Command<'a>>,
        bounds: &Bounds,
        as_justice: bool,
    ) -> Result<Vec<u8>, Error> {
        let format = if as_justice { ExportFormat::AigerJustice } else { ExportFormat::Aiger };
        self.exported(model, command.into(), bounds, format)
    }

    fn exported(
        &self,
        model: &Model,
        command: Command,
        bounds: &Bounds,
        format: ExportFormat,
    ) -> Result<Vec<u8>, Error> {
        let question = self.question(model, command, bounds.partial.clone())?;
        self.monitor().request(question.driver.config(), |budget| {
            question.driver.export(question.command, format, budget).map_err(|failure| question.error(failure))
        })
    }

    /// Checks the certificates in a folder against a model, with no search. Each has its own options, so only the limits
    /// of this solver count. Unless `bounds` are empty, they must be those that were certified.
    ///
    /// A certificate that does not hold is no error, but a verification that is no pass.
    pub fn verify(&self, folder: impl AsRef<Path>, model: &Model, bounds: &Bounds) -> Result<Verification, Error> {
        let (folder, driver) = (folder.as_ref(), self.question(model, 0.into(), bounds.partial.clone())?.driver);
        let unreadable = |why| Error::new(ErrorKind::Unreadable, format!("cannot read `{}`: {why}", folder.display()));
        let monitor = self.monitor();
        monitor.request(driver.config(), |budget| {
            let verification = driver.verify(folder, budget).map_err(unreadable);
            monitor.note_stop(budget.stop_reason());
            verification
        })
    }

    /// Solves a problem written in SyGuS-IF, within the limits and on the threads set here. A stop is no error, but a
    /// conclusion with no verdict. A strict solver leaves a program undecided unless it is proved for all inputs.
    pub fn synthesize(&self, problem: &str) -> Result<Synthesis, Error> {
        self.synthesize_named("problem.sl", problem)
    }

    /// As [`Self::synthesize`], for a file.
    pub fn synthesize_file(&self, path: impl AsRef<Path>) -> Result<Synthesis, Error> {
        self.synthesize_named(&path.as_ref().to_string_lossy(), &read_text(path.as_ref())?)
    }

    fn synthesize_named(&self, file: &str, problem: &str) -> Result<Synthesis, Error> {
        let (config, monitor) = (self.config()?, self.monitor());
        let synthesis = monitor.request(&config, |budget| Synthesis::find(file, problem, &config, budget))?;
        monitor.note_stop(synthesis.conclusion().stop_reason());
        Ok(synthesis)
    }

    fn refusing(mut self, is_wrong: bool, why: impl FnOnce() -> String) -> Self {
        self.mistake = self.mistake.or_else(|| is_wrong.then(why));
        self
    }

    fn refusing_scope(mut self, mistake: Option<RescopeError>) -> Self {
        self.mistake = self.mistake.or(mistake.map(|mistake| format!("a bound is wrong {mistake}")));
        self
    }

    fn monitor(&self) -> Monitor {
        self.monitor.clone().unwrap_or_default()
    }

    /// Memory counts from now.
    fn config(&self) -> Result<Config, Error> {
        self.mistake.as_ref().map_or(Ok(()), |mistake| Err(Error::new(ErrorKind::Invalid, mistake)))?;
        let memory = MemoryLimit::new(self.max_memory.unwrap_or(Config::DEFAULT_MEMORY)).resumed(0);
        Ok(Config { memory, wording: as_option, ..self.config.clone() })
    }

    fn question(&self, model: &Model, command: Command, partial: Partial) -> Result<Question, Error> {
        let partial = Some(partial).filter(|partial| !partial.bounds.is_empty()).map(Arc::new);
        let (command, config) = (model.index(command)?, Config { partial, ..self.config()? });
        let (model, theme) = (model.checked.clone(), model.theme().cloned());
        Ok(Question { driver: Driver::new(model.clone(), config), model, command, theme, relations: None })
    }
}
