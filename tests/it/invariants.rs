//! The invariant of a proof for traces of any length, as a user would read it, paste it and check it again.

use serde_json::{Value, json};

use crate::support::{Folder, ROOT, run};

fn prove(model: &str, flags: &[&str]) -> Value {
    let result = run(model, &[&["--unbounded", "--command", "0"], flags].concat()).json().remove(0);
    assert_eq!((&result["verdict"], &result["unbounded"]), (&json!("unsat"), &json!(true)), "{result}");
    result
}

fn formulas(result: &Value) -> Vec<&str> {
    result["invariant"]["formulas"].as_array().unwrap().iter().map(|each| each.as_str().unwrap()).collect()
}

/// Pastes the invariant into a model whose first command checks `always safe`, and whose steps are `step`. At each
/// scope it must hold, a step from any state must keep it, and it must imply the property. Gives its formulas.
fn pasted(declarations: &str, init: &str, scopes: &[&str]) -> String {
    let model = format!("{declarations}\nfact {{ {init} and always step }}\ncheck {{ always safe }} for {}", scopes[0]);
    let result = prove(&model, &[]);
    assert_eq!(result["invariant"]["sufficient"], true, "{result}");
    let property = if result["invariant"]["with_property"] == true { "safe" } else { "" };
    let body = formulas(&result).join("\n");
    let mut again = format!("{declarations}\npred proved {{\n{body}\n{property}\n}}\n");
    for scope in scopes {
        for claim in
            [&format!("({init}) implies proved"), "proved and step implies after proved", "proved implies safe"]
        {
            again += &format!("check {{ {claim} }} for {scope}, 2 steps\n");
        }
    }
    let ran = Folder::with_model(&again).tombac(&["run", "m.als", "--strict"]);
    assert_eq!(ran.status, 0, "{again}\n{}{}", ran.stdout, ran.stderr);
    body
}

const TOKEN: &str = "var sig Sent, Held in Node {}
    pred step {
        Sent' = Sent and Held' = Held
        or (some from: Held, to: Node | Held' = Held - from and Sent' = Sent + to)
        or some to: Sent | Sent' = Sent - to and Held' = Held + to
    }
    pred safe { lone Held }";

#[test]
fn a_lemma_about_some_atoms_is_quantified_over_all() {
    for scopes in [["exactly 3 Node", "exactly 6 Node"], ["3 Node", "6 Node"]] {
        let body = pasted(&format!("sig Node {{}} {TOKEN}"), "no Sent and lone Held", &scopes);
        assert!(body.lines().any(|line| line == "lone Sent"), "{body}");
    }
}

#[test]
fn named_atoms_and_children_are_kept_apart_from_the_rest() {
    let declarations = format!("sig Node {{}} one sig Root extends Node {{}} sig Leaf extends Node {{}} {TOKEN}");
    pasted(&declarations, "no Sent and Held = Root", &["exactly 5 Node, exactly 2 Leaf"]);
}

#[test]
fn a_clause_over_a_whole_class_becomes_some() {
    let declarations = "sig Node { var knows: set Node } var sig Active, Known in Node {}
        pred step {
            Active' = Active and Known' = Known and knows' = knows
            or (some a, b: Node | knows' = knows + a -> b and Active' = Active and Known' = Known + b)
            or some b: Known | Active' = Active + b and Known' = Known and knows' = knows
        }
        pred safe { Active in Node.knows }";
    let body = pasted(declarations, "no Active + Known and no knows", &["exactly 3 Node", "exactly 5 Node"]);
    assert!(body.contains("(some n"), "{body}");
}

#[test]
fn fields_that_share_a_name_and_members_of_an_enum_are_spelled() {
    let declarations = "enum Phase { Idle, Ready, Done }
        sig Job { var phase: Phase } one sig Batch { var phase: Phase }
        pred step {
            Job <: phase' = Job <: phase and Batch.phase' = Batch.phase
            or Batch.phase = Idle and Batch.phase' = Ready and Job <: phase' = Job <: phase
            or some job: Job | Batch.phase' = Batch.phase and (
                Batch.phase = Ready and Job <: phase' = (Job <: phase) ++ job -> Ready
                or job.phase = Ready and Job <: phase' = (Job <: phase) ++ job -> Done)
        }
        pred safe { Done in Job.phase implies Batch.phase != Idle }";
    let body = pasted(declarations, "Job.phase + Batch.phase = Idle", &["3 Job", "6 Job"]);
    assert!(body.contains("(Job <: phase)") && body.contains("Batch.(Batch <: phase)"), "{body}");
}

#[test]
fn ordered_atoms_are_spelled_through_their_module() {
    for opening in [
        "open util/ordering[Tick] as time open util/ordering[Other]",
        "open util/ordering[Tick] open util/ordering[Other]",
    ] {
        let declarations = format!(
            "{opening}\nsig Tick, Other {{}} one sig Clock {{ var sent, seen: Tick }} var sig Late in Clock {{}}
            pred step {{
                (Clock.sent' in Clock.sent + Clock.sent.next) and Clock.seen' in Clock.seen + Clock.sent
                (some Late' implies gt[Clock.seen, Clock.sent])
            }}
            pred safe {{ no Late }}"
        );
        let body = pasted(
            &declarations,
            "Clock.sent + Clock.seen = Tick & first and no Late",
            &["4 Tick, 2 Other", "7 Tick, 2 Other"],
        );
        assert!(body.contains("lt["), "{body}");
    }
}

#[test]
fn integers_are_spelled_as_atoms_and_as_words() {
    let declarations = "one sig Counter { var value: Int }
        pred step { Counter.value' = (Counter.value = 3 implies 0 else plus[Counter.value, 1]) }
        pred safe { Counter.value != 6 }";
    for scope in ["4 Int", "6 Int", "32 Int"] {
        pasted(declarations, "Counter.value = 0", &[scope]);
    }
}

#[test]
fn the_worked_protocols_keep_their_invariants_at_a_larger_scope() {
    for (file, scope) in [("lock_server", "exactly 7 Client"), ("cache_coherence", "exactly 4 Cache")] {
        let model = std::fs::read_to_string(format!("{ROOT}/models/{file}.als")).unwrap();
        let result = prove(&model, &[]);
        assert_eq!(result["invariant"]["sufficient"], true, "{result}");
        let body = formulas(&result).join("\n");
        let again = format!("{model}\ncheck pasted {{ always {{\n{body}\n}} }} for {scope}, 1.. steps");
        let ran = run(&again, &["--command", "pasted", "--no-invariant"]);
        assert_eq!((ran.status, ran.column("invariant")), (0, vec![]), "{ran:?}");
    }
}

#[test]
fn what_cannot_be_printed_is_not_called_the_invariant() {
    let model = "one sig Job {} var sig Asked, Sent, Done in Job {}
        fact { no Sent + Done and always (Sent' = Asked and Done' = Sent) }";
    for claim in [
        "always (some Done implies once some Asked)",
        "always eventually some Asked implies always eventually some Done",
    ] {
        let invariant = &prove(&format!("{model} check {{ {claim} }}"), &[])["invariant"];
        assert!(invariant["sufficient"] == false && invariant["reason"].is_string(), "{claim}: {invariant}");
    }
}

#[test]
fn text_shows_the_start_of_a_long_invariant() {
    let stages: Vec<String> = (0..60).map(|stage| format!("S{stage}")).collect();
    let moves: Vec<String> = stages.windows(2).map(|pair| format!("{}' in {}", pair[1], pair[0])).collect();
    let model = format!(
        "one sig Token {{}} var sig {} in Token {{}} fact {{ no {} and always (S0' = S0 and {}) }}
        check {{ always no S59 }} for 1.. steps",
        stages.join(", "),
        stages.join(" + "),
        moves.join(" and ")
    );
    assert_eq!(formulas(&prove(&model, &[])).len(), 60);
    let text = Folder::with_model(&model).tombac(&["run", "m.als"]).stdout;
    assert!(text.lines().count() < 40 && text.contains("and 30 more"), "{text}");
}
