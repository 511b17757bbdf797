//! Makes the universe, and decides which atoms each signature must and may hold.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_bounds::{Atom, TupleSet, Universe};
use tombac_budget::Meter;
use tombac_frontend::{GivenAtom, Integers, Options};

use super::given_atoms::{Labeller, UNITS_PER_ATOM};
use super::range::Range;
use super::state::{Result, TUPLES_PER_UNIT, too_large};
use crate::command::Link;
use crate::partial::Plan;
use crate::scope::Sizes;
use crate::world::{SigId, StringId, World};

const WIDEST_ATOMS: u32 = 12;
const WIDEST_ATOMS_FOR_NEXT: u32 = 16;
/// An atom with its name takes as much memory as a few tuples.
const CELLS_PER_ATOM: u128 = 2;

pub(super) struct Atoms {
    pub universe: Universe,
    /// By [`SigId`]. Those of subsets and of `univ` are still empty.
    pub ranges: Vec<Range>,
    pub atom_sigs: Vec<SigId>,
    pub literals: FxHashMap<StringId, Atom>,
    pub given: Vec<GivenAtom>,
    pub cells: u64,
}

/// Without `Int`, Alloy still counts, at a width that is enough for the atoms.
pub(crate) fn counting_width(atoms: u128) -> u32 {
    129 - atoms.leading_zeros()
}

pub(super) fn allocate(
    world: &World,
    link: &Link,
    scopes: &Sizes,
    options: &Options,
    plan: Option<&Plan>,
    meter: &mut Meter,
) -> Result<Atoms> {
    let ints = &scopes.ints;
    let uses_next = world.background.uses_next || link.summary.uses_next;
    let is_wide = ints.atoms.is_none()
        && match options.integers {
            Integers::Auto => ints.bitwidth > if uses_next { WIDEST_ATOMS_FOR_NEXT } else { WIDEST_ATOMS },
            Integers::Atoms => false,
            Integers::Wide => ints.bitwidth > 0,
        };
    let literals: Vec<StringId> = world.background.strings.union(&link.summary.strings).copied().collect();
    let sigs: Vec<SigId> = world.sig_order.iter().copied().filter(|&sig| world[sig].parent().is_some()).collect();
    let size = |sig: SigId| scopes.sigs[sig.index()].0;
    let named: u128 = sigs.iter().filter(|&&sig| world[sig].is_top_level()).map(|&sig| u128::from(size(sig))).sum();
    let total = named
        + if is_wide { scopes.max_seq.into() } else { ints.len() }
        + u128::from(scopes.strings).max(literals.len() as u128);
    let mut cells = total * CELLS_PER_ATOM;
    let check = |cells: u128| match cells > options.max_cells.min(u32::MAX.into()).into() {
        true => Err(too_large(link.span, &format!("its scopes give {total} atoms"), options.max_cells)),
        false => Ok(()),
    };
    check(cells)?;

    let counting_width = options.counting_width.unwrap_or(counting_width(total));
    let mut universe = Universe::new(if ints.bitwidth == 0 { counting_width } else { ints.bitwidth });
    let mut ranges = vec![Range::exactly(TupleSet::empty(1)); world.sigs.len()];
    let mut atom_sigs = Vec::new();
    let is_given = |sig: SigId| plan.is_some_and(|plan| plan.sigs[sig.index()].is_affected);
    let mut labeller = plan.map(|plan| Labeller::new(world, plan, scopes));
    let mut stack: Vec<_> =
        sigs.iter().rev().filter(|&&sig| world[sig].is_top_level()).map(|&sig| (sig, true)).collect();
    while let Some((sig, entering)) = stack.pop() {
        let children = &world[sig].children;
        if let Some(labeller) = labeller.as_mut().filter(|_| is_given(sig)) {
            cells += labeller.allocate(sig, &mut universe, &mut ranges, options.max_cells.into(), meter)?;
            check(cells)?;
            atom_sigs.resize(universe.len(), sig);
            continue;
        }
        if entering {
            stack.push((sig, false));
            stack.extend(children.iter().rev().map(|&child| (child, true)));
            continue;
        }
        let mut atoms: Vec<Atom> =
            children.iter().flat_map(|child| ranges[child.index()].lower.flat()).copied().collect();
        let (inherited, is_exact) = (atoms.len(), scopes.sigs[sig.index()].1);
        if is_exact || world[sig].is_top_level() {
            for number in 0..size(sig) as usize - inherited {
                meter.spend(UNITS_PER_ATOM)?;
                atoms.push(universe.add_atom(format!("{}${number}", world[sig].name)));
            }
            atom_sigs.resize(universe.len(), sig);
        }
        cells += atoms.len() as u128;
        check(cells)?;
        meter.spend(atoms.len() / TUPLES_PER_UNIT)?;
        let lower = TupleSet::from_atoms(atoms[..if is_exact { atoms.len() } else { inherited }].iter().copied());
        ranges[sig.index()] = Range { lower, upper: TupleSet::from_atoms(atoms) };
    }
    // The atoms that no child is sure to have are open to each child with room.
    for &sig in sigs.iter().filter(|&&sig| !world[sig].children.is_empty() && !is_given(sig)) {
        let children = &world[sig].children;
        let taken = TupleSet::from_atoms(children.iter().flat_map(|child| ranges[child.index()].lower.flat()).copied());
        let open = ranges[sig.index()].upper.difference(&taken);
        for &child in children {
            let range = &mut ranges[child.index()];
            if size(child) > range.lower.len() as u64 {
                cells += open.len() as u128;
                check(cells)?;
                meter.spend(open.len())?;
                range.upper = range.upper.union(&open);
            }
        }
    }

    let all_ints = is_wide.then(|| TupleSet::from_atoms([universe.make_wide()]));
    let mut int_atoms = |values: &mut dyn Iterator<Item = i64>| -> Result<TupleSet> {
        let atoms = values.map(|value| meter.spend(UNITS_PER_ATOM).map(|_| universe.add_int(value)));
        Ok(TupleSet::from_atoms(atoms.collect::<std::result::Result<Vec<_>, _>>()?))
    };
    let all_ints = all_ints.map_or_else(|| int_atoms(&mut ints.list(link.span)?.into_iter()), Ok)?;
    ranges[SigId::INT.index()] = Range::exactly(all_ints);
    let mut indexes = (0..scopes.max_seq.into()).filter(|&index| ints.contains(index));
    ranges[SigId::SEQ_INT.index()] = Range::exactly(int_atoms(&mut indexes)?);
    for (sig, values) in &scopes.int_subsets {
        ranges[sig.index()] = Range::exactly(int_atoms(&mut values.iter().copied())?);
    }

    let texts = || literals.iter().map(|id| world.strings[id.index()].as_str());
    let mut written: FxHashSet<&str> = texts().collect();
    let given: Vec<&str> =
        plan.iter().flat_map(|plan| &plan.strings).copied().filter(|text| written.insert(text)).collect();
    let padding = (0..).map(|n| format!("String{n}")).filter(|text| !written.contains(text.as_str()));
    let all = texts().chain(given).map(String::from).chain(padding).take(written.len().max(scopes.strings as usize));
    let mut strings = Vec::new();
    for text in all {
        meter.spend(UNITS_PER_ATOM)?;
        strings.push(universe.add_atom(format!("\"{text}\"")));
    }
    let literals = literals.iter().copied().zip(strings.iter().copied()).collect();
    ranges[SigId::STRING.index()] = Range::exactly(TupleSet::from_atoms(strings));
    let given = labeller.map(|labeller| labeller.given).unwrap_or_default();
    Ok(Atoms { universe, ranges, atom_sigs, literals, given, cells: cells as u64 })
}
