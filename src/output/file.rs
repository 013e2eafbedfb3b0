//! Files that appear whole or not at all, and replace others only on request.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// The temporary names that are in use.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process, which runs no destructors, without leaving unfinished files behind.
pub fn abandon_all(exit_code: i32) -> ! {
    let paths = unfinished();
    for path in paths.iter() {
        let _ = std::fs::remove_file(path);
    }
    std::process::exit(exit_code)
}

/// A file that is written under a temporary name, and removed again unless it is finished.
pub struct PendingFile {
    writer: BufWriter<NamedTempFile>,
    path: PathBuf,
    replace: bool,
}

impl PendingFile {
    /// Fails now, before any work is done, if the file could not be put in place.
    pub fn create(path: &Path, replace: bool) -> Result<Self> {
        let name = path.display();
        if path.exists() && !path.is_file() {
            return Err(Error::input(format!("{name}: exists, and is not a file")));
        }
        if path.exists() && !replace {
            return Err(
                Error::input(format!("{name}: already exists")).help("add --force to replace it")
            );
        }
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref());
        let mut builder = tempfile::Builder::new();
        builder.prefix(".throng-").suffix(".part");
        // Temporary files are private by default, and results should not be.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut unfinished = unfinished();
        unfinished.retain(|path| path.exists());
        let file = (std::fs::create_dir_all(folder).and_then(|()| builder.tempfile_in(folder)))
            .map_err(|error| cannot_write(path, &error))?;
        unfinished.push(file.path().to_owned());
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), path: path.to_owned(), replace })
    }

    /// Where it is for now, for a library that opens files itself.
    pub fn scratch_path(&self) -> &Path {
        self.writer.get_ref().path()
    }

    pub fn failure(&self, cause: impl std::fmt::Display) -> Error {
        Error::machine(format!("{}: cannot be written: {cause}", self.path.display()))
    }

    /// Adds whatever `write` writes.
    pub fn append(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        write(&mut self.writer).map_err(|error| cannot_write(&self.path, &error))
    }

    /// Gives it its final name.
    pub fn finish(self) -> Result<()> {
        let Self { writer, path, replace } = self;
        let put_in_place = || -> io::Result<_> {
            let file = writer.into_inner()?;
            // Some file systems report a full disk only now.
            file.as_file().sync_data()?;
            Ok(if replace { file.persist(&path)? } else { file.persist_noclobber(&path)? })
        };
        put_in_place().map(drop).map_err(|error| cannot_write(&path, &error))
    }

    /// Writes all of it, and finishes.
    pub fn write(mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.append(write)?;
        self.finish()
    }
}

/// Refuses to write over a file that is being read, even on request.
pub fn protect(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    let Ok(real) = output.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == real)) {
        return Err(Error::input(format!(
            "{}: is an input, so it is not written over",
            output.display()
        ))
        .help("choose another name"));
    }
    Ok(())
}

/// `a/walk.sqlite` with the tag `Level 1` is `a/walk-Level_1.sqlite`. A tag cannot leave the
/// folder.
pub fn tagged(path: &Path, tag: &str) -> PathBuf {
    let tag: String = tag
        .chars()
        .take(40)
        .map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' })
        .collect();
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{tag}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}

/// Refuses a name that promises another format than the one that will be written.
pub fn require_ending(path: &Path, ending: &str, reason: &str) -> Result<()> {
    if path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending)) {
        return Ok(());
    }
    Err(Error::input(format!("{}: {reason}", path.display()))
        .help(format!("give a name that ends in .{ending}")))
}

fn cannot_write(path: &Path, error: &io::Error) -> Error {
    let message = format!("{}: cannot be written", path.display());
    match error.kind() {
        io::ErrorKind::NotADirectory | io::ErrorKind::AlreadyExists => {
            Error::input(format!("{message}: a file is in the way ({error})"))
        }
        _ => Error::machine(format!("{message}: {error}")),
    }
}
