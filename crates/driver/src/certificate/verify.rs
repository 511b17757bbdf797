//! Checking a folder of certificates against a model, with no search.
//!
//! A proof of some formula says nothing of the model. So the formulas are made again from the model, and each must be
//! the very file that its proof refutes.

use std::collections::BTreeSet;
use std::io::{self, BufReader, Read};
use std::path::Path;

use serde::Deserialize;
use tombac_budget::{Budget, StopReason};
use tombac_report::{Certificate, Status, Trusted, Verification, Verified};

use super::Setback;
use super::claim::ProofFiles;
use super::files::{HashingReader, Name, sha256_of_formula};
use super::formulas::{Evidence, Formulas};
use super::manifest::{FORMAT_VERSION, Manifest, ModelHashes, TOMBAC_VERSION};
use crate::guard::guarded;
use crate::{Driver, Failure};

/// What a byte of a manifest comes to once it is parsed.
const MEMORY_PER_BYTE: u64 = 16;

/// Why a certificate does not pass.
enum Objection {
    Wrong(String),
    Undecided(String),
}

/// A certificate of some other model.
struct Skipped {
    command: String,
    /// Whether that model seems to be an earlier text of this one.
    is_outdated: bool,
    difference: String,
}

impl From<StopReason> for Objection {
    fn from(reason: StopReason) -> Self {
        Self::Undecided(reason.to_string())
    }
}

fn unreadable(file: &str, error: io::Error) -> Objection {
    match error.downcast::<StopReason>() {
        Ok(reason) => reason.into(),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Objection::Wrong(format!("`{file}` is missing")),
        Err(error) => Objection::Wrong(format!("cannot read `{file}`: {error}")),
    }
}

fn damaged(file: &str) -> Objection {
    Objection::Wrong(format!("`{file}` has changed since it was written"))
}

impl Driver {
    /// Checks every certificate of this model in a folder, each under the options that its manifest records. Of this
    /// driver's own choices only the limits count, and given data, which must then be what was certified.
    ///
    /// # Errors
    /// If the folder cannot be listed.
    pub fn verify(&self, folder: &Path, budget: &Budget) -> io::Result<Verification> {
        let mut names = BTreeSet::new();
        for entry in std::fs::read_dir(folder)? {
            names.extend(entry?.file_name().to_str().and_then(Name::of_file));
        }
        let (present, mut verification) = (ModelHashes::of(self), Verification::default());
        let (mut skipped, mut certified, mut covered) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
        for name in names {
            let (files, mut verified) = (Files { folder, name: &name, budget }, Verified::default());
            verified.manifest = name.manifest();
            let checked = match files.manifest() {
                Ok(manifest) => {
                    if let Some(difference) = manifest.model.difference_from(&present) {
                        let is_outdated = manifest.model.is_earlier_text_of(&present);
                        skipped.push(Skipped { command: manifest.command.name, is_outdated, difference });
                        verification.skipped.push(name.manifest());
                        continue;
                    }
                    certified.insert(manifest.command.name.clone());
                    covered.extend(self.is_as_written(&manifest, &present, budget).then_some(manifest.command.index));
                    self.check_certificate(manifest, &files, &mut verified)
                }
                Err(objection) => Err(objection),
            };
            (verified.status, verified.reason) = match checked {
                Ok(()) => (Status::Pass, None),
                Err(Objection::Wrong(reason)) => (Status::Fail, Some(reason)),
                Err(Objection::Undecided(reason)) => (Status::Undecided, Some(reason)),
            };
            verification.certificates.push(verified);
        }
        verification.certificates.sort_by_key(|verified| verified.index);
        let uncovered = (0..self.model().command_count()).filter(|index| !covered.contains(index));
        verification.uncovered = uncovered.map(|index| self.heading(index).command()).collect();

        // An old certificate may stay in the folder once its command has a new one, or is gone.
        let is_missed = |command: &str| !certified.contains(command) && !self.commands_named(command).is_empty();
        let outdated = skipped.iter().find(|each| each.is_outdated && is_missed(&each.command));
        let gravest = verification.certificates.iter().rev().max_by_key(|verified| verified.status);
        let changed =
            |skipped: &Skipped| (Status::Fail, Some(format!("the model has changed: {}", skipped.difference)));
        (verification.status, verification.reason) = match (outdated, gravest, skipped.first()) {
            (Some(outdated), Some(_), _) => {
                let Skipped { command, difference, .. } = outdated;
                (Status::Fail, Some(format!("the model has changed since `{command}` was certified: {difference}")))
            }
            (None, Some(gravest), _) => (gravest.status, gravest.reason.clone()),
            (Some(other), None, _) | (None, None, Some(other)) => changed(other),
            (None, None, None) => (Status::Fail, Some("the folder holds no certificate".to_owned())),
        };
        Ok(verification)
    }

    /// Whether the certificate is of the whole command, and not of a narrower or another question.
    fn is_as_written(&self, manifest: &Manifest, present: &ModelHashes, budget: &Budget) -> bool {
        let command = manifest.command.index;
        let has_every_configuration = || match (self.model().family(), &manifest.refuted.configurations) {
            (Some(family), Some(condition)) => {
                let mut space = family.space();
                space.set_budget(budget);
                let claimed = family.read_condition(&mut space, condition);
                claimed.is_ok_and(|claimed| space.is_subset(family.configurations(command), claimed))
            }
            _ => true,
        };
        command < self.model().command_count()
            && manifest.options.keeps_question()
            && manifest.model.given_sha256 == present.given_sha256
            && manifest.refuted.added.is_empty()
            && has_every_configuration()
    }

    fn check_certificate(
        &self,
        mut manifest: Manifest,
        files: &Files,
        verified: &mut Verified,
    ) -> Result<(), Objection> {
        (verified.command, verified.index) = (manifest.command.text.clone(), Some(manifest.command.index));
        verified.conditions = manifest.options.conditions();
        let refuted = &manifest.refuted;
        verified.conditions.extend(refuted.added.iter().map(|added| format!("the added formula `{}`", added.text)));
        verified.conditions.extend(refuted.configurations.iter().map(|it| format!("the configurations `{it}`")));

        let mut certificate = Certificate::default();
        let proofs: Vec<ProofFiles> = refuted.stages().flat_map(|stage| stage.proofs.clone()).collect();
        for (place, hashes) in proofs.iter().enumerate() {
            certificate.steps += files.check_proof(files.name.pair(place, proofs.len()), hashes)?;
        }
        let tied = guarded(|| self.tie_to_model(&mut manifest, &proofs, files.budget));
        certificate.trusted = tied.map_err(|setback| {
            let why = match setback {
                Setback::Failed(Failure::Stopped(reason)) => return reason.into(),
                Setback::Failed(Failure::TooLarge(tombac_solve::Refusal::TooLarge)) => {
                    return StopReason::Memory.into();
                }
                Setback::Failed(Failure::Internal(why)) | Setback::Unsupported(why) => why,
                Setback::Failed(failure) => failure.to_string(),
            };
            if manifest.tombac == TOMBAC_VERSION {
                return Objection::Wrong(why);
            }
            Objection::Undecided(format!(
                "the proofs refute their formulas, but tombac {TOMBAC_VERSION} cannot confirm that those are the \
                 model's ({why}); verify them with tombac {}, which wrote them",
                manifest.tombac
            ))
        })?;
        (certificate.proofs, certificate.translation) = (proofs.len(), manifest.options.translation());
        verified.certificate = Some(certificate);
        Ok(())
    }

    /// Confirms that the proofs are of the formulas that the verdict needs, and returns what is still trusted.
    fn tie_to_model(
        &self,
        manifest: &mut Manifest,
        proofs: &[ProofFiles],
        budget: &Budget,
    ) -> Result<Vec<Trusted>, Setback> {
        let config = manifest.options.config(self.config()).map_err(Setback::Unsupported)?;
        let (driver, command) = (self.reconfigured(config), manifest.command.index);
        if command >= driver.model().command_count() || driver.heading(command).command() != manifest.command.text {
            return Err(Setback::Unsupported("the model has no such command".into()));
        }
        if manifest.options.given_sha256() != manifest.model.given_sha256 {
            return Err(Setback::Unsupported("the given data does not have its hash".into()));
        }
        let mut proofs = proofs.iter();
        Formulas::new(&driver, command, Evidence::Recorded, budget).for_each(&mut manifest.refuted, &mut |_, cnf| {
            let hash =
                sha256_of_formula(&cnf, budget).map_err(|_| budget.stop_reason().unwrap_or(StopReason::GaveUp))?;
            match proofs.next() {
                Some(proof) if proof.cnf_sha256 == hash => Ok(()),
                Some(_) => Err(Setback::Unsupported("the model translates to another formula than was refuted".into())),
                None => Err(Setback::Unsupported("one of the model's formulas has no proof".into())),
            }
        })
    }
}

/// Those of one certificate.
struct Files<'a> {
    folder: &'a Path,
    name: &'a Name,
    budget: &'a Budget,
}

impl Files<'_> {
    fn open(&self, file: &str) -> Result<HashingReader, Objection> {
        HashingReader::open(&self.folder.join(file)).map_err(|error| unreadable(file, error))
    }

    fn manifest(&self) -> Result<Manifest, Objection> {
        #[derive(Deserialize)]
        struct Version {
            schema: u32,
        }

        let (file, mut text) = (self.name.manifest(), Vec::new());
        let mut reader = self.open(&file)?;
        let length = self.folder.join(&file).metadata().map_err(|error| unreadable(&file, error))?.len();
        self.budget.check_room_for(length.saturating_mul(MEMORY_PER_BYTE))?;
        reader.read_to_end(&mut text).map_err(|error| unreadable(&file, error))?;
        if !self.name.fits(&text) {
            return Err(damaged(&file));
        }
        let malformed = |error| Objection::Wrong(format!("`{file}` is no manifest: {error}"));
        match serde_json::from_slice(&text).map_err(malformed)? {
            Version { schema: FORMAT_VERSION } => serde_json::from_slice(&text).map_err(malformed),
            Version { schema } => Err(Objection::Undecided(format!(
                "`{file}` has format {schema}, and this tombac reads {FORMAT_VERSION}"
            ))),
        }
    }

    /// Returns the number of steps.
    fn check_proof(&self, [cnf, lrat]: [String; 2], hashes: &ProofFiles) -> Result<u64, Objection> {
        let checker = self.read(&cnf, &hashes.cnf_sha256, |input| tombac_proof::read_dimacs(input, self.budget))?;
        self.read(&lrat, &hashes.lrat_sha256, |input| tombac_proof::check_against(checker, input, self.budget))
    }

    fn read<T>(
        &self,
        file: &str,
        hash: &str,
        check: impl FnOnce(&mut BufReader<HashingReader>) -> Result<T, tombac_proof::Error>,
    ) -> Result<T, Objection> {
        let mut input = BufReader::with_capacity(1 << 16, self.open(file)?);
        let checked = check(&mut input).map_err(|error| match error {
            tombac_proof::Error::Stopped(reason) => reason.into(),
            tombac_proof::Error::Io(error) => unreadable(file, error),
            error => Objection::Wrong(format!("`{file}` fails its check: {error}")),
        })?;
        let found = input.into_inner().finish(self.budget).map_err(|error| unreadable(file, error))?;
        if found == hash { Ok(checked) } else { Err(damaged(file)) }
    }
}
