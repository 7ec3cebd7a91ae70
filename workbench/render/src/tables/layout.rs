//! Columns and wrapped lists, measured in a terminal's cells.

use unicode_width::UnicodeWidthStr;

use crate::text::{count, escape};

const LINE_WIDTH: usize = 120;

/// Rows of cells under a header. Columns come in titled groups, with a bar between two groups.
pub(super) struct Columns {
    /// Each group's title, and its number of columns.
    pub groups: Vec<(&'static str, usize)>,
    /// The first row is the header.
    pub rows: Vec<Vec<String>>,
}

impl Columns {
    pub fn text(&self) -> String {
        let mut widths: Vec<usize> = vec![0; self.groups.iter().map(|(_, count)| count).sum()];
        for row in &self.rows {
            widths.iter_mut().zip(row).for_each(|(width, cell)| *width = escape(cell).width().max(*width));
        }
        let mut end = 0;
        let mut groups = Vec::new();
        for &(title, count) in &self.groups {
            let columns = end..end + count;
            end += count;
            let width = widths[columns.clone()].iter().sum::<usize>() + 2 * count.saturating_sub(1);
            groups.push((title, columns, width.max(title.width())));
        }
        let line = |parts: Vec<String>| parts.join(" | ").trim_end().to_owned() + "\n";
        let mut text = String::new();
        if groups.iter().any(|(title, ..)| !title.is_empty()) {
            text += &line(groups.iter().map(|(title, _, width)| pad(title, *width)).collect());
        }
        for (index, row) in self.rows.iter().enumerate() {
            let parts = groups.iter().map(|(_, columns, width)| {
                let cells: Vec<String> = columns.clone().map(|column| pad(&row[column], widths[column])).collect();
                pad(&cells.join("  "), *width)
            });
            text += &line(parts.collect());
            if index == 0 {
                text += &groups.iter().map(|(.., width)| "-".repeat(*width)).collect::<Vec<_>>().join("-+-");
                text.push('\n');
            }
        }
        text
    }
}

fn pad(text: &str, width: usize) -> String {
    let text = escape(text);
    text.to_string() + &" ".repeat(width.saturating_sub(text.width()))
}

/// Appends a lead and a list with commas, on as many lines as it takes.
pub(super) fn push_wrapped(text: &mut String, lead: &str, entries: impl IntoIterator<Item = String>) {
    const INDENT: &str = "        ";

    text.push_str(lead);
    let mut column = lead.width();
    for (index, entry) in entries.into_iter().enumerate() {
        let width = entry.width();
        if index > 0 {
            let wraps = column + width + ", ,".len() > LINE_WIDTH;
            text.extend(if wraps { [",\n", INDENT] } else { [", ", ""] });
            column = if wraps { INDENT.len() } else { column + 2 };
        }
        text.push_str(&entry);
        column += width;
    }
    text.push('\n');
}

/// The line that ends a list which was cut short.
pub(super) fn omission(total: usize, shown: usize, noun: &str) -> String {
    match total.saturating_sub(shown) {
        0 => String::new(),
        rest => format!("… {} left out; `vgram tables` prints them all\n", count(rest, noun)),
    }
}
