//! The search for examples, on grammars whose causes are known.

use vgram_analysis::counterexamples::{Cause, Derivation, Explanation, explain};
use vgram_analysis::ir::Method;
use vgram_analysis::{Budget, Code, Grammar, analyse};

/// The cause and both sentences of each conflict with this code. No time limit, so the quotas end the search.
fn explained(text: &str, code: Code) -> Vec<(Cause, [String; 2])> {
    let analysis = analyse(text);
    let (grammar, diagnostics) = (analysis.grammar().unwrap(), analysis.diagnostics());
    let conflicts: Vec<_> = diagnostics.iter().filter(|diagnostic| diagnostic.code == code).cloned().collect();
    let mut found: Vec<Option<Explanation>> = vec![None; conflicts.len()];
    explain(grammar, &conflicts, &Budget::default(), |_| true, |index, explanation| found[index] = Some(explanation))
        .unwrap();
    let described = found.into_iter().map(Option::unwrap).map(|explanation| {
        assert_ne!(explanation.derivations[0].nodes, explanation.derivations[1].nodes);
        (explanation.cause, explanation.derivations.map(|derivation| spell(grammar, &derivation)))
    });
    described.collect()
}

fn spell(grammar: &Grammar, derivation: &Derivation) -> String {
    let word = |word: vgram_analysis::counterexamples::Word| {
        let link = word.link.map(|link| grammar.link_name(link)).filter(|name| name != "right");
        link.map(|link| format!("<{link}> ")).unwrap_or_default() + &grammar.symbols[word.terminal].name
    };
    let mut words: Vec<_> = derivation.sentence().into_iter().map(word).collect();
    words.insert(derivation.dot, "•".to_owned());
    words.join(" ")
}

fn case(cause: Cause, one: &str, other: &str) -> Vec<(Cause, [String; 2])> {
    vec![(cause, [one.to_owned(), other.to_owned()])]
}

const AMBIGUITY: Cause = Cause::Ambiguity { confirmed: true };

#[test]
fn the_shortest_ambiguous_sentence_is_found_in_both_directions() {
    let sum = r#"terminal id; S -> "(" E ")"; E -> E "+" E | id;"#;
    assert_eq!(explained(sum, Code::LrConflict), case(AMBIGUITY, "( id + id • + id )", "( id + id • + id )"));
    assert_eq!(explained(sum, Code::ReverseConflict), case(AMBIGUITY, "( id + • id + id )", "( id + • id + id )"));
}

#[test]
fn one_symbol_may_cover_more_in_one_tree() {
    let text = r#"terminal a, x; S -> X L a | Y L; X -> x; Y -> x; L -> a | a L;"#;
    assert!(explained(text, Code::LrConflict).contains(&case(AMBIGUITY, "x • a a", "x • a a")[0]));
}

#[test]
fn links_keep_sentences_apart() {
    let text = r#"terminal a, b, c; S -> X b <down> c | Y b c; X -> a; Y -> a;"#;
    assert_eq!(
        explained(text, Code::LrConflict),
        case(Cause::Lookahead { was_complete: true }, "a • b <down> c", "a • b c")
    );
}

#[test]
fn both_sentences_go_on_with_the_same_terminal() {
    let text = r#"terminal a, p, q, r, y, z; S -> X P y | Y Q z; X -> a; Y -> a; P -> p | r r; Q -> q | r;"#;
    assert_eq!(
        explained(text, Code::LrConflict),
        case(Cause::Lookahead { was_complete: true }, "a • r r y", "a • r z")
    );
}

#[test]
fn merged_states_name_the_weakest_table_that_would_do() {
    let merged = "terminal a, b, c, d, e; S -> a X d | a Y c | b Y d | b X c; X -> e; Y -> e;";
    for table in ["", "table slr;"] {
        assert_eq!(
            explained(&format!("{table}{merged}"), Code::LrConflict),
            case(Cause::MergedStates(Method::Lr1), "a e • d", "a e • c")
        );
    }
    let assignment = r#"table slr; terminal id; S -> L "=" R | R; L -> "*" R | id; R -> L;"#;
    assert_eq!(explained(assignment, Code::LrConflict), case(Cause::MergedStates(Method::Lalr), "id •", "id • = id"));
}

#[test]
fn position_conflicts_show_a_sentence_for_each_link() {
    let two = "terminal a, b; S -> a b | a <down> b;";
    assert_eq!(explained(two, Code::PositionConflict), case(Cause::Directions, "a • b", "a • <down> b"));
    let merged = "terminal a, b, c, e; S -> a X c | b X <down> c; X -> e;";
    assert_eq!(
        explained(merged, Code::PositionConflict),
        case(Cause::MergedStates(Method::Lr1), "a e • c", "b e • <down> c")
    );
}

#[test]
fn a_state_does_not_remember_the_link_that_led_to_it() {
    let text = "table lr1; terminal a, b; S -> X | Y; X -> a b; Y -> a <down> b;";
    assert_eq!(explained(text, Code::LrConflict), case(Cause::ForgottenLinks, "a b •", "a <down> b •"));
}

#[test]
fn a_refused_ambiguity_stays_unconfirmed() {
    let analysis = analyse(r#"E -> E E | "a";"#);
    let mut causes = vec![None; analysis.diagnostics().len()];
    let keep = |index: usize, explanation: Explanation| causes[index] = Some(explanation.cause);
    explain(analysis.resolved(), analysis.diagnostics(), &Budget::default(), |_| false, keep).unwrap();
    assert_eq!(causes, [Some(Cause::Ambiguity { confirmed: false }); 2]);
}
