//! The correct subsequence property of Nederhof and Satta: the objects that one stack has consulted are,
//! in their order, a subsequence of some sentence.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use vgram_analysis::Engine;

use crate::{parse, picture};

const TERMINALS: &[u8] = b"abcd";
const NONTERMINALS: &[u8] = b"SABC";

/// A symbol, its elements and its head.
type Rule = (u8, Vec<u8>, usize);

/// The first rule of each nonterminal has only later symbols, so all are productive.
fn random_rules(random: &mut ChaCha8Rng) -> Vec<Rule> {
    let mut rules = Vec::new();
    for (index, &symbol) in NONTERMINALS.iter().enumerate() {
        for alternative in 0..random.random_range(1..=2) {
            let recurses = alternative > 0 && random.random_bool(0.2);
            let symbols = [TERMINALS, &NONTERMINALS[if recurses { 0 } else { index + 1 }..]].concat();
            let len = random.random_range(if recurses { 2 } else { 1 }..=3);
            let elements = (0..len).map(|_| symbols[random.random_range(0..symbols.len())]).collect();
            rules.push((symbol, elements, random.random_range(0..len)));
        }
    }
    rules
}

fn text_of(rules: &[Rule]) -> String {
    let lines = rules.iter().map(|(symbol, elements, head)| {
        let words = elements
            .iter()
            .enumerate()
            .map(|(index, &element)| format!("{}{}", if index == *head { "^" } else { "" }, element as char));
        format!("{} -> {};\n", *symbol as char, words.collect::<Vec<_>>().join(" "))
    });
    format!("terminal a, b, c, d;\n{}", lines.collect::<String>())
}

/// Matching greedily, how far each symbol can take the word from each position, to a fixed point.
fn is_subsequence_of_a_sentence(rules: &[Rule], word: &[u8]) -> bool {
    let mut reach: Vec<Vec<usize>> = vec![(0..=word.len()).collect(); 128];
    word.iter().enumerate().for_each(|(position, &terminal)| reach[terminal as usize][position] += 1);
    loop {
        let before = reach.clone();
        for (symbol, elements, _) in rules {
            for (start, reached) in reach[*symbol as usize].iter_mut().enumerate() {
                let end = elements.iter().fold(start, |position, &element| before[element as usize][position]);
                *reached = end.max(*reached);
            }
        }
        if reach == before {
            return reach[b'S' as usize][0] == word.len();
        }
    }
}

/// The number of items whose stack has consulted what no sentence holds, and the number of all items.
fn violations(engine: Engine) -> (usize, usize) {
    let (mut violations, mut items) = (0, 0);
    for seed in 0..400 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let rules = random_rules(random);
        let word: Vec<u8> = (0..7).map(|_| TERMINALS[random.random_range(0..TERMINALS.len())]).collect();
        let row: String = word.iter().flat_map(|&terminal| [terminal as char, ' ']).collect();
        let trace =
            parse(&crate::grammar(&text_of(&rules)), &picture(&row), engine, |options| options.trace = true).trace;
        // An item's first premise is the one that it replaced or was pushed on, so these chains are stacks.
        let mut consulted: Vec<u32> = Vec::new();
        for step in &trace {
            let below = step.from.first().map_or(0, |&from| consulted[from - 1]);
            let bits = step.cover.iter().fold(below, |bits, object| bits | 1 << object.index());
            let subsequence: Vec<u8> =
                (0..word.len()).filter(|index| bits >> index & 1 == 1).map(|index| word[index]).collect();
            violations += usize::from(!is_subsequence_of_a_sentence(&rules, &subsequence));
            consulted.push(bits);
        }
        items += trace.len();
    }
    (violations, items)
}

#[test]
fn the_predictive_engines_have_the_correct_subsequence_property() {
    for engine in [Engine::Td, Engine::Hc, Engine::Phi, Engine::Ehi, Engine::Hi, Engine::Ghi] {
        let (violations, items) = violations(engine);
        assert!(violations == 0 && items > 2000, "{engine:?}: {violations} of {items} items");
    }
}

#[test]
fn common_infix_parsing_lacks_it() {
    assert!(violations(Engine::Ci).0 > 0);
}

/// Rewrites symbols at random until the word is long, and then by their first rules, which end.
fn long_sentence(rules: &[Rule], random: &mut ChaCha8Rng) -> Vec<u8> {
    let mut word = vec![b'S'];
    for round in 0.. {
        let open: Vec<usize> = (0..word.len()).filter(|&index| NONTERMINALS.contains(&word[index])).collect();
        let Some(&place) = open.choose(random) else { break };
        let own: Vec<&Rule> = rules.iter().filter(|rule| rule.0 == word[place]).collect();
        let rule = if word.len() < 16 && round < 100 { own[own.len() - 1] } else { own[0] };
        word.splice(place..=place, rule.1.iter().copied());
    }
    word
}

#[test]
fn on_long_rows_shared_frames_lose_no_tree_and_add_none() {
    let (mut ambiguous, mut rejected) = (0, 0);
    for seed in 0..240 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut rules = random_rules(random);
        let elements: Vec<u8> = (0..random.random_range(2..=5)).map(|_| *b"SSAab".choose(random).unwrap()).collect();
        rules.push((b'S', elements.clone(), random.random_range(0..elements.len())));
        let (analysis, mut word) = (vgram_analysis::analyse(&text_of(&rules)), long_sentence(&rules, random));
        if analysis.grammar().is_none() || !(14..36).contains(&word.len()) {
            continue;
        }
        word.rotate_left(usize::from(seed % 4 == 0));
        let row = picture(&word.iter().flat_map(|&terminal| [terminal as char, ' ']).collect::<String>());
        let answer = |engine| {
            let verdict = parse(&analysis, &row, engine, |options| options.max_trees = 3).verdict;
            verdict.ok().map(|accepted| (accepted.tree_count, accepted.trees))
        };
        let expected = answer(Engine::Earley);
        for engine in [Engine::Td, Engine::Hc, Engine::Phi, Engine::Ehi, Engine::Ci, Engine::Hi, Engine::Ghi] {
            assert_eq!(answer(engine), expected, "{engine:?}, seed {seed}");
        }
        ambiguous += usize::from(expected.as_ref().is_some_and(|(count, _)| count != "1"));
        rejected += usize::from(expected.is_none());
    }
    assert!(ambiguous >= 10 && rejected >= 5, "{ambiguous} ambiguous, {rejected} rejected");
}
