//! A declaration in words: its text, its type and its comment.

use tombac_syntax::code_of;

use super::analysis::Analysis;
use super::index::{Occurrence, Symbol, SymbolId, SymbolKind as Kind};
use crate::world::{Op, Type};

/// Of a longer declaration, the rest is left out.
const MAX_LINES: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// Alloy text.
    pub declaration: String,
    /// Its bounding type, or that of its result. A module that is opened more than once may give it several.
    pub types: Vec<String>,
    /// The signature of a field.
    pub owner: Option<String>,
    /// The file that declares it, unless that is the root.
    pub file: Option<String>,
    /// Without its marks.
    pub comment: String,
}

impl Analysis {
    /// One for each declaration that the name may mean.
    pub fn describe(&self, occurrence: &Occurrence) -> Vec<Description> {
        let describe = |id: SymbolId| {
            let symbol = &self.index[id];
            let owner = symbol.parent.filter(|_| symbol.kind == Kind::Field);
            Description {
                declaration: self.heading(symbol),
                types: self.types(symbol, &occurrence.readings),
                owner: owner.map(|owner| self.index[owner].name.clone()),
                file: (symbol.span.file.0 > 0).then(|| self.sources()[symbol.span.file].name().to_owned()),
                comment: self.comment(symbol),
            }
        };
        self.declarations(occurrence).into_iter().map(describe).collect()
    }

    fn heading(&self, symbol: &Symbol) -> String {
        let (code, span) = (code_of(&self.sources()[symbol.span.file]), symbol.heading);
        let line = code[..span.start as usize].rsplit('\n').next().unwrap_or_default();
        let indentation = &line[..line.len() - line.trim_start().len()];
        let text = code.get(span.range()).unwrap_or_default().trim_end();
        let mut lines: Vec<_> = text.lines().map(|line| line.strip_prefix(indentation).unwrap_or(line)).collect();
        if lines.len() > MAX_LINES {
            lines.splice(MAX_LINES.., ["..."]);
        }
        if lines.is_empty() { format!("module {}", symbol.name) } else { lines.join("\n") }
    }

    fn types(&self, symbol: &Symbol, readings: &[Op]) -> Vec<String> {
        let world = &self.world;
        let is_read = |op: Op| readings.is_empty() || readings.contains(&op);
        let is_it = |span, op| span == symbol.span && is_read(op);
        let types: Vec<&Type> = match symbol.kind {
            Kind::Parameter | Kind::Variable => {
                world.vars.iter().filter(|var| var.span == symbol.span).map(|var| &var.ty).collect()
            }
            Kind::Field => {
                world.field_ids().filter(|&id| is_it(world[id].span, Op::Field(id))).map(|id| &world[id].ty).collect()
            }
            Kind::Function => {
                let funcs = world.func_ids().filter(|&id| is_it(world[id].span, Op::Call(id)));
                funcs.filter_map(|id| Some(&world[world[id].returns?].ty)).collect()
            }
            Kind::Signature | Kind::Enum | Kind::EnumMember => {
                world.sigs.iter().filter(|sig| sig.span == symbol.span && !sig.is_meta).map(|sig| &sig.ty).collect()
            }
            _ => Vec::new(),
        };
        let mut types: Vec<_> = types.into_iter().filter(|ty| ty.is_relation()).map(|ty| world.spell(ty)).collect();
        types.sort();
        types.dedup();
        types
    }

    /// The comment just above a declaration that starts its line, or else the one that ends the declaration's line.
    pub(super) fn comment(&self, symbol: &Symbol) -> String {
        let code = code_of(&self.sources()[symbol.span.file]);
        let (before, after) = (&code[..symbol.extent.start as usize], &code[symbol.extent.end as usize..]);
        let above = before.trim_end_matches([' ', '\t']).strip_suffix('\n').map(comment_ending).unwrap_or_default();
        if !above.is_empty() || symbol.kind.is_local() {
            return above;
        }
        let rest = after.lines().next().unwrap_or_default().trim_start_matches([' ', '\t', ',']);
        comment_ending(rest)
    }
}

/// The comment that takes up the last lines of a text.
fn comment_ending(text: &str) -> String {
    let block = text.trim_end_matches([' ', '\t']).strip_suffix("*/").and_then(|text| text.rsplit_once("/*"));
    let starts_line = |before: &str| before.rsplit('\n').next().is_none_or(|line| line.trim().is_empty());
    let lines: Vec<&str> = match block.filter(|&(before, _)| starts_line(before)) {
        Some((_, body)) => body.lines().map(|line| line.trim().trim_matches('*').trim()).collect(),
        None => {
            let lines = text.rsplit('\n').map(str::trim);
            let mut lines: Vec<_> = lines
                .map_while(|line| ["//", "--"].iter().find(|mark| line.starts_with(**mark)).map(|mark| (line, mark)))
                .map(|(line, mark)| line.trim_start_matches(|each| mark.contains(each)).trim())
                .collect();
            lines.reverse();
            lines
        }
    };
    lines.join("\n").trim().to_owned()
}
