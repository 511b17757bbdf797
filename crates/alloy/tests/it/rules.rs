//! The rules of the language, as models. Each `expect` in `tests/rules` is Alloy 6.2.0's verdict with wrapping integers.
//! It must hold with the shortcuts of lowering on, off and audited, and under the plain translation.

use std::path::Path;

use tombac_alloy::{FileSystem, Model, Options, Shortcuts};
use tombac_budget::Budget;
use tombac_sat::{Outcome, Solver};

use crate::support::{assert_expectations, render_error, wrapping};

#[track_caller]
fn assert_plain_expectations(model: &Model) {
    let (options, budget) = (Options { shortcuts: Shortcuts::NONE, ..wrapping() }, Budget::default());
    for command in model.commands() {
        let lowered = model.lower(&command.stages().next().unwrap(), &options).unwrap();
        let cnf = tombac_plain::translate(&lowered.problem, &[], true, &budget).unwrap();
        let mut solver = Solver::default();
        (0..cnf.variables).for_each(|_| _ = solver.new_variable());
        cnf.clauses().for_each(|clause| solver.add_clause(clause));
        let is_sat = matches!(solver.solve(&[], None, &budget).unwrap(), Outcome::Sat(_));
        assert_eq!(Some(is_sat), command.expect, "{}", model.sources()[command.span.file].slice(command.span));
    }
}

macro_rules! rules {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            let path = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rules/", stringify!($name), ".als"));
            let model = Model::load(path, &FileSystem).unwrap_or_else(|error| panic!("{}", render_error(&error)));
            assert_expectations(&model, &wrapping());
            assert_expectations(&model, &Options { shortcuts: Shortcuts::NONE, ..wrapping() });
            assert_expectations(&model, &Options { claims: true, ..wrapping() });
            assert_plain_expectations(&model);
        }
    )*};
}

rules!(arrows, fields, hierarchy, integers, meta, modules, orders, overloading, quantifiers, scopes, strings, time);
rules!(mutable_bounds, nested_arrows, no_integers, shared_orders, vanishing_owner, varying_parent);
