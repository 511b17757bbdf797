//! Each strategy alone, since in a portfolio one can hide the failure of another.

use std::time::Duration;

use tombac_syntax::Sources;

use crate::embed::Embedder;
use crate::portfolio::{Method, synthesize_with};
use crate::problem::START;
use crate::setup::Setup;
use crate::term::tests::Generator;
use crate::term::{Op, Sort, Tape};
use crate::{Budget, Outcome, Problem, points};

fn read(text: &str) -> Problem {
    let mut sources = Sources::default();
    let file = sources
        .add("test.sl", if text.contains("check-synth") { text.to_owned() } else { format!("{text}(check-synth)") });
    Problem::read(&sources[file]).unwrap()
}

fn outcome(method: Method, text: &str) -> Outcome {
    let (problem, budget) = (read(text), Budget::default().with_timeout(Duration::from_secs(120)));
    synthesize_with(&problem, move |_| vec![method], &budget)
}

fn response(method: Method, text: &str) -> String {
    let outcome = outcome(method, text);
    assert!(matches!(outcome, Outcome::Solved(_)), "{method:?} gave `{outcome}`");
    outcome.to_string()
}

#[test]
fn every_general_strategy_finds_an_absolute_value() {
    let text = "(synth-fun f ((x Int)) Int ((E Int) (B Bool)) ((E Int (x 0 (- E E) (ite B E E))) (B Bool ((< E E)))))
                (declare-var n Int) (constraint (and (>= (f n) 0) (or (= (f n) n) (= (f n) (- n)))))";
    for method in [Method::Deduce, Method::Enumerate, Method::Unify, Method::Symbolic] {
        assert!(response(method, text).contains("(- 0 x)"), "{method:?}");
    }
}

#[test]
fn the_solver_picks_constants() {
    let aligned = response(Method::Symbolic, include_str!("../../../models/align_up.sl"));
    assert!(aligned.contains("#xffffffffffffffc0"), "{aligned}");
    let text = "(synth-fun f () Int ((E Int)) ((E Int ((Constant Int))))) (constraint (= (* 7 f) (- 8638)))";
    assert!(response(Method::Symbolic, text).contains("(- 1234)"));
}

#[test]
fn nested_calls_of_several_functions_are_solved() {
    for method in [Method::Enumerate, Method::Symbolic] {
        assert_eq!(response(method, include_str!("../../../models/xor_swap.sl")).matches("define-fun").count(), 3);
    }
}

#[test]
fn both_learners_find_an_invariant() {
    for method in [Method::Hull, Method::Ice] {
        assert!(response(method, include_str!("../../../models/transfer_invariant.sl")).contains("amount"));
    }
}

#[test]
fn a_loop_with_two_phases_gets_a_disjunctive_invariant() {
    let text = "(synth-inv inv ((x Int) (y Int)))
        (define-fun pre ((x Int) (y Int)) Bool (and (= x 0) (= y 300)))
        (define-fun step ((x Int) (y Int) (u Int) (v Int)) Bool
          (and (< x 700) (= u (+ x 1)) (= v (ite (< x 300) y (+ y 1)))))
        (define-fun post ((x Int) (y Int)) Bool (=> (>= x 700) (= y 700)))
        (inv-constraint inv pre step post)";
    assert!(response(Method::Hull, text).contains("300"));
}

#[test]
fn invariants_may_need_slopes_and_remainders() {
    let text = "(synth-inv inv ((x Int) (y Int)))
        (define-fun pre ((x Int) (y Int)) Bool (and (= x 0) (= y 0)))
        (define-fun step ((x Int) (y Int) (u Int) (v Int)) Bool (and (= u (+ x 4)) (<= v (+ y 8))))
        (define-fun post ((x Int) (y Int)) Bool (and (distinct x 1001) (=> (= x 400) (<= y 800))))
        (inv-constraint inv pre step post)";
    assert!(response(Method::Hull, text).contains("(mod x 4)"));
}

#[test]
fn a_circuit_is_fitted_to_the_depths_of_its_inputs() {
    let text = "(synth-fun f ((a Bool) (b Bool) (c Bool) (d Bool)) Bool ((Start Bool ((and L1 L1) (xor L1 L1)))
          (L1 Bool ((and L2 L2) (or L2 L2) (xor L2 L2))) (L2 Bool (a b c d))))
        (declare-var p Bool) (declare-var q Bool) (declare-var r Bool) (declare-var s Bool)
        (constraint (= (f p q r s) (xor p (xor q (xor (xor r s) (and r s))))))";
    assert!(response(Method::Deduce, text).contains("(or "));
}

#[test]
fn a_large_sum_is_met_in_the_middle() {
    let example = |x: u32| {
        let result = (x.wrapping_mul(x) ^ x >> 1).wrapping_add((x | x << 1).wrapping_mul(x >> 1 >> 1));
        format!("(constraint (= (f #x{x:08x}) #x{result:08x}))")
    };
    let examples: String = (1..30_u32).map(|n| example(n.wrapping_mul(0x9e37_79b9))).collect();
    let text = "(define-sort W () (_ BitVec 32)) (synth-fun f ((x W)) W ((E W)) ((E W
        (x (bvlshr E #x00000001) (bvshl E #x00000001) (bvadd E E) (bvmul E E) (bvxor E E) (bvor E E)))))";
    assert!(response(Method::Enumerate, &format!("{text}{examples}")).contains("bvmul"));
}

#[test]
fn infeasibility_has_three_proofs() {
    let finite = "(synth-fun f ((x Int)) Int ((E Int)) ((E Int (x 0 1)))) (declare-var n Int) (constraint (> (f n) n))";
    for method in [Method::Enumerate, Method::Symbolic] {
        assert_eq!(outcome(method, finite), Outcome::Infeasible);
    }
    let homogeneous = "(synth-fun f ((x Int)) Int ((E Int)) ((E Int (x (+ E E) (- E E)))))
                       (declare-var n Int) (constraint (= (f n) (+ n 1)))";
    assert_eq!(outcome(Method::Infeasible, homogeneous), Outcome::Infeasible);
}

#[test]
fn running_out_of_guessed_constants_is_no_proof() {
    let text = "(synth-fun f () Int ((E Int)) ((E Int ((Constant Int))))) (constraint (= (* 7 f) 8638))";
    for method in [Method::Enumerate, Method::Infeasible] {
        assert_eq!(outcome(method, text), Outcome::Unknown);
    }
}

#[test]
fn terms_embed_in_grammars_that_lack_their_operators() {
    let integers = "(synth-fun f ((x Int) (y Int) (z Int)) Int ((E Int) (B Bool))
        ((E Int (x y z 0 1 (+ E E) (- E E) (ite B E E))) (B Bool ((< E E)))))";
    let bits = "(define-sort W () (_ BitVec 8))
        (synth-fun f ((x W) (y W) (z W)) W ((E W)) ((E W (x y z #x01 (bvnot E) (bvand E E) (bvadd E E)))))";
    let cases = [
        (integers, Sort::Int, &[Op::Add, Op::Sub, Op::Mul, Op::Ite][..]),
        (bits, Sort::BitVec(8), &[Op::BvOr, Op::BvXor, Op::BvSub, Op::BvNeg]),
    ];
    for (text, sort, operators) in cases {
        let (problem, budget) = (read(text), Budget::default());
        let setup = Setup::new(&problem, &budget);
        let mut generator = Generator::new(setup.terms.clone(), sort, Op::Param, operators);
        let mut embedder = Embedder::new(&mut generator.terms, &setup.spec, &setup.languages[0], &budget);
        let rows = points::draw(&setup.terms, &setup.spec, &[sort; 3], 200);
        for round in 0..60 {
            let term = generator.term(3);
            let program = embedder.embed(&mut generator.terms, START, term).unwrap_or_else(|| panic!("{sort} {round}"));
            assert_eq!(
                Tape::new(&generator.terms, program.term).over(&rows),
                Tape::new(&generator.terms, term).over(&rows)
            );
        }
    }
}
