//! Progress, for whoever wants to show it.

use tombac_bounds::{Instance, Skolem, Universe};

use crate::Refusal;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    Translating,
    /// `steps` is the length of trace being tried, if the problem has time.
    Solving {
        steps: Option<usize>,
    },
    /// Under the assumptions, no trace has this many states or fewer.
    NoTrace {
        steps: usize,
    },
    /// Traces of any length were asked for, but the problem has no transition system. The search goes on deepening, and
    /// can only end in a trace.
    NoSystem(Refusal),
    Checking,
    /// A higher-order search has a candidate. Checking one can start a search one level deeper. Only the outermost
    /// search's candidates are instances, and only if the observer wants details.
    Candidate {
        depth: usize,
        instance: Option<Instance>,
    },
    /// These values of a universal's variables refute the last candidate at this depth. Sent only for details.
    Counterexample {
        depth: usize,
        values: Vec<Skolem>,
        universe: Universe,
    },
}

pub trait Observer {
    fn observe(&mut self, event: &Event);

    /// Whether to decode candidates and counterexamples, which takes time.
    fn wants_details(&self) -> bool {
        false
    }
}

impl Observer for () {
    fn observe(&mut self, _: &Event) {}
}
