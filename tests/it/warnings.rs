//! Passes that mean nothing: the wording of each warning, the near misses that get none, and silencing.

use insta::assert_snapshot;
use serde_json::json;

use crate::support::{Folder, ROOT, Ran, run};

fn tombac(model: &str, words: &[&str]) -> Ran {
    Folder::with_model(model).tombac(&[words, &["m.als"]].concat())
}

/// What each model gets on standard error.
fn gallery(models: &[&str], flags: &[&str]) -> String {
    let shown = |model: &&str| {
        let ran = tombac(model, &[&["run", "--strict"], flags].concat());
        format!("{model}\n--- status {}\n{}", ran.status, ran.stderr)
    };
    models.iter().map(shown).collect::<Vec<_>>().join("\n")
}

/// The name of each warning and note, in order.
fn names(model: &str, flags: &[&str]) -> Vec<String> {
    let ran = tombac(model, &[&["run", "--strict"], flags].concat());
    assert!(ran.status < 2, "{ran:?}");
    let headings = ran.stderr.lines().filter(|line| line.starts_with("warning: ") || line.starts_with("note: "));
    headings.map(|line| line.rsplit_once(" [").unwrap().1.trim_end_matches(']').to_owned()).collect()
}

#[track_caller]
fn assert_silent(models: &[&str], flags: &[&str]) {
    for model in models {
        assert_eq!(names(model, flags), [""; 0], "{model}");
    }
}

const TICKETS: &str = "sig Ticket { seat: Seat } sig Seat {}
fact { all s, t: Ticket | s.seat != t.seat }
check { lone Ticket.seat }";
const LIST: &str = "sig Cell { tail: lone Cell } fact { no iden & ^tail }
fun last[c: Cell]: Cell { no c.tail implies c else last[c.tail] }\n";

#[test]
fn empty_signatures() {
    let models = [
        TICKETS,
        "sig Dir { up: Dir } sig Home extends Dir {}\nfact { no iden & ^up }\nrun {}",
        "sig Book { title: String }\nsig Loan { book: Book }\ncheck { no Book }",
        "one sig Shop { name: String }\ncheck { no Shop }",
    ];
    assert_snapshot!(gallery(&models, &[]));
}

#[test]
fn a_signature_that_is_meant_to_be_empty_gets_no_warning() {
    let models = [
        "sig A {} sig B { a: A } fact { no A } run {}",
        "sig A {} fact { #A = 0 } run {}",
        "sig A {} sig B { a: A } run {} for 3 but 0 A",
        "sig A {} sig B {} fact { no A or no B } run {} check { no A or no B }",
        "sig A {} fact { no A or #A > 3 } run {}",
        "sig A { f: lone A } sig Loop in A {} fact { no iden & ^f and Loop = { a: A | a in a.^f } } run {}",
        "sig A { f: A } fact { no iden & ^f } check { no A }",
        "var sig A {} fact { no A } run {}",
        "sig A { s: String } run {} for 3 but exactly 2 String",
    ];
    assert_silent(&models, &[]);
}

#[test]
fn unmet_premises() {
    let models = [
        "sig Job { needs: set Job }\nfact { no iden & ^needs }\ncheck { all j: Job | j in j.needs implies no Job }",
        "var lone sig Lock {}\nfact { always no Lock }\npred safe { always (some Lock implies after no Lock) }\ncheck { safe }",
        "sig Job {} sig Late in Job {}\nfact { Late = Job - Job }\ncheck { all j: Late | j not in Job }",
        "sig A {}\ncheck { all disj a, b, c: A | a = b + c } for 2",
        "sig A {} sig B {}\nfact { some A iff some B }\ncheck { some A implies (no B implies one A) }",
        "sig A { f: set A }\nfact { f = ~f }\ncheck { f = ~f and all s: set A when s.f != f.s | no s }",
    ];
    assert_snapshot!(gallery(&models, &[]));
}

#[test]
fn a_premise_that_can_hold_gets_no_warning() {
    let models = [
        "sig A {} check { (no A implies lone A) and (one A implies lone A) and (#A = 2 implies some A) }",
        "var lone sig L {} fact { no L and after no L } check { always (some L implies one L) }",
        "sig A { f: set A } pred ok { all a: A.f | some f.a } check { no f implies ok }",
        "sig A { f: A } fact { no iden & f } check { no a: A | a.f = a }",
        "sig A {} check { some A and no A implies no A else lone A or some A }",
        "sig A {} run { some A and no A implies no A }",
    ];
    assert_silent(&models, &[]);
    assert_silent(&["sig A {} check { all disj a, b, c: A | a != c }"], &["--scope", "1..3"]);
}

#[test]
fn recursion_that_is_cut_short() {
    let hidden = format!("{LIST}check {{ all c: Cell | last[c] in c + c.tail }}");
    let made_up = format!("{LIST}check {{ all c: Cell | one last[c] }} for 5 expect 1");
    assert_snapshot!(gallery(&[&hidden, &made_up], &["--unroll", "1"]));
    assert_silent(&[&format!("{LIST}check {{ all c: Cell | one last[c] }}")], &["--unroll", "2"]);
    assert_silent(&[&format!("{LIST}check {{ all c: Cell | last[c] in c.*tail }}")], &["--unroll", "1"]);
}

#[test]
fn families() {
    let models = [
        "?dim Tight\nsig A {}\nfact { some A }\n?(Tight) fact { no A }\ncheck { some A }",
        "?dim Tight\nsig A {}\n?(Tight) fact { lone A }\ncheck { #A = 2 implies some A }",
        &format!("?dim Short\n{LIST}?(Short) fact {{ no tail.tail }}\ncheck {{ all c: Cell | last[c] in c + c.tail }}"),
    ];
    assert_snapshot!(gallery(&models, &["--unroll", "1"]));
    assert_silent(&["?dim Tight sig A {} ?(Tight) fact { lone A } check { one A implies some A }"], &[]);
}

#[test]
fn larger_scopes() {
    let models = [
        "sig A {} sig B {} run { #B = 5 }",
        "sig Key {} sig Door { key: disj Key } run { #Door = 3 } for 4 but 1..3 Key",
        "abstract sig A {} sig B, C extends A {} run { #B = 2 and #C = 2 }",
        "open util/ordering[T] sig T {} run { some first.next.next } for 2",
        "one sig Log { lines: seq Log } run { #Log.lines = 5 }",
        "var lone sig On {} run { no On; no On; no On; some On } for 2 steps",
    ];
    assert_snapshot!(gallery(&models, &[]));
    assert_silent(&["sig A {} run { #A = 4 } expect 0", "sig A {} run { some A and no A }"], &[]);
}

#[test]
fn list_shows_each_stage_of_a_growing_scope() {
    let model = "sig A {} check {} for 1..5:2 A run {} for 2.. A run {}";
    assert_snapshot!(tombac(model, &["list"]).stdout);
    let listed = tombac(model, &["list", "--format", "json"]);
    assert_eq!(listed.json()[0]["later_stages"][1]["signatures"][0]["size"], 5);
    assert_eq!(listed.column("more_stages"), [json!(false), json!(true)]);
}

#[test]
fn slips_in_the_text() {
    let models = [
        "sig A {}\nassert Few { lone A }\nrun {}",
        "sig A {}\nassert Few { lone A }\ncheck Few {}",
        "sig A {}\nassert { lone A }\ncheck { A = A }",
        "sig A {}\nrun { some A  lone A implies one A }",
        "sig A {}\nrun { no A or one A  lone A }",
        "sig Step { next: lone Step } { no this.^next }\nrun {}",
    ];
    assert_snapshot!(gallery(&models, &[]));
    let models = [
        "sig A {} assert Few { lone A } check this/Few for 1",
        "?dim D sig A {} assert Few { lone A } ?(D) check Few for 1 run {}",
        "sig A {} run { some A  lone A }",
        "sig A {} run { some A  (lone A implies one A) }",
        "sig A {} run { (no A or one A)  lone A }",
        "sig A {} run { some A implies { one A } lone A }",
        "sig A {} run { some A\n lone A implies one A }",
    ];
    assert_silent(&models, &[]);
}

#[test]
fn a_flag_silences_a_kind() {
    assert_eq!(run(TICKETS, &["--strict"]).status, 1);
    let ran = run(TICKETS, &["--strict", "--allow", "overflow,empty-signature"]);
    assert_eq!((ran.status, ran.stderr.as_str(), ran.column("diagnostics")), (0, "", vec![]));
    let ran = tombac("sig A {} fact { all a: A | some A }", &["lint", "--strict", "--allow=unused-variable"]);
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
}

#[test]
fn a_comment_silences_a_line_a_paragraph_or_the_file() {
    let unused = |[top, paragraph, above, beside]: [&str; 4]| {
        let model = format!(
            "{top}\n\nsig A {{}}\n{paragraph}\nfact {{\n{above}\nall a: A | some A\nall b: A | some A {beside}\n}}
            fact {{ all c: A | some A }}"
        );
        let messages = tombac(&model, &["lint", "--format", "json"]).column("message");
        messages.iter().map(|it| it.as_str().unwrap().split('`').nth(1).unwrap().to_owned()).collect::<String>()
    };
    let allow = "-- tombac: allow unused-variable";
    assert_eq!(unused([allow, "", "", ""]), "");
    assert_eq!(unused(["", allow, "", ""]), "c");
    assert_eq!(unused(["", "", "/* tombac: allow overflow, unused-variable */", ""]), "bc");
    assert_eq!(unused(["", "", "", "// tombac: allow unused-variable -- it counts"]), "ac");
    assert_eq!(unused(["", "", "", "-- tombac: allow-file unused-variable"]), "");
    assert_eq!(unused(["-- tombac: allow overflow", "-- tombac: allows much", "", ""]), "abc");
}

#[test]
fn a_comment_at_the_command_or_at_the_place_silences_a_sanity_check() {
    let allow = "-- tombac: allow empty-signature\n";
    assert_silent(&[&format!("{allow}{TICKETS}"), &TICKETS.replace("check", &format!("{allow}check"))], &[]);
    assert_eq!(names(&TICKETS.replace("fact", &format!("{allow}fact")), &[]), ["empty-signature"]);
    assert_silent(&["?dim D sig A {} ?(D) fact { some A - A }\n-- tombac: allow vacuous-check\ncheck { A = A }"], &[]);
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    let by_api = tombac::Solver::new().allow("overflw").run(&tombac::Model::parse("").unwrap(), 0, &Default::default());
    let [by_flag, by_comment] =
        [run("", &["--allow", "overflw"]), tombac("-- tombac: allow overflw", &["lint", "--strict"])];
    assert_eq!([by_flag.status, by_comment.status], [2, 1]);
    assert!(by_comment.stderr.contains("m.als:1:18"), "{by_comment:?}");
    for message in [by_flag.stderr, by_comment.stderr, by_api.err().unwrap().to_string()] {
        assert!(message.contains("no warning named `overflw`") && message.contains("mean `overflow`?"), "{message}");
    }
}

#[test]
fn the_manual_lists_every_name_and_whether_it_fails_a_strict_run() {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/warnings.md")).unwrap();
    for code in tombac_syntax::warnings::all() {
        let row = page.lines().find(|line| line.split('|').nth(1).is_some_and(|it| it.contains(&format!("`{code}`"))));
        let fails = row.and_then(|row| row.split('|').nth(2)).map(|cell| cell.trim() == "fails");
        assert_eq!(fails, Some(tombac_syntax::warnings::fails_strict(code.as_str())), "{code}");
    }
}

#[test]
fn an_empty_signature_is_printed_once_for_a_file_and_fails_each_command() {
    let model = format!("{TICKETS} check {{ lone Ticket }} for 4");
    assert_eq!(names(&model, &[]), ["empty-signature"]);
    let ran = run(&model, &["--strict"]);
    assert!(
        ran.column("diagnostics").iter().map(|each| &each[0]["code"]).eq([&json!("empty-signature"); 2]),
        "{ran:?}"
    );
}

#[test]
fn an_empty_signature_does_not_hide_a_larger_scope() {
    assert_eq!(names("sig Tag { text: String } sig A {} run { #A = 4 }", &[]), ["empty-signature", "larger-scope"]);
}

#[test]
fn a_larger_scope_can_name_a_signature_that_a_module_has_too() {
    let model = "open lib sig A {} run { #this/A = 4 }";
    let folder = Folder::with_model(model);
    folder.write("lib.als", "sig A {}");
    let ran = folder.tombac(&["run", "m.als"]);
    assert!(ran.stderr.contains("`for 3 but 4 this/A`"), "{ran:?}");
    folder.write("m.als", format!("{model} for 3 but 4 this/A"));
    assert_eq!(folder.tombac(&["run", "m.als"]).status, 0);
}
