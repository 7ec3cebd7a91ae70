//! What a pattern or a set stands for: all its plain rules, each written out in full.
//!
//! The product gets the written rule, and the enumerator gets these. They have no helper and no list, and a picture is
//! too small to need a longer one.

use std::collections::BTreeMap;

use super::model::{LABELS, Rule, Spelling, Symbol};

/// An element as it is written. Its label is `w` and its `name`, which others may share.
#[derive(Clone, Copy)]
pub struct Element {
    pub symbol: Symbol,
    pub name: usize,
}

pub enum Body {
    /// The index of a written element.
    Element(usize),
    Group(Vec<Vec<Item>>),
}

pub struct Item {
    /// It is empty where none is written.
    pub link: &'static str,
    pub body: Body,
    /// One of `?`, `*`, `+` and nothing.
    pub mark: &'static str,
}

/// Written elements in a row, each with the link before it.
pub type Word = Vec<(&'static str, usize)>;

/// Gives nothing if there would be too many to list.
fn concatenations(heads: &[Word], tails: &[Word]) -> Option<Vec<Word>> {
    let pairs = heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()));
    (heads.len() * tails.len() <= 5000).then(|| pairs.filter(|word| word.len() <= LABELS.len()).collect())
}

fn words_of_item(item: &Item) -> Option<Vec<Word>> {
    let round: Vec<Word> = match &item.body {
        Body::Element(element) => vec![vec![("", *element)]],
        Body::Group(alternatives) => {
            alternatives.iter().map(|items| words(items)).collect::<Option<Vec<_>>>()?.concat()
        }
    };
    let (mut all, mut longest) = (round.clone(), round.clone());
    while matches!(item.mark, "*" | "+") && !longest.is_empty() {
        longest = concatenations(&longest, &round)?;
        all.extend(longest.iter().cloned());
    }
    all.extend(matches!(item.mark, "?" | "*").then(Vec::new));
    for (link, _) in all.iter_mut().filter_map(|word| word.first_mut()).filter(|(link, _)| link.is_empty()) {
        *link = item.link;
    }
    Some(all)
}

/// All that a chain spells, the empty word too. Two ways to spell the same elements count as one.
pub fn words(items: &[Item]) -> Option<Vec<Word>> {
    let all = items.iter().try_fold(vec![Vec::new()], |heads, item| concatenations(&heads, &words_of_item(item)?))?;
    let elements = |word: &Word| word.iter().map(|(_, element)| *element).collect::<Vec<_>>();
    Some(all.into_iter().map(|word| (elements(&word), word)).collect::<BTreeMap<_, _>>().into_values().collect())
}

/// A rule with these written elements in this order, and no clause yet.
pub fn plain_rule(left: usize, number: usize, elements: &[Element], origins: Vec<usize>) -> Rule {
    Rule {
        left,
        elements: origins.iter().map(|&origin| elements[origin].symbol).collect(),
        heads: Vec::new(),
        links: None,
        clauses: Vec::new(),
        spelling: Some(Spelling { number, origins, ..Spelling::default() }),
    }
}

/// The places in a plain rule of the elements that have a name.
pub fn places(rule: &Rule, elements: &[Element], name: usize) -> Vec<usize> {
    let origins = &rule.spelling.as_ref().expect("the rule is a spelling").origins;
    (0..origins.len()).filter(|&place| elements[origins[place]].name == name).collect()
}
