//! Grouping. Where Alloy 6.2.0 has the construct, the right side is how it groups the left.

use tombac_syntax::ast::{Choice, ExprKind};
use tombac_syntax::parse_expression;

use crate::file;
use crate::show::show;

#[track_caller]
fn groups(cases: &[(&str, &str)]) {
    for (text, grouped) in cases {
        let expr = parse_expression(&file(text), false).unwrap_or_else(|errors| panic!("{text}: {errors:?}"));
        assert_eq!(show(&expr), *grouped, "{text}");
    }
}

#[test]
fn logical_operators() {
    groups(&[
        ("a or b iff c implies d and e until not f", "(a or (b iff (c => (d and (e until (not f))))))"),
        ("! a until b && c => d <=> e || f", "((((((not a) until b) and c) => d) iff e) or f)"),
        ("a => b => c", "(a => (b => c))"),
        ("a => b => c else d", "(a => (b => c else d))"),
        ("a => b else c => d else e", "(a => b else (c => d else e))"),
        ("a => b else c or d", "((a => b else c) or d)"),
        ("a iff b iff c", "((a iff b) iff c)"),
        ("a since b releases c", "((a since b) releases c)"),
        ("a ; b or c ; d", "(a ; ((b or c) ; d))"),
        ("always a = b and eventually after c", "((always (a = b)) and (eventually (after c)))"),
    ]);
}

#[test]
fn comparisons_and_tests() {
    groups(&[
        ("not a in b", "(not (a in b))"),
        ("a not in b + c", "(a !in (b + c))"),
        ("a ! = b", "(a != b)"),
        ("a =< b <= c", "((a <= b) <= c)"),
        ("no a & b = c", "((no (a & b)) = c)"),
        ("{ a not b some c }", "{a (not b) (some c)}"),
    ]);
}

#[test]
fn relational_operators() {
    groups(&[
        ("a + b ++ c & d -> e <: f :> g . h", "(a + (b ++ (c & (d -> (e <: (f :> (g . h)))))))"),
        ("a + b + c - d - e + f", "(((a + b + c) - d - e) + f)"),
        ("a -> b one -> lone c", "(a -> (b one->lone c))"),
        ("a set -> some b", "(a ->some b)"),
        ("a.b[c].d", "(((a . b)[c]) . d)"),
        ("a::~b[c, d][]", "(((a . (~ b))[c, d])[])"),
        ("a.b'", "(a . (b'))"),
        ("a.*b’", "(a . ((* b)'))"),
        ("this/a + seq/first + seq/Int + m / n/x + @f + this", "(this/a + seq/first + seq/Int + m/n/x + @f + this)"),
        ("a.disj[b] and pred/totalOrder[a, b]", "(((a . disj)[b]) and (pred/totalOrder[a, b]))"),
    ]);
}

#[test]
fn integers_and_literals() {
    groups(&[
        ("#a & b + 1", "((# (a & b)) + 1)"),
        ("a << b fun/add c fun/mul d >>> fun/max", "((a << (b fun/add (c fun/mul d))) >>> fun/max)"),
        ("a -1 = - 2", "((a - 1) = (-2))"),
        ("sum a.b + int[a].b + a.sum", "((sum (a . b)) + ((sum a) . b) + (sum a))"),
        ("0xF + 0x_01_00 + 0b101 + 0xFFFFFFFF + 4294967295", "(15 + 256 + 5 + (-1) + 4294967295)"),
        (r#""a\"\n--" + b""#, r#"("a\"\n--" + b")"#),
    ]);
}

#[test]
fn binders() {
    groups(&[
        ("a and all x: A | b or c", "(a and (all x: A | (b or c)))"),
        ("all x: A | a ; b", "((all x: A | a) ; b)"),
        ("some disj x, y: one A, z: A -> one B { a }", "(some disj x, y: one A, z: (A ->one B) | {a})"),
        ("a => not no x: A | b", "(a => (not (no x: A | b)))"),
        ("n = 1 + sum x: A | x.n", "(n = (1 + (sum x: A | (x . n))))"),
        ("let x = a, y = some x | y", "(let x = a, y = (some x) | y)"),
        ("{ x: A, y: x.r | p } + { disj x, y: A }", "({x: A, y: (x . r) | p} + {disj x, y: A | {}})"),
        ("{ disj[a, b] }", "{(disj[a, b])}"),
        ("f[some a, b]", "(f[(some a), b])"),
    ]);
}

#[test]
fn when_is_a_keyword_only_after_declarations() {
    groups(&[
        ("all x: set A when some x | p", "(all x: set A when (some x) | p)"),
        ("no x: A when { d } { p }", "(no x: A when {d} | {p})"),
        ("all when: when when when | when", "(all when: when when when | when)"),
    ]);
}

#[test]
fn variation() {
    groups(&[
        ("?(A || !B.t && C => D <=> true)[1, 2].r", "(?((A || (((!B.t && C) => D) <=> true)))[1, 2] . r)"),
        ("?(A) { p } and ?(B)[x, y]'", "(?(A) {p} and (?(B)[x, y]'))"),
        ("?D[a: some x, b: no y, else: {}]", "?D[a: (some x), b: (no y), else: {}]"),
        ("?D[a: p and some x, b: {}]", "?D[a: (p and (some x)), b: {}]"),
        ("?D[a: some x, y: A | p, b: q]", "?D[a: (some x, y: A | p), b: q]"),
        ("?D[a: some x, b: some y, z: A { p }]", "?D[a: (some x), b: (some y, z: A | {p})]"),
    ]);
}

#[test]
fn rejects_what_alloy_rejects() {
    let rejected =
        ["a & !b", "# no a", "a or b and all x: A | p", "n = sum x: A | 1", "all x: A {} or b", "a[b]'", "1_0"];
    for text in rejected {
        assert!(parse_expression(&file(text), false).is_err(), "{text}");
    }
}

#[test]
fn spans_can_be_cut_out_of_the_text() {
    let file = file("x + ?(A)[ (a + b).c , (d) & (e) ] ");
    let ExprKind::Nary(_, operands) = &parse_expression(&file, false).unwrap().kind else { panic!("not a union") };
    let ExprKind::Choice(choice) = &operands[1].kind else { panic!("not a choice") };
    let Choice::Binary { then, otherwise, .. } = &**choice else { panic!("not binary") };
    let texts = [operands[1].span, then.span, otherwise.span].map(|span| file.slice(span));
    assert_eq!(texts, ["?(A)[ (a + b).c , (d) & (e) ]", "(a + b).c", "(d) & (e)"]);
}
