//! Every limit, met through the binary under a cap on its address space.
#![cfg(target_os = "linux")]

mod grammars;
mod many;
mod memory;
mod readers;
mod refusals;
mod time;

use std::fs;
use std::process::{Command, Output};

use tempfile::TempDir;

const ANY_ROW: &str = "S -> \"a\" S | \"a\";\n";
/// Every subset of the objects is an `S`, in every order.
const EVERY_SUBSET: &str = "relation any(a, b) = true;\nS -> S <any> \"a\" | \"a\";\n";

/// A temporary folder to run `vgram` in.
struct Capped {
    folder: TempDir,
    mebibytes: usize,
}

impl Capped {
    fn new(mebibytes: usize, files: &[(&str, &str)]) -> Capped {
        let capped = Capped { folder: tempfile::tempdir().unwrap(), mebibytes };
        files.iter().for_each(|(name, text)| capped.write(name, text));
        capped
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.folder.path().join(name), content).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new("sh");
        command.arg("-c").arg(format!("ulimit -v {} && exec \"$@\"", self.mebibytes << 10)).arg("sh");
        command.arg(vgram_tests::binary()).args(arguments.split_whitespace()).current_dir(self.folder.path());
        command
    }

    /// The output and then the complaints of a command that must end with `status`.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> String {
        let Output { status: actual, stdout, stderr } = self.command(arguments).output().unwrap();
        let [out, err] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(actual.code(), Some(status), "{arguments}: {out:.1000}{err:.1000}");
        out + &err
    }

    #[track_caller]
    fn says(&self, arguments: &str, status: i32, words: &[&str]) {
        let said = self.run(arguments, status);
        assert!(words.iter().all(|word| said.contains(word)), "{arguments}: not all of {words:?} in {said:.1000}");
        assert!(!said.contains("rejected"), "{arguments}: {said:.1000}");
    }
}
