//! Finding a declaration by its name, from inside a module.

use tombac_syntax::foreign::slip;
use tombac_syntax::{Diagnostic, Span};

use super::ids::{AssertId, FieldId, FuncId, MacroId, ModuleId, SigId};
use super::tables::{Module, World};
use crate::codes;
use crate::diagnostics::{ambiguous, is_writable, unknown};
use crate::modules::exporters;

impl World {
    /// Follows the aliases of a qualified name. Gives the module they lead to and the last part of the name.
    pub fn follow<'n>(&self, from: ModuleId, name: &'n str) -> Option<(ModuleId, &'n str)> {
        let (mut module, mut rest) = (from, name.strip_prefix("this/").unwrap_or(name));
        while let Some((alias, tail)) = rest.split_once('/') {
            let import = self[module].opens.iter().find(|import| import.alias == alias)?;
            if import.private && module != from {
                return None;
            }
            (module, rest) = (import.module, tail);
        }
        Some((module, rest))
    }

    /// `declared` gives a module's own declarations of a name, each with whether it is private.
    ///
    /// A qualified name, or any name if `nearest`, means the named module's own declarations when it has some.
    fn find<'w, T, I: Iterator<Item = (T, bool)>>(
        &'w self,
        from: ModuleId,
        name: &str,
        nearest: bool,
        declared: impl Fn(&'w Module, &str) -> I,
    ) -> Vec<T> {
        let Some((home, base)) = self.follow(from, name) else { return Vec::new() };
        let public = |module: ModuleId| {
            declared(&self[module], base).filter(move |&(_, private)| module == from || !private).map(|(item, _)| item)
        };
        if nearest || name.contains('/') {
            let own: Vec<T> = public(home).collect();
            if !own.is_empty() {
                return own;
            }
        }
        let declarers = self.declarers.get(base).into_iter().flatten().copied();
        let others = declarers.filter(|&module| module != home && self[home].sees(module));
        std::iter::once(home).chain(others).flat_map(public).collect()
    }

    pub fn find_sigs(&self, from: ModuleId, name: &str) -> Vec<SigId> {
        if let Some(index) = SigId::BUILTIN_NAMES.iter().position(|&builtin| builtin == name) {
            return vec![SigId(index as u32)];
        }
        if let (Some(meta), Some(index)) = (self.meta, ["sig$", "field$"].iter().position(|&meta| meta == name)) {
            return vec![meta[index]];
        }
        let mut found = self.find(from, name, false, |module, base| {
            module.sigs.get(base).map(|&sig| (sig, self[sig].is_private)).into_iter()
        });
        let param = self[from].sig_params.get(name.strip_prefix("this/").unwrap_or(name));
        found.extend(param.filter(|param| !found.contains(param)));
        found
    }

    pub fn find_funcs(&self, from: ModuleId, name: &str, nearest: bool) -> Vec<FuncId> {
        let mut found = self.find(from, name, nearest, |module, base| {
            module.funcs.get(base).into_iter().flatten().map(|&func| (func, self[func].is_private))
        });
        let param = self[from].func_params.get(name.strip_prefix("this/").unwrap_or(name));
        found.extend(param.filter(|param| !found.contains(param)));
        found
    }

    /// The signatures and functions that a name in an expression may mean. If it is qualified, the named module's own
    /// declaration of either kind hides the rest.
    pub fn find_sigs_and_funcs(&self, from: ModuleId, name: &str) -> (Vec<SigId>, Vec<FuncId>) {
        let (mut sigs, mut funcs) = (self.find_sigs(from, name), self.find_funcs(from, name, false));
        if let Some((home, _)) = self.follow(from, name).filter(|_| name.contains('/'))
            && (sigs.iter().any(|&sig| self[sig].module == home) || funcs.iter().any(|&func| self[func].module == home))
        {
            sigs.retain(|&sig| self[sig].module == home);
            funcs.retain(|&func| self[func].module == home);
        }
        (sigs, funcs)
    }

    pub fn find_asserts(&self, from: ModuleId, name: &str) -> Vec<AssertId> {
        self.find(from, name, true, |module, base| module.asserts.get(base).map(|&id| (id, false)).into_iter())
    }

    pub fn find_macros(&self, from: ModuleId, name: &str) -> Vec<MacroId> {
        // Alloy hides a private macro only from qualified names.
        let hides = name.contains('/');
        self.find(from, name, false, |module, base| {
            module.macros.get(base).map(|&id| (id, hides && self[id].is_private)).into_iter()
        })
    }

    pub fn shows_field(&self, from: ModuleId, field: FieldId) -> bool {
        let owner = &self[self[field].owner];
        owner.is_meta || owner.module == from || (!self[field].is_private && self[from].sees(owner.module))
    }

    /// The one signature with this name.
    pub fn sig_named(&self, from: ModuleId, name: &str, span: Span) -> Result<SigId, Diagnostic> {
        match self.find_sigs(from, name)[..] {
            [sig] => Ok(sig),
            [] => {
                if let Some(error) = self.private(from, name, span) {
                    return Err(error);
                }
                let known = self[from].visible().flat_map(|module| self[module].sigs.keys());
                let known = known.chain(self[from].sig_params.keys()).map(String::as_str);
                let error = unknown("signature", name, span, known.chain(SigId::BUILTIN_NAMES));
                Err(match (slip(name), &exporters(name)[..]) {
                    _ if error.help.is_some() => error,
                    (Some(habit), _) if !habit.is_syntax => error.with_help(habit.help),
                    (_, [first, others @ ..]) if self.lacks_open(from, name) => first.advise(error, name, others),
                    _ => error,
                })
            }
            ref sigs => {
                let prefix = |sig: SigId| if self[sig].module == ModuleId::ROOT { "this/" } else { "" };
                let candidate = |&sig: &SigId| (self[sig].span, format!("{}{}", prefix(sig), self[sig].name));
                Err(ambiguous(name, span, sigs.iter().map(candidate)))
            }
        }
    }

    /// The one predicate or function with this name. The module's own hide the others.
    pub fn func_named(&self, from: ModuleId, name: &str, span: Span) -> Result<FuncId, Diagnostic> {
        match self.find_funcs(from, name, true)[..] {
            [func] => Ok(func),
            [] => {
                let known = self[from].visible().flat_map(|module| self[module].funcs.keys());
                let missing = || unknown("predicate or function", name, span, known.map(String::as_str));
                Err(self.private(from, name, span).unwrap_or_else(missing))
            }
            ref funcs => Err(ambiguous(name, span, funcs.iter().map(|&func| (self[func].span, self.func_name(func))))),
        }
    }

    /// The error for a name that would be found if its signature or function were not private.
    pub fn private(&self, from: ModuleId, name: &str, span: Span) -> Option<Diagnostic> {
        let (home, base) = self.follow(from, name)?;
        let declaration = self[home].visible().filter(|&module| module != from).find_map(|module| {
            let sig = self[module].sigs.get(base).map(|&sig| &self[sig]).filter(|sig| sig.is_private);
            let mut funcs = self[module].funcs.get(base).into_iter().flatten().map(|&func| &self[func]);
            sig.map(|sig| sig.span).or(funcs.find(|func| func.is_private).map(|func| func.span))
        })?;
        let error = Diagnostic::error(codes::PRIVATE_NAME, span, format!("`{name}` is private to another module"));
        Some(error.with_label(declaration, "it is declared here"))
    }

    /// Whether one more `open` could give a meaning to a name: it has no qualifier, or one that is not yet an alias.
    pub fn lacks_open(&self, from: ModuleId, name: &str) -> bool {
        !name.contains('/') || self.follow(from, name).is_none()
    }

    /// How a module writes a function so that no other module's is meant, if it can.
    pub fn qualified(&self, from: ModuleId, func: FuncId) -> Option<String> {
        let (home, name) = (self[func].module, &self[func].name);
        let direct = self[from].opens.iter().filter(|import| import.module == home);
        let prefixes = direct.map(|import| format!("{}/", import.alias));
        let prefixes =
            (home == from).then(|| "this/".to_owned()).into_iter().chain([self[home].prefix.clone()]).chain(prefixes);
        prefixes.map(|prefix| prefix + name).find(|written| {
            is_writable(written) && written.contains('/') && self.find_funcs(from, written, true) == [func]
        })
    }

    /// Every name that an expression in the module may use without a qualifier.
    pub fn names(&self, from: ModuleId) -> impl Iterator<Item = &str> {
        let declared = self[from].visible().flat_map(move |id| {
            let (module, own) = (&self[id], id == from);
            let sigs = module.sigs.iter().filter(move |&(_, &sig)| own || !self[sig].is_private);
            let funcs = module.funcs.iter().filter(move |(_, all)| own || all.iter().any(|&f| !self[f].is_private));
            sigs.map(|(name, _)| name).chain(funcs.map(|(name, _)| name)).chain(module.macros.keys())
        });
        let fields = self.fields.iter().filter(move |field| {
            let home = self[field.owner].module;
            home == from || (self[from].sees(home) && !field.is_private)
        });
        let params = self[from].sig_params.keys().chain(self[from].func_params.keys());
        declared.chain(fields.map(|field| &field.name)).chain(params).map(String::as_str)
    }
}
