//! Malformed, ill-sorted and unsupported input.

use std::time::Duration;

use tombac_sygus::{Budget, synthesize};

use crate::{models, read};

#[test]
fn errors_say_where_and_what() {
    let table = [
        ("", "1:1 the file ends without `(check-synth)`"),
        ("(check-synth)\n(constraint true)", "2:1 commands after `check-synth` are not supported"),
        ("(constraint (and true", "1:1 this `(` is never closed"),
        ("(check-synth))", "1:14 this `)` closes nothing"),
        ("(declare-var |x Int)", "1:14 this `|` is never closed"),
        ("(solve)", "1:2 unknown command `solve`"),
        ("(declare-var x)", "1:1 expected `(declare-var NAME SORT)`"),
        ("(declare-var 3 Int)", "1:14 expected a name"),
        ("(declare-var x Int)\n(declare-var |x| Int)", "2:14 `x` is declared twice"),
        ("(define-fun + ((x Int)) Int x)", "1:13 `+` is a built-in function"),
        ("(declare-var x Nat)", "1:16 unknown sort `Nat`"),
        ("(declare-var x (_ BitVec 0))", "1:26 a bit vector has from 1 to 65536 bits, not 0"),
        ("(declare-var x String)", "1:16 strings are not supported"),
        ("(declare-var x (Array Int Int))", "1:16 arrays are not supported"),
        ("(constraint (< 1 1.5))", "1:18 reals are not supported"),
        ("(declare-datatype Unit ((unit)))", "1:1 datatypes are not supported"),
        ("(assume (forall ((x Int)) true))", "1:9 quantifiers inside a term are not supported"),
        ("(constraint (forall ((x Int)) (exists ((y Int)) true)))", "1:31 quantifiers inside a term are not supported"),
        ("(constraint (forall ((x Int) (x Int)) true))", "1:31 `x` is declared twice"),
        ("(constraint 1)", "1:13 expected Bool, found Int"),
        ("(constraint (= #x1 #b1))", "1:20 expected (_ BitVec 4), found (_ BitVec 1)"),
        ("(constraint (bvult 1 2))", "1:20 expected a bit vector, found Int"),
        ("(constraint (not true true))", "1:13 `not` takes 1 argument, not 2"),
        ("(constraint (= #xg #x1))", "1:16 malformed number"),
        ("(constraint (= #b1 ((_ extract 4 4) #x1)))", "1:21 cannot extract bits 4 down to 4 of 4"),
        ("(constraint y)", "1:13 unknown name `y`"),
        ("(synth-fun f ((x Int)) Bool)\n(constraint (f true))", "2:16 expected Int, found Bool"),
        ("(synth-fun f () Int ((Start Int (true))))", "1:34 expected Int, found Bool"),
        (
            "(synth-fun f () Int ((Start Bool (true))))",
            "1:29 the function returns Int, but its grammar starts from Bool",
        ),
        ("(synth-fun f () Int ((A Int)) ((B Int (0))))", "1:22 expected `(B Int)`, to match the rules"),
        (
            "(declare-var v Int)\n(synth-fun f () Int ((Start Int (v))))",
            "2:34 a grammar may use the function's parameters, but no variable",
        ),
        ("(synth-inv i ((x Int)))\n(inv-constraint i i i i)", "2:21 this function must take (Int Int)"),
    ];
    for (text, expected) in table {
        assert_eq!(read(text).unwrap_err(), expected, "{text}");
    }
}

#[test]
fn nesting_and_expansion_are_limited() {
    let nested = |depth: usize| format!("(constraint {}true{})(check-synth)", "(not ".repeat(depth), ")".repeat(depth));
    assert!(read(&nested(3_990)).is_ok());
    assert!(read(&nested(100_000)).unwrap_err().ends_with("brackets are nested more than 4000 deep"));

    let doubling = |n: usize| format!("(define-fun f{} ((x Int)) Int (f{n} (f{n} x)))\n", n + 1);
    let text = format!("(define-fun f0 ((x Int)) Int (* x x))\n{}", (0..40).map(doubling).collect::<String>());
    assert!(read(&text).unwrap_err().ends_with("the problem expands to more than 5000000 terms"));
}

#[test]
fn edited_models_are_searched_or_refused() {
    let (mut random, mut accepted, mut refused) = (fastrand::Rng::with_seed(3), 0, 0);
    for model in models() {
        let code: Vec<&str> = model.lines().filter(|line| !line.starts_with(';')).collect();
        let spaced = code.join(" ").replace('(', " ( ").replace(')', " ) ");
        let tokens: Vec<&str> = spaced.split_whitespace().collect();
        for _ in 0..200 {
            let mut edited = tokens.clone();
            edited[random.usize(..tokens.len())] =
                if random.u8(..5) == 0 { "" } else { tokens[random.usize(..tokens.len())] };
            let Ok(problem) = read(&edited.join(" ")) else {
                refused += 1;
                continue;
            };
            accepted += 1;
            synthesize(&problem, &Budget::default().with_timeout(Duration::from_millis(5)));
        }
    }
    assert!(accepted > 50 && refused > 500, "{accepted} {refused}");
}
