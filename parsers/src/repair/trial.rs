//! A parse that asks only whether a picture is accepted, or how far it is from that.

use std::borrow::Cow;

use vgram_analysis::{Budget, Severity};
use vgram_pictures::{ObjectId, Picture};

use crate::cover::Cover;
use crate::rules::Checker;
use crate::session::Session;
use crate::{Finding, Options, Parser, engines, findings};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Distance {
    errors: usize,
    /// With no errors and no tree: one more than the objects that lie outside the largest group.
    unparsed: usize,
}

impl Distance {
    pub const NONE: Distance = Distance { errors: 0, unparsed: 0 };
}

pub(super) struct Trial {
    pub distance: Distance,
    pub errors: Vec<Finding>,
    /// The warnings of statements, if the picture is accepted.
    pub warnings: usize,
    /// The number of objects that are not ignored.
    pub visible: usize,
}

impl Parser<'_> {
    /// Gives nothing if the budget ends it.
    pub(super) fn trial(&self, picture: &Picture, options: &Options) -> Option<Trial> {
        let engine = options.engine?;
        let mut session = self.session(Cow::Borrowed(picture), options, self.prunes(engine));
        let (errors, visible) = (self.find(&mut session, Severity::Error), session.objects().len());
        if errors.is_empty() && visible > 0 {
            engines::run(engine, &mut session, &self.tables).ok()?;
        }
        let (mut distance, mut warnings) = (Distance { errors: errors.len(), unparsed: 0 }, 0);
        if !session.roots.is_empty() {
            warnings = self.find(&mut session, Severity::Warning).len();
        } else if errors.is_empty() {
            let (forest, covers) = (session.forest(), &session.rules.checker.eval.store.covers);
            distance.unparsed =
                1 + visible - forest.nodes().map(|node| covers.len(forest.cover(node))).max().unwrap_or(0);
        }
        session.meter().poll().ok()?;
        Some(Trial { distance, errors, warnings, visible })
    }

    fn find(&self, session: &mut Session, severity: Severity) -> Vec<Finding> {
        let Checker { grammar, eval, relations, .. } = &mut session.rules.checker;
        eval.scope.clear();
        let statements = grammar.findings.iter().filter(|it| self.is_whole && it.severity == Some(severity));
        statements.flat_map(|statement| findings::evaluate(eval, relations, statement, Cover::EMPTY)).collect()
    }

    /// The objects that the grammar does not ignore.
    #[doc(hidden)]
    pub fn visible_objects(&self, picture: &Picture, budget: &Budget) -> Vec<ObjectId> {
        let options = Options { budget: budget.clone(), ..Options::default() };
        self.session(Cow::Borrowed(picture), &options, false).objects().to_vec()
    }
}
