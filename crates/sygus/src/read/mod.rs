//! The reader for SyGuS-IF versions 1 and 2.1. This file reads the commands.
//!
//! The two versions spell sorts, `let` and grammars in ways that cannot be confused, so both spellings are taken
//! everywhere. What does depend on the version or the logic is decided in [`dialect`].

mod default_grammar;
mod dialect;
mod error;
mod expression;
mod grammar;
mod local_variables;
mod logic;
mod operator;
mod sexp;
mod sort;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_budget::Budget;
use tombac_syntax::{Code, Diagnostic, SourceFile, Span};

use crate::deeper;
use crate::interrupt::tick;
use crate::problem::{Function, Grammar, Problem};
use crate::term::{Op, Sort, Term};
use dialect::Dialect;
pub use error::{ReadError, codes};
use error::{Result, error, unsupported};
use expression::Scope;
use sexp::Sexp;
use sort::Alias;

const MAX_WORK: usize = 5_000_000;
/// How many subterms are built between two looks at the budget.
const WORK_PER_POLL: usize = 1_024;

/// A declared name. Variables are definitions without parameters, and a function to synthesise is defined as a
/// call of itself.
#[derive(Clone)]
struct Definition {
    parameters: Vec<Sort>,
    body: Term,
    /// The number of subterms in the body, which each use copies.
    size: usize,
    /// The first variable or function to synthesise in the body. A grammar can use neither.
    free: Option<Op>,
    span: Span,
}

struct Reader {
    problem: Problem,
    definitions: FxHashMap<String, Definition>,
    aliases: FxHashMap<String, Alias>,
    assumptions: Vec<Term>,
    dialect: Dialect,
    /// The subterms of constraints that are known to be linear.
    linear: FxHashSet<Term>,
    budget: Budget,
    /// Subterms built so far. Definitions can double it with every line.
    work: usize,
}

/// How each command is written.
const FORMS: [(&str, &str); 15] = [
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
    ("set-feature", "(set-feature :FEATURE BOOL)"),
    ("set-logic", "(set-logic NAME)"),
    ("synth-fun", "(synth-fun NAME ((NAME SORT)...) SORT [GRAMMAR])"),
    ("synth-inv", "(synth-inv NAME ((NAME SORT)...) [GRAMMAR])"),
];

pub fn read(source: &SourceFile, budget: &Budget) -> Result<Problem> {
    let mut commands = sexp::parse(source, budget)?;
    let mut end = source.text().trim_end().len();
    if let Some(at) = commands.iter().position(|command| command.head() == Some("exit")) {
        end = commands[at].span.range().start;
        commands.truncate(at + 1);
    }
    let (problem, definitions, aliases, assumptions, linear, work) = Default::default();
    let (dialect, budget) = (Dialect::of(&commands)?, budget.clone());
    let mut reader = Reader { problem, definitions, aliases, assumptions, dialect, linear, budget, work };
    let mut is_checked = false;
    for command in &commands {
        if is_checked && command.head() != Some("exit") {
            return error(Code::UNSUPPORTED, command.span, "commands after `check-synth` are not supported");
        }
        let constraints = reader.problem.constraints.len();
        reader.command(command)?;
        reader.check_linearity(constraints, command);
        is_checked |= command.head() == Some("check-synth");
    }
    if !is_checked {
        return error(Code::SYNTAX, Span::new(source.id(), end..end), "the file ends without `(check-synth)`");
    }
    let Reader { mut problem, assumptions, dialect, budget, .. } = reader;
    problem.warnings = dialect.warnings;
    let assumed = problem.terms.all(&assumptions);
    for constraint in &mut problem.constraints {
        *constraint = problem.terms.implies(assumed, *constraint);
    }
    default_grammar::fill_in(&mut problem, &budget)?;
    Ok(problem)
}

impl Reader {
    fn command(&mut self, command: &Sexp) -> Result<()> {
        let items = command.expect_list("a command")?;
        let Some(word) = command.head() else { return error(Code::SYNTAX, command.span, "expected a command name") };
        match (word, &items[1..]) {
            // The dialect has read those that bear on the meaning. The standard advises ignoring unknown options.
            ("set-logic", [_]) | ("set-feature", [_, _]) | ("set-option" | "set-options" | "set-info", _) => {}
            ("check-synth" | "exit", []) => {}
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
                    Some((_, form)) => error(Code::SYNTAX, command.span, format!("expected `{form}`")),
                    None => error(Code::SYNTAX, items[0].span, format!("unknown command `{word}`")),
                };
            }
        }
        Ok(())
    }

    fn declare(&mut self, name: String, span: Span, parameters: Vec<Sort>, body: Term) -> Result<()> {
        if !parameters.is_empty() && operator::is_basic(&name) {
            return error(Code::DUPLICATE_NAME, span, format!("`{name}` is a built-in function"));
        }
        if let Some(earlier) = self.definitions.get(&name) {
            let diagnostic = Diagnostic::error(Code::DUPLICATE_NAME, span, format!("`{name}` is declared twice"));
            return Err(diagnostic.with_label(earlier.span, "first declared here").into());
        }
        let subterms = self.problem.terms.subterms(&[body]);
        let mut operators = subterms.iter().map(|&term| self.problem.terms[term].op);
        let (size, free) = (subterms.len(), operators.find(|op| matches!(op, Op::Var(_) | Op::Call(_))));
        self.spend(size, span)?;
        self.definitions.insert(name, Definition { parameters, body, size, free, span });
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
            let [name, sort] = parameter.items() else {
                return error(Code::SYNTAX, parameter.span, "expected `(NAME SORT)`");
            };
            let (symbol, sort) = (name.expect_name()?, self.sort(sort)?);
            if scope.local(symbol).is_some() {
                return error(Code::DUPLICATE_NAME, name.span, format!("`{symbol}` is declared twice"));
            }
            self.dialect.note_sort(sort, parameter.span);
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
        Arc::make_mut(&mut self.problem.functions).push(Function { name, parameters, sort, grammar });
        Ok(())
    }

    fn predicate(&self, name: &Sexp) -> Result<Definition> {
        let symbol = name.expect_name()?;
        match self.definitions.get(symbol) {
            Some(found) if self.problem.terms.sort(found.body) == Sort::Bool => Ok(found.clone()),
            Some(_) => error(Code::TYPE_MISMATCH, name.span, format!("`{symbol}` must return Bool")),
            None => error(Code::UNKNOWN_NAME, name.span, format!("unknown function `{symbol}`")),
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
                return error(Code::TYPE_MISMATCH, name.span, format!("this function must take ({})", sorts.join(" ")));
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

    /// Warns if the constraints from the given one on, which a command has just added, leave a linear logic.
    fn check_linearity(&mut self, first: usize, command: &Sexp) {
        let Problem { terms, constraints, .. } = &self.problem;
        if self.dialect.expects_linear() {
            let new = terms.new_subterms(&constraints[first..], |term| self.linear.contains(&term));
            if !new.iter().all(|&term| terms.is_linear_operation(term)) {
                self.dialect.note_nonlinear(command.span);
            }
            self.linear.extend(new.into_iter().inspect(|_| tick(1)));
        }
    }

    fn spend(&mut self, work: usize, span: Span) -> Result<()> {
        let before = self.work;
        self.work = before.saturating_add(work);
        if self.work > MAX_WORK {
            return error(Code::TOO_LARGE, span, format!("the problem expands to more than {MAX_WORK} terms"));
        }
        if self.work / WORK_PER_POLL > before / WORK_PER_POLL {
            self.budget.check()?;
        }
        Ok(())
    }
}
