//! `resistors.vgram` against Kirchhoff's laws.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::example;
use crate::Project;

/// Its two junctions, and its ohms. The ports are the junctions 0 and 1.
type Resistor = (usize, usize, f64);

/// Replaces random resistors by two in series or in parallel.
fn series_parallel(size: usize, random: &mut ChaCha8Rng) -> (Vec<Resistor>, usize) {
    let mut ends = vec![(0, 1)];
    let mut junctions = 2;
    while ends.len() < size {
        let index = random.random_range(0..ends.len());
        let (from, to) = ends[index];
        if random.random() {
            ends.push((to, from));
        } else {
            ends[index] = (from, junctions);
            ends.push((junctions, to));
            junctions += 1;
        }
    }
    ends.shuffle(random);
    (ends.into_iter().map(|(from, to)| (from, to, f64::from(random.random_range(1..100)))).collect(), junctions)
}

/// The voltage at junction 0 when one ampere enters there and junction 1 is earthed, by Gaussian elimination.
fn resistance(resistors: &[Resistor], junctions: usize) -> f64 {
    let mut conductance = vec![vec![0.0; junctions]; junctions];
    for &(a, b, ohms) in resistors {
        for (row, column, sign) in [(a, a, 1.0), (b, b, 1.0), (a, b, -1.0), (b, a, -1.0)] {
            conductance[row][column] += sign / ohms;
        }
    }
    for last in (2..junctions).rev() {
        let pivot = conductance.pop().unwrap();
        for row in &mut conductance {
            let factor = row[last] / pivot[last];
            row.iter_mut().zip(&pivot).for_each(|(cell, other)| *cell -= factor * other);
        }
    }
    1.0 / conductance[0][0]
}

fn dot(resistors: &[Resistor]) -> String {
    let name =
        |junction: usize| ["plus", "minus"].get(junction).map_or(format!("j{junction}"), |port| port.to_string());
    let lines = resistors.iter().map(|&(from, to, ohms)| format!("{} -- {} [label={ohms}];", name(from), name(to)));
    format!("graph {{ {} }}\n", lines.collect::<String>())
}

#[test]
fn random_series_parallel_networks_have_the_resistance_of_kirchhoffs_laws() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let networks: Vec<_> = (0..150).map(|index| series_parallel(1 + index % 60, random)).collect();
    let file: String = networks.iter().map(|(resistors, _)| dot(resistors)).collect();
    let project = Project::new(&[("g.vgram", &example("resistors")), ("all.dot", &file)]);
    let results = project.run("parse g.vgram all.dot --max-trees 0 --format json").exits(0).json();
    assert_eq!(results.len(), networks.len());
    for ((resistors, junctions), result) in networks.iter().zip(results) {
        let ratio = result["attributes"]["ohms"].as_f64().unwrap() / resistance(resistors, *junctions);
        assert!((ratio - 1.0).abs() < 1e-9, "{}: {result}", dot(resistors));
    }
}

#[test]
fn a_bridge_is_mended_in_the_file_and_not_in_what_the_layer_emits() {
    let bridge = "graph { edge [label=1]; plus -- a -- minus; plus -- b -- minus; a -- b }";
    let project = Project::new(&[("g.vgram", &example("resistors")), ("p.dot", bridge)]);
    project
        .run("lint g.vgram p.dot --repair-time 60")
        .exits(1)
        .prints("p.dot:1:67: error[bridge]: the part between a and b")
        .prints("remove the line between a and b");
}
