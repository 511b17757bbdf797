//! What a partial instance says about signatures, which must be known before scopes are derived and atoms made.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use tombac_budget::Meter;
use tombac_frontend::{Bound, Label, LowerError, Misfit, Partial, Side};
use tombac_syntax::ast::Multiplicity;
use tombac_syntax::{Diagnostic, Span};

use crate::diagnostics::{count, nearest};
use crate::world::{FieldId, ModuleId, SigId, Type, World};

pub(crate) type Labels = IndexSet<Label, FxBuildHasher>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Sig(SigId),
    Field(FieldId),
}

impl Target {
    /// The error is a message.
    pub fn find(world: &World, name: &str) -> Result<Self, String> {
        let sig_named = |name: &str| match world.sig_order.iter().find(|&&sig| world[sig].name == name) {
            Some(&sig) => Some(sig),
            None => <[SigId; 1]>::try_from(world.find_sigs(ModuleId::ROOT, name)).ok().map(|[sig]| sig),
        };
        if let Some(sig) = sig_named(name).filter(|&sig| !sig.is_builtin() || sig == SigId::STRING) {
            return Ok(Self::Sig(sig));
        }
        let qualified = name.split_once("<:").or_else(|| name.rsplit_once('.'));
        let mut fields =
            world.fields_by_name.get(qualified.map_or(name, |(_, field)| field.trim())).cloned().unwrap_or_default();
        fields.retain(|&field| qualified.is_none_or(|(owner, _)| sig_named(owner.trim()) == Some(world[field].owner)));
        match fields[..] {
            [field] => Ok(Self::Field(field)),
            [first, ..] => Err(format!(
                "several fields are named `{name}`; name the owner too, as in `{}`",
                Self::Field(first).name(world)
            )),
            [] => {
                let sigs = world.sig_order.iter().map(|&sig| world[sig].name.as_str());
                let nearest = nearest(name, sigs.chain(world.fields.iter().map(|field| &*field.name)));
                let hint = nearest.map(|known| format!("; did you mean `{known}`?")).unwrap_or_default();
                Err(format!("the model declares no signature or field `{name}`{hint}"))
            }
        }
    }

    pub fn name(self, world: &World) -> String {
        match self {
            Self::Sig(sig) => world[sig].name.clone(),
            Self::Field(field) => format!("{}.{}", world[world[field].owner].name, world[field].name),
        }
    }

    pub fn ty(self, world: &World) -> &Type {
        match self {
            Self::Sig(sig) => &world[sig].ty,
            Self::Field(field) => &world[field].ty,
        }
    }

    fn is_var(self, world: &World) -> bool {
        match self {
            Self::Sig(sig) => world[sig].is_var,
            Self::Field(field) => world[field].is_var,
        }
    }
}

pub(crate) struct Entry<'a> {
    pub target: Target,
    pub bound: &'a Bound,
    /// `None` also for a relation that never changes.
    pub state: Option<usize>,
}

/// The labels of a signature that is not a subset. All but `upper` include those of its descendants.
#[derive(Clone, Default)]
pub(crate) struct SigLabels {
    /// In it in every state.
    pub lower: Labels,
    /// In it in some state.
    pub certain: Labels,
    /// In any bound.
    pub listed: Labels,
    pub upper: Option<Labels>,
    /// Whether it has a bound of its own.
    pub is_bound: bool,
    /// Whether its top-level signature, or any descendant of that, has a bound.
    pub is_affected: bool,
}

pub(crate) struct Plan<'a> {
    pub entries: Vec<Entry<'a>>,
    /// By [`SigId`].
    pub sigs: Vec<SigLabels>,
    pub strings: IndexSet<&'a str>,
    pub allows_renaming: bool,
    span: Span,
}

impl<'a> Plan<'a> {
    /// An error is placed at `span`.
    pub fn new(world: &World, partial: &'a Partial, span: Span, meter: &mut Meter) -> Result<Self, LowerError> {
        let mut plan = Self {
            entries: Vec::new(),
            sigs: vec![SigLabels::default(); world.sigs.len()],
            strings: IndexSet::new(),
            allows_renaming: partial.allows_renaming,
            span,
        };
        for bound in &partial.bounds {
            plan.add(world, bound)?;
            meter.spend(4 * bound.tuples.len() + world.sigs.len() / 4)?;
        }
        let extending: Vec<(SigId, SigId)> =
            world.sig_order.iter().filter_map(|&sig| Some((sig, world[sig].parent()?))).collect();
        let below_top = || extending.iter().filter(|(_, parent)| *parent != SigId::UNIV);
        for &(sig, parent) in below_top().rev() {
            plan.sigs[parent.index()].is_affected |= plan.sigs[sig.index()].is_affected;
        }
        for &(sig, parent) in below_top() {
            plan.sigs[sig.index()].is_affected = plan.sigs[parent.index()].is_affected;
        }
        plan.label_singletons(world, partial);
        for &(sig, _) in extending.iter().rev() {
            plan.gather(world, sig)?;
            meter.spend(4 * plan.sigs[sig.index()].listed.len())?;
        }
        Ok(plan)
    }

    pub fn refuse(&self, kind: Misfit, message: String) -> Diagnostic {
        Diagnostic::error(kind.code(), self.span, message).with_note("the partial instance does not fit the model")
    }

    pub fn outside_upper(&self, relation: &str, tuple: &[Label]) -> Diagnostic {
        let message = format!("the lower bound of `{relation}` holds {}, which its upper bound does not", show(tuple));
        self.refuse(Misfit::LowerOutsideUpper, message)
    }

    fn add(&mut self, world: &World, bound: &'a Bound) -> Result<(), Diagnostic> {
        let target = Target::find(world, &bound.relation).map_err(|why| self.refuse(Misfit::UnknownRelation, why))?;
        let (ty, state) = (target.ty(world), bound.state.filter(|_| target.is_var(world)));
        let arity = ty.arity().unwrap_or(1);
        if let Some(tuple) = bound.tuples.iter().find(|tuple| tuple.len() != arity) {
            let (name, given) = (target.name(world), count(tuple.len(), "atom"));
            return Err(
                self.refuse(Misfit::Arity, format!("`{name}` has arity {arity}, but {} has {given}", show(tuple)))
            );
        }
        for column in (0..arity).filter(|&column| ty.products.iter().all(|product| product[column] == SigId::STRING)) {
            self.strings.extend(bound.tuples.iter().filter_map(|tuple| match &tuple[column] {
                Label::Text(text) => Some(text.as_str()),
                Label::Int(_) => None,
            }));
        }
        match target {
            Target::Sig(SigId::STRING) => return Ok(()),
            Target::Sig(sig) if world[sig].parent().is_some() => {
                self.bind(sig, bound.side, bound.tuples.iter().flatten().cloned().collect(), state.is_none());
                if state.is_none() {
                    return Ok(());
                }
            }
            _ => {}
        }
        self.entries.push(Entry { target, bound, state });
        Ok(())
    }

    fn bind(&mut self, sig: SigId, side: Side, labels: Labels, is_always: bool) {
        let own = &mut self.sigs[sig.index()];
        own.is_affected = true;
        own.is_bound |= is_always;
        own.listed.extend(labels.iter().cloned());
        if side != Side::Upper {
            own.certain.extend(labels.iter().cloned());
        }
        if side != Side::Upper && is_always {
            own.lower.extend(labels.iter().cloned());
        }
        if side != Side::Lower && is_always {
            own.upper.get_or_insert_with(|| labels.clone()).retain(|label| labels.contains(label));
        }
    }

    /// A label that spells the name of a `one sig` is its atom. The members of an enum always have their own.
    fn label_singletons(&mut self, world: &World, partial: &Partial) {
        let is_open = |&sig: &SigId| {
            let own = &self.sigs[sig.index()];
            own.is_affected && own.lower.is_empty() && world[sig].is_one() && !world[sig].is_var
        };
        let open: Vec<SigId> = world.sig_order.iter().copied().filter(is_open).collect();
        let bounds = partial.bounds.iter().filter(|_| !open.is_empty());
        let mentioned: FxHashSet<&Label> = bounds.flat_map(|bound| &bound.tuples).flatten().collect();
        for sig in open {
            let is_member = world[sig].parent().is_some_and(|parent| world[parent].is_enum);
            let [plain, numbered] = Self::spellings(&world[sig].name);
            let label = match (mentioned.contains(&plain), mentioned.contains(&numbered)) {
                (false, true) => numbered,
                (false, false) if !is_member => continue,
                _ => plain,
            };
            self.bind(sig, Side::Lower, [label].into_iter().collect(), true);
        }
    }

    /// The labels that mean the atom of a `one sig`.
    pub fn spellings(sig: &str) -> [Label; 2] {
        [Label::Text(sig.to_owned()), Label::Text(format!("{sig}$0"))]
    }

    /// Adds the children's labels to those of a signature, and checks that they can all be in it.
    fn gather(&mut self, world: &World, sig: SigId) -> Result<(), Diagnostic> {
        let (mut own, name) = (std::mem::take(&mut self.sigs[sig.index()]), &world[sig].name);
        let mut taken: FxHashSet<&Label> = FxHashSet::default();
        for &child in &world[sig].children {
            let labels = &self.sigs[child.index()];
            if let Some(label) = labels.certain.iter().find(|&label| !taken.insert(label)) {
                let message = format!("`{label}` cannot be both in `{}` and in a sibling of it", world[child].name);
                return Err(self.refuse(Misfit::LowerOutsideUpper, message));
            }
            own.lower.extend(labels.lower.iter().cloned());
            own.certain.extend(labels.certain.iter().cloned());
            own.listed.extend(labels.listed.iter().cloned());
        }
        if let Some(label) = own.upper.as_ref().and_then(|upper| own.certain.difference(upper).next()) {
            return Err(self.outside_upper(name, std::slice::from_ref(label)));
        }
        if own.lower.len() > 1 && matches!(world[sig].multiplicity, Some(Multiplicity::One | Multiplicity::Lone)) {
            let message = format!("`{name}` has at most one atom, but its lower bound holds {}", own.lower.len());
            return Err(self.refuse(Misfit::LowerOutsideUpper, message));
        }
        self.sigs[sig.index()] = own;
        Ok(())
    }
}

fn show(tuple: &[Label]) -> String {
    format!("({})", tuple.iter().map(Label::to_string).collect::<Vec<_>>().join(", "))
}
