//! The runtime, written once in core's text form over a few primitives.
//!
//! Its functions are lowered into the module as they are needed, so they are optimised with the program, behave alike
//! on every target, and cost nothing when unused.

pub mod memo;
pub mod object;
mod text;

use quintet_core as core;

use crate::edit::Cursor;
use crate::ir::{FunctionId, High, Module, Op, Origin, Routine, Value, Width};
use crate::lower::Unit;
use crate::system::System;
use crate::{Environment, Options};

pub use text::parse;

/// The functions that seldom run.
pub const SLOW_PATHS: &[&str] = &[
    "fail_at",
    "refuse_call",
    "refuse_word",
    "out_of_memory",
    "read_arguments",
    "flush",
    "refill",
    "restock",
    "free_large",
    "gather_holes",
    "sorted_holes",
    "add_hole",
    "take_hole",
    "give_back_spares",
    "check_alive",
    "grow_table",
    "grow_on_trial",
    "grow_pending",
    "apply_matrix",
    "grow_list",
    "scaled_slowly",
    "find_power_of_ten",
    "nearest_bits_slowly",
    "reduce_hard_angle",
    "named_bits",
];

/// The functions that would crowd the fast paths around them.
pub const LONG_PATHS: &[&str] = &[
    "destroy",
    "move_to_new_block",
    "long_block",
    "add_suspect",
    "collect_cycles",
    "next_part_among_others",
    "scaled",
    "scale_big",
    "write_float",
    "append_fixed",
    "parse_decimal",
    "nearest_bits",
    "two_over_pi",
];

/// The slow paths that are in the middle of the most fast ones.
pub const DETOURS: &[&str] = &["restock", "free_large"];

/// Brings the runtime's functions into a module.
pub struct Linker<'a> {
    runtime: &'a core::Program,
    unit: Unit<'a>,
    linked: Vec<(Routine, FunctionId)>,
}

impl<'a> Linker<'a> {
    pub fn new(runtime: &'a core::Program, options: &'a Options<'a>) -> Linker<'a> {
        Linker { runtime, unit: Unit::new(runtime, Origin::Runtime, options), linked: Vec::new() }
    }

    /// A routine's function. The first time, it is added to the module with all that it calls.
    pub fn link(&mut self, module: &mut Module, routine: Routine) -> FunctionId {
        if let Some(&(_, function)) = self.linked.iter().find(|linked| linked.0 == routine) {
            return function;
        }
        let source = self.runtime.functions.iter().find(|(_, function)| *function.name == *routine.name());
        let function = self.unit.function(module, source.expect("the runtime defines every routine").0);
        self.unit.lower_pending(module);
        self.linked.push((routine, function));
        function
    }
}

/// Lowers a call of one of the `extern` functions of `primitives.qir`.
pub fn primitive(name: &str, args: &[Value], at: &mut Cursor, module: &mut Module, options: &Options) -> Value {
    let op = match name {
        "load" => Op::Load(Width::Word, 0),
        "load_byte" => Op::Load(Width::Byte, 0),
        "store" => Op::Store(Width::Word, 0),
        "store_byte" => Op::Store(Width::Byte, 0),
        "leading_zeros" => Op::LeadingZeros,
        "trailing_zeros" => Op::TrailingZeros,
        "system_read" => Op::System(System::Read),
        "system_write" => Op::System(System::Write),
        "system_map" => Op::System(System::Map),
        "system_unmap" => Op::System(System::Unmap),
        "system_exit" => Op::System(System::Exit),
        "system_abort" => Op::System(System::Abort),
        "system_argument_count" => Op::System(System::ArgumentCount),
        "system_argument" => Op::System(System::Argument),
        "literal" => return args[0],
        "context" => return at.unplaced(Op::Context(0)),
        "reserve" => {
            let size = at.function.as_const(args[0]).expect("a constant size") as usize;
            return at.address_of(module.add_words(&at.function.name.clone(), size.div_ceil(8)));
        }
        "is_hosted" => return at.constant(matches!(options.environment, Environment::Hosted { .. }).into()),
        "is_audited" => return at.constant(options.audit.into()),
        "has_other_files" => return at.constant((!module.places.is_empty()).into()),
        "source_name" => {
            let Environment::Standalone { file, .. } = options.environment else {
                unreachable!("a host names the source")
            };
            return at.unplaced(High::String(module.add_string(file)));
        }
        _ => unreachable!("the runtime declares an unknown primitive, `{name}`"),
    };
    at.op(op, args)
}
