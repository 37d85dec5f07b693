//! A small editor. It counts positions by itself, so that it checks the server's counting.

use std::io::{BufReader, Write};
use std::ops::Range;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

pub const URI: &str = "file:///work%20shop/document";
/// Marks the cursor in a text.
const CURSOR: char = '‸';

pub struct Editor {
    server: Child,
    inbox: Receiver<Value>,
    pub capabilities: Value,
    /// Of the one document, which is at [`URI`].
    pub text: String,
    pub cursor: usize,
    pub diagnostics: Vec<Value>,
}

/// Messages.
impl Editor {
    /// With a server that has been sent nothing.
    pub fn start() -> Editor {
        let mut command = Command::new(env!("CARGO_BIN_EXE_quintet"));
        let mut server = command.args(["lsp", "--stdio"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, inbox)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            while let Some(message) = read_message(&mut output) {
                _ = sender.send(message);
            }
        });
        Editor { server, inbox, capabilities: Value::Null, text: String::new(), cursor: 0, diagnostics: Vec::new() }
    }

    /// With a server that is ready, and knows what this editor understands.
    pub fn understanding(features: Value) -> Editor {
        let mut editor = Editor::start();
        let response = editor.request("initialize", json!({ "capabilities": { "textDocument": features } }));
        editor.capabilities = response["result"]["capabilities"].clone();
        editor.notify("initialized", json!({}));
        editor
    }

    /// One that understands all but Markdown.
    pub fn new() -> Editor {
        let all = json!({ "valueSet": (1..=26).collect::<Value>() });
        let literals = json!({ "codeActionKind": { "valueSet": ["quickfix"] } });
        Editor::understanding(json!({
            "codeAction": { "codeActionLiteralSupport": literals, "isPreferredSupport": true },
            "completion": { "completionItemKind": all },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": all },
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1, 2] } },
            "rename": { "prepareSupport": true },
        }))
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: impl AsRef<[u8]>) {
        let body = body.as_ref();
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn receive(&mut self) -> Value {
        self.inbox.recv_timeout(Duration::from_secs(300)).expect("the server says something")
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The response, which must be the next message.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({ "jsonrpc": "2.0", "id": method, "method": method, "params": params }).to_string());
        let response = self.receive();
        assert_eq!((&response["jsonrpc"], &response["id"]), (&json!("2.0"), &json!(method)), "{response}");
        response
    }

    /// Waits for the server to end by itself.
    pub fn exit_status(mut self) -> i32 {
        let _still_open = self.server.stdin.take();
        self.server.wait().unwrap().code().unwrap()
    }

    pub fn hang_up(mut self) -> i32 {
        self.server.wait().unwrap().code().unwrap()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.wait();
    }
}

fn read_message(output: &mut impl std::io::BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&count| count > 0)?;
    }
    let mut body = vec![0; header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap()];
    output.read_exact(&mut body).unwrap();
    Some(serde_json::from_slice(&body).unwrap())
}

/// The document.
impl Editor {
    pub fn with(language: &str, text: &str) -> Editor {
        let mut editor = Editor::new();
        editor.open(language, text);
        editor
    }

    pub fn open(&mut self, language: &str, text: &str) -> &mut Editor {
        (self.text, self.cursor) = (text.replace(CURSOR, ""), text.find(CURSOR).unwrap_or(0));
        let document = json!({ "uri": URI, "languageId": language, "version": 1, "text": self.text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.await_diagnostics();
        self
    }

    pub fn await_diagnostics(&mut self) -> Value {
        let message = self.receive();
        assert_eq!(message["method"], "textDocument/publishDiagnostics", "{message}");
        self.diagnostics = list(&message["params"]["diagnostics"]).to_vec();
        message["params"].clone()
    }

    /// Tells the server of changes, and leaves `text` to the caller.
    pub fn change(&mut self, changes: Value) {
        let params = json!({ "textDocument": { "uri": URI, "version": 2 }, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
        assert_eq!(self.await_diagnostics()["version"], 2);
    }

    /// Makes `TextEdit`s, and sends them as incremental changes.
    pub fn apply(&mut self, edits: &Value) {
        let mut edits = list(edits).to_vec();
        edits.sort_by_key(|edit| self.span(&edit["range"]).start);
        let spans: Vec<Range<usize>> = edits.iter().map(|edit| self.span(&edit["range"])).collect();
        assert!(spans.windows(2).all(|pair| pair[0].end <= pair[1].start), "edits overlap: {edits:?}");
        for (span, edit) in spans.into_iter().zip(&edits).rev() {
            self.text.replace_range(span, string(&edit["newText"]));
        }
        self.change(
            edits.iter().rev().map(|edit| json!({ "range": edit["range"], "text": edit["newText"] })).collect(),
        );
    }

    /// The response to a request about the document and the cursor, with more parameters.
    pub fn try_ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": URI });
        if params["position"].is_null() {
            params["position"] = self.position(self.cursor);
        }
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn ask_with(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.try_ask(method, params);
        response.get_mut("result").map(Value::take).unwrap_or_else(|| panic!("{response} in:\n{}", self.text))
    }

    pub fn ask(&mut self, method: &str) -> Value {
        self.ask_with(method, json!({}))
    }

    /// Renames what is at the cursor, and gives the new text or the server's reason.
    pub fn rename(&mut self, name: &str) -> Result<String, String> {
        let response = self.try_ask("rename", json!({ "newName": name }));
        if let Some(error) = response.get("error") {
            return Err(string(&error["message"]).to_owned());
        }
        self.apply(&response["result"]["changes"][URI]);
        Ok(self.text.clone())
    }

    pub fn completions(&mut self) -> Vec<String> {
        list(&self.ask("completion")["items"]).iter().map(|item| string(&item["label"]).to_owned()).collect()
    }

    /// Each semantic token's place, with its type and modifiers as in `variable.declaration`.
    pub fn colours(&mut self, method: &str, params: Value) -> Vec<(Range<usize>, String)> {
        let data: Vec<usize> = serde_json::from_value(self.ask_with(method, params)["data"].take()).unwrap();
        let (legend, mut line, mut character) = (&self.capabilities["semanticTokensProvider"]["legend"], 0, 0);
        let decode = |token: &[usize]| {
            (line, character) = (line + token[0], token[1] + if token[0] == 0 { character } else { 0 });
            let [start, end] = [0, token[2]].map(|more| self.offset(&position(line, character + more)));
            let modifiers =
                list(&legend["tokenModifiers"]).iter().enumerate().filter(|(bit, _)| token[4] >> bit & 1 == 1);
            let words = [&legend["tokenTypes"][token[3]]].into_iter().chain(modifiers.map(|(_, word)| word));
            (start..end, words.map(string).collect::<Vec<_>>().join("."))
        };
        data.chunks(5).map(decode).collect()
    }
}

/// Positions.
impl Editor {
    pub fn position(&self, offset: usize) -> Value {
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset) - 1;
        position(line, self.text[starts[line]..offset].encode_utf16().count())
    }

    pub fn range(&self, span: Range<usize>) -> Value {
        json!({ "start": self.position(span.start), "end": self.position(span.end) })
    }

    pub fn span(&self, range: &Value) -> Range<usize> {
        self.offset(&range["start"])..self.offset(&range["end"])
    }

    /// The document with brackets around the `range` of each thing.
    pub fn marked(&self, things: &[Value]) -> String {
        let mut text = self.text.clone();
        for span in things.iter().rev().map(|thing| self.span(&thing["range"])) {
            text.replace_range(span.clone(), &format!("«{}»", &self.text[span]));
        }
        text
    }

    /// The position must be in the text.
    fn offset(&self, position: &Value) -> usize {
        let [line, character] = ["line", "character"].map(|key| position[key].as_u64().expect("a position") as usize);
        let start = self.line_starts()[line];
        let content = self.text[start..].split(['\r', '\n']).next().unwrap();
        start + String::from_utf16(&content.encode_utf16().collect::<Vec<_>>()[..character]).unwrap().len()
    }

    fn line_starts(&self) -> Vec<usize> {
        let ends = self.text.match_indices(['\r', '\n']).filter(|(at, _)| !self.text[*at..].starts_with("\r\n"));
        [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect()
    }
}

pub fn position(line: usize, character: usize) -> Value {
    json!({ "line": line, "character": character })
}

#[track_caller]
pub fn list(json: &Value) -> &[Value] {
    json.as_array().unwrap_or_else(|| panic!("{json} is no list"))
}

#[track_caller]
pub fn string(json: &Value) -> &str {
    json.as_str().unwrap_or_else(|| panic!("{json} is no string"))
}
