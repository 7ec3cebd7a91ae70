//! Where the objects and edges of a picture stand in its file.
//!
//! A reader records offsets. One pass over the file then turns those of all its pictures into lines and columns.

use crate::{EdgeId, ObjectId, Position};

#[derive(Clone, Copy, Debug)]
struct SourcePosition {
    offset: u32,
    line: u32,
    column: u32,
}

/// Both lists end at the last object or edge that was read from a file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Places {
    objects: Vec<SourcePosition>,
    edges: Vec<SourcePosition>,
    /// A text picture keeps only the places of these objects. Each begins a run of words in which a byte is a column.
    run_starts: Vec<ObjectId>,
    /// How many objects the runs hold.
    run_objects: usize,
}

/// The line of what a layer has emitted from a source that has no place.
const NO_LINE: u32 = u32::MAX;

impl Places {
    /// Gives the places of a picture that a layer has emitted.
    pub fn of_sources(objects: &[Option<Position>], edges: &[Option<Position>]) -> Places {
        let nowhere = SourcePosition { offset: 0, line: NO_LINE, column: 0 };
        let located = |position: &Option<Position>| position.map_or(nowhere, SourcePosition::located);
        Places {
            objects: objects.iter().map(located).collect(),
            edges: edges.iter().map(located).collect(),
            ..Places::default()
        }
    }

    pub fn push_object(&mut self, offset: usize) {
        self.objects.push(SourcePosition::at(offset));
    }

    pub fn push_located(&mut self, position: Position) {
        self.objects.push(SourcePosition::located(position));
    }

    /// Whether these are the places of a text picture that has so many objects.
    pub fn is_text(&self, object_count: usize) -> bool {
        !self.run_starts.is_empty() && self.run_objects == object_count
    }

    pub fn push_edge(&mut self, offset: usize) {
        self.edges.push(SourcePosition::at(offset));
    }

    pub fn start_run(&mut self, first: ObjectId, offset: usize) {
        self.run_starts.push(first);
        self.push_object(offset);
    }

    pub fn end_runs(&mut self, object_count: usize) {
        self.run_objects = object_count;
    }

    /// Puts everything at the place of the wrapping in which the picture was packed.
    pub fn move_all_to(&mut self, offset: usize) {
        self.objects.fill(SourcePosition::at(offset));
        self.edges.fill(SourcePosition::at(offset));
    }

    /// Gives each place the line and column of the position that `locate` has for its offset.
    pub fn relocate(&mut self, locate: impl Fn(usize) -> Position) {
        for place in self.objects.iter_mut().chain(&mut self.edges).filter(|place| place.line != NO_LINE) {
            let offset: usize = place.offset as usize;
            *place = SourcePosition::located(Position { offset, ..locate(offset) });
        }
    }

    /// `column_of` gives an object's display column in a text picture.
    pub fn of_object(&self, object: ObjectId, column_of: impl Fn(ObjectId) -> usize) -> Option<Position> {
        if self.run_starts.is_empty() {
            return self
                .objects
                .get(object.index())
                .filter(|place| place.line != NO_LINE)
                .map(|place| place.position(0));
        }
        let run = self.run_starts.partition_point(|&start| start <= object) - 1;
        (object.index() < self.run_objects)
            .then(|| self.objects[run].position(column_of(object) - column_of(self.run_starts[run])))
    }

    pub fn of_edge(&self, edge: EdgeId) -> Option<Position> {
        self.edges.get(edge.index()).filter(|place| place.line != NO_LINE).map(|place| place.position(0))
    }

    /// Gives each place its line and column in `text`.
    pub fn locate<'p>(all: impl Iterator<Item = &'p mut Places>, text: &str) {
        let mut places: Vec<&mut SourcePosition> =
            all.flat_map(|own| own.objects.iter_mut().chain(&mut own.edges)).collect();
        places.sort_by_key(|place| place.offset);
        let has_returns = text.contains('\r');
        let (mut done, mut line, mut column) = (0, 1, 1);
        for place in places {
            let offset = text.floor_char_boundary(place.offset as usize);
            let mut passed = &text[done..offset];
            let mut breaks = passed.bytes().filter(|&byte| byte == b'\n').count();
            if has_returns {
                breaks += passed.match_indices('\r').filter(|(at, _)| !text[done + at..].starts_with("\r\n")).count();
            }
            if breaks > 0 {
                (column, passed) = (1, passed.rsplit(['\n', '\r']).next().unwrap_or_default());
            }
            (done, line, column) = (offset, line + breaks, column + passed.chars().count());
            *place = SourcePosition { offset: offset as u32, line: line as u32, column: column as u32 };
        }
    }
}

impl SourcePosition {
    fn at(offset: usize) -> SourcePosition {
        SourcePosition { offset: u32::try_from(offset).unwrap_or(u32::MAX), line: 0, column: 0 }
    }

    fn located(Position { offset, line, column }: Position) -> SourcePosition {
        SourcePosition { line: line as u32, column: column as u32, ..SourcePosition::at(offset) }
    }

    fn position(self, further: usize) -> Position {
        Position {
            offset: self.offset as usize + further,
            line: self.line as usize,
            column: self.column as usize + further,
        }
    }
}
