//! Puts the bounds that a user gives in place of a command's own.

use std::sync::Arc;

use tombac_frontend::{NamedSizes, Rescope};
use tombac_logic::Steps;
use tombac_syntax::Diagnostic;
use tombac_syntax::ast::{IntScope, ScopeRange};

use super::sizes::DEFAULT_SCOPE;
use crate::codes;
use crate::command::{Command, Link, Scoped, SigEntry, scope_clause};
use crate::world::{ModuleId, SigId, World};

/// A range counts as its first size, and only the scope's text shows the rest. A name in `optional` is passed over if
/// the world has no such signature.
pub(crate) fn rescoped(world: &World, command: &Command, rescope: &Rescope, optional: &[String]) -> Command {
    let mut command = command.clone();
    for link in &mut command.links {
        let mut edit = Edit { world, link: Link::clone(link), overall: link.overall.map(|size| size.to_string()) };
        edit.link.refusal = edit.apply(rescope, optional).err();
        command.scope_text = scope_clause(edit.overall, &edit.link.scope_items);
        *link = Arc::new(edit.link);
    }
    command
}

struct Edit<'a> {
    world: &'a World,
    link: Link,
    /// As it is shown.
    overall: Option<String>,
}

impl Edit<'_> {
    fn apply(&mut self, rescope: &Rescope, optional: &[String]) -> Result<(), Diagnostic> {
        let exact: Vec<SigId> = self.link.sigs.iter().filter(|entry| entry.exactly).map(|entry| entry.sig).collect();
        let had_default = self.link.overall.is_none() && self.link.sigs.is_empty();
        if let Some(sizes) = rescope.overall {
            (self.link.overall, self.overall) = (Some(sizes.first), Some(sizes.to_string()));
            for SigEntry { sig, exactly, .. } in self.link.sigs.clone() {
                let declared = &self.world[sig];
                if !exactly {
                    self.link.sigs.retain(|entry| entry.sig != sig);
                    self.link.scope_items.retain(|&(scoped, _)| scoped != Scoped::Sig(sig));
                } else if declared.is_top_level() && !sig.is_builtin() && declared.admits_many() {
                    self.set_sig(sig, &NamedSizes { name: declared.name.clone(), sizes, is_exact: None }, true);
                }
            }
        }
        for named in &rescope.named {
            self.set_named(named, &exact, optional).map_err(|error| {
                error.with_note(format!("`{} {}` was given in place of this command's scope", named.sizes, named.name))
            })?;
        }
        // Alloy drops the default once a signature is listed. The default of `seq` must not follow it here.
        if had_default && self.link.overall.is_none() && !self.link.sigs.is_empty() {
            self.link.keeps_default_scope = true;
            self.overall = Some(DEFAULT_SCOPE.to_string());
        }
        let is_temporal = self.world.background.is_temporal || self.link.summary.is_temporal;
        if let Some(Steps { min, max }) = rescope.steps.filter(|_| is_temporal) {
            self.link.steps = Some((min as u32, max.map(|max| max as u32), self.link.span));
            let text = match max {
                None => format!("{min}.. steps"),
                Some(max) if min == 1 => format!("{max} steps"),
                Some(max) => format!("{min}..{max} steps"),
            };
            self.show(Scoped::Steps, text);
        }
        Ok(())
    }

    fn set_named(&mut self, named: &NamedSizes, exact: &[SigId], optional: &[String]) -> Result<(), Diagnostic> {
        let (NamedSizes { name, sizes, is_exact }, span) = (named, self.link.span);
        let refuse = |why: &str| Err(Diagnostic::error(codes::INVALID_SCOPE, span, format!("`{name}` {why}")));
        match name.as_str() {
            "Int" | "int" | "seq" if *is_exact == Some(true) => return refuse("is always exact, so drop `exactly`"),
            "Int" | "int" => {
                self.link.int = IntScope { bitwidth: Some(sizes.first), ..IntScope::default() };
                self.show(Scoped::Int, format!("{sizes} Int"));
            }
            "seq" => {
                self.link.seq = Some((sizes.first, span));
                self.show(Scoped::Seq, format!("{sizes} seq"));
            }
            _ => {
                let is_optional = optional.iter().any(|known| Some(known.as_str()) == name.rsplit('/').next());
                if is_optional && self.world.find_sigs(ModuleId::ROOT, name).is_empty() {
                    return Ok(());
                }
                let sig = self.world.sig_named(ModuleId::ROOT, name, span)?;
                let exactly = is_exact.unwrap_or(sig == SigId::STRING || exact.contains(&sig));
                if let Some(why) = self.world[sig].refuses_scope(exactly) {
                    return refuse(why);
                }
                self.set_sig(sig, named, exactly);
            }
        }
        Ok(())
    }

    fn set_sig(&mut self, sig: SigId, NamedSizes { name, sizes, .. }: &NamedSizes, exactly: bool) {
        let range = ScopeRange { start: sizes.first.into(), end: Some(sizes.first.into()), step: 1 };
        self.link.sigs.retain(|entry| entry.sig != sig);
        self.link.sigs.push(SigEntry { sig, exactly, range, span: self.link.span });
        self.show(Scoped::Sig(sig), format!("{}{sizes} {name}", if exactly { "exactly " } else { "" }));
    }

    fn show(&mut self, scoped: Scoped, text: String) {
        let items = &mut self.link.scope_items;
        // The steps stay last, where models write them.
        let place = items.iter().position(|&(known, _)| known == scoped || known == Scoped::Steps);
        items.retain(|&(known, _)| known != scoped);
        items.insert(place.unwrap_or(items.len()), (scoped, text));
    }
}
