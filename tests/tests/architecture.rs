//! Holds the source to the rules in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use vgram_tests::project_root;

const LIBRARIES: [&str; 11] = [
    "grammar-syntax",
    "analysis",
    "pictures",
    "queries",
    "parsers",
    "workbench",
    "workbench/render",
    "workbench/generate",
    "workbench/export",
    "workbench/fit",
    "workbench/ide",
];
/// Folders that tools make, or whose subfolders are only data.
const NOT_ENTERED: [&str; 5] = [".git", "target", "node_modules", "dist", "inputs"];

/// Every file and folder under a folder.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let kept = paths.filter(|path| !NOT_ENTERED.iter().any(|name| path.ends_with(name)));
    kept.flat_map(|path| [if path.is_dir() { entries(&path) } else { Vec::new() }, vec![path]].concat()).collect()
}

/// Each Rust file under a folder, by its path there, with its lines of code: neither comments nor unit tests.
fn sources(folder: &str) -> Vec<(PathBuf, String)> {
    let folder = project_root().join(folder);
    let is_code = |path: &PathBuf| {
        path.extension().is_some_and(|extension| extension == "rs")
            && !["tests.rs", "typescript.rs"].iter().any(|name| path.ends_with(name))
    };
    let read = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let code: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        (path.strip_prefix(&folder).unwrap().to_owned(), code.join("\n"))
    };
    entries(&folder).into_iter().filter(is_code).map(read).collect()
}

#[test]
fn only_the_binary_touches_the_operating_system() {
    let calls = ["fs::", "thread::", "std::env", "std::process", "std::net", "Instant::", "SystemTime", "println!"];
    let methods = [".exists()", ".is_file()", ".is_dir()", ".canonicalize()", ".read_dir()"];
    let mut found = Vec::new();
    for (path, code) in LIBRARIES.iter().flat_map(|library| sources(&format!("{library}/src"))) {
        let used = calls.iter().chain(&methods).filter(|call| code.contains(**call));
        found.extend(used.map(|call| format!("{}: {call}", path.display())));
    }
    assert_eq!(found, ["budget.rs: Instant::"]);
}

#[test]
fn the_binary_calls_only_the_workbench() {
    let manifest = fs::read_to_string(project_root().join("server/Cargo.toml")).unwrap();
    let dependencies: Vec<&str> = manifest.lines().filter(|line| line.contains("vgram-")).collect();
    assert_eq!(dependencies, ["vgram-workbench.workspace = true"]);
}

/// A host that can reach neither a parser nor the analyser cannot assemble a pipeline of its own.
#[test]
fn the_workbench_hands_out_no_parser_and_no_analyser() {
    let stages = ["Parser", "analyse", "analyse_sources", "analyse_within", "CompiledGrammar"];
    let mut exports: Vec<String> = Vec::new();
    for (_, code) in sources("workbench/src") {
        let statements = code.split("pub use ").skip(1).filter_map(|rest| rest.split(';').next());
        let words = statements.flat_map(|path| path.split(|letter: char| !letter.is_alphanumeric() && letter != '_'));
        exports.extend(words.map(str::to_owned));
    }
    assert!(exports.iter().any(|name| name == "Pipeline"), "no export was found");
    assert_eq!(exports.iter().find(|name| stages.contains(&name.as_str())), None);
}

#[test]
fn the_parsers_options_are_assembled_in_one_place() {
    let mut found: Vec<String> = Vec::new();
    for library in LIBRARIES.iter().filter(|library| library.starts_with("workbench")) {
        for (path, code) in sources(&format!("{library}/src")) {
            if code.contains(" Options::default()") {
                found.push(format!("{library}/src/{}", path.display()).replace('\\', "/"));
            }
        }
    }
    // Generation lies under the pipeline, and parses only the pictures that it has drawn itself.
    assert_eq!(found, ["workbench/generate/src/attempt.rs", "workbench/ide/src/pipeline/request.rs"]);
}

/// The modules directly under a folder that import one another in a circle, or import such a module.
/// `parent` is the path by which the crate names the folder.
fn modules_in_circles(folder: &str, parent: &str) -> Vec<String> {
    let mut imports: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (path, code) in sources(folder) {
        let module = path.with_extension("").iter().next().unwrap().to_string_lossy().into_owned();
        let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
        let prefixes = [format!("{parent}::"), "super::".repeat(depth.max(1))];
        let paths = prefixes.iter().flat_map(|prefix| code.split(prefix.as_str()).skip(1));
        let names = paths.flat_map(|rest| match rest.strip_prefix('{') {
            Some(list) => list.split('}').next().unwrap().split(',').map(str::trim).collect(),
            None => vec![rest],
        });
        let first_word = |name: &str| name.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap().to_owned();
        imports.entry(module.clone()).or_default().extend(names.map(first_word).filter(|name| *name != module));
    }
    assert!(imports.values().flatten().any(|name| imports.contains_key(name)), "no import was found in {folder}");
    imports.retain(|module, _| module != "lib" && module != "mod");
    while let Some((leaf, _)) = imports.iter().find(|(_, names)| names.iter().all(|name| !imports.contains_key(name))) {
        imports.remove(&leaf.clone());
    }
    imports.into_keys().collect()
}

#[test]
fn imports_run_one_way() {
    assert_eq!(modules_in_circles("analysis/src", "crate"), [""; 0]);
    assert_eq!(modules_in_circles("queries/src", "crate"), [""; 0]);
    assert_eq!(modules_in_circles("parsers/src", "crate"), [""; 0]);
    assert_eq!(modules_in_circles("server/src/lsp", "crate::lsp"), [""; 0]);
}

#[test]
fn the_map_names_every_folder() {
    let map = fs::read_to_string(project_root().join("docs/architecture.md")).unwrap();
    let is_named = |folder: &Path| {
        let name = folder.file_name().unwrap().to_string_lossy();
        name.starts_with('.') || ["`", "/"].iter().any(|before| map.contains(&format!("{before}{name}/")))
    };
    let tops = [
        "grammar-syntax",
        "analysis",
        "pictures",
        "queries",
        "parsers",
        "workbench",
        "server",
        "vscode-extension",
        "tests",
    ];
    let folders = tops.iter().flat_map(|top| entries(&project_root().join(top))).filter(|path| path.is_dir());
    assert_eq!(folders.filter(|folder| !is_named(folder)).collect::<Vec<_>>(), Vec::<PathBuf>::new());
}
