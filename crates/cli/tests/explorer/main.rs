//! The page that `quintet explore` writes, used in headless Chromium as a person would use it.

#![cfg(unix)]

mod browser;
mod examples;
#[expect(dead_code, reason = "only some of what a program expects matters here")]
#[path = "../programs/expectations.rs"]
mod expectations;
mod rough;
mod version_2;
mod views;

use std::fs;
use std::path::Path;
use std::process::Command;

use browser::Browser;

impl Browser {
    /// Opens the page for a source file, and gives quintet's exit status.
    fn explore_file(&mut self, source: &Path, options: &[String]) -> i32 {
        let page = tempfile::Builder::new().suffix(".html").tempfile_in(self.folder()).unwrap();
        let mut quintet = Command::new(env!("CARGO_BIN_EXE_quintet"));
        quintet.arg("explore").arg(source).args(options).arg("-o").arg(page.path()).current_dir(self.folder());
        let output = quintet.output().unwrap();
        let status = output.status.code().unwrap();
        assert!(status <= 1, "{}", String::from_utf8_lossy(&output.stderr));
        self.open(page.path());
        status
    }

    /// The same for a text.
    fn explore(&mut self, name: &str, text: &str) -> i32 {
        let path = self.folder().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
        self.explore_file(Path::new(name), &[])
    }

    fn show(&mut self, view: &str) {
        self.evaluate(&format!("$('#tabs button').find((tab) => tab.textContent === '{view}').click()"));
    }

    /// Runs the program to its end, and gives the sentence that says how it ended.
    fn run(&mut self, args: &str, input: &str) -> String {
        self.show("Run");
        self.fill("#arguments", args);
        self.fill("#input", input);
        self.click("#run", "");
        self.wait_until("$('#stop')[0].disabled");
        self.text("#outcome")
    }
}
