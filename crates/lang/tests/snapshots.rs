//! Each file in `diagnostics/LANG/` has a snapshot beside it: its text with its messages, as a user sees them.
//!
//! To add a test, add a file and run `INSTA_UPDATE=always cargo test -p quintet-lang`.

use std::path::Path;

use quintet_lang::{LANGUAGES, analyse};

#[test]
fn messages_match_their_snapshots() {
    for &language in LANGUAGES {
        for (path, source) in crate::sources("tests/diagnostics", language) {
            let (_, diagnostics) = analyse(language, &source);
            assert!(!diagnostics.is_empty(), "{} gets no message", path.display());
            let snapshot = format!("{}\n\n{}", source.text().trim_end(), diagnostics.render(&source, false));
            assert_beside(&path, &snapshot);
        }
    }
}

/// Compares a text with the snapshot that lies beside a file.
pub fn assert_beside(path: &Path, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(path.parent().unwrap());
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), text));
}
