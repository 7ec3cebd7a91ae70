//! The accuracy and speed of `examples/maths.vgram`; see docs/performance.md.
//!
//! The argument is a file of json pictures, one a line, each with its right `latex`.

use std::time::Instant;

use serde_json::Value;
use vgram_tests::maths::{long_formula, read_labelled, score};
use vgram_tests::project_root;

fn main() {
    for path in std::env::args_os().skip(1).filter(|argument| argument != "--bench") {
        report(&path.to_string_lossy(), &read_labelled(&project_root().join(&path)));
    }
    report("100 symbols", &[long_formula(100)]);
}

fn report(name: &str, pictures: &[Value]) {
    let started = Instant::now();
    let (right, rejected) = score(pictures);
    let (total, seconds) = (pictures.len(), started.elapsed().as_secs_f64());
    println!(
        "{name}: {right} of {total} right ({:.1}%), {rejected} rejected, {seconds:.2} s",
        100.0 * right as f64 / total as f64
    );
}
