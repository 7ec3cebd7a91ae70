//! Follows each page as a reader would: saves its grammars, makes its edits, and runs its commands.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use vgram_tests::{binary, project_root};

use crate::assert_none;
use crate::page::{Block, Page, manual};

#[test]
fn every_command_prints_what_its_page_shows() {
    let pages = manual();
    assert!(pages.iter().flat_map(|page| &page.blocks).any(|block| block.language == "console"));
    assert_none(&pages.iter().flat_map(follow).collect::<Vec<_>>());
}

#[test]
fn no_use_of_vgram_hides_in_a_block_that_is_not_run() {
    // Installing completions writes to the reader's home.
    let runs_vgram = |command: &str| command.starts_with("vgram ") && !command.starts_with("vgram completions");
    let is_hidden = |block: &Block| match block.language.as_str() {
        "console" | "vgram" | "diff" | "rust" => false,
        _ => block
            .text
            .split(['\n', '|', '&', ';'])
            .map(str::trim)
            .any(|part| part.starts_with("$ ") || runs_vgram(part)),
    };
    let hidden = manual().into_iter().flat_map(|page| page.blocks).filter(is_hidden);
    assert_none(&hidden.map(|block| format!("{}: make this a `console` block", block.place)).collect::<Vec<_>>());
}

#[test]
fn dots_stand_for_whole_lines_and_nothing_else_is_loose() {
    assert!(fits(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(!fits(&["a", "...", "d"], &["a", "b", "d", "e"]));
    assert!(!fits(&["a"], &["a", "b"]) && !fits(&["a", "b"], &["a"]) && !fits(&["a"], &["ab"]));
}

/// The faults of a page. It runs in a folder with `examples/`, and the files of the folder that has the page's name.
fn follow(page: &Page) -> Vec<String> {
    let (folder, programs) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let (folder, programs) = (folder.path(), programs.path());
    std::os::unix::fs::symlink(binary(), programs.join("vgram")).unwrap();
    copy_folder(&project_root().join("examples"), &folder.join("examples"));
    if page.path.with_extension("").is_dir() {
        copy_folder(&page.path.with_extension(""), folder);
    }
    let (mut faults, mut grammar, mut untried) = (Vec::new(), PathBuf::new(), None);
    for block in &page.blocks {
        if let Some(name) = block.file_name() {
            faults.extend(untried.replace(format!("{}: no command tries this grammar", block.place)));
            grammar = folder.join(name);
            fs::write(&grammar, &block.text).unwrap();
        } else if block.language == "diff" {
            untried = Some(format!("{}: no command tries this edit", block.place));
            fs::write(&grammar, patched(&fs::read_to_string(&grammar).unwrap(), block)).unwrap();
        } else if block.language == "console" {
            untried.take_if(|_| grammar.file_name().is_some_and(|name| block.text.contains(name.to_str().unwrap())));
            faults.extend(run(block, folder, programs));
        }
    }
    faults.into_iter().chain(untried).collect()
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    assert!(Command::new("cp").arg("-R").arg(from.join(".")).arg(to).status().unwrap().success());
}

/// Applies one hunk. One that only adds lines goes at the end.
fn patched(text: &str, diff: &Block) -> String {
    let without = |mark: char| -> String {
        let kept = diff.text.lines().filter(|line| !line.starts_with(mark));
        kept.flat_map(|line| [line.get(1..).unwrap_or_default(), "\n"]).collect()
    };
    let (old, new) = (without('+'), without('-'));
    if old.is_empty() {
        return format!("{text}{new}");
    }
    assert_eq!(text.matches(&old).count(), 1, "{}: the edit must fit in one place", diff.place);
    text.replace(&old, &new)
}

fn run(block: &Block, folder: &Path, programs: &Path) -> Vec<String> {
    let search_path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());
    let transcript = block.text.strip_prefix("$ ").unwrap_or_else(|| panic!("{}: begin with `$ `", block.place));
    let (mut faults, mut status) = (Vec::new(), 0);
    for entry in transcript.split("\n$ ") {
        let (command, shown) = entry.split_once('\n').unwrap_or((entry, ""));
        // The subshell hands on the last status, for `echo $?`.
        let script = format!("exec 2>&1; set -o pipefail; (exit {status}); {command}");
        let output =
            Command::new("bash").args(["-c", &script]).current_dir(folder).env("PATH", &search_path).output().unwrap();
        status = output.status.code().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        // A failure must be shown, not left to dots or to silence.
        let is_failure_hidden = status != 0 && lines(shown).iter().all(|line| *line == "...");
        if is_failure_hidden || !fits(&lines(shown), &lines(&printed)) {
            faults.push(format!("{}: `{command}` exits with {status} and prints:\n{printed}", block.place));
        }
    }
    faults
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

/// Whether the lines are the same, where a shown line of `...` stands for any number.
fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        [line, rest @ ..] => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}
