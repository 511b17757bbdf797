//! Terms compiled to straight-line code, to be evaluated many times.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Numbers, Op, Operation, Term, Terms, Value};
use crate::interrupt::tick;

/// One step for each subterm. Step `i` writes register `i`, and the last one is the result.
#[derive(Clone, Debug)]
pub struct Tape {
    steps: Vec<Step>,
    numbers: Arc<Numbers>,
}

#[derive(Clone, Debug)]
struct Step {
    operation: Operation,
    args: SmallVec<[u32; 4]>,
}

impl Step {
    /// Three registers whatever the arity, so that all operators share one signature.
    fn operands(&self) -> [usize; 3] {
        [0, 1, 2].map(|at| self.args[at.min(self.args.len() - 1)] as usize)
    }
}

impl Tape {
    pub fn new(terms: &Terms, root: Term) -> Self {
        let order = terms.subterms(&[root]);
        let register = |term: &Term| order.partition_point(|earlier| earlier < term) as u32;
        let step = |&term: &Term| Step {
            operation: terms.operation(term),
            args: terms[term].args.iter().map(register).collect(),
        };
        Self { steps: order.iter().inspect(|_| tick(1)).map(step).collect(), numbers: terms.numbers.clone() }
    }

    /// The value on one row. `input` gives the value of a variable, or of a call from its arguments.
    pub fn evaluate(&self, input: impl FnMut(Op, &[Value]) -> Value) -> Value {
        self.registers(input)[self.steps.len() - 1]
    }

    /// [`Self::evaluate`] for every subterm, bottom-up.
    #[inline]
    pub fn registers(&self, mut input: impl FnMut(Op, &[Value]) -> Value) -> SmallVec<[Value; 64]> {
        tick(self.steps.len());
        let mut registers: SmallVec<[Value; 64]> = SmallVec::with_capacity(self.steps.len());
        for step in &self.steps {
            let value = match step.operation.op {
                Op::Const(value) => value,
                op if op.is_input() => {
                    let args: SmallVec<[Value; 8]> = step.args.iter().map(|&arg| registers[arg as usize]).collect();
                    input(op, &args)
                }
                _ => {
                    let operands = step.operands().map(|arg| registers[arg]);
                    step.operation.apply(&self.numbers, operands).unwrap_or_else(|| self.numbers.guess())
                }
            };
            registers.push(value);
        }
        registers
    }

    /// The value where leaves have the values that `input` gives, unless it depends on a result that is open or too
    /// large. Unlike [`Self::evaluate`], this never guesses.
    pub fn evaluate_exactly(&self, input: impl Fn(Op) -> Value) -> Option<Value> {
        tick(self.steps.len());
        let mut registers: Vec<Option<Value>> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            let operands = || step.operands().map(|arg| registers[arg]);
            let value = match step.operation.op {
                Op::Const(value) => Some(value),
                op if op.is_input() => Some(input(op)),
                op => match (op, operands()) {
                    (Op::Ite, [Some(1), branch, _] | [Some(0), _, branch]) => branch,
                    (_, [Some(a), Some(b), Some(c)]) => step.operation.apply(&self.numbers, [a, b, c]),
                    _ => None,
                },
            };
            registers.push(value);
        }
        registers.pop()?
    }

    /// The value where variables, or parameters, have the values in `row`.
    pub fn at(&self, row: &[Value]) -> Value {
        self.evaluate(|op, _| match op {
            Op::Var(index) | Op::Param(index) => row[index as usize],
            _ => unreachable!("{op:?} has no value on a row"),
        })
    }

    /// [`Self::at`] for each row.
    pub fn over<R: AsRef<[Value]>>(&self, rows: &[R]) -> Vec<Value> {
        // Blocks keep the registers of a long tape in cache.
        let block = ((1 << 16) / self.steps.len()).clamp(1, 256);
        let mut values = Vec::with_capacity(rows.len());
        for rows in rows.chunks(block) {
            values.extend_from_slice(Columns::new(self, rows).result());
        }
        values
    }
}

/// A tape with a column of values in each register. What does not depend on a hole is computed once.
#[derive(Clone, Debug)]
pub struct Columns {
    rows: usize,
    registers: Vec<Value>,
    /// The register of each hole that occurs.
    holes: Vec<Option<usize>>,
    varying: Vec<(usize, Operation, [usize; 3])>,
    numbers: Arc<Numbers>,
}

impl Columns {
    pub fn new<R: AsRef<[Value]>>(tape: &Tape, rows: &[R]) -> Self {
        let registers = vec![0; rows.len() * tape.steps.len()];
        let numbers = tape.numbers.clone();
        let mut columns = Self { rows: rows.len(), registers, holes: Vec::new(), varying: Vec::new(), numbers };
        let mut varies = vec![false; tape.steps.len()];
        for (register, step) in tape.steps.iter().enumerate() {
            tick(1);
            let column = &mut columns.registers[register * rows.len()..][..rows.len()];
            match step.operation.op {
                Op::Const(value) => column.fill(value),
                Op::Var(index) | Op::Param(index) => {
                    column.iter_mut().zip(rows).for_each(|(cell, row)| *cell = row.as_ref()[index as usize]);
                }
                Op::Hole(index) => {
                    columns.holes.resize(columns.holes.len().max(index as usize + 1), None);
                    columns.holes[index as usize] = Some(register);
                    varies[register] = true;
                }
                _ if step.args.iter().any(|&arg| varies[arg as usize]) => {
                    columns.varying.push((register, step.operation, step.operands()));
                    varies[register] = true;
                }
                _ => columns.compute(register, step.operation, step.operands()),
            }
        }
        columns
    }

    #[inline]
    fn compute(&mut self, register: usize, operation: Operation, [a, b, c]: [usize; 3]) {
        let rows = self.rows;
        let (done, rest) = self.registers.split_at_mut(register * rows);
        let operands = [&done[a * rows..][..rows], &done[b * rows..][..rows], &done[c * rows..][..rows]];
        operation.apply_to_columns(&self.numbers, &mut rest[..rows], operands);
    }

    #[inline]
    pub fn set_hole(&mut self, hole: usize, column: &[Value]) {
        if let Some(&Some(register)) = self.holes.get(hole) {
            self.registers[register * self.rows..][..self.rows].copy_from_slice(column);
        }
    }

    /// The result for the holes as last set.
    #[inline]
    pub fn run(&mut self) -> &[Value] {
        tick(self.varying.len());
        for index in 0..self.varying.len() {
            let (register, operation, operands) = self.varying[index];
            self.compute(register, operation, operands);
        }
        self.result()
    }

    pub fn result(&self) -> &[Value] {
        &self.registers[self.registers.len() - self.rows..]
    }
}
