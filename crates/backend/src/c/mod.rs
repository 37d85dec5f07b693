//! The C back end: one C11 file that needs only POSIX.
//!
//! The file is the imports if there are any, some constants, `prelude.h`, `floats.h` if there are floats, the functions,
//! the context's data, `control_group.c` if the stack depends on one, and `main.c`.

mod body;
mod calls;
mod expression;
mod imports;
mod spelling;

use std::fmt::Write;

use quintet_source::Arena;
use quintet_ssa::ir::{Class, FunctionId, Line, Module};
use quintet_ssa::system;

use crate::stack::{self, HIERARCHIES, Hierarchy, Wanted};
use calls::Calls;
pub use imports::check;

/// How many bytes of data one string literal holds.
const DATA_ROW: usize = 32;

/// The text of a C file that runs a standalone module, on at most `max_stack` bytes of stack, or on the default.
/// The module has passed [`check`].
pub fn compile(module: &Module, max_stack: Option<u64>) -> String {
    let program = program(module, max_stack);
    let imports = if module.imports.is_empty() { String::new() } else { imports::declare(module, &program) };
    format!("/* Written by quintet. Build it with: cc -std=c11 -O2 -pthread FILE.c */\n\n{imports}{program}")
}

/// All that follows the imports.
fn program(module: &Module, max_stack: Option<u64>) -> String {
    let stack = Wanted::new(module, max_stack);
    let calls = Calls::new(module);
    let mut text = String::new();
    write_constants(&mut text, module, stack.bytes);
    text += include_str!("prelude.h");
    let mut values = module.functions.items().iter().flat_map(|function| function.values.items());
    if values.any(|value| value.ty.class() == Class::Float) {
        text += include_str!("floats.h");
    }

    text += "\n/* ---- The program. ---- */\n\n";
    for (id, function) in module.functions.iter() {
        let params = function.params().iter().map(|&param| spelling::type_of(function[param].ty.class()).to_owned());
        _ = writeln!(text, "{};", spelling::heading(module, id, params));
    }
    for id in module.functions.ids().filter(|&id| calls.needs_code(id)) {
        let function = &module.functions[id];
        let classes = function.params().iter().map(|&param| function[param].ty.class());
        let args = classes.enumerate().map(|(index, class)| spelling::from_word(class, format!("argument[{index}]")));
        let call = spelling::call(&spelling::function(module, id), args);
        _ = writeln!(text, "HELPER word {}(void) {{ return {call}; }}", spelling::code(module, id));
    }
    for id in module.functions.ids() {
        text.push('\n');
        for line in body::translate(module, &calls, id) {
            _ = writeln!(text, "{}", line.text);
        }
    }

    text += "\n/* The first bytes of the context. */\nstatic const char data[][DATA_ROW + 1] = {\n";
    for row in module.data.chunks(DATA_ROW) {
        _ = writeln!(text, "    {},", spelling::string(row));
    }
    text += "    \"\",\n};\n\n";
    if stack.yields_to_group {
        write_control_groups(&mut text);
    }
    text + include_str!("main.c")
}

/// Each function as it stands in that file, with the source of each line.
pub fn listings(module: &Module) -> Arena<FunctionId, Vec<Line>> {
    let calls = Calls::new(module);
    module.functions.ids().map(|id| body::translate(module, &calls, id)).collect()
}

/// Defines what the fixed text needs to know.
fn write_constants(text: &mut String, module: &Module, max_stack: u64) {
    let entry = spelling::function(module, module.entry.expect("a standalone module has an entry"));
    let constants: [(&str, &dyn std::fmt::Display); 14] = [
        ("ENTRY", &entry),
        ("MAX_STACK", &format_args!("{max_stack}u")),
        ("STACK_MARGIN", &system::STACK_MARGIN),
        ("SHARE_OF_CAP", &stack::SHARE_OF_CAP),
        ("CONTEXT_SIZE", &module.context_size),
        ("DATA_SIZE", &module.data.len()),
        ("DATA_ROW", &DATA_ROW),
        ("STACK_LIMIT", &system::STACK_LIMIT),
        ("STACK_SIZE", &system::STACK_SIZE),
        ("IS_TERMINAL", &system::IS_TERMINAL),
        ("MAX_PARAMS", &system::MAX_PARAMS),
        ("MAX_RESULTS", &system::MAX_RESULTS),
        ("WRITE_CLOSED", &system::WRITE_CLOSED),
        ("WRITE_FAILED", &system::WRITE_FAILED),
    ];
    for (name, value) in constants {
        _ = writeln!(text, "#define {name} {value}");
    }
    text.push('\n');
}

/// Defines `SHARE_OF_GROUP` and `group_limit`, on Linux.
fn write_control_groups(text: &mut String) {
    let rows = HIERARCHIES.map(|Hierarchy { marker, root, file }| format!("{{{marker:?}, {root:?}, {file:?}}}"));
    _ = writeln!(text, "#ifdef __linux__");
    _ = writeln!(text, "#define SHARE_OF_GROUP {}", stack::SHARE_OF_GROUP);
    _ = writeln!(text, "#define OWN_GROUPS {:?}", stack::OWN_GROUPS);
    _ = writeln!(text, "#define HIERARCHIES {}\n", rows.join(", \\\n    "));
    _ = writeln!(text, "{}#endif\n", include_str!("control_group.c"));
}
