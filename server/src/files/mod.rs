//! Reading grammars and pictures from disk, within a limit on size.

mod search;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use vgram_pictures::{Format, Page, ReadError};

pub use search::{SearchError, files_matching, grammars_under};

const SIZE_VARIABLE: &str = "VGRAM_MAX_FILE_MIB";
const DEFAULT_MAX_MIB: u64 = 256;

/// Why a file gave nothing to work on. The message leaves out the file's name.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("{}", describe(.0))]
    Io(#[from] io::Error),
    #[error("this is a folder, not a file")]
    Folder,
    #[error("this is a pipe, a socket or a device, not a regular file")]
    Special,
    #[error("the file is larger than the limit of {0} MiB; raise it with the environment variable {SIZE_VARIABLE}")]
    TooLarge(u64),
    #[error("{SIZE_VARIABLE} must be a whole number of MiB")]
    BadLimit,
    #[error("the file's name does not tell its format: it should end in one of {}", known_extensions())]
    UnknownFormat,
    #[error(transparent)]
    Malformed(#[from] ReadError),
}

/// Reads a file that the user named, which may well be a pipe.
pub fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        fs::read_dir(path)?;
        return Err(FileError::Folder);
    }
    read_stream(File::open(path)?, metadata.len())
}

/// Reads a file that a grammar names, or that a search found. Even to open a pipe can block for ever.
pub fn read_regular(path: &Path) -> Result<Vec<u8>, FileError> {
    let metadata = fs::metadata(path)?;
    if metadata.is_file() || metadata.is_dir() { read(path) } else { Err(FileError::Special) }
}

/// Reads to the end of a stream that is thought to hold `expected_size` bytes.
pub fn read_stream(stream: impl Read, expected_size: u64) -> Result<Vec<u8>, FileError> {
    let max_mib = match std::env::var(SIZE_VARIABLE) {
        Ok(value) => value.trim().parse().map_err(|_| FileError::BadLimit)?,
        Err(_) => DEFAULT_MAX_MIB,
    };
    let limit = max_mib.saturating_mul(1 << 20);
    let mut bytes = Vec::with_capacity(expected_size.min(DEFAULT_MAX_MIB << 20) as usize);
    if expected_size > limit || stream.take(limit.saturating_add(1)).read_to_end(&mut bytes)? as u64 > limit {
        return Err(FileError::TooLarge(max_mib));
    }
    Ok(bytes)
}

/// The pictures in the bytes of the file at `path`, whose name tells their format unless `format` does.
pub fn pictures(path: &Path, bytes: &[u8], format: Option<Format>) -> Result<Vec<Page>, FileError> {
    let format = format.or_else(|| Format::from_file(path, bytes)).ok_or(FileError::UnknownFormat)?;
    Ok(vgram_pictures::read_bytes(bytes, format)?)
}

fn known_extensions() -> String {
    Format::ALL.iter().flat_map(|format| format.extensions()).copied().collect::<Vec<_>>().join(" ")
}

fn describe(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file".to_owned(),
        ErrorKind::PermissionDenied => "permission to read it is denied".to_owned(),
        _ => format!("cannot read it: {error}"),
    }
}
