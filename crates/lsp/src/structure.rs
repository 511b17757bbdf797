//! The outline and the semantic tokens.

use gen_lsp_types as lsp;
use gen_lsp_types::{DocumentSymbol, DocumentSymbolResponse, Position, SemanticToken, SemanticTokens};
use tombac_alloy::editor::{Class, Symbol, SymbolId, SymbolKind};

use crate::navigation::Subject;

pub const TOKEN_TYPES: [&str; 15] = [
    "keyword",
    "number",
    "string",
    "comment",
    "namespace",
    "typeParameter",
    "type",
    "enum",
    "enumMember",
    "property",
    "function",
    "macro",
    "event",
    "parameter",
    "variable",
];
/// `modification` marks what is `var`.
pub const TOKEN_MODIFIERS: [&str; 3] = ["declaration", "defaultLibrary", "modification"];

impl Subject<'_> {
    pub fn outline(&self, is_nested: bool) -> DocumentSymbolResponse {
        let symbols = self.analysis.outline().filter(|(_, symbol)| symbol.kind != SymbolKind::ModuleParameter);
        if !is_nested {
            return DocumentSymbolResponse::SymbolInformationList(
                symbols.filter_map(|(_, it)| self.flat(it)).collect(),
            );
        }
        let mut tops: Vec<(SymbolId, DocumentSymbol)> = Vec::new();
        for (id, symbol) in symbols {
            match symbol.parent.and_then(|parent| tops.iter_mut().rfind(|(top, _)| *top == parent)) {
                Some((_, parent)) => parent.children.get_or_insert_default().push(self.nested(symbol)),
                None => tops.push((id, self.nested(symbol))),
            }
        }
        DocumentSymbolResponse::DocumentSymbolList(tops.into_iter().map(|(_, top)| top).collect())
    }

    #[expect(deprecated, reason = "the type has no other way to be built")]
    fn nested(&self, symbol: &Symbol) -> DocumentSymbol {
        let (kind, keyword) = outline_kind(symbol.kind);
        DocumentSymbol {
            name: symbol.name.clone(),
            detail: (!keyword.is_empty() && keyword != symbol.name).then(|| keyword.to_owned()),
            kind,
            tags: None,
            deprecated: None,
            range: self.places.range(symbol.extent),
            selection_range: self.places.range(symbol.span),
            children: None,
        }
    }

    #[expect(deprecated, reason = "the type has no other way to be built")]
    fn flat(&self, symbol: &Symbol) -> Option<lsp::SymbolInformation> {
        let base_symbol_information = lsp::BaseSymbolInformation {
            name: symbol.name.clone(),
            kind: outline_kind(symbol.kind).0,
            tags: None,
            container_name: symbol.parent.map(|parent| self.analysis.symbol(parent).name.clone()),
        };
        Some(lsp::SymbolInformation {
            deprecated: None,
            location: self.places.location(symbol.extent)?,
            base_symbol_information,
        })
    }

    pub fn semantic_tokens(&self) -> SemanticTokens {
        let mut last = Position::default();
        let data = self.analysis.colours().into_iter().map(|colour| {
            let (range, name) = (self.places.range(colour.span), token_type(colour.class));
            let previous = std::mem::replace(&mut last, range.start);
            let modifiers = [colour.is_declaration, colour.is_library, colour.is_var];
            SemanticToken {
                delta_line: last.line - previous.line,
                delta_start: last.character - if last.line == previous.line { previous.character } else { 0 },
                length: range.end.character - range.start.character,
                token_type: TOKEN_TYPES.iter().position(|&known| known == name).expect("it is in the legend") as u32,
                token_modifiers_bitset: modifiers.iter().rev().fold(0, |bits, &is_set| bits << 1 | u32::from(is_set)),
            }
        });
        SemanticTokens { result_id: None, data: data.collect() }
    }
}

/// With the keyword that declares it.
fn outline_kind(kind: SymbolKind) -> (lsp::SymbolKind, &'static str) {
    use SymbolKind::*;
    match kind {
        Module | Alias => (lsp::SymbolKind::Module, "open"),
        Signature => (lsp::SymbolKind::Class, "sig"),
        Enum => (lsp::SymbolKind::Enum, "enum"),
        Dimension => (lsp::SymbolKind::Enum, "?dim"),
        EnumMember | Tag => (lsp::SymbolKind::EnumMember, ""),
        Field => (lsp::SymbolKind::Field, ""),
        Predicate => (lsp::SymbolKind::Function, "pred"),
        Function => (lsp::SymbolKind::Function, "fun"),
        Macro => (lsp::SymbolKind::Function, "let"),
        Fact => (lsp::SymbolKind::Boolean, "fact"),
        Assertion => (lsp::SymbolKind::Boolean, "assert"),
        Run => (lsp::SymbolKind::Event, "run"),
        Check => (lsp::SymbolKind::Event, "check"),
        ModuleParameter | Parameter | Variable => (lsp::SymbolKind::Variable, ""),
    }
}

fn token_type(class: Class) -> &'static str {
    use SymbolKind::*;
    match class {
        Class::Keyword => "keyword",
        Class::Number => "number",
        Class::String => "string",
        Class::Comment => "comment",
        Class::Name(Module | Alias) => "namespace",
        Class::Name(ModuleParameter) => "typeParameter",
        Class::Name(Signature) => "type",
        Class::Name(Enum | Dimension) => "enum",
        Class::Name(EnumMember | Tag) => "enumMember",
        Class::Name(Field) => "property",
        Class::Name(Predicate | Function) => "function",
        Class::Name(Macro) => "macro",
        Class::Name(Fact | Assertion | Run | Check) => "event",
        Class::Name(Parameter) => "parameter",
        Class::Name(Variable) => "variable",
    }
}
