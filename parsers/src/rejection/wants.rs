//! Puts wants into words: "expected `a` or `b` to the right of x, but found y".
//!
//! All the wants that look at one place share a sentence.

use indexmap::{IndexMap, IndexSet};
use vgram_analysis::ir::{Link, RelationKind};
use vgram_pictures::{Edge, EdgeId, ObjectId};
use vgram_queries::Objects;
use vgram_queries::cover::Cover;

use super::Explainer;
use super::wording::{counted, list};
use crate::clues::Want;

/// A larger group is described by its size, and not by its objects.
const MAX_NAMED_IN_GROUP: usize = 3;

/// Where a want looks: from which object, and along which link.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Lookout {
    from: Option<ObjectId>,
    link: Option<Link>,
}

impl Lookout {
    pub fn of(want: &Want) -> Lookout {
        Lookout { from: want.from, link: want.link }
    }
}

/// All that is wanted from one lookout.
struct Expectation {
    /// The first want that looks from there.
    want: Want,
    /// The names of the symbols that would do, in quotes.
    symbols: IndexSet<String>,
}

impl Explainer<'_, '_> {
    /// The objects, outside its own parse, that are where a want looks.
    pub(super) fn objects_found_by(&mut self, want: &Want) -> Objects {
        match (want.link, want.from) {
            (Some(link), Some(from)) => self.checker.eval.related_unread(link, from, want.cover),
            _ => Objects::new(),
        }
    }

    /// Gives a sentence for each lookout of the parse over `cover`, with all that any parse wanted there.
    pub(super) fn describe_wants(&mut self, wants: &[Want], cover: Cover) -> Vec<String> {
        let mut about_wrong_objects: Vec<String> = Vec::new();
        let mut about_empty_places: Vec<String> = Vec::new();
        for Expectation { want, symbols } in self.expectations_of(wants, cover) {
            let symbols: String = list(symbols.into_iter(), "or");
            let found: Objects = self.objects_found_by(&want);
            let sentence: String = self.describe_want(&want, &symbols, &found);
            if found.is_empty() {
                about_empty_places.push(sentence);
            } else {
                about_wrong_objects.push(sentence);
            }
        }
        // The wrong object in a place says more than an empty place, so it comes first.
        [about_wrong_objects, about_empty_places].concat()
    }

    fn expectations_of(&self, wants: &[Want], cover: Cover) -> Vec<Expectation> {
        let mut expectations: IndexMap<Lookout, Expectation> = IndexMap::new();
        for want in wants {
            let lookout = Lookout::of(want);
            // Another parse looks at the same place only if it looks from the same object.
            let shares_lookout = want.from.is_some() && expectations.contains_key(&lookout);
            if want.cover != cover && !shares_lookout {
                continue;
            }
            let expectation: &mut Expectation =
                expectations.entry(lookout).or_insert_with(|| Expectation { want: *want, symbols: IndexSet::new() });
            for symbol in self.grammar.shown_symbols(want.symbol) {
                expectation.symbols.insert(format!("`{}`", symbol.written()));
            }
        }
        expectations.into_values().collect()
    }

    fn describe_want(&self, want: &Want, symbols: &str, found: &[ObjectId]) -> String {
        let Some(link) = want.link else { return self.describe_wanted_beginning(symbols) };
        let Some(from) = want.from else {
            return format!("expected {symbols} {}", self.describe_direction(link, &self.describe_group(want.cover)));
        };
        let origin: String = self.scene().describe(from);
        if self.leads_to_member(link) {
            return format!("expected {symbols} at {origin}, since `{}` leads there", self.grammar.link_name(link));
        }
        let found: String =
            if found.is_empty() { self.describe_absence(from, link, want.cover) } else { self.list_objects(found) };
        format!("expected {symbols} {}, but found {found}", self.describe_direction(link, &origin))
    }

    fn describe_wanted_beginning(&self, symbols: &str) -> String {
        let mut sentence = format!("expected the picture to begin with {symbols}");
        if let Some(first) = self.first {
            sentence += &format!(", but {} was chosen to be first", self.scene().describe(first));
        }
        sentence
    }

    fn describe_group(&self, cover: Cover) -> String {
        let objects: Vec<ObjectId> = self.objects_in(cover);
        if objects.len() <= MAX_NAMED_IN_GROUP {
            self.list_objects(&objects)
        } else {
            format!("a group of {}", counted(objects.len(), "object"))
        }
    }

    /// Says `nothing`, and names any edge that the user can see there but whose label does not fit.
    fn describe_absence(&self, from: ObjectId, link: Link, cover: Cover) -> String {
        let name: &str = &self.grammar.relations[link.relation].name;
        match self.passed_over_edge(from, link, cover) {
            Some(edge) => format!("nothing; `{name}` does not take {}", self.scene().describe_edge(edge)),
            None => "nothing".to_owned(),
        }
    }

    /// The first edge that leads where an edge relation looks, and that the relation does not take.
    pub(super) fn passed_over_edge(&self, from: ObjectId, link: Link, cover: Cover) -> Option<EdgeId> {
        let is_along_edges = matches!(self.grammar.relations[link.relation].kind, RelationKind::Edge(_));
        let mut edges = self.scene().edges_at(from).iter().copied().filter(|_| is_along_edges);
        edges.find(|&edge| self.leads_out_of(cover, edge, from, link) && !self.scene().takes(link.relation, edge))
    }

    /// Whether an edge, followed in the link's direction, leads from `from` to an object outside `cover`.
    fn leads_out_of(&self, cover: Cover, id: EdgeId, from: ObjectId, link: Link) -> bool {
        let edge: Edge = self.scene().picture.edges()[id.index()];
        let is_outside = |object: ObjectId| !self.covers().contains(cover, object.index());
        let leads_forward = edge.from == from && is_outside(edge.to);
        let leads_backward = edge.to == from && is_outside(edge.from);
        if edge.undirected {
            leads_forward || leads_backward
        } else if link.inverted {
            leads_backward
        } else {
            leads_forward
        }
    }
}
