//! Reading grammars and pictures from disk, within a limit on size, and writing files in one step.

pub mod destination;
pub mod identity;
pub mod imports;
pub mod rewrite;
mod search;
pub mod staged;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use vgram_workbench::Format;
use vgram_workbench::host::{Bug, Page, ReadError, ReadErrorKind, ReadFailure, ReadLimits, Reading, Stop};

use crate::{allocator, limits};

pub use search::{files_matching, grammars_under, is_grammar, tracked_under};

const SIZE_VARIABLE: &str = "VGRAM_MAX_FILE_MIB";
const DEFAULT_MAX_MIB: u64 = 256;
/// A stream that holds more than was expected is read in steps of at least this many bytes.
const MIN_READ_STEP: u64 = 1 << 16;
const EXPANSION_VARIABLE: &str = "VGRAM_MAX_EXPANDED_MIB";

/// Why a file gave nothing to work on. The message leaves out the file's name.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("{}", describe(.0))]
    Io(#[from] io::Error),
    #[error("{0}")]
    NotBuiltIn(String),
    #[error("there is no .vgram file in this folder")]
    NoGrammar,
    #[error("this is a folder, not a file")]
    Folder,
    #[error("this is a pipe, a socket or a device, not a regular file")]
    Special,
    /// Its bytes are past a limit. The file itself may be sound.
    #[error("{0}")]
    TooLarge(String),
    /// Its reading reached a limit on size or memory. The file itself may be sound.
    #[error(transparent)]
    PastLimit(ReadError),
    #[error("{SIZE_VARIABLE} and {EXPANSION_VARIABLE} must each be a whole number of MiB, if they are set")]
    BadLimit,
    #[error("the file's name does not tell its format: it should end in one of {}", known_extensions())]
    UnknownFormat,
    #[error(transparent)]
    Malformed(ReadError),
    /// Its reading ran out of time, or was cancelled.
    #[error(transparent)]
    Interrupted(ReadError),
    #[error(transparent)]
    Bug(#[from] Bug),
}

impl FileError {
    /// Whether the file is sound, but holds only kinds of diagram that are not read.
    pub fn is_of_other_kinds(&self) -> bool {
        matches!(self, FileError::Malformed(error) if error.kind == ReadErrorKind::OtherKinds)
    }
}

impl From<ReadError> for FileError {
    fn from(mut error: ReadError) -> FileError {
        match error.kind {
            ReadErrorKind::ExpansionLimit => error.cause += &format!("; {}", how_to_raise(EXPANSION_VARIABLE)),
            ReadErrorKind::MemoryLimit => error.cause += &format!("; {}", limits::HOW_TO_GET_MEMORY),
            _ => {}
        }
        match error {
            _ if error.is_interruption() => FileError::Interrupted(error),
            _ if error.is_limit() => FileError::PastLimit(error),
            _ => FileError::Malformed(error),
        }
    }
}

impl From<FileError> for ReadFailure {
    fn from(error: FileError) -> ReadFailure {
        match error {
            FileError::Folder => ReadFailure::Folder(error.to_string()),
            FileError::TooLarge(_) | FileError::PastLimit(_) | FileError::BadLimit => {
                ReadFailure::Limit(error.to_string())
            }
            FileError::Interrupted(error) => ReadFailure::Interrupted(error),
            _ => ReadFailure::Other(error.to_string()),
        }
    }
}

/// Gives one path for every way to a file. One that is not on disk keeps its own.
pub fn canonical(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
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
/// The gauge is asked before each step, since nothing tells the size of a pipe.
pub fn read_stream(mut stream: impl Read, expected_size: u64) -> Result<Vec<u8>, FileError> {
    let max_mib: u64 = mib_from(SIZE_VARIABLE)?.unwrap_or(DEFAULT_MAX_MIB);
    let limit: u64 = max_mib.saturating_mul(1 << 20);
    let mut bytes: Vec<u8> = Vec::new();
    // One byte more than is expected shows whether the stream ends there.
    let mut step: u64 = expected_size.saturating_add(1);
    while expected_size <= limit && bytes.len() as u64 <= limit {
        let room: usize = step.try_into().unwrap_or(usize::MAX);
        allocator::make_room(room)
            .map_err(|mib| FileError::TooLarge(format!("{}; {}", Stop::Memory(mib), limits::HOW_TO_GET_MEMORY)))?;
        bytes.reserve_exact(room);
        if stream.by_ref().take(step).read_to_end(&mut bytes)? < room {
            return Ok(bytes);
        }
        let size = bytes.len() as u64;
        step = (size / 4).max(MIN_READ_STEP).min(limit.saturating_add(1) - size);
    }
    let advice = how_to_raise(SIZE_VARIABLE);
    Err(FileError::TooLarge(format!("the file is larger than the limit of {max_mib} MiB; {advice}")))
}

/// The pictures in the bytes of the file at `path`, whose name tells their format unless `format` does.
pub fn pictures(path: &Path, bytes: &[u8], format: Option<Format>, reading: &Reading) -> Result<Vec<Page>, FileError> {
    let format = format.or_else(|| Format::from_file(path, bytes)).ok_or(FileError::UnknownFormat)?;
    let mut limits = ReadLimits::default();
    // A list that grows takes up to twice what it holds.
    limits.expanded_bytes = limits.expanded_bytes.min(limits::available() / 2);
    if let Some(mib) = mib_from(EXPANSION_VARIABLE)? {
        limits.expanded_bytes = usize::try_from(mib.saturating_mul(1 << 20)).unwrap_or(usize::MAX);
    }
    Ok(reading.bytes(bytes, format, limits)?)
}

/// The folder for vgram in the user's cache. It need not exist yet.
pub fn cache_folder() -> Option<PathBuf> {
    let variable = |name: &str| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let cache: Option<PathBuf> = variable("XDG_CACHE_HOME").or_else(|| match std::env::consts::OS {
        "windows" => variable("LOCALAPPDATA"),
        "macos" => Some(std::env::home_dir()?.join("Library/Caches")),
        _ => Some(std::env::home_dir()?.join(".cache")),
    });
    Some(cache?.join("vgram"))
}

fn mib_from(variable: &str) -> Result<Option<u64>, FileError> {
    std::env::var(variable).ok().map(|value| value.trim().parse().map_err(|_| FileError::BadLimit)).transpose()
}

fn how_to_raise(variable: &str) -> String {
    format!("raise it with the environment variable {variable}")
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
