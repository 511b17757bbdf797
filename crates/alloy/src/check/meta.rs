//! The meta signatures: one atom for each signature and field of the model.

use rustc_hash::FxHashMap;
use smallvec::smallvec;
use tombac_syntax::Span;
use tombac_syntax::ast::{Multiplicity, Name, NaryOp, UnaryOp};

use super::state::Checker;
use crate::declare::arrange;
use crate::world::{Args, FieldDecl, FieldId, ModuleId, Op, Parents, Sig, SigId, TermId};

impl Checker<'_> {
    pub(super) fn declare_meta(&mut self) {
        let sigs = self.world.sig_order.clone();
        let roots = ["sig$", "field$"].map(|name| self.add_meta(ModuleId::ROOT, name.into(), Span::default()));
        roots.iter().for_each(|&root| self.world[root].is_abstract = true);
        self.world.meta = Some(roots);

        let (mut of_sig, mut of_field) = (FxHashMap::default(), FxHashMap::<FieldId, SigId>::default());
        let (mut constant, mut mutable) = (Vec::new(), Vec::new());
        for &id in &sigs {
            let sig = self.world[id].clone();
            let base = &sig.name[self.world[sig.module].prefix.len()..];
            let mut add_atom = |checker: &mut Self, name: String, span, root, is_private, is_var| {
                let id = checker.add_meta(sig.module, name, span);
                let atom = &mut checker.world[id];
                (atom.parents, atom.multiplicity, atom.is_private) =
                    (Parents::Extends(root), Some(Multiplicity::One), is_private);
                if is_var { &mut mutable } else { &mut constant }.push(id);
                id
            };
            of_sig.insert(id, add_atom(self, format!("{base}$"), sig.span, roots[0], sig.is_private, sig.is_var));
            for id in sig.fields() {
                let field = self.world[id].clone();
                let name = format!("{base}${}", field.name);
                of_field.insert(id, add_atom(self, name, field.span, roots[1], field.is_private, field.is_var));
            }
        }
        let mut empty = Vec::new();
        for (name, members) in [("static$", constant), ("var$", mutable)] {
            let id = self.add_meta(ModuleId::ROOT, name.into(), Span::default());
            let exact = !members.is_empty();
            self.world[id].parents = Parents::Subset { of: if exact { members } else { vec![SigId::UNIV] }, exact };
            empty.extend((!exact).then_some(id));
        }
        arrange(self.world);
        empty.extend(roots.into_iter().filter(|&root| self.world[root].children.is_empty()));
        for sig in empty {
            let set = self.leaf(Op::Sig(sig), Span::default());
            let fact = self.build(Op::Unary(UnaryOp::No), smallvec![set], Span::default());
            self.world.facts.push((fact, ModuleId::ROOT));
        }

        for &sig in &sigs {
            if self.stopped.is_some() {
                return;
            }
            let atom = of_sig[&sig];
            self.define_meta(atom, "value", [Op::Sig(sig)]);
            let fields: Vec<FieldId> = self.world[sig].fields().collect();
            fields.iter().for_each(|&field| self.define_meta(of_field[&field], "value", [Op::Field(field)]));
            self.define_meta(atom, "fields", fields.iter().map(|field| Op::Sig(of_field[field])));
            let parent = self.world[sig].parent().and_then(|parent| of_sig.get(&parent));
            self.define_meta(atom, "parent", parent.map(|&parent| Op::Sig(parent)));
            let (mut below, mut stack) = (Vec::new(), vec![sig]);
            while let Some(sig) = stack.pop() {
                below.extend(self.world[sig].fields().map(|field| Op::Sig(of_field[&field])));
                stack.extend(&self.world[sig].children);
                self.spend(1);
            }
            self.define_meta(atom, "subfields", below);
        }
    }

    fn add_meta(&mut self, module: ModuleId, name: String, span: Span) -> SigId {
        let full_name = format!("{}{name}", self.world[module].prefix);
        let id = self.world.add_sig(Sig { is_meta: true, ..Sig::new(full_name, module, span) });
        self.world.add_declarer(&name, module);
        self.world[module].sigs.insert(name, id);
        id
    }

    /// Gives a meta atom a field that is the union of `parts`.
    fn define_meta(&mut self, owner: SigId, name: &str, parts: impl IntoIterator<Item = Op>) {
        let span = self.world[owner].span;
        let parts: Args = parts.into_iter().map(|op| self.leaf(op, span)).collect();
        let value: TermId = match parts[..] {
            [] => self.leaf(Op::Empty, span),
            [only] => only,
            _ => self.build(Op::Nary(NaryOp::Union), parts, span),
        };
        let bound = self.build(Op::Exactly, smallvec![value], span);
        let field = self.add_field(owner, &Name { text: name.into(), span }, Some(bound), false, false);
        let decl = FieldDecl { fields: vec![field], bound, disjoint: false, disjoint_values: false, span };
        self.world[owner].decls.push(decl);
    }
}
