//! What the editor has said that it understands. The server sends nothing else that the protocol makes optional.

use serde_json::Value;

#[derive(Clone, Copy, Default)]
pub struct Client {
    pub shows_markdown: bool,
    pub nests_symbols: bool,
    pub prepares_renames: bool,
    /// Whether a code action may hold its own edit. Otherwise it could only be a command, and the server has none.
    pub takes_action_literals: bool,
    pub takes_preferred_actions: bool,
    pub takes_related_places: bool,
    pub diagnostic_tags: Numbers,
    pub symbol_kinds: Numbers,
    pub completion_kinds: Numbers,
}

impl Client {
    /// From the parameters of `initialize`.
    pub fn new(parameters: &Value) -> Client {
        let features = &parameters["capabilities"]["textDocument"];
        let (actions, diagnostics) = (&features["codeAction"], &features["publishDiagnostics"]);
        let formats = features["hover"]["contentFormat"].as_array();
        Client {
            shows_markdown: formats.is_some_and(|formats| formats.iter().any(|format| format == "markdown")),
            nests_symbols: features["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            prepares_renames: features["rename"]["prepareSupport"] == true,
            takes_action_literals: actions["codeActionLiteralSupport"].is_object(),
            takes_preferred_actions: actions["isPreferredSupport"] == true,
            takes_related_places: diagnostics["relatedInformation"] == true,
            diagnostic_tags: Numbers::new(&diagnostics["tagSupport"]),
            symbol_kinds: Numbers::new(&features["documentSymbol"]["symbolKind"]),
            completion_kinds: Numbers::new(&features["completion"]["completionItemKind"]),
        }
    }
}

/// The members of one of the protocol's enumerations that the editor has listed, a bit for each.
#[derive(Clone, Copy, Default)]
pub struct Numbers(u64);

impl Numbers {
    fn new(capability: &Value) -> Numbers {
        let listed = capability["valueSet"].as_array().into_iter().flatten().filter_map(Value::as_u64);
        Numbers(listed.filter(|&number| number < 64).fold(0, |bits, number| bits | 1 << number))
    }

    pub fn contains(self, number: u8) -> bool {
        self.0 >> number & 1 == 1
    }

    /// `best` if it is listed, and else `basic`, which the protocol's first version had.
    pub fn choose(self, best: u8, basic: u8) -> u8 {
        if self.contains(best) { best } else { basic }
    }
}
