//! Any language's syntax tree and tokens in one form, and as text.

use std::fmt::Write;

use quintet_source::{Position, Source, Span, Token, TokenClass, stack};

/// A syntax tree as labelled spans: the result of [`Analysis::outline`](crate::Analysis::outline).
///
/// The first word of a label says what kind of node it is.
///
/// ```
/// use quintet_source::{Source, Span};
///
/// let source = Source::new("a", "-x");
/// let mut outline = quintet_lang::Outline::default();
/// outline.node("negate", source.span(), |outline| outline.leaf("variable x", Span::new(1, 2)));
/// assert_eq!(outline.print(&source), "   1:1    negate\n   1:2      variable x\n");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Outline {
    nodes: Vec<Node>,
    depth: u32,
    /// Whether the language has no hook for an outline.
    pub(crate) is_missing: bool,
}

/// A node of an [`Outline`].
#[derive(Clone, Debug)]
pub struct Node {
    /// What it is, such as `call gcd`.
    pub label: String,
    /// The source that it stands for.
    pub span: Span,
    /// How many nodes it is inside.
    pub depth: u32,
}

impl Outline {
    pub(crate) fn missing() -> Outline {
        Outline { is_missing: true, ..Outline::default() }
    }

    /// Adds a node that has no children.
    pub fn leaf(&mut self, label: impl Into<String>, span: Span) {
        self.nodes.push(Node { label: label.into(), span, depth: self.depth });
    }

    /// Adds a node, and as its children what `children` adds. The stack grows as needed.
    pub fn node(&mut self, label: impl Into<String>, span: Span, children: impl FnOnce(&mut Outline)) {
        self.leaf(label, span);
        self.depth += 1;
        stack::grow(|| children(self));
        self.depth -= 1;
    }

    /// Every node, each before its children.
    #[doc(hidden)]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The tree as text: a line for each node, with its place.
    pub fn print(&self, source: &Source) -> String {
        /// Deeper nodes get their depth as a number, which keeps the text proportional to the tree.
        const MAX_INDENTATION: u32 = 40;
        let mut text = String::new();
        for Node { label, span, depth } in &self.nodes {
            let indentation = "  ".repeat(MAX_INDENTATION.min(*depth) as usize);
            let number = if *depth > MAX_INDENTATION { format!("[{depth}] ") } else { String::new() };
            line(&mut text, source, *span, &format!("{indentation}{number}{label}"));
        }
        text
    }
}

/// Tokens as text: a line for each, with its place and class.
pub fn list_tokens(tokens: &[Token], source: &Source) -> String {
    let mut text = String::new();
    for token in tokens {
        let class = class_name(token, source);
        line(&mut text, source, token.span, &format!("{class:<12} {}", source.slice(token.span)));
    }
    text
}

/// What a list of tokens calls this one. All numbers have one class, so a float is told by its text.
#[doc(hidden)]
pub fn class_name(token: &Token, source: &Source) -> String {
    let is_float = |text: &str| text.contains(['.', 'e', 'E']) && text.parse::<f64>().is_ok();
    match token.class {
        TokenClass::Integer if is_float(source.slice(token.span)) => "float".to_owned(),
        class => format!("{class:?}").to_lowercase(),
    }
}

fn line(text: &mut String, source: &Source, span: Span, content: &str) {
    let Position { line, column } = source.position(span.start);
    write!(text, "{line:>4}:{column:<4} ").expect("a string takes any text");
    for c in content.chars() {
        if c.is_control() { text.extend(c.escape_default()) } else { text.push(c) }
    }
    text.push('\n');
}
