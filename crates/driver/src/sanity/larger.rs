//! A slightly larger scope in which a `run` has the instance that it lacks.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tombac_budget::Budget;
use tombac_frontend::{FrontEnd, Lowered, NamedSizes, Options, Sizes, Stage};
use tombac_logic::{Multiplicity, Steps};
use tombac_syntax::Diagnostic;

use super::{best_effort, longer, small_allowance};
use crate::search::Solved;
use crate::{Failure, codes};

/// The further atoms of each kind to try.
const GROWTHS: [u32; 3] = [1, 2, 4];
/// The work of making a model with other scopes, for each byte of its text.
const WORK_PER_BYTE: u64 = 1;
const SEQ: &str = "seq";

/// What a scope gives a size, and could give more.
struct Dimension {
    name: String,
    size: u32,
    is_child: bool,
}

/// Scopes to try for one stage.
struct Scopes<'a> {
    solved: &'a Solved,
    /// Each after its parent.
    dimensions: Vec<Dimension>,
    budget: &'a Budget,
}

/// For a `run` that has no instance. It ends without a word when its allowance is spent.
pub(super) fn note(solved: &Solved, budget: &Budget) -> Result<Option<Diagnostic>, Failure> {
    let budget = small_allowance(&solved.context.driver, budget);
    let Some(scope) = best_effort(Scopes::new(solved, &budget).search())? else { return Ok(None) };
    let note = Diagnostic::note(codes::LARGER_SCOPE, solved.span(), format!("there is an instance `{scope}`"));
    Ok(Some(match solved.context.driver.model().stage_kind(solved.stage.next()) {
        Some(_) => note.with_help("a `run` goes no further than its first stage that has none"),
        None => note,
    }))
}

/// The stage with so many more atoms of each kind. `None` if the language has no scopes to change.
pub(super) fn lower_grown(solved: &Solved, growth: u32, budget: &Budget) -> Result<Option<Lowered>, Failure> {
    let scopes = Scopes::new(solved, budget);
    let model = scopes.model(&vec![growth; scopes.dimensions.len()], None)?;
    model.map(|model| scopes.lower(&*model)).transpose()
}

impl<'a> Scopes<'a> {
    fn new(solved: &'a Solved, budget: &'a Budget) -> Self {
        let schema = &solved.context.lowered.schema;
        let fixed =
            schema.sigs.iter().filter(|sig| sig.is_enum || sig.multiplicity.is_some_and(|it| it != Multiplicity::Some));
        let fixed: FxHashSet<&str> = fixed.map(|sig| sig.name.as_str()).collect();
        let scopes = solved.context.driver.model().scopes(solved.stage).map(|scopes| scopes.sigs).unwrap_or_default();
        let children: FxHashSet<&str> =
            schema.sigs.iter().filter(|sig| sig.extends.is_some()).map(|sig| sig.name.as_str()).collect();
        // A name with a `$` cannot be written.
        let growing =
            scopes.into_iter().filter(|scope| !fixed.contains(scope.name.as_str()) && !scope.name.contains('$'));
        let is_ambiguous = |name: &str| {
            schema.sigs.iter().any(|other| other.name.strip_suffix(name).is_some_and(|module| module.ends_with('/')))
        };
        let mut dimensions: Vec<Dimension> = growing
            .filter_map(|scope| {
                Some(Dimension {
                    size: scope.size.try_into().ok()?,
                    is_child: children.contains(scope.name.as_str()),
                    name: match !scope.name.contains('/') && is_ambiguous(&scope.name) {
                        true => format!("this/{}", scope.name),
                        false => scope.name,
                    },
                })
            })
            .collect();
        if schema.fields.iter().flat_map(|field| field.types.iter().flatten()).any(|column| column == "seq/Int") {
            dimensions.push(Dimension { name: SEQ.to_owned(), size: schema.max_seq, is_child: false });
        }
        Self { solved, dimensions, budget }
    }

    /// The scope clause.
    fn search(&self) -> Result<Option<String>, Failure> {
        let none = vec![0; self.dimensions.len()];
        if let Some(steps) = longer::further(&self.solved.context.lowered.problem) {
            // Longer traces get a share, so that they cannot crowd out more atoms.
            let share = self.budget.clone().with_work(super::SMALL_WORK / 2);
            let mut problem = self.solved.context.lowered.problem.clone();
            problem.steps = Some(steps);
            let found = tombac_solve::solve(&problem, &longer::options(&self.solved.context.driver), &share);
            if let Some(trace) = best_effort(found.map_err(Failure::from))? {
                let model = self.model(&none, Some(Steps { min: 1, max: Some(trace.states.len()) }))?;
                return Ok(model.map(|model| model.command(self.solved.stage.command).scope.to_owned()));
            }
        }
        for growth in GROWTHS.into_iter().filter(|_| !none.is_empty()) {
            let growths = vec![growth; none.len()];
            if let Some(scope) = self.with_instance(&growths)? {
                return self.shrink(growths, scope).map(Some);
            }
        }
        Ok(None)
    }

    /// Takes back the growth that is not needed, children first, for as long as the allowance lasts.
    fn shrink(&self, mut growths: Vec<u32>, mut scope: String) -> Result<String, Failure> {
        // Children that share their parent's atoms make the shortest clause, but one alone cannot go back to that.
        let of_parents: Vec<u32> =
            self.dimensions.iter().zip(&growths).map(|(it, &growth)| if it.is_child { 0 } else { growth }).collect();
        if of_parents != growths
            && let Some(found) = best_effort(self.with_instance(&of_parents))?
        {
            (growths, scope) = (of_parents, found);
        }
        for index in (0..growths.len()).rev() {
            for less in 0..growths[index] {
                let mut smaller = growths.clone();
                smaller[index] = less;
                if let Some(found) = best_effort(self.with_instance(&smaller))? {
                    (growths, scope) = (smaller, found);
                    break;
                }
                if self.budget.is_spent() {
                    return Ok(scope);
                }
            }
        }
        Ok(scope)
    }

    /// The scope clause for these growths, if the stage has an instance in it.
    fn with_instance(&self, growths: &[u32]) -> Result<Option<String>, Failure> {
        let Some(model) = self.model(growths, None)? else { return Ok(None) };
        let options = self.solved.context.driver.config().auxiliary();
        let found = tombac_solve::solve(&self.lower(&*model)?.problem, &options, self.budget)?;
        Ok(found.map(|_| model.command(self.solved.stage.command).scope.to_owned()))
    }

    fn model(&self, growths: &[u32], steps: Option<Steps>) -> Result<Option<Arc<dyn FrontEnd>>, Failure> {
        let (driver, schema) = (&self.solved.context.driver, &self.solved.context.lowered.schema);
        let text: usize = driver.model().sources().iter().map(|file| file.text().len()).sum();
        self.budget.spend(WORK_PER_BYTE * text as u64)?;
        let mut rescope = driver.config().rescope.clone();
        rescope.steps = steps.or(rescope.steps);
        let has_no_clause = driver.model().command(self.solved.stage.command).scope.is_empty();
        let longest_seq = (1u32 << schema.bitwidth.clamp(1, 31) >> 1) - 1;
        for (Dimension { name, size, .. }, &growth) in self.dimensions.iter().zip(growths) {
            // `for 3` would shorten the sequences of a command that has no clause.
            if growth > 0 || name == SEQ && has_no_clause {
                let most = if name == SEQ { longest_seq } else { Sizes::MAX };
                let sizes = Sizes::one(size.saturating_add(growth).min(most));
                let earlier = rescope.named.extract_if(.., |named| named.name == *name).last();
                let is_exact = earlier.and_then(|named| named.is_exact);
                rescope.named.push(NamedSizes { name: name.clone(), sizes, is_exact });
            }
        }
        Ok(driver.0.written.rescoped(&rescope))
    }

    /// A scope that has its sizes named grows no more, so it may have only a first stage.
    fn lower(&self, model: &dyn FrontEnd) -> Result<Lowered, Failure> {
        let context = &self.solved.context;
        let options = Options { integers: context.integers, ..context.driver.config().lowering() };
        Ok(model.lower(Stage::first(self.solved.stage.command), &options, self.budget)?)
    }
}
