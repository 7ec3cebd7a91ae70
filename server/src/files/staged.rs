//! A file that is written whole under a temporary name, and then takes its real name in one step.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

/// New contents that wait beside their target. Dropping them removes the temporary file.
pub struct StagedFile {
    temporary: NamedTempFile,
    target: PathBuf,
}

impl StagedFile {
    /// Stages a file that does not exist yet. It gets the permissions of any new file.
    pub fn new(target: &Path, contents: &[u8]) -> io::Result<StagedFile> {
        StagedFile::write(target, contents, None)
    }

    /// Stages the successor of a regular file, with its owner and permissions. `target` must be no symbolic link, since
    /// the link itself would be replaced.
    pub fn replacing(target: &Path, contents: &[u8]) -> io::Result<StagedFile> {
        let old: Metadata = fs::metadata(target)?;
        // Renaming over a file would pay no heed to its protection.
        if old.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        OpenOptions::new().write(true).open(target)?;
        StagedFile::write(target, contents, Some(&old))
    }

    /// Puts the file in place of whatever has the target's name.
    pub fn commit(self) -> io::Result<()> {
        self.temporary.persist(&self.target).map(drop).map_err(|failure| failure.error)
    }

    /// Gives the file the target's name, unless something has that already.
    pub fn commit_if_absent(self) -> io::Result<()> {
        self.temporary.persist_noclobber(&self.target).map(drop).map_err(|failure| failure.error)
    }

    fn write(target: &Path, contents: &[u8], old: Option<&Metadata>) -> io::Result<StagedFile> {
        check_size_cap(contents.len())?;
        let temporary: NamedTempFile = create_beside(target, old.is_some())?;
        let mut file: &File = temporary.as_file();
        file.write_all(contents)?;
        if let Some(old) = old {
            copy_owner(file, old);
            file.set_permissions(old.permissions())?;
        }
        // Some file systems tell only now that the disk is full.
        file.sync_all()?;
        Ok(StagedFile { temporary, target: target.to_owned() })
    }
}

/// A rename takes one step only within a file system, so the temporary file lies in the target's own folder.
/// A private one can be read by nobody else until it has been given its permissions.
fn create_beside(target: &Path, is_private: bool) -> io::Result<NamedTempFile> {
    let mut options: OpenOptions = OpenOptions::new();
    options.write(true).create_new(true);
    if is_private {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    let folder: &Path = target.parent().unwrap_or(target);
    Builder::new().prefix(".vgram-").make_in(folder, |path| options.open(path)).map_err(|error| match error.kind() {
        ErrorKind::NotFound => io::Error::other("its folder does not exist"),
        ErrorKind::PermissionDenied => io::Error::other("permission to make a file in its folder is denied"),
        _ => error,
    })
}

/// Only some users may give a file away, and for the others a file of their own is still better than none.
#[cfg(unix)]
fn copy_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    _ = fchown(file, None, Some(old.gid())).and_then(|()| fchown(file, Some(old.uid()), None));
}

#[cfg(not(unix))]
fn copy_owner(_file: &File, _old: &Metadata) {}

/// A write past `ulimit -f` ends the process with a signal, which would leave the temporary file behind.
#[cfg(unix)]
fn check_size_cap(size: usize) -> io::Result<()> {
    use rustix::process::{Resource, getrlimit};
    match getrlimit(Resource::Fsize).current {
        Some(cap) if size as u64 > cap => {
            Err(io::Error::other(format!("its {size} bytes are more than the {cap} that `ulimit -f` allows")))
        }
        _ => Ok(()),
    }
}

#[cfg(not(unix))]
fn check_size_cap(_size: usize) -> io::Result<()> {
    Ok(())
}
