//! A checked model, and the phases in their order.

use std::fmt::Debug;
use std::sync::Arc;

use tombac_budget::{Budget, StopReason};
use tombac_frontend::family::Family;
use tombac_frontend::{LoadError, LowerError, Options, Rescope, Scopes};
use tombac_logic::Overflow;
use tombac_syntax::{Code, Diagnostic, Remedy, Severity, Sources};

use crate::check::{Typed, check};
use crate::codes;
use crate::command::{Command, Stage};
use crate::declare::declare;
use crate::diagnostics::{Diagnosed, MAX_WARNINGS, invalid, tidy};
use crate::lower::{Lowered, lower};
use crate::modules::Files;
use crate::partial::Target;
use crate::scope::{Sizes, rescoped, unfit_literals};
use crate::world::{ModuleId, World};

/// A root module and all that it opens, with names resolved and types checked.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) files: Files,
    pub(crate) world: World,
    pub(crate) commands: Vec<Command>,
    pub(crate) warnings: Warnings,
    pub(crate) family: Option<Arc<dyn Members>>,
    /// The one configuration of a family that the loader asked for.
    pub(crate) configuration: Option<String>,
    /// For a family and its members: the names that are declared under a condition.
    pub(crate) optional_names: Arc<[String]>,
}

/// What a model needs of its family, which is itself made of models.
pub(crate) trait Members: Family + Debug + Send + Sync {
    /// The member that a stage of the family's commands was checked in.
    fn example(&self, stage: &Stage) -> Option<&Model>;
}

/// Each list is cut to the limit by itself, so that the warnings which do not apply crowd out no others.
#[derive(Clone, Debug)]
pub(crate) struct Warnings {
    bounded: Vec<Diagnostic>,
    exact: Vec<Diagnostic>,
}

impl Warnings {
    pub fn new(mut all: Vec<Diagnostic>, files: &Files) -> Self {
        all.retain(|warning| !files.allows(warning.code, warning.span));
        let exact = all.iter().filter(|warning| warning.code != codes::LITERAL_OUT_OF_RANGE).cloned().collect();
        let [bounded, exact] = [all, exact].map(|mut warnings| {
            tidy(&mut warnings, MAX_WARNINGS);
            warnings.sort_by_key(|warning| warning.severity != Severity::Note);
            warnings
        });
        Self { bounded, exact }
    }

    pub fn under(&self, overflow: Overflow) -> &[Diagnostic] {
        if overflow == Overflow::Exact { &self.exact } else { &self.bounded }
    }
}

/// Declarations, then types. After a wrong declaration, errors of type would mostly be its consequences.
fn declare_and_check(files: &Files, budget: &Budget) -> Result<Result<Typed, Vec<Diagnostic>>, StopReason> {
    let Diagnosed { value: declarations, errors } = declare(files, budget)?;
    if !errors.is_empty() {
        return Ok(Err(errors));
    }
    let Diagnosed { value: typed, errors } = check(files, declarations, budget)?;
    Ok(if errors.is_empty() { Ok(typed) } else { Err(errors) })
}

impl Model {
    /// Runs the phases between the reading of the files and the scopes of a command.
    pub(crate) fn check(mut files: Files, budget: &Budget) -> Result<Self, LoadError> {
        let error_count = |result: &Result<Typed, Vec<Diagnostic>>| result.as_ref().err().map_or(0, Vec::len);
        let mut typed = declare_and_check(&files, budget)?;
        if typed.as_ref().ok().is_none_or(|typed| typed.has_idle_prime)
            && let Some(older) = files.as_older(budget)?
        {
            let second = declare_and_check(&older, budget)?;
            if second.is_ok() || error_count(&second) < error_count(&typed) {
                (files, typed) = (older, second);
            }
        }
        let Typed { world, commands, mut warnings, .. } = match typed {
            Ok(typed) => typed,
            Err(errors) => return Err(invalid(files.sources, errors)),
        };
        warnings.extend(unfit_literals(&world, &files, &commands, budget)?);
        for file in files.files.iter().filter(|file| !file.is_builtin()) {
            warnings.extend(file.syntax.older.iter().chain(&file.syntax.warnings).cloned());
        }
        let (warnings, optional_names) = (Warnings::new(warnings, &files), Arc::default());
        Ok(Self { files, world, commands, warnings, family: None, configuration: None, optional_names })
    }

    pub(crate) fn with_scopes(&self, rescope: &Rescope) -> Self {
        let mut model = self.clone();
        for command in &mut model.commands {
            let world = command.stages().next().map_or(&self.world, |stage| self.world_of(&stage));
            *command = rescoped(world, command, rescope, &self.optional_names);
        }
        // Which literals fit depends on the bit width. A family keeps the warnings of its members as they are written.
        if self.family.is_none()
            && let Ok(unfit) = unfit_literals(&model.world, &model.files, &model.commands, &Budget::default())
        {
            let is_other = |each: &&Diagnostic| each.code != codes::LITERAL_OUTSIDE_INT;
            let all = self.warnings.exact.iter().filter(is_other).cloned().chain(unfit).collect();
            model.warnings = Warnings::new(all, &self.files);
        }
        model
    }

    /// Where a stage's names are declared, which for a family is in one of its members.
    pub(crate) fn world_of(&self, stage: &Stage) -> &World {
        &self.family.as_ref().and_then(|family| family.example(stage)).unwrap_or(self).world
    }

    /// The text of every file, which the spans of this model point into.
    pub fn sources(&self) -> &Sources {
        &self.files.sources
    }

    /// The notes, then the warnings under the default treatment of overflow, each in the order of the text.
    /// Those that a comment silences are left out.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.warnings.under(Overflow::default())
    }

    /// The root module's commands, or Alloy's default one if it has none.
    pub fn commands(&self) -> &[Command] {
        &self.commands
    }

    /// The names that the root module can use without a qualifier, sorted.
    pub fn names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.world.names(ModuleId::ROOT).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The number of columns of a signature or field, named as in a [`Bound`](tombac_frontend::Bound).
    pub fn arity(&self, relation: &str) -> Option<usize> {
        Target::find(&self.world, relation).ok()?.ty(&self.world).arity()
    }

    /// The scopes that a stage of one of this model's commands really uses.
    ///
    /// # Errors
    /// If they are incomplete or contradict the declarations. As in Alloy, that does not stop the other commands.
    pub fn scopes(&self, stage: &Stage) -> Result<Scopes, Diagnostic> {
        let world = self.world_of(stage);
        Ok(Sizes::derive(world, stage, None, None, None)?.scopes(world))
    }

    /// The problem for a stage of one of this model's commands.
    ///
    /// # Errors
    /// If the scopes are wrong, a function is recursive and `options` do not unroll it, or the problem is too large.
    pub fn lower(&self, stage: &Stage, options: &Options) -> Result<Lowered, Diagnostic> {
        self.lower_within(stage, options, &Budget::default()).map_err(|error| match error {
            LowerError::Refused(error) => *error,
            // With no budget, only an allocation that no machine would grant stops it.
            LowerError::Stopped(reason) => Diagnostic::error(Code::TOO_LARGE, stage.link.span, reason.to_string()),
        })
    }

    /// As [`Self::lower`], unless the budget ends first.
    pub fn lower_within(&self, stage: &Stage, options: &Options, budget: &Budget) -> Result<Lowered, LowerError> {
        if self.family.is_some() {
            let message = "this needs one configuration of the family";
            let error = Diagnostic::error(Code::NEEDS_CONFIGURATION, stage.link.span, message);
            return Err(error.with_remedy(Remedy::ChooseConfiguration).into());
        }
        lower(&self.world, &self.files, stage, options, budget)
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::modules::{self, NoFiles};
    use crate::world::SigId;

    #[test]
    fn each_phase_hands_on_what_it_has_despite_errors() {
        let text = "open missing
            sig A extends B { f: A, g: Unknown } sig B extends A {} sig C extends Int {}
            pred [
            fact { some f } fact { some nothing }
            run Good { some C } for 2";
        let budget = Budget::default();
        let codes = |errors: &[Diagnostic]| errors.iter().map(|error| error.code).collect::<Vec<_>>();

        let files = modules::read(Path::new("m.als"), text, &NoFiles, &budget).unwrap();
        assert_eq!(files.errors.len(), 1);
        let declared = declare(&files.value, &budget).unwrap();
        assert_eq!(codes(&declared.errors), [codes::INVALID_PARENT, codes::HIERARCHY_CYCLE]);
        assert_eq!(declared.value.world[SigId::UNIV].children.len(), 3);
        let typed = check(&files.value, declared.value, &budget).unwrap();
        assert_eq!(codes(&typed.errors), [Code::UNKNOWN_NAME; 2]);
        let Typed { world, commands, .. } = typed.value;
        assert_eq!((world.fields.len(), world.facts.len()), (2, 1));
        let scopes =
            Sizes::derive(&world, &commands[0].stages().next().unwrap(), None, None, None).unwrap().scopes(&world);
        assert_eq!(scopes.text, "2 A, 2 B, 2 C, 4 Int, 2 seq");
    }
}
