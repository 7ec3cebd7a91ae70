//! Times the engines on large pictures, whole process and reading included; see docs/performance.md.
//!
//! An argument names a part to run alone, or a border to measure too, as json segments with one `anchor`.

mod cores;
mod engines;
mod notations;
mod pictures;
mod queries;
mod tokens;

use std::path::{Path, PathBuf};
use std::process::Command;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use vgram_tests::diagrams::{Diagram, folded};
use vgram_tests::measure::{interleaved, milliseconds, peak_megabytes, wall_time};
use vgram_tests::{project_root, vgram};

use notations::Draw;

const PARTS: [&str; 10] =
    ["charts", "searches", "notations", "folding", "growth", "borders", "tokens", "engines", "default", "cores"];
const SIZES: [usize; 2] = [10_000, 100_000];
const ROW: usize = 40;
const HERE: &str = "tests/benches/parsing";

/// A grammar, what its picture is, how to draw that at a size, and the engines to time on it.
const PLAIN_CASES: [(&str, &str, Draw, [&str; 2]); 4] = [
    ("examples/staircase.vgram", "a staircase", pictures::staircase, ["lr", "rendezvous"]),
    ("examples/flowchart.vgram", "nested branches", pictures::nested_flowchart, ["earley", "chart"]),
    ("tests/faults/lines_exponential.vgram", "lines of words", |size, _| pictures::grid(size), ["lr", "earley"]),
    ("tests/faults/table.vgram", "a square table", |size, _| pictures::grid(size), ["lr", "earley"]),
];

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let random = || ChaCha8Rng::seed_from_u64(1);
    let write = |name: &str, text: String| -> PathBuf {
        let path = folder.path().join(name).with_extension(if text.starts_with('{') {
            "json"
        } else if text.starts_with('<') {
            "drawio"
        } else {
            "txt"
        });
        std::fs::write(&path, text).expect("the picture can be written");
        path
    };
    let drawn_at = |draw: Draw, size: usize| write(&size.to_string(), draw(size, &mut random()));
    let arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let (parts, borders): (Vec<String>, Vec<String>) =
        arguments.partition(|argument| PARTS.contains(&argument.as_str()));
    let wants = |part: &str| parts.is_empty() || parts.iter().any(|wanted| wanted == part);
    let growth_heading =
        "| 10,000 | 100,000 | time grows | memory grows | KB an object |\n|---|---|--:|--:|--:|--:|--:|";

    if wants("charts") {
        queries::charts_heading();
        for (name, picture, draw) in notations::CASES {
            if name == "structured_flowchart" {
                queries::chart(picture, &drawn_at(draw, queries::CHART_SIZE));
            }
        }
    }
    if wants("searches") {
        println!("\n| search | written in {growth_heading}");
        let grids: [PathBuf; 2] = SIZES.map(|size| drawn_at(queries::grid, size));
        queries::searches(folder.path(), grids.each_ref().map(PathBuf::as_path));
    }
    if wants("notations") {
        println!("\n| grammar | picture {growth_heading}");
        for (name, picture, draw) in notations::CASES {
            let commands = SIZES.map(|size| parse(&format!("std:{name}"), &drawn_at(draw, size), None));
            growth(&format!("`{name}` | {picture}"), commands);
        }
    }
    if wants("folding") {
        println!("\n| grammar | picture {growth_heading}");
        let printing = |grammar: &str, picture: PathBuf, result: &str| {
            let mut command: Command = vgram();
            command.args(["parse", grammar]).arg(picture).args(["--print", result]);
            command
        };
        for case in folded::CASES {
            let drawn = |size: usize| write(&size.to_string(), case.to_json(size, &mut random()));
            let grammar = format!("examples/{}.vgram", case.grammar);
            let commands = SIZES.map(|size| printing(&grammar, drawn(size), case.result));
            growth(&format!("`{}` | {}", case.grammar, case.picture), commands);
        }
        let descent: PathBuf = folder.path().join("descent.vgram");
        std::fs::write(&descent, folded::DESCENT).expect("the grammar can be written");
        let commands = SIZES.map(|size| printing(&descent.to_string_lossy(), drawn_at(folded::path, size), "longest"));
        growth("a `let rec` | a path", commands);
    }
    if wants("growth") {
        println!("\n| picture | engine {growth_heading}");
        for (grammar, picture, draw, engines) in PLAIN_CASES {
            let paths = SIZES.map(|size| (size, drawn_at(draw, size)));
            for engine in engines {
                let commands = paths.each_ref().map(|(size, path)| {
                    let mut command = parse(grammar, path, Some(engine));
                    let from =
                        [("a staircase", size / 2), ("nested branches", 0)].into_iter().find(|(it, _)| *it == picture);
                    command.args(from.into_iter().flat_map(|(_, node)| ["--from".to_owned(), Diagram::name(node)]));
                    command
                });
                growth(&format!("{picture} | `{engine}`"), commands);
            }
        }
        drawn([1000, 10_000].map(|size| drawn_at(|size, _| pictures::loosely_drawn(size), size)));
    }
    if wants("borders") {
        println!("\n| border | reading | `lr` | `earley` | `chart` |\n|---|--:|--:|--:|--:|");
        let given = borders.iter().map(|path| project_root().join(path));
        [write("ring-of-100000", pictures::border(SIZES[1], &mut random()))]
            .into_iter()
            .chain(given)
            .for_each(|path| border(&path));
    }
    if wants("tokens") {
        tokens::expression(folder.path(), &drawn_at(pictures::expression, tokens::COUNT));
        let list: Draw = |size, _| format!("[ {}0 ]", "17 , ".repeat(size / 2));
        tokens::repetition([tokens::COUNT / 10, tokens::COUNT].map(|size| drawn_at(list, size)));
    }
    if wants("engines") {
        engines::long_rule(&write("row", "a ".repeat(ROW)));
        engines::catalan(&write("row", format!("100{}", " - 1".repeat(ROW))));
    }
    if wants("default") {
        println!("\n| grammar | picture | default | fastest other | its time over that one's |\n|---|---|---|---|--:|");
        let built_in = notations::CASES.map(|(name, picture, draw)| (format!("std:{name}"), picture, draw));
        let plain = PLAIN_CASES.map(|(grammar, picture, draw, _)| (grammar.to_owned(), picture, draw));
        let others: [(String, &str, Draw); 2] = [
            (format!("{HERE}/anchored_border.vgram"), "a ring", pictures::border),
            (format!("{HERE}/expression.vgram"), "tokens", pictures::expression),
        ];
        for (grammar, picture, draw) in built_in.into_iter().chain(plain).chain(others) {
            engines::by_default(&grammar, picture, &mut parse(&grammar, &drawn_at(draw, SIZES[0]), None));
        }
        engines::examples_by_default();
    }
    if wants("cores") {
        cores::speed_up(folder.path(), &mut random());
    }
}

fn parse(grammar: &str, picture: &Path, engine: Option<&str>) -> Command {
    let mut command = vgram();
    command
        .args(["parse", grammar, "--max-trees", "0"])
        .args(engine.into_iter().flat_map(|engine| ["--engine", engine]))
        .arg(picture);
    command
}

fn growth(name: &str, [mut small, mut large]: [Command; 2]) {
    let times = interleaved(3, [&mut || wall_time(&mut small), &mut || wall_time(&mut large)]);
    let [small_time, large_time] = times.map(milliseconds);
    let [small_memory, large_memory] = [&small, &large].map(peak_megabytes);
    println!(
        "| {name} | {small_time} | {large_time} | {:.1} | {:.1} | {:.1} |",
        times[1].div_duration_f64(times[0]),
        large_memory / small_memory,
        large_memory * 1e3 / SIZES[1] as f64
    );
}

fn border(path: &Path) {
    let [mut lr, mut earley, mut chart] =
        ["lr", "earley", "chart"].map(|engine| parse(&format!("{HERE}/anchored_border.vgram"), path, Some(engine)));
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

fn drawn(paths: [PathBuf; 2]) {
    let [mut small, mut large] = paths.map(|path| {
        let mut command = vgram();
        command.args(["picture", "--format", "json"]).arg(path);
        command
    });
    let times = interleaved(5, [&mut || wall_time(&mut small), &mut || wall_time(&mut large)]);
    let growth: f64 = times[1].div_duration_f64(times[0]);
    let [small, large] = times.map(milliseconds);
    println!("\nA draw.io page of 1,000 shapes: {small}. Of 10,000: {large}, {growth:.1} times as long.");
}
