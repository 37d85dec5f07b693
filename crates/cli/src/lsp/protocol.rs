//! The few shapes of the protocol that more than one part of the server reads or writes.

use std::collections::BTreeMap;

use lsp_server::ErrorCode;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};

/// Of JSON-RPC.
const VERSION: &str = "2.0";

/// The result of a request, or why it has none.
pub type Reply = Result<Json, Refusal>;

/// JSON as text. A list of places as long as the file would take many times the room as a [`Value`].
pub type Json = Box<RawValue>;

pub fn to_json(value: impl Serialize) -> Json {
    to_raw_value(&value).expect("every key is a string")
}

/// `()` and `None` are null.
pub fn reply(result: impl Serialize) -> Reply {
    Ok(to_json(result))
}

/// The message that answers the request with this `id`.
pub fn response(id: impl Serialize, reply: Reply) -> Json {
    #[derive(Serialize)]
    struct Success<Id> {
        jsonrpc: &'static str,
        id: Id,
        result: Json,
    }
    match reply {
        Ok(result) => to_json(Success { jsonrpc: VERSION, id, result }),
        Err(Refusal { code, message }) => {
            to_json(json!({ "jsonrpc": VERSION, "id": id, "error": { "code": code as i32, "message": message } }))
        }
    }
}

pub fn notification(method: &str, params: Value) -> Json {
    to_json(json!({ "jsonrpc": VERSION, "method": method, "params": params }))
}

pub struct Refusal {
    code: ErrorCode,
    pub message: String,
}

impl Refusal {
    pub fn new(code: ErrorCode, message: impl ToString) -> Refusal {
        Refusal { code, message: message.to_string() }
    }

    /// The request is well formed, and cannot be met. Editors show the message.
    pub fn failed(message: impl ToString) -> Refusal {
        Refusal::new(ErrorCode::RequestFailed, message)
    }
}

pub fn parameters<T: DeserializeOwned>(json: &Value) -> Result<T, Refusal> {
    T::deserialize(json).map_err(|error| Refusal::new(ErrorCode::InvalidParams, format!("wrong parameters: {error}")))
}

/// Both count from 0, and `character` in UTF-16 units.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    #[serde(deserialize_with = "saturating")]
    pub line: u32,
    #[serde(deserialize_with = "saturating")]
    pub character: u32,
}

/// Editors write "the end" as the largest number that they have.
fn saturating<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    f64::deserialize(deserializer).map(|number| number as u32)
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

impl Range {
    /// The two ends, the earlier first.
    pub fn ends(self) -> [Position; 2] {
        [self.start.min(self.end), self.start.max(self.end)]
    }
}

#[derive(Serialize)]
pub struct Location<'a> {
    pub uri: &'a str,
    pub range: Range,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TextEdit {
    pub range: Range,
    pub new_text: String,
}

#[derive(Serialize)]
pub struct WorkspaceEdit<'a> {
    /// By URI.
    pub changes: BTreeMap<&'a str, Vec<TextEdit>>,
}

/// The parameters of a request about the cursor.
#[derive(Deserialize)]
pub struct At {
    pub position: Position,
}
