//! Blocking the instances already found, at a cost that does not grow with their number.
//!
//! Each found instance needs a blocking clause, and a solver that holds them all is slower with every one. So the
//! search space is cut into cubes, each of which fixes some cells, and the solver holds the clauses of one cube only. A
//! cube with too many is split on the cell that divides them most evenly. A cube with no instance left is dropped.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombac_bounds::Instance;
use tombac_budget::{Budget, StopReason};
use tombac_circuit::{Lit, Outcome};
use tombac_translate::{Encoded, Translation, Unrolled};

use crate::Halt;
use crate::quantified::{CircuitOwner, Context, Search};

/// The most blocking clauses that the solver holds at once.
const MAX_BLOCKED: usize = 128;

#[derive(Default)]
pub(crate) struct Exclusions {
    by_length: FxHashMap<usize, Partition>,
    /// The length and the cube whose clauses the solver holds, and how many of them.
    loaded: (usize, Vec<Choice>, usize),
}

/// A place among the instance's bits, and its value.
type Choice = (usize, bool);

/// Disjoint cubes that cover the instances of one length that are still to be found. The last is searched first.
struct Partition {
    bits: Vec<Lit>,
    cubes: Vec<Cube>,
    /// How many of the excluded instances have been put into cubes.
    placed: usize,
}

#[derive(Default)]
struct Cube {
    choices: Vec<Choice>,
    blocked: Vec<Encoded>,
}

fn fits(instance: &Encoded, (place, value): Choice) -> bool {
    instance.values.get(place).is_none_or(|bit| *bit == value)
}

impl Cube {
    /// Keeps the half with the latest instance, near which the solver is searching, and returns the other.
    fn split(&mut self, bits: usize) -> Option<Cube> {
        let mut counts = vec![0; self.blocked.iter().map(|instance| instance.values.len()).fold(bits, usize::min)];
        for instance in &self.blocked {
            instance.values[..counts.len()].iter_ones().for_each(|place| counts[place] += 1);
        }
        let evenness = counts.iter().map(|&count: &usize| count.min(self.blocked.len() - count));
        let (place, _) = evenness.enumerate().rev().max_by_key(|&(_, smaller)| smaller).filter(|&(_, n)| n > 0)?;
        let kept = self.blocked.last()?.values[place];
        let blocked = self.blocked.extract_if(.., |instance| !fits(instance, (place, kept))).collect();
        let choices = [&self.choices[..], &[(place, !kept)]].concat();
        self.choices.push((place, kept));
        Some(Cube { choices, blocked })
    }
}

impl Exclusions {
    /// Takes in the instances that have been excluded since this length was last searched.
    pub fn update(
        &mut self,
        length: usize,
        translation: &mut Translation,
        unrolled: &Unrolled,
        excluded: &[Arc<Instance>],
        budget: &Budget,
    ) -> Result<(), StopReason> {
        let whole = || Partition { bits: Vec::new(), cubes: vec![Cube::default()], placed: 0 };
        let partition = self.by_length.entry(length).or_insert_with(whole);
        for instance in &excluded[std::mem::replace(&mut partition.placed, excluded.len())..] {
            let Some(encoded) = translation.encode(unrolled, instance) else { continue };
            budget.spend(encoded.values.len() as u64)?;
            if partition.bits.len() < encoded.values.len() {
                partition.bits = translation.instance_bits(unrolled);
            }
            for cube in &mut partition.cubes {
                // Cubes differ in their latest choices.
                if cube.choices.iter().rev().all(|&choice| fits(&encoded, choice)) {
                    cube.blocked.push(encoded.clone());
                }
            }
        }
        Ok(())
    }

    /// Looks for an instance of this length that is not excluded. [`Self::update`] must come first.
    pub fn decide(
        &mut self,
        length: usize,
        search: &mut Search,
        owner: &mut dyn CircuitOwner,
        goal: Lit,
        switches: &[Lit],
        context: &mut Context,
    ) -> Result<Outcome, Halt> {
        let Partition { bits, cubes, .. } = self.by_length.get_mut(&length).expect("the length has been updated");
        let (mut used, mut unsearched) = (Vec::new(), cubes.len());
        while let Some(place) = unsearched.checked_sub(1) {
            if cubes[place].blocked.len() > MAX_BLOCKED
                && let Some(other) = cubes[place].split(bits.len())
            {
                context.budget.charge((other.blocked.len() + cubes[place].blocked.len()) as u64);
                cubes.insert(place, other);
                unsearched += 1;
                continue;
            }
            let cube = &cubes[place];
            if (self.loaded.0, &self.loaded.1) != (length, &cube.choices) {
                search.retract();
                self.loaded = (length, cube.choices.clone(), 0);
            }
            for instance in &cube.blocked[std::mem::replace(&mut self.loaded.2, cube.blocked.len())..] {
                let differences = bits.iter().zip(&instance.values).map(|(bit, value)| bit.negate_if(*value));
                search.assert_retractable(owner.circuit(), differences.chain([!instance.loops_alike]).collect());
            }
            let choices = cube.choices.iter().map(|&(place, value)| bits[place].negate_if(!value));
            let assumptions: Vec<Lit> = switches.iter().copied().chain([goal]).chain(choices).collect();
            let failed = match search.decide(owner, &assumptions, None, context)? {
                Outcome::Unsat(failed) => failed,
                outcome => return Ok(outcome),
            };
            let used_before = used.len();
            used.extend(failed.into_iter().filter(|lit| switches.contains(lit)));
            // A cube that is empty only under these switches may have instances under others.
            if used.len() == used_before {
                cubes.remove(place);
            }
            unsearched = place;
        }
        Ok(Outcome::Unsat(used))
    }
}
