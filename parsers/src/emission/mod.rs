//! Evaluates a grammar's `emit`s, and builds the picture that they give.
//!
//! `records` reads what one round gives, by the keys of the json format. `sources` finds where in the picture that round
//! comes from. `values` turns an emitted picture back into values, for a sample's checks.

mod records;
mod sources;
pub(crate) mod values;

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_analysis::ir::{Emit, EmitKind, quote};
use vgram_pictures::{NewEdge, ObjectId, Rect};
use vgram_queries::Evaluator;
use vgram_queries::cover::Cover;
use vgram_queries::values::{Store, Value, spelling};

use self::records::{EdgeDraft, End, ObjectDraft};
use self::sources::Source;
use crate::outcome::{Emission, EmitFault};
use crate::plan::Plan;

/// What an emitted object or edge weighs besides its texts and props, in the items that the budget counts.
const ITEMS_PER_EMITTED: usize = 8;
/// Past this many, the edges that are left out are only counted.
const MAX_NOTES: usize = 20;

/// What one round of an `emit` has given.
struct Round<'g> {
    emit: &'g Emit,
    item: Value,
    source: Value,
}

#[derive(Default)]
struct Builder {
    emission: Emission,
    /// The objects whose ids their `emit` has given.
    by_given_id: FxHashMap<String, ObjectId>,
    /// The first object that has each object, or each group, as its source.
    by_source: FxHashMap<Cover, ObjectId>,
    left_out_count: usize,
}

/// Gives the picture, which may be cut short if the budget has ended. Edges come after all objects, wherever they are written.
pub(crate) fn evaluate(eval: &mut Evaluator, plan: &Plan) -> Result<Emission, EmitFault> {
    eval.scope.clear();
    let mut rounds: Vec<Round> = Vec::new();
    for (emit, query) in plan.grammar.emits.iter().zip(&plan.emits) {
        for iteration in eval.iterations(query) {
            let values: Vec<Value> = iteration.as_list().map(|list| eval.store.copy_of_items(list)).unwrap_or_default();
            let value_at = |index: usize| values.get(index).copied().unwrap_or_default();
            rounds.push(Round { emit, item: value_at(0), source: value_at(1 + emit.source_variable) });
        }
    }
    let (objects, edges): (Vec<Round>, Vec<Round>) =
        rounds.into_iter().partition(|it| it.emit.kind == EmitKind::Object);
    let store: &mut Store = &mut eval.store;
    let mut builder = Builder::default();
    builder.add_objects(store, &objects)?;
    for round in &edges {
        if store.meter.tick().is_ok() {
            builder.add_edge(store, round).map_err(|cause| round.fault(store, &cause))?;
        }
    }
    if builder.left_out_count > MAX_NOTES {
        builder.emission.notes.push(format!("{} further edges are left out", builder.left_out_count - MAX_NOTES));
    }
    Ok(builder.emission)
}

impl Round<'_> {
    fn fault(&self, store: &mut Store, cause: &str) -> EmitFault {
        let subject: String = if self.source.is_set() {
            format!(", for {}", spelling::describe(store, self.source))
        } else {
            String::new()
        };
        EmitFault {
            span: self.emit.span,
            message: format!("the `emit` at {} fails{subject}: {cause}", self.emit.place),
        }
    }

    /// What is passed on as it is has itself as its source.
    fn source(&self) -> Value {
        if self.item.is_record() { self.source } else { self.item }
    }
}

impl Builder {
    fn add_objects(&mut self, store: &mut Store, rounds: &[Round]) -> Result<(), EmitFault> {
        let mut drafts: Vec<ObjectDraft> = Vec::with_capacity(rounds.len());
        for round in rounds {
            store.meter.hold(ITEMS_PER_EMITTED);
            if store.meter.tick().is_err() {
                return Ok(());
            }
            drafts.push(records::object(store, round.item).map_err(|cause| round.fault(store, &cause))?);
        }
        let given_ids: FxHashSet<String> = drafts.iter().filter_map(|draft| draft.id.clone()).collect();
        for (round, draft) in rounds.iter().zip(drafts) {
            self.add_object(store, round, draft, &given_ids).map_err(|cause| round.fault(store, &cause))?;
        }
        Ok(())
    }

    fn add_object(
        &mut self,
        store: &mut Store,
        round: &Round,
        draft: ObjectDraft,
        given_ids: &FxHashSet<String>,
    ) -> Result<(), String> {
        let source = Source::of(store, round.source());
        let bounds: Option<Rect> = draft.sides.complete(source.bounds)?;
        let mut object = bounds.into_iter().fold(draft.object, |object, bounds| object.with_bounds(bounds));
        // An object that is given no id has its place as one, as in a file, unless another has been given that.
        let mut own_id: String =
            draft.id.clone().unwrap_or_else(|| (self.emission.picture.object_count() + 1).to_string());
        while draft.id.is_none() && given_ids.contains(&own_id) {
            own_id.push('\'');
        }
        object = object.with_id(own_id);
        let added: ObjectId = self.emission.picture.add_object(object).map_err(|error| error.to_string())?;
        self.by_given_id.extend(draft.id.map(|id| (id, added)));
        if let Some(footprint) = store.footprint_of(round.source()) {
            self.by_source.entry(footprint.cover).or_insert(added);
        }
        self.emission.object_places.push(source.place);
        self.emission.object_sources.push(source.selection);
        Ok(())
    }

    fn add_edge(&mut self, store: &mut Store, round: &Round) -> Result<(), String> {
        store.meter.hold(ITEMS_PER_EMITTED);
        let EdgeDraft { ends, label, undirected, points, props } = records::edge(store, round.item)?;
        let [from, to] = match ends.each_ref().map(|end| self.find(store, end)) {
            [Some(from), Some(to)] => [from, to],
            [from, _] => {
                self.note_left_out(store, round.emit, &ends[usize::from(from.is_some())]);
                return Ok(());
            }
        };
        let mut edge: NewEdge = NewEdge::new(from, to).with_label(label).with_points(points);
        edge = props.into_iter().fold(edge, |edge, (name, value)| edge.with_prop(name, value));
        edge = if undirected { edge.undirected() } else { edge };
        self.emission.picture.add_edge_with(edge).map_err(|error| error.to_string())?;
        let source = Source::of(store, round.source());
        self.emission.edge_places.push(source.place);
        self.emission.edge_sources.push(source.selection);
        Ok(())
    }

    /// An object that was read stands for the one that has been given its id, or else for the one that it is the source of.
    fn find(&self, store: &mut Store, end: &End) -> Option<ObjectId> {
        match *end {
            End::Id(ref id) => self.emission.picture.find(id),
            End::Source(source) => {
                let id = source.as_object().map(|object| store.scene.picture.object(object).id());
                let namesake: Option<ObjectId> = id.and_then(|id| self.by_given_id.get(&*id).copied());
                namesake.or_else(|| self.by_source.get(&store.footprint_of(source)?.cover).copied())
            }
        }
    }

    fn note_left_out(&mut self, store: &mut Store, emit: &Emit, missing: &End) {
        self.left_out_count += 1;
        if self.left_out_count <= MAX_NOTES {
            let end: String = match missing {
                End::Id(id) => quote(id),
                End::Source(source) => spelling::describe(store, *source),
            };
            let note = format!("the `emit` at {} leaves an edge out, since its end {end} is not emitted", emit.place);
            self.emission.notes.push(note);
        }
    }
}
