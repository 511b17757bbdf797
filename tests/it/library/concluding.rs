//! Conclusions, and the settings that the command line has.

use std::time::{Duration, Instant};

use tombac::*;

use super::search;
use crate::support::Folder;

const FAMILY: &str =
    "?dim Loops ?dim Wide sig Node { link: lone Node } fact { ?(!Loops) { no link & iden } } check { no link & iden }";

fn codes(conclusion: &Conclusion) -> Vec<&str> {
    conclusion.warnings().map(|warning| warning.code.as_str()).collect()
}

fn rows(conflict: &Conflict) -> Vec<(&str, Vec<Atom>)> {
    conflict.rows.iter().map(|row| (row.relation.as_str(), row.tuple.clone())).collect()
}

fn texts(excerpts: &[Excerpt]) -> Vec<&str> {
    excerpts.iter().map(|excerpt| excerpt.text.as_str()).collect()
}

#[test]
fn a_count_beyond_the_bit_width_warns() {
    let mut counterexamples = search("sig U {} check { #U <= 5 }", &Bounds::new().exact("U", 0..500)).unwrap();
    assert!(counterexamples.try_next().unwrap().is_none());
    let conclusion = counterexamples.conclusion();
    assert_eq!((codes(&conclusion), conclusion.status()), (vec!["overflow"], Status::Pass));
    assert_eq!(codes(&counterexamples.conclusion()), ["overflow"]);
}

#[test]
fn a_models_warning_comes_once_and_fails_a_strict_solver() {
    let model = Model::parse("sig A { f: set A } sig B {} run { no B.f }").unwrap();
    for (strict, status) in [(false, Status::Pass), (true, Status::Fail)] {
        let conclusion = Solver::new().strict(strict).run(&model, 0, &Bounds::new()).unwrap().conclude();
        assert_eq!((codes(&conclusion), conclusion.status()), (vec!["always-empty"], status));
        assert_eq!(conclusion.diagnostics(), model.warnings());
        assert!(conclusion.instances()[0].holds("no B.f").unwrap());
    }
}

#[test]
fn data_that_breaks_a_declaration_is_named() {
    let bounds = Bounds::new().exact("Person", 1..=3).lower("boss", [(1, 2), (1, 3), (2, 3)]);
    let conclusion = search("sig Person { boss: lone Person }", &bounds).unwrap().conclude();
    let conflict = conclusion.conflict().unwrap();
    assert_eq!(codes(&conclusion), ["data-conflict"]);
    let bosses = [("Person.boss", (1, 2).to_tuple()), ("Person.boss", (1, 3).to_tuple())];
    assert_eq!(rows(conflict), [&[("Person", 1.to_tuple())], &bosses[..]].concat());
    assert_eq!(texts(&conflict.constraints), ["boss: lone Person"]);
}

#[test]
fn a_conflict_with_no_model_is_in_the_programs_own_names() {
    let (edge, start) = (Expr::relation("edge", 2), Expr::relation("start", 1));
    let bounds = Bounds::new().exact(&edge, [("a", "b"), ("b", "c")]).exact(&start, ["b"]);
    let mut instances = Solver::new().solve(start.join(&edge).no(), &bounds).unwrap();
    let conclusion = instances.conclude();
    let conflict = conclusion.conflict().unwrap();
    assert_eq!(rows(conflict), [("start", "b".to_tuple()), ("edge", ("b", "c").to_tuple())]);
    assert_eq!(texts(&conflict.constraints), ["no start.edge"]);
    assert_eq!(texts(&instances.core().unwrap()), ["no start.edge"]);
    let shown = format!("{conclusion}{}{}", conclusion.to_json(), conclusion.diagnostics()[0]);
    assert!(!shown.contains("relation_") && !shown.contains("Owner_"), "{shown}");

    let error = Solver::new().solve("some start.start", &bounds).unwrap_err();
    assert_eq!((error.diagnostics()[0].line, error.diagnostics()[0].column), (1, 6));
}

#[test]
fn a_core_names_facts_and_added_formulas() {
    let mut instances = search("sig A, B {} fact { lone A } fact { some B }", &Bounds::new()).unwrap();
    instances.add("one B").unwrap();
    instances.add("#A = 2").unwrap();
    assert_eq!(texts(&instances.core().unwrap()), ["lone A", "#A = 2"]);
}

#[test]
fn a_fork_keeps_the_states_before_it() {
    let text = "one sig Lamp {} var sig On in Lamp {} run {} for 2 steps";
    let mut traces = search(text, &Bounds::new()).unwrap();
    let trace = traces.try_next().unwrap().unwrap();
    let forked = traces.fork(&trace, Fork::At(1)).unwrap().unwrap();
    let agree = |time| forked.at(time).holds("some On").unwrap() == trace.at(time).holds("some On").unwrap();
    assert_eq!([0, 1].map(agree), [true, false]);
    let mut of_another_model = search(text, &Bounds::new()).unwrap();
    assert_eq!(of_another_model.fork(&trace, Fork::At(0)).unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn a_family_has_regions_that_can_be_chosen() {
    let family = Model::parse(FAMILY).unwrap();
    let conclude = |model: &Model| Solver::new().run(model, 0, &Bounds::new()).unwrap().conclude();
    let conclusion = conclude(&family);
    let [looping, safe] = conclusion.regions() else { panic!("{conclusion}") };
    assert_eq!((&*looping.condition, &*safe.condition, safe.verdict), ("Loops", "!Loops", Verdict::Unsat));
    assert!(conclusion.instances()[looping.witness.unwrap()].holds("some link & iden").unwrap());
    assert!(conclude(&family.configure(&safe.condition).unwrap()).passed());
    assert!(!conclude(&family.select("Loops && Wide").unwrap()).passed());
    assert_eq!(family.configure("Unheard").unwrap_err().code(), "bad-configuration");
}

#[test]
fn a_family_whose_command_is_refused_does_not_seem_to_have_no_instance() {
    let mut instances = search("?dim D sig A {} pred p { p } run { ?(D)[p, some none] }", &Bounds::new()).unwrap();
    assert_eq!(instances.try_next().unwrap_err().code(), "recursion");
}

#[test]
fn modules_are_found_on_the_module_path() {
    let folder = Folder::new();
    folder.write("part.als", "sig P {}");
    let model = LoadOptions::new().module_path([folder.path()]).parse("open part run { some P }").unwrap();
    drop(folder);
    assert_eq!(Solver::new().run(&model.with("fact { one P }").unwrap(), 0, &Bounds::new()).unwrap().count(), 1);
}

#[test]
fn errors_have_codes_and_remedies_in_the_librarys_words() {
    let error = search("pred p { p } run p", &Bounds::new()).unwrap_err();
    assert_eq!((error.code(), error.status(), error.stop_reason()), ("recursion", Status::Invalid, None));
    assert!(error.to_string().contains("with `unroll`"), "{error}");
    let model = Model::parse("sig A {}").unwrap();
    for solver in [Solver::new().threads(0), Solver::new().disable("magic"), Solver::new().external_solver([""; 0])] {
        assert_eq!(solver.run(&model, 0, &Bounds::new()).unwrap_err().kind(), ErrorKind::Invalid);
    }
    let error = Model::parse("sig A {} fact { \"\u{1b}[2J\" in B }").unwrap_err();
    assert!(!error.to_string().contains('\u{1b}'), "{error:?}");
}

#[test]
fn a_deadline_reaches_the_start_of_a_search_and_an_added_formula() {
    let (set, hasty) = (Expr::relation("set_", 1), Solver::new().timeout(Duration::ZERO));
    let mut instances = hasty.solve(set.some(), &Bounds::new().upper(&set, ["a"])).unwrap();
    assert_eq!(instances.conclude().stop_reason(), Some(StopReason::Timeout));
    assert_eq!(instances.add(set.no()).unwrap_err().stop_reason(), Some(StopReason::Timeout));
    instances.set_deadline(Some(Instant::now() + Duration::from_secs(600)));
    assert_eq!(instances.count(), 1);
}

#[test]
fn a_monitor_cancels_an_export_and_an_evaluation() {
    let (model, monitor) = (Model::parse("sig A { f: set A } run { some f }").unwrap(), Monitor::new());
    let export = || Solver::new().watched_by(&monitor).export(&model, 0, &Bounds::new());
    monitor.cancel();
    assert_eq!(export().unwrap_err().stop_reason(), Some(StopReason::Cancelled));
    assert!(export().unwrap().contains("p cnf "));
    let instance = Solver::new().run(&model, 0, &Bounds::new()).unwrap().try_next().unwrap().unwrap();
    monitor.cancel();
    assert_eq!(instance.watched_by(&monitor).holds("some f").unwrap_err().kind(), ErrorKind::Stopped);
}
