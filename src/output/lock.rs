//! Keeps a second process out of a folder of results.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

use crate::error::{Error, Result};

/// The system holds it for as long as the file is open, so a process that is killed leaves no lock.
pub struct FolderLock {
    _file: Option<File>,
}

impl FolderLock {
    /// Makes the folder if there is none. On a file system without locks it keeps nobody out.
    pub fn take(folder: &Path) -> Result<Self> {
        // If the folder cannot be made, writing its first file says why.
        let file = std::fs::create_dir_all(folder).and_then(|()| open(folder)).ok();
        if let Some(Err(TryLockError::WouldBlock)) = file.as_ref().map(File::try_lock) {
            return Err(Error::input(format!(
                "{}: another Throng is writing its results there",
                folder.display()
            ))
            .help("wait for it to end, or choose another folder; `throng report` merges folders"));
        }
        Ok(Self { _file: file })
    }
}

#[cfg(not(windows))]
fn open(folder: &Path) -> io::Result<File> {
    File::open(folder.join("."))
}

/// Windows locks no folders, but can remove a file when its last handle is closed.
#[cfg(windows)]
fn open(folder: &Path) -> io::Result<File> {
    const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
    let mut options = File::options();
    std::os::windows::fs::OpenOptionsExt::custom_flags(&mut options, FILE_FLAG_DELETE_ON_CLOSE);
    options.write(true).create(true).truncate(false).open(folder.join(".throng-lock"))
}
