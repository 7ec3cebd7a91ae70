//! Traces each attribute of a rule's `self` through its plain equations, to the element that supplies it.
//!
//! The term is from Wittenburg, "Adventures in Multi-dimensional Parsing: Cycles and Disorders".

use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use vgram_syntax::Span;

use crate::attributes::{Settable, Slot};
use crate::grammar::{Count, Rule, WrittenGrammar};
use crate::ir::{Anchor, AttributeId, Base, ExprKind, Origin, Path, RuleId};

#[derive(Default)]
pub(crate) struct Traces {
    /// The attributes that every rule of their symbol traces to a terminal.
    pub objects: FxHashSet<Slot>,
    /// Where an attribute gets what is not an object, and what that is.
    pub non_objects: FxHashMap<(RuleId, AttributeId), (Span, &'static str)>,
}

/// The anchors that a rule's equations make equal to one attribute of `self`.
struct Sources {
    rule: RuleId,
    attribute: AttributeId,
    anchors: SmallVec<[Anchor; 2]>,
}

/// Fills in `Rule::percolation`.
pub(crate) fn trace(grammar: &mut WrittenGrammar, settable: &Settable) -> Traces {
    let mut traces = Traces::default();
    let mut all = Vec::with_capacity(2 * grammar.rules.len());
    for id in grammar.rules.indices() {
        let varying = find_sources(grammar, id, &grammar.rules[id], &mut all, &mut traces);
        if let Some(pattern) = &mut grammar.rules[id].pattern {
            pattern.varying_sources = varying;
        }
    }
    traces.objects = objects(grammar, &all);
    for sources in all {
        let rule = &mut grammar.rules[sources.rule];
        let rank = |anchor: &Anchor| match slot(rule, *anchor) {
            None => 0,
            Some(slot) if traces.objects.contains(&slot) => 1,
            Some(slot) if settable.contains(slot) => 2,
            Some(_) => 3,
        };
        let best = sources.anchors.into_iter().min_by_key(rank);
        if rule.percolation.is_empty() {
            rule.percolation.reserve_exact(2);
        }
        rule.percolation.extend(best.map(|anchor| (sources.attribute, anchor)));
    }
    traces
}

pub(crate) fn slot(rule: &Rule, anchor: Anchor) -> Option<Slot> {
    Some((rule.elements[anchor.element].symbol, anchor.attribute?))
}

type VaryingSource = (AttributeId, Base, Option<AttributeId>);

/// Gives the rule's varying sources. Each adds to `all` once for every element that it can stand for.
fn find_sources(
    grammar: &WrittenGrammar,
    id: RuleId,
    rule: &Rule,
    all: &mut Vec<Sources>,
    traces: &mut Traces,
) -> Vec<VaryingSource> {
    // Most rules of a large grammar have only their two implied ends, and each of those names its source.
    if rule.pattern.is_none() && rule.equations.iter().all(|equation| equation.origin == Origin::ChainEnd) {
        all.extend(rule.equations.iter().filter_map(|equation| {
            let right = equation.right.path()?;
            let anchors = smallvec![anchor(grammar, rule, right.base, &right.names)?];
            Some(Sources { rule: id, attribute: equation.assigns()?, anchors })
        }));
        return Vec::new();
    }
    let mut paths: IndexSet<(Base, &[AttributeId]), FxBuildHasher> =
        IndexSet::with_capacity_and_hasher(2 * rule.equations.len(), FxBuildHasher);
    let ends: &[&'static [AttributeId]] = &[&[AttributeId::FIRST], &[AttributeId::LAST]];
    paths.extend(
        ends.iter().filter(|end| rule.pattern.is_some() && rule.implies_end(end[0])).map(|&end| (Base::Own, end)),
    );
    let implied_ends = paths.len();
    let mut equal = UnionFind::<usize>::new(2 * rule.equations.len() + implied_ends);
    let mut non_objects = Vec::new();
    for equation in &rule.equations {
        let left = paths.insert_full((equation.left.base, &equation.left.names)).0;
        let sides = match &equation.right.kind {
            ExprKind::Path(right) => {
                equal.union(left, paths.insert_full((right.base, &right.names)).0);
                [right, &equation.left].map(|path| Some((path.span, non_object(grammar, rule, path)?)))
            }
            _ if equation.is_plain() => [Some((equation.right.span, "a literal")), None],
            _ => [Some((equation.right.span, "a computed value")), None],
        };
        non_objects.extend(sides.into_iter().flatten().map(|fault| (left, fault)));
    }
    let mut anchors: Vec<SmallVec<[Anchor; 2]>> = vec![SmallVec::new(); paths.len()];
    let mut varying: FxHashMap<usize, (usize, Vec<Anchor>)> = FxHashMap::default();
    for (index, (base, names)) in paths.iter().enumerate() {
        anchors[equal.find_mut(index)].extend(anchor(grammar, rule, *base, names));
        if let Some(each) =
            varying_anchors(grammar, rule, *base, names).filter(|_| *base != Base::Own || index < implied_ends)
        {
            varying.entry(equal.find_mut(index)).or_insert((index, each));
        }
    }
    let mut varying_sources: Vec<VaryingSource> = Vec::new();
    let faults: FxHashMap<usize, _> =
        non_objects.into_iter().rev().map(|(index, fault)| (equal.find_mut(index), fault)).collect();
    for (index, (base, names)) in paths.iter().enumerate() {
        let (Base::Own, &[attribute, ref nested @ ..]) = (base, *names) else { continue };
        let class = equal.find_mut(index);
        if !nested.is_empty() || attribute.field().is_some() {
            continue;
        }
        if !anchors[class].is_empty() {
            all.push(Sources { rule: id, attribute, anchors: anchors[class].clone() });
        } else if let Some((path, each)) = varying.get(&class) {
            all.extend(each.iter().map(|&anchor| Sources { rule: id, attribute, anchors: smallvec![anchor] }));
            varying_sources.push((attribute, paths[*path].0, paths[*path].1.first().copied()));
        } else if let Some(fault) = faults.get(&class) {
            traces.non_objects.insert((id, attribute), *fault);
        }
    }
    varying_sources
}

/// Gives every anchor that an end of a pattern can be, or a name that every spelling has once.
fn varying_anchors(grammar: &WrittenGrammar, rule: &Rule, base: Base, names: &[AttributeId]) -> Option<Vec<Anchor>> {
    let elements = match (base, names) {
        (Base::Own, &[end]) if end.is_chain_end() && rule.pattern.is_some() => rule.ends(end).to_vec(),
        (Base::Varying(name), _) if rule.varying(name).count == Count::ONCE => rule.varying(name).elements.clone(),
        _ => return None,
    };
    let of_element = |element: usize| {
        let is_own_end = grammar.symbols[rule.elements[element].symbol].is_terminal()
            && names.iter().all(|name| name.is_chain_end());
        anchor(grammar, rule, Base::Element(element), if is_own_end { &[] } else { names })
    };
    elements.into_iter().map(of_element).collect()
}

fn anchor(grammar: &WrittenGrammar, rule: &Rule, base: Base, names: &[AttributeId]) -> Option<Anchor> {
    let Base::Element(element) = base else { return None };
    match (grammar.symbols[rule.elements[element].symbol].is_terminal(), names) {
        (true, []) => Some(Anchor { element, attribute: None }),
        (false, &[attribute]) if attribute.field().is_none() => Some(Anchor { element, attribute: Some(attribute) }),
        _ => None,
    }
}

fn non_object(grammar: &WrittenGrammar, rule: &Rule, path: &Path) -> Option<&'static str> {
    match (path.base, &path.names[..]) {
        _ if anchor(grammar, rule, path.base, &path.names).is_some() => None,
        (Base::Varying(_), _) => None,
        (_, []) => Some("a whole group"),
        (Base::Own, [first, ..]) if first.field().is_none() => None,
        (_, [first, ..]) if first.field().is_some() => Some("the value of a field"),
        _ => Some("a nested feature"),
    }
}

/// Begins with every attribute that all rules trace somewhere, and strikes out those that rest on others that are not.
fn objects(grammar: &WrittenGrammar, all: &[Sources]) -> FxHashSet<Slot> {
    let own = |sources: &Sources| (grammar.rules[sources.rule].symbol, sources.attribute);
    let mut rules_tracing: FxHashMap<Slot, usize> = FxHashMap::default();
    for of_rule in all.chunk_by(|one, other| (one.rule, one.attribute) == (other.rule, other.attribute)) {
        *rules_tracing.entry(own(&of_rule[0])).or_default() += 1;
    }
    let complete =
        rules_tracing.into_iter().filter(|((symbol, _), count)| *count == grammar.symbols[*symbol].rules.len());
    let mut objects: FxHashSet<Slot> = complete.map(|(slot, _)| slot).collect();

    let mut dependants: FxHashMap<Slot, Vec<usize>> = FxHashMap::default();
    for (index, sources) in all.iter().enumerate() {
        for source in sources.anchors.iter().filter_map(|anchor| slot(&grammar.rules[sources.rule], *anchor)) {
            dependants.entry(source).or_default().push(index);
        }
    }
    let mut support: Vec<usize> = all.iter().map(|sources| sources.anchors.len()).collect();
    let mut struck: Vec<Slot> = dependants.keys().copied().filter(|slot| !objects.contains(slot)).collect();
    while let Some(source) = struck.pop() {
        for index in dependants.remove(&source).unwrap_or_default() {
            support[index] -= 1;
            if support[index] == 0 && objects.remove(&own(&all[index])) {
                struck.push(own(&all[index]));
            }
        }
    }
    objects
}
