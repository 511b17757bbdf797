//! Tries the ways to read a saved instance that the file leaves open.

use std::collections::HashSet;
use std::sync::Arc;

use tombac_bounds::{Instance, Universe};
use tombac_budget::Budget;
use tombac_eval::CheckError;
use tombac_frontend::{Bound, Integers, Lowered, Options, OriginKind, Partial, Stage};
use tombac_logic::{Overflow, Problem, Steps};
use tombac_report::{self as report, SavedInstance};
use tombac_syntax::{Code, Diagnostic, Remedy};

use super::reader::Reader;
use super::{ImportError, room};
use crate::family::FamilyCommand;
use crate::found::Context;
use crate::{Driver, Failure, Found};

/// A scope may grow for ever.
const STAGES_TRIED: usize = 64;
/// For telling whether an instance solves a command, which only guides a guess. It is about a tenth of a second.
const GUESSING_WORK: u64 = 3_000_000;

pub(super) struct Source<'a> {
    pub saved: &'a SavedInstance,
    pub may_guess_overflow: bool,
    /// Whether the command, the stage and the overflow mode are all known.
    pub is_certain: bool,
    pub budget: &'a Budget,
}

/// One way to read the instance.
pub(super) struct Reading {
    pub found: Found,
    /// Whether it could have been found so. This is assumed where nothing is to be guessed.
    is_plausible: bool,
    /// The configuration of a family, if it is a guess.
    pub configuration: Option<String>,
}

impl Source<'_> {
    /// The first plausible reading, or else the first that works, or else the first error.
    pub fn best<T: Copy>(
        &self,
        choices: &[T],
        read: impl Fn(T) -> Result<Reading, ImportError>,
    ) -> Result<(T, Reading), ImportError> {
        let mut best = None;
        for &choice in choices {
            self.budget.check().map_err(Failure::from)?;
            match (read(choice), &best) {
                (Ok(reading), _) if reading.is_plausible => return Ok((choice, reading)),
                (Ok(_), Some(Ok(_))) | (Err(_), Some(_)) => {}
                (reading, _) => best = Some(reading.map(|reading| (choice, reading))),
            }
        }
        best.expect("there is a choice")
    }

    pub fn in_command(&self, driver: &Driver, command: usize) -> Result<Reading, ImportError> {
        let Some(family) = driver.model().family() else { return self.in_plain_command(driver, command) };
        let (command, recorded) =
            (FamilyCommand { driver, family, index: command }, &self.saved.instance.configuration);
        let Some(condition) = recorded.as_ref().or(self.saved.region.as_ref()) else {
            let message = "the file does not say which configuration of the family it is from";
            let error = Diagnostic::error(Code::NEEDS_CONFIGURATION, command.span(), message);
            return Err(Failure::from(error.with_remedy(Remedy::ChooseConfiguration)).into());
        };
        let (mut space, foreign) = (family.space(), || ImportError::Configuration(condition.clone()));
        space.set_budget(self.budget);
        let named = family.read_condition(&mut space, condition).map_err(|_| foreign())?;
        let region = space.and(named, family.configurations(command.index));
        let is_guess = space.count(region) > 1u8.into();
        space.check().map_err(|why| command.failure(why))?;
        if region.is_empty() {
            return Err(foreign());
        }
        let values = space.first(region);
        let plain = command.plain_member(&mut space, &values, self.budget)?;
        let reading = self.in_plain_command(&command.driver_of(&plain), plain.command)?;
        Ok(Reading { configuration: is_guess.then(|| space.spell(&values)), ..reading })
    }

    fn in_plain_command(&self, driver: &Driver, command: usize) -> Result<Reading, ImportError> {
        let (saved, exists) = (&self.saved.instance, |stage: &Stage| driver.model().stage_kind(*stage).is_some());
        // A file that records the overflow mode also records any stage but the first.
        let recorded = saved.overflow.map(|_| Stage { command, index: saved.stage }).filter(exists);
        let all = || (0..STAGES_TRIED).map(|index| Stage { command, index }).take_while(exists).collect();
        let mut stages: Vec<Stage> = recorded.map_or_else(all, |stage| vec![stage]);
        stages.sort_by_key(|&stage| !driver.has_integers_of(saved, stage));
        let others =
            Overflow::ALL.into_iter().filter(|&mode| self.may_guess_overflow && mode != driver.config().overflow);
        let drivers: Vec<Driver> =
            [driver.clone()].into_iter().chain(others.map(|it| driver.configured(it, None))).collect();
        let choices: Vec<_> =
            stages.iter().flat_map(|&stage| drivers.iter().map(move |driver| (driver, stage))).collect();
        // The command's own bounds come first, so that a trace can be forked within them.
        let reading = match self.best(&choices, |(driver, stage)| self.within_scope(driver, stage)) {
            Err(ImportError::NoRoom(_) | ImportError::Bounds(_) | ImportError::Lowering(Failure::Refused(_))) => {
                self.best(&choices[..drivers.len()], |(driver, stage)| self.beyond_scope(driver, stage))
            }
            reading => reading,
        };
        reading.map(|(_, reading)| reading)
    }

    fn within_scope(&self, driver: &Driver, stage: Stage) -> Result<Reading, ImportError> {
        let lowered = self.lower(driver, stage, driver.config().partial.as_deref(), Vec::new())?;
        let saved = self.without_unknown_relations(&lowered)?;
        self.read(driver, stage, lowered, &saved, false)
    }

    /// The file's own atoms take the place of the scopes.
    fn beyond_scope(&self, driver: &Driver, stage: Stage) -> Result<Reading, ImportError> {
        let lower = |bounds| self.lower(driver, stage, None, bounds);
        // A command may have scopes for all its signatures only together with a partial instance.
        let saved = match lower(Vec::new()) {
            Ok(lowered) => self.without_unknown_relations(&lowered)?,
            Err(_) => self.saved.instance.clone(),
        };
        let signatures = room::for_signatures(&saved);
        let lowered = lower(signatures.clone()).or_else(|_| lower([signatures, room::for_fields(&saved)].concat()))?;
        self.read(driver, stage, lowered, &saved, true)
    }

    fn lower(
        &self,
        driver: &Driver,
        stage: Stage,
        given: Option<&Partial>,
        more: Vec<Bound>,
    ) -> Result<Lowered, ImportError> {
        let (saved, mut options) = (&self.saved.instance, driver.config().lowering());
        // A state that was written by hand has no bit width, and Alloy 4 gives 0 if no integer is used.
        if saved.bitwidth > 0 || saved.counting_width.is_some() {
            options.bitwidth = Some(saved.bitwidth);
            options.max_seq = (saved.max_seq > 0 || !saved.signatures.is_empty() || saved.overflow.is_some())
                .then_some(saved.max_seq);
        }
        if let Some(width) = saved.counting_width.filter(|&width| width > Universe::MAX_BIT_WIDTH) {
            return Err(ImportError::NoRoom(format!("counts of {width} bits")));
        }
        let mut partial = given.cloned().unwrap_or_default();
        partial.bounds.extend(more.into_iter().chain(room::for_strings(saved)));
        let partial = (!partial.bounds.is_empty()).then(|| Arc::new(partial));
        let options = Options { counting_width: saved.counting_width, integers: self.integers(), partial, ..options };
        Ok(driver.model().lower(stage, &options, self.budget).map_err(Failure::from)?)
    }

    fn integers(&self) -> Integers {
        if self.saved.instance.lists_integers { Integers::Atoms } else { Integers::Auto }
    }

    /// The witness of a family may have what only other configurations of its region declare. That is dropped.
    fn without_unknown_relations(&self, lowered: &Lowered) -> Result<report::Instance, ImportError> {
        let (schema, mut saved) = (&lowered.schema, self.saved.instance.clone());
        let fields = schema.fields.iter().map(|field| format!("{}.{}", field.owner, field.name));
        let known: HashSet<String> = schema.sigs.iter().map(|sig| sig.name.clone()).chain(fields).collect();
        let mut names = saved.states.iter().flat_map(|state| state.signatures.keys().chain(state.fields.keys()));
        let Some(unknown) = names.find(|&name| !known.contains(name)) else { return Ok(saved) };
        if saved.configuration.is_none() && self.saved.region.is_none() {
            return Err(ImportError::UnknownRelation(unknown.clone()));
        }
        saved.retain_relations(|name| known.contains(name));
        let atoms: HashSet<_> =
            saved.states.iter().flat_map(|state| state.signatures.values().flatten()).cloned().collect();
        let is_known = |atom: &String| atoms.contains(atom) || report::AtomKind::of(atom) != report::AtomKind::Named;
        for state in &mut saved.states {
            state.skolems.retain(|_, tuples| tuples.iter().flatten().all(is_known));
        }
        saved.skolems.retain(|skolem| saved.states.iter().any(|state| state.skolems.contains_key(&skolem.name)));
        Ok(saved)
    }

    fn read(
        &self,
        driver: &Driver,
        stage: Stage,
        lowered: Lowered,
        saved: &report::Instance,
        is_given: bool,
    ) -> Result<Reading, ImportError> {
        let mut reader = Reader::new(&lowered, saved, is_given)?;
        let states = saved.states.iter().map(|state| reader.state(state)).collect::<Result<_, _>>()?;
        let mut skolems = Vec::new();
        for (name, tuples) in saved.states.iter().take(1).flat_map(|state| &state.skolems) {
            let declared =
                saved.skolems.iter().find(|skolem| skolem.name == *name).and_then(|skolem| skolem.types.first());
            let arity = tuples.first().or(declared).map_or(1, Vec::len);
            skolems.push((name.clone(), reader.tuples(name, arity, tuples.iter().map(Vec::as_slice))?));
        }
        let Reader { universe, atoms, .. } = reader;
        let loop_start = saved.loop_state.unwrap_or(0);
        let values = Instance { universe, states, loop_start, skolems: Vec::new(), switches: Vec::new() };

        // A trace may be longer or shorter than the command allows.
        let steps = (lowered.problem.steps.is_some() || values.states.len() > 1).then_some(Steps { min: 1, max: None });
        let problem = Problem { steps, ..lowered.problem.clone() };
        tombac_eval::check_constraints(&problem, &[], &values, self.budget).map_err(ImportError::Bounds)?;
        let is_plausible = self.is_certain || self.is_plausible(&problem, &lowered, &values, is_given);

        let context = Context::new(driver.clone(), lowered, stage, self.integers());
        let report::Instance { bitwidth, max_seq, overflow, unroll, counting_width, stage, strings, .. } =
            context.header();
        let loop_state = steps.map(|_| loop_start);
        let shown = report::Instance {
            bitwidth,
            max_seq,
            overflow,
            unroll,
            counting_width,
            stage,
            strings,
            loop_state,
            ..saved.clone()
        };
        let found = Found { context: context.into(), values, shown, atoms, skolems, family: None };
        Ok(Reading { found, is_plausible, configuration: None })
    }

    /// The instance solves the problem, as far as a little work shows, and the problem has no strings that it lacks.
    fn is_plausible(&self, problem: &Problem, lowered: &Lowered, values: &Instance, is_given: bool) -> bool {
        let listed = self.saved.instance.strings.len();
        let stated = problem.constraints.iter().zip(&lowered.origins);
        let constraints = stated.filter(|(_, origin)| !is_given || origin.kind != OriginKind::Scope).map(|(it, _)| *it);
        let budget = self.budget.clone().with_work(GUESSING_WORK);
        let checked = tombac_eval::check_constraints(problem, &constraints.collect::<Vec<_>>(), values, &budget);
        (listed == 0 || lowered.schema.strings.len() <= listed)
            && !matches!(checked, Err(CheckError::Constraint { .. }))
    }
}
