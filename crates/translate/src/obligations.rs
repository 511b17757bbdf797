//! Proof obligations: for each fact behind an audited shortcut, a literal that holds where the fact does not.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombac_bounds::{Atom, TupleSet};
use tombac_budget::Budget;
use tombac_circuit::{Copier, Lit};
use tombac_logic::{Decl, Formula, Problem};

use crate::algebra::Algebra;
use crate::cells::{Cells, Shape};
use crate::error::Result;
use crate::matrix::Matrix;
use crate::translation::{Translation, Unrolled};
use crate::translator::{Moment, Translator};

#[derive(Debug)]
pub struct Obligation {
    /// What was claimed, as a sentence.
    pub fact: String,
    pub violation: Lit,
    /// How many facts had been translated when the claim was made. It must follow from those alone: the later ones
    /// include the constraint that relies on it.
    facts_known: usize,
}

/// No violation may hold together with the assumptions.
#[derive(Debug, Default)]
pub struct Obligations {
    pub list: Vec<Obligation>,
    /// The bits of each unknown are well formed, and an input that tightening has replaced equals its replacement.
    pub assumptions: Vec<Lit>,
    pub(crate) facts_known: usize,
}

impl Obligations {
    pub(crate) fn add(&mut self, violation: Lit, fact: impl FnOnce() -> String) {
        if violation != Lit::FALSE {
            self.list.push(Obligation { fact: fact(), violation, facts_known: self.facts_known });
        }
    }
}

impl Algebra {
    /// Two tuples of the matrix differ in the last atom alone.
    pub fn has_two_images(&mut self, matrix: &Matrix) -> Lit {
        let (last, mut ways) = (matrix.arity - 1, Vec::new());
        if !matrix.has_symbolic {
            ways.extend(matrix.groups(last).map(|row| self.circuit.at_least(&matrix.lits()[row], 2)));
            return self.circuit.or_all(ways);
        }
        for (cell, (a, has_a)) in matrix.cells().enumerate() {
            for (b, has_b) in matrix.cells().take(cell) {
                let (same_prefix, same_image) = (self.same_tuple(&a[..last], &b[..last]), self.alias(a[last], b[last]));
                ways.push(self.circuit.and_all([has_a, has_b, same_prefix, !same_image]));
            }
        }
        self.circuit.or_all(ways)
    }
}

impl Translator<'_> {
    /// Runs `audit` in the current state, or without `now` in each one.
    fn at_relevant_times(&mut self, now: bool, mut audit: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if now {
            return audit(self);
        }
        (0..self.loops.len() as u32).try_for_each(|time| self.at(Moment { time, round: 0 }, &mut audit))
    }

    /// `body` has the value `when` only if the variable is a function. `shape` must allow any relation.
    pub fn audit_premise(&mut self, decl: Decl, shape: Shape, body: Formula, when: bool, now: bool) -> Result<()> {
        let cells = Cells::fresh(self.circuit(), Arc::new(shape), |_| false)?;
        let matrix = self.unknown(cells.clone())?.matrix;
        self.at_relevant_times(now, |this| {
            let (inside, undefined) = this.in_domain(&cells, &matrix, decl)?;
            let role = this.role(decl, false);
            let binding = this.binding(matrix.clone(), role);
            let polarities = this.with_binding(decl.variable, binding, |this| {
                [true, false].map(|positive| this.formula(body, positive).map(|lit| lit.negate_if(!when)))
            });
            let polarities = polarities.into_iter().collect::<Result<Vec<Lit>>>()?;
            let (matters, two_images) = (this.circuit().or_all(polarities), this.algebra.has_two_images(&matrix));
            let violation = this.circuit().and_all([inside, !undefined, matters, two_images]);
            let name = this.logic.variable_name(decl.variable);
            this.algebra.obligations.add(violation, || format!("a premise makes `{name}` a function"));
            Ok(())
        })
    }

    /// The domain never holds one of the tuples `outside`.
    pub fn audit_cover(&mut self, decl: Decl, outside: &TupleSet, now: bool) -> Result<()> {
        let mut matrix = Matrix::new(outside.arity());
        outside.iter().for_each(|tuple| matrix.push(tuple, Lit::TRUE));
        self.at_relevant_times(now, |this| {
            let (members, undefined) = this.operand(|this| this.members(&matrix, 0..matrix.arity, decl.domain))?;
            let any = this.circuit().or_all(members);
            let (violation, name) = (this.circuit().and(any, !undefined), this.logic.variable_name(decl.variable));
            this.algebra.obligations.add(violation, || format!("the domain of `{name}` lies within its cover"));
            Ok(())
        })
    }

    /// A test for cycles agrees with the formula that it stands for, unless its operand is `undefined`.
    pub fn audit_cycle_test(&mut self, test: Lit, formula: Lit, undefined: Lit) {
        let differ = self.circuit().xor(test, formula);
        let violation = self.circuit().and(differ, !undefined);
        self.algebra.obligations.add(violation, || "a formula says just that a relation has a cycle".into());
    }
}

impl Translation {
    /// What the audited shortcuts have claimed so far. Each violation includes the facts that its claim may rest on.
    pub fn take_obligations(&mut self) -> Obligations {
        let (mut obligations, facts) = (std::mem::take(&mut self.state.algebra.obligations), self.facts().to_vec());
        let mut included = obligations.list.first().map_or(0, |first| first.facts_known);
        obligations.assumptions.extend(&facts[..included]);
        let (circuit, mut known) = (self.circuit_mut(), Lit::TRUE);
        for obligation in &mut obligations.list {
            let newer = &facts[std::mem::replace(&mut included, obligation.facts_known)..obligation.facts_known];
            known = circuit.and_all(newer.iter().copied().chain([known]));
            obligation.violation = circuit.and(known, obligation.violation);
        }
        obligations
    }

    /// Every cell that another translation of the problem, unrolled as far, has fixed or merged is so in this one too.
    pub fn audit_tightening(&mut self, problem: &Problem, tightened: &Self) {
        // For an input of the other translation, the first literal here that it stands for.
        let mut meanings = FxHashMap::from_iter([(Lit::TRUE, Lit::TRUE)]);
        meanings.extend(tightened.state.switches.iter().copied().zip(self.state.switches.iter().copied()));
        let own: FxHashMap<_, _> = self.numbered_names(problem).zip(self.inputs()).collect();
        let algebra = &mut self.state.algebra;
        for (key, theirs) in tightened.numbered_names(problem).zip(tightened.inputs()) {
            let (Some(&ours), (_, name)) = (own.get(&key), &key) else { continue };
            let ours = ours.negate_if(theirs.is_negated());
            let violation = algebra.circuit.xor(ours, *meanings.entry(theirs.positive()).or_insert(ours));
            algebra.obligations.add(violation, || match theirs.as_constant() {
                Some(value) => format!("`{name}` is {value} in every instance"),
                None => format!("`{name}` is decided by an earlier tuple"),
            });
        }
    }

    /// Swapping two neighbouring interchangeable atoms turns an instance into an instance. Every unknown must be a
    /// relation or a skolem at the top, with inputs of its own.
    pub fn audit_symmetries(&mut self, problem: &Problem, unrolled: &Unrolled, budget: &Budget) -> Result<()> {
        let facts = self.facts().to_vec();
        let is_instance = self.circuit_mut().and_all(facts.into_iter().chain([unrolled.goal]));
        let swaps: Vec<[Atom; 2]> =
            self.symmetry_classes().iter().flat_map(|class| class.windows(2)).map(|pair| [pair[0], pair[1]]).collect();
        let (size, state) = (self.circuit().wires(), &mut self.state);
        for [a, b] in swaps {
            state.algebra.make_room(size)?;
            budget.spend(size as u64)?;
            let (mut renaming, mut conditions) = (Copier::default(), Vec::new());
            let skolems = state.skolems.iter().map(|skolem| &skolem.unknown);
            for Cells { shape, bits } in state.unknowns.relations.iter().flatten().chain(skolems).map(|u| &u.cells) {
                for cell in 0..shape.tuples.len() {
                    let image = shape.image(cell, |atom| atom.swapped(a, b));
                    conditions.extend(image.is_none().then_some(!bits[cell]));
                    let mut images = image.into_iter().flat_map(|image| shape.bits_of(image));
                    for bit in shape.bits_of(cell) {
                        match (bits[bit], images.next().map_or(Lit::FALSE, |image| bits[image])) {
                            (Lit::TRUE, swapped) => conditions.push(swapped),
                            (input, swapped) => renaming.replace(input, swapped),
                        }
                    }
                }
            }
            conditions.push(renaming.copy(&mut state.algebra.circuit, is_instance, 0));
            let stays_an_instance = state.algebra.circuit.and_all(conditions);
            let violation = state.algebra.circuit.and(unrolled.goal, !stays_an_instance);
            let [a, b] = [a, b].map(|atom| problem.bounds.universe().name(atom));
            state.algebra.obligations.add(violation, || format!("`{a}` and `{b}` are interchangeable"));
        }
        Ok(())
    }
}
