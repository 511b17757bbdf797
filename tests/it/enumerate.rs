//! Numbers of instances, against combinatorics.

use crate::support::run;

fn counts(model: &str, flags: &[&str]) -> Vec<usize> {
    let ran = run(model, &[&["--instances", "all"], flags].concat());
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.instance_counts()
}

const SHAPES: &str = "sig V { to: set V }
run digraphs {} for exactly 3 V
run permutations { to in V one -> one V } for exactly 6 V
run upToTwo {} for 2
run twoRegular { to = ~to and no to & iden and all v: V | #v.to = 2 } for exactly 6 V";

#[test]
fn symmetry_off_gives_every_labelled_instance() {
    assert_eq!(counts(SHAPES, &["--symmetry", "off"]), [512, 720, 1 + 2 * 2 + 16, 70]);
}

/// Colour refinement alone cannot tell two triangles from a hexagon, nor any two permutations without fixed points.
#[test]
fn unique_gives_one_instance_for_each_class() {
    assert_eq!(counts(SHAPES, &["--symmetry", "unique"]), [104, 11, 1 + 2 + 10, 2]);
}

#[test]
fn integers_and_strings_are_never_renamed() {
    let model = r#"sig A { n: Int } sig B { s: String }
        run { no B } for exactly 2 A, 0 B, 2 Int
        run { B.s in "x" + "y" } for 0 A, exactly 2 B"#;
    assert_eq!(counts(model, &["--symmetry", "unique"]), [10, 3]);
}

#[test]
fn a_limit_stops_early_and_skolems_tell_instances_apart() {
    assert_eq!(run(SHAPES, &["--instances", "3", "--command", "0"]).instance_counts(), [3]);
    let pair = "sig A {} run { some a, b: A | a + b in A } for exactly 3 A";
    assert_eq!((counts(pair, &["--symmetry", "off"]), counts(pair, &["--symmetry", "unique"])), (vec![9], vec![2]));
}

#[test]
fn higher_order_instances_are_enumerated() {
    let connected = "sig V { to: set V }
        run { to = ~to and no to & iden and all s: some V | s = V or some s.to - s } for exactly 4 V";
    assert_eq!(counts(connected, &["--symmetry", "off"]), [38]);
    assert_eq!(counts(connected, &["--symmetry", "unique"]), [6]);
    // The minimal connected graphs are the trees.
    assert_eq!(counts(connected, &["--symmetry", "off", "--minimal"]), [16]);
    assert_eq!(counts(connected, &["--symmetry", "unique", "--minimal"]), [2]);
}

#[test]
fn each_infinite_trace_comes_once() {
    let model = "sig A {} var sig On in A {} run {} for exactly 2 A, 2 steps";
    // 4 constant traces, and 12 pairs of states that either alternate or stay in the second.
    assert_eq!(counts(model, &["--symmetry", "off"]), [4 + 2 * 12]);
    assert_eq!(counts(model, &["--symmetry", "unique"]), [3 + 2 * 7]);
}

#[test]
fn minimal_instances_have_nothing_to_spare() {
    let model = "sig A { r: set A } run { some r } for 3";
    assert_eq!(counts(model, &["--minimal", "--symmetry", "unique"]), [2]);
    assert_eq!(counts(model, &["--minimal", "--symmetry", "off"]), [9]);
    // Two lamps must be on at some time, which takes one tuple each, in either of two states.
    let lamps = "sig A {} var sig On in A {}
        run { all a: A | eventually a in On  after after always no On } for exactly 2 A, exactly 3 steps";
    assert_eq!(counts(lamps, &["--symmetry", "off"]), [9]);
    assert_eq!(counts(lamps, &["--minimal", "--symmetry", "off"]), [4]);
    assert_eq!(counts(lamps, &["--minimal"]), [3]);
}

#[test]
fn labelled_instances_keep_their_labels() {
    let members = |model: &str, signature: &str| {
        let ran = run(model, &["--symmetry", "off", "--instances", "all"]);
        let instances = ran.column("instances")[0].as_array().unwrap().clone();
        let mut all: Vec<String> =
            instances.iter().map(|it| it["states"][0]["signatures"][signature].to_string()).collect();
        all.sort();
        all.join(" ").replace('"', "")
    };
    assert_eq!(members("sig P {} run { one P } for 3", "P"), "[P$0] [P$1] [P$2]");
    let hierarchy = "abstract sig A {} one sig Root extends A {} sig B, C extends A {} run { one B and one C } for 3";
    assert_eq!(members(hierarchy, "A"), "[Root$0,B$0,C$1] [Root$0,B$1,C$0]");
}
