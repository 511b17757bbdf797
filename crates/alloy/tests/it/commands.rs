//! Commands, their scopes and their stages.

use tombac_alloy::{CommandKind, Model, Options};

use crate::support::{load, solve};

fn scopes(model: &Model, command: usize) -> Vec<String> {
    model.commands()[command].stages().take(5).map(|stage| model.scopes(&stage).unwrap().text).collect()
}

#[test]
fn names_and_expectations() {
    let model =
        load("pred p {} assert a {} run p check a expect 0 run {} expect 1 check {} named: run p for 2 but 5  Int");
    let all: Vec<_> =
        model.commands().iter().map(|command| (&*command.name, command.expect, command.scope_text())).collect();
    let expected = [
        ("p", None, ""),
        ("a", Some(false), ""),
        ("run$3", Some(true), ""),
        ("check$4", None, ""),
        ("named", None, "for 2 but 5 Int"),
    ];
    assert_eq!(all, expected);
    assert_eq!(load("sig A {}").commands()[0].name, "Default");
}

#[test]
fn scopes_really_used() {
    let model = load(
        "open util/ordering[T] sig T {} abstract sig A {} sig B, C extends A {} one sig O { var f: T }
         run {} for 5 but 2 B
         run {} for 1 but exactly 3 C, -1..20 Int, 1.. steps",
    );
    assert_eq!(scopes(&model, 0), ["exactly 5 T, 5 A, 2 B, 3 C, 4 Int, 5 seq, 1..10 steps"]);
    assert_eq!(
        scopes(&model, 1),
        ["exactly 1 T, 3 A, 0 B, exactly 3 C, {bitwidth: 6, atoms: [-1..20]} Int, 1 seq, 1.. steps"]
    );
}

#[test]
fn scopes_grow_together_until_one_ends() {
    let model = load("sig A, B {} run {} for 1..6:2 A, 2..9 B run {} for 1 but 1.. A");
    assert_eq!(scopes(&model, 0), ["1 A, 2 B, 4 Int, 4 seq", "3 A, 3 B, 4 Int, 4 seq", "5 A, 4 B, 4 Int, 4 seq"]);
    assert_eq!(scopes(&model, 1).len(), 5);
}

#[test]
fn a_chain_is_one_command() {
    let model = load("sig A {} run {} for 1 => check Last {} for 2 run {}");
    let (chain, kinds) = (&model.commands()[0], [CommandKind::Run, CommandKind::Check]);
    assert_eq!((model.commands().len(), &*chain.name, chain.kind), (2, "Last", CommandKind::Check));
    assert!(chain.stages().map(|stage| stage.kind).eq(kinds));
}

#[test]
fn a_later_stage_keeps_the_fields_of_the_earlier_atoms() {
    for (goal, extends) in [("no r", false), ("r = A -> A", true), ("one r", true), ("no r & iden", false)] {
        let model =
            load(&format!("sig A {{ r: set A }} run {{ some r }} for exactly 1 A => run {{ {goal} }} for exactly 2 A"));
        let mut stages = model.commands()[0].stages().map(|stage| model.lower(&stage, &Options::default()).unwrap());
        let (first, mut second) = (stages.next().unwrap(), stages.next().unwrap());
        assert!(solve(&second).is_some());
        second.table.extend(&mut second.problem, &first.table, &solve(&first).unwrap());
        assert_eq!(solve(&second).is_some(), extends, "{goal}");
    }
}
