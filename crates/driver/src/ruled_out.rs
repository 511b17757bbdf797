//! Which lengths of trace a search has ruled out.

use tombac_logic::Steps;
use tombac_report::CommandResult;

/// Ordered by how much is ruled out, so that what holds of several problems together is their least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum RuledOut {
    UpTo(usize),
    AnyLength,
    /// Nothing changes over time, so there are no lengths to speak of.
    #[default]
    Timeless,
}

impl RuledOut {
    /// Of a problem with these steps that has no instance. A shorter trace can be unrolled, so the least length does
    /// not matter.
    pub fn of_unsat(steps: Option<Steps>) -> Self {
        steps.map_or(Self::Timeless, |steps| steps.max.map_or(Self::AnyLength, Self::UpTo))
    }

    pub fn record(self, result: &mut CommandResult) {
        // The lengths of a test of induction are not those of traces.
        if result.inductive {
            return;
        }
        result.no_trace_up_to = if let Self::UpTo(steps) = self { Some(steps) } else { None };
        result.unbounded = self == Self::AnyLength;
    }
}
