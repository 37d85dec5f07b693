//! How values leave an entry's program: as the arguments of imports, which the loop supplies.

use quintet_core::{Builder, ExprId, FunctionId, Type};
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
    pub const IMPORTS: [&'static str; 6] =
        ["prompt int", "prompt float", "prompt bool", "prompt string", "prompt keep", "prompt show"];

    /// The handover of the program that is being built. This declares its imports, unless that has been done.
    pub fn of(builder: &mut Builder) -> Handover {
        let [int, float, bool, string, keep, show] = Self::IMPORTS;
        Handover {
            int: import(builder, int, &[Type::INT]),
            float: import(builder, float, &[Type::FLOAT]),
            bool: import(builder, bool, &[Type::BOOL]),
            string: import(builder, string, &[Type::STRING]),
            keep: import(builder, keep, &[Type::STRING]),
            show: import(builder, show, &[]),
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

fn import(builder: &mut Builder, name: &str, params: &[Type]) -> FunctionId {
    let functions = &builder.program().functions;
    let declared = functions.ids().rfind(|&id| *functions[id].name == *name);
    declared.unwrap_or_else(|| {
        let params = Vec::from_iter(params.iter().map(|&ty| builder.local("value", ty)));
        builder.import(name, &params, Type::UNIT, Span::NONE)
    })
}
