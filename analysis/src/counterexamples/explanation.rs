//! What the search finds out about a conflict, as data.

use crate::ir::{Link, Method, RuleId, SymbolId};
use crate::lr::Item;

#[derive(Clone, Debug, PartialEq)]
pub struct Explanation {
    pub cause: Cause,
    /// Each of two competing actions has a derivation. Their sentences agree up to the conflict in reading order,
    /// unless a position conflict comes from merged states; for an ambiguity they are one sentence.
    pub derivations: [Derivation; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// One sentence, links included, has two derivations. The rules' blocks play no part in the search, so
    /// it is `confirmed` only if the caller has shown that both are trees.
    Ambiguity { confirmed: bool },
    /// The table has merged states that this stronger method keeps apart.
    MergedStates(Method),
    /// Both actions can be right on one lookahead, so no LR(1) table decides. If the search `was_complete`,
    /// no sentence has a derivation for each; if not, the grammar may still be ambiguous here.
    Lookahead { was_complete: bool },
    /// The next object can lie along either of two links.
    Directions,
    /// The items were reached by different links, which states do not remember.
    ForgottenLinks,
}

/// A whole sentence of the grammar, with its tree.
#[derive(Clone, Debug, PartialEq)]
pub struct Derivation {
    /// The competing item that it takes.
    pub item: Item,
    /// In pre-order, with children in written order, also for a conflict of the reverse grammar.
    pub nodes: Vec<Node>,
    /// How many leaves are written before the place of the conflict.
    pub dot: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub symbol: SymbolId,
    pub depth: usize,
    /// The written rule that made it. A leaf has none.
    pub rule: Option<RuleId>,
    /// The written rule of its parent, and which element of that it is.
    pub place: Option<(RuleId, usize)>,
    /// The link from the element before it in its parent's rule.
    pub link: Option<Link>,
    /// Whether it is there only to make the sentence whole: the rule was chosen for being short, and the
    /// conflict does not depend on it.
    pub is_filler: bool,
}

/// A terminal of a sentence, and the link that leads to it from the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub link: Option<Link>,
    pub terminal: SymbolId,
}

impl Derivation {
    pub fn sentence(&self) -> Vec<Word> {
        let mut link: Option<Link> = None;
        let words = self.nodes.iter().filter_map(|node| {
            link = node.link.or(link);
            node.rule.is_none().then(|| Word { link: link.take(), terminal: node.symbol })
        });
        words.collect()
    }
}
