//! The incremental chart against a fresh parse, after every object.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use vgram_analysis::{Analysis, Engine};
use vgram_parsers::{AddError, Attachment, Options, Outcome, Parser};
use vgram_pictures::{NewObject, ObjectId, Picture};

use crate::{example, grammar, parse, picture};

fn answer(outcome: Outcome) -> Option<(String, Vec<vgram_parsers::Tree>)> {
    outcome.verdict.ok().map(|accepted| (accepted.tree_count, accepted.trees))
}

/// Adds the picture's objects in many orders.
fn agrees_in_any_order(analysis: &Analysis, whole: &Picture, is_accepted: bool) {
    let parser = Parser::new(analysis.grammar().unwrap());
    for seed in 0..30 {
        let mut order: Vec<_> = whole.objects().collect();
        order.shuffle(&mut rand_chacha::ChaCha8Rng::seed_from_u64(seed));
        let mut chart = parser.incremental(&Options::default()).unwrap();
        for (count, object) in order.iter().enumerate() {
            let earlier = |end| order[..count].iter().position(|other| other.index() == end).map(ObjectId::new);
            let edges = whole.edges().iter().filter_map(|edge| match whole.label(edge.label) {
                label if edge.from == object.index() => Some(Attachment::To(earlier(edge.to)?, label)),
                label if edge.to == object.index() => Some(Attachment::From(earlier(edge.from)?, label)),
                _ => None,
            });
            let new = object.bounds().into_iter().fold(NewObject::new(object.kind()), NewObject::with_bounds);
            chart.add(new, &edges.collect::<Vec<_>>()).unwrap();

            let fresh = parse(analysis, chart.picture(), Engine::Chart, |options| options.trace = true);
            let groups = fresh.trace.iter().filter(|step| step.rule.is_some() && !step.item.contains('•'));
            let mut expected: Vec<_> =
                groups.map(|step| (step.item[1..].split([' ', ']']).next().unwrap(), step.cover.clone())).collect();
            let mut actual: Vec<_> =
                chart.recognised().into_iter().map(|group| (group.symbol, group.objects)).collect();
            expected.sort();
            expected.dedup();
            actual.sort();
            // A whole parse that accepts has dropped the groups that nothing in its picture could take.
            actual.retain(|group| fresh.verdict.is_err() || expected.contains(group));
            assert_eq!(actual, expected, "seed {seed}");
            assert_eq!(answer(chart.outcome().unwrap()), answer(fresh), "seed {seed}");
        }
        assert_eq!(chart.outcome().unwrap().verdict.is_ok(), is_accepted);
    }
}

#[test]
fn groups_in_any_order() {
    agrees_in_any_order(&example("fraction"), &picture("  8\n-----\n  4\n ---\n  2"), true);
}

#[test]
fn an_object_between_two_undoes_their_nearest_pair() {
    agrees_in_any_order(&example("ambiguous_sum"), &picture("9 - 1 - 2 - 3"), true);
    agrees_in_any_order(&example("staircase"), &picture("a a\n  a a\n    a a"), true);
}

#[test]
fn an_object_inside_a_group_undoes_any_outside() {
    let analysis = grammar(
        r#"relation before(a, b) = a.right <= b.left;
           S -> S, t:"a" { expand before(S, t); check !any_outside(self, o, o.x > self.left && o.x < self.right); } | "a";"#,
    );
    agrees_in_any_order(&analysis, &picture("a a a a a"), true);
}

#[test]
fn an_edge_into_a_finished_group_undoes_it_under_cover_edges() {
    let flowchart = |extra: &str| {
        picture(&format!(
            "digraph {{ a [shape=oval]; d [shape=diamond]; r [shape=rectangle]; c [shape=circle]; z [shape=oval]
             a -> d [label=next]; d -> r [label=yes]; d -> c [label=no]; r -> c -> z [label=next]; {extra} }}"
        ))
    };
    agrees_in_any_order(&example("flowchart"), &flowchart(""), true);
    agrees_in_any_order(&example("flowchart"), &flowchart("z -> r"), false);
}

#[test]
fn a_bad_edge_adds_nothing() {
    let analysis = example("flowchart");
    let parser = Parser::new(analysis.grammar().unwrap());
    let mut chart = parser.incremental(&Options::default()).unwrap();
    let result = chart.add(NewObject::new("oval"), &[Attachment::To(ObjectId::new(5), "next")]);
    assert!(matches!(result, Err(AddError::UnknownObject(_))));
    assert_eq!(chart.picture().object_count(), 0);
}
