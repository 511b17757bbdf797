//! A client that talks to the server through pipes, as an editor does.

use std::collections::HashMap;
use std::io::{BufReader, PipeWriter, Write, pipe};
use std::sync::mpsc::{Receiver, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use lsp_server::Message;
use serde_json::{Value, json};
use tempfile::TempDir;
use tombac_lsp::{Options, serve};

/// Marks the cursor in a test's text.
pub const CURSOR: char = '‸';

pub struct Editor {
    pub folder: TempDir,
    pub input: PipeWriter,
    pub server: JoinHandle<std::io::Result<bool>>,
    inbox: Receiver<Value>,
    /// What came while something else was awaited.
    pub backlog: Vec<Value>,
    /// By URI.
    pub texts: HashMap<String, String>,
    encoding: String,
    count: i32,
}

impl Editor {
    pub fn new() -> Self {
        Self::counting_in("utf-16")
    }

    pub fn counting_in(encoding: &str) -> Self {
        let mut editor = Self::uninitialized();
        let capabilities = json!({
            "general": {"positionEncodings": [encoding]},
            "window": {"workDoneProgress": true, "showDocument": {"support": true}},
            "workspace": {"codeLens": {"refreshSupport": true}},
            "textDocument": {
                "hover": {"contentFormat": ["markdown"]},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            },
        });
        let result = editor.ask("initialize", json!({"capabilities": capabilities, "rootUri": editor.uri("")}));
        editor.encoding = result["capabilities"]["positionEncoding"].as_str().unwrap().to_owned();
        assert_eq!(editor.encoding, encoding);
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uninitialized() -> Self {
        let ((server_input, input), (output, server_output)) = (pipe().unwrap(), pipe().unwrap());
        let folder = TempDir::new().unwrap();
        let options = Options { library_folder: Some(folder.path().join(".cache")), ..Options::default() };
        let server = std::thread::spawn(move || serve(BufReader::new(server_input), server_output, options));
        let (sender, inbox) = channel();
        std::thread::spawn(move || {
            let mut output = BufReader::new(output);
            while let Some(message) = Message::read(&mut output).transpose() {
                // The library cannot read the response to what had no valid id.
                _ = sender.send(message.map_or(json!({"unreadable": true}), |message| json!(message)));
            }
        });
        let (backlog, texts, encoding) = Default::default();
        Self { folder, input, server, inbox, backlog, texts, encoding, count: 0 }
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.into() } else { format!("file://{}/{name}", self.folder.path().display()) }
    }

    pub fn save(&mut self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
        self.texts.insert(self.uri(name), text.into());
    }

    pub fn send_bytes(&mut self, body: &[u8]) {
        write!(self.input, "Content-Length: {}\r\n\r\n", body.len()).unwrap();
        self.input.write_all(body).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_bytes(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string().as_bytes());
    }

    /// The first message that `is_wanted`. The server's requests are granted on the way.
    #[track_caller]
    pub fn wait(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.backlog.iter().position(&is_wanted) {
                return self.backlog.remove(at);
            }
            let Ok(message) = self.inbox.recv_timeout(Duration::from_secs(60)) else {
                panic!("only {:#?}", self.backlog)
            };
            if message.get("method").is_some() && message.get("id").is_some() {
                self.send_bytes(json!({"id": message["id"], "result": null}).to_string().as_bytes());
            }
            self.backlog.push(message);
        }
    }

    /// The whole response.
    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        self.send_bytes(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string().as_bytes());
        self.wait(|message| message["id"] == id && message.get("method").is_none())
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let response = self.request(method, params);
        response.get("result").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    /// Gives the parameters of a request about the cursor, or about the start if the text marks none.
    pub fn open(&mut self, name: &str, marked: &str) -> Value {
        let (uri, text) = (self.uri(name), marked.replace(CURSOR, ""));
        self.count += 1;
        self.backlog.retain(|message| message["params"]["uri"] != uri);
        let language = if text.contains("```") { "markdown" } else { "alloy" };
        let document = json!({"uri": uri, "languageId": language, "version": self.count, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        let position = self.position(&text, marked.find(CURSOR).unwrap_or(0));
        self.texts.insert(uri.clone(), text);
        json!({"textDocument": {"uri": uri}, "position": position, "range": {"start": position, "end": position}})
    }

    /// The result of a request at the cursor of a new model.
    #[track_caller]
    pub fn ask_at(&mut self, method: &str, marked: &str) -> Value {
        let params = self.open("main.als", marked);
        self.ask(&format!("textDocument/{method}"), params)
    }

    pub fn edit(&mut self, name: &str, bytes: std::ops::Range<usize>, new: &str) {
        let uri = self.uri(name);
        let [start, end] = [bytes.start, bytes.end].map(|offset| self.position(&self.texts[&uri], offset));
        self.texts.get_mut(&uri).unwrap().replace_range(bytes, new);
        self.count += 1;
        let (document, change) =
            (json!({"uri": uri, "version": self.count}), json!({"range": {"start": start, "end": end}, "text": new}));
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
    }

    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.texts[&self.uri(name)].find(old).unwrap();
        self.edit(name, start..start + old.len(), new);
    }

    /// The next list that is published for a file.
    #[track_caller]
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        let published = self.wait(|it| it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == uri);
        published["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// The code of each diagnostic in the next list, and the text under it.
    #[track_caller]
    pub fn problems(&mut self, name: &str) -> Vec<String> {
        let (diagnostics, uri) = (self.diagnostics(name), self.uri(name));
        diagnostics
            .iter()
            .map(|it| format!("{} {}", it["code"].as_str().unwrap(), self.under(&uri, &it["range"])))
            .collect()
    }

    fn width(&self, text: &str) -> usize {
        match self.encoding.as_str() {
            "utf-8" => text.len(),
            "utf-16" => text.encode_utf16().count(),
            _ => text.chars().count(),
        }
    }

    pub fn position(&self, text: &str, offset: usize) -> Value {
        let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
        json!({"line": before.matches('\n').count(), "character": self.width(before.rsplit('\n').next().unwrap())})
    }

    /// Panics unless both ends are real places in the text.
    #[track_caller]
    pub fn bytes(&self, text: &str, range: &Value) -> std::ops::Range<usize> {
        let offsets = || (0..=text.len()).filter(|&at| text.is_char_boundary(at) && !splits_line_end(text, at));
        let [start, end] = ["start", "end"].map(|side| {
            let line = range[side]["line"].as_u64().unwrap() as usize;
            let is_start = |&at: &usize| at == 0 || text[..at].ends_with(['\n', '\r']);
            let start = offsets().filter(is_start).nth(line).unwrap_or_else(|| panic!("{range} in {text:?}"));
            let mut on_line =
                offsets().skip_while(|&at| at < start).take_while(|&at| !text[start..at].contains(['\n', '\r']));
            on_line
                .find(|&at| range[side]["character"] == self.width(&text[start..at]))
                .unwrap_or_else(|| panic!("{range} in {text:?}"))
        });
        start..end
    }

    #[track_caller]
    pub fn under(&self, uri: &str, range: &Value) -> &str {
        &self.texts[uri][self.bytes(&self.texts[uri], range)]
    }

    /// The line that each location is on, with the location in `«»`.
    pub fn lines_at(&self, locations: &Value) -> Vec<String> {
        let show = |location: &Value| {
            let uri = location["uri"].as_str().unwrap();
            let text = self
                .texts
                .get(uri)
                .cloned()
                .unwrap_or_else(|| std::fs::read_to_string(&uri["file://".len()..]).unwrap());
            let bytes = self.bytes(&text, &location["range"]);
            let (before, after) =
                (text[..bytes.start].rsplit('\n').next().unwrap(), text[bytes.end..].lines().next().unwrap_or(""));
            format!("{before}«{}»{after}", &text[bytes])
        };
        locations.as_array().unwrap().iter().map(show).collect()
    }

    /// A file's text after some edits.
    pub fn edited(&self, name: &str, edits: &Value) -> String {
        let mut text = self.texts[&self.uri(name)].clone();
        let edits = edits.as_array().into_iter().flatten();
        let mut edits: Vec<_> =
            edits.map(|it| (self.bytes(&text, &it["range"]), it["newText"].as_str().unwrap())).collect();
        edits.sort_by_key(|(bytes, _)| bytes.start);
        edits.into_iter().rev().for_each(|(bytes, new)| text.replace_range(bytes, new));
        text
    }

    pub fn changed(&self, name: &str, workspace_edit: &Value) -> String {
        self.edited(name, &workspace_edit["changes"][self.uri(name)])
    }
}

pub fn splits_line_end(text: &str, at: usize) -> bool {
    text[..at].ends_with('\r') && text[at..].starts_with('\n')
}

/// One key of each item in a list.
pub fn each<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item.pointer(key).and_then(Value::as_str).unwrap_or("")).collect()
}
