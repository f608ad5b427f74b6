//! How loudly the diagram points out what went wrong.

use crate::diagram::Shortfall;
use crate::doctor::{Fault, Finding};

/// Whether there are faults of some kind, and other findings brought all of them about.
fn only_follow(findings: &[Finding], is_of_kind: impl Fn(&Fault) -> bool) -> bool {
    let has_one = |findings: &[Finding]| findings.iter().any(|finding| is_of_kind(&finding.fault));
    !has_one(findings) && findings.iter().any(|finding| has_one(&finding.consequences))
}

/// Whether the chip ignored pulses through no fault of the waits.
pub fn are_losses_a_consequence(findings: &[Finding]) -> bool {
    only_follow(findings, |fault| {
        matches!(fault, Fault::Busy { .. } | Fault::PowerOnWait { lost: true, .. } | Fault::InitWait { lost: true, .. })
    })
}

/// Whether a short time only follows from another fault, so that an arrow would point at the wrong thing.
pub fn is_consequence(findings: &[Finding], shortfall: Shortfall) -> bool {
    match shortfall {
        Shortfall::Wait { .. } => are_losses_a_consequence(findings),
        Shortfall::Limit(short) => {
            only_follow(findings, |fault| matches!(fault, Fault::Timing(broken) if broken.limit == short.limit))
        }
    }
}
