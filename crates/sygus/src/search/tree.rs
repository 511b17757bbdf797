//! Decision trees that join partial solutions: each row must reach a leaf that is right on it.

use rustc_hash::FxHashSet;

/// A set of rows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rows(Vec<u64>);

impl Rows {
    pub fn of(flags: impl IntoIterator<Item = bool>) -> Self {
        let mut rows = Self::default();
        flags.into_iter().enumerate().for_each(|(row, flag)| rows.push(row, flag));
        rows
    }

    /// Sets the row after the last. Sets that are compared must have seen the same number of rows.
    pub fn push(&mut self, row: usize, is_member: bool) {
        self.0.resize(row / 64 + 1, 0);
        self.0[row / 64] |= u64::from(is_member) << (row % 64);
    }

    pub fn contains(&self, row: usize) -> bool {
        self.0[row / 64] >> (row % 64) & 1 == 1
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len() * 64).filter(|&row| self.contains(row))
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn common(&self, other: &Self) -> u32 {
        self.0.iter().zip(&other.0).map(|(a, b)| (a & b).count_ones()).sum()
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a & !b == 0)
    }

    pub fn and(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect())
    }

    pub fn without(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a & !b).collect())
    }
}

#[derive(Debug, PartialEq)]
pub enum Tree {
    Leaf(usize),
    /// A test, with the trees for the rows where it holds and where it fails.
    Split(usize, Box<[Tree; 2]>),
}

impl Tree {
    pub fn fold<T>(&self, join: &mut impl FnMut(usize, Option<[T; 2]>) -> T) -> T {
        match self {
            Self::Leaf(leaf) => join(*leaf, None),
            Self::Split(test, branches) => {
                let branches = [branches[0].fold(join), branches[1].fold(join)];
                join(*test, Some(branches))
            }
        }
    }
}

/// `leaves` has the rows on which each leaf is right, and `tests` those on which each test holds. Earlier ones are
/// preferred. The error is a few rows that no test tells apart and no leaf is right on.
pub fn learn(rows: &Rows, leaves: &[&Rows], tests: &[&Rows]) -> Result<Tree, Vec<usize>> {
    split(rows, leaves, tests, &(0..tests.len()).collect::<Vec<_>>())
}

fn split(rows: &Rows, leaves: &[&Rows], tests: &[&Rows], usable: &[usize]) -> Result<Tree, Vec<usize>> {
    if let Some(leaf) = leaves.iter().position(|leaf| rows.is_subset(leaf)) {
        return Ok(Tree::Leaf(leaf));
    }
    let (total, mut seen) = (rows.count(), FxHashSet::default());
    let divides = |&test: &usize| (1..total).contains(&rows.common(tests[test])) && seen.insert(rows.and(tests[test]));
    let usable: Vec<usize> = usable.iter().copied().filter(divides).collect();
    let classes = classes(rows, leaves)?;
    let sizes: Vec<u32> = classes.iter().map(Rows::count).collect();
    let disorder = |test: usize| {
        let (mut inside, mut outside, mut sum) = (0, 0, 0.0);
        for (class, size) in classes.iter().zip(&sizes) {
            let count = class.common(tests[test]);
            (inside, outside) = (inside + count, outside + size - count);
            sum -= weight(count) + weight(size - count);
        }
        // Rounded, so that noise in the last bits cannot beat an earlier test.
        ((sum + weight(inside) + weight(outside)) * 1024.0).round() as i64
    };
    let Some(test) = usable.iter().copied().min_by_key(|&test| disorder(test)) else {
        return Err(conflict(rows, leaves));
    };
    let then = split(&rows.and(tests[test]), leaves, tests, &usable)?;
    let otherwise = split(&rows.without(tests[test]), leaves, tests, &usable)?;
    Ok(Tree::Split(test, Box::new([then, otherwise])))
}

/// `n log n`, of which entropy is made.
pub fn weight(count: u32) -> f64 {
    if count < 2 { 0.0 } else { f64::from(count) * f64::from(count).ln() }
}

/// Picks few leaves that are together right on all rows, and gives for each the rows that only it is right on.
fn classes(rows: &Rows, leaves: &[&Rows]) -> Result<Vec<Rows>, Vec<usize>> {
    let (mut left, mut classes) = (rows.clone(), Vec::<Rows>::new());
    while left.count() > 0 {
        let best = leaves.iter().rev().max_by_key(|leaf| left.common(leaf)).filter(|leaf| left.common(leaf) > 0);
        let Some(best) = best else { return Err(left.iter().take(1).collect()) };
        classes.iter_mut().for_each(|class| *class = class.without(best));
        classes.push(left.and(best));
        left = left.without(best);
    }
    Ok(classes)
}

fn conflict(rows: &Rows, leaves: &[&Rows]) -> Vec<usize> {
    let mut open = leaves.to_vec();
    let rules_out_a_leaf = |&row: &usize| {
        let before = open.len();
        open.retain(|leaf| leaf.contains(row));
        open.len() < before
    };
    rows.iter().filter(rules_out_a_leaf).collect()
}
