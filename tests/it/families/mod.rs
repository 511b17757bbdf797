//! Families of designs.

mod generator;
mod random;

use serde_json::{Value, json};

use crate::support::{Folder, run};

const SHAPES: &str = "\
?dim Kind { chain, ring, free }
?dim Labelled
?require (Kind.free => Labelled)

?(Labelled) sig Label {}
sig Node { ?(Labelled) label: Label, link: lone Node }

fact {
  ?Kind[chain: no ^link & iden, ring: Node in Node.link, else: {}]
  ?(Labelled) { lone Label }
}

run loop { some node: Node | node.link = node } ?expect (!Kind.chain)
run labels { some label } ?with (Labelled)
";

fn summaries(model: &str, flags: &[&str]) -> Vec<Value> {
    let ran = run(model, flags);
    assert_eq!(ran.status, 0, "{model}\n{ran:?}");
    ran.column("configurations")
}

fn error(model: &str) -> String {
    let ran = run(model, &[]);
    assert_eq!(ran.status, 2, "{ran:?}");
    ran.column("message")[0].as_str().unwrap().to_owned()
}

#[test]
fn the_answer_is_a_condition_with_a_count() {
    let expected = [
        json!({"condition": "!Kind.chain", "count": "3", "total": "5", "expect": "!Kind.chain"}),
        json!({"condition": "true", "count": "3", "total": "3"}),
    ];
    assert_eq!(summaries(SHAPES, &[]), expected);
    let text = Folder::with_model(SHAPES).tombac(&["run", "m.als", "-c", "loop"]).stdout;
    assert!(text.contains("Instance 1, when "), "{text}");
    assert!(text.contains("Found an instance in 3 of 5 configurations, when !Kind.chain, as expected."), "{text}");
}

#[test]
fn conditions_are_short() {
    let dimensions: String = ('A'..='F').map(|name| format!("?dim {name} ")).collect();
    for condition in [
        "A <=> B <=> C <=> !D",
        "(A <=> B) && (C <=> !D)",
        "A && (B || C)",
        "(A || B) && (C || D) && (E || F)",
        "(A && B) || (C && !F)",
    ] {
        let model = format!("{dimensions} run {{ not ?({condition}) {{ some none }} }} ?expect ({condition})");
        assert_eq!(summaries(&model, &[])[0]["condition"], condition);
    }
}

#[test]
fn a_missed_expectation_says_where() {
    let ran = run("?dim A ?dim B sig S {} run { some S and ?(A) { no S } } ?expect (!A && B)", &[]);
    assert_eq!((ran.status, &ran.column("configurations")[0]["unexpected"]), (1, &json!("!A && !B")));
    assert_eq!(run("?dim A sig S {} run { some S and ?(A) { no S } }", &[]).status, 1);
}

#[test]
fn sixty_dimensions_are_not_tried_one_by_one() {
    let each = |line: fn(usize) -> String| (0..60).map(line).collect::<String>();
    let declarations = each(|n| format!("?dim D{n} ?(D{n}) sig S{n} in T {{}} ?(D{n}) fact {{ some S{n} }}\n"));
    let model = format!("sig T {{}} {declarations} run {{ ?(D7) {{ no T }} }} ?expect (!D7)");
    assert_eq!(summaries(&model, &[])[0]["count"], (1u64 << 59).to_string());
}

#[test]
fn optional_signatures_share_a_witness_unless_univ_shows_them() {
    let declarations: String =
        (0..3).map(|n| format!("?dim D{n} ?(D{n}) sig S{n} {{}} ?(D{n}) fact {{ some S{n} }}\n")).collect();
    for (goal, witnesses) in [("", 1), ("some univ", 8)] {
        assert_eq!(run(&format!("{declarations} run {{ {goal} }}"), &[]).instance_counts(), [witnesses]);
    }
}

#[test]
fn without_integers_counts_have_the_width_of_each_plain_model() {
    let model = "?dim Big sig A {} ?(Big) sig B, C, D, E, F, G {}
        run { #(A->A->A) < #A } for 3 but 0 Int
        run { #A = 3 } for 3 but 0 Int";
    for overflow in ["wrap", "prevent", "exact"] {
        let family = run(model, &["--overflow", overflow]).column("configurations");
        for (command, summary) in family.iter().enumerate() {
            let has_instance = ["Big", "!Big"].map(|config| {
                run(model, &["--overflow", overflow, "--config", config]).column("verdict")[command] == "sat"
            });
            let expected =
                ["false", "Big", "!Big", "true"][usize::from(has_instance[0]) + 2 * usize::from(has_instance[1])];
            assert_eq!(summary["condition"], expected, "{overflow}");
        }
        assert_eq!(family[0]["condition"], if overflow == "wrap" { "!Big" } else { "false" });
    }
    // The command counts nothing, but the query does. 27 wraps to 3 in the three bits that three atoms get.
    let model = "?dim Big sig A {} ?(Big) sig B, C, D {} run { ?(Big)[no A, some A] } for 3 but 0 Int, exactly 3 A";
    assert_eq!(run(model, &["--overflow", "wrap", "-e", "#(A->A->A)"]).column("evaluations")[0][0]["integer"], "3");
}

#[test]
fn a_refusal_is_only_for_the_configurations_that_cause_it() {
    let ran = run("?dim A ?dim B sig S {} pred again { again } run { ?(B) { some S } and ?(A) { again } }", &[]);
    let regions = ran.column("regions")[0].as_array().unwrap().clone();
    let verdicts: Vec<_> =
        regions.iter().filter(|it| it["verdict"] != "sat").map(|it| [&it["verdict"], &it["condition"]]).collect();
    assert_eq!((ran.status, verdicts), (2, vec![[&json!("error"), &json!("A")]]));
}

fn warnings(model: &str, flags: &[&str]) -> Vec<Value> {
    run(model, flags).column("diagnostics").iter().flat_map(|list| list.as_array().unwrap().clone()).collect()
}

#[test]
fn a_check_says_where_it_is_vacuous() {
    // The first family is one member with switches, and the second is split into plain models.
    for optional in ["?(B) fact { no S }", "?(B) one sig T {} { no T }"] {
        let model = format!("?dim A ?dim B sig S {{}} {optional} ?(A) fact {{ some S }} check {{ S in S }}");
        let condition = if optional.contains("sig") { "B" } else { "A && B" };
        let [warning] = &warnings(&model, &[])[..] else { panic!("{:?}", run(&model, &[])) };
        assert_eq!(warning["code"], "vacuous-check");
        assert!(warning["message"].as_str().unwrap().contains(&format!("vacuously when {condition}:")), "{warning}");
        assert_eq!((run(&model, &[]).status, run(&model, &["--strict"]).status), (0, 1));
        assert_eq!(warnings(&model, &["--config", "!B"]), [] as [Value; 0]);
    }
}

#[test]
fn a_verdict_that_the_bit_width_decides_is_warned_of_with_a_configuration() {
    let model = |goal: &str| format!("?dim A ?dim B sig S {{}} ?(B) fact {{ some S }} {goal}");
    for (goal, overflow) in [
        ("check { ?(A) { #S < 7 or #S = 7 } } for 9", "prevent"),
        ("run { ?(A) { #S < 0 } } for 9", "wrap"),
        ("one sig U { n: Int } run { ?(A) { U.n = mul[4, 4] } }", "exact"),
    ] {
        let [warning] = &warnings(&model(goal), &["--overflow", overflow])[..] else { panic!("{goal}") };
        assert_eq!(warning["code"], "overflow", "{goal}");
        assert!(warning["notes"][0].as_str().unwrap().contains("configuration `A && "), "{warning}");
        assert_eq!(warnings(&model(goal), &["--overflow", overflow, "--config", "!A"]), [] as [Value; 0]);
    }
}

#[test]
fn a_search_that_is_stopped_accounts_for_every_configuration() {
    let each = |n| format!("?dim D{n} sig S{n} in T {{}} fact {{ ?(D{n})[some S{n}, no S{n}] }}\n");
    let ran = run(&format!("sig T {{}} {} run {{}}", (0..40).map(each).collect::<String>()), &["--timeout", "1"]);
    let result = &ran.json()[0];
    let counts =
        result["regions"].as_array().unwrap().iter().map(|it| it["count"].as_str().unwrap().parse::<u64>().unwrap());
    assert_eq!((ran.status, &result["stop"], counts.sum::<u64>()), (3, &json!("timeout"), 1 << 40));
}

#[test]
fn a_family_of_too_many_parts_is_refused() {
    let model: String = (0..20).map(|n| format!("?dim D{n} ?(D{n}) one sig S{n} {{}}\n")).collect();
    assert_eq!(error(&model), "this family splits into more than 16384 parts");
}

#[test]
fn select_prints_the_plain_model() {
    let folder = Folder::with_model(SHAPES);
    let expected = "\
sig Node { link: lone Node }

fact {
  (no ^link & iden)
  {}
}

run loop { some node: Node | node.link = node } expect 0
";
    assert_eq!(folder.tombac(&["select", "m.als", "--config", "Kind.chain, !Labelled"]).stdout, expected);
    for (condition, complaint) in [
        ("Kind.ring", "2 configurations are left, which differ in `Labelled`"),
        ("Kind.free && !Labelled", "no valid configuration"),
        ("Labeled", "did you mean `Labelled`?"),
        ("Kind.", "is not a condition"),
    ] {
        let ran = folder.tombac(&["select", "m.als", "--config", condition]);
        assert!(ran.status == 2 && ran.stderr.contains(complaint), "{ran:?}");
    }
}

#[test]
fn config_chooses_a_part_or_a_plain_model() {
    assert_eq!(summaries(SHAPES, &["--config", "!Labelled"]).len(), 1);
    assert_eq!(summaries(SHAPES, &["--config", "Labelled"])[0]["total"], "3");
    let ran = run(SHAPES, &["--config", "Kind.free", "--instances", "3"]);
    assert_eq!((ran.instance_counts(), ran.column("configurations").len()), (vec![3, 3], 0));
}

#[test]
fn an_opened_module_may_vary_and_be_optional() {
    let folder =
        Folder::with_model("?(A) open full as m ?(!A) open empty as m ?dim A run { some S } ?expect (A && !B)");
    folder.write("full.als", "?dim B sig S {} ?(B) fact { no S }");
    folder.write("empty.als", "sig S {} fact { no S }");
    assert_eq!(folder.tombac(&["run", "m.als"]).status, 0);
    let selected = folder.tombac(&["select", "m.als", "--config", "A && B", "--module", "full.als"]);
    assert_eq!(selected.stdout, "sig S {} fact { no S }");
}

#[test]
fn an_absent_name_is_an_error_that_names_a_configuration() {
    let absent = "`x` is absent in the configuration `!A && B`";
    for declaration in ["?(A) sig x {}", "sig S { ?(A) x: S }", "?(A) sig S { x: S }", "?(A) fun x: Int { 1 }"] {
        assert_eq!(error(&format!("?dim A ?dim B {declaration} run {{ ?(B) {{ some x }} }}")), absent);
    }
    assert_eq!(run("?dim A ?dim B ?require (B => A) ?(A) sig x {} run { ?(B) { some x } }", &[]).status, 0);
    let misfit = error("?dim A sig S, T {} pred p[s: S] {} run { p[?(A)[S, T]] }");
    assert!(misfit.ends_with("in the configuration `!A`"), "{misfit}");
}

#[test]
fn wrong_conditions_are_errors() {
    for (model, message) in [
        ("run {} ?with (A)", "there is no dimension named `A`"),
        ("?dim A ?dim A", "the dimension `A` is declared twice"),
        ("?dim T { a, b } ?(T) fact {}", "`T` has tags, so it is not on or off"),
        ("?dim T { a, b } fact { ?T[a: {}] }", "this choice has no alternative for `T.b`"),
        ("?dim T { a, b } fact { ?T[a: {}, a: {}] }", "the tag `a` has two alternatives"),
        ("?dim A ?require (A && !A)", "this leaves no valid configuration"),
        ("?dim A run {} expect 1 ?expect (A)", "a command cannot have both `expect` and `?expect`"),
    ] {
        assert_eq!(error(model), message);
    }
}

#[test]
fn an_alternative_that_cannot_be_selected_is_warned_of() {
    let ran =
        Folder::with_model("?dim A\nrun { ?(A)[?(A)[1, 2], 3] > 0 }").tombac(&["lint", "m.als", "--format", "json"]);
    assert_eq!(ran.column("message"), ["this alternative can never be selected"]);
    assert_eq!(ran.column("column"), [20]);
}

#[test]
fn what_depends_on_the_form_of_the_text_is_as_in_the_plain_model() {
    let commands = [
        // Only where `i` is mentioned is an overflow skipped.
        "run { all i: Int | plus[?(A)[i, 7], 1] > -8 } ?expect (A)",
        "run { all i: ?(A)[Int, Int - 0] | plus[i, 1] > i } ?expect (A)",
        "run { #?(A)[3, 1] > 2 and ?(A)[#3, 1] > 2 } ?expect (A)",
        "run { no String and (some univ or ?(A) { some \"text\" }) } ?expect (!A)",
        "?(A) open util/ordering[S] sig S {} run { no S } ?expect (!A)",
        "sig S {} ?(A) sig T {} run { no T } for 2 ?with (A) run { some S } for 2 S ?with (!A)",
        "sig S { f: S } sig T { f: T } run { some S and no ?(A)[S, T].f } ?expect (!A)",
        "sig S { f: ?(A)[one S, set S] } run { some S and no f } ?expect (!A)",
        "sig S {} check { ?(A) { lone S } } for 1..2 S ?expect (A)",
        "let m = ?(A)[S, T] sig S { f: S } sig T { f: T } one sig U { g: m } run { some T and no U.g.f } ?expect (false)",
        "?(A) sig T {} run { some univ - Int } ?expect (A)",
        "?(A) sig T {} sig U in univ {} run { some U - Int } ?expect (A)",
        "sig S { f: set S } run { no f and some ?(A)[S, f] } ?expect (A)",
    ];
    for command in commands {
        summaries(&format!("?dim A {command}"), &[]);
    }
}

#[test]
fn a_witness_has_the_skolems_and_declarations_of_its_configuration() {
    let model = "?dim A ?dim B sig S { ?(!A) f: S } run r { ?(A)[some s: set S | #s = 2, no S] and ?(B) { no S } }";
    let result = &run(model, &[]).json()[0];
    let region = result["regions"].as_array().unwrap().iter().find(|region| region["condition"] == "A && !B").unwrap();
    let witness = &result["instances"][region["witness"].as_u64().unwrap() as usize];
    assert_eq!((&witness["skolems"][0]["name"], &witness["fields"]), (&json!("$r_s"), &json!([])));
}

#[test]
fn a_time_out_leaves_only_the_hard_region_unknown() {
    let model = "?dim Endless ?dim Empty var sig A in Int {}
        run { no A and ?(Endless) { always A' = { i: Int | i in A iff some j: Int - A | j < i } } } for 5 Int, 1.. steps";
    let ran = run(model, &["--timeout", "2"]);
    let regions = json!([
        {"condition": "!Endless", "count": "2", "verdict": "sat", "witness": 0},
        {"condition": "Endless", "count": "2", "verdict": "unknown"},
    ]);
    assert_eq!((ran.status, &ran.column("regions")[0]), (3, &regions));
}

#[test]
fn a_condition_may_span_several_blocks_of_markdown() {
    let folder = Folder::new();
    let text =
        "```alloy\n?dim Few sig A {}\n```\n1. It starts\n\n   ```alloy\n   ?(Few) fact {\n   ```\n\nand ends.\n\n";
    folder.write("m.md", format!("{text}```alloy\nlone A }}\ncheck {{ lone A }}\n```\n"));
    for (condition, verdict) in [("Few", "unsat"), ("!Few", "sat")] {
        folder.write("plain.md", folder.tombac(&["select", "m.md", "--config", condition]).stdout);
        for arguments in [&["m.md", "--config", condition][..], &["plain.md"]] {
            let ran = folder.tombac(&[&["run", "--format", "json"], arguments].concat());
            assert_eq!((ran.column("kind"), ran.column("verdict")), (vec!["check".into()], vec![verdict.into()]));
        }
    }
}
