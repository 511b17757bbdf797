//! The names that a model declares, and the places that mention each.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tombac_syntax::Span;

use crate::world::Op;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolKind {
    /// A file, which an `open` names.
    Module,
    /// The name after `as`.
    Alias,
    ModuleParameter,
    Signature,
    Enum,
    EnumMember,
    Field,
    Predicate,
    Function,
    Macro,
    Fact,
    Assertion,
    Run,
    Check,
    Parameter,
    Variable,
    Dimension,
    Tag,
}

impl SymbolKind {
    pub fn is_local(self) -> bool {
        matches!(self, Self::Parameter | Self::Variable)
    }

    pub fn is_command(self) -> bool {
        matches!(self, Self::Run | Self::Check)
    }
}

/// Means nothing in another analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(pub(super) usize);

/// One declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// Of its name. It is empty for a module, fact or command that declares none.
    pub span: Span,
    /// The whole declaration.
    pub extent: Span,
    /// The signature of a field, the enum of a member, or the dimension of a tag.
    pub parent: Option<SymbolId>,
    pub is_var: bool,
    /// The part of the declaration that is worth showing.
    pub(super) heading: Span,
    /// Where a local name may be used.
    pub(super) scope: Span,
    /// The name and the bound of each.
    pub(super) parameters: Vec<(String, Option<Span>)>,
    pub(super) result: Option<Span>,
    /// The first of the declarations that give this name a meaning in different configurations of a family.
    pub(super) first_variant: SymbolId,
}

/// A name in the text, or one part of a qualified name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Occurrence {
    pub span: Span,
    /// None if the name is unknown, and several if nothing decides between them.
    pub symbols: SmallVec<[SymbolId; 1]>,
    pub is_declaration: bool,
    /// Tells apart the copies of a declaration in a module that is opened more than once.
    pub(super) readings: SmallVec<[Op; 1]>,
}

#[derive(Debug, Default)]
pub(super) struct Index {
    pub symbols: Vec<Symbol>,
    /// By the span of a name in a declaration.
    pub declared_at: FxHashMap<Span, SymbolId>,
    /// By file.
    pub modules: Vec<SymbolId>,
    /// By the span of an `open`.
    pub aliases: FxHashMap<Span, SymbolId>,
    /// In the order of the text, once the index is whole.
    pub occurrences: Vec<Occurrence>,
    /// The left operand of each join, and the start of the right one.
    pub joins: Vec<(Span, u32)>,
    /// The conditions of a family.
    pub conditions: Vec<Span>,
}

impl Index {
    pub fn add(&mut self, name: &str, kind: SymbolKind, span: Span, extent: Span) -> SymbolId {
        let id = SymbolId(self.symbols.len());
        self.symbols.push(Symbol {
            name: name.to_owned(),
            kind,
            span,
            extent,
            parent: None,
            is_var: false,
            heading: extent,
            scope: extent,
            parameters: Vec::new(),
            result: None,
            first_variant: id,
        });
        if !span.range().is_empty() {
            self.declared_at.insert(span, id);
            let (symbols, readings) = ([id].into(), SmallVec::new());
            self.occurrences.push(Occurrence { span, symbols, is_declaration: true, readings });
        }
        id
    }
}

impl std::ops::Index<SymbolId> for Index {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0]
    }
}

impl std::ops::IndexMut<SymbolId> for Index {
    fn index_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.symbols[id.0]
    }
}
