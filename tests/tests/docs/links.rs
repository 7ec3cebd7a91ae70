//! Links resolve, and the README lists every page.

use std::path::Path;

use crate::assert_none;
use crate::page::{Page, is_markdown, manual};

#[test]
fn every_relative_link_leads_to_a_file_and_heading() {
    let mut faults: Vec<String> = Vec::new();
    for page in manual() {
        let broken =
            page.links.iter().filter(|link| !link.target.contains("://") && !resolves(&page.path, &link.target));
        faults.extend(broken.map(|link| format!("{}: nothing is at {}", link.place, link.target)));
    }
    assert_none(&faults);
}

#[test]
fn the_table_in_the_readme_has_every_page() {
    let pages = manual();
    let (readme, others) = pages.split_first().unwrap();
    let targets = others.iter().map(|page| format!("docs/{}", page.path.file_name().unwrap().display()));
    let missing = targets.filter(|target| !readme.links.iter().any(|link| link.is_in_table && link.target == *target));
    assert_none(&missing.map(|target| format!("README.md does not list {target}")).collect::<Vec<_>>());
}

fn resolves(page: &Path, target: &str) -> bool {
    let (file, fragment) = target.split_once('#').unwrap_or((target, ""));
    let path = if file.is_empty() { page.to_owned() } else { page.parent().unwrap().join(file) };
    let has_heading =
        || is_markdown(&path) && Page::read(&path).headings.iter().any(|heading| anchor(heading) == fragment);
    path.exists() && (fragment.is_empty() || has_heading())
}

/// As GitHub and VS Code make them.
fn anchor(heading: &str) -> String {
    heading
        .to_lowercase()
        .replace(' ', "-")
        .replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
}
