//! The reader for SyGuS-IF versions 1 and 2.1. This file reads the commands.
//!
//! The two versions spell sorts, `let` and grammars in ways that cannot be confused, so both spellings are taken
//! everywhere. Only the reductions `bvredor` and `bvredand` depend on the version.

mod default_grammar;
mod expression;
mod grammar;
mod local_variables;
mod operator;
mod sexp;
mod sort;

use rustc_hash::FxHashMap;
use tombac_syntax::{Code, Diagnostic, SourceFile, Span};

use crate::problem::{Function, Grammar, Problem};
use crate::term::{Op, Sort, Term};
use expression::Scope;
use sexp::Sexp;
use sort::Alias;

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

fn error<T>(span: Span, message: impl Into<String>) -> Result<T> {
    Err(Box::new(Diagnostic::error(Code::SYNTAX, span, message)))
}

fn unsupported<T>(span: Span, what: &str) -> Result<T> {
    let diagnostic = Diagnostic::error(Code::UNSUPPORTED, span, format!("{what} are not supported"));
    Err(Box::new(diagnostic.with_note("synthesis covers Booleans, integers and bit vectors")))
}

/// Runs a recursive step, on a new stack if this one is nearly full.
fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 17, 1 << 22, step)
}

/// A declared name. Variables are definitions without parameters, and a function to synthesise is defined as a
/// call of itself.
#[derive(Clone)]
struct Definition {
    parameters: Vec<Sort>,
    body: Term,
    /// The number of subterms in the body, which each use copies.
    size: usize,
    span: Span,
}

#[derive(Default)]
struct Reader {
    problem: Problem,
    definitions: FxHashMap<String, Definition>,
    aliases: FxHashMap<String, Alias>,
    assumptions: Vec<Term>,
    is_version_1: bool,
    /// Subterms built so far. Definitions can double it with every line.
    work: usize,
}

/// How each command is written.
const FORMS: [(&str, &str); 14] = [
    ("assume", "(assume TERM)"),
    ("check-synth", "(check-synth)"),
    ("constraint", "(constraint TERM)"),
    ("declare-const", "(declare-const NAME SORT)"),
    ("declare-fun", "(declare-fun NAME () SORT)"),
    ("declare-primed-var", "(declare-primed-var NAME SORT)"),
    ("declare-var", "(declare-var NAME SORT)"),
    ("define-const", "(define-const NAME SORT TERM)"),
    ("define-fun", "(define-fun NAME ((NAME SORT)...) SORT TERM)"),
    ("define-sort", "(define-sort NAME SORT)"),
    ("inv-constraint", "(inv-constraint INVARIANT PRE TRANSITION POST)"),
    ("set-logic", "(set-logic NAME)"),
    ("synth-fun", "(synth-fun NAME ((NAME SORT)...) SORT [GRAMMAR])"),
    ("synth-inv", "(synth-inv NAME ((NAME SORT)...) [GRAMMAR])"),
];

pub fn read(source: &SourceFile) -> Result<Problem> {
    let commands = sexp::parse(source)?;
    let is_old = |sexp: &Sexp| matches!(sexp.head(), Some("BitVec" | "set-options" | "declare-primed-var"));
    let mut reader = Reader { is_version_1: commands.iter().flat_map(Sexp::walk).any(is_old), ..Reader::default() };
    let mut is_checked = false;
    for command in &commands {
        if is_checked && command.head() != Some("exit") {
            return error(command.span, "commands after `check-synth` are not supported");
        }
        reader.command(command)?;
        is_checked |= command.head() == Some("check-synth");
    }
    if !is_checked {
        let end = source.text().trim_end().len();
        return error(Span::new(source.id(), end..end), "the file ends without `(check-synth)`");
    }
    let Reader { mut problem, assumptions, .. } = reader;
    let assumed = problem.terms.all(&assumptions);
    for constraint in &mut problem.constraints {
        *constraint = problem.terms.implies(assumed, *constraint);
    }
    default_grammar::fill_in(&mut problem);
    Ok(problem)
}

impl Reader {
    fn command(&mut self, command: &Sexp) -> Result<()> {
        let items = command.expect_list("a command")?;
        let Some(word) = command.head() else { return error(command.span, "expected a command name") };
        match (word, &items[1..]) {
            ("set-logic", [_]) | ("check-synth" | "exit", []) => {}
            ("set-option" | "set-options" | "set-info" | "set-feature", _) => {}
            ("declare-var" | "declare-const", [name, sort]) => self.variable(name, "", sort)?,
            ("declare-primed-var", [name, sort]) => {
                self.variable(name, "", sort)?;
                self.variable(name, "!", sort)?;
            }
            ("declare-fun", [name, parameters, sort]) => {
                if !parameters.expect_list("parameter sorts")?.is_empty() {
                    return unsupported(command.span, "uninterpreted functions");
                }
                self.variable(name, "", sort)?;
            }
            ("define-sort", [name, sort]) => self.define_sort(name, &[], sort)?,
            ("define-sort", [name, parameters, sort]) => {
                self.define_sort(name, parameters.expect_list("sort parameters")?, sort)?;
            }
            ("define-const", [name, sort, body]) => self.define(name, &[], sort, body)?,
            ("define-fun", [name, parameters, sort, body]) => {
                self.define(name, parameters.expect_list("parameters")?, sort, body)?;
            }
            ("synth-fun", [name, parameters, sort, grammar @ ..]) if grammar.len() <= 2 => {
                let sort = self.sort(sort)?;
                self.function(name, parameters, sort, grammar)?;
            }
            ("synth-inv", [name, parameters, grammar @ ..]) if grammar.len() <= 2 => {
                self.function(name, parameters, Sort::Bool, grammar)?;
            }
            ("constraint", [formula]) => self.constraint(formula)?,
            ("assume", [formula]) => {
                let formula = self.term_of_sort(formula, Sort::Bool, &mut Scope::default())?;
                self.assumptions.push(formula);
            }
            ("inv-constraint", [invariant, pre, transition, post]) => {
                self.invariant(invariant, pre, transition, post)?
            }
            ("declare-datatype" | "declare-datatypes", _) => return unsupported(command.span, "datatypes"),
            ("declare-sort", _) => return unsupported(command.span, "uninterpreted sorts"),
            ("define-fun-rec" | "define-funs-rec", _) => return unsupported(command.span, "recursive functions"),
            ("declare-weight" | "optimize-synth", _) => return unsupported(command.span, "weights and objectives"),
            ("chc-constraint", [variables, body, head]) => self.horn_clause(variables, body, head)?,
            _ if word.contains("oracle") => return unsupported(command.span, "oracles"),
            _ => {
                return match FORMS.iter().find(|form| form.0 == word) {
                    Some((_, form)) => error(command.span, format!("expected `{form}`")),
                    None => error(items[0].span, format!("unknown command `{word}`")),
                };
            }
        }
        Ok(())
    }

    fn declare(&mut self, name: String, span: Span, parameters: Vec<Sort>, body: Term) -> Result<()> {
        if !parameters.is_empty() && operator::is_basic(&name) {
            return error(span, format!("`{name}` is a built-in function"));
        }
        if let Some(earlier) = self.definitions.get(&name) {
            let diagnostic = Diagnostic::error(Code::DUPLICATE_NAME, span, format!("`{name}` is declared twice"));
            return Err(Box::new(diagnostic.with_label(earlier.span, "first declared here")));
        }
        let size = self.problem.terms.subterms(&[body]).len();
        self.spend(size, span)?;
        self.definitions.insert(name, Definition { parameters, body, size, span });
        Ok(())
    }

    fn fresh_variable(&mut self, sort: Sort) -> Term {
        self.problem.variables.push(sort);
        self.problem.terms.leaf(Op::Var(self.problem.variables.len() as u32 - 1), sort)
    }

    fn variable(&mut self, name: &Sexp, suffix: &str, sort: &Sexp) -> Result<()> {
        let sort = self.sort(sort)?;
        let variable = self.fresh_variable(sort);
        self.declare(format!("{}{suffix}", name.expect_name()?), name.span, Vec::new(), variable)
    }

    /// Reads `(NAME SORT)...`, and gives the names as they are spelled.
    fn parameters<'a>(&mut self, list: &[Sexp<'a>], scope: &mut Scope<'a>) -> Result<Vec<(String, Sort)>> {
        let mut parameters = Vec::new();
        for parameter in list {
            let [name, sort] = parameter.items() else { return error(parameter.span, "expected `(NAME SORT)`") };
            let (symbol, sort) = (name.expect_name()?, self.sort(sort)?);
            if scope.local(symbol).is_some() {
                return error(name.span, format!("`{symbol}` is declared twice"));
            }
            scope.push(symbol, self.problem.terms.leaf(Op::Param(parameters.len() as u32), sort));
            parameters.push((name.atom().unwrap_or(symbol).to_owned(), sort));
        }
        Ok(parameters)
    }

    fn define<'a>(&mut self, name: &Sexp, parameters: &[Sexp<'a>], sort: &Sexp, body: &Sexp<'a>) -> Result<()> {
        let mut scope = Scope::default();
        let sorts = self.parameters(parameters, &mut scope)?.iter().map(|parameter| parameter.1).collect();
        let sort = self.sort(sort)?;
        let body = self.term_of_sort(body, sort, &mut scope)?;
        self.declare(name.expect_name()?.to_owned(), name.span, sorts, body)
    }

    fn function<'a>(&mut self, name: &Sexp, parameters: &Sexp<'a>, sort: Sort, grammar: &[Sexp<'a>]) -> Result<()> {
        let symbol = name.expect_name()?;
        let mut scope = Scope::default();
        let parameters = self.parameters(parameters.expect_list("parameters")?, &mut scope)?;
        let grammar = match grammar.split_last() {
            None => Grammar { is_default: true, is_partial: true, ..Grammar::default() },
            Some((groups, listed)) => self.grammar(listed.first(), groups, &parameters, sort, &mut scope)?,
        };
        let terms = &mut self.problem.terms;
        let args: Vec<Term> =
            (0..).zip(&parameters).map(|(at, parameter)| terms.leaf(Op::Param(at), parameter.1)).collect();
        let call = terms.node(Op::Call(self.problem.functions.len() as u32), sort, &args);
        self.declare(symbol.to_owned(), name.span, parameters.iter().map(|parameter| parameter.1).collect(), call)?;
        let name = name.atom().unwrap_or(symbol).to_owned();
        self.problem.functions.push(Function { name, parameters, sort, grammar });
        Ok(())
    }

    fn predicate(&self, name: &Sexp) -> Result<Definition> {
        let symbol = name.expect_name()?;
        match self.definitions.get(symbol) {
            Some(found) if self.problem.terms.sort(found.body) == Sort::Bool => Ok(found.clone()),
            Some(_) => error(name.span, format!("`{symbol}` must return Bool")),
            None => error(name.span, format!("unknown function `{symbol}`")),
        }
    }

    fn invariant(&mut self, invariant: &Sexp, pre: &Sexp, transition: &Sexp, post: &Sexp) -> Result<()> {
        let state = self.predicate(invariant)?.parameters;
        let both: Vec<Term> = state.iter().chain(&state).map(|&sort| self.fresh_variable(sort)).collect();
        let (now, next) = both.split_at(state.len());
        let mut call = |name: &Sexp, args: &[Term]| {
            let predicate = self.predicate(name)?;
            if !predicate.parameters.iter().copied().eq(args.iter().map(|&arg| self.problem.terms.sort(arg))) {
                let sorts: Vec<String> = args.iter().map(|&arg| self.problem.terms.sort(arg).to_string()).collect();
                return error(name.span, format!("this function must take ({})", sorts.join(" ")));
            }
            self.spend(predicate.size, name.span)?;
            Ok(self.problem.terms.bind(predicate.body, args))
        };
        let (holds, holds_next) = (call(invariant, now)?, call(invariant, next)?);
        let (initial, steps, safe) = (call(pre, now)?, call(transition, &both)?, call(post, now)?);
        let terms = &mut self.problem.terms;
        let leaves = terms.and(holds, steps);
        let conditions = [(initial, holds), (leaves, holds_next), (holds, safe)];
        self.problem.constraints.extend(conditions.map(|(premise, goal)| terms.implies(premise, goal)));
        Ok(())
    }

    /// Gives each of `(NAME SORT)...` a variable of its own.
    fn quantify<'a>(&mut self, list: &Sexp<'a>, scope: &mut Scope<'a>) -> Result<()> {
        let list = list.expect_list("variables")?;
        for (variable, (_, sort)) in list.iter().zip(self.parameters(list, &mut Scope::default())?) {
            scope.push(variable.items()[0].expect_name()?, self.fresh_variable(sort));
        }
        Ok(())
    }

    /// A constraint holds for all values of its variables anyway, so a `forall` around it only declares more.
    fn constraint(&mut self, mut formula: &Sexp) -> Result<()> {
        let mut scope = Scope::default();
        while let (Some("forall"), [_, variables, body]) = (formula.head(), formula.items()) {
            self.quantify(variables, &mut scope)?;
            formula = body;
        }
        let formula = self.term_of_sort(formula, Sort::Bool, &mut scope)?;
        self.problem.constraints.push(formula);
        Ok(())
    }

    fn horn_clause<'a>(&mut self, variables: &Sexp<'a>, body: &Sexp<'a>, head: &Sexp<'a>) -> Result<()> {
        let mut scope = Scope::default();
        self.quantify(variables, &mut scope)?;
        let body = self.term_of_sort(body, Sort::Bool, &mut scope)?;
        let head = self.term_of_sort(head, Sort::Bool, &mut scope)?;
        let clause = self.problem.terms.implies(body, head);
        self.problem.constraints.push(clause);
        Ok(())
    }

    fn spend(&mut self, work: usize, span: Span) -> Result<()> {
        const MAX_WORK: usize = 5_000_000;
        self.work = self.work.saturating_add(work);
        if self.work > MAX_WORK {
            return error(span, format!("the problem expands to more than {MAX_WORK} terms"));
        }
        Ok(())
    }
}
