//! The files of one grammar, laid end to end in one space of offsets, as in the source map of rustc.
//!
//! A [`Span`] is thus two numbers whatever file it lies in. The root file begins at 0, so the spans of a grammar of one
//! file are offsets in that file's own text.

use vgram_syntax::Span;

use crate::standard;

/// Finds and reads the files that a grammar names. This crate opens none itself.
pub trait Loader {
    /// Finds the file that `path` means where the file named `importer` has it, or tells why it cannot be read.
    fn find(&self, path: &str, importer: &str) -> Result<Located, String>;

    /// Gives the text of a located file, or the reason that it cannot be read.
    fn read(&self, name: &str) -> Result<String, String>;

    /// Tells whether another grammar imports this file, which then needs no rules.
    fn is_library(&self, _name: &str) -> bool {
        false
    }

    /// Finds the grammars that import this file, directly or through others.
    fn importers(&self, _name: &str) -> Vec<Located> {
        Vec::new()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Located {
    /// What to call the file in messages.
    pub name: String,
    /// Every path to one file gives the same identity.
    pub identity: String,
}

/// The loader of a grammar that is no file. It can import the built-in grammars alone.
pub struct NoFiles;

impl Loader for NoFiles {
    fn find(&self, _path: &str, _importer: &str) -> Result<Located, String> {
        Err("only a grammar in a file can import other files".to_owned())
    }

    fn read(&self, _name: &str) -> Result<String, String> {
        Err("there are no files".to_owned())
    }
}

/// Hands out the files of a map again, with some of their text replaced.
pub(crate) struct Rewritten<'a> {
    pub sources: &'a SourceMap,
    /// The edits are in order, and do not overlap.
    pub edits: &'a [(Span, String)],
    pub is_library: bool,
}

impl Loader for Rewritten<'_> {
    fn find(&self, path: &str, importer: &str) -> Result<Located, String> {
        let files = &self.sources.files;
        let imports = files.iter().filter(|file| file.name == importer).flat_map(|file| &file.imports);
        let file = imports
            .filter(|import| import.path == path)
            .find_map(|import| import.file)
            .ok_or("it has not been read")?;
        Ok(Located { name: files[file].name.clone(), identity: files[file].identity.clone() })
    }

    fn read(&self, name: &str) -> Result<String, String> {
        let file = self.sources.files.iter().find(|file| file.name == name).ok_or("it has not been read")?;
        Ok(self.sources.text_with(file, self.edits))
    }

    fn is_library(&self, _name: &str) -> bool {
        self.is_library
    }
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
    pub identity: String,
    pub imports: Vec<Import>,
    /// The path in the root file's `import` or `through` by which it was first reached.
    reached_by: Span,
}

impl SourceFile {
    pub fn is_built_in(&self) -> bool {
        self.identity.starts_with(standard::PREFIX)
    }
}

#[derive(Clone, Debug)]
pub struct Import {
    pub path: String,
    /// The place of the path.
    pub span: Span,
    /// A file that cannot be read has no id.
    pub file: Option<FileId>,
    /// Whether a `through` names the file, and not an `import`.
    pub is_layer: bool,
}

#[derive(Clone, Debug)]
pub struct SourceMap {
    text: String,
    files: index_vec::IndexVec<FileId, SourceFile>,
    /// The layers that come before those of the root file, though no statement names them.
    outer_layers: Vec<OuterLayer>,
    question: Option<FileId>,
}

/// An expression that is asked of a grammar from outside. It is resolved as a sample's check is.
#[derive(Clone, Copy, Debug)]
pub struct Question<'q> {
    pub text: &'q str,
    /// The extent of the layer whose names it uses, if it does not use those of the grammar itself.
    pub layer: Option<Span>,
    /// The name of the symbol of `self`, if that is not the start symbol.
    pub start: Option<&'q str>,
}

/// What messages call the file that holds a [`Question`].
const QUESTION_FILE: &str = "expression";

/// A layer that a command puts first.
#[derive(Clone, Debug)]
pub struct OuterLayer {
    pub located: Located,
    pub text: String,
    /// It has none until it has been added to the map.
    pub(crate) file: Option<FileId>,
}

impl OuterLayer {
    pub fn new(located: Located, text: String) -> OuterLayer {
        OuterLayer { located, text, file: None }
    }
}

impl SourceMap {
    /// Begins a map with its root file.
    pub fn new(name: &str, text: String) -> SourceMap {
        SourceMap::of_file(Located { name: name.to_owned(), identity: name.to_owned() }, text)
    }

    /// Begins a map with a root file that other files can import.
    pub fn of_file(Located { name, identity }: Located, text: String) -> SourceMap {
        let root = SourceFile {
            name,
            identity,
            span: Span::new(0, text.len()),
            imports: Vec::new(),
            reached_by: Span::default(),
        };
        SourceMap { text, files: index_vec::index_vec![root], outer_layers: Vec::new(), question: None }
    }

    /// Puts these layers before the grammar's own.
    #[must_use]
    pub fn with_outer_layers(self, outer_layers: Vec<OuterLayer>) -> SourceMap {
        SourceMap { outer_layers, ..self }
    }

    pub(crate) fn outer_layers(&self) -> &[OuterLayer] {
        &self.outer_layers
    }

    /// Adds the file of the outer layer with this index, unless the map has it already.
    pub(crate) fn load_outer_layer(&mut self, index: usize) -> FileId {
        let OuterLayer { located, text, .. } = self.outer_layers[index].clone();
        let known: Option<FileId> = self.files.position(|file| file.identity == located.identity);
        let file: FileId = known.unwrap_or_else(|| self.add_file(located, &text, Span::default()));
        *self.outer_layers[index].file.insert(file)
    }

    /// Adds the text of a question as the last file, so that every other span is what it would be without it.
    pub(crate) fn add_question(&mut self, question: &Question) -> Span {
        let located = Located { name: QUESTION_FILE.to_owned(), identity: String::new() };
        let file: FileId = self.add_file(located, question.text, Span::default());
        self.question = Some(file);
        self.files[file].span
    }

    /// Begins a map of the same root file with another text.
    #[must_use]
    pub fn edited(&self, text: String) -> SourceMap {
        let SourceFile { name, identity, .. } = self.files[FileId::ROOT].clone();
        SourceMap::of_file(Located { name, identity }, text).with_outer_layers(self.outer_layers.clone())
    }

    /// Adds the file that `importer` names by `path` at `span`. Each file is read once, so files may name one another.
    pub(crate) fn load(&mut self, loader: &dyn Loader, mut import: Import, importer: FileId) -> Result<FileId, String> {
        let file = self.find_or_read(loader, &import.path, importer, self.in_root(import.span));
        import.file = file.clone().ok();
        self.files[importer].imports.push(import);
        file
    }

    /// The file that the path at this place names, if it could be read.
    pub(crate) fn file_named_at(&self, path: Span) -> Option<FileId> {
        let imports: &[Import] = &self.file_at(path.start).imports;
        imports[imports.binary_search_by_key(&path, |import| import.span).ok()?].file
    }

    /// Names a place as `file:line`, or as `line 3` if its file has no name.
    pub(crate) fn place_name(&self, offset: usize) -> String {
        let file: &SourceFile = self.file_at(offset);
        let before: &str = &self.text[file.span.start..offset];
        let line: usize = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        if file.name.is_empty() { format!("line {line}") } else { format!("{}:{line}", file.name) }
    }

    fn find_or_read(
        &mut self,
        loader: &dyn Loader,
        path: &str,
        importer: FileId,
        reached_by: Span,
    ) -> Result<FileId, String> {
        let built_in = standard::read(path).transpose()?;
        let Located { name, identity } = match built_in {
            Some(_) => Located { name: path.to_owned(), identity: path.to_owned() },
            None => loader.find(path, &self.files[importer].name)?,
        };
        if let Some(known) = self.files.position(|file| file.identity == identity) {
            return Ok(known);
        }
        let text = built_in.map_or_else(|| loader.read(&name), |text| Ok(text.to_owned()))?;
        Ok(self.add_file(Located { name, identity }, &text, reached_by))
    }

    fn add_file(&mut self, Located { name, identity }: Located, text: &str, reached_by: Span) -> FileId {
        // The line break keeps the end of one file apart from the start of the next.
        self.text.push('\n');
        let span = Span::new(self.text.len(), self.text.len() + text.len());
        self.text += text;
        self.files.push(SourceFile { name, identity, span, imports: Vec::new(), reached_by })
    }

    pub fn is_in_root(&self, span: Span) -> bool {
        span.start <= self.files[FileId::ROOT].span.end
    }

    pub fn is_in_question(&self, span: Span) -> bool {
        self.question.is_some_and(|file| self.files[file].span.start <= span.start)
    }

    /// It is empty if nothing is asked.
    pub(crate) fn question_text(&self) -> &str {
        self.question.map_or("", |file| &self.text[self.files[file].span.range()])
    }

    /// Gives a place in the root file as it is, and for any other the `import` that leads there.
    pub fn in_root(&self, span: Span) -> Span {
        if self.is_in_root(span) { span } else { self.file_at(span.start).reached_by }
    }

    /// The file that has this identity.
    pub fn file_with(&self, identity: &str) -> Option<&SourceFile> {
        self.files().iter().find(|file| file.identity == identity)
    }

    pub fn file_at(&self, offset: usize) -> &SourceFile {
        &self.files[self.locate(offset).0]
    }

    /// The text of all the files, which any span of the grammar can slice.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn root_text(&self) -> &str {
        &self.text[self.files[FileId::ROOT].span.range()]
    }

    /// Gives a file's text after those of the edits that lie in it. They must be in order, and not overlap.
    pub fn text_with(&self, file: &SourceFile, edits: &[(Span, String)]) -> String {
        let (mut text, mut copied) = (String::new(), file.span.start);
        for (span, new) in edits.iter().filter(|(span, _)| (file.span.start..=file.span.end).contains(&span.start)) {
            text.extend([&self.text[copied..span.start], new]);
            copied = span.end;
        }
        text + &self.text[copied..file.span.end]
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
