//! Presents an application's [`Files`], [`Threads`] and [`Limits`] as the [`Host`] that the commands run on.

use std::path::{Component, Path, PathBuf};

use vgram_analysis::sources::{Loader, Located};
use vgram_analysis::{Budget, Workers};
use vgram_ide::host::{Host, ReadFailure, SearchError};
use vgram_ide::pipeline::DEFAULT_ITEM_BYTES;
use vgram_ide::samples::SampleGlob;
use vgram_parsers::reading::Reading;
use vgram_pictures::{Format, Page};

use crate::picture::UNKNOWN_FORMAT;
use crate::request::on_deep_stack;
use crate::{Files, Limits, Threads};

pub(crate) struct Embedder<'a> {
    pub files: &'a dyn Files,
    pub threads: &'a dyn Threads,
    pub limits: &'a Limits,
}

impl Embedder<'_> {
    pub fn identity(&self, path: &Path) -> String {
        self.files.canonical(path).to_string_lossy().into_owned()
    }
}

impl Workers for Embedder<'_> {
    fn join(&self, one: &mut (dyn FnMut() + Send), other: &mut (dyn FnMut() + Send)) {
        // Either job may run on a thread of the application's, whose stack is not known.
        self.threads.join(&mut || on_deep_stack(&mut *one), &mut || on_deep_stack(&mut *other));
    }
}

impl Loader for Embedder<'_> {
    fn find(&self, path: &str, importer: &str) -> Result<Located, String> {
        let folder: &Path = Path::new(importer).parent().unwrap_or(Path::new(""));
        let path: PathBuf = folder.join(path).components().filter(|&part| part != Component::CurDir).collect();
        Ok(Located { name: path.to_string_lossy().into_owned(), identity: self.identity(&path) })
    }

    fn read(&self, name: &str) -> Result<String, String> {
        let bytes: Vec<u8> = self.files.read(Path::new(name)).map_err(|error| error.to_string())?;
        let decoded = vgram_pictures::decode(&bytes).map_err(|error| error.to_string())?;
        Ok(decoded.text.into_owned())
    }
}

impl Host for Embedder<'_> {
    fn files_matching(&self, folder: &Path, pattern: &str, budget: &Budget) -> Result<Vec<PathBuf>, SearchError> {
        let exists = |start: &str| {
            let path: PathBuf = folder.join(start);
            self.files.read(&path).is_ok() || self.files.list(&path).is_ok_and(|files| !files.is_empty())
        };
        let Some(glob) = SampleGlob::new(pattern, exists)? else { return Ok(vec![folder.join(pattern)]) };
        let base: PathBuf = folder.join(glob.fixed_folders);
        let listed: Vec<PathBuf> = self.files.list(&base).map_err(|error| SearchError::Listing(error.to_string()))?;
        let mut found: Vec<PathBuf> = Vec::new();
        for relative in listed {
            budget.poll()?;
            let is_admitted = relative.iter().all(|name| glob.admits(&name.to_string_lossy()));
            if is_admitted && glob.matches(&relative) {
                found.push(base.join(relative));
            }
        }
        found.sort();
        Ok(found)
    }

    fn read_pictures(&self, path: &Path, reading: &Reading) -> Result<Vec<Page>, ReadFailure> {
        let bytes: Vec<u8> = self.files.read(path).map_err(|error| ReadFailure::Other(error.to_string()))?;
        let format = Format::from_file(path, &bytes).ok_or_else(|| ReadFailure::Other(UNKNOWN_FORMAT.to_owned()))?;
        match reading.bytes(&bytes, format, vgram_pictures::Limits::default()) {
            Ok(pages) => Ok(pages),
            Err(error) if error.is_interruption() => Err(ReadFailure::Interrupted(error)),
            Err(error) if error.is_limit() => Err(ReadFailure::Limit(error.to_string())),
            Err(error) => Err(ReadFailure::Other(error.to_string())),
        }
    }

    fn item_bytes(&self) -> usize {
        DEFAULT_ITEM_BYTES
    }

    fn budget(&self) -> Budget {
        self.limits.untimed_budget()
    }
}
