//! Pictures that the grammar cannot take whatever their layout.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use vgram_analysis::core::{CoreRule, CoreRuleId};

use vgram_analysis::ir::{RelationKind, SymbolId, quote};
use vgram_pictures::{EdgeId, LabelId, ObjectId};

use super::Explainer;
use super::wording::{counted, list};
use crate::clues::{Blocked, Fault};
use crate::forest::{Part, Parts};
use crate::outcome::Rejection;

const MAX_KINDS: usize = 5;

/// Edit distance takes time quadratic in the length.
const MAX_COMPARED_BYTES: usize = 200;

/// `y` is near `yes`, but `text` is not near `rectangle`.
const MIN_SIMILARITY: f64 = 0.3;

impl Explainer<'_, '_> {
    pub(super) fn explain_emptiness(&self) -> Option<Rejection> {
        let message = match self.scene().picture.object_count() {
            _ if !self.scene().objects.is_empty() => return None,
            0 => "the picture has no objects",
            _ => "the grammar ignores every object of the picture",
        };
        Some(Rejection::new(message.to_owned()))
    }

    pub(super) fn explain_unmatched_objects(&self) -> Option<Rejection> {
        let scene = self.scene();
        let objects: Vec<ObjectId> =
            self.scene().objects.iter().copied().filter(|&object| scene.terminals(object).is_empty()).collect();
        let kinds: indexmap::IndexSet<&str> =
            objects.iter().map(|&object| scene.picture.object(object).kind()).collect();
        let verb = if objects.len() == 1 { "matches" } else { "match" };
        let mut rejection = Rejection::new(format!("{} {verb} no terminal", self.list_objects(&objects)));
        let literals = self.literal_kinds();
        let mut hints = kinds.iter().take(MAX_KINDS).filter_map(|kind| {
            Some(format!("the nearest kind to {} is {}", quote(kind), quote(nearest(kind, &literals)?)))
        });
        rejection.message += &hints.next().map(|hint| format!("; {hint}")).unwrap_or_default();
        rejection.notes.extend(hints);
        if !literals.is_empty() {
            rejection
                .notes
                .push(format!("the grammar's kinds include {}", list(literals.iter().map(|kind| quote(kind)), "and")));
        }
        let kind = quote(kinds.first()?);
        rejection.notes.push(format!("add a terminal for {kind}, or drop such objects with `ignore {kind};`"));
        Some(Rejection { objects, ..rejection })
    }

    /// Blames the edges whose labels no relation takes, if the grammar has `cover edges`.
    pub(super) fn explain_unmatched_edges(&self) -> Option<Rejection> {
        if !self.grammar.covers_edges {
            return None;
        }
        let patterns = self.grammar.relations.iter().filter_map(|relation| match &relation.kind {
            RelationKind::Edge(pattern) => Some(pattern),
            _ => None,
        });
        let picture = &self.scene().picture;
        let is_taken: Vec<bool> = (0..picture.label_count())
            .map(|label| patterns.clone().any(|pattern| pattern.fits(picture.label(LabelId::new(label)))))
            .collect();
        let selecting = self.grammar.selections.relations.keys();
        let is_selected = |edge: EdgeId| selecting.clone().any(|&relation| self.scene().is_selected(relation, edge));
        let label_of = |edge: &EdgeId| picture.edges()[edge.index()].label;
        let edges: Vec<EdgeId> = self
            .scene()
            .edges
            .iter()
            .copied()
            .filter(|edge| !is_taken[label_of(edge).index()] && !is_selected(*edge))
            .collect();
        let label = picture.label(label_of(edges.first()?));
        let literals: Vec<&str> = patterns.flat_map(|pattern| &pattern.literals).map(String::as_str).collect();
        let hint = nearest(label, &literals)
            .map(|nearest| format!("the nearest label to {} is {}", quote(label), quote(nearest)));
        let remedy = format!("to drop such edges before parsing, add `ignore edge {};`", quote(label));
        let message = format!("no relation takes {}, and the grammar has `cover edges`", self.list_edges(&edges));
        Some(Rejection {
            objects: self.ends_of(&edges),
            edges,
            notes: hint.into_iter().chain([remedy]).collect(),
            ..Rejection::new(message)
        })
    }

    /// Blames an object whose terminals stand only in rules of one element, none of which applies to it.
    pub(super) fn explain_unfit_object(&mut self) -> Option<Rejection> {
        let mut rules_of: FxHashMap<SymbolId, Vec<CoreRuleId>> = FxHashMap::default();
        for (id, rule) in self.grammar.rules.iter_enumerated() {
            rule.elements.iter().for_each(|element| rules_of.entry(element.symbol).or_default().push(id));
        }
        self.scene().objects.clone().into_iter().find_map(|object| {
            self.checker.eval.store.meter.tick().ok()?;
            let rules: Vec<CoreRuleId> = self
                .scene()
                .terminals(object)
                .iter()
                .filter_map(|terminal| rules_of.get(terminal))
                .flatten()
                .copied()
                .collect();
            let (children, own) = (
                Parts::from_slice(&[Part::leaf(object)]),
                (self.checker.cover_of(self.forest, Part::leaf(object)), self.checker.eval.store.extent_of(object)),
            );
            let faults = rules.into_iter().map(|rule| {
                let CoreRule { elements, symbol, .. } = &self.grammar.rules[rule];
                let is_alone = elements.len() == 1 && self.grammar.symbols[*symbol].helper.is_none();
                let verdict = is_alone.then(|| {
                    self.checker.evaluate(self.forest, rule, &children, false, own, &mut Default::default())
                })?;
                Some((rule, verdict.err()?))
            });
            let mut faults: Vec<(CoreRuleId, Fault)> = faults.collect::<Option<_>>()?;
            // The rule that took the most other objects is the one that this object was meant for.
            let forest = &self.forest;
            let uses = |rule: CoreRuleId| {
                forest.nodes().filter(|&node| forest.derivations(node).any(|made| forest.rule(made) == rule)).count()
            };
            faults.sort_by_cached_key(|&(rule, fault)| Reverse((uses(rule), fault)));
            let mut each = faults
                .into_iter()
                .take(MAX_KINDS)
                .map(|(rule, fault)| self.explain_blocked(Blocked { rule, children: children.clone(), fault }));
            let first = each.next()?;
            Some(Rejection { notes: each.map(|other| other.message).collect(), ..first })
        })
    }

    pub(super) fn explain_broken_row(&self) -> Option<Rejection> {
        let objects = self.clues.broken_row?;
        let [left, right] = objects.map(|object| self.scene().describe(object));
        let message = format!("the objects do not form one row: {right} is not the next to the right of {left}");
        Some(Rejection { objects: objects.into(), ..Rejection::new(message) })
    }

    fn literal_kinds(&self) -> Vec<&str> {
        let patterns = self.grammar.symbols.iter().filter_map(|symbol| symbol.kinds.as_ref());
        patterns.flat_map(|pattern| &pattern.literals).map(String::as_str).collect()
    }

    pub(super) fn explain_missing_boxes(&self) -> Option<Rejection> {
        let has_box = |object: &ObjectId| self.scene().picture.object(*object).bounds().is_some();
        if self.scene().objects.len() < 2 || self.scene().objects.iter().any(has_box) {
            return None;
        }
        let mut used = self.grammar.rules.iter().flat_map(|rule| &rule.expanders).map(|expander| expander.relation);
        let relation =
            &self.grammar.relations[used.find(|&relation| self.checker.plan.relation_reads_boxes[relation])?];
        let mut rejection = Rejection::new(format!(
            "the relation `{}` needs boxes, and none of the picture's {} has one",
            relation.name,
            counted(self.scene().objects.len(), "object")
        ));
        rejection.notes.push("give each object a position: `x` and `y` in json, `pos` in DOT".to_owned());
        if !self.scene().edges.is_empty() {
            rejection
                .notes
                .push("to follow the picture's edges instead, declare an edge relation and link by it".to_owned());
        }
        Some(Rejection { objects: self.scene().objects.clone(), ..rejection })
    }
}

/// The most similar of the candidates, whatever their case, unless it shares only a letter or two by chance.
fn nearest<'a>(kind: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let kind = (kind.len() <= MAX_COMPARED_BYTES).then(|| kind.to_lowercase())?;
    let similarity = |candidate: &str| strsim::normalized_damerau_levenshtein(&kind, &candidate.to_lowercase());
    let scored = candidates.iter().rev().map(|&candidate| (similarity(candidate), candidate));
    scored
        .max_by(|one, other| one.0.total_cmp(&other.0))
        .filter(|&(score, candidate)| score >= MIN_SIMILARITY || score > 0.0 && kind.ends_with(candidate))
        .map(|(_, candidate)| candidate)
}
