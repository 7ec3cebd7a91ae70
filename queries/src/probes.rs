//! Probes note which types of value each expression has had, over any number of parses.

use std::collections::BTreeSet;
use std::mem::{Discriminant, discriminant};
use std::sync::atomic::{AtomicU16, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use vgram_analysis::Span;
use vgram_analysis::ir::{Expr, ExprKind};
use vgram_pictures::{EdgeId, Format, Picture};

use crate::values::{Value, View};

index_vec::define_index_type! { pub(crate) struct ProbeId = u32; }

/// A set of the types that values have had.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct TypeSet(u16);

impl TypeSet {
    pub const UNSET: TypeSet = TypeSet(1);
    pub const NUMBER: TypeSet = TypeSet(1 << 1);
    pub const TEXT: TypeSet = TypeSet(1 << 2);
    pub const TRUTH: TypeSet = TypeSet(1 << 3);
    const OBJECT: TypeSet = TypeSet(1 << 4);
    const EDGE: TypeSet = TypeSet(1 << 5);
    const LIST: TypeSet = TypeSet(1 << 6);
    /// Records, props, structures and groups can all equal one another.
    const RECORD: TypeSet = TypeSet(1 << 7);

    fn of(value: Value) -> TypeSet {
        match value.view() {
            View::Unset => TypeSet::UNSET,
            View::Number(_) | View::Term(_) => TypeSet::NUMBER,
            View::Text(_) => TypeSet::TEXT,
            View::Bool(_) => TypeSet::TRUTH,
            View::Object(_) => TypeSet::OBJECT,
            View::Edge(_) => TypeSet::EDGE,
            View::List(_) => TypeSet::LIST,
            _ => TypeSet::RECORD,
        }
    }

    /// The types of those values that were set.
    pub fn when_set(self) -> TypeSet {
        TypeSet(self.0 & !TypeSet::UNSET.0)
    }

    pub fn overlaps(self, other: TypeSet) -> bool {
        self.0 & other.0 != 0
    }

    /// What to call the values that were set, unless there were none.
    pub fn words(self) -> Option<String> {
        const WORDS: [&str; 7] = ["a number", "a string", "a truth", "an object", "an edge", "a list", "a record"];
        let seen = WORDS.into_iter().zip(1..).filter(|(_, bit)| self.0 >> bit & 1 == 1);
        let words: Vec<&str> = seen.map(|(words, _)| words).collect();
        (!words.is_empty()).then(|| words.join(" or "))
    }
}

/// The names that the pictures have had.
#[derive(Default)]
pub(crate) struct Vocabulary {
    pub kinds: BTreeSet<String>,
    pub props: BTreeSet<String>,
    pub has_boxes: bool,
    /// Whether some picture has shapes as its kinds, and not words.
    pub has_shapes: bool,
}

/// Lowering keeps the place of an expression, and gives it to what it adds there. Its kind tells the two apart.
type ProbeKey = (Span, Discriminant<ExprKind>);

#[derive(Default)]
pub struct Probes {
    ids: FxHashMap<ProbeKey, ProbeId>,
    seen: IndexVec<ProbeId, AtomicU16>,
    vocabulary: Mutex<Vocabulary>,
}

impl Probes {
    /// Adds a probe for each part of an expression whose type is not plain from its text.
    pub(crate) fn add(&mut self, whole: &Expr) {
        whole.walk(&mut |expr| {
            if written_type(expr).is_none() {
                self.ids
                    .entry((expr.span, discriminant(&expr.kind)))
                    .or_insert_with(|| self.seen.push(AtomicU16::new(0)));
            }
        });
    }

    pub(crate) fn at(&self, expr: &Expr) -> Option<ProbeId> {
        self.ids.get(&(expr.span, discriminant(&expr.kind))).copied()
    }

    /// Gives the types that an expression has had. It has had none if it has not been evaluated.
    pub(crate) fn seen(&self, expr: &Expr) -> TypeSet {
        let probed: u16 = self.at(expr).map_or(0, |probe| self.seen[probe].load(Ordering::Relaxed));
        written_type(expr).unwrap_or(TypeSet(probed))
    }

    pub(crate) fn note_value(&self, probe: ProbeId, value: Value) {
        self.seen[probe].fetch_or(TypeSet::of(value).0, Ordering::Relaxed);
    }

    pub(crate) fn vocabulary(&self) -> MutexGuard<'_, Vocabulary> {
        // A panic cannot leave the sets half changed, so they are still of use after one.
        self.vocabulary.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn note_picture(&self, picture: &Picture) {
        let mut vocabulary = self.vocabulary();
        vocabulary.has_shapes |= !matches!(picture.format(), Format::Text | Format::Inkml | Format::Json);
        let of_edges = (0..picture.edges().len()).flat_map(|index| picture.edge_details(EdgeId::new(index)).props());
        let props: BTreeSet<&str> =
            picture.objects().flat_map(|it| it.props()).chain(of_edges).map(|(key, _)| key).collect();
        let kinds: BTreeSet<&str> = picture.objects().map(|object| object.kind()).collect();
        vocabulary.props.extend(props.into_iter().map(str::to_owned));
        vocabulary.kinds.extend(kinds.into_iter().map(str::to_owned));
        vocabulary.has_boxes |= picture.objects().any(|object| object.bounds().is_some());
    }
}

fn written_type(expr: &Expr) -> Option<TypeSet> {
    match expr.kind {
        ExprKind::Number(_) | ExprKind::Tuned(..) => Some(TypeSet::NUMBER),
        ExprKind::Text(_) => Some(TypeSet::TEXT),
        ExprKind::Bool(_) => Some(TypeSet::TRUTH),
        ExprKind::List(_) | ExprKind::Comprehension(_) | ExprKind::Everything(_) | ExprKind::Found(_) => {
            Some(TypeSet::LIST)
        }
        ExprKind::Record(..) => Some(TypeSet::RECORD),
        _ => None,
    }
}
