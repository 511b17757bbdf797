//! Random edits, with every request after each. The fuzz target `lsp` does the same without end.

use serde_json::Value;

use crate::support::{Editor, splits_line_end};

const MODEL: &str = "open util/ordering[Größe] as o\r\n?dim Big { a, b }\nenum E { X, Y }
sig Größe { var next: lone Größe, ?(Big.a) n: Int } { some this } // 😀
let twice[x] = x.next.next
fun far[g: Größe]: set Größe { twice[g] + o/first }
pred near[a, b: Größe] { all c: far[a] when c != b | let d = c.next' | ?Big[a: d, else: c] in b }
assert Safe { always no { g: Größe | g.near[g] } }
check Safe for 2 but 3 steps\n";

const PIECES: &str = ". { } [ ] ( ) , : | / ? ' @ $ \" /* -- \n \r\n \r \u{feff} 𐐀 é → sig pred fun let all open \
    enum run one in if 1 * ; ```alloy\n ```\n Größe next o/ ?(Big. util/";

const REQUESTS: &str = "hover definition references documentHighlight prepareRename rename completion signatureHelp \
    documentSymbol semanticTokens/full formatting codeLens codeAction";

/// Every range in an answer, each once.
fn ranges<'a>(value: &'a Value, found: &mut Vec<&'a Value>) {
    match value {
        Value::Object(map) if map.get("uri").is_some_and(|uri| uri.to_string().contains(".cache")) => {}
        Value::Object(map) if map.contains_key("start") => found.extend((!found.contains(&value)).then_some(value)),
        Value::Object(map) => map.values().for_each(|each| ranges(each, found)),
        Value::Array(list) => list.iter().for_each(|each| ranges(each, found)),
        _ => {}
    }
}

#[test]
fn every_answer_lies_in_the_text_after_any_edits() {
    let pieces: Vec<&str> = PIECES.split(' ').chain([" ", "", ""]).collect();
    for seed in 0..24 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut editor = Editor::counting_in(["utf-8", "utf-16", "utf-32"][seed as usize % 3]);
        let (name, text) =
            if seed % 4 == 0 { ("m.md", format!("é\n```alloy\n{MODEL}```\n")) } else { ("m.als", MODEL.into()) };
        let (mut params, uri) = (editor.open(name, &text), editor.uri(name));
        params["newName"] = "renamed".into();
        for _ in 0..8 {
            let text = editor.texts[&uri].clone();
            let places: Vec<_> =
                (0..=text.len()).filter(|&at| text.is_char_boundary(at) && !splits_line_end(&text, at)).collect();
            let (first, piece) = (random.usize(..places.len()), pieces[random.usize(..pieces.len())]);
            let start = places[first];
            editor.edit(name, start..places[(first + random.usize(..6)).min(places.len() - 1)], piece);
            let text = editor.texts[&uri].clone();
            params["position"] = editor.position(&text, start + piece.len());
            params["range"]["end"] = editor.position(&text, text.len());
            for request in REQUESTS.split_whitespace() {
                let response = editor.request(&format!("textDocument/{request}"), params.clone());
                let may_refuse = request.ends_with("ename") && response["error"]["code"] == -32803;
                assert!(response.get("result").is_some() || may_refuse, "{request} at {start} of {text:?}: {response}");
                let mut found = Vec::new();
                ranges(&response, &mut found);
                assert!(found.iter().map(|range| editor.bytes(&text, range)).all(|bytes| bytes.start <= bytes.end));
            }
        }
        assert!(
            !editor.backlog.iter().any(|message| message["method"] == "window/showMessage"),
            "{:?}",
            editor.backlog
        );
    }
}
