//! Declares the dimensions, and reads conditions as sets of configurations.

use tombac_frontend::family::{Dimension, Set, Setting, Space};
use tombac_syntax::ast::{Condition, ConditionKind, Name, ParagraphKind};
use tombac_syntax::{Code, Diagnostic, FileId, SourceFile, parse};

use crate::codes;
use crate::diagnostics::{repeated, unknown};
use crate::modules::Files;
use crate::stack::deeper;

/// Dimensions belong to the whole model, whichever file declares them.
pub(super) fn declare(files: &Files, errors: &mut Vec<Diagnostic>) -> Space {
    let paragraphs = files.files.iter().flat_map(|file| &file.syntax.paragraphs);
    let declared: Vec<_> = paragraphs
        .filter_map(|paragraph| if let ParagraphKind::Dimension(each) = &paragraph.kind { Some(each) } else { None })
        .collect();
    errors.extend(repeated("dimension", declared.iter().map(|each| &each.name)));
    errors.extend(declared.iter().filter_map(|each| repeated("tag", each.tags.iter())));
    errors.extend(declared.get(Space::MAX_DIMENSIONS).map(|extra| {
        let message = format!("a model may have at most {} dimensions", Space::MAX_DIMENSIONS);
        Diagnostic::error(Code::TOO_LARGE, extra.name.span, message)
    }));
    let dimensions = declared.iter().map(|each| Dimension {
        name: each.name.text.clone(),
        tags: each.tags.iter().map(|tag| tag.text.clone()).collect(),
    });
    Space::new(dimensions.collect())
}

pub(super) fn dimension_named(space: &Space, name: &Name) -> Result<usize, Diagnostic> {
    let names = || space.dimensions().iter().map(|each| each.name.as_str());
    names().position(|known| known == name.text).ok_or_else(|| unknown("dimension", &name.text, name.span, names()))
}

/// What `Name` or `Name.tag` stands for.
pub(super) fn setting(space: &Space, name: &Name, tag: Option<&Name>) -> Result<Setting, Diagnostic> {
    let dimension = dimension_named(space, name)?;
    let (tags, text) = (&space.dimensions()[dimension].tags, &name.text);
    let invalid = |span, message: String| Diagnostic::error(codes::INVALID_CONDITION, span, message);
    match (tag, tags.first()) {
        (None, None) => Ok(Setting { dimension, value: 1 }),
        (None, Some(first)) => Err(invalid(name.span, format!("`{text}` has tags, so it is not on or off"))
            .with_help(format!("name one, as in `{text}.{first}`"))),
        (Some(tag), None) => Err(invalid(tag.span, format!("`{text}` is on or off, so it has no tags"))
            .with_help(format!("write the condition `{text}` or `!{text}`"))),
        (Some(tag), Some(_)) => match tags.iter().position(|known| *known == tag.text) {
            Some(value) => Ok(Setting { dimension, value }),
            None => Err(unknown("tag", &tag.text, tag.span, tags.iter().map(String::as_str))
                .with_note(format!("the tags of `{text}` are {}", tags.join(", ")))),
        },
    }
}

pub(super) fn satisfying(space: &mut Space, condition: &Condition) -> Result<Set, Diagnostic> {
    deeper(|| {
        Ok(match &condition.kind {
            ConditionKind::Constant(true) => Set::ALL,
            ConditionKind::Constant(false) => Set::EMPTY,
            ConditionKind::Option { dimension, tag } => space.with(setting(space, dimension, tag.as_ref())?),
            ConditionKind::Not(inner) => {
                let inner = satisfying(space, inner)?;
                space.not(inner)
            }
            ConditionKind::And(parts) | ConditionKind::Or(parts) => {
                let parts = parts.iter().map(|part| satisfying(space, part)).collect::<Result<_, _>>()?;
                if matches!(condition.kind, ConditionKind::And(_)) { space.and_all(parts) } else { space.or_all(parts) }
            }
            ConditionKind::Implies(left, right) | ConditionKind::Iff(left, right) => {
                let (left, right) = (satisfying(space, left)?, satisfying(space, right)?);
                let excluded = if matches!(condition.kind, ConditionKind::Iff(..)) { right } else { Set::EMPTY };
                let otherwise = space.not(excluded);
                space.if_then_else(left, right, otherwise)
            }
        })
    })
}

/// The configurations that every `?require` allows.
pub(super) fn valid(space: &mut Space, files: &Files) -> Result<Set, Diagnostic> {
    let mut required = Vec::new();
    for paragraph in files.files.iter().flat_map(|file| &file.syntax.paragraphs) {
        if let ParagraphKind::Require(condition) = &paragraph.kind {
            required.push((satisfying(space, condition)?, paragraph.span));
        }
    }
    let valid = space.and_all(required.iter().map(|&(set, _)| set).collect());
    if valid.is_empty() {
        let mut left = Set::ALL;
        for (set, span) in required {
            left = space.and(left, set);
            if left.is_empty() {
                return Err(Diagnostic::error(codes::NO_CONFIGURATION, span, "this leaves no valid configuration"));
            }
        }
    }
    Ok(valid)
}

/// The configurations that meet a condition given as text, in which a comma means `&&`. The error is a sentence.
pub(super) fn read(space: &mut Space, text: &str) -> Result<Set, String> {
    let mut parts = Vec::new();
    for part in text.split(',') {
        let file = SourceFile::new(FileId(0), "condition", format!("?require ({part}\n)"));
        let module = parse(&file).into_result().ok();
        let Some([ParagraphKind::Require(condition)]) = module
            .map(|module| module.paragraphs.into_iter().map(|paragraph| paragraph.kind).collect::<Vec<_>>())
            .and_then(|kinds| <[_; 1]>::try_from(kinds).ok())
        else {
            return Err(format!("`{}` is not a condition, such as `Name && !Other && Shape.tag`", part.trim()));
        };
        parts.push(satisfying(space, &condition).map_err(|error| {
            [error.message].into_iter().chain(error.notes).chain(error.help).collect::<Vec<_>>().join("; ")
        })?);
    }
    Ok(space.and_all(parts))
}
