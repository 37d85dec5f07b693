//! How values leave an entry's program: as the arguments of imports, which the loop supplies.

use quintet_core::{Builder, ExprId, FunctionId, Op, Type};
use quintet_source::Span;

/// Builds the code by which a program gives values to the loop. They count only if the run ends with no error.
///
/// Each method gives an expression of type `()`. Its `value` is an `int`, a `float`, a `bool` or a `string`, or `()` for
/// none. Core's checker refuses any other.
#[derive(Clone, Copy, Debug)]
pub struct Handover {
    int: FunctionId,
    float: FunctionId,
    bool: FunctionId,
    string: FunctionId,
    keep: FunctionId,
    show: FunctionId,
}

impl Handover {
    /// The imports' names, which no language can spell. The last two end a value, and the others add to it.
    #[doc(hidden)]
    pub const IMPORTS: [&'static str; 7] =
        ["prompt int", "prompt float", "prompt bool", "prompt text", "prompt byte", "prompt keep", "prompt show"];

    /// The handover of the program that is being built. This declares its functions, unless that has been done.
    pub fn of(builder: &mut Builder) -> Handover {
        let [int, float, bool, text, byte, keep, show] = Self::IMPORTS;
        let (text, byte) =
            (import(builder, text, &[Type::STRING], Type::BOOL), import(builder, byte, &[Type::INT], Type::UNIT));
        Handover {
            int: import(builder, int, &[Type::INT], Type::UNIT),
            float: import(builder, float, &[Type::FLOAT], Type::UNIT),
            bool: import(builder, bool, &[Type::BOOL], Type::UNIT),
            string: find(builder, STRING).unwrap_or_else(|| define_string(builder, text, byte)),
            keep: import(builder, keep, &[Type::STRING], Type::UNIT),
            show: import(builder, show, &[], Type::UNIT),
        }
    }

    /// Makes a value that of the variable of this name, for later entries.
    pub fn keep(&self, builder: &mut Builder, name: &str, value: ExprId) -> ExprId {
        let name = builder.string(name);
        let steps = [self.part(builder, value), builder.call(self.keep, &[name], Span::NONE)];
        builder.block(&steps)
    }

    /// Shows a value on a line after the entry's output. On a terminal a string is in quotes. `()` is not shown.
    pub fn show(&self, builder: &mut Builder, value: ExprId) -> ExprId {
        let steps = [self.part(builder, value), builder.call(self.show, &[], Span::NONE)];
        builder.block(&steps)
    }

    /// Hands over one part of a larger value, such as an item of an array. The next [`keep`](Self::keep) or
    /// [`show`](Self::show) ends that value, with a last part or with `()`. Two or more parts arrive as
    /// [`Value::Parts`](super::Value::Parts).
    pub fn part(&self, builder: &mut Builder, value: ExprId) -> ExprId {
        let function = match builder.type_of(value) {
            Type::UNIT | Type::NEVER => return value,
            Type::FLOAT => self.float,
            Type::BOOL => self.bool,
            Type::STRING => self.string,
            _ => self.int,
        };
        builder.call(function, &[value], Span::NONE)
    }
}

/// The name of the function that [`define_string`] makes.
const STRING: &str = "prompt string";

fn find(builder: &Builder, name: &str) -> Option<FunctionId> {
    let functions = &builder.program().functions;
    functions.ids().rfind(|&id| *functions[id].name == *name)
}

fn import(builder: &mut Builder, name: &str, params: &[Type], result: Type) -> FunctionId {
    find(builder, name).unwrap_or_else(|| {
        let params = Vec::from_iter(params.iter().map(|&ty| builder.local("value", ty)));
        builder.import(name, &params, result, Span::NONE)
    })
}

/// A host gets a string as UTF-8, which not every string is. So `text` tells whether it has to be sent again, by bytes:
///
/// ```text
/// if text(string) { let index = 0; while index < length(string) { byte(get(string, index)); index += 1 } }
/// ```
fn define_string(builder: &mut Builder, text: FunctionId, byte: FunctionId) -> FunctionId {
    let at = Span::NONE;
    let (string, index) = (builder.local("string", Type::STRING), builder.local("index", Type::INT));
    let function = builder.function(STRING, &[string], Type::UNIT, at);

    let measured = builder.get(string);
    let bounds = [builder.get(index), builder.op(Op::Length, &[measured], at)];
    let has_more = builder.op(Op::Lt, &bounds, at);
    let (place, addends) = ([builder.get(string), builder.get(index)], [builder.get(index), builder.int(1)]);
    let (item, next) = (builder.op(Op::Get, &place, at), builder.op(Op::Add, &addends, at));
    let iteration = [builder.call(byte, &[item], at), builder.set(index, next)];
    let (iteration, zero) = (builder.block(&iteration), builder.int(0));
    let by_bytes = [builder.bind(index, zero), builder.while_(has_more, iteration, at)];

    let whole = builder.get(string);
    let (needs_bytes, by_bytes) = (builder.call(text, &[whole], at), builder.block(&by_bytes));
    let body = builder.if_then(needs_bytes, by_bytes, at);
    builder.define(function, body);
    function
}
