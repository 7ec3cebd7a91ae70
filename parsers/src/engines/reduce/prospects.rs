//! Finds the groups from which a chain with a repetition could reach its end.
//!
//! `Cell+ ";"` can begin at every cell, and trying each while the row is still unfinished would be quadratic. So the
//! pattern is first followed backward, along its links alone. A group becomes a *prospect* at an element once a way leads
//! from there to an end. No check is tested and no mark is taken back, so this rules out only what is sure to fail.

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_analysis::Stop;
use vgram_analysis::core::{CoreElement, CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{AttributeId, Link, SymbolId};
use vgram_pictures::ObjectId;

use super::hand::{Hand, HeldId};
use crate::session::Session;

/// The written elements of a pattern, by their indices, with the links between them.
pub(super) struct PatternGraph(Vec<PatternElement>);

#[derive(Clone, Default)]
struct PatternElement {
    symbol: Option<SymbolId>,
    can_begin: bool,
    can_end: bool,
    next: Vec<Neighbour>,
    /// These links are turned round.
    previous: Vec<Neighbour>,
}

#[derive(Clone, Copy, PartialEq)]
struct Neighbour {
    element: usize,
    link: Link,
}

/// An object at one end of a group, while that group fills an element.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct GroupEnd {
    element: usize,
    object: ObjectId,
}

#[derive(Default)]
pub(super) struct Prospects {
    /// The first object of each prospect.
    entrances: FxHashSet<GroupEnd>,
    /// The groups that are no prospects yet, by their last objects.
    stranded: FxHashMap<GroupEnd, HeldId>,
}

impl PatternGraph {
    /// Reads the graph off the core rules of one chain. Gives nothing if that has no repetition.
    pub fn of_repetition(grammar: &CoreGrammar, siblings: &[CoreRuleId]) -> Option<PatternGraph> {
        let rules = || siblings.iter().map(|&id| &grammar.rules[id]);
        let is_helper = |symbol: SymbolId| grammar.symbols[symbol].helper.is_some();
        // A helper stands for each element that one of its rules ends with.
        let written_ends = |element: &CoreElement| -> Vec<usize> {
            if !is_helper(element.symbol) {
                return vec![element.origin];
            }
            let own_rules = grammar.symbols[element.symbol].rules.iter().map(|&id| &grammar.rules[id]);
            own_rules.filter_map(|rule| rule.elements.last()).map(|last| last.origin).collect()
        };
        let count: usize = rules().flat_map(|rule| &rule.elements).map(|element| element.origin + 1).max()?;
        let mut graph: Vec<PatternElement> = vec![PatternElement::default(); count];
        let mut has_loop: bool = false;
        for rule in rules() {
            for (position, element) in rule.elements.iter().enumerate().filter(|(_, it)| !is_helper(it.symbol)) {
                graph[element.origin].symbol = Some(element.symbol);
                graph[element.origin].can_begin |= position == 0;
                let Some(link) = element.link.filter(|_| position > 0) else { continue };
                for earlier in written_ends(&rule.elements[position - 1]) {
                    let next = Neighbour { element: element.origin, link };
                    if !graph[earlier].next.contains(&next) {
                        graph[earlier].next.push(next);
                        graph[element.origin].previous.push(Neighbour { element: earlier, link: link.inverse() });
                    }
                    has_loop |= earlier >= element.origin;
                }
            }
            if !is_helper(rule.symbol) {
                written_ends(rule.elements.last()?).into_iter().for_each(|last| graph[last].can_end = true);
            }
        }
        has_loop.then_some(PatternGraph(graph))
    }
}

impl Prospects {
    /// Takes in a new group, and gives the groups that have thereby become prospects at an element that can begin.
    pub fn take_in(
        &mut self,
        session: &mut Session,
        hand: &Hand,
        PatternGraph(graph): &PatternGraph,
        arrival: HeldId,
    ) -> Result<Vec<HeldId>, Stop> {
        let mut marked: Vec<(HeldId, usize)> = Vec::new();
        for (index, element) in graph.iter().enumerate() {
            if !element.symbol.is_some_and(|symbol| hand.fits(session, arrival, symbol)) {
                continue;
            }
            session.meter().hold(1);
            let last: Option<ObjectId> = session.object_at(hand.part(arrival), Some(AttributeId::LAST));
            if element.can_end || last.is_some_and(|last| self.leads_to_prospect(session, element, last)) {
                marked.push((arrival, index));
            } else if let Some(object) = last {
                self.stranded.insert(GroupEnd { element: index, object }, arrival);
            }
        }

        let mut starts: Vec<HeldId> = Vec::new();
        while let Some((group, index)) = marked.pop() {
            session.meter().step()?;
            starts.extend(graph[index].can_begin.then_some(group));
            let Some(first) = session.object_at(hand.part(group), Some(AttributeId::FIRST)) else { continue };
            if !self.entrances.insert(GroupEnd { element: index, object: first }) {
                continue;
            }
            for &Neighbour { element, link } in &graph[index].previous {
                for object in session.related(link, first) {
                    let earlier: Option<HeldId> = self.stranded.remove(&GroupEnd { element, object });
                    marked.extend(earlier.filter(|&earlier| hand.holds(earlier)).map(|earlier| (earlier, element)));
                }
            }
        }
        Ok(starts)
    }

    fn leads_to_prospect(&self, session: &mut Session, from: &PatternElement, last: ObjectId) -> bool {
        from.next.iter().any(|&Neighbour { element, link }| {
            session.related(link, last).into_iter().any(|object| self.entrances.contains(&GroupEnd { element, object }))
        })
    }
}
