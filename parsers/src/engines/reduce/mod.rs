//! Greedy reduction: takes the best possible step again and again, and never undoes one.
//!
//! Whether a step is possible depends only on its children, and those never change. So no search is repeated. Each rule
//! has a `matcher`, which remembers how far its partial matches got, and goes on from there when a group arrives.
//!
//! | file | job |
//! |---|---|
//! | `rules` | the table: what each written rule begins with, and how it looks its other elements up |
//! | `hand` | the groups that no step has taken yet |
//! | `prefixes` | partial matches |
//! | `buckets` | the index that brings partial matches and groups together |
//! | `prospects` | spares a repetition the starts from which it cannot end |
//! | `matcher` | finds one rule's best step |
//! | `free_sets` | takes the steps of rules with a free set, which come last |

mod buckets;
mod free_sets;
mod hand;
mod matcher;
mod prefixes;
mod prospects;
mod rules;

use std::collections::BTreeSet;

use vgram_analysis::Stop;
use vgram_analysis::ir::SymbolId;

use self::hand::{Hand, HeldId, Step};
use self::matcher::{Matcher, Workspace};
use self::prefixes::Prefixes;
pub(crate) use self::rules::GreedyRules;
use crate::forest::Part;
use crate::rules::found_groups;
use crate::session::Session;

pub(super) fn run(session: &mut Session, table: &GreedyRules) -> Result<(), Stop> {
    // A step is taken whatever it leaves for later steps.
    session.rules.checker.may_strand_edges = true;
    let objects = session.number_along_edges();
    let mut hand = Hand::default();
    for object in objects {
        hand.add_object(session, object);
    }
    let mut workspace = Workspace { session, table, hand, prefixes: Prefixes::default() };
    take_ordinary_steps(&mut workspace)?;
    free_sets::take_steps(&mut workspace)?;

    let left: Vec<Part> = workspace.hand.parts_in_file_order();
    if let [only] = left[..]
        && let Ok(node) = only.node()
    {
        session.accept(node);
    }
    for found in &session.grammar.found_symbols {
        found_groups::keep_outermost(&mut session.rules, found.symbol, &left)?;
    }
    session.rules.clues.left_in_hand = left;
    Ok(())
}

/// The matchers of the rules that have no free set, in the order of their numbers.
struct Agenda<'t> {
    matchers: Vec<Matcher<'t>>,
    /// The matchers that may have a step. Any other has found none, and has had no group since.
    hopeful: BTreeSet<usize>,
}

fn take_ordinary_steps(workspace: &mut Workspace) -> Result<(), Stop> {
    let matchers: Vec<Matcher> = workspace.table.ordinary.iter().map(Matcher::new).collect();
    let mut agenda = Agenda { matchers, hopeful: BTreeSet::new() };
    for group in workspace.hand.all() {
        agenda.announce(workspace, group);
    }
    while let Some(&lowest) = agenda.hopeful.first() {
        let best: Option<Step> = agenda.matchers[lowest].best_step(workspace)?;
        match best {
            Some(step) => {
                let made: HeldId = workspace.take(&step);
                agenda.announce(workspace, made);
            }
            None => _ = agenda.hopeful.remove(&lowest),
        }
    }
    Ok(())
}

impl Agenda<'_> {
    /// Tells of a new group to each rule that could take it.
    fn announce(&mut self, workspace: &Workspace, group: HeldId) {
        let symbols: &[SymbolId] = workspace.hand.symbols(workspace.session, group);
        for &user in symbols.iter().flat_map(|&symbol| &workspace.table.users[symbol]) {
            self.matchers[user].receive(group);
            self.hopeful.insert(user);
        }
    }
}
