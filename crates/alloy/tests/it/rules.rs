//! The rules of the language, as models. Each `expect` in `tests/rules` is Alloy 6.2.0's verdict with wrapping integers.
//! It must hold with the shortcuts of lowering on, off and audited.

use std::path::Path;

use tombac_alloy::{FileSystem, Model, Options, Shortcuts};

use crate::support::{assert_expectations, render_error, wrapping};

macro_rules! rules {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            let path = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rules/", stringify!($name), ".als"));
            let model = Model::load(path, &FileSystem).unwrap_or_else(|error| panic!("{}", render_error(&error)));
            assert_expectations(&model, &wrapping());
            assert_expectations(&model, &Options { shortcuts: Shortcuts::NONE, ..wrapping() });
            assert_expectations(&model, &Options { claims: true, ..wrapping() });
        }
    )*};
}

rules!(arrows, fields, hierarchy, integers, meta, modules, orders, overloading, quantifiers, scopes, strings, time);
rules!(mutable_bounds, nested_arrows, no_integers, shared_orders, vanishing_owner, varying_parent);
