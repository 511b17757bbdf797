//! Backing a verdict of `unsat` with checked proofs, and checking those again later.
//!
//! A search only says *what* it refuted, as [`Claim`]s. The formulas are then made from the model, the settings and the
//! claims alone, by the same code whether they are to be refuted now or compared with files later.

mod claim;
mod files;
mod formulas;
mod manifest;
mod prove;
mod settings;
mod verify;

use std::time::{Duration, Instant};

use tombac_budget::{Budget, StopReason};
use tombac_report::{Certificate, Verdict};
use tombac_solve::Refusal;

pub(crate) use self::claim::{Claim, Core, MemberClaim, Refuted, StageClaim};
pub(crate) use self::prove::prepare_folder;
use crate::guard::guarded;
use crate::{Conclusion, Driver, Failure};

/// Why there is no certificate.
enum Setback {
    Failed(Failure),
    /// There is no way to certify this, for the reason given. The verdict stands.
    Unsupported(String),
}

impl<Cause: Into<Failure>> From<Cause> for Setback {
    fn from(cause: Cause) -> Self {
        Self::Failed(cause.into())
    }
}

/// What has been certified of one command, over all the sizes of a sweep.
#[derive(Default)]
pub(crate) struct Certification {
    certificate: Option<Certificate>,
    /// Stays until an attempt ends in other than a failure.
    due: Option<Refuted>,
    /// Of the latest attempt.
    failure: Option<Failure>,
    time: Duration,
}

impl Certification {
    pub fn require(&mut self, refuted: Refuted) {
        self.due = Some(refuted);
    }

    pub fn is_due(&self) -> bool {
        self.due.is_some()
    }

    /// Certifies what is due. After a stop, another call starts on it again.
    pub fn run(&mut self, driver: &Driver, command: usize, budget: &Budget) -> Result<(), Failure> {
        let Some(refuted) = &self.due else { return Ok(()) };
        let (started, total) = (Instant::now(), self.certificate.get_or_insert_default());
        let proved = guarded(|| prove::prove(driver, command, refuted.clone(), budget));
        self.time += started.elapsed();
        self.failure = None;
        match proved {
            Ok(certificate) => {
                total.proofs += certificate.proofs;
                total.steps += certificate.steps;
                total.manifests.extend(certificate.manifests);
                total.trusted.extend(certificate.trusted);
                total.trusted.sort_unstable();
                total.trusted.dedup();
            }
            Err(Setback::Unsupported(reason)) => _ = total.reason.get_or_insert(reason),
            Err(Setback::Failed(Failure::TooLarge(Refusal::TooLarge))) => {
                self.failure = Some(StopReason::Memory.into())
            }
            Err(Setback::Failed(failure)) => self.failure = Some(failure),
        }
        self.due.take_if(|_| self.failure.is_none());
        self.failure.clone().map_or(Ok(()), Err)
    }

    pub fn failure(&self) -> Option<&Failure> {
        self.failure.as_ref()
    }

    /// Marks a conclusion that says `unsat`, of the command or of some configurations, if certificates were asked for.
    pub fn record(&self, conclusion: &mut Conclusion, driver: &Driver) {
        let (result, Some(translation)) = (&mut conclusion.result, driver.config().certified_translation()) else {
            return;
        };
        result.certify_ms = self.certificate.as_ref().map(|_| self.time.as_micros() as f64 / 1000.0);
        let has_region = |verdict| result.regions.iter().any(|region| region.verdict == verdict);
        if result.verdict != Verdict::Unsat && !has_region(Verdict::Unsat) {
            return;
        }
        let mut certificate = self.certificate.clone().unwrap_or_default();
        let is_unfinished = self.certificate.is_none() || self.is_due() || has_region(Verdict::Unknown);
        let unfinished = is_unfinished.then(|| "the search did not finish".to_owned());
        certificate.reason = self.failure.as_ref().map(Failure::to_string).or(certificate.reason).or(unfinished);
        certificate.stop = conclusion.stop.filter(|_| is_unfinished).map(|reason| reason.name().to_owned());
        certificate.translation = translation;
        (result.certified, result.certificate) = (Some(certificate.reason.is_none()), Some(certificate));
    }
}
