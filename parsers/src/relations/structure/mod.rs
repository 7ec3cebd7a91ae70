//! Answers `structure`: where an object stands in the program that a relation draws.
//!
//! The relation is read as a `flowgraph`. `folding` runs structural analysis on it, which shrinks a graph of `regions`
//! and grows the `control_tree`. Where that gets stuck, `jumps` chooses edges to cut. This file turns the result into
//! values.

mod control_tree;
mod flowgraph;
mod folding;
mod jumps;
mod regions;

use fixedbitset::FixedBitSet;
use vgram_analysis::ir::{Link, STRUCTURE_FIELDS};
use vgram_pictures::ObjectId;

use self::control_tree::Statement;
use self::flowgraph::{FlowNode, Flowgraph};
use self::folding::Folding;
use super::Relations;
use crate::eval::Evaluator;
use crate::values::{ListId, Store, Text, Value};

/// What a node and an edge of the flowgraph weigh, in the items that the budget counts.
const ITEMS_PER_NODE: usize = 6;
const ITEMS_PER_EDGE: usize = 3;

/// The control tree of one relation.
pub(super) struct Structure {
    /// The statement of each object, until its record has been made. An end has none.
    statements: Vec<Option<Statement>>,
    /// The record of each object that has been asked for.
    records: Vec<Value>,
    keys: [Text; STRUCTURE_FIELDS.len()],
}

impl Structure {
    /// Analyses the graph of `link`. Control enters a cycle at one of `starts`, and stops at any of `ends`.
    pub fn new(eval: &mut Evaluator, relations: &mut Relations, link: Link, [starts, ends]: [ListId; 2]) -> Structure {
        let count = eval.store.scene.picture.object_count();
        eval.store.meter.hold(ITEMS_PER_NODE * count);
        let mut flowgraph = Flowgraph::with_nodes(count);
        // An ignored object is not a statement, so it counts as an end.
        flowgraph.ends.insert_range(..);
        for object in &eval.store.scene.objects {
            flowgraph.ends.remove(object.index());
        }
        let mut start_set: FixedBitSet = flowgraph.empty_node_set();
        insert_objects(&mut eval.store, starts, &mut start_set);
        insert_objects(&mut eval.store, ends, &mut flowgraph.ends);
        for from in eval.store.scene.objects.clone() {
            let node = FlowNode::new(from.index());
            if !flowgraph.is_end(node) && eval.store.meter.tick().is_ok() {
                let targets = relations.related(eval, link, from);
                flowgraph.successors[node] = targets.iter().map(|to| FlowNode::new(to.index())).collect();
                eval.store.meter.hold(ITEMS_PER_EDGE * targets.len());
            }
        }

        let roots: Vec<FlowNode> = flowgraph.roots(&start_set);
        let mut folding = Folding::new(&flowgraph, &roots);
        jumps::fold_with_jumps(&mut folding, &roots, || eval.store.meter.poll().is_ok());

        let statements = folding.tree.statements.into_iter_enumerated();
        let statements =
            statements.map(|(node, statement)| if flowgraph.is_end(node) { None } else { Some(statement) });
        let keys = STRUCTURE_FIELDS.map(|key| eval.store.key(key));
        Structure { statements: statements.collect(), records: vec![Value::Unset; count], keys }
    }

    /// Gives the record of an object, which is unset for an end.
    pub fn record(&mut self, store: &mut Store, object: ObjectId) -> Value {
        if let Some(statement) = self.statements[object.index()].take() {
            self.records[object.index()] = record(store, &self.keys, &statement);
        }
        self.records[object.index()]
    }
}

/// Adds the objects in a list to a set of nodes, and passes over its other values.
fn insert_objects(store: &mut Store, list: ListId, nodes: &mut FixedBitSet) {
    for item in store.items(list).iter() {
        if let Value::Object(object) = item {
            nodes.insert(object.index());
        }
    }
}

/// Makes the record of a statement. The values are in the order of [`STRUCTURE_FIELDS`], and unset ones are left out.
fn record(store: &mut Store, keys: &[Text], statement: &Statement) -> Value {
    let object = |node: Option<FlowNode>| node.map_or(Value::Unset, |node| Value::Object(ObjectId::new(node.index())));
    let mut list = |nodes: &[FlowNode]| store.new_list(&Vec::from_iter(nodes.iter().map(|&node| object(Some(node)))));
    let values: [Value; STRUCTURE_FIELDS.len()] = [
        object(statement.next),
        object(statement.branch.map(|branch| branch.owner)),
        object(statement.branch.and_then(|branch| branch.entry)),
        Value::Bool(statement.branch.is_some_and(|branch| branch.stops)),
        list(&statement.skips),
        list(&statement.halts),
        object(statement.join.map(|join| join.node)),
        Value::number(statement.join.map_or(0, |join| join.branch_count) as f64),
        object(statement.tested_loop.map(|tested| tested.header)),
        object(statement.tested_loop.and_then(|tested| tested.exit)),
        object(statement.endless_header),
        object(statement.gathers),
        list(&statement.jumps),
    ];
    store.new_record(keys.iter().copied().zip(values).filter(|(_, value)| *value != Value::Unset), None)
}
