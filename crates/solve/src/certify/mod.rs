//! Evidence for a refutation.
//!
//! A bounded problem is *frozen* into one formula, and one with traces of any length gives a formula for each obligation
//! of its invariant. They depend only on the problem, the options and the recorded lemmas or invariant, so they can be
//! made again elsewhere and compared. A solver refutes each afresh, and the `proof` crate checks every step.

mod frozen;
mod invariant;
mod lrat_text;
mod refute;

pub use frozen::{Frozen, find_lemmas};
pub use invariant::Invariant;
pub use refute::{RefuteError, refute};
pub use tombac_sat::Cnf;

pub use crate::quantified::Lemma;
use crate::{Options, Symmetry, Technique};

/// A search fixes total orders even with symmetry off, since that only chooses the names of atoms. But it is an argument
/// from symmetry, and a certificate with symmetry off must rest on none.
fn for_certificate(options: &Options) -> Options {
    let mut options = Options { audit: false, ..options.clone() };
    if options.symmetry == Symmetry::Off {
        options.techniques.disable(Technique::PinnedOrders);
    }
    options
}
