//! From a lemma about particular atoms to guesses at one about all atoms.

use std::collections::BTreeMap;

use tombac_bounds::{Atom, Bounds};
use tombac_frontend::lemma::{Class, Condition, Lemma, Place, Speller, Term, Test};

/// A lemma with more ordered atoms than this is left with their names, since each variable multiplies its cost.
const MAX_ORDERED_VARIABLES: usize = 3;

pub(super) struct Lifter<'a> {
    pub classes: Vec<Class>,
    pub bounds: &'a Bounds,
    pub speller: &'a dyn Speller,
}

impl Lifter<'_> {
    pub fn guesses(&self, ground: Lemma) -> Vec<Lemma> {
        let mut guesses = self.by_excluded_value(&ground);
        guesses.extend(self.with_threshold(&ground).into_iter().chain(self.with_existential(&ground)).chain([ground]));
        guesses.iter_mut().for_each(|lemma| self.quantify_unnamed(lemma));
        let over_orders: Vec<Lemma> = guesses.iter().flat_map(|lemma| self.over_orders(lemma)).collect();
        guesses.extend(over_orders);
        let without_distinctness: Vec<Lemma> = guesses.iter().map(|lemma| self.without_distinctness(lemma)).collect();
        let at_most_one: Vec<Lemma> = guesses.iter().filter_map(at_most_one).collect();
        guesses.extend(without_distinctness.into_iter().chain(at_most_one));
        guesses
    }

    /// An atom with no name and no class is the only one of its kind.
    fn class_of(&self, atom: Atom) -> Class {
        self.classes.iter().find(|class| class.contains(&atom)).cloned().unwrap_or_else(|| [atom].into())
    }

    /// That a function has one of some ordered values is that it has none of the others. A lemma about one of those can
    /// be put in terms of the order.
    fn by_excluded_value(&self, ground: &Lemma) -> Vec<Lemma> {
        let expand = |(index, conclusion): (usize, &Condition)| {
            let (place, allowed) = match conclusion {
                Condition::Value(place, Test::Has(Term::Atom(atom))) => (place, std::slice::from_ref(atom)),
                Condition::Value(place, Test::Meets(atoms)) => (place, &atoms[..]),
                _ => return None,
            };
            let order = self.speller.orders().iter().find(|order| order.contains(&allowed[0]))?;
            let without = |&excluded: &Atom| {
                let mut lemma = ground.clone();
                lemma.conclusions.remove(index);
                lemma.premises.push(Condition::Value(place.clone(), Test::Has(Term::Atom(excluded))));
                lemma
            };
            let is_function = self.bounds.bound(place.relation).functional;
            is_function.then(|| order.iter().filter(|atom| !allowed.contains(atom)).map(without).collect())
        };
        ground.conclusions.iter().enumerate().find_map(expand).unwrap_or_default()
    }

    /// A clause that forbids some set bits of an integer often stands for one that forbids every value from there up.
    fn with_threshold(&self, ground: &Lemma) -> Option<Lemma> {
        let bit_of = |condition: &Condition| match condition {
            Condition::Value(place, Test::Bit(bit)) => Some((place.clone(), *bit)),
            _ => None,
        };
        let ((place, _), greatest) = (ground.premises.iter().find_map(bit_of)?, self.bounds.universe().max_int());
        let set = ground.premises.iter().filter_map(bit_of).filter(|(it, _)| *it == place);
        let least = i64::try_from(set.map(|(_, bit)| 1u64 << bit).sum::<u64>()).ok().filter(|&it| it <= greatest)?;
        let (mut lemma, is_other) = (ground.clone(), |it: &Condition| bit_of(it).is_none_or(|(of, _)| of != place));
        lemma.premises.retain(is_other);
        lemma.conclusions.retain(is_other);
        lemma.premises.push(Condition::Value(place, Test::Between(least, greatest)));
        Some(lemma)
    }

    /// A clause that names every atom of a class, and says the same of several, says it of some atom.
    fn with_existential(&self, ground: &Lemma) -> Option<Lemma> {
        let (atoms, mut lemma) = (atoms_of(ground), ground.clone());
        for class in self.classes.iter().filter(|class| class.iter().all(|atom| atoms.contains(atom))) {
            let mut alike: BTreeMap<Vec<(Condition, bool)>, Vec<Atom>> = BTreeMap::new();
            class.iter().for_each(|&atom| alike.entry(said_of(&lemma, atom)).or_default().push(atom));
            let (any, members) = alike.into_iter().max_by_key(|(_, members)| members.len())?;
            // That two atoms do not both have something is more likely to mean "no two" than "not all".
            let least = if any.iter().any(|&(_, holds)| holds) { 2 } else { 3 };
            if members.len() < least || any.iter().any(|(it, _)| matches!(it, Condition::Exists { .. })) {
                continue;
            }
            let is_other = |condition: &Condition| !members.iter().any(|&member| mentions(condition, member));
            lemma.premises.retain(is_other);
            lemma.conclusions.retain(is_other);
            let others = class.iter().filter(|atom| !members.contains(atom));
            let except: Vec<Term> = others.copied().map(Term::Atom).collect();
            lemma.conclusions.push(Condition::Exists { class: class.clone(), except, any });
        }
        (lemma != *ground).then_some(lemma)
    }

    fn quantify_unnamed(&self, lemma: &mut Lemma) {
        lemma.are_distinct = true;
        for atom in atoms_of(lemma).into_iter().filter(|&atom| !self.speller.has_name(atom)) {
            quantify(lemma, atom, self.class_of(atom));
        }
    }

    /// The lemma for any atoms in place of its ordered ones: distinct ones, ones in the same order, and ones that are
    /// also neighbours where these are. Each also with the ends of the order left as they are.
    fn over_orders(&self, lemma: &Lemma) -> Vec<Lemma> {
        let (atoms, mut guesses) = (atoms_of(lemma), Vec::new());
        for (keeps_ends, is_chain, keeps_neighbours) in
            [false, true].into_iter().flat_map(|ends| [(ends, false, false), (ends, true, false), (ends, true, true)])
        {
            let mut guess = lemma.clone();
            for order in self.speller.orders() {
                let is_kept = |place: usize| keeps_ends && (place == 0 || place + 1 == order.len());
                let places = (0..order.len()).filter(|&place| !is_kept(place) && atoms.contains(&order[place]));
                let variables: Vec<_> = places.map(|at| (at, quantify(&mut guess, order[at], order.clone()))).collect();
                for pair in variables.windows(2).filter(|_| is_chain) {
                    let immediately = keeps_neighbours && pair[0].0 + 1 == pair[1].0;
                    guess.premises.insert(0, Condition::Precedes { earlier: pair[0].1, later: pair[1].1, immediately });
                }
            }
            if (1..=MAX_ORDERED_VARIABLES).contains(&(guess.variables.len() - lemma.variables.len())) {
                guesses.push(guess);
            }
        }
        guesses
    }

    /// A variable that is then only said to be in one set is needless: that set is not empty.
    fn without_distinctness(&self, lemma: &Lemma) -> Lemma {
        let mut lemma = Lemma { are_distinct: false, ..lemma.clone() };
        for variable in (0..lemma.variables.len()).rev() {
            let (term, class) = (Term::Variable(variable), lemma.variables[variable].clone());
            let uses = uses_of(&mut lemma, variable);
            let covers = |place: &Place| {
                self.bounds.bound(place.relation).upper.iter().all(|tuple| class.contains(&tuple[tuple.len() - 1]))
            };
            let only_use = lemma.premises.iter_mut().find_map(|premise| match premise {
                Condition::Value(place, test) if uses == 1 && *test == Test::Has(term) && covers(place) => Some(test),
                _ => None,
            });
            let Some(test) = only_use else { continue };
            *test = Test::NotEmpty;
            remove_variable(&mut lemma, variable);
        }
        lemma
    }
}

/// For a lemma with two distinct variables that are only said to be in one set.
fn at_most_one(lemma: &Lemma) -> Option<Lemma> {
    let mut lemma = lemma.clone();
    let (index, place, variables) = lemma.premises.windows(2).enumerate().find_map(|(index, pair)| match pair {
        [
            Condition::Value(place, Test::Has(Term::Variable(a))),
            Condition::Value(other, Test::Has(Term::Variable(b))),
        ] => (place == other).then(|| (index, place.clone(), [*a.max(b), *a.min(b)])),
        _ => None,
    })?;
    if variables.iter().any(|&variable| uses_of(&mut lemma, variable) > 1) {
        return None;
    }
    lemma.premises.drain(index..index + 2);
    lemma.conclusions.push(Condition::Value(place, Test::AtMostOne));
    variables.into_iter().for_each(|variable| remove_variable(&mut lemma, variable));
    Some(lemma)
}

fn uses_of(lemma: &mut Lemma, variable: usize) -> usize {
    let mut uses = 0;
    lemma.visit_terms(&mut |term| uses += usize::from(*term == Term::Variable(variable)));
    uses
}

/// Nothing may use it.
fn remove_variable(lemma: &mut Lemma, variable: usize) {
    lemma.variables.remove(variable);
    lemma.visit_terms(&mut |term| match term {
        Term::Variable(later) if *later > variable => *later -= 1,
        _ => {}
    });
}

/// Each once, in the order of their first use.
pub(super) fn atoms_of(lemma: &Lemma) -> Vec<Atom> {
    let mut atoms = Vec::new();
    lemma.clone().visit_terms(&mut |term| match *term {
        Term::Atom(atom) if !atoms.contains(&atom) => atoms.push(atom),
        _ => {}
    });
    atoms
}

fn quantify(lemma: &mut Lemma, atom: Atom, class: Class) -> Term {
    let variable = Term::Variable(lemma.variables.len());
    lemma.variables.push(class);
    lemma.visit_terms(&mut |term| *term = if *term == Term::Atom(atom) { variable } else { *term });
    variable
}

fn mentions(condition: &Condition, atom: Atom) -> bool {
    let mut is_mentioned = false;
    condition.clone().visit_terms(&mut |term| is_mentioned |= *term == Term::Atom(atom));
    is_mentioned
}

/// The disjuncts of a lemma that mention an atom, with the witness in its place.
fn said_of(lemma: &Lemma, atom: Atom) -> Vec<(Condition, bool)> {
    let all = lemma.premises.iter().map(|it| (it, false)).chain(lemma.conclusions.iter().map(|it| (it, true)));
    let mut said: Vec<_> = all.filter(|(it, _)| mentions(it, atom)).map(|(it, holds)| (it.clone(), holds)).collect();
    for (condition, _) in &mut said {
        condition.visit_terms(&mut |term| *term = if *term == Term::Atom(atom) { Term::Witness } else { *term });
    }
    said.sort();
    said
}
