//! What the page is told. `Session` in the viewer's result.d.ts is the same.

use serde::{Deserialize, Serialize};
use tombac_report::{CommandResult, Diagnostic};

use crate::theme_file::ThemeFile;

#[derive(Default, Serialize)]
pub struct Shown {
    /// Tells this server from an earlier one on its port, whose counters also began at 0.
    pub server: String,
    /// Rises with every change.
    pub version: u64,
    /// Rises each time that the model is read.
    pub load: u64,
    /// Rises with every run, so that an abandoned one can no longer publish.
    pub run: u64,
    /// The id of the trail, which outlasts a save and a restart.
    pub trail: String,
    pub file: String,
    pub commands: Vec<CommandResult>,
    pub selected: usize,
    /// Whether a verdict or an instance is awaited. A core is not, since the verdict stands without it.
    running: bool,
    activity: Option<Activity>,
    /// Why the last request gave nothing.
    pub notice: String,
    /// What has become of the chosen command.
    pub announcement: Option<String>,
    /// Why the stored view could not be read or written.
    pub storage_note: Option<String>,
    pub result: Option<CommandResult>,
    /// The model's own.
    pub diagnostics: Vec<Quoted>,
    pub theme: Option<ThemeFile>,
}

/// A search that Cancel ends.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Activity {
    Verdict,
    /// For the instances of the trail, after a save or a restart.
    Replay,
    Instance,
    Core,
}

/// A diagnostic with its line of the model, which its stored form lacks.
#[derive(Serialize)]
pub struct Quoted {
    #[serde(flatten)]
    diagnostic: Diagnostic,
    excerpt: String,
}

impl From<Diagnostic> for Quoted {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { excerpt: diagnostic.excerpt.clone(), diagnostic }
    }
}

/// What a page had seen when it made a request. Indexes mean nothing once that has changed.
#[derive(Default, Deserialize)]
pub struct Basis {
    server: Option<String>,
    load: Option<u64>,
    run: Option<u64>,
}

impl Shown {
    pub fn is_searching(&self) -> bool {
        self.activity.is_some()
    }

    pub fn set_activity(&mut self, activity: Option<Activity>) {
        (self.running, self.activity) = (!matches!(activity, None | Some(Activity::Core)), activity);
    }

    pub fn is_at(&self, basis: &Basis) -> bool {
        basis.server.as_ref().is_none_or(|server| *server == self.server)
            && basis.load.is_none_or(|load| load == self.load)
            && basis.run.is_none_or(|run| run == self.run)
    }
}
