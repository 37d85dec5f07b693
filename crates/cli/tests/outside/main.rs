//! Commands that other crates could make. This program is each of them too, when its environment says which.

mod bare;
#[path = "../../../quintet/examples/own_language/brainfuck/mod.rs"]
mod brainfuck;
mod desk;
mod with_hooks;
mod without_hooks;

use std::env;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};
use quintet::lang;
use quintet_cli::Command;

use bare::Bare;
use brainfuck::Brainfuck;

/// The variable that names the command to be.
const ROLE: &str = "QUINTET_TEST_COMMAND";

/// A trial for each function, under its name.
macro_rules! trials {
    ($($module:ident: $($test:ident)*;)*) => {
        vec![$($(Trial::test(concat!(stringify!($module), "::", stringify!($test)), || {
            $module::$test();
            Ok(())
        })),*),*]
    };
}

fn main() -> ExitCode {
    match env::var(ROLE).as_deref() {
        Ok("bare") => Command::new("bare").about("Prints a length").version("7.8.9").language(&Bare).main(),
        Ok("bf") => Command::new("bf").language(&Brainfuck).main(),
        Ok("pair") => Command::new("pair").language(&Brainfuck).language(lang::by_name("nx").unwrap()).main(),
        Ok("all") => Command::new("all").language(&Bare).languages(lang::LANGUAGES).main(),
        _ => {}
    }
    let trials = trials! {
        without_hooks:
            help_has_only_its_own_name the_one_language_is_the_default core_and_ssa_read_back missing_hooks_are_named
            the_server_announces_nothing the_explorer_leaves_views_out hints_name_no_other_language
            closed_output_is_a_failure the_five_can_be_added;
        with_hooks:
            brainfuck_runs_and_builds tokens_and_tree_are_shown sources_are_formatted own_codes_are_explained
            the_server_announces_what_there_is two_languages_have_no_default;
    };
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
