//! Mermaid's `linkStyle` names links by their numbers, which change as links come and go.

use std::sync::LazyLock;

use regex::Regex;
use vgram_analysis::Span;
use vgram_parsers::reading::Reading;
use vgram_pictures::{EdgeId, Format, Picture};

use super::Target;
use super::draft::{Draft, Splice};
use super::statement::Statement;

/// While links are edited, each `linkStyle` begins with this, and so is a comment.
const MASK: &str = "%%masked ";

static STYLE: LazyLock<Regex> = LazyLock::new(|| {
    let statement =
        format!(r"(?mR)^[ \t>]*(?<whole>(?<mask>(?:{MASK})?)linkStyle[ \t]+(?<links>\d+(?:[ \t]*,[ \t]*\d+)*).*)");
    Regex::new(&statement).expect("the pattern is sound")
});

/// Has `rewrite` change the links, and keeps each style with the links that had it.
pub fn kept(target: Target<'_>, rewrite: impl FnOnce(Draft) -> Option<Draft>) -> Option<Draft> {
    let edges =
        (0..target.picture.edges().len()).filter_map(|edge| target.picture.edge_details(EdgeId::new(edge)).position());
    let start = edges.map(|at| at.offset).min().unwrap_or(target.text.len());
    let end = ["```", "\n~~~"]
        .iter()
        .filter_map(|fence| target.text[start..].find(fence))
        .min()
        .map_or(target.text.len(), |at| start + at);
    let masks = STYLE
        .captures_iter(&target.text[..end])
        .filter_map(|style| style.name("mask"))
        .filter(|mask| mask.start() > start);
    let masks = Vec::from_iter(masks.map(|mask| (Span::new(mask.start(), mask.end()), MASK.to_owned())));
    let draft = rewrite(Draft::new(target.text).with(masks.clone())?)?;
    if masks.is_empty() {
        return Some(draft);
    }
    let after =
        Reading::within(target.budget).text(&draft.text, Format::Mermaid).ok()?.into_iter().nth(target.page)?.picture;
    let numbers = new_numbers(target.picture, &after);
    let restored =
        STYLE.captures_iter(&draft.text).filter(|style| !style["mask"].is_empty()).flat_map(|style| -> Vec<Splice> {
            let [whole, mask, links] = ["whole", "mask", "links"]
                .map(|name| style.name(name).map_or_else(Span::default, |it| Span::new(it.start(), it.end())));
            let kept = style["links"].split(',').filter_map(|link| *numbers.get(link.trim().parse::<usize>().ok()?)?);
            match Vec::from_iter(kept.map(|link| link.to_string())).join(if style["links"].contains(", ") {
                ", "
            } else {
                ","
            }) {
                kept if kept.is_empty() => vec![Statement { span: whole, groups: Vec::new() }.deleted(&draft.text)],
                kept => vec![(mask, String::new()), (links, kept)],
            }
        });
    draft.with(restored.collect())
}

/// A link that is not there as it was has become one of those that are new, if any is.
fn new_numbers(before: &Picture, after: &Picture) -> Vec<Option<usize>> {
    let links = |picture: &Picture| {
        let ends = picture.edges().iter().map(|it| {
            ([it.from, it.to].map(|end| picture.object(end).id().into_owned()), picture.label(it.label).to_owned())
        });
        Vec::from_iter(ends.map(Some))
    };
    let mut unclaimed = links(after);
    let mut claim = |is_wanted: &dyn Fn(&Option<_>) -> bool| {
        unclaimed.iter().position(is_wanted).inspect(|&found| unclaimed[found] = None)
    };
    let same = Vec::from_iter(links(before).iter().map(|link| claim(&|it| it == link)));
    same.into_iter().map(|found| found.or_else(|| claim(&Option::is_some))).collect()
}
