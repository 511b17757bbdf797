//! The decision diagram against truth tables.

use fastrand::Rng;
use tombac_budget::{Budget, StopReason};

use super::{Dimension, Exhausted, Set, Setting, Space};

const SIZES: [usize; 5] = [2, 3, 2, 2, 3];

fn space_of(sizes: &[usize]) -> Space {
    let tags = |size: usize| (0..size).filter(|_| size > 2).map(|tag| format!("t{tag}")).collect();
    let dimensions = sizes.iter().enumerate().map(|(at, &size)| Dimension { name: format!("D{at}"), tags: tags(size) });
    Space::new(dimensions.collect())
}

fn configurations() -> Vec<Vec<usize>> {
    SIZES.iter().fold(vec![Vec::new()], |prefixes, &size| {
        prefixes.iter().flat_map(|prefix| (0..size).map(move |value| [&prefix[..], &[value]].concat())).collect()
    })
}

/// A random set, and for each configuration whether it is a member.
fn random_set(space: &mut Space, rng: &mut Rng, depth: u32) -> (Set, Vec<bool>) {
    if depth == 0 {
        let dimension = rng.usize(..SIZES.len());
        let value = rng.usize(..SIZES[dimension]);
        let table = configurations().iter().map(|values| values[dimension] == value).collect();
        return (space.with(Setting { dimension, value }), table);
    }
    let [(a, left), (b, right)] = [depth - 1, rng.u32(..depth)].map(|depth| random_set(space, rng, depth));
    let (set, operator): (Set, fn(bool, bool) -> bool) = match rng.u8(..4) {
        0 => (space.and_all(vec![a, b]), |a, b| a && b),
        1 => (space.or_all(vec![a, b]), |a, b| a || b),
        2 => (space.minus(a, b), |a, b| a && !b),
        _ => {
            let not_b = space.not(b);
            (space.if_then_else(a, b, not_b), |a, b| a == b)
        }
    };
    (set, left.into_iter().zip(right).map(|(a, b)| operator(a, b)).collect())
}

/// The value of a condition as `describe` writes it, with parentheses wherever two operators meet.
fn holds(text: &str, values: &[usize]) -> bool {
    if let Some(close) = text.find(')') {
        let open = text[..close].rfind('(').unwrap();
        return holds(
            &format!("{}{}{}", &text[..open], holds(&text[open + 1..close], values), &text[close + 1..]),
            values,
        );
    }
    match (text.split_once(' '), text.strip_prefix('!')) {
        (Some((left, rest)), _) => match (holds(left, values), rest.split_once(' ').unwrap()) {
            (left, ("&&", right)) => left && holds(right, values),
            (left, ("||", right)) => left || holds(right, values),
            (left, (_, right)) => left == holds(right, values),
        },
        (None, Some(inner)) => !holds(inner, values),
        (None, None) => text.parse().unwrap_or_else(|_| {
            let (dimension, tag) = text[1..].split_once(".t").unwrap_or((&text[1..], "1"));
            values[dimension.parse::<usize>().unwrap()].to_string() == tag
        }),
    }
}

#[test]
fn operations_and_descriptions_agree_with_truth_tables() {
    let (all, mut space) = (configurations(), space_of(&SIZES));
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let (set, table) = random_set(&mut space, &mut rng, 4);
        let (other, other_table) = random_set(&mut space, &mut rng, seed as u32 % 3);
        let members: Vec<&Vec<usize>> = all.iter().zip(&table).filter(|(_, is_in)| **is_in).map(|(it, _)| it).collect();
        assert_eq!(all.iter().map(|values| space.contains(set, values)).collect::<Vec<_>>(), table);
        assert_eq!(space.count(set), members.len().into());
        assert_eq!(space.intersects(set, other), table.iter().zip(&other_table).any(|(a, b)| *a && *b));
        for domain in [Set::ALL, other] {
            let text = space.describe(set, domain);
            for (values, &is_in) in all.iter().zip(&table).filter(|(values, _)| space.contains(domain, values)) {
                assert_eq!(holds(&text, values), is_in, "seed {seed}: {text} at {values:?}");
            }
        }
        let Some(&first) = members.first() else { continue };
        assert_eq!(&space.first(set), first);
        for literal in space.values_in(set) {
            for (value, &is_used) in literal.allowed.iter().enumerate() {
                assert_eq!(is_used, members.iter().any(|values| values[literal.dimension] == value), "seed {seed}");
            }
        }
        let cube = space.prime_cube(set, set);
        let inside = space.cube(&cube);
        assert!(space.contains(inside, first) && space.is_subset(inside, set), "seed {seed}");
        for (at, value) in (0..cube.len()).flat_map(|at| (0..cube[at].allowed.len()).map(move |value| (at, value))) {
            let mut wider = cube.clone();
            wider[at].allowed[value] = true;
            let wider = space.cube(&wider);
            assert!(wider == inside || !space.is_subset(wider, set), "seed {seed}: the cube is not prime");
        }
    }
}

/// Each of the first `pairs` options together with one of the last, which takes exponentially many nodes.
fn distant_pairs(space: &mut Space, pairs: usize) -> Set {
    let both = |at: usize| {
        let options = [at, at + pairs].map(|dimension| space.with(Setting { dimension, value: 1 }));
        space.and_all(options.into())
    };
    let parts = (0..pairs).map(both).collect();
    space.or_all(parts)
}

#[test]
fn an_operation_that_is_stopped_spoils_no_later_one() {
    let (mut space, little) = (space_of(&[2; 24]), Budget::default().with_work(5_000));
    assert_eq!(space.attempt(&little, |space| distant_pairs(space, 12)), Err(Exhausted::Stopped(StopReason::Work)));
    let set = distant_pairs(&mut space, 12);
    assert_eq!((space.count(set), space.check()), ((4u64.pow(12) - 3u64.pow(12)).into(), Ok(())));
}

#[test]
fn describing_a_conjunction_takes_work_in_proportion_to_its_length() {
    let work = |count: usize| {
        let (mut space, budget) = (space_of(&vec![2; count]), Budget::default());
        let set = space.singleton(&vec![1; count]);
        space.set_budget(&budget);
        assert_eq!(space.describe(set, Set::ALL).matches("&&").count(), count - 1);
        budget.work_done()
    };
    assert!(work(256) <= 6 * work(64), "{} against {}", work(256), work(64));
}
