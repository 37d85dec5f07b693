//! Cuts huge functions into pieces, since register allocators and C compilers take more than linear time on them.
//!
//! ```text
//! function main:              function main:        frame = new_frame(…); tail call main.part0(frame, 0)
//!     x = …           =>      function main.part0:  x = …; word[frame] = x; tail call main.part1(frame, 700)
//!     print(x)                function main.part1:  print(word[frame]); free_frame(frame)
//! ```
//!
//! Known as function splitting, or outlining. A piece is a run of blocks. It takes a *frame* on the heap and the number
//! of the block to start at, and reaches another piece by a tail call. Those entrances divide the blocks into *regions*
//! with one way in each.
//!
//! Sound because a value that is used outside its region lives in the frame, and tail calls take no stack. Cost: linear.

use quintet_source::{Arena, Id};
use rustc_hash::FxHashMap;

use crate::analysis::{Cfg, Loops, homes};
use crate::context::Context;
use crate::edit::{Cursor, compact, compact_by_loops, rewrite};
use crate::ir::{
    Binary, BlockId, Callee, Edge, Exit, Function, FunctionId, Inst, Module, Op, Routine, Type, Value, Values,
};

/// The size at which a piece ends outside loops. It may grow to twice this to keep a loop whole, since going from piece
/// to piece takes longer than a short iteration.
const PIECE: usize = 1000;
/// Up to this size, a function compiles faster whole than its pieces would with their frame.
const LARGEST_WHOLE: usize = 3 * PIECE;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    let huge: Vec<_> = module.functions.ids().filter(|&id| module.functions[id].size() > LARGEST_WHOLE).collect();
    for &id in &huge {
        module.edit(id, split);
    }
    // Making and freeing the frames are high operations.
    !huge.is_empty() && super::expand::run(module, context)
}

fn split(function: &mut Function, module: &mut Module) {
    shorten_blocks(function);
    compact_by_loops(function);
    let plan = Plan::new(function, module.functions.next_id());
    for (index, blocks) in plan.pieces.iter().enumerate() {
        let mut piece = Function::new(
            format!("{}.part{index}", function.name),
            function.span,
            function.origin,
            function.results.clone(),
        );
        let at = Cursor::at_entry(&mut piece);
        let [frame, entrance] = [(); 2].map(|()| at.function.add_param(at.block, Type::Int, None));
        let blocks = blocks.iter().map(|&block| (block, at.function.add_block())).collect();
        Piece { whole: function, plan: &plan, at, frame, blocks, values: FxHashMap::default() }
            .build(&plan.pieces[index], entrance);
        compact(&mut piece);
        module.functions.push(piece);
    }

    let (mut starter, args) = function.empty_copy(function.name.clone());
    let mut at = Cursor::at_entry(&mut starter);
    let bytes = at.constant(plan.frame_bytes());
    let frame = at.op(Routine::NewFrame, &[bytes]);
    plan.enter(&mut at, frame, function.entry(), &args);
    *function = starter;
}

fn shorten_blocks(function: &mut Function) {
    for block in function.blocks.ids() {
        if function[block].body.len() > PIECE {
            rewrite(function, block, |at, value| {
                if at.function[at.block].body.len() >= PIECE / 2 && !matches!(at.function[value].op, Op::Result(_)) {
                    let next = at.function.add_block();
                    at.jump(next, &[]);
                    at.block = next;
                }
                at.place(value);
            });
        }
    }
}

/// Where everything goes. The function's blocks are in order, and each loop's are in a row.
struct Plan {
    pieces: Vec<Vec<BlockId>>,
    callee: Arena<BlockId, FunctionId>,
    is_entrance: Arena<BlockId, bool>,
    /// The first block of each block's region.
    region: Arena<BlockId, BlockId>,
    /// The word of the frame for each value that needs one. The words before carry an entrance's arguments.
    words: FxHashMap<Value, usize>,
    argument_words: usize,
}

impl Plan {
    fn new(function: &Function, first_piece: FunctionId) -> Plan {
        let cfg = Cfg::new(function);
        let loops = Loops::new(function, &cfg);
        let mut pieces = Vec::<Vec<BlockId>>::new();
        let mut callee = Arena::default();
        let mut size = usize::MAX;
        for (id, block) in function.blocks.iter() {
            let limit = match (loops.depth(id), cfg.is_loop_header(id)) {
                (0, _) | (1, true) => PIECE,
                (_, true) => PIECE + PIECE / 2,
                (_, false) => 2 * PIECE,
            };
            if size >= limit {
                pieces.push(Vec::new());
                size = 0;
            }
            size += block.size();
            callee.push(FunctionId::new(first_piece.index() + pieces.len() - 1));
            pieces.last_mut().into_iter().for_each(|piece| piece.push(id));
        }

        // A loop with an entrance inside becomes an entrance itself, or else it could be entered in two places.
        let mut is_entrance = Arena::filled(function.blocks.len(), false);
        let mut next_entrance = None;
        for block in function.blocks.ids().rev() {
            let is_far =
                |&from: &BlockId| callee[from] != callee[block] || next_entrance.is_some_and(|next| from >= next);
            if block == function.entry() || cfg.predecessors(block).iter().any(is_far) {
                (is_entrance[block], next_entrance) = (true, Some(block));
            }
        }
        let mut region: Arena<BlockId, BlockId> = function.blocks.ids().collect();
        for block in function.blocks.ids().filter(|&block| !is_entrance[block]) {
            let mut before = cfg.predecessors(block).iter().filter(|&&from| from < block).map(|&from| region[from]);
            if let Some(first) = before.next().filter(|&first| before.all(|other| other == first)) {
                region[block] = first;
            }
        }

        let entrances = function.blocks.iter().filter(|&(id, _)| is_entrance[id]);
        let argument_words = entrances.map(|(_, block)| block.params.len()).max().unwrap_or(0);
        let homes = homes(function);
        let mut words = FxHashMap::default();
        for block in function.blocks.ids() {
            for value in function.operands_in(block) {
                if !function[value].op.is_unplaced() && region[homes[value]] != region[block] {
                    let word = argument_words + words.len();
                    words.entry(value).or_insert(word);
                }
            }
        }
        Plan { pieces, callee, is_entrance, region, words, argument_words }
    }

    fn frame_bytes(&self) -> i64 {
        (self.argument_words + self.words.len() + 1) as i64 * 8
    }

    fn enter(&self, at: &mut Cursor, frame: Value, block: BlockId, args: &[Value]) {
        at.store(frame, 0, args);
        let entrance = at.constant(block.index() as i64);
        at.exit(Exit::TailCall(Callee::Direct(self.callee[block]), Values::from_slice(&[frame, entrance])));
    }
}

/// One piece being built.
struct Piece<'a> {
    whole: &'a Function,
    plan: &'a Plan,
    at: Cursor<'a>,
    frame: Value,
    blocks: FxHashMap<BlockId, BlockId>,
    /// The copy of each value, and the region that may use it.
    values: FxHashMap<Value, (Value, BlockId)>,
}

impl Piece<'_> {
    fn build(mut self, blocks: &[BlockId], entrance: Value) {
        let entrances: Vec<BlockId> = blocks.iter().copied().filter(|&block| self.plan.is_entrance[block]).collect();
        self.find_entrance(entrance, &entrances);
        blocks.iter().for_each(|&block| self.block(block));
    }

    /// Goes to the block whose number is `wanted`, by halving the choices.
    fn find_entrance(&mut self, wanted: Value, choices: &[BlockId]) {
        if let [block] = *choices {
            let args = self.at.load_all(self.frame, 0, &self.whole.types_of(self.whole[block].params.iter().copied()));
            return self.at.jump(self.blocks[&block], &args);
        }
        let (earlier, later) = choices.split_at(choices.len() / 2);
        let is_earlier = self.at.binary(Binary::Lt, wanted, later[0].index() as i64);
        let is_later = self.at.branch(is_earlier);
        self.find_entrance(wanted, earlier);
        self.at.block = is_later;
        self.find_entrance(wanted, later);
    }

    fn block(&mut self, id: BlockId) {
        let block = &self.whole[id];
        let region = self.plan.region[id];
        self.at.block = self.blocks[&id];
        for &param in &block.params {
            let copy = self.at.function.add_param(self.at.block, self.whole[param].ty, self.whole[param].name);
            self.values.insert(param, (copy, region));
        }
        self.save(block.params.iter().copied());
        for (place, &value) in block.body.iter().enumerate() {
            let args = self.whole[value].args.iter().map(|&arg| self.operand(arg, region)).collect();
            let copy = self.at.function.values.push(Inst { args, ..self.whole[value] });
            self.at.place(copy);
            self.values.insert(value, (copy, region));
            if block.body.get(place + 1).is_none_or(|&next| !matches!(self.whole[next].op, Op::Result(_))) {
                let is_result = matches!(self.whole[value].op, Op::Result(_));
                self.save(self.whole.results_of(if is_result { self.whole[value].args[0] } else { value }));
            }
        }

        self.at.span = block.span;
        let mut exit = block.exit.clone();
        exit.operands_mut().for_each(|operand| *operand = self.operand(*operand, region));
        if matches!(exit, Exit::Return(_) | Exit::TailCall(..)) {
            let bytes = self.at.constant(self.plan.frame_bytes());
            self.at.op(Routine::FreeFrame, &[self.frame, bytes]);
        }
        for edge in exit.edges_mut() {
            let is_local = !self.plan.is_entrance[edge.to] || edge.to > id || self.plan.region[id] == edge.to;
            match self.blocks.get(&edge.to) {
                Some(&copy) if is_local => edge.to = copy,
                _ => {
                    let mut leaving =
                        Cursor { block: self.at.function.add_block(), function: self.at.function, span: block.span };
                    self.plan.enter(&mut leaving, self.frame, edge.to, &edge.args);
                    *edge = Edge::new(leaving.block, &[]);
                }
            }
        }
        self.at.exit(exit);
    }

    fn save(&mut self, values: impl Iterator<Item = Value>) {
        for value in values {
            if let Some(&word) = self.plan.words.get(&value) {
                self.at.store(self.frame, word, &[self.values[&value].0]);
            }
        }
    }

    fn operand(&mut self, value: Value, region: BlockId) -> Value {
        match self.values.get(&value) {
            _ if self.whole[value].op.is_unplaced() => self.at.unplaced(self.whole[value].op),
            Some(&(copy, home)) if home == region => copy,
            _ => self.at.load(self.frame, self.plan.words[&value], self.whole[value].ty),
        }
    }
}
