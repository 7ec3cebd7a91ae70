//! Giving a file new contents, with nothing else about it changed and no moment at which it is half written.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use encoding_rs::WINDOWS_1252;

use super::staged::StagedFile;

/// `new` in the encoding, with or without a byte-order mark, in which `original` spells `old`.
pub fn encode_like(original: &[u8], old: &str, new: &str) -> Option<Vec<u8>> {
    let encoders: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| WINDOWS_1252.encode(text).0.into(),
    ];
    let mut ways = encoders.into_iter().flat_map(|encode| ["", "\u{feff}"].map(|mark| (encode, mark)));
    let (encode, mark) = ways.find(|(encode, mark)| encode(&format!("{mark}{old}")) == original)?;
    Some(encode(&format!("{mark}{new}")))
}

/// Replaces the contents of the file at `path`, or at the end of its links, if they are still `original`.
pub fn replace(path: &Path, original: &[u8], contents: &[u8]) -> io::Result<()> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let target: PathBuf = path.canonicalize()?;
    let staged: StagedFile = StagedFile::replacing(&target, contents)?;
    if fs::read(&target)? != original {
        return Err(io::Error::other("it has changed meanwhile"));
    }
    staged.commit()
}
