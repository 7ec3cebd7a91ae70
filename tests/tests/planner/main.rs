//! The guard on the planner. It compares the values of random expressions with those of a plain evaluator.
//!
//! `VGRAM_PROPERTY_SEEDS=10000` makes it run longer.

mod expr;
mod generate;
mod plain;
mod scene;
mod steps;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde_json::Value as Json;
use vgram_analysis::{Severity, analyse};
use vgram_parsers::{AttributeValue, Options, Parser};
use vgram_pictures::{Format, read_str};

use crate::generate::Generator;
use crate::plain::Plain;
use crate::scene::Scene;

const DEFAULT_SEEDS: u64 = 150;
const QUERIES_PER_SEED: usize = 8;

/// Gives the value of each query, as the product computes it.
fn planned_values(grammar: &str, scene: &Scene) -> Vec<Json> {
    let analysis = analyse(grammar);
    let parser = Parser::new(analysis.grammar().unwrap_or_else(|| {
        panic!(
            "{grammar}\n{:?}",
            analysis.diagnostics().iter().filter(|found| found.severity == Severity::Error).collect::<Vec<_>>()
        )
    }));
    let picture = read_str(&scene.to_json(), Format::Json).unwrap().remove(0).picture;
    let attributes = parser.parse(&picture, &Options::default()).unwrap().verdict.unwrap().attributes;
    let value_of = |query: usize| match attributes.get(&format!("q{query}")) {
        Some(AttributeValue::Json(json)) => json.clone(),
        other => panic!("query {query} gives {other:?}\n{grammar}"),
    };
    (0..QUERIES_PER_SEED).map(value_of).collect()
}

#[test]
fn the_planner_gives_what_a_plain_evaluation_does() {
    let seeds = std::env::var("VGRAM_PROPERTY_SEEDS").map_or(DEFAULT_SEEDS, |count| count.parse().unwrap());
    let mut varied_count = 0;
    for seed in 0..seeds {
        let mut generator = Generator::new(ChaCha8Rng::seed_from_u64(seed));
        let queries: Vec<_> = (0..QUERIES_PER_SEED).map(|_| generator.query()).collect();
        let scene = Scene::random(&mut generator.random);
        let mut grammar = format!(
            "ignore \"hidden\";\nterminal t = re\"[abc]\";\n{}S -> all:[t] {{\n",
            generator.definitions.spell()
        );
        for (index, query) in queries.iter().enumerate() {
            grammar += &format!("    self.q{index} = {};\n", query.spell(0));
        }
        grammar += "};\n";

        let plain = Plain::new(&scene, &generator.definitions);
        for (index, (query, planned)) in queries.iter().zip(planned_values(&grammar, &scene)).enumerate() {
            let expected = plain.evaluate(query, &[]).to_json();
            let (planned, expected) = (planned.as_array().unwrap(), expected.as_array().unwrap());
            assert_eq!(planned.len(), expected.len());
            for ((object, planned), expected) in scene.visible().zip(planned).zip(expected) {
                assert_eq!(planned, expected, "seed {seed}, q{index}, o{object}\n{grammar}\n{}", scene.to_json());
            }
            varied_count += usize::from(expected.iter().any(|value| *value != expected[0]));
        }
    }
    // A query that gives the same for every object, such as nothing, would test little.
    assert!(2 * varied_count > seeds as usize * QUERIES_PER_SEED, "only {varied_count} queries tell objects apart");
}
