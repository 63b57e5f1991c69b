//! Puts the server's data back, by a command of the user's.

use std::io::{Read, Seek};
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process_group};
use tokio::process::Command;

use crate::Error;

const TIMEOUT: Duration = Duration::from_secs(120);
const LINES_QUOTED: usize = 8;

/// A shell command that is run before each replay, and the folder to run it in.
#[derive(Clone, Debug)]
pub struct Reset {
    pub command: String,
    pub folder: PathBuf,
}

/// Ends the command's processes if it is given up on.
struct Running(Option<Pid>);

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(group) = self.0 {
            let _ = kill_process_group(group, Signal::KILL);
        }
    }
}

impl Reset {
    pub async fn run(&self) -> Result<(), Error> {
        let outcome =
            self.try_to_run().await.unwrap_or_else(|error| Err(format!("could not be run: {error}")));
        outcome.map_err(|reason| Error::ResetFailed { reason })
    }

    async fn try_to_run(&self) -> std::io::Result<Result<(), String>> {
        // A server that the command restarts would keep a pipe open.
        let mut output = tempfile::tempfile()?;
        let mut child = (Command::new("sh").arg("-c").arg(&self.command).current_dir(&self.folder))
            .stdin(Stdio::null())
            .stdout(output.try_clone()?)
            .stderr(output.try_clone()?)
            .process_group(0)
            .spawn()?;
        let mut running = Running(child.id().and_then(|id| Pid::from_raw(id as i32)));
        let Ok(status) = tokio::time::timeout(TIMEOUT, child.wait()).await else {
            return Ok(Err(format!("did not end within {} s", TIMEOUT.as_secs())));
        };
        running.0 = None;
        let status = status?;
        if status.success() {
            return Ok(Ok(()));
        }
        let mut bytes = Vec::new();
        output.rewind()?;
        output.read_to_end(&mut bytes)?;
        let text = String::from_utf8_lossy(&bytes);
        let lines: Vec<_> = text.lines().collect();
        let last: String =
            lines[lines.len().saturating_sub(LINES_QUOTED)..].iter().flat_map(|it| ["\n  ", it]).collect();
        Ok(Err(format!("failed ({status}){last}")))
    }
}
