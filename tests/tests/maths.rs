//! `examples/maths.vgram` beyond its own samples.

use vgram_tests::maths::{long_formula, score, split};

#[test]
fn a_formula_of_a_hundred_symbols_is_read() {
    assert_eq!(score(&[long_formula(100)]), (1, 0));
}

#[test]
fn most_handwriting_that_it_was_not_fitted_to_is_read_exactly() {
    let Some(folder) = std::env::var_os("VGRAM_DATA") else { return };
    let [_, held_out] =
        split(&std::fs::read_to_string(std::path::Path::new(&folder).join("maths/tuning.jsonl")).unwrap());
    let (right, _) = score(&held_out);
    assert!(right * 100 >= held_out.len() * 85, "{right} of {}", held_out.len());
}
