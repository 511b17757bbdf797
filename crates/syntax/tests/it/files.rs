//! Files as people save them.

use tombac_syntax::ast::ParagraphKind;
use tombac_syntax::{DecodeError, MAX_FILE_BYTES, Position, decode};

use crate::{file, module};

const TEXT: &str = "// café – 5 €\nsig Größe {}\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_encoding_gives_the_same_text() {
    let marked = format!("\u{feff}{TEXT}");
    let forms = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(TEXT, u16::to_le_bytes),
        utf16(TEXT, u16::to_be_bytes),
        b"// caf\xe9 \x96 5 \x80\nsig Gr\xf6\xdfe {}\n".to_vec(),
        [b"// caf\xe9 \x96 5 \x80\n", "sig Größe {}\n".as_bytes()].concat(),
        TEXT.replace('\n', "\r\n").into_bytes(),
        TEXT.replace('\n', "\r").into_bytes(),
    ];
    for bytes in forms {
        assert_eq!(decode(&bytes).as_deref(), Ok(TEXT), "{bytes:?}");
    }
}

#[test]
fn binary_and_huge_files_are_refused() {
    assert_eq!(decode(b"sig A {}\nPK\x03\x04\0"), Err(DecodeError::Binary { line: 2 }));
    assert_eq!(decode(&vec![0; MAX_FILE_BYTES + 1]), Err(DecodeError::TooLarge));
}

#[test]
fn names_in_any_script_and_spaces_of_any_kind() {
    for name in ["Узел", "节点", "ग्रन्थि", "ต้นไม้", "عقدة", "q\u{301}", "€uro", "_x\""]
    {
        let module = module(&format!("sig\u{a0}{name}\u{200b}\t{{\u{3000}}}\u{feff}\u{c}\u{1a}"));
        assert!(matches!(&module.paragraphs[0].kind, ParagraphKind::Sig(sig) if sig.names[0].text == name), "{name}");
    }
}

#[test]
fn both_spellings_of_an_accent_make_one_name() {
    let module = module("sig Cafe\u{301} {}");
    assert!(matches!(&module.paragraphs[0].kind, ParagraphKind::Sig(sig) if sig.names[0].text == "Caf\u{e9}"));
}

#[test]
fn positions_count_characters() {
    let file = file("a\r\néé x\n");
    assert_eq!(file.position(7), Position { line: 2, column: 4 });
    assert_eq!(file.position(99), Position { line: 3, column: 1 });
    assert_eq!([0, 2, 3, 4].map(|line| file.line(line)), ["", "éé x", "", ""]);
}
