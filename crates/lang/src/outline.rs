//! Any language's syntax tree and tokens in one form, and as text.

use std::fmt::Write;

use quintet_source::{Position, Source, Span, Token, stack};

/// A syntax tree as labelled spans.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    nodes: Vec<Node>,
    depth: u32,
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
        let class = format!("{:?}", token.class).to_lowercase();
        line(&mut text, source, token.span, &format!("{class:<12} {}", source.slice(token.span)));
    }
    text
}

fn line(text: &mut String, source: &Source, span: Span, content: &str) {
    let Position { line, column } = source.position(span.start);
    write!(text, "{line:>4}:{column:<4} ").expect("a string takes any text");
    for c in content.chars() {
        if c.is_control() { text.extend(c.escape_default()) } else { text.push(c) }
    }
    text.push('\n');
}
