//! Joins each built-in grammar with the files of its topics, so that `std:NAME` is one text that can be saved and changed.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const FOLDER: &str = "std";
/// What the topics in such a folder declare is for the other topics alone, so it is private in the joined text.
const INTERNAL: &str = "/internal/";
const DECLARATIONS: [&str; 3] = ["let ", "relation ", "terminal "];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={FOLDER}");
    let out: PathBuf = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo sets no OUT_DIR"))?.into();
    for entry in fs::read_dir(FOLDER)? {
        let entry: fs::DirEntry = entry?;
        if entry.path().extension().is_some_and(|extension| extension == "vgram") {
            fs::write(out.join(entry.file_name()), joined(&entry.path())?)?;
        }
    }
    Ok(())
}

/// Gives a grammar's text with each topic in the place of its `import`.
fn joined(grammar: &Path) -> io::Result<String> {
    let mut text = String::new();
    for line in fs::read_to_string(grammar)?.lines() {
        match imported_file(line) {
            Some(topic) => {
                // A topic imports its grammar, so that it can be checked and fitted by itself.
                let written: String = fs::read_to_string(Path::new(FOLDER).join(topic))?;
                let lines = written.lines().filter(|line| imported_file(line).is_none());
                for line in lines.chain([""]) {
                    if topic.contains(INTERNAL) && DECLARATIONS.iter().any(|word| line.starts_with(word)) {
                        text.push_str("private ");
                    }
                    push_line(&mut text, line);
                }
            }
            None => push_line(&mut text, line),
        }
    }
    Ok(text)
}

/// The path in an `import` of a file. Another built-in grammar stays an import.
fn imported_file(line: &str) -> Option<&str> {
    line.strip_prefix("import \"")?.strip_suffix("\";").filter(|path| !path.starts_with("std:"))
}

/// Adds a line, unless it would be a second blank one.
fn push_line(text: &mut String, line: &str) {
    if !(line.is_empty() && text.ends_with("\n\n")) {
        text.extend([line, "\n"]);
    }
}
