//! What a second core saves on many grammars, and on many pictures.

use std::path::Path;
use std::process::Command;

use rand_chacha::ChaCha8Rng;
use vgram_tests::diagrams::Layout;
use vgram_tests::measure::{interleaved, milliseconds, wall_time};
use vgram_tests::{binary, project_root};

use crate::pictures;

pub fn speed_up(folder: &Path, random: &mut ChaCha8Rng) {
    let charts = folder.join("charts");
    std::fs::create_dir(&charts).expect("the folder can be made");
    for number in 0..1000 {
        let chart = pictures::structured_flowchart(Layout::Random, 30, random);
        std::fs::write(charts.join(format!("{number}.json")), chart).expect("the picture can be written");
    }
    println!("\n| work | one core | two | speed-up |\n|---|--:|--:|--:|");
    compare("`test examples`", &["test"], &project_root().join("examples"));
    compare("`lint` on 1,000 charts of 30 shapes", &["lint", "std:structured_flowchart"], &charts);
}

fn compare(name: &str, arguments: &[&str], folder: &Path) {
    let [mut one, mut two] = ["0", "0,1"].map(|cores| {
        let mut command = Command::new("taskset");
        command.args(["--cpu-list", cores]).arg(binary()).args(arguments).arg(folder);
        move || wall_time(&mut command)
    });
    let times = interleaved(5, [&mut one, &mut two]);
    let [one, two] = times.map(milliseconds);
    println!("| {name} | {one} | {two} | {:.2} |", times[0].div_duration_f64(times[1]));
}
