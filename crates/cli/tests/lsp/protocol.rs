//! The life cycle, and messages that are wrong.

use serde_json::{Value, json};

use crate::editor::{Editor, URI, position, string};

const PARSE_ERROR: i32 = -32700;
const INVALID_REQUEST: i32 = -32600;
const METHOD_NOT_FOUND: i32 = -32601;
const INVALID_PARAMS: i32 = -32602;
const NOT_INITIALIZED: i32 = -32002;

#[test]
fn the_life_cycle_has_its_order() {
    let mut editor = Editor::start();
    editor.notify("textDocument/didOpen", json!({ "textDocument": { "uri": "a.nx", "version": 1, "text": "?" } }));
    assert_eq!(editor.request("shutdown", Value::Null)["error"]["code"], NOT_INITIALIZED);
    assert_eq!(editor.request("initialize", json!({}))["result"]["serverInfo"]["name"], "quintet");
    assert_eq!(editor.request("initialize", json!({}))["error"]["code"], INVALID_REQUEST);
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.try_ask("hover", json!({}))["error"]["code"], INVALID_REQUEST);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), 0);
}

#[test]
fn only_an_end_after_shutdown_is_a_success() {
    for mut editor in [Editor::start(), Editor::new()] {
        editor.notify("exit", Value::Null);
        assert_eq!(editor.exit_status(), 1);
    }
    assert_eq!(Editor::new().hang_up(), 1);

    let mut editor = Editor::new();
    editor.request("shutdown", Value::Null);
    assert_eq!(editor.hang_up(), 0);

    let mut editor = Editor::new();
    editor.write(b"Content-Length: 18446744073709551615\r\n\r\n{}");
    assert_eq!(editor.hang_up(), 1);
}

#[test]
fn what_is_no_message_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::with("nx", "let ‸a be 1; print a;");
    let deep = "[".repeat(100_000);
    for (body, id, code) in [
        (r#"{"id": 1, "method": "#, Value::Null, PARSE_ERROR),
        ("", Value::Null, PARSE_ERROR),
        (&deep, Value::Null, PARSE_ERROR),
        (r#"[1, "shutdown", null]"#, Value::Null, INVALID_REQUEST),
        ("42", Value::Null, INVALID_REQUEST),
        (r#"{"id": 7}"#, json!(7), INVALID_REQUEST),
        (r#"{"id": 8, "method": 5}"#, json!(8), INVALID_REQUEST),
        (r#"{"id": {}, "method": "shutdown"}"#, Value::Null, INVALID_REQUEST),
        (r#"{"id": 9, "method": "textDocument/teleport"}"#, json!(9), METHOD_NOT_FOUND),
        (r#"{"id": "ten", "method": "$/unknown"}"#, json!("ten"), METHOD_NOT_FOUND),
    ] {
        editor.send(body);
        let response = editor.receive();
        assert_eq!((response.get("id"), &response["error"]["code"]), (Some(&id), &json!(code)), "{response}");
    }
    for bytes in [&b"Content-Length: many\r\n\r\n{}"[..], b"Content-Length: 2\r\n\r\n{\"id\": 1}"] {
        editor.write(bytes);
        assert_eq!(editor.receive()["error"]["code"], PARSE_ERROR);
        assert_eq!(editor.ask("hover")["contents"]["value"], "let a");
    }
}

#[test]
fn headers_may_have_other_fields_and_any_case() {
    let (mut editor, body) = (Editor::new(), r#"{"jsonrpc":"2.0","id":1,"method":"shutdown"}"#);
    let header = format!("content-length:{}\r\nContent-Type: application/vscode-jsonrpc; charset=utf-8", body.len());
    editor.write(format!("{header}\r\n\r\n{body}").as_bytes());
    assert_eq!(editor.receive(), json!({ "jsonrpc": "2.0", "id": 1, "result": null }));
}

#[test]
fn wrong_parameters_fail_one_request() {
    let mut editor = Editor::with("nx", "let ‸a be 1; print a;");
    let document = json!({ "uri": URI });
    for (method, params) in [
        ("hover", Value::Null),
        ("hover", json!([1, 2])),
        ("hover", json!({ "textDocument": document })),
        ("completion", json!({ "textDocument": document, "position": { "line": "one", "character": 0 } })),
        ("definition", json!({ "textDocument": { "uri": "file:///other.nx" }, "position": position(0, 0) })),
        ("rename", json!({ "textDocument": document, "position": position(0, 4) })),
        ("codeAction", json!({ "textDocument": document, "range": 3 })),
    ] {
        let response = editor.request(&format!("textDocument/{method}"), params);
        assert_eq!(response["error"]["code"], INVALID_PARAMS, "{response}");
    }
    assert_eq!(editor.ask("hover")["contents"]["value"], "let a");
}

#[test]
fn a_wrong_notification_is_logged_and_an_unknown_one_ignored() {
    let mut editor = Editor::with("nx", "let ‸a be 1; print a;");
    editor.notify("$/cancelRequest", json!({ "id": 3 }));
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": {} }));
    editor.send(r#"{"jsonrpc": "2.0", "id": 1, "result": null}"#);
    for (method, params, cause) in [
        ("didOpen", json!({ "textDocument": { "uri": URI } }), "missing field `text`"),
        ("didChange", json!({ "textDocument": { "uri": URI }, "contentChanges": [{ "text": "" }, 4] }), "wrong"),
        ("didChange", json!({ "textDocument": { "uri": "b.nx" }, "contentChanges": [] }), "`b.nx` is not open"),
        ("didClose", json!({ "textDocument": { "uri": "b.nx" } }), "`b.nx` is not open"),
    ] {
        editor.notify(&format!("textDocument/{method}"), params);
        let log = editor.receive();
        assert!(log["method"] == "window/logMessage" && string(&log["params"]["message"]).contains(cause), "{log}");
    }
    assert_eq!(editor.ask("hover")["contents"]["value"], "let a");
}

#[test]
fn bytes_that_are_not_utf8_do_not_lose_the_document() {
    let mut editor = Editor::new();
    let start =
        br#"{"method": "textDocument/didOpen", "params": {"textDocument": {"uri": "a.nx", "text": "out 1; # caf"#;
    editor.send([&start[..], b"\xe9\"}}}"].concat());
    assert_eq!(editor.await_diagnostics(), json!({ "uri": "a.nx", "diagnostics": [] }));
}

#[test]
fn half_of_a_surrogate_pair_is_one_column() {
    let mut editor = Editor::with("fnc", "");
    let column_of_error = |editor: &Editor| editor.diagnostics[0]["range"]["start"]["character"].clone();
    for (content, width) in [
        (&br"\ud83d"[..], 1),
        (br"\uDE00\uD83D", 2),
        (br"\ud83d\u0041", 2),
        (br"\ud83d\ud83d\ude00", 3),
        (br"\\\\ud83d\udc00", 8),
        (b"\xed\xa0\xbd", 1),
        (br"\ud83d\ude00", 2),
    ] {
        let change = json!({ "text": "echo \"@\" + missing;" });
        let params = json!({ "textDocument": { "uri": URI }, "contentChanges": [change] });
        let message = json!({ "method": "textDocument/didChange", "params": params }).to_string();
        let (before, after) = message.split_once('@').unwrap();
        editor.send([before.as_bytes(), content, after.as_bytes()].concat());
        editor.await_diagnostics();
        assert_eq!(column_of_error(&editor), 10 + width, "{}", content.escape_ascii());
    }
    // The halves of that last pair are deleted one after the other.
    for column in [11, 10] {
        editor.change(json!([{ "range": { "start": position(0, 6), "end": position(0, 7) }, "text": "" }]));
        assert_eq!(column_of_error(&editor), column);
    }
}
