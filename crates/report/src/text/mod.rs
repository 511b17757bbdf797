//! Results for a person at a terminal.
//!
//! [`result`] is [`heading`], then [`captioned`] for each instance, then [`verdict`]. Call the parts to
//! print instances as they are found.

mod certificate;
mod coverage;
mod extent;
mod induction;
mod invariant;
mod style;
mod summary;
mod table;
mod trace;

pub(crate) use certificate::evidence;
pub use certificate::verification;
pub use coverage::overall_coverage;
pub use extent::{lengths, reached};
pub use invariant::invariant;
pub use style::Style;
pub use summary::{captioned, heading, outcome, verdict};
pub use trace::{instance, state};

pub use crate::escape::{printable, printable_lines};
use crate::{CommandResult, Value};

/// The whole result, apart from its diagnostics.
pub fn result(result: &CommandResult, style: Style) -> String {
    let mut out = heading(result, style);
    for (index, found) in result.instances.iter().enumerate() {
        out += &captioned(result, index, found, style);
    }
    out + &verdict(result, result.instance_count.max(result.instances.len()), style)
}

/// A value as Alloy would write it, with no line end.
pub fn value(value: &Value) -> String {
    match value {
        Value::Boolean(truth) => truth.to_string(),
        Value::Integer(number) => printable(number),
        Value::Tuples(tuples) => {
            let tuples: Vec<String> = tuples.iter().map(|tuple| tuple.join("->")).collect();
            printable(&format!("{{{}}}", tuples.join(", ")))
        }
        Value::Error(message) => format!("error: {}", printable(message)),
    }
}
