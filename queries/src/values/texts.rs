//! Strings. Each is interned, so equal strings have equal ids.
//!
//! `a + b` makes a rope, which refers to its two halves and is written out only when it is read. Text that grows with a
//! tree therefore costs linear time.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::meter::Meter;

/// What the tables take for each string, besides its characters.
const OVERHEAD_BYTES: usize = 24;

/// The length that is given for a string of 4 GiB or more. No budget has room to write it out.
const TOO_LONG: usize = usize::MAX / 4;

/// A string in the store: either interned, or a join that has yet to be written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Text(pub(super) u32);

impl Text {
    /// The id of a join has this bit.
    pub(super) const JOINED: u32 = 1 << 31;

    /// The interned string with this index. They are numbered in the order of their arrival.
    #[inline]
    pub(crate) fn interned(index: usize) -> Text {
        Text(index as u32)
    }

    #[inline]
    pub(crate) fn is_interned(self) -> bool {
        self.0 & Text::JOINED == 0
    }

    /// Its place among the interned strings, or among the joins.
    #[inline]
    pub(crate) fn index(self) -> usize {
        (self.0 & !Text::JOINED) as usize
    }
}

#[derive(Clone, Copy)]
struct Join {
    left: Text,
    right: Text,
    /// Its length in bytes, which saturates.
    len: u32,
    /// The same string interned, once it has been read. Until then it is the id of this join.
    written: Text,
}

/// An interned string in the table. It keeps its hash, so that the table can grow without reading any string again.
#[derive(Clone, Copy)]
struct Entry {
    text: Text,
    hash: u32,
}

#[derive(Clone)]
pub struct Texts {
    /// All interned strings, end to end.
    characters: String,
    /// Where each interned string begins in `characters`, and then where the last one ends.
    offsets: Vec<usize>,
    table: HashTable<Entry>,
    joins: Vec<Join>,
}

impl Default for Texts {
    fn default() -> Texts {
        Texts { characters: String::new(), offsets: vec![0], table: HashTable::new(), joins: Vec::new() }
    }
}

impl Texts {
    /// Interns a string that the grammar or the picture already holds, and so needs no charge.
    pub fn intern(&mut self, string: &str) -> Text {
        let hash = hash_of(string);
        if let Some(known) = self.find_hashed(string, hash) {
            return known;
        }
        self.characters.push_str(string);
        self.add_pending(hash)
    }

    /// Interns a string that has been computed.
    pub fn add(&mut self, string: &str, meter: &mut Meter) -> Text {
        let known_count = self.count();
        let text = self.intern(string);
        if self.count() > known_count {
            // The meter remembers a stop, and ends the work at its next step.
            let _ = meter.reserve_bytes(OVERHEAD_BYTES + string.len());
        }
        text
    }

    /// Gives the id of a string, if it has been interned.
    pub fn find(&self, string: &str) -> Option<Text> {
        self.find_hashed(string, hash_of(string))
    }

    /// The number of interned strings.
    pub fn count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The length of a text in bytes.
    #[inline]
    pub fn len(&self, text: Text) -> usize {
        if text.is_interned() {
            return self.range(text).len();
        }
        match self.joins[text.index()].len {
            u32::MAX => TOO_LONG,
            len => len as usize,
        }
    }

    pub fn join(&mut self, left: Text, right: Text, meter: &mut Meter) -> Text {
        let left_len = self.len(left);
        let right_len = self.len(right);
        if left_len == 0 {
            return right;
        }
        if right_len == 0 {
            return left;
        }
        meter.hold_bytes(size_of::<Join>());
        let text = Text(self.joins.len() as u32 | Text::JOINED);
        let len = u32::try_from(left_len.saturating_add(right_len)).unwrap_or(u32::MAX);
        self.joins.push(Join { left, right, len, written: text });
        text
    }

    /// Gives the interned form of a text. If writing it out is past the budget, the meter stops the work and the text is
    /// empty.
    #[inline]
    pub fn settle(&mut self, text: Text, meter: &mut Meter) -> Text {
        if text.is_interned() { text } else { self.write_out(text, meter) }
    }

    /// The characters of an interned text.
    #[inline]
    pub fn get(&self, text: Text) -> &str {
        debug_assert!(text.is_interned());
        &self.characters[self.range(text)]
    }

    /// Copies the characters of any text, without interning it. The caller has charged for them.
    pub fn to_string(&self, text: Text) -> String {
        let mut string = String::with_capacity(self.len(text));
        self.append_to(text, &mut string);
        string
    }

    /// Adds the characters of any text to `output`, without interning it. The caller has charged for them.
    pub fn append_to(&self, text: Text, output: &mut String) {
        if text.is_interned() {
            output.push_str(self.get(text));
            return;
        }
        // A rope is as deep as the tree that made it, so this keeps a stack of its own.
        let mut pending: smallvec::SmallVec<[Text; 16]> = smallvec::smallvec![text];
        while let Some(part) = pending.pop() {
            if part.is_interned() {
                output.push_str(self.get(part));
                continue;
            }
            let join = &self.joins[part.index()];
            if join.written.is_interned() {
                output.push_str(self.get(join.written));
            } else {
                pending.push(join.right);
                pending.push(join.left);
            }
        }
    }

    fn write_out(&mut self, text: Text, meter: &mut Meter) -> Text {
        let join = self.joins[text.index()];
        if join.written.is_interned() {
            return join.written;
        }
        // The string is held twice for a moment.
        if meter.reserve_bytes(self.len(text).saturating_mul(2)).is_err() {
            return self.intern("");
        }
        let string = self.to_string(text);
        let written = self.intern(&string);
        self.joins[text.index()].written = written;
        written
    }

    #[inline]
    fn range(&self, text: Text) -> Range<usize> {
        self.offsets[text.index()]..self.offsets[text.index() + 1]
    }

    fn find_hashed(&self, string: &str, hash: u32) -> Option<Text> {
        let entry = self.table.find(widened(hash), |entry| entry.hash == hash && self.get(entry.text) == string)?;
        Some(entry.text)
    }

    /// Makes a new string of the characters that have been added since the last one.
    fn add_pending(&mut self, hash: u32) -> Text {
        let text = Text::interned(self.count());
        self.offsets.push(self.characters.len());
        self.table.insert_unique(widened(hash), Entry { text, hash }, |entry| widened(entry.hash));
        text
    }
}

fn hash_of(string: &str) -> u32 {
    FxBuildHasher.hash_one(string.as_bytes()) as u32
}

/// The table reads both the lowest and the highest bits of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
