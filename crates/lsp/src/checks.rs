//! Loads each open buffer as a model, off the main loop, whenever a file that it read has changed.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use gen_lsp_types::Location;
use tombac_alloy::editor::Analysis;
use tombac_driver::{Budget, Driver, locate_load_error};
use tombac_frontend::LoadError;
use tombac_syntax::{Diagnostic, Severity, Sources, codes};

use crate::documents::Documents;
use crate::findings::Finding;
use crate::places::Places;

/// A family may have thousands of members to check.
const TIME_LIMIT: Duration = Duration::from_secs(30);

/// What loading one root gave.
#[derive(Default)]
pub struct Checked {
    pub findings: Vec<Finding>,
    /// The files that were looked for, whether or not they were there.
    reads: BTreeSet<PathBuf>,
}

#[derive(Default)]
pub struct Checks {
    pub checked: BTreeMap<PathBuf, Checked>,
    /// The roots whose results are missing or out of date.
    due: BTreeSet<PathBuf>,
    /// That of the job under way, which checks all that are due. A change cancels it.
    job: Option<Budget>,
}

impl Checks {
    /// `None` stands for a change to any file.
    pub fn invalidate(&mut self, changed: Option<&Path>, documents: &Documents) {
        self.checked.retain(|root, _| documents.open.contains_key(root));
        self.due.retain(|root| documents.open.contains_key(root));
        let is_current = |root: &PathBuf| {
            self.checked.get(root).zip(changed).is_some_and(|(checked, changed)| !checked.reads.contains(changed))
        };
        self.due.extend(documents.open.keys().filter(|root| !is_current(root)).cloned());
        self.job.iter().for_each(Budget::cancel);
    }

    pub fn is_due(&self, root: &Path) -> bool {
        self.due.contains(root)
    }

    /// Whether every result is that of the buffers as they are.
    pub fn are_current(&self) -> bool {
        self.due.is_empty()
    }

    /// The work that is due, unless some is under way. Its result goes to [`Self::finish`].
    pub fn next_job(&mut self, documents: &Documents) -> Option<impl FnOnce() -> Vec<(PathBuf, Checked)> + use<>> {
        if self.job.is_some() || self.due.is_empty() {
            return None;
        }
        let (roots, documents) = (self.due.clone(), documents.clone());
        let budget = self.job.insert(Budget::cancelled_by(Arc::default())).clone();
        let check = move |root: PathBuf| {
            let checked = check(&root, &documents, &budget.clone().with_timeout(TIME_LIMIT));
            (root, checked)
        };
        Some(move || roots.into_iter().map(check).collect())
    }

    /// Gives the roots that were checked, or none if the job was cancelled. A job that panicked has no results.
    pub fn finish(&mut self, results: Vec<(PathBuf, Checked)>) -> BTreeSet<PathBuf> {
        if self.job.take().is_none_or(|budget| budget.is_spent()) {
            return BTreeSet::new();
        }
        self.checked.retain(|root, _| !self.due.contains(root));
        self.checked.extend(results);
        std::mem::take(&mut self.due)
    }
}

pub fn check(root: &Path, documents: &Documents, budget: &Budget) -> Checked {
    let (options, reads) = (&documents.options, RefCell::new(BTreeSet::new()));
    // The copies of the built-in modules are only for reading.
    if options.library_folder.as_ref().is_some_and(|folder| root.starts_with(folder)) {
        return Checked::default();
    }
    let findings = match documents.load(root, &|path| _ = reads.borrow_mut().insert(path.to_owned()), budget) {
        Ok(model) => {
            let driver = Driver::new(Arc::new(model), options.config.clone());
            // An editor sends every Markdown file, and most are not meant as models.
            let warnings = driver.warnings().iter().filter(|warning| warning.code != codes::NO_ALLOY_BLOCK);
            convert(
                &warnings.cloned().chain(driver.scope_warnings()).collect::<Vec<_>>(),
                driver.model().sources(),
                documents,
            )
        }
        Err(LoadError::Invalid { sources, diagnostics }) => {
            let mut findings = convert(&diagnostics, &sources, documents);
            if let Ok(analysis) = documents.analyse(root, budget) {
                let mut further = analysis.errors_behind_syntax();
                further.extend(broken_opens(&analysis, &sources, &diagnostics));
                findings.extend(convert(&further, analysis.sources(), documents));
            }
            findings
        }
        Err(error) => {
            let start = documents.open.get(root).map(|it| Location { uri: it.uri.clone(), range: Default::default() });
            let errors = start.into_iter().zip(locate_load_error(&error, options.config.wording));
            let plain = |(at, error): (_, tombac_report::Diagnostic)| {
                Finding::plain(
                    at,
                    Severity::Error,
                    &error.code,
                    format!("the model was not checked: {}", error.message),
                )
            };
            errors.map(plain).collect()
        }
    };
    Checked { findings, reads: reads.into_inner() }
}

pub fn convert(diagnostics: &[Diagnostic], sources: &Sources, documents: &Documents) -> Vec<Finding> {
    let places = Places::new(sources, documents);
    diagnostics.iter().filter_map(|each| Finding::new(each, &places, documents.options.config.wording)).collect()
}

/// An error at each `open` of the root that leads to a file with errors, which the editor may not be showing.
fn broken_opens(analysis: &Analysis, sources: &Sources, errors: &[Diagnostic]) -> Vec<Diagnostic> {
    let mut opens = BTreeMap::new();
    for error in errors.iter().filter(|error| error.span.file.0 > 0) {
        let file = &sources[error.span.file];
        let Some(open) = analysis.open_leading_to(file.name()) else { continue };
        let name = Path::new(file.name()).file_name().unwrap_or_default().display();
        let message = format!("{name}:{}: {}", file.position(error.span.start).line, error.message);
        opens.entry(open).or_insert_with(|| Diagnostic::error(error.code, open, message));
    }
    opens.into_values().collect()
}
