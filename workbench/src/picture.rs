//! A picture that has been read, with what names it in a result.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use vgram_analysis::Budget;
use vgram_parsers::reading::Reading;
use vgram_pictures::{Format, Page};
use vgram_render::picture::page_title;

use crate::commands::{PictureSource, Sheet};
use crate::results::written_text;
use crate::{DrawingFormat, Error, ErrorKind, Limits, request};

pub(crate) const UNKNOWN_FORMAT: &str = "the file's name does not tell its format";

/// What the command line calls bytes that come from no file.
const UNNAMED: &str = "-";

/// The objects and edges of one diagram. A clone shares them.
#[derive(Clone)]
pub struct Picture {
    file: Arc<str>,
    /// The file, with the page if it has several.
    title: String,
    page: Arc<Page>,
}

impl Picture {
    /// Reads the pictures in a file's bytes. There is at least one. In results, their `file` is `-`.
    ///
    /// One bad Mermaid diagram does not hide the others in its Markdown. It is listed, and gives its error when it is used.
    pub fn read_all(bytes: &[u8], format: Format) -> Result<Vec<Picture>, Error> {
        request::answer(|| Picture::read(UNNAMED, bytes, format, &Limits::default()))
    }

    /// Like [`Picture::read_all`], for a file whose `name` tells its format. In results, that name is their `file`.
    pub fn read_named(name: &str, bytes: &[u8]) -> Result<Vec<Picture>, Error> {
        Picture::read_within(name, bytes, &Limits::default())
    }

    /// Like [`Picture::read_named`], but it can be cancelled, and each picture has the time of `limits` to be read in.
    ///
    /// The parser of a Mermaid diagram runs to its end, so there the limits take effect only before and after it.
    pub fn read_within(name: &str, bytes: &[u8], limits: &Limits) -> Result<Vec<Picture>, Error> {
        request::answer(|| match Format::from_file(Path::new(name), bytes) {
            Some(format) => Picture::read(name, bytes, format, limits),
            None => Err(Error::new(ErrorKind::Picture, UNKNOWN_FORMAT)),
        })
    }

    /// The name that the file gives this picture.
    pub fn name(&self) -> Option<&str> {
        self.page.name.as_deref()
    }

    /// What the reader left out or could not tell, a line each.
    pub fn warnings(&self) -> &[String] {
        &self.page.warnings
    }

    /// Draws the picture as it was read, as `vgram picture` does.
    pub fn draw(&self, format: DrawingFormat) -> Result<String, Error> {
        request::answer(|| {
            let page: &Page = self.page()?;
            let mut sheet: Sheet = Sheet::new(format);
            sheet.draw_plain(&self.title, page, &Budget::default()).map_err(Error::stopped)?;
            written_text(|out| sheet.finish(out))
        })
    }

    fn read(file: &str, bytes: &[u8], format: Format, limits: &Limits) -> Result<Vec<Picture>, Error> {
        let reading: Reading = Reading::within(&limits.untimed_budget()).with_time_per_picture(limits.time_limit());
        reading.budget().poll().map_err(Error::stopped)?;
        let pages: Vec<Page> = reading
            .bytes(bytes, format, vgram_pictures::Limits::default())
            .map_err(|error| Error::unreadable(&error))?;
        let page_count = pages.len();
        let file: Arc<str> = file.into();
        let mut pictures: Vec<Picture> = Vec::new();
        for (index, page) in pages.into_iter().enumerate() {
            let title = page_title(&file, page.name.as_deref(), index, page_count);
            pictures.push(Picture { file: file.clone(), title, page: Arc::new(page) });
        }
        Ok(pictures)
    }

    /// The page, unless it could not be read.
    pub(crate) fn page(&self) -> Result<&Page, Error> {
        match &self.page.error {
            Some(error) => Err(Error::unreadable(error)),
            None => Ok(&self.page),
        }
    }

    /// Names `page`, which is this picture's own or a tokenised copy of it.
    pub(crate) fn source<'a>(&'a self, page: &'a Page) -> PictureSource<'a> {
        PictureSource { file: &self.file, title: &self.title, page }
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Picture").field("title", &self.title).finish_non_exhaustive()
    }
}
