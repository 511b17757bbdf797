//! The table through the Rust API.

use std::time::Duration;

use serde_json::Value;
use tombac::{Bounds, Error, Model, Solver, Translation};

use super::{Case, for_each_case};

impl Case {
    fn solver(&self) -> Solver {
        let overflow = self.text("overflow").map(|mode| mode.parse().unwrap()).unwrap_or_default();
        let solver = Solver::new().strict(self.is_strict()).overflow(overflow);
        let translation = |name| if name == "plain" { Translation::Plain } else { Translation::Tuned };
        let solver = self.text("certify").map(translation).into_iter().fold(solver, Solver::certify);
        let solver = solver.unbounded(self.is_unbounded());
        let solver = self.text("scope").into_iter().fold(solver, Solver::scope);
        let solver = self.text("allow").into_iter().fold(solver, Solver::allow);
        let solver = self.text("steps").into_iter().fold(solver, Solver::steps);
        let solver = self.0["timeout"].as_f64().map(Duration::from_secs_f64).into_iter().fold(solver, Solver::timeout);
        self.0["max_memory"].as_u64().into_iter().fold(solver, Solver::max_memory)
    }

    fn bounds(&self) -> Bounds {
        let Some(path) = self.path("partial") else { return Bounds::new() };
        let saved = tombac_report::json::read(&std::fs::read_to_string(path).unwrap()).unwrap();
        let state = &saved[0].states[0];
        let atoms = state.signatures.iter().fold(Bounds::new(), |all, (name, atoms)| all.exact(&**name, atoms));
        state.fields.iter().fold(atoms, |all, (name, rows)| all.exact(&**name, rows.clone()))
    }

    #[track_caller]
    fn assert_error(&self, error: &Error) {
        assert_eq!(serde_json::to_value(error.status()).unwrap(), self.0["status"], "{error}");
        assert_eq!(error.stop_reason().map(|reason| reason.name()), self.text("stop"), "{error}");
        assert_eq!(error.code(), self.text("error").unwrap_or("stopped"));
    }
}

#[test]
fn the_rust_api_agrees() {
    for_each_case(|case| {
        let start = |model| case.solver().run(&model, 0, &case.bounds());
        let mut instances = match Model::load(case.path("model").unwrap()).and_then(start) {
            Ok(instances) => instances,
            Err(error) => return case.assert_error(&error),
        };
        if let Err(error) = instances.try_next() {
            case.assert_error(&error);
        }
        let conclusion = instances.conclusion();
        case.assert_result(&serde_json::from_str::<Value>(&conclusion.to_json()).unwrap());
        assert_eq!(conclusion.warnings().map(|warning| &warning.code).collect::<Vec<_>>(), case.warnings());
        assert_eq!(conclusion.passed(), case.exit_status() == 0);
    });
}
