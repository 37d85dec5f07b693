//! Lays out the context: gives the globals and literals that are still used their addresses.
//!
//! ```text
//!     x = @total          =>      x = word[&@total]       where that address is now a known offset in the context
//! ```
//!
//! This is a linker's job of assigning addresses. It walks all of a function's values, which is sound because none is
//! dead. Cost: linear, but for sorting.

use std::collections::BTreeMap;

use quintet_source::Arena;

use crate::Options;
use crate::context::Context;
use crate::ir::{GlobalId, High, Module, Op, Phase, StringId, Width};
use crate::runtime::object;
use crate::system::HEAP_LIMIT;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    module.phase = Phase::Placed;
    let Addresses { strings, cases, globals } = lay_out(module, context.options);
    for function in module.functions.items_mut() {
        for value in function.values.ids() {
            let Op::High(high) = function[value].op else { continue };
            function[value].op = match high {
                High::String(string) => Op::Context(strings[string]),
                High::BareCase(tag) => Op::Context(cases[&tag]),
                High::GlobalAddress(global) => Op::Context(globals[global]),
                High::GetGlobal(global) | High::Frozen(global) | High::SetGlobal(global) => {
                    let address = function.unplaced(Op::Context(globals[global]));
                    function[value].args.insert(0, address);
                    if matches!(high, High::SetGlobal(_)) {
                        Op::Store(Width::Word, 0)
                    } else {
                        Op::Load(Width::Word, 0)
                    }
                }
                _ => unreachable!("{high:?} was not expanded"),
            };
        }
    }
    true
}

/// Offsets in the context.
struct Addresses {
    strings: Arena<StringId, i32>,
    /// By tag. All enums share these.
    cases: BTreeMap<u32, i32>,
    globals: Arena<GlobalId, i32>,
}

/// What starts as other than zero comes first, and then the rest from small to large, to keep offsets short.
fn lay_out(module: &mut Module, options: &Options) -> Addresses {
    let mut used_strings = vec![StringId::empty()];
    let mut used_globals = Vec::new();
    let mut cases = BTreeMap::new();
    for inst in module.functions.items().iter().flat_map(|function| function.values.items()) {
        match inst.op {
            Op::High(High::String(string)) => used_strings.push(string),
            Op::High(High::BareCase(tag)) => _ = cases.insert(tag, 0),
            Op::High(High::GlobalAddress(id) | High::GetGlobal(id) | High::Frozen(id) | High::SetGlobal(id)) => {
                used_globals.push(id)
            }
            _ => {}
        }
    }
    used_strings.sort_unstable();
    used_strings.dedup();
    used_globals.sort_unstable_by_key(|&global| (module.globals[global].size, global));
    used_globals.dedup();

    let mut data = vec![0; HEAP_LIMIT as usize];
    data.extend(
        [options.max_heap, options.max_stack, options.fuel.unwrap_or(0)]
            .iter()
            .flat_map(|&limit| limit.min(i64::MAX as u64).to_le_bytes()),
    );
    let mut strings = Arena::filled(module.strings.len(), 0);
    for string in used_strings {
        strings[string] = data.len() as i32;
        module.addresses.push((strings[string], High::String(string)));
        object::push_literal(&mut data, &module.strings[string]);
    }
    for (&tag, address) in &mut cases {
        *address = data.len() as i32;
        module.addresses.push((*address, High::BareCase(tag)));
        object::push_bare_case(&mut data, tag);
    }
    let mut globals = Arena::filled(module.globals.len(), 0);
    let mut size = data.len();
    for global in used_globals {
        globals[global] = size as i32;
        module.addresses.push((globals[global], High::GlobalAddress(global)));
        size += module.globals[global].size;
    }
    (module.data, module.context_size) = (data, size.next_multiple_of(16));
    Addresses { strings, cases, globals }
}
