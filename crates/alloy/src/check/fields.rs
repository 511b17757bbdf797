//! Declares fields.

use rustc_hash::FxHashMap;
use smallvec::smallvec;
use tombac_syntax::Diagnostic;
use tombac_syntax::ast::{Decl, Name};

use super::state::{Checker, Place, Sort};
use crate::codes;
use crate::declare::PendingSig;
use crate::diagnostics::repeated;
use crate::world::{Field, FieldDecl, FieldId, Op, SigId, TermId, Type, Var, VarId};

impl Checker<'_> {
    /// Fields defined with `=` may call functions, whose parameters may mention the other fields, so they come later.
    pub(super) fn declare_fields(&mut self, sigs: &[PendingSig], defined: bool) {
        let syntax: FxHashMap<_, _> = sigs.iter().map(|sig| (sig.id, sig.syntax)).collect();
        for sig in self.world.sig_order.clone() {
            let Some(syntax) = syntax.get(&sig).filter(|_| self.stopped.is_none()) else { continue };
            if !defined {
                self.errors.extend(repeated("field", syntax.fields.iter().flat_map(|decl| &decl.names)));
            }
            for decl in syntax.fields.iter().filter(|decl| decl.defined == defined) {
                self.declare_group(sig, decl);
            }
        }
    }

    pub(super) fn this_of(&mut self, sig: SigId) -> VarId {
        if let Some(this) = self.world[sig].this {
            return this;
        }
        let (span, ty) = (self.world[sig].span, self.world[sig].ty.clone());
        let this = self.world.add_var(Var { name: "this".into(), span, ty, may_vary: false });
        *self.world[sig].this.insert(this)
    }

    fn declare_group(&mut self, sig: SigId, decl: &Decl) {
        self.enter(self.world[sig].module, if decl.defined { Place::Within(sig) } else { Place::Field(sig) });
        let this = self.this_of(sig);
        self.bind_var(this);
        let bound = self.check(&decl.bound, if decl.defined { Sort::Relation } else { Sort::Bound }).map(|bound| {
            if decl.defined {
                return self.build(Op::Exactly, smallvec![bound], decl.bound.span);
            }
            self.reject_calls(bound, &decl.bound);
            self.with_default_multiplicity(bound)
        });
        let fields = decl.names.iter().map(|name| self.add_field(sig, name, bound, decl.var, decl.private)).collect();
        let Some(bound) = bound else { return };
        if !self.world[bound].ty.has_tuple() {
            let message = format!("the bound of the field `{}` is always empty", decl.names[0].text);
            self.errors.push(Diagnostic::error(codes::INVALID_DECLARATION, decl.bound.span, message));
        }
        let (disjoint, disjoint_values) = (decl.disjoint && decl.names.len() > 1, decl.disjoint_values);
        self.world[sig].decls.push(FieldDecl { fields, bound, disjoint, disjoint_values, span: decl.span });
    }

    pub(super) fn add_field(
        &mut self,
        owner: SigId,
        name: &Name,
        bound: Option<TermId>,
        is_var: bool,
        private: bool,
    ) -> FieldId {
        let world = &mut *self.world;
        let ty = bound.map_or_else(Type::default, |bound| world.hierarchy.product(&world[owner].ty, &world[bound].ty));
        let is_private = private || world[owner].is_private;
        let field = world.add_field(Field { name: name.text.clone(), owner, span: name.span, ty, is_var, is_private });
        world.fields_by_name.entry(name.text.clone()).or_default().push(field);
        field
    }

    /// Types could not tell two fields of one name apart if their signatures overlapped.
    pub(super) fn reject_field_clashes(&mut self) {
        let world = &*self.world;
        for fields in world.fields_by_name.values().filter(|fields| fields.len() > 1) {
            let owners =
                |field: FieldId| world[world[field].owner].ty.products.iter().map(move |product| (product[0], field));
            let mut owners: Vec<_> = fields.iter().copied().flat_map(owners).collect();
            // In preorder, if any two subtrees overlap then two neighbours do.
            owners.sort_by_key(|&(sig, field)| (world.hierarchy.preorder(sig), field));
            for pair in owners.windows(2).filter(|pair| world.hierarchy.overlap(pair[0].0, pair[1].0)) {
                let (first, second) = (&world[pair[0].1.min(pair[1].1)], &world[pair[0].1.max(pair[1].1)]);
                if first.owner != second.owner {
                    let (a, b, name) = (world.sig_name(first.owner), world.sig_name(second.owner), &first.name);
                    let message = format!("`{a}` and `{b}` may overlap, so they cannot both have a field `{name}`");
                    self.errors.push(
                        Diagnostic::error(codes::FIELD_CLASH, second.span, message)
                            .with_label(first.span, "the other field"),
                    );
                }
            }
        }
    }
}
