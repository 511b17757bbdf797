//! Each fix on an error gives a model that loads, and that says what its author meant.

use insta::assert_snapshot;
use tombac_alloy::LoadError;
use tombac_syntax::Fix;

use crate::support::{errors, errors_with, gallery, render_error, try_load};

const SHELF: &str = "\nsig Book { cites: set Book, pages: Int }";

fn fixes_of(text: &str) -> Vec<Fix> {
    match try_load(text, &[]) {
        Err(LoadError::Invalid { diagnostics, .. }) => diagnostics[0].fixes.clone(),
        _ => panic!("no error in {text}"),
    }
}

/// Each fix of the first error, with the model that it gives.
fn fixed(model: &str) -> String {
    let text = format!("{model}{SHELF}");
    let fixes = fixes_of(&text);
    assert!(!fixes.is_empty(), "{model}\n{}", errors(&text));
    let show = |fix: &Fix| {
        let result = fix.apply(&text);
        if let Err(error) = try_load(&result, &[]) {
            panic!("{model}\n{}\n{result}\n{}", fix.title, render_error(&error));
        }
        format!("{}:\n  {}\n", fix.title, result.strip_suffix(SHELF).unwrap())
    };
    fixes.iter().map(show).collect()
}

#[test]
fn formulas() {
    let models = [
        "fact { all b: Book | if some b.cites then b in b.cites }",
        "fact { if some Book or no pages then no cites else some cites }",
        "fact { if (some Book) { no cites } else { some cites } }",
        "fact { forall b: Book | some b.cites }",
        "fact { exists a, b: Book | a in b.cites }",
        "fact { all b in Book | some b.cites }",
        "fact { for b in Book { some b.cites } }",
        "fact { let c = Book.cites in no c }",
        "fact { some b: Book | b == b }",
        "fact { some a, b: Book | a /= b }",
        "fact { some a, b: Book | a <> b }",
        "fact { some Book AND no cites }",
        "fun cited: set Book { return Book.cites }",
        "fact { len(Book) > 1 }",
        "# the shelf",
        "(* the shelf *)",
        "fact {\n  # nothing cites itself\n  no iden & cites\n}",
        "fact {\n  all a, b: Book | a in b.cites\n  b in a.cites\n}",
        "fact { ∀b: Book | some b.cites }",
        "fact { no Book or some Book and all b: Book | no b }",
        "pred near[a, b: Book] {} fact { near(Book, Book) }",
        "pred read[a: Book] {} fact { read(Book) }",
        "fact { some Book.cites",
        "fact { some Book.citse }",
    ];
    assert_snapshot!(gallery(&models, fixed));
}

#[test]
fn values() {
    let models = [
        "fact { Book.cites = null }",
        "fact { no Book or true }",
        "fact { Book.cites = {} }",
        "fact { cites = none }",
        "fact { some a, b: Book | Book = {a, b} }",
        "fact { all b: Book | b.pages = b.pages * 2 }",
        "fact { all b: Book | 4 = b.pages * b.pages }",
        "fact { all b: Book { b.pages * b.pages = 4 } }",
        "fact { all b: Book | b.pages / 2 = 1 }",
        "fact { all b: Book | b.pages / b.pages = 1 }",
        "fact { #Book mod 2 = 1 }",
        "sig Page { next: Page } fact { some next }",
        "open util/ordering[Book] open util/ordering[Shelf] sig Shelf {} fact { some last }",
    ];
    assert_snapshot!(gallery(&models, fixed));
}

#[test]
fn declarations() {
    let models = [
        "class Shelf {}",
        "interface Shelf {}",
        "static sig Shelf {}",
        "def full() {}",
        "invariant { some Book }",
        "predicate full {}",
        "pred all_books: set Book { Book }",
        "sig Shelf {\n  top: Book;\n  low: Book;\n  end: Book;\n}",
        "sig Shelf { top: Book; low: Book }",
        "sig Shelf {\n  top: Book\n  low: Book\n}",
        "pred near[a: Book; b: Book; c: Book] {}",
        "sig Shelf { width: int }",
        "fun width: int { 3 }",
        "sig Shelf { width: Float }",
        "sig Shelf { label: string }",
        "sig Shelf { full: bool }",
        "sig Shelf { books: Set<Book> }",
        "sig Shelf { books: Book* }",
        "sig Shelf { book: optional Book }",
        "sig Shelf { int width }",
        "sig Novel extends Bok {}",
    ];
    assert_snapshot!(gallery(&models, fixed));
}

#[test]
fn opens_and_older_spellings() {
    let models = [
        "sig Tool { sharp: Bool } fact { Tool.sharp = True }",
        "module shelf\nsig Shelf {} fact { first != last }",
        "open util/relation\nfact { some ord/first }",
        "sig Shelf {} fact { all a, b: Book | lt[a, b] }",
        "fact { some dom[cites] }",
        "open util/orderng[Book]",
        "var sig Lent in Book {} fact { all b: Book | next b in Lent }",
        "var sig Lent in Book {} fact { always previous no Lent }",
        "var sig Lent in Book {} run {} for 2 but 5 Time",
        "?dim Big\nfact { ?(Big) { some dom[cites] } }",
    ];
    assert_snapshot!(gallery(&models, fixed));
}

#[test]
fn no_fix_guesses_at_a_meaning() {
    let models = [
        "fact { Book.pages := 1 }",
        "fact { all b: Book | b.pages * 4 / 2 = 1 }",
        "fact { no pages and if some Book then no cites else some cites }",
        "fact { Book.cites = true }",
        "fact { always if some Book then no cites }",
        "fact { no pages and // then\n if some Book then no cites }",
        "fact { if some Book then no cites iff no pages }",
        "fact { if some Book then no cites\n else some cites or no pages }",
    ];
    for model in models {
        assert_eq!(fixes_of(&format!("{model}{SHELF}")), [], "{model}");
    }
}

#[test]
fn a_type_from_an_open_with_no_name_goes_by_its_module() {
    let stack = [("stack.als", "module stack[T] sig Cell {} fun top: Cell { Cell }")];
    let shown = errors_with("open stack[A] open stack[B] sig A, B {} pred p[a: A] {} fact { some top }", &stack);
    assert!(shown.contains("fun top: stack[B]/Cell") && !shown.contains("open$"), "{shown}");
}

fn first_fix(model: &str) -> String {
    let text = format!("{model}{SHELF}");
    let result = fixes_of(&text)[0].apply(&text);
    assert!(try_load(&result, &[]).is_ok(), "{result}");
    result.strip_suffix(SHELF).unwrap().to_owned()
}

#[test]
fn a_body_grows_only_to_the_last_use_of_its_variables() {
    assert_eq!(
        first_fix("fact { all a, b: Book | a != b  no a.cites  (some b.cites)  some Book }"),
        "fact { all a, b: Book { a != b  no a.cites  (some b.cites) }  some Book }"
    );
    assert_eq!(
        first_fix("fact { let c = Book | some c  no Book or { one Book  no c }  all c: Book | one c }"),
        "fact { let c = Book { some c  no Book or { one Book  no c } }  all c: Book | one c }"
    );
}

#[test]
fn a_foreign_operator_is_known_in_parentheses_too() {
    for (model, word, meant) in [
        ("fact { always (some Book implies next no Book) }", "next", "after"),
        ("fact { always (previous (no Book)) }", "previous", "before"),
        ("fact { (some Book release no Book) }", "release", "releases"),
        ("fact { some (Book union Book.cites) }", "union", "+"),
        ("fact { 2 * #Book > 3 }", "2 * #Book", "mul[2, #Book]"),
        ("fact {\n if some Book then no cites\n no pages iff no cites }", "if some Book then", "some Book implies"),
    ] {
        assert_eq!(first_fix(model), model.replace(word, meant));
    }
    for model in ["fact { (Book.next Book) }", "fact { (next(Book) = Book) }"] {
        assert!(!errors(&format!("{model}{SHELF}")).contains("after"), "{model}");
    }
}
