//! Makes an edge of each chain that leads from a figure to a figure, and says what was assumed or left out.

use super::captions::Caption;
use super::flow::{Flow, Way, Ways};
use super::geometry::simplified;
use super::pieces::Chains;
use super::{Drawing, Figure};
use crate::read::allowance::{Allowance, ITEM_BYTES};
use crate::read::connector::Connector;
use crate::{Marker, ObjectId, Page, ReadError};

pub(super) fn find(
    drawing: &mut Drawing<'_>,
    chains: &Chains,
    captions: &[Option<Caption>],
    page: &mut Page,
    allowance: &mut Allowance,
) -> Result<Vec<(Connector, [ObjectId; 2])>, ReadError> {
    let flow = Flow::new(chains);
    let mut all_ways: Vec<[Ways; 2]> = Vec::new();
    for chain in 0..chains.lines.len() {
        let ways = [0, 1].map(|side| flow.ways(chain, side));
        // Each host's route is searched for the place at which it is joined.
        let hosts = ways.iter().flatten().flatten().flat_map(|way| &way.hosts);
        let points: usize = hosts.map(|host| 1 + chains.lines[host.0].connector.route.len()).sum();
        allowance.spend(points * ITEM_BYTES / 8, "arrows that end on arrows")?;
        all_ways.push(ways);
    }
    let is_edge =
        |chain: usize| all_ways[chain].iter().all(Result::is_ok) && (0..2).all(|it| !flow.is_bracket(chain, it));
    let mut is_used: Vec<bool> = (0..chains.lines.len()).map(is_edge).collect();
    let mut edges = Vec::new();
    for (chain, ways) in all_ways.iter().enumerate().filter(|(chain, _)| is_edge(*chain)) {
        let [Ok(starts), Ok(ends)] = ways else { continue };
        for (start, end) in starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end))) {
            // A host that is no edge itself is a part of this one, and lends it its words.
            let hosts = start.hosts.iter().chain(end.hosts.iter().rev()).map(|host| host.0);
            let parts: Vec<usize> = [chain].into_iter().chain(hosts.filter(|&host| !is_edge(host))).collect();
            parts.iter().for_each(|&part| is_used[part] = true);
            let mut connector = connector(&flow, chains, &parts, [start, end]);
            if let Some(caption) = parts.iter().find_map(|&part| captions[part].as_ref()) {
                connector.props.entry("caption").or_insert(caption.text.as_str().into());
                let line = &chains.lines[chain];
                page.notes.push(format!("{} was taken as the caption of arrow {}", caption.title, line.title()));
                if let Some(text) = caption.figure {
                    drawing.figures[text].object.derive("caption_of", line.id());
                }
            }
            allowance.spend(ITEM_BYTES * (4 + connector.props.len()) + connector.label.len(), "edges")?;
            note_guesses(&drawing.figures, chains, chain, [start, end], page);
            edges.push((connector, [start, end].map(|way| ObjectId::new(way.figure))));
        }
    }
    for (chain, ways) in all_ways.iter().enumerate().filter(|(chain, _)| !is_used[*chain]) {
        let pieces =
            Some(chains.pieces[chain].len()).filter(|&count| count > 1).map(|count| format!(" in {count} pieces"));
        if let [Ok(held), Err(_)] | [Err(_), Ok(held)] = ways {
            page.loose_lines.push(ObjectId::new(held[0].figure));
        }
        page.warn(|| left_out(&drawing.figures, chains.lines[chain].title() + &pieces.unwrap_or_default(), ways));
    }
    Ok(edges)
}

/// Describes the edge whose own chain is the first of `parts`.
fn connector(flow: &Flow<'_>, chains: &Chains, parts: &[usize], ways: [&Way; 2]) -> Connector {
    let line = &chains.lines[parts[0]];
    let mut connector = line.connector.clone();
    for (tip, way) in connector.tips.iter_mut().zip(ways) {
        let Some(&(host, end)) = way.hosts.first() else { continue };
        let far = &chains.lines[host].connector.tips[end];
        tip.marker = far.marker.filter(|&marker| marker != Marker::None).or(tip.marker);
        tip.port = far.port.clone();
    }
    // An arrow that branches off a line has the direction of its own head, whatever marks the start of that line.
    if chains.is_directed(parts[0]) && connector.markers().iter().all(|marker| marker.is_arrowhead()) {
        connector.tips[0].marker = line.connector.tips[0].marker;
    }
    if let (Some(&first), Some(&last)) = (line.connector.route.first(), line.connector.route.last()) {
        let (before, after) = (flow.route(ways[0], first), flow.route(ways[1], last));
        connector.route = simplified(before.into_iter().rev().chain(connector.route).chain(after));
    }
    let labels = parts.iter().map(|&part| &chains.lines[part].connector.label);
    connector.label = labels.into_iter().find(|label| !label.is_empty()).cloned().unwrap_or_default();
    let pieces: Vec<&str> = parts.iter().flat_map(|&part| &chains.pieces[part]).map(String::as_str).collect();
    if pieces.len() > 1 {
        connector.props.entry("pieces").or_insert(pieces.into());
    }
    if line.is_hidden {
        connector.props.entry("hidden").or_insert("1".into());
    }
    connector
}

fn note_guesses(figures: &[Figure<'_>], chains: &Chains, chain: usize, ways: [&Way; 2], page: &mut Page) {
    let arrow = || chains.lines[chain].title();
    if chains.pieces[chain].len() > 1 {
        page.notes.push(format!(
            "{} lines meet end to end, so they are the one arrow {}",
            chains.pieces[chain].len(),
            arrow()
        ));
    }
    for (side, way) in ["start", "end"].into_iter().zip(ways) {
        let host = way.hosts.last().map(|host| format!("is on arrow {}", chains.lines[host.0].title()));
        if let Some(why) = host.as_deref().or(way.guess) {
            page.notes.push(format!(
                "the {side} of arrow {} {why}, so it was attached to {}",
                arrow(),
                figures[way.figure].title()
            ));
        }
    }
}

fn left_out(figures: &[Figure<'_>], arrow: String, ways: &[Ways; 2]) -> String {
    let shape = |ways: &[Way]| figures[ways[0].figure].title();
    match ways {
        [Ok(from), Err(why)] => format!("arrow {arrow} from {} is left out: its end {why}", shape(from)),
        [Err(why), Ok(to)] => format!("arrow {arrow} to {} is left out: its start {why}", shape(to)),
        [Err(why), Err(_)] => format!("arrow {arrow} is left out: its start {why}"),
        [Ok(_), Ok(_)] => format!("arrow {arrow} is left out: it is a bracket whose stem leads to no shape"),
    }
}
