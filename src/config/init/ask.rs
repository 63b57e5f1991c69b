//! The questions that `init` asks on a terminal.

use std::io::{BufRead, Write};
use std::num::NonZero;
use std::path::Path;

use anyhow::{Result, bail};

use crate::target::Target;

pub struct Dialog {
    input: Box<dyn BufRead>,
    output: Box<dyn Write>,
}

impl Dialog {
    pub fn new(input: impl BufRead + 'static, output: impl Write + 'static) -> Self {
        Self { input: Box::new(input), output: Box::new(output) }
    }

    /// It asks until the answer is a port, a URL, or a path below `folder`.
    pub fn target(&mut self, reason: &str, folder: &Path) -> Result<String> {
        writeln!(self.output, "The app's address is not known, because {reason}.")?;
        loop {
            let answer = self.ask("Its port, URL or folder")?;
            if let Ok(port) = answer.parse::<NonZero<u16>>() {
                return Ok(format!("http://localhost:{port}/"));
            }
            if !answer.is_empty() {
                match check_target(&answer, folder) {
                    Ok(()) => return Ok(answer),
                    Err(error) => writeln!(self.output, "{error}")?,
                }
            }
        }
    }

    pub fn command(&mut self) -> Result<String> {
        self.ask("The command that starts its server (none if you start it yourself)")
    }

    /// An empty line is a yes.
    pub fn agrees(&mut self, question: &str) -> Result<bool> {
        Ok(matches!(&*self.ask(&format!("{question} [Y/n]"))?.to_lowercase(), "" | "y" | "yes"))
    }

    fn ask(&mut self, question: &str) -> Result<String> {
        write!(self.output, "{question}: ")?;
        self.output.flush()?;
        let mut answer = String::new();
        if self.input.read_line(&mut answer)? == 0 {
            writeln!(self.output)?;
            bail!("no answer was given, so nothing was written; run `foreclick init URL --start COMMAND`");
        }
        Ok(answer.trim().to_owned())
    }
}

/// A path is relative to `folder`, as it will be in the config file.
pub fn check_target(target: &str, folder: &Path) -> Result<()> {
    let path = folder.join(target);
    Target::parse(if path.exists() { path.as_os_str() } else { target.as_ref() }).map(drop)
}
