//! Core's layout. Braces open out, but those around one simple statement, or around members, stay on a line if they fit.

use quintet_source::{Source, stack};

use super::shape::{Shape, ShapeId, Shapes};
use crate::{Gap, Layout};

/// As `emit core` indents.
const INDENTATION: usize = 4;

pub fn file(source: &Source, mut shapes: Shapes) -> Layout<'_> {
    let mut out = Layout::new(source, std::mem::take(&mut shapes.tokens)).with_indentation(INDENTATION);
    out.lines(&shapes.items, |out, &item| lay(out, &shapes, item));
    out
}

fn lay(out: &mut Layout, shapes: &Shapes, id: ShapeId) {
    let part = |out: &mut Layout, &id: &ShapeId| lay(out, shapes, id);
    stack::grow(|| match shapes.shapes[id] {
        Shape::Token => _ = out.token(),
        Shape::Space => _ = out.space(),
        Shape::Row(parts) => shapes.lists[parts].iter().for_each(|id| part(out, id)),
        Shape::Group(parts) => _ = out.group(|out| shapes.lists[parts].iter().for_each(|id| part(out, id))),
        Shape::Chain(operands) => _ = out.chain(&shapes.lists[operands], part),
        Shape::Parentheses(items) => _ = out.arguments(&shapes.lists[items], part),
        Shape::Members(members) if members.is_empty() => _ = out.brackets(|_| {}),
        Shape::Members(members) => _ = out.group(|out| lay_members(out, shapes, &shapes.lists[members])),
        Shape::Lines { lines, is_short } => {
            out.block(if is_short { Gap::SpaceOrBreak } else { Gap::Break }, &shapes.lists[lines], part);
        }
    });
}

/// If they do not fit on the line of their braces, each has a line.
fn lay_members(out: &mut Layout, shapes: &Shapes, members: &[ShapeId]) {
    out.token().indent(|out| {
        for (index, &member) in members.iter().enumerate() {
            if index > 0 {
                out.token();
            }
            lay(out.gap(Gap::SpaceOrBreak), shapes, member);
        }
    });
    out.gap(Gap::SpaceOrBreak).token();
}
