//! `vgram completions`: a script that completes commands and flags in a shell.

use std::io::{self, Write};

use clap_complete::Shell;

use super::console::Console;

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(console: &mut Console, arguments: &Arguments, mut command: clap::Command) -> io::Result<()> {
    // The generator panics if it cannot write, as when a pipe is closed.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "vgram", &mut script);
    console.out.write_all(&script)
}
