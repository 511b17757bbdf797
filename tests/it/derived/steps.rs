use serde_json::json;
use tombac::{Bounds, Model, Solver};

use super::{instance, texts};
use crate::support::Folder;

const ACTIONS: &str = "abstract sig L {} one sig A, B extends L {} var sig On in L {}
    pred light[l: L] { l not in On and On' = On + l }
    pred reset { some On and no On' }
    pred stutter { On' = On }
    pred story { no On; On = B; On = L; always no On }";
const STORY: [&str; 4] = ["light[B$0]", "light[A$0]", "reset", "stutter"];

fn labels(rest: &str) -> Vec<String> {
    texts(&instance(&format!("{ACTIONS}\n{rest}"), &[])["steps"], "label")
}

#[test]
fn actions_are_found_however_the_model_states_them() {
    let choice = "stutter or reset or some l: L | light[l]";
    for rest in [
        format!("fact {{ always ({choice}) }} run story"),
        format!("pred next {{ {choice} }} pred spec {{ no On and always next }} run {{ spec and story }}"),
        format!("pred spec {{ always ({choice}) }} check {{ spec implies not story }}"),
        format!("pred spec {{ always ({choice}) }} check {{ not spec or not story }}"),
        format!("let forever[f] = always f fact {{ forever[{choice}] }} run story"),
        format!("one sig System {{}} {{ {choice} }} run story"),
        format!("pred show[l: L] {{ always ({choice}) and story }} run show"),
        "fact { always let free = L - On | some l: L, m: L | stutter or reset or (l in free and light[l]) } run story"
            .into(),
        "pred act { reset or some l: L | light[l] } fact { always (stutter or act) } run story".into(),
        "pred any { some l: L | light[l] } fact { always (stutter or any or reset) } run story".into(),
        "fact { always (On = L implies reset else (stutter or some l: L | light[l])) } run story".into(),
        "fact { light[B] and after always (stutter or reset or light[A]) } run story".into(),
        "enum E { X, Y, Z } fun lit: E -> L { { e: X, l: L | light[l] } }
         fun events: set E { lit.L + { e: Y | reset } + (stutter implies Z else none) }
         fact { always some events } run story"
            .into(),
        "run { no On and light[B]; light[A]; reset; always stutter }".into(),
    ] {
        assert_eq!(labels(&rest), STORY, "{rest}");
    }
}

#[test]
fn a_step_that_no_named_action_makes_has_no_name() {
    let inline = "fact { always (stutter or no On' or some l: L | light[l]) } run story";
    assert_eq!(labels(inline), ["light[B$0]", "light[A$0]", "", "stutter"]);
    let group = "pred act { light[A] or light[B] or no On' } fact { always (stutter or act) } run story";
    assert_eq!(labels(group), ["light[B$0]", "light[A$0]", "act", "stutter"]);
    assert!(labels("run story").is_empty());
    assert!(labels("pred soon { no On and some On' } run soon").is_empty());
    assert!(labels("pred grows { On in On' } check { story implies always grows }").is_empty());
}

#[test]
fn an_action_is_not_named_after_its_helpers_or_frame_conditions() {
    let rest = "var sig Other in L {}
        pred same[s: set L] { s' = s }
        pred switch[l: L] { light[l] and same[Other] }
        fact { always ((stutter and same[Other]) or (reset and same[Other]) or some l: L | switch[l]) } run story";
    assert_eq!(labels(rest), ["switch[B$0]", "switch[A$0]", "reset", "stutter"]);
}

#[test]
fn all_that_fit_are_listed_and_stuttering_comes_first() {
    let rest =
        "pred add[s: set L] { On' = On + s } fact { always ((some s: set L | add[s]) or reset or stutter) } run story";
    let steps = &instance(&format!("{ACTIONS} {rest}"), &[])["steps"];
    let add = |atoms| json!({"predicate": "add", "arguments": [atoms]});
    assert_eq!(steps[1]["actions"], json!([add(json!([["A$0"]])), add(json!([["A$0"], ["B$0"]]))]));
    assert_eq!(steps[3]["actions"], json!([{"predicate": "stutter", "arguments": []}, add(json!([]))]));
}

#[test]
fn the_text_names_each_step_and_that_of_the_loop() {
    let rest = "fact { always (reset or some l: L | light[l]) } run { no On and always (On in A) }";
    let out = Folder::with_model(&format!("{ACTIONS} {rest}")).tombac(&["run", "m.als"]).stdout;
    assert!(
        out.contains("  State 1\n    by light[A$0]\n") && out.contains("  Back to state 0\n    by reset\n"),
        "{out}"
    );
}

#[test]
fn an_action_too_costly_to_test_is_noted_and_spares_the_others() {
    let rest = "sig N {} pred jump[r: N -> N] { #r = 7 and r = ~r - r and On' != On }
        fact { always (stutter or reset or (some l: L | light[l]) or some r: N -> N | jump[r]) } run story for exactly 6 N";
    let found = instance(&format!("{ACTIONS} {rest}"), &[]);
    assert_eq!(texts(&found["steps"], "label"), STORY);
    assert_eq!(texts(&found["omitted"], "name"), ["jump"]);
}

#[test]
fn the_library_gives_the_action_of_the_state_in_view() {
    let text = format!("{ACTIONS} fact {{ always (stutter or reset or some l: L | light[l]) }} run story");
    let model = Model::parse(&text).unwrap();
    let found = Solver::new().run(&model, "story", &Bounds::new()).unwrap().try_next().unwrap().unwrap();
    let action = &found.at(1).actions()[0];
    assert_eq!((&*action.predicate, action.arguments[0][0][0].to_string()), ("light", "A".to_owned()));
    assert_eq!(found.at(100).actions()[0].to_string(), "stutter");
}
