//! Writes to standard output and standard error.

use std::io::{self, ErrorKind, Write};

use foreclick_aggregator::printable;

use super::palette::{Palette, Tone};

pub fn print_error(error: &anyhow::Error) {
    let label = Palette::of(&io::stderr()).paint(Tone::Error, "error:");
    let message = format!("{error:#}").lines().map(printable).collect::<Vec<_>>().join("\n       ");
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{label} {message}");
}

pub fn print_notice(message: &str) {
    let label = Palette::of(&io::stderr()).paint(Tone::Note, "notice:");
    let _ = writeln!(io::stderr(), "{label} {}", printable(message));
}

/// A reader that has seen enough, such as `head`, is no failure.
pub fn write_all(mut stream: impl Write, text: &str) -> io::Result<()> {
    match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}
