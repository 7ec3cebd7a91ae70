//! Builds and probes the hash tables of joins.

use std::rc::Rc;

use vgram_pictures::ObjectId;

use super::Evaluator;
use super::nodes::Operands;
use super::search::{Candidates, Positions, Source, SourceKey};
use crate::form::{Access, Join, Node, Probe, Search, SiteId};
use crate::indexes::{BucketId, JoinIndex, JoinIndexBuilder, Position};
use crate::values::{ListId, Value};

/// About what it costs to file one item and to look it up.
const TICKS_PER_INDEXED_ITEM: usize = 8;

/// A join has an index for each list that it is run on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct JoinKey {
    site: SiteId,
    source: SourceKey,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct BucketKey {
    join: JoinKey,
    bucket: BucketId,
}

/// The items that a join has filed under one key.
pub(super) struct Bucket {
    /// Names the items, whether or not the late filters have given them an index of their own.
    pub key: BucketKey,
    index: Rc<JoinIndex>,
    id: BucketId,
}

impl Bucket {
    pub fn positions(&self) -> &[Position] {
        self.index.bucket(self.id)
    }
}

impl Evaluator<'_> {
    /// Gives nothing if the join has more than `limit` candidates, or cannot answer for what is known this time.
    pub(super) fn candidates_by_join(
        &mut self,
        search: &Search,
        join: &Join,
        source: &Source,
        limit: usize,
    ) -> Option<Candidates> {
        let wanted_keys: ListId = match &join.probe {
            Probe::Equal(values) => {
                let Some(bucket) = self.bucket(search, join, values, source) else { return Some(Candidates::none()) };
                let positions = bucket.positions();
                return (positions.len() <= limit)
                    .then(|| Candidates { positions: Positions::from_slice(positions), are_exact: true });
            }
            Probe::InKey(item) => {
                let item = self.plain(item);
                if !item.is_set() {
                    return Some(Candidates::none());
                }
                return self.look_up_all(search, join, source, &[item], limit);
            }
            Probe::ItemsOf(list) => match self.evaluate(list) {
                Value::UNSET => ListId::EMPTY,
                // `contains` also takes a string or a group, which have no items to look up.
                whole => whole.as_list()?,
            },
            Probe::Overlapping(list) => self.evaluate(list).as_list().unwrap_or(ListId::EMPTY),
            Probe::Neighbours { link, origin } => match self.evaluate(origin).as_object() {
                Some(origin) => self.neighbour_list(*link, origin),
                None => ListId::EMPTY,
            },
        };
        if wanted_keys == ListId::EMPTY {
            return Some(Candidates::none());
        }
        if self.store.lists.len(wanted_keys) > limit {
            return None;
        }
        let items = self.store.items(wanted_keys);
        let wanted_keys: &[Value] = self.store.lists.slice(&items);
        // An object's position is its id, so objects that are their own keys need no table.
        if matches!(source, Source::Objects) && matches!(join.keys[..], [Node::Variable(_)]) {
            let mut positions = Positions::new();
            for object in wanted_keys.iter().filter_map(|key| key.as_object()) {
                positions.push(object.index() as Position);
            }
            return Some(Candidates::sorted(positions, search.filters.is_empty()));
        }
        let wanted_keys = Operands::from_slice(wanted_keys);
        self.look_up_all(search, join, source, &wanted_keys, limit)
    }

    /// Tells whether one of a search's joins has turned out to have no object in its index, whatever is looked up.
    pub(super) fn can_find_no_object(&self, search: &Search) -> bool {
        search.accesses.iter().any(|access| {
            let Access::Join(join) = access else { return false };
            let index = self.searches.joins.get(&JoinKey { site: join.site, source: SourceKey::Objects });
            index.is_some_and(|index| index.is_empty() && index.irregular.is_empty())
        })
    }

    /// Gives the items that a join on equal keys finds and that pass the late filters, unless it finds none.
    pub(super) fn filtered_bucket(&mut self, search: &Search, join: &Join, source: &Source) -> Option<Bucket> {
        let Probe::Equal(values) = &join.probe else { return None };
        let bucket = self.bucket(search, join, values, source)?;
        if search.late_filters.is_empty() {
            return Some(bucket);
        }
        let index: Rc<JoinIndex> = match self.searches.filtered_buckets.get(&bucket.key) {
            Some(known) => Rc::clone(known),
            None => {
                let index = self.build_index(search, &search.late_filters, None, source, bucket.positions());
                self.searches.filtered_buckets.insert(bucket.key, Rc::clone(&index));
                index
            }
        };
        self.scope.graph.read_unsettled |= index.read_unsettled;
        Some(Bucket { key: bucket.key, id: index.find(&[])?, index })
    }

    /// Gives the items whose keys equal these values, unless there are none.
    fn bucket(&mut self, search: &Search, join: &Join, values: &[Node], source: &Source) -> Option<Bucket> {
        let join_key = JoinKey { site: join.site, source: source.key() };
        match self.searches.joins.get(&join_key) {
            // Many joins are on a prop that nothing in the picture has, and then the values need not be worked out.
            Some(known) if known.is_empty() => {
                self.scope.graph.read_unsettled |= known.read_unsettled;
                return None;
            }
            Some(_) => {}
            None => {
                if self.late_premises_spare_index(search, join_key, source) {
                    return None;
                }
            }
        }
        let key: Operands = self.key_of(values)?;
        let index = self.join_index(search, join, source);
        let id = index.find(&key)?;
        Some(Bucket { key: BucketKey { join: join_key, bucket: id }, index, id })
    }

    /// Tells whether a late premise fails. An index that no search needs is better not built, so they are tried first for
    /// as long as that has cost no more than the index would.
    fn late_premises_spare_index(&mut self, search: &Search, join: JoinKey, source: &Source) -> bool {
        if search.late_premises.is_empty() {
            return false;
        }
        let spent: usize = self.searches.ticks_on_late_premises.get(&join).copied().unwrap_or(0);
        if spent > TICKS_PER_INDEXED_ITEM * self.item_count(source) {
            return false;
        }
        let ticks_before = self.store.meter.ticks();
        let are_met = self.are_all_true(&search.late_premises);
        self.searches.ticks_on_late_premises.insert(join, spent + self.store.meter.ticks() - ticks_before);
        !are_met
    }

    /// Gives the items that are filed under any of these keys, unless they are more than `limit`.
    fn look_up_all(
        &mut self,
        search: &Search,
        join: &Join,
        source: &Source,
        keys: &[Value],
        limit: usize,
    ) -> Option<Candidates> {
        let index = self.join_index(search, join, source);
        if index.irregular.len() > limit {
            return None;
        }
        let mut positions = Positions::from_slice(&index.irregular);
        for &key in keys {
            let Some(bucket) = index.find(&[self.store.comparable(key)]) else { continue };
            let found = index.bucket(bucket);
            if positions.len() + found.len() > limit {
                return None;
            }
            positions.extend_from_slice(found);
        }
        Some(Candidates::sorted(positions, index.irregular.is_empty()))
    }

    fn join_index(&mut self, search: &Search, join: &Join, source: &Source) -> Rc<JoinIndex> {
        let key = JoinKey { site: join.site, source: source.key() };
        if let Some(known) = self.searches.joins.get(&key) {
            self.scope.graph.read_unsettled |= known.read_unsettled;
            return Rc::clone(known);
        }
        let positions = self.all_positions(source);
        let index = self.build_index(search, &search.filters, Some(join), source, &positions);
        self.searches.joins.insert(key, Rc::clone(&index));
        index
    }

    /// Files the items that pass the filters: under their keys in a join, or without one all in the same bucket.
    #[inline(never)]
    fn build_index(
        &mut self,
        search: &Search,
        filters: &[Node],
        join: Option<&Join>,
        source: &Source,
        positions: &[Position],
    ) -> Rc<JoinIndex> {
        let mut builder = JoinIndexBuilder::default();
        let filing = self.watch(|this| {
            for &position in positions {
                if this.store.meter.tick().is_err() {
                    break;
                }
                this.set_variable(search.variable, this.item_at(source, position));
                if !this.are_all_true(filters) {
                    continue;
                }
                this.store.meter.hold_bytes(JoinIndexBuilder::BYTES_PER_ENTRY);
                match join {
                    Some(join) => this.file_item(join, position, &mut builder),
                    None => builder.file(&[], position),
                }
            }
        });
        Rc::new(builder.finish(filing.read_unsettled))
    }

    fn file_item(&mut self, join: &Join, position: Position, builder: &mut JoinIndexBuilder) {
        if let Probe::Equal(_) = join.probe {
            if let Some(key) = self.key_of(&join.keys) {
                builder.file(&key, position);
            }
            return;
        }
        let key = self.evaluate(&join.keys[0]);
        match (&join.probe, key.as_list()) {
            _ if !key.is_set() => {}
            (Probe::InKey(_) | Probe::Overlapping(_), Some(list)) => {
                let items = self.store.items(list);
                if self.store.meter.reserve_bytes(items.len() * JoinIndexBuilder::BYTES_PER_ENTRY).is_err() {
                    return;
                }
                for place in 0..items.len() {
                    builder.file(&[self.store.comparable(self.store.lists.get(&items, place))], position);
                }
            }
            (Probe::InKey(_), None) if let Some(group) = self.store.footprint_of(key).filter(|_| key.is_record()) => {
                let members: Vec<ObjectId> = self.store.objects_in(group.cover);
                if self.store.meter.reserve_bytes(members.len() * JoinIndexBuilder::BYTES_PER_ENTRY).is_ok() {
                    members.into_iter().for_each(|member| builder.file(&[Value::object(member)], position));
                }
            }
            // `contains` also takes a string, which has no items to file.
            (Probe::InKey(_), None) => builder.add_irregular(position),
            _ => builder.file(&[self.store.comparable(key)], position),
        }
    }

    /// Evaluates one side of some `==`s. Gives nothing if a value is equal to no other, as unset and NaN are.
    #[inline]
    fn key_of(&mut self, nodes: &[Node]) -> Option<Operands> {
        let mut key = Operands::new();
        for node in nodes {
            let value = self.plain(node);
            if !value.is_set() || value.as_number().is_some_and(f64::is_nan) {
                return None;
            }
            key.push(self.store.comparable(value));
        }
        Some(key)
    }
}
