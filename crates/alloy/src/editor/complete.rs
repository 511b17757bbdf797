//! The names that may be written at a place.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_syntax::{FileId, Span, TokenKind, code_blocks};

use super::analysis::Analysis;
use super::index::{Symbol, SymbolId, SymbolKind as Kind};
use crate::modules::library_modules;
use crate::world::{FuncId, ModuleId, Type};

const PARAGRAPH_WORDS: &str = "module open as private abstract var one lone some sig extends in enum fact pred fun \
    assert let run check for but exactly steps expect Int seq";
const FORMULA_WORDS: &str = "all some no one lone set seq disj let sum when not and or implies else iff in this univ \
    none iden Int String var always eventually after until releases historically once before since triggered";

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    pub name: String,
    /// `None` for a keyword.
    pub kind: Option<Kind>,
    /// Its type, or its parameters and result.
    pub detail: String,
}

/// A name in sight, with what decides whether it can follow a dot.
struct Candidate<'a> {
    symbol: &'a Symbol,
    /// Of its value, if it takes no arguments.
    value: Option<&'a Type>,
    first_parameter: Option<&'a Type>,
}

impl Analysis {
    /// The word that ends at an offset, and what could take its place, the likeliest first.
    pub fn completions(&self, offset: u32) -> (Span, Vec<Completion>) {
        let touching = self.tokens.get(self.tokens.partition_point(|token| token.end < offset));
        let is_word = |start: u32| self.code[start as usize..].starts_with(|it: char| it.is_alphabetic() || it == '_');
        let start = touching.map(|token| token.start).filter(|&start| start < offset && is_word(start));
        let word = Span { file: FileId(0), start: start.unwrap_or(offset), end: offset };
        if !self.is_code(word.start) {
            return (word, Vec::new());
        }
        let mut completions = self.completions_after(self.tokens_before(word.start), word);
        let mut seen = FxHashSet::default();
        completions.retain(|each| !each.name.is_empty() && !each.name.contains('$') && seen.insert(each.name.clone()));
        (word, completions)
    }

    /// Whether an offset is outside any token, comment or prose.
    fn is_code(&self, offset: u32) -> bool {
        let count = self.tokens_before(offset);
        let start = count.checked_sub(1).map_or(0, |last| self.tokens[last].end);
        let mut gap = self.code.get(start as usize..offset as usize).unwrap_or_default().trim_start();
        while !gap.is_empty() {
            let Some((_, rest)) = gap.split_once(if gap.starts_with("/*") { "*/" } else { "\n" }) else { return false };
            gap = rest.trim_start();
        }
        let (at, ends_text) = (offset as usize, offset as usize == self.code.len());
        let blocks = code_blocks(&self.sources()[FileId(0)]);
        self.tokens.get(count).is_none_or(|next| next.start >= offset)
            && blocks.iter().any(|block| block.lines.contains(&at) || (ends_text && block.lines.end == at))
    }

    /// `count` tokens come before the word.
    fn completions_after(&self, count: usize, word: Span) -> Vec<Completion> {
        use TokenKind as T;
        let behind = |distance: usize| count.checked_sub(distance).map_or(T::End, |index| self.tokens[index].kind);
        let anchor = count.checked_sub(1).map_or(0, |last| self.tokens[last].end);
        let of_kinds = |kinds: &[Kind]| {
            let candidates = self.declared_in(ModuleId::ROOT).into_iter();
            candidates.filter(|it| kinds.contains(&it.symbol.kind)).map(|it| self.offer(&it)).collect()
        };
        let holds = |span: &Span| span.file == FileId(0) && span.start <= word.end && anchor <= span.end;
        match (behind(3), behind(2), behind(1)) {
            (.., T::Open) => library_modules().map(|name| named(name, Some(Kind::Module))).collect(),
            (T::Open, T::Name, T::Slash) => {
                let folder = &self.code[self.tokens[count - 2].start as usize..anchor as usize];
                let names = library_modules().filter_map(|name| name.strip_prefix(folder));
                names.map(|name| named(name, Some(Kind::Module))).collect()
            }
            (.., T::Slash) => self.qualified(count),
            (.., T::Sig | T::Pred | T::Fun | T::Fact | T::Assert | T::Enum | T::Module | T::As | T::All | T::Let) => {
                Vec::new()
            }
            (.., T::Run) => of_kinds(&[Kind::Predicate, Kind::Function]),
            (.., T::Check) => of_kinds(&[Kind::Assertion]),
            (.., T::Extends) => of_kinds(&[Kind::Signature, Kind::Enum, Kind::ModuleParameter]),
            (.., T::Dot) if self.index.conditions.iter().any(holds) => {
                let dimension = self.occurrence_at(self.tokens[count.saturating_sub(2)].start);
                dimension.and_then(|it| it.symbols.first()).map(|&id| self.variation(Some(id))).unwrap_or_default()
            }
            (.., T::Dot) => self.joinable(count - 1, None, anchor),
            (_, T::Dot, closure @ (T::Caret | T::Star | T::Tilde)) => self.joinable(count - 2, Some(closure), anchor),
            (_, T::Question, T::LParen) => self.variation(None),
            (.., T::Question) => self.variation(None).into_iter().chain(keywords("dim require with expect")).collect(),
            _ if self.index.conditions.iter().any(holds) => self.variation(None),
            _ => {
                let candidates = self.in_sight(anchor, behind(1) == T::RBrace);
                let names = candidates.iter().filter(|it| it.symbol.kind != Kind::Assertion).map(|it| self.offer(it));
                let aliases = self.world[ModuleId::ROOT].opens.iter().map(|open| named(&open.alias, Some(Kind::Alias)));
                let (names, words) = (names.chain(aliases), keywords(FORMULA_WORDS));
                if self.is_in_braces(count) {
                    names.chain(words).collect()
                } else {
                    keywords(PARAGRAPH_WORDS).chain(names).chain(words).collect()
                }
            }
        }
    }

    fn is_in_braces(&self, count: usize) -> bool {
        let paragraph = self.tokens[..count].iter().rev().take_while(|token| !token.kind.only_starts_paragraph());
        paragraph
            .map(|it| i32::from(it.kind == TokenKind::LBrace) - i32::from(it.kind == TokenKind::RBrace))
            .sum::<i32>()
            > 0
    }

    /// The dimensions, or the tags of one.
    fn variation(&self, dimension: Option<SymbolId>) -> Vec<Completion> {
        let symbols = self.index.symbols.iter().filter(|it| matches!(it.kind, Kind::Dimension | Kind::Tag));
        symbols.filter(|it| it.parent == dimension).map(|it| named(&it.name, Some(it.kind))).collect()
    }

    /// The names of the module whose alias and slash end the first `count` tokens.
    fn qualified(&self, count: usize) -> Vec<Completion> {
        let mut first = count;
        while first >= 2 && self.tokens[first - 1].kind == TokenKind::Slash {
            first -= 2;
        }
        let path: String =
            self.tokens[first..count].iter().map(|it| &self.code[it.start as usize..it.end as usize]).collect();
        let Some((module, _)) = self.world.follow(ModuleId::ROOT, &path) else { return Vec::new() };
        let is_own = |it: &&Candidate| {
            it.symbol.kind != Kind::Field && it.symbol.span.file.0 as usize == self.world[module].file
        };
        self.declared_in(module).iter().filter(is_own).map(|it| self.offer(it)).collect()
    }

    /// What can follow the token at `dot`, and a closure or transpose if there is one.
    fn joinable(&self, dot: usize, operator: Option<TokenKind>, anchor: u32) -> Vec<Completion> {
        let (dot, hierarchy) = (self.tokens[dot], &self.world.hierarchy);
        let join = self.index.joins.iter().find(|(left, right)| left.end <= dot.start && dot.end <= *right);
        let receiver = join.and_then(|(left, _)| self.readings.receivers.get(left));
        let receiver = receiver.map(|receiver| self.with_variants(receiver));
        let fits = |candidate: &&Candidate| {
            let value = candidate.value.map(|ty| match operator {
                None => ty.clone(),
                Some(TokenKind::Tilde) => ty.transpose(),
                Some(_) => ty.with_arity(2),
            });
            let parameter = candidate.first_parameter.filter(|_| operator.is_none());
            let Some(receiver) = &receiver else {
                return parameter.is_some() || value.is_some_and(|ty| ty.products.iter().any(|it| it.len() > 1));
            };
            value.is_some_and(|ty| hierarchy.join(receiver, &ty).has_tuple())
                || parameter.is_some_and(|ty| hierarchy.intersects(ty, receiver))
        };
        let candidates = self.in_sight(anchor, false);
        let mut fitting: Vec<_> = candidates.iter().filter(fits).collect();
        fitting.sort_by_key(|it| (self.is_library(it.symbol.span), it.symbol.kind != Kind::Field));
        fitting.into_iter().map(|it| self.offer(it)).collect()
    }

    /// In a family, a signature's name finds only one of its declarations, but the fields of all may follow it.
    fn with_variants(&self, ty: &Type) -> Type {
        let world = &self.world;
        if !self.files.files.iter().any(|file| file.syntax.uses_variation) {
            return ty.clone();
        }
        let variants = ty.products.iter().flat_map(|product| {
            let last = &world[product[product.len() - 1]].name;
            world.sig_order.iter().filter(move |&&sig| world[sig].name == *last).map(|&sig| {
                let mut variant = product.clone();
                variant.pop();
                variant.push(sig);
                variant
            })
        });
        world.hierarchy.collect(ty.products.iter().cloned().chain(variants))
    }

    /// The local names at an offset, the innermost first, and then the others. A brace there ends their scopes.
    fn in_sight(&self, offset: u32, follows_brace: bool) -> Vec<Candidate<'_>> {
        let holds = |scope: Span| {
            scope.file == FileId(0) && scope.start < offset && offset + u32::from(follows_brace) <= scope.end
        };
        let locals = self.index.symbols.iter().rev().filter(|symbol| symbol.kind.is_local() && holds(symbol.scope));
        let types: FxHashMap<Span, &Type> = self.world.vars.iter().map(|var| (var.span, &var.ty)).collect();
        let locals =
            locals.map(|symbol| Candidate { symbol, value: types.get(&symbol.span).copied(), first_parameter: None });
        locals.chain(self.declared_in(ModuleId::ROOT)).collect()
    }

    /// What the root may use of the names in sight of a module: the model's own, then the library's.
    fn declared_in(&self, from: ModuleId) -> Vec<Candidate<'_>> {
        let world = &self.world;
        let shows =
            |module: ModuleId, is_private: bool| module == ModuleId::ROOT || (world[from].sees(module) && !is_private);
        let fields =
            world.field_ids().filter(|&id| world.shows_field(ModuleId::ROOT, id) && !world[world[id].owner].is_meta);
        let fields = fields.map(|id| (world[id].span, Some(&world[id].ty), None));
        let sigs = world.sigs.iter().filter(|sig| !sig.is_meta && shows(sig.module, sig.is_private));
        let func = |id: FuncId| match world[id].params.first() {
            Some(&first) => (world[id].span, None, Some(&world[first].ty)),
            None => (world[id].span, world[id].returns.map(|returns| &world[returns].ty), None),
        };
        let funcs = world.func_ids().filter(|&id| shows(world[id].module, world[id].is_private)).map(func);
        let macros = world.macros.iter().filter(|it| shows(it.module, it.is_private)).map(|it| it.span);
        let asserts = world.asserts.iter().map(|it| it.span).filter(|&span| !self.is_library(span));
        let mut candidates: Vec<_> = (fields.chain(sigs.map(|sig| (sig.span, Some(&sig.ty), None))).chain(funcs))
            .chain(macros.chain(asserts).map(|span| (span, None, None)))
            .filter_map(|(span, value, first_parameter)| {
                Some(Candidate { symbol: &self.index[*self.index.declared_at.get(&span)?], value, first_parameter })
            })
            .collect();
        candidates.sort_by_key(|candidate| self.is_library(candidate.symbol.span));
        candidates
    }

    fn offer(&self, candidate: &Candidate) -> Completion {
        let symbol = candidate.symbol;
        let detail = match (symbol.kind, candidate.value) {
            (_, Some(ty)) => self.world.spell(ty),
            (Kind::Predicate | Kind::Function | Kind::Macro, _) => self.label(symbol).0,
            _ => String::new(),
        };
        Completion { name: symbol.name.clone(), kind: Some(symbol.kind), detail }
    }
}

fn named(name: &str, kind: Option<Kind>) -> Completion {
    Completion { name: name.to_owned(), kind, detail: String::new() }
}

fn keywords(words: &str) -> impl Iterator<Item = Completion> {
    words.split_whitespace().map(|word| named(word, None))
}
