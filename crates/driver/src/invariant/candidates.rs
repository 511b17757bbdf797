//! The texts that a proof suggests, in the order in which a reader would like them.

use std::collections::{BTreeMap, BTreeSet};

use tombac_bounds::{Atom, Bounds};
use tombac_budget::{Budget, StopReason};
use tombac_frontend::lemma::{Class, Condition, Lemma, Place, Speller, Term, Test};
use tombac_solve::{Meaning, Owner, Proof};

use super::ground;
use super::lift::{Lifter, atoms_of};

/// The work of guessing at, and spelling, one literal.
const WORK_PER_LITERAL: u64 = 1000;

pub(super) struct Candidates {
    /// All differ. Those come last that name a bit, or count their way to an atom of an order, since they seldom hold
    /// at a larger scope.
    pub texts: Vec<String>,
    /// How many come before those.
    pub general: usize,
    pub mention_monitors: bool,
    pub have_unspelled: bool,
}

impl Candidates {
    pub fn of(proof: &Proof, bounds: &Bounds, speller: &dyn Speller, budget: &Budget) -> Result<Self, StopReason> {
        let classes = proof.system.classes.iter().map(|class| Class::from(&class[..])).collect();
        let (lifter, mut lemmas, mut mention_monitors) = (Lifter { classes, bounds, speller }, BTreeSet::new(), false);
        for clause in proof.invariant.iter().filter_map(|orbit| orbit.clauses.first()) {
            budget.spend(WORK_PER_LITERAL * clause.len() as u64)?;
            let literals = clause.iter().map(|it| (&proof.system.latches[it.latch()].meaning, it.value()));
            mention_monitors |= literals.clone().any(|(meaning, _)| is_of_another_state(meaning));
            lemmas.extend(lifter.guesses(ground::lemma(literals, bounds, speller)));
        }
        lemmas.retain(|lemma| lemma.premises.len() + lemma.conclusions.len() > 0);
        let merged = merged(&lemmas, bounds);
        let merged: Vec<Lemma> = merged.into_iter().filter(|lemma| !lemmas.contains(lemma)).collect();

        let (mut ranked, mut have_unspelled) = (Vec::new(), false);
        for (lemma, is_merged) in merged.iter().map(|it| (it, true)).chain(lemmas.iter().map(|it| (it, false))) {
            budget.spend(WORK_PER_LITERAL)?;
            let Some(text) = speller.spell(lemma) else {
                have_unspelled = true;
                continue;
            };
            ranked.push((Rank::of(lemma, speller.orders()), !is_merged, text.len(), text));
        }
        ranked.sort();
        let mut seen = BTreeSet::new();
        ranked.retain(|(.., text)| seen.insert(text.clone()));
        let general = ranked.partition_point(|(rank, ..)| rank.specifics == 0);
        Ok(Self {
            texts: ranked.into_iter().map(|(.., text)| text).collect(),
            general,
            mention_monitors,
            have_unspelled,
        })
    }
}

/// The lower, the likelier a lemma is to hold at a larger scope, and the easier it is to read.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// Bits, and atoms inside an order.
    specifics: usize,
    /// Ends, neighbours and stretches of an order.
    landmarks: usize,
    size: usize,
}

impl Rank {
    fn of(lemma: &Lemma, orders: &[Class]) -> Self {
        let mut rank = Self { specifics: 0, landmarks: 0, size: lemma.variables.len() };
        let order_of = |atom: &Atom| orders.iter().find(|order| order.contains(atom));
        for (atom, order) in atoms_of(lemma).into_iter().filter_map(|atom| Some((atom, order_of(&atom)?))) {
            let is_end = atom == order[0] || atom == order[order.len() - 1];
            *if is_end { &mut rank.landmarks } else { &mut rank.specifics } += 1;
        }
        for condition in lemma.premises.iter().chain(&lemma.conclusions) {
            rank.size += 1;
            match condition {
                Condition::Value(_, Test::Bit(_)) => rank.specifics += 1,
                Condition::Value(_, Test::Meets(atoms)) if order_of(&atoms[0]).is_some() => rank.landmarks += 1,
                Condition::Precedes { immediately: true, .. } => rank.landmarks += 1,
                _ => {}
            }
        }
        rank
    }
}

fn is_of_another_state(meaning: &Meaning) -> bool {
    match meaning {
        Meaning::Cell { owner, .. } | Meaning::Word { owner, .. } => {
            matches!(owner, Owner::Relation { ahead: 1.., .. })
        }
        Meaning::Monitor { .. } => true,
        Meaning::Switch(_) => false,
    }
}

/// One lemma for several that differ only in the value that one premise gives a place.
fn merged(lemmas: &BTreeSet<Lemma>, bounds: &Bounds) -> Vec<Lemma> {
    let mut groups: BTreeMap<(Lemma, &Place), Vec<&Test>> = BTreeMap::new();
    for lemma in lemmas {
        for (index, premise) in lemma.premises.iter().enumerate() {
            if let Condition::Value(place, test @ (Test::Has(Term::Atom(_)) | Test::Between(..))) = premise {
                let mut rest = lemma.clone();
                rest.premises.remove(index);
                groups.entry((rest, place)).or_default().push(test);
            }
        }
    }
    let mut merged = Vec::new();
    for ((rest, place), mut tests) in groups.into_iter().filter(|(_, tests)| tests.len() > 1) {
        tests.sort();
        let (mut atoms, mut ranges) = (Vec::new(), Vec::<(i64, i64)>::new());
        for test in tests {
            match (test, ranges.last_mut()) {
                (&Test::Has(Term::Atom(atom)), _) => atoms.push(atom),
                (&Test::Between(low, high), Some((_, end))) if low.saturating_sub(1) <= *end => *end = high.max(*end),
                (&Test::Between(low, high), _) => ranges.push((low, high)),
                _ => {}
            }
        }
        let are_all = bounds.bound(place.relation).upper.iter().all(|tuple| atoms.contains(&tuple[tuple.len() - 1]));
        let meets = (atoms.len() > 1).then_some(if are_all { Test::NotEmpty } else { Test::Meets(atoms) });
        for test in meets.into_iter().chain(ranges.into_iter().map(|(low, high)| Test::Between(low, high))) {
            let mut lemma = rest.clone();
            lemma.premises.insert(0, Condition::Value(place.clone(), test));
            merged.push(lemma);
        }
    }
    merged
}
