//! A statement about one state, in a form that any language can spell.

use std::sync::Arc;

use tombac_bounds::{Atom, Relation};

/// For all values of the variables, the premises together imply some conclusion.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lemma {
    /// The atoms that each variable ranges over, as far as they exist.
    pub variables: Vec<Class>,
    /// Whether two variables of one class always differ.
    pub are_distinct: bool,
    pub premises: Vec<Condition>,
    pub conclusions: Vec<Condition>,
}

/// Atoms that are interchangeable, in ascending order, or those of one of [`Speller::orders`].
pub type Class = Arc<[Atom]>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Condition {
    /// Two variables of an ordered class.
    Precedes {
        earlier: Term,
        later: Term,
        immediately: bool,
    },
    Value(Place, Test),
    /// For some [`Term::Witness`] in the class, other than those in `except`, some condition has its value.
    Exists {
        class: Class,
        except: Vec<Term>,
        any: Vec<(Condition, bool)>,
    },
}

/// The set of last atoms of the tuples that start with `prefix`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub relation: Relation,
    pub prefix: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Test {
    Has(Term),
    NotEmpty,
    AtMostOne,
    /// It has one of these atoms, which ascend and have names.
    Meets(Vec<Atom>),
    /// Its integer, or 0 if it has none, lies between these, which are included.
    Between(i64, i64),
    /// This bit of that integer is set, counting from the lowest.
    Bit(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    /// An index into [`Lemma::variables`].
    Variable(usize),
    Witness,
    Atom(Atom),
}

impl Lemma {
    /// The atoms of a [`Test::Meets`] are no terms.
    pub fn visit_terms(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.premises.iter_mut().chain(&mut self.conclusions).for_each(|condition| condition.visit_terms(visit));
    }
}

impl Condition {
    pub fn visit_terms(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        match self {
            Self::Precedes { earlier, later, .. } => [earlier, later].into_iter().for_each(visit),
            Self::Value(place, test) => {
                let last = if let Test::Has(last) = test { Some(last) } else { None };
                place.prefix.iter_mut().chain(last).for_each(visit);
            }
            Self::Exists { except, any, .. } => {
                except.iter_mut().for_each(&mut *visit);
                any.iter_mut().for_each(|(condition, _)| condition.visit_terms(visit));
            }
        }
    }
}

/// Writes lemmas about one lowered problem as text that [`FrontEnd::lower_query`](crate::FrontEnd::lower_query) reads.
///
/// Its text may mean something else than the lemma, or nothing. Whoever relies on it must read it back and check it.
pub trait Speller {
    /// Whether the atom can be written without a variable.
    fn has_name(&self, atom: Atom) -> bool;

    /// The total orders that the bounds fix, each from its first atom to its last.
    fn orders(&self) -> &[Class];

    /// `None` if the language has no words for some part of it.
    fn spell(&self, lemma: &Lemma) -> Option<String>;
}
