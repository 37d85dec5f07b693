//! Programs in core's text form, for what only core has.
//!
//! Version 1 brings bit operations, arrays, bytes, and statements in expressions. Version 2 brings *data*: floats,
//! structs, enums and arrays of anything, with `match` and labels.

mod control;
mod cycles;
mod definitions;
mod digests;
mod float_loops;
mod floats;
mod functions;
mod items;
mod matches;
mod objects;
mod paths;
mod scope;
mod spelling;
mod statements;
mod strings;
mod types;
mod values;

use super::count::near_an_edge;
use super::dialect::{Dialect, State};
use super::recursion::Recursive;
use super::{Program, braces, lines, loops};
use functions::Function;
use items::Items;
use scope::{Access, Scope, Variable, typed};
use types::{CELL, LEAST_LENGTH, Type, Types};

/// The optimiser takes two globals to overlap when they are declared this far apart.
const SHARING_DISTANCE: usize = 24;
/// Globals, so that every function has something of each type of version 1.
const GLOBALS: &str = "global total: int\nglobal table: array\nglobal text: string";
/// Statements over data are longer than others, so fewer make a huge function.
const MOST_DATA_STATEMENTS: usize = 200;

/// A program of version 2 if it `has_data`, and else of version 1.
pub fn program(state: &mut State, has_data: bool) -> Program {
    let mut generator = Qir::new(state, has_data);
    let input = generator.input();
    let (functions, arguments) = if generator.dice().chance(6) {
        let (entry, arguments) = generator.recursive_entry("main");
        (format!("entry {entry}"), arguments)
    } else {
        generator.functions_and_main()
    };
    let header = format!("quintet-core {}", if generator.has_data { 2 } else { 1 });
    let items = generator.items.needed_by(&functions).map(|item| item.definition.clone());
    let items = lines(&Vec::from_iter(items));
    Program { source: lines(&[header, GLOBALS.to_owned(), functions, items]), input, arguments, ..Program::default() }
}

struct Qir<'a> {
    state: &'a mut State,
    /// Whether the program is of version 2.
    has_data: bool,
    extras: Extras,
    types: Types,
    items: Items,
    /// The globals that functions use, besides the [`GLOBALS`].
    globals: Vec<Variable>,
    /// The functions over data that can be called here.
    functions: Vec<Function>,
    /// That of the function being written.
    scope: Scope,
    /// How many expressions hold the statement being written.
    nesting: usize,
}

/// What takes long to compile or to run, and so is kept to a few programs.
#[derive(Default)]
struct Extras {
    /// Floats as text, in both directions.
    decimals: bool,
    /// `sin` and its like.
    mathematics: bool,
    /// How many more places may make enough garbage for the collector to run.
    litter: usize,
}

impl Qir<'_> {
    fn new(state: &mut State, has_data: bool) -> Qir<'_> {
        let mut this = Qir {
            state,
            has_data,
            extras: Extras::default(),
            types: Types::default(),
            items: Items::new(),
            globals: Vec::new(),
            functions: Vec::new(),
            scope: Scope::default(),
            nesting: 0,
        };
        if this.has_data {
            let [decimals, mathematics, litters] = [16, 10, 15].map(|share| this.part(|it| it.dice().chance(share)));
            this.extras = Extras { decimals, mathematics, litter: 0 };
            if litters {
                this.allow_litter();
            }
            this.define_types();
        }
        this
    }

    fn input(&mut self) -> String {
        let line = |this: &mut Self| match this.dice().chance(15) {
            true => "\n".to_owned(),
            false => format!("{}\n", this.dice().integer()),
        };
        let input = self.parts(1, 6, line).concat();
        if self.has_data { self.part(|this| this.roughened(&input)) } else { input }
    }

    /// The declarations of a program whose entry calls its other functions, and its arguments.
    fn functions_and_main(&mut self) -> (String, Vec<i64>) {
        let mut items = Vec::from_iter(self.part(|this| this.dice().chance(20).then(|| this.many_globals())));
        items.push("global limit: int\nglobal argument: int\nglobal rounds: int".to_owned());
        let limit = near_an_edge(self.dice());
        self.state.frozen = Some(("limit".to_owned(), limit));
        self.globals.push(Variable::counter("argument"));
        if self.has_data {
            self.data_global(&CELL);
            self.parts(0, 3, |this| {
                let ty = this.common_type();
                this.data_global(&ty);
            });
            self.parts(0, 1, Qir::data_functions);
            items.extend(self.parts(0, 2, Qir::integer_functions));
            self.parts(0, 2, Qir::data_functions);
        } else {
            items.extend(self.parts(0, 3, Qir::integer_functions));
        }

        let arguments = self.parts(1, 3, |this| this.dice().integer());
        let params = Vec::from_iter(arguments.iter().map(|_| Variable::counter(&self.state.name("a"))));
        // The globals of version 2 have no values yet.
        self.scope = self.open(&params, if self.has_data { Access::Nothing } else { Access::Everything });
        let mut body = vec![format!("limit = {};\nargument = {};", self.hidden(limit), params[0].name)];
        self.scope = Scope { is_entry: true, ..self.open(&params, Access::Everything) };
        body.push(format!("table = new_array({LEAST_LENGTH});"));
        let rest = self.main_statements(&params);
        let whole = lines(&items) + &rest;
        body.extend(self.items.needed_by(&whole).map(|item| item.start.clone()));
        body.push(rest);
        items.push(format!("entry fn main({}) {}", typed(&params), braces(&body)));
        (lines(&items), arguments)
    }

    /// What the entry does once the globals have their values.
    fn main_statements(&mut self, params: &[Variable]) -> String {
        let (mut length, reenters) = (self.length(3, 7), self.part(|this| this.dice().chance(10)));
        let mut body = Vec::new();
        if self.has_data {
            length = length.min(MOST_DATA_STATEMENTS);
            body = self.cheap_declarations(3);
            body.extend(self.part(|this| this.dice().chance(40).then(|| this.tie())));
            body.extend(self.rare_built_ins());
            body.extend(self.part(|this| this.dice().chance(40).then(|| this.float_trial())));
        }
        body.extend(
            self.repeated(1 + usize::from(reenters), |this| this.parts(length, length, |this| this.statement(2))),
        );
        if reenters {
            // Then `argument` is assigned in one place, but twice.
            let args = Vec::from_iter(params.iter().map(|param| format!("{} + 1", param.name))).join(", ");
            body.insert(self.dice().between(0, body.len()), format!("if rounds < 1 {{ rounds += 1; main({args}); }}"));
        } else {
            body.extend(self.part(|this| this.dice().chance(30).then(|| loops::long_loop(this))));
        }
        body.extend(self.call_each(|call| format!("print({call}); print_byte(10);")));
        if self.has_data {
            body.extend(self.call_each_over_data());
            body.push(self.part(Qir::garbage));
        }
        for Variable { name, ty, .. } in self.scope.variables.clone() {
            body.extend(self.part(|this| this.dice().chance(85)).then(|| self.printed(&name, &ty)));
        }
        if self.has_data {
            body.extend(self.part(|this| this.dice().chance(8).then(|| format!("exit({});", this.unknown()))));
        }
        lines(&body)
    }

    /// Declares more globals than the optimiser tells apart, and puts to use some that it confuses.
    fn many_globals(&mut self) -> String {
        let names = Vec::from_iter((0..2 * SHARING_DISTANCE).map(|_| self.state.name("g")));
        for _ in 0..2 {
            let place = self.dice().between(0, SHARING_DISTANCE - 1);
            self.globals.extend([place, place + SHARING_DISTANCE].map(|at| Variable::new(&names[at], &Type::Int)));
        }
        String::from_iter(names.iter().map(|name| format!("global {name}: int; ")))
    }

    /// Declares a global, which the entry starts by assigning. A risky program may read one that has no value.
    fn data_global(&mut self, ty: &Type) {
        let name = self.state.name("g");
        self.scope = self.open(&[], Access::Everything);
        let start = self.part(|this| {
            let is_left_out = if ty.may_be_zero() { this.dice().chance(30) } else { this.state.dares(6) };
            if is_left_out { String::new() } else { format!("{name} = {};", this.made(ty, 0)) }
        });
        self.items.add_with_start(&name, format!("global {name}: {ty}"), start);
        let is_fixed = self.dice().chance(25);
        self.globals.push(Variable { is_fixed, ..Variable::new(&name, ty) });
    }
}

/// Expressions or types, with commas between them.
fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
}

/// A tuple of expressions, types or patterns.
fn tuple<T: ToString>(items: &[T]) -> String {
    format!("({}{})", list(items.iter().map(T::to_string)), if items.len() == 1 { "," } else { "" })
}
