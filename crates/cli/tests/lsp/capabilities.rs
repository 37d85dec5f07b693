//! An editor gets only what it has said that it understands.

use serde_json::{Value, json};

use crate::editor::{Editor, list, string};

#[test]
fn options_for_rename_and_code_actions_are_offered_only_on_request() {
    let (mut plain, full) = (Editor::understanding(json!({})), Editor::new());
    assert_eq!(plain.capabilities["renameProvider"], true);
    assert_eq!(full.capabilities["renameProvider"], json!({ "prepareProvider": true }));
    assert_eq!(plain.capabilities.get("codeActionProvider"), None);
    assert_eq!(full.capabilities["codeActionProvider"], json!({ "codeActionKinds": ["quickfix"] }));
    assert_eq!(plain.open("nx", "let ‸a be 1;").rename("b").unwrap(), "let b be 1;");
}

#[test]
fn a_code_action_has_only_the_parts_that_were_declared() {
    let actions = |mut editor: Editor| {
        let range = editor.open("nx", "print true;").range(6..6);
        editor.ask_with("codeAction", json!({ "range": range, "context": {} }))
    };
    let literals = json!({ "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } } });
    assert_eq!(actions(Editor::understanding(json!({}))), json!([]));
    let action = &actions(Editor::understanding(literals))[0];
    assert!(action["edit"].is_object() && action.get("isPreferred").is_none(), "{action}");
    assert_eq!(actions(Editor::new())[0]["isPreferred"], true);
}

#[test]
fn newer_kinds_give_way_to_those_of_the_first_protocol() {
    let text = "type t = int defop plus left 2 (a: t) (b: t) : t = a define main : int = ‸1";
    let kinds = |mut editor: Editor| {
        let (symbols, completions) = (editor.open("lama", text).ask("documentSymbol"), editor.ask("completion"));
        let kind = |items: &Value, key, name| list(items).iter().find(|it| it[key] == name).unwrap()["kind"].clone();
        json!(["t", "plus"].map(|name| [kind(&symbols, "name", name), kind(&completions["items"], "label", name)]))
    };
    assert_eq!(kinds(Editor::new()), json!([[23, 22], [25, 24]]));
    assert_eq!(kinds(Editor::understanding(json!({}))), json!([[5, 7], [12, 3]]));
    let some = json!({ "documentSymbol": { "symbolKind": { "valueSet": [5, 12, 25, 1000, "23"] } } });
    assert_eq!(kinds(Editor::understanding(some)), json!([[5, 7], [25, 3]]));
}

#[test]
fn a_plain_diagnostic_has_no_tags_and_names_its_other_places_in_words() {
    let mut editor = Editor::understanding(json!({}));
    assert_eq!(editor.open("nx", "let a be 1;").diagnostics[0].get("tags"), None);
    let error = &editor.open("nx", "let a be 1;\nlet a be 2;").diagnostics[0];
    assert_eq!(error.get("relatedInformation"), None);
    assert!(string(&error["message"]).contains("\nline 1: first defined here"), "{error}");
}
