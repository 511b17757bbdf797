//! What `tombac synth` says about its answer.

use crate::support::{Folder, Ran};

fn synth(constraint: &str, flags: &[&str]) -> Ran {
    let folder = Folder::new();
    let variables = "(declare-var m Int) (declare-var n Int)";
    folder.write("p.sl", format!("(synth-fun c () Int ((Start Int (3)))) {variables} {constraint} (check-synth)"));
    folder.tombac(&[&["synth", "p.sl"], flags].concat())
}

#[test]
fn a_program_without_a_proof_always_has_its_caveat_and_fails_when_strict() {
    let no_square = "(constraint (distinct (* m m) (+ (* 4 n) c)))";
    for (flags, status) in [(&[][..], 0), (&["-q"], 0), (&["--strict"], 3), (&["--strict", "-q"], 3)] {
        let ran = synth(no_square, flags);
        assert!(ran.status == status && ran.stdout.contains("(define-fun c () Int 3)"), "{flags:?}: {ran:?}");
        assert!(ran.stderr.contains("not beyond"), "{flags:?}: {ran:?}");
    }
}

#[test]
fn a_proved_program_passes_when_strict_and_can_be_quiet() {
    let ran = synth("(constraint (distinct (* 2 m) (+ (* 4 n) c)))", &["--strict", "-q"]);
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""), "{ran:?}");
}

#[test]
fn division_of_reals_is_refused_where_it_stands() {
    let ran = synth("(set-logic ALL) (constraint (> (/ c 4) 0))", &[]);
    assert!(ran.status == 2 && ran.stdout.is_empty() && ran.stderr.contains("p.sl:1:112"), "{ran:?}");
}

#[test]
fn a_search_that_fills_its_memory_says_so() {
    let example = |n: u64| {
        let mut random = fastrand::Rng::with_seed(n);
        format!("(constraint (= (f #x{:016x}) #x{:016x}))", random.u64(..), random.u64(..))
    };
    let function = "(define-sort W () (_ BitVec 64))
        (synth-fun f ((x W)) W ((E W)) ((E W (x (bvnot E) (bvadd E E) (bvmul E E) (bvurem E E) (bvxor E E)))))";
    let folder = Folder::new();
    folder.write("p.sl", format!("{function} {} (check-synth)", (0..40).map(example).collect::<String>()));
    let ran = folder.tombac(&["synth", "p.sl", "--max-memory", "64M", "--timeout", "100"]);
    assert!(ran.status == 3 && ran.stdout == "fail\n" && ran.stderr.contains("memory"), "{ran:?}");
}
