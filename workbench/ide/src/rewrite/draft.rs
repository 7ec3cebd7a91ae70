//! A text that is changed step by step, and remembers how it differs from the original.

use vgram_analysis::Span;

pub type Splice = (Span, String);

pub fn insert(offset: usize, text: impl Into<String>) -> Splice {
    (Span::new(offset, offset), text.into())
}

#[derive(Clone)]
pub struct Draft {
    pub text: String,
    /// These have the offsets of the original, are in order, and do not touch.
    changes: Vec<Splice>,
}

impl Draft {
    pub fn new(text: &str) -> Draft {
        Draft { text: text.to_owned(), changes: Vec::new() }
    }

    /// Makes splices, all of which have the offsets of the text as it is now. It fails if two overlap.
    pub fn with(&self, mut splices: Vec<Splice>) -> Option<Draft> {
        splices.sort_by_key(|(span, _)| *span);
        let mut draft = splices.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start).then(|| self.clone())?;
        splices.iter().rev().for_each(|(span, new)| draft.splice(*span, new));
        Some(draft)
    }

    /// Joins the splice with the earlier changes that it touches.
    fn splice(&mut self, span: Span, new: &str) {
        let mut joined = span;
        let mut growth = 0_isize;
        let [mut growth_before, mut growth_through]: [isize; 2] = [0; 2];
        self.changes.retain(|(old, text)| {
            let start = old.start.wrapping_add_signed(growth);
            growth += text.len() as isize - old.range().len() as isize;
            if start + text.len() < span.start {
                [growth_before, growth_through] = [growth; 2];
            } else if start <= span.end {
                joined = Span::new(joined.start.min(start), joined.end.max(start + text.len()));
                growth_through = growth;
                return false;
            }
            true
        });
        let old = Span::new(
            joined.start.wrapping_add_signed(-growth_before),
            joined.end.wrapping_add_signed(-growth_through),
        );
        self.changes
            .push((old, [&self.text[joined.start..span.start], new, &self.text[span.end..joined.end]].concat()));
        self.changes.sort_by_key(|(old, _)| *old);
        self.text.replace_range(span.range(), new);
    }

    /// Gives the edits that turn `original` into this, without what each would leave as it is.
    pub fn edits(&self, original: &str) -> Vec<Splice> {
        let same = |one: &mut dyn Iterator<Item = char>, other: &mut dyn Iterator<Item = char>| -> usize {
            one.zip(other).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
        };
        let trimmed = self.changes.iter().map(|(span, new)| {
            let old = &original[span.range()];
            let mut head = same(&mut old.chars(), &mut new.chars());
            // An editor has no position between CR and LF.
            head -= usize::from(old[..head].ends_with('\r'));
            let mut tail = same(&mut old[head..].chars().rev(), &mut new[head..].chars().rev());
            tail -= usize::from(tail > 0 && old[..old.len() - tail].ends_with('\r'));
            (Span::new(span.start + head, span.end - tail), new[head..new.len() - tail].to_owned())
        });
        trimmed.filter(|(span, new)| span.start < span.end || !new.is_empty()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_three_splices_give_edits_that_make_the_same_text() {
        let original = "abcde";
        let splices = |length: usize| {
            let spans = (0..=length)
                .flat_map(move |start| (start..=length.min(start + 2)).map(move |end| Span::new(start, end)));
            spans.flat_map(|span| ["", "c", "xy"].map(|new| (span, new.to_owned())))
        };
        let mut drafts = vec![Draft::new(original)];
        for _ in 0..3 {
            drafts = drafts
                .iter()
                .flat_map(|it| splices(it.text.len()).map(|splice| it.with(vec![splice]).unwrap()))
                .collect();
        }
        for draft in drafts {
            let mut text = original.to_owned();
            draft.edits(original).iter().rev().for_each(|(span, new)| text.replace_range(span.range(), new));
            assert_eq!(text, draft.text);
        }
    }
}
