//! Splits a family into members: models that keep as switches only what cannot change bounds or the reading of a name.

use std::io;
use std::path::{Path, PathBuf};

use tombac_budget::Budget;
use tombac_frontend::LoadError;
use tombac_frontend::family::{Exhausted, Set, Space};
use tombac_syntax::{Code, Diagnostic, FileId, Sources, Span};

use super::family::Family;
use super::points::{PointKind, VariationPoint};
use super::select::{Subfamily, padded};
use crate::codes;
use crate::diagnostics::Diagnosed;
use crate::model::Model;
use crate::modules::{self, Loader, Location};

/// What comes of an attempt to treat some configurations as one model.
pub(super) enum Attempt {
    Member(Box<Model>),
    /// Smaller sets to try, which together are the whole.
    Split(Vec<Set>),
    /// The errors, at least one, of a configuration that they name.
    Invalid(Vec<Diagnostic>),
}

/// The files of a family, cut down for a subfamily.
struct SelectedFiles<'a> {
    family: &'a Family,
    texts: Vec<String>,
}

impl Loader for SelectedFiles<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let is_it = |location: &Location| matches!(location, Location::Path(known) if known == path);
        let index = self.family.files.files.iter().position(|file| is_it(&file.location));
        index.map(|index| self.texts[index].clone().into_bytes()).ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn folders(&self) -> &[PathBuf] {
        &self.family.folders
    }
}

impl Family {
    /// The points that a subfamily leaves undecided.
    pub(super) fn open_points(&self, part: Subfamily, space: &mut Space) -> Vec<&VariationPoint> {
        self.variability.points.iter().filter(|point| part.cases(point, space).len() > 1).collect()
    }

    /// Whether the syntax alone shows that there are more than `limit` members. It is far quicker than checking them.
    pub(super) fn has_more_members(&self, limit: usize, space: &mut Space, budget: &Budget) -> Result<bool, Exhausted> {
        let (mut pending, mut splits) = (vec![self.region], 0);
        while let Some(region) = pending.pop().filter(|_| splits < limit) {
            let part = Subfamily { region, command: None };
            let open = self.open_points(part, space);
            if let Some(point) = self.point_to_split(&open, part, space) {
                pending.extend(halves(point, part, space));
                splits += 1;
            }
            space.check().and(budget.check().map_err(Exhausted::Stopped))?;
        }
        Ok(splits == limit)
    }

    /// Unless `may_switch`, a member is a plain model.
    pub(super) fn attempt(
        &self,
        space: &mut Space,
        part: Subfamily,
        may_switch: bool,
        budget: &Budget,
    ) -> Result<Attempt, Exhausted> {
        budget.check().map_err(Exhausted::Stopped)?;
        let open = self.open_points(part, space);
        let forced = if may_switch { self.point_to_split(&open, part, space) } else { open.first().copied() };
        let attempt = match forced {
            Some(point) => Attempt::Split(halves(point, part, space)),
            None => match self.load_member(space, part, budget)? {
                Ok(model) => {
                    let ambiguous = model.world.switches.ambiguous.first();
                    match ambiguous.and_then(|&span| nearest(&open, self.own_span(model.sources(), span))) {
                        Some(point) => Attempt::Split(halves(point, part, space)),
                        None => Attempt::Member(model.into()),
                    }
                }
                // What went wrong may be only that alternatives were checked together. A plain model tells.
                Err(errors) => match nearest(&open, errors[0].span) {
                    Some(point) => Attempt::Split(halves(point, part, space)),
                    None => {
                        Attempt::Invalid(errors.into_iter().map(|it| self.in_configuration(it, part, space)).collect())
                    }
                },
            },
        };
        space.check().map(|()| attempt)
    }

    /// The first of the open points whose cases cannot share a translation.
    fn point_to_split<'a>(
        &self,
        open: &[&'a VariationPoint],
        part: Subfamily,
        space: &mut Space,
    ) -> Option<&'a VariationPoint> {
        let variability = &self.variability;
        let may_lose_time = !variability.has_unconditional_var;
        if variability.is_all_structural || (variability.has_temporal_operator && may_lose_time) {
            return open.first().copied();
        }
        let needs_every_scope = variability.points.iter().any(|point| {
            matches!(point.kind, PointKind::Command { lacks_default_scope: true, .. })
                && part.cases(point, space).contains(&0)
        });
        open.iter().copied().find(|point| match point.kind {
            _ if point.is_structural => true,
            PointKind::Constraint { is_var: true, .. } if may_lose_time => true,
            PointKind::Constraint { is_sig: true, .. } if needs_every_scope => true,
            // If a name is never mentioned while this declaration is absent, keeping it changes no reading.
            _ => (point.names.iter().flat_map(|name| &variability.mentions[&name.text]))
                .any(|&place| part.reaches(place, point.cases[1], space)),
        })
    }

    /// The errors have the family's spans.
    fn load_member(
        &self,
        space: &mut Space,
        part: Subfamily,
        budget: &Budget,
    ) -> Result<Result<Model, Vec<Diagnostic>>, Exhausted> {
        let sources = &self.files.sources;
        let texts = sources.iter().map(|file| padded(file, &self.cuts(file.id(), part, space))).collect();
        space.check()?;
        let selected = SelectedFiles { family: self, texts };
        let read = modules::read(Path::new(sources[FileId(0)].name()), &selected.texts[0], &selected, budget);
        let checked = read.map_err(LoadError::from).and_then(|Diagnosed { value: files, errors }| match errors[..] {
            [] => Model::check(files, budget),
            _ => Err(LoadError::Invalid { sources: files.sources, diagnostics: errors }),
        });
        Ok(match checked {
            Ok(mut model) => {
                // Messages quote the text as it was written.
                let mut written = Sources::default();
                for file in model.sources().iter() {
                    written.add(file.name(), sources[self.file_named(file.name())].text());
                }
                model.files.selected = Some(std::mem::replace(&mut model.files.sources, written));
                model.optional_names = self.optional_names.clone();
                Ok(model)
            }
            Err(LoadError::Stopped(reason)) => return Err(Exhausted::Stopped(reason)),
            Err(LoadError::Invalid { sources, diagnostics }) => {
                Err(diagnostics.into_iter().map(|error| self.with_own_spans(&sources, error)).collect())
            }
            Err(other) => Err(vec![Diagnostic::error(Code::UNREADABLE, Span::default(), other.to_string())]),
        })
    }

    pub(super) fn file_named(&self, name: &str) -> FileId {
        self.files.sources.iter().find(|file| file.name() == name).map(|file| file.id()).unwrap_or_default()
    }

    /// A member numbers its files in its own way.
    pub(super) fn own_span(&self, member: &Sources, span: Span) -> Span {
        Span { file: self.file_named(member[span.file].name()), ..span }
    }

    pub(super) fn with_own_spans(&self, member: &Sources, mut diagnostic: Diagnostic) -> Diagnostic {
        for span in diagnostic.spans_mut() {
            *span = self.own_span(member, *span);
        }
        diagnostic
    }

    /// Names a configuration that has the error, and the absent declaration if that is the cause.
    fn in_configuration(&self, mut error: Diagnostic, part: Subfamily, space: &Space) -> Diagnostic {
        let values = space.first(part.region);
        let configuration = space.spell(&values);
        let written = self.files.sources[error.span.file].slice(error.span);
        let used = written.rsplit(['/', '@']).next().unwrap_or(written);
        let mut absent = self.variability.points.iter().filter(|point| !space.contains(point.cases[0], &values));
        let declared = absent.find_map(|point| point.names.iter().find(|name| name.text == used));
        match declared.filter(|_| [Code::UNKNOWN_NAME, codes::UNKNOWN_MODULE].contains(&error.code)) {
            Some(name) => Diagnostic::error(
                codes::ABSENT_DECLARATION,
                error.span,
                format!("`{used}` is absent in the configuration `{configuration}`"),
            )
            .with_label(name.span, "it is declared under a condition")
            .with_help("put the use under that condition too, or rule the configuration out with `?require`"),
            None if configuration.is_empty() => error,
            None => {
                error.message += &format!(", in the configuration `{configuration}`");
                error
            }
        }
    }
}

pub(super) fn nearest<'a>(points: &[&'a VariationPoint], span: Span) -> Option<&'a VariationPoint> {
    points.iter().copied().min_by_key(|point| {
        let gap = point.span.start.saturating_sub(span.end).max(span.start.saturating_sub(point.span.end));
        (point.span.file != span.file, gap, point.span.range().len())
    })
}

/// The configurations that select the first of the point's open cases, and the rest.
pub(super) fn halves(point: &VariationPoint, part: Subfamily, space: &mut Space) -> Vec<Set> {
    // There is none only if the space is exhausted, and then no answer is used.
    let case = part.cases(point, space).first().map_or(Set::EMPTY, |&case| point.cases[case]);
    vec![space.and(part.region, case), space.minus(part.region, case)]
}
