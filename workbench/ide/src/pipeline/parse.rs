//! Takes one picture through the stages of a parse: tokenising, the search within its limits, and repairs.

use std::borrow::Cow;
use std::time::Duration;

use vgram_analysis::ir::SymbolId;
use vgram_parsers::repair::RepairOptions;
use vgram_parsers::{Options, Outcome, Parser, Refusal};
use vgram_pictures::{ObjectId, Page, Picture};
use vgram_render::findings;
use vgram_render::schema::lint::Repair;

use super::{ChosenObjects, ParseRequest, RunnableGrammar, Settings, is_short_of_room};
use crate::host::Lane;

/// A grammar that is ready for pictures, on one thread of a run.
#[derive(Clone, Copy)]
pub struct Pipeline<'a> {
    pub grammar: RunnableGrammar<'a>,
    /// Another start symbol than the grammar's own, for pictures that are only a part.
    pub start: Option<SymbolId>,
    pub settings: &'a Settings,
    pub lane: &'a dyn Lane,
}

/// The answer for one picture.
pub struct Parsed {
    pub outcome: Outcome,
    /// The repairs, the best first, if they were asked for.
    pub repairs: Option<Vec<Repair>>,
}

impl Pipeline<'_> {
    /// Parses a page. The answer refers to the page as this leaves it, since tokenising gives it other objects.
    pub fn parse(self, page: &mut Cow<'_, Page>, request: &ParseRequest<'_>) -> Result<Parsed, Refusal> {
        self.grammar.with_parser(self.start, |parser| {
            self.grammar.tokenise_with(parser, page, &self.settings.picture_budget())?;
            self.parse_tokens(parser, &page.picture, request)
        })
    }

    /// Like [`Pipeline::parse`], but gives nothing for a picture of which the grammar ignores everything, such as a diagram
    /// of another kind in the same Markdown.
    pub fn parse_unless_ignored(
        self,
        page: &mut Cow<'_, Page>,
        request: &ParseRequest<'_>,
    ) -> Result<Option<Parsed>, Refusal> {
        self.grammar.with_parser(self.start, |parser| {
            if self.tokenise_and_list_visible(parser, page)?.is_none() {
                return Ok(None);
            }
            Ok(Some(self.parse_tokens(parser, &page.picture, request)?))
        })
    }

    /// Parses a tokenised picture once more, to compare one engine or start with another.
    pub(crate) fn parse_again(
        self,
        picture: &Picture,
        request: &ParseRequest<'_>,
        from: Option<ObjectId>,
    ) -> Result<Outcome, Refusal> {
        let chosen = ChosenObjects { from, first: None };
        self.grammar.with_parser(self.start, |parser| self.search(parser, picture, request, chosen))
    }

    /// Gives the objects that the grammar does not ignore, in order. Gives nothing for a picture to pass over: one that
    /// has no such object, and of which no layer has anything to say.
    pub(super) fn tokenise_and_list_visible(
        self,
        parser: &Parser,
        page: &mut Cow<'_, Page>,
    ) -> Result<Option<Vec<ObjectId>>, Refusal> {
        let budget = self.settings.picture_budget();
        self.grammar.tokenise_with(parser, page, &budget)?;
        let visible = parser.visible_objects(&page.picture, &budget);
        // The list is cut short if the budget ended while it was made.
        budget.poll()?;
        if visible.is_empty() && !parser.have_layers_objected(&page.picture, &self.settings.picture_budget()) {
            return Ok(None);
        }
        Ok(Some(visible))
    }

    pub(super) fn parse_tokens(
        self,
        parser: &Parser,
        picture: &Picture,
        request: &ParseRequest<'_>,
    ) -> Result<Parsed, Refusal> {
        let chosen: ChosenObjects = request.find_objects(picture)?;
        let mut outcome = self.search(parser, picture, request, chosen)?;
        let repairs: Option<Vec<Repair>> = match request.repair_time {
            None => None,
            Some(Duration::ZERO) => Some(Vec::new()),
            Some(time) => {
                let budget = self.settings.picture_budget();
                let options = RepairOptions { first: chosen.first, time, budget, only_error: request.only_error };
                // This also makes the rejection mark what the best repair touches.
                let found = parser.repair(picture, &mut outcome, &options)?;
                Some(findings::repairs_to_json(&found))
            }
        };
        Ok(Parsed { outcome, repairs })
    }

    fn search(
        self,
        parser: &Parser,
        picture: &Picture,
        request: &ParseRequest<'_>,
        chosen: ChosenObjects,
    ) -> Result<Outcome, Refusal> {
        let parse = |options: &Options| match request.layer {
            Some(number) => parser.parse_layer(picture, number, options),
            None => parser.parse_or_refuse(picture, options),
        };
        let needs_more = |result: &Result<Outcome, Refusal>| match result {
            Ok(outcome) => outcome.needs_more_items,
            Err(refusal) => is_short_of_room(&refusal.error),
        };
        self.settings.in_lane(self.lane, request, chosen, parse, needs_more)
    }
}
