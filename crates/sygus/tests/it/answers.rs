//! Whole problems.

use tombac_sygus::{Budget, Coverage, Outcome, synthesize};

use crate::{models, read, solve};

fn definitions(text: &str) -> Vec<String> {
    match solve(text) {
        Outcome::Solved(solution) => solution.definitions().to_vec(),
        other => panic!("`{other}` for {text}"),
    }
}

/// The problem with the printed definitions in place of the functions to synthesise.
fn with_answers(text: &str) -> String {
    let mut answers = definitions(text).into_iter();
    let (mut result, mut rest) = (String::new(), text);
    while let Some(start) = rest.find("(synth-") {
        let mut depth = 0;
        let is_end = |c: char| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        };
        let end = start + rest[start..].find(is_end).unwrap();
        result = result + &rest[..start] + &answers.next().unwrap();
        rest = &rest[end + 1..];
    }
    result + rest
}

fn assert_printed_answer_is_valid(text: &str) {
    match solve(&with_answers(text)) {
        Outcome::Solved(solution) => assert_eq!(solution.coverage(), Coverage::AllInputs),
        other => panic!("`{other}` for the answer to {text}"),
    }
}

#[test]
fn every_model_is_solved_and_its_answer_reads_back() {
    models().iter().for_each(|model| assert_printed_answer_is_valid(model));
}

#[test]
fn examples_give_a_rule_and_not_a_table() {
    let model = include_str!("../../../../models/collatz_examples.sl");
    let unseen = "(constraint (= (next #x0123) #x036a)) (constraint (= (next #x0c40) #x0620))";
    assert!(matches!(solve(&(with_answers(model) + unseen)), Outcome::Solved(_)));
}

#[test]
fn version_1_is_answered_in_version_2() {
    let text = "(set-logic LIA) (set-options ((samples \"0\")))
        (synth-fun f ((x Int)) Int ((K Int (2 -3)) (Start Int ((let ((k Int K)) (+ (* k x) k))))))
        (declare-var n Int) (constraint (= (f n) (* -3 (+ n 1))))";
    assert_eq!(definitions(text), ["(define-fun f ((x Int)) Int (let ((k (- 3))) (+ (* k x) k)))"]);
    let text =
        "(synth-fun f ((x (BitVec 3))) Bool ((Start Bool ((bvredor x) (bvredand x))))) (constraint (not (f #b001)))";
    assert_eq!(definitions(text), ["(define-fun f ((x (_ BitVec 3))) Bool (bvredand x))"]);
}

#[test]
fn a_name_bound_in_one_rule_is_used_in_another() {
    let text = "(synth-fun f ((x Int)) Int
          ((Start Int ((let ((t Int Sum)) Product))) (Sum Int (x 1 (+ Sum Sum))) (Product Int (t (* Product Product)))))
        (declare-var n Int) (constraint (= (f n) (+ (* n n) n n 1)))";
    assert!(definitions(text)[0].ends_with("(* t t)))"));
    assert_printed_answer_is_valid(text);
}

#[test]
fn assumptions_weaken_the_constraints() {
    let problem = "(synth-fun |the f| ((x Int) (p Bool)) Int ((E Int)) ((E Int ((Variable Int) 0))))
        (declare-var n Int) (constraint (> (|the f| n true) 0))";
    assert_eq!(solve(problem), Outcome::Infeasible);
    assert_eq!(definitions(&format!("{problem} (assume (> n 3))")), ["(define-fun |the f| ((x Int) (p Bool)) Int x)"]);
}

#[test]
fn a_function_without_a_grammar_may_be_anything() {
    assert_printed_answer_is_valid(
        "(synth-fun low ((x Int) (y Int)) Int) (synth-fun high ((x Int) (y Int)) Int)
         (declare-var a Int) (declare-var b Int)
         (constraint (= (+ (low a b) (high a b)) (+ (* 1000 a) b)))
         (constraint (<= 0 (- (high a b) (low a b)) 1))",
    );
    assert_printed_answer_is_valid(
        "(synth-fun f ((x (_ BitVec 100))) (_ BitVec 8)) (declare-var a (_ BitVec 100))
         (constraint (= (bvadd (f a) ((_ extract 7 0) a)) ((_ extract 99 92) a)))",
    );
}

#[test]
fn a_divisor_of_zero_is_never_relied_on() {
    let text = "(synth-fun f ((x Int)) Int ((E Int) (K Int)) ((E Int ((div x x) (- K K))) (K Int (2 (+ K K) 3))))
        (declare-var n Int) (constraint (= (f n) 1))";
    assert_eq!(definitions(text), ["(define-fun f ((x Int)) Int (- 3 2))"]);
}

#[test]
fn zero_divided_by_zero_may_be_any_number() {
    for other in ["2", "(- 9)", "100000"] {
        let claim = format!("(declare-var a Int) (constraint (distinct (* a a (div 0 0)) {other}))");
        assert_eq!(solve(&claim), Outcome::Unknown, "{claim}");
    }
}

#[test]
fn equal_numbers_divided_by_zero_are_equal() {
    let text = "(synth-fun f ((x Int) (y Int)) Int ((E Int)) ((E Int (x (div (+ x x) y)))))
        (declare-var a Int) (declare-var b Int) (constraint (= (f a b) (div (* 2 a) b)))";
    assert_eq!(definitions(text), ["(define-fun f ((x Int) (y Int)) Int (div (+ x x) y))"]);
    let claim = "(declare-var a Int) (declare-var b Int) (constraint (=> (<= a b a) (= (mod a 0) (mod b 0))))";
    assert!(definitions(claim).is_empty());
    let respelled = "(declare-var a Int) (declare-var b Int) (constraint (= (div b a) (div b (- (+ a b) b))))";
    assert!(definitions(respelled).is_empty());
    assert_eq!(solve("(declare-var a Int) (constraint (= a (+ a (div a 1))))"), Outcome::Infeasible);
}

#[test]
fn answers_with_products_and_quotients_are_proved() {
    let problem = "(synth-fun f ((x Int) (y Int)) Int ((E Int)) ((E Int (x y 0 1 (+ E E) (- E E) (* E E) (div E E)))))
        (declare-var a Int) (declare-var b Int)";
    let rounds_up = "(constraint (=> (> b 0) (and (< (* b (- (f a b) 1)) a) (<= a (* b (f a b))))))";
    let exceeds_both = "(constraint (and (> (f a b) a) (> (f a b) b)))";
    for constraint in [rounds_up, exceeds_both] {
        assert_printed_answer_is_valid(&format!("{problem} {constraint}"));
    }
}

#[test]
fn a_huge_program_names_its_repeated_parts() {
    let text = "(synth-fun f ((_t Int)) Int ((E Int)) ((E Int (_t 1 (+ E E)))))
        (declare-var n Int) (constraint (= (f n) (+ (* 1000000007 n) 123456789)))";
    let answer = &definitions(text)[0];
    assert!(answer.contains("(let ((__t") && answer.len() < 10_000, "{answer}");
    assert_printed_answer_is_valid(text);
}

#[test]
fn contradictions_and_unsafe_loops_are_infeasible() {
    let contradiction = "(synth-fun f ((x Int)) Int) (declare-var n Int) (constraint (< n (f n) (+ n 1)))";
    assert_eq!(solve(contradiction).to_string(), "infeasible");
    let model = include_str!("../../../../models/transfer_invariant.sl");
    assert_eq!(solve(&model.replace("(* 2 amount)", "amount")), Outcome::Infeasible);
    let empty_grammar = "(synth-fun f () Int ((E Int)) ((E Int ((+ E E)))))";
    assert_eq!(solve(empty_grammar), Outcome::Infeasible);
}

#[test]
fn a_spent_budget_gives_fail() {
    let budget = Budget::default();
    budget.cancel();
    for model in models() {
        assert_eq!(synthesize(&read(&model).unwrap(), &budget).to_string(), "fail");
    }
}

#[test]
fn coefficients_beyond_a_machine_word_hide_no_counterexample() {
    let text = "(define-fun mega ((n Int)) Int (* n 1000000))
        (synth-fun f ((v Int)) Int ((E Int)) ((E Int (7 v)))) (declare-var u Int) (declare-var v Int)
        (constraint (or (< u 1) (<= v (mega (mega (mega (mega (mega (mega u))))))) (= (f v) v)))";
    assert_eq!(definitions(text), ["(define-fun f ((v Int)) Int v)"]);
    assert_printed_answer_is_valid(text);
}

#[test]
fn a_refutation_within_a_range_is_no_proof_of_infeasibility() {
    // The least solution has 48 bits.
    let text = "(synth-fun x () Int) (synth-fun y () Int) (constraint (and (> y 0) (= (* x x) (+ 1 (* 109 y y)))))";
    let budget = Budget::default().with_timeout(std::time::Duration::from_secs(1));
    assert_ne!(synthesize(&read(&format!("{text} (check-synth)")).unwrap(), &budget), Outcome::Infeasible);
}

#[test]
fn the_range_reaches_as_far_as_a_chain_of_products() {
    let text = "(synth-fun small () Bool ((B Bool)) ((B Bool (true false))))
        (declare-var p Int) (declare-var q Int) (declare-var r Int) (declare-var s Int)
        (constraint (=> (and (< 50 p) (< (* p p p) q) (< (* q q) r) (< (* r q r) s)) (not small)))";
    assert_eq!(definitions(text), ["(define-fun small () Bool false)"]);
    assert_eq!(solve(&format!("{text} (constraint small)")), Outcome::Infeasible);
}
