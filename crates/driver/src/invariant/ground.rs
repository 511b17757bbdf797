//! A clause over latches, as a lemma about particular atoms.

use std::collections::BTreeMap;

use tombac_bounds::{Atom, Bounds, Relation};
use tombac_frontend::lemma::{Condition, Lemma, Place, Speller, Term, Test};
use tombac_solve::{Meaning, Owner};

/// What a clause says of the last column after one prefix.
#[derive(Default)]
struct Column {
    /// The clause holds if one of these is absent.
    absent: Vec<Atom>,
    /// It holds if one of these is present.
    present: Vec<Atom>,
    /// For an integer held as a word: it holds if whether there is one has this value.
    has_word: Option<bool>,
    /// It holds if one of these bits has its value.
    bits: BTreeMap<u32, bool>,
}

/// Leaves out what the literals say of monitors, skolems and later states. The lemma is then stronger than the clause,
/// and often still true.
pub(super) fn lemma<'a>(
    literals: impl Iterator<Item = (&'a Meaning, bool)>,
    bounds: &Bounds,
    speller: &dyn Speller,
) -> Lemma {
    let mut columns: BTreeMap<(Relation, &[Atom]), Column> = BTreeMap::new();
    for (meaning, value) in literals {
        match *meaning {
            Meaning::Cell { owner: Owner::Relation { relation, ahead: 0 }, ref tuple } => {
                let Some((&last, prefix)) = tuple.split_last() else { continue };
                let column = columns.entry((relation, prefix)).or_default();
                if value { &mut column.present } else { &mut column.absent }.push(last);
            }
            Meaning::Word { owner: Owner::Relation { relation, ahead: 0 }, ref prefix, bit } => {
                let column = columns.entry((relation, prefix)).or_default();
                match bit {
                    Some(bit) => _ = column.bits.insert(bit as u32, value),
                    None => column.has_word = Some(value),
                }
            }
            _ => {}
        }
    }
    let mut lemma = Lemma::default();
    for ((relation, prefix), mut column) in columns {
        let place = Place { relation, prefix: prefix.iter().copied().map(Term::Atom).collect() };
        let mut state = |is_conclusion: bool, test| {
            let conditions = if is_conclusion { &mut lemma.conclusions } else { &mut lemma.premises };
            conditions.push(Condition::Value(place.clone(), test));
        };
        let possible = bounds.bound(relation).upper.iter().filter(|tuple| tuple.starts_with(prefix)).count();
        for atom in column.absent {
            state(false, if possible == 1 { Test::NotEmpty } else { Test::Has(Term::Atom(atom)) });
        }
        column.present.sort_unstable();
        if column.present.len() == possible {
            state(true, Test::NotEmpty);
        } else if column.present.len() > 1 && column.present.iter().all(|&atom| speller.has_name(atom)) {
            state(true, Test::Meets(column.present));
        } else {
            column.present.into_iter().for_each(|atom| state(true, Test::Has(Term::Atom(atom))));
        }
        column.has_word.into_iter().for_each(|value| state(value, Test::NotEmpty));
        match excluded_range(&column.bits, bounds.universe().bit_width()) {
            Some((low, high)) => state(false, Test::Between(low, high)),
            None => column.bits.into_iter().for_each(|(bit, value)| state(value, Test::Bit(bit))),
        }
    }
    lemma
}

/// The integers in which each of these bits has the other value, if they are the top bits and so leave a range.
fn excluded_range(bits: &BTreeMap<u32, bool>, width: u32) -> Option<(i64, i64)> {
    let &lowest = bits.keys().next().filter(|&&lowest| lowest as usize + bits.len() == width as usize)?;
    let weight = |bit: u32| if bit + 1 == width { -(1i128 << bit) } else { 1 << bit };
    let low: i128 = bits.iter().filter(|&(_, &value)| !value).map(|(&bit, _)| weight(bit)).sum();
    Some((low as i64, (low + (1 << lowest) - 1) as i64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn top_bits_exclude_a_range() {
        let range = |bits: &[(u32, bool)], width| excluded_range(&bits.iter().copied().collect(), width);
        assert_eq!(range(&[(5, false)], 6), Some((-32, -1)));
        assert_eq!(range(&[(5, true), (4, false), (3, true)], 6), Some((16, 23)));
        assert_eq!(range(&[(63, true)], 64), Some((0, i64::MAX)));
        assert_eq!(range(&[(5, true), (3, true)], 6), None);
        assert_eq!(range(&[], 6), None);
    }
}
