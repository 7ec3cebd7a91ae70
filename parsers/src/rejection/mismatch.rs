//! Pictures that the grammar cannot take whatever their layout.
//!
//! Each `explain_` method looks for one such fault, and gives nothing if the picture does not have it.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use vgram_analysis::core::{CoreRule, CoreRuleId};
use vgram_analysis::ir::{Pattern, Reads, RelationId, RelationKind, SymbolId, quote};
use vgram_pictures::{EdgeId, LabelId, ObjectId, Picture};
use vgram_queries::cover::Cover;
use vgram_queries::values::{Extent, Footprint};

use super::Explainer;
use super::wording::{counted, list};
use crate::clues::{Blocked, BrokenRow, Fault};
use crate::forest::{Part, Parts};
use crate::outcome::Rejection;
use crate::rules::Links;

/// The most unknown kinds for which the nearest known one is suggested.
const MAX_HINTS: usize = 5;
/// The most rules of which it is said why they do not take an object.
const MAX_EXPLAINED_RULES: usize = 5;

/// Edit distance takes time quadratic in the length.
const MAX_COMPARED_BYTES: usize = 200;
/// With this threshold `y` is near `yes`, but `text` is not near `rectangle`.
const MIN_SIMILARITY: f64 = 0.3;

/// For each symbol, the rules in which it is an element.
type RulesByElement = FxHashMap<SymbolId, Vec<CoreRuleId>>;

/// How likely an object is to have been meant for a rule that does not take it. The fields compare in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likelihood {
    /// The number of other objects that the rule took.
    use_count: usize,
    /// A later fault means that the rule came nearer to applying.
    fault: Fault,
}

impl<'a> Explainer<'_, 'a> {
    pub(super) fn explain_emptiness(&self) -> Option<Rejection> {
        if !self.scene().objects.is_empty() {
            return None;
        }
        let message: &str = if self.scene().picture.object_count() == 0 {
            "the picture has no objects"
        } else {
            "the grammar ignores every object of the picture"
        };
        Some(Rejection::new(message.to_owned()))
    }

    /// Blames the objects that match no terminal, and guesses which kinds were meant.
    pub(super) fn explain_unmatched_objects(&mut self) -> Option<Rejection> {
        let scene = self.scene();
        let objects: Vec<ObjectId> =
            scene.objects.iter().copied().filter(|&object| scene.terminals(object).is_empty()).collect();
        let kinds: IndexSet<&str> = objects.iter().map(|&object| scene.picture.object(object).kind()).collect();
        let first_kind: String = quote(kinds.first()?);
        let known_kinds: Vec<&str> = self.literal_kinds();

        let mut notes: Vec<String> = Vec::new();
        for kind in kinds.iter().take(MAX_HINTS) {
            if let Some(meant) = most_similar(kind, &known_kinds) {
                notes.push(format!("the nearest kind to {} is {}", quote(kind), quote(meant)));
            }
        }
        let verb: &str = if objects.len() == 1 { "matches" } else { "match" };
        let mut message = format!("{} {verb} no terminal", self.list_objects(&objects));
        if !notes.is_empty() {
            let first_hint: String = notes.remove(0);
            message += &format!("; {first_hint}");
        }
        if !known_kinds.is_empty() {
            let listed: String = list(known_kinds.iter().map(|kind| quote(kind)), "and");
            notes.push(format!("the grammar's kinds include {listed}"));
        }
        notes.push(format!("add a terminal for {first_kind}, or drop such objects with `ignore {first_kind};`"));
        Some(Rejection { why: self.why_unmatched(objects[0]), objects, notes, ..Rejection::new(message) })
    }

    /// The kinds that the terminals name outright, and not by a regular expression.
    fn literal_kinds(&self) -> Vec<&str> {
        let patterns = self.grammar.symbols.iter().filter_map(|symbol| symbol.kinds.as_ref());
        patterns.flat_map(|pattern| &pattern.literals).map(String::as_str).collect()
    }

    /// Blames the edges that no relation takes, if the grammar has `cover edges`.
    pub(super) fn explain_unmatched_edges(&self) -> Option<Rejection> {
        if !self.grammar.covers_edges {
            return None;
        }
        let patterns: Vec<&Pattern> = self.label_patterns();
        let edges: Vec<EdgeId> = self.unmatched_edges(&patterns);
        let picture: &Picture = &self.scene().picture;
        let first_label: &str = picture.label(picture.edges()[edges.first()?.index()].label);
        let known_labels: Vec<&str> =
            patterns.iter().flat_map(|pattern| &pattern.literals).map(String::as_str).collect();

        let mut notes: Vec<String> = Vec::new();
        if let Some(meant) = most_similar(first_label, &known_labels) {
            notes.push(format!("the nearest label to {} is {}", quote(first_label), quote(meant)));
        }
        notes.push(format!("to drop such edges before parsing, add `ignore edge {};`", quote(first_label)));
        let message = format!("no relation takes {}, and the grammar has `cover edges`", self.list_edges(&edges));
        Some(Rejection { objects: self.ends_of(&edges), edges, notes, ..Rejection::new(message) })
    }

    /// The labels that each edge relation takes.
    fn label_patterns(&self) -> Vec<&'a Pattern> {
        let patterns = self.grammar.relations.iter().filter_map(|relation| match &relation.kind {
            RelationKind::Edge(pattern) => Some(pattern),
            _ => None,
        });
        patterns.collect()
    }

    /// The edges whose labels fit none of the patterns, and that no relation selects by a condition.
    fn unmatched_edges(&self, patterns: &[&Pattern]) -> Vec<EdgeId> {
        let scene = self.scene();
        let picture: &Picture = &scene.picture;
        // Many edges share a label, so each label is matched once.
        let label_fits: Vec<bool> = (0..picture.label_count())
            .map(|label| patterns.iter().any(|pattern| pattern.fits(picture.label(LabelId::new(label)))))
            .collect();
        let is_matched = |edge: EdgeId| {
            label_fits[picture.edges()[edge.index()].label.index()]
                || self.grammar.selections.relations.keys().any(|&relation| scene.is_selected(relation, edge))
        };
        scene.edges.iter().copied().filter(|&edge| !is_matched(edge)).collect()
    }

    /// Blames a picture with no boxes at all, if the rules join objects by a relation that reads boxes.
    pub(super) fn explain_missing_boxes(&self) -> Option<Rejection> {
        let scene = self.scene();
        let has_box = |object: &ObjectId| scene.picture.object(*object).bounds().is_some();
        if scene.objects.len() < 2 || scene.objects.iter().any(has_box) {
            return None;
        }
        let mut used = self.grammar.rules.iter().flat_map(|rule| &rule.expanders).map(|expander| expander.relation);
        let mut reads = Reads::new(&self.grammar.functions, &self.grammar.relations);
        let relation: RelationId = used.find(|&relation| reads.reads_boxes(relation))?;
        let message = format!(
            "the relation `{}` needs boxes, and none of the picture's {} has one",
            self.grammar.relations[relation].name,
            counted(scene.objects.len(), "object")
        );
        let mut notes: Vec<String> = vec!["give each object a position: `x` and `y` in json, `pos` in DOT".to_owned()];
        if !scene.edges.is_empty() {
            notes.push("to follow the picture's edges instead, declare an edge relation and link by it".to_owned());
        }
        Some(Rejection { objects: scene.objects.clone(), notes, ..Rejection::new(message) })
    }

    /// Blames the first object whose terminals stand only in rules of one element, none of which applies to it.
    pub(super) fn explain_unfit_object(&mut self) -> Option<Rejection> {
        let mut rules_by_element = RulesByElement::default();
        for (id, rule) in self.grammar.rules.iter_enumerated() {
            for element in &rule.elements {
                rules_by_element.entry(element.symbol).or_default().push(id);
            }
        }
        for object in self.scene().objects.clone() {
            self.checker.eval.store.meter.tick().ok()?;
            let refusals: Vec<Blocked> = self.refusals_of(object, &rules_by_element);
            if !refusals.is_empty() {
                return Some(self.explain_refusals(refusals));
            }
        }
        None
    }

    /// Tells why each rule that could hold an object does not. The list is empty if one does, or if one has other
    /// elements and so cannot be judged on this object alone.
    fn refusals_of(&mut self, object: ObjectId, rules_by_element: &RulesByElement) -> Vec<Blocked> {
        let terminals: &[SymbolId] = self.scene().terminals(object);
        let rules: Vec<CoreRuleId> =
            terminals.iter().filter_map(|terminal| rules_by_element.get(terminal)).flatten().copied().collect();
        let children = Parts::from_slice(&[Part::leaf(object)]);
        let cover: Cover = self.checker.cover_of(self.forest, Part::leaf(object));
        let extent: Extent = self.checker.eval.store.extent_of(object);

        let mut refusals: Vec<Blocked> = Vec::new();
        for rule in rules {
            let CoreRule { elements, symbol, .. } = &self.grammar.rules[rule];
            let is_written_with_one_element = elements.len() == 1 && self.grammar.symbols[*symbol].helper.is_none();
            if !is_written_with_one_element {
                return Vec::new();
            }
            match self.checker.evaluate(self.forest, rule, &children, Links::Untested, Footprint { cover, extent }) {
                Ok(_) => return Vec::new(),
                Err(fault) => refusals.push(Blocked { rule, children: children.clone(), fault }),
            }
        }
        refusals
    }

    /// Explains the rule that the object was most likely meant for, with the others as notes. There is at least one.
    fn explain_refusals(&mut self, mut refusals: Vec<Blocked>) -> Rejection {
        refusals.sort_by_cached_key(|blocked| {
            Reverse(Likelihood { use_count: self.count_nodes_made_by(blocked.rule), fault: blocked.fault })
        });
        refusals.truncate(MAX_EXPLAINED_RULES);
        let likeliest: Rejection = self.explain_blocked(refusals.remove(0));
        let notes: Vec<String> = refusals.into_iter().map(|blocked| self.explain_blocked(blocked).message).collect();
        Rejection { notes, ..likeliest }
    }

    fn count_nodes_made_by(&self, rule: CoreRuleId) -> usize {
        let forest = self.forest;
        forest
            .nodes()
            .filter(|&node| forest.derivations(node).any(|derivation| forest.rule(derivation) == rule))
            .count()
    }

    /// Blames the break in the row, if an engine that reads only one row found one.
    pub(super) fn explain_broken_row(&self) -> Option<Rejection> {
        let BrokenRow { left, right } = self.clues.broken_row?;
        let message = format!(
            "the objects do not form one row: {} is not the next to the right of {}",
            self.scene().describe(right),
            self.scene().describe(left)
        );
        Some(Rejection { objects: vec![left, right], ..Rejection::new(message) })
    }
}

/// The candidate that is most like a word, whatever their case, unless it shares only a letter or two by chance. Of
/// equals, it is the first.
fn most_similar<'c>(word: &str, candidates: &[&'c str]) -> Option<&'c str> {
    if word.len() > MAX_COMPARED_BYTES {
        return None;
    }
    let word: String = word.to_lowercase();
    let similarity_to = |candidate: &str| strsim::normalized_damerau_levenshtein(&word, &candidate.to_lowercase());
    let scored = candidates.iter().map(|&candidate| (candidate, similarity_to(candidate)));
    let (best, similarity) = scored.rev().max_by(|(_, one), (_, other)| one.total_cmp(other))?;
    // A qualified kind such as `mxgraph.flowchart.data` is far from `data` by its letters, but means it.
    let is_suffix = similarity > 0.0 && word.ends_with(best);
    (similarity >= MIN_SIMILARITY || is_suffix).then_some(best)
}
