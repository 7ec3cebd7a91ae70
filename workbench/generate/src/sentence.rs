//! Draws the sentence of a conflict's example.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use vgram_analysis::Grammar;
use vgram_analysis::counterexamples;
use vgram_analysis::ir::Link;
use vgram_parsers::reading::Reading;
use vgram_parsers::symbolic::Derivation;
use vgram_parsers::{Options, Parser};
use vgram_pictures::ObjectId;

use crate::layout::solver::{Solver, Subject};
use crate::layout::{self, Leaf, Sketch, Tie, Vocabulary};

/// Gives a picture with the number of its trees, unless that is not known. A grid is tried first, and then boxes, until
/// a picture is accepted. With no parser, the grammar has errors and only a grid can be drawn.
pub fn draw_sentence<'g>(
    grammar: &'g Grammar,
    example: &counterexamples::Derivation,
    parser: Option<&Parser<'g>>,
    options: &Options,
) -> Option<(Sketch, Option<u64>)> {
    let (sentence, vocabulary) = (example.sentence(), &mut Vocabulary::new(grammar));
    let leaves = Vec::from_iter(sentence.iter().map(|word| Leaf { terminal: word.terminal, word: None }));
    let links: Vec<Link> = sentence.iter().skip(1).map(|word| word.link).collect::<Option<_>>()?;
    let ties = Vec::from_iter(links.iter().enumerate().map(|(index, &link)| Tie::new(link, [index, index + 1])));
    let counted = |sketch: Sketch| {
        let trees = parser.and_then(|parser| count_trees(parser, &sketch, options));
        (sketch, trees)
    };
    let grid = layout::draw_tied(vocabulary, &leaves, &ties).ok().map(counted);
    let Some(parser) = parser.filter(|_| matches!(grid, None | Some((_, Some(0))))) else { return grid };
    let (tree, random) = (as_core_tree(grammar, example), &mut ChaCha8Rng::seed_from_u64(0));
    let mut solver = Solver { parser, options, vocabulary, random, is_varied: false, is_hasty: false };
    let subject = tree.as_ref().map_or(Subject::Chain(&links), Subject::Tree);
    let sketches = (0..2 * Solver::ATTEMPTS).map_while(|attempt| solver.draw(subject, &leaves, &ties, attempt).ok());
    sketches.flatten().map(counted).find(|(_, trees)| trees.is_some_and(|trees| trees > 0)).or(grid)
}

/// A tree of plain rules is the same in the core grammar, so that their checks can be met too.
fn as_core_tree(grammar: &Grammar, example: &counterexamples::Derivation) -> Option<Derivation> {
    let core = |rule| grammar.core().lowered_from(rule).next().filter(|_| grammar.rules[rule].pattern.is_none());
    let rules: Vec<_> = example.nodes.iter().filter_map(|node| node.rule).map(core).collect::<Option<_>>()?;
    Some(Derivation { leaves: (0..example.nodes.len() - rules.len()).map(ObjectId::new).collect(), rules })
}

fn count_trees(parser: &Parser, sketch: &Sketch, options: &Options) -> Option<u64> {
    let pages = Reading::within(&options.budget).text(&sketch.text, sketch.format).ok()?;
    let outcome = parser.parse(&pages.first()?.picture, options).ok()?;
    Some(outcome.verdict.map_or(0, |accepted| accepted.tree_count.parse().unwrap_or(u64::MAX)))
}
