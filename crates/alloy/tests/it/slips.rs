//! Each kind of slip gets one error, which says how Alloy puts it.

use insta::assert_snapshot;

use crate::support::{errors, gallery};

const SHELF: &str = "sig Book { cites: set Book, pages: Int }";

fn only_error(model: &str) -> String {
    let shown = errors(&format!("{model}\n{SHELF}"));
    assert_eq!(shown.matches("error[").count(), 1, "{model}\n{shown}");
    shown
}

#[test]
fn foreign_formulas() {
    let models = [
        "fact { all b: Book | if some b.cites then b in b.cites }",
        "fact { if some Book then no cites else some cites }",
        "fact { forall b: Book | some b.cites }",
        "fact { exists a, b: Book | a in b.cites }",
        "fact { all b in Book | some b.cites }",
        "fact { for b in Book { some b.cites } }",
        "fact { let c = Book.cites in no c }",
        "fact { let c = Book.cites in c = Book }",
        "fact { all b: Book | some b xor no b.cites }",
        "fact { some b: Book | b == b }",
        "fact { Book.pages := 1 }",
        "fun cited: set Book { return Book.cites }",
        "fact { len(Book) > 1 }",
        "# the shelf",
        "fact {\n  # nothing cites itself\n  no iden & cites\n}",
    ];
    assert_snapshot!(gallery(&models, only_error));
}

#[test]
fn foreign_values() {
    let models = [
        "fact { Book.cites = null or Book = null }",
        "fact { true or false }",
        "fact { Book.cites = {} }",
        "fact { cites = none }",
        "fact { some a, b: Book | Book = {a, b} }",
        "fact { all b: Book | b.pages = b.pages * 2 }",
        "fact { all b: Book | 4 = b.pages * b.pages }",
        "fact { all b: Book { b.pages * b.pages = 4 } }",
        "fact { all b: Book | b.pages / 2 = 1 }",
        "fact { all b: Book | b.pages / b.pages = 1 }",
    ];
    assert_snapshot!(gallery(&models, only_error));
}

#[test]
fn foreign_declarations() {
    let models = [
        "class Shelf {}",
        "def full() {}",
        "sig Shelf {\n  top: Book;\n  low: Book;\n  end: Book;\n}",
        "sig Shelf { top: Book; }",
        "pred near[a: Book; b: Book] {}",
        "sig Shelf { width: int }",
        "fun width: int { 3 }",
        "sig Shelf { width: Float }",
        "sig Shelf { label: string }",
        "sig Shelf { full: bool }",
        "sig Shelf { books: Set<Book> }",
        "sig Shelf { books: Book* }",
        "sig Shelf { int width }",
    ];
    assert_snapshot!(gallery(&models, only_error));
}

#[test]
fn missing_opens() {
    let models = [
        "sig Tool { sharp: Bool } fact { Tool.sharp = True }",
        "fact { first != last }",
        "fact { some ord/first }",
        "fact { all a, b: Book | lt[a, b] }",
        "fact { some dom[cites] }",
        "fact { dag[cites] }",
        "sig Page in Natural {}",
    ];
    assert_snapshot!(gallery(&models, only_error));
}

#[test]
fn older_spellings() {
    let models = [
        "var sig Lent in Book {} fact { all b: Book | next b in Lent }",
        "var sig Lent in Book {} fact { always previous no Lent }",
        "var sig Lent in Book {} run {} for 2 but 5 Time",
        "sig Loan { until: Int, var late: Int } fact { some Loan.until }",
        "sig Loan { until: Int } fact { always some Loan }",
    ];
    assert_snapshot!(gallery(&models, only_error));
}

#[test]
fn names_out_of_reach() {
    let models = [
        "fact {\n  all a, b: Book | a in b.cites\n  b in a.cites\n}",
        "fact {\n  let c = Book.cites | some c\n  lone c\n}",
        "open util/ordering[Book] as o run {} for 2 but 1 o/Ord",
        "open util/ordering[Book] as o fact { some o/Ord }",
    ];
    assert_snapshot!(gallery(&models, only_error));
}

#[test]
fn ambiguities() {
    let models = [
        "open util/ordering[Book] open util/ordering[Shelf] sig Shelf {} fact { some last }",
        "enum Size { Big } enum Cover { Hard } fact { some first }",
        "open util/ordering[Book] open util/ordering[Shelf] sig Shelf {} fact { some nexts[Book + Shelf] }",
        "sig Page { next: Page } fact { some next }",
    ];
    assert_snapshot!(gallery(&models, only_error));
}

#[test]
fn the_words_of_slips_are_free_to_declare() {
    let model = "sig null {} sig class { if, forall: set null } pred exists { some if + forall } run exists";
    let load = |text| tombac_alloy::Model::from_text("main.als".as_ref(), text, &tombac_alloy::NoFiles);
    assert!(load(model).is_ok());
    let offered =
        "open util/ordering[A] open util/ordering[B] sig A, B {} fact { some ordering/last some (B <: last) }";
    assert!(load(offered).is_ok());
}

#[test]
fn an_operator_on_relations_between_formulas() {
    for (formula, meant) in [("p -> p", "implies"), ("p & p", "and"), ("p + p", "or"), ("~p", "not"), ("p = p", "iff")]
    {
        let shown = only_error(&format!("pred p {{ some Book }} fact {{ {formula} }}"));
        assert!(shown.contains(&format!("is `{meant}`")), "{shown}");
    }
}
