//! A real client: Neovim, without a screen, with the set-up from the manual.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Each Neovim on the `PATH` is tried, since the manual has a set-up for new ones and another for old ones.
#[test]
fn neovim_works_with_the_set_up_in_the_manual() {
    let folders: Vec<PathBuf> = env::split_paths(&env::var_os("PATH").unwrap()).collect();
    let name = format!("nvim{}", env::consts::EXE_SUFFIX);
    let programs: BTreeSet<PathBuf> =
        folders.iter().filter_map(|folder| folder.join(&name).canonicalize().ok()).collect();
    if programs.is_empty() {
        assert_ne!(env::var("CI").as_deref(), Ok("true"), "CI needs `nvim`");
        // The test harness would swallow `eprintln!`.
        _ = writeln!(std::io::stderr(), "skipped: nvim is not installed");
    }

    let manual = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/editors.md")).unwrap();
    let blocks: Vec<&str> = manual.split("```lua").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
    let [new, old] = blocks[..] else { panic!("the manual has two set-ups") };
    let set_up = format!("if vim.fn.has('nvim-0.11') == 1 then {new} else {old} end");
    let ours = Path::new(env!("CARGO_BIN_EXE_quintet")).parent().unwrap().to_owned();
    let path = env::join_paths([ours].iter().chain(&folders)).unwrap();

    for program in programs {
        let home = tempfile::tempdir().unwrap();
        fs::write(home.path().join("init.lua"), &set_up).unwrap();
        fs::write(home.path().join("keys.lua"), include_str!("neovim.lua")).unwrap();
        let mut neovim = Command::new(&program);
        neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile keys.lua", "-c", "cquit"]);
        for folder in ["CONFIG", "DATA", "CACHE", "STATE"] {
            neovim.env(format!("XDG_{folder}_HOME"), home.path());
        }
        let outcome = neovim.current_dir(home.path()).env("PATH", &path).output().unwrap();
        let said = String::from_utf8_lossy(&outcome.stderr);
        assert!(outcome.status.success() && !said.contains("deprecated"), "{}: {said}", program.display());
        let saved = fs::read_to_string(home.path().join("greeting.fnc")).unwrap();
        assert_eq!(
            saved,
            "function twice(text) return text + text;\r\nword = \"é😀\";\r\necho \"😀\" + twice(word);\r\n"
        );
    }
}
