//! An empty folder in which to call one of the commands.

use std::process::Command;
use std::{env, fs};

use serde_json::{Value, json};
use tempfile::TempDir;

pub struct Desk {
    command: &'static str,
    folder: TempDir,
}

impl Desk {
    pub fn new(command: &'static str, files: &[(&str, &str)]) -> Desk {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Desk { command, folder }
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.folder.path().join(name)).unwrap()).into_owned()
    }

    /// The status, the output and the messages. The words of `line` are split at spaces.
    pub fn call(&self, line: &str, input: &str) -> (i32, String, String) {
        let path = self.folder.path().join("input");
        fs::write(&path, input).unwrap();
        let mut command = Command::new(env::current_exe().unwrap());
        command.args(line.split(' ')).env(crate::ROLE, self.command).current_dir(&self.folder);
        let output = command.stdin(fs::File::open(path).unwrap()).output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        (output.status.code().expect("no signal"), text(&output.stdout), text(&output.stderr))
    }

    /// The output of a call that must succeed.
    pub fn output(&self, line: &str, input: &str) -> String {
        let (status, output, errors) = self.call(line, input);
        assert_eq!((status, &*errors), (0, ""), "{line}");
        output
    }

    /// The messages of a call that must fail with this status, and print nothing.
    pub fn failure(&self, status: i32, line: &str, input: &str) -> String {
        let (actual, output, errors) = self.call(line, input);
        assert_eq!((actual, &*output), (status, ""), "{line}: {errors}");
        errors
    }

    /// The data in the explorer's page for a source.
    pub fn explore(&self, text: &str) -> Value {
        let page = self.output("explore - -o -", text);
        let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
        serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
    }

    /// The language server's answer to `initialize`, and its diagnostics for a document.
    pub fn serve(&self, uri: &str, text: &str) -> (Value, Value) {
        let document = json!({ "uri": uri, "languageId": "unheard-of", "version": 1, "text": text });
        let messages = [
            json!({ "jsonrpc": "2.0", "id": 1, "method": "initialize", "params": { "capabilities": {} } }),
            json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": { "textDocument": document } }),
            json!({ "jsonrpc": "2.0", "id": 2, "method": "shutdown" }),
        ];
        let input = messages.map(|it| it.to_string()).map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.len()));
        let output = self.output("lsp", &input.concat());
        let bodies = output.split("Content-Length: ").filter_map(|message| message.split_once("\r\n\r\n"));
        let replies: Vec<Value> = bodies.map(|(_, body)| serde_json::from_str(body).unwrap()).collect();
        (replies[0]["result"].clone(), replies[1]["params"]["diagnostics"].clone())
    }
}

/// The features that a language server announces, in order.
pub fn providers(answer: &Value) -> Vec<&str> {
    let capabilities = answer["capabilities"].as_object().unwrap();
    let mut providers = Vec::from_iter(capabilities.keys().filter_map(|key| key.strip_suffix("Provider")));
    providers.sort_unstable();
    providers
}
