//! Scores `examples/maths.vgram` on labelled pictures: json lines that also have the right `latex`.

use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};

use crate::{json_lines, vgram};

pub fn read_labelled(path: &Path) -> Vec<Value> {
    let lines = std::fs::read_to_string(path).expect("the file can be read");
    lines.lines().map(|line| serde_json::from_str(line).expect("a line is JSON")).collect()
}

/// How many pictures get exactly their `latex`, spaces apart, and how many get none.
pub fn score(pictures: &[Value]) -> (usize, usize) {
    let mut file = tempfile::Builder::new().suffix(".jsonl").tempfile().expect("a temporary file can be made");
    pictures
        .iter()
        .for_each(|picture| writeln!(file, "{}", json!({"objects": picture["objects"]})).expect("it can be written"));
    let output = vgram()
        .args(["parse", "examples/maths.vgram", "--format", "json", "--max-trees", "0"])
        .arg(file.path())
        .output();
    let answers = json_lines(&output.expect("vgram starts"));
    assert_eq!(answers.len(), pictures.len());
    let squeezed = |latex: &Value| latex.as_str().map(|latex| latex.replace(' ', ""));
    let found: Vec<Option<String>> = answers.iter().map(|answer| squeezed(&answer["attributes"]["latex"])).collect();
    let right = pictures.iter().zip(&found).filter(|(picture, found)| squeezed(&picture["latex"]) == **found).count();
    (right, found.iter().filter(|found| found.is_none()).count())
}

/// A typeset polynomial with scripts, fractions and roots, of at least `size` symbols.
pub fn long_formula(size: usize) -> Value {
    type Term = (&'static str, f64, &'static [(&'static str, [f64; 4])]);
    const TERMS: [Term; 3] = [
        (
            "a_{i}x^{2}",
            62.0,
            &[
                ("a", [0.0, -10.0, 18.0, 20.0]),
                ("i", [20.0, 3.0, 5.0, 17.0]),
                ("x", [30.0, -10.0, 18.0, 20.0]),
                ("2", [50.0, -27.0, 11.0, 17.0]),
            ],
        ),
        (
            "\\frac{n+1}{3}",
            70.0,
            &[
                ("-", [0.0, -1.0, 68.0, 2.0]),
                ("n", [3.0, -26.0, 18.0, 20.0]),
                ("+", [26.0, -25.0, 18.0, 18.0]),
                ("1", [52.0, -36.0, 8.0, 30.0]),
                ("3", [25.0, 7.0, 17.0, 30.0]),
            ],
        ),
        (
            "\\sqrt{2b}",
            64.0,
            &[("\\sqrt", [0.0, -29.0, 62.0, 44.0]), ("2", [20.0, -20.0, 17.0, 30.0]), ("b", [41.0, -21.0, 17.0, 31.0])],
        ),
    ];
    let (mut objects, mut terms, mut left): (Vec<Value>, Vec<&str>, f64) = (Vec::new(), Vec::new(), 0.0);
    for (latex, width, symbols) in TERMS.iter().cycle() {
        objects.extend(
            symbols.iter().map(|(kind, [x, y, w, h])| json!({"kind": kind, "x": left + x, "y": y, "w": w, "h": h})),
        );
        terms.push(latex);
        if objects.len() >= size {
            break;
        }
        objects.push(json!({"kind": "+", "x": left + width + 8.0, "y": -9.0, "w": 18.0, "h": 18.0}));
        left += width + 34.0;
    }
    json!({"objects": objects, "latex": terms.join("+")})
}
