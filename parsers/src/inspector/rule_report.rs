//! Tells how far a rule gets at an object, and which element or clause stops it.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use vgram_analysis::Grammar;
use vgram_analysis::grammar::Rule;
use vgram_analysis::ir::{RelationKind, RuleId, SymbolId};
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;
use vgram_queries::trace::why;
use vgram_queries::values::Value;

use super::attempts::{self, Attempt, Ending, Furthest};
use super::{Inspector, Report};
use crate::WhyStep;
use crate::clues::Blocked;
use crate::decorated_trees::{Child, DecoratedTrees};
use crate::forest::Part;
use crate::outcome::ParseError;
use crate::plan::{SearchStep, Tie};
use crate::rejection::Explainer;
use crate::rejection::wording::list;

/// A missing group is followed into its own rules, this many times at most.
const MAX_DESCENTS: usize = 8;
/// The children of a long match are shown only at its ends, this many at each.
const SHOWN_CHILDREN: usize = 5;

/// The way from the rule that was asked about to a group that it lacks.
pub(super) struct Descent {
    /// The symbols that have been looked for at each object.
    sought: FxHashSet<(SymbolId, ObjectId)>,
    /// The objects that the rules on the way have taken.
    read: Cover,
}

impl Default for Descent {
    fn default() -> Descent {
        Descent { sought: FxHashSet::default(), read: Cover::EMPTY }
    }
}

impl<'a> Inspector<'a> {
    pub fn rule_at(&mut self, id: RuleId, object: ObjectId) -> Result<Report, ParseError> {
        let rule: &Rule = &self.grammar().rules[id];
        let is_greedy: bool = self.parser.searcher.is_greedy;
        let (holds, causes): (Option<bool>, Vec<WhyStep>) = if self.search.session.scene().is_ignored(object) {
            (Some(false), self.why_ignored(object))
        } else if let Some(node) = self.node_at(id, object)? {
            let children: Vec<Child> = self.trees.nodes[node].children.clone();
            let mut causes: Vec<WhyStep> = self.steps_of_children(rule, &children);
            let words: &str = if is_greedy { "this step is taken" } else { "the best tree has this match" };
            causes.push(WhyStep::remark(words.to_owned()));
            let steps: Vec<WhyStep> = self.heading(id, "applies", object).because(causes);
            return self.trusted(Report { holds: Some(true), steps });
        } else {
            self.search_for_match(id, object)?
        };
        let verdict: &str = match holds {
            Some(true) if is_greedy => "could apply",
            Some(true) => "applies",
            Some(false) => "does not apply",
            None => "may or may not apply",
        };
        let steps: Vec<WhyStep> = self.heading(id, verdict, object).because(causes);
        self.trusted(Report { holds, steps })
    }

    /// Tries a rule that the parse does not use at an object. Tells whether it matches there, if the search can say.
    fn search_for_match(&mut self, id: RuleId, object: ObjectId) -> Result<(Option<bool>, Vec<WhyStep>), ParseError> {
        let symbol: SymbolId = self.grammar().rules[id].symbol;
        self.find_groups(Some(symbol), Some(object))?;
        let furthest: Furthest = self.try_rule(id, object, Cover::EMPTY)?;
        let mut descent = Descent::default();
        // A rule that cannot even begin may lack a group of its own symbol, which another rule should have made.
        descent.sought.extend(furthest.attempts.first().map(|_| (symbol, object)));
        let mut causes: Vec<WhyStep> = self.steps_of_attempts(id, object, &furthest, &mut descent)?;
        if let Some(matched) = furthest.attempts.first().filter(|_| furthest.progress.is_matched) {
            causes.extend(self.why_unused(symbol, object, &matched.children)?);
            return Ok((Some(true), causes));
        }
        Ok(match self.limits_reached(&furthest) {
            Some(limit) => (None, limit.because(causes)),
            None => (Some(false), causes),
        })
    }

    /// Explains why no group of a symbol holds an object, by the rule that gets furthest there.
    pub(super) fn why_no_group(
        &mut self,
        symbol: SymbolId,
        objects: &[ObjectId],
        descent: &mut Descent,
    ) -> Result<Vec<WhyStep>, ParseError> {
        let mut best: Option<(RuleId, ObjectId, Furthest)> = None;
        for &object in objects {
            if descent.sought.len() > MAX_DESCENTS && objects.len() == 1 || descent.sought.contains(&(symbol, object)) {
                continue;
            }
            for &rule in &self.grammar().symbols[symbol].rules {
                let furthest: Furthest = self.try_rule(rule, object, descent.read)?;
                if best.as_ref().is_none_or(|(.., known)| furthest.progress > known.progress) {
                    best = Some((rule, object, furthest));
                }
            }
        }
        let Some((rule, object, furthest)) = best else { return Ok(Vec::new()) };
        descent.sought.insert((symbol, object));
        if furthest.attempts.is_empty() {
            let rules: &[RuleId] = &self.grammar().symbols[symbol].rules;
            return self.why_under_no_element(rules, object, descent);
        }
        let verdict: &str = if furthest.progress.is_matched { "applies in another way" } else { "does not apply" };
        let causes: Vec<WhyStep> = self.steps_of_attempts(rule, object, &furthest, descent)?;
        Ok(self.heading(rule, verdict, object).because(causes))
    }

    pub(super) fn why_ignored(&mut self, object: ObjectId) -> Vec<WhyStep> {
        let grammar: &Grammar = self.grammar();
        why::Explainer::new(self, grammar).ignored(object)
    }

    fn heading(&self, id: RuleId, verdict: &str, object: ObjectId) -> WhyStep {
        let words =
            format!("rule {} (`{}`) {verdict} at {}", id.number(), self.grammar().rule_text(id), self.describe(object));
        WhyStep::remark(words).at(self.grammar().rules[id].span).about(vec![object])
    }

    /// Finds the innermost node of the parse that the rule has made at an object. An object that the rule could take by
    /// itself must be the node's own child.
    pub(super) fn node_at(&mut self, id: RuleId, object: ObjectId) -> Result<Option<usize>, ParseError> {
        let node_count: usize = self.whole_parse()?.node_count;
        let store = &self.search.session.rules.checker.eval.store;
        let is_taken_directly: bool =
            self.grammar().rules[id].elements.iter().any(|it| store.scene.fits(object, it.symbol));
        Ok(self.trees.nodes[..node_count].iter().rposition(|node| {
            let is_child = || node.children.iter().any(|child| child.value == Value::object(object));
            node.rule == id && store.covers.contains(node.cover, object.index()) && (!is_taken_directly || is_child())
        }))
    }

    fn try_rule(&mut self, rule: RuleId, object: ObjectId, read: Cover) -> Result<Furthest, ParseError> {
        let Some(groups) = &self.groups else { return Ok(Furthest::default()) };
        Ok(attempts::furthest(&mut self.search.session, self.parser.grammar, groups, (rule, object), read)?)
    }

    pub(super) fn explainer(&mut self) -> Explainer<'_, 'a> {
        let rules = &mut self.search.session.rules;
        Explainer::new(self.parser.grammar, &mut rules.checker, &rules.forest, &rules.clues, None)
    }

    /// Lists the children of the furthest attempt, and then what stopped it.
    fn steps_of_attempts(
        &mut self,
        id: RuleId,
        object: ObjectId,
        furthest: &Furthest,
        descent: &mut Descent,
    ) -> Result<Vec<WhyStep>, ParseError> {
        let rule: &Rule = &self.grammar().rules[id];
        let Some(first) = furthest.attempts.first() else {
            let is_held: bool = rule.elements.iter().any(|element| self.is_held_by(element.symbol, object));
            if is_held && rule.free_sets().next().is_some() {
                let step = WhyStep::remark(
                    "one of its elements holds that, but a free set must take the whole picture".to_owned(),
                );
                return Ok([vec![step], self.why_unused(rule.symbol, object, &[])?].concat());
            }
            return self.why_under_no_element(&[id], object, descent);
        };
        let rules = &mut self.search.session.rules;
        let elements = rules.checker.grammar.rules[first.rule].elements.iter().map(|element| element.origin);
        let parts: Vec<(usize, Part)> =
            elements.zip(first.children.iter().copied()).filter(|it| it.1 != Part::MISSING).collect();
        let children: Vec<Child> = DecoratedTrees::default().add_parts(&mut rules.checker, &rules.forest, &parts)?;
        let mut steps: Vec<WhyStep> = self.steps_of_children(rule, &children);
        match first.ending {
            Ending::Matched => {}
            Ending::Blocked(fault) => {
                let blocked = Blocked { rule: first.rule, children: first.children.clone(), fault };
                steps.extend(self.explainer().steps_of_blocked(&blocked));
            }
            Ending::Lacking(step) => steps.extend(self.steps_of_lack(&furthest.attempts, step, descent)?),
        }
        Ok(steps)
    }

    fn steps_of_children(&mut self, rule: &Rule, children: &[Child]) -> Vec<WhyStep> {
        let mut steps: Vec<WhyStep> = Vec::new();
        let left_out = SHOWN_CHILDREN..children.len().saturating_sub(SHOWN_CHILDREN);
        for (index, child) in children.iter().enumerate() {
            if left_out.len() > 1 && left_out.contains(&index) {
                steps.extend(
                    (index == left_out.start).then(|| WhyStep::remark(format!("… and {} more", left_out.len()))),
                );
                continue;
            }
            let element = &rule.elements[child.element];
            let cover: Cover = self.eval().cover_of(child.value).unwrap_or(Cover::EMPTY);
            let objects: Vec<ObjectId> = self.eval().store.objects_in(cover);
            let symbol: String = self.grammar().symbols[element.symbol].written();
            let name: String =
                element.label.as_ref().map_or_else(|| symbol.clone(), |label| format!("{label}:{symbol}"));
            let words = format!("`{name}` takes {}", self.explainer().list_objects(&objects));
            steps.push(WhyStep::remark(words).at(element.span).about(objects));
        }
        steps
    }

    /// Says which element the first attempt lacks, with what its rivals would take at the same place, and why none is there.
    fn steps_of_lack(
        &mut self,
        rivals: &[Attempt],
        step: SearchStep,
        descent: &mut Descent,
    ) -> Result<Vec<WhyStep>, ParseError> {
        let core = self.search.session.grammar;
        let attempt: &Attempt = &rivals[0];
        let mut symbols: IndexSet<SymbolId> = IndexSet::new();
        for rival in rivals {
            if let Ending::Lacking(other) = rival.ending
                && rival.children[other.known.element] == attempt.children[step.known.element]
                && matches!((other.tie, step.tie), (Tie::Link(one), Tie::Link(two)) if one == two)
                    | std::ptr::eq(rival, attempt)
            {
                symbols.extend(
                    self.explainer().written_symbols(core.rules[rival.rule].elements[other.sought.element].symbol),
                );
            }
        }
        let symbols: Vec<SymbolId> = symbols.into_iter().collect();
        let names: String = list(symbols.iter().map(|&it| format!("`{}`", core.symbols[it].written())), "or");
        let place =
            self.grammar().written_element(attempt.rule, &core.rules[attempt.rule].elements[step.sought.element]).span;
        let session = &mut self.search.session;
        let taken: Cover = session.rules.checker.cover_around(&session.rules.forest, &attempt.children);
        let (Tie::Link(link), Some((origin, related))) =
            (step.tie, attempts::targets(session, &attempt.children, step, descent.read))
        else {
            return Ok(vec![
                WhyStep::remark(format!("it needs {names}, and the rest of the picture has none")).at(place),
            ]);
        };
        let (held, free): (Vec<ObjectId>, Vec<ObjectId>) =
            related.iter().partition(|it| session.covers().contains(taken, it.index()));
        let origin_name: String = self.describe(origin);
        let mut words: String = match core.relations[link.relation].kind {
            RelationKind::Same => format!("it needs {names} at {origin_name}"),
            _ => format!("it needs {names} {}", self.explainer().describe_direction(link, &origin_name)),
        };
        let mut causes: Vec<WhyStep> = Vec::new();
        if let Some(&found) = free.first() {
            words += &if found == origin {
                String::new()
            } else {
                format!(", but finds {}", self.explainer().list_objects(&free))
            };
            descent.read = self.eval().store.covers.union(descent.read, taken);
            for &symbol in &symbols {
                causes.extend(self.why_not_at(symbol, found, descent)?);
            }
        } else if held.is_empty() {
            words += ", but finds nothing";
            let read: Cover = self.eval().store.covers.union(descent.read, taken);
            causes = self.explainer().why_nothing_related(link, origin, read, &symbols);
        } else {
            words += &format!(", but finds only {}, which it holds already", self.explainer().list_objects(&held));
        }
        Ok(WhyStep::remark(words).at(place).about([vec![origin], free].concat()).because(causes))
    }

    /// Explains why an object cannot serve as a symbol, or as the end of one that a link leads to.
    fn why_not_at(
        &mut self,
        symbol: SymbolId,
        object: ObjectId,
        descent: &mut Descent,
    ) -> Result<Vec<WhyStep>, ParseError> {
        let definition = &self.grammar().symbols[symbol];
        let is_held: bool = self.is_held_by(symbol, object);
        if definition.is_terminal() {
            return Ok(if is_held { Vec::new() } else { self.explainer().why_mismatch(object, symbol) });
        }
        let name: String = self.describe(object);
        if is_held {
            let words = format!(
                "each `{}` that holds {name} is linked at another object, or overlaps this match",
                definition.name
            );
            return Ok(vec![WhyStep::remark(words).at(definition.span).about(vec![object])]);
        }
        let step =
            WhyStep::remark(format!("no `{}` holds {name}", definition.name)).at(definition.span).about(vec![object]);
        Ok(step.because(self.why_no_group(symbol, &[object], descent)?))
    }

    /// Explains for each symbol in some rules why it cannot hold an object.
    fn why_under_no_element(
        &mut self,
        rules: &[RuleId],
        object: ObjectId,
        descent: &mut Descent,
    ) -> Result<Vec<WhyStep>, ParseError> {
        let grammar: &Grammar = self.grammar();
        let symbols: IndexSet<SymbolId> =
            rules.iter().flat_map(|&rule| &grammar.rules[rule].elements).map(|it| it.symbol).collect();
        let (by_kind, others): (Vec<SymbolId>, Vec<SymbolId>) = symbols
            .into_iter()
            .partition(|it| grammar.symbols[*it].is_terminal() && !grammar.selections.terminals.contains_key(it));
        let mut steps: Vec<WhyStep> = Vec::new();
        if by_kind.len() > 1 {
            let names: String = list(by_kind.iter().map(|&it| format!("`{}`", grammar.symbols[it].written())), "or");
            steps.push(WhyStep::remark(format!("{} is no {names}", self.describe(object))).about(vec![object]));
        }
        for symbol in by_kind.iter().copied().filter(|_| by_kind.len() == 1).chain(others) {
            if !descent.sought.contains(&(symbol, object)) {
                steps.extend(self.why_not_at(symbol, object, descent)?);
            }
        }
        Ok(steps)
    }

    fn is_held_by(&self, symbol: SymbolId, object: ObjectId) -> bool {
        let rules = &self.search.session.rules;
        let store = &rules.checker.eval.store;
        let mut nodes = self.groups.iter().filter_map(|groups| groups.by_symbol.get(&symbol)).flatten();
        store.scene.fits(object, symbol)
            || nodes.any(|&node| store.covers.contains(rules.forest.cover(node), object.index()))
    }

    fn limits_reached(&self, furthest: &Furthest) -> Option<WhyStep> {
        let words: String = match self.groups.as_ref().and_then(|groups| groups.searched_objects) {
            Some(count) => format!("the search reached its limit; among the {count} nearest objects, it gets this far"),
            None if furthest.is_cut_short => "the search reached its limit, having got this far".to_owned(),
            None => return None,
        };
        Some(WhyStep::remark(words))
    }
}
