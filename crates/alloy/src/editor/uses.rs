//! Links each use of a name to its declaration.
//!
//! Local names follow from the syntax. For the others the type checker's reading is taken, and where it has none, every
//! declaration that is in sight.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tombac_syntax::ast::{
    self, BinaryOp, Choice, CommandKind, CommandTarget, Condition, ConditionKind, Decl, Expr, ExprKind, Name,
    Paragraph, ParagraphKind, Presence, ScopeKind, SigParent,
};
use tombac_syntax::{Span, TokenKind, lex};

use super::index::{Index, Occurrence, SymbolId, SymbolKind as Kind};
use crate::check::Readings;
use crate::modules::Files;
use crate::stack::deeper;
use crate::world::{ModuleId, Op, World};

type Ops = SmallVec<[Op; 1]>;

/// Goes through the model's own files.
pub(super) fn enter(files: &Files, world: &World, readings: &Readings, index: &mut Index) {
    let mut variation: FxHashMap<(Option<SymbolId>, String), SymbolId> = FxHashMap::default();
    for (id, symbol) in index.symbols.iter().enumerate() {
        if matches!(symbol.kind, Kind::Dimension | Kind::Tag) {
            variation.entry((symbol.parent, symbol.name.clone())).or_insert(SymbolId(id));
        }
    }
    let mut modules = vec![Vec::new(); files.files.len()];
    (0..).zip(&world.modules).for_each(|(id, module)| modules[module.file].push(ModuleId(id)));
    for (file, modules) in files.files.iter().zip(modules).filter(|(file, _)| !file.is_builtin()) {
        let (number, locals) = (file.id.0 as usize, FxHashMap::default());
        let mut linker = Linker {
            files,
            world,
            readings,
            index,
            variation: &variation,
            file: number,
            modules,
            locals,
            bound: vec![],
        };
        file.syntax.paragraphs.iter().for_each(|paragraph| linker.paragraph(paragraph));
    }
    index.occurrences.sort_by_key(|occurrence| occurrence.span);
}

struct Linker<'a> {
    files: &'a Files,
    world: &'a World,
    readings: &'a Readings,
    index: &'a mut Index,
    /// The dimensions, and the tags of each.
    variation: &'a FxHashMap<(Option<SymbolId>, String), SymbolId>,
    file: usize,
    /// One for each choice of arguments that the file is opened with.
    modules: Vec<ModuleId>,
    /// Innermost last.
    locals: FxHashMap<&'a str, Vec<SymbolId>>,
    /// The names in `locals`, in the order of their declarations.
    bound: Vec<&'a str>,
}

impl<'a> Linker<'a> {
    fn paragraph(&mut self, paragraph: &'a Paragraph) {
        self.presence(paragraph.presence.as_ref());
        match &paragraph.kind {
            ParagraphKind::Open(open) => {
                let linked = self.files.files[self.file].opens.iter().find(|each| each.path.text == open.path.text);
                self.mention(open.path.span, linked.map(|each| self.index.modules[each.file]), Ops::new());
                let header = linked.and_then(|each| self.files.files[each.file].syntax.header.as_ref());
                let sigs = header.map_or(open.args.len(), |header| header.sig_params.len());
                for (position, arg) in open.args.iter().enumerate() {
                    if position < sigs { self.sig(arg) } else { self.func(arg) }
                }
            }
            ParagraphKind::Sig(sig) => {
                match &sig.parent {
                    SigParent::None => {}
                    SigParent::Extends(parent) => self.sig(parent),
                    SigParent::In(parents) | SigParent::Equals(parents) => parents.iter().for_each(|it| self.sig(it)),
                }
                for decl in &sig.fields {
                    self.presence(decl.presence.as_ref());
                    self.expr(&decl.bound);
                }
                sig.fact.iter().for_each(|fact| self.expr(fact));
            }
            ParagraphKind::Fact(fact) | ParagraphKind::Assert(fact) => self.expr(&fact.body),
            ParagraphKind::Func(func) => {
                func.receiver.iter().for_each(|receiver| self.sig(receiver));
                self.decls(&func.params, Kind::Parameter, paragraph.span);
                func.returns.iter().chain([&func.body]).for_each(|expr| self.expr(expr));
            }
            ParagraphKind::Macro(declared) => {
                declared.params.iter().for_each(|name| self.bind(name, Kind::Parameter, name.span, paragraph.span));
                self.expr(&declared.body);
            }
            ParagraphKind::Command(command) => self.command(command),
            ParagraphKind::Require(condition) => self.whole_condition(condition),
            ParagraphKind::Enum(_) | ParagraphKind::Dimension(_) => {}
        }
        self.unbind_to(0);
    }

    fn command(&mut self, command: &'a ast::Command) {
        match (&command.target, command.kind) {
            (CommandTarget::Block(block), _) => self.expr(block),
            (CommandTarget::Name(name), CommandKind::Run) => self.func(name),
            (CommandTarget::Name(name), CommandKind::Check) => {
                let found = self.modules.iter().flat_map(|&module| self.world.find_asserts(module, &name.text));
                let symbols = self.declared_at(found.map(|id| self.world[id].span));
                self.qualified(&name.text, name.span, symbols, Ops::new());
            }
        }
        for scope in &command.scopes {
            if let ScopeKind::Sig { name, .. } | ScopeKind::IntSubset { name, .. } = &scope.kind {
                self.sig(name);
            }
        }
        self.presence(command.with.as_ref());
        self.presence(command.expect_when.as_ref());
    }

    fn expr(&mut self, expr: &'a Expr) {
        deeper(|| self.expr_of_kind(expr));
    }

    fn expr_of_kind(&mut self, expr: &'a Expr) {
        let outer = self.bound.len();
        match &expr.kind {
            ExprKind::Name(name) => self.name(name, expr.span),
            ExprKind::At(name) => self.global(name, Span { start: expr.span.start + 1, ..expr.span }, expr.span),
            ExprKind::Builtin(_) | ExprKind::Number(_) | ExprKind::String(_) => {}
            ExprKind::Unary(_, operand) | ExprKind::Multiplicity(_, operand) => self.expr(operand),
            ExprKind::Binary(_, left, right) | ExprKind::Arrow { left, right, .. } => {
                if matches!(expr.kind, ExprKind::Binary(BinaryOp::Join, ..)) && self.file == 0 {
                    self.index.joins.push((left.span, right.span.start));
                }
                self.expr(left);
                self.expr(right);
            }
            ExprKind::Nary(_, items) | ExprKind::Block(items) => items.iter().for_each(|item| self.expr(item)),
            ExprKind::Apply { target, args } => args.iter().chain([&**target]).for_each(|item| self.expr(item)),
            ExprKind::IfElse { condition, then, otherwise } => {
                [condition, then, otherwise].into_iter().for_each(|item| self.expr(item));
            }
            ExprKind::Let { bindings, body } | ExprKind::Shared { bindings, body } => {
                for (name, value) in bindings {
                    self.expr(value);
                    self.bind(name, Kind::Variable, name.span.to(value.span), expr.span);
                }
                self.expr(body);
            }
            ExprKind::Quantified { decls, domain, body, .. } => {
                self.decls(decls, Kind::Variable, expr.span);
                domain.iter().chain([body]).for_each(|item| self.expr(item));
            }
            ExprKind::Comprehension { decls, body } => {
                self.decls(decls, Kind::Variable, expr.span);
                self.expr(body);
            }
            ExprKind::Optional { presence, block } => {
                self.presence(Some(presence));
                self.expr(block);
            }
            ExprKind::Choice(choice) => self.choice(choice),
        }
        self.unbind_to(outer);
    }

    fn decls(&mut self, decls: &'a [Decl], kind: Kind, binder: Span) {
        for decl in decls {
            self.expr(&decl.bound);
            decl.names.iter().for_each(|name| self.bind(name, kind, decl.span, binder));
        }
    }

    fn bind(&mut self, name: &'a Name, kind: Kind, extent: Span, binder: Span) {
        let id = self.index.add(&name.text, kind, name.span, extent);
        self.index[id].scope = Span { start: extent.end, ..binder };
        self.locals.entry(&name.text).or_default().push(id);
        self.bound.push(&name.text);
    }

    fn unbind_to(&mut self, count: usize) {
        for name in self.bound.drain(count..) {
            self.locals.get_mut(name).and_then(Vec::pop);
        }
    }

    fn name(&mut self, name: &str, span: Span) {
        if let Some(&local) = self.locals.get(name).and_then(|locals| locals.last()) {
            return self.mention(span, [local], Ops::new());
        }
        let macros = self.modules.iter().flat_map(|&module| self.world.find_macros(module, name));
        match self.declared_at(macros.map(|id| self.world[id].span)) {
            macros if macros.is_empty() => self.global(name, span, span),
            macros => self.qualified(name, span, macros, Ops::new()),
        }
    }

    /// The checker knows the name by the span of the `whole` expression.
    fn global(&mut self, name: &str, span: Span, whole: Span) {
        let ops = self.readings.names.get(&whole).cloned().unwrap_or_else(|| {
            self.in_each_module(|world, module| {
                let (sigs, funcs) = world.find_sigs_and_funcs(module, name);
                let fields = world.fields_by_name.get(name).into_iter().flatten().copied();
                let fields = fields.filter(|&field| world.shows_field(module, field)).map(Op::Field);
                sigs.into_iter().map(Op::Sig).chain(funcs.into_iter().map(Op::Call)).chain(fields).collect()
            })
        });
        self.link(name, span, ops);
    }

    fn sig(&mut self, name: &Name) {
        let ops =
            self.in_each_module(|world, module| world.find_sigs(module, &name.text).into_iter().map(Op::Sig).collect());
        self.link(&name.text, name.span, ops);
    }

    fn func(&mut self, name: &Name) {
        let find =
            |world: &World, module| world.find_funcs(module, &name.text, true).into_iter().map(Op::Call).collect();
        self.link(&name.text, name.span, self.in_each_module(find));
    }

    fn in_each_module(&self, find: impl Fn(&World, ModuleId) -> Ops) -> Ops {
        self.modules.iter().flat_map(|&module| find(self.world, module)).collect()
    }

    fn link(&mut self, name: &str, span: Span, ops: Ops) {
        let (world, base) = (self.world, name.strip_prefix("this/").unwrap_or(name));
        let header = self.files.files[self.file].syntax.header.iter();
        let mut params = header.flat_map(|it| it.sig_params.iter().map(|param| &param.name).chain(&it.func_params));
        let param = params.find(|param| param.text == base).map(|param| param.span);
        let is_argument = |op: Op| {
            self.modules.iter().any(|&module| match op {
                Op::Sig(sig) => world[module].sig_params.get(base) == Some(&sig),
                Op::Call(func) => world[module].func_params.get(base) == Some(&func),
                _ => false,
            })
        };
        let declarations = ops.iter().filter_map(|&op| match op {
            _ if param.is_some() && is_argument(op) => param,
            Op::Sig(sig) => Some(world[sig].span),
            // The fields of meta atoms are declared nowhere.
            Op::Field(field) => Some(world[field].span).filter(|_| !world[world[field].owner].is_meta),
            Op::Call(func) => Some(world[func].span),
            _ => None,
        });
        let symbols = self.declared_at(declarations.chain(param.filter(|_| ops.is_empty())));
        self.qualified(name, span, symbols, ops);
    }

    fn declared_at(&self, spans: impl Iterator<Item = Span>) -> Vec<SymbolId> {
        let mut symbols: Vec<_> = spans.filter_map(|span| self.index.declared_at.get(&span).copied()).collect();
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    /// Links the aliases in a name, and its last part to `symbols`.
    fn qualified(&mut self, name: &str, span: Span, symbols: Vec<SymbolId>, ops: Ops) {
        let files = self.files;
        let mut parts = parts_of(files.sources[span.file].slice(span), span);
        let (Some((word, last)), mut file) = (parts.pop(), Some(self.file)) else { return };
        for (alias, (_, part)) in name.split('/').zip(parts).filter(|&(alias, _)| alias != "this") {
            let open = file.and_then(|file| files.files[file].opens.iter().find(|open| open.alias == alias));
            let symbol = open.map(|open| *self.index.aliases.get(&open.span).unwrap_or(&self.index.modules[open.file]));
            self.mention(part, symbol.filter(|_| alias != "seq"), Ops::new());
            file = open.map(|open| open.file);
        }
        // `A$` stands for a signature, and `A$f` for a field of it.
        let Some(dollar) = word.find('$').map(|at| last.start + at as u32) else {
            return self.mention(last, symbols, ops);
        };
        if dollar + 1 == last.end {
            return self.mention(Span { end: dollar, ..last }, symbols, Ops::new());
        }
        let owner = name.split('$').next().unwrap_or_default();
        let owners = self.modules.iter().flat_map(|&module| self.world.find_sigs(module, owner));
        let owners = self.declared_at(owners.map(|sig| self.world[sig].span));
        self.mention(Span { end: dollar, ..last }, owners, Ops::new());
        self.mention(Span { start: dollar + 1, ..last }, symbols, Ops::new());
    }

    fn mention(&mut self, span: Span, symbols: impl IntoIterator<Item = SymbolId>, readings: Ops) {
        if !span.range().is_empty() {
            let symbols = symbols.into_iter().collect();
            self.index.occurrences.push(Occurrence { span, symbols, is_declaration: false, readings });
        }
    }

    fn choice(&mut self, choice: &'a Choice) {
        match choice {
            Choice::Binary { condition, then, otherwise } => {
                self.whole_condition(condition);
                [then, otherwise].into_iter().for_each(|item| self.expr(item));
            }
            Choice::Tagged { dimension, alternatives, otherwise } => {
                self.setting(dimension, alternatives.iter().map(|(tag, _)| tag));
                alternatives.iter().map(|(_, value)| value).chain(otherwise).for_each(|item| self.expr(item));
            }
        }
    }

    fn presence(&mut self, presence: Option<&Presence>) {
        presence.into_iter().for_each(|presence| self.whole_condition(&presence.condition));
    }

    fn whole_condition(&mut self, condition: &Condition) {
        self.index.conditions.push(condition.span);
        let mut stack = vec![condition];
        while let Some(condition) = stack.pop() {
            match &condition.kind {
                ConditionKind::Constant(_) => {}
                ConditionKind::Option { dimension, tag } => self.setting(dimension, tag.iter()),
                ConditionKind::Not(inner) => stack.push(inner),
                ConditionKind::And(parts) | ConditionKind::Or(parts) => stack.extend(parts),
                ConditionKind::Implies(left, right) | ConditionKind::Iff(left, right) => stack.extend([&**left, right]),
            }
        }
    }

    fn setting<'n>(&mut self, name: &Name, tags: impl Iterator<Item = &'n Name>) {
        let dimension = self.variation.get(&(None, name.text.clone())).copied();
        self.mention(name.span, dimension, Ops::new());
        for tag in tags {
            let found = dimension.and_then(|_| self.variation.get(&(dimension, tag.text.clone())).copied());
            self.mention(tag.span, found, Ops::new());
        }
    }
}

/// The words between the slashes of a name, which may have blanks and comments between them too.
fn parts_of(text: &str, span: Span) -> Vec<(&str, Span)> {
    let part = |start: u32, end: u32| {
        (&text[start as usize..end as usize], Span { start: span.start + start, end: span.start + end, ..span })
    };
    if !text.contains(['/', ' ', '\t', '\n']) {
        return vec![part(0, text.len() as u32)];
    }
    // The older rules keep a prime in its name.
    let (tokens, _) = lex(span.file, text, true, &Default::default()).unwrap_or_default();
    let words = tokens.iter().filter(|token| token.kind != TokenKind::Slash);
    // The token for the end stands for the name that is missing after a last slash.
    let count = tokens.iter().filter(|token| token.kind == TokenKind::Slash).count() + 1;
    words.take(count).map(|token| part(token.start, token.end)).collect()
}
