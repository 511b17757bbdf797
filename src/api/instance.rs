//! One solution, read as ordinary values.

use std::any::type_name;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use tombac_alloy::Label;
use tombac_driver::{Config, Extras, Found, given};
use tombac_frontend::QuerySource;
use tombac_report::{self as report, CommandResult, Value};
use tombac_syntax::graph::Term;

use super::question::Question;
use super::text::listed;
use super::theme::{Drawer, drawing_error};
use crate::{Action, Atom, Error, ErrorKind, Expr, Formula, FromAtom, FromTuple, Monitor, Theme, Witness};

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
    monitor: Option<Monitor>,
    theme: Option<Theme>,
}

// An instance never changes.
impl UnwindSafe for Instance {}
impl RefUnwindSafe for Instance {}

struct Shared {
    question: Arc<Question>,
    found: Found,
    /// By the name shown.
    labels: HashMap<String, Label>,
    /// Computed when first asked for.
    steps_and_witnesses: OnceLock<(Vec<report::Step>, Vec<report::Witness>)>,
}

impl Instance {
    pub(super) fn new(question: &Arc<Question>, found: Found) -> Self {
        let shared =
            Shared { question: question.clone(), labels: found.labels(), found, steps_and_witnesses: OnceLock::new() };
        Self { shared: shared.into(), time: 0, monitor: None, theme: question.theme.clone() }
    }

    pub(super) fn found(&self) -> &Found {
        &self.shared.found
    }

    /// Whether it is an instance of the same command of the same model.
    pub(super) fn answers(&self, question: &Question) -> bool {
        let own = &self.shared.question;
        Arc::ptr_eq(&own.model, &question.model) && own.command == question.command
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
        let formula = formula.into();
        match self.evaluate(&formula.term)? {
            Value::Boolean(holds) => Ok(holds),
            _ => Err(Error::new(ErrorKind::WrongType, format!("`{formula}` is an expression, not a formula"))),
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

    /// The predicates that are true of the step from this state to the next, the best name for the step first.
    ///
    /// There are at most four, and none if no action of the model fits.
    pub fn actions(&self) -> Vec<Action> {
        let step = self.steps_and_witnesses().0.get(self.shared.found.state_at(self.time));
        let read = |action: &report::Action| Action {
            predicate: action.predicate.clone(),
            arguments: action.arguments.iter().map(|tuples| self.rows(tuples)).collect(),
            label: action.label(),
        };
        step.iter().flat_map(|step| &step.actions).map(read).collect()
    }

    /// The witnesses of the quantifiers under temporal operators, over the whole trace.
    pub fn witnesses(&self) -> Vec<Witness> {
        let read = |witness: &report::Witness| Witness {
            name: witness.name.clone(),
            time: witness.time.unwrap_or(witness.state),
            tuples: self.rows(&witness.tuples),
        };
        self.steps_and_witnesses().1.iter().map(read).collect()
    }

    /// The same trace, seen from this many steps after its start, which may be past its last state.
    #[must_use]
    pub fn at(&self, time: usize) -> Self {
        Self { time, ..self.clone() }
    }

    /// The same instance, whose evaluations `monitor` can cancel.
    #[must_use]
    pub fn watched_by(&self, monitor: &Monitor) -> Self {
        Self { monitor: Some(monitor.clone()), ..self.clone() }
    }

    /// One line in the form that `tombac run --format json` prints, and that `--partial` reads.
    pub fn to_json(&self) -> String {
        report::json::result(&self.result(Extras::DATA))
    }

    /// Alloy's XML, which its visualizer opens.
    pub fn to_xml(&self) -> String {
        let result = self.result(Extras::XML);
        report::xml::instance(&result.instances[0], &result)
    }

    /// The same instance, drawn with this theme, or with none, and not with its model's.
    #[must_use]
    pub fn with_theme(&self, theme: Option<Theme>) -> Self {
        Self { theme, ..self.clone() }
    }

    /// The theme that it is drawn with.
    pub fn theme(&self) -> Option<&Theme> {
        self.theme.as_ref()
    }

    /// A graph for Graphviz. Where [`Self::try_to_dot`] fails, it is a graph that shows only the error.
    pub fn to_dot(&self) -> String {
        self.try_to_dot().unwrap_or_else(|error| format!("digraph instance {{\n  label={:?};\n}}\n", error.to_string()))
    }

    /// A graph for Graphviz. It fails if it is cancelled, or if the instance is too large for the memory that drawing has.
    pub fn try_to_dot(&self) -> Result<String, Error> {
        self.draw(report::dot::instance)
    }

    /// A picture, with a panel for each state and projected atom. It is an error if that would be very large.
    pub fn to_svg(&self) -> Result<String, Error> {
        self.draw(report::svg::instance)
    }

    fn draw(&self, format: Drawer) -> Result<String, Error> {
        let (result, theme) = (self.result(Extras::DATA), self.theme.as_ref().map(|theme| &theme.0));
        let draw = |cancel: &_| format(&result.instances[0], theme, &result.name, Some(cancel)).map_err(drawing_error);
        self.monitor.clone().unwrap_or_default().cancellable(draw)
    }

    /// A page that draws the instance and loads nothing.
    pub fn to_html(&self) -> String {
        let result = self.result(Extras::DATA);
        let theme = self.theme.as_ref().map(|theme| (result.file.clone(), theme.0.clone()));
        report::html::themed_page(&[result], theme.as_slice())
    }

    pub(super) fn shown(&self, extras: Extras) -> report::Instance {
        let Shared { question, found, .. } = &*self.shared;
        match &question.relations {
            // The model behind bare relations is not the program's.
            Some(relations) => relations.shown(found.shown().clone()),
            None => found.clone().with(extras).into_shown(),
        }
    }

    fn result(&self, extras: Extras) -> CommandResult {
        let Question { driver, command, .. } = &*self.shared.question;
        let judged = tombac_driver::Conclusion::of_instance(driver.heading(*command)).result;
        CommandResult { instances: vec![self.shown(extras)], ..judged }
    }

    fn steps_and_witnesses(&self) -> &(Vec<report::Step>, Vec<report::Witness>) {
        self.shared.steps_and_witnesses.get_or_init(|| {
            let shown = self.shown(Extras::TEXT);
            (shown.steps, shown.witnesses)
        })
    }

    fn row(&self, tuple: &[String]) -> Vec<Atom> {
        let label = |name: &String| self.shared.labels.get(name).cloned().unwrap_or_else(|| given::label_of(name));
        tuple.iter().map(label).map(Atom::from_label).collect()
    }

    fn rows(&self, tuples: &[report::Tuple]) -> Vec<Vec<Atom>> {
        tuples.iter().map(|tuple| self.row(tuple)).collect()
    }

    fn tuples(&self, expr: &Expr) -> Result<Vec<Vec<Atom>>, Error> {
        if let Some(tuples) = self.stored(expr) {
            return Ok(tuples.into_iter().map(|tuple| self.row(tuple)).collect());
        }
        match self.evaluate(&expr.term)? {
            Value::Tuples(tuples) => Ok(self.rows(&tuples)),
            Value::Integer(digits) => Ok(vec![self.row(&[digits])]),
            _ => Err(Error::new(ErrorKind::WrongType, format!("`{expr}` is a formula, not an expression"))),
        }
    }

    /// The value of a signature, or of a field that a builder declared, which needs no evaluation.
    fn stored(&self, expr: &Expr) -> Option<Vec<&[String]>> {
        let Shared { question, found, .. } = &*self.shared;
        let (name, state) =
            (expr.declared_name().or(expr.term.as_text())?, &found.shown().states[found.state_at(self.time)]);
        let atoms = || Some(state.signatures.get(name)?.chunks(1).collect());
        let tuples = || {
            Some(state.fields.get(name).filter(|_| expr.declared_name().is_some())?.iter().map(Vec::as_slice).collect())
        };
        question.relations.is_none().then(|| atoms().or_else(tuples))?
    }

    fn evaluate(&self, term: &Term) -> Result<Value, Error> {
        let Shared { question, found, labels, .. } = &*self.shared;
        let (config, mut source) = (question.driver.config(), question.source(term));
        self.name_witnesses(&mut source);
        let limits = Config { memory: config.memory.resumed(0), ..config.clone() };
        self.monitor.clone().unwrap_or_default().request(&limits, |budget| {
            let value = found.evaluate_labelled(&source, labels, self.time, budget);
            value.map_err(|label| Error::unknown_atom(&label))?.map_err(|error| question.query_error(error))
        })
    }

    /// Lets a text say `x` for the skolem `$command_x`, unless the model gives `x` a meaning or several skolems fit.
    fn name_witnesses(&self, source: &mut QuerySource) {
        let (skolems, model) = (&self.shared.found.shown().skolems, &self.shared.question.model);
        if skolems.is_empty() {
            return;
        }
        let declared = model.names();
        let is_owner = |stem: &str| {
            let owner = stem.strip_prefix('$').and_then(|stem| stem.strip_suffix('_'));
            owner.is_some_and(|owner| declared.contains(&owner) || model.commands().iter().any(|c| c.name == owner))
        };
        let witness = |word: &str| {
            let fits = |name: &&String| name.strip_suffix(word).is_some_and(|stem| stem == "$" || is_owner(stem));
            let mut fitting = skolems.iter().map(|skolem| &skolem.name).filter(fits);
            fitting.next().filter(|_| fitting.next().is_none()).map(|skolem| (word.to_owned(), skolem))
        };
        let free = source.words().filter(|word| word.starts_with(char::is_alphabetic) && !declared.contains(word));
        for (word, skolem) in free.filter_map(witness).collect::<Vec<_>>() {
            source.alias(&word, skolem);
        }
    }
}

fn misread<T>(expr: &Expr, tuple: &[Atom]) -> Error {
    let message = format!("`{expr}` holds ({}), which cannot be read as `{}`", listed(tuple, ", "), type_name::<T>());
    Error::new(ErrorKind::WrongType, message)
}

impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&report::text::instance(&self.shown(Extras::TEXT), report::text::Style::default()))
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Instance {{\n{self}}}")
    }
}
