//! Where the path of an output leads, and how what is there must be written.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::staged::StagedFile;

/// Linux follows no more symbolic links than this in one path.
const MAX_LINKS: usize = 40;

/// What stands at the end of a path's symbolic links.
pub enum Destination {
    NewFile(PathBuf),
    OldFile(PathBuf),
    /// The process's own standard output, under a name such as `/dev/stdout`.
    StandardOutput,
    /// A pipe, a device, or a file that the caller holds open. Its reader would never see a replacement.
    Stream(PathBuf),
}

impl Destination {
    /// Follows the links one at a time, since the last may lead to a file that is yet to be made.
    pub fn of(path: &Path) -> io::Result<Destination> {
        let mut path: PathBuf = std::path::absolute(path)?;
        for _ in 0..=MAX_LINKS {
            if let Some(destination) = Destination::of_descriptor(&path) {
                return Ok(destination);
            }
            match fs::symlink_metadata(&path) {
                Ok(found) if found.is_symlink() => path = path.with_file_name(fs::read_link(&path)?),
                Ok(found) if found.is_file() => return Ok(Destination::OldFile(path)),
                Ok(found) if found.is_dir() => return Err(io::Error::other("this is a folder, not a file")),
                Ok(_) => return Ok(Destination::Stream(path)),
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Destination::NewFile(path)),
                Err(error) => return Err(error),
            }
        }
        Err(io::Error::other("its symbolic links lead in a circle"))
    }

    /// Recognises a path such as `/dev/fd/3` or `/proc/1/fd/1`. It looks like a link, but what it reads as need be no path.
    fn of_descriptor(path: &Path) -> Option<Destination> {
        let number: u32 = path.file_name()?.to_str()?.parse().ok()?;
        let folder: PathBuf = fs::canonicalize(path.parent()?).ok()?;
        let is_own: bool = ["/dev/fd", "/proc/self/fd"].into_iter().flat_map(fs::canonicalize).any(|own| own == folder);
        if is_own && number == 1 {
            return Some(Destination::StandardOutput);
        }
        (is_own || folder.starts_with("/proc") && folder.ends_with("fd")).then(|| Destination::Stream(path.to_owned()))
    }

    /// The path of the regular file that would be made or replaced.
    pub fn file(&self) -> Option<&Path> {
        match self {
            Destination::NewFile(path) | Destination::OldFile(path) => Some(path),
            Destination::StandardOutput | Destination::Stream(_) => None,
        }
    }

    /// Writes a whole output. A file gets all of it or stays as it was.
    pub fn write(&self, contents: &[u8], standard_output: &mut impl Write) -> io::Result<()> {
        match self {
            Destination::NewFile(path) => StagedFile::new(path, contents)?.commit(),
            Destination::OldFile(path) => StagedFile::replacing(path, contents)?.commit(),
            Destination::StandardOutput => standard_output.write_all(contents),
            // Appending keeps what the caller has already written to a file that it holds open.
            Destination::Stream(path) => OpenOptions::new().append(true).open(path)?.write_all(contents),
        }
    }
}
