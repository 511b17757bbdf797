//! Derives the size of every signature from the few that a command gives, by Alloy's rules.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use tombac_frontend::{Scopes, SigScope};
use tombac_logic::Steps;
use tombac_syntax::ast::Multiplicity;
use tombac_syntax::{Diagnostic, Span};

use super::integers::IntRange;
use crate::codes;
use crate::command::{Link, SigEntry, Stage};
use crate::partial::Plan;
use crate::world::{SigId, World};

pub(super) const DEFAULT_SCOPE: u32 = 3;
const DEFAULT_SEQ: u32 = 4;
const DEFAULT_STEPS: usize = 10;

/// What a stage's scopes allow of everything, as lowering needs it.
#[derive(Clone, Debug)]
pub(crate) struct Sizes {
    /// By [`SigId`]: the most atoms, and whether there are exactly so many.
    pub sigs: Vec<(u64, bool)>,
    pub ints: IntRange,
    pub int_subsets: Vec<(SigId, Vec<i64>)>,
    /// The least number of strings. The literals may be more.
    pub strings: u64,
    /// The length of the longest sequence.
    pub max_seq: u32,
    /// `None` if nothing changes over time.
    pub steps: Option<Steps>,
}

impl Sizes {
    pub fn derive(
        world: &World,
        stage: &Stage,
        bitwidth: Option<u32>,
        longest_seq: Option<u32>,
        plan: Option<&Plan>,
    ) -> Result<Self, Diagnostic> {
        let link = &*stage.link;
        link.refusal.clone().map_or(Ok(()), Err)?;
        let mut derivation = Derivation {
            world,
            sizes: vec![None; world.sigs.len()],
            exact: vec![false; world.sigs.len()],
            given: vec![(0, 0); world.sigs.len()],
        };
        for entry in &link.sigs {
            let growth = if entry.range.end == Some(entry.range.start) { 0 } else { entry.range.step };
            let size = (entry.range.start as u64).saturating_add(u64::from(growth) * u64::from(stage.round));
            derivation.give(entry, size)?;
        }
        plan.iter().for_each(|plan| derivation.follow(plan));
        derivation.complete(link)?;
        let sizes: Vec<_> = derivation.sizes.iter().map(|size| size.unwrap_or(0)).zip(derivation.exact).collect();

        let used = [&world.background, &link.summary];
        let ints = IntRange::derive(&link.int, &used, bitwidth, link.span)?;
        let mut int_subsets = Vec::new();
        for (sig, scope, span) in &link.int_subsets {
            let atoms = IntRange::derive(scope, &used, None, *span)?.list(*span)?;
            if let Some(outside) = atoms.iter().find(|&&atom| !ints.contains(atom)) {
                let message = format!("the scope of `{}` holds {outside}, which is not in `Int`", world.sig_name(*sig));
                return Err(Diagnostic::error(codes::INVALID_SCOPE, *span, message));
            }
            int_subsets.push((*sig, atoms));
        }

        Ok(Self {
            max_seq: max_seq(link, &ints, longest_seq)?,
            steps: steps(link, used.iter().any(|used| used.is_temporal))?,
            strings: sizes[SigId::STRING.index()].0,
            sigs: sizes,
            ints,
            int_subsets,
        })
    }

    /// What a user is shown. It leaves out each signature that is `one`, private to another module, meta or a subset.
    pub fn scopes(&self, world: &World) -> Scopes {
        let is_shown = |sig: SigId| {
            let sig = &world[sig];
            sig.parent().is_some()
                && !sig.is_meta
                && (sig.is_var || !sig.is_one())
                && !(sig.is_private && sig.module.0 > 0)
        };
        let shown = world
            .sig_order
            .iter()
            .copied()
            .filter(|&sig| is_shown(sig))
            .chain((self.strings > 0).then_some(SigId::STRING));
        let scope = |sig: SigId| SigScope {
            name: world[sig].name.clone(),
            size: self.sigs[sig.index()].0,
            is_exact: self.sigs[sig.index()].1,
        };
        let sigs: Vec<SigScope> = shown.map(scope).collect();
        Scopes {
            text: self.clause(&sigs),
            sigs,
            bitwidth: self.ints.bitwidth,
            max_seq: self.max_seq,
            steps: self.steps,
        }
    }

    /// A scope clause without the `for`.
    fn clause(&self, sigs: &[SigScope]) -> String {
        let sigs =
            sigs.iter().map(|sig| format!("{}{} {}", if sig.is_exact { "exactly " } else { "" }, sig.size, sig.name));
        let ints = match &self.ints.atoms {
            None => format!("{} Int", self.ints.bitwidth),
            Some(atoms) => {
                let run = |run: &[i64]| match run {
                    [first, .., last] => format!("{first}..{last}"),
                    _ => run[0].to_string(),
                };
                let runs: Vec<String> = atoms.chunk_by(|a, b| a + 1 == *b).map(run).collect();
                format!("{{bitwidth: {}, atoms: [{}]}} Int", self.ints.bitwidth, runs.join(", "))
            }
        };
        let steps = self.steps.map(|Steps { min, max }| match max {
            Some(max) => format!("{min}..{max} steps"),
            None => format!("{min}.. steps"),
        });
        sigs.chain([ints, format!("{} seq", self.max_seq)]).chain(steps).collect::<Vec<_>>().join(", ")
    }
}

/// `forced` replaces the length that the scope gives.
fn max_seq(link: &Link, ints: &IntRange, forced: Option<u32>) -> Result<u32, Diagnostic> {
    let most = u32::try_from(ints.extremes().1.max(0)).unwrap_or(u32::MAX);
    match forced.map(|length| (length, link.span)).or(link.seq) {
        Some((length, span)) if length > most && ints.atoms.is_none() => {
            let message = format!("with {}-bit integers a sequence has at most {most} elements", ints.bitwidth);
            Err(Diagnostic::error(codes::INVALID_SCOPE, span, message)
                .with_help(format!("add `{} Int`", IntRange::width_of(length.into()))))
        }
        seq => Ok(seq.map(|(length, _)| length).or(link.overall).unwrap_or(DEFAULT_SEQ).min(most)),
    }
}

fn steps(link: &Link, is_temporal: bool) -> Result<Option<Steps>, Diagnostic> {
    match link.steps {
        None => Ok(is_temporal.then_some(Steps { min: 1, max: Some(DEFAULT_STEPS) })),
        Some((min, max, _)) if is_temporal => Ok(Some(Steps { min: min as usize, max: max.map(|max| max as usize) })),
        Some((.., span)) => {
            Err(Diagnostic::error(codes::INVALID_SCOPE, span, "a model in which nothing changes has no `steps`")
                .with_help("declare a signature or a field `var`, or leave this scope out"))
        }
    }
}

struct Derivation<'a> {
    world: &'a World,
    sizes: Vec<Option<u64>>,
    exact: Vec<bool>,
    /// How many atoms a partial instance puts in each signature, and how many it needs room for.
    given: Vec<(u64, u64)>,
}

impl Derivation<'_> {
    fn give(&mut self, entry: &SigEntry, size: u64) -> Result<(), Diagnostic> {
        let (sig, index) = (&self.world[entry.sig], entry.sig.index());
        let reason = match (sig.multiplicity, self.sizes[index]) {
            _ if entry.sig == SigId::STRING && !entry.exactly => {
                "must have an exact scope, as in `exactly 3 String`".into()
            }
            _ if entry.sig.is_builtin() && entry.sig != SigId::STRING => "cannot have a scope".into(),
            _ if sig.is_enum => "is an enum, so it cannot have a scope".into(),
            _ if sig.parent().is_none() => "is a subset signature, so it cannot have a scope".into(),
            (Some(Multiplicity::One), _) if !sig.is_var && size != 1 => "is `one`, so its scope must be 1".into(),
            (Some(Multiplicity::Lone), _) if !sig.is_var && size > 1 => "is `lone`, so its scope must be 0 or 1".into(),
            (Some(Multiplicity::One | Multiplicity::Some), _) if size == 0 => {
                "is never empty, so its scope cannot be 0".into()
            }
            (_, Some(earlier)) if earlier != size => format!("has two scopes, {earlier} and {size}"),
            _ => {
                self.sizes[index] = Some(size);
                self.exact[index] |= entry.exactly;
                return Ok(());
            }
        };
        Err(Diagnostic::error(
            codes::INVALID_SCOPE,
            entry.span,
            format!("`{}` {reason}", self.world.sig_name(entry.sig)),
        ))
    }

    /// An exact bound replaces a signature's scope. Other bounds make room for their atoms.
    fn follow(&mut self, plan: &Plan) {
        for &id in &self.world.sig_order {
            let (sig, labels, index) = (&self.world[id], &plan.sigs[id.index()], id.index());
            if !sig.is_var && matches!(sig.multiplicity, Some(Multiplicity::One | Multiplicity::Lone)) {
                self.given[index].0 = labels.lower.len() as u64;
                continue;
            }
            let wanted = if self.sizes[index].is_some() {
                &labels.certain
            } else {
                labels.upper.as_ref().unwrap_or(&labels.listed)
            };
            self.given[index] = (labels.certain.len() as u64, wanted.len() as u64);
            match &labels.upper {
                Some(upper) if upper.len() == labels.lower.len() => {
                    (self.sizes[index], self.exact[index]) = (Some(upper.len() as u64), true)
                }
                Some(upper) if sig.is_top_level() => _ = self.sizes[index].get_or_insert(upper.len() as u64),
                _ => {}
            }
        }
    }

    fn complete(&mut self, link: &Link) -> Result<(), Diagnostic> {
        let world = self.world;
        let sigs: Vec<SigId> = world.sig_order.iter().copied().filter(|&sig| world[sig].parent().is_some()).collect();
        for &id in sigs.iter().filter(|&&sig| !world[sig].is_var) {
            let size = &mut self.sizes[id.index()];
            match world[id].multiplicity {
                Some(Multiplicity::One) => (*size, self.exact[id.index()]) = (Some(1), true),
                Some(Multiplicity::Lone) if *size != Some(0) => *size = Some(1),
                _ if world[id].is_meta && world[id].children.is_empty() => *size = Some(0),
                _ => {}
            }
        }
        self.balance_abstract(&sigs);
        let overall = link.overall.or((link.sigs.is_empty() || link.keeps_default_scope).then_some(DEFAULT_SCOPE));
        for &sig in sigs.iter().filter(|&&sig| world[sig].is_top_level()) {
            if self.sizes[sig.index()].is_none() {
                self.sizes[sig.index()] =
                    Some(overall.ok_or_else(|| no_scope(&world.sig_name(sig), link.span))?.into());
            }
            self.sizes[sig.index()] = self.sizes[sig.index()].max(Some(self.given[sig.index()].1));
        }
        self.balance_abstract(&sigs);
        for &sig in &sigs {
            let inherited = world[sig].parent().and_then(|parent| self.sizes[parent.index()]);
            self.sizes[sig.index()] = self.sizes[sig.index()].or(inherited);
        }
        // A signature grows to hold the atoms that its descendants must have.
        let mut required = vec![0u64; world.sigs.len()];
        for &sig in sigs.iter().rev() {
            let (index, parent) = (sig.index(), world[sig].parent().unwrap_or(SigId::UNIV).index());
            required[index] = required[index].max(self.given[index].0);
            let size = self.sizes[index].unwrap_or(0).max(required[index]).max(self.given[index].1);
            self.sizes[index] = Some(size);
            self.exact[index] |= world[sig].is_forced_exact;
            required[parent] = required[parent].saturating_add(if self.exact[index] { size } else { required[index] });
        }
        Ok(())
    }

    /// An abstract signature is the sum of its children, so if one of those sizes is missing it follows from the rest.
    /// Sweeps through `sigs` until nothing changes, visiting again only the signatures beside a change.
    fn balance_abstract(&mut self, sigs: &[SigId]) {
        let world = self.world;
        let is_sum = |sig: SigId| world[sig].is_abstract && !world[sig].children.is_empty();
        let places: FxHashMap<SigId, usize> = sigs.iter().copied().zip(0..).filter(|&(sig, _)| is_sum(sig)).collect();
        let (mut pending, mut next): (BTreeSet<usize>, _) = (places.values().copied().collect(), 0);
        while let Some(&place) = pending.range(next..).next().or(pending.first()) {
            pending.remove(&place);
            next = place + 1;
            let (sig, children) = (sigs[place], &world[sigs[place]].children);
            let sum = children.iter().filter_map(|child| self.sizes[child.index()]).fold(0, u64::saturating_add);
            let mut missing = children.iter().filter(|child| self.sizes[child.index()].is_none());
            let (sig, size) = match (self.sizes[sig.index()], missing.next(), missing.next()) {
                (None, None, _) => (sig, sum),
                (Some(total), Some(&child), None) => (child, total.saturating_sub(sum)),
                _ => continue,
            };
            self.sizes[sig.index()] = Some(size);
            pending.extend(world[sig].parent().into_iter().chain([sig]).filter_map(|sig| places.get(&sig)));
        }
    }
}

fn no_scope(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(codes::MISSING_SCOPE, span, format!("this command gives no scope for `{name}`"))
        .with_help("give it one, or give a scope for all the rest, as in `for 3 but 2 A`")
}
