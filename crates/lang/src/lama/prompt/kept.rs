//! A variable as lama code, which makes its value again and has no effect.
//!
//! Every function value is a defined function with some of its arguments, so it can be written as that application.
//! Each part that is shared is made once. After `let p = add 1, add 1`, later entries get:
//!
//! ```text
//! define add'kept'5f… ( a : int ) ( b : int ) : int = a + b
//! define p : (([int] int) * ([int] int)) =
//!   let v'kept'2 = add'kept'5f… 1 in let v'kept'3 = (v'kept'2, v'kept'2) in v'kept'3
//! ```

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use quintet_source::{Diagnostic, Source, Token, TokenClass, stack};
use rustc_hash::{FxHashMap, FxHashSet};

use super::record::Step;
use crate::lama::ast::{Ast, DefinitionId};
use crate::lama::check::{Checked, Meaning};
use crate::lama::types::{Type, Types};
use crate::prompt::{Code, Value};

/// Is in every name that is made up here.
pub const MADE_UP: &str = "'kept'";

/// A longer type gets an alias. Written out, a type can be exponentially longer than the entries that made it.
const LONGEST_TYPE: usize = 100;

/// `:list` cuts a value short after this many bytes, for the same reason.
const LONGEST_SHOWN: usize = 2000;

/// The same text always gets the same name, so that variables can share it.
fn name_for(stem: &str, text: &str) -> String {
    format!("{stem}{MADE_UP}{:x}", BuildHasherDefault::<DefaultHasher>::default().hash_one(text))
}

/// A message with `(…)` for each alias that is made up here, since its reader has never seen that name.
pub fn without_aliases(mut diagnostic: Diagnostic) -> Diagnostic {
    let Diagnostic { message, primary, secondary, notes, helps, .. } = &mut diagnostic;
    let labels = secondary.iter_mut().chain([primary]).map(|label| &mut label.text);
    for text in labels.chain([message]).chain(notes).chain(helps) {
        while let Some((before, after)) = text.split_once(&format!("type{MADE_UP}")) {
            *text = format!("{before}(…){}", after.trim_start_matches(|digit: char| digit.is_ascii_hexdigit()));
        }
    }
    diagnostic
}

/// A copy of each function under a name of its own. A variable takes along those that it holds, so that it keeps its
/// value when one is defined anew.
pub struct Copies(Vec<Renamed>);

struct Renamed {
    of: DefinitionId,
    name: String,
    /// Its definition, on one line.
    line: String,
}

impl Copies {
    pub fn new(source: &Source, tokens: &[Token], ast: &Ast, checked: &Checked) -> Copies {
        let mentions = ast.exprs.iter().filter_map(|(id, expr)| Some((expr.span, checked.meanings[id]?)));
        let mentions: FxHashMap<_, Meaning> = mentions.collect();
        let functions = ast.definitions.iter().filter(|(_, it)| it.fixity.is_none() && !it.params.is_empty());
        let copies = functions.map(|(of, definition)| {
            let first = tokens.partition_point(|token| token.span.start < definition.span.start);
            let line_with = |name: &str| {
                let own = tokens[first..].iter().take_while(|token| token.span.end <= definition.span.end);
                let words = own.filter(|token| token.class != TokenClass::Comment).map(|&Token { span, .. }| {
                    let is_itself =
                        span == definition.name.span || mentions.get(&span) == Some(&Meaning::Definition(of));
                    if is_itself { name } else { source.slice(span) }
                });
                words.collect::<Vec<_>>().join(" ")
            };
            let stem = stem(source.slice(definition.name.span));
            let name = name_for(stem, &line_with(stem));
            Renamed { of, line: line_with(&name), name }
        });
        Copies(copies.collect())
    }

    pub fn names(&self) -> impl Iterator<Item = (DefinitionId, &str)> {
        self.0.iter().map(|copy| (copy.of, &*copy.name))
    }

    /// Makes the uses of a copy mean its original for as long as that is unchanged, since a run-time error in the
    /// original has a place in what was entered. Originals come first in the source.
    pub fn prefer_originals(&self, checked: &mut Checked) {
        let mut firsts = FxHashMap::default();
        let originals: FxHashMap<_, _> =
            self.names().map(|(id, name)| (id, *firsts.entry(name).or_insert(id))).collect();
        for meaning in checked.meanings.items_mut() {
            if let Some(Meaning::Definition(id)) = meaning {
                *id = originals.get(id).copied().unwrap_or(*id);
            }
        }
    }
}

/// The name that a made-up one comes from.
fn stem(name: &str) -> &str {
    name.split_once(MADE_UP).map_or(name, |(stem, _)| stem)
}

/// What is known of a variable before its entry runs: the aliases and functions that it may need, a line each, and its
/// type.
pub fn header(types: &Types, ty: Type, copies: &Copies) -> [String; 2] {
    let mut speller = Speller { types, spellings: FxHashMap::default(), aliases: String::new() };
    let spelling = speller.spell(types.canonical(ty));
    let functions = copies.0.iter().filter(|_| types.holds_function(ty)).flat_map(|copy| [&copy.line, "\n"]);
    [speller.aliases + &functions.collect::<String>(), spelling]
}

struct Speller<'a> {
    types: &'a Types,
    spellings: FxHashMap<Type, String>,
    aliases: String,
}

impl Speller<'_> {
    /// A canonical type, which may stand anywhere in another.
    fn spell(&mut self, ty: Type) -> String {
        if let Some(known) = self.spellings.get(&ty) {
            return known.clone();
        }
        let types = self.types;
        let mut spelling = stack::grow(|| match ty {
            Type::INT | Type::BOOL | Type::UNIT => types.show(ty, ""),
            _ if types.applied(ty).is_some() => {
                let params: Vec<String> = types.params(ty).map(|param| self.spell(param)).collect();
                format!("([{}] {})", params.join(" "), self.spell(types.after(ty, params.len())))
            }
            _ => {
                format!("({})", types.fields(ty).iter().map(|&field| self.spell(field)).collect::<Vec<_>>().join(" * "))
            }
        });
        if spelling.len() > LONGEST_TYPE {
            let name = name_for("type", &spelling);
            self.aliases += &format!("type {name} = {spelling}\n");
            spelling = name;
        }
        self.spellings.insert(ty, spelling.clone());
        spelling
    }
}

/// Turns a [record](super::record) into the code of a variable.
pub fn define(name: &str, record: &[Value]) -> Option<Value> {
    let [Value::String(definitions), Value::String(ty), postfix @ ..] = record else { return None };
    let (definitions, ty) = (str::from_utf8(definitions).ok()?, str::from_utf8(ty).ok()?);
    let graph = Graph::new(postfix)?;

    let held = graph.nodes.iter().filter_map(|node| if let Node::Name(name) = node { Some(*name) } else { None });
    let held: FxHashSet<&str> = held.collect();
    let mut lines: Vec<&str> = definitions.lines().collect();
    lines.retain(|line| {
        line.strip_prefix("define ").and_then(|rest| rest.split(' ').next()).is_none_or(|it| held.contains(it))
    });
    let functions = lines.iter().filter(|line| line.starts_with("define "));
    let names = functions.flat_map(|line| line.split(' ')).map(|word| stem(word).to_owned()).collect();

    let text = format!("{}\ndefine {name} : {ty} = {}", lines.join("\n"), graph.expression());
    let mut shown = String::new();
    if graph.show(graph.root, &mut shown).is_none() {
        shown.push('…');
    }
    Some(Value::Code(Box::new(Code { shown, text, names })))
}

/// A value in which equal parts are one node. A node comes after its parts.
struct Graph<'a> {
    nodes: Vec<Node<'a>>,
    root: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node<'a> {
    Int(i64),
    Bool(bool),
    /// The name of a function.
    Name(&'a str),
    /// With no fields, `()`.
    Tuple(Vec<usize>),
    /// A function, and the arguments that it has so far.
    Function(Vec<usize>),
}

impl<'a> Graph<'a> {
    fn new(postfix: &'a [Value]) -> Option<Graph<'a>> {
        let (mut nodes, mut indices) = (Vec::new(), FxHashMap::default());
        let (mut values, mut numbered) = (Vec::new(), FxHashMap::default());
        for pair in postfix.chunks(2) {
            let [Value::Int(step), operand] = pair else { return None };
            let mut last = |count| Some(values.split_off(values.len().checked_sub(count)?));
            let node = match (Step::ALL.get(*step as usize)?, operand) {
                (Step::Push, &Value::Int(integer)) => Node::Int(integer),
                (Step::Push, &Value::Bool(truth)) => Node::Bool(truth),
                (Step::Push, Value::String(name)) => Node::Name(str::from_utf8(name).ok()?),
                (Step::Tuple, &Value::Int(count)) => Node::Tuple(last(count as usize)?),
                (Step::Apply, &Value::Int(count)) => Node::Function(last(count as usize + 1)?),
                (Step::Number, &Value::Int(number)) => {
                    numbered.insert(number, *values.last()?);
                    continue;
                }
                (Step::Again, Value::Int(number)) => {
                    values.push(*numbered.get(number)?);
                    continue;
                }
                _ => return None,
            };
            values.push(*indices.entry(node).or_insert_with_key(|node| {
                nodes.push(node.clone());
                nodes.len() - 1
            }));
        }
        Some(Graph { nodes, root: values.pop()? })
    }

    /// A `let` for each node that has parts.
    fn expression(&self) -> String {
        let list = |parts: &[usize], gap| parts.iter().map(|&part| self.operand(part)).collect::<Vec<_>>().join(gap);
        let bindings = self.nodes.iter().enumerate().map(|(index, node)| match node {
            Node::Int(_) | Node::Bool(_) | Node::Name(_) => String::new(),
            Node::Tuple(fields) => format!("let {} = ({}) in ", self.operand(index), list(fields, ", ")),
            Node::Function(parts) => format!("let {} = {} in ", self.operand(index), list(parts, " ")),
        });
        bindings.chain([self.operand(self.root)]).collect()
    }

    fn operand(&self, index: usize) -> String {
        match self.nodes[index] {
            // No literal is negative, and the smallest integer's negation is too large for one.
            Node::Int(negative @ ..0) => format!("(0 - {} - 1)", -(negative + 1)),
            Node::Int(integer) => integer.to_string(),
            Node::Bool(truth) => truth.to_string(),
            Node::Name(name) => name.to_owned(),
            _ => format!("v{MADE_UP}{index}"),
        }
    }

    /// Gives `None` once there is no more room.
    fn show(&self, index: usize, text: &mut String) -> Option<()> {
        match &self.nodes[index] {
            _ if text.len() > LONGEST_SHOWN => return None,
            Node::Int(integer) => text.push_str(&integer.to_string()),
            Node::Bool(truth) => text.push_str(&truth.to_string()),
            Node::Name(_) | Node::Function(_) => text.push_str("<function>"),
            Node::Tuple(fields) => {
                text.push('(');
                for (place, &field) in fields.iter().enumerate() {
                    text.push_str(if place == 0 { "" } else { ", " });
                    stack::grow(|| self.show(field, text))?;
                }
                text.push(')');
            }
        }
        Some(())
    }
}
