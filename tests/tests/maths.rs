//! `examples/maths.vgram` beyond its own samples.

use vgram_tests::maths::{long_formula, read_labelled, score};
use vgram_tests::real_data;

#[test]
fn a_formula_of_a_hundred_symbols_is_read() {
    assert_eq!(score(&[long_formula(100)]), (1, 0));
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn most_handwriting_that_it_was_not_fitted_to_is_read_exactly() {
    let pictures = read_labelled(&real_data("crohme/other_writers.jsonl"));
    let (right, rejected) = score(&pictures);
    assert!(
        right * 100 >= pictures.len() * 91 && rejected * 200 < pictures.len(),
        "{right} right, {rejected} rejected"
    );
}
