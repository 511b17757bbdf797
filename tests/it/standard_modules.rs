//! The values of the `util` functions, and cases from the comparison with Alloy on random models.

use crate::support::run;

/// Each `expect` in these files is also Alloy 6.2.0's verdict with wrapping integers.
const MODELS: [&str; 6] = [
    include_str!("standard_modules/numbers.als"),
    include_str!("standard_modules/relations.als"),
    include_str!("standard_modules/seq.als"),
    include_str!("standard_modules/seqrel.als"),
    include_str!("standard_modules/sequence.als"),
    include_str!("standard_modules/time.als"),
];

#[test]
fn functions_have_alloys_values() {
    for model in MODELS {
        for overflow in ["wrap", "prevent"] {
            let ran = run(model, &["--quiet", "--overflow", overflow]);
            assert_eq!(ran.status, 0, "{overflow}: {ran:?}");
        }
    }
}

#[test]
fn a_var_child_of_an_exact_parent_can_have_atoms() {
    let ran = run("sig A {} var sig B extends A {} run { some B } for 3 but exactly 2 A", &[]);
    assert_eq!(ran.column("verdict"), ["sat"]);
}
