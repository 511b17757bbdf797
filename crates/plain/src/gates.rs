//! A circuit of inputs and hash-consed AND gates, and its Tseitin clauses.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use tombac_budget::{Budget, Meter, StopReason};

use crate::Result;

/// A DIMACS literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lit(i32);

pub const TRUE: Lit = Lit(1);
pub const FALSE: Lit = Lit(-1);

impl Lit {
    /// Itself if `positive`, and otherwise its negation.
    pub fn signed(self, positive: bool) -> Lit {
        if positive { self } else { !self }
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(-self.0)
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Gate {
    Input(usize),
    And(SmallVec<[Lit; 4]>),
}

pub struct Gates {
    /// Variable `v` is at index `v - 1`, after its operands. The first is the empty conjunction, which is true.
    gates: IndexSet<Gate, FxBuildHasher>,
    meter: Meter,
    /// Once this is set, new gates are meaningless and [`Self::into_clauses`] fails.
    stopped: Option<StopReason>,
}

impl Gates {
    pub fn new(budget: &Budget) -> Self {
        let gates = IndexSet::from_iter([Gate::And(SmallVec::new())]);
        Self { gates, meter: Meter::new(budget), stopped: budget.stop_reason() }
    }

    pub fn spend(&mut self, units: usize) -> Result<()> {
        self.stopped = self.stopped.or_else(|| self.meter.spend(units).err());
        self.stopped.map_or(Ok(()), |reason| Err(reason.into()))
    }

    fn intern(&mut self, gate: Gate) -> Lit {
        let count = self.gates.len();
        if count == i32::MAX as usize {
            self.stopped = Some(StopReason::Memory);
        } else if count == self.gates.capacity() {
            self.stopped = self.stopped.or(self.meter.reserve::<Gate>(2 * count).err());
        }
        if self.spend(2).is_err() { FALSE } else { Lit(self.gates.insert_full(gate).0 as i32 + 1) }
    }

    pub fn input(&mut self) -> Lit {
        self.intern(Gate::Input(self.gates.len()))
    }

    pub fn all(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        let mut parts: SmallVec<[Lit; 4]> = parts.into_iter().filter(|&part| part != TRUE).collect();
        parts.sort_unstable_by_key(|part| (part.0.abs(), part.0));
        parts.dedup();
        match parts[..] {
            [] => TRUE,
            [only] => only,
            _ if parts[0] == FALSE || parts.windows(2).any(|pair| pair[0] == !pair[1]) => FALSE,
            _ => self.intern(Gate::And(parts)),
        }
    }

    pub fn any(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(parts.into_iter().map(|part| !part))
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        self.all([a, b])
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        self.any([a, b])
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.choose(a, !b, b)
    }

    pub fn choose(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        if then == otherwise {
            return then;
        }
        let cases = [self.and(condition, then), self.and(!condition, otherwise)];
        self.any(cases)
    }

    /// A sequential counter: `more_than[n]` says that more than `n` of the literals so far are true.
    pub fn at_most(&mut self, literals: &[Lit], most: usize) -> Result<Lit> {
        if literals.len() <= most {
            return Ok(TRUE);
        }
        let mut more_than = vec![FALSE; most + 1];
        for &literal in literals {
            self.spend(most + 1)?;
            for count in (0..=most).rev() {
                let reached = self.and(literal, if count == 0 { TRUE } else { more_than[count - 1] });
                more_than[count] = self.or(more_than[count], reached);
            }
        }
        Ok(!more_than[most])
    }

    /// The number of variables, and clauses that assert `root` and define each gate beneath it.
    pub fn into_clauses(mut self, root: Lit) -> Result<(u32, Vec<i32>)> {
        let mut literals = vec![TRUE.0, 0, root.0, 0];
        let mut is_needed = vec![false; self.gates.len() + 1];
        is_needed[root.0.unsigned_abs() as usize] = true;
        for variable in (2..=self.gates.len()).rev() {
            if let (Gate::And(parts), true) = (&self.gates[variable - 1], is_needed[variable]) {
                let gate = variable as i32;
                for part in parts {
                    is_needed[part.0.unsigned_abs() as usize] = true;
                    literals.extend([-gate, part.0, 0]);
                }
                literals.extend(parts.iter().map(|part| -part.0).chain([gate, 0]));
            }
            self.spend(1)?;
        }
        self.spend(0)?;
        Ok((self.gates.len() as u32, literals))
    }
}
