//! Each strategy alone, since in a portfolio one can hide the failure of another.

use std::sync::Arc;
use std::time::Duration;

use tombac_syntax::Sources;

use crate::bank::{Bank, Growth};
use crate::embed::Embedder;
use crate::method::Method;
use crate::portfolio::search_with;
use crate::problem::START;
use crate::program::{Derivation, Origin, definition};
use crate::search::enumerate::Enumerate;
use crate::setup::Setup;
use crate::term::tests::Generator;
use crate::term::{Op, Sort, Tape, Term};
use crate::worker::Worker;
use crate::{Answer, Budget, Outcome, Problem, ReadError, StopReason, interrupt, points};

fn read(text: &str) -> Problem {
    let mut sources = Sources::default();
    let file = sources
        .add("test.sl", if text.contains("check-synth") { text.to_owned() } else { format!("{text}(check-synth)") });
    Problem::read(&sources[file]).unwrap()
}

fn outcome(method: Method, text: &str) -> Outcome {
    let (problem, budget) = (read(text), Budget::default().with_timeout(Duration::from_secs(120)));
    search_with(&problem, move |_| vec![method], Method::run, &budget).unwrap().into()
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

/// The examples that enumeration starts from, for a function of one integer.
fn examples_from(constraints: &str) -> Vec<(String, String)> {
    let problem = read(&format!("(synth-fun f ((x Int)) Int) (declare-var x Int) {constraints}"));
    let budget = Budget::default();
    let setup = Setup::new(&problem, &budget).unwrap();
    let mut worker = Worker::new(&setup, &budget).and_then(Worker::with_points).unwrap();
    Enumerate::new(&mut worker);
    let spell = |value| worker.terms.numbers.decode(Sort::Int, value).to_string();
    worker.sample.cells.iter().filter_map(|cell| Some((spell(cell.inputs[0]), spell(cell.target?)))).collect()
}

#[test]
fn a_recurrence_gives_examples() {
    let examples = examples_from("(constraint (= (f 0) 7)) (constraint (= (f (+ x 1)) (+ (f x) x)))");
    assert!(examples.contains(&("20".to_owned(), "197".to_owned())), "{examples:?}");
}

#[test]
fn examples_end_at_a_result_that_is_open_or_too_large() {
    assert_eq!(examples_from("(constraint (= (f 0) 7)) (constraint (= (f (+ x 1)) (div (f x) x)))").len(), 1);
    let cubes = examples_from("(constraint (= (f 0) 3)) (constraint (= (f (+ x 1)) (* (f x) (f x) (f x))))");
    assert!(cubes.contains(&("2".to_owned(), "19683".to_owned())) && cubes.len() < 16, "{}", cubes.len());
}

#[test]
fn a_law_beside_examples_leaves_the_search_from_the_top_in_use() {
    let examples: String =
        (0..7).map(|x| format!("(constraint (= (f {x}) {}))", (5 * x + 3) % 7 + 12 * (x * x % 7))).collect();
    let text = format!(
        "(synth-fun f ((x Int)) Int ((E Int) (C Int)) ((E Int (x C (+ E E) (* E E) (mod E C))) (C Int (3 5 7 12))))
         (declare-var x Int) (constraint (= (f x) (f (+ x 7)))) {examples}"
    );
    assert!(response(Method::Enumerate, &text).contains("(mod (* x x) 7)"));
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

/// Two counters from 0 to 5 with random guarded steps, and whether a random region is out of reach.
fn random_system(random: &mut fastrand::Rng) -> (String, bool) {
    let number = |n: i32| if n < 0 { format!("(- {})", -n) } else { n.to_string() };
    let mut line = || [random.i32(-2..=2), random.i32(-2..=2), random.i32(-2..=6)];
    let spell = |[a, b, c]: [i32; 3]| format!("(<= (+ (* {} x) (* {} y)) {})", number(a), number(b), number(c));
    let holds = |[a, b, c]: [i32; 3], (x, y): (i32, i32)| a * x + b * y <= c;
    let (steps, safe) = ([(); 3].map(|()| (line(), line())), [line(), line()]);
    let mut text = "(synth-fun inv ((x Int) (y Int)) Bool) (declare-var x Int) (declare-var y Int)
                    (constraint (inv 1 1))"
        .to_owned();
    text += &format!("(constraint (=> (inv x y) (or {} {})))", spell(safe[0]), spell(safe[1]));
    for (guard, [dx, dy, _]) in steps {
        let (u, v) = (format!("(+ x {})", number(dx)), format!("(+ y {})", number(dy)));
        text += &format!("(constraint (=> (and (inv x y) {} (<= 0 {u} 5) (<= 0 {v} 5)) (inv {u} {v})))", spell(guard));
    }
    let mut reached = vec![(1, 1)];
    for at in 0.. {
        let Some(&(x, y)) = reached.get(at) else { break };
        for (guard, [dx, dy, _]) in steps {
            let next = (x + dx, y + dy);
            if holds(guard, (x, y))
                && (0..=5).contains(&next.0)
                && (0..=5).contains(&next.1)
                && !reached.contains(&next)
            {
                reached.push(next);
            }
        }
    }
    (text, reached.iter().all(|&state| holds(safe[0], state) || holds(safe[1], state)))
}

#[test]
fn pdr_agrees_with_listing_the_states() {
    let (mut random, mut verdicts) = (fastrand::Rng::with_seed(3), [0, 0]);
    for _ in 0..120 {
        let (text, is_safe) = random_system(&mut random);
        match outcome(Method::Pdr, &text) {
            Outcome::Solved(_) => assert!(is_safe, "{text}"),
            Outcome::Infeasible => assert!(!is_safe, "{text}"),
            Outcome::Unknown => panic!("undecided: {text}"),
        }
        verdicts[usize::from(is_safe)] += 1;
    }
    assert!(verdicts[0] > 10 && verdicts[1] > 10, "{verdicts:?}");
}

#[test]
fn pdr_crosses_from_one_predicate_to_another() {
    let text = "(synth-fun up ((x Int) (y Int)) Bool) (synth-fun down ((x Int) (y Int)) Bool)
        (constraint (up 0 0))
        (constraint (forall ((x Int) (y Int)) (=> (up x y) (and (up (+ x 1) (+ y 2)) (down x y)))))
        (constraint (forall ((x Int) (y Int)) (=> (and (down x y) (> x 0)) (down (- x 1) (- y 1)))))
        (constraint (forall ((y Int)) (=> (down 0 y) (distinct y LAST))))";
    assert_eq!(response(Method::Pdr, &text.replace("LAST", "(- 1)")).matches("define-fun").count(), 2);
    assert_eq!(outcome(Method::Pdr, &text.replace("LAST", "7")), Outcome::Infeasible);
}

#[test]
fn temporaries_do_not_crowd_out_the_variables_that_matter() {
    let list = |prefix: &str| (0..12).map(|n| format!("({prefix}{n} Int)")).collect::<String>();
    let (now, next) = (format!("{}(x Int) (y Int)", list("s")), format!("{}(u Int) (v Int)", list("t")));
    let text = format!(
        "(synth-inv inv ({now})) (define-fun pre ({now}) Bool (and (= x 0) (= y 0)))
         (define-fun step ({now} {next}) Bool (and (= u (+ x 1)) (<= v (+ y 1))))
         (define-fun post ({now}) Bool (=> (= x 5000) (<= y 5000))) (inv-constraint inv pre step post)"
    );
    assert!(response(Method::Hull, &text).ends_with("Bool (<= y x))\n)"));
}

#[test]
fn a_conditional_is_built_where_the_grammar_has_none() {
    let clamp = "(define-fun repair ((a Int) (b Int)) Int (ite (<= a 0) b a))
        (synth-fun f ((x Int) (y Int) (z Int)) Int ((E Int)) ((E Int (x y z 0 1 (- E E) (repair E E)))))
        (declare-var p Int) (declare-var q Int) (declare-var r Int)
        (constraint (= (f p q r) (ite (< p q) q (ite (> p r) r p))))";
    let gray = "(define-sort W () (_ BitVec 4))
        (synth-fun f ((x W)) W ((E W)) ((E W (x #x1 #x8 (bvnot E) (bvand E E) (bvadd E E) (bvlshr E E)))))
        (declare-var a W) (constraint (= (bvmul (f a) (bvor a #x1)) #x1))";
    let either =
        "(synth-fun f ((x Int) (y Int)) Bool ((B Bool) (E Int)) ((B Bool ((not B) (and B B) (< E E))) (E Int (x y 0))))
        (declare-var p Int) (declare-var q Int) (constraint (= (f p q) (xor (< p 0) (< q 0) (< p q))))";
    for text in [clamp, gray, either] {
        assert!(!response(Method::Branchless, text).contains("ite"));
    }
}

#[test]
fn examples_on_a_few_planes_give_those_planes() {
    let mut random = fastrand::Rng::with_seed(5);
    let example = |_| {
        let (x, y) = (random.u32(..90), random.u32(..90));
        format!("(constraint (= (f {x} {y}) {}))", if x <= y { 37 * x + 11 * y + 5 } else { 53 * y + 900 })
    };
    let text = format!("(synth-fun f ((x Int) (y Int)) Int) {}", (0..40).map(example).collect::<String>());
    let answer = response(Method::Unify, &text);
    assert!(
        answer.matches("ite").count() == 1 && answer.contains("(* 37 x)") && answer.contains("(* 53 y)"),
        "{answer}"
    );
}

#[test]
fn a_symmetry_carries_the_constraints_to_the_other_side() {
    let text = "(synth-fun f ((x Int) (y Int)) Int) (declare-var a Int) (declare-var b Int)
        (constraint (= (f a b) (- (f b a))))
        (constraint (=> (<= a b) (= (f a b) (ite (< (+ a 10) b) 7 (- b a)))))";
    assert!(response(Method::Deduce, text).matches("ite").count() >= 2);
}

#[test]
fn conditionals_nest_on_the_side_that_the_grammar_allows() {
    let text = "(synth-fun f ((x Int)) Int ((E Int) (K Int) (B Bool))
          ((E Int (K (ite B K E))) (K Int (0 1 2 3 4 5 6 7 8 9)) (B Bool ((< x K)))))
        (declare-var n Int)
        (constraint (= (f n) (ite (< n 5) (ite (< n 2) (ite (< n 1) 9 3) (ite (< n 4) 7 1))
                                          (ite (< n 8) (ite (< n 6) 8 2) (ite (< n 9) 6 4)))))";
    assert_eq!(response(Method::Enumerate, text).matches("ite").count(), 7);
}

#[test]
fn a_refuted_program_does_not_hide_its_twin() {
    // Random inputs do not tell the two programs apart, and fill the bank's rows before the counterexample comes.
    let text = "(define-sort W () (_ BitVec 32))
        (synth-fun f ((x W)) W ((E W)) ((E W (x (ite (= (bvmul x x) #x0b2d4ea1) #x00000000 x)))))
        (declare-var a W) (declare-var b W)
        (constraint (= (f a) (ite (= (bvmul a a) #x0b2d4ea1) #x00000000 a))) (constraint (bvule (f b) b))";
    assert!(response(Method::Enumerate, text).contains("ite"));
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
fn narrow_words_can_run_out_of_programs() {
    // The lowest bit of a sum or a product depends on no higher one.
    let text = "(define-sort W () (_ BitVec 4)) (synth-fun f ((x W)) W ((E W)) ((E W (x #x1 (bvadd E E) (bvmul E E)))))
                (declare-var a W) (constraint (= (f a) (bvlshr a #x1)))";
    assert_eq!(outcome(Method::Infeasible, text), Outcome::Infeasible);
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
        let setup = Setup::new(&problem, &budget).unwrap();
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

#[test]
fn a_panic_in_one_strategy_ends_the_search_as_an_internal_error() {
    let problem = read("(synth-fun f () Bool) (constraint f)");
    let run: crate::portfolio::Run = |method, worker, _| match method {
        Method::Deduce => panic!("a broken {}", method.share()),
        _ => worker.budget.sleep(Duration::MAX).map(|()| Answer::Infeasible),
    };
    let ended = search_with(&problem, |_| vec![Method::Enumerate, Method::Deduce], run, &Budget::default());
    assert_eq!(ended.unwrap_err().to_string(), "a strategy panicked: a broken 1");
}

#[test]
fn the_stop_reason_is_the_budgets_or_else_a_lack_of_memory() {
    let problem = read("(synth-fun f () Bool) (constraint f)");
    let run: crate::portfolio::Run =
        |method, _, _| Err(if method == Method::Enumerate { StopReason::Memory } else { StopReason::Timeout });
    let reason = |methods: &'static [Method], budget: Budget| search_with(&problem, |_| methods.to_vec(), run, &budget);
    assert_eq!(reason(&[Method::Infeasible], Budget::default()), Ok(Answer::Undecided(StopReason::GaveUp)));
    assert_eq!(
        reason(&[Method::Enumerate, Method::Infeasible], Budget::default()),
        Ok(Answer::Undecided(StopReason::Memory))
    );
    let late = Budget::default().with_timeout(Duration::ZERO);
    assert_eq!(reason(&[Method::Enumerate], late), Ok(Answer::Undecided(StopReason::Timeout)));
}

#[test]
fn a_bank_stops_in_the_middle_of_a_size_when_the_budget_ends() {
    let problem = read("(synth-fun f ((x (_ BitVec 32))) (_ BitVec 32))");
    let setup = Setup::new(&problem, &Budget::default()).unwrap();
    let mut bank = Bank::new(&mut setup.terms.clone(), &setup.languages[0], &[[77], [123_456]]);
    let budget = Budget::default().with_work(20_000);
    while bank.grow(1 << 30, &budget) == Growth::Growing {}
    assert_eq!(bank.grow(1 << 30, &budget), Growth::Stopped(StopReason::Work));
    assert!(bank.tried < 25_000, "{}", bank.tried);
}

/// A problem of a few lines whose constraint expands to a chain of 2^17 sums.
fn long_chain() -> String {
    let doubling = |n: usize| format!("(define-fun d{} ((x Int)) Int (d{n} (d{n} x)))", n + 1);
    format!(
        "(define-fun d0 ((x Int)) Int (+ x 1)) {}
         (synth-fun f ((x Int)) Int ((E Int)) ((E Int (x (- E))))) (declare-var n Int)
         (constraint (= (f n) (d17 n))) (check-synth)",
        (0..17).map(doubling).collect::<String>()
    )
}

/// Asserts that a task ends for lack of work, having done far less than one pass over [`long_chain`] beyond its limit.
fn assert_stops_promptly(limit: u64, task: impl FnOnce(&Budget) -> Option<StopReason>) {
    let budget = Budget::default().with_work(limit);
    assert_eq!(task(&budget), Some(StopReason::Work));
    assert!(budget.work_done() < limit + 20_000, "{} of {limit}", budget.work_done());
}

#[test]
fn reading_stops_in_the_middle_of_a_definition() {
    let mut sources = Sources::default();
    let file = sources.add("test.sl", long_chain());
    for limit in [0, 300_000, 600_000, 900_000] {
        assert_stops_promptly(limit, |budget| match Problem::read_within(&sources[file], budget) {
            Err(ReadError::Stopped(reason)) => Some(reason),
            _ => None,
        });
    }
}

#[test]
fn a_search_stops_in_the_middle_of_copying_or_preparing_its_problem() {
    let problem = read(&long_chain());
    for limit in [0, 500_000, 1_500_000] {
        assert_stops_promptly(limit, |budget| match search_with(&problem, |_| Vec::new(), Method::run, budget) {
            Ok(Answer::Undecided(reason)) => Some(reason),
            _ => None,
        });
    }
}

#[test]
fn a_strategy_stops_in_the_middle_of_a_pass() {
    let endless: crate::portfolio::Run = |_, worker, _| {
        // Nothing here looks at the budget but the passes themselves.
        (0..10_000_000).for_each(|_| drop(worker.terms.subterms(&[Term::TRUE])));
        Ok(Answer::Infeasible)
    };
    let problem = read("(synth-fun f () Bool) (constraint f)");
    assert_stops_promptly(100_000, |budget| match search_with(&problem, |_| vec![Method::Deduce], endless, budget) {
        Ok(Answer::Undecided(reason)) => Some(reason),
        _ => None,
    });
}

#[test]
fn evaluating_and_printing_stop_in_the_middle() {
    let mut problem = read(&long_chain());
    let formula = problem.terms.inline(problem.constraints[0], &[problem.functions[0].grammar.rules[0].body.unwrap()]);
    let tape = Tape::new(&problem.terms, formula);
    assert_stops_promptly(1_000, |budget| interrupt::within(budget, || Ok(tape.over(&[[0]]))).err());

    let derive =
        |rule, children, size| Arc::new(Derivation { origin: Origin::Rule(rule), children, term: formula, size });
    let program = (2..100_000).fold(derive(0, Vec::new(), 1), |inner, size| derive(1, vec![inner], size));
    let print = || Ok(definition(&problem.functions[0], &problem.terms, &program));
    assert_stops_promptly(1_000, |budget| interrupt::within(budget, print).err());
}
