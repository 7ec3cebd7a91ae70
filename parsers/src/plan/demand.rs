//! Finds what must be evaluated on the best tree, for its warnings and for those attributes of its root that are wanted.
//!
//! A linter wants no attribute, and `--print` only one. This is the analysis of `deciding`, begun from other reads.

use index_vec::IndexVec;
use vgram_analysis::Class;
use vgram_analysis::core::{CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::ir::{AttributeId, Read, Reads};

use super::deciding::{self, NeededAttributes};
use super::reads;
use super::rule::RulePlan;

pub(crate) struct Demand {
    /// For each rule, the equations to solve, as indices into [`RulePlan::equations`] in ascending order.
    pub equations: IndexVec<CoreRuleId, Vec<usize>>,
    /// Those of `first` and `last` that are wanted of the root. Its node has them, so no rule need hand them up.
    pub chain_ends_from_node: Vec<AttributeId>,
    /// Whether anything can read the box of a group.
    pub reads_boxes: bool,
    /// Whether there is any work for a walk over the tree. If not, the root's node has all that is wanted.
    pub needs_walk: bool,
}

/// The plans that a demand refers to.
pub(super) struct DemandFinder<'p, 'g> {
    pub grammar: &'g CoreGrammar,
    pub rules: &'p IndexVec<CoreRuleId, RulePlan<'g>>,
    /// The deciding attributes of the start symbol.
    pub known_at_root: &'p [AttributeId],
}

impl DemandFinder<'_, '_> {
    /// Demands every attribute of every node, and the boxes too, since a sample's checks may read any of them.
    pub fn everything(&self) -> Demand {
        Demand {
            equations: self.rules.iter().map(|rule| (0..rule.equations.len()).collect()).collect(),
            chain_ends_from_node: Vec::new(),
            reads_boxes: true,
            needs_walk: self.needs_walk(&self.grammar.symbols[self.grammar.start].attributes),
        }
    }

    /// Demands what these attributes of the root, and the warnings, are computed from.
    pub fn of_root(&self, wanted: &[AttributeId]) -> Demand {
        let grammar = self.grammar;
        let mut reads = Reads::new(&grammar.functions, &grammar.relations);
        let mut seeds: NeededAttributes = grammar.symbols.iter().map(|_| Vec::new()).collect();
        let is_in_node = |attribute: &AttributeId| grammar.class >= Class::Chain && attribute.is_chain_end();
        seeds[grammar.start] = wanted.iter().copied().filter(|attribute| !is_in_node(attribute)).collect();
        seeds[grammar.start].sort_unstable();
        let needs = deciding::propagate(grammar, &mut reads, seeds, read_by_warnings).needs;

        let mut demand = Demand {
            equations: IndexVec::new(),
            chain_ends_from_node: wanted.iter().copied().filter(is_in_node).collect(),
            reads_boxes: false,
            needs_walk: self.needs_walk(wanted),
        };
        for ((rule, plan), needs) in grammar.rules.iter().zip(self.rules).zip(needs) {
            let is_needed = |&index: &usize| needs.is_needed(plan.equations[index].written_index);
            demand.equations.push((0..plan.equations.len()).filter(is_needed).collect());
            let read_by_warnings: Vec<Read> = read_by_warnings(&mut reads, rule);
            demand.reads_boxes |= reads::reads_group_box(grammar, &mut reads, rule, read_by_warnings);
        }
        demand
    }

    fn needs_walk(&self, wanted: &[AttributeId]) -> bool {
        let has_warnings = self.rules.iter().any(|rule| !rule.warnings.is_empty());
        has_warnings || wanted.iter().any(|attribute| !self.known_at_root.contains(attribute))
    }
}

fn read_by_warnings(reads: &mut Reads, rule: &CoreRule) -> Vec<Read> {
    let mut found: Vec<Read> = Vec::new();
    for warning in &rule.warnings {
        reads.of_expr(&warning.iterations, &mut found);
    }
    found
}
