//! Searches, and reading their instances.

use std::time::{Duration, Instant};

use tombac::{Bounds, ErrorKind, Expr, Model, Phase, Solver, all};

use super::{first, search};
use crate::support::{ENDLESS, Folder};

#[test]
fn an_added_constraint_narrows_the_instances_to_come() {
    let mut subsets = search("sig A {} sig S in A {}", &Bounds::new().exact("A", ["a", "b", "c", "d"])).unwrap();
    subsets.add("a not in S").unwrap();
    let seen = subsets.try_next().unwrap().unwrap().set::<char>("S").unwrap();
    subsets.add(Expr::from("S").atom('b').some()).unwrap();
    let rest: Vec<_> = subsets.map(|instance| instance.unwrap().set::<char>("S").unwrap()).collect();
    assert!(rest.iter().all(|set| set.contains(&'b') && !set.contains(&'a') && *set != seen));
    assert_eq!(rest.len(), 4 - usize::from(seen.contains(&'b')));
}

#[test]
fn an_added_constraint_can_name_the_member_of_an_enum() {
    let mut choices = search("enum Side { Left, Right } one sig Chosen in Side {}", &Bounds::new()).unwrap();
    choices.add(Expr::from("Chosen").atom("Right").some()).unwrap();
    assert_eq!(choices.try_next().unwrap().unwrap().set::<String>("Chosen").unwrap(), ["Right".into()].into());
}

#[test]
fn a_wrong_constraint_is_refused_and_the_search_goes_on() {
    let mut instances = search("lone sig A { f: set A }", &Bounds::new()).unwrap();
    let wrong = ["A = f".into(), "A".into(), Expr::from("A").atom("nobody").some()];
    let kinds = wrong.map(|formula: tombac::Formula| instances.add(formula).unwrap_err().kind());
    assert_eq!(kinds, [ErrorKind::Invalid, ErrorKind::WrongType, ErrorKind::UnknownAtom]);
    assert_eq!(instances.count(), 3);
}

#[test]
fn an_added_constraint_holds_in_every_stage_of_a_growing_scope() {
    let mut counterexamples = search("sig A {} check { no A } for 1..5 A", &Bounds::new()).unwrap();
    counterexamples.add("#A = 3").unwrap();
    assert_eq!(counterexamples.try_next().unwrap().unwrap().integer("#A").unwrap(), 3);
}

#[test]
fn another_thread_can_watch_and_cancel() {
    let mut endless = search(ENDLESS, &Bounds::new()).unwrap();
    let monitor = endless.monitor();
    let watcher = std::thread::spawn(move || {
        while !Some(monitor.progress()).is_some_and(|now| now.phase == Phase::Solving && now.steps > Some(2)) {
            std::thread::sleep(Duration::from_millis(1));
        }
        monitor.cancel();
    });
    assert_eq!(endless.next().unwrap().unwrap_err().kind(), ErrorKind::Stopped);
    assert!(endless.next().is_none());
    watcher.join().unwrap();
}

#[test]
fn a_deadline_stops_a_search_until_it_is_moved() {
    let solver = Solver::new().timeout(Duration::from_millis(20));
    let mut endless = solver.run(&Model::parse(ENDLESS).unwrap(), 0, &Bounds::new()).unwrap();
    assert_eq!(endless.try_next().unwrap_err().kind(), ErrorKind::Stopped);

    let mut instances = search("one sig A {}", &Bounds::new()).unwrap();
    instances.set_deadline(Some(Instant::now()));
    assert_eq!(instances.try_next().unwrap_err().kind(), ErrorKind::Stopped);
    instances.set_deadline(None);
    assert!(instances.try_next().unwrap().is_some());
}

#[test]
fn a_trace_is_read_state_by_state() {
    let model = "one sig C { var n: Int } run { C.n = 0 and always C.n' = rem[plus[C.n, 1], 3] }";
    let trace = first(model, &Bounds::new());
    assert_eq!((trace.states(), trace.loop_state()), (3, Some(0)));
    assert_eq!((0..5).map(|time| trace.at(time).integer("C.n").unwrap()).collect::<Vec<_>>(), [0, 1, 2, 0, 1]);
}

#[test]
fn reading_as_the_wrong_type_is_an_error() {
    let instance = first("sig A { f: set A } run { f = A -> A }", &Bounds::new().exact("A", ["a", "b"]));
    let errors = [
        instance.set::<String>("f").unwrap_err(),
        instance.set::<u8>("A").unwrap_err(),
        instance.map::<String, String>("f").unwrap_err(),
        instance.integer("A").unwrap_err(),
        instance.holds("A").unwrap_err(),
        instance.set::<String>("some A").unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.kind() == ErrorKind::WrongType), "{errors:?}");
    assert_eq!(instance.integer("div[1, 0]").unwrap_err().kind(), ErrorKind::Undefined);
    assert_eq!(instance.holds("some B").unwrap_err().diagnostics()[0].column, 6);
}

#[test]
fn an_instance_is_read_back_from_json() {
    let model =
        Model::parse("sig A { f: one A } one sig B extends A {} run { some x: A | x.f != x and #A = 3 }").unwrap();
    let bounds = Bounds::new().lower("A", [7]);
    let instance = Solver::new().run(&model, 0, &bounds).unwrap().try_next().unwrap().unwrap();
    let copy = Solver::new().read_instance(&model, 0, &bounds, &instance.to_json()).unwrap();
    for expr in ["f", "^f", "x", "B"] {
        assert_eq!(copy.set::<Vec<tombac::Atom>>(expr).unwrap(), instance.set(expr).unwrap());
    }
}

#[test]
fn a_model_carries_the_files_that_it_opened() {
    let folder = Folder::with_model("open part run { some P }");
    folder.write("part.als", "sig P {}");
    let model = Model::load(folder.path().join("m.als")).unwrap();
    drop(folder);
    let copy = Model::from_files(model.files()).unwrap().with("run big {} for 4").unwrap();
    assert_eq!(Solver::new().run(&copy, "big", &Bounds::new()).unwrap().count(), 5);
    assert_eq!(Solver::new().run(&copy, 2, &Bounds::new()).unwrap_err().kind(), ErrorKind::UnknownCommand);
    assert_eq!(Model::load("no such file.als").unwrap_err().kind(), ErrorKind::Unreadable);
}

#[test]
fn a_bare_formula_places_queens() {
    let (row, next) = (Expr::relation("row", 1), Expr::relation("next", 2));
    let safe = all([&row, &row], |[a, b]| {
        let (down, across) = (a.minus(&b), a.join(&next).minus(b.join(&next)));
        a.less_than(&b).implies(across.differs_from(0) & across.differs_from(&down) & across.plus(down).differs_from(0))
    });
    let squares = (0..6).flat_map(|row| (0..6).map(move |column| (row, column)));
    let bounds = Bounds::new().exact(&row, 0..6).upper(&next, squares);
    let placed = all(&row, |each| each.join(&next).one());
    let found: Vec<_> = Solver::new().bit_width(5).solve(placed & safe, &bounds).unwrap().map(Result::unwrap).collect();
    assert_eq!(found.len(), 4);
    assert!(found.iter().any(|each| each.map::<u8, u8>(&next).unwrap().into_values().eq([1, 3, 5, 0, 2, 4])));
    assert!(found[0].to_string().contains("$next"), "{}", found[0]);
}

#[test]
fn misuse_of_bare_bounds_names_the_relation() {
    let edge = Expr::relation("edge", 2);
    let error = |bounds| Solver::new().solve(edge.some(), &bounds).unwrap_err();
    assert_eq!(error(Bounds::new().upper(&edge, ["a"])).kind(), ErrorKind::Arity);
    assert_eq!(error(Bounds::new()).kind(), ErrorKind::Invalid);
    let outside = error(Bounds::new().lower(&edge, [(1, 2)]).upper(&edge, [(2, 1)]));
    assert_eq!(outside.to_string(), "the lower bound of `edge` holds (1, 2), which its upper bound does not");
}
