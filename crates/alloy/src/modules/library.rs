//! The built-in modules.

use std::sync::{Arc, OnceLock};

use tombac_syntax::{FileId, SourceFile, ast, parse};

pub(crate) const INTEGER: &str = "util/integer";
pub(crate) const ORDERING: &str = "util/ordering";
pub(crate) const SEQUENCES: &str = "util/sequniv";

/// Models share the tree of a built-in module if it is among their first so many files.
const SHARED_PLACES: usize = 16;

type Parsed = (Arc<SourceFile>, Arc<ast::Module>);

pub(super) struct Builtin {
    pub name: &'static str,
    pub text: &'static str,
    /// By [`FileId`], since each span of a tree holds one.
    shared: [OnceLock<Parsed>; SHARED_PLACES],
}

impl Builtin {
    fn file_name(&self) -> String {
        format!("{}.als", self.name)
    }

    pub fn parsed(&self, id: FileId) -> Parsed {
        let read = || {
            let source = SourceFile::new(id, self.file_name(), self.text);
            let syntax = parse(&source).into_result().expect("a built-in module parses");
            (Arc::new(source), Arc::new(syntax))
        };
        self.shared.get(id.0 as usize).map_or_else(read, |shared| shared.get_or_init(read).clone())
    }
}

macro_rules! builtin {
    ($name:literal) => {
        Builtin {
            name: concat!("util/", $name),
            text: include_str!(concat!("../../util/", $name, ".als")),
            shared: [const { OnceLock::new() }; SHARED_PLACES],
        }
    };
}

pub(super) static MODULES: [Builtin; 11] = [
    builtin!("boolean"),
    builtin!("graph"),
    builtin!("integer"),
    builtin!("natural"),
    builtin!("ordering"),
    builtin!("relation"),
    builtin!("seqrel"),
    builtin!("sequence"),
    builtin!("sequniv"),
    builtin!("ternary"),
    builtin!("time"),
];

/// The names that Alloy* adds to `util/integer`. No model opens this module; it is tried when nothing else fits.
pub(super) static FALLBACK: Builtin = builtin!("integer_star");

/// The names that an `open` may give.
pub(crate) fn library_modules() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|builtin| builtin.name)
}

/// Each built-in module's name among a model's sources, which is a relative path, and its text.
pub fn library_files() -> impl Iterator<Item = (String, &'static str)> {
    MODULES.iter().chain([&FALLBACK]).map(|builtin| (builtin.file_name(), builtin.text))
}

/// Whether a text may use a name of [`FALLBACK`]. Most do not, and are spared reading it.
pub(super) fn may_need_fallback(text: &str) -> bool {
    ["bv", "Bit", "Not", "And", "Nand", "Or", "Nor", "Xor"].iter().any(|start| text.contains(start))
}
