//! The command and its language server, as a user and an editor meet them.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::{env, fs};

use serde_json::{Value, json};

use super::{AS_COMMAND, Test};

pub const TESTS: &[Test] = &[("has_every_tool", has_every_tool), ("serves_an_editor", serves_an_editor)];

const PROGRAM: &str = "let rec scale k v =
  let (x, y) = v in
  (k *. x, k *. y)
in
let (x, _) = scale 2.0 (1.5, 0.0) in
print_int (truncate x)
";

fn mincaml() -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.env(AS_COMMAND, "1").stdin(Stdio::null());
    command
}

fn has_every_tool() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.ml"), PROGRAM).unwrap();
    fs::write(folder.path().join("wrong.ml"), "print_int 1.5").unwrap();
    fs::write(folder.path().join("fails.ml"), "print_int (1 / 0)").unwrap();
    for (words, status, part) in [
        ("run a.ml", 0, "3"),
        ("run fails.ml", 70, "fails.ml:1:14: error: division by zero"),
        ("check wrong.ml", 1, "error[E9004]: expected `int`, found `float`"),
        ("fmt --check a.ml", 0, ""),
        ("emit tokens a.ml", 0, "operator     *."),
        ("emit ast a.ml", 0, "let rec scale k v"),
        ("emit core a.ml", 0, "fn scale(k: float, v: (float, float)) -> (float, float)"),
        ("build --target c -o a.c a.ml", 0, ""),
        ("explore -o a.html a.ml", 0, ""),
        ("explain E9005", 0, "all its arguments at once"),
        ("repl", 2, "mincaml"),
        ("--help", 0, "Eijiro Sumii"),
    ] {
        let output = mincaml().args(words.split(' ')).current_dir(&folder).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.code() == Some(status) && text.contains(part), "{words}: {}\n{text}", output.status);
    }
    assert!(fs::read_to_string(folder.path().join("a.html")).unwrap().contains("scale"));
}

const URI: &str = "file:///a.ml";

struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
}

impl Editor {
    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        write!(self.server.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.replies.read_line(&mut header).unwrap(), 0, "the server has ended");
        }
        let mut body = vec![0; header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap()];
        self.replies.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    /// Gives the diagnostics.
    fn open(&mut self, text: &str) -> Value {
        let document = json!({ "uri": URI, "languageId": "ocaml", "version": 1, "text": text });
        self.send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }));
        self.receive()["params"]["diagnostics"].take()
    }

    fn ask(&mut self, method: &str, line: u32, character: u32) -> Value {
        let params = json!({
            "textDocument": { "uri": URI },
            "position": { "line": line, "character": character },
            "context": { "includeDeclaration": true },
            "newName": "first'",
        });
        self.send(json!({ "id": 1, "method": format!("textDocument/{method}"), "params": params }));
        let mut response = self.receive();
        assert!(response.get("error").is_none(), "{response}");
        response["result"].take()
    }
}

/// The line and column at which each thing starts.
fn starts(things: &Value) -> Vec<[u64; 2]> {
    let start = |thing: &Value| ["line", "character"].map(|key| thing["range"]["start"][key].as_u64().unwrap());
    things.as_array().map_or_else(|| vec![start(things)], |things| things.iter().map(start).collect())
}

fn texts<'a>(things: &'a Value, key: &str) -> Vec<&'a str> {
    things.as_array().unwrap().iter().map(|thing| thing[key].as_str().unwrap()).collect()
}

fn serves_an_editor() {
    let mut server = mincaml().arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut editor = Editor { replies: BufReader::new(server.stdout.take().unwrap()), server };
    editor.send(json!({ "id": 0, "method": "initialize", "params": { "capabilities": {} } }));
    editor.receive();
    editor.send(json!({ "method": "initialized", "params": {} }));

    assert_eq!(editor.open(PROGRAM), json!([]));
    assert!(editor.ask("hover", 4, 14).to_string().contains("scale : float -> float * float -> float * float"));
    assert!(editor.ask("hover", 5, 12).to_string().contains("truncate : float -> int"));
    assert_eq!(starts(&editor.ask("definition", 5, 20)), [[4, 5]]);
    assert_eq!(starts(&editor.ask("references", 0, 14)), [[0, 14], [2, 3], [2, 11]]);
    assert_eq!(starts(&editor.ask("rename", 2, 8)["changes"][URI]), [[1, 7], [2, 8]]);
    assert!(texts(&editor.ask("documentSymbol", 0, 0), "name").contains(&"scale"));
    assert_ne!(editor.ask("semanticTokens/full", 0, 0)["data"], json!([]));

    // While a program is being typed, names are still offered, and only those in scope.
    assert_eq!(starts(&editor.open("let rec f inner = inner in\nlet outer = 1 in\nprint_int (1 + ")).len(), 1);
    let offers = editor.ask("completion", 2, 15);
    let offers = texts(&offers["items"], "label");
    assert!(["outer", "f", "Array.make"].iter().all(|name| offers.contains(name)) && !offers.contains(&"inner"));

    drop(editor.server.stdin.take());
    editor.server.wait().unwrap();
}
