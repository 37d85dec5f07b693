//! A real client: Neovim, without a screen, with the set-up from the manual.

use std::io::{ErrorKind, Write};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

#[test]
fn neovim_works_with_the_set_up_in_the_manual() {
    let (package, home) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let manual = fs::read_to_string(package.join("../../docs/editors.md")).unwrap();
    let set_up = manual.split_once("```lua").unwrap().1.split_once("```").unwrap().0;
    fs::write(home.path().join("init.lua"), set_up).unwrap();
    fs::write(home.path().join("keys.lua"), include_str!("neovim.lua")).unwrap();

    let ours = Path::new(env!("CARGO_BIN_EXE_quintet")).parent().unwrap().to_owned();
    let path = env::join_paths([ours].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap()))).unwrap();
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile keys.lua", "-c", "cquit"]);
    for folder in ["CONFIG", "DATA", "CACHE", "STATE"] {
        neovim.env(format!("XDG_{folder}_HOME"), home.path());
    }
    match neovim.current_dir(home.path()).env("PATH", path).output() {
        Err(error) if error.kind() == ErrorKind::NotFound && env::var("CI").as_deref() != Ok("true") => {
            // The test harness would swallow `eprintln!`.
            _ = writeln!(std::io::stderr(), "skipped: nvim is not installed");
        }
        outcome => {
            let outcome = outcome.unwrap();
            assert!(outcome.status.success(), "{}", String::from_utf8_lossy(&outcome.stderr));
            let saved = fs::read_to_string(home.path().join("greeting.fnc")).unwrap();
            assert_eq!(
                saved,
                "function twice(text) return text + text;\r\nword = \"é😀\";\r\necho \"😀\" + twice(word);\r\n"
            );
        }
    }
}
