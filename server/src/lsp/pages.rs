//! The pages that diagnostics link to. They are files in the user's cache, so that the links work offline.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

use tower_lsp::lsp_types::{CodeDescription, Url};
use vgram_analysis::Code;

/// Writes the page when it is first linked to. None if that fails.
pub fn link(code: Code) -> Option<CodeDescription> {
    static LINKS: [OnceLock<Option<Url>>; Code::ALL.len()] = [const { OnceLock::new() }; Code::ALL.len()];
    let link = LINKS[Code::ALL.iter().position(|&each| each == code)?].get_or_init(|| {
        let folder = cache()?.join("vgram").join(env!("CARGO_PKG_VERSION")).join("diagnostics");
        Url::from_file_path(write(&folder, code).ok()?).ok()
    });
    link.clone().map(|href| CodeDescription { href })
}

fn cache() -> Option<PathBuf> {
    let variable = |name: &str| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    variable("XDG_CACHE_HOME").or_else(|| match env::consts::OS {
        "windows" => variable("LOCALAPPDATA"),
        "macos" => Some(env::home_dir()?.join("Library/Caches")),
        _ => Some(env::home_dir()?.join(".cache")),
    })
}

fn write(folder: &Path, code: Code) -> io::Result<PathBuf> {
    let path = folder.join(code.name()).with_extension("md");
    if fs::read(&path).ok().as_deref() != Some(code.page().as_bytes()) {
        fs::create_dir_all(folder)?;
        // Another server may be writing the same page.
        let mut copy = tempfile::NamedTempFile::new_in(folder)?;
        copy.write_all(code.page().as_bytes())?;
        copy.persist(&path)?;
    }
    Ok(path)
}
