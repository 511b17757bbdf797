//! Makes one module for each file and choice of arguments, and enters the names it declares.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_budget::{Budget, Meter, StopReason};
use tombac_syntax::ast::{self, Multiplicity, Name, ParagraphKind, SigParent};
use tombac_syntax::{Code, Diagnostic, Span};

use super::{prefixes, visibility};
use crate::codes;
use crate::diagnostics::{count, repeated};
use crate::modules::{Files, Open};
use crate::world::{Assert, Func, FuncId, Import, Macro, Module, ModuleId, Parents, Sig, SigId, Summary, World};

const MAX_MODULES: usize = 5000;
/// The work of entering one name.
const UNITS_PER_NAME: usize = 16;

/// A signature whose parents and fields are still syntax.
pub(crate) struct PendingSig<'a> {
    pub id: SigId,
    pub syntax: &'a ast::Sig,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Arguments {
    sigs: Vec<SigId>,
    funcs: Vec<FuncId>,
}

pub(super) struct Instantiator<'a> {
    files: &'a Files,
    pub world: World,
    pub sigs: Vec<PendingSig<'a>>,
    /// Signatures passed for an `exactly` parameter, with the place.
    pub exact: Vec<(SigId, Span)>,
    pub errors: Vec<Diagnostic>,
    instances: FxHashMap<(usize, Arguments), ModuleId>,
    pending: VecDeque<(ModuleId, &'a Open)>,
    /// Whether an open has been refused for the limit on modules.
    is_full: bool,
    meter: Meter,
}

impl<'a> Instantiator<'a> {
    pub fn run(files: &'a Files, budget: &Budget) -> Result<Self, StopReason> {
        let mut this = Self {
            files,
            world: World::default(),
            sigs: Vec::new(),
            exact: Vec::new(),
            errors: Vec::new(),
            instances: FxHashMap::default(),
            pending: VecDeque::new(),
            is_full: false,
            meter: Meter::new(budget),
        };
        for name in SigId::BUILTIN_NAMES {
            this.world.add_sig(Sig::new(name.into(), ModuleId::ROOT, Span::default()));
        }
        this.world[SigId::SEQ_INT].parents = Parents::Extends(SigId::INT);
        this.instantiate(0, String::new())?;
        this.world.fallback = files.fallback.map(|file| this.instantiate(file, "integer/".into())).transpose()?;
        this.open_all()?;
        prefixes::choose(&mut this.world, &mut this.meter)?;
        Ok(this)
    }

    /// An argument may come from a module that is opened later, so each open waits until its arguments are known.
    /// When all wait, the first gets its module at once, since the arguments may be declared in it.
    fn open_all(&mut self) -> Result<(), StopReason> {
        let mut unbound = Vec::new();
        while !self.pending.is_empty() && !self.is_full {
            let round = std::mem::take(&mut self.pending);
            self.prepare_arguments(&round)?;
            let count = round.len();
            let mut waiting = VecDeque::new();
            for (from, open) in round {
                match self.arguments(from, open) {
                    Ok(arguments) => self.open(from, open, arguments)?,
                    Err(_) => {
                        self.meter.spend(self.declaration_count())?;
                        waiting.push_back((from, open));
                    }
                }
                self.meter.spend(UNITS_PER_NAME)?;
            }
            if waiting.len() == count
                && let Some((from, open)) = waiting.pop_front()
            {
                unbound.extend(self.new_instance(from, open)?.map(|module| (from, open, module)));
            }
            waiting.append(&mut self.pending);
            self.pending = waiting;
        }
        visibility::update_all(&mut self.world, &mut self.meter)?;
        // Parameters bound late may be the arguments of other opens.
        while !unbound.is_empty() && !self.is_full {
            let (count, mut errors) = (unbound.len(), Vec::new());
            for (from, open, module) in std::mem::take(&mut unbound) {
                self.meter.spend(self.declaration_count())?;
                match self.arguments(from, open) {
                    Ok(arguments) => self.bind(module, open, &arguments),
                    Err(error) => {
                        let is_consequence = self.files.is_builtin(error.span);
                        errors.extend((!is_consequence).then_some(error));
                        unbound.push((from, open, module));
                    }
                }
            }
            if unbound.len() == count {
                self.errors.append(&mut errors);
                break;
            }
        }
        Ok(())
    }

    /// The work of suggesting a name, which each wrong argument does.
    fn declaration_count(&self) -> usize {
        self.world.sigs.len() + self.world.funcs.len() + self.world.macros.len() + self.world.asserts.len()
    }

    /// Brings up to date what the modules see in which the arguments of these opens will be looked up.
    fn prepare_arguments(&mut self, opens: &VecDeque<(ModuleId, &Open)>) -> Result<(), StopReason> {
        let mut updated = FxHashSet::default();
        for (from, arg) in opens.iter().flat_map(|&(from, open)| open.args.iter().map(move |arg| (from, arg))) {
            if let Some((home, _)) = self.world.follow(from, &arg.text).filter(|&(home, _)| updated.insert(home)) {
                visibility::update(&mut self.world, home, &mut self.meter)?;
            }
        }
        Ok(())
    }

    fn arguments(&self, from: ModuleId, open: &Open) -> Result<Arguments, Diagnostic> {
        let header = self.files.files[open.file].syntax.header.as_ref();
        let (sigs, funcs) = header.map_or((0, 0), |header| (header.sig_params.len(), header.func_params.len()));
        if open.args.len() != sigs + funcs {
            let (name, wanted, given) = (&open.path.text, count(sigs + funcs, "argument"), open.args.len());
            return Err(Diagnostic::error(
                codes::MODULE_ARGUMENTS,
                open.span,
                format!("the module `{name}` takes {wanted}, but gets {given}"),
            ));
        }
        let sig = |name: &Name| match self.world.sig_named(from, &name.text, name.span)? {
            SigId::NONE => {
                Err(Diagnostic::error(codes::MODULE_ARGUMENTS, name.span, "`none` cannot be the argument of a module"))
            }
            sig => Ok(sig),
        };
        let func = |name: &Name| self.world.func_named(from, &name.text, name.span);
        Ok(Arguments {
            sigs: open.args[..sigs].iter().map(sig).collect::<Result<_, _>>()?,
            funcs: open.args[sigs..].iter().map(func).collect::<Result<_, _>>()?,
        })
    }

    fn open(&mut self, from: ModuleId, open: &Open, arguments: Arguments) -> Result<(), StopReason> {
        let key = (open.file, arguments);
        if let Some(&module) = self.instances.get(&key) {
            self.world[from].opens.push(Import { alias: open.alias.clone(), private: open.private, module });
        } else if let Some(module) = self.new_instance(from, open)? {
            self.bind(module, open, &key.1);
            self.instances.insert(key, module);
        }
        Ok(())
    }

    fn new_instance(&mut self, from: ModuleId, open: &Open) -> Result<Option<ModuleId>, StopReason> {
        if self.world.modules.len() >= MAX_MODULES {
            let message = format!("the model opens more than {MAX_MODULES} different modules");
            self.errors.extend((!self.is_full).then(|| Diagnostic::error(Code::TOO_LARGE, open.span, message)));
            self.is_full = true;
            return Ok(None);
        }
        let opener = &self.world[from];
        let prefix = format!("{}{}/", opener.prefix, open.alias);
        let opened_at = if self.files.is_builtin(open.span) { opener.opened_at } else { open.span };
        let module = self.instantiate(open.file, prefix)?;
        let arguments: Vec<_> = open.args.iter().map(|name| name.text.trim_start_matches("this/")).collect();
        let arguments = if arguments.is_empty() { String::new() } else { format!("[{}]", arguments.join(", ")) };
        self.world[module].title = format!("{}{arguments}", open.path.text.rsplit('/').next().unwrap_or_default());
        self.world[module].opened_at = opened_at;
        self.world[from].opens.push(Import { alias: open.alias.clone(), private: open.private, module });
        Ok(Some(module))
    }

    fn bind(&mut self, module: ModuleId, open: &Open, arguments: &Arguments) {
        let Some(header) = &self.files.files[open.file].syntax.header else { return };
        for (param, &sig) in header.sig_params.iter().zip(&arguments.sigs) {
            self.world[module].sig_params.insert(param.name.text.clone(), sig);
            if param.exactly {
                self.exact.push((sig, open.span));
            }
        }
        let names = header.func_params.iter().map(|name| name.text.clone());
        self.world[module].func_params.extend(names.zip(arguments.funcs.iter().copied()));
    }

    fn instantiate(&mut self, index: usize, prefix: String) -> Result<ModuleId, StopReason> {
        let file = &self.files.files[index];
        let module = self.world.add_module(Module { file: index, prefix, ..Module::default() });
        self.pending.extend(file.opens.iter().map(|open| (module, open)));
        let params = file.syntax.header.iter().flat_map(|header| &header.sig_params);
        // Nothing passes arguments to the root, so its parameters are ordinary signatures.
        for param in params.clone().filter(|_| module == ModuleId::ROOT) {
            let sig = self.declare_sig(module, &param.name)?;
            self.world[sig].is_forced_exact = param.exactly;
        }
        for (paragraph, syntax) in file.syntax.paragraphs.iter().enumerate() {
            self.declare(module, paragraph, &syntax.kind)?;
            self.meter.spend(UNITS_PER_NAME)?;
        }
        let mut seen = FxHashMap::default();
        for param in params.filter(|_| module != ModuleId::ROOT) {
            let earlier = seen.insert(&param.name.text, param.name.span);
            let sig = self.world[module].sigs.get(&param.name.text).map(|&sig| self.world[sig].span);
            self.reject_duplicate("a parameter or signature", &param.name, sig.or(earlier));
        }
        Ok(module)
    }

    fn declare(&mut self, module: ModuleId, paragraph: usize, kind: &'a ParagraphKind) -> Result<(), StopReason> {
        match kind {
            ParagraphKind::Sig(syntax) => {
                for name in &syntax.names {
                    let id = self.declare_sig(module, name)?;
                    let sig = &mut self.world[id];
                    (sig.is_abstract, sig.is_private, sig.is_var) = (syntax.is_abstract, syntax.private, syntax.var);
                    sig.multiplicity = syntax.multiplicity;
                    if syntax.is_abstract && matches!(syntax.parent, SigParent::In(_) | SigParent::Equals(_)) {
                        self.errors.push(Diagnostic::error(
                            codes::INVALID_DECLARATION,
                            name.span,
                            "a subset signature cannot be `abstract`",
                        ));
                    }
                    self.sigs.push(PendingSig { id, syntax });
                }
            }
            ParagraphKind::Enum(syntax) => {
                let parent = self.declare_sig(module, &syntax.name)?;
                let sig = &mut self.world[parent];
                (sig.is_abstract, sig.is_enum, sig.is_private) = (true, true, syntax.private);
                for name in &syntax.members {
                    let id = self.declare_sig(module, name)?;
                    let sig = &mut self.world[id];
                    (sig.parents, sig.is_private) = (Parents::Extends(parent), syntax.private);
                    sig.multiplicity = Some(Multiplicity::One);
                }
            }
            ParagraphKind::Func(syntax) => {
                let func = self.world.add_func(Func {
                    name: syntax.name.text.clone(),
                    module,
                    paragraph,
                    span: syntax.name.span,
                    is_private: syntax.private,
                    params: Vec::new(),
                    groups: Vec::new(),
                    returns: None,
                    is_broken: true,
                    body: None,
                    summary: Summary::default(),
                });
                self.world[module].funcs.entry(syntax.name.text.clone()).or_default().push(func);
                self.world.add_declarer(&syntax.name.text, module);
            }
            ParagraphKind::Macro(ast::Macro { private, name, params, .. }) => {
                let id = self.world.add_macro(Macro { module, paragraph, span: name.span, is_private: *private });
                let earlier = self.world[module].macros.insert(name.text.clone(), id);
                self.world.add_declarer(&name.text, module);
                self.reject_duplicate("a macro", name, earlier.map(|earlier| self.world[earlier].span));
                self.errors.extend(repeated("parameter", params.iter()));
            }
            ParagraphKind::Assert(ast::Fact { name: Some(name), .. }) => {
                let id = self.world.add_assert(Assert { span: name.span, body: None });
                let earlier = self.world[module].asserts.insert(name.text.clone(), id);
                self.world.add_declarer(&name.text, module);
                self.reject_duplicate("an assertion", name, earlier.map(|earlier| self.world[earlier].span));
            }
            _ => {}
        }
        Ok(())
    }

    fn declare_sig(&mut self, module: ModuleId, name: &Name) -> Result<SigId, StopReason> {
        self.meter.spend(UNITS_PER_NAME)?;
        let full_name = format!("{}{}", self.world[module].prefix, name.text);
        let id = self.world.add_sig(Sig::new(full_name, module, name.span));
        let earlier = self.world[module].sigs.insert(name.text.clone(), id);
        self.world.add_declarer(&name.text, module);
        self.reject_duplicate("a signature", name, earlier.map(|earlier| self.world[earlier].span));
        Ok(id)
    }

    fn reject_duplicate(&mut self, kind: &str, name: &Name, earlier: Option<Span>) {
        self.errors.extend(earlier.map(|earlier| {
            Diagnostic::error(
                Code::DUPLICATE_NAME,
                name.span,
                format!("`{}` is already the name of {kind} in this module", name.text),
            )
            .with_label(earlier, "declared here too")
        }));
    }
}
