//! The chart parser, fed one object at a time.
//!
//! A new object usually only adds groups, so the chart is extended. It is built afresh when the object changes an answer
//! that the chart has relied on, as when it comes between two neighbours.

use std::borrow::Cow;

use vgram_analysis::ir::SymbolId;
use vgram_analysis::{Engine, Grammar, Stop};
use vgram_pictures::{Edge, NewObject, ObjectId, Picture, PictureError, Stroke};
use vgram_queries::features::Cell;
use vgram_queries::values::Value;

use crate::answer;
use crate::engines::Chart;
use crate::forest::{Forest, NodeId};
use crate::options::Options;
use crate::outcome::{Outcome, ParseError};
use crate::parser::Parser;
use crate::rules::Applier;
use crate::session::Session;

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
        if !self.layers.is_empty() {
            let cause = "the grammar reads through a layer, which needs the whole picture at once";
            return Err(ParseError::NotApplicable(cause.to_owned()));
        }
        let picture = Picture::default();
        self.searcher.check_applicable(Engine::Chart, &picture, options)?;
        Ok(IncrementalChart {
            parser: self,
            session: self.searcher.bare_session(Cow::Owned(picture), options),
            chart: Chart::new(self.searcher.tables.head_first_rules()),
            is_assembled: false,
        })
    }
}

impl<'a> Attachment<'a> {
    /// The edge that this stands for, if `new` is the object being added.
    fn to_stroke(self, new: ObjectId) -> Stroke<'a> {
        match self {
            Attachment::To(other, label) => Stroke { from: new, to: other, label, undirected: false },
            Attachment::From(other, label) => Stroke { from: other, to: new, label, undirected: false },
            Attachment::Undirected(other, label) => Stroke { from: new, to: other, label, undirected: true },
            Attachment::Loop(label) => Stroke { from: new, to: new, label, undirected: false },
        }
    }
}

impl<'p> IncrementalChart<'p> {
    /// Adds an object with its edges, and parses as far as that allows.
    pub fn add(&mut self, object: NewObject<'_>, edges: &[Attachment<'_>]) -> Result<ObjectId, AddError> {
        let new: ObjectId = self.add_to_picture(object, edges)?;
        self.session.meter().poll()?;
        self.is_assembled = false;
        let earlier_answers_stand = self.session.rules.checker.eval.refresh(new);
        if earlier_answers_stand && !self.strands_an_edge(new) {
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
        let grammar: &'p Grammar = self.parser.grammar;
        let Applier { checker, forest, .. } = &self.session.rules;
        let mut groups: Vec<Recognised> = Vec::new();
        for node in forest.nodes() {
            let symbol: SymbolId = forest.symbol(node);
            if checker.grammar.symbols[symbol].helper.is_none() {
                let objects: Vec<ObjectId> = checker.eval.store.objects_in(forest.cover(node));
                groups.push(Recognised { symbol: &grammar.symbols[symbol].name, objects });
            }
        }
        groups.sort_by(|one, other| other.objects.len().cmp(&one.objects.len()).then_with(|| one.cmp(other)));
        // Nodes that differ only in their attributes are one group to the caller.
        groups.dedup();
        groups
    }

    /// The verdict on the picture so far. Its trace holds the steps since the last call.
    pub fn outcome(&mut self) -> Result<Outcome, ParseError> {
        if !self.is_assembled {
            self.is_assembled = true;
            if !self.session.objects().is_empty() {
                self.session.assemble()?;
            }
        }
        // A root of the smaller picture is none of this one, so every node is judged again.
        self.session.roots.clear();
        let nodes: Vec<NodeId> = self.session.forest().nodes().collect();
        for node in nodes {
            self.session.accept(node);
        }
        let outcome: Outcome =
            answer::conclude(self.parser.grammar, &mut self.session, Engine::Chart, self.parser.is_whole)?;
        Ok(answer::reject_for_errors(outcome, &self.session.rules.checker.eval.store.scene.picture))
    }

    /// Adds the object and its edges to the picture alone. The edges are checked first, so that a bad one adds nothing.
    fn add_to_picture(&mut self, object: NewObject<'_>, edges: &[Attachment<'_>]) -> Result<ObjectId, AddError> {
        let picture: &mut Picture = self.session.rules.checker.eval.store.scene.picture.to_mut();
        let new = ObjectId::new(picture.object_count());
        for edge in edges {
            let Stroke { from, to, .. } = edge.to_stroke(new);
            let later_end: ObjectId = from.max(to);
            if later_end > new {
                return Err(AddError::UnknownObject(later_end));
            }
        }
        picture.add_object(object)?;
        for edge in edges {
            let Stroke { from, to, label, undirected } = edge.to_stroke(new);
            picture.add_edge(from, to, label, undirected)?;
        }
        Ok(new)
    }

    /// Tells whether, under `cover edges`, a new edge ends at an object that some group has already hidden.
    fn strands_an_edge(&self, new: ObjectId) -> bool {
        if !self.session.grammar.covers_edges {
            return false;
        }
        let scene = self.session.scene();
        scene.edges_at(new).iter().any(|id| {
            let edge: Edge = scene.picture.edges()[id.index()];
            let older_end: ObjectId = edge.from.min(edge.to);
            self.is_hidden(older_end)
        })
    }

    /// Whether some group holds the object and exposes it in no attribute, so that no rule above can use its edges.
    fn is_hidden(&self, object: ObjectId) -> bool {
        let forest: &Forest = self.session.forest();
        let covers = &self.session.rules.checker.eval.store.covers;
        forest.nodes().any(|node| {
            covers.contains(forest.cover(node), object.index())
                && !forest.cells(node).contains(&Cell::Atom(Value::object(object)))
        })
    }

    /// Parses the picture again from its first object.
    fn rebuild(&mut self) -> Result<(), Stop> {
        let picture: Cow<'p, Picture> = std::mem::take(&mut self.session.rules.checker.eval.store.scene.picture);
        self.session = self.parser.searcher.bare_session(picture, &self.session.options);
        self.chart = Chart::new(self.parser.searcher.tables.head_first_rules());
        let objects: Vec<ObjectId> = self.session.objects().to_vec();
        for object in objects {
            self.chart.add(&mut self.session, object)?;
        }
        Ok(())
    }
}
