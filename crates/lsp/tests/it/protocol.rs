//! Positions, URIs, and messages that are out of order or malformed.

use std::io::{Cursor, Write};

use serde_json::json;
use tombac_lsp::{Options, serve};

use crate::support::Editor;

#[test]
fn positions_are_right_in_each_encoding_and_with_each_line_end() {
    for encoding in ["utf-8", "utf-16", "utf-32"] {
        let mut editor = Editor::counting_in(encoding);
        for (mark, end) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r")] {
            let text = format!("{mark}/* 😀 */ sig 𐐀é {{ 名: 𐐀é }}{end}/* שלום */ fact {{ some ‸名 + 不明 }}{end}");
            let cursor = editor.open("main.als", &text);
            assert_eq!(editor.problems("main.als"), ["unknown-name 不明"]);
            let found = editor.ask("textDocument/definition", cursor);
            assert_eq!(
                (&found[0]["range"]["start"]["line"], editor.under(&editor.uri("main.als"), &found[0]["range"])),
                (&json!(0), "名")
            );
            editor.replace("main.als", "名:", "名, 不明:");
            assert_eq!(editor.problems("main.als"), [""; 0]);
        }
    }
}

#[test]
fn a_file_is_found_however_its_uri_is_spelt() {
    let mut editor = Editor::new();
    editor.save("a b#é/lib.als", "sig OnDisk {}");
    let library = editor.uri("a%20b%23%c3%a9/x/../%6Cib.als").replace("file://", "FILE://localhost");
    editor.open(&library, "sig Item {}");
    let cursor = editor.open("a%20b%23%C3%A9/main.als", "open lib fact { some ‸Item }");
    assert_eq!(editor.ask("textDocument/definition", cursor.clone())[0]["uri"], library);
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": library}}));
    let cursor = json!({"textDocument": cursor["textDocument"], "position": {"line": 0, "character": 6}});
    assert_eq!(editor.ask("textDocument/definition", cursor)[0]["uri"], editor.uri("a%20b%23%C3%A9/lib.als"));
    for uri in ["untitled:1", "git:/main.als?%7B", "file:", "file:///%FF%00.als", "x:"] {
        editor.open(uri, "open util/boolean fact { some Missing }");
        assert_eq!(editor.problems(uri), ["unknown-name Missing"], "{uri}");
    }
}

#[test]
fn requests_out_of_turn_get_their_errors() {
    let mut editor = Editor::uninitialized();
    let mut code = |method: &str, params| editor.request(method, params)["error"]["code"].as_i64();
    assert_eq!(code("textDocument/hover", json!({})), Some(-32002));
    assert_eq!(code("initialize", json!({"capabilities": {"general": 7}})), None);
    assert_eq!(code("initialize", json!({})), Some(-32600));
    assert_eq!(code("no/such/method", json!({})), Some(-32601));
    assert_eq!(code("textDocument/hover", json!([1])), Some(-32602));
    assert_eq!(code("workspace/executeCommand", json!({"command": "tombac.run"})), Some(-32602));
    assert_eq!(code("textDocument/codeLens", json!({"textDocument": {"uri": "untitled:closed"}})), Some(-32803));
    assert_eq!(code("shutdown", json!(null)), None);
    assert_eq!(code("textDocument/hover", json!({})), Some(-32600));
    editor.notify("exit", json!(null));
    assert!(editor.server.join().unwrap().unwrap());
}

#[test]
fn a_malformed_message_ends_nothing() {
    let mut editor = Editor::new();
    for body in [&b"{"[..], b"[]", b"", b"\xff", br#"{"id": 1.5, "method": "shutdown"}"#] {
        editor.send_bytes(body);
        editor.wait(|message| message["unreadable"] == true);
    }
    editor
        .notify("textDocument/didChange", json!({"textDocument": {"uri": "x:1", "version": 1}, "contentChanges": []}));
    editor.notify("textDocument/didOpen", json!(3));
    editor.send_bytes(
        br#"{"method": "textDocument/didOpen", "params": {"textDocument":
        {"uri": "x:1", "languageId": "alloy", "version": 1, "text": "/* \ud83d \ud83d\ude00 */ fact { B }"}}}"#,
    );
    assert_eq!(editor.diagnostics("x:1")[0]["range"]["start"]["character"], 18);
    let far = json!({"line": u32::MAX, "character": u32::MAX});
    assert!(editor.ask("textDocument/hover", json!({"textDocument": {"uri": "x:1"}, "position": far})).is_null());
    editor.input.write_all(b"Content-Length: 99\r\n\r\n{").unwrap();
    drop(editor.input);
    assert!(!editor.server.join().unwrap().unwrap());
}

#[test]
fn input_that_is_not_in_frames_is_an_error() {
    for input in ["sig A {}\n", "Content-Length: x\r\n\r\n", "Content-Length: 99999999999\r\n\r\n"] {
        assert!(serve(Cursor::new(input), Vec::new(), Options::default()).is_err(), "{input}");
    }
}
