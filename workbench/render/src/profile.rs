//! Where a parse spent its work: as a table, and as the advice that follows a refusal.

use std::io::{self, Write};

use vgram_analysis::{Engine, Span, Stop};
use vgram_parsers::profile::{Cost, DefinitionKind, Profile, Source, Split};
use vgram_parsers::{ParseError, Refusal};

use crate::diagnostics::Listing;
use crate::schema::profile as schema;
use crate::text::{count, escape};

const MAX_NAMED: usize = 3;
const MAX_RULE_CHARACTERS: usize = 60;
/// With more groups than this for each object, or items or steps for each group, a parse is far from linear.
const MANY_GROUPS: usize = 5;
const MUCH_WORK: usize = 100;

/// Says in one line why there is no answer. `how_to_raise` follows the words that name the limit.
pub fn explain(refusal: &Refusal, how_to_raise: &str) -> String {
    [format!("{}{how_to_raise}", refusal.error)].into_iter().chain(blame(refusal)).collect::<Vec<_>>().join("; ")
}

/// Names what did most of a refused parse's work, and then says what to try.
pub fn blame(refusal: &Refusal) -> Vec<String> {
    let Some(profile) = &refusal.profile else { return Vec::new() };
    let is_slow = matches!(refusal.error, ParseError::Stopped(Stop::Time(_)));
    let measure: &str = if is_slow { "steps" } else { "items" };
    let weight = |cost: &Cost| if is_slow { cost.steps } else { cost.items };
    let mut worst = Vec::from_iter(&profile.costs);
    worst.sort_by_key(|cost| std::cmp::Reverse(weight(cost)));
    let total: f64 = worst.iter().map(|cost| weight(cost) as f64).sum();
    let share = |cost: &Cost| 100.0 * weight(cost) as f64 / total;
    let named = worst.iter().take(MAX_NAMED).enumerate().filter(|(place, cost)| *place == 0 || share(cost) >= 10.0);
    let named = Vec::from_iter(named.map(|(_, cost)| format!("{} ({:.0}%)", title(&cost.source, "`"), share(cost))));
    let Some(first) = worst.first().filter(|_| total > 0.0) else { return Vec::new() };
    vec![format!("most {measure} came from {}", named.join(", ")), advice(profile, first)]
}

fn advice(profile: &Profile, worst: &Cost) -> String {
    let splits =
        profile.splits.iter().filter(|split| split.values >= 2.0 && split.groups * 10 >= profile.splits[0].groups);
    let splits = Vec::from_iter(
        splits.take(MAX_NAMED).map(|split| format!("{} ({:.0} values)", split_title(split, "`"), split.values)),
    );
    let is_head_driven = !matches!(
        profile.engine,
        Engine::Lr | Engine::Rendezvous | Engine::Earley | Engine::Fringe | Engine::Chart | Engine::Reduce
    );
    let is_beyond_groups = worst.items.max(worst.steps) > MUCH_WORK * worst.groups.max(profile.objects);
    match worst.source {
        _ if !splits.is_empty() => format!(
            "groups of the same objects are kept apart by {}; try to read less of that in checks, costs and equations that can clash",
            splits.join(", ")
        ),
        _ if is_head_driven => "the head-driven engines are never linear; try `lr` or `earley`".to_owned(),
        Source::Rule { .. } if worst.groups > MANY_GROUPS * profile.objects => format!(
            "it made {} of {}; try a stricter relation such as a `nearest` one, a check that fails early, or a set",
            count(worst.groups, "group"),
            count(profile.objects, "object")
        ),
        Source::Rule { .. } if is_beyond_groups => {
            "it does much for each group that it makes; try shorter lists and strings in its clauses, or fewer ways to fill it".to_owned()
        }
        Source::Finding { .. } | Source::Definition { kind: DefinitionKind::Let | DefinitionKind::Terminal, .. }
            if is_beyond_groups =>
        {
            "try to go through fewer objects in its loops, or to make shorter lists and strings".to_owned()
        }
        _ if is_beyond_groups => "try relations that fewer pairs meet, or fewer trees".to_owned(),
        _ => format!("that is in proportion to the picture's {}; try to split the picture", count(profile.objects, "object")),
    }
}

fn title(source: &Source, quote: &str) -> String {
    match source {
        Source::Rule { number, text, .. } => {
            let end = text.char_indices().nth(MAX_RULE_CHARACTERS).map_or(text.len(), |(end, _)| end);
            format!("rule {number}, {quote}{}{}{quote}", &text[..end], if end < text.len() { "…" } else { "" })
        }
        Source::Finding { code, .. } => format!("the finding {quote}{code}{quote}"),
        Source::Definition { kind, name, .. } => format!("{} {quote}{name}{quote}", kind.keyword()),
        Source::Picture => "ignoring, ranking and the answer".to_owned(),
    }
}

fn split_title(Split { symbol, attribute, .. }: &Split, quote: &str) -> String {
    match attribute {
        Some(attribute) => format!("{quote}{symbol}.{attribute}{quote}"),
        None => format!("what its rule reads of each {quote}{symbol}{quote}"),
    }
}

pub fn write_text(out: &mut impl Write, profile: &Profile) -> io::Result<()> {
    writeln!(out, "profile:\n  {:>10} {:>10} {:>10}  of", "items", "steps", "groups")?;
    for Cost { source, items, steps, groups } in &profile.costs {
        writeln!(out, "  {items:>10} {steps:>10} {groups:>10}  {}", escape(&title(source, "")))?;
    }
    profile.splits.iter().try_for_each(|split| {
        writeln!(out, "  {:.1} groups of the same objects differ in {}", split.values, escape(&split_title(split, "")))
    })
}

pub fn to_json<'a>(profile: &'a Profile, listing: &Listing) -> schema::Profiled<'a> {
    let costs = profile.costs.iter().map(|cost| cost_to_json(cost, listing));
    let attributes = profile.splits.iter().map(|split| schema::Split {
        symbol: &split.symbol,
        attribute: split.attribute.as_deref(),
        values: split.values,
    });
    schema::Profiled { profile: schema::Profile { costs: costs.collect(), attributes: attributes.collect() } }
}

fn cost_to_json<'a>(cost: &'a Cost, listing: &Listing) -> schema::Cost<'a> {
    let mut json = schema::Cost {
        rule: None,
        finding: None,
        function: None,
        terminal: None,
        relation: None,
        place: None,
        items: cost.items,
        steps: cost.steps,
        groups: cost.groups,
    };
    let span: Option<Span> = match &cost.source {
        Source::Rule { number, span, .. } => {
            json.rule = Some(*number);
            Some(*span)
        }
        Source::Finding { code, span } => {
            json.finding = Some(code);
            Some(*span)
        }
        Source::Definition { kind, name, span } => {
            match kind {
                DefinitionKind::Let => json.function = Some(name),
                DefinitionKind::Terminal => json.terminal = Some(name),
                DefinitionKind::Relation => json.relation = Some(name),
            }
            *span
        }
        Source::Picture => None,
    };
    json.place = span.map(|span| listing.place(span));
    json
}
