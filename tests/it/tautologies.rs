//! Laws of arithmetic that wrap-around refutes, from section 3.5.1 of Aleksandar Milicevic's thesis, "Advancing
//! Declarative Programming". Prevention must keep each one however its negations are arranged.

use crate::support::run;

/// A premise about `a` and `b`, and what follows from it.
const OF_INTEGERS: [(&str, &str); 8] = [
    ("a > 0 and b > 0", "plus[a, b] > 0 and plus[a, b] > a and plus[a, b] > b"),
    ("a < 0 and b < 0", "plus[a, b] < 0 and plus[a, b] < a and plus[a, b] < b"),
    ("a > 0 and b < 0", "minus[a, b] > 0 and minus[a, b] > a and minus[a, b] > b"),
    ("a < 0 and b > 0", "minus[a, b] < 0 and minus[a, b] < a and minus[a, b] < b"),
    ("a > 0 and b > 0", "mul[a, b] > 0 and mul[a, b] >= a and mul[a, b] >= b"),
    ("a < 0 and b < 0", "mul[a, b] > 0 and mul[a, b] >= negate[a] and mul[a, b] >= negate[b]"),
    ("a > 0 and b < 0", "mul[a, b] < 0 and negate[mul[a, b]] >= a and negate[mul[a, b]] >= negate[b]"),
    ("a < 0 and b > 0", "mul[a, b] < 0 and negate[mul[a, b]] >= negate[a] and negate[mul[a, b]] >= b"),
];

const OF_COUNTS: [(&str, &str); 6] = [
    ("a = b", "#a >= 0"),
    ("a = b", "not #a < 0"),
    ("a = b", "some a iff #a > 0"),
    ("a in univ", "#(a + b) >= #a and #(a + b) >= #b"),
    ("a in b", "#a <= #b"),
    ("no a & b and some a", "#(a + b) > #b"),
];

/// One check for each way to write the law: as an implication or with its negation spelt out, under a universal or a
/// negated existential, and with or without a double negation.
fn checks(declaration: &str, (premise, conclusion): (&str, &str)) -> String {
    let laws = [
        format!("({premise}) implies ({conclusion})"),
        format!("not ({premise}) or ({conclusion})"),
        format!("not (({premise}) and not ({conclusion}))"),
        format!("not ({conclusion}) implies not ({premise})"),
    ];
    let forms = laws.iter().flat_map(|law| {
        [
            format!("all {declaration} | {law}"),
            format!("all {declaration} | not not ({law})"),
            format!("not (some {declaration} | not ({law}))"),
            format!("no {declaration} | not not not ({law})"),
        ]
    });
    forms.map(|form| format!("check {{ {form} }} for 0 but 5 Int\n")).collect()
}

fn assert_kept_only_by_prevention(model: &str) {
    for (mode, verdict) in [("prevent", "unsat"), ("wrap", "sat")] {
        let verdicts = run(model, &["--quiet", "--overflow", mode]).column("verdict");
        assert_eq!(verdicts, [verdict; 16], "{mode}:\n{model}");
    }
}

#[test]
fn laws_of_sums_differences_and_products() {
    OF_INTEGERS.into_iter().for_each(|law| assert_kept_only_by_prevention(&checks("a, b: Int", law)));
}

#[test]
fn laws_of_counting() {
    OF_COUNTS.into_iter().for_each(|law| assert_kept_only_by_prevention(&checks("a, b: set univ", law)));
}
