//! Evidence for a refutation.
//!
//! A problem is *frozen* into one formula, which depends only on the problem, the options and any recorded lemmas. So
//! it can be made again elsewhere and compared. A solver then refutes that formula afresh, and the `proof` crate checks
//! each step. Nothing of the search that gave the verdict is relied on.

mod frozen;
mod lrat_text;
mod refute;

pub use frozen::{Frozen, find_lemmas};
pub use refute::{RefuteError, refute};
pub use tombac_sat::Cnf;

pub use crate::quantified::Lemma;
