//! What someone gets who has only the packages or the installed binary.

use std::fs;
use std::process::Command;

use vgram_tests::{project_root, vgram};

const CRATES: [&str; 11] = [
    "grammar-syntax",
    "analysis",
    "pictures",
    "parsers",
    "server",
    "workbench",
    "workbench/export",
    "workbench/fit",
    "workbench/generate",
    "workbench/ide",
    "workbench/render",
];

fn printed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn commands() -> Vec<String> {
    let help = printed(vgram().arg("--help"));
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    let names: Vec<String> = names.map(String::from).collect();
    assert!(names.iter().any(|name| name == "parse"), "{help}");
    names
}

#[test]
fn each_package_has_the_licence_and_a_readme() {
    let licence = fs::read_to_string(project_root().join("LICENSE")).unwrap();
    for name in CRATES {
        let folder = project_root().join(name);
        assert_eq!(fs::read_to_string(folder.join("LICENSE")).unwrap(), licence, "{name}");
        let arguments = ["package", "--list", "--allow-dirty", "--offline"];
        let files = printed(Command::new(env!("CARGO")).args(arguments).current_dir(folder));
        for wanted in ["LICENSE", "README.md"] {
            assert!(files.lines().any(|file| file == wanted), "{name} lacks {wanted}");
        }
    }
}

#[test]
fn each_commands_help_has_an_example_that_works() {
    for name in commands() {
        let help = printed(vgram().args([&name, "--help"]));
        let example = help.lines().skip_while(|line| *line != "Example:").nth(1).unwrap_or_default();
        let words: Vec<&str> = example.split_whitespace().collect();
        assert!(words.starts_with(&["vgram", &name]), "{help}");
        // With no client, the server ends without a `shutdown`.
        let status = i32::from(name == "lsp");
        assert_eq!(vgram().args(&words[1..]).output().unwrap().status.code(), Some(status), "{example}");
    }
}

#[test]
fn the_version_is_that_of_the_extension() {
    let manifest = fs::read_to_string(project_root().join("vscode-extension/package.json")).unwrap();
    let manifest: serde_json::Value = serde_json::from_str(&manifest).unwrap();
    assert_eq!(printed(vgram().arg("--version")), format!("vgram {}\n", manifest["version"].as_str().unwrap()));
}

#[test]
fn completions_know_every_command() {
    let commands = commands();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = printed(vgram().args(["completions", shell]));
        assert!(script.contains("max-trees") && commands.iter().all(|name| script.contains(name)), "{shell}");
    }
    assert_eq!(vgram().args(["completions", "cmd"]).output().unwrap().status.code(), Some(2));
}
