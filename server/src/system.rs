//! The operating system, as the libraries see it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fs, thread};

use vgram_workbench::host::{Budget, Host, Metadata, Page, ReadFailure, Reading, SearchError, Sequential, Workers};

use crate::{files, limits};

pub struct System;

impl Workers for System {
    fn join(&self, one: &mut (dyn FnMut() + Send), other: &mut (dyn FnMut() + Send)) {
        // Under a tight cap, another thread's stack would take the room that the work needs.
        if limits::max_workers() == 1 {
            return Sequential.join(one, other);
        }
        // The lock lets this thread take the second job back if no other can be started.
        let other = Mutex::new(other);
        let run_other = || other.lock().unwrap_or_else(PoisonError::into_inner)();
        thread::scope(|scope| {
            let worker = thread::Builder::new().stack_size(limits::STACK_SIZE).spawn_scoped(scope, run_other);
            one();
            match worker {
                Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Err(_) => run_other(),
            }
        });
    }
}

impl Host for System {
    fn files_matching(&self, folder: &Path, pattern: &str, budget: &Budget) -> Result<Vec<PathBuf>, SearchError> {
        files::files_matching(folder, pattern, budget)
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
    }

    fn metadata(&self, path: &Path) -> Option<Metadata> {
        let file = fs::metadata(path).ok()?;
        let mut times = DefaultHasher::new();
        file.modified().ok().hash(&mut times);
        // This time also moves when a file is made readable, or replaced by a copy that keeps the old one.
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            (file.ctime(), file.ctime_nsec()).hash(&mut times);
        }
        Some(Metadata { is_file: file.is_file(), is_folder: file.is_dir(), len: file.len(), version: times.finish() })
    }

    fn read_pictures(&self, path: &Path, reading: &Reading) -> Result<Vec<Page>, ReadFailure> {
        Ok(files::pictures(path, &files::read_regular(path)?, None, reading)?)
    }

    fn item_bytes(&self) -> usize {
        limits::item_bytes()
    }

    fn budget(&self) -> Budget {
        limits::budget()
    }
}
