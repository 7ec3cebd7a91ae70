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
use smallvec::SmallVec;
use vgram_analysis::ir::STRUCTURE_FIELDS;
use vgram_pictures::ObjectId;

use self::control_tree::Statement;
use self::flowgraph::{FlowNode, Flowgraph};
use self::folding::Folding;
use crate::values::{Column, ListId, RecordField, Store, Text, Value};

/// What a node and an edge of the flowgraph weigh, in the items that the budget counts.
const ITEMS_PER_NODE: usize = 6;
const ITEMS_PER_EDGE: usize = 3;

/// The flowgraph of a relation, while its edges are being added.
pub(crate) struct ProgramGraph {
    flowgraph: Flowgraph,
    starts: FixedBitSet,
}

/// The control tree of one relation.
pub(crate) struct Structure {
    /// The statement of each object, until its record has been made. An end has none.
    statements: Vec<Option<Statement>>,
    /// The record of each object that has been asked for.
    records: Column,
    keys: [Text; STRUCTURE_FIELDS.len()],
}

impl ProgramGraph {
    /// Control enters a cycle at one of `starts`, and stops at any of `ends`.
    pub fn new(store: &mut Store, starts: ListId, ends: ListId) -> ProgramGraph {
        let object_count = store.scene.picture.object_count();
        store.meter.hold(ITEMS_PER_NODE * object_count);
        let mut flowgraph = Flowgraph::with_nodes(object_count);
        // An ignored object is not a statement, so it counts as an end.
        flowgraph.ends.insert_range(..);
        for object in &store.scene.objects {
            flowgraph.ends.remove(object.index());
        }
        let mut start_set: FixedBitSet = flowgraph.empty_node_set();
        insert_objects(store, starts, &mut start_set);
        insert_objects(store, ends, &mut flowgraph.ends);
        ProgramGraph { flowgraph, starts: start_set }
    }

    pub fn is_end(&self, object: ObjectId) -> bool {
        self.flowgraph.is_end(FlowNode::new(object.index()))
    }

    pub fn set_successors(&mut self, store: &mut Store, object: ObjectId, successors: &[ObjectId]) {
        store.meter.hold(ITEMS_PER_EDGE * successors.len());
        let successors = successors.iter().map(|successor| FlowNode::new(successor.index()));
        self.flowgraph.successors[FlowNode::new(object.index())] = successors.collect();
    }
}

impl Structure {
    pub fn new(store: &mut Store, ProgramGraph { flowgraph, starts }: ProgramGraph) -> Structure {
        let roots: Vec<FlowNode> = flowgraph.roots(&starts);
        let mut folding = Folding::new(&flowgraph, &roots);
        jumps::fold_with_jumps(&mut folding, &roots, || store.meter.poll().is_ok());

        let statements = folding.tree.statements.into_iter_enumerated();
        let statements =
            statements.map(|(node, statement)| if flowgraph.is_end(node) { None } else { Some(statement) });
        let keys = STRUCTURE_FIELDS.map(|key| store.texts.intern(key));
        Structure { statements: statements.collect(), records: Column::default(), keys }
    }

    /// Gives the record of an object, which is unset for an end.
    pub fn record(&mut self, store: &mut Store, object: ObjectId) -> Value {
        if let Some(statement) = self.statements[object.index()].take() {
            let record = record(store, &self.keys, &statement);
            self.records.set(object.index(), record, self.statements.len(), &mut store.meter);
        }
        self.records.get(object.index()).unwrap_or_default()
    }
}

/// Adds the objects in a list to a set of nodes, and passes over its other values.
fn insert_objects(store: &mut Store, list: ListId, nodes: &mut FixedBitSet) {
    let items = store.items(list);
    for object in store.lists.slice(&items).iter().filter_map(|item| item.as_object()) {
        nodes.insert(object.index());
    }
}

/// Makes the record of a statement. The values are in the order of [`STRUCTURE_FIELDS`], and unset ones are left out.
fn record(store: &mut Store, keys: &[Text], statement: &Statement) -> Value {
    let value_of = |node: FlowNode| Value::object(ObjectId::new(node.index()));
    let object = |node: Option<FlowNode>| node.map_or(Value::UNSET, value_of);
    let mut list =
        |nodes: &[FlowNode]| Value::list(store.lists.add_all(nodes.iter().copied().map(value_of), &mut store.meter));
    let values: [Value; STRUCTURE_FIELDS.len()] = [
        object(statement.next),
        object(statement.branch.map(|branch| branch.owner)),
        object(statement.branch.and_then(|branch| branch.entry)),
        Value::truth(statement.branch.is_some_and(|branch| branch.stops)),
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
    let fields = keys.iter().zip(values).map(|(&key, value)| RecordField { key, value });
    let fields: SmallVec<[RecordField; 16]> = fields.filter(|field| field.value.is_set()).collect();
    store.new_record(&fields, None)
}
