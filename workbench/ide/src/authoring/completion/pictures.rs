//! Completions that come from pictures: the words in the samples, and the files that could be samples.

use std::collections::BTreeSet;

use std::path::Path;
use std::time::Duration;

use vgram_analysis::Span;
use vgram_analysis::grammar::SampleSource;
use vgram_parsers::reading::Reading;
use vgram_pictures::{Format, Page};

use super::super::Kind;
use super::super::source::Source;
use super::{Completion, escaped};
use crate::host::Host;
use crate::samples::Folder;

/// Someone is typing, so what cannot be read at once is left out.
const READING_TIME: Duration = Duration::from_millis(500);
const MAX_FILE_BYTES: u64 = 2 << 20;
const MAX_WORDS: usize = 1000;

#[derive(Default)]
pub(super) struct Vocabulary {
    pub kinds: BTreeSet<String>,
    pub labels: BTreeSet<String>,
    pub props: BTreeSet<String>,
}

impl Vocabulary {
    pub fn of(source: &Source<'_>, folder: Folder<'_>) -> Vocabulary {
        let mut found = Vocabulary::default();
        let budget = folder.host.budget().with_time_limit(READING_TIME);
        let reading: Reading = Reading::within(&budget);
        for sample in source.grammar.samples.iter().take_while(|_| budget.poll().is_ok()) {
            match &sample.source {
                SampleSource::Inline { format, text, .. } => {
                    found.add(Format::from_name(format).and_then(|format| reading.text(text, format).ok()));
                }
                SampleSource::Files(pattern) => {
                    let paths = folder.files_matching(pattern, &budget).and_then(Result::ok).unwrap_or_default();
                    paths
                        .iter()
                        .take_while(|_| budget.poll().is_ok())
                        .for_each(|path| found.add(read(folder.host, path, &reading)));
                }
            }
        }
        found
    }

    fn add(&mut self, pages: Option<Vec<Page>>) {
        let note = |words: &mut BTreeSet<String>, word: &str| {
            if words.len() < MAX_WORDS && !word.is_empty() && !words.contains(word) {
                words.insert(word.to_owned());
            }
        };
        for picture in pages.iter().flatten().map(|page| &page.picture) {
            for object in picture.objects() {
                note(&mut self.kinds, object.kind());
                object.props().for_each(|(name, _)| note(&mut self.props, name));
            }
            picture.edges().iter().for_each(|edge| note(&mut self.labels, picture.label(edge.label)));
        }
    }
}

fn read(host: &dyn Host, path: &Path, reading: &Reading) -> Option<Vec<Page>> {
    host.metadata(path).filter(|metadata| metadata.len <= MAX_FILE_BYTES)?;
    host.read_pictures(path, reading).ok()
}

/// The folders for the part of a path that the cursor is in, and what `offers` makes of each file and its name.
pub(super) fn paths(
    text: &str,
    folder: Folder<'_>,
    content: Span,
    offset: usize,
    offers: impl Fn(&Path, &str) -> Vec<String>,
) -> (Span, Vec<Completion>) {
    let typed = &text[content.start..offset];
    let parent = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
    let end = text[offset..content.end].find('/').map_or(content.end, |slash| offset + slash + 1);
    let listing = folder.path.map(|path| folder.host.list(&path.join(parent)));
    let mut folders = BTreeSet::new();
    let mut files = BTreeSet::new();
    for path in listing.unwrap_or_default() {
        let Some(name) = path.file_name().and_then(|name| name.to_str()) else { continue };
        if name.starts_with('.') {
            continue;
        } else if folder.host.metadata(&path).is_some_and(|metadata| metadata.is_folder) {
            folders.insert(format!("{name}/"));
        } else {
            files.extend(offers(&path, name));
        }
    }
    let choices = files.iter().map(|name| (name, Kind::File)).chain(folders.iter().map(|name| (name, Kind::Folder)));
    let choices = choices.map(|(name, kind)| Completion::new(escaped(name), kind));
    (Span::new(content.start + parent.len(), end), choices.collect())
}
