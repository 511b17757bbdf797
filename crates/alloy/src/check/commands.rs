//! Checks the goal and the scope clause of each command of the root module.

use std::sync::Arc;

use tombac_syntax::ast::{self, CommandKind, CommandTarget, IntScope, Name, ParagraphKind, ScopeKind};
use tombac_syntax::foreign::means_steps;
use tombac_syntax::{Code, Diagnostic, Fix, Span};

use super::state::{Checker, Place, Sort};
use crate::codes;
use crate::command::{Command, Goal, Link, Scoped, SigEntry, scope_clause};
use crate::diagnostics::{ambiguous, unknown};
use crate::world::{ModuleId, SigId, World};

pub(super) fn declare(checker: &mut Checker) -> Vec<Command> {
    let files = checker.files;
    let mut commands: Vec<Command> = Vec::new();
    for paragraph in &files.files[0].syntax.paragraphs {
        let ParagraphKind::Command(syntax) = &paragraph.kind else { continue };
        if checker.stopped.is_some() {
            break;
        }
        let known_errors = checker.errors.len();
        let link = checker.link(syntax, paragraph.span, commands.len() + 1);
        // An error may suggest a name, which takes a pass over them all.
        checker.spend(1 + (checker.errors.len() - known_errors) * checker.world.declarers.len());
        let (name, expect) = (link.name.clone(), syntax.expect.filter(|&expect| expect >= 0).map(|expect| expect > 0));
        let mut links =
            if syntax.chained { commands.pop().map(|earlier| earlier.links) } else { None }.unwrap_or_default();
        let scope_text = scope_clause(link.overall.map(|size| size.to_string()), &link.scope_items);
        links.push(Arc::new(link));
        commands.push(Command { name, kind: syntax.kind, expect, span: paragraph.span, scope_text, links });
    }
    if commands.is_empty() {
        let (name, kind, span) = ("Default".to_owned(), CommandKind::Run, Span::default());
        let links = vec![Arc::new(Link::new(name.clone(), kind, span))];
        commands.push(Command { name, kind, expect: None, span, scope_text: String::new(), links });
    }
    commands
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
            let words: Vec<&str> = self.files.sources[scope.span.file].slice(scope.span).split_whitespace().collect();
            match add_scope(self.world, &mut link, scope) {
                Ok(scoped) => link.scope_items.push((scoped, words.join(" "))),
                Err(error) => self.errors.push(error),
            }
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
            let known = world[ModuleId::ROOT].visible().flat_map(|module| world[module].asserts.keys());
            Err(unknown("assertion", text, span, known.map(String::as_str)))
        }
        (CommandKind::Check, all) => Err(ambiguous(text, span, all.iter().map(|&id| (world[id].span, text)))),
    }
}

fn add_scope(world: &World, link: &mut Link, scope: &ast::Scope) -> Result<Scoped, Diagnostic> {
    let span = scope.span;
    let find = |name: &Name| {
        world.sig_named(ModuleId::ROOT, &name.text, name.span).map_err(|error| {
            let is_trace = error.code == Code::UNKNOWN_NAME
                && means_steps(&name.text)
                && (error.help.is_none() || world.has_var_sig || world.fields.iter().any(|field| field.is_var));
            if is_trace {
                Diagnostic { fixes: vec![Fix::replace(name.span, &name.text, "steps")], ..error }
                    .with_help("the length of a trace is given in `steps`, as in `for 3 but 10 steps`")
            } else {
                error
            }
        })
    };
    let is_int_subset =
        |sig: SigId| world[sig].parent().is_none() && world.inherits(sig, SigId::INT) && !world[sig].is_var;
    Ok(match &scope.kind {
        ScopeKind::Int(int) => {
            link.int = int.clone();
            Scoped::Int
        }
        ScopeKind::Seq(length) => {
            link.seq = Some((*length, span));
            Scoped::Seq
        }
        ScopeKind::Steps { min, max } => {
            link.steps = Some((*min, *max, span));
            Scoped::Steps
        }
        ScopeKind::IntSubset { name, scope } => match find(name)? {
            sig if is_int_subset(sig) => {
                link.int_subsets.push((sig, scope.clone(), span));
                Scoped::IntSubset(sig)
            }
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
                Scoped::IntSubset(sig)
            } else if range.start < 0 {
                return refuse(format!("the scope of `{text}` cannot be negative"));
            } else if let Some(why) = world[sig].refuses_scope(exactly) {
                return refuse(format!("`{text}` {why}"));
            } else {
                link.sigs.push(SigEntry { sig, exactly, range, span });
                Scoped::Sig(sig)
            }
        }
    })
}
