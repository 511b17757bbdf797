//! Quantifiers: unrolled over a listed domain, or else made into a quantifier gate.

use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;
use tombac_bounds::TupleSet;
use tombac_circuit::{Block, Copier, Gate, Lit};
use tombac_logic::{Decl, Formula, Multiplicity, Quantifier, Variable};

use crate::cells::{ANY_INT, Cells, Shape};
use crate::error::{Refusal, Result};
use crate::goal::parts;
use crate::matrix::Matrix;
use crate::translator::{Role, Translator};

/// A universal over more integers than this goes to the refinement loop even where they could be listed.
const UNROLLED_INTS: usize = 1024;

/// A transition system spells out a quantifier gate over at most this many bits, and refuses a larger one.
const EXPANDED_BITS: usize = 12;
/// The most gates that all copies of its body may have. Nested quantifiers multiply.
const EXPANDED_GATES: usize = 4_000_000;

/// The body of a quantifier gate as the model wrote it: `premise implies conclusion`, over the inputs `bound`.
#[derive(Debug)]
pub struct Implication {
    pub bound: Vec<Lit>,
    pub premise: Lit,
    pub conclusion: Lit,
}

impl Translator<'_> {
    pub fn quantified(&mut self, quantifier: Quantifier, decl: Decl, body: Formula, positive: bool) -> Result<Lit> {
        let is_all = quantifier == Quantifier::All;
        let is_wide = self.bounds.universe().any_int().is_some() || self.bounds.universe().ints().len() > UNROLLED_INTS;
        // Both kinds are built as a universal, an existential over the negated body and then negated itself.
        let (universal, undefined) = if decl.is_first_order() && !(is_wide && self.contains_all_ints(decl.domain)) {
            let (domain, undefined) = self.operand(|this| this.expr(decl.domain))?;
            match self.no_member_loops(&domain, decl, body, is_all)? {
                Some(acyclic) if self.settings.vertex_elimination.is_on() => (acyclic, undefined),
                audited => {
                    let unrolled = self.unrolled(&domain, decl, body, is_all, positive)?;
                    audited.inspect(|&acyclic| self.audit_cycle_test(acyclic, unrolled, undefined));
                    (unrolled, undefined)
                }
            }
        } else {
            self.as_quantifier_gate(decl, body, is_all, positive)?
        };
        Ok(self.apply_overflow_policy(universal.negate_if(!is_all), &[(decl.domain.0, undefined)], positive))
    }

    fn unrolled(&mut self, domain: &Matrix, decl: Decl, body: Formula, is_all: bool, positive: bool) -> Result<Lit> {
        let role = self.role(decl, is_all == positive);
        let mut instances = SmallVec::<[Lit; 16]>::new();
        for (tuple, guard) in domain.cells() {
            self.circuit().spend(1)?;
            let binding = self.tuple_binding(tuple, role);
            let instance = self.with_binding(decl.variable, binding, |this| this.formula(body, positive))?;
            match self.circuit().implies(guard, instance.negate_if(!is_all)) {
                Lit::FALSE => return Ok(Lit::FALSE),
                instance => instances.push(instance),
            }
        }
        Ok(self.circuit().and_all(instances))
    }

    fn as_quantifier_gate(&mut self, decl: Decl, body: Formula, is_all: bool, positive: bool) -> Result<(Lit, Lit)> {
        let (shape, role) = (self.variable_shape(decl, body, !is_all, true)?, self.role(decl, is_all == positive));
        let alternatives = parts(self.logic, body, is_all, false).unwrap_or(std::slice::from_ref(&body));
        self.for_every(decl, shape, role, |this| {
            alternatives.iter().map(|&part| Ok(this.formula(part, positive)?.negate_if(!is_all))).collect()
        })
    }

    /// A quantifier gate for one of `alternatives` holding at every value of the declaration, and when its domain is undefined.
    pub fn for_every(
        &mut self,
        decl: Decl,
        shape: Arc<Shape>,
        role: Role,
        alternatives: impl FnOnce(&mut Self) -> Result<Vec<Lit>>,
    ) -> Result<(Lit, Lit)> {
        let cells = Cells::fresh(self.circuit(), shape.clone(), |_| false)?;
        let matrix = Rc::new(cells.matrix(&mut self.algebra)?);
        let (in_domain, undefined) = self.in_domain(&cells, &matrix, decl)?;
        let binding = self.binding(matrix, role);
        let mut alternatives = self.with_binding(decl.variable, binding, alternatives)?;

        if self.monitors.is_some() {
            alternatives.push(!in_domain);
            let body = self.circuit().or_all(alternatives);
            return Ok((self.expanded(decl.variable, &cells.bits, body)?, undefined));
        }
        let rows = if is_single(decl) { std::iter::once(0..shape.tuples.len()).collect() } else { shape.rows() };
        let block = Block { label: self.labels.insert_full((decl.variable, shape)).0, inputs: cells.bits.len(), rows };
        let (has_premise, circuit) = (alternatives.len() > 1, self.circuit());
        let conclusion = alternatives.pop().unwrap_or(Lit::FALSE);
        let premise = circuit.and_all(alternatives.into_iter().map(|lit| !lit).chain([in_domain]));
        let body = circuit.implies(premise, conclusion);
        circuit.spend(1)?;
        let universal = circuit.forall(cells.bits.clone(), vec![block], body);
        let gate = circuit
            .conjuncts(!universal)
            .into_iter()
            .map(|lit| !lit)
            .filter(|&lit| circuit.gate(lit) == Gate::Forall)
            .max();
        if let Some(gate) = gate.filter(|_| has_premise && !circuit.is_quantified(body)) {
            self.premises.insert(gate, Arc::new(Implication { bound: cells.bits, premise, conclusion }));
        }
        Ok((universal, undefined))
    }

    /// Whether `body` holds for all values of `inputs`, as a conjunction of copies.
    fn expanded(&mut self, variable: Variable, inputs: &[Lit], body: Lit) -> Result<Lit> {
        let Some(first) = inputs.first() else { return Ok(body) };
        let gates = self.circuit().cone(&[body], |gate| gate.index() >= first.index());
        if inputs.len() > EXPANDED_BITS || gates.len() > EXPANDED_GATES >> inputs.len() {
            return Err(Refusal::NoSystem { variable }.into());
        }
        let mut copies = Vec::new();
        for values in 0..1usize << inputs.len() {
            self.algebra.spend(gates.len())?;
            let mut copier = Copier::default();
            inputs
                .iter()
                .zip(0..)
                .for_each(|(&input, bit)| copier.replace(input, Lit::constant(values >> bit & 1 == 1)));
            copier.copy_gates(self.circuit(), &gates);
            copies.push(copier.image(body));
        }
        Ok(self.circuit().and_all(copies))
    }

    /// The layout for a variable whose values matter only where `body` has the value `when`.
    pub fn variable_shape(&mut self, decl: Decl, body: Formula, when: bool, now: bool) -> Result<Arc<Shape>> {
        let tuples = self.possible_tuples(decl, now)?;
        let (arity, width) = (tuples.arity(), self.algebra.integers.width);
        self.algebra.spend(tuples.len())?;
        if is_single(decl) && arity > 1 && tuples.flat().contains(&ANY_INT) {
            let has_ints = |tuple: &[_]| tuple.iter().any(|&atom| self.algebra.integers.value(atom).is_some());
            let widen = |&atom: &_| if self.algebra.integers.is_integer(atom) { ANY_INT } else { atom };
            let atoms = if tuples.iter().any(has_ints) {
                tuples.flat().iter().map(widen).collect()
            } else {
                tuples.flat().to_vec()
            };
            return Ok(Arc::new(Shape::new(TupleSet::from_flat(arity, atoms), true, width)));
        }
        let functional = is_single(decl) || self.is_function_by_premise(decl, &tuples, body, when, now)?;
        let shape = self.shape(&TupleSet::empty(arity), tuples, functional);
        shape.map(Arc::new).ok_or(Refusal::WideSet(decl.domain.0).into())
    }

    fn is_function_by_premise(
        &mut self,
        decl: Decl,
        tuples: &TupleSet,
        body: Formula,
        when: bool,
        now: bool,
    ) -> Result<bool> {
        let shortcut = self.settings.premise_functions;
        if tuples.flat().contains(&ANY_INT) {
            // Only a function can hold a wide integer, so no switch applies.
            let implications = std::mem::take(&mut self.settings.implications);
            let is_function = self.forces_function(decl, body, when, now);
            self.settings.implications = implications;
            return is_function;
        }
        let is_function = !shortcut.is_off() && shortcut.claims(self.forces_function(decl, body, when, now)?);
        if is_function && shortcut.is_audited() {
            self.audit_premise(decl, Shape::new(tuples.clone(), false, self.algebra.integers.width), body, when, now)?;
        }
        Ok(is_function && shortcut.is_on())
    }

    /// Whether the cells are a value that the declaration allows, and when its domain is undefined.
    pub fn in_domain(&mut self, cells: &Cells, matrix: &Matrix, decl: Decl) -> Result<(Lit, Lit)> {
        let (outside, undefined) =
            self.operand(|this| this.keep_members(matrix, 0..matrix.arity, decl.domain, false))?;
        let mut conditions = vec![cells.well_formed(&mut self.algebra)];
        if is_single(decl) && matrix.arity > 1 {
            conditions.push(!self.circuit().at_least(matrix.lits(), 2));
        }
        if self.settings.audits_any() {
            self.algebra.obligations.assumptions.extend(&conditions);
        }
        conditions.extend(outside.lits().iter().map(|&lit| !lit));
        if matches!(decl.multiplicity, Multiplicity::One | Multiplicity::Some) {
            conditions.push(self.algebra.some(matrix));
        }
        Ok((self.circuit().and_all(conditions), undefined))
    }
}

fn is_single(decl: Decl) -> bool {
    matches!(decl.multiplicity, Multiplicity::One | Multiplicity::Lone)
}
