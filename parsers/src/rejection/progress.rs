//! How far the best attempt got, what it looked for next, and what it left over.

use vgram_analysis::core::{FreeRule, Reason};
use vgram_pictures::{EdgeId, ObjectId};

use super::Explainer;
use super::islands::Islands;
use super::wording::{counted, list};
use crate::clues::{Blocked, Fault, Want};
use crate::cover::Cover;
use crate::forest::NodeId;
use crate::outcome::Rejection;
use crate::rules::roots::{self, Shortfall};

impl Explainer<'_, '_> {
    /// Every object is in one tree, but the picture as a whole fails a condition.
    pub(super) fn explain_shortfall(&mut self) -> Option<Rejection> {
        let spanning = self.forest.nodes().filter(|&node| roots::spans_picture(self.checker, self.forest, node));
        let node = spanning.max_by_key(|&node| self.checker.edge_covers.len(self.forest.used_edges(node)))?;
        Some(match roots::shortfall(self.checker, self.forest, node, self.first)? {
            Shortfall::UnusedEdges => self.blame_unused(self.unused_edges(node)),
            Shortfall::OtherFirst => {
                let objects: Vec<ObjectId> = self.first.into_iter().collect();
                Rejection {
                    objects: objects.clone(),
                    ..Rejection::new(format!("no tree begins with {}", self.list_objects(&objects)))
                }
            }
            Shortfall::BeforeFringe { fringe, least, before } => {
                let message = format!(
                    "every object parses, but {} stands in `{}` before {}, which is the root's `{}`",
                    self.scene().describe(before),
                    self.grammar.link_name(fringe.link),
                    self.scene().describe(least),
                    self.grammar.attributes[fringe.lo]
                );
                Rejection { objects: vec![before, least], ..Rejection::new(message) }
            }
        })
    }

    fn blame_unused(&self, edges: Vec<EdgeId>) -> Rejection {
        let message = format!(
            "every object parses, but no rule uses {}, and the grammar has `cover edges`",
            self.list_edges(&edges)
        );
        Rejection { objects: self.ends_of(&edges), edges, ..Rejection::new(message) }
    }

    /// The finding that concerns the most objects is the message, and the others are notes.
    pub(super) fn explain_progress(&mut self, islands: &Islands) -> Rejection {
        let largest = islands.nodes.first().copied();
        let parsed = largest.map_or(Cover::EMPTY, |node| self.forest.cover(node));
        let left_over: Vec<ObjectId> = self
            .scene()
            .objects
            .iter()
            .copied()
            .filter(|object| !self.checker.eval.store.covers.contains(parsed, object.index()))
            .collect();
        let mut summary = Rejection { objects: left_over, ..Rejection::new(self.describe_largest(largest)) };
        if let Some(free) = self.grammar.free_rules().next() {
            summary = self.explain_free_sets(free);
        } else if let Some(node) = largest.filter(|_| !summary.objects.is_empty()) {
            summary.message += &format!("; left over: {}", self.list_objects(&summary.objects));
            summary.edges = self.unused_edges(node);
            summary.notes.extend(
                (!summary.edges.is_empty()).then(|| format!("edges left over: {}", self.list_edges(&summary.edges))),
            );
        }

        let (frontier, blocked) = (self.find_frontier(islands), self.most_promising_rule(islands));
        // If only edges stood between the picture and its tree, how far other attempts got is beside the point.
        if let Some((size, Blocked { rule, fault: Fault::UnusedEdge(edge), .. })) = blocked
            && size == self.scene().objects.len()
            && self.grammar.rules[rule].symbol == self.grammar.start
        {
            return self.blame_unused(vec![edge]);
        }
        let blocked = blocked.filter(|(_, blocked)| frontier.is_none() || !matches!(blocked.fault, Fault::Expander(_)));
        let is_forbidden = blocked.as_ref().is_some_and(|(size, blocked)| {
            *size == self.scene().objects.len() && matches!(self.reason_of(blocked), Some(Reason::Precedence))
        });
        let expected = frontier.filter(|_| !is_forbidden).map(|mut frontier| {
            let rejection = Rejection { objects: frontier.objects, ..Rejection::new(frontier.sentences.remove(0)) };
            (self.checker.eval.store.covers.len(frontier.cover), Rejection { notes: frontier.sentences, ..rejection })
        });
        let is_whole_but_for_extras =
            largest.is_some_and(|node| self.forest.symbol(node) == self.grammar.start) && self.nothing_leads_on(parsed);
        let is_authors_reason = blocked.as_ref().is_some_and(|(_, blocked)| self.is_worded_at_border(blocked, parsed));
        let parsed = self.checker.eval.store.covers.len(parsed);
        let blocked = blocked.filter(|(size, _)| !is_whole_but_for_extras || *size > parsed || is_authors_reason);
        // A rule that was blocked where the search ended is why it ended there, whatever its size.
        let blocked = blocked.map(|(size, blocked)| (size, self.explain_blocked(blocked))).map(|(size, rejection)| {
            let is_at_frontier = expected
                .as_ref()
                .is_some_and(|(_, expected)| expected.objects.iter().any(|object| rejection.objects.contains(object)));
            (if is_at_frontier || is_authors_reason { usize::MAX } else { size }, rejection)
        });
        let mut findings: Vec<(usize, Rejection)> = blocked.into_iter().chain(expected).collect();
        findings.sort_by_key(|(size, _)| std::cmp::Reverse(*size));
        let place =
            if is_whole_but_for_extras { findings.partition_point(|(size, _)| *size > parsed) } else { findings.len() };
        findings.insert(place, (parsed, summary));

        let mut findings = findings.into_iter().map(|(_, finding)| finding);
        let mut rejection = findings.next().expect("the summary is always there");
        for mut finding in findings {
            // The rules that were unfinished around a blocked one only repeat the fault.
            finding.notes.truncate(if rejection.clause.is_some() && finding.edges.is_empty() { 0 } else { usize::MAX });
            rejection.notes.extend([finding.message].into_iter().chain(finding.notes));
            rejection.objects = if rejection.objects.is_empty() { finding.objects } else { rejection.objects };
            rejection.edges = if rejection.edges.is_empty() { finding.edges } else { rejection.edges };
        }
        rejection
    }

    fn reason_of(&self, blocked: &Blocked) -> Option<&Reason> {
        if let Fault::Test(index) = blocked.fault {
            self.checker.plan.rules[blocked.rule].tests[index].reason
        } else {
            None
        }
    }

    /// Whether a check with a message of its own kept the largest part from growing.
    fn is_worded_at_border(&mut self, blocked: &Blocked, largest: Cover) -> bool {
        let cover = self.checker.cover_around(self.forest, &blocked.children);
        matches!(self.reason_of(blocked), Some(Reason::Worded(_)))
            && !self.checker.eval.store.covers.are_disjoint(cover, largest)
    }

    /// Names the objects that no member can hold. The other parts of such a picture are not at fault.
    fn explain_free_sets(&self, free: &FreeRule) -> Rejection {
        let symbols = free.symbols(self.grammar).flat_map(|symbol| self.grammar.shown_symbols(symbol));
        let symbols = list(Vec::from_iter(symbols.map(|symbol| format!("`{}`", symbol.written()))).into_iter(), "or");
        let objects = self.clues.unheld.clone();
        let message = match objects[..] {
            [] => format!(
                "each object can belong to some {symbols}, but no choice of those holds each once and meets the rule"
            ),
            _ => format!("no {symbols} holds {}", self.list_objects(&objects)),
        };
        Rejection { objects, ..Rejection::new(message) }
    }

    fn describe_largest(&self, largest: Option<NodeId>) -> String {
        let Some(node) = largest else { return "no rule applies anywhere that the search reached".to_owned() };
        let (symbol, size) = (
            &self.grammar.symbols[self.forest.symbol(node)].name,
            self.checker.eval.store.covers.len(self.forest.cover(node)),
        );
        format!(
            "the largest part that parses is `{symbol}`, over {size} of {}",
            counted(self.scene().objects.len(), "object")
        )
    }

    /// Whether no partial parse over exactly these objects saw another object to go on with.
    fn nothing_leads_on(&mut self, cover: Cover) -> bool {
        let wants: Vec<Want> = self.clues.wants.iter().copied().filter(|want| want.cover == cover).collect();
        wants.iter().all(|want| self.found_for(want).is_empty())
    }

    /// The edges that a node does not use, if the grammar has `cover edges`.
    fn unused_edges(&self, node: NodeId) -> Vec<EdgeId> {
        let is_unused = |edge: &EdgeId| {
            self.grammar.covers_edges && !self.checker.edge_covers.contains(self.forest.used_edges(node), edge.index())
        };
        self.scene().edges.iter().copied().filter(is_unused).collect()
    }

    pub(super) fn ends_of(&self, edges: &[EdgeId]) -> Vec<ObjectId> {
        let edges = edges.iter().map(|edge| &self.scene().picture.edges()[edge.index()]);
        let mut ends: Vec<ObjectId> = edges.flat_map(|edge| [edge.from, edge.to]).collect();
        ends.sort_unstable();
        ends.dedup();
        ends
    }
}
