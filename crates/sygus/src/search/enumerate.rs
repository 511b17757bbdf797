//! Tries whole programs in order of size, for any number of functions and any kind of specification.

use tombac_budget::StopReason;

use super::{examples, inverse};
use crate::bank::{Bank, Growth};
use crate::points;
use crate::problem::START;
use crate::program::Program;
use crate::sample::{Fact, Sample};
use crate::term::{Sort, Tape, Term, Value};
use crate::worker::{Candidate, Strategy, Worker};

/// Facts are made active, even if no candidate breaks them, until they mention this many cells.
/// More would only slow the bank down.
const INITIAL_ROWS: usize = 10;
const STEP: usize = 2_048;
/// Top-down search waits for this many programs, since what it finds need not be smallest.
pub const FIRST_INVERSION: usize = 8_000;

#[derive(Default)]
pub struct Enumerate {
    /// The facts that the banks' rows cover. Another joins them when a candidate breaks it.
    active: Vec<usize>,
    /// For each function, the cell of each row.
    rows: Vec<Vec<usize>>,
    /// The row of each cell that has one.
    row_of: Vec<Option<usize>>,
    /// How many facts have been considered for the initial rows.
    offered: usize,
    /// The latest candidate, which has been refuted if another is asked for.
    latest: Option<Vec<Term>>,
    /// Other facts wait until a candidate meets every example, since top-down search needs a known result on each row.
    has_examples_first: bool,
}

impl Strategy for Enumerate {
    fn propose(&mut self, worker: &mut Worker) -> Result<Option<Candidate>, StopReason> {
        self.rows.resize(worker.setup.languages.len(), Vec::new());
        self.row_of.resize(worker.sample.cells.len(), None);
        for (index, fact) in worker.sample.facts.iter().enumerate().skip(self.offered) {
            let has_room =
                self.rows.iter().all(|rows| rows.len() < INITIAL_ROWS) && self.is_preferred(&worker.sample, index);
            if has_room || fact.is_nested || fact.cells.iter().all(|&cell| self.row_of[cell].is_some()) {
                self.activate(&worker.sample, index);
            }
        }
        self.offered = worker.sample.facts.len();
        // Until a row tells them apart, the refuted program stands in the bank for others that may be right.
        if let Some(fact) = self.latest.take().and_then(|bodies| self.broken_by(worker, &bodies))
            && !self.active.contains(&fact)
        {
            self.activate(&worker.sample, fact);
        }
        if !worker.sample.is_flat() {
            (0..worker.sample.cells.len()).for_each(|cell| self.add_row(&worker.sample, cell));
        }
        loop {
            let Some(programs) = self.search(worker)? else { return Ok(None) };
            let candidate = Candidate::of_programs(programs);
            match self.broken_by(worker, &candidate.bodies) {
                Some(fact) if self.active.contains(&fact) => return Err(StopReason::GaveUp),
                Some(fact) => self.activate(&worker.sample, fact),
                None => {
                    self.latest = Some(candidate.bodies.clone());
                    return Ok(Some(candidate));
                }
            }
        }
    }
}

impl Enumerate {
    pub fn new(worker: &mut Worker) -> Self {
        let is_one_value = matches!(&worker.setup.languages[..], [language] if language.sorts[START] != Sort::Bool);
        Self { has_examples_first: is_one_value && examples::derive(worker), ..Self::default() }
    }

    fn is_preferred(&self, sample: &Sample, fact: usize) -> bool {
        !self.has_examples_first || sample.is_example(fact)
    }

    /// The latest broken fact, a preferred one if there is any.
    fn broken_by(&self, worker: &Worker, bodies: &[Term]) -> Option<usize> {
        let mut broken = worker.sample.all_broken_by(&worker.terms, bodies).peekable();
        let latest = *broken.peek()?;
        broken.find(|&fact| self.is_preferred(&worker.sample, fact)).or(Some(latest))
    }

    fn activate(&mut self, sample: &Sample, fact: usize) {
        self.active.push(fact);
        sample.facts[fact].cells.iter().for_each(|&cell| self.add_row(sample, cell));
    }

    fn add_row(&mut self, sample: &Sample, cell: usize) {
        let rows = &mut self.rows[sample.cells[cell].function];
        self.row_of[cell].get_or_insert_with(|| {
            rows.push(cell);
            rows.len() - 1
        });
    }

    /// Programs that satisfy the active facts.
    fn search(&self, worker: &mut Worker) -> Result<Option<Vec<Program>>, StopReason> {
        let languages = &worker.setup.languages;
        let mut inputs: Vec<Vec<Vec<Value>>> = Vec::new();
        for (cells, language) in self.rows.iter().zip(languages) {
            let mut rows: Vec<_> = cells.iter().map(|&cell| worker.sample.cells[cell].inputs.clone()).collect();
            // The inputs of nested calls are not known in advance, so random ones keep programs apart.
            let extra = if worker.sample.is_flat() { usize::from(cells.is_empty()) } else { INITIAL_ROWS };
            rows.extend(points::draw(&worker.terms, &worker.setup.spec, &language.parameters, extra));
            inputs.push(rows);
        }
        let bank = |(language, rows): (_, &Vec<_>)| Bank::new(&mut worker.terms, language, rows);
        let banks: Vec<Bank> = languages.iter().zip(&inputs).map(bank).collect();
        let mut search = Search::new(self, &worker.sample, banks);
        let found = if languages.len() == 1 { search.single(worker, &inputs[0])? } else { search.several(worker)? };
        // Agreeing on the rows makes programs interchangeable only if the facts look at nothing else.
        let is_proof = languages.iter().all(|language| language.is_complete)
            && worker.sample.is_flat()
            && !search.has_skipped
            && !worker.terms.numbers.has_guessed();
        if found.is_some() || is_proof { Ok(found) } else { Err(StopReason::GaveUp) }
    }
}

struct Search<'e, 'l> {
    enumerate: &'e Enumerate,
    banks: Vec<Bank<'l>>,
    /// For each function, the facts that can be checked once it and all before it are chosen, each with the set of
    /// functions that it mentions.
    due: Vec<Vec<(usize, u128)>>,
    /// The position of each function's program in its bank.
    chosen: Vec<usize>,
    has_skipped: bool,
    steps: usize,
}

/// Functions past the last bit share it.
fn bit(function: usize) -> u128 {
    1 << function.min(127)
}

impl<'e, 'l> Search<'e, 'l> {
    fn new(enumerate: &'e Enumerate, sample: &Sample, banks: Vec<Bank<'l>>) -> Self {
        let mut due = vec![Vec::new(); banks.len()];
        for &index in &enumerate.active {
            let fact = &sample.facts[index];
            let functions = || fact.cells.iter().map(|&cell| sample.cells[cell].function);
            if !fact.is_nested {
                due[functions().max().unwrap_or(0)]
                    .push((index, functions().fold(0, |set, function| set | bit(function))));
            }
        }
        Self { enumerate, chosen: vec![0; banks.len()], banks, due, has_skipped: false, steps: 0 }
    }

    fn single(&mut self, worker: &mut Worker, inputs: &[Vec<Value>]) -> Result<Option<Vec<Program>>, StopReason> {
        let cells = &self.enumerate.rows[0];
        let targets: Option<Vec<Value>> = cells.iter().map(|&cell| worker.sample.cells[cell].target).collect();
        let is_example = |&fact: &usize| worker.sample.is_example(fact);
        let is_settled = worker.setup.spec.is_pointwise
            || self.enumerate.has_examples_first && self.enumerate.active.iter().all(is_example);
        let targets = targets.filter(|targets| !targets.is_empty() && is_settled);
        let (mut checked, mut next_inversion) = (0, FIRST_INVERSION);
        loop {
            worker.check()?;
            let growth = self.banks[0].grow(STEP, &worker.budget);
            let unchecked = std::mem::replace(&mut checked, self.banks[0].len(START))..checked;
            for position in unchecked {
                self.chosen[0] = position;
                if targets.as_ref().is_none_or(|targets| self.banks[0].values(START, position) == targets)
                    && self.broken(&worker.sample, 0).is_none()
                    && let Some(programs) = self.complete(worker)?
                {
                    return Ok(Some(programs));
                }
            }
            if let Some(targets) = &targets
                && (self.banks[0].tried >= next_inversion || growth != Growth::Growing)
            {
                next_inversion = 3 * self.banks[0].tried;
                if let Some(program) = inverse::solve(worker, &self.banks[0], inputs, targets) {
                    return Ok(Some(vec![program]));
                }
            }
            match growth {
                Growth::Growing => {}
                Growth::Exhausted => return Ok(None),
                Growth::Stopped(reason) => return Err(reason),
            }
        }
    }

    /// Tries all combinations of the smallest few programs of each function, for a growing few.
    fn several(&mut self, worker: &mut Worker) -> Result<Option<Vec<Program>>, StopReason> {
        let mut limit = 2;
        loop {
            let mut is_exhausted = true;
            for bank in &mut self.banks {
                let mut growth = Growth::Growing;
                while growth == Growth::Growing && bank.len(START) <= limit {
                    worker.check()?;
                    growth = bank.grow(limit, &worker.budget);
                }
                if let Growth::Stopped(reason) = growth {
                    return Err(reason);
                }
                is_exhausted &= growth == Growth::Exhausted && bank.len(START) <= limit;
            }
            match self.choose(worker, 0, limit)? {
                Ok(programs) => return Ok(Some(programs)),
                Err(_) if is_exhausted => return Ok(None),
                Err(_) => limit += limit.div_ceil(2),
            }
        }
    }

    /// Chooses programs from `function` on. A failure gives the conflict set for backjumping: the functions whose
    /// choices it depends on.
    fn choose(
        &mut self,
        worker: &mut Worker,
        function: usize,
        limit: usize,
    ) -> Result<Result<Vec<Program>, u128>, StopReason> {
        if function == self.banks.len() {
            return Ok(self.complete(worker)?.ok_or(u128::MAX));
        }
        let mut conflict_set = 0;
        for position in 0..limit.min(self.banks[function].len(START)) {
            self.steps += 1;
            if self.steps.is_multiple_of(STEP) {
                worker.budget.charge(STEP as u64);
                worker.check()?;
            }
            self.chosen[function] = position;
            conflict_set |= match self.broken(&worker.sample, function) {
                Some(functions) => functions,
                None => match crate::deeper(|| self.choose(worker, function + 1, limit))? {
                    Err(functions) if functions & bit(function) != 0 => functions,
                    decided => return Ok(decided),
                },
            };
        }
        Ok(Err(conflict_set))
    }

    /// The functions of a fact that is due at `function` and fails.
    fn broken(&mut self, sample: &Sample, function: usize) -> Option<u128> {
        let holds = |fact: &Fact| {
            fact.holds_with(|cell| {
                let owner = sample.cells[cell].function;
                self.banks[owner].values(START, self.chosen[owner])[self.enumerate.row_of[cell].unwrap_or(0)]
            })
        };
        let at = self.due[function].iter().position(|due| !holds(&sample.facts[due.0]))?;
        // The fact that failed is the likeliest to fail next.
        self.due[function].swap(0, at);
        Some(self.due[function][0].1)
    }

    /// The chosen programs, if they also satisfy the nested facts and are not known to be wrong.
    fn complete(&mut self, worker: &mut Worker) -> Result<Option<Vec<Program>>, StopReason> {
        worker.check()?;
        let program = |(bank, &position): (&Bank, &usize)| bank.program(&mut worker.terms, START, position);
        let programs: Vec<Program> = self.banks.iter().zip(&self.chosen).map(program).collect();
        let bodies: Vec<Term> = programs.iter().map(|program| program.term).collect();
        let tapes: Vec<Tape> = bodies.iter().map(|&body| Tape::new(&worker.terms, body)).collect();
        let mut nested = worker.sample.facts.iter().rev().filter(|fact| fact.is_nested);
        let is_good = !worker.refuted.contains(&bodies)
            && nested.all(|fact| worker.sample.holds(fact, |f, inputs| tapes[f].at(inputs)));
        self.has_skipped |= !is_good;
        Ok(is_good.then_some(programs))
    }
}
