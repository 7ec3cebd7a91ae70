//! The pages of the manual, as code blocks, links and headings.

use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};
use vgram_tests::project_root;

#[derive(Default)]
pub struct Page {
    pub path: PathBuf,
    pub headings: Vec<String>,
    pub blocks: Vec<Block>,
    pub links: Vec<Link>,
}

pub struct Block {
    /// `file:line`
    pub place: String,
    pub language: String,
    pub text: String,
    /// The headings above it, the outermost first.
    pub section: Vec<String>,
}

pub struct Link {
    pub place: String,
    pub target: String,
    pub is_in_table: bool,
}

/// The README, then the pages in `docs/`.
pub fn manual() -> Vec<Page> {
    let entries = fs::read_dir(project_root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<PathBuf> = entries.filter(|path| is_markdown(path)).collect();
    paths.sort();
    [project_root().join("README.md")].iter().chain(&paths).map(|path| Page::read(path)).collect()
}

pub fn is_markdown(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "md")
}

impl Page {
    pub fn read(path: &Path) -> Page {
        let source = fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        let place = |offset: usize| format!("{}:{}", path.display(), source[..offset].matches('\n').count() + 1);
        let mut page = Page { path: path.to_owned(), ..Page::default() };
        let (mut text, mut language, mut section) = (String::new(), String::new(), Vec::new());
        let mut is_in_table = false;
        for (event, range) in Parser::new_ext(&source, Options::ENABLE_TABLES).into_offset_iter() {
            match event {
                Event::Text(part) | Event::Code(part) => text += &part,
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::End(TagEnd::Heading(level)) => {
                    section.truncate(level as usize - 1);
                    section.push(text.clone());
                    page.headings.push(text.clone());
                }
                Event::Start(Tag::CodeBlock(kind)) => {
                    text.clear();
                    language = if let CodeBlockKind::Fenced(info) = kind { info.to_string() } else { String::new() };
                }
                Event::End(TagEnd::CodeBlock) => page.blocks.push(Block {
                    place: place(range.start),
                    language: language.clone(),
                    text: text.clone(),
                    section: section.clone(),
                }),
                Event::Start(Tag::Table(_)) => is_in_table = true,
                Event::End(TagEnd::Table) => is_in_table = false,
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(Link { place: place(range.start), target: dest_url.to_string(), is_in_table });
                }
                _ => {}
            }
        }
        page
    }
}

impl Block {
    /// The file that a grammar is to be saved as, if its first line is like `// sum.vgram`.
    pub fn file_name(&self) -> Option<&str> {
        let name = self.text.lines().next()?.strip_prefix("// ")?;
        (self.language == "vgram" && name.ends_with(".vgram") && !name.contains([' ', '/'])).then_some(name)
    }
}
