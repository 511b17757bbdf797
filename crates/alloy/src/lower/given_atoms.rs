//! Makes the atoms of a top-level signature that a partial instance affects.
//!
//! A label stays open to every signature that the bounds do not keep it from. So a signature with an exact scope gets
//! atoms of its own only if no label could be in it, and otherwise the solver chooses.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_bounds::{Atom, TupleSet, Universe};
use tombac_budget::{Meter, StopReason};
use tombac_frontend::{GivenAtom, Label};

use super::range::Range;
use crate::partial::Plan;
use crate::scope::Sizes;
use crate::world::{ModuleId, SigId, World};

/// The work of making and naming one atom.
pub(super) const UNITS_PER_ATOM: usize = 8;

pub(super) struct Labeller<'a> {
    world: &'a World,
    plan: &'a Plan<'a>,
    scopes: &'a Sizes,
    /// The names that a further atom must not have.
    taken: FxHashSet<String>,
    /// How many top-level signatures use each label.
    uses: FxHashMap<&'a Label, usize>,
    pub given: Vec<GivenAtom>,
}

impl<'a> Labeller<'a> {
    pub fn new(world: &'a World, plan: &'a Plan<'a>, scopes: &'a Sizes) -> Self {
        let mut taken: FxHashSet<String> = SigId::BUILTIN_NAMES.map(String::from).into_iter().collect();
        taken.extend(world.names(ModuleId::ROOT).map(String::from));
        let mut uses = FxHashMap::default();
        for &sig in &world[SigId::UNIV].children {
            plan.sigs[sig.index()].listed.iter().for_each(|label| *uses.entry(label).or_default() += 1);
        }
        Self { world, plan, scopes, taken, uses, given: Vec::new() }
    }

    /// Returns how many tuples the upper bounds hold, or more than `limit` if it gave up there.
    pub fn allocate(
        &mut self,
        top: SigId,
        universe: &mut Universe,
        ranges: &mut [Range],
        limit: u128,
        meter: &mut Meter,
    ) -> Result<u128, StopReason> {
        let (world, plan, scopes) = (self.world, self.plan, self.scopes);
        let labels = |sig: SigId| &plan.sigs[sig.index()];
        let size = |sig: SigId| scopes.sigs[sig.index()].0 as usize;
        let subtree = self.subtree(top);
        let singletons: FxHashMap<&Label, SigId> = (subtree.iter().map(|&(sig, _)| sig))
            .filter(|&sig| world[sig].is_one())
            .filter_map(|sig| Some((labels(sig).lower.first()?, sig)))
            .collect();
        let mut atoms: FxHashMap<&Label, Atom> = FxHashMap::default();
        for label in &labels(top).listed {
            meter.spend(UNITS_PER_ATOM)?;
            let atom = universe.add_atom(self.name(label, top, singletons.get(label).copied()));
            self.given.push(GivenAtom { atom, label: label.clone() });
            atoms.insert(label, atom);
        }
        let mut pool: Vec<Atom> = atoms.values().copied().collect();

        for &(sig, is_beyond_labels) in subtree.iter().rev() {
            let inherited = world[sig].children.iter().flat_map(|child| ranges[child.index()].lower.flat()).copied();
            let mut lower = TupleSet::from_atoms(labels(sig).lower.iter().map(|label| atoms[label]).chain(inherited));
            if is_beyond_labels && scopes.sigs[sig.index()].1 {
                let own = self.unlabelled(sig, size(sig).saturating_sub(lower.len()), universe, meter)?;
                pool.extend(&own);
                lower = lower.union(&TupleSet::from_atoms(own));
            }
            ranges[sig.index()] = Range::exactly(lower);
        }
        if labels(top).upper.is_none() {
            let certain = labels(top).certain.len() + pool.len() - atoms.len();
            pool.extend(self.unlabelled(top, size(top).saturating_sub(certain), universe, meter)?);
        }

        let widen = |sig: SigId, open: &TupleSet, range: &mut Range| {
            if range.lower.len() < size(sig) {
                let given = labels(sig).upper.as_ref().map(|upper| upper.iter().map(|label| atoms[label]));
                let open = given.map_or_else(|| open.clone(), |given| TupleSet::from_atoms(given).intersection(open));
                range.upper = range.lower.union(&open);
            }
            range.upper.len() as u128
        };
        let mut cells = widen(top, &TupleSet::from_atoms(pool), &mut ranges[top.index()]);
        for &(sig, _) in subtree.iter().filter(|&&(sig, _)| !world[sig].children.is_empty()) {
            let children = &world[sig].children;
            let claimed = children.iter().flat_map(|child| ranges[child.index()].lower.flat()).copied();
            let open = ranges[sig.index()].upper.difference(&TupleSet::from_atoms(claimed));
            for &child in children {
                cells += widen(child, &open, &mut ranges[child.index()]);
                meter.spend(open.len())?;
                if cells > limit {
                    return Ok(cells);
                }
            }
        }
        Ok(cells)
    }

    /// A signature and its descendants, parents first. Each comes with whether the only labels that it can hold are
    /// those of its lower bound, while other atoms are open to it.
    fn subtree(&self, top: SigId) -> Vec<(SigId, bool)> {
        let labels = |sig: SigId| &self.plan.sigs[sig.index()];
        let mut subtree =
            vec![(top, labels(top).upper.is_none() && labels(top).listed.len() == labels(top).lower.len())];
        let mut next = 0;
        while let Some(&(sig, is_beyond_labels)) = subtree.get(next) {
            let children = &self.world[sig].children;
            let claimed: usize = children.iter().map(|&child| labels(child).lower.len()).sum();
            let is_settled = is_beyond_labels && claimed == labels(sig).lower.len();
            subtree.extend(children.iter().map(|&child| (child, is_settled && labels(child).upper.is_none())));
            next += 1;
        }
        subtree
    }

    /// The label itself, unless that would read as something else. Then it follows the signature's name.
    fn name(&mut self, label: &Label, top: SigId, singleton: Option<SigId>) -> String {
        let text = label.to_string();
        let is_foreign = |(stem, _): (&str, &str)| {
            let mut sigs = self.world.sig_order.iter().filter(|&&sig| self.world[sig].name == stem);
            sigs.any(|&sig| !self.world.inherits(sig, top))
        };
        let is_clear = text.starts_with(char::is_alphabetic) && !text.rsplit_once('$').is_some_and(is_foreign);
        let mut name = match singleton.filter(|&sig| self.world[sig].name == text) {
            Some(_) => format!("{text}$0"),
            None if is_clear && self.uses[label] == 1 && !self.taken.contains(&text) => text,
            None => format!("{}${text}", self.world[top].name),
        };
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    fn unlabelled(
        &mut self,
        sig: SigId,
        count: usize,
        universe: &mut Universe,
        meter: &mut Meter,
    ) -> Result<Vec<Atom>, StopReason> {
        let names = (0..).map(|number| format!("{}${number}", self.world[sig].name));
        let free = names.filter(|name| self.taken.insert(name.clone())).take(count);
        free.map(|name| meter.spend(UNITS_PER_ATOM).map(|_| universe.add_atom(name))).collect()
    }
}
