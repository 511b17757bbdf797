//! One table of models through every interface and format. The Python package's tests read the same table.

mod command_line;
mod library;
mod server;

use serde_json::Value;

use crate::support::ROOT;

/// A row of tests/agreement/table.json.
struct Case(Value);

fn table() -> Vec<Case> {
    let text = std::fs::read_to_string(format!("{ROOT}/tests/agreement/table.json")).unwrap();
    serde_json::from_str::<Vec<Value>>(&text).unwrap().into_iter().map(Case).collect()
}

/// Most of the time is spent waiting for the rows that time out.
fn for_each_case(test: impl Fn(&Case) + Sync) {
    let table = table();
    std::thread::scope(|scope| table.iter().for_each(|case| _ = scope.spawn(|| test(case))));
}

impl Case {
    fn text(&self, key: &str) -> Option<&str> {
        self.0[key].as_str()
    }

    fn path(&self, key: &str) -> Option<String> {
        self.text(key).map(|name| format!("{ROOT}/tests/agreement/{name}"))
    }

    fn is_strict(&self) -> bool {
        self.0["strict"] == true
    }

    fn is_unbounded(&self) -> bool {
        self.0["unbounded"] == true
    }

    /// Whether the model is refused before any command is reached.
    fn is_unloadable(&self) -> bool {
        self.0["error"] == "unknown-name"
    }

    fn warnings(&self) -> Vec<&str> {
        self.0["warnings"].as_array().into_iter().flatten().map(|code| code.as_str().unwrap()).collect()
    }

    /// The model and the flags, for any action that solves.
    fn arguments(&self) -> Vec<String> {
        let mut words = vec![self.path("model").unwrap()];
        words.extend(self.is_strict().then(|| "--strict".to_owned()));
        words.extend(self.text("overflow").map(|mode| format!("--overflow={mode}")));
        words.extend(self.text("certify").map(|translation| format!("--certify={translation}")));
        words.extend(
            ["scope", "steps", "allow"].iter().filter_map(|flag| Some(format!("--{flag}={}", self.text(flag)?))),
        );
        words.extend(self.is_unbounded().then(|| "--unbounded".to_owned()));
        words.extend(self.path("partial").map(|path| format!("--partial={path}")));
        words.extend(self.0["timeout"].as_f64().map(|seconds| format!("--timeout={seconds}")));
        words.extend(self.0["max_memory"].as_u64().map(|bytes| format!("--max-memory={}K", bytes >> 10)));
        words
    }

    fn exit_status(&self) -> i32 {
        let statuses = ["pass", "fail", "invalid", "undecided", "internal"];
        statuses.iter().position(|&status| self.0["status"] == status).unwrap() as i32
    }

    /// `result` is in the stored form, whichever interface gave it.
    #[track_caller]
    fn assert_result(&self, result: &Value) {
        let context = format!("{}\n{result}", self.0);
        for key in ["verdict", "status", "stop", "certified"] {
            assert_eq!(result[key], self.0[key], "{key}: {context}");
        }
        if self.0["verdict"] != "error" {
            assert_eq!(result["reason"], self.0["reason"], "{context}");
        }
        if self.0["verdict"] == "unsat" {
            assert_eq!(result["no_trace_up_to"], self.0["no_trace_up_to"], "{context}");
            assert_eq!(result["unbounded"], self.0["unbounded"], "{context}");
            assert_eq!(result["invariant"]["sufficient"], self.0["unbounded"], "{context}");
        }
        let covered = result["sweep"]["covered"].as_array().map(|scopes| scopes.len() as u64);
        assert_eq!(covered, self.0["covered"].as_u64(), "{context}");
        assert_eq!(result["configurations"]["condition"], self.0["condition"], "{context}");
        assert_eq!(codes(&result["diagnostics"], "warning"), self.warnings(), "{context}");
        assert_eq!(codes(&result["diagnostics"], "error"), Vec::from_iter(self.text("error")), "{context}");
        assert_eq!(result["conflict"]["rows"].is_array(), self.text("partial").is_some(), "{context}");
    }

    /// For an interface that gives a model's errors in place of a result.
    #[track_caller]
    fn assert_refusal(&self, diagnostics: &Value) {
        assert_eq!(codes(diagnostics, "error"), [self.text("error").unwrap()], "{}\n{diagnostics}", self.0);
    }
}

fn codes<'a>(diagnostics: &'a Value, severity: &str) -> Vec<&'a str> {
    let matching = diagnostics.as_array().into_iter().flatten().filter(|each| each["severity"] == severity);
    matching.map(|each| each["code"].as_str().unwrap()).collect()
}
