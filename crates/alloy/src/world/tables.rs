//! The tables of what a model declares.

use std::ops::{Index, IndexMut};

use bitvec::vec::BitVec;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tombac_syntax::Span;
use tombac_syntax::ast::Multiplicity;

use super::ids::{AssertId, BinderId, FieldId, FuncId, MacroId, ModuleId, SigId, TermId, VarId};
use super::summary::Summary;
use super::switches::Switches;
use super::term::{Binder, Group, Op, Term};
use super::types::{Hierarchy, Product, Type};
use crate::diagnostics::is_writable;

macro_rules! tables {
    ($($id:ident => $table:ident: $item:ty, $add:ident;)*) => {$(
        impl Index<$id> for World {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id.index()]
            }
        }

        impl IndexMut<$id> for World {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$table[id.index()]
            }
        }

        impl World {
            pub fn $add(&mut self, item: $item) -> $id {
                self.$table.push(item);
                $id(self.$table.len() as u32 - 1)
            }
        }
    )*};
}

tables! {
    ModuleId => modules: Module, add_module;
    SigId => sigs: Sig, add_sig;
    FieldId => fields: Field, add_field;
    FuncId => funcs: Func, add_func;
    MacroId => macros: Macro, add_macro;
    AssertId => asserts: Assert, add_assert;
    VarId => vars: Var, add_var;
    BinderId => binders: Binder, add_binder;
    TermId => terms: Term, add_term;
}

#[derive(Clone, Debug, Default)]
pub(crate) struct World {
    pub modules: Vec<Module>,
    pub sigs: Vec<Sig>,
    pub fields: Vec<Field>,
    pub funcs: Vec<Func>,
    pub macros: Vec<Macro>,
    pub asserts: Vec<Assert>,
    pub vars: Vec<Var>,
    pub binders: Vec<Binder>,
    pub terms: Vec<Term>,
    pub strings: IndexSet<String>,
    pub facts: Vec<(TermId, ModuleId)>,
    pub fields_by_name: FxHashMap<String, Vec<FieldId>>,
    /// The modules that declare each name as anything but a field, so that a look-up need not visit the others.
    pub declarers: FxHashMap<String, SmallVec<[ModuleId; 2]>>,
    pub hierarchy: Hierarchy,
    pub has_var_sig: bool,
    /// The model's own signatures, each after its parents.
    pub sig_order: Vec<SigId>,
    /// The module with the names that Alloy* adds to `util/integer`, if the model may need one.
    pub fallback: Option<ModuleId>,
    /// `sig$` and `field$`, if the model mentions a meta signature.
    pub meta: Option<[SigId; 2]>,
    /// What the facts and declarations use, which every command inherits.
    pub background: Summary,
    pub switches: Switches,
}

/// One file with one choice of arguments.
#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    pub file: usize,
    /// The aliases that lead to it from the root, each followed by `/`.
    pub prefix: String,
    /// Its name and arguments as the `open` that made it has them, such as `ordering[Day]`.
    pub title: String,
    /// The `open` in the model's own text that first led to it.
    pub opened_at: Span,
    pub opens: Vec<Import>,
    /// By [`ModuleId`]: itself, and the modules whose public names it may use without a qualifier.
    pub visible: BitVec,
    pub sig_params: FxHashMap<String, SigId>,
    pub func_params: FxHashMap<String, FuncId>,
    pub sigs: FxHashMap<String, SigId>,
    pub funcs: FxHashMap<String, Vec<FuncId>>,
    pub macros: FxHashMap<String, MacroId>,
    pub asserts: FxHashMap<String, AssertId>,
}

impl Module {
    pub fn sees(&self, other: ModuleId) -> bool {
        self.visible.get(other.index()).is_some_and(|bit| *bit)
    }

    pub fn visible(&self) -> impl Iterator<Item = ModuleId> {
        self.visible.iter_ones().map(|index| ModuleId(index as u32))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub alias: String,
    pub private: bool,
    pub module: ModuleId,
}

#[derive(Clone, Debug)]
pub(crate) struct Sig {
    /// With its module's prefix.
    pub name: String,
    pub module: ModuleId,
    pub span: Span,
    pub parents: Parents,
    pub children: Vec<SigId>,
    pub multiplicity: Option<Multiplicity>,
    pub is_abstract: bool,
    pub is_enum: bool,
    pub is_var: bool,
    pub is_private: bool,
    pub is_meta: bool,
    /// Passed to a module for a parameter marked `exactly`.
    pub is_forced_exact: bool,
    pub ty: Type,
    pub decls: Vec<FieldDecl>,
    /// The variable for `this` in its fields and appended fact.
    pub this: Option<VarId>,
    pub fact: Option<TermId>,
}

#[derive(Clone, Debug)]
pub(crate) enum Parents {
    Extends(SigId),
    Subset { of: Vec<SigId>, exact: bool },
}

impl Sig {
    pub fn new(name: String, module: ModuleId, span: Span) -> Self {
        Self {
            name,
            module,
            span,
            parents: Parents::Extends(SigId::UNIV),
            children: Vec::new(),
            multiplicity: None,
            is_abstract: false,
            is_enum: false,
            is_var: false,
            is_private: false,
            is_meta: false,
            is_forced_exact: false,
            ty: Type::default(),
            decls: Vec::new(),
            this: None,
            fact: None,
        }
    }

    /// The signature it extends, which a subset does not have.
    pub fn parent(&self) -> Option<SigId> {
        match self.parents {
            Parents::Extends(parent) => Some(parent),
            Parents::Subset { .. } => None,
        }
    }

    pub fn all_parents(&self) -> &[SigId] {
        match &self.parents {
            Parents::Extends(parent) => std::slice::from_ref(parent),
            Parents::Subset { of, .. } => of,
        }
    }

    pub fn admits_many(&self) -> bool {
        !matches!(self.multiplicity, Some(Multiplicity::One | Multiplicity::Lone))
    }

    /// Why a command cannot give it a scope of this kind, as the end of a sentence.
    pub fn refuses_scope(&self, exactly: bool) -> Option<&'static str> {
        match self.is_var {
            true if !self.is_top_level() => Some("is `var` and not top-level, so it cannot have a scope"),
            true if exactly => Some("is `var`, so its scope cannot be exact"),
            _ => None,
        }
    }

    pub fn is_top_level(&self) -> bool {
        self.parent() == Some(SigId::UNIV)
    }

    pub fn is_one(&self) -> bool {
        self.multiplicity == Some(Multiplicity::One)
    }

    pub fn fields(&self) -> impl Iterator<Item = FieldId> {
        self.decls.iter().flat_map(|decl| &decl.fields).copied()
    }
}

/// Fields that share a bound.
#[derive(Clone, Debug)]
pub(crate) struct FieldDecl {
    pub fields: Vec<FieldId>,
    pub bound: TermId,
    pub disjoint: bool,
    pub disjoint_values: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: String,
    pub owner: SigId,
    pub span: Span,
    /// Invalid if the declaration was wrong.
    pub ty: Type,
    pub is_var: bool,
    pub is_private: bool,
}

/// A predicate or a function.
#[derive(Clone, Debug)]
pub(crate) struct Func {
    pub name: String,
    pub module: ModuleId,
    pub paragraph: usize,
    pub span: Span,
    pub is_private: bool,
    pub params: Vec<VarId>,
    /// The parameters as declared, each group with its bound.
    pub groups: Vec<(Group, TermId)>,
    /// `None` for a predicate.
    pub returns: Option<TermId>,
    /// Whether its declaration was wrong, so that calls are not worth a second error.
    pub is_broken: bool,
    /// The library's bodies are checked only once they are called.
    pub body: Option<TermId>,
    pub summary: Summary,
}

#[derive(Clone, Debug)]
pub(crate) struct Macro {
    pub module: ModuleId,
    pub paragraph: usize,
    pub span: Span,
    pub is_private: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Assert {
    pub span: Span,
    pub body: Option<TermId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Var {
    pub name: String,
    pub span: Span,
    pub ty: Type,
    /// A parameter or a `let` stands for an expression, which may differ from state to state.
    pub may_vary: bool,
}

impl World {
    /// Notes that a module declares a name. A module's declarations of one name come one after another.
    pub fn add_declarer(&mut self, name: &str, module: ModuleId) {
        let declarers = self.declarers.entry(name.to_owned()).or_default();
        if declarers.last() != Some(&module) {
            declarers.push(module);
        }
    }

    pub fn field_ids(&self) -> impl Iterator<Item = FieldId> + use<> {
        (0..self.fields.len() as u32).map(FieldId)
    }

    pub fn func_ids(&self) -> impl Iterator<Item = FuncId> + use<> {
        (0..self.funcs.len() as u32).map(FuncId)
    }

    /// Gives back the room that the tables grew into, since a model outlives its checking.
    pub fn shrink_to_fit(&mut self) {
        self.modules.shrink_to_fit();
        self.sigs.shrink_to_fit();
        self.funcs.shrink_to_fit();
        self.vars.shrink_to_fit();
        self.terms.shrink_to_fit();
    }

    /// Whether `sig` is `ancestor` or is declared, by any chain of `extends` and `in`, inside it.
    pub fn inherits(&self, sig: SigId, ancestor: SigId) -> bool {
        let (mut stack, mut seen) = (vec![sig], FxHashSet::default());
        while let Some(sig) = stack.pop() {
            match &self[sig].parents {
                _ if sig == ancestor => return true,
                Parents::Extends(_) if self.hierarchy.is_within(sig, ancestor) => return true,
                Parents::Extends(_) => {}
                Parents::Subset { of, .. } => stack.extend(of.iter().filter(|&&parent| seen.insert(parent))),
            }
        }
        false
    }

    /// A term and everything in it, each once. The bodies of callees are not in it.
    pub fn descendants(&self, root: TermId) -> impl Iterator<Item = &Term> {
        let (mut stack, mut seen) = (vec![root], FxHashSet::default());
        std::iter::from_fn(move || {
            let term = &self[stack.pop()?];
            stack.extend(term.args.iter().rev().filter(|&&arg| self[arg].args.is_empty() || seen.insert(arg)));
            Some(term)
        })
    }

    /// The facts and the bounds of fields, which every command inherits.
    pub fn background_terms(&self) -> impl Iterator<Item = TermId> {
        let declared = self.sigs.iter().flat_map(|sig| sig.decls.iter().map(|decl| decl.bound).chain(sig.fact));
        declared.chain(self.facts.iter().map(|&(fact, _)| fact))
    }

    pub fn mentions(&self, root: TermId, var: VarId) -> bool {
        self.descendants(root).any(|term| term.op == Op::Var(var))
    }

    pub fn func_name(&self, func: FuncId) -> String {
        format!("{}{}", self[self[func].module].prefix, self[func].name)
    }

    /// A signature's name for a message. One from an `open` that has no name goes by that module and its arguments.
    pub fn sig_name(&self, sig: SigId) -> String {
        let (name, module) = (&self[sig].name, &self[self[sig].module]);
        if is_writable(name) { name.clone() } else { format!("{}/{}", module.title, &name[module.prefix.len()..]) }
    }

    /// The products of a type, as Alloy would write their union.
    pub fn spell(&self, ty: &Type) -> String {
        const SHOWN: usize = 6;
        let spell = |product: &Product| product.iter().map(|&sig| self.sig_name(sig)).collect::<Vec<_>>().join(" -> ");
        let more = (ty.products.len() > SHOWN).then(|| "...".to_owned());
        ty.products.iter().take(SHOWN).map(spell).chain(more).collect::<Vec<_>>().join(" + ")
    }

    /// The signature names of each product.
    pub fn type_names(&self, ty: &Type) -> Vec<Vec<String>> {
        ty.products.iter().map(|product| product.iter().map(|&sig| self[sig].name.clone()).collect()).collect()
    }

    /// A type as it reads in a message: `` `A -> B + C -> D` `` or `a formula`.
    pub fn describe(&self, ty: &Type) -> String {
        match (ty.is_relation(), ty.is_formula) {
            (false, _) => "a formula".into(),
            (true, false) => format!("`{}`", self.spell(ty)),
            (true, true) => format!("`{}` or a formula", self.spell(ty)),
        }
    }
}
