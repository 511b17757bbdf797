//! The built-in modules.

pub(crate) const INTEGER: &str = "util/integer";
pub(crate) const ORDERING: &str = "util/ordering";
pub(crate) const SEQUENCES: &str = "util/sequniv";

macro_rules! modules {
    ($($name:literal),*) => {
        &[$((concat!("util/", $name), include_str!(concat!("../util/", $name, ".als")))),*]
    };
}

pub(crate) const MODULES: &[(&str, &str)] = modules![
    "boolean", "graph", "integer", "natural", "ordering", "relation", "seqrel", "sequence", "sequniv", "ternary",
    "time"
];

/// The names that Alloy* adds to `util/integer`. No model opens this module; it is tried when nothing else fits.
pub(crate) const FALLBACK: (&str, &str) = ("util/integer_star", include_str!("../util/integer_star.als"));

/// Whether a text may use a name of [`FALLBACK`]. Most do not, and are spared reading it.
pub(crate) fn may_need_fallback(text: &str) -> bool {
    ["bv", "Bit", "Not", "And", "Nand", "Or", "Nor", "Xor"].iter().any(|start| text.contains(start))
}
