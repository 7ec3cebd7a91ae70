//! What a grammar has to say to whoever drew a picture: findings, and repairs.
//!
//! The findings are the grammar's own, then its rejection if none of those is an error, then the lines that end on nothing.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::time::Duration;

use vgram_analysis::Severity;
use vgram_parsers::repair::Names;
use vgram_parsers::{Finding, Parser, Refusal, WantedAttributes};
use vgram_pictures::Page;
use vgram_render::findings;
use vgram_render::schema::lint::Lint;
use vgram_render::schema::picture::PictureFinding;

use super::{ParseRequest, Parsed, Pipeline};

impl Pipeline<'_> {
    /// Gives nothing for a picture of which the grammar ignores everything. A `repair_time` of zero asks for no repairs.
    pub fn lint(self, page: &mut Cow<'_, Page>, repair_time: Duration) -> Result<Option<Lint>, Refusal> {
        self.grammar.with_parser(self.start, |parser| self.lint_with(parser, page, repair_time))
    }

    fn lint_with(
        self,
        parser: &Parser,
        page: &mut Cow<'_, Page>,
        repair_time: Duration,
    ) -> Result<Option<Lint>, Refusal> {
        let Some(visible) = self.tokenise_and_list_visible(parser, page)? else { return Ok(None) };
        let picture = &page.picture;
        let request = ParseRequest {
            max_trees: 0,
            attributes: WantedAttributes::None,
            repair_time: Some(repair_time),
            ..ParseRequest::default()
        };
        let Parsed { outcome, repairs } = self.parse_tokens(parser, picture, &request)?;

        let names = Names::new(picture, picture);
        let mut found: Vec<Finding> = outcome.findings;
        let has_error = found.iter().any(|finding| finding.severity == Severity::Error);
        if !has_error && let Err(rejection) = &outcome.verdict {
            found.push(names.rejected(rejection));
        }
        let mut findings: Vec<PictureFinding> =
            found.iter().map(|finding| findings::to_json(picture, finding)).collect();

        let drawn = picture.original();
        let is_emitted: bool = picture.lineage().is_some();
        let drawn_names = LazyCell::new(|| Names::new(drawn, drawn));
        for &attached_end in &page.loose_lines {
            if parser.reads_edges() && (is_emitted || visible.binary_search(&attached_end).is_ok()) {
                let finding: PictureFinding = findings::to_json(drawn, &drawn_names.loose_line(attached_end));
                findings.push(PictureFinding { is_of_layer: is_emitted, ..finding });
            }
        }

        // A finding about the whole picture stands where that begins, since a file may hold many.
        let first_object = visible.first().map(|&object| picture.object(object)).or_else(|| drawn.objects().next());
        let picture_start = first_object.and_then(|object| object.position());
        for finding in &mut findings {
            if finding.line.is_none() {
                finding.line = picture_start.map(|position| position.line);
                finding.column = picture_start.map(|position| position.column);
            }
        }
        Ok(Some(Lint { accepted: outcome.verdict.is_ok(), findings, repairs: repairs.unwrap_or_default() }))
    }
}
