//! The version, logic and features of a file. They hold for all of it, wherever they are set.

use tombac_syntax::{Code, Diagnostic, Span};

use super::logic::Logic;
use super::{Result, Sexp, codes, error};
use crate::term::Sort;

#[derive(Clone, Copy, PartialEq)]
enum Version {
    One,
    Two,
}

pub struct Dialect {
    /// What `(set-info :sygus-version N)` says.
    declared: Option<Version>,
    /// A place that only version 1 could have written, and one that only version 2 could.
    version_1_spelling: Option<Span>,
    version_2_spelling: Option<Span>,
    has_version_1_sorts_or_commands: bool,
    logic: Logic,
    /// Where the logic is named.
    logic_span: Option<Span>,
    /// Where the feature `:grammars` is switched off.
    grammars_off: Option<Span>,
    /// One for each kind of thing that is outside the logic, and for each unknown feature.
    pub warnings: Vec<Diagnostic>,
}

impl Dialect {
    pub fn of(commands: &[Sexp]) -> Result<Self> {
        let all = || commands.iter().filter(|command| !is_free_form(command)).flat_map(Sexp::walk);
        let spelled_in = |version| all().find(|sexp| spelling(sexp) == Some(version)).map(|sexp| sexp.span);
        let is_old = |sexp: &Sexp| matches!(sexp.head(), Some("BitVec" | "set-options" | "declare-primed-var"));
        let mut dialect = Self {
            declared: None,
            version_1_spelling: spelled_in(Version::One),
            version_2_spelling: spelled_in(Version::Two),
            has_version_1_sorts_or_commands: all().any(is_old),
            logic: Logic::ALL,
            logic_span: None,
            grammars_off: None,
            warnings: Vec::new(),
        };
        let mut logic_name = None;
        for command in commands {
            match (command.head(), command.items()) {
                (Some("set-logic"), [_, name]) => {
                    if logic_name.replace(name.symbol()).is_some_and(|earlier| earlier != name.symbol()) {
                        return error(codes::LOGIC, name.span, "another logic is already set");
                    }
                    (dialect.logic, dialect.logic_span) = (Logic::read(name)?, Some(name.span));
                }
                (Some("set-info"), [_, key, version]) if key.atom() == Some(":sygus-version") => {
                    dialect.declared = Some(match version.symbol().map(|text| text.trim_matches('"')) {
                        Some("1" | "1.0") => Version::One,
                        Some("2" | "2.0" | "2.1") => Version::Two,
                        _ => return error(codes::VERSION, version.span, "expected version 1.0, 2.0 or 2.1"),
                    });
                }
                (Some("set-feature"), [_, feature, value]) => dialect.set_feature(feature, value)?,
                _ => {}
            }
        }
        Ok(dialect)
    }

    fn set_feature(&mut self, feature: &Sexp, value: &Sexp) -> Result<()> {
        let is_on = match value.atom() {
            Some("true") => true,
            Some("false") => false,
            _ => return error(Code::SYNTAX, value.span, "expected `true` or `false`"),
        };
        match feature.atom() {
            Some(":grammars") => self.grammars_off = (!is_on).then_some(feature.span),
            // These only allow constructs, each of which is refused where it stands.
            Some(":fwd-decls" | ":recursion" | ":oracles" | ":weights") => {}
            _ => self.warnings.push(Diagnostic::warning(
                codes::FEATURE,
                feature.span,
                "this feature is unknown, and is ignored",
            )),
        }
        Ok(())
    }

    /// Whether `bvredor` and `bvredand` give `Bool`, and not one bit.
    pub fn has_boolean_reductions(&self) -> bool {
        self.declared.map_or(self.has_version_1_sorts_or_commands, |version| version == Version::One)
    }

    /// Whether a grammar with no list of nonterminals starts from the one named `Start`, and not from the first.
    pub fn starts_by_name(&self) -> bool {
        self.declared != Some(Version::Two)
    }

    pub fn check_grammar(&self, span: Span) -> Result<()> {
        let Some(switch) = self.grammars_off else { return Ok(()) };
        Err(Diagnostic::error(codes::FEATURE, span, "grammars are switched off").with_label(switch, "here").into())
    }

    /// `/` and `%` are `div` and `mod` only in version 1, and `/` only in a logic that has no reals to divide.
    pub fn check_operator(&self, name: &str, span: Span) -> Result<()> {
        let integer_name = match name {
            "/" => "div",
            "%" => "mod",
            _ => return Ok(()),
        };
        let is_version_1 = match self.declared {
            Some(version) => version == Version::One,
            None => self.version_1_spelling.is_some() && self.version_2_spelling.is_none(),
        };
        let mut diagnostic = if name == "/" && self.logic.has_reals {
            Diagnostic::error(Code::UNSUPPORTED, span, "`/` divides reals, which are not supported")
        } else if is_version_1 {
            return Ok(());
        } else {
            let message = format!("`{name}` applies to integers only in version 1 of the format");
            let diagnostic = Diagnostic::error(codes::VERSION, span, message);
            match (self.declared, self.version_2_spelling) {
                (Some(_), _) => diagnostic.with_note("the file declares version 2"),
                (None, Some(spelling)) => diagnostic.with_label(spelling, "this is version 2"),
                (None, None) => diagnostic.with_note("a file says so with `(set-info :sygus-version 1.0)`"),
            }
        };
        diagnostic = diagnostic.with_help(format!("for integers, write `{integer_name}`"));
        Err(diagnostic.into())
    }

    /// Notes a term or parameter. A sort that the logic lacks still has only one meaning, so it is read.
    pub fn note_sort(&mut self, sort: Sort, span: Span) {
        match sort {
            Sort::Int if !self.logic.has_integers => {
                self.logic.has_integers = true;
                self.warn("the logic has no integers", span);
            }
            Sort::BitVec(_) if !self.logic.has_bit_vectors => {
                self.logic.has_bit_vectors = true;
                self.warn("the logic has no bit vectors", span);
            }
            _ => {}
        }
    }

    /// Whether the logic is linear, and no constraint has been found that is not.
    pub fn expects_linear(&self) -> bool {
        self.logic.is_linear
    }

    pub fn note_nonlinear(&mut self, span: Span) {
        self.logic.is_linear = false;
        self.warn("the logic is linear, but this multiplies or divides by a variable", span);
    }

    fn warn(&mut self, message: &str, span: Span) {
        let warning = Diagnostic::warning(codes::OUTSIDE_LOGIC, span, message);
        let warning = self.logic_span.into_iter().fold(warning, |warning, logic| warning.with_label(logic, "set here"));
        self.warnings.push(warning.with_note("it is read with its meaning in SMT-LIB"));
    }
}

/// What `set-info` holds is no evidence of anything.
fn is_free_form(command: &Sexp) -> bool {
    command.head() == Some("set-info")
}

/// The only version that has an expression of this form, if only one does.
fn spelling(sexp: &Sexp) -> Option<Version> {
    if sexp.negative_digits().is_some() {
        return Some(Version::One);
    }
    match (sexp.head()?, sexp.items().len()) {
        ("BitVec" | "set-options" | "declare-primed-var" | "InputVariable" | "LocalVariable", _)
        | ("synth-fun", 5)
        | ("synth-inv", 4) => Some(Version::One),
        ("_" | "!" | "set-option" | "set-feature" | "assume" | "chc-constraint" | "forall", _)
        | ("synth-fun", 6)
        | ("synth-inv", 5) => Some(Version::Two),
        ("let", 3) => {
            let has_sort = sexp.items()[1].items().first()?.items().len() == 3;
            Some(if has_sort { Version::One } else { Version::Two })
        }
        _ => None,
    }
}
