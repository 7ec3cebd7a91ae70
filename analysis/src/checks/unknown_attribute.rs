use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use vgram_syntax::Span;

use super::needs::Needs;
use super::reads::Read;
use super::{Context, with_labels};

use crate::ir::{AttributeId, Field, SymbolId};
use crate::names::{self, Target};
use crate::{Code, Diagnostic, spelling};

pub(super) fn check(context: &Context<'_>, reads: &[Read], needs: &Needs, diagnostics: &mut Vec<Diagnostic>) {
    let optional = reads.iter().filter(|read| read.is_optional);
    let sometimes_known: FxHashSet<_> =
        optional.filter(|read| read.is_known(context)).map(|read| (read.path, read.attribute)).collect();
    // What is needed and unset is the fault of the rules that should set it.
    let is_excused = |read: &Read| {
        read.slot().is_some_and(|slot| needs.contains(slot))
            || (read.is_optional && sometimes_known.contains(&(read.path, read.attribute)))
    };
    let mut unknown: Vec<&Read> = reads.iter().filter(|read| !read.is_known(context) && !is_excused(read)).collect();
    unknown.sort_by_key(|read| read.path);
    unknown.dedup_by_key(|read| (read.path, read.attribute));

    // A name that nothing sets is one mistake, whichever symbols it is read of.
    let mut mistakes: IndexMap<(Option<SymbolId>, AttributeId), Vec<&Read>> = IndexMap::new();
    for read in unknown {
        let owner = read.owner.filter(|_| context.settable.is_assigned_anywhere(read.attribute));
        mistakes.entry((owner, read.attribute)).or_default().push(read);
    }
    for (index, reads) in mistakes.values().enumerate() {
        let others = reads[1..].iter().map(|read| (name_span(context, read), "also read here".into()));
        diagnostics.push(with_labels(describe(context, reads[0], index < spelling::MAX_SUGGESTIONS), others));
    }
    check_fringes(context, &mistakes.keys().map(|(_, attribute)| *attribute).collect(), diagnostics);
}

fn check_fringes(context: &Context<'_>, reported: &FxHashSet<AttributeId>, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = context.grammar;
    for (fringe, spans) in grammar.fringes.iter().zip(&context.facts.fringe_names) {
        for (attribute, path) in [fringe.lo, fringe.hi].into_iter().zip(*spans) {
            let read = Read {
                owner: Some(grammar.start),
                attribute,
                path,
                call: None,
                is_optional: false,
                rule: None,
                base: None,
                is_asked: false,
            };
            if !context.settable.is_assigned_anywhere(attribute)
                && !read.is_known(context)
                && !reported.contains(&attribute)
            {
                diagnostics.push(describe(context, &read, true));
            }
        }
    }
}

fn describe(context: &Context<'_>, read: &Read, suggest: bool) -> Diagnostic {
    let grammar = context.grammar;
    let name = &grammar.attributes[read.attribute];
    let (message, note) = match read.owner.map(|symbol| &grammar.symbols[symbol].name) {
        None => (
            format!("an object has no field `{name}`"),
            Some(format!("what a picture's file says of it is under `props`, as in `props.{name}`")),
        ),
        Some(symbol) if read.attribute.field().is_some() => (
            format!("`{symbol}` is a group, so it has no `{name}`"),
            Some("a group has a box and its attributes; pass the value up in one".into()),
        ),
        Some(symbol) => (format!("no rule of `{symbol}` sets `{name}`"), None),
    };
    let fields = Field::ALL
        .into_iter()
        .filter(|field| read.owner.is_none() || field.is_of_box())
        .map(|field| -> &str { field.name() });
    let attributes =
        read.owner.into_iter().flat_map(|symbol| context.settable.of(symbol)).map(|id| grammar.attributes[id].as_str());
    let nearest = if suggest { spelling::nearest(name, attributes.chain(fields)) } else { None };
    let mut error = Diagnostic::new(Code::UnknownAttribute, name_span(context, read), message).with_suggestion(nearest);
    error.notes.extend(note);
    with_labels(error, read.call.map(|call| (call, "it is passed in here".into())))
}

fn name_span(context: &Context<'_>, read: &Read) -> Span {
    let mut names = names::within(&context.facts.occurrences, read.path).iter();
    names.find(|name| name.target == Target::Attribute(read.attribute)).map_or(read.path, |name| name.span)
}
