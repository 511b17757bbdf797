//! The affine hull of a set of integer states.

use crate::term::{Linear, Term, Terms};

/// The linear equations that hold at every point added so far.
#[derive(Clone, Default)]
pub struct AffineHull {
    pub equations: Option<Vec<Linear>>,
}

impl AffineHull {
    pub fn add(&mut self, terms: &Terms, integers: &[Term], inputs: &[u64]) {
        let through_point =
            |&integer: &Term| Linear::part(integer).with_constant(-Linear::part(integer).value_at(terms, inputs));
        let equations = self.equations.get_or_insert_with(|| integers.iter().map(through_point).collect());
        let broken = (0..equations.len()).filter(|&at| equations[at].value_at(terms, inputs) != 0);
        let Some(pivot) = broken.min_by_key(|&at| equations[at].parts.len()) else { return };
        let pivot = equations.remove(pivot);
        let repaired = |equation: &Linear| match equation.value_at(terms, inputs) {
            0 => Some(equation.clone()),
            miss => Some(equation.times(pivot.value_at(terms, inputs))?.plus(-miss, &pivot)?.tightened()),
        };
        *equations = equations.iter().filter_map(repaired).collect();
    }
}
