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

use quintet::lang::DefinitionId;
use quintet::source::Span;
use serde_json::{Value, json};

pub use self::diagnostics::diagnostics;
use super::client::Client;
use super::protocol::{At, Location, Refusal, Reply, WorkspaceEdit, parameters};
use super::snapshot::Snapshot;
use super::text::Text;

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

pub fn capabilities(client: Client) -> Value {
    const INCREMENTAL: u8 = 2;
    let mut capabilities = json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": INCREMENTAL },
        "completionProvider": {},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": true,
        "semanticTokensProvider": { "legend": semantic_tokens::legend(), "full": true, "range": true },
    });
    if client.prepares_renames {
        capabilities["renameProvider"] = json!({ "prepareProvider": true });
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
