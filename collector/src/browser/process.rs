//! The browser's processes and profile, neither of which outlives its owner.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use tempfile::TempDir;
use tokio::sync::oneshot;

/// How many of the browser's last lines explain a failed start.
const LINES_KEPT: usize = 3;
/// A socket's path has at most 103 bytes on some systems, and Chromium adds up to 45 to `TMPDIR` for its lock socket.
const LONGEST_TMPDIR: usize = 58;

pub struct Process {
    browser: Child,
    /// Cleans up if this process ends without running destructors.
    reaper: Option<Child>,
    profile: TempDir,
}

/// Preloading is off, since the browser sends what speculation rules ask for past every interception.
const PREFERENCES: &str = r#"{"net":{"network_prediction_options":2}}"#;

/// The address of the DevTools socket, or why the browser ended without one.
pub type Endpoint = oneshot::Receiver<Result<String, String>>;

impl Process {
    pub fn spawn(executable: &Path, arguments: &[String]) -> io::Result<(Self, Endpoint)> {
        let profile = tempfile::Builder::new().prefix("foreclick-").tempdir().map_err(|error| {
            io::Error::new(error.kind(), format!("its profile cannot be made in TMPDIR ({error})"))
        })?;
        let folder = profile.path().join("Default");
        std::fs::create_dir(&folder)
            .and_then(|()| std::fs::write(folder.join("Preferences"), PREFERENCES))?;
        let mut command = Command::new(executable);
        command
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .args(arguments)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            // Chromium keeps its lock socket, caches and crash reports outside the profile unless told.
            .envs(["TMPDIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"].map(|name| (name, profile.path())));
        if profile.path().as_os_str().len() > LONGEST_TMPDIR {
            // A relative path names the same folder, and is short however deep that lies.
            command.current_dir(profile.path()).env("TMPDIR", ".");
        }
        platform::prepare(&mut command);
        let mut process = Self { browser: command.spawn()?, reaper: None, profile };
        process.reaper = platform::spawn_reaper(&process.browser, process.profile.path())?;

        let (sender, endpoint) = oneshot::channel();
        let log = process.browser.stderr.take().expect("stderr is piped");
        thread::Builder::new().name("browser-log".into()).spawn(move || read_log(log, sender))?;
        Ok((process, endpoint))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        platform::kill_tree(&mut self.browser);
        let _ = self.browser.wait();
        // A dying child may still create a file while the folder is being emptied.
        for _ in 0..20 {
            match fs::remove_dir_all(self.profile.path()) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => {
                    thread::sleep(Duration::from_millis(25));
                }
                _ => break,
            }
        }
        if let Some(reaper) = &mut self.reaper {
            let _ = reaper.kill();
            let _ = reaper.wait();
        }
    }
}

/// Reads to the end, because a browser whose pipe is full stands still.
fn read_log(log: impl Read, endpoint: oneshot::Sender<Result<String, String>>) {
    let mut lines = BufReader::new(log)
        .split(b'\n')
        .map_while(Result::ok)
        .map(|line| String::from_utf8_lossy(&line).trim().to_owned())
        .filter(|line| !line.is_empty());
    let (mut last, mut fatal) = (VecDeque::new(), None);
    let address = lines.find_map(|line| {
        let address = line.strip_prefix("DevTools listening on ").map(str::to_owned);
        // A stack trace and the registers follow the line that names the cause.
        if fatal.is_none() && (line.contains(":FATAL:") || line.contains("No usable sandbox")) {
            fatal = Some(line.clone());
        }
        if last.len() == LINES_KEPT {
            last.pop_front();
        }
        last.push_back(line);
        address
    });
    let _ = endpoint.send(address.ok_or_else(|| match (fatal, last.make_contiguous()) {
        (Some(line), _) => format!("it ended after saying {line:?}"),
        (None, []) => "it ended at once".to_owned(),
        (None, lines) => format!("it ended after saying {:?}", lines.join(" ")),
    }));
    lines.for_each(|line| tracing::trace!(line, "browser log"));
}

#[cfg(unix)]
mod platform {
    use std::os::unix::process::CommandExt;

    use rustix::process::{Pid, Signal, geteuid, kill_process_group};

    use super::{Child, Command, Path, Stdio, io};

    /// `read` returns when the pipe closes, which the kernel does however this process ends.
    const REAPER: &str = r#"read -r _; kill -s KILL -- "-$1"; rm -rf -- "$2"; sleep 1; rm -rf -- "$2""#;

    pub fn prepare(browser: &mut Command) {
        browser.process_group(0);
        // Chromium refuses to run as root with its sandbox.
        if geteuid().is_root() {
            browser.arg("--no-sandbox");
        }
    }

    pub fn spawn_reaper(browser: &Child, profile: &Path) -> io::Result<Option<Child>> {
        Command::new("/bin/sh")
            .args(["-c", REAPER, "foreclick-reaper", &browser.id().to_string()])
            .arg(profile)
            .env("PATH", "/usr/bin:/bin")
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            // Outside the terminal's group, so that Ctrl-C does not reach it.
            .process_group(0)
            .spawn()
            .map(Some)
    }

    pub fn kill_tree(browser: &mut Child) {
        let _ = kill_process_group(Pid::from_child(browser), Signal::KILL);
    }
}

#[cfg(not(unix))]
mod platform {
    use super::{Child, Command, Path, io};

    /// The browser shares the console, so Ctrl-C reaches it.
    pub fn prepare(_browser: &mut Command) {}

    pub fn spawn_reaper(_browser: &Child, _profile: &Path) -> io::Result<Option<Child>> {
        Ok(None)
    }

    /// Chromium keeps its children in job objects, which end with it.
    pub fn kill_tree(browser: &mut Child) {
        let _ = browser.kill();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::ExitStatusExt;

    use super::*;

    /// Closing the reaper's pipe is all that the kernel does for a process that is killed.
    #[test]
    fn the_reaper_cleans_up_without_a_destructor() {
        let folder = TempDir::new().unwrap();
        let browser = folder.path().join("browser");
        fs::write(&browser, "#!/bin/sh\nexec sleep 600\n").unwrap();
        fs::set_permissions(&browser, fs::Permissions::from_mode(0o755)).unwrap();
        let (mut process, _endpoint) = Process::spawn(&browser, &[]).unwrap();

        let reaper = process.reaper.as_mut().unwrap();
        drop(reaper.stdin.take());
        reaper.wait().unwrap();
        assert!(!process.profile.path().exists());
        assert_eq!(process.browser.wait().unwrap().signal(), Some(9));
    }
}
