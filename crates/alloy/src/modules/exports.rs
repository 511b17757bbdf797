//! Which built-in modules declare a name, for the error that says what to open.

use tombac_syntax::ast::{Module, ParagraphKind};
use tombac_syntax::{Diagnostic, FileId};

use super::library::{INTEGER, MODULES, ORDERING};

pub(crate) struct Exporter {
    pub module: &'static str,
    pub takes_signature: bool,
}

impl Exporter {
    /// The line that opens this module so that `name` is found. `argument` is left out if it takes none.
    pub fn open(&self, name: &str, argument: &str) -> String {
        let argument = if self.takes_signature { format!("[{argument}]") } else { String::new() };
        let alias = name.split_once('/').map(|(alias, _)| format!(" as {alias}")).unwrap_or_default();
        format!("open {}{argument}{alias}", self.module)
    }

    /// Tells how to open this module so that `name` is found, and names the `others` that would serve.
    pub fn advise(&self, mut error: Diagnostic, name: &str, others: &[Self]) -> Diagnostic {
        let meaning = if self.takes_signature { ", for your signature `S`" } else { "" };
        if !others.is_empty() {
            let others: Vec<_> = others.iter().map(|other| format!("`{}`", other.module)).collect();
            error.notes.push(format!("it is also in {}", others.join(", ")));
        }
        error.with_help(format!("it is declared in `{}`: add `{}`{meaning}", self.module, self.open(name, "S")))
    }
}

/// The modules that need an `open` and export a name, the likeliest first. The name may have one qualifier.
pub(crate) fn exporters(name: &str) -> Vec<Exporter> {
    let (alias, base) = name.split_once('/').unwrap_or(("", name));
    let candidates = MODULES.iter().filter(|builtin| builtin.name != INTEGER && builtin.text.contains(base));
    let mut found: Vec<_> = candidates
        .filter_map(|builtin| {
            let (_, syntax) = builtin.parsed(FileId(0));
            let takes_signature = syntax.header.as_ref().is_some_and(|header| !header.sig_params.is_empty());
            exports(&syntax, base).then_some(Exporter { module: builtin.name, takes_signature })
        })
        .collect();
    found.sort_by_key(|each| (each.module.strip_prefix("util/") != Some(alias), each.module != ORDERING));
    found
}

fn exports(module: &Module, name: &str) -> bool {
    module.paragraphs.iter().any(|paragraph| match &paragraph.kind {
        ParagraphKind::Sig(sig) => {
            let fields = sig.fields.iter().filter(|field| !field.private).flat_map(|field| &field.names);
            !sig.private && sig.names.iter().chain(fields).any(|each| each.text == name)
        }
        ParagraphKind::Func(func) => !func.private && func.name.text == name,
        ParagraphKind::Macro(declared) => !declared.private && declared.name.text == name,
        _ => false,
    })
}
