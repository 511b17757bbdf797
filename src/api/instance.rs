//! One solution, read as ordinary values.

use std::any::type_name;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use tombac_alloy::{Label, Model};
use tombac_driver::{Driver, Failure, Found, given};
use tombac_report::{self as report, CommandResult, Value, Verdict};
use tombac_solve::Budget;
use tombac_syntax::Sources;

use super::bare::Relations;
use super::on_deep_stack;
use super::text::listed;
use crate::{Atom, Error, ErrorKind, Expr, Formula, FromAtom, FromTuple};

/// What a search and its instances share.
pub(super) struct Question {
    pub driver: Driver,
    pub model: Arc<Model>,
    pub command: usize,
    /// Present if the program gave no model.
    pub relations: Option<Relations>,
    pub timeout: Option<Duration>,
}

impl Question {
    pub fn sources(&self) -> &Sources {
        self.model.sources()
    }

    pub fn around(&self, text: &str) -> String {
        self.relations.as_ref().map_or_else(|| text.to_owned(), |relations| relations.around(text))
    }

    /// Why the first stage could not be lowered.
    pub fn explain(&self, failure: Failure) -> Error {
        let (model, options) = (&self.model, self.driver.config().lowering());
        let stage = model.commands()[self.command].stages().next().filter(|_| options.partial.is_some());
        let Some(mut misfit) = stage.and_then(|stage| model.partial_error(&stage, &options)) else {
            return Error::of_solving(failure, self.sources());
        };
        self.relations.iter().for_each(|relations| misfit.message = relations.reworded(&misfit.message));
        Error::of_partial(misfit)
    }
}

/// A value for every relation; for a model with time, a trace seen from one of its states.
///
/// Each method takes any expression or formula, built in code or written in Alloy. The name of a parameter of the
/// predicate that was run, or of an outermost existential variable, stands for its witness. An instance displays as a
/// table, and is cheap to clone.
///
/// ```
/// use tombac::{Bounds, Model, Solver};
///
/// let text = "sig Item { price: Int } pred basket[chosen: set Item] { chosen.price.sum = 7 } run basket";
/// let model = Model::parse(text)?;
/// let prices = [("tea", 3), ("jam", 4), ("pie", 6)];
/// let bounds = Bounds::new().exact("Item", prices.map(|(item, _)| item)).exact("price", prices);
/// let instance = Solver::new().run(&model, "basket", &bounds)?.try_next()?.unwrap();
///
/// assert_eq!(instance.set::<String>("chosen")?, ["jam".into(), "tea".into()].into());
/// assert_eq!(instance.map::<String, u8>("chosen <: price")?["jam"], 4);
/// assert!(instance.holds("pie not in chosen")?);
/// # Ok::<(), tombac::Error>(())
/// ```
#[derive(Clone)]
pub struct Instance {
    shared: Arc<Shared>,
    time: usize,
}

struct Shared {
    question: Arc<Question>,
    found: Found,
    /// By the name shown.
    labels: HashMap<String, Label>,
}

impl Instance {
    pub(super) fn new(question: Arc<Question>, found: Found) -> Self {
        Self { shared: Arc::new(Shared { question, labels: found.labels(), found }), time: 0 }
    }

    /// The tuples of an expression, each read as `T`: an atom, a tuple, or a vector for any arity.
    pub fn set<T: FromTuple + Ord>(&self, expr: impl Into<Expr>) -> Result<BTreeSet<T>, Error> {
        let expr = expr.into();
        self.tuples(&expr)?.iter().map(|tuple| T::from_tuple(tuple).ok_or_else(|| misread::<T>(&expr, tuple))).collect()
    }

    /// A function, from all its columns but the last to that one. It is an error if a key has two values.
    pub fn map<K: FromTuple + Ord, V: FromAtom>(&self, expr: impl Into<Expr>) -> Result<BTreeMap<K, V>, Error> {
        let (expr, mut map) = (expr.into(), BTreeMap::new());
        for tuple in self.tuples(&expr)? {
            let (last, key) = tuple.split_last().expect("a tuple has an atom");
            let (read, value) =
                K::from_tuple(key).zip(V::from_atom(last)).ok_or_else(|| misread::<(K, V)>(&expr, &tuple))?;
            if map.insert(read, value).is_some() {
                let message = format!("`{expr}` is not a function: ({}) has several values", listed(key, ", "));
                return Err(Error::new(ErrorKind::WrongType, message));
            }
        }
        Ok(map)
    }

    /// The value of an expression that is one integer.
    pub fn integer(&self, expr: impl Into<Expr>) -> Result<i64, Error> {
        let expr = expr.into();
        match &self.tuples(&expr)?[..] {
            [only] => i64::from_tuple(only).ok_or_else(|| misread::<i64>(&expr, only)),
            all => Err(Error::new(ErrorKind::WrongType, format!("`{expr}` has {} tuples, not one integer", all.len()))),
        }
    }

    /// Whether a formula is true.
    pub fn holds(&self, formula: impl Into<Formula>) -> Result<bool, Error> {
        let text = formula.into().to_string();
        match self.evaluate(&text)? {
            Value::Boolean(holds) => Ok(holds),
            _ => Err(Error::new(ErrorKind::WrongType, format!("`{text}` is an expression, not a formula"))),
        }
    }

    /// How many states the trace has before it loops. An instance of a model with no time has one.
    pub fn states(&self) -> usize {
        self.shared.found.shown().states.len()
    }

    /// The state that follows the last one, if the model has time.
    pub fn loop_state(&self) -> Option<usize> {
        self.shared.found.shown().loop_state
    }

    /// The same trace, seen from this many steps after its start, which may be past its last state.
    #[must_use]
    pub fn at(&self, time: usize) -> Self {
        Self { shared: self.shared.clone(), time }
    }

    /// One line in the form that `tombac run --format json` prints, and that `--partial` reads.
    pub fn to_json(&self) -> String {
        report::json::result(&self.result())
    }

    /// A page that draws the instance and loads nothing.
    pub fn to_html(&self) -> String {
        report::html::page(&[self.result()])
    }

    fn shown(&self) -> report::Instance {
        let shown = self.shared.found.shown().clone();
        match &self.shared.question.relations {
            Some(relations) => relations.shown(shown),
            None => shown,
        }
    }

    fn result(&self) -> CommandResult {
        let Question { driver, command, .. } = &*self.shared.question;
        let blank = driver.heading(*command);
        let as_expected = blank.expect.unwrap_or(blank.kind == report::CommandKind::Run);
        CommandResult { verdict: Verdict::Sat, as_expected, instances: vec![self.shown()], ..blank }
    }

    fn tuples(&self, expr: &Expr) -> Result<Vec<Vec<Atom>>, Error> {
        let label = |name: &String| self.shared.labels.get(name).cloned().unwrap_or_else(|| given::label_of(name));
        let read = |tuple: &[String]| tuple.iter().map(label).map(Atom::from_label).collect();
        if let Some(tuples) = self.stored(expr) {
            return Ok(tuples.into_iter().map(read).collect());
        }
        match self.evaluate(&expr.to_string())? {
            Value::Tuples(tuples) => Ok(tuples.iter().map(|tuple| read(tuple)).collect()),
            Value::Integer(digits) => Ok(vec![read(&[digits])]),
            _ => Err(Error::new(ErrorKind::WrongType, format!("`{expr}` is a formula, not an expression"))),
        }
    }

    /// The value of a signature, or of a field that a builder declared, which needs no evaluation.
    fn stored(&self, expr: &Expr) -> Option<Vec<&[String]>> {
        let Shared { question, found, .. } = &*self.shared;
        let (name, state) = (expr.declaration().0, &found.shown().states[found.state_at(self.time)]);
        let atoms = || Some(state.signatures.get(name)?.chunks(1).collect());
        let tuples =
            || Some(state.fields.get(name).filter(|_| expr.is_declared())?.iter().map(Vec::as_slice).collect());
        question.relations.is_none().then(|| atoms().or_else(tuples))?
    }

    fn evaluate(&self, text: &str) -> Result<Value, Error> {
        let Shared { question, found, labels } = &*self.shared;
        let budget = question.timeout.into_iter().fold(Budget::default(), Budget::with_timeout);
        let text = self.with_witnesses(&question.around(text));
        let value = on_deep_stack(|| found.evaluate_labelled(&text, labels, self.time, &budget));
        value.map_err(|label| Error::unknown_atom(&label))?.map_err(|error| Error::of_query(error, question.sources()))
    }

    /// Lets a text say `x` for the skolem `$command_x`, unless the model gives `x` a meaning or several skolems fit.
    fn with_witnesses(&self, text: &str) -> String {
        let (skolems, model) = (&self.shared.found.shown().skolems, &self.shared.question.model);
        if skolems.is_empty() {
            return text.to_owned();
        }
        let (words, declared) = (text.split(|c| !super::text::is_in_name(c)).collect::<BTreeSet<_>>(), model.names());
        let binding = |word: &str| {
            let stems = || skolems.iter().filter_map(|skolem| Some((skolem.name.strip_suffix(word)?, &skolem.name)));
            let is_owner = |stem: &str| {
                let owner = stem.strip_prefix('$').and_then(|stem| stem.strip_suffix('_'));
                owner.is_some_and(|owner| declared.contains(&owner) || model.commands().iter().any(|c| c.name == owner))
            };
            let mut fitting = stems().filter(|(stem, _)| *stem == "$" || is_owner(stem));
            fitting.next().filter(|_| fitting.next().is_none()).map(|(_, skolem)| format!("{word} = {skolem}"))
        };
        let free = words.into_iter().filter(|word| word.starts_with(char::is_alphabetic) && !declared.contains(word));
        match listed(free.filter_map(binding), ", ") {
            bindings if bindings.is_empty() => text.to_owned(),
            bindings => format!("let {bindings} |\n{text}"),
        }
    }
}

fn misread<T>(expr: &Expr, tuple: &[Atom]) -> Error {
    let message = format!("`{expr}` holds ({}), which cannot be read as `{}`", listed(tuple, ", "), type_name::<T>());
    Error::new(ErrorKind::WrongType, message)
}

impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&report::text::instance(&self.shown(), report::text::Style::default()))
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Instance {{\n{self}}}")
    }
}
