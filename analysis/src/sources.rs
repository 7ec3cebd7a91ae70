//! The files of one grammar, laid end to end in one space of offsets, as in the source map of rustc.
//!
//! A [`Span`] is thus two numbers whatever file it lies in. The root file begins at 0, so the spans of a grammar of one
//! file are offsets in that file's own text.

use vgram_syntax::Span;

/// Finds and reads the files that a grammar names. This crate opens none itself.
pub trait Loader {
    /// Gives the name of the file that `path` means where the file `importer` has it. Every path to one file must give
    /// the same name.
    fn locate(&self, path: &str, importer: &str) -> String;

    /// Gives the text of a located file, or the reason that it cannot be read.
    fn read(&self, name: &str) -> Result<String, String>;
}

/// Why a file was not added to a [`SourceMap`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name} cannot be read: {cause}")]
pub struct LoadError {
    pub name: String,
    pub cause: String,
}

index_vec::define_index_type! {
    /// Files are numbered in the order in which they were loaded.
    pub struct FileId = u32;
}

impl FileId {
    pub const ROOT: FileId = FileId::from_raw_unchecked(0);
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub name: String,
    /// The offsets that its text takes.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct SourceMap {
    text: String,
    files: index_vec::IndexVec<FileId, SourceFile>,
}

impl SourceMap {
    /// Begins a map with its root file.
    pub fn new(name: &str, text: String) -> SourceMap {
        let root = SourceFile { name: name.to_owned(), span: Span::new(0, text.len()) };
        SourceMap { text, files: index_vec::index_vec![root] }
    }

    /// Adds the file that `importer` names by `path`. Each file is read once, so files may name one another.
    pub fn load(&mut self, loader: &dyn Loader, path: &str, importer: FileId) -> Result<FileId, LoadError> {
        let name = loader.locate(path, &self.files[importer].name);
        if let Some(known) = self.files.position(|file| file.name == name) {
            return Ok(known);
        }
        let text = loader.read(&name).map_err(|cause| LoadError { name: name.clone(), cause })?;
        // The line break keeps the end of one file apart from the start of the next.
        self.text.push('\n');
        let span = Span::new(self.text.len(), self.text.len() + text.len());
        self.text += &text;
        Ok(self.files.push(SourceFile { name, span }))
    }

    /// The text of all the files, which any span of the grammar can slice.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The files in the order of their ids.
    pub fn files(&self) -> &[SourceFile] {
        self.files.as_raw_slice()
    }

    /// Gives the file that holds an offset, and the offset in that file's own text.
    pub fn locate(&self, offset: usize) -> (FileId, usize) {
        let file = FileId::new(self.files().partition_point(|file| file.span.start <= offset) - 1);
        (file, offset - self.files[file].span.start)
    }
}
