//! The opens of a file, written and implied, with their aliases by Alloy's rules.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_syntax::ast::{self, Name, ParagraphKind};
use tombac_syntax::{Code, Diagnostic, SourceFile, Span};

use super::files::Open;
use super::library;

const INTEGER_ALIAS: &str = "integer";

/// Their files are not found yet.
pub(super) fn opens_of(syntax: &ast::Module, source: &SourceFile, errors: &mut Vec<Diagnostic>) -> Vec<Open> {
    let mut opens = without_repeats(in_text_order(syntax), source, errors);
    name_the_rest(&mut opens);
    // Every module opens `util/integer` for itself, so the implied open need not be passed on.
    let is_integer = syntax.header.as_ref().is_some_and(|header| header.name.text == library::INTEGER);
    if !is_integer && opens.iter().all(|open| open.alias != INTEGER_ALIAS || open.path.text != library::INTEGER) {
        let path = opens.iter().find(|open| open.path.text == library::INTEGER).map(|open| open.path.clone());
        let open = implied(library::INTEGER, INTEGER_ALIAS, Span::new(source.id(), 0..0));
        opens.push(Open { private: true, path: path.unwrap_or_else(|| open.path.clone()), ..open });
    }
    opens
}

fn implied(path: &str, alias: &str, span: Span) -> Open {
    Open {
        path: Name { text: path.into(), span },
        args: Vec::new(),
        alias: alias.into(),
        private: false,
        span,
        file: 0,
    }
}

/// The alias is empty where the text gives none.
fn in_text_order(syntax: &ast::Module) -> Vec<Open> {
    let mut all = Vec::new();
    for paragraph in &syntax.paragraphs {
        match &paragraph.kind {
            ParagraphKind::Open(open) => {
                let is_plain = open.args.is_empty() && !open.path.text.contains('/');
                let alias = open.alias.as_ref().or(is_plain.then_some(&open.path));
                let alias = alias.map_or_else(String::new, |alias| alias.text.clone());
                let (path, args) = (open.path.clone(), open.args.clone());
                all.push(Open { path, args, alias, private: open.private, span: paragraph.span, file: 0 });
            }
            ParagraphKind::Enum(declared) => {
                let name = Name { text: format!("this/{}", declared.name.text), span: declared.name.span };
                all.push(Open { args: vec![name], ..implied(library::ORDERING, "", declared.name.span) });
            }
            _ => {}
        }
    }
    all.extend(syntax.uses_seq.map(|span| implied(library::SEQUENCES, "seq", span)));
    all.sort_by_key(|open| open.span);
    all
}

fn without_repeats(all: Vec<Open>, source: &SourceFile, errors: &mut Vec<Diagnostic>) -> Vec<Open> {
    let texts = |open: &Open| open.args.iter().chain([&open.path]).map(|name| name.text.clone()).collect::<Vec<_>>();
    let (mut opens, mut by_alias) = (Vec::<Open>::new(), FxHashMap::default());
    for open in all {
        let first = *by_alias.entry(open.alias.clone()).or_insert(opens.len());
        match opens.get(first).filter(|_| !open.alias.is_empty()) {
            None => opens.push(open),
            Some(earlier) if texts(earlier) == texts(&open) => {}
            // No configuration need have both.
            Some(earlier) if [earlier, &open].iter().any(|each| source.slice(each.span).starts_with('?')) => {
                opens.push(open);
            }
            Some(earlier) => {
                let message = format!("two different modules are opened as `{}`", open.alias);
                let error = Diagnostic::error(Code::DUPLICATE_NAME, open.span, message);
                errors.push(error.with_label(earlier.span, "the other is opened here"));
            }
        }
    }
    opens
}

/// An open with no alias takes the last part of its path if that is free, and otherwise a number.
fn name_the_rest(opens: &mut [Open]) {
    let mut taken: FxHashSet<String> = opens.iter().map(|open| open.alias.clone()).collect();
    // Alloy's implied `open util/integer as integer` comes first, and takes the place of a written one.
    let mut number = 1;
    for open in opens {
        number += usize::from(open.alias != INTEGER_ALIAS);
        if open.alias.is_empty() {
            let base = open.path.text.rsplit('/').next().unwrap_or_default();
            open.alias = if taken.insert(base.into()) { base.into() } else { format!("open${number}") };
        }
    }
}
