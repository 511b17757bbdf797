//! Generated models work, and those past a limit are refused.

use std::fmt::Write;

use tombac_alloy::Options;

use crate::support::{errors, errors_with, load, load_with, lower, numbered};

/// The number of nodes and of tuples in upper bounds.
fn size(text: &str) -> usize {
    let problem = lower(&load(text), &Options::default()).unwrap().problem;
    let bounds = &problem.bounds;
    problem.logic.len() + bounds.relations().iter().map(|&relation| bounds.bound(relation).upper.len()).sum::<usize>()
}

#[test]
fn five_thousand_signatures() {
    const COUNT: usize = 5000;
    let all = numbered(COUNT, " + ", |n| format!("S{n}"));
    for declare in [
        |n| format!("sig S{n} {{}}"),
        |n| format!("one sig S{n} extends Root {{}}"),
        |n| format!("sig S{n} extends Root {{}}"),
        |n| format!("sig S{n} {{ f: lone Root }} {{ some f }} fact {{ some S{n}.f }}"),
        |n: usize| format!("sig S{n} extends {} {{}}", n.checked_sub(1).map_or("Root".into(), |n| format!("S{n}"))),
    ] {
        let text = format!("abstract sig Root {{}} {} run {{ some {all} }}", numbered(COUNT, "\n", declare));
        assert!(size(&text) < 50 * COUNT);
    }
}

#[test]
fn union_of_a_hundred_thousand_tuples() {
    let (nodes, tuples) = (5000, 100_000);
    let edges = numbered(tuples, " + ", |n| format!("N{} -> N{}", n % nodes, n / nodes));
    let names = numbered(nodes, ", ", |n| format!("N{n}"));
    let text = format!("abstract sig N {{ e: set N }} one sig {names} extends N {{}} fact {{ e = {edges} }}");
    assert!(size(&text) < 3 * tuples);
}

#[test]
fn a_thousand_enums() {
    let enums =
        numbered(1000, " ", |n| format!("enum E{n} {{ A{n}, B{n} }} fact {{ A{n}.next = B{n} and A{n}.lt[B{n}] }}"));
    assert!(size(&enums) < 50_000);
}

#[test]
fn long_chains_of_overloaded_names_and_calls() {
    let chain = ".f".repeat(1000);
    size(&format!("sig A {{ f: A }} sig B {{ f: B }} run {{ some A{chain} and no none{chain} }}"));
    let doubling = numbered(200, " ", |n| format!("pred p{}[x: A] {{ p{n}[x] and p{n}[x] or no x }}", n + 1));
    assert!(size(&format!("sig A {{}} pred p0[x: A] {{ some x }} {doubling} run {{ p200[A] }}")) < 1000);
}

#[test]
fn modules_opened_along_many_paths_are_read_once() {
    let texts: Vec<_> =
        (0..60).map(|n| (format!("m{n}.als"), format!("open m{0} as a open m{0} as b", n + 1))).collect();
    let mut files: Vec<_> = texts.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    files.push(("m60.als", "sig Leaf {}"));
    assert_eq!(lower(&load_with("open m0", &files), &Options::default()).unwrap().schema.sigs.len(), 1);
}

#[test]
fn huge_scopes_are_refused() {
    for text in [
        "sig A { f: A -> A } run {} for 1000000",
        "sig A {} run {} for 2000000000",
        "run {} for exactly 2000000000 String",
        "run {} for 64 Int, 2000000000 seq",
        "sig A { f: univ -> univ -> univ -> univ -> univ -> univ -> univ }",
    ] {
        assert!(errors(text).contains("the problem is too large"), "{text}");
    }
    assert!(errors("run {} for 0..9000000000 Int").contains("integers"));
}

#[test]
fn the_size_limit_can_be_moved() {
    let model = load("sig A { f: A -> A } run {} for 20");
    assert!(lower(&model, &Options { max_cells: 7000, ..Options::default() }).is_err());
    assert!(lower(&model, &Options { max_cells: 9000, ..Options::default() }).is_ok());
}

#[test]
fn endless_expansion_is_refused() {
    assert!(errors("let m[x] = m[x + x] + m[x] fact { some m[none] }").contains("expands without end"));
    assert!(errors("let a = b let b = a fact { a }").contains("expands without end"));
    let nested = format!("let twice[x] = x + x fact {{ some {}none{} }}", "twice[".repeat(100), "]".repeat(100));
    assert!(errors(&nested).contains("too large once its macros are expanded"));
    let mut wide = String::from("let m0 = none fact { some m30 }");
    (0..30).for_each(|n| write!(wide, " let m{} = m{n} + m{n} + m{n}", n + 1).unwrap());
    assert!(errors(&wide).contains("too large once its macros are expanded"));
    let squares = numbered(40, ", ", |n| format!("x{} = x{n} -> x{n}", n + 1));
    assert!(errors(&format!("fact {{ let x0 = univ, {squares} | some x40 }}")).contains("columns"));
}

#[test]
fn exponential_calls_are_refused() {
    let levels = numbered(60, " ", |n| format!("fun f{}[x: A]: A {{ f{n}[x.l] + f{n}[x.r] }}", n + 1));
    let model = load(&format!("sig A {{ l, r: A }} fun f0[x: A]: A {{ x }} {levels} run {{ some f60[A] }}"));
    let error = lower(&model, &Options { max_cells: 1000, ..Options::default() }).unwrap_err();
    assert!(error.message.contains("once its calls are expanded"));
}

#[test]
fn a_module_that_opens_itself_with_new_arguments_is_refused() {
    assert!(errors_with("open m[univ]", &[("m.als", "module m[T] open m[S] sig S {}")]).contains("opens itself"));
}

#[test]
fn a_long_chain_of_modules_sees_along_its_public_opens() {
    const LAST: usize = 500;
    let text = |n: usize| {
        let private = if n == 300 { "private" } else { "" };
        format!("module m{n}[T] {private} open m{0}[S{n}] sig S{n} {{ f{n}: set T + S{0} }}", n + 1)
    };
    let mut texts: Vec<_> = (0..LAST).map(|n| (format!("m{n}.als"), text(n))).collect();
    texts.push((format!("m{LAST}.als"), format!("module m{LAST}[T] sig S{LAST} {{}}")));
    let files: Vec<_> = texts.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    let model = load_with("open m0[A] sig A {} fact { some S300.f300 }", &files);
    assert!(model.names().contains(&"f300") && !model.names().contains(&"S301"));
}

#[test]
fn a_deep_model_is_read_lowered_and_dropped_on_a_small_stack() {
    let nested = |before: &str, after: &str| format!("{}A{}", before.repeat(1900), after.repeat(1900));
    let sets = [nested("(A + ", ")"), nested("", ".f"), nested("(let x = A | ", ")"), nested("(no A => A else ", ")")];
    let chain = numbered(3000, " ", |n| format!("sig S{} in S{n} {{}} pred p{} {{ p{n} }}", n + 1, n + 1));
    let mut texts = sets.map(|set| format!("sig A {{ f: A }} run {{ some {set} }}")).to_vec();
    texts.push(format!("sig S0 {{}} pred p0 {{ some S0 }} {chain} run p3000"));
    let lowers = |text: &String| lower(&load(text).clone(), &Options::default()).is_ok();
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    assert!(thread.spawn(move || texts.iter().all(lowers)).unwrap().join().unwrap());
}
