//! A bounded problem as one formula.

use tombac_budget::Budget;
use tombac_circuit::{Lit, Solver};
use tombac_logic::Problem;
use tombac_sat::Cnf;
use tombac_translate::{Translation, pin_total_orders};

use super::for_certificate;
use crate::quantified::{Context, Lemma, Search, Verifiers};
use crate::{Halt, InternalError, Options, Technique};

/// A problem translated for its longest trace, to which every shorter one unrolls.
pub struct Frozen {
    problem: Problem,
    translation: Translation,
    /// All hold in some renaming of each instance.
    roots: Vec<Lit>,
}

impl Frozen {
    /// # Panics
    /// If traces have no greatest length.
    pub fn new(problem: &Problem, options: &Options, budget: &Budget) -> Result<Self, Halt> {
        let length = problem.steps.map_or(Some(1), |steps| steps.max).expect("the traces are bounded");
        let (mut problem, settings) = (problem.clone(), for_certificate(options).settings());
        let constraints = problem.constraints.clone();
        pin_total_orders(&mut problem, &constraints, &settings, budget)?;
        let mut translation = Translation::new(&problem, settings, budget)?;
        let goal = translation.unroll(&problem, length, budget)?.goal;
        let roots = [translation.facts(), translation.symmetry_breakers(), &[goal]].concat();
        Ok(Self { problem, translation, roots })
    }

    /// If so, the formula needs lemmas to be unsatisfiable.
    pub fn is_higher_order(&self) -> bool {
        self.roots.iter().any(|&root| self.translation.circuit().is_quantified(root))
    }

    /// A quantifier gate is a free variable of the formula, but for what the lemmas say of it.
    pub fn into_cnf(mut self, lemmas: &[Lemma], options: &Options, budget: &Budget) -> Result<Cnf, Halt> {
        let (circuit, mut solver) = (self.translation.circuit_mut(), Solver::default());
        let clauses: Vec<[Lit; 2]> =
            lemmas.iter().map(|lemma| lemma.replay(circuit, options, budget)).collect::<Result<_, _>>()?;
        for &root in &self.roots {
            solver.assert_within(circuit, root, budget)?;
        }
        for clause in clauses {
            let lemma = circuit.or_all(clause);
            solver.assert_within(circuit, lemma, budget)?;
        }
        Ok(Cnf::new(solver.sat().variables(), solver.sat().clauses(), budget)?)
    }
}

/// Refines the quantifiers of a problem that has no instance, until the lemmas show that.
pub fn find_lemmas(problem: &Problem, options: &Options, budget: &Budget) -> Result<Vec<Lemma>, Halt> {
    let Frozen { problem, mut translation, roots } = Frozen::new(problem, options, budget)?;
    // Soft assumptions follow from nothing, and would add gates that no lemma accounts for.
    let mut options = options.clone();
    options.techniques.disable(Technique::Premise);
    let (mut search, mut verifiers, mut observer) =
        (Search::recording(options.backend.clone()), Verifiers::default(), ());
    let mut context = Context::new(&problem, &translation, &options, &mut verifiers, budget, &mut observer);
    search.set_promotable(translation.skolems());
    let circuit = translation.circuit_mut();
    roots.iter().try_for_each(|&root| search.assert(circuit, root, budget))?;
    match search.decide(circuit, &[], None, &mut context)?.into_model()? {
        Some(_) => Err(InternalError::WrongRefutation.into()),
        None => Ok(search.into_lemmas()),
    }
}
