//! `examples/maths.vgram` beyond its own samples.

use vgram_tests::maths::{long_formula, read_labelled, score};
use vgram_tests::{json_lines, project_root, real_data, vgram};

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

#[test]
fn the_first_and_last_shapes_keep_their_released_fields() {
    let picture = tempfile::Builder::new().suffix(".json").tempfile().unwrap();
    std::fs::write(&picture, r#"{"objects": [{"kind": "2", "x": 0, "y": 0, "w": 10, "h": 20}]}"#).unwrap();
    let grammar = project_root().join("examples/maths.vgram");
    let output = vgram().args(["parse", "--format", "json"]).arg(grammar).arg(picture.path()).output().unwrap();
    let attributes = &json_lines(&output)[0]["attributes"];
    let numbers = "as_lower as_upper at_end axis before_digit bottom left middle right sink size stray takes_lower \
                   takes_upper top trust";
    for shape in ["head", "tail", "shape"].map(|name| &attributes[name]) {
        assert!(numbers.split(' ').all(|field| shape[field].is_number()), "{shape}");
        assert_eq!([&shape["is_digit"], &shape["takes_limits"]], [true, false]);
    }
}
