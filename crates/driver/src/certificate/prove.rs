//! Refuting each formula of a verdict, and keeping the files if they are wanted.

use std::io;
use std::path::Path;

use tombac_budget::{Budget, StopReason};
use tombac_report::{Certificate, Translation};
use tombac_solve::Backend;
use tombac_solve::certify::{RefuteError, refute};
use tombac_syntax::Diagnostic;

use super::Setback;
use super::claim::Refuted;
use super::files::Draft;
use super::formulas::{Evidence, Formulas};
use super::manifest::Manifest;
use crate::{Driver, Failure, codes};

/// Makes the folder for the proofs, if one is wanted, so that a wrong path costs no search.
pub(crate) fn prepare_folder(driver: &Driver, command: usize) -> Result<(), Failure> {
    let Some(folder) = driver.config().proof_folder.as_deref() else { return Ok(()) };
    Draft::new(folder).map(drop).map_err(|error| unwritten(error, Some(folder), driver, command))
}

pub(super) fn prove(
    driver: &Driver,
    command: usize,
    mut refuted: Refuted,
    budget: &Budget,
) -> Result<Certificate, Setback> {
    let config = driver.config();
    let unwritten = |error| unwritten(error, config.proof_folder.as_deref(), driver, command);
    let mut draft = config.proof_folder.as_deref().map(Draft::new).transpose().map_err(unwritten)?;
    let mut certificate = Certificate::default();
    let formulas = Formulas::new(driver, command, Evidence::Search, budget);
    let trusted = formulas.for_each(&mut refuted, &mut |claim, cnf| {
        let copy = draft.as_mut().map(|draft| draft.begin_proof(&cnf, budget)).transpose().map_err(unwritten)?;
        certificate.steps += refute(&cnf, &config.backend, copy, budget).map_err(|error| match error {
            RefuteError::Stopped(reason) => reason.into(),
            RefuteError::Io(error) => unwritten(error),
            RefuteError::External(error) => Failure::External(error.to_string()),
            RefuteError::Satisfiable => wrong_verdict(driver),
            RefuteError::Rejected(error) => Failure::Internal(match &config.backend {
                Backend::External(words) => format!("the proof of `{}` fails its check: {error}", words.join(" ")),
                _ => format!("the proof fails its check: {error}"),
            }),
        })?;
        certificate.proofs += 1;
        claim.proofs.extend(draft.as_ref().map(|draft| draft.end_proof(budget)).transpose().map_err(unwritten)?);
        Ok(())
    })?;
    certificate.trusted = trusted;
    if let Some(draft) = draft {
        let manifest = Manifest::new(driver, command, refuted, certificate.trusted.clone());
        certificate.manifests.push(draft.publish(&manifest).map_err(unwritten)?.display().to_string());
    }
    Ok(certificate)
}

fn wrong_verdict(driver: &Driver) -> Failure {
    Failure::Internal(match driver.config().certified_translation() {
        Some(Translation::Plain) => "the search found no instance, but the plain translation has one".into(),
        _ => "the search found no instance, but the formula to be certified has one".into(),
    })
}

/// A stop comes as an error that wraps its reason.
fn unwritten(error: io::Error, folder: Option<&Path>, driver: &Driver, command: usize) -> Failure {
    let message = match (error.downcast::<StopReason>(), folder) {
        (Ok(reason), _) => return reason.into(),
        (Err(error), Some(folder)) => format!("cannot write the proof into `{}`: {error}", folder.display()),
        (Err(error), None) => format!("cannot read the solver's proof: {error}"),
    };
    Diagnostic::error(codes::PROOF_FILE, driver.model().command(command).span, message).into()
}
