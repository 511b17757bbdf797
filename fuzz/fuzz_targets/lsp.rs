//! After any edits of any text, the language server answers every request, and none with an internal error.
//!
//! The input is a text, then edits, with a zero byte before each. An edit is a line, a column and a length, one byte
//! each, and then the new text.

#![no_main]

use std::io::Cursor;

use serde_json::{Value, json};
use tombac_lsp::{Options, serve};

const REQUESTS: &str = "hover definition references documentHighlight prepareRename rename completion signatureHelp \
    documentSymbol semanticTokens/full formatting codeLens codeAction";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut parts = data.split(|&byte| byte == 0);
    let text = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let encoding = ["utf-8", "utf-16", "utf-32"][data.len() % 3];
    let language = if text.contains("```") { "markdown" } else { "alloy" };
    let document = json!({"uri": "untitled:fuzz", "version": 0, "languageId": language, "text": text});
    let mut messages = vec![
        json!({"id": 0, "method": "initialize", "params": {"capabilities": {"general": {"positionEncodings": [encoding]}}}}),
        json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}),
    ];
    for edit in parts.take(4).chain([&[1, 1, 1][..]]) {
        let [line, column, length, new @ ..] = edit else { continue };
        let start = json!({"line": line - 1, "character": column - 1});
        let end = json!({"line": line - 1, "character": u32::from(column - 1) + u32::from(length - 1)});
        let change = json!({"range": {"start": start, "end": end}, "text": String::from_utf8_lossy(new)});
        let document = json!({"uri": "untitled:fuzz", "version": messages.len()});
        messages.push(json!({"method": "textDocument/didChange", "params": {"textDocument": document, "contentChanges": [change]}}));
        for request in REQUESTS.split_whitespace() {
            let params = json!({"textDocument": document, "position": end, "range": change["range"], "newName": "a"});
            messages.push(json!({"id": messages.len(), "method": format!("textDocument/{request}"), "params": params}));
        }
    }
    let frames = messages.iter().map(Value::to_string).map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    let mut output = Vec::new();
    serve(Cursor::new(frames.collect::<String>()), &mut output, Options::default()).unwrap();
    let output = String::from_utf8(output).unwrap();
    // A line end is escaped inside a body, so each body follows a blank line.
    let bodies = output.split("\r\n\r\n").skip(1);
    let bodies = bodies.map(|rest| serde_json::Deserializer::from_str(rest).into_iter::<Value>().next().unwrap().unwrap());
    let responses: Vec<Value> = bodies.filter(|message| message.get("method").is_none()).collect();
    assert_eq!(responses.len(), messages.iter().filter(|message| message.get("id").is_some()).count());
    assert!(responses.iter().all(|response| response["error"]["code"] != -32603), "{responses:?}");
});
