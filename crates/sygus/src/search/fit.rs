//! Linear functions through integer examples. Their coefficients are soon too large to reach by enumeration.

use tombac_budget::StopReason;

use super::affine::AffineHull;
use crate::sample::Cell;
use crate::term::{Linear, Op, Sort, Term, Value};
use crate::worker::Worker;

/// A trial takes longer with more parameters, so there are fewer.
const EFFORT: usize = 32_000;
/// Any few examples lie on a plane, so a function must fit this many more to be kept.
const SPARE_EXAMPLES: usize = 2;

/// Functions of the integer parameters that each give the target of many cells.
pub fn planes(worker: &mut Worker, parameters: &[Sort], random: &mut fastrand::Rng) -> Result<Vec<Term>, StopReason> {
    let (terms, cells) = (&mut worker.terms, &worker.sample.cells);
    let result = terms.leaf(Op::Param(parameters.len() as u32), Sort::Int);
    let integers = (0..).zip(parameters).filter(|parameter| *parameter.1 == Sort::Int);
    let mut axes: Vec<Term> = integers.map(|(at, _)| terms.leaf(Op::Param(at), Sort::Int)).chain([result]).collect();
    axes.sort_unstable();
    let example = |cell: &Cell| Some([&cell.inputs[..], &[cell.target?]].concat());
    let mut left: Vec<Vec<Value>> = cells.iter().filter_map(example).collect();
    let mut planes = Vec::new();
    for _ in 0..EFFORT / axes.len().pow(2) {
        worker.budget.check()?;
        if left.len() < axes.len() + SPARE_EXAMPLES {
            break;
        }
        let mut hull = AffineHull::default();
        (0..axes.len()).for_each(|_| hull.add(terms, &axes, &left[random.usize(..left.len())]));
        let Some([plane]) = hull.equations.as_deref() else { continue };
        let (sign, is_on) = (plane.coefficient(result), |example: &Vec<Value>| plane.value_at(terms, example) == 0);
        if sign.abs() == 1 && left.iter().filter(|example| is_on(example)).count() >= axes.len() + SPARE_EXAMPLES {
            left.retain(|example| !is_on(example));
            planes.extend(plane.plus(-sign, &Linear::part(result)).and_then(|rest| rest.times(-sign)));
        }
    }
    Ok(planes.iter().map(|plane| plane.to_term(terms)).collect())
}
