//! Instances and results that the tests share.

use serde_json::{Value, json};
use tombac_report::{CommandKind, CommandResult, Instance, Status, Verdict, string_atom};

pub fn instance(value: Value) -> Instance {
    serde_json::from_value(value).unwrap()
}

/// A hierarchy, a subset, an ordering, strings, 64-bit integers, a ternary field and skolems.
pub fn files() -> Instance {
    instance(json!({
        "bitwidth": 64, "max_seq": 3, "overflow": "wrap", "unroll": 2, "stage": 1, "configuration": "A && !B",
        "signatures": [
            {"name": "Object", "abstract": true},
            {"name": "Dir", "extends": "Object"},
            {"name": "Root", "extends": "Dir", "multiplicity": "one"},
            {"name": "File", "extends": "Object"},
            {"name": "Link", "extends": "Object"},
            {"name": "Open", "subset_of": ["File", "Link"]},
            {"name": "age/Ord", "multiplicity": "one", "private": true},
        ],
        "fields": [
            {"name": "entries", "owner": "Dir", "types": [["Dir", "String", "Object"]]},
            {"name": "readable", "owner": "Dir", "types": [["Dir", "File"], ["Dir", "Link"]]},
            {"name": "size", "owner": "File", "types": [["File", "Int"]]},
            {"name": "target", "owner": "Link", "types": [["Link", "Object"]]},
            {"name": "First", "owner": "age/Ord", "types": [["age/Ord", "Object"]]},
            {"name": "Next", "owner": "age/Ord", "types": [["age/Ord", "Object", "Object"]]},
        ],
        "skolems": [{"name": "$Safe_d", "types": [["Dir"]]}],
        "strings": ["\"a.txt\"", "\"b.txt\"", "\"home\""],
        "states": [{
            "signatures": {
                "Object": ["Dir$0", "Root$0", "File$0", "File$1"], "Dir": ["Dir$0", "Root$0"], "Root": ["Root$0"],
                "File": ["File$0", "File$1"], "Link": [], "Open": ["File$1"], "age/Ord": ["age/Ord$0"],
            },
            "fields": {
                "Dir.entries": [
                    ["Dir$0", "\"a.txt\"", "File$0"], ["Dir$0", "\"b.txt\"", "File$1"], ["Root$0", "\"home\"", "Dir$0"],
                ],
                "Dir.readable": [["Dir$0", "File$0"], ["Dir$0", "File$1"]],
                "File.size": [["File$0", "9223372036854775807"], ["File$1", "-9223372036854775808"]],
                "Link.target": [],
                "age/Ord.First": [["age/Ord$0", "Root$0"]],
                "age/Ord.Next": [
                    ["age/Ord$0", "Dir$0", "File$0"], ["age/Ord$0", "Root$0", "Dir$0"], ["age/Ord$0", "File$0", "File$1"],
                ],
            },
            "skolems": {"$Safe_d": [["Dir$0"]]},
        }],
    }))
}

/// Four states, of which one repeats its predecessor, with a loop back to state 1.
pub fn trace() -> Instance {
    let state = |jobs: Value, holds: Value| {
        json!({
            "signatures": {"Worker": ["Worker$0", "Worker$1"], "Job": jobs},
            "fields": {"Worker.peer": [["Worker$0", "Worker$1"]], "Worker.holds": holds},
        })
    };
    instance(json!({
        "bitwidth": 4, "max_seq": 4, "loop": 1,
        "signatures": [{"name": "Worker"}, {"name": "Job", "var": true}],
        "fields": [
            {"name": "peer", "owner": "Worker", "types": [["Worker", "Worker"]]},
            {"name": "holds", "owner": "Worker", "types": [["Worker", "Job"]], "var": true},
        ],
        "states": [
            state(json!([]), json!([])),
            state(json!(["Job$0"]), json!([["Worker$0", "Job$0"]])),
            state(json!(["Job$0"]), json!([["Worker$0", "Job$0"]])),
            state(json!(["Job$0"]), json!([["Worker$1", "Job$0"]])),
        ],
    }))
}

/// `text` as a string atom and inside every name.
pub fn carrying(text: &str) -> CommandResult {
    let (sig, atom, string) = (format!("S{}", text.replace('/', "")), format!("A{text}$0"), string_atom(text));
    let found = instance(json!({
        "signatures": [{"name": sig}],
        "fields": [{"name": text, "owner": sig, "types": [[sig, "String"]]}],
        "skolems": [{"name": format!("${text}"), "types": [[sig, sig]]}],
        "strings": [string],
        "states": [{
            "signatures": {&sig: [atom]},
            "fields": {format!("{sig}.{text}"): [[atom, string]]},
            "skolems": {format!("${text}"): [[atom, atom]]},
        }],
    }));
    CommandResult { file: text.into(), name: text.into(), scope: text.into(), ..failed_check(found) }
}

pub fn failed_check(counterexample: Instance) -> CommandResult {
    CommandResult {
        file: "model.als".into(),
        kind: CommandKind::Check,
        name: "Safe".into(),
        scope: "for 4".into(),
        line: 12,
        column: 1,
        verdict: Verdict::Sat,
        status: Status::Fail,
        instance_count: 1,
        translate_ms: 1.25,
        solve_ms: 20.5,
        instances: vec![counterexample],
        ..CommandResult::default()
    }
}

/// One result of each kind that has something besides instances to say.
pub fn assorted() -> Vec<CommandResult> {
    let small = json!({"signatures": [{"name": "A"}], "states": [{"signatures": {"A": ["A$0"]}}]});
    serde_json::from_value(json!([
        {"file": "a.als", "index": 0, "kind": "check", "name": "Holds", "verdict": "unsat", "as_expected": true,
         "line": 9, "column": 1, "status": "pass",
         "diagnostics": [{"severity": "warning", "file": "a.als", "line": 9, "column": 1, "message": "vacuous"}]},
        {"file": "a.als", "index": 1, "name": "Stuck", "expect": true, "verdict": "unsat", "solve_ms": 2500.0,
         "line": 10, "column": 1, "status": "fail",
         "core": [{"file": "a.als", "line": 3, "column": 8, "text": "all a: A |\n\tsome a.f"}]},
        {"file": "a.als", "index": 2, "name": "Slow", "verdict": "unknown", "reason": "timed out",
         "line": 11, "column": 1, "status": "undecided", "stop": "timeout", "candidates_tried": 41},
        {"file": "b.als", "index": 0, "name": "Family", "verdict": "sat", "as_expected": true,
         "status": "pass", "instance_count": 2, "instances": [small, small],
         "evaluations": [
             {"expression": "#A", "instance": 0, "state": 0, "integer": "1"},
             {"expression": "A->A", "instance": 1, "state": 0, "tuples": [["A$0", "A$0"]]},
             {"expression": "no A", "instance": 1, "state": 0, "boolean": false},
         ],
         "regions": [
             {"condition": "Cache && !Log", "count": "2", "verdict": "sat", "witness": 0},
             {"condition": "Log", "count": "4", "verdict": "sat", "witness": 1},
             {"condition": "!Cache && !Log", "count": "2", "verdict": "unsat"},
         ]},
        {"file": "../c/d.v2.als", "index": 0, "kind": "check", "name": "Vacuous", "line": 4, "column": 1,
         "verdict": "unsat", "as_expected": true, "status": "fail",
         "conflict": {
             "constraints": [{"file": "../c/d.v2.als", "line": 1, "column": 9, "text": "f: one A"}],
             "rows": [{"relation": "A", "tuple": ["a"]},
                      {"relation": "A.f", "tuple": ["a", "a"]}],
         },
         "diagnostics": [{"severity": "warning", "code": "vacuous-check", "file": "../c/d.v2.als", "line": 4,
                          "column": 1, "message": "the facts have no instance", "notes": ["so every check passes"]}]},
        {"file": "../c/d.v2.als", "index": 1, "kind": "check", "name": "Long", "line": 5, "column": 1,
         "verdict": "sat", "status": "fail", "instance_count": 1, "shortest": false, "stop": "timeout",
         "reason": "the time ran out"},
        {"file": "../c/d.v2.als", "index": 2, "name": "Broken", "line": 6, "column": 1, "verdict": "error",
         "status": "internal", "reason": "an instance failed its check"},
        {"file": "b.md", "verdict": "error", "status": "invalid", "reason": "expected a name",
         "diagnostics": [{"severity": "error", "file": "b.md", "line": 2, "column": 5, "message": "expected a name"}]},
    ]))
    .unwrap()
}
