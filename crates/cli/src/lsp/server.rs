//! The protocol's life cycle, and the open documents.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap};
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};

use lsp_server::{ErrorCode, Message, Notification, Request};
use quintet::lang::Language;
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::Client;
use super::features::{self, View};
use super::protocol::{self, Json, Range, Refusal, Reply, parameters, reply};
use super::snapshot::Snapshot;
use super::text::Text;
use super::transport::Incoming;
use crate::{command, languages};

#[derive(Default)]
pub struct Server {
    phase: Phase,
    client: Client,
    /// By their URIs.
    documents: HashMap<String, Document>,
    /// The documents that have changed since the editor last got their diagnostics.
    unchecked: BTreeSet<String>,
    outbox: Vec<Json>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Starting,
    Serving,
    ShutDown,
}

struct Document {
    /// Without one, every request about the document has an empty answer.
    language: Option<&'static dyn Language>,
    version: Option<i64>,
    text: Text,
    snapshot: OnceCell<Snapshot>,
}

/// The parameters that say which document a message is about.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct About<T = Identifier> {
    text_document: T,
}

#[derive(Deserialize)]
struct Identifier {
    uri: String,
    version: Option<i64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Content {
    language_id: Option<String>,
    text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Changes {
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
struct Change {
    /// Without one, the text is the whole document.
    range: Option<Range>,
    text: String,
}

/// Messages.
impl Server {
    /// Breaks when the editor says `exit`.
    pub fn receive(&mut self, message: Incoming) -> ControlFlow<()> {
        if !matches!(&message, Ok(Message::Notification(it)) if it.method == "textDocument/didChange") {
            self.publish_diagnostics();
        }
        match message {
            Ok(Message::Request(Request { id, method, params })) => {
                let reply = contained(|| self.request(&method, &params));
                self.outbox.push(protocol::response(id, reply));
            }
            Ok(Message::Notification(Notification { method, .. })) if method == "exit" => return ControlFlow::Break(()),
            Ok(Message::Notification(Notification { method, params })) if self.phase == Phase::Serving => {
                if let Err(refusal) = contained(|| self.notification(&method, &params)) {
                    self.log(format!("ignored `{method}`: {}", refusal.message));
                }
            }
            Ok(Message::Notification(_) | Message::Response(_)) => {}
            Err(unreadable) => self.outbox.push(unreadable.response()),
        }
        ControlFlow::Continue(())
    }

    /// What is to be sent to the editor.
    pub fn take_outbox(&mut self) -> Vec<Json> {
        std::mem::take(&mut self.outbox)
    }

    /// The protocol asks for 1 unless `shutdown` came before the end.
    pub fn exit_status(&self) -> u8 {
        u8::from(self.phase != Phase::ShutDown)
    }

    fn request(&mut self, method: &str, params: &Value) -> Reply {
        let refuse = |code, message: &str| Err(Refusal::new(code, message));
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                (self.phase, self.client) = (Phase::Serving, Client::new(params));
                let about = json!({ "name": command::name(), "version": command::version() });
                reply(json!({ "capabilities": features::capabilities(self.client), "serverInfo": about }))
            }
            (Phase::Starting, _) => refuse(ErrorCode::ServerNotInitialized, "`initialize` must come first"),
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "only `exit` can follow `shutdown`"),
            (Phase::Serving, "initialize") => refuse(ErrorCode::InvalidRequest, "`initialize` can come only once"),
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                reply(())
            }
            (Phase::Serving, _) => {
                let Some(feature) = features::by_method(method) else {
                    return refuse(ErrorCode::MethodNotFound, &format!("unknown method `{method}`"));
                };
                let Identifier { uri, .. } = parameters::<About>(params)?.text_document;
                self.view(&uri)?.map_or_else(|| reply(()), |view| feature(&view, params))
            }
        }
    }

    fn notification(&mut self, method: &str, params: &Value) -> Result<(), Refusal> {
        let about = || parameters(params).map(|about: About| about.text_document);
        match method {
            "textDocument/didOpen" => self.open(about()?, parameters::<About<Content>>(params)?.text_document),
            "textDocument/didChange" => self.change(about()?, parameters(params)?)?,
            "textDocument/didClose" => self.close(about()?)?,
            _ => {}
        }
        Ok(())
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.outbox.push(protocol::notification(method, params));
    }

    /// A notification has no response, so what is wrong with one goes to the editor's log.
    fn log(&mut self, message: String) {
        const WARNING: u8 = 2;
        self.notify("window/logMessage", json!({ "type": WARNING, "message": message }));
    }
}

/// Documents.
impl Server {
    pub fn publish_diagnostics(&mut self) {
        for uri in std::mem::take(&mut self.unchecked) {
            match contained(|| Ok(self.view(&uri)?.as_ref().map(features::diagnostics))) {
                Ok(None) => {}
                Ok(Some(diagnostics)) => self.publish(&uri, diagnostics),
                Err(refusal) => self.log(format!("cannot check `{uri}`: {}", refusal.message)),
            }
        }
    }

    fn publish(&mut self, uri: &str, diagnostics: Vec<Value>) {
        let mut params = json!({ "uri": uri, "diagnostics": diagnostics });
        if let Some(version) = self.documents.get(uri).and_then(|document| document.version) {
            params["version"] = json!(version);
        }
        self.notify("textDocument/publishDiagnostics", params);
    }

    fn open(&mut self, Identifier { uri, version }: Identifier, Content { language_id, text }: Content) {
        let language =
            language_id.as_deref().and_then(languages::by_name).or_else(|| languages::by_ending(ending(&uri)?));
        let language = language.or_else(|| languages::sole().filter(|_| !is_ssa(&uri)));
        if language.is_none() {
            self.log(format!(
                "neither the `languageId` nor the ending of `{uri}` names a language of {}'s",
                command::name()
            ));
        }
        self.unchecked.insert(uri.clone());
        self.documents.insert(uri, Document { language, version, text: Text::new(&text), snapshot: OnceCell::new() });
    }

    fn change(&mut self, Identifier { uri, version }: Identifier, changes: Changes) -> Result<(), Refusal> {
        let document = self.documents.get_mut(&uri).ok_or_else(|| not_open(&uri))?;
        (document.version, document.snapshot) = (version, OnceCell::new());
        for Change { range, text } in changes.content_changes {
            match range {
                Some(range) => document.text.replace(range, &text),
                None => document.text = Text::new(&text),
            }
        }
        self.unchecked.insert(uri);
        Ok(())
    }

    fn close(&mut self, Identifier { uri, .. }: Identifier) -> Result<(), Refusal> {
        self.documents.remove(&uri).ok_or_else(|| not_open(&uri))?;
        self.publish(&uri, Vec::new());
        Ok(())
    }

    fn view<'a>(&'a self, uri: &'a str) -> Result<Option<View<'a>>, Refusal> {
        let Document { language, text, snapshot, .. } = self.documents.get(uri).ok_or_else(|| not_open(uri))?;
        Ok(language.map(|language| {
            let snapshot = snapshot.get_or_init(|| Snapshot::new(language, text.lines().concat()));
            View { uri, text, snapshot, client: self.client }
        }))
    }
}

fn ending(uri: &str) -> Option<&str> {
    Some(uri.split(['?', '#']).next()?.rsplit_once('.')?.1)
}

/// The server does not read SSA.
fn is_ssa(uri: &str) -> bool {
    ending(uri).is_some_and(|ending| ending.eq_ignore_ascii_case(languages::SSA))
}

fn not_open(uri: &str) -> Refusal {
    Refusal::new(ErrorCode::InvalidParams, format!("`{uri}` is not open"))
}

/// Turns a panic into a refusal. That is safe since a snapshot is stored whole or not at all, and never changed.
fn contained<T>(work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    let internal =
        |_| Refusal::new(ErrorCode::InternalError, format!("an internal error, which is {}'s fault", command::name()));
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(internal)?
}
