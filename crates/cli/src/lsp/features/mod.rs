//! The answers about a document, one feature a file.

mod completion;
mod diagnostics;
mod fixes;
mod formatting;
mod hover;
mod navigation;
mod rename;
mod semantic_tokens;
mod symbols;

use quintet::lang::{DefinitionId, Hooks};
use quintet::source::Span;
use serde_json::{Value, json};

pub use self::diagnostics::diagnostics;
use super::client::Client;
use super::protocol::{At, Location, Refusal, Reply, WorkspaceEdit, parameters};
use super::snapshot::Snapshot;
use super::text::Text;
use crate::languages;

/// The document that a request is about.
pub struct View<'a> {
    pub uri: &'a str,
    pub text: &'a Text,
    pub snapshot: &'a Snapshot,
    pub client: Client,
}

/// What answers a request, given its parameters.
pub fn by_method(method: &str) -> Option<fn(&View, &Value) -> Reply> {
    Some(match method.strip_prefix("textDocument/")? {
        "codeAction" => fixes::code_actions,
        "completion" => completion::complete,
        "definition" => navigation::definition,
        "documentHighlight" => navigation::highlights,
        "documentSymbol" => symbols::symbols,
        "formatting" => formatting::format,
        "hover" => hover::hover,
        "prepareRename" => rename::prepare,
        "references" => navigation::references,
        "rename" => rename::rename,
        "semanticTokens/full" | "semanticTokens/range" => semantic_tokens::semantic_tokens,
        _ => return None,
    })
}

/// Announces what some language of the command has the hooks for. Core has all of them, and so has no say.
pub fn capabilities(client: Client) -> Value {
    const INCREMENTAL: u8 = 2;
    let languages = Vec::from_iter(languages::own().map(|language| (language, Hooks::of(language))));
    let any = |has: fn(&Hooks) -> bool| languages.iter().any(|(_, hooks)| has(hooks));

    let mut capabilities = json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": INCREMENTAL },
    });
    if any(|hooks| hooks.layout) {
        capabilities["documentFormattingProvider"] = json!(true);
    }
    if any(|hooks| hooks.tokens) {
        let legend = semantic_tokens::legend();
        capabilities["semanticTokensProvider"] = json!({ "legend": legend, "full": true, "range": true });
    }
    if any(|hooks| hooks.names) {
        capabilities["documentSymbolProvider"] = json!(true);
    }
    if any(|hooks| hooks.tokens && hooks.names) {
        for provider in ["definitionProvider", "documentHighlightProvider", "hoverProvider", "referencesProvider"] {
            capabilities[provider] = json!(true);
        }
        capabilities["renameProvider"] =
            if client.prepares_renames { json!({ "prepareProvider": true }) } else { json!(true) };
    }
    if languages.iter().any(|(language, hooks)| hooks.tokens && (hooks.names || !language.keywords().is_empty())) {
        capabilities["completionProvider"] = json!({});
    }
    if client.takes_action_literals {
        capabilities["codeActionProvider"] = json!({ "codeActionKinds": [fixes::QUICK_FIX] });
    }
    capabilities
}

impl View<'_> {
    /// The offset of the request's `position`.
    fn cursor(&self, params: &Value) -> Result<u32, Refusal> {
        parameters(params).map(|At { position }| self.snapshot.offset(position))
    }

    /// The name at the request's `position`, and what it means.
    fn name_at_cursor(&self, params: &Value) -> Result<Option<(Span, DefinitionId)>, Refusal> {
        Ok(self.snapshot.name_at(self.cursor(params)?))
    }

    fn location(&self, span: Span) -> Location<'_> {
        Location { uri: self.uri, range: self.snapshot.range(span) }
    }

    fn workspace_edit(&self, edits: &[(Span, String)]) -> WorkspaceEdit<'_> {
        let edits = edits.iter().map(|(span, text)| self.snapshot.edit(*span, text)).collect();
        WorkspaceEdit { changes: [(self.uri, edits)].into() }
    }
}
