//! How far the best attempt got, what it looked for next, and what it left over.

use indexmap::IndexMap;
use vgram_analysis::grammar::Link;
use vgram_pictures::{EdgeId, ObjectId};

use super::clues::Frontier;
use super::wording::{counted, list};
use crate::Rejection;
use crate::cover::Cover;
use crate::forest::{Fault, NodeId};
use crate::session::{Session, Shortfall};

impl Session<'_> {
    /// Every object is in one tree, but the picture as a whole fails a condition.
    pub(super) fn explain_shortfall(&mut self) -> Option<Rejection> {
        let spanning = self.forest.nodes().filter(|&node| self.spans_picture(node));
        let node = spanning.max_by_key(|&node| self.edge_covers.len(self.forest.used_edges(node)))?;
        Some(match self.shortfall(node)? {
            Shortfall::UnusedEdges => {
                let used = self.forest.used_edges(node);
                let edges: Vec<EdgeId> = self
                    .eval
                    .scene
                    .edges
                    .iter()
                    .copied()
                    .filter(|edge| !self.edge_covers.contains(used, edge.index()))
                    .collect();
                let message = format!(
                    "every object parses, but no rule uses {}, and the grammar has `cover edges`",
                    self.list_edges(&edges)
                );
                Rejection { objects: self.ends_of(&edges), edges, ..Rejection::new(message) }
            }
            Shortfall::OtherFirst => {
                let objects: Vec<ObjectId> = self.options.first.into_iter().collect();
                Rejection {
                    objects: objects.clone(),
                    ..Rejection::new(format!("no tree begins with {}", self.list_objects(&objects)))
                }
            }
            Shortfall::BeforeFringe { fringe, least, before } => {
                let message = format!(
                    "every object parses, but {} stands in `{}` before {}, which is the root's `{}`",
                    self.eval.describe_object(before),
                    self.grammar.link_name(fringe.link),
                    self.eval.describe_object(least),
                    self.grammar.attributes[fringe.lo]
                );
                Rejection { objects: vec![before, least], ..Rejection::new(message) }
            }
        })
    }

    pub(super) fn explain_progress(&mut self, largest: Option<NodeId>) -> Rejection {
        let parsed = largest.map_or(Cover::EMPTY, |node| self.forest.cover(node));
        let frontier = self.clues.frontier.clone().filter(|frontier| frontier.size >= self.eval.covers.len(parsed));
        let reached = frontier.as_ref().map_or(parsed, |frontier| frontier.cover);
        let left_over: Vec<ObjectId> = self
            .objects()
            .iter()
            .copied()
            .filter(|object| !self.eval.covers.contains(reached, object.index()))
            .collect();

        let mut findings: Vec<String> = frontier.iter().flat_map(|frontier| self.describe_wants(frontier)).collect();
        let mut rejection = Rejection::new(String::new());
        if let Some(blocked) = self
            .clues
            .blocked
            .clone()
            .filter(|blocked| !matches!(blocked.fault, Fault::Expander(_)) || findings.is_empty())
        {
            let is_furthest = blocked.size >= self.eval.covers.len(reached);
            rejection = self.explain_blocked(blocked);
            findings.insert(if is_furthest { 0 } else { findings.len() }, std::mem::take(&mut rejection.message));
            if !is_furthest {
                rejection.objects.clear();
            }
        }
        let (total, start) = (counted(self.objects().len(), "object"), &self.grammar.symbols[self.grammar.start].name);
        let progress = match largest {
            Some(node) => {
                let symbol = &self.grammar.symbols[self.forest.symbol(node)].name;
                format!("the largest part that parses is `{symbol}`, over {} of {total}", self.eval.covers.len(parsed))
            }
            None => format!("no part of the picture parses as `{start}` or a part of it"),
        };
        let remainder = (!left_over.is_empty()).then(|| format!("left over: {}", self.list_objects(&left_over)));
        rejection.message = if findings.is_empty() {
            [progress].into_iter().chain(remainder).collect::<Vec<_>>().join("; ")
        } else {
            findings.extend([progress].into_iter().chain(remainder));
            findings.remove(0)
        };
        if rejection.objects.is_empty() {
            rejection.objects = left_over;
        }
        if rejection.objects.is_empty() {
            rejection.objects.extend(frontier.iter().flat_map(|frontier| &frontier.wants).find_map(|want| want.from));
        }
        Rejection { notes: findings, ..rejection }
    }

    /// One sentence for each direction that was looked in.
    fn describe_wants(&mut self, frontier: &Frontier) -> Vec<String> {
        let mut directions: IndexMap<(Option<ObjectId>, Option<Link>), Vec<String>> = IndexMap::new();
        for want in &frontier.wants {
            directions
                .entry((want.from, want.link))
                .or_default()
                .push(format!("`{}`", self.grammar.symbols[want.symbol].written()));
        }
        let sentences = directions.into_iter().map(|((from, link), symbols)| {
            let symbols = list(symbols.into_iter(), "or");
            match (from, link) {
                (Some(from), Some(link)) => {
                    let found = self.eval.related_unread(link, from, frontier.cover);
                    let found = if found.is_empty() { "nothing".to_owned() } else { self.list_objects(&found) };
                    format!(
                        "expected {symbols} {}, but found {found}",
                        self.describe_direction(link, &self.eval.describe_object(from))
                    )
                }
                (None, Some(link)) => format!(
                    "expected {symbols} {}",
                    self.describe_direction(link, &format!("a group of {}", counted(frontier.size, "object")))
                ),
                (_, None) => format!("expected the picture to begin with {symbols}"),
            }
        });
        sentences.collect()
    }

    fn ends_of(&self, edges: &[EdgeId]) -> Vec<ObjectId> {
        let edges = edges.iter().map(|edge| &self.eval.scene.picture.edges()[edge.index()]);
        let mut ends: Vec<ObjectId> = edges.flat_map(|edge| [edge.from, edge.to]).collect();
        ends.sort_unstable();
        ends.dedup();
        ends
    }
}
