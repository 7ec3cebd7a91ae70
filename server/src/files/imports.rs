//! Finds and reads the grammars that a grammar imports.

use std::fs;
use std::path::{Component, Path, PathBuf};

use vgram_workbench::host::{Loader, Located};
use vgram_workbench::language::imported_paths;

use super::{FileError, canonical, read_regular};
use crate::system::System;

/// Names a grammar's own file. One that is not on disk cannot be imported, so any identity will do for it.
pub fn locate(path: &Path) -> Located {
    let identity = canonical(path);
    Located { name: path.to_string_lossy().into_owned(), identity: identity.to_string_lossy().into_owned() }
}

impl Loader for System {
    fn find(&self, path: &str, importer: &str) -> Result<Located, String> {
        if importer.is_empty() {
            return Err("its path is relative to the grammar's file, so save the grammar first".to_owned());
        }
        let folder = Path::new(importer).parent().unwrap_or(Path::new(""));
        let path: PathBuf = folder.join(path).components().filter(|&part| part != Component::CurDir).collect();
        fs::metadata(&path).map_err(|error| FileError::from(error).to_string())?;
        Ok(locate(&path))
    }

    fn read(&self, name: &str) -> Result<String, String> {
        let bytes = read_regular(Path::new(name)).map_err(|error| error.to_string())?;
        Ok(vgram_workbench::host::decode(&bytes).map_err(|error| error.to_string())?.text.into_owned())
    }

    fn is_library(&self, name: &str) -> bool {
        is_imported(self, name)
    }
}

/// Looks for an importer among the grammars in a file's own folder and in the one above.
pub fn is_imported(loader: &dyn Loader, name: &str) -> bool {
    let Ok(own) = fs::canonicalize(name) else { return false };
    let beside =
        own.ancestors().skip(1).take(2).flat_map(|folder| fs::read_dir(folder).into_iter().flatten().flatten());
    let mut grammars = beside
        .map(|entry| entry.path())
        .filter(|path| *path != own && path.extension().is_some_and(|it| it == "vgram"));
    grammars.any(|grammar| {
        let importer = grammar.to_string_lossy();
        let text: String = loader.read(&importer).unwrap_or_default();
        let leads_here =
            |path: &String| loader.find(path, &importer).is_ok_and(|file| own == Path::new(&file.identity));
        imported_paths(&text).iter().any(leads_here)
    })
}
