//! Builds the graph, by walking each function once and keeping track of what its variables hold.
//!
//! This is SSA construction on a structured tree: an assignment gives the variable a new node, and paths that meet
//! join theirs. What other functions do to a variable is not ordered in time, and goes through its two [`Cell`]s.

use quintet_source::{Arena, List, stack};

use super::Types;
use super::graph::{Cell, Flow, Graph, Node, NodeId};
use crate::fnc::ast::{
    Arm, Ast, BinaryOp, CallId, ExprId, ExprKind, FunctionId, NameId, ScopeId, StatementKind, UnaryOp,
};
use crate::fnc::calls::Calls;
use crate::fnc::check::{Resolution, Role, VariableId};
use crate::fnc::host;

const NOTHING: NodeId = NodeId::of(Types::NONE);
const INT: NodeId = NodeId::of(Types::INT);
const BOOL: NodeId = NodeId::of(Types::BOOL);
const STRING: NodeId = NodeId::of(Types::STRING);
const UNSET: NodeId = NodeId::of(Types::UNSET);

/// The graph of a whole program.
pub fn build(ast: &Ast, resolution: &Resolution, calls: &Calls) -> Graph {
    let mut walk = Walk {
        ast,
        resolution,
        calls,
        graph: Graph::new(ast.exprs.len()),
        variables: Arena::filled(resolution.variables.len(), State { held: NOTHING, read: NOTHING, lent: NOTHING }),
        function: ast.main(),
        depth: 0,
        reachable: true,
        result: NOTHING,
        reads: Vec::new(),
        before: Vec::new(),
        outcomes: Vec::new(),
        operands: Vec::new(),
        changed: std::array::from_fn(|_| Vec::new()),
    };
    for function in ast.functions.ids() {
        walk.function(function);
    }
    walk.graph
}

/// What the walk knows of a variable.
#[derive(Clone, Copy)]
struct State {
    /// What it holds here, leaving aside assignments from afar.
    held: NodeId,
    /// The node last recorded as read from it, and as lent: neither need be recorded again.
    read: NodeId,
    lent: NodeId,
}

struct Walk<'a> {
    ast: &'a Ast<'a>,
    resolution: &'a Resolution,
    calls: &'a Calls,
    graph: Graph,
    variables: Arena<VariableId, State>,
    function: FunctionId,
    /// How many of the function's scopes are open.
    depth: u32,
    reachable: bool,
    result: NodeId,
    reads: Vec<(VariableId, NodeId)>,
    /// What the variables that each open body assigns held before it.
    before: Vec<NodeId>,
    /// What the arms of each open `if` leave in the variables that they assign.
    outcomes: Vec<(VariableId, NodeId)>,
    /// The arguments of the calls being walked.
    operands: Vec<NodeId>,
    /// By [colour](crate::fnc::check::Variable::colour), the captured variables that changed since they were lent.
    changed: [Vec<VariableId>; u64::BITS as usize],
}

/// Statements.
impl Walk<'_> {
    fn function(&mut self, id: FunctionId) {
        let (ast, first) = (self.ast, self.graph.nodes.len());
        let function = &ast.functions[id];
        (self.function, self.reachable, self.result) = (id, true, NOTHING);
        self.scope(function.body, |walk| {
            for &parameter in &ast.parameters[function.parameters] {
                let node = walk.graph.nodes.push(Node::Given);
                walk.assign(parameter, node);
            }
        });
        if id == ast.main() && !self.resolution.exported.is_empty() {
            self.leave_to_host(function.body);
        }
        let reaches_end = self.reachable;
        let result = if reaches_end { self.graph.join(self.result, INT) } else { self.result };
        let reads = self.graph.reads.push(self.reads.drain(..));
        self.graph.functions.push(Flow { nodes: first..self.graph.nodes.len(), result, reads, reaches_end });
        self.changed.iter_mut().for_each(Vec::clear);
    }

    /// Walks a scope, in which `declare` first gives the parameters or the `for` variable their values.
    fn scope(&mut self, scope: ScopeId, declare: impl FnOnce(&mut Self)) {
        let (ast, resolution) = (self.ast, self.resolution);
        self.depth += 1;
        for &variable in resolution.declared_in(scope) {
            self.hold(variable, UNSET);
        }
        declare(self);
        stack::grow(|| {
            for statement in ast.statements_of(scope) {
                self.statement(statement.kind);
            }
        });
        self.depth -= 1;
    }

    fn statement(&mut self, statement: StatementKind) {
        match statement {
            StatementKind::Function(_) | StatementKind::Var(_, None) | StatementKind::Error => {}
            StatementKind::Block(scope) => self.scope(scope, |_| {}),
            StatementKind::If(arms, otherwise) => self.branches(arms, otherwise),
            StatementKind::While(condition, body) => {
                self.repeat(body, |walk| {
                    walk.expr(condition);
                    walk.scope(body, |_| {});
                });
                self.reachable &= !self.ast.is_true(condition);
            }
            StatementKind::For(head, body) => {
                let head = self.ast.ranges[head];
                for bound in head.bounds() {
                    self.expr(bound.value);
                }
                self.repeat(body, |walk| walk.scope(body, |walk| walk.assign(head.variable, INT)));
            }
            StatementKind::Echo(expr) | StatementKind::Call(expr) | StatementKind::HandOver(_, expr) => {
                _ = self.expr(expr)
            }
            StatementKind::Input(name) => self.assign(name, NodeId::INPUT),
            StatementKind::Var(name, Some(value)) | StatementKind::Assign(name, value) => {
                let value = self.expr(value);
                self.assign(name, value);
            }
            StatementKind::Return(value) => {
                let value = value.map_or(INT, |value| self.expr(value));
                self.result = self.graph.join(self.result, value);
                self.reachable = false;
            }
        }
    }

    fn branches(&mut self, arms: List<Arm>, otherwise: Option<ScopeId>) {
        let (ast, first) = (self.ast, self.outcomes.len());
        let mut paths = 0;
        for arm in &ast.arms[arms] {
            self.expr(arm.condition);
            paths += usize::from(self.branch(arm.body));
        }
        paths += usize::from(otherwise.is_none_or(|body| self.branch(body)));
        self.reachable &= paths > 0;

        let mut outcomes = std::mem::take(&mut self.outcomes);
        outcomes[first..].sort_unstable();
        for group in outcomes[first..].chunk_by(|one, other| one.0 == other.0) {
            let variable = group[0].0;
            let untouched = if group.len() < paths { self.variables[variable].held } else { NOTHING };
            let joined = group.iter().fold(untouched, |joined, &(_, node)| self.graph.join(joined, node));
            self.hold(variable, joined);
        }
        outcomes.truncate(first);
        self.outcomes = outcomes;
    }

    /// Walks one arm. If its end can be reached, records its outcomes and gives `true`.
    fn branch(&mut self, body: ScopeId) -> bool {
        self.aside(body, |walk| walk.scope(body, |_| {}), |walk, _, outcome| walk.outcomes.push(outcome))
    }

    /// Walks one `pass` of a loop, at whose head each variable that `body` assigns has a value from either side.
    fn repeat(&mut self, body: ScopeId, pass: impl FnOnce(&mut Self)) {
        for &variable in self.resolution.assigned_in(body) {
            let head = self.graph.nodes.push(Node::Join(self.variables[variable].held, NOTHING));
            self.hold(variable, head);
        }
        self.aside(body, pass, |walk, head, (_, last)| {
            if let Node::Join(_, again) = &mut walk.graph.nodes[head] {
                *again = last;
            }
        });
    }

    /// Runs `walk` over a body that may not run, undoes its assignments, and tells whether its end can be reached.
    ///
    /// If so, `outcome` learns of each variable that it assigns: what that held before, and what at the end.
    fn aside(
        &mut self,
        body: ScopeId,
        walk: impl FnOnce(&mut Self),
        outcome: impl Fn(&mut Self, NodeId, (VariableId, NodeId)),
    ) -> bool {
        let (assigned, first) = (self.resolution.assigned_in(body), self.before.len());
        self.before.extend(assigned.iter().map(|&variable| self.variables[variable].held));
        let reachable = std::mem::replace(&mut self.reachable, true);
        walk(self);
        for (&variable, index) in assigned.iter().zip(first..) {
            if self.reachable {
                outcome(self, self.before[index], (variable, self.variables[variable].held));
            }
            self.hold(variable, self.before[index]);
        }
        self.before.truncate(first);
        std::mem::replace(&mut self.reachable, reachable)
    }
}

/// Variables.
impl Walk<'_> {
    fn assign(&mut self, name: NameId, value: NodeId) {
        let Some(variable) = self.resolution.names[name] else { return };
        if self.resolution.variables[variable].is_far_from(self.function, self.depth) {
            self.graph.nodes.push(Node::Store(Cell::Afar(variable), value));
        } else {
            self.hold(variable, value);
        }
    }

    fn hold(&mut self, variable: VariableId, node: NodeId) {
        self.variables[variable].held = node;
        if let Some(colour) = self.resolution.variables[variable].colour {
            self.changed[usize::from(colour)].push(variable);
        }
    }

    /// Finds what a variable holds, and records that it is read.
    fn read(&mut self, id: VariableId) -> NodeId {
        let node = self.contents(id);
        if std::mem::replace(&mut self.variables[id].read, node) != node {
            self.reads.push((id, node));
        }
        node
    }

    /// What the variable holds here, which may be no value.
    fn contents(&mut self, id: VariableId) -> NodeId {
        let variable = &self.resolution.variables[id];
        let mut node = if variable.owner == self.function {
            self.variables[id].held
        } else {
            self.graph.nodes.push(Node::Load(Cell::Lent(id)))
        };
        if variable.assigned_from_afar {
            let afar = self.graph.nodes.push(Node::Load(Cell::Afar(id)));
            node = self.graph.join(node, afar);
        }
        node
    }

    /// Records what the captured variables of the top level hold at its end.
    fn leave_to_host(&mut self, top_level: ScopeId) {
        let resolution = self.resolution;
        for &variable in resolution.declared_in(top_level) {
            if resolution.variables[variable].is_captured() {
                let node = self.contents(variable);
                self.graph.left.push((variable, node));
            }
        }
    }

    /// Lets `callee`, and all that it calls, see what this function's captured variables hold now.
    fn lend(&mut self, callee: FunctionId) {
        let mut colours = self.calls.colours_read[callee];
        while colours != 0 {
            for variable in self.changed[colours.trailing_zeros() as usize].drain(..) {
                let State { held, lent, .. } = &mut self.variables[variable];
                if std::mem::replace(lent, *held) != *held {
                    self.graph.nodes.push(Node::Store(Cell::Lent(variable), *held));
                }
            }
            colours &= colours - 1;
        }
    }
}

/// Expressions.
impl Walk<'_> {
    fn expr(&mut self, expr: ExprId) -> NodeId {
        let ast = self.ast;
        let node = match ast.exprs[expr].kind {
            ExprKind::Error => NOTHING,
            ExprKind::Integer(value) => return self.integer(expr, value),
            ExprKind::Boolean(_) => BOOL,
            ExprKind::String(text) if ast.is_word(text) => NodeId::WORD,
            ExprKind::String(_) => STRING,
            ExprKind::Variable(name) => return self.variable(expr, name),
            ExprKind::Group(inner) => stack::grow(|| self.expr(inner)),
            ExprKind::Unary(op, operand) => {
                stack::grow(|| self.expr(operand));
                if op == UnaryOp::Not { BOOL } else { INT }
            }
            ExprKind::Chain(first, links) => {
                let mut node = self.operand(first);
                for link in &ast.links[links] {
                    let operand = self.operand(link.operand);
                    node = match link.op {
                        BinaryOp::Add => self.graph.sum(node, operand),
                        BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide => INT,
                        _ => BOOL,
                    };
                }
                node
            }
            ExprKind::Call(call) => stack::grow(|| self.call(call)),
        };
        self.graph.exprs[expr] = node;
        node
    }

    /// As [`expr`](Self::expr). Most operands are names and integers, which are not worth a call.
    #[inline(always)]
    fn operand(&mut self, expr: ExprId) -> NodeId {
        match self.ast.exprs[expr].kind {
            ExprKind::Integer(value) => self.integer(expr, value),
            ExprKind::Variable(name) => self.variable(expr, name),
            _ => self.expr(expr),
        }
    }

    fn integer(&mut self, expr: ExprId, value: i64) -> NodeId {
        self.graph.exprs[expr] = if value == 0 { NodeId::ZERO } else { INT };
        self.graph.exprs[expr]
    }

    #[inline]
    fn variable(&mut self, expr: ExprId, name: NameId) -> NodeId {
        let Some(id) = self.resolution.names[name] else { return NOTHING };
        let held = self.read(id);
        self.graph.exprs[expr] = held;
        let variable = &self.resolution.variables[id];
        if variable.role == Role::Unset || variable.owner != self.function { self.graph.assigned(held) } else { held }
    }

    fn call(&mut self, call: CallId) -> NodeId {
        let (ast, first) = (self.ast, self.operands.len());
        for &argument in &ast.arguments[ast.calls[call].arguments] {
            let node = self.expr(argument);
            self.operands.push(node);
        }
        let arguments = self.graph.arguments.push_from(&mut self.operands, first);
        // A host's function can neither see nor change a variable.
        if let Some(signature) = self.resolution.supplied_callee(ast, call) {
            return NodeId::of(host::own_type(&signature.result));
        }
        let Some(callee) = self.resolution.callees[call] else { return NOTHING };
        self.lend(callee);
        self.graph.nodes.push(Node::Call(callee, arguments))
    }
}
