//! Declares the dimensions, and reads conditions as sets of configurations.

use tombac_syntax::ast::{Condition, ConditionKind, Name, ParagraphKind};
use tombac_syntax::{Code, Diagnostic, FileId, SourceFile, parse};

use super::space::{Dimension, Set, Space};
use crate::codes;
use crate::diagnostics::{repeated, unknown};
use crate::modules::Files;
use crate::stack::deeper;

/// The decision diagram recurses once for each.
const MAX_DIMENSIONS: usize = 256;

/// Dimensions belong to the whole model, whichever file declares them.
pub(super) fn declare(files: &Files, errors: &mut Vec<Diagnostic>) -> Space {
    let paragraphs = files.files.iter().flat_map(|file| &file.syntax.paragraphs);
    let declared: Vec<_> = paragraphs
        .filter_map(|paragraph| if let ParagraphKind::Dimension(each) = &paragraph.kind { Some(each) } else { None })
        .collect();
    errors.extend(repeated("dimension", declared.iter().map(|each| &each.name)));
    errors.extend(declared.iter().filter_map(|each| repeated("tag", each.tags.iter())));
    errors.extend(declared.get(MAX_DIMENSIONS).map(|extra| {
        Diagnostic::error(
            Code::TOO_LARGE,
            extra.name.span,
            format!("a model may have at most {MAX_DIMENSIONS} dimensions"),
        )
    }));
    let dimensions = declared.iter().map(|each| Dimension {
        name: each.name.text.clone(),
        tags: each.tags.iter().map(|tag| tag.text.clone()).collect(),
    });
    Space::new(dimensions.collect())
}

impl Space {
    pub(super) fn dimension_named(&self, name: &Name) -> Result<usize, Diagnostic> {
        let names = || self.dimensions().iter().map(|each| each.name.as_str());
        names().position(|known| known == name.text).ok_or_else(|| unknown("dimension", &name.text, name.span, names()))
    }

    /// The dimension and the value that `Name` or `Name.tag` stands for.
    pub(super) fn setting(&self, name: &Name, tag: Option<&Name>) -> Result<(usize, usize), Diagnostic> {
        let dimension = self.dimension_named(name)?;
        let (tags, text) = (&self.dimensions()[dimension].tags, &name.text);
        match (tag, tags.first()) {
            (None, None) => Ok((dimension, 1)),
            (None, Some(first)) => Err(Diagnostic::error(
                codes::INVALID_CONDITION,
                name.span,
                format!("`{text}` has tags, so it is not on or off"),
            )
            .with_help(format!("name one, as in `{text}.{first}`"))),
            (Some(tag), None) => Err(Diagnostic::error(
                codes::INVALID_CONDITION,
                tag.span,
                format!("`{text}` is on or off, so it has no tags"),
            )
            .with_help(format!("write the condition `{text}` or `!{text}`"))),
            (Some(tag), Some(_)) => match tags.iter().position(|known| *known == tag.text) {
                Some(value) => Ok((dimension, value)),
                None => Err(unknown("tag", &tag.text, tag.span, tags.iter().map(String::as_str))
                    .with_note(format!("the tags of `{text}` are {}", tags.join(", ")))),
            },
        }
    }

    pub(super) fn satisfying(&mut self, condition: &Condition) -> Result<Set, Diagnostic> {
        deeper(|| {
            Ok(match &condition.kind {
                ConditionKind::Constant(true) => Set::ALL,
                ConditionKind::Constant(false) => Set::EMPTY,
                ConditionKind::Option { dimension, tag } => {
                    let (dimension, value) = self.setting(dimension, tag.as_ref())?;
                    self.with_value(dimension, value)
                }
                ConditionKind::Not(inner) => {
                    let inner = self.satisfying(inner)?;
                    self.minus(Set::ALL, inner)
                }
                ConditionKind::And(parts) | ConditionKind::Or(parts) => {
                    let is_and = matches!(condition.kind, ConditionKind::And(_));
                    let mut all = if is_and { Set::ALL } else { Set::EMPTY };
                    for part in parts {
                        let part = self.satisfying(part)?;
                        all = if is_and { self.and(all, part) } else { self.or(all, part) };
                    }
                    all
                }
                ConditionKind::Implies(left, right) | ConditionKind::Iff(left, right) => {
                    let (left, right) = (self.satisfying(left)?, self.satisfying(right)?);
                    let excluded = if matches!(condition.kind, ConditionKind::Iff(..)) { right } else { Set::EMPTY };
                    let otherwise = self.minus(Set::ALL, excluded);
                    self.choose(left, right, otherwise)
                }
            })
        })
    }

    /// The configurations that meet a condition given as text, in which a comma means `&&`.
    ///
    /// # Errors
    /// A sentence on what is wrong with the text.
    pub fn read(&mut self, text: &str) -> Result<Set, String> {
        let mut all = Set::ALL;
        for part in text.split(',') {
            let file = SourceFile::new(FileId(0), "condition", format!("?require ({part}\n)"));
            let module = parse(&file).into_result().ok();
            let Some([ParagraphKind::Require(condition)]) = module
                .map(|module| module.paragraphs.into_iter().map(|paragraph| paragraph.kind).collect::<Vec<_>>())
                .and_then(|kinds| <[_; 1]>::try_from(kinds).ok())
            else {
                return Err(format!("`{}` is not a condition, such as `Name && !Other && Shape.tag`", part.trim()));
            };
            let set = self.satisfying(&condition).map_err(|error| {
                [error.message].into_iter().chain(error.notes).chain(error.help).collect::<Vec<_>>().join("; ")
            })?;
            all = self.and(all, set);
        }
        Ok(all)
    }
}
