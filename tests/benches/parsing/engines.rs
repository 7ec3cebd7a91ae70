//! The engines against one another.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use vgram_tests::measure::{interleaved, milliseconds, peak_megabytes, wall_time};
use vgram_tests::{json_lines, project_root, vgram};

use crate::{HERE, parse};

const STRING_ENGINES: [&str; 11] = ["lr", "rendezvous", "earley", "chart", "td", "hc", "phi", "ehi", "ci", "hi", "ghi"];

pub fn long_rule(row: &Path) {
    println!("\n| engine | the long rule | its binary form | ratio |\n|---|--:|--:|--:|");
    for engine in STRING_ENGINES {
        let mut long = parse("tests/faults/long_rule.vgram", row, Some(engine));
        let mut binary = parse(&format!("{HERE}/binary_form.vgram"), row, Some(engine));
        let times = interleaved(5, [&mut || wall_time(&mut long), &mut || wall_time(&mut binary)]);
        let [long, binary] = times.map(milliseconds);
        println!("| `{engine}` | {long} | {binary} | {:.1} |", times[0].div_duration_f64(times[1]));
    }
}

pub fn catalan(row: &Path) {
    println!("\n| engine | time | against `hc` | peak memory |\n|---|--:|--:|--:|");
    let engines = ["hc", "hi", "ghi", "lr"];
    let commands = || engines.map(|engine| parse("examples/ambiguous_sum.vgram", row, Some(engine)));
    let [mut hc, mut hi, mut ghi, mut lr] = commands().map(|mut command| move || wall_time(&mut command));
    let times = interleaved(5, [&mut hc, &mut hi, &mut ghi, &mut lr]);
    for ((engine, time), command) in engines.into_iter().zip(times).zip(commands()) {
        let (ratio, memory) = (time.div_duration_f64(times[0]), peak_megabytes(&command));
        println!("| `{engine}` | {} | {ratio:.1} | {memory:.0} MB |", milliseconds(time));
    }
}

pub fn examples_by_default() {
    let files = std::fs::read_dir(project_root().join("examples")).expect("the examples can be listed").flatten();
    let mut names = Vec::from_iter(
        files.filter_map(|file| file.file_name().into_string().ok()).filter(|name| name.ends_with(".vgram")),
    );
    names.sort();
    for grammar in names.iter().map(|name| format!("examples/{name}")) {
        by_default(&grammar, "its samples", vgram().args(["test", &grammar]));
    }
}

/// Prints a row that compares a command with itself on the fastest of the other engines.
pub fn by_default(grammar: &str, picture: &str, command: &mut Command) {
    let checked = vgram().args(["check", "--explain-time", "0", "--format", "json", grammar]).output();
    let engines = json_lines(&checked.expect("vgram runs"))[0]["engines"].take();
    let engines = Vec::from_iter(engines.as_array().into_iter().flatten().filter_map(|engine| engine.as_str()));
    let patience = (2 * wall_time(command)).as_secs_f64().to_string();
    let others = engines.iter().skip(1).map(|&engine| {
        let mut other = vgram();
        other.args(command.get_args()).args(["--engine", engine, "--timeout", &patience]);
        (time_if_done(&mut other).min(time_if_done(&mut other)), engine, other)
    });
    let Some((_, engine, mut other)) = others.min_by_key(|(time, ..)| *time) else { return };
    let [own, best] = interleaved(3, [&mut || wall_time(command), &mut || time_if_done(&mut other)]);
    if best == Duration::MAX {
        return println!("| {grammar} | {picture} | `{}` | none within twice its time | |", engines[0]);
    }

    println!("| {grammar} | {picture} | `{}` | `{engine}` | {:.2} |", engines[0], own.div_duration_f64(best));
}

fn time_if_done(command: &mut Command) -> Duration {
    let started = Instant::now();
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status().expect("vgram runs");
    if status.success() { started.elapsed() } else { Duration::MAX }
}
