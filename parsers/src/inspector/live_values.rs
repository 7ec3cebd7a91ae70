//! The count or the value of each declaration on the picture, with what it matches there.

use vgram_analysis::Span;
use vgram_analysis::ir::{Expr, ExprKind, FunctionId, Link, RelationId, RelationKind, RuleId, SymbolId};
use vgram_pictures::{EdgeId, ObjectId};
use vgram_queries::cover::Cover;
use vgram_queries::values::{Value, spelling};

use super::Inspector;
use crate::outcome::ParseError;
use crate::rejection::wording::counted;

/// A relation may hold between most pairs, so they are counted only this far.
const MAX_TUPLES: usize = 100_000;
/// Lists and records are searched for objects and edges only this far.
const MAX_VISITED_VALUES: usize = 100_000;
const MAX_SUMMARY_CHARACTERS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Declaration {
    Terminal(SymbolId),
    Relation(RelationId),
    Function(FunctionId),
    /// A finding, by the place of its code.
    Finding(Span),
    Rule(RuleId),
    /// All the rules of a symbol.
    Nonterminal(SymbolId),
}

#[derive(Clone, Default)]
pub struct LiveValue {
    /// A few words, such as `3 objects` or `unset`.
    pub summary: String,
    /// More of a value that the summary only counts or cuts short.
    pub detail: Option<String>,
    /// What it matches or holds, in file order.
    pub objects: Vec<ObjectId>,
    pub edges: Vec<EdgeId>,
}

impl LiveValue {
    fn new(summary: String, mut objects: Vec<ObjectId>, mut edges: Vec<EdgeId>) -> LiveValue {
        objects.sort_unstable();
        objects.dedup();
        edges.sort_unstable();
        edges.dedup();
        LiveValue { summary, detail: None, objects, edges }
    }
}

impl Inspector<'_> {
    /// Gives nothing for what has no one value, such as a `let` with parameters.
    pub fn live_value(&mut self, declaration: Declaration) -> Result<Option<LiveValue>, ParseError> {
        self.leave_rules()?;
        let value: Option<LiveValue> = match declaration {
            Declaration::Terminal(terminal) => {
                let mut objects: Vec<ObjectId> = self.objects().to_vec();
                objects.retain(|&object| self.terminals(object).contains(&terminal));
                Some(LiveValue::new(counted(objects.len(), "object"), objects, Vec::new()))
            }
            Declaration::Relation(relation) => self.of_relation(relation),
            Declaration::Function(function) => self.call(function, &[]).map(|value| self.of_value(value)),
            Declaration::Finding(code) => self.of_finding(code)?,
            Declaration::Rule(rule) => Some(self.of_rules(self.grammar().rules[rule].symbol, &[rule])?),
            Declaration::Nonterminal(symbol) => Some(self.of_rules(symbol, &self.grammar().symbols[symbol].rules)?),
        };
        self.trusted(value)
    }

    /// Gives what a terminal, a relation or a function of one parameter makes of an object.
    pub fn value_on(&mut self, declaration: Declaration, object: ObjectId) -> Result<Option<String>, ParseError> {
        self.leave_rules()?;
        let value: Option<Value> = match declaration {
            _ if self.search.session.scene().is_ignored(object) => None,
            Declaration::Terminal(terminal) => Some(Value::truth(self.terminals(object).contains(&terminal))),
            Declaration::Relation(relation) => match self.arity(relation) {
                1 => Some(self.eval().relate(relation, &[Value::object(object)])),
                2 => {
                    let targets = self.eval().related_unread(Link { relation, inverted: false }, object, Cover::EMPTY);
                    Some(self.eval().store.list_of_objects(&targets))
                }
                _ => None,
            },
            Declaration::Function(function) => self.call(function, &[Value::object(object)]),
            Declaration::Finding(_) | Declaration::Rule(_) | Declaration::Nonterminal(_) => None,
        };
        let words: Option<String> = value.map(|value| self.eval().describe(value));
        self.trusted(words)
    }

    fn call(&mut self, id: FunctionId, arguments: &[Value]) -> Option<Value> {
        let function = &self.grammar().functions[id];
        if function.arity != arguments.len() {
            return None;
        }
        let parameters: Vec<Expr> = (0..function.arity).map(|index| Expr::local(index, function.span)).collect();
        self.eval().trace(&Expr { kind: ExprKind::Function(id, parameters), span: function.span }, arguments).value
    }

    fn arity(&self, relation: RelationId) -> usize {
        if let RelationKind::Computed { arity, .. } = self.grammar().relations[relation].kind { arity } else { 2 }
    }

    fn of_relation(&mut self, relation: RelationId) -> Option<LiveValue> {
        if matches!(self.grammar().relations[relation].kind, RelationKind::Edge(_)) {
            let mut edges: Vec<EdgeId> = self.edges().to_vec();
            edges.retain(|&edge| self.search.session.scene().takes(relation, edge));
            return Some(LiveValue::new(counted(edges.len(), "edge"), Vec::new(), edges));
        }
        let all: Vec<ObjectId> = self.objects().to_vec();
        let arity: usize = self.arity(relation);
        let mut objects: Vec<ObjectId> = Vec::new();
        let mut is_cut_short: bool = false;
        if arity == 2 {
            for &from in &all {
                let targets = self.eval().related_unread(Link { relation, inverted: false }, from, Cover::EMPTY);
                objects.extend(targets.into_iter().flat_map(|to| [from, to]));
                is_cut_short = objects.len() > arity * MAX_TUPLES;
                if is_cut_short {
                    break;
                }
            }
        } else {
            let tuple_count: usize =
                all.len().checked_pow(arity as u32).filter(|&count| arity == 1 || count <= MAX_TUPLES)?;
            for number in 0..tuple_count {
                let tuple = (0..arity as u32).map(|place| all[number / all.len().pow(place) % all.len()]);
                let arguments: Vec<Value> = tuple.clone().map(Value::object).collect();
                if self.eval().relate(relation, &arguments) == Value::TRUE {
                    objects.extend(tuple);
                }
            }
        }
        let noun: &str = ["object", "pair", "triple"].get(arity.checked_sub(1)?).unwrap_or(&"tuple");
        let summary: String =
            if is_cut_short { format!("over {MAX_TUPLES} pairs") } else { counted(objects.len() / arity, noun) };
        Some(LiveValue::new(summary, objects, Vec::new()))
    }

    fn of_value(&mut self, value: Value) -> LiveValue {
        let eval = self.eval();
        let description: String = eval.describe(value);
        let items: Option<Vec<Value>> = value.as_list().map(|list| eval.store.copy_of_items(list));
        let summary: String = match items.filter(|items| !items.is_empty()) {
            Some(items) if items.iter().all(|item| item.as_object().is_some()) => counted(items.len(), "object"),
            Some(items) if items.iter().all(|item| item.as_edge().is_some()) => counted(items.len(), "edge"),
            Some(items) if items.iter().all(|&item| eval.cover_of(item).is_some()) => counted(items.len(), "group"),
            Some(items) if description.chars().count() > MAX_SUMMARY_CHARACTERS => counted(items.len(), "item"),
            _ => match description.char_indices().nth(MAX_SUMMARY_CHARACTERS) {
                Some((end, _)) => format!("{}…", &description[..end]),
                None => description.clone(),
            },
        };
        let mut objects: Vec<ObjectId> = Vec::new();
        let mut edges: Vec<EdgeId> = Vec::new();
        let mut pending: Vec<Value> = vec![value];
        for _ in 0..MAX_VISITED_VALUES {
            let Some(part) = pending.pop() else { break };
            edges.extend(part.as_edge());
            match eval.cover_of(part) {
                Some(cover) => objects.extend(eval.store.objects_in(cover)),
                None => pending.extend(spelling::components(&mut eval.store, part).iter().map(|it| it.value)),
            }
        }
        LiveValue { detail: (description != summary).then_some(description), ..LiveValue::new(summary, objects, edges) }
    }

    fn of_finding(&mut self, code: Span) -> Result<Option<LiveValue>, ParseError> {
        let Some(declared) = self.grammar().all_findings().find(|it| it.code_span == code) else { return Ok(None) };
        if declared.severity.is_none() {
            return Ok(Some(LiveValue { summary: "allowed".to_owned(), ..LiveValue::default() }));
        }
        let found = self.findings_of(declared)?;
        let objects: Vec<ObjectId> = found.iter().flat_map(|finding| &finding.objects).copied().collect();
        let edges: Vec<EdgeId> = found.iter().flat_map(|finding| &finding.edges).copied().collect();
        let detail: Option<String> = found.first().map(|first| first.message.clone());
        Ok(Some(LiveValue { detail, ..LiveValue::new(counted(found.len(), "finding"), objects, edges) }))
    }

    /// Counts the nodes that some rules of a symbol have in the best tree, or their greedy steps. Where there is no tree
    /// for them to be in, counts the groups that they can make.
    fn of_rules(&mut self, symbol: SymbolId, rules: &[RuleId]) -> Result<LiveValue, ParseError> {
        let core = self.search.session.grammar;
        let is_greedy: bool = self.parser.searcher.is_greedy;
        let is_under_start: bool = core.symbols_under(core.start)[symbol];
        let parse = self.whole_parse()?;
        let node_count: usize = parse.node_count;
        let mut covers: Vec<Cover> = Vec::new();
        let summary: String = if is_greedy || is_under_start && parse.root.is_set() {
            covers.extend(
                self.trees.nodes[..node_count].iter().filter(|node| rules.contains(&node.rule)).map(|node| node.cover),
            );
            if is_greedy { counted(covers.len(), "step") } else { format!("{} in the tree", covers.len()) }
        } else {
            self.find_groups(None, None)?;
            let forest = &self.search.session.rules.forest;
            let groups = self.groups.as_ref();
            let nodes = groups.and_then(|it| it.by_symbol.get(&symbol)).into_iter().flatten();
            let made = nodes.filter(|&&node| {
                forest.derivations(node).any(|it| rules.contains(&core.rules[forest.rule(it)].origin))
            });
            covers.extend(made.map(|&node| forest.cover(node)).collect::<indexmap::IndexSet<Cover>>());
            let bound: &str = if groups.is_some_and(|it| it.searched_objects.is_some()) { "at least " } else { "" };
            format!("{bound}{}", counted(covers.len(), "group"))
        };
        let store = &mut self.eval().store;
        let all: Cover = covers.into_iter().fold(Cover::EMPTY, |all, cover| store.covers.union(all, cover));
        Ok(LiveValue::new(summary, store.objects_in(all), Vec::new()))
    }
}
