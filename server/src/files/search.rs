//! Finding files: the grammars or pictures under a folder, and the pictures of a glob.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use vgram_workbench::host::{Budget, SampleGlob, SearchError};
use walkdir::WalkDir;

pub fn is_grammar(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vgram"))
}

/// The `.vgram` files under a folder, in order of name, and any folders there that cannot be listed.
pub fn grammars_under(folder: &Path) -> Vec<PathBuf> {
    let paths = walk(folder, usize::MAX, |name| !name.starts_with('.') && name != "node_modules");
    paths
        .filter(|(path, entry)| *entry == Entry::Unlisted || *entry == Entry::File && is_grammar(path))
        .map(|(path, _)| path)
        .collect()
}

/// The wanted files under a folder that git would not ignore, in order of name, and any folders that cannot be listed.
/// Links to folders are not followed.
pub fn tracked_under(folder: &Path, is_wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    // Outside a repository a `.gitignore` counts too. Inside, those above its root must not.
    let is_in_repository = folder.canonicalize().is_ok_and(|it| it.ancestors().any(|up| up.join(".git").exists()));
    let mut walk = WalkBuilder::new(folder);
    walk.hidden(false).ignore(false).require_git(is_in_repository).sort_by_file_name(Ord::cmp);
    walk.filter_entry(|entry| entry.file_name() != ".git" && entry.file_name() != "node_modules");
    let paths = walk.build().filter_map(|entry| match entry {
        Ok(entry) => Some(entry.into_path()).filter(|path| is_wanted(path) && path.is_file()),
        Err(ignore::Error::WithPath { path, .. }) => Some(path).filter(|path| path.is_dir()),
        Err(_) => None,
    });
    paths.collect()
}

/// The files that a sample's path or glob names, in order of name. A plain path need not exist.
pub fn files_matching(folder: &Path, pattern: &str, budget: &Budget) -> Result<Vec<PathBuf>, SearchError> {
    let exists = |start: &str| folder.join(start).symlink_metadata().is_ok();
    let Some(glob) = SampleGlob::new(pattern, exists)? else { return Ok(vec![folder.join(pattern)]) };
    // An empty path, the folder of a bare file name, cannot be listed.
    let base: PathBuf = Path::new(".").join(folder).join(glob.fixed_folders);

    let mut found: Vec<PathBuf> = Vec::new();
    for (path, entry) in walk(&base, glob.max_depth, |name| glob.admits(name)) {
        budget.poll()?;
        let relative = path.strip_prefix(&base).unwrap_or(&path);
        if entry == Entry::Unlisted || entry == Entry::File && glob.matches(relative) {
            found.push(folder.join(glob.fixed_folders).join(relative));
        }
    }
    Ok(found)
}

#[derive(PartialEq)]
enum Entry {
    /// Anything but a folder, a broken link too: reading it will say what is wrong.
    File,
    Folder,
    /// A folder that could not be listed, and so may hide what is sought.
    Unlisted,
}

/// Follows links to folders, but each target once, so that neither a loop nor a lattice of links goes on for long.
fn walk(root: &Path, depth: usize, admits: impl Fn(&str) -> bool) -> impl Iterator<Item = (PathBuf, Entry)> {
    let mut followed = HashSet::new();
    let entries = WalkDir::new(root).follow_links(true).max_depth(depth).sort_by_file_name().into_iter();
    let entries = entries.filter_entry(move |entry| {
        let is_folder_link = entry.path_is_symlink() && entry.file_type().is_dir();
        entry.depth() == 0
            || admits(&entry.file_name().to_string_lossy())
                && (!is_folder_link || followed.insert(entry.path().canonicalize().ok()))
    });
    entries.filter_map(|entry| match entry {
        Ok(entry) if entry.file_type().is_dir() => Some((entry.into_path(), Entry::Folder)),
        Ok(entry) => Some((entry.into_path(), Entry::File)),
        Err(error) if error.loop_ancestor().is_some() => None,
        Err(error) => {
            // Editors mark open files with hidden links that lead nowhere.
            let path = error
                .path()
                .filter(|path| !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")))?;
            Some((path.to_owned(), if path.is_dir() { Entry::Unlisted } else { Entry::File }))
        }
    })
}
