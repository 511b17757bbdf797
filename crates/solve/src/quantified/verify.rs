//! Looking for values that falsify a template's body, given its arguments.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombac_circuit::{Circuit, Lit, Model, Outcome, Template, word};

use super::exhaust::ExhaustiveSearch;
use super::lemmas::constants;
use super::{Context, Search};
use crate::{Halt, StopReason, Technique};

/// A query that takes the kept verifier more conflicts than this is worth a circuit of its own.
const KEPT_CONFLICTS: u64 = 1000;
const EXTREME_CONFLICTS: u64 = 100;

/// A search for bound inputs that falsify a body.
struct Refuter {
    circuit: Circuit,
    bound: Vec<Lit>,
    search: Search,
}

impl Refuter {
    /// `arguments` are literals of `circuit`. Also returns the literal for the body being false.
    fn new(
        mut circuit: Circuit,
        template: &Template,
        arguments: &[Lit],
        context: &Context,
    ) -> Result<(Self, Lit), StopReason> {
        circuit.start_metering(context.budget);
        let bound = word::inputs(&mut circuit, template.bound_inputs());
        let falsified = !circuit.inline(template, arguments, &bound);
        circuit.stop_metering()?;
        let mut search = Search::new(context.options.backend.clone());
        search.assert(&circuit, falsified, context.budget)?;
        Ok((Self { circuit, bound, search }, falsified))
    }
}

/// What is kept for one template from one candidate to the next.
struct Verifier {
    /// Verifiers are keyed by the address of their template, which must not be freed and reused.
    _template: Arc<Template>,
    /// One search for all candidates, with the inputs that stand for the arguments.
    kept: Option<(Refuter, Vec<Lit>)>,
    /// The counterexample, if any, for each list of arguments met.
    answers: FxHashMap<Vec<bool>, Option<Vec<bool>>>,
    /// Where exhaustive search last stopped. The values before it did not refute the last candidate, so they come last.
    resume: u64,
    /// SAT has once been slower than exhaustive search, so it is not tried again.
    is_exhaustive: bool,
}

#[derive(Default)]
pub(crate) struct Verifiers(FxHashMap<usize, Verifier>);

impl Context<'_> {
    /// Values of the bound inputs that falsify the body, if there are any.
    pub(super) fn counterexample(
        &mut self,
        template: &Arc<Template>,
        arguments: Vec<bool>,
    ) -> Result<Option<Vec<bool>>, Halt> {
        let address = Arc::as_ptr(template) as usize;
        let mut verifier = self.verifiers.0.remove(&address).unwrap_or_else(|| Verifier {
            _template: template.clone(),
            kept: None,
            answers: FxHashMap::default(),
            resume: 0,
            is_exhaustive: false,
        });
        let answer = match verifier.answers.get(&arguments) {
            Some(known) => Ok(known.clone()),
            None => {
                self.depth += 1;
                let answer =
                    stacker::maybe_grow(256 << 10, 8 << 20, || self.refute(&mut verifier, template, &arguments));
                self.depth -= 1;
                answer.inspect(|answer| _ = verifier.answers.insert(arguments, answer.clone()))
            }
        };
        self.verifiers.0.insert(address, verifier);
        answer
    }

    fn refute(
        &mut self,
        verifier: &mut Verifier,
        template: &Template,
        arguments: &[bool],
    ) -> Result<Option<Vec<bool>>, Halt> {
        let round = verifier.answers.len();
        if self.uses(Technique::KeepVerifier) && !template.is_nested() && !verifier.is_exhaustive {
            let (refuter, parameters) = match &mut verifier.kept {
                Some(kept) => kept,
                none => {
                    let mut circuit = Circuit::new();
                    let parameters = word::inputs(&mut circuit, template.parameters());
                    none.insert((Refuter::new(circuit, template, &parameters, self)?.0, parameters))
                }
            };
            let assumptions = parameters.iter().zip(arguments).map(|(lit, &value)| lit.negate_if(!value)).collect();
            let conflicts = if self.is_eager() { 1 } else { KEPT_CONFLICTS };
            if let Some(answer) = self.ask(refuter, template, assumptions, Some(conflicts), round)? {
                return Ok(answer);
            }
        }

        // Constant arguments leave a much smaller circuit.
        let (mut refuter, falsified) = Refuter::new(Circuit::new(), template, &constants(arguments), self)?;
        let may_exhaust = self.uses(Technique::Exhaust) && !refuter.circuit.is_quantified(falsified);
        let exhaustive = may_exhaust.then(|| ExhaustiveSearch::plan(&refuter.circuit, falsified)).flatten();
        if let Some(exhaustive) = exhaustive {
            let conflicts = exhaustive.cost_in_conflicts();
            if !(self.is_eager() || verifier.is_exhaustive)
                && let Some(answer) = self.ask(&mut refuter, template, Vec::new(), Some(conflicts), round)?
            {
                return Ok(answer);
            }
            verifier.is_exhaustive = true;
            let found = exhaustive.run(&mut verifier.resume, self.budget)?;
            return Ok(found.map(|inputs| Model::with_true_inputs(inputs).values(&refuter.circuit, &refuter.bound)));
        }
        self.ask(&mut refuter, template, Vec::new(), None, round)?.ok_or(Halt::Stopped(StopReason::GaveUp))
    }

    /// `None` if the conflicts ran out, or the solver gave up.
    fn ask(
        &mut self,
        refuter: &mut Refuter,
        template: &Template,
        mut assumptions: Vec<Lit>,
        conflicts: Option<u64>,
        round: usize,
    ) -> Result<Option<Option<Vec<bool>>>, Halt> {
        let Refuter { circuit, bound, search } = refuter;
        if self.uses(Technique::Scatter) {
            let mut random = fastrand::Rng::with_seed(round as u64);
            search.preferred.clear();
            for group in template.groups() {
                let chosen = group.start + random.usize(..group.len().max(2));
                search.preferred.extend(group.map(|place| bound[place].negate_if(place != chosen)));
            }
        }
        let mut model = match search.decide(circuit, &assumptions, conflicts, self)? {
            Outcome::Sat(model) => model,
            Outcome::Unsat(_) => return Ok(Some(None)),
            Outcome::Unknown(_) => return Ok(None),
        };
        // Over wide integers, a counterexample next to the candidate's bound moves that bound by one. So each word is
        // maximised in even rounds and minimised in odd ones, bit by bit from the top.
        let words =
            if self.uses(Technique::Extremes) && !template.is_nested() { self.words(template) } else { Vec::new() };
        for word in words.into_iter().take(4) {
            for place in word.clone().rev() {
                let wanted = bound[place].negate_if(round.is_multiple_of(2) == (place + 1 == word.end));
                assumptions.push(wanted);
                if !model.value(circuit, wanted) {
                    match search.decide(circuit, &assumptions, Some(EXTREME_CONFLICTS), self)? {
                        Outcome::Sat(further) => model = further,
                        _ => *assumptions.last_mut().expect("just pushed") = !wanted,
                    }
                }
            }
        }
        Ok(Some(Some(model.values(circuit, bound))))
    }
}
