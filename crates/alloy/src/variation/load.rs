//! Checks every configuration of a family, a member at a time.

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;
use tombac_budget::Budget;
use tombac_frontend::LoadError;
use tombac_frontend::family::{Exhausted, Set, Space};
use tombac_syntax::{Code, Diagnostic, Remedy, Span};

use super::family::{Family, FamilyCommand, command_within};
use super::members::Attempt;
use super::points::PointKind;
use super::select::{Subfamily, tidy};
use super::{collect, conditions};
use crate::codes;
use crate::command::Command;
use crate::diagnostics::invalid;
use crate::model::{Model, Warnings};
use crate::modules::{Files, Loader, Location};

/// Each is checked on its own, which takes a millisecond or more.
const MAX_MEMBERS: usize = 1 << 14;

/// A file as one configuration has it.
#[derive(Clone, Debug)]
pub struct Selected {
    pub path: PathBuf,
    pub text: String,
    /// Whether it differs from the file as written.
    pub is_changed: bool,
}

/// The family, or the plain model if the loader asks for one configuration.
pub(crate) fn load(files: Files, loader: &dyn Loader, budget: &Budget) -> Result<Model, LoadError> {
    let (family, mut space) = Family::new(files, loader, budget)?;
    if loader.configuration().is_some() && space.count(family.region) == 1u8.into() {
        let values = space.first(family.region);
        let configuration = (!values.is_empty()).then(|| space.spell(&values));
        return Ok(Model { configuration, ..family.plain_model(&mut space, family.region, budget)? });
    }
    family.into_model(space, budget)
}

pub(crate) fn select(files: Files, loader: &dyn Loader, budget: &Budget) -> Result<Vec<Selected>, LoadError> {
    let (family, mut space) = Family::new(files, loader, budget)?;
    let (region, count) = (family.region, space.count(family.region));
    let values = space.values_in(region).to_vec();
    space.check().map_err(|why| exhausted(why, &family.files))?;
    if count != 1u8.into() {
        let open = values.iter().filter(|literal| literal.only_value().is_none());
        let names: Vec<_> = open.map(|literal| format!("`{}`", space.dimensions()[literal.dimension].name)).collect();
        let example = space.spell(&space.first(region));
        let message = format!("{count} configurations are left, which differ in {}", names.join(", "));
        return Err(LoadError::Configuration(format!("{message}; choose one, such as '{example}'")));
    }
    family.plain_model(&mut space, region, budget)?;
    let selected = family.files.files.iter().filter_map(|file| {
        let Location::Path(path) = &file.location else { return None };
        let cuts = family.cuts(file.id, Subfamily { region, command: None }, &mut space);
        let text = tidy(&family.files.sources[file.id], &cuts);
        Some(Selected { path: path.clone(), text, is_changed: !cuts.is_empty() })
    });
    let selected = selected.collect();
    space.check().map_err(|why| exhausted(why, &family.files))?;
    Ok(selected)
}

impl Family {
    /// Finds the configurations, and keeps those that the loader asks for. The space is the one to go on with.
    fn new(files: Files, loader: &dyn Loader, budget: &Budget) -> Result<(Self, Space), LoadError> {
        let mut errors = Vec::new();
        let mut space = conditions::declare(&files, &mut errors);
        if !errors.is_empty() {
            return Err(invalid(files.sources, errors));
        }
        space.set_budget(budget);
        let valid = conditions::valid(&mut space, &files);
        space.check().map_err(|why| exhausted(why, &files))?;
        let valid = valid.map_err(|error| invalid(files.sources.clone(), vec![error]))?;
        let variability = collect::variability(&files, &mut space, valid);
        let asked = loader.configuration().map_or(Ok(Set::ALL), |text| conditions::read(&mut space, text));
        let region = asked.map(|asked| space.and(valid, asked));
        space.check().map_err(|why| exhausted(why, &files))?;
        if !variability.errors.is_empty() {
            return Err(invalid(files.sources, variability.errors));
        }
        let region = region.map_err(LoadError::Configuration)?;
        if let Some(text) = loader.configuration().filter(|_| region.is_empty()) {
            return Err(LoadError::Configuration(format!("no valid configuration meets `{text}`")));
        }
        let (folders, commands) = (loader.folders().to_vec(), Vec::new());
        let names = variability.points.iter().flat_map(|point| &point.names);
        let optional_names = names.map(|name| name.text.clone()).collect();
        Ok((
            Self { files, folders, space: Space::new(Vec::new()), variability, region, commands, optional_names },
            space,
        ))
    }

    /// `region` is one configuration.
    fn plain_model(&self, space: &mut Space, region: Set, budget: &Budget) -> Result<Model, LoadError> {
        let attempt = self.attempt(space, Subfamily { region, command: None }, false, budget);
        match attempt.map_err(|why| exhausted(why, &self.files))? {
            Attempt::Member(model) => Ok(*model),
            Attempt::Invalid(errors) => Err(self.invalid(errors)),
            Attempt::Split(_) => unreachable!("one configuration leaves no choice"),
        }
    }

    fn invalid(&self, errors: Vec<Diagnostic>) -> LoadError {
        invalid(self.files.sources.clone(), errors)
    }

    /// Checks every configuration, and gathers the commands and the warnings.
    fn into_model(mut self, mut space: Space, budget: &Budget) -> Result<Model, LoadError> {
        let files = &self.files;
        if self.has_more_members(MAX_MEMBERS, &mut space, budget).map_err(|why| exhausted(why, files))? {
            return Err(self.invalid(vec![too_many_members()]));
        }
        let mut commands: Vec<_> = self.written_commands(&mut space).into_iter().map(|each| (each, None)).collect();
        let (mut pending, mut first, mut members) = (vec![self.region], None, 0);
        let mut warnings: IndexMap<Diagnostic, usize> = IndexMap::new();
        while let Some(region) = pending.pop() {
            let attempt = self.attempt(&mut space, Subfamily { region, command: None }, true, budget);
            let member: Arc<Model> = match attempt.map_err(|why| exhausted(why, files))? {
                Attempt::Invalid(errors) => return Err(self.invalid(errors)),
                Attempt::Split(parts) => {
                    pending.extend(parts.into_iter().rev());
                    continue;
                }
                Attempt::Member(member) => member.into(),
            };
            self.check_alternatives(&mut space, region, &member, budget)?;
            members += 1;
            if members > MAX_MEMBERS {
                return Err(self.invalid(vec![too_many_members()]));
            }
            for warning in member.warnings() {
                *warnings.entry(self.with_own_spans(member.sources(), warning.clone())).or_default() += 1;
            }
            for ((span, ..), example) in commands.iter_mut().filter(|(_, example)| example.is_none()) {
                *example = command_within(&member, *span).map(|index| (member.clone(), index));
            }
            first.get_or_insert(member);
        }
        space.check().map_err(|why| exhausted(why, files))?;
        let first = first.expect("a family has a configuration");
        let found = commands.into_iter().filter_map(|((span, region, expect), example)| {
            Some(FamilyCommand { region, expect, span, example: example? })
        });
        self.commands = found.collect();
        if self.commands.is_empty() {
            let example = (first.clone(), 0);
            self.commands.push(FamilyCommand { region: self.region, expect: None, span: Span::default(), example });
        }
        // A variable or an assertion that only some configurations use is no mistake.
        let of_disuse = [codes::UNUSED_VARIABLE, codes::UNCHECKED_ASSERTION, codes::NO_CHECK];
        warnings.retain(|warning, seen| *seen == members || !of_disuse.contains(&warning.code));
        let warnings = warnings.into_keys().chain(self.variability.warnings.iter().cloned());
        let warnings = Warnings::new(warnings.collect(), &self.files);
        let commands = self.commands.iter().enumerate().map(|(index, command)| command.shown(index)).collect();
        space.set_budget(&Budget::default());
        self.space = space;
        let (files, world, optional_names) = (self.files.clone(), first.world.clone(), self.optional_names.clone());
        Ok(Model {
            files,
            world,
            commands,
            warnings,
            family: Some(Arc::new(self)),
            configuration: None,
            optional_names,
        })
    }

    /// The span, the configurations and the expectation of each command of the root module that has a configuration.
    fn written_commands(&self, space: &mut Space) -> Vec<(Span, Set, Option<Set>)> {
        let commands = self.variability.points.iter().filter_map(|point| match point.kind {
            PointKind::Command { expect, .. } if point.place.command.is_some() => {
                Some((point.span, space.and(self.region, point.cases[0]), expect.map(|(_, set)| set)))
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
    ) -> Result<(), LoadError> {
        let is_mixed = |span: Span| member.world.switches.mixed_types.iter().any(|mixed| mixed.range() == span.range());
        let mut unchecked = Vec::new();
        for point in self.variability.points.iter().filter(|point| is_mixed(point.span)) {
            unchecked.extend(point.cases.iter().map(|&case| space.and(point.place.presence, case)));
        }
        unchecked.retain(|&selecting| space.intersects(region, selecting));
        while !unchecked.is_empty() {
            // One configuration checks as many alternatives as can be selected together.
            let chosen = unchecked.iter().rev().fold(region, |chosen, &selecting| {
                Some(space.and(chosen, selecting)).filter(|both| !both.is_empty()).unwrap_or(chosen)
            });
            let values = space.first(chosen);
            let single = space.singleton(&values);
            self.plain_model(space, single, budget)?;
            unchecked.retain(|&selecting| !space.contains(selecting, &values));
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

fn too_many_members() -> Diagnostic {
    let message = format!("this family splits into more than {MAX_MEMBERS} parts");
    Diagnostic::error(Code::TOO_LARGE, Span::default(), message)
        .with_note("a condition that can change bounds, such as one on a `one sig`, splits it in two")
        .with_remedy(Remedy::NarrowConfigurations)
}

fn exhausted(why: Exhausted, files: &Files) -> LoadError {
    let Exhausted::Stopped(reason) = why else {
        let error =
            Diagnostic::error(Code::TOO_LARGE, Span::default(), "the conditions are too intricate to work with")
                .with_help("declare dimensions that depend on each other close together");
        return invalid(files.sources.clone(), vec![error]);
    };
    LoadError::Stopped(reason)
}
