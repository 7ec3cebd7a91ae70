//! Times the analysis beside `bison -fsyntax-only`; see docs/performance.md.
//!
//! Each argument names one more `.vgram` file to measure, with its twin for bison beside it as `.y`.

mod sql;
mod typist;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use vgram_tests::measure::{interleaved, milliseconds, peak_megabytes, wall_time};
use vgram_tests::{json_lines, project_root, vgram};

use sql::Shape;
use typist::Typist;

const REPEATS: usize = 15;

const LIKE_POSTGRESQL: Shape = Shape {
    rules: 3400,
    unreserved: 440,
    reserved: 60,
    operators: 36,
    has_bare_labels: true,
    options: 350,
    name_share: 0.4,
};
const LIKE_MYSQL: Shape = Shape {
    rules: 2500,
    unreserved: 450,
    reserved: 100,
    operators: 18,
    has_bare_labels: false,
    options: 160,
    name_share: 0.05,
};
const SMALL: Shape = Shape {
    rules: 300,
    unreserved: 30,
    reserved: 20,
    operators: 12,
    has_bare_labels: false,
    options: 10,
    name_share: 0.25,
};

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let generated = [("like-postgresql", LIKE_POSTGRESQL), ("like-mysql", LIKE_MYSQL), ("small", SMALL)];
    let generated = generated.map(|(name, shape)| {
        let (grammar, path) = (sql::generate(&shape), folder.path().join(name).with_extension("vgram"));
        fs::write(&path, grammar.to_vgram()).expect("the grammar can be written");
        fs::write(path.with_extension("y"), grammar.to_yacc()).expect("the grammar can be written");
        path
    });
    let arguments = std::env::args_os().skip(1).filter(|argument| argument != "--bench");
    let given: Vec<PathBuf> = arguments.map(|path| project_root().join(path)).collect();
    for path in generated.iter().chain(&given) {
        println!("\n{}", path.file_name().unwrap_or_default().display());
        print_sizes(path);
        compare_commands(path);
    }
    compare_keystroke(&generated[2]);
}

fn ours(arguments: &str, grammar: &Path) -> Command {
    let mut command = vgram();
    command.args(arguments.split(' ')).arg(grammar);
    command
}

fn bison(grammar: &Path) -> Command {
    let mut command = Command::new("bison");
    command.args(["-fsyntax-only", "-Wnone"]).arg(grammar.with_extension("y"));
    command
}

fn print_sizes(grammar: &Path) {
    for kind in ["lr", "reverse"] {
        let output =
            ours(&format!("tables --summary --format json --kind {kind}"), grammar).output().expect("vgram runs");
        assert!(output.status.success(), "{output:?}");
        let summary = &json_lines(&output)[0];
        println!("  {kind}: {} states, {} conflict cells", summary["state_count"], summary["conflict_cells"]);
    }
}

fn compare_commands(grammar: &Path) {
    let commands = ["tables --kind lr --summary", "check --explain-time 0", "check --explain-time 0 --format json"];
    let [mut tables, mut text, mut json] = commands.map(|arguments| move || wall_time(&mut ours(arguments, grammar)));
    let [theirs, times @ ..] =
        interleaved(REPEATS, [&mut || wall_time(&mut bison(grammar)), &mut tables, &mut text, &mut json]);
    let print = |title: &str, time: Duration, command: Command| {
        let (speed, memory) = (theirs.div_duration_f64(time), peak_megabytes(&command));
        println!("  {title:<38}{:>10}{speed:>7.1}x{memory:>6.0} MB", milliseconds(time));
    };
    print("bison -fsyntax-only", theirs, bison(grammar));
    commands.into_iter().zip(times).for_each(|(arguments, time)| print(arguments, time, ours(arguments, grammar)));
}

fn compare_keystroke(grammar: &Path) {
    let mut typist = Typist::start(fs::read_to_string(grammar).expect("the grammar can be read"));
    let [theirs, ours] = interleaved(3 * REPEATS, [&mut || wall_time(&mut bison(grammar)), &mut || typist.keystroke()]);
    println!("\nin {} rules", SMALL.rules);
    for (title, time) in [("bison -fsyntax-only", theirs), ("from a keystroke to its diagnostics", ours)] {
        println!("  {title:<38}{:>10}", milliseconds(time));
    }
}
