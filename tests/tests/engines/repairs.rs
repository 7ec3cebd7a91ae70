//! Explaining and repairing a rejection: both prune as a parse does, and neither needs a clock.

use std::time::Duration;

use vgram_analysis::{Analysis, Budget, Engine, Stop};
use vgram_parsers::repair::{Edit, Repair, RepairOptions};
use vgram_parsers::{Options, Outcome, ParseError, Parser};
use vgram_pictures::Picture;

use crate::{example, grammar, picture};

const GOOD_LINE: &str = "w w w w w\n";
const BAD_LINE: &str = "w w 7 w w\n";

fn fault(name: &str) -> String {
    std::fs::read_to_string(vgram_tests::project_root().join("tests/faults/language").join(name)).unwrap()
}

/// A budget that fails the test if the clock is read.
fn clockless() -> Budget {
    Budget::default().with_clock(|| panic!("the clock was read"))
}

/// Parses a picture that is rejected, and searches for its repairs with no time limit.
fn repairs(analysis: &Analysis, picture: &Picture, engine: Engine) -> Vec<Repair> {
    let parser = Parser::new(analysis.grammar().unwrap());
    let mut options = Options::default();
    options.engine = Some(engine);
    options.budget = clockless();
    let mut outcome: Outcome = parser.parse(picture, &options).unwrap();
    assert!(outcome.verdict.is_err(), "{engine:?}");
    let repair_options = RepairOptions { first: None, time: Duration::MAX, budget: clockless(), only_error: None };
    parser.repair(picture, &mut outcome, &repair_options).unwrap()
}

/// Asserts that the best repair makes a word of each `7`, and does nothing else.
fn assert_sevens_become_words(text: &str, engines: &[Engine]) {
    let analysis: Analysis = grammar(&fault("long_text.vgram"));
    let picture: Picture = picture(text);
    let mut expected: Vec<Edit> = Vec::new();
    for object in picture.objects().filter(|object| object.kind() == "7") {
        expected.push(Edit::ChangeKind { object: object.id().into_owned(), kind: "w".to_owned() });
    }
    for &engine in engines {
        let repairs: Vec<Repair> = repairs(&analysis, &picture, engine);
        assert_eq!(repairs.first().map(|best| &best.edits), Some(&expected), "{engine:?}");
    }
}

fn engines_for_text() -> Vec<Engine> {
    grammar(&fault("long_text.vgram")).grammar().unwrap().engines()
}

#[test]
fn a_text_of_many_lines_is_repaired_on_every_engine() {
    assert_sevens_become_words(&fault("long_text.txt"), &engines_for_text());
}

#[test]
fn a_fault_is_repaired_wherever_it_is_in_the_text() {
    for lines_before in [0, 20] {
        let text: String = GOOD_LINE.repeat(lines_before) + BAD_LINE + &GOOD_LINE.repeat(20);
        assert_sevens_become_words(&text, &engines_for_text());
    }
}

#[test]
fn two_faults_far_apart_are_both_repaired() {
    let half: String = GOOD_LINE.repeat(17) + BAD_LINE;
    assert_sevens_become_words(&half.repeat(2), &[Engine::Lr, Engine::Earley]);
}

#[test]
fn a_misplaced_word_in_a_long_text_is_repaired_on_every_engine() {
    let analysis: Analysis = grammar(
        r#"terminal word = "w"; terminal capital = "W"; terminal stop = ".";
           relation below(a, b) = b.top >= a.bottom nearest (b.top, b.left);
           Text -> Text <below> Line | Line;
           Line -> Words stop;
           Words -> Words word | capital;"#,
    );
    // The longer part comes after the fault, so `chart` blames all the lines before it.
    let sentence: &str = "W w w w .\n";
    let picture: Picture = picture(&(sentence.repeat(20) + "W w W w .\n" + &sentence.repeat(21)));
    let expected = [Edit::ChangeKind { object: "103".to_owned(), kind: "w".to_owned() }];
    for engine in analysis.grammar().unwrap().engines() {
        assert!(repairs(&analysis, &picture, engine).iter().any(|repair| repair.edits == expected), "{engine:?}");
    }
}

#[test]
fn a_text_of_hundreds_of_lines_is_repaired() {
    assert_sevens_become_words(&(GOOD_LINE.repeat(200) + BAD_LINE), &[Engine::Lr]);
}

#[test]
fn a_graph_is_explained_and_repaired_without_a_clock() {
    let analysis: Analysis = example("flowchart");
    let picture: Picture = picture(
        "digraph { a [shape=oval]; r [shape=rectangle]; z [shape=oval]; a -> r [label=next]; z -> r [label=next] }",
    );
    for engine in analysis.grammar().unwrap().engines() {
        assert!(!repairs(&analysis, &picture, engine).is_empty(), "{engine:?}");
    }
}

#[test]
fn a_limit_on_steps_ends_a_search() {
    let analysis: Analysis = grammar(&fault("long_text.vgram"));
    let parser = Parser::new(analysis.grammar().unwrap());
    let picture: Picture = picture(&GOOD_LINE.repeat(1000));
    for engine in engines_for_text() {
        let mut options = Options::default();
        options.engine = Some(engine);
        options.budget = clockless().capped_at_steps(2000);
        assert_eq!(parser.parse(&picture, &options).err(), Some(ParseError::Stopped(Stop::Steps(2000))), "{engine:?}");
    }
}
