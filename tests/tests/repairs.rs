//! After one random change to an accepted picture, its undoing is among the repairs at least 9 times in 10.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use vgram_tests::mutations::{Corpus, generated, real, score};

/// The search ends by itself long before this, so the result does not depend on the machine.
const SECONDS: &str = "120";

fn assert_nine_in_ten(corpora: &[Corpus], changes: usize, random: &mut ChaCha8Rng) {
    let scores = Vec::from_iter(corpora.iter().map(|corpus| (corpus.name, score(corpus, changes, SECONDS, random))));
    let (found, all) = scores.iter().fold((0, 0), |sum, (_, score)| (sum.0 + score.total().0, sum.1 + score.total().1));
    assert!(2 * all > changes && 10 * found >= 9 * all, "{scores:?}");
}

#[test]
fn a_change_to_a_generated_picture_is_undone() {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    assert_nine_in_ten(&generated(10, &mut random), 30, &mut random);
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn a_change_to_a_real_diagram_is_undone() {
    assert_nine_in_ten(&real(), 400, &mut ChaCha8Rng::seed_from_u64(7));
}
