//! CLIF as Cranelift writes it, with comments that name the source's variables and functions.

use cranelift_codegen::entity::EntityRef;
use cranelift_codegen::ir::{self, ExternalName, InstructionData};
use cranelift_codegen::write::write_block_header;
use quintet_ssa::ir::{FunctionId, Line};
use rustc_hash::FxHashMap;

use super::{Listings, span, unlinked};
use crate::native::link::Symbol;
use crate::native::names::printable;
use crate::native::translate::Origins;

/// The column at which comments start, if the line leaves room.
const COMMENT_COLUMN: usize = 44;

pub fn lines(
    listings: &Listings,
    id: FunctionId,
    function: &ir::Function,
    symbols: &[Symbol],
    origins: &Origins,
) -> Vec<Line> {
    let dfg = &function.dfg;
    let names: FxHashMap<_, _> = origins.names.iter().copied().collect();
    let variables = |values: &[ir::Value]| -> Vec<String> {
        let describe = |value| Some(format!("{value} is {}", printable(&listings.module.names[*names.get(value)?])));
        values.iter().filter_map(describe).collect()
    };
    let callee = |callee: ir::FuncRef| match dfg.ext_funcs[callee].name {
        ExternalName::User(name) => Some(listings.names.of(symbols[name.index()])),
        _ => None,
    };

    let heading = format!("function %{}{} {{", listings.names.of(Symbol::Function(id)), function.signature);
    let mut lines = vec![listings.heading(id, heading)];
    lines.extend(dfg.signatures.iter().map(|(name, signature)| unlinked(format!("    {name} = {signature}"))));
    for (name, import) in &dfg.ext_funcs {
        let symbol = callee(name).unwrap_or_default();
        lines.push(unlinked(format!("    {name} = colocated %{symbol} {}", import.signature)));
    }
    for block in function.layout.blocks() {
        let mut header = String::new();
        _ = write_block_header(&mut header, function, block, 4);
        lines.push(unlinked(commented(header.trim_end(), &variables(dfg.block_params(block)))));
        for inst in function.layout.block_insts(block) {
            let mut notes = match dfg.insts[inst] {
                InstructionData::Call { func_ref, .. } | InstructionData::FuncAddr { func_ref, .. } => {
                    Vec::from_iter(callee(func_ref))
                }
                InstructionData::UnaryIeee64 { imm, .. } => vec![format!("{:?}", f64::from_bits(imm.bits()))],
                _ => Vec::new(),
            };
            notes.extend(variables(dfg.inst_results(inst)));
            // Cranelift adds a comment of its own that repeats the constants just above.
            let text = format!("    {}", dfg.display_inst(inst));
            let text = text.split_once(';').map_or(&*text, |(code, _)| code.trim_end());
            let span = span(origins, function.srcloc(inst)).unwrap_or(listings.module.functions[id].span);
            lines.push(Line { text: commented(text, &notes), span });
        }
    }
    lines.push(unlinked("}".to_owned()));
    lines
}

fn commented(text: &str, notes: &[String]) -> String {
    if notes.is_empty() { text.to_owned() } else { format!("{text:COMMENT_COLUMN$} ; {}", notes.join(", ")) }
}
