//! How to solve, and where a search starts.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tombac_alloy::Partial;
use tombac_driver::{Budget, Config, Driver, MemoryLimit};

use super::bare::Relations;
use super::instance::Question;
use crate::{Bounds, Command, Error, ErrorKind, Formula, Instance, Instances, Model};

/// What happens to an integer that does not fit the bit width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overflow {
    /// Whatever relies on an overflow is ruled out.
    #[default]
    Prevent,
    /// It wraps around in two's complement.
    Wrap,
    /// Counts and sums are as wide as they need to be. Only the members of `Int` are bounded.
    Exact,
}

/// How to treat instances that differ only in the names of atoms. Atoms that [`Bounds`] give keep their identity,
/// unless [`Bounds::allow_renaming`] is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symmetry {
    /// Every labelled instance is found.
    Off,
    /// Most renamings are left out.
    #[default]
    Break,
    /// Exactly one instance of each isomorphism class is found.
    Unique,
}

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
    timeout: Option<Duration>,
}

impl Solver {
    /// A solver with the default settings and no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the meaning of integers that do not fit. To count more atoms than `Int` can, use [`Overflow::Exact`].
    pub fn overflow(mut self, overflow: Overflow) -> Self {
        self.config.overflow = match overflow {
            Overflow::Prevent => tombac_logic::Overflow::Prevent,
            Overflow::Wrap => tombac_logic::Overflow::Wrap,
            Overflow::Exact => tombac_logic::Overflow::Exact,
        };
        self
    }

    /// Sets which renamings of an instance are left out.
    pub fn symmetry(mut self, symmetry: Symmetry) -> Self {
        self.config.symmetry = match symmetry {
            Symmetry::Off => tombac_driver::Symmetry::Off,
            Symmetry::Break => tombac_driver::Symmetry::Break,
            Symmetry::Unique => tombac_driver::Symmetry::Unique,
        };
        self
    }

    /// Sets the width of `Int`, at most 64, in place of the command's.
    pub fn bit_width(mut self, bits: u32) -> Self {
        self.config.bitwidth = Some(bits);
        self
    }

    /// Allows recursive predicates and functions, to this depth.
    pub fn unroll(mut self, depth: u32) -> Self {
        self.config.unroll = Some(depth);
        self
    }

    /// Refuses problems that need more than about this many bytes.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.config.memory = MemoryLimit::new(bytes);
        self
    }

    /// Gives each search a deadline this long after its start, and each evaluation on its instances as long again.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// The instances of a `run`, or the counterexamples of a `check`, that lie within `bounds`.
    ///
    /// This checks the scopes and the bounds. Solving waits until an instance is asked for.
    pub fn run<'a>(&self, model: &Model, command: impl Into<Command<'a>>, bounds: &Bounds) -> Result<Instances, Error> {
        let deadline = self.deadline();
        Instances::start(self.question(model, model.index(command.into())?, bounds.partial.clone(), None), deadline)
    }

    /// The values within `bounds` for which a formula holds, with no model.
    ///
    /// The relations are those that have a bound, and one with no upper bound may hold any tuple. The universe is the
    /// atoms in the bounds together with `Int`, which has 4 bits or as many as the numbers in the bounds need.
    pub fn solve(&self, formula: impl Into<Formula>, bounds: &Bounds) -> Result<Instances, Error> {
        let (deadline, relations) = (self.deadline(), Relations::of(bounds)?);
        let (model, partial) = (Model::parse(&relations.model(bounds))?, relations.partial(bounds));
        let mut instances = Instances::start(self.question(&model, 0, partial, Some(relations)), deadline)?;
        instances.add(formula)?;
        Ok(instances)
    }

    /// Reads back [`Instance::to_json`], given what [`Self::run`] was given. The facts are not checked again.
    pub fn read_instance<'a>(
        &self,
        model: &Model,
        command: impl Into<Command<'a>>,
        bounds: &Bounds,
        json: &str,
    ) -> Result<Instance, Error> {
        let invalid = |why: &dyn std::fmt::Display| Error::new(ErrorKind::Invalid, format!("not an instance: {why}"));
        let question = self.question(model, model.index(command.into())?, bounds.partial.clone(), None);
        let saved = tombac_report::read_saved(json).map_err(|error| invalid(&error))?;
        let saved = saved.first().ok_or_else(|| invalid(&"the text holds none"))?;
        let overrides = tombac_driver::Overrides { command: Some(question.command), overflow: None };
        let found =
            question.driver.import(saved, overrides, &Budget::default()).map_err(|error| invalid(&error))?.found;
        Ok(Instance::new(question, found))
    }

    fn deadline(&self) -> Option<Instant> {
        Instant::now().checked_add(self.timeout?)
    }

    fn question(&self, model: &Model, command: usize, partial: Partial, relations: Option<Relations>) -> Arc<Question> {
        let partial = Some(partial).filter(|partial| !partial.bounds.is_empty()).map(Arc::new);
        let driver = Driver::new(model.checked.clone(), Config { partial, ..self.config.clone() });
        Arc::new(Question { driver, model: model.checked.clone(), command, relations, timeout: self.timeout })
    }
}
