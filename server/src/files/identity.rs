//! Tells whether two names lead to one file, whatever links lie between and however the paths are spelled.

use std::fs::{self, Metadata};
use std::path::Path;

/// Equal for every name of one regular file.
#[derive(PartialEq, Eq)]
pub struct FileIdentity {
    #[cfg(unix)]
    device: u64,
    #[cfg(unix)]
    inode: u64,
    #[cfg(not(unix))]
    canonical_path: std::path::PathBuf,
}

impl FileIdentity {
    /// Gives nothing unless the path leads to a regular file. To write to a terminal or a pipe destroys nothing.
    pub fn of_path(path: &Path) -> Option<FileIdentity> {
        let metadata: Metadata = fs::metadata(path).ok().filter(Metadata::is_file)?;
        #[cfg(unix)]
        return Some(FileIdentity::of_metadata(&metadata));
        #[cfg(not(unix))]
        return metadata.is_file().then(|| FileIdentity { canonical_path: super::canonical(path) });
    }

    /// The regular file that standard input is redirected from, if there is one and the system tells which.
    pub fn of_standard_input() -> Option<FileIdentity> {
        #[cfg(unix)]
        {
            use std::os::fd::AsFd;
            let input: fs::File = std::io::stdin().as_fd().try_clone_to_owned().ok()?.into();
            input.metadata().ok().filter(Metadata::is_file).as_ref().map(FileIdentity::of_metadata)
        }
        #[cfg(not(unix))]
        None
    }

    #[cfg(unix)]
    fn of_metadata(metadata: &Metadata) -> FileIdentity {
        use std::os::unix::fs::MetadataExt;
        FileIdentity { device: metadata.dev(), inode: metadata.ino() }
    }
}
