//! Families of designs: models with `?`.
//!
//! The meaning of a configuration is the plain model left when its text is selected. Selecting for a whole set of
//! configurations leaves some `?` standing, and those become switches of the problem. The set is divided until that is
//! faithful: until no switch can change bounds, the reading of a name or the rules for overflow.

mod conditions;
mod describe;
mod family;
mod members;
mod select;
mod site;
mod space;
mod survey;
mod switches;

use std::path::PathBuf;
use std::sync::Arc;

use tombac_budget::Budget;
use tombac_frontend::LoadError;
use tombac_syntax::ast::ParagraphKind;
use tombac_syntax::{Code, Diagnostic, Remedy, Span};

pub use self::family::{Family, FamilyCommand};
pub use self::members::Attempt;
use self::select::Part;
use self::site::Shape;
pub use self::space::{Cube, Dimension, Set, Space};
pub use self::switches::{switched_nodes, switches_under, unfaithful_switches};
use crate::codes;
use crate::command::Command;
use crate::diagnostics::invalid;
use crate::model::{Model, Warnings};
use crate::modules::{Files, Loader, Location};

/// Each is checked on its own, which takes a millisecond or more.
const MAX_MEMBERS: usize = 1 << 14;

impl Family {
    /// A space that knows the sets of this family, to compute with.
    pub fn space(&self) -> Space {
        self.space.clone()
    }

    pub fn command(&self, index: usize) -> &FamilyCommand {
        &self.commands[index]
    }

    /// The index that one of the family's commands has in a member made for it.
    pub fn index_in(&self, member: &Model, command: usize) -> usize {
        index_within(member, self.commands[command].span).unwrap_or(0)
    }

    /// Finds the configurations, and keeps those that the loader asks for.
    fn survey(files: Files, loader: &dyn Loader) -> Result<Self, LoadError> {
        let (condition, folders) = (loader.configuration(), loader.folders().to_vec());
        let mut errors = Vec::new();
        let mut space = conditions::declare(&files, &mut errors);
        let mut valid = Set::ALL;
        for paragraph in files.files.iter().flat_map(|file| &file.syntax.paragraphs) {
            let (ParagraphKind::Require(required), true) = (&paragraph.kind, errors.is_empty()) else { continue };
            match space.satisfying(required).map(|set| space.and(valid, set)) {
                _ if space.is_overgrown() => errors.push(too_intricate(paragraph.span)),
                Ok(Set::EMPTY) => errors.push(Diagnostic::error(
                    codes::NO_CONFIGURATION,
                    paragraph.span,
                    "this leaves no valid configuration",
                )),
                Ok(set) => valid = set,
                Err(error) => errors.push(error),
            }
        }
        if !errors.is_empty() {
            return Err(invalid(files.sources, errors));
        }
        let survey = survey::survey(&files, &mut space, valid);
        if !survey.errors.is_empty() {
            return Err(invalid(files.sources, survey.errors));
        }
        let asked = condition.map_or(Ok(Set::ALL), |text| space.read(text)).map_err(LoadError::Configuration)?;
        match (space.and(valid, asked), condition) {
            _ if space.is_overgrown() => Err(invalid(files.sources, vec![too_intricate(Span::default())])),
            (Set::EMPTY, Some(text)) => Err(LoadError::Configuration(format!("no valid configuration meets `{text}`"))),
            (region, _) => Ok(Self { files, folders, space, survey, region, commands: Vec::new() }),
        }
    }

    fn is_single(&self) -> bool {
        self.space.count(self.region) == 1u8.into()
    }

    /// Checks every configuration, and gathers the commands and the warnings.
    fn into_model(mut self, budget: &Budget) -> Result<Model, Vec<Diagnostic>> {
        let mut space = self.space();
        if self.has_more_members(MAX_MEMBERS, &mut space) {
            return Err(vec![too_many_members()]);
        }
        let mut commands: Vec<_> = self.written_commands(&mut space).into_iter().map(|each| (each, None)).collect();
        let (mut pending, mut first, mut members) = (vec![self.region], None, 0);
        let mut warnings: indexmap::IndexMap<Diagnostic, usize> = Default::default();
        while let Some(region) = pending.pop() {
            let member: Arc<Model> = match self.attempt_part(&mut space, Part { region, command: None }, true, budget) {
                _ if space.is_overgrown() => return Err(vec![too_intricate(Span::default())]),
                Attempt::Invalid(errors) => return Err(errors),
                Attempt::Divided(parts) => {
                    pending.extend(parts.into_iter().rev());
                    continue;
                }
                Attempt::Member(member) => member.into(),
            };
            self.check_alternatives(&mut space, region, &member, budget)?;
            members += 1;
            if members > MAX_MEMBERS {
                return Err(vec![too_many_members()]);
            }
            for warning in member.warnings() {
                *warnings.entry(self.adopt(member.sources(), warning.clone())).or_default() += 1;
            }
            for ((span, ..), example) in commands.iter_mut().filter(|(_, example)| example.is_none()) {
                *example = index_within(&member, *span).map(|index| (member.clone(), index));
            }
            first.get_or_insert(member);
        }
        let first = first.expect("a family has a configuration");
        let found = commands.into_iter().filter_map(|((span, region, expect), example)| {
            Some(FamilyCommand { region, expect, span, example: example? })
        });
        self.commands = found.collect();
        if self.commands.is_empty() {
            let example = (first.clone(), 0);
            self.commands.push(FamilyCommand { region: self.region, expect: None, span: Span::default(), example });
        }
        // A variable that only some configurations use is no mistake.
        warnings.retain(|warning, seen| *seen == members || warning.code != codes::UNUSED_VARIABLE);
        let warnings = Warnings::new(warnings.into_keys().chain(self.survey.warnings.iter().cloned()).collect());
        let commands = self.commands.iter().enumerate().map(|(index, command)| command.shown(index)).collect();
        self.space = space;
        let (files, world) = (self.files.clone(), first.world.clone());
        Ok(Model { files, world, commands, warnings, family: Some(Arc::new(self)) })
    }

    /// The span, the configurations and the expectation of each command of the root module that has a configuration.
    fn written_commands(&self, space: &mut Space) -> Vec<(Span, Set, Option<Set>)> {
        let commands = self.survey.sites.iter().filter_map(|site| match site.shape {
            Shape::Command { expect, .. } if site.place.command.is_some() => {
                Some((site.span, space.and(self.region, site.cases[0]), expect.map(|(_, set)| set)))
            }
            _ => None,
        });
        commands.filter(|(_, region, _)| !region.is_empty()).collect()
    }

    /// A choice has the union of its alternatives' types, which may fit where one of them does not. So where those
    /// differ, each is also checked in a plain model.
    fn check_alternatives(
        &self,
        space: &mut Space,
        region: Set,
        member: &Model,
        budget: &Budget,
    ) -> Result<(), Vec<Diagnostic>> {
        let mut checked = Set::EMPTY;
        let is_mixed = |span: Span| member.world.switches.mixed.iter().any(|mixed| mixed.range() == span.range());
        for site in self.survey.sites.iter().filter(|site| is_mixed(site.span)) {
            for &case in &site.cases {
                let selecting = [site.place.when, case].into_iter().fold(region, |all, set| space.and(all, set));
                if selecting.is_empty() || space.meets(selecting, checked) {
                    continue;
                }
                let single = space.set_of(&space.cube_of(&space.first(selecting)));
                if let Attempt::Invalid(errors) =
                    self.attempt_part(space, Part { region: single, command: None }, false, budget)
                {
                    return Err(errors);
                }
                checked = space.or(checked, single);
            }
        }
        Ok(())
    }
}

impl FamilyCommand {
    fn shown(&self, index: usize) -> Command {
        let mut command = self.example.0.commands[self.example.1].clone();
        if let Some((keyword @ ("run" | "check"), _)) = command.name.split_once('$') {
            command.name = format!("{keyword}${}", index + 1);
        }
        command.expect = command.expect.filter(|_| self.expect.is_none());
        command
    }
}

fn index_within(member: &Model, span: Span) -> Option<usize> {
    member.commands.iter().position(|command| !command.span.range().is_empty() && span.to(command.span) == span)
}

fn too_many_members() -> Diagnostic {
    Diagnostic::error(
        Code::TOO_LARGE,
        Span::default(),
        format!("this family splits into more than {MAX_MEMBERS} parts"),
    )
    .with_note("a condition that can change bounds, such as one on a `one sig`, splits it in two")
    .with_remedy(Remedy::NarrowConfigurations)
}

fn too_intricate(span: Span) -> Diagnostic {
    Diagnostic::error(Code::TOO_LARGE, span, "the conditions are too intricate to work with")
        .with_help("declare dimensions that depend on each other close together")
}

/// The family, or the plain model if the loader asks for one configuration.
pub(crate) fn load(files: Files, loader: &dyn Loader, budget: &Budget) -> Result<Model, LoadError> {
    let family = Family::survey(files, loader)?;
    let sources = family.files.sources.clone();
    // A member that the budget stopped counts as invalid.
    let refuse = |errors| budget.stop_reason().map_or_else(|| invalid(sources, errors), LoadError::Stopped);
    if loader.configuration().is_some() && family.is_single() {
        return match family.attempt_part(
            &mut family.space(),
            Part { region: family.region, command: None },
            false,
            budget,
        ) {
            Attempt::Member(model) => Ok(*model),
            Attempt::Invalid(errors) => Err(refuse(errors)),
            Attempt::Divided(_) => unreachable!("one configuration leaves no choice"),
        };
    }
    family.into_model(budget).map_err(refuse)
}

/// A file as one configuration has it.
#[derive(Clone, Debug)]
pub struct Selected {
    pub path: PathBuf,
    pub text: String,
    /// Whether it differs from the file as written.
    pub is_changed: bool,
}

pub(crate) fn select(files: Files, loader: &dyn Loader) -> Result<Vec<Selected>, LoadError> {
    let family = Family::survey(files, loader)?;
    let (mut space, part) = (family.space(), Part { region: family.region, command: None });
    if !family.is_single() {
        let open = (0..space.dimensions().len()).filter(|&each| family.space().divide(part.region, each).len() > 1);
        let names: Vec<_> = open.map(|each| format!("`{}`", space.dimensions()[each].name)).collect();
        let (count, example) = (space.count(part.region), space.spell(&space.first(part.region)));
        let message = format!("{count} configurations are left, which differ in {}", names.join(", "));
        return Err(LoadError::Configuration(format!("{message}; choose one, such as '{example}'")));
    }
    if let Attempt::Invalid(errors) = family.attempt_part(&mut space, part, false, &Budget::default()) {
        return Err(invalid(family.files.sources, errors));
    }
    let selected = family.files.files.iter().filter_map(|file| {
        let Location::Path(path) = &file.location else { return None };
        let cuts = family.cuts(file.id, part, &mut space);
        let text = select::tidy(family.files.sources[file.id].text(), &cuts);
        Some(Selected { path: path.clone(), text, is_changed: !cuts.is_empty() })
    });
    Ok(selected.collect())
}
