//! Finds the sources in a folder.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use quintet::lang::Language;
use walkdir::{DirEntry, WalkDir};

use crate::failure::Failure;
use crate::languages;

/// The files at any depth whose ending names a wanted language, in the order of their names. What cannot be read is a
/// failure in its place.
///
/// A link to a folder is not followed, since it may lead in a circle. A link to a file counts if it is the only way
/// there.
pub fn sources(folder: &Path, is_wanted: impl Fn(&dyn Language) -> bool) -> Vec<Result<PathBuf, Failure>> {
    let is_source = |entry: &DirEntry| {
        let language = languages::compiler_for_path(entry.path()).map(|compiler| compiler.language());
        // Neither a pipe, which would keep us waiting, nor a link to nothing, such as an editor's lock.
        language.is_some_and(&is_wanted) && (entry.file_type().is_file() || entry.path().is_file())
    };
    let walk = WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(|entry| !is_passed_over(entry));
    let mut found: Vec<_> = walk.filter(|entry| entry.as_ref().map_or(true, is_source)).collect();

    let target = |entry: &DirEntry| fs::canonicalize(entry.path()).ok();
    let mut seen: HashSet<PathBuf> =
        found.iter().flatten().filter(|it| !it.path_is_symlink()).filter_map(target).collect();
    found.retain(|entry| match entry {
        Ok(link) if link.path_is_symlink() => target(link).is_some_and(|file| seen.insert(file)),
        _ => true,
    });

    let unreadable = |error: walkdir::Error| {
        let path = error.path().unwrap_or(folder).to_owned();
        Failure::file("read", &path, error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into()))
    };
    found.into_iter().map(|entry| entry.map(DirEntry::into_path).map_err(unreadable)).collect()
}

/// A hidden folder, or the `._NAME` in which macOS keeps a file's attributes in archives and on foreign disks.
fn is_passed_over(entry: &DirEntry) -> bool {
    let prefix: &[u8] = if entry.file_type().is_dir() { b"." } else { b"._" };
    entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(prefix)
}
