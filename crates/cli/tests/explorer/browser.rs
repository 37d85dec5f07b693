//! Drives headless Chromium over the DevTools protocol, which it speaks on a pair of pipes.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, fs, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Only so that a fault ends the test instead of hanging it.
const PATIENCE: Duration = Duration::from_secs(300);

const FLAGS: &str = "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run \
    --disable-background-networking --disable-component-update --disable-sync --disable-dev-shm-usage";

/// A browser with one tab. An uncaught exception, a logged error or a request for anything outside the page panics.
pub struct Browser {
    process: Child,
    messages: Receiver<Value>,
    session: Option<Value>,
    last_id: u64,
    has_loaded: bool,
    folder: TempDir,
}

impl Browser {
    /// Nothing if Chromium is not installed, which is a failure where `CI=true`.
    pub fn start() -> Option<Browser> {
        let path = env::var_os("PATH").unwrap_or_default();
        let Some(chromium) = env::split_paths(&path).map(|folder| folder.join("chromium")).find(|it| it.is_file())
        else {
            assert_ne!(env::var("CI").as_deref(), Ok("true"), "`chromium` is not installed");
            // The test harness would keep what `eprintln!` prints to itself.
            _ = writeln!(std::io::stderr(), "skipped a test of the explorer: `chromium` is not installed");
            return None;
        };
        let folder = tempfile::tempdir().unwrap();
        let is_root = fs::metadata(folder.path()).unwrap().uid() == 0;
        let mut command = Command::new("sh");
        // Chromium reads from descriptor 3 and writes to 4. As root it starts only without its sandbox.
        command.args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#]).arg(chromium);
        command.args(FLAGS.split(' ')).args(is_root.then_some("--no-sandbox"));
        command.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();

        let (output, (sender, messages)) = (BufReader::new(process.stdout.take().unwrap()), mpsc::channel());
        let parsed = output.split(0).map_while(|bytes| serde_json::from_slice(&bytes.ok()?).ok());
        thread::spawn(move || parsed.for_each(|message| _ = sender.send(message)));

        let mut browser = Browser { process, messages, session: None, last_id: 0, has_loaded: false, folder };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }))["targetId"].take();
        let mut attached = browser.call("Target.attachToTarget", json!({ "targetId": target, "flatten": true }));
        browser.session = Some(attached["sessionId"].take());
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.resize(1366, 768);
        Some(browser)
    }

    /// A folder that lasts as long as the browser.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn open(&mut self, page: &Path) {
        self.has_loaded = false;
        self.call("Page.navigate", json!({ "url": format!("file://{}", page.display()) }));
        while !self.has_loaded {
            self.receive();
        }
        self.wait_until("document.querySelector('#stage .view')");
    }

    pub fn resize(&mut self, width: u32, height: u32) {
        let metrics = json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        self.call("Emulation.setDeviceMetricsOverride", metrics);
    }

    /// The value of a JavaScript expression, in which `$` gives the elements that a selector matches.
    pub fn evaluate(&mut self, expression: &str) -> Value {
        let expression = format!("(($) => ({expression}))((selector) => [...document.querySelectorAll(selector)])");
        let request = json!({ "expression": expression, "returnByValue": true, "awaitPromise": true });
        let mut answer = self.call("Runtime.evaluate", request);
        assert!(answer["exceptionDetails"].is_null(), "{expression}: {}", answer["exceptionDetails"]);
        answer["result"]["value"].take()
    }

    pub fn wait_until(&mut self, condition: &str) {
        self.evaluate(&format!(
            "new Promise((done) => (function look() {{ ({condition}) ? done() : setTimeout(look, 10) }})())"
        ));
    }

    /// The text of each element that a selector matches.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        serde_json::from_value(self.evaluate(&format!("$({}).map((it) => it.textContent)", json!(selector)))).unwrap()
    }

    /// Their texts together.
    pub fn text(&mut self, selector: &str) -> String {
        self.texts(selector).concat()
    }

    /// Moves the mouse onto the first element that a selector matches and whose text starts so, and gives the place.
    pub fn hover(&mut self, selector: &str, text: &str) -> (Value, Value) {
        let (selector, text) = (json!(selector), json!(text));
        let middle = self.evaluate(&format!(
            "((target) => {{
                target.scrollIntoView({{ block: 'nearest', inline: 'nearest' }});
                const {{ x, y, width, height }} = target.getClientRects()[0];
                return [x + width / 2, y + height / 2];
            }})($({selector}).find((it) => it.textContent.trim().startsWith({text})))"
        ));
        self.call("Input.dispatchMouseEvent", json!({ "type": "mouseMoved", "x": middle[0], "y": middle[1] }));
        (middle[0].clone(), middle[1].clone())
    }

    pub fn click(&mut self, selector: &str, text: &str) {
        let (x, y) = self.hover(selector, text);
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    /// Presses each of these keys, whose names are separated by spaces.
    pub fn press(&mut self, keys: &str) {
        for key in keys.split(' ') {
            let text = if key == "Enter" { "\r" } else { "" };
            self.call("Input.dispatchKeyEvent", json!({ "type": "keyDown", "key": key, "text": text }));
            self.call("Input.dispatchKeyEvent", json!({ "type": "keyUp", "key": key }));
        }
    }

    /// Types into a field.
    pub fn fill(&mut self, selector: &str, text: &str) {
        if !text.is_empty() {
            self.evaluate(&format!("$({}).forEach((it) => (it.focus(), it.select()))", json!(selector)));
            self.call("Input.insertText", json!({ "text": text }));
        }
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let mut request = json!({ "id": self.last_id, "method": method, "params": params });
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        self.process.stdin.as_mut().unwrap().write_all(format!("{request}\0").as_bytes()).unwrap();
        loop {
            let mut message = self.receive();
            if message["id"] == self.last_id {
                assert!(message["error"].is_null(), "{method}: {}", message["error"]);
                return message["result"].take();
            }
        }
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).expect("Chromium answers");
        let params = &message["params"];
        match message["method"].as_str().unwrap_or_default() {
            "Page.loadEventFired" => self.has_loaded = true,
            "Runtime.exceptionThrown" => panic!("{}", params["exceptionDetails"]["exception"]["description"]),
            "Page.javascriptDialogOpening" => panic!("the page opened a dialog"),
            "Log.entryAdded" => assert_ne!(params["entry"]["level"], "error", "{}", params["entry"]["text"]),
            "Network.requestWillBeSent" if params["type"] != "Document" => {
                let url = params["request"]["url"].as_str().unwrap();
                assert!(url.starts_with("data:") || url.starts_with("blob:"), "the page asked for {url}");
            }
            _ => {}
        }
        message
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Chromium quits when its pipe closes, and takes its own processes with it.
        drop(self.process.stdin.take());
        while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
