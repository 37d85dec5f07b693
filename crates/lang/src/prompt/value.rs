//! What earlier entries have left.

use std::fmt;

use quintet_core::{Builder, ExprId};

use crate::DefinitionKind;

/// What a variable holds between entries.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Nothing yet, or `()`.
    Unset,
    /// An `int`.
    Int(i64),
    /// A `float`.
    Float(f64),
    /// A `bool`.
    Bool(bool),
    /// A `string`, which may hold any bytes.
    String(Vec<u8>),
    /// What was handed over [a part at a time](super::Handover::part).
    Parts(Vec<Value>),
    /// What the language has [settled](super::Prompt::settle) on in place of that.
    Code(Box<Code>),
}

/// A value that later entries get as source code, as one that holds a function may have to be.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Code {
    /// What a person sees of it.
    pub shown: String,
    /// Its definition. Only the language reads this.
    pub text: String,
    /// The names by which that text may use other definitions, which an entry then gets too.
    pub names: Vec<String>,
}

impl Value {
    /// The value as a constant, if it is an `int`, a `float`, a `bool` or a `string`.
    pub fn constant(&self, builder: &mut Builder) -> Option<ExprId> {
        match self {
            &Value::Int(integer) => Some(builder.int(integer)),
            &Value::Float(float) => Some(builder.float(float)),
            &Value::Bool(truth) => Some(builder.bool(truth)),
            Value::String(bytes) => Some(builder.string(bytes)),
            Value::Unset | Value::Parts(_) | Value::Code(_) => None,
        }
    }
}

/// For a person to read, who must be able to tell `"1"` from `1`.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Unset => f.write_str("(no value)"),
            Value::Int(integer) => write!(f, "{integer}"),
            Value::Float(float) => write!(f, "{float:?}"),
            Value::Bool(truth) => write!(f, "{truth}"),
            Value::String(bytes) => write!(f, "{:?}", String::from_utf8_lossy(bytes)),
            Value::Parts(parts) => write!(f, "({})", Vec::from_iter(parts.iter().map(Value::to_string)).join(", ")),
            Value::Code(code) => f.write_str(&code.shown),
        }
    }
}

/// What an entry can know of those before it. By default there were none.
#[derive(Default)]
pub struct Earlier<'a> {
    defines: Option<Defines<'a>>,
    variables: Vec<(&'a str, &'a Value)>,
    /// The indices of the variables, in the order of their names.
    by_name: Vec<usize>,
}

type Defines<'a> = &'a dyn Fn(&str, DefinitionKind) -> bool;

impl<'a> Earlier<'a> {
    #[doc(hidden)]
    pub fn new(defines: Defines<'a>, variables: Vec<(&'a str, &'a Value)>) -> Earlier<'a> {
        let mut by_name = Vec::from_iter(0..variables.len());
        by_name.sort_by_key(|&index| variables[index].0);
        Earlier { defines: Some(defines), variables, by_name }
    }

    /// Whether a name that the source has is defined as that kind of thing.
    pub fn defines(&self, name: &str, kind: DefinitionKind) -> bool {
        self.defines.is_some_and(|defines| defines(name, kind))
    }

    /// The variables that the source may use, the oldest first. Only [`translate`](super::Prompt::translate) gets any.
    pub fn variables(&self) -> &[(&'a str, &'a Value)] {
        &self.variables
    }

    /// The value of one of those.
    pub fn value(&self, name: &str) -> Option<&'a Value> {
        let place = self.by_name.binary_search_by_key(&name, |&index| self.variables[index].0).ok()?;
        Some(self.variables[self.by_name[place]].1)
    }
}

impl fmt::Debug for Earlier<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Earlier").field("variables", &self.variables).finish_non_exhaustive()
    }
}
