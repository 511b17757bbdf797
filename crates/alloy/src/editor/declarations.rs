//! Enters what the paragraphs of a file declare.

use rustc_hash::FxHashMap;
use tombac_syntax::Span;
use tombac_syntax::ast::{self, CommandKind, CommandTarget, Name, Paragraph, ParagraphKind};

use super::index::{Index, SymbolId, SymbolKind as Kind};
use crate::modules::Files;

pub(super) fn enter(files: &Files, index: &mut Index) {
    for file in &files.files {
        let header = file.syntax.header.as_ref();
        let extent = header.map_or(Span::new(file.id, 0..0), |header| header.span);
        let name = header.map_or(files.sources[file.id].name(), |header| &header.name.text);
        let module = index.add(name, Kind::Module, extent.before(), extent);
        index.modules.push(module);
        let mut declarer = Declarer { index, is_conditional: false, variants: FxHashMap::default() };
        for header in header.into_iter() {
            for name in header.sig_params.iter().map(|param| &param.name).chain(&header.func_params) {
                declarer.add(name, Kind::ModuleParameter, extent, None);
            }
        }
        file.syntax.paragraphs.iter().for_each(|paragraph| declarer.paragraph(paragraph));
    }
}

struct Declarer<'a> {
    index: &'a mut Index,
    /// Whether the current declaration is in only some configurations.
    is_conditional: bool,
    /// The first such declaration of each name, with the first variant of its parent.
    variants: FxHashMap<(String, Kind, Option<SymbolId>), SymbolId>,
}

impl Declarer<'_> {
    fn add(&mut self, name: &Name, kind: Kind, extent: Span, parent: Option<SymbolId>) -> SymbolId {
        let id = self.index.add(&name.text, kind, name.span, extent);
        self.index[id].parent = parent;
        if self.is_conditional {
            // A name may be a signature in one configuration, and an enum or a member of one in another.
            let key = match kind {
                Kind::Enum | Kind::EnumMember => (name.text.clone(), Kind::Signature, None),
                _ => (name.text.clone(), kind, parent.map(|parent| self.index[parent].first_variant)),
            };
            self.index[id].first_variant = *self.variants.entry(key).or_insert(id);
        }
        id
    }

    fn paragraph(&mut self, paragraph: &Paragraph) {
        let extent = paragraph.span;
        let unnamed = |text: &str| Name { text: text.into(), span: extent.before() };
        self.is_conditional = paragraph.presence.is_some();
        match &paragraph.kind {
            ParagraphKind::Open(open) => {
                let alias = open.alias.as_ref().map(|alias| self.add(alias, Kind::Alias, extent, None));
                self.index.aliases.extend(alias.map(|alias| (extent, alias)));
            }
            ParagraphKind::Sig(sig) => self.sig(sig, extent),
            ParagraphKind::Enum(declared) => self.group(&declared.name, &declared.members, Kind::Enum, extent),
            ParagraphKind::Dimension(declared) => self.group(&declared.name, &declared.tags, Kind::Dimension, extent),
            ParagraphKind::Fact(fact) => {
                _ = self.add(&fact.name.clone().unwrap_or(unnamed("fact")), Kind::Fact, extent, None)
            }
            ParagraphKind::Assert(fact) => {
                self.add(&fact.name.clone().unwrap_or(unnamed("assert")), Kind::Assertion, extent, None);
            }
            ParagraphKind::Func(func) => self.func(func, extent),
            ParagraphKind::Macro(declared) => {
                let id = self.add(&declared.name, Kind::Macro, extent, None);
                self.index[id].parameters = declared.params.iter().map(|name| (name.text.clone(), None)).collect();
            }
            ParagraphKind::Command(command) => {
                let (kind, keyword) = match command.kind {
                    CommandKind::Run => (Kind::Run, "run"),
                    CommandKind::Check => (Kind::Check, "check"),
                };
                let name = match (&command.label, &command.target) {
                    (Some(label), _) => label.clone(),
                    (None, CommandTarget::Name(name)) if !name.text.is_empty() => unnamed(&name.text),
                    _ => unnamed(keyword),
                };
                self.is_conditional = false;
                let id = self.add(&name, kind, extent, None);
                // Commands that are chained with `=>` are one, which starts at the first.
                if command.chained && id.0 > 0 && self.index.symbols[id.0 - 1].kind.is_command() {
                    self.index[id].scope = self.index.symbols[id.0 - 1].scope.to(extent);
                }
            }
            ParagraphKind::Require(_) => {}
        }
    }

    fn group(&mut self, name: &Name, members: &[Name], kind: Kind, extent: Span) {
        let parent = self.add(name, kind, extent, None);
        for member in members {
            let kind = if kind == Kind::Enum { Kind::EnumMember } else { Kind::Tag };
            let id = self.add(member, kind, member.span, Some(parent));
            self.index[id].heading = extent;
        }
    }

    fn sig(&mut self, sig: &ast::Sig, extent: Span) {
        let ids: Vec<_> = sig.names.iter().map(|name| self.add(name, Kind::Signature, extent, None)).collect();
        for &id in &ids {
            self.index[id].is_var = sig.var;
            self.index[id].heading.end = sig.fact.as_ref().map_or(extent.end, |fact| fact.span.start);
        }
        let is_sig_conditional = self.is_conditional;
        for decl in &sig.fields {
            self.is_conditional = is_sig_conditional || decl.presence.is_some();
            for name in &decl.names {
                let id = self.add(name, Kind::Field, decl.span, ids.first().copied());
                self.index[id].is_var = decl.var;
            }
        }
    }

    fn func(&mut self, func: &ast::Func, extent: Span) {
        let kind = if func.returns.is_some() { Kind::Function } else { Kind::Predicate };
        let id = self.add(&func.name, kind, extent, None);
        let receiver = func.receiver.iter().map(|sig| ("this".to_owned(), Some(sig.span)));
        let declared = func
            .params
            .iter()
            .flat_map(|decl| decl.names.iter().map(|name| (name.text.clone(), Some(decl.bound.span))));
        let symbol = &mut self.index[id];
        symbol.parameters = receiver.chain(declared).collect();
        symbol.result = func.returns.as_ref().map(|returns| returns.span);
        symbol.heading.end = func.body.span.start;
    }
}
