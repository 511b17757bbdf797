//! Hover, completion and signature help.

use gen_lsp_types as lsp;
use gen_lsp_types::{CompletionItem, CompletionItemKind, Documentation, Hover, MarkupKind, Position, SignatureHelp};
use tombac_alloy::editor::{Completion, Description, Signature, SymbolKind};

use crate::navigation::Subject;

impl Subject<'_> {
    pub fn hover(&self, position: Position, in_markdown: bool) -> Option<Hover> {
        let occurrence = self.analysis.occurrence_at(self.places.offset(position))?;
        let parts: Vec<_> = self.analysis.describe(occurrence).iter().map(|it| spell(it, in_markdown)).collect();
        let (kind, rule) =
            if in_markdown { (MarkupKind::Markdown, "\n\n---\n\n") } else { (MarkupKind::PlainText, "\n\n") };
        let contents = lsp::Contents::MarkupContent(lsp::MarkupContent { kind, value: parts.join(rule) });
        (!parts.is_empty()).then(|| Hover { contents, range: Some(self.places.range(occurrence.span)) })
    }

    pub fn completions(&self, position: Position) -> Vec<CompletionItem> {
        let (word, completions) = self.analysis.completions(self.places.offset(position));
        let item = |(rank, Completion { name, kind, detail, .. }): (usize, Completion)| CompletionItem {
            kind: Some(kind.map_or(CompletionItemKind::Keyword, item_kind)),
            detail: (!detail.is_empty()).then_some(detail),
            sort_text: Some(format!("{rank:06}")),
            text_edit: Some(lsp::CompletionItemTextEdit::TextEdit(self.places.edit(word, &name))),
            label: name,
            ..Default::default()
        };
        completions.into_iter().enumerate().map(item).collect()
    }

    /// Unless the client `takes_offsets`, it finds each parameter in the label by its text.
    pub fn signature_help(&self, position: Position, takes_offsets: bool) -> Option<SignatureHelp> {
        let call = self.analysis.call_at(self.places.offset(position))?;
        let information = |Signature { label, parameters, comment, .. }: &Signature| {
            let units = |end: usize| self.documents.encoding.length(&label[..end]);
            let parameters = parameters.iter().map(|bytes| match takes_offsets {
                true => lsp::ParameterInformationLabel::Tuple((units(bytes.start), units(bytes.end))),
                false => lsp::ParameterInformationLabel::String(label[bytes.clone()].to_owned()),
            });
            lsp::SignatureInformation {
                label: label.clone(),
                documentation: (!comment.is_empty()).then(|| Documentation::String(comment.clone())),
                parameters: Some(
                    parameters.map(|label| lsp::ParameterInformation { label, documentation: None }).collect(),
                ),
                active_parameter: None,
            }
        };
        let fitting = call.signatures.iter().position(|signature| signature.parameters.len() > call.argument);
        Some(SignatureHelp {
            signatures: call.signatures.iter().map(information).collect(),
            active_signature: Some(fitting.unwrap_or(0) as u32),
            active_parameter: Some(lsp::ActiveParameter::Int(call.argument as u32)),
        })
    }
}

fn spell(description: &Description, in_markdown: bool) -> String {
    let Description { declaration, types, owner, file, comment, .. } = description;
    let code =
        |text: &str| if in_markdown && !text.contains('`') { format!("`{text}`") } else { prose(text, in_markdown) };
    let mut facts = Vec::new();
    facts.extend(owner.iter().map(|owner| format!("Field of {}.", code(owner))));
    facts.extend(types.iter().map(|ty| format!("Type: {}.", code(ty))));
    facts.extend(file.iter().map(|file| format!("In {}.", code(file))));
    let longest_run = declaration.split(|each| each != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    let declaration = if in_markdown { format!("{fence}alloy\n{declaration}\n{fence}") } else { declaration.clone() };
    let paragraphs = [declaration, facts.join(" "), prose(comment, in_markdown)];
    paragraphs.into_iter().filter(|paragraph| !paragraph.is_empty()).collect::<Vec<_>>().join("\n\n")
}

/// A comment is text. It must not become a link, an image or HTML, and `*next` is not emphasis.
fn prose(text: &str, in_markdown: bool) -> String {
    let is_markup = |each: char| in_markdown && "\\`*_[]<>&#|~".contains(each);
    text.chars().flat_map(|each| is_markup(each).then_some('\\').into_iter().chain([each])).collect()
}

fn item_kind(kind: SymbolKind) -> CompletionItemKind {
    use SymbolKind::*;
    match kind {
        Module | Alias => CompletionItemKind::Module,
        ModuleParameter => CompletionItemKind::TypeParameter,
        Signature => CompletionItemKind::Class,
        Enum | Dimension => CompletionItemKind::Enum,
        EnumMember | Tag => CompletionItemKind::EnumMember,
        Field => CompletionItemKind::Field,
        Predicate | Function | Macro => CompletionItemKind::Function,
        Fact | Assertion | Run | Check => CompletionItemKind::Event,
        Parameter | Variable => CompletionItemKind::Variable,
    }
}
