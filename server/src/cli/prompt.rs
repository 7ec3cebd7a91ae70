//! `vgram eval` with no expression: a prompt on a terminal, and otherwise an answer for each line of standard input.
//!
//! Every line reads the grammar and the picture anew, so the answers follow changes to both.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use vgram_workbench::commands::{Inquiry, Wanted};
use vgram_workbench::host::contain_panic;

use super::console::Console;
use super::input::{Compilation, read_grammar};
use super::inquiry::{Question, Subject};
use super::pictures::Remarks;
use crate::files;
use crate::system::System;

const HELP: &str = "\
EXPR              prints its value; Tab completes a name
:why EXPR         explains it; with no EXPR, the last one
:rule N ID        tells how far a rule gets at an object
:finding CODE ID  tells why a finding is, or is not, about an object
:quit             ends, as Ctrl+D does";
const COMMANDS: [&str; 5] = [":why", ":rule", ":finding", ":help", ":quit"];

/// What one line asks for.
enum Request<'a> {
    Ask(Question<'a>),
    Help,
    Quit,
    Unknown,
}

pub fn run(console: &mut Console, subject: &Subject) -> io::Result<()> {
    if io::stdin().is_terminal() {
        return converse(console, subject).or_else(|error| match error {
            ReadlineError::Io(error) => Err(error),
            other => console.misuse("the prompt", &other.to_string()),
        });
    }
    let mut conversation = Conversation::new(subject);
    for line in io::stdin().lines() {
        match line {
            Ok(line) if conversation.answer(console, &line)? => {}
            Ok(_) => return Ok(()),
            Err(error) => return console.error("-", &format!("cannot read it: {error}")),
        }
    }
    if conversation.remarks == Remarks::All {
        return console.misuse("EXPR", "give one, or a line for each on standard input");
    }
    Ok(())
}

fn converse(console: &mut Console, subject: &Subject) -> Result<(), ReadlineError> {
    let config: Config = Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
    let mut editor: Editor<Completion, FileHistory> = Editor::with_config(config)?;
    editor.set_helper(Some(Completion { subject }));
    // The prompt works without a history, so a file that cannot be read or written is passed over.
    let history: Option<PathBuf> =
        files::cache_folder().filter(|it| std::fs::create_dir_all(it).is_ok()).map(|it| it.join("history"));
    let _ = history.as_ref().map(|path| editor.load_history(path));
    writeln!(io::stderr(), "Type an expression, or :help.")?;
    let mut conversation = Conversation::new(subject);
    loop {
        let line: String = match editor.readline("vgram> ") {
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            other => other?,
        };
        let _ = history.as_ref().map(|path| editor.append_history(path));
        let goes_on: bool = conversation.answer(console, &line)?;
        // A slip at the prompt is no failure of the command.
        console.forgive();
        if !goes_on {
            return Ok(());
        }
    }
}

struct Conversation<'s> {
    subject: &'s Subject,
    last_expression: String,
    /// What a reader has to say of the picture is shown with the first answer only.
    remarks: Remarks,
}

impl<'s> Conversation<'s> {
    fn new(subject: &'s Subject) -> Conversation<'s> {
        Conversation { subject, last_expression: String::new(), remarks: Remarks::All }
    }

    /// Answers one line, and tells whether to read another.
    fn answer(&mut self, console: &mut Console, line: &str) -> io::Result<bool> {
        if line.trim().is_empty() {
            return Ok(true);
        }
        let last_expression: String = self.last_expression.clone();
        match request(line.trim(), &last_expression) {
            Request::Ask(question) => {
                self.subject.ask(console, question, std::mem::replace(&mut self.remarks, Remarks::None))?;
                question.expression.unwrap_or(&last_expression).clone_into(&mut self.last_expression);
            }
            Request::Help => writeln!(console.out, "{HELP}")?,
            Request::Quit => return Ok(false),
            Request::Unknown => console.misuse(line.trim(), "this is no command; `:help` lists them")?,
        }
        console.out.flush().map(|()| true)
    }
}

fn request<'a>(line: &'a str, last_expression: &'a str) -> Request<'a> {
    let first_word =
        |text: &'a str| text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()));
    let (command, argument) = first_word(line);
    let (subject, at) = first_word(argument);
    let ask = |inquiry: Inquiry<'a>, expression: Option<&'a str>| Request::Ask(Question { inquiry, expression });
    match command {
        ":why" => ask(Inquiry::Why, Some(if argument.is_empty() { last_expression } else { argument })),
        ":rule"
            if let Ok(number) = subject.parse()
                && !at.is_empty() =>
        {
            ask(Inquiry::Rule { number, at }, None)
        }
        ":finding" if !at.is_empty() => ask(Inquiry::Finding { code: subject, at }, None),
        ":help" | ":h" | ":?" => Request::Help,
        ":quit" | ":q" => Request::Quit,
        _ if command.starts_with(':') => Request::Unknown,
        _ => ask(Inquiry::Value, Some(line)),
    }
}

struct Completion<'s> {
    subject: &'s Subject,
}

impl Completer for Completion<'_> {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let start: usize = if line[..cursor].starts_with(":why ") { ":why ".len() } else { 0 };
        if start == 0 && line.starts_with(':') {
            let commands = COMMANDS.into_iter().filter(|command| command.starts_with(&line[..cursor]));
            return Ok((0, commands.map(str::to_owned).collect()));
        }
        let path: &Path = &self.subject.grammar;
        let complete = || {
            Some(Compilation::new(path, read_grammar(path), Wanted::Errors).file.ok()?.complete(
                &System,
                &line[start..],
                cursor - start,
            ))
        };
        let (word, choices) = contain_panic(complete).ok().flatten().unwrap_or_default();
        Ok((start + word, choices))
    }
}

impl rustyline::hint::Hinter for Completion<'_> {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completion<'_> {}

impl rustyline::validate::Validator for Completion<'_> {}

impl rustyline::Helper for Completion<'_> {}
