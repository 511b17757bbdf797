//! Universal quantifiers as gates.
//!
//! The part of a body that depends on the bound inputs is cut out into a closed [`Template`]. What it reads from the
//! rest of the circuit become its parameters, and the operands of the gate. Groundings of one quantifier that differ
//! only in those share a template, and so share what has been verified of it.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_budget::StopReason;

use crate::{Circuit, Gate, Lit};

/// The bound inputs that make up one quantified variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    /// The caller's name for it.
    pub label: usize,
    pub inputs: usize,
    /// Runs of inputs that together hold one value. The body is true if two inputs of a run are.
    pub rows: Vec<Range<usize>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Step {
    gate: Gate,
    operands: Range<u32>,
    template: Option<Arc<Template>>,
}

/// A closed circuit. Index 0 is the constant; then come the parameters, the bound inputs, and a gate for each step.
#[derive(Debug, PartialEq, Eq)]
pub struct Template {
    parameters: usize,
    blocks: Vec<Block>,
    steps: Vec<Step>,
    operands: Vec<Lit>,
    body: Lit,
}

impl Hash for Template {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.parameters, self.steps.len(), self.body, &self.operands[..self.operands.len().min(64)]).hash(state);
    }
}

impl Template {
    /// How many arguments the body reads.
    pub fn parameters(&self) -> usize {
        self.parameters
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    pub fn bound_inputs(&self) -> usize {
        self.blocks.iter().map(|block| block.inputs).sum()
    }

    /// The bound inputs in groups that each hold one value: the rows, and every other input alone.
    pub fn groups(&self) -> Vec<Range<usize>> {
        let mut groups: Vec<Range<usize>> = Vec::new();
        let mut offset = 0;
        for block in &self.blocks {
            let mut next = 0;
            for row in block.rows.iter().chain([&(block.inputs..block.inputs)]) {
                groups.extend((offset + next..offset + row.start).map(|input| input..input + 1));
                groups.extend((!row.is_empty()).then(|| offset + row.start..offset + row.end));
                next = row.end;
            }
            offset += block.inputs;
        }
        groups
    }

    /// The cost of one copy.
    pub fn wires(&self) -> usize {
        self.operands.len()
    }

    /// Whether the body holds another quantifier.
    pub fn is_nested(&self) -> bool {
        self.steps.iter().any(|step| step.template.is_some())
    }
}

impl Circuit {
    /// The template of a `Forall` gate.
    pub fn template(&self, gate: Lit) -> &Arc<Template> {
        &self.templates[&gate.index()]
    }

    /// `body` holds for every value of the inputs `bound`, which `blocks` describes in order. The inputs must occur
    /// nowhere else.
    pub fn forall(&mut self, bound: Vec<Lit>, blocks: Vec<Block>, body: Lit) -> Lit {
        // After a stop the circuit is abandoned, and any literal will do.
        self.try_forall(bound, blocks, body).unwrap_or(Lit::FALSE)
    }

    fn try_forall(&mut self, mut bound: Vec<Lit>, mut blocks: Vec<Block>, body: Lit) -> Result<Lit, StopReason> {
        let Some(oldest) = bound.iter().map(|input| input.index()).min() else { return Ok(body) };
        let (free, dependent) = self.split_disjuncts(body, oldest, &mut bound, &mut blocks)?;
        let body = self.or_all(dependent);
        let quantified = if body.as_constant().is_some() {
            body
        } else {
            let (template, arguments) = self.cut(body, oldest, &bound, blocks)?;
            let template = self.known_templates.get(&template).cloned().unwrap_or_else(|| Arc::new(template));
            self.known_templates.insert(template.clone());
            self.apply(&template, &arguments)
        };
        Ok(self.or_all(free.into_iter().chain([quantified])))
    }

    /// Sorts the disjuncts of a body into those that ignore the bound inputs and the rest. A dependent disjunct that
    /// is itself a universal is opened and its inputs are bound here, which saves a level of search.
    fn split_disjuncts(
        &mut self,
        body: Lit,
        oldest: usize,
        bound: &mut Vec<Lit>,
        blocks: &mut Vec<Block>,
    ) -> Result<(Vec<Lit>, Vec<Lit>), StopReason> {
        let depends = self.dependents(body, oldest, bound)?;
        let disjuncts = self.conjuncts(!body).into_iter().map(|lit| !lit);
        let (mut dependent, free): (Vec<Lit>, Vec<Lit>) = disjuncts.partition(|lit| depends.contains(&lit.positive()));
        for disjunct in &mut dependent {
            if self.gate(*disjunct) == Gate::Forall && !disjunct.is_negated() {
                let template = self.template(*disjunct).clone();
                let inputs: Vec<Lit> = (0..template.bound_inputs()).map(|_| self.input()).collect();
                *disjunct = self.instantiate(*disjunct, &inputs);
                bound.extend(inputs);
                blocks.extend_from_slice(template.blocks());
            }
        }
        Ok((free, dependent))
    }

    /// The bound inputs, and the gates under `body` that read them.
    fn dependents(&mut self, body: Lit, oldest: usize, bound: &[Lit]) -> Result<FxHashSet<Lit>, StopReason> {
        let mut depends: FxHashSet<Lit> = bound.iter().copied().collect();
        for lit in self.metered_cone(body, |_, lit| lit.index() >= oldest)? {
            self.spend(1)?;
            if self.operands(lit).iter().any(|operand| depends.contains(&operand.positive())) {
                depends.insert(lit);
            }
        }
        Ok(depends)
    }

    fn cut(
        &mut self,
        body: Lit,
        oldest: usize,
        bound: &[Lit],
        blocks: Vec<Block>,
    ) -> Result<(Template, Vec<Lit>), StopReason> {
        let depends = self.dependents(body, oldest, bound)?;
        let gates =
            self.metered_cone(body, |circuit, lit| depends.contains(&lit) && circuit.gate(lit) != Gate::Input)?;
        let is_argument = |lit: &Lit| *lit != Lit::TRUE && !depends.contains(lit);
        let mut arguments: Vec<Lit> = [body.positive()].into_iter().filter(is_argument).collect();
        for &gate in &gates {
            self.spend(1)?;
            arguments.extend(self.operands(gate).iter().map(|lit| lit.positive()).filter(is_argument));
        }
        arguments.sort_unstable();
        arguments.dedup();

        let in_order = [Lit::TRUE].into_iter().chain(arguments.iter().chain(bound).chain(&gates).copied());
        let mut places = FxHashMap::with_capacity_and_hasher(in_order.size_hint().0, Default::default());
        for (place, lit) in in_order.enumerate() {
            self.spend(1)?;
            places.insert(lit, place);
        }
        let local = |lit: Lit| Lit::of_index(places[&lit.positive()]).negate_if(lit.is_negated());
        let (mut steps, mut operands) = (Vec::new(), Vec::new());
        for &gate in &gates {
            self.spend(1)?;
            let start = operands.len() as u32;
            operands.extend(self.operands(gate).iter().map(|&operand| local(operand)));
            let template = self.templates.get(&gate.index()).cloned();
            steps.push(Step { gate: self.gate(gate), operands: start..operands.len() as u32, template });
        }
        Ok((Template { parameters: arguments.len(), blocks, steps, operands, body: local(body) }, arguments))
    }

    /// The gate for a template with these arguments.
    pub fn apply(&mut self, template: &Arc<Template>, arguments: &[Lit]) -> Lit {
        self.intern(Gate::Forall, arguments, Some(template))
    }

    /// The body of a `Forall` gate with `values` for its bound inputs.
    pub fn instantiate(&mut self, gate: Lit, values: &[Lit]) -> Lit {
        let (template, arguments) = (self.template(gate).clone(), self.operands(gate).to_vec());
        self.inline(&template, &arguments, values)
    }

    /// A copy of a template's body in this circuit.
    pub fn inline(&mut self, template: &Template, arguments: &[Lit], values: &[Lit]) -> Lit {
        debug_assert_eq!((arguments.len(), values.len()), (template.parameters, template.bound_inputs()));
        let mut images = [&[Lit::TRUE], arguments, values].concat();
        let image = |images: &[Lit], lit: Lit| images[lit.index()].negate_if(lit.is_negated());
        let mut operands = Vec::new();
        for step in &template.steps {
            let local = &template.operands[step.operands.start as usize..step.operands.end as usize];
            operands.clear();
            operands.extend(local.iter().map(|&operand| image(&images, operand)));
            images.push(match &step.template {
                Some(inner) => self.apply(inner, &operands),
                None => self.build(step.gate, &operands),
            });
        }
        image(&images, template.body)
    }
}
