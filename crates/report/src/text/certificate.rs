//! Certificates in words.

use super::style::{Ink, Style};
use super::summary::counted;
use crate::escape::printable;
use crate::{Certificate, CommandResult, Status, Verification, Verified};

/// The lines above the verdict of a certified command.
pub(crate) fn evidence(result: &CommandResult) -> Vec<String> {
    result.certificate.iter().filter(|_| result.certified == Some(true)).flat_map(lines).collect()
}

fn lines(certificate: &Certificate) -> Vec<String> {
    let (proofs, steps) = (counted(certificate.proofs as u64, "LRAT proof"), counted(certificate.steps, "step"));
    let trusted: Vec<&str> = certificate.trusted.iter().map(|each| each.words()).collect();
    let mut lines = vec![format!("Checked {proofs} of {steps}. Still trusted: {}.", trusted.join(", "))];
    lines.extend(certificate.manifests.iter().map(|path| format!("Wrote {}", printable(path))));
    lines
}

/// What follows the verdict's sentence.
pub(super) fn remark(result: &CommandResult) -> String {
    let reason = result.certificate.as_ref().and_then(|certificate| certificate.reason.as_deref());
    match result.certified {
        None => String::new(),
        Some(true) if result.instance_count > 0 => " The configurations with none are certified.".to_owned(),
        Some(true) => " Certified.".to_owned(),
        Some(false) => format!(" Not certified{}.", because(reason)),
    }
}

fn because(reason: Option<&str>) -> String {
    reason.map(|reason| format!(": {}", printable(reason))).unwrap_or_default()
}

fn judgement(status: Status, passed: &str, reason: Option<&str>, style: Style) -> String {
    let (ink, words) = match status {
        Status::Pass => (Ink::Green, passed),
        Status::Undecided => (Ink::Yellow, "Undecided"),
        Status::Fail | Status::Invalid => (Ink::Red, "Not verified"),
        Status::Internal => (Ink::Red, "Internal error"),
    };
    format!("{}\n", style.paint(ink, &format!("{words}{}.", because(reason))))
}

fn verified(verified: &Verified, style: Style) -> String {
    let title = if verified.command.is_empty() { &verified.manifest } else { &verified.command };
    let mut out = format!("{}\n", style.paint(Ink::Bold, &printable(title)));
    if !verified.conditions.is_empty() {
        out += &format!("With {}.\n", printable(&verified.conditions.join(", ")));
    }
    out.extend(verified.certificate.iter().flat_map(lines).map(|line| line + "\n"));
    out + &judgement(verified.status, "Verified", verified.reason.as_deref(), style) + "\n"
}

/// Each certificate, what was left out, and the outcome on the last line.
pub fn verification(verification: &Verification, style: Style) -> String {
    let mut out: String = verification.certificates.iter().map(|each| verified(each, style)).collect();
    for manifest in &verification.skipped {
        out += &format!("Skipped, as it is for another model or version of it: {}\n", printable(manifest));
    }
    out.extend(
        verification.uncovered.iter().map(|command| format!("Not certified as written: {}\n", printable(command))),
    );
    let passed = format!("Verified {}", counted(verification.certificates.len() as u64, "certificate"));
    out + &judgement(verification.status, &passed, verification.reason.as_deref(), style)
}
