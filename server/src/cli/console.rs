//! Where a command's results and complaints go, and the exit status that they add up to.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use vgram_workbench::DrawingFormat;
use vgram_workbench::commands::Sheet;
use vgram_workbench::output::json;
use vgram_workbench::output::lint::Failure;
use vgram_workbench::output::schema::grammar::ErrorLine;
use vgram_workbench::output::text::escape;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OutputFormat {
    Text,
    Json,
}

/// The formats of a command that can draw pictures.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum PictureFormat {
    Text,
    Json,
    Svg,
    Dot,
}

impl PictureFormat {
    /// A sheet, if this is a format of drawings.
    pub fn sheet(self) -> Option<Sheet> {
        match self {
            PictureFormat::Text | PictureFormat::Json => None,
            PictureFormat::Svg => Some(Sheet::new(DrawingFormat::Svg)),
            PictureFormat::Dot => Some(Sheet::new(DrawingFormat::Dot)),
        }
    }
}

/// The formats of a command that can draw graphs, but not lay them out.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum GraphFormat {
    Text,
    Json,
    Dot,
}

/// Beside a drawing, trouble is reported as it is beside text.
impl From<PictureFormat> for OutputFormat {
    fn from(format: PictureFormat) -> OutputFormat {
        if format == PictureFormat::Json { OutputFormat::Json } else { OutputFormat::Text }
    }
}

impl From<GraphFormat> for OutputFormat {
    fn from(format: GraphFormat) -> OutputFormat {
        if format == GraphFormat::Json { OutputFormat::Json } else { OutputFormat::Text }
    }
}

/// The exit status is the worst that any input earned.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Good = 0,
    /// Errors in a grammar, a failed sample or a rejected picture.
    Failed = 1,
    /// The question could not be answered.
    Trouble = 2,
}

pub struct Console {
    pub out: BufWriter<Box<dyn Write>>,
    pub is_json: bool,
    /// Whether `out` may be coloured.
    pub colour: bool,
    /// The inputs that got no answer, each with the cause.
    pub failures: Vec<Failure>,
    exit: Exit,
    bar: Option<ProgressBar>,
}

impl Console {
    /// Runs a command. Its error is a failure to write: all other trouble goes through [`Console::error`].
    pub fn run(format: impl Into<OutputFormat>, command: impl FnOnce(&mut Console) -> io::Result<()>) -> ExitCode {
        let mut console = Console {
            out: BufWriter::with_capacity(1 << 16, standard_output()),
            is_json: format.into() == OutputFormat::Json,
            colour: takes_colour(&io::stdout()),
            failures: Vec::new(),
            exit: Exit::Good,
            bar: None,
        };
        let result = command(&mut console);
        console.end_progress();
        if let Err(error) = result.and_then(|()| console.out.flush())
            && error.kind() != ErrorKind::BrokenPipe
        {
            complain(&format!("error: cannot write the output: {error}"));
            console.raise(Exit::Trouble);
        }
        ExitCode::from(console.exit as u8)
    }

    pub fn raise(&mut self, exit: Exit) {
        self.exit = self.exit.max(exit);
    }

    /// Forgets the trouble so far, so that it does not count in the exit status.
    pub fn forgive(&mut self) {
        self.exit = Exit::Good;
    }

    /// Reports an input that got no answer: on standard error, and in JSON also as that input's line.
    pub fn error(&mut self, file: &str, cause: &str) -> io::Result<()> {
        self.error_at(file, cause, None)
    }

    pub fn error_at(&mut self, file: &str, cause: &str, place: Option<(usize, usize)>) -> io::Result<()> {
        self.raise(Exit::Trouble);
        self.failures.push(Failure { file: file.to_owned(), cause: cause.to_owned(), place });
        if self.is_json {
            json::write_line(&mut self.out, &ErrorLine { file, error: cause, diagnostics: None })?;
        }
        self.aside("error", file, cause)
    }

    /// Reports a flag that does not go with the others.
    pub fn misuse(&mut self, flag: &str, cause: &str) -> io::Result<()> {
        self.raise(Exit::Trouble);
        self.aside("error", flag, cause)
    }

    /// Writes a line to standard error, after the results so far.
    pub fn aside(&mut self, level: &str, subject: &str, message: &str) -> io::Result<()> {
        self.out.flush()?;
        let say = || complain(&format!("{level}: {}: {}", escape(subject), escape(message)));
        self.bar.as_ref().map_or_else(say, |bar| bar.suspend(say));
        Ok(())
    }

    /// Draws a bar on standard error, if that is a terminal. Until it is ended, write through [`Console::above_bar`].
    pub fn show_progress(&mut self, done: usize, known: usize) -> io::Result<()> {
        const TEMPLATE: &str = "{wide_bar} {human_pos}/{human_len} pictures, {elapsed}";

        self.out.flush()?;
        if io::stderr().is_terminal() {
            let bar = self.bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template(TEMPLATE).expect("the template is well formed");
                ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear)
            });
            bar.update(|state| {
                state.set_len(known as u64);
                state.set_pos(done as u64);
            });
        }
        Ok(())
    }

    pub fn end_progress(&mut self) {
        self.bar = None;
    }

    /// Writes and flushes results, with the bar out of their way.
    pub fn above_bar(&mut self, write: impl FnOnce(&mut Console) -> io::Result<()>) -> io::Result<()> {
        let bar = self.bar.take_if(|_| io::stdout().is_terminal());
        let write = || write(self).and_then(|()| self.out.flush());
        let Some(bar) = bar else { return write() };
        let result = bar.suspend(write);
        self.bar = Some(bar);
        result
    }
}

/// Rust's own handle takes a descriptor that is not open for writing as a sink, which would lose the results in silence.
fn standard_output() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(std::fs::File::from(descriptor));
    }
    Box::new(io::stdout().lock())
}

pub fn takes_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

fn complain(line: &str) {
    // With standard error closed there is nowhere left to say so, and the exit status still tells.
    let _ = writeln!(io::stderr(), "{line}");
}
