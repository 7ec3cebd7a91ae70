//! What a caller wants of one parse, and the one place where that becomes the parser's [`Options`].

use std::time::Duration;

use vgram_analysis::{Budget, Engine};
use vgram_parsers::profile::Profiling;
use vgram_parsers::{Options, ParseError, WantedAttributes};
use vgram_pictures::{ObjectId, Picture};
use vgram_render::text::quote;

/// What is wanted of one parse. The default asks for the verdict and the best tree.
#[derive(Clone, Copy)]
pub struct ParseRequest<'a> {
    /// An engine in place of that of the settings.
    pub engine: Option<Engine>,
    /// The id of the object at which the search begins.
    pub from: Option<&'a str>,
    /// The id of the object that must be the first leaf.
    pub first: Option<&'a str>,
    pub unknown_id: UnknownId,
    pub max_trees: usize,
    /// Whether to give the attributes of the last tree returned, and not of the best.
    pub describes_last_tree: bool,
    /// The node of that tree whose attributes to give, by its index in pre-order.
    pub described_node: usize,
    /// The number of the layer whose own parse is wanted, in place of the grammar's.
    pub layer: Option<usize>,
    pub attributes: WantedAttributes<&'a str>,
    pub trace: bool,
    /// Whether to tell where the work went. A parse that reaches a limit always does.
    pub profile: bool,
    /// The index of the sample whose checks are tested.
    pub sample: Option<usize>,
    /// Whether to list the rules that the trees use.
    pub coverage: bool,
    /// A lower limit on items than that of the settings.
    pub max_items: Option<usize>,
    /// How long to search for the repairs of a rejected picture, if they are wanted.
    pub repair_time: Option<Duration>,
    /// The index of the one error that they are to mend, if not all.
    pub only_error: Option<usize>,
}

impl Default for ParseRequest<'_> {
    fn default() -> Self {
        ParseRequest {
            engine: None,
            from: None,
            first: None,
            unknown_id: UnknownId::Refuse,
            max_trees: 1,
            describes_last_tree: false,
            described_node: 0,
            layer: None,
            attributes: WantedAttributes::All,
            trace: false,
            profile: false,
            sample: None,
            coverage: false,
            max_items: None,
            repair_time: None,
            only_error: None,
        }
    }
}

/// What to do if the picture has no object with the id in `from` or `first`.
#[derive(Clone, Copy, PartialEq)]
pub enum UnknownId {
    Refuse,
    /// A view remembers its choice of object while the user edits the picture, so that object may be gone.
    Ignore,
}

/// The objects whose ids a request gives.
#[derive(Clone, Copy, Default)]
pub struct ChosenObjects {
    pub from: Option<ObjectId>,
    pub first: Option<ObjectId>,
}

impl<'a> ParseRequest<'a> {
    /// Asks for no more than it takes to print the attribute at a path such as `sem.text`.
    pub fn only_for_attribute(self, path: &'a str) -> ParseRequest<'a> {
        // If a longer path leads nowhere, the message lists all attributes, although its first one may be set.
        let attributes = if path.contains('.') { WantedAttributes::All } else { WantedAttributes::OneIfSet(path) };
        ParseRequest { attributes, max_trees: 0, ..self }
    }

    /// The options for one search within `budget`. The `run_engine` is the user's choice for all pictures.
    pub(crate) fn to_options(self, run_engine: Option<Engine>, chosen: ChosenObjects, budget: &Budget) -> Options {
        let mut options = Options::default();
        options.engine = self.engine.or(run_engine);
        options.from = chosen.from;
        options.first = chosen.first;
        options.max_trees = self.max_trees;
        options.describes_last_tree = self.describes_last_tree;
        options.described_node = self.described_node;
        options.attributes = match self.attributes {
            WantedAttributes::All => WantedAttributes::All,
            WantedAttributes::None => WantedAttributes::None,
            WantedAttributes::OneIfSet(name) => WantedAttributes::OneIfSet(name.to_owned()),
        };
        options.json_spelling = Some(vgram_render::json::SPELLING);
        options.trace = self.trace;
        options.profiling = if self.profile { Profiling::Always } else { Profiling::OnRefusal };
        options.sample = self.sample;
        options.coverage = self.coverage;
        options.budget = budget.capped_at_items(self.max_items.unwrap_or(usize::MAX));
        options
    }

    pub(super) fn find_objects(&self, picture: &Picture) -> Result<ChosenObjects, ParseError> {
        Ok(ChosenObjects {
            from: self.find_object(picture, self.from, "--from")?,
            first: self.find_object(picture, self.first, "--first")?,
        })
    }

    /// Looks up the id that a `flag` gave, if it gave one.
    fn find_object(&self, picture: &Picture, id: Option<&str>, flag: &str) -> Result<Option<ObjectId>, ParseError> {
        let Some(id) = id else { return Ok(None) };
        let found: Option<ObjectId> = picture.find(id);
        if found.is_none() && self.unknown_id == UnknownId::Refuse {
            let cause = format!("{flag}: no object has the id {}; `vgram picture` lists them", quote(id));
            return Err(ParseError::NotApplicable(cause));
        }
        Ok(found)
    }
}
