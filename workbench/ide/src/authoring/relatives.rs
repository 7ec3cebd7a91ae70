//! The other grammars in which a name may stand, and the places that it has in them all.

use std::collections::HashSet;

use vgram_analysis::names::Target;
use vgram_analysis::sources::{Located, SourceFile, SourceMap};
use vgram_analysis::{Analysis, Budget, Span, Stop, Wanted, analyse_sources};
use vgram_syntax::ast::{self, Modifier};

use super::source::{Name, Source};
use crate::host::Host;

/// Analyses those of a grammar's imports, and of `others`, that spell the name at `offset` or else `new_name`. An imported
/// file is analysed as a root too, since only then do its samples count.
pub fn relatives(
    (source, offset): (&Source<'_>, usize),
    new_name: Option<&str>,
    others: impl FnOnce() -> Vec<Located>,
    host: &dyn Host,
    budget: &Budget,
) -> Result<Vec<Analysis>, Stop> {
    let is_shared = |name: &Name| !matches!(name.target, Target::Local(_) | Target::Label(..));
    let Some(name) = source.name_at(offset).filter(is_shared) else { return Ok(Vec::new()) };
    let words = [Some(source.spelling(name.token).trim_matches('"')), new_name];
    let imports = source.files[1..].iter().filter(|file| !file.is_built_in());
    let imports = imports.map(|file| Located { name: file.name.clone(), identity: file.identity.clone() });
    let mut seen = HashSet::from([source.files[0].identity.clone()]);
    let files = imports.chain(others()).filter(|file| seen.insert(file.identity.clone())).filter_map(|file| {
        let text = host.read(&file.name).ok()?;
        words.iter().flatten().any(|word| text.contains(word)).then(|| SourceMap::of_file(file, text))
    });
    files.map(|root| analyse_sources(root, host, Wanted::Errors, budget, host)).collect()
}

/// Gives for each grammar the names that stand for the same as `sought` does in the first. Two grammars agree on the
/// names in a file that they share, and an `override` is one name with what it replaces.
pub(super) fn namesakes(sources: &[Source<'_>], sought: Name) -> Vec<Vec<Name>> {
    let pairs =
        sources.iter().flat_map(|source| overrides(source).into_iter().map(|pair| pair.map(|span| source.place(span))));
    let pairs = Vec::from_iter(pairs);
    let mut places = HashSet::from([sources[0].place(sought.span)]);
    loop {
        let known = places.len();
        let found = Vec::from_iter(sources.iter().map(|source| {
            let at_places = source.names.iter().filter(|name| places.contains(&source.place(name.span)));
            let identities: HashSet<(Target, bool)> = at_places.map(Name::identity).collect();
            let names =
                Vec::from_iter(source.names.iter().copied().filter(|name| identities.contains(&name.identity())));
            places.extend(names.iter().map(|name| source.place(name.span)));
            names
        }));
        for pair in &pairs {
            if pair.iter().any(|place| places.contains(place)) {
                places.extend(pair);
            }
        }
        if places.len() == known {
            return found;
        }
    }
}

/// Gives the name of each `override`, with that of a declaration which it replaces.
pub(super) fn overrides(source: &Source<'_>) -> Vec<[Span; 2]> {
    let declared = |file: &SourceFile| {
        let statements = ast::with_inline_layers(&source.analysis.syntax_at(file.span.start).statements).into_iter();
        statements.flat_map(|it| it.kind.declared().into_iter().map(|(_, name)| (it.modifier, name)))
    };
    let mut pairs = Vec::new();
    for file in source.files {
        for (_, name) in declared(file).filter(|(modifier, _)| *modifier == Some(Modifier::Override)) {
            let others = imported_by(source.sources(), file).into_iter().flat_map(declared);
            let replaced = others.filter(|(modifier, other)| {
                other.text == name.text && matches!(modifier, None | Some(Modifier::Override))
            });
            pairs.extend(replaced.map(|(_, other)| [name.span, other.span]));
        }
    }
    pairs
}

fn imported_by<'a>(sources: &'a SourceMap, importer: &'a SourceFile) -> Vec<&'a SourceFile> {
    let mut reached = vec![importer];
    let mut next = 0;
    while let Some(&file) = reached.get(next) {
        let imports = file.imports.iter().filter(|import| !import.is_layer);
        for imported in imports.filter_map(|import| Some(&sources.files()[import.file?.index()])) {
            reached.extend(reached.iter().all(|known| known.span != imported.span).then_some(imported));
        }
        next += 1;
    }
    reached.split_off(1)
}
