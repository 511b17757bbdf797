//! Divides a family into members: models that keep as switches only what cannot change bounds or the reading of a name.

use std::io;
use std::path::{Path, PathBuf};

use tombac_budget::Budget;
use tombac_frontend::LoadError;
use tombac_syntax::{Code, Diagnostic, FileId, Sources, Span};

use super::family::Family;
use super::select::{Part, padded};
use super::site::{Shape, Site};
use super::space::{Set, Space};
use crate::codes;
use crate::diagnostics::Diagnosed;
use crate::model::Model;
use crate::modules::{self, Loader, Location};

/// What comes of an attempt to treat some configurations as one model.
pub enum Attempt {
    /// With its switches set as a configuration says, it means what the plain model of that configuration does.
    Member(Box<Model>),
    /// Smaller sets to try, which together are the whole.
    Divided(Vec<Set>),
    /// The errors, at least one, of a configuration that they name.
    Invalid(Vec<Diagnostic>),
}

/// The files of a family, cut down for one part.
struct Selection<'a> {
    family: &'a Family,
    texts: Vec<String>,
}

impl Loader for Selection<'_> {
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
    /// A model for one command in the configurations of `region`. Unless `with_switches`, it is a plain one.
    pub fn attempt(&self, space: &mut Space, region: Set, command: usize, with_switches: bool) -> Attempt {
        let command = Some(self.commands[command].span).filter(|_| !self.survey.are_commands_linked);
        self.attempt_part(space, Part { region, command }, with_switches, &Budget::default())
    }

    /// The sites that a part leaves undecided.
    fn open_sites(&self, part: Part, space: &mut Space) -> Vec<&Site> {
        self.survey.sites.iter().filter(|site| part.cases(site, space).len() > 1).collect()
    }

    /// Whether the syntax alone shows that there are more than `limit` members. It is far quicker than checking them.
    pub(super) fn has_more_members(&self, limit: usize, space: &mut Space) -> bool {
        let (mut pending, mut divisions) = (vec![self.region], 0);
        while let Some(region) = pending.pop().filter(|_| divisions < limit) {
            let part = Part { region, command: None };
            let open = self.open_sites(part, space);
            if let Some(site) = open.iter().find(|site| self.needs_division(site, part, space)) {
                pending.extend(halves(site, part, space));
                divisions += 1;
            }
        }
        divisions == limit
    }

    pub(super) fn attempt_part(&self, space: &mut Space, part: Part, with_switches: bool, budget: &Budget) -> Attempt {
        let open = self.open_sites(part, space);
        if let Some(site) = open.iter().find(|site| !with_switches || self.needs_division(site, part, space)) {
            return Attempt::Divided(halves(site, part, space));
        }
        // What went wrong may be only that alternatives were checked together. A plain model tells.
        let nearest = |span: Span| {
            let distance = |site: &Site| {
                let gap = site.span.start.saturating_sub(span.end).max(span.start.saturating_sub(site.span.end));
                (site.span.file != span.file, gap, site.span.range().len())
            };
            open.iter().min_by_key(|site| distance(site))
        };
        match self.load_part(space, part, budget) {
            Ok(model) => match model.world.switches.doubts.first().and_then(|&at| nearest(self.span_of(&model, at))) {
                Some(site) => Attempt::Divided(halves(site, part, space)),
                None => Attempt::Member(model.into()),
            },
            Err(errors) if budget.is_spent() => Attempt::Invalid(errors),
            Err(errors) => match nearest(errors[0].span) {
                Some(site) => Attempt::Divided(halves(site, part, space)),
                None => Attempt::Invalid(errors.into_iter().map(|error| self.blame(error, part, space)).collect()),
            },
        }
    }

    fn needs_division(&self, site: &Site, part: Part, space: &mut Space) -> bool {
        let survey = &self.survey;
        if site.is_structural || survey.is_fragile || (survey.has_temporal_operator && !survey.has_fixed_var) {
            return true;
        }
        let needs_every_scope = |other: &Site| match other.shape {
            Shape::Command { lacks_default_scope: true, .. } => part.cases(other, space).contains(&0),
            _ => false,
        };
        match site.shape {
            Shape::Constraining { is_var: true, .. } if !survey.has_fixed_var => return true,
            Shape::Constraining { is_sig: true, .. } if survey.sites.iter().any(needs_every_scope) => return true,
            _ => {}
        }
        // If a name is never mentioned while this declaration is absent, keeping it changes no reading.
        site.names.iter().flat_map(|name| &survey.mentions[&name.text]).any(|&place| {
            let reaching = part.reaching(place, space);
            space.meets(reaching, site.cases[1])
        })
    }

    /// The errors have the family's spans.
    pub(super) fn load_part(&self, space: &mut Space, part: Part, budget: &Budget) -> Result<Model, Vec<Diagnostic>> {
        let sources = &self.files.sources;
        let texts = sources.iter().map(|file| padded(file.text(), &self.cuts(file.id(), part, space))).collect();
        let selection = Selection { family: self, texts };
        let adopt = |own: &Sources, errors: Vec<Diagnostic>| -> Vec<Diagnostic> {
            errors.into_iter().map(|error| self.adopt(own, error)).collect()
        };
        let read = modules::read(Path::new(sources[FileId(0)].name()), &selection.texts[0], &selection, budget);
        let checked = read.map_err(LoadError::from).and_then(|Diagnosed { value: files, errors }| match errors[..] {
            [] => Model::check(files, budget),
            _ => Err(LoadError::Invalid { sources: files.sources, diagnostics: errors }),
        });
        let mut model = checked.map_err(|error| match error {
            LoadError::Invalid { sources, diagnostics } => adopt(&sources, diagnostics),
            other => vec![Diagnostic::error(Code::UNREADABLE, Span::default(), other.to_string())],
        })?;
        // Messages quote the text as it was written.
        let mut written = Sources::default();
        for file in model.sources().iter() {
            written.add(file.name(), sources[self.file_named(file.name())].text());
        }
        model.files.sources = written;
        Ok(model)
    }

    fn file_named(&self, name: &str) -> FileId {
        self.files.sources.iter().find(|file| file.name() == name).map(|file| file.id()).unwrap_or_default()
    }

    fn span_of(&self, member: &Model, span: Span) -> Span {
        Span { file: self.file_named(member.sources()[span.file].name()), ..span }
    }

    /// A member numbers its files in its own way. This gives one of its diagnostics the spans of the family.
    pub fn adopt(&self, member: &Sources, mut diagnostic: Diagnostic) -> Diagnostic {
        for span in diagnostic.labels.iter_mut().map(|label| &mut label.span).chain([&mut diagnostic.span]) {
            span.file = self.file_named(member[span.file].name());
        }
        diagnostic
    }

    /// Names a configuration that has the error, and the absent declaration if that is the cause.
    fn blame(&self, mut error: Diagnostic, part: Part, space: &mut Space) -> Diagnostic {
        let values = space.first(part.region);
        let configuration = space.spell(&values);
        let written = self.files.sources[error.span.file].slice(error.span);
        let used = written.rsplit(['/', '@']).next().unwrap_or(written);
        let mut absent = self.survey.sites.iter().filter(|site| !space.contains(site.cases[0], &values));
        let declared = absent.find_map(|site| site.names.iter().find(|name| name.text == used));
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

    /// Whether no configuration of `region` has what a member declares at `span`.
    pub fn is_absent(&self, member: &Model, span: Span, region: Set, space: &mut Space) -> bool {
        let span = self.span_of(member, span);
        let is_around = |site: &&Site| site.span.file == span.file && site.span.to(span) == site.span;
        let around =
            self.survey.sites.iter().filter(|site| matches!(site.shape, Shape::Constraining { .. })).filter(is_around);
        !span.range().is_empty() && around.fold(region, |having, site| space.and(having, site.cases[0])).is_empty()
    }

    /// The names of a member's signatures, and the owners and names of its fields, that all of `region` lacks.
    pub fn absent(&self, member: &Model, region: Set, space: &mut Space) -> (Vec<String>, Vec<(String, String)>) {
        let world = &member.world;
        let sigs = world.sigs.iter().filter(|sig| self.is_absent(member, sig.span, region, space));
        let sigs = sigs.map(|sig| sig.name.clone()).collect();
        let fields = world.fields.iter().filter(|field| self.is_absent(member, field.span, region, space));
        (sigs, fields.map(|field| (world[field.owner].name.clone(), field.name.clone())).collect())
    }
}

fn halves(site: &Site, part: Part, space: &mut Space) -> Vec<Set> {
    let case = site.cases[part.cases(site, space)[0]];
    vec![space.and(part.region, case), space.minus(part.region, case)]
}
