//! Answers `structure`: where an object stands in the program that a relation draws.

mod folding;
mod jumps;

use vgram_analysis::ir::{Link, STRUCTURE_FIELDS};
use vgram_pictures::ObjectId;

use self::folding::{Folding, Node, Place};
use super::Relations;
use crate::eval::Evaluator;
use crate::values::{ListId, Store, Text, Value};

/// What a node and a step of the folding weigh, in the items that the budget counts.
const ITEMS_PER_NODE: usize = 6;
const ITEMS_PER_STEP: usize = 3;

pub(super) struct Structure {
    /// An end has no place.
    places: Vec<Option<Place>>,
    records: Vec<Value>,
    keys: [Text; STRUCTURE_FIELDS.len()],
}

impl Structure {
    pub fn new(eval: &mut Evaluator, relations: &mut Relations, link: Link, [starts, ends]: [ListId; 2]) -> Structure {
        let count = eval.store.scene.picture.object_count();
        let (mut steps, mut is_end) = (vec![Vec::<Node>::new(); count], vec![true; count]);
        eval.store.meter.hold(ITEMS_PER_NODE * count);
        eval.store.scene.objects.iter().for_each(|object| is_end[object.index()] = false);
        let mut is_start = vec![false; count];
        for (list, marks) in [(starts, &mut is_start), (ends, &mut is_end)] {
            for item in eval.store.items(list).iter() {
                if let Value::Object(object) = item {
                    marks[object.index()] = true;
                }
            }
        }
        for from in eval.store.scene.objects.clone().into_iter().filter(|from| !is_end[from.index()]) {
            if eval.store.meter.tick().is_ok() {
                steps[from.index()] = relations.related(eval, link, from).iter().map(|to| to.index()).collect();
                eval.store.meter.hold(ITEMS_PER_STEP * steps[from.index()].len());
            }
        }
        let (roots, mut is_root) = (jumps::roots(&steps, &is_start), vec![false; count]);
        roots.iter().for_each(|&root| is_root[root] = true);
        let mut folding = Folding::new(&steps, &is_end, is_root);
        jumps::fold_with_jumps(&mut folding, &steps, &roots, || eval.store.meter.poll().is_ok());
        let places = folding.places.into_iter().zip(is_end).map(|(place, is_end)| (!is_end).then_some(place));
        let keys = STRUCTURE_FIELDS.map(|key| eval.store.key(key));
        Structure { places: places.collect(), records: vec![Value::Unset; count], keys }
    }

    pub fn record(&mut self, store: &mut Store, object: ObjectId) -> Value {
        if let Some(place) = self.places[object.index()].take() {
            self.records[object.index()] = record(store, &self.keys, &place);
        }
        self.records[object.index()]
    }
}

fn record(store: &mut Store, keys: &[Text], place: &Place) -> Value {
    let object = |node: Option<Node>| node.map_or(Value::Unset, |node| Value::Object(ObjectId::new(node)));
    let [skips, halts, jumps] = [&place.skips, &place.halts, &place.jumps]
        .map(|nodes| store.new_list(&Vec::from_iter(nodes.iter().map(|&node| object(Some(node))))));
    let values: [Value; STRUCTURE_FIELDS.len()] = [
        object(place.next),
        object(place.part.map(|part| part.of)),
        object(place.part.and_then(|part| part.entry)),
        Value::Bool(place.part.is_some_and(|part| part.stops)),
        skips,
        halts,
        object(place.meet.map(|(meet, _)| meet)),
        Value::number(place.meet.map_or(0, |(_, ways)| ways) as f64),
        object(place.lap.map(|(top, _)| top)),
        object(place.lap.and_then(|(_, exit)| exit)),
        object(place.endless),
        object(place.gathers),
        jumps,
    ];

    store.new_record(keys.iter().copied().zip(values).filter(|(_, value)| *value != Value::Unset), None)
}
