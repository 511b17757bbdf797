//! Narrows the bounds of subsets and fields to what a partial instance gives.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tombac_bounds::{Atom, TupleSet};
use tombac_frontend::{Label, Misfit, OriginKind, Side};

use super::range::Range;
use super::state::{Given, Lowerer, Result};
use crate::partial::{Plan, Target};
use crate::world::SigId;

impl<'a> Lowerer<'a> {
    pub(super) fn index_labels(&mut self, plan: &'a Plan<'a>, ranges: &[Range]) -> Result<()> {
        let (world, universe) = (self.world, self.out.problem.bounds.universe());
        let mut given = Given { plan, meanings: FxHashMap::default(), is_applied: vec![false; plan.entries.len()] };
        let mut add = |label: Label, top_level: SigId, atom: Atom| {
            let meanings = given.meanings.entry(label).or_default();
            if meanings.iter().all(|&(other, _)| other != top_level) {
                meanings.push((top_level, atom));
            }
        };
        let (labelled, atom_sigs) = (&self.out.schema.given, &self.out.table.atom_sigs);
        let labels = labelled.iter().map(|each| (each.label.clone(), each.atom));
        let names = labelled.iter().map(|each| (Label::Text(universe.name(each.atom)), each.atom));
        for (label, atom) in labels.chain(names) {
            self.meter.spend(4)?;
            add(label, atom_sigs[atom.index()], atom);
        }
        for &sig in world.sig_order.iter().filter(|&&sig| world[sig].is_one() && world[sig].parent().is_some()) {
            if let &[atom] = ranges[sig.index()].lower.flat() {
                Plan::spellings(&world[sig].name).into_iter().for_each(|label| add(label, self.top_level(sig), atom));
            }
        }
        for &atom in ranges[SigId::STRING.index()].upper.flat() {
            self.meter.spend(4)?;
            let quoted = universe.name(atom);
            add(Label::Text(quoted[1..quoted.len() - 1].to_owned()), SigId::STRING, atom);
        }
        self.given = Some(given);
        Ok(())
    }

    fn top_level(&self, sig: SigId) -> SigId {
        let lineage = std::iter::successors(Some(sig), |&sig| self.world[sig].parent().filter(|&up| up != SigId::UNIV));
        if sig == SigId::SEQ_INT { SigId::INT } else { lineage.last().unwrap_or(sig) }
    }

    pub(super) fn has_own_bound(&self, sig: SigId) -> bool {
        self.given.as_ref().is_some_and(|given| given.plan.sigs[sig.index()].is_bound)
    }

    pub(super) fn is_given(&self, target: Target) -> bool {
        self.given.iter().flat_map(|given| &given.plan.entries).any(|entry| entry.target == target)
    }

    /// The bounds of a relation whose declaration allows the product of `factors`. Given an upper bound, that product
    /// is never made.
    pub(super) fn given_range(&mut self, target: Target, factors: &[&TupleSet]) -> Result<Range> {
        let (name, arity) = (target.name(self.world), factors.iter().map(|factor| factor.arity()).sum());
        let (mut lower, mut upper, mut wanted) = (TupleSet::empty(arity), None::<TupleSet>, Vec::new());
        let plan = self.given.as_ref().expect("there is a partial instance").plan;
        for (index, entry) in plan.entries.iter().enumerate() {
            if entry.target != target || entry.state.is_some() {
                continue;
            }
            let atoms = self.resolve(target, &entry.bound.tuples)?;
            let tuples = TupleSet::from_flat(arity, atoms.clone());
            if entry.bound.side != Side::Upper {
                lower = lower.union(&tuples);
                wanted.push((&entry.bound.tuples, atoms));
            }
            if entry.bound.side != Side::Lower {
                upper = Some(upper.map(|upper| upper.intersection(&tuples)).unwrap_or(tuples));
            }
            self.given.iter_mut().for_each(|given| given.is_applied[index] = true);
        }
        let is_allowed =
            |tuple: &[Atom]| self.is_declared(factors, tuple) && upper.as_ref().is_none_or(|set| set.contains(tuple));
        let mut wanted = wanted.iter().flat_map(|(labels, atoms)| labels.iter().zip(atoms.chunks(arity)));
        if let Some((labels, _)) = wanted.find(|(_, tuple)| !is_allowed(tuple)) {
            return Err(plan.outside_upper(&name, labels).into());
        }
        let Some(upper) = upper.map(|upper| upper.filter(|tuple| self.is_declared(factors, tuple))) else {
            return Ok(Range { upper: self.product(factors.iter().copied(), &name)?.union(&lower), lower });
        };
        self.reserve(upper.len() as u128, &name)?;
        Ok(Range { lower, upper })
    }

    fn is_declared(&self, factors: &[&TupleSet], mut tuple: &[Atom]) -> bool {
        let universe = self.out.problem.bounds.universe();
        let widened = |&atom: &Atom| universe.int_value(atom).and(universe.any_int()).unwrap_or(atom);
        factors.iter().all(|factor| {
            let part;
            (part, tuple) = tuple.split_at(factor.arity());
            factor.contains(part) || factor.contains(&part.iter().map(widened).collect::<SmallVec<[Atom; 4]>>())
        })
    }

    /// The atoms of the tuples, end to end.
    fn resolve(&mut self, target: Target, tuples: &[Vec<Label>]) -> Result<Vec<Atom>> {
        let ty = target.ty(self.world);
        let column = |index: usize| ty.products.iter().map(|product| self.top_level(product[index])).collect();
        let columns: Vec<Vec<SigId>> = (0..ty.arity().unwrap_or(1)).map(column).collect();
        let labels = tuples.iter().flat_map(|tuple| tuple.iter().zip(&columns));
        labels.map(|(label, column)| self.atom_for(label, column, target)).collect()
    }

    fn atom_for(&mut self, label: &Label, column: &[SigId], target: Target) -> Result<Atom> {
        self.spend(2)?;
        let (world, given) = (self.world, self.given.as_ref().expect("there is a partial instance"));
        let admits = |sig: SigId| column.contains(&sig) || column.contains(&SigId::UNIV);
        let mut meanings = given.meanings.get(label).cloned().unwrap_or_default();
        meanings.retain(|&mut (sig, _)| admits(sig));
        let universe = self.out.problem.bounds.universe_mut();
        let integer = if let &Label::Int(value) = label { Some(value).filter(|_| admits(SigId::INT)) } else { None };
        if let Some(value) = integer.filter(|&value| universe.fits(value.into())) {
            let atom =
                if universe.any_int().is_some() { Some(universe.add_int(value)) } else { universe.int_atom(value) };
            meanings.extend(atom.map(|atom| (SigId::INT, atom)));
        }
        let why = match meanings[..] {
            [(_, atom)] => return Ok(atom),
            [(first, atom), (second, _), ..] => format!(
                "which could be in `{}` or in `{}`; the first is also called `{}`",
                world[first].name,
                world[second].name,
                universe.name(atom)
            ),
            [] if integer.is_some() => format!("which is not one of the {}-bit integers", universe.bit_width()),
            [] => {
                let mut names: Vec<String> = column.iter().map(|&sig| format!("`{}`", world[sig].name)).collect();
                names.dedup();
                format!("which is not an atom given for {}", names.join(" or "))
            }
        };
        Err(given
            .plan
            .refuse(Misfit::UnknownAtom, format!("a bound of `{}` holds `{label}`, {why}", target.name(world)))
            .into())
    }

    /// States what bounds could not hold: the values in one state, and those of a relation that others define.
    pub(super) fn state_given(&mut self) -> Result<()> {
        let Some(Given { plan, is_applied, .. }) = &self.given else { return Ok(()) };
        let (plan, is_applied) = (*plan, is_applied.clone());
        for (entry, _) in plan.entries.iter().zip(is_applied).filter(|(_, is_applied)| !is_applied) {
            let value = match entry.target {
                Target::Sig(sig) => self.sig(sig),
                Target::Field(field) => self.field(field),
            };
            let tuples = TupleSet::from_flat(self.arity(value), self.resolve(entry.target, &entry.bound.tuples)?);
            let tuples = self.constant(&format!("given {}", entry.target.name(self.world)), tuples);
            let logic = self.logic();
            let holds = match entry.bound.side {
                Side::Lower => logic.subset(tuples, value),
                Side::Upper => logic.subset(value, tuples),
                Side::Exact => logic.equal(value, tuples),
            };
            let holds = match entry.state {
                Some(state) => {
                    (0..state).try_fold(holds, |holds, _| self.spend(4).map(|()| self.logic().after(holds)))?
                }
                None => logic.always(holds),
            };
            self.state(holds, OriginKind::Scope, self.span);
        }
        // No renaming keeps a chain as it is, so none of its atoms is taken for another.
        let atoms: Vec<Atom> = self.out.schema.given.iter().map(|given| given.atom).collect();
        if let Some(&first) = atoms.first().filter(|_| !plan.allows_renaming) {
            let start = [first, first];
            self.constant("given atoms", TupleSet::from_tuples(2, atoms.windows(2).chain([&start[..]])));
        }
        Ok(())
    }
}
