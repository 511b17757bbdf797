//! The style, and what formatting must keep.

use tombac_format::{format, format_saved};
use tombac_syntax::{Code, FileId, SourceFile, decode};

fn formatted(name: &str, text: &str) -> String {
    let once = format(&SourceFile::new(FileId(0), name, text)).unwrap();
    assert_eq!(format(&SourceFile::new(FileId(0), name, once.as_str())).unwrap(), once, "formatting again");
    once
}

fn saved(bytes: &[u8]) -> Result<Vec<u8>, Code> {
    format_saved(&SourceFile::new(FileId(0), "m.als", decode(bytes).unwrap()), bytes).map_err(|errors| errors[0].code)
}

#[test]
fn spacing() {
    for (text, expected) in [
        ("module a / b [ exactly X,Y ] < p >", "module a/b[exactly X, Y]<p>"),
        ("open ../lib/g [ A ]as g", "open ../lib/g[A] as g"),
        ("sig A,B extends C{r :A lone->set B,s:seq A}{ }", "sig A, B extends C { r: A lone -> set B, s: seq A } {}"),
        ("pred A . p (x:A){! x in x . ^ r&&x ! =@ r}", "pred A.p(x: A) { !x in x.^r && x != @r }"),
        ("fun f [ ] :Int{# A-1+f[ - 1]- - 2}", "fun f[]: Int { #A - 1 + f[-1] - -2 }"),
        ("fact{not(a)=>r '={x:A|x<y};b}", "fact { not (a) => r' = { x: A | x < y }; b }"),
        ("fact { some a     no b no c }", "fact { some a  no b no c }"),
        ("x :run{}for 3 but 2 .. 8 : 2 A,1 .. steps", "x: run {} for 3 but 2..8:2 A, 1.. steps"),
        ("run p for 1 but { atoms:[-1,bw(2)] }Int", "run p for 1 but {atoms: [-1, bw(2)]} Int"),
        ("run p for - 4 .. - 1 Int", "run p for -4..-1 Int"),
        ("fact{all x:set A when(p[x])|q}", "fact { all x: set A when (p[x]) | q }"),
        ("? dim D{a,b}", "?dim D { a, b }"),
        ("? ( D . a )fact{? D [a :1,else :2]=?(E) [x,y]}", "?(D.a) fact { ?D[a: 1, else: 2] = ?(E)[x, y] }"),
        ("run p?with(!E)", "run p ?with (!E)"),
        ("pred after[s,s':S]{s' . var=s}", "pred after[s, s': S] { s'.var = s }"),
        ("fact{a'b}", "fact { a'b }"),
        ("fact{x=\"a  // b\"/*c*/}--d  ", "fact { x = \"a  // b\" /*c*/ } --d"),
    ] {
        assert_eq!(formatted("m.als", text), format!("{expected}\n"));
    }
}

#[test]
fn indentation() {
    let expected = "\
abstract
sig A
  extends B {
  r: A ->
    B,
  // last
}
{
  some r
}

pred p[a: A,
  b: B] {
  all x: A,
      y: B |
    x in y implies
      some x
  some z:
      A + B |
    no z
  a
  or b
  a implies {
    b
  } else {
    c
  }
  a => b
  else c => d
  else e
  a
    => b
    else c
  let x = a |
  let y = b |
    x = (y +
      x)
}

run p
  for 3
";
    for margin in ["", "\t\t"] {
        let text: String = expected.lines().map(|line| format!("{margin}{} \n", line.trim())).collect();
        assert_eq!(formatted("m.als", &text), expected);
    }
}

#[test]
fn blank_lines_and_comments() {
    let text = "\n\n/* a\n\n\n\tb */\n\n\nsig A {\n\t/*\n\t * c\n\t */\n\tr: A,     // d\n\t          // e\n\tlong: A -- f\n}\n\n";
    let expected =
        "/* a\n\n\n\tb */\n\nsig A {\n  /*\n   * c\n   */\n  r: A,   // d\n          // e\n  long: A -- f\n}\n";
    assert_eq!(formatted("m.als", text), expected);
    assert_eq!(formatted("m.als", " \n\n"), "");
}

#[test]
fn markdown_changes_only_inside_alloy_fences() {
    let text = "a  \n\n\n```alloy\nsig A{\n```\n```c\nx{ }\n```\n>```alloy\n>r:A,\n>\n>\n>s:A\n>```\n\n1. ```alloy\n    }\n   ```\nz ";
    let expected = "a  \n\n\n```alloy\nsig A {\n```\n```c\nx{ }\n```\n>```alloy\n>   r: A,\n>\n>   s: A\n>```\n\n1. ```alloy\n   }\n   ```\nz ";
    assert_eq!(formatted("m.md", text), expected);
}

#[test]
fn encodings_and_line_ends_are_kept() {
    assert_eq!(saved(b"\xef\xbb\xbfsig A{}\r\n\r\n\r\nsig B{}").unwrap(), b"\xef\xbb\xbfsig A {}\r\n\r\nsig B {}\r\n");
    assert_eq!(saved(b"sig A{}//\xe9\r \nsig B{}//\xc3\xa9\n").unwrap(), b"sig A {} //\xe9\r\rsig B {} //\xc3\xa9\n");
    for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
        for mark in ["", "\u{feff}"] {
            let utf16 = |text: &str| format!("{mark}{text}").encode_utf16().flat_map(bytes_of).collect::<Vec<_>>();
            assert_eq!(saved(&utf16("sig A{}//\u{1f600}\r\n")).unwrap(), utf16("sig A {} //\u{1f600}\r\n"));
            assert_eq!(saved(&[utf16("sig A{}//"), bytes_of(0xd800).into()].concat()), Err(Code::UNREADABLE));
        }
    }
}

#[test]
fn deep_and_long_input() {
    let deep = formatted("m.als", &format!("fact {}a\n{}", "{\n".repeat(200), "}\n".repeat(200)));
    assert_eq!(deep.lines().map(str::len).max(), Some(81));
    let long = formatted("m.als", &format!("fact{{a{}}}", "+a/**/".repeat(50_000)));
    assert_eq!(long, format!("fact {{ a{} }}\n", " + a /**/".repeat(50_000)));
    assert!(saved(format!("fact {}", "{".repeat(100_000)).as_bytes()).is_err());
}
