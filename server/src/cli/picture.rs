//! `vgram picture`: what was read from a file, so that an author can see its kinds and labels.

use std::io::{self, Write};

use vgram_workbench::output::picture;

use super::console::{Console, PictureFormat};
use super::pictures::Pictures;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pictures: Pictures,
    /// Also print the line and column at which each object and edge stands in its file
    #[arg(long)]
    places: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: PictureFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    if let Some(mut sheet) = arguments.format.sheet() {
        arguments.pictures.each(console, |console, input| {
            sheet.draw_plain(&mut console.out, input.source.title, input.source.page)
        })?;
        return sheet.finish(&mut console.out);
    }
    let mut gap = "";
    arguments.pictures.each(console, |console, input| {
        if console.is_json {
            return input.source.write_json(&mut console.out, &[], |out| {
                picture::write_json_members(out, &input.source.page.picture, arguments.places)
            });
        }
        write!(console.out, "{}{}: ", std::mem::replace(&mut gap, "\n"), input.source.title)?;
        picture::write_text(&mut console.out, &input.source.page.picture, arguments.places)
    })
}
