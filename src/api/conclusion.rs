//! What a search has come to.

use std::collections::HashMap;
use std::fmt;

use tombac_alloy::Label;
use tombac_driver::Extras;
use tombac_driver::{self as driver, given};
use tombac_report::{self as report, CommandResult};

use crate::{
    Atom, Certificate, Configurations, Coverage, Diagnostic, Error, Excerpt, Instance, Invariant, Region, Severity,
    Status, StopReason, Verdict,
};

/// All that there is to say about a command, just as `tombac run` would say it. It displays as that command's text,
/// without the diagnostics.
///
/// ```
/// use tombac::{Bounds, Model, Solver, Status, Verdict};
///
/// let model = Model::parse("sig A {} fact { some A and no A } check { #A = 2 }")?;
/// let conclusion = Solver::new().strict(true).run(&model, 0, &Bounds::new())?.conclude();
/// assert_eq!((conclusion.verdict(), conclusion.status()), (Verdict::Unsat, Status::Fail));
/// assert!(conclusion.warnings().map(|warning| &warning.code).eq(["vacuous-check"]));
/// # Ok::<(), tombac::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Conclusion {
    /// Its diagnostics are the command's own, and it has no instances.
    result: CommandResult,
    stop: Option<StopReason>,
    diagnostics: Vec<Diagnostic>,
    conflict: Option<Conflict>,
    instances: Vec<Instance>,
    pub(super) dead_end: Option<Instance>,
}

/// Given rows and constraints that no instance has together. Take any one away, and the rest have an instance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The declarations and facts. With no model, the formula.
    pub constraints: Vec<Excerpt>,
    /// It is empty where the conflict comes from what the bounds leave out, or from the size of an exact signature.
    pub rows: Vec<Row>,
}

/// A tuple that [`Bounds`](crate::Bounds) put into a relation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// A signature, or a field as `Owner.name`. With no model, the name that the bounds gave.
    pub relation: String,
    /// The atoms as the bounds gave them.
    pub tuple: Vec<Atom>,
}

impl Conclusion {
    /// `of_model` are the model's own diagnostics. `labels` are those of the given atoms, by the names shown.
    pub(super) fn new(
        concluded: driver::Conclusion,
        of_model: Vec<Diagnostic>,
        instances: Vec<Instance>,
        labels: &HashMap<String, Label>,
    ) -> Self {
        let driver::Conclusion { result, stop, .. } = concluded;
        // The result of a strict run repeats the model's warnings.
        let own: Vec<_> = result.diagnostics.iter().filter(|each| !of_model.contains(each)).cloned().collect();
        let atom = |name: &String| Atom::from_label(labels.get(name).cloned().unwrap_or_else(|| given::label_of(name)));
        let row = |row: &report::GivenRow| Row {
            relation: row.relation.clone(),
            tuple: row.tuple.iter().map(atom).collect(),
        };
        let conflict = result.conflict.as_ref().map(|conflict| Conflict {
            constraints: conflict.constraints.clone(),
            rows: conflict.rows.iter().map(row).collect(),
        });
        Self { result, stop, diagnostics: [of_model, own].concat(), conflict, instances, dead_end: None }
    }

    /// Whether there is an instance or a counterexample.
    pub fn verdict(&self) -> Verdict {
        self.result.verdict
    }

    /// Whether the command passed, and if not, how grave that is.
    pub fn status(&self) -> Status {
        self.result.status
    }

    /// Whether it met its `expect`; with none, whether a run has an instance or a check has no counterexample. A strict
    /// solver also asks that there be no warning.
    pub fn passed(&self) -> bool {
        self.status() == Status::Pass
    }

    /// The limit that ended the latest request, if one did.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop
    }

    /// In words, why there is no verdict or why the latest request ended early.
    pub fn reason(&self) -> Option<&str> {
        self.result.reason.as_deref()
    }

    /// The errors, warnings and notes of the model, and then those of the command.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The diagnostics that are warnings.
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|each| each.severity == Severity::Warning)
    }

    /// False if a limit ended the search for a shorter trace than the last one found.
    pub fn is_shortest(&self) -> bool {
        self.result.shortest != Some(false)
    }

    /// The scope that was solved for, such as `for 3 but 1.. steps`. A sweep that did not reach its end gives the size
    /// at which it ended.
    pub fn scope(&self) -> &str {
        &self.result.scope
    }

    /// Whether the verdict `unsat` holds for traces of any length.
    pub fn is_unbounded(&self) -> bool {
        self.result.unbounded
    }

    /// No trace has this many steps or fewer: the bound of an `unsat`, or how far an undecided search came.
    pub fn no_trace_up_to(&self) -> Option<usize> {
        self.result.no_trace_up_to
    }

    /// For a [range of scopes](crate::Solver::scope): those that have no instance, in the order of their solving.
    pub fn covered_scopes(&self) -> &[String] {
        self.result.sweep.as_ref().map_or(&[], |sweep| &sweep.covered)
    }

    /// Whether checked proofs back the `unsat`, or in a family every `unsat` region. `None` if there is no such verdict,
    /// or the solver was not asked to [certify](crate::Solver::certify).
    pub fn certified(&self) -> Option<bool> {
        self.result.certified
    }

    /// What the proofs still take on trust, or why there are none.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.result.certificate.as_ref()
    }

    /// Why an `unsat` holds for traces of any length. A family has none.
    pub fn invariant(&self) -> Option<&Invariant> {
        self.result.invariant.as_ref()
    }

    /// Which facts, predicates and branches the command exercises, if the solver was asked for
    /// [coverage](crate::Solver::coverage). [`Coverage::overall`] combines that of several commands.
    pub fn coverage(&self) -> Option<&Coverage> {
        self.result.coverage.as_ref()
    }

    /// How many instances have been found.
    pub fn instance_count(&self) -> usize {
        self.result.instance_count
    }

    /// The first instance found, if there is one. For a family, the witnesses that [`Region::witness`] counts.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// The way to a state that the facts can reach and not leave, if a warning tells of one. It has no loop.
    pub fn dead_end(&self) -> Option<&Instance> {
        self.dead_end.as_ref()
    }

    /// Whether the question was that of [`Solver::inductive`](crate::Solver::inductive).
    pub fn tests_induction(&self) -> bool {
        self.result.inductive
    }

    /// What [`Instances::core`](crate::Instances::core) found.
    pub fn core(&self) -> &[Excerpt] {
        &self.result.core
    }

    /// Why the given data fits no instance of the facts and declarations. After
    /// [`Instances::core`](crate::Instances::core), the rows that the core needs.
    pub fn conflict(&self) -> Option<&Conflict> {
        self.conflict.as_ref()
    }

    /// For a family: which configurations have an instance.
    pub fn configurations(&self) -> Option<&Configurations> {
        self.result.configurations.as_ref()
    }

    /// For a family: its configurations, grouped by verdict. [`Model::configure`](crate::Model::configure) reads their
    /// conditions.
    pub fn regions(&self) -> &[Region] {
        &self.result.regions
    }

    /// The line that `tombac run --format json` prints for the command, with [`Self::instances`] in it.
    pub fn to_json(&self) -> String {
        report::json::result(&self.with_instances(Extras::DATA))
    }

    /// A JUnit report of this one command.
    pub fn to_junit(&self) -> String {
        report::junit::report(&[self.with_instances(Extras::TEXT)])
    }

    fn with_instances(&self, extras: Extras) -> CommandResult {
        CommandResult {
            instances: self.instances.iter().map(|instance| instance.shown(extras)).collect(),
            ..self.result.clone()
        }
    }

    /// What the command was refused for, if it was.
    pub(super) fn error(&self) -> Option<Error> {
        let errors = self.diagnostics.iter().filter(|each| each.severity == Severity::Error);
        (self.status() >= Status::Invalid).then(|| Error::of_diagnostics(errors.cloned().collect()))
    }
}

impl fmt::Display for Conclusion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&report::text::result(&self.with_instances(Extras::TEXT), report::text::Style::default()))
    }
}
