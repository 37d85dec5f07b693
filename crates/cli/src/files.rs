//! Writes files so that a failure loses nothing.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::failure::Failure;
use crate::terminal;

/// Refuses an output that is the source under any name.
pub fn protect_source(source: Option<&Path>, output: &Path) -> Result<(), Failure> {
    match (source.map(fs::canonicalize), fs::canonicalize(output)) {
        (Some(Ok(source)), Ok(resolved)) if source == resolved => {
            Err(Failure::Call(format!("`{}` is the source: name another output with `-o`", output.display())))
        }
        _ => Ok(()),
    }
}

/// Replaces a file all at once, or leaves it as it was. `-` is standard output.
pub fn replace(path: &Path, bytes: &[u8], is_executable: bool) -> Result<(), Failure> {
    if path == "-" {
        return terminal::print(bytes);
    }
    let written = if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        // A device or a pipe is written to, not replaced.
        fs::write(path, bytes)
    } else {
        write_and_rename(fs::canonicalize(path).as_deref().unwrap_or(path), bytes, is_executable)
    };
    written.map_err(|error| Failure::file("write", path, error))
}

fn write_and_rename(path: &Path, bytes: &[u8], is_executable: bool) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".quintet-");
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if is_executable { 0o777 } else { 0o666 }));
    #[cfg(not(unix))]
    let _ = is_executable;
    let mut temporary = builder.tempfile_in(path.parent().unwrap_or(Path::new(".")))?;
    temporary.as_file_mut().write_all(bytes)?;
    temporary.persist(path)?;
    Ok(())
}
