//! Commands, and the stages that chains and growing scopes divide them into.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tombac_syntax::ast::{self, CommandKind, CommandTarget, IntScope, Name, ParagraphKind, ScopeKind, ScopeRange};
use tombac_syntax::{Diagnostic, Span};

use crate::check::{Checker, Place, Sort};
use crate::codes;
use crate::files::Files;
use crate::lookup::{ambiguous, unknown};
use crate::scope::IntRange;
use crate::summary::Summary;
use crate::world::{FuncId, ModuleId, SigId, TermId, World};

/// A `run` or a `check`. Of commands chained with `=>`, the last gives the name, kind and expectation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Command {
    /// Its label, or what it runs or checks, or a name such as `run$2` that counts commands from 1.
    pub name: String,
    pub kind: CommandKind,
    /// Whether its `expect` says that there is an instance or counterexample.
    pub expect: Option<bool>,
    pub span: Span,
    scope_text: String,
    links: Vec<Arc<Link>>,
}

/// One problem to solve for a command.
#[derive(Clone, Debug)]
pub struct Stage {
    pub kind: CommandKind,
    pub(crate) link: Arc<Link>,
    /// How often the scopes have grown.
    pub(crate) round: u32,
}

/// One command of a chain.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub name: String,
    pub kind: CommandKind,
    pub span: Span,
    pub goal: Goal,
    pub overall: Option<u32>,
    pub sigs: Vec<SigEntry>,
    pub int_subsets: Vec<(SigId, IntScope, Span)>,
    pub int: IntScope,
    pub seq: Option<(u32, Span)>,
    pub steps: Option<(u32, Option<u32>, Span)>,
    /// What its goal and those of the earlier links use.
    pub summary: Summary,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    None,
    Formula(TermId),
    Func(FuncId),
}

#[derive(Clone, Debug)]
pub(crate) struct SigEntry {
    pub sig: SigId,
    pub exactly: bool,
    pub range: ScopeRange,
    pub span: Span,
}

impl Command {
    pub(crate) fn has(&self, stage: &Stage) -> bool {
        self.links.iter().any(|link| Arc::ptr_eq(link, &stage.link))
    }

    /// The scope clause, such as `for 3 but 5 Int`. Empty if there is none.
    pub fn scope_text(&self) -> &str {
        &self.scope_text
    }

    /// The problems to solve in turn: one for each command of a chain and each size of a growing scope. Most
    /// commands have one stage, and a scope with no end gives very many.
    ///
    /// A `check` stage with a counterexample ends the command. So does a `run` stage with no instance, and the result
    /// is then the instance of the stage before, if there is one. A `run` stage builds on that instance: see
    /// [`FrontEnd::extend`](tombac_frontend::FrontEnd::extend).
    pub fn stages(&self) -> impl Iterator<Item = Stage> + Send + use<> {
        self.links.clone().into_iter().flat_map(|link| {
            let growing = link.sigs.iter().map(|entry| entry.range).filter(|range| range.end != Some(range.start));
            let rounds = growing
                .map(|range| range.end.unwrap_or(i32::MAX.into()).saturating_sub(range.start) / i64::from(range.step));
            let last = rounds.min().unwrap_or(0).clamp(0, i32::MAX.into()) as u32;
            (0..=last).map(move |round| Stage { kind: link.kind, link: Arc::clone(&link), round })
        })
    }
}

impl Link {
    fn new(name: String, kind: CommandKind, span: Span) -> Self {
        Self {
            name,
            kind,
            span,
            goal: Goal::None,
            overall: None,
            sigs: Vec::new(),
            int_subsets: Vec::new(),
            int: IntScope::default(),
            seq: None,
            steps: None,
            summary: Summary::default(),
        }
    }
}

pub(crate) fn declare(checker: &mut Checker) -> Vec<Command> {
    let files = checker.files;
    let mut commands: Vec<Command> = Vec::new();
    for paragraph in &files.files[0].syntax.paragraphs {
        let ParagraphKind::Command(syntax) = &paragraph.kind else { continue };
        let link = checker.link(syntax, paragraph.span, commands.len() + 1);
        let (name, expect) = (link.name.clone(), syntax.expect.filter(|&expect| expect >= 0).map(|expect| expect > 0));
        let mut links =
            if syntax.chained { commands.pop().map(|earlier| earlier.links) } else { None }.unwrap_or_default();
        links.push(Arc::new(link));
        let scope_text = scope_text(files, syntax);
        commands.push(Command { name, kind: syntax.kind, expect, span: paragraph.span, scope_text, links });
    }
    if commands.is_empty() {
        let (name, kind, span) = ("Default".to_owned(), CommandKind::Run, Span::default());
        let links = vec![Arc::new(Link::new(name.clone(), kind, span))];
        commands.push(Command { name, kind, expect: None, span, scope_text: String::new(), links });
    }
    commands
}

fn scope_text(files: &Files, syntax: &ast::Command) -> String {
    let words = |scope: &ast::Scope| {
        files.sources[scope.span.file].slice(scope.span).split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let listed = syntax.scopes.iter().map(words).collect::<Vec<_>>().join(", ");
    match (syntax.overall, listed.is_empty()) {
        (None, true) => listed,
        (None, false) => format!("for {listed}"),
        (Some(overall), true) => format!("for {overall}"),
        (Some(overall), false) => format!("for {overall} but {listed}"),
    }
}

impl Checker<'_> {
    fn link(&mut self, syntax: &ast::Command, span: Span, number: usize) -> Link {
        let name = match (&syntax.label, &syntax.target, syntax.kind) {
            (Some(name), ..) | (_, CommandTarget::Name(name), _) => name.text.clone(),
            (.., CommandKind::Run) => format!("run${number}"),
            (.., CommandKind::Check) => format!("check${number}"),
        };
        let mut link = Link { overall: syntax.overall, ..Link::new(name, syntax.kind, span) };
        self.enter(ModuleId::ROOT, Place::Body);
        match &syntax.target {
            CommandTarget::Block(block) => {
                link.goal = self.check(block, Sort::Formula).map_or(Goal::None, Goal::Formula)
            }
            CommandTarget::Name(name) => match named_goal(self.world, name, syntax.kind) {
                Ok(goal) => link.goal = goal,
                Err(error) => self.errors.push(error),
            },
        }
        if let Goal::Func(func) = link.goal {
            self.require_body(func);
        }
        for scope in &syntax.scopes {
            self.errors.extend(add_scope(self.world, &mut link, scope).err());
        }
        link
    }
}

fn named_goal(world: &World, name: &Name, kind: CommandKind) -> Result<Goal, Diagnostic> {
    let (text, span) = (&name.text, name.span);
    let asserts = world.find_asserts(ModuleId::ROOT, text);
    let is_func = !world.find_funcs(ModuleId::ROOT, text, true).is_empty();
    match (kind, &asserts[..]) {
        (CommandKind::Run, [_, ..]) if !is_func => Err(Diagnostic::error(
            codes::WRONG_COMMAND_TARGET,
            span,
            format!("`{text}` is an assertion, which cannot be run"),
        )
        .with_help(format!("write `check {text}`"))),
        (CommandKind::Run, _) => world.func_named(ModuleId::ROOT, text, span).map(Goal::Func),
        (CommandKind::Check, &[only]) => Ok(world[only].body.map_or(Goal::None, Goal::Formula)),
        (CommandKind::Check, []) if is_func => Err(Diagnostic::error(
            codes::WRONG_COMMAND_TARGET,
            span,
            format!("`{text}` is not an assertion, so it cannot be checked"),
        )
        .with_help(format!("write `run {text}`, or `check {{ {text} }}`"))),
        (CommandKind::Check, []) => {
            let known = world[ModuleId::ROOT].visible.iter().flat_map(|&module| world[module].asserts.keys());
            Err(unknown("assertion", text, span, known.map(String::as_str)))
        }
        (CommandKind::Check, all) => Err(ambiguous(text, span, all.iter().map(|&id| (world[id].span, text)))),
    }
}

fn add_scope(world: &World, link: &mut Link, scope: &ast::Scope) -> Result<(), Diagnostic> {
    let span = scope.span;
    let find = |name: &Name| world.sig_named(ModuleId::ROOT, &name.text, name.span);
    let is_int_subset =
        |sig: SigId| world[sig].parent().is_none() && world.inherits(sig, SigId::INT) && !world[sig].is_var;
    match &scope.kind {
        ScopeKind::Int(int) => link.int = int.clone(),
        ScopeKind::Seq(length) => link.seq = Some((*length, span)),
        ScopeKind::Steps { min, max } => link.steps = Some((*min, *max, span)),
        ScopeKind::IntSubset { name, scope } => match find(name)? {
            sig if is_int_subset(sig) => link.int_subsets.push((sig, scope.clone(), span)),
            _ => {
                return Err(Diagnostic::error(
                    codes::INVALID_SCOPE,
                    span,
                    format!("`{}` is not a subset of `Int`, so its scope is a number", name.text),
                ));
            }
        },
        &ScopeKind::Sig { ref name, exactly, range } => {
            let (sig, text) = (find(name)?, &name.text);
            let refuse = |message: String| Err(Diagnostic::error(codes::INVALID_SCOPE, span, message));
            if is_int_subset(sig)
                && !exactly
                && let Some(end) = range.end
            {
                let scope = match u32::try_from(range.start) {
                    Ok(width) if end == range.start => IntScope { bitwidth: Some(width), ..IntScope::default() },
                    _ => IntScope {
                        atoms: vec![ast::IntAtoms::Range { start: range.start, end, step: range.step }],
                        ..IntScope::default()
                    },
                };
                link.int_subsets.push((sig, scope, span));
            } else if range.start < 0 {
                return refuse(format!("the scope of `{text}` cannot be negative"));
            } else if world[sig].is_var && !world[sig].is_top_level() {
                return refuse(format!("`{text}` is `var` and not top-level, so it cannot have a scope"));
            } else if world[sig].is_var && exactly {
                return refuse(format!("`{text}` is `var`, so its scope cannot be exact"));
            } else {
                link.sigs.push(SigEntry { sig, exactly, range, span });
            }
        }
    }
    Ok(())
}

/// Gathers what each command uses, and warns of the literals that do not fit its integers.
pub(crate) fn summarize(world: &World, files: &Files, commands: &mut [Command], warnings: &mut Vec<Diagnostic>) {
    let (mut widths, mut warned) = (FxHashSet::default(), FxHashSet::default());
    let mut unfit = Vec::new();
    for command in commands.iter_mut() {
        let mut summary = Summary::default();
        for link in command.links.iter_mut().map(Arc::make_mut) {
            match link.goal {
                Goal::None => {}
                Goal::Formula(term) => summary.add_term(world, term),
                Goal::Func(func) => {
                    summary.callees.insert(func);
                    let bounds = world[func].groups.iter().map(|&(_, bound)| bound).chain(world[func].returns);
                    bounds.for_each(|bound| summary.add_term(world, bound));
                }
            }
            summary.add_callees(world);
            link.summary = summary.clone();

            let Ok(ints) = IntRange::derive(&link.int, &[&world.background, &summary], None, link.span) else {
                continue;
            };
            let inherited = widths.insert(ints.bitwidth).then_some(&world.background);
            for used in inherited.into_iter().chain([&summary]) {
                for &(number, span) in
                    used.numbers.iter().filter(|&&(number, _)| ints.bitwidth > 0 && ints.wrap(number) != number)
                {
                    let is_least = ints.wrap(number) == number.wrapping_neg() && used.subtracted.contains(&span);
                    let is_bit_pattern =
                        files.sources[span.file].slice(span).starts_with("0x") && number >> ints.bitwidth == 0;
                    if !is_least && !is_bit_pattern && !files.is_builtin(span) && warned.insert(span) {
                        unfit.push(too_wide(number, span, &ints, link));
                    }
                }
            }
        }
    }
    if !unfit.is_empty() {
        let goals = commands.iter().flat_map(|command| &command.links).filter_map(|link| match link.goal {
            Goal::None => None,
            Goal::Formula(term) => Some(term),
            Goal::Func(func) => world[func].body,
        });
        let headers = world.funcs.iter().flat_map(|func| func.groups.iter().map(|&(_, bound)| bound));
        let atoms = crate::check::literals::used_as_atoms(world, world.background_terms().chain(goals).chain(headers));
        unfit
            .iter_mut()
            .filter(|each| atoms.contains(&each.span))
            .for_each(|each| each.code = codes::LITERAL_OUTSIDE_INT);
        warnings.append(&mut unfit);
    }
}

fn too_wide(number: i64, span: Span, ints: &IntRange, link: &Link) -> Diagnostic {
    let (least, greatest) = ints.limits();
    Diagnostic::warning(
        codes::LITERAL_OUT_OF_RANGE,
        span,
        format!("{number} does not fit in the {}-bit integers of `{}`", ints.bitwidth, link.name),
    )
    .with_note(format!("they run from {least} to {greatest}"))
    .with_help(format!("give the command the scope `{} Int`", IntRange::width_of(number)))
}
