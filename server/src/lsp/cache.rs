//! The pages of diagnostics and the built-in grammars, as files in the user's cache. Any editor can open those, offline too.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use tower_lsp::lsp_types::{CodeDescription, Url};
use vgram_workbench::language::{Code, standard};

use super::workspace::path_of;
use crate::files;

/// The extension makes the files in a folder of this name read-only.
const BUILT_IN: &str = "built-in";

/// Writes a diagnostic's page when it is first linked to. None if that fails.
pub fn page(code: Code) -> Option<CodeDescription> {
    static LINKS: [OnceLock<Option<Url>>; Code::ALL.len()] = [const { OnceLock::new() }; Code::ALL.len()];
    let link = LINKS[Code::ALL.iter().position(|&each| each == code)?].get_or_init(|| {
        let path = folder()?.join("diagnostics").join(code.name()).with_extension("md");
        write(&path, code.page()).ok().and(Url::from_file_path(path).ok())
    });
    link.clone().map(|href| CodeDescription { href })
}

/// Writes the grammar `std:NAME`, and gives its URI.
pub fn built_in(name: &str) -> Option<Url> {
    let path = folder()?.join(BUILT_IN).join(name.strip_prefix(standard::PREFIX)?).with_extension("vgram");
    write(&path, standard::read(name)?.ok()?).ok().and(Url::from_file_path(path).ok())
}

/// Gives the `std:NAME` that a URI stands for, if it is that name itself or its file.
pub fn built_in_at(uri: &Url) -> Option<String> {
    let name = match path_of(uri) {
        Some(path) if path.parent()? == folder()?.join(BUILT_IN) => {
            format!("{}{}", standard::PREFIX, path.file_stem()?.to_str()?)
        }
        _ => uri.to_string(),
    };
    standard::read(&name)?.is_ok().then_some(name)
}

fn folder() -> Option<PathBuf> {
    Some(files::cache_folder()?.join(env!("CARGO_PKG_VERSION")))
}

fn write(path: &Path, text: &str) -> io::Result<()> {
    let Some(folder) = path.parent().filter(|_| fs::read(path).ok().as_deref() != Some(text.as_bytes())) else {
        return Ok(());
    };
    fs::create_dir_all(folder)?;
    // Another server may be writing the same file.
    let mut copy = tempfile::NamedTempFile::new_in(folder)?;
    copy.write_all(text.as_bytes())?;
    let mut permissions = copy.as_file().metadata()?.permissions();
    permissions.set_readonly(true);
    copy.as_file().set_permissions(permissions)?;
    // Windows replaces no file that is read-only.
    if cfg!(windows) {
        _ = fs::remove_file(path);
    }
    copy.persist(path)?;
    Ok(())
}
