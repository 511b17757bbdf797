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
