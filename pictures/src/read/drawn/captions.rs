//! Free text that a reader of the drawing would take as the label of a shape or of a line.

use std::collections::BTreeMap;

use super::geometry::{Area, centre, contains, grown};
use super::index::Index;
use super::pieces::Chains;
use super::{Drawing, End, Line, Role, title};
use crate::read::allowance::Allowance;
use crate::{Page, ReadError};

/// A text of more characters is a remark, and no label.
const MAX_LENGTH: usize = 60;
/// A caption's letters are no further than this from its line.
const REACH: f64 = 45.0;
/// A second line is a rival unless it is this many times as far as the nearest, and [`MARGIN`] more.
const RATIO: f64 = 1.3;
const MARGIN: f64 = 4.0;
/// Each round can settle a text because another text has taken its rival.
const ROUNDS: usize = 4;

pub(super) struct Caption {
    pub text: String,
    /// What a message calls it.
    pub title: String,
    /// The object that it is, unless it is a stray label.
    pub figure: Option<usize>,
}

/// Gives each shape that has no text the free texts that lie in it. An arrow on such a text is on the shape.
pub(super) fn of_shapes(
    drawing: &mut Drawing<'_>,
    index: &Index,
    page: &mut Page,
    allowance: &Allowance,
) -> Result<(), ReadError> {
    let mut texts_of: BTreeMap<usize, Vec<(Area, usize)>> = BTreeMap::new();
    for (text, area) in free_texts(drawing) {
        allowance.step()?;
        let fits = |shape: &usize| {
            let shape = &drawing.figures[*shape];
            shape.text().is_empty()
                && area.iter().all(|&corner| contains(grown(shape.outline.area(), REACH / 2.0), corner))
        };
        if let Some(shape) = shape_under(drawing, index, area).filter(fits) {
            texts_of.entry(shape).or_default().push((area, text));
        }
    }
    let mut owners: BTreeMap<usize, usize> = BTreeMap::new();
    for (shape, mut texts) in texts_of {
        allowance.step()?;
        texts.sort_by(|([a, _], _), ([b, _], _)| a[1].total_cmp(&b[1]).then(a[0].total_cmp(&b[0])));
        let caption = texts.iter().map(|text| drawing.figures[text.1].text()).collect::<Vec<_>>().join("\n");
        let (id, name) = (drawing.figures[shape].id().to_owned(), drawing.figures[shape].title());
        drawing.figures[shape].object.derive("caption", caption);
        for (_, text) in texts {
            page.notes
                .push(format!("the text {} was taken as the caption of shape {name}", drawing.figures[text].title()));
            drawing.figures[text].object.derive("caption_of", id.as_str());
            owners.insert(text, shape);
        }
    }
    for end in drawing.lines.iter_mut().flat_map(|line| &mut line.ends) {
        if let End::Figure(text, _) = *end
            && let Some(&shape) = owners.get(&text)
        {
            *end = End::Figure(shape, Some("is on the caption of a shape"));
        }
    }
    Ok(())
}

/// Gives each chain the short text that is clearly nearer to it than to any other.
pub(super) fn of_lines(
    drawing: &Drawing<'_>,
    chains: &Chains,
    index: &Index,
    page: &mut Page,
    allowance: &Allowance,
) -> Result<Vec<Option<Caption>>, ReadError> {
    let mut open = candidates(drawing, chains, index, page, allowance)?;
    open.sort_by(|a, b| a.nearest.total_cmp(&b.nearest));
    let mut captions: Vec<Option<Caption>> = chains.lines.iter().map(|_| None).collect();
    for round in 0..ROUNDS {
        // A line that already has words is no rival, but that counts only once the clear cases are settled.
        let is_free = |captions: &[Option<Caption>], chain: usize| {
            round == 0 || captions[chain].is_none() && chains.lines[chain].connector.label.is_empty()
        };
        let choices: Vec<Vec<usize>> = open
            .iter()
            .map(|text| text.chains.iter().copied().filter(|&it| is_free(&captions, it)).collect())
            .collect();
        let mut left = Vec::new();
        for (text, choice) in open.into_iter().zip(choices) {
            allowance.step()?;
            match choice[..] {
                [chain] if captions[chain].is_none() => captions[chain] = Some(text.caption),
                _ => left.push(text),
            }
        }
        open = left;
    }
    for Candidate { caption, chains: near, .. } in open {
        let arrow = |place: usize| chains.lines[near[place]].title();
        page.warn(|| match near.len() {
            1 => format!("{} is no caption: arrow {} has a nearer one", caption.title, arrow(0)),
            _ => {
                format!("{} is no caption: it is as near to arrow {} as to arrow {}", caption.title, arrow(0), arrow(1))
            }
        });
    }
    Ok(captions)
}

struct Candidate {
    caption: Caption,
    /// The nearest chain and its rivals.
    chains: Vec<usize>,
    nearest: f64,
}

fn candidates(
    drawing: &Drawing<'_>,
    chains: &Chains,
    index: &Index,
    page: &mut Page,
    allowance: &Allowance,
) -> Result<Vec<Candidate>, ReadError> {
    let mut is_joined = vec![false; drawing.figures.len()];
    for end in chains.lines.iter().flat_map(|line| &line.ends) {
        if let End::Figure(figure, _) = *end {
            is_joined[figure] = true;
        }
    }
    // A slip of the mouse leaves a line that never gets out of its shape.
    let is_slip = |line: &Line| match line.ends {
        [End::Figure(a, _), End::Figure(b, _)] if a == b => {
            line.connector.route.iter().all(|&it| contains(grown(drawing.figures[a].outline.area(), MARGIN), it))
        }
        _ => false,
    };
    let is_slip: Vec<bool> = chains.lines.iter().map(is_slip).collect();
    let is_taken =
        |text: usize| drawing.figures[text].object.props.as_ref().is_some_and(|it| it.contains_key("caption_of"));
    let texts = free_texts(drawing)
        .filter(|&(text, _)| !is_joined[text] && !is_taken(text))
        .map(|(text, area)| (Some(text), "the text", drawing.figures[text].id(), drawing.figures[text].text(), area));
    let labels =
        drawing.stray_labels.iter().map(|it| (None, "the edge label", it.id.as_str(), it.text.as_str(), it.area));
    let mut found: Vec<Candidate> = Vec::new();
    for (figure, what, id, text, area) in texts.chain(labels) {
        allowance.step()?;
        if figure.is_some() && shape_under(drawing, index, area).is_some() {
            continue;
        }
        let is_short = (1..=MAX_LENGTH).contains(&text.chars().count());
        let mut segments = index.segments_near(area, RATIO * REACH + MARGIN).filter(|_| is_short).unwrap_or_default();
        segments.retain(|near| !is_slip[chains.chain_of[near.line]]);
        let title = format!("{what} {}", title(id, text));
        let Some(nearest) = segments.first().map(|near| near.distance).filter(|&nearest| nearest <= REACH) else {
            if figure.is_none() {
                page.warn(|| format!("{title} is left out: it belongs to no arrow"));
            }
            continue;
        };
        let rivals = segments.iter().take_while(|near| near.distance <= RATIO * nearest + MARGIN);
        let mut near: Vec<usize> = rivals.map(|near| chains.chain_of[near.line]).collect();
        near.sort_unstable();
        near.dedup();
        found.push(Candidate { caption: Caption { text: text.to_owned(), title, figure }, chains: near, nearest });
    }
    Ok(found)
}

/// Gives each visible text with the area of its letters.
fn free_texts(drawing: &Drawing<'_>) -> impl Iterator<Item = (usize, Area)> {
    drawing.figures.iter().enumerate().filter_map(|(index, figure)| match figure.role {
        Role::Text(area) if figure.is_drawn() && !figure.text().is_empty() => Some((index, area)),
        _ => None,
    })
}

/// Gives the topmost shape, containers aside, in which the middle of a text lies.
fn shape_under(drawing: &Drawing<'_>, index: &Index, area: Area) -> Option<usize> {
    let pile = index.figures.meeting([centre(area); 2])?.into_iter();
    pile.filter(|&it| drawing.figures[it].role == Role::Shape && drawing.figures[it].outline.holds(centre(area))).max()
}
