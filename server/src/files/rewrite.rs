//! Giving a file new contents, with nothing else about it changed and no moment at which it is half written.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

use encoding_rs::WINDOWS_1252;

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
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // Renaming over a file would pay no heed to its protection.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let target = path.canonicalize()?;
    OpenOptions::new().write(true).open(&target)?;
    let mut copy = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(&target))?;
    copy.write_all(contents)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only some users may give a file away, and for the others the copy is still better than none.
        let _ = fchown(&copy, None, Some(metadata.gid())).and_then(|()| fchown(&copy, Some(metadata.uid()), None));
    }
    copy.as_file().set_permissions(metadata.permissions())?;
    copy.as_file().sync_all()?;
    if fs::read(&target)? != original {
        return Err(io::Error::other("it has changed meanwhile"));
    }
    copy.persist(&target).map(drop).map_err(|failure| failure.error)
}
