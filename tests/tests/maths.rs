//! `examples/maths.vgram` beyond its own samples.

use vgram_tests::maths::{long_formula, score, split};
use vgram_tests::real_data;

#[test]
fn a_formula_of_a_hundred_symbols_is_read() {
    assert_eq!(score(&[long_formula(100)]), (1, 0));
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn most_handwriting_that_it_was_not_fitted_to_is_read_exactly() {
    let [_, held_out] = split(&std::fs::read_to_string(real_data("maths/tuning.jsonl")).unwrap());
    let (right, _) = score(&held_out);
    assert!(right * 100 >= held_out.len() * 85, "{right} of {}", held_out.len());
}
