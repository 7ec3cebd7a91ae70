//! How soon the findings of a chart follow a keystroke, against `vgram parse` on it; see docs/performance.md.

use std::time::Instant;

use serde_json::json;
use vgram_tests::lsp_client::{Client, range};
use vgram_tests::vgram;

const SHAPES: usize = 200;
const RUNS: i32 = 31;

fn main() {
    let rounds = (0..(SHAPES - 2) / 3).map(|n| {
        format!("  s{n}[Step {n}] --> q{n}{{Done?}} -->|yes| s{}\n  q{n} -->|no| r{n}[Redo] --> s{n}\n", n + 1)
    });
    let chart = format!(
        "```mermaid\nflowchart TD\n  q0 -->|maybe| Wait\n  Start --> s0\n{}  s{}([End])\n```\n",
        String::from_iter(rounds),
        (SHAPES - 2) / 3
    );
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let path = folder.path().join("chart.md");
    std::fs::write(&path, &chart).expect("the chart can be written");
    let uri = format!("file://{}", path.display());

    println!("| grammar | a keystroke | `vgram parse` | ratio |\n|---|--:|--:|--:|");
    for grammar in ["std:flowchart", "std:structured_flowchart"] {
        let settings = json!({"lint": {"**/*.md": grammar}});
        let (mut client, _) = Client::start_with(json!({"capabilities": {}, "initializationOptions": settings}));
        client.open(&uri, &chart);
        client.diagnostic(&uri, 1, "dead_end");
        let (mut keystrokes, mut parses) = (Vec::new(), Vec::new());
        for version in 2..2 + RUNS {
            let began = Instant::now();
            client.change(&uri, version, json!([{"range": range((2, 19), (2, 19)), "text": "a"}]));
            client.diagnostic(&uri, version, "dead_end");
            keystrokes.push(began.elapsed());
            let began = Instant::now();
            vgram().args(["parse", "--max-trees", "0", grammar]).arg(&path).output().expect("it runs");
            parses.push(began.elapsed());
        }
        let [keystroke, parse] = [keystrokes, parses].map(|mut times| {
            times.sort();
            times[times.len() / 2].as_secs_f64() * 1000.0
        });
        println!("| `{grammar}` | {keystroke:.1} ms | {parse:.1} ms | {:.2} |", keystroke / parse);
    }
}
