//! The command line, driven as a user or a script drives it.

mod check;
mod coverage;
mod doc;
mod engines;
mod eval;
mod faults;
mod findings;
mod fit;
mod imports;
mod language;
mod lint;
#[cfg(target_os = "linux")]
mod outputs;
mod parse;
mod picture;
mod profile;
mod samples;
mod why;

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A sum of numbers, with no conflict.
const SUM: &str = r#"terminal number = re"[0-9]+";
Sum -> Sum "+" number { self.value = Sum.value + num(number.text); } | number { self.value = num(number.text); };
"#;

/// A temporary folder to run `vgram` in.
struct Project(TempDir);

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Project {
    fn new(files: &[(&str, &str)]) -> Project {
        let project = Project(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = vgram_tests::vgram();
        command.current_dir(self.path()).args(arguments.split_whitespace());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Runs a command whose last argument may have blanks.
    fn ask(&self, arguments: &str, expression: &str) -> Run {
        Run::of(self.command(arguments).arg(expression))
    }

    fn pipe(&self, input: &str, arguments: &str) -> Run {
        self.write("input", input);
        Run::of(self.command(arguments).stdin(File::open(self.path().join("input")).unwrap()))
    }
}

impl Run {
    fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, status, "{:.2000}{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn prints(self, text: &str) -> Run {
        assert!(self.out.contains(text), "no {text:?} in:\n{:.2000}", self.out);
        self
    }

    #[track_caller]
    fn complains(self, text: &str) -> Run {
        assert!(self.err.contains(text), "no {text:?} in:\n{}", self.err);
        self
    }

    #[track_caller]
    fn omits(self, text: &str) -> Run {
        assert!(!self.out.contains(text), "{text:?} is in:\n{:.2000}", self.out);
        self
    }

    fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

#[test]
fn wrong_usage_exits_with_2() {
    let project = Project::new(&[("g.vgram", SUM), ("p.txt", "1")]);
    for arguments in ["", "check", "parse g.vgram", "parse g.vgram p.txt --engine x", "parse g.vgram p.txt --timeout x"]
    {
        assert_eq!(project.run(arguments).exits(2).out, "");
    }
    project.run("--version").exits(0).prints("vgram ");
}

#[test]
fn no_control_character_of_a_user_reaches_the_terminal() {
    let grammar = "S -> \"\u{1b}[2J\" { self.t = \"\u{9b}\"; }; terminal unused; // \u{7}\n\
                   sample \"\u{1b}\" accepts text \"\u{1b}x\u{202e}\";";
    let project = Project::new(&[("g.vgram", grammar), ("good.txt", "\u{1b}[2J"), ("bad.txt", "\u{1b}\u{9b}\u{7f}")]);
    for command in ["check g.vgram", "test -v g.vgram", "parse g.vgram good.txt bad.txt \u{1b}.txt", "picture bad.txt"]
    {
        for format in ["text", "json"] {
            let Run { out, err, .. } = project.run(&format!("{command} --format {format}"));
            let is_raw = |character: char| character != '\n' && character.is_control() || character == '\u{202e}';
            assert!(!out.is_empty() && !out.contains(is_raw) && !err.contains(is_raw), "{command}: {out:?} {err:?}");
        }
    }
}
