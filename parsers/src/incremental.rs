//! The chart parser, fed one object at a time.

use std::borrow::Cow;

use vgram_analysis::{Engine, Stop};
use vgram_pictures::{NewObject, ObjectId, Picture, PictureError};

use crate::engines::Chart;
use crate::eval::{Cell, Value};
use crate::session::Session;
use crate::{Options, Outcome, ParseError, Parser};

/// A parse of a picture that is still being drawn. It always answers as a fresh parse would.
///
/// ```
/// use vgram_parsers::{Attachment, Options, Parser};
/// use vgram_pictures::NewObject;
///
/// let analysis = vgram_analysis::analyse("terminal a, b; relation next; S -> a <next> b;");
/// let parser = Parser::new(analysis.grammar().unwrap());
/// let mut chart = parser.incremental(&Options::default())?;
/// let b = chart.add(NewObject::new("b"), &[])?;
/// assert!(chart.outcome()?.verdict.is_err());
/// chart.add(NewObject::new("a"), &[Attachment::To(b, "next")])?;
/// assert_eq!(chart.recognised()[0].symbol, "S");
/// assert!(chart.outcome()?.verdict.is_ok());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct IncrementalChart<'p> {
    parser: &'p Parser<'p>,
    session: Session<'p>,
    chart: Chart<'p>,
}

/// An edge between the object being added and another, with its label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attachment<'a> {
    /// From the new object to this one.
    To(ObjectId, &'a str),
    /// From this one to the new object.
    From(ObjectId, &'a str),
    /// With no direction.
    Undirected(ObjectId, &'a str),
    /// From the new object to itself.
    Loop(&'a str),
}

/// Objects that form a nonterminal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Recognised<'g> {
    /// The nonterminal's name.
    pub symbol: &'g str,
    /// In the order in which they were added.
    pub objects: Vec<ObjectId>,
}

/// Why [`IncrementalChart::add`] failed.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AddError {
    /// The object is invalid. Nothing was added.
    #[error(transparent)]
    Picture(#[from] PictureError),
    /// An edge names an object that has not been added. Nothing was added.
    #[error("an edge names object {}, which has not been added", .0.index() + 1)]
    UnknownObject(ObjectId),
    /// The budget ran out. The object is in the picture, but the chart gives no more answers.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

impl Parser<'_> {
    /// Begins a chart on an empty picture. The options' budget covers its whole life.
    pub fn incremental(&self, options: &Options) -> Result<IncrementalChart<'_>, ParseError> {
        let picture = Picture::default();
        self.check(Engine::Chart, &picture, options)?;
        let session = Session::new(self.grammar, &self.plan, Cow::Owned(picture), options);
        Ok(IncrementalChart { parser: self, session, chart: Chart::new(self.tables.head_first_rules(self.grammar)) })
    }
}

impl<'p> IncrementalChart<'p> {
    /// Adds an object with its edges, and parses as far as that allows.
    pub fn add(&mut self, object: NewObject<'_>, edges: &[Attachment<'_>]) -> Result<ObjectId, AddError> {
        let picture = self.session.eval.scene.picture.to_mut();
        let new = ObjectId::new(picture.object_count());
        let ends = edges.iter().map(|&edge| match edge {
            Attachment::To(other, label) | Attachment::Undirected(other, label) => (new, other, label),
            Attachment::From(other, label) => (other, new, label),
            Attachment::Loop(label) => (new, new, label),
        });
        if let Some(unknown) = ends.clone().map(|(from, to, _)| from.max(to)).find(|&end| end > new) {
            return Err(AddError::UnknownObject(unknown));
        }
        picture.add_object(object)?;
        for ((from, to, label), edge) in ends.zip(edges) {
            picture.add_edge(from, to, label, matches!(edge, Attachment::Undirected(..)))?;
        }
        self.session.eval.meter.poll()?;
        if self.session.eval.take_in(new) && !self.strands_an_edge(new) {
            self.chart.add(&mut self.session, new)?;
        } else {
            self.rebuild()?;
        }
        self.session.eval.meter.poll()?;
        Ok(new)
    }

    /// The picture so far.
    pub fn picture(&self) -> &Picture {
        &self.session.eval.scene.picture
    }

    /// Every group that parses so far, the largest first.
    pub fn recognised(&self) -> Vec<Recognised<'p>> {
        let Session { grammar, forest, .. } = &self.session;
        let groups = forest.nodes().map(|node| Recognised {
            symbol: &grammar.symbols[forest.symbol(node)].name,
            objects: self.session.objects_in(forest.cover(node)),
        });
        let mut groups: Vec<Recognised> = groups.collect();
        groups.sort_by(|one, other| other.objects.len().cmp(&one.objects.len()).then_with(|| one.cmp(other)));
        groups.dedup();
        groups
    }

    /// The verdict on the picture so far. Its trace holds the steps since the last call.
    pub fn outcome(&mut self) -> Result<Outcome, ParseError> {
        self.session.roots.clear();
        for node in self.session.forest.nodes() {
            self.session.accept(node);
        }
        Ok(self.session.conclude(Engine::Chart)?)
    }

    /// Under `cover edges`, whether a new edge ends at an object that some group has already hidden.
    fn strands_an_edge(&self, new: ObjectId) -> bool {
        let Session { grammar, forest, eval, .. } = &self.session;
        let edges = eval.scene.edges_at(new).iter().map(|edge| &eval.scene.picture.edges()[edge.index()]);
        let is_hidden = |end: ObjectId| {
            let mut groups = forest.nodes().filter(|&node| eval.covers.contains(forest.cover(node), end.index()));
            groups.any(|node| !forest.cells(node).contains(&Cell::Atom(Value::Object(end))))
        };
        grammar.cover_edges.is_some() && edges.map(|edge| edge.from.min(edge.to)).any(is_hidden)
    }

    fn rebuild(&mut self) -> Result<(), Stop> {
        let Parser { grammar, plan, tables, .. } = self.parser;
        let picture = std::mem::take(&mut self.session.eval.scene.picture);
        self.session = Session::new(grammar, plan, picture, &self.session.options);
        self.chart = Chart::new(tables.head_first_rules(grammar));
        self.session.objects().to_vec().into_iter().try_for_each(|object| self.chart.add(&mut self.session, object))
    }
}
