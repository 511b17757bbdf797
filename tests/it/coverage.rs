//! Facts that checks do not need, and the predicates, branches and actions that no instance reaches.

use serde_json::Value;
use tombac::{Bounds, Coverage, CoverageKind, Model, Solver, Usage};

use crate::support::{ENDLESS, Folder, run};

fn described(coverage: &Value) -> Vec<String> {
    let items = coverage["items"].as_array().unwrap().iter();
    let findings = items.filter(|item| item["status"] != "used" && item["implied"] != true);
    findings.map(|item| ["status", "kind", "text"].map(|key| item[key].as_str().unwrap()).join(" ")).collect()
}

/// Over all the commands.
fn findings_with(model: &str, flags: &[&str]) -> Vec<String> {
    let ran = run(model, &[&["--coverage"], flags].concat());
    described(ran.column("overall_coverage").first().unwrap_or_else(|| panic!("{ran:?}")))
}

fn findings(model: &str) -> Vec<String> {
    findings_with(model, &[])
}

const NONE: [&str; 0] = [];

const LISTS: &str = "open util/ordering[Node]
sig Node { link: lone Node }
fact Acyclic { no ^link & iden }
fact Injective { all n: Node | lone link.n }
fact Linked { some link }
check NoSelfLoop { no n: Node | n.link = n }
check NoMerge { all disj a, b: Node | no a.link & b.link }
check Fails { no link }";

#[test]
fn each_passing_check_names_the_facts_that_it_does_not_need() {
    let ran = run(LISTS, &["--coverage"]);
    let each: Vec<_> = ran.column("coverage").iter().map(described).collect();
    assert_eq!(each[0], ["never fact all n: Node | lone link.n", "never fact some link"]);
    assert_eq!(each[1], ["never fact no ^link & iden", "never fact some link"]);
    assert_eq!(each[2], NONE);
    let overall = &ran.column("overall_coverage")[0];
    assert_eq!(described(overall), ["never fact some link"]);
    assert_eq!((&overall["commands"], &overall["passing_checks"], ran.status), (&3.into(), &2.into(), 1));
    assert!(run(LISTS, &[]).column("coverage").is_empty());
}

#[test]
fn the_text_gives_places_and_ends_with_the_whole_run() {
    let ran = Folder::with_model(LISTS).tombac(&["run", "m.als", "--coverage"]);
    let end = "\nCoverage over 3 commands, with 2 passing checks
  m.als:5:15: this part of `fact Linked` is not needed
    some link
  2 of 3 facts needed\n";
    assert!(ran.stdout.ends_with(end), "{}", ran.stdout);
}

#[test]
fn the_facts_not_needed_can_all_go_together() {
    let found = findings("sig A {} fact { no A  #A = 0 } check { lone A }");
    assert_eq!(found.len(), 1, "{found:?}");
}

#[test]
fn a_declaration_is_preferred_to_a_fact_that_repeats_it() {
    let model = "sig A { f: lone A } fact { all a: A | lone a.f } check { all a: A | lone a.f }";
    assert_eq!(findings(model), ["never fact all a: A | lone a.f"]);
}

#[test]
fn every_scope_of_a_command_counts() {
    let model = "sig A {} fact { #A != 1  #A != 3  #A != 7 } check { #A != 1 and #A != 3 }";
    assert_eq!(findings_with(model, &["--scope", "1..3"]), ["never fact #A != 7"]);
    let chained = "sig A {} fact { #A != 1  #A != 2  #A != 7 } check { #A != 1 } => check { #A != 2 }";
    assert_eq!(findings(chained), ["never fact #A != 7"]);
}

#[test]
fn dead_arms_and_branches_are_found_in_formulas_and_expressions() {
    let model = "sig A { f: set A } fact { no f & iden }
        fact { all a: A | a in a.f or lone a.f or some a.f }
        fact { all a: A | a in a.f implies no f else lone a.f }
        fun image[a: A]: set A { a not in a.f implies a.f else none }
        run { some a: A | some image[a] }";
    assert_eq!(findings(model), ["never alternative a in a.f", "never then no f", "never else none"]);
}

#[test]
fn a_branch_is_judged_with_the_arguments_of_all_its_calls() {
    let model = "abstract sig A { f: set A } sig B, C extends A {}
        pred ok[a: A] { a in B implies no a.f else some a.f }
        fact { all b: B | ok[b] } run {}";
    assert_eq!(findings(model), ["never else some a.f"]);
    assert_eq!(findings(&format!("{model} fact {{ all c: C | ok[c] }}")), NONE);
    assert_eq!(findings(&format!("{model} run {{ some c: C | ok[c] }}")), NONE);
}

#[test]
fn a_dead_predicate_is_reported_without_what_lies_in_it_or_beside_it() {
    let model = "sig A {} sig B {}
        pred fine { some B }
        pred dead { fine and some A and no A and (some B or no B) }
        pred unused[a: A] { a not in A }
        run { dead or lone A }";
    assert_eq!(findings(model), ["never predicate dead", "never predicate unused"]);
}

#[test]
fn a_goal_with_no_instance_does_not_make_all_its_parts_dead() {
    let model = "sig A {} pred few { no A or one A } pred many { #A > 3 } run { few and many } for 3";
    assert_eq!(findings(model), ["never predicate many"]);
}

#[test]
fn what_is_meant_to_fail_is_not_reported() {
    let model = "sig A { f: set A } pred loops[a: A] { a in a.f or a in a.f.f }
        fact { no a: A | loops[a] } check { all a: A | not loops[a] }";
    assert_eq!(findings(model), NONE);
}

#[test]
fn a_branch_of_an_assertion_is_taken_even_if_it_then_fails() {
    assert_eq!(findings("sig A {} check { some A implies no A }"), NONE);
    assert_eq!(findings("sig A {} check { #A > 3 implies no A } for 3"), ["never then no A"]);
    assert_eq!(findings("sig A {} check { #A > 3 implies no A } for 4"), NONE);
}

#[test]
fn a_let_and_an_argument_are_reached_in_the_state_where_they_are_used() {
    let model = "var sig A {} sig B {} fact { no A } pred later[x: set univ] { after some x }";
    assert_eq!(findings(&format!("{model} run {{ later[some A implies A else B] }}")), NONE);
    let model = "var sig A {} sig B {} fact { no A }";
    assert_eq!(findings(&format!("{model} run {{ let x = (some A implies A else B) | some x }}")), ["never then A"]);
}

const DOOR: &str = "var lone sig Open, Locked {}
    pred push { no Open + Locked and some Open' and no Locked' }
    pred lock { no Open and no Open' and some Locked' }
    pred force { some Open and some Locked and no Open' and no Locked' }
    pred rest { Open' = Open and Locked' = Locked }
    pred traces { no Open + Locked and always (push or lock or force or rest) }";

#[test]
fn an_action_that_no_trace_takes_never_happens() {
    for ending in ["fact { traces } run {}", "run traces", "check { traces implies always no Open & Locked }"] {
        assert_eq!(findings(&format!("{DOOR} {ending}")), ["never action force"], "{ending}");
    }
    let model = format!("{DOOR} fact {{ traces }} run {{}}");
    assert_eq!(findings_with(&model, &["--unbounded"]), ["never action force"]);
    assert_eq!(findings_with(&model, &["--steps", "1"]).len(), 3);
}

#[test]
fn inconsistent_facts_are_said_once() {
    let ran = run("sig A {} fact { some A and no A  lone A or some A } run {}", &["--coverage"]);
    let coverage = &ran.column("coverage")[0];
    assert_eq!((&coverage["no_instance"], described(coverage)), (&true.into(), vec![]));
}

#[test]
fn what_a_time_limit_leaves_open_is_undecided() {
    let counts = ENDLESS.replace("run endless", "pred endless").replace("for 5 Int, 1.. steps", "");
    let model = format!("{counts} run {{ endless or no A }} for 5 Int, 1.. steps");
    let ran = run(&model, &["--coverage", "--timeout", "2", "--quiet"]);
    // On a loaded machine the limit may even come before the verdict.
    let all: Vec<_> = ran.column("coverage").iter().flat_map(described).collect();
    assert!(all.iter().all(|finding| finding.starts_with("undecided")), "{all:?}");
    assert!(ran.column("coverage").is_empty() || all.contains(&"undecided predicate endless".to_owned()), "{ran:?}");
}

#[test]
fn higher_order_parts_are_decided() {
    let model = "sig A {} pred small { all s: set A | lone s } pred odd { #A = 2 and all s: set A | lone s } run {}";
    assert_eq!(findings(model), ["never predicate odd"]);
}

#[test]
fn a_family_gets_a_note() {
    let family = "?dim D sig A {} ?(D) fact { no A } check { lone A or some A }";
    let ran = run(family, &["--coverage"]);
    assert_eq!(ran.column("diagnostics")[0][0]["code"], "needs-configuration");
    assert_eq!(findings_with(family, &["--config", "D"]), ["never fact no A", "never alternative some A"]);
}

#[test]
fn saved_instances_open_with_coverage_beside_them() {
    let folder = Folder::with_model("one sig A {} run {}");
    folder.write("saved.json", folder.tombac(&["run", "m.als", "--coverage", "--format", "json"]).stdout);
    assert_eq!(
        tombac_report::read_saved(&std::fs::read_to_string(folder.path().join("saved.json")).unwrap()).unwrap().len(),
        1
    );
}

#[test]
fn the_library_gives_coverage_and_combines_it() {
    let (model, solver) = (Model::parse(LISTS).unwrap(), Solver::new().coverage(true));
    let conclusions = [0, 1].map(|command| solver.run(&model, command, &Bounds::new()).unwrap().conclude());
    let overall = Coverage::overall(conclusions.iter().filter_map(|each| each.coverage())).unwrap();
    let found: Vec<_> = overall.findings().map(|item| (item.kind, item.status, item.within.as_deref())).collect();
    assert_eq!(found, [(CoverageKind::Fact, Usage::Never, Some("fact Linked"))]);
}

#[test]
fn the_branches_of_a_premise_that_never_holds_are_not_blamed() {
    let model = "sig A {} fact { some A } run { (some A implies no A else one A) implies lone A }";
    assert_eq!(findings(model), ["never then lone A"]);
}
