//! No command overwrites what it read, and a file is replaced in one step or not at all.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::{Project, Run};

const GRAMMAR: &str = "import \"part.inc\";\nS -> A \"b\";\nsample \"all\" accepts \"pictures/*.txt\";\n";
const WRITERS: [&str; 2] = ["doc", "export --to yacc"];
const NOBODY: u32 = 65534;

/// The grammars' names do not end in `.vgram`, since that ending alone would protect them.
fn project() -> Project {
    let project = Project::new(&[("g", GRAMMAR), ("part.inc", "A -> \"a\";\n"), ("other.vgram", "S -> \"a\";\n")]);
    (1..=5).for_each(|number| project.write(&format!("pictures/{number}.txt"), "a b"));
    project
}

impl Project {
    fn text_of(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path()).unwrap();
        let mut names: Vec<String> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn mode_of(&self, name: &str) -> u32 {
        fs::metadata(self.path().join(name)).unwrap().mode() & 0o777
    }

    fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path().join(name), Permissions::from_mode(mode)).unwrap();
    }

    fn shell(&self, script: &str) -> Run {
        let mut command = Command::new("sh");
        command.arg("-c").arg(script.replace("vgram ", "\"$0\" ")).arg(vgram_tests::binary());
        Run::of(command.current_dir(self.path()))
    }

    /// Permissions do not bind root, so root runs a copy of the binary as another user.
    fn run_unprivileged(&self, arguments: &str) -> Run {
        if !rustix::process::geteuid().is_root() {
            return self.run(arguments);
        }
        let folder = tempfile::tempdir().unwrap();
        fs::set_permissions(folder.path(), Permissions::from_mode(0o755)).unwrap();
        // A copy made by this process could still be open in a child of another test, and so be too busy to run.
        assert!(Command::new("cp").arg(vgram_tests::binary()).arg(folder.path()).status().unwrap().success());
        let mut command = Command::new(folder.path().join(vgram_tests::binary().file_name().unwrap()));
        Run::of(command.args(arguments.split_whitespace()).current_dir(self.path()).uid(NOBODY).gid(NOBODY))
    }
}

#[test]
fn an_input_is_refused_by_every_name() {
    for input in ["g", "part.inc", "pictures/1.txt", "pictures/5.txt"] {
        let project = project();
        let before = project.text_of(input);
        let path = project.path().join(input);
        symlink(input, project.path().join("soft")).unwrap();
        symlink("soft", project.path().join("softer")).unwrap();
        symlink(".", project.path().join("here")).unwrap();
        fs::hard_link(&path, project.path().join("hard")).unwrap();
        let spellings = [format!("pictures/../{input}"), format!("here/{input}"), path.display().to_string()];
        for name in [input, "soft", "softer", "hard"].into_iter().chain(spellings.iter().map(String::as_str)) {
            for writer in WRITERS {
                project.run(&format!("{writer} g -o {name}")).exits(2).complains("--output: this would overwrite a");
                assert_eq!(project.text_of(name), before, "{writer} -o {name}");
            }
        }
    }
}

#[test]
fn a_grammar_on_standard_input_or_behind_a_link_is_refused() {
    let project = project();
    symlink("other.vgram", project.path().join("page.html")).unwrap();
    for writer in WRITERS {
        for script in ["- -o g < g", "/dev/stdin -o part.inc < part.inc", "g -o /dev/stdout >> g", "g -o page.html"] {
            project.shell(&format!("vgram {writer} {script}")).exits(2).complains("would overwrite a grammar");
        }
    }
    assert_eq!(project.text_of("g"), GRAMMAR);
    assert_eq!(project.text_of("other.vgram"), "S -> \"a\";\n");
}

#[test]
fn an_output_goes_through_links_and_keeps_its_permissions() {
    let project = project();
    let page = project.run("doc g").exits(0).out;
    project.write("site/old.html", "old");
    project.set_mode("site/old.html", 0o640);
    symlink("old.html", project.path().join("site/link")).unwrap();
    symlink("new.html", project.path().join("site/dangling")).unwrap();
    let held_open = File::open(project.path().join("site/old.html")).unwrap();
    project.shell("umask 022; vgram doc g -o site/link && vgram doc g -o site/dangling").exits(0);
    assert_eq!((project.text_of("site/old.html"), project.mode_of("site/old.html")), (page.clone(), 0o640));
    assert_eq!((project.text_of("site/new.html"), project.mode_of("site/new.html")), (page, 0o644));
    assert!(project.path().join("site/link").is_symlink() && project.path().join("site/dangling").is_symlink());
    assert_eq!(fs::read_dir(project.path().join("site")).unwrap().count(), 4);
    assert_eq!(std::io::read_to_string(held_open).unwrap(), "old", "the old file was changed in place");
}

#[test]
fn devices_pipes_and_descriptors_are_written_in_place() {
    let project = project();
    let page = project.run("doc g").exits(0).out;
    assert_eq!(project.run("doc g -o /dev/stdout").exits(0).out, page);
    assert_eq!(project.run("doc g -o /dev/stderr").exits(0).err, page);
    assert_eq!(project.shell("vgram doc g -o /proc/$$/fd/1; true").exits(0).out, page);
    assert_eq!(project.run("doc g -o /dev/null").exits(0).out, "");
    assert_eq!(project.shell("mkfifo pipe; vgram doc g -o pipe & cat pipe; wait").exits(0).out, page);
    assert!(fs::metadata(project.path().join("pipe")).unwrap().file_type().is_fifo());
    project.shell("{ echo a; vgram doc g -o /dev/stdout; echo b; } > log; vgram doc g -o /dev/fd/3 3>> log").exits(0);
    assert_eq!(project.text_of("log"), format!("a\n{page}b\n{page}"));
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let project = project();
    project.write("old", "old");
    project.write("ugly.vgram", "S->\"a\";");
    symlink("circle", project.path().join("circle")).unwrap();
    let names = project.names();
    for command in ["doc g -o old", "export g --to yacc -o old", "doc g -o new", "generate g -o .", "fmt ugly.vgram"] {
        project.shell(&format!("ulimit -f 0; vgram {command}")).exits(2).complains("cannot write it");
    }
    project.run("doc g -o pictures").exits(2).complains("pictures: cannot write it: this is a folder");
    project.run("doc g -o none/new").exits(2).complains("its folder does not exist");
    project.run("doc g -o circle").exits(2).complains("lead in a circle");
    project.set_mode("old", 0o444);
    project.run("doc g -o old").exits(2).complains("old: cannot write it: it is read-only");
    assert_eq!(project.names(), names);
    assert_eq!([project.text_of("old"), project.text_of("ugly.vgram")], ["old", "S->\"a\";"]);
}

#[test]
fn generate_replaces_nothing() {
    let project = project();
    symlink("g", project.path().join("1.txt")).unwrap();
    let names = project.names();
    project.run("generate g -o .").exits(2).complains("1.txt: cannot write it");
    assert_eq!((project.text_of("g"), project.names()), (GRAMMAR.to_owned(), names));
}

#[test]
fn a_failure_of_standard_output_is_reported() {
    let project = project();
    for command in ["doc g", "doc g -o /dev/stdout", "check g", "test g", "parse g pictures/1.txt", "std", "--version"]
    {
        project.shell(&format!("vgram {command} > /dev/full")).exits(2).complains("cannot write the output");
    }
    project.shell("vgram doc g 1< /dev/null").exits(2).complains("cannot write the output");
    project.run("doc g -o /dev/full").exits(2).complains("/dev/full: cannot write it");
}

#[test]
fn fit_says_when_nothing_was_written() {
    let example = |name: &str| fs::read_to_string(vgram_tests::project_root().join("examples").join(name)).unwrap();
    let grammar = example("words.vgram");
    let project = Project::new(&[("g.vgram", &grammar), ("p.jsonl", &example("pictures/words.jsonl"))]);
    let fit = "fit g.vgram p.jsonl --attribute sentence --write";
    let assert_unwritten = |run: Run, cause: &str| {
        run.exits(2).complains(cause).prints("but nothing was written").omits("--write saves");
        assert_eq!(project.text_of("g.vgram"), grammar);
    };
    project.set_mode("g.vgram", 0o444);
    assert_unwritten(project.run(fit), "it is read-only");
    assert_eq!(project.run(&format!("{fit} --format json")).exits(2).json().pop().unwrap()["written"], false);

    // Only the group may write, and the user is either the owner or a stranger.
    project.set_mode("p.jsonl", 0o644);
    project.set_mode("g.vgram", 0o464);
    project.set_mode(".", 0o777);
    assert_unwritten(project.run_unprivileged(fit), "Permission denied");
    project.set_mode("g.vgram", 0o666);
    project.set_mode(".", 0o555);
    assert_unwritten(project.run_unprivileged(fit), "in its folder is denied");
    project.set_mode(".", 0o755);
    project.run(fit).exits(0).prints("numbers written");
}
