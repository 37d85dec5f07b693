//! Writes files so that a failure loses nothing.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::failure::Failure;
use crate::terminal;

/// The output that was named, or else the source's name with this ending, in the current folder. It is not the source.
pub fn choose_output(named: Option<&Path>, source: Option<&Path>, ending: &str) -> Result<PathBuf, Failure> {
    let default = || Some(Path::new(".").join(source?.file_name()?).with_extension(ending));
    let output = named.map(Path::to_owned).or_else(default);
    let output = output.ok_or_else(|| Failure::call("the source has no name to give the output: pass `-o OUT`"))?;
    protect_source(source, &output)?;
    Ok(output)
}

/// Refuses an output that is the source under any name.
fn protect_source(source: Option<&Path>, output: &Path) -> Result<(), Failure> {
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
        uninterrupted(|| write_and_rename(fs::canonicalize(path).as_deref().unwrap_or(path), bytes, is_executable))
    };
    written.map_err(|error| Failure::file("write", path, error))
}

/// Replaces a source all at once, or leaves it as it was. It keeps its permissions, and a link to it stays a link.
pub fn rewrite(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let rewrite = |target: PathBuf| {
        // A rename needs no leave to write the file itself, so ask for that first.
        let old = fs::metadata(&target)?;
        if old.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        fs::OpenOptions::new().write(true).open(&target)?;
        let temporary = write_beside(&target, bytes, &mut tempfile::Builder::new())?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but others may still keep its group.
            _ = fchown(&temporary, Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(&temporary, None, Some(old.gid())));
        }
        temporary.as_file().set_permissions(old.permissions())?;
        // Unlike an output, a source cannot be made again after a power cut.
        temporary.as_file().sync_all()?;
        temporary.persist(&target)?;
        Ok(())
    };
    uninterrupted(|| fs::canonicalize(path).and_then(rewrite)).map_err(|error| Failure::file("write", path, error))
}

/// Holds back the signals that ask a process to end, such as Ctrl-C's, until the work is done and has left no temporary
/// file. The commands that write files have only this thread by then.
#[cfg(unix)]
fn uninterrupted(work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    use nix::sys::signal::{SigSet, SigmaskHow, Signal};

    let requests = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGQUIT, Signal::SIGALRM, Signal::SIGXCPU];
    let before = SigSet::from_iter(requests).thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
    let outcome = work();
    before.thread_set_mask()?;
    outcome
}

#[cfg(not(unix))]
fn uninterrupted(work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    work()
}

fn write_and_rename(path: &Path, bytes: &[u8], is_executable: bool) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if is_executable { 0o777 } else { 0o666 }));
    #[cfg(not(unix))]
    let _ = is_executable;
    write_beside(path, bytes, &mut builder)?.persist(path)?;
    Ok(())
}

/// A temporary file in the same folder, where a rename is atomic.
fn write_beside(path: &Path, bytes: &[u8], builder: &mut tempfile::Builder) -> io::Result<tempfile::NamedTempFile> {
    let mut temporary = builder.prefix(".quintet-").tempfile_in(path.parent().unwrap_or(Path::new(".")))?;
    temporary.as_file_mut().write_all(bytes)?;
    Ok(temporary)
}
