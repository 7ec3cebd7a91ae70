//! What expressions cost: in the built-in grammars, and in joins and regions wherever those are written.

use std::path::Path;
use std::process::Command;

use rand::Rng;
use rand::seq::SliceRandom;
use serde_json::{Value, json};
use vgram_tests::measure::{interleaved, milliseconds, wall_time};
use vgram_tests::vgram;

use crate::{HERE, growth, parse};

pub const CHART_SIZE: usize = 20_000;

/// What each condition is, and its text.
const CONDITIONS: [(&str, &str); 2] =
    [("a join", "p.props.up == o.id"), ("a region", "abs(p.cx - o.cx) < 2 && abs(p.cy - o.cy) < 2")];

/// Where a condition is written, and the statements that define `found(o)` with it.
const PLACES: [(&str, &str); 3] = [
    ("a relation", "relation meets(o, p) = CONDITION; let found(o) = targets(meets, o);"),
    ("a `let`", "let meets(o, p) = CONDITION; let found(o) = [p for p in objects if meets(o, p)];"),
    ("a comprehension", "let found(o) = [p for p in objects if CONDITION];"),
];

pub fn charts_heading() {
    println!("\n| command | picture | one free set | `flowchart` | `structured_flowchart` |\n|---|---|--:|--:|--:|");
}

/// Times the built-in flowchart grammars against a grammar that does next to nothing.
pub fn chart(what: &str, picture: &Path) {
    for name in ["parse", "lint"] {
        let command = |grammar: &str| {
            if name == "parse" {
                return parse(grammar, picture, None);
            }
            let mut lint: Command = vgram();
            lint.args(["lint", grammar]).arg(picture);
            lint
        };
        let mut least: Command = command(&format!("{HERE}/one_free_set.vgram"));
        let mut plain: Command = command("std:flowchart");
        let mut structured: Command = command("std:structured_flowchart");
        let [yardstick, times @ ..] = interleaved(
            9,
            [&mut || wall_time(&mut least), &mut || wall_time(&mut plain), &mut || wall_time(&mut structured)],
        );
        let cells = times.map(|time| format!("{} ({:.1})", milliseconds(time), time.div_duration_f64(yardstick)));
        println!("| `{name}` | {what} | {} | {} |", milliseconds(yardstick), cells.join(" | "));
    }
}

/// A square grid of objects, each of which names another in a prop.
pub fn grid(size: usize, random: &mut impl Rng) -> String {
    let side: usize = size.isqrt();
    let object = |index: usize| {
        let props: Value = json!({"up": format!("o{}", index / 2)});
        json!({"id": format!("o{index}"), "kind": "a", "x": index % side, "y": index / side, "props": props})
    };
    let mut objects: Vec<Value> = (0..size).map(object).collect();
    objects.shuffle(random);
    json!({"objects": objects}).to_string()
}

/// Finds, for each object of a small and of a large grid, the others that meet a condition with it.
pub fn searches(folder: &Path, grids: [&Path; 2]) {
    let grammar = folder.join("search.vgram");
    for (search, condition) in CONDITIONS {
        for (place, statements) in PLACES {
            let statements: String = statements.replace("CONDITION", condition);
            let rule = "S -> [a] { self.pairs = sum(len(found(o)) for o in objects); };";
            std::fs::write(&grammar, format!("terminal a; {statements} {rule}")).expect("the grammar can be written");
            growth(&format!("{search} | {place}"), grids.map(|grid| parse(&grammar.to_string_lossy(), grid, None)));
        }
    }
}
