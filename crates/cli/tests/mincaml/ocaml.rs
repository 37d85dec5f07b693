//! Every MinCaml program is also OCaml, so `ocaml` can say what it prints. `MINCAML_SEEDS=1000` searches for longer.

use std::process::Command;
use std::{env, fs};

use super::{Test, formatted, generator, interpreted, outcome, sources};

pub const TESTS: &[Test] = &[("agrees_on_the_recorded_output", recorded), ("agrees_on_generated_programs", generated)];

const PRELUDE: &str = "let print_byte n = print_char (Char.chr (n land 255))
module Array = struct include Array let create = make end\n";

/// What each program prints, unless `ocaml` is missing.
fn printed(programs: &[String]) -> Option<Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    let parts: String = programs.iter().map(|text| format!("let () = ({text}\n); print_char '|'\n")).collect();
    fs::write(folder.path().join("all.ml"), format!("{PRELUDE}{parts}")).unwrap();
    let Ok(output) = Command::new("ocaml").args(["-w", "-a", "all.ml"]).current_dir(&folder).output() else {
        assert_ne!(env::var("CI").as_deref(), Ok("true"), "`ocaml` is not installed");
        eprintln!("skipped: `ocaml` is not installed");
        return None;
    };
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let outputs: Vec<String> =
        str::from_utf8(&output.stdout).unwrap().split_terminator('|').map(String::from).collect();
    assert_eq!(outputs.len(), programs.len());
    Some(outputs)
}

fn recorded() {
    for path in sources("programs") {
        let text = fs::read_to_string(&path).unwrap();
        let Some(outputs) = printed(&[formatted(&text), text]) else { return };
        assert_eq!(outputs, [&*fs::read_to_string(path.with_extension("out")).unwrap(); 2], "{}", path.display());
    }
}

fn generated() {
    let count = env::var("MINCAML_SEEDS").map_or(40, |count| count.parse().unwrap());
    let programs: Vec<String> = (0..count).map(generator::program).collect();
    let theirs: Option<Vec<Vec<String>>> = programs.chunks(40).map(printed).collect();
    let theirs = theirs.map(|chunks| chunks.concat());
    for (seed, text) in programs.iter().enumerate() {
        // Machine code is slow to make in a debug build.
        let ours = if seed % 4 == 0 { outcome(text, "") } else { interpreted(text) };
        assert!(!ours.contains("error"), "seed {seed}: {ours}");
        assert_eq!(interpreted(&formatted(text)), ours, "seed {seed}:\n{text}");
        if let Some(theirs) = &theirs {
            assert_eq!(ours, theirs[seed], "seed {seed}:\n{text}");
        }
    }
}
