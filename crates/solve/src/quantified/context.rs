//! What the searches at all depths share.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombac_bounds::{Instance, Skolem};
use tombac_budget::Budget;
use tombac_circuit::{Circuit, Lit, Model, Template};
use tombac_logic::{Problem, Variable};
use tombac_translate::{Implication, Shape, Translation};

use super::Verifiers;
use crate::{Event, Observer, Options, Technique};

/// The owner of the circuit that a search works on.
pub(crate) trait CircuitOwner {
    fn circuit(&mut self) -> &mut Circuit;

    fn describe(&self, _: &mut Model) -> Option<Instance> {
        None
    }
}

impl CircuitOwner for Circuit {
    fn circuit(&mut self) -> &mut Circuit {
        self
    }
}

pub(crate) struct Context<'a> {
    problem: &'a Problem,
    labels: Vec<(Variable, Arc<Shape>)>,
    /// For gates of the outermost circuit.
    pub implications: FxHashMap<Lit, Arc<Implication>>,
    pub options: &'a Options,
    pub verifiers: &'a mut Verifiers,
    pub budget: &'a Budget,
    observer: &'a mut dyn Observer,
    pub depth: usize,
    pub candidates: usize,
}

impl<'a> Context<'a> {
    pub fn new(
        problem: &'a Problem,
        translation: &Translation,
        options: &'a Options,
        verifiers: &'a mut Verifiers,
        budget: &'a Budget,
        observer: &'a mut dyn Observer,
    ) -> Self {
        Self {
            problem,
            labels: translation.labels(),
            implications: translation.implications(),
            options,
            verifiers,
            budget,
            observer,
            depth: 0,
            candidates: 0,
        }
    }

    pub fn uses(&self, technique: Technique) -> bool {
        self.options.techniques.has(technique)
    }

    pub fn is_eager(&self) -> bool {
        self.options.techniques.is_eager()
    }

    /// Each variable of a template: its layout, and its place among the bound inputs.
    pub fn variables(&self, template: &Template) -> Vec<(Variable, Arc<Shape>, Range<usize>)> {
        let mut end = 0;
        let placed = template.blocks().iter().map(|block| {
            let (variable, shape) = self.labels[block.label].clone();
            end += block.inputs;
            (variable, shape, end - block.inputs..end)
        });
        placed.collect()
    }

    /// Where the integers that are held as bits lie among a template's bound inputs.
    pub fn words(&self, template: &Template) -> Vec<Range<usize>> {
        let mut words = Vec::new();
        for (_, shape, place) in self.variables(template) {
            words.extend(shape.words().map(|word| place.start + word.start..place.start + word.end));
        }
        words
    }

    pub fn report_candidate(&mut self, owner: &dyn CircuitOwner, model: &mut Model) {
        self.candidates += 1;
        let instance = self.observer.wants_details().then(|| owner.describe(model)).flatten();
        self.observer.observe(&Event::Candidate { depth: self.depth, instance });
    }

    pub fn report_counterexample(&mut self, template: &Template, bits: &[bool]) {
        if !self.observer.wants_details() {
            return;
        }
        let mut universe = self.problem.bounds.universe().clone();
        let value = |(variable, shape, place): (Variable, Arc<Shape>, Range<usize>)| Skolem {
            variable: variable.index(),
            name: self.problem.logic.variable_name(variable).into(),
            tuples: shape.decode(&bits[place], &mut universe),
        };
        let values = self.variables(template).into_iter().map(value).collect();
        self.observer.observe(&Event::Counterexample { depth: self.depth, values, universe });
    }
}
