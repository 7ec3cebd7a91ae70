//! Times the engines on large pictures, whole process and reading included; see docs/performance.md.
//!
//! Each argument names a border to measure too, as json segments with one `anchor`.

mod pictures;

use std::path::{Path, PathBuf};
use std::process::Command;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use vgram_tests::diagrams::{Diagram, Layout};
use vgram_tests::measure::{interleaved, milliseconds, peak_megabytes, wall_time};
use vgram_tests::{project_root, vgram};

const SIZES: [usize; 2] = [10_000, 100_000];
const TOKENS: usize = 1_000_000;
const ROW: usize = 40;
const HERE: &str = "tests/benches/parsing";

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let write = |name: &str, text: String| -> PathBuf {
        let path = folder.path().join(name);
        std::fs::write(&path, text).expect("the picture can be written");
        path
    };
    let mut both = |draw: &dyn Fn(usize, &mut ChaCha8Rng) -> String| {
        SIZES.map(|size| write(&format!("{size}.json"), draw(size, random)))
    };

    println!(
        "| picture | engine | 10,000 | 100,000 | time grows | memory grows | peak memory |\n|---|---|--:|--:|--:|--:|--:|"
    );
    let paths = both(&pictures::staircase);
    for engine in ["lr", "rendezvous"] {
        growth("staircase", "staircase", engine, &paths, |size| Some(Diagram::name(size / 2)));
    }
    let paths = both(&pictures::nested_flowchart);
    for engine in ["earley", "chart"] {
        growth("nested flowchart", "flowchart", engine, &paths, |_| Some(Diagram::name(0)));
    }
    for (name, layout) in
        [("long sequence", Layout::Sequence), ("mixed nest", Layout::Random), ("deep nest", Layout::Deep)]
    {
        let paths = both(&|size, random| pictures::structured_flowchart(layout, size, random));
        growth(name, "structured_flowchart", "earley", &paths, |_| None);
    }

    let paths = both(&|size, random| pictures::hierarchy(size, |_| 0, false, random));
    growth("one node's children", "tree", "earley", &paths, |_| None);
    let paths = both(&|size, random| pictures::hierarchy(size, |state| state - 1, true, random));
    growth("nested states", "states", "earley", &paths, |_| None);

    println!("\n| border | reading | `lr` | `earley` | `chart` |\n|---|--:|--:|--:|--:|");
    let given =
        std::env::args_os().skip(1).filter(|argument| argument != "--bench").map(|path| project_root().join(path));
    [write("ring-of-100000.json", pictures::border(SIZES[1], random))]
        .into_iter()
        .chain(given)
        .for_each(|path| border(&path));

    expression(folder.path(), &write("tokens.txt", pictures::expression(TOKENS, random)));
    repetition(
        [TOKENS / 10, TOKENS].map(|size| write(&format!("{size}.txt"), format!("[ {}0 ]", "17 , ".repeat(size / 2)))),
    );
    drawn([1000, 10_000].map(|size| write(&format!("{size}.drawio"), pictures::loosely_drawn(size))));
    long_rule(&write("row.txt", "a ".repeat(ROW)));
}

fn parse(grammar: &str, picture: &Path, engine: &str) -> Command {
    let mut command = vgram();
    command.args(["parse", grammar, "--max-trees", "0", "--engine", engine]).arg(picture);
    command
}

fn growth(name: &str, grammar: &str, engine: &str, paths: &[PathBuf; 2], from: impl Fn(usize) -> Option<String>) {
    let [mut small, mut large] = [0, 1].map(|index| {
        let mut command = parse(&format!("examples/{grammar}.vgram"), &paths[index], engine);
        command.args(from(SIZES[index]).into_iter().flat_map(|id| ["--from".to_owned(), id]));
        command
    });
    let times = interleaved(3, [&mut || wall_time(&mut small), &mut || wall_time(&mut large)]);
    let ([before, after], [less, more]) = (times.map(milliseconds), [&small, &large].map(peak_megabytes));
    println!(
        "| {name} | `{engine}` | {before} | {after} | {:.1} | {:.1} | {more:.0} MB |",
        times[1].div_duration_f64(times[0]),
        more / less
    );
}

fn border(path: &Path) {
    let [mut lr, mut earley, mut chart] =
        ["lr", "earley", "chart"].map(|engine| parse(&format!("{HERE}/anchored_border.vgram"), path, engine));
    let mut read = vgram();
    read.args(["picture", "--format", "json"]).arg(path);
    let [reading, parsing @ ..] = interleaved(
        5,
        [&mut || wall_time(&mut read), &mut || wall_time(&mut lr), &mut || wall_time(&mut earley), &mut || {
            wall_time(&mut chart)
        }],
    );
    let cells = parsing.map(|time| format!("{} ({:.1})", milliseconds(time), time.div_duration_f64(reading)));
    println!(
        "| {} | {} | {} |",
        path.file_name().unwrap_or_default().display(),
        milliseconds(reading),
        cells.join(" | ")
    );
}

fn expression(folder: &Path, tokens: &Path) {
    let (source, program) = (folder.join("expression.c"), folder.join("expression"));
    wall_time(Command::new("bison").arg("-o").arg(&source).arg(project_root().join(HERE).join("expression.y")));
    wall_time(Command::new("cc").args(["-O2", "-o"]).arg(&program).arg(&source));
    let (mut theirs, mut ours) = (Command::new(program), parse(&format!("{HERE}/expression.vgram"), tokens, "lr"));
    theirs.arg(tokens);
    let [bison, time] = interleaved(9, [&mut || wall_time(&mut theirs), &mut || wall_time(&mut ours)]);
    let bytes = peak_megabytes(&ours) * 1e6 / TOKENS as f64;
    let (ratio, [bison, time]) = (time.div_duration_f64(bison), [bison, time].map(milliseconds));
    println!(
        "\nA million tokens: {time} against {bison} in C, {ratio:.1} times as long, in {bytes:.0} bytes an object."
    );
}

fn repetition(paths: [PathBuf; 2]) {
    let [mut small, mut large] = paths.map(|path| parse(&format!("{HERE}/list.vgram"), &path, "lr"));
    let times = interleaved(5, [&mut || wall_time(&mut small), &mut || wall_time(&mut large)]);
    let (growth, [less, more]) = (times[1].div_duration_f64(times[0]), [&small, &large].map(peak_megabytes));
    println!(
        "\nA repetition of a million tokens: {} in {more:.0} MB, which is {growth:.1} and {:.1} times a tenth of it.",
        milliseconds(times[1]),
        more / less
    );
}

fn long_rule(row: &Path) {
    println!("\n| engine | the long rule | its binary form | ratio |\n|---|--:|--:|--:|");
    for engine in ["lr", "rendezvous", "earley", "chart", "td", "hc", "phi", "ehi", "ci", "hi", "ghi"] {
        let mut long = parse("tests/faults/long_rule.vgram", row, engine);
        let mut binary = parse(&format!("{HERE}/binary_form.vgram"), row, engine);
        let times = interleaved(5, [&mut || wall_time(&mut long), &mut || wall_time(&mut binary)]);
        let [long, binary] = times.map(milliseconds);
        println!("| `{engine}` | {long} | {binary} | {:.1} |", times[0].div_duration_f64(times[1]));
    }
}

fn drawn(paths: [PathBuf; 2]) {
    let [mut small, mut large] = paths.map(|path| {
        let mut command = vgram();
        command.args(["picture", "--format", "json"]).arg(path);
        command
    });
    let times = interleaved(5, [&mut || wall_time(&mut small), &mut || wall_time(&mut large)]);
    let (growth, [small, large]) = (times[1].div_duration_f64(times[0]), times.map(milliseconds));
    println!("\nA draw.io page of 1,000 shapes: {small}. Of 10,000: {large}, {growth:.1} times as long.");
}
