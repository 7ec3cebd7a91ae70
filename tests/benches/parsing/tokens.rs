//! A million tokens, against parsers that bison made.

use std::path::{Path, PathBuf};
use std::process::Command;

use vgram_tests::measure::{interleaved, milliseconds, peak_megabytes, wall_time};
use vgram_tests::project_root;

use crate::{HERE, parse};

pub const COUNT: usize = 1_000_000;

/// Builds a bison grammar of this folder, and gives the command that runs it on the tokens.
fn bison_parser(folder: &Path, name: &str, tokens: &Path) -> Command {
    let program: PathBuf = folder.join(name);
    let source: PathBuf = program.with_extension("c");
    let grammar: PathBuf = project_root().join(HERE).join(name).with_extension("y");
    wall_time(Command::new("bison").arg("-o").arg(&source).arg(grammar));
    wall_time(Command::new("cc").args(["-O2", "-o"]).arg(&program).arg(&source));
    let mut command = Command::new(program);
    command.arg(tokens);
    command
}

pub fn expression(folder: &Path, tokens: &Path) {
    let mut their_tree: Command = bison_parser(folder, "expression", tokens);
    let mut their_value: Command = bison_parser(folder, "expression_value", tokens);
    let mut our_tree: Command = parse(&format!("{HERE}/expression.vgram"), tokens, Some("lr"));
    let mut our_value: Command = parse(&format!("{HERE}/expression_value.vgram"), tokens, Some("lr"));
    let times = interleaved(
        9,
        [
            &mut || wall_time(&mut our_tree),
            &mut || wall_time(&mut their_tree),
            &mut || wall_time(&mut our_value),
            &mut || wall_time(&mut their_value),
        ],
    );
    println!("\n| a million tokens | vgram | bison's parser | ratio | our bytes an object |\n|---|--:|--:|--:|--:|");
    let rows = [("the tree alone", &our_tree, &times[..2]), ("with its value", &our_value, &times[2..])];
    for (what, command, times) in rows {
        let ratio: f64 = times[0].div_duration_f64(times[1]);
        let bytes: f64 = peak_megabytes(command) * 1e6 / COUNT as f64;
        println!("| {what} | {} | {} | {ratio:.1} | {bytes:.0} |", milliseconds(times[0]), milliseconds(times[1]));
    }
    println!("\nThe value makes ours take {:.1} times as long.", times[2].div_duration_f64(times[0]));
}

/// The pictures are a list with a tenth of the tokens, and one with all.
pub fn repetition(paths: [PathBuf; 2]) {
    let [mut small, mut large] = paths.map(|path| parse(&format!("{HERE}/list.vgram"), &path, Some("lr")));
    let times = interleaved(5, [&mut || wall_time(&mut small), &mut || wall_time(&mut large)]);
    let memory: f64 = peak_megabytes(&large);
    println!(
        "\nA repetition of a million tokens: {} in {memory:.0} MB, which is {:.1} and {:.1} times a tenth of it.",
        milliseconds(times[1]),
        times[1].div_duration_f64(times[0]),
        memory / peak_megabytes(&small)
    );
}
