//! Warns of a `+` that looks like a sum, but joins texts because an operand is a line of input.

use quintet_source::{Arena, Diagnostic, Diagnostics, List, Span};

use super::ast::{Ast, BinaryOp, ExprId, ExprKind, FunctionId, Link, StatementKind};
use super::codes;
use super::infer::{Inference, InstanceId, NodeId, RawInput, Types};

pub fn lint(ast: &Ast, inference: &Inference, diagnostics: &mut Diagnostics) {
    if !ast.all_statements().any(|statement| matches!(statement.kind, StatementKind::Input(_))) {
        return;
    }
    let mut instances = Arena::<FunctionId, Vec<InstanceId>>::filled(ast.functions.len(), Vec::new());
    inference.instances().for_each(|(instance, function)| instances[function].push(instance));
    let mut lint = Lint { ast, inference, raw: RawInput::new(inference), instances, diagnostics };
    for expr in ast.exprs.items() {
        if let ExprKind::Chain(first, links) = expr.kind {
            lint.chain(first, links);
        }
    }
}

struct Lint<'a, 's> {
    ast: &'a Ast<'s>,
    inference: &'a Inference,
    raw: RawInput,
    instances: Arena<FunctionId, Vec<InstanceId>>,
    diagnostics: &'a mut Diagnostics,
}

impl Lint<'_, '_> {
    fn chain(&mut self, first: ExprId, links: List<Link>) {
        let (ast, inference) = (self.ast, self.inference);
        let links = &ast.links[links];
        if !links[0].op.is_arithmetic() {
            return;
        }
        self.lines_as_a_number(first, links);
        let operands = || links.iter().map(|link| link.operand).chain([first]);
        if !operands().any(|operand| self.is_raw(operand)) {
            return;
        }
        // A function may add integers in one call and join strings in another, so each way of calling it stands alone.
        let found = match operands().find_map(|operand| inference.owner(inference.node(operand))) {
            Some(function) => self.instances[function]
                .iter()
                .find_map(|&instance| self.line_with_integer(first, links, |node| inference.types_in(instance, node))),
            None => self.line_with_integer(first, links, |node| inference.types_anywhere(node)),
        };
        if let Some((plus, line)) = found {
            self.warn(plus, line);
        }
    }

    /// The first `+` with a line on one side and an integer on the other, as in `total + line`; and that line.
    fn line_with_integer(
        &self,
        first: ExprId,
        links: &[Link],
        types: impl Fn(NodeId) -> Types,
    ) -> Option<(Span, ExprId)> {
        let types = |operand| types(self.inference.node(operand)).assigned();
        let line = |operand| (self.is_raw(operand) && types(operand).meets(Types::STRING)).then_some(operand);
        let (mut left, mut left_line) = (types(first), line(first));
        for (index, link) in links.iter().enumerate() {
            let right = types(link.operand);
            // An integer between two lines is a label, and no part of a sum.
            let is_label = links.get(index + 1).is_some_and(|next| next.op == link.op && line(next.operand).is_some());
            match (link.op, left_line.take(), line(link.operand)) {
                (BinaryOp::Add, Some(line), None) if right.meets(Types::INT) && !is_label => {
                    return Some((link.span, line));
                }
                (BinaryOp::Add, None, Some(line)) if left.meets(Types::INT) => return Some((link.span, line)),
                _ => left = Types::binary(link.op, left, right),
            }
        }
        None
    }

    /// Two lines may well be joined on purpose, but hardly to do arithmetic on the result, as in `(a + b) / 2`.
    fn lines_as_a_number(&mut self, first: ExprId, links: &[Link]) {
        let additions = links.iter().take_while(|link| link.op == BinaryOp::Add).count();
        if additions < links.len() {
            self.warn_if_lines(first, &links[..additions]);
        }
        let left = (additions == 0).then_some(first);
        let rights = links.iter().filter(|link| link.op != BinaryOp::Add).map(|link| link.operand);
        for operand in left.into_iter().chain(rights) {
            if let ExprKind::Chain(first, links) = self.ast.ungrouped(operand) {
                self.warn_if_lines(first, &self.ast.links[links]);
            }
        }
    }

    fn warn_if_lines(&mut self, first: ExprId, links: &[Link]) {
        let is_line = |operand| {
            self.is_raw(operand)
                && self.inference.types_anywhere(self.inference.node(operand)).assigned() == Types::STRING
        };
        if let [link, ..] = links
            && link.op == BinaryOp::Add
            && is_line(first)
            && is_line(link.operand)
        {
            self.warn(link.span, first);
        }
    }

    fn is_raw(&self, operand: ExprId) -> bool {
        self.raw.contains(self.inference.node(operand))
    }

    fn warn(&mut self, plus: Span, line: ExprId) {
        let (ast, span) = (self.ast, self.ast.exprs[line].span);
        self.diagnostics.warn(|| {
            let operand = match ast.exprs[line].kind {
                ExprKind::Variable(name) => ast.text(name).to_owned(),
                ExprKind::Call(call) => format!("{}(...)", ast.text(ast.calls[call].name)),
                _ => "(...)".to_owned(),
            };
            Diagnostic::new(codes::JOINED_INPUT, plus, "this `+` joins two texts, and does not add")
                .also(span, "`input` gave this as a string")
                .fix(format!("to add, make an integer of it: `+{operand}`"), span.before(), "+")
                .help(r#"if joining is meant, start with `"" +`"#)
        });
    }
}
