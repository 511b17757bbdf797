//! A model's declarations and scope clauses as they are written, for describing it without solving it.

use tombac_syntax::ast::Multiplicity;

use crate::command::{Command, Scoped, SigEntry};
use crate::model::Model;
use crate::world::{FieldId, Op, SigId, TermId, Type, World};

/// A union of products of signature names.
type TypeNames = Vec<Vec<String>>;

#[derive(Clone, Debug)]
pub struct SigOutline {
    pub name: String,
    pub multiplicity: Option<Multiplicity>,
    pub is_builtin: bool,
    pub is_abstract: bool,
    pub is_subset: bool,
    pub is_enum: bool,
    pub is_meta: bool,
    pub types: TypeNames,
    pub fields: Vec<FieldOutline>,
}

#[derive(Clone, Debug)]
pub struct FieldOutline {
    pub name: String,
    pub is_var: bool,
    /// The owner's column is the first.
    pub types: TypeNames,
}

/// Each number is `None` unless the clause gives it.
#[derive(Clone, Debug)]
pub struct ScopeClause {
    pub overall: Option<u32>,
    pub bitwidth: Option<u32>,
    pub max_seq: Option<u32>,
    /// With no `max_steps`, traces have any length.
    pub min_steps: Option<u32>,
    pub max_steps: Option<u32>,
    /// Such as `exactly 2 Node`, without the names of modules.
    pub sigs: Vec<String>,
}

impl Model {
    /// The signatures and fields that are not private, the built-in ones first. A family has those of one member.
    pub fn outline(&self) -> Vec<SigOutline> {
        let world = &self.world;
        let public = world.sigs.iter().zip((0..).map(SigId)).filter(|(sig, _)| !sig.is_private);
        let outlines = public.map(|(sig, id)| {
            let fields = sig.decls.iter().flat_map(|decl| decl.fields.iter().map(|&field| (field, decl.bound)));
            let fields = fields.filter_map(|(field, bound)| field_outline(world, field, bound));
            SigOutline {
                name: sig.name.clone(),
                multiplicity: sig.multiplicity,
                is_builtin: id.is_builtin(),
                is_abstract: sig.is_abstract,
                is_subset: sig.parent().is_none(),
                is_enum: sig.is_enum,
                is_meta: sig.is_meta,
                types: if id.is_builtin() {
                    vec![vec![sig.name.clone()]]
                } else {
                    folded(world, &sig.ty, sig.all_parents())
                },
                fields: fields.collect(),
            }
        });
        outlines.collect()
    }

    /// That of the last command of a chain.
    pub fn scope_clause(&self, command: &Command) -> ScopeClause {
        let link = command.links.last().expect("a command has a link");
        let text = |wanted| link.scope_items.iter().rfind(|(scoped, _)| *scoped == wanted).map_or("", |item| &item.1);
        let has_min_steps = text(Scoped::Steps).contains("..") || text(Scoped::Steps).starts_with("exactly");
        let world = command.stages().next().map_or(&self.world, |stage| self.world_of(&stage));
        let sig_scope = |&SigEntry { sig, exactly, range, .. }: &SigEntry| {
            let end = range.end.unwrap_or(i32::MAX.into());
            let end = if end == range.start { String::new() } else { format!("..{end}") };
            let step = if range.step > 1 { format!(":{}", range.step) } else { String::new() };
            let name = world[sig].name.rsplit('/').next().unwrap_or_default();
            format!("{}{}{end}{step} {name}", if exactly { "exactly " } else { "" }, range.start)
        };
        ScopeClause {
            overall: link.overall,
            bitwidth: link.int.bitwidth,
            max_seq: link.seq.map(|(length, _)| length),
            min_steps: link.steps.map(|(min, ..)| min).filter(|_| has_min_steps),
            max_steps: link.steps.and_then(|(_, max, _)| max),
            sigs: link.sigs.iter().map(sig_scope).collect(),
        }
    }
}

fn field_outline(world: &World, id: FieldId, bound: TermId) -> Option<FieldOutline> {
    let field = Some(&world[id]).filter(|field| !field.is_private)?;
    let mut mentions: Vec<_> = (world.descendants(bound))
        .filter_map(|term| if let Op::Sig(sig) = term.op { Some((term.span.start, sig)) } else { None })
        .collect();
    mentions.sort_unstable();
    let written: Vec<SigId> = mentions.into_iter().map(|(_, sig)| sig).collect();
    Some(FieldOutline { name: field.name.clone(), is_var: field.is_var, types: folded(world, &field.ty, &written) })
}

/// The type in the order of the signatures as `written`, with an abstract one in place of all its children.
fn folded(world: &World, ty: &Type, written: &[SigId]) -> TypeNames {
    let place = |&column: &SigId| written.iter().position(|&sig| world.inherits(sig, column));
    let mut ordered = ty.products.to_vec();
    ordered.sort_by_cached_key(|product| product.iter().map(place).collect::<Vec<_>>());
    let mut products: Vec<Vec<SigId>> = Vec::new();
    for product in ordered {
        let (mut product, mut column) = (product.to_vec(), 0);
        while column < product.len() {
            let own = product[column];
            let parent = world[own].parent().filter(|&parent| !parent.is_builtin() && world[parent].is_abstract);
            let with = |sig: &SigId| [&product[..column], &[*sig], &product[column + 1..]].concat();
            let siblings = parent.iter().flat_map(|&parent| &world[parent].children).filter(|&&child| child != own);
            match parent.filter(|_| siblings.clone().all(|sibling| products.contains(&with(sibling)))) {
                Some(parent) => {
                    let covered: Vec<_> = siblings.map(with).collect();
                    products.retain(|other| !covered.contains(other));
                    (product[column], column) = (parent, 0);
                }
                None => column += 1,
            }
        }
        products.push(product);
    }
    products.iter().map(|product| product.iter().map(|&sig| world[sig].name.clone()).collect()).collect()
}
