//! Which parts of a model its commands exercise.

use serde::{Deserialize, Serialize};

use crate::Excerpt;

/// The facts that passing checks need, and the predicates and branches that instances reach.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Coverage {
    /// How many commands it speaks of.
    pub commands: usize,
    /// How many of them are checks that pass. Only those say anything of facts.
    pub passing_checks: usize,
    /// The facts have no instance, so nothing is reached.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub no_instance: bool,
    /// Every part that was examined, in the order of their places.
    pub items: Vec<CoverageItem>,
}

/// One conjunct of a fact, one predicate or one branch.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CoverageItem {
    pub kind: CoverageKind,
    pub status: Usage,
    /// Of a predicate, just its name.
    #[serde(flatten)]
    pub excerpt: Excerpt,
    /// The paragraph that it stands in, such as `fact Acyclic`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub within: Option<String>,
    /// It is never reached, but that follows from another item or from [`Coverage::no_instance`].
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub implied: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum CoverageKind {
    Fact,
    /// A predicate that names a step of a trace.
    Action,
    Predicate,
    /// One arm of an `or`.
    Alternative,
    /// What follows `implies`.
    Then,
    /// What follows `else`.
    Else,
}

/// Ordered so that what holds of several commands together is their greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Usage {
    /// Proved within the scope: the checks pass without all such facts, or no instance reaches the part.
    Never,
    /// A limit was reached first.
    Undecided,
    /// A check needs the fact once those that are never used are gone, or an instance reaches the part.
    Used,
}

impl Coverage {
    pub fn of_command(items: Vec<CoverageItem>, is_passing_check: bool, no_instance: bool) -> Self {
        let mut coverage = Self { commands: 1, passing_checks: is_passing_check.into(), no_instance, items };
        coverage.tidy();
        coverage
    }

    /// What holds of several commands together, or `None` if there are none.
    pub fn overall<'a>(commands: impl IntoIterator<Item = &'a Self>) -> Option<Self> {
        commands.into_iter().cloned().reduce(|mut all, next| {
            all.commands += next.commands;
            all.passing_checks += next.passing_checks;
            all.include(next);
            all
        })
    }

    /// Adds what was found for the same commands in another scope.
    pub fn include(&mut self, other: Self) {
        self.no_instance &= other.no_instance;
        self.items.extend(other.items);
        self.tidy();
    }

    /// What is worth telling: the items that are not used, but for those that follow from others.
    pub fn findings(&self) -> impl Iterator<Item = &CoverageItem> {
        self.items.iter().filter(|item| item.status != Usage::Used && !item.implied)
    }

    fn tidy(&mut self) {
        self.items.sort_by(|a, b| (a.identity(), a.kind).cmp(&(b.identity(), b.kind)));
        self.items.dedup_by(|later, kept| {
            let is_same = later.identity() == kept.identity();
            if is_same {
                kept.status = kept.status.max(later.status);
                kept.implied &= later.implied;
            }
            is_same
        });
    }
}

impl CoverageItem {
    /// A predicate may be an action of one command only.
    fn identity(&self) -> (&str, usize, usize, &str, CoverageKind) {
        let kind = if self.kind == CoverageKind::Action { CoverageKind::Predicate } else { self.kind };
        (&self.excerpt.file, self.excerpt.line, self.excerpt.column, &self.excerpt.text, kind)
    }
}
