//! The chart parser, fed one object at a time.

use std::borrow::Cow;

use vgram_analysis::{Engine, Stop};
use vgram_pictures::{NewObject, ObjectId, Picture, PictureError};

use crate::answer;
use crate::engines::Chart;
use crate::options::Options;
use crate::outcome::{Outcome, ParseError};
use crate::parser::Parser;
use crate::rules::{Applier, Checker};
use crate::session::Session;
use crate::values::{Cell, Value};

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
    /// Whether the free sets have been put together since the last object was added.
    is_assembled: bool,
}

/// An edge between the object being added and another, with its label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attachment<'a> {
    /// The edge leads from the new object to this one.
    To(ObjectId, &'a str),
    /// The edge leads from this object to the new one.
    From(ObjectId, &'a str),
    /// The edge joins the two objects, and has no direction.
    Undirected(ObjectId, &'a str),
    /// The edge leads from the new object to itself.
    Loop(&'a str),
}

/// Objects that form a nonterminal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Recognised<'g> {
    /// The nonterminal's name.
    pub symbol: &'g str,
    /// The group's objects, in the order in which they were added.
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
        let session = self.session(Cow::Owned(picture), options, false);
        Ok(IncrementalChart {
            parser: self,
            session,
            chart: Chart::new(self.tables.head_first_rules()),
            is_assembled: false,
        })
    }
}

impl<'p> IncrementalChart<'p> {
    /// Adds an object with its edges, and parses as far as that allows.
    pub fn add(&mut self, object: NewObject<'_>, edges: &[Attachment<'_>]) -> Result<ObjectId, AddError> {
        let picture = self.session.rules.checker.eval.store.scene.picture.to_mut();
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
        self.session.meter().poll()?;
        self.is_assembled = false;
        if self.take_in(new) && !self.strands_an_edge(new) {
            self.chart.add(&mut self.session, new)?;
        } else {
            self.rebuild()?;
        }
        self.session.meter().poll()?;
        Ok(new)
    }

    /// The picture so far.
    pub fn picture(&self) -> &Picture {
        &self.session.scene().picture
    }

    /// Every group that parses so far, the largest first.
    pub fn recognised(&self) -> Vec<Recognised<'p>> {
        let (grammar, Applier { checker, forest, .. }) = (self.parser.grammar, &self.session.rules);
        let written = forest.nodes().filter(|&node| checker.grammar.symbols[forest.symbol(node)].helper.is_none());
        let groups = written.map(|node| Recognised {
            symbol: &grammar.symbols[forest.symbol(node)].name,
            objects: checker.eval.store.objects_in(forest.cover(node)),
        });
        let mut groups: Vec<Recognised> = groups.collect();
        groups.sort_by(|one, other| other.objects.len().cmp(&one.objects.len()).then_with(|| one.cmp(other)));
        groups.dedup();
        groups
    }

    /// The verdict on the picture so far. Its trace holds the steps since the last call.
    pub fn outcome(&mut self) -> Result<Outcome, ParseError> {
        if !std::mem::replace(&mut self.is_assembled, true) && !self.session.objects().is_empty() {
            self.session.assemble()?;
        }
        self.session.roots.clear();
        for node in self.session.forest().nodes().collect::<Vec<_>>() {
            self.session.accept(node);
        }
        Ok(answer::reject_for_errors(answer::conclude(
            self.parser.grammar,
            &mut self.session,
            Engine::Chart,
            self.parser.is_whole,
        )?))
    }

    /// Takes in an object that was added to the picture with its edges. Tells whether every answer so far still stands.
    fn take_in(&mut self, new: ObjectId) -> bool {
        let Checker { eval, relations, .. } = &mut self.session.rules.checker;

        relations.refresh(eval, new)
    }

    /// Tells whether, under `cover edges`, a new edge ends at an object that some group has already hidden.
    fn strands_an_edge(&self, new: ObjectId) -> bool {
        let (forest, store) = (self.session.forest(), &self.session.rules.checker.eval.store);
        let edges = store.scene.edges_at(new).iter().map(|edge| &store.scene.picture.edges()[edge.index()]);
        let is_hidden = |end: ObjectId| {
            let mut groups = forest.nodes().filter(|&node| store.covers.contains(forest.cover(node), end.index()));
            groups.any(|node| !forest.cells(node).contains(&Cell::Atom(Value::Object(end))))
        };
        store.grammar.covers_edges && edges.map(|edge| edge.from.min(edge.to)).any(is_hidden)
    }

    fn rebuild(&mut self) -> Result<(), Stop> {
        let picture = std::mem::take(&mut self.session.rules.checker.eval.store.scene.picture);
        self.session = self.parser.session(picture, &self.session.options, false);
        self.chart = Chart::new(self.parser.tables.head_first_rules());
        self.session.objects().to_vec().into_iter().try_for_each(|object| self.chart.add(&mut self.session, object))
    }
}
