//! Functions that a host may call. One that takes or gives an enum gets a function in front, which has the
//! [words](quintet_core::Word) of a choice in its place.

use quintet_core::{self as core, ValueType};

use super::Unit;
use crate::edit::{Cursor, compact};
use crate::ir::{Binary, Callee, Exit, Export, Foreign, Function, High, Module, Op, Type, Value, Values};

const CHOICE: [Foreign; 4] = [Foreign::Int, Foreign::Int, Foreign::Float, Foreign::String];

pub fn export(unit: &mut Unit, module: &mut Module, source: core::FunctionId) -> Export {
    let signature = unit.program.signature(source).expect("the checker has seen that it has one");
    let (params, results) = (words_of(&signature.params), words_of(std::slice::from_ref(&signature.result)));
    let mut function = unit.function(module, source);
    if signature.params.iter().chain([&signature.result]).any(holds_choice) {
        let own = &unit.program.functions[source];
        let types = results.iter().map(|word| word.ty()).collect();
        let mut front = Function::new(format!("{}.choices", own.name), own.span, unit.origin, types);
        let mut at = Cursor::at_entry(&mut front);
        let given: Values = params.iter().map(|word| at.function.add_param(at.block, word.ty(), None)).collect();
        let (mut args, mut words) = (Values::new(), Values::new());
        let mut given = &given[..];
        signature.params.iter().for_each(|param| take_in(&mut at, param, &mut given, &mut args));
        let returned = at.call(Callee::Direct(function), &args, unit.layouts.words(own.result));
        give_out(&mut at, &signature.result, &mut &returned[..], &mut words);
        at.exit(Exit::Return(words));
        compact(&mut front);
        function = module.functions.push(front);
    }
    Export { name: signature.name.into(), params, results, function }
}

fn words_of(types: &[ValueType]) -> Vec<Foreign> {
    let words = types.iter().flat_map(|ty| match ty {
        ValueType::Tuple(fields) => words_of(fields),
        ValueType::OneOf(_) => CHOICE.to_vec(),
        ValueType::Ints => vec![Foreign::Ints],
        ValueType::Floats => vec![Foreign::Floats],
        simple => Vec::from_iter(simple.as_simple().and_then(super::imports::foreign)),
    });
    words.collect()
}

fn holds_choice(ty: &ValueType) -> bool {
    match ty {
        ValueType::Tuple(fields) => fields.iter().any(holds_choice),
        _ => matches!(ty, ValueType::OneOf(_)),
    }
}

/// Whether an enum is just its tag, which is so if `()` is its one choice.
fn is_just_a_tag(choices: &[ValueType]) -> bool {
    choices == [ValueType::Unit]
}

/// Takes the host's words of a value from the front of `given`, and adds the program's.
fn take_in(at: &mut Cursor, ty: &ValueType, given: &mut &[Value], args: &mut Values) {
    match ty {
        ValueType::Unit => {}
        ValueType::Tuple(fields) => fields.iter().for_each(|field| take_in(at, field, given, args)),
        ValueType::OneOf(choices) => {
            let words = given.split_off(..CHOICE.len()).expect("a choice has four words");
            if is_just_a_tag(choices) {
                return args.push(words[0]);
            }
            args.extend(for_each_choice(at, words[0], choices, &[Type::Object], |at, tag, place| {
                Values::from_slice(&[match place {
                    Some(place) => at.typed(High::Case(tag), &[words[place]], Type::Object),
                    None => at.unplaced(High::BareCase(tag)),
                }])
            }));
        }
        _ => args.extend(given.split_off_first().copied()),
    }
}

/// The other way round.
fn give_out(at: &mut Cursor, ty: &ValueType, returned: &mut &[Value], words: &mut Values) {
    match ty {
        ValueType::Unit => {}
        ValueType::Tuple(fields) => fields.iter().for_each(|field| give_out(at, field, returned, words)),
        ValueType::OneOf(choices) => {
            let case = *returned.split_off_first().expect("an enum has one word");
            let index = if is_just_a_tag(choices) { case } else { at.op(High::Tag, &[case]) };
            let types = CHOICE.map(Foreign::ty);
            words.extend(for_each_choice(at, index, choices, &types, |at, tag, place| {
                let mut words = Values::from(types.map(|ty| at.function.zero(ty)));
                words[0] = index;
                if let Some(place) = place {
                    words[place] = at.typed(Op::from(High::Payload { tag, index: 0 }), &[case], types[place]);
                }
                words
            }));
        }
        _ => words.extend(returned.split_off_first().copied()),
    }
}

/// Branches on the index of a choice, and merges what `make` gives for each. It is told which word the choice uses.
fn for_each_choice(
    at: &mut Cursor,
    index: Value,
    choices: &[ValueType],
    types: &[Type],
    make: impl Fn(&mut Cursor, u32, Option<usize>) -> Values,
) -> Values {
    let (join, merged) = at.block_with(types);
    for (tag, choice) in (0..).zip(choices) {
        let next = (tag as usize + 1 < choices.len()).then(|| {
            let is_this = at.binary(Binary::Eq, index, i64::from(tag));
            at.branch(is_this)
        });
        let values = make(at, tag, choice.place_in_choice());
        at.jump(join, &values);
        at.block = next.unwrap_or(join);
    }
    merged
}
