//! One command, solved a step at a time.

use std::collections::{HashMap, VecDeque};

use tombac_bounds::Instance;
use tombac_budget::{Budget, StopReason};
use tombac_frontend::{Label, OriginKind, QuerySource};
use tombac_report::Verdict;
use tombac_solve::{Fork, Refusal};
use tombac_syntax::{Code, Diagnostic, Remedy};

use crate::certificate::{Certification, prepare_folder};
use crate::coverage::Survey;
use crate::guard::guarded;
use crate::ruled_out::RuledOut;
use crate::search::Search;
use crate::sweep::Sweep;
use crate::watch::Phase;
use crate::{Conclusion, Driver, Failure, Found, QueryError, Watch, codes, explain, invariant, sanity};

/// The instances of one command, found on demand, and what they mean.
///
/// Each request takes its own budget. One that is stopped can be made again, and goes on with what has been learnt.
pub struct Session {
    driver: Driver,
    watch: Watch,
    search: Search,
    /// While it goes on, [`Self::driver`] and [`Self::search`] are those of one of its sizes.
    sweep: Option<Sweep>,
    /// What holds whatever becomes of the latest request.
    settled: Conclusion,
    /// Why the latest request for an instance or a core has no answer.
    failure: Option<Failure>,
    /// What the sanity checks found, once they have run.
    findings: Option<sanity::Findings>,
    /// The limit that cut them short, if it was the request's own and not their allowance of work.
    checks_stopped: Option<StopReason>,
    /// Whether the checks of an `unsat` wait for [`Self::run_deferred_checks`].
    defers_checks: bool,
    /// A family's witnesses that have not been handed over, once every configuration is decided.
    witnesses: Option<VecDeque<Found>>,
    survey: Survey,
    certification: Certification,
}

impl Session {
    pub(crate) fn new(driver: Driver, command: usize, watch: Watch) -> Self {
        let sweep = Sweep::new(&driver, command);
        let driver = sweep.as_ref().map_or(driver, Sweep::driver);
        watch.progress.begin(sweep.as_ref().map(|_| driver.model().command(command).scope));
        Self {
            sweep,
            search: Search::new(driver.clone(), command, watch.clone()).stating_ruled_out(),
            settled: Conclusion { result: driver.heading(command), ..Conclusion::default() },
            driver,
            watch,
            failure: None,
            findings: None,
            checks_stopped: None,
            defers_checks: false,
            witnesses: None,
            survey: Survey::default(),
            certification: Certification::default(),
        }
    }

    /// Puts off the sanity checks and the invariant of an `unsat` until [`Self::run_deferred_checks`]. They can cost as much as the
    /// verdict, and a program may never ask what they found.
    #[must_use]
    pub fn deferring_checks(self) -> Self {
        Self { defers_checks: true, ..self }
    }

    /// Does nothing if none are due. Checks that the limits of a request cut short are due again.
    pub fn run_deferred_checks(&mut self, budget: &Budget) {
        self.run_deferred_sanity_checks(budget);
        if let Err(fault) = guarded(|| self.describe_invariant(budget)) {
            self.failure = Some(fault);
        }
    }

    fn run_deferred_sanity_checks(&mut self, budget: &Budget) {
        if self.settled.result.verdict != Verdict::Unsat || self.findings.is_some() && self.checks_stopped.is_none() {
            return;
        }
        match guarded(|| Ok(self.sanity_findings(None, budget))) {
            Ok(findings) => self.record(findings, budget),
            Err(fault) => self.failure = Some(fault),
        }
    }

    /// The invariant of a vacuous check would only distract from its warning.
    fn describe_invariant(&mut self, budget: &Budget) -> Result<(), Failure> {
        let is_vacuous = self.findings.as_ref().is_some_and(|findings| findings.inconsistent_facts.is_some());
        let result = &mut self.settled.result;
        let is_due = self.driver.config().invariants && result.verdict == Verdict::Unsat && result.invariant.is_none();
        if let Some(solved) = self.search.solved().filter(|_| is_due && !is_vacuous) {
            result.invariant = invariant::describe(solved, &self.watch.progress, budget)?;
        }
        Ok(())
    }

    pub fn driver(&self) -> &Driver {
        &self.driver
    }

    pub fn command(&self) -> usize {
        self.settled.result.index
    }

    /// Checks the scopes and the given data by lowering the first stage, and solves nothing.
    pub fn prepare(&mut self, budget: &Budget) -> Result<(), Failure> {
        if self.driver.is_family() { Ok(()) } else { guarded(|| self.search.prepare(budget)) }
    }

    /// The next instance, or `None` once it is proved that there are no more. The first answer gives the verdict, and
    /// is followed by the sanity checks. A family has one instance for each region.
    pub fn next(&mut self, budget: &Budget) -> Result<Option<Found>, Failure> {
        self.recorded(|session| {
            if !session.has_verdict() {
                prepare_folder(&session.driver, session.command())?;
            }
            loop {
                let found = if session.driver.is_family() { session.witness(budget) } else { session.find(budget) }?;
                session.measure_coverage(budget)?;
                if found.is_some() || !session.grow(budget)? {
                    if !session.defers_checks {
                        session.describe_invariant(budget)?;
                    }
                    return Ok(found);
                }
            }
        })
    }

    fn measure_coverage(&mut self, budget: &Budget) -> Result<(), Failure> {
        if !self.driver.config().coverage {
            return Ok(());
        }
        if let Err(refusal) = self.require_one_configuration("coverage") {
            self.survey.abandon(refusal);
        }
        let is_unsat = self.settled.result.verdict == Verdict::Unsat;
        self.search
            .solved()
            .map_or(Ok(()), |solved| self.survey.measure(solved, is_unsat, &self.watch.progress, budget))
    }

    /// Goes on to the next size of a sweep, if this one has no instance and there is another.
    fn grow(&mut self, budget: &Budget) -> Result<bool, Failure> {
        let Some(sweep) = self.sweep.as_mut().filter(|_| self.settled.result.verdict == Verdict::Unsat) else {
            return Ok(false);
        };
        let Some(driver) = sweep.advance(&self.driver, &self.settled, budget)? else { return Ok(false) };
        let command = self.command();
        self.watch.progress.begin(Some(driver.model().command(command).scope));
        self.search.restart(driver.clone());
        self.survey.expect_another_scope();
        self.settled = Conclusion { result: driver.heading(command), ..Conclusion::default() };
        (self.driver, self.findings, self.checks_stopped, self.witnesses) = (driver, None, None, None);
        Ok(true)
    }

    /// A trace that branches off from `from`, and that this session has not given before.
    pub fn fork(&mut self, from: &Found, fork: Fork, budget: &Budget) -> Result<Option<Found>, Failure> {
        self.require_one_configuration("a fork")?;
        let found = guarded(|| self.search.fork(from, fork, budget))?;
        // A trace of another search says nothing of this one.
        if found.is_some() && self.search.solved().is_some_and(|solved| solved.has_found(from)) {
            self.settled.decide(Verdict::Sat);
            self.count_instance();
        }
        Ok(found)
    }

    /// Makes a formula hold in the instances still to come, keeping what the solver has learnt. Returns false, and adds
    /// nothing, if the source is an expression. The check for vacuity counts it among the facts unless it is a goal.
    pub fn add(&mut self, source: QuerySource, kind: OriginKind, budget: &Budget) -> Result<bool, QueryError> {
        self.require_one_configuration("adding a constraint")?;
        guarded(|| self.search.add(source, kind, budget))
    }

    /// Whether a name made by [`crate::given::name_for`] stands for any atom. The session must be prepared.
    pub fn knows_atom(&self, label: &Label) -> bool {
        self.search.knows_atom(label)
    }

    /// The label of each given atom, by the name that a conflict shows.
    pub fn given_labels(&self) -> HashMap<String, Label> {
        self.search.given_labels()
    }

    /// If the verdict is `unsat`, adds to the conclusion a minimal set of constraints that has no instance, and the
    /// given rows that they conflict with. For a vacuous check these are among the facts.
    pub fn find_core(&mut self, budget: &Budget) -> Result<(), Failure> {
        self.require_one_configuration("a core")?;
        if self.settled.result.verdict != Verdict::Unsat {
            return Ok(());
        }
        self.recorded(|session| {
            let Some(solved) = session.search.solved() else { return Ok(()) };
            session.watch.progress.enter(Phase::Core);
            let vacuous_facts = match &session.findings {
                Some(findings) => findings.inconsistent_facts.clone(),
                None => sanity::inconsistent_facts(solved, budget).ok().flatten(),
            };
            let subject = vacuous_facts.as_ref().unwrap_or(&solved.context.lowered);
            explain::with_core(&mut session.settled, solved, subject, budget)
        })
    }

    /// Notes that a limit ended the work that had to come before a request.
    pub fn record_stop(&mut self, reason: StopReason) {
        self.failure.get_or_insert(reason.into());
    }

    /// All that is known so far.
    pub fn conclusion(&self) -> Conclusion {
        self.unfinished_conclusion().finished(&self.driver)
    }

    pub(crate) fn unfinished_conclusion(&self) -> Conclusion {
        let mut conclusion = self.settled.clone();
        conclusion.stop = conclusion.stop.or(self.checks_stopped);
        if !self.driver.is_family() {
            self.search.record_effort(&mut conclusion.result);
            match conclusion.result.verdict {
                Verdict::Unsat => self.search.ruled_out(),
                Verdict::Unknown => self.watch.progress.no_trace_up_to().map_or(RuledOut::Timeless, RuledOut::UpTo),
                _ => RuledOut::Timeless,
            }
            .record(&mut conclusion.result);
        }
        if let Some(Failure::Stopped(reason)) = self.failure.as_ref().filter(|_| !self.has_verdict()) {
            // A stop for lack of memory has its own note.
            let is_news = |warning: &Diagnostic| *reason != StopReason::Memory || warning.code != Code::TOO_LARGE;
            conclusion.diagnostics.extend(self.search.no_proof_warning().filter(is_news));
        }
        self.sweep.iter().for_each(|sweep| sweep.record(&mut conclusion));
        if let Some(failure) = self.failure.as_ref().or(self.certification.failure()) {
            conclusion.fail(failure.clone(), self.driver.model().command(self.command()).span);
        }
        self.survey.record(&mut conclusion);
        self.certification.record(&mut conclusion, &self.driver);
        conclusion
    }

    pub(crate) fn search(&self) -> &Search {
        &self.search
    }

    fn recorded<T>(&mut self, request: impl FnOnce(&mut Self) -> Result<T, Failure>) -> Result<T, Failure> {
        // The solver's state cannot be trusted after a fault.
        if let Some(fault @ Failure::Internal(_)) = &self.failure {
            return Err(fault.clone());
        }
        let outcome = guarded(|| request(self)).map_err(|failure| match failure {
            // Memory is a limit, not a mistake, for a search that deepens without end or has its verdict already.
            Failure::TooLarge(Refusal::TooLarge)
                if self.has_verdict()
                    || self.search.is_endless()
                    || self.sweep.as_ref().is_some_and(Sweep::has_progress) =>
            {
                StopReason::Memory.into()
            }
            other => other,
        });
        self.failure = outcome.as_ref().err().cloned();
        outcome
    }

    pub fn has_verdict(&self) -> bool {
        self.settled.result.verdict != Verdict::Unknown
    }

    /// Whether there is a verdict, and any certificate that it needs has been made or found to be out of reach.
    pub fn is_settled(&self) -> bool {
        self.has_verdict() && !self.certification.is_due()
    }

    fn certify(&mut self, budget: &Budget) -> Result<(), Failure> {
        if self.certification.is_due() {
            self.watch.progress.enter(Phase::Certifying);
        }
        self.certification.run(&self.driver, self.settled.result.index, budget)
    }

    fn find(&mut self, budget: &Budget) -> Result<Option<Found>, Failure> {
        if self.certification.is_due() {
            return self.certify(budget).map(|()| None);
        }
        let found = self.search.next(budget)?;
        if found.is_some() {
            self.count_instance();
        }
        if self.has_verdict() {
            return Ok(found);
        }
        self.settled.decide(if found.is_some() { Verdict::Sat } else { Verdict::Unsat });
        self.settled.diagnostics.extend(found.as_ref().and_then(unused_facts));
        // A sweep drops each search as it goes on, so its checks cannot wait.
        if found.is_some() || !self.defers_checks || self.sweep.is_some() {
            self.record(self.sanity_findings(found.as_ref().map(|found| &found.values), budget), budget);
        }
        if found.is_none() && self.driver.config().certified_translation().is_some() {
            self.certification.require(self.search.refuted());
        }
        self.certify(budget).map(|()| found)
    }

    fn sanity_findings(&self, first: Option<&Instance>, budget: &Budget) -> Option<sanity::Findings> {
        let solved = self.search.solved().filter(|_| self.driver.config().sanity_checks)?;
        self.watch.progress.enter(Phase::SanityChecks);
        Some(sanity::check(solved, first, budget))
    }

    fn record(&mut self, findings: Option<sanity::Findings>, budget: &Budget) {
        let Some(findings) = findings else { return };
        let outdated = self.findings.take().map(|earlier| earlier.diagnostics).unwrap_or_default();
        self.settled.diagnostics.retain(|each| outdated.iter().all(|earlier| earlier.code != each.code));
        self.checks_stopped = stop_of_checks(&findings.diagnostics, budget);
        self.settled.diagnostics.extend(findings.diagnostics.iter().cloned());
        self.settled.result.conflict.clone_from(&findings.conflict);
        self.settled.result.dead_end = findings.dead_end.as_ref().map(|path| path.shown().clone());
        self.settled.dead_end.clone_from(&findings.dead_end);
        self.findings = Some(findings);
    }

    /// An instance is kept when a limit ends the search for a better one, and is marked so.
    fn count_instance(&mut self) {
        let settled = &mut self.settled;
        settled.result.instance_count += 1;
        let Some(solved) = self.search.solved() else { return };
        let (shortening, minimizing) = (solved.shortening_stopped(), solved.minimizing_stopped());
        (settled.stop, settled.result.shortest) = (shortening.or(minimizing), shortening.map(|_| false));
        settled.diagnostics.retain(|each| each.code != codes::TRACE_NOT_SHORTEST);
        if let Some(reason) = shortening {
            let message = format!("a shorter trace may exist: {reason}");
            settled.diagnostics.push(Diagnostic::note(codes::TRACE_NOT_SHORTEST, solved.span(), message));
        }
        if let Some(reason) = minimizing {
            let message = format!("instance {} may not be minimal: {reason}", settled.result.instance_count);
            settled.diagnostics.push(Diagnostic::warning(codes::INSTANCE_NOT_MINIMAL, solved.span(), message));
        }
    }

    /// A search that was stopped leaves its partial answer in the conclusion, and starts again at the next request.
    fn witness(&mut self, budget: &Budget) -> Result<Option<Found>, Failure> {
        if self.witnesses.is_none() {
            let refuted;
            (self.settled, refuted) = self.driver.solve_family(self.command(), budget, self.watch.clone())?;
            self.checks_stopped = stop_of_checks(&self.settled.diagnostics, budget);
            if let Some(reason) = self.settled.stop {
                return Err(reason.into());
            }
            self.witnesses = Some(self.settled.witnesses.iter().cloned().collect());
            refuted.into_iter().for_each(|refuted| self.certification.require(refuted));
        }
        self.certify(budget)?;
        Ok(self.witnesses.as_mut().and_then(VecDeque::pop_front))
    }

    pub(crate) fn require_one_configuration(&self, what: &str) -> Result<(), Diagnostic> {
        if !self.driver.is_family() {
            return Ok(());
        }
        let span = self.driver.model().command(self.command()).span;
        let message = format!("{what} needs one configuration of the family");
        Err(Diagnostic::error(Code::NEEDS_CONFIGURATION, span, message).with_remedy(Remedy::ChooseConfiguration))
    }
}

/// A counterexample to induction may break the facts that the test left out.
fn unused_facts(found: &Found) -> Option<Diagnostic> {
    let (&first, others) = found.context.lowered.weakened.split_first()?;
    let message = "the test of induction uses only what this says of the start, of every state and of every step";
    let mut note = Diagnostic::note(codes::FACTS_NOT_USED, first, message);
    note.labels.extend(others.iter().map(|&span| tombac_syntax::Label { span, message: "likewise".into() }));
    Some(note)
}

fn stop_of_checks(diagnostics: &[Diagnostic], budget: &Budget) -> Option<StopReason> {
    diagnostics.iter().any(|each| each.code == codes::CHECK_CUT_SHORT).then(|| budget.stop_reason()).flatten()
}
