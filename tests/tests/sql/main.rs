//! Runs the SQL of `std:er` in SQLite. `VGRAM_SCHEMAS` sets how many random schemas there are in each notation.

mod database;
mod faults;
mod schema;
mod trial;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use vgram_tests::{json_lines, vgram};

use schema::{Notation, Schema};
use trial::Trial;

/// The SQL of each picture of a file.
fn sql(extension: &str, text: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(format!("schemas.{extension}"));
    std::fs::write(&file, text).unwrap();
    let output = vgram().args(["parse", "--format", "json", "--max-trees", "0", "std:er"]).arg(file).output().unwrap();
    let sql =
        |line: &serde_json::Value| line["attributes"]["sql"].as_str().unwrap_or_else(|| panic!("{line}")).to_owned();
    json_lines(&output).iter().map(sql).collect()
}

fn try_random(notation: Notation, extension: &str, write: fn(&Schema) -> String) {
    let count = std::env::var("VGRAM_SCHEMAS").map_or(500, |count| count.parse().unwrap());
    let schemas = Vec::from_iter((0..count).map(|seed| Schema::random(notation, &mut ChaCha8Rng::seed_from_u64(seed))));
    let results = sql(extension, &String::from_iter(schemas.iter().map(write)));
    assert_eq!(results.len(), schemas.len());
    let mut trials = Vec::from_iter(schemas.iter().zip(results));
    // The smallest failure is the easiest to read.
    trials.sort_by_key(|(_, sql)| sql.len());
    for (schema, sql) in trials {
        assert!(std::panic::catch_unwind(|| Trial::run(schema, &sql)).is_ok(), "{}\n{sql}", write(schema));
    }
}

#[test]
fn schemas_with_crows_feet_take_the_right_rows() {
    try_random(Notation::CrowsFeet, "md", Schema::mermaid);
}

#[test]
fn schemas_in_chens_notation_take_the_right_rows() {
    try_random(Notation::Chen, "dot", Schema::dot);
}
