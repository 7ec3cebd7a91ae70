//! Finds and reads the grammars that a grammar imports.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use vgram_workbench::host::{Loader, Located};
use vgram_workbench::language::imported_paths;

use super::{FileError, canonical, is_grammar, read_regular};
use crate::system::System;

/// Each importer is analysed along with the file, so only so many count.
const MAX_IMPORTERS: usize = 8;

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

    fn importers(&self, name: &str) -> Vec<Located> {
        importers(self, name, &[])
    }
}

/// Looks for an importer among the grammars in a file's own folder and in the one above.
pub fn is_imported(loader: &dyn Loader, name: &str) -> bool {
    !importers(loader, name, &[]).is_empty()
}

/// Finds the grammars that import a file, directly or through others, the nearest first. It looks among `others`, and in the
/// file's own folder and the one above.
pub fn importers(loader: &dyn Loader, name: &str, others: &[PathBuf]) -> Vec<Located> {
    let Ok(own) = fs::canonicalize(name) else { return Vec::new() };
    let beside =
        own.ancestors().skip(1).take(2).flat_map(|folder| fs::read_dir(folder).into_iter().flatten().flatten());
    let paths: BTreeSet<PathBuf> =
        beside.map(|entry| entry.path()).chain(others.iter().cloned()).filter(|it| is_grammar(it)).collect();
    let mut candidates: Vec<Candidate> = paths.iter().filter_map(|path| Candidate::read(loader, path)).collect();
    let mut found: Vec<Located> = vec![locate(&own)];
    let mut next: usize = 0;
    while next < found.len() && found.len() <= MAX_IMPORTERS {
        for importer in
            candidates.extract_if(.., |it| it.imported.contains(&found[next].identity)).collect::<Vec<Candidate>>()
        {
            if found.iter().all(|known| known.identity != importer.file.identity) {
                found.push(importer.file);
            }
        }
        next += 1;
    }
    found.into_iter().skip(1).take(MAX_IMPORTERS).collect()
}

/// A grammar that imports some file.
struct Candidate {
    file: Located,
    /// The identities of those files.
    imported: Vec<String>,
}

impl Candidate {
    fn read(loader: &dyn Loader, path: &Path) -> Option<Candidate> {
        let name = path.to_string_lossy();
        let paths: Vec<String> = imported_paths(&loader.read(&name).ok()?);
        let imported: Vec<String> =
            paths.iter().filter_map(|path| Some(loader.find(path, &name).ok()?.identity)).collect();
        (!imported.is_empty()).then(|| Candidate { file: locate(path), imported })
    }
}
