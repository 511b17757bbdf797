//! Building gates within a budget.
//!
//! Gate builders cannot fail, and one call may make millions of gates. So a circuit whose budget ends is *abandoned*: it
//! makes no more gates and answers with meaningless literals, which lets the builder run to its end in next to no time.
//! A [`Solver`](crate::Solver) refuses such a circuit.

use tombac_budget::{Budget, Meter, StopReason};

use crate::{Circuit, Lit};

#[derive(Clone, Debug, Default)]
pub(crate) struct Metering {
    meter: Meter,
    stopped: Option<StopReason>,
}

impl Metering {
    #[inline]
    pub fn count(&mut self, units: usize) {
        if let Err(reason) = self.meter.spend(units) {
            self.stopped = Some(reason);
        }
    }
}

impl Circuit {
    /// Charges the budget for every gate and wire from now on, until [`Self::stop_metering`].
    pub fn start_metering(&mut self, budget: &Budget) {
        self.metering.meter = Meter::new(budget);
    }

    /// Fails if the circuit has been abandoned.
    pub fn stop_metering(&mut self) -> Result<(), StopReason> {
        self.metering.meter = Meter::default();
        self.metering.stopped.map_or(Ok(()), Err)
    }

    /// Charges work other than making gates. Fails if the circuit has been abandoned.
    #[inline]
    pub fn spend(&mut self, units: usize) -> Result<(), StopReason> {
        self.metering.count(units);
        self.metering.stopped.map_or(Ok(()), Err)
    }

    /// [`Self::cone`] of one root. It makes no gate, and so has to be charged by itself.
    pub(crate) fn metered_cone(
        &mut self,
        root: Lit,
        enter: impl Fn(&Self, Lit) -> bool,
    ) -> Result<Vec<Lit>, StopReason> {
        let mut metering = std::mem::take(&mut self.metering);
        let cone = self.cone(&[root], |lit| {
            metering.count(1);
            metering.stopped.is_none() && enter(self, lit)
        });
        self.metering = metering;
        self.spend(0).map(|()| cone)
    }

    pub fn meter(&mut self) -> &mut Meter {
        &mut self.metering.meter
    }

    #[inline]
    pub(crate) fn is_abandoned(&self) -> bool {
        self.metering.stopped.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Solver, word};

    fn abandoned() -> Circuit {
        let mut circuit = Circuit::new();
        let [a, b] = [0, 1].map(|_| word::inputs(&mut circuit, 300));
        circuit.start_metering(&Budget::default().with_work(10_000));
        word::multiply(&mut circuit, &a, &b);
        circuit
    }

    #[test]
    fn a_builder_makes_no_gates_once_the_budget_has_ended() {
        let mut circuit = abandoned();
        assert_eq!(circuit.stop_metering(), Err(StopReason::Work));
        assert!(circuit.wires() < 20_000, "{}", circuit.wires());
    }

    #[test]
    fn quantifying_a_large_body_is_charged_for() {
        let mut circuit = Circuit::new();
        let [a, b] = [0, 1].map(|_| word::inputs(&mut circuit, 100));
        let body = word::multiply(&mut circuit, &a, &b)[99];
        circuit.start_metering(&Budget::default().with_work(5_000));
        circuit.forall(a.to_vec(), Vec::new(), body);
        assert_eq!(circuit.stop_metering(), Err(StopReason::Work));
    }

    #[test]
    #[should_panic = "abandoned"]
    fn an_abandoned_circuit_is_never_solved() {
        let _ = Solver::default().solve(&abandoned(), &[], None, &Budget::default());
    }
}
