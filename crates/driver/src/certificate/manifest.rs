//! The stored description of a certificate.

use std::path::Path;

use serde::{Deserialize, Serialize};
use tombac_report::Trusted;

use super::claim::Refuted;
use super::files::sha256;
use super::settings::Settings;
use crate::Driver;

/// It rises when a key is removed or changes meaning.
pub(super) const FORMAT_VERSION: u32 = 1;
pub(super) const TOMBAC_VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Serialize, Deserialize)]
pub(super) struct Manifest {
    pub schema: u32,
    /// The version that wrote it.
    pub tombac: String,
    pub model: ModelHashes,
    pub command: CommandName,
    pub options: Settings,
    /// For whoever reads the file. Verifying works it out again.
    pub trusted: Vec<Trusted>,
    #[serde(flatten)]
    pub refuted: Refuted,
}

#[derive(Serialize, Deserialize)]
pub(super) struct ModelHashes {
    /// Of the hashes of the files, in order. It depends on no name or path.
    pub sha256: String,
    /// Every module that was read, the root first.
    pub files: Vec<FileHash>,
    /// For a plain model that was chosen from a family.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub configuration: Option<String>,
    /// Of the given data in the options.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub given_sha256: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct FileHash {
    /// Without its folder.
    pub name: String,
    /// Of its text as UTF-8.
    pub sha256: String,
}

#[derive(Serialize, Deserialize)]
pub(super) struct CommandName {
    pub index: usize,
    pub name: String,
    /// With its kind and scope.
    pub text: String,
}

impl Manifest {
    pub fn new(driver: &Driver, command: usize, refuted: Refuted, trusted: Vec<Trusted>) -> Self {
        let heading = driver.heading(command);
        Self {
            schema: FORMAT_VERSION,
            tombac: TOMBAC_VERSION.into(),
            model: ModelHashes::of(driver),
            command: CommandName { index: command, text: heading.command(), name: heading.name },
            options: Settings::of(driver.config()),
            trusted,
            refuted,
        }
    }

    pub fn to_text(&self) -> Vec<u8> {
        let mut text = serde_json::to_vec_pretty(self).expect("it is plain data");
        text.push(b'\n');
        text
    }
}

impl ModelHashes {
    pub fn of(driver: &Driver) -> Self {
        let files = driver.model().sources().iter().map(|file| FileHash {
            name: Path::new(file.name()).file_name().unwrap_or_default().to_string_lossy().into_owned(),
            sha256: sha256(file.text().as_bytes()),
        });
        let files: Vec<FileHash> = files.collect();
        let all: String = files.iter().map(|file| &file.sha256[..]).collect();
        Self {
            sha256: sha256(all.as_bytes()),
            files,
            configuration: driver.model().configuration().map(str::to_owned),
            given_sha256: Settings::of(driver.config()).given_sha256(),
        }
    }

    pub fn is_earlier_text_of(&self, present: &Self) -> bool {
        let [then, now] =
            [self, present].map(|model| (model.files.first().map(|root| &root.name), &model.configuration));
        then == now && self.sha256 != present.sha256
    }

    /// Why a certificate of this model is none of `present`. Data that is not given again is taken from the certificate.
    pub fn difference_from(&self, present: &Self) -> Option<String> {
        if self.configuration != present.configuration {
            return Some(match &self.configuration {
                Some(configuration) => format!("it was certified in the configuration `{configuration}`"),
                None => "it was not certified in one configuration".to_owned(),
            });
        }
        if self.sha256 != present.sha256 {
            let mut pairs = self.files.iter().zip(&present.files);
            return Some(match pairs.find(|(then, now)| then.sha256 != now.sha256) {
                Some((_, now)) => format!("`{}` is not the text that was certified", now.name),
                None => "it opens other modules than were certified".to_owned(),
            });
        }
        let has_other_data = present.given_sha256.is_some() && present.given_sha256 != self.given_sha256;
        has_other_data.then(|| "the given data is not what was certified".to_owned())
    }
}
