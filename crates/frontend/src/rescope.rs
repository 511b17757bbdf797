//! Bounds that replace those of a model's commands, and the text that gives them.

use std::fmt;

use tombac_logic::Steps;

/// What to put in place of each command's own bounds. The default changes nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rescope {
    /// For every signature that [`Self::named`] does not list.
    pub overall: Option<Sizes>,
    /// No name comes twice.
    pub named: Vec<NamedSizes>,
    /// A command in which nothing changes ignores it.
    pub steps: Option<Steps>,
}

/// One size, or a range to sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sizes {
    pub first: u32,
    /// Not below `first`. `None` has no end.
    pub last: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedSizes {
    /// A signature, or whatever else the language gives a scope.
    pub name: String,
    pub sizes: Sizes,
    /// `None` leaves it as the command has it.
    pub is_exact: Option<bool>,
}

/// Why a text gives no bounds.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("in `{item}`: {problem}")]
pub struct RescopeError {
    item: String,
    problem: String,
}

impl Sizes {
    /// The largest size, as in a model.
    pub const MAX: u32 = i32::MAX as u32;

    pub fn one(size: u32) -> Self {
        Self { first: size, last: Some(size) }
    }

    pub fn is_range(self) -> bool {
        self.last != Some(self.first)
    }

    fn read(text: &str) -> Result<Self, String> {
        let number = |text: &str| match text.parse::<u32>() {
            Ok(number @ ..=Self::MAX) => Ok(number),
            _ if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) => {
                Err(format!("a size cannot be larger than {}", Self::MAX))
            }
            _ => Err("expected a size such as `4`, or a range such as `2..6` or `2..`".to_owned()),
        };
        let Some((first, last)) = text.split_once("..") else { return number(text).map(Self::one) };
        let (first, last) = (number(first)?, (!last.is_empty()).then(|| number(last)).transpose()?);
        match last {
            Some(last) if last < first => Err("this range ends before it starts".to_owned()),
            _ => Ok(Self { first, last }),
        }
    }
}

impl fmt::Display for Sizes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.last {
            Some(last) if last == self.first => write!(f, "{last}"),
            Some(last) => write!(f, "{}..{last}", self.first),
            None => write!(f, "{}..", self.first),
        }
    }
}

/// A list that [`Rescope::add_scopes`] reads back, unless it is empty.
impl fmt::Display for Rescope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = self.named.iter().map(|NamedSizes { name, sizes, is_exact }| match is_exact {
            Some(true) => format!("exactly {sizes} {name}"),
            Some(false) => format!("{sizes} {name}"),
            None => format!("{name}={sizes}"),
        });
        let steps = self.steps.map(|Steps { min, max }| match max {
            None => "1.. steps".to_owned(),
            Some(max) if min == 1 => format!("{max} steps"),
            Some(max) => format!("exactly {max} steps"),
        });
        let items: Vec<String> = self.overall.iter().map(Sizes::to_string).chain(named).chain(steps).collect();
        f.write_str(&items.join(", "))
    }
}

impl Rescope {
    pub const ANY_LENGTH: Steps = Steps { min: 1, max: None };

    /// Adds a list such as `5`, `3 but exactly 4 Node, 6 Int` or `Node=2..6`. A later size replaces an earlier one.
    pub fn add_scopes(&mut self, text: &str) -> Result<(), RescopeError> {
        let words: Vec<&str> = text.split_whitespace().collect();
        let words = words.strip_prefix(&["for"]).unwrap_or(&words);
        for part in words.split(|&word| word == "but") {
            for item in part.join(" ").split(',').map(str::trim) {
                self.add_item(item).map_err(|problem| RescopeError { item: item.to_owned(), problem })?;
            }
        }
        Ok(())
    }

    /// Reads `20`, `exactly 20`, `10..40` or `1..`.
    pub fn read_steps(text: &str) -> Result<Steps, RescopeError> {
        let item = text.trim();
        let size = item.strip_suffix("steps").unwrap_or(item).trim();
        let (is_exact, size) = size.strip_prefix("exactly ").map_or((false, size), |rest| (true, rest.trim()));
        let steps = Sizes::read(size).and_then(|sizes| steps(sizes, is_exact));
        steps.map_err(|problem| RescopeError { item: item.to_owned(), problem })
    }

    fn add_item(&mut self, item: &str) -> Result<(), String> {
        let (assigned, size) = item.split_once('=').map_or((None, item), |(name, size)| (Some(name.trim()), size));
        let words: Vec<&str> = size.split_whitespace().collect();
        let (is_exact, words) = words.strip_prefix(&["exactly"]).map_or((false, &words[..]), |rest| (true, rest));
        let (size, name) = match (words, assigned) {
            (&[size], name) if name != Some("") => (size, name),
            (&[size, name], None) => (size, Some(name)),
            _ => return Err("expected a form such as `5`, `4 Node`, `exactly 4 Node` or `Node=2..6`".to_owned()),
        };
        let sizes = Sizes::read(size)?;
        match name {
            None if is_exact => return Err(format!("`exactly` needs a signature, as in `exactly {sizes} Node`")),
            None => self.overall = Some(sizes),
            Some("steps") => self.steps = Some(steps(sizes, is_exact)?),
            Some(name) => {
                let is_exact = (is_exact || assigned.is_none()).then_some(is_exact);
                self.named.retain(|earlier| earlier.name != name);
                self.named.push(NamedSizes { name: name.to_owned(), sizes, is_exact });
            }
        }
        Ok(())
    }

    /// The sizes that are ranges.
    pub fn ranges(&self) -> impl Iterator<Item = Sizes> {
        self.overall.into_iter().chain(self.named.iter().map(|named| named.sizes)).filter(|sizes| sizes.is_range())
    }

    /// With each of the [ranges](Self::ranges) replaced by one size.
    #[must_use]
    pub fn at(&self, sizes: &[u32]) -> Self {
        let mut fixed = self.clone();
        let all = fixed.overall.iter_mut().chain(fixed.named.iter_mut().map(|named| &mut named.sizes));
        all.filter(|sizes| sizes.is_range()).zip(sizes).for_each(|(range, &size)| *range = Sizes::one(size));
        fixed
    }
}

/// The search goes through the lengths by itself and finds the shortest trace, so only the end of a range matters.
fn steps(sizes: Sizes, is_exact: bool) -> Result<Steps, String> {
    match sizes.first {
        0 => Err("a trace has at least 1 step".to_owned()),
        _ if is_exact && sizes.is_range() => Err("a range of steps cannot be exact".to_owned()),
        first => {
            Ok(Steps { min: if is_exact { first as usize } else { 1 }, max: sizes.last.map(|last| last as usize) })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Rescope, String> {
        let mut rescope = Rescope::default();
        rescope.add_scopes(text).map(|()| rescope).map_err(|error| error.to_string())
    }

    #[test]
    fn reads_both_spellings() {
        let named = |name: &str, first, last, is_exact| NamedSizes {
            name: name.to_owned(),
            sizes: Sizes { first, last },
            is_exact,
        };
        let rescope = read("for 3 but exactly 4 A, 2 m/B,C = 2.., D=exactly 1..3, 20 steps").unwrap();
        assert_eq!(rescope.overall, Some(Sizes::one(3)));
        assert_eq!(rescope.steps, Some(Steps { min: 1, max: Some(20) }));
        let wanted = [
            named("A", 4, Some(4), Some(true)),
            named("m/B", 2, Some(2), Some(false)),
            named("C", 2, None, None),
            named("D", 1, Some(3), Some(true)),
        ];
        assert_eq!(rescope.named, wanted);
        assert_eq!(read(&rescope.to_string()).unwrap(), rescope);
        assert_eq!(rescope.at(&[7, 2]), read("3, exactly 4 A, 2 m/B, C=7, exactly 2 D, steps=20").unwrap());
    }

    #[test]
    fn an_error_names_its_item() {
        assert_eq!(read("3, A=6..2").unwrap_err(), "in `A=6..2`: this range ends before it starts");
        for wrong in ["", "A", "A=", "=3", "-1", "3,", "exactly 3", "3 A B", "..4", "0 steps", "9999999999", "A=3 B"] {
            assert!(read(wrong).is_err(), "{wrong}");
        }
    }
}
