//! What the end-to-end tests share: the built `vgram` binary and the project's files.

pub mod diagrams;
pub mod lsp_client;
pub mod maths;
pub mod measure;
pub mod mutations;
pub mod string_grammar;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

/// Makes doctests of the manual's Rust.
#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct Embedding;

/// The root of the checkout.
pub fn project_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests crate lies inside the workspace")
}

/// A file or folder among the real pictures, which are too large and too variously licensed to be in the repository.
/// A test that calls this is marked `ignore`, so that a run without them reports it as skipped.
pub fn real_data(path: &str) -> PathBuf {
    let folder = std::env::var_os("VGRAM_DATA").expect("set VGRAM_DATA to the folder of real pictures");
    Path::new(&folder).join(path)
}

/// The binary under test: `VGRAM_BIN`, else the one built in this test's own profile.
pub fn binary() -> PathBuf {
    if let Some(path) = std::env::var_os("VGRAM_BIN") {
        return path.into();
    }
    let test = std::env::current_exe().expect("the test has a path");
    let name = format!("vgram{}", std::env::consts::EXE_SUFFIX);
    test.ancestors()
        .skip(1)
        .map(|folder| folder.join(&name))
        .find(|path| path.is_file())
        .expect("build the binary first: cargo build")
}

/// The binary, ready to run in the root of the checkout.
pub fn vgram() -> Command {
    let mut command = Command::new(binary());
    command.current_dir(project_root());
    command
}

/// The JSON objects that a command printed, one a line.
pub fn json_lines(output: &Output) -> Vec<Value> {
    String::from_utf8_lossy(&output.stdout)
        .lines()
        .map(|line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {line}")))
        .collect()
}
