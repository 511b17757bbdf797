//! Loading and lowering end with their budget. Work stands in for time, since the same polls look at both.

use std::path::Path;

use tombac_alloy::{Integers, LoadError, Model, Options};
use tombac_budget::{Budget, StopReason};
use tombac_frontend::{FrontEnd, LowerError, Stage};

use crate::support::{Memory, load, numbered};

const ALLOWED: u64 = 200_000;

/// The work stopped soon after the limit.
#[track_caller]
fn assert_stops(what: &str, work: impl FnOnce(&Budget) -> Option<StopReason>) {
    let budget = Budget::default().with_work(ALLOWED);
    assert_eq!(work(&budget), Some(StopReason::Work), "{what:.80}");
    assert!(budget.work_done() < 4 * ALLOWED, "{} units for {what:.80}", budget.work_done());
}

fn doubling_calls() -> String {
    let levels = numbered(40, " ", |n| format!("pred p{}[x: set A] {{ p{n}[x.f] or p{n}[x.g] }}", n + 1));
    format!("sig A {{ f, g: set A }} pred p0[x: set A] {{ some x }} {levels}")
}

#[test]
fn loading() {
    let macros = numbered(30, " ", |n| format!("let m{} = m{n} + m{n}", n + 1));
    let chain = numbered(3000, " ", |n| format!("sig S{} extends S{n} {{}}", n + 1));
    for text in [
        format!("let m0 = none {macros} fact {{ some m30 }}"),
        format!("?dim X let m0 = none {macros} fact {{ some m30 }}"),
        format!("sig S0 {{}} {chain} fact {{ some S0$ }}"),
        numbered(3000, " ", |n| format!("sig S{n} extends T{n} {{}}")),
        numbered(4000, " ", |n| format!("enum E{n} {{ A{n} }}")),
        numbered(100, " ", |_| "run {} for 0..100000 Int".into()),
    ] {
        assert_stops(&text, |budget| match Model::from_text_within(Path::new("m.als"), &text, &Memory(&[]), budget) {
            Err(LoadError::Stopped(reason)) => Some(reason),
            _ => None,
        });
    }
}

fn stop_of_lowering(model: &Model, budget: &Budget) -> Option<StopReason> {
    let options = Options { integers: Integers::Atoms, max_cells: u64::MAX, ..Options::default() };
    match FrontEnd::lower(model, Stage::first(0), &options, budget) {
        Err(LowerError::Stopped(reason)) => Some(reason),
        _ => None,
    }
}

#[test]
fn lowering() {
    let nested = (0..40).fold("A".to_owned(), |inner, _| format!("({inner}) lone -> one A"));
    for text in [
        format!("{} run {{ p40[A] }}", doubling_calls()),
        format!("sig A {{}} run {{ some r: {nested} | some r }} for 1"),
        "sig A {} run {} for 3000000".into(),
        "sig A { f: set Int } run {} for 20 Int".into(),
        "run {} for exactly 3000000 String".into(),
    ] {
        let model = load(&text);
        assert_stops(&text, |budget| stop_of_lowering(&model, budget));
    }
}

#[test]
fn a_bound_that_would_not_fit_the_memory_is_not_made() {
    let model = load("sig A { f: A -> A } run {} for 1000");
    assert_eq!(stop_of_lowering(&model, &Budget::default().with_memory(1 << 30)), Some(StopReason::Memory));
}

#[test]
fn a_query() {
    let model = load(&doubling_calls());
    let lowered = FrontEnd::lower(&model, Stage::first(0), &Options::default(), &Budget::default()).unwrap();
    assert_stops("a query", |budget| match FrontEnd::lower_query(&model, lowered, &"p40[A]".into(), &[], budget) {
        Err(LoadError::Stopped(reason)) => Some(reason),
        _ => None,
    });
}
