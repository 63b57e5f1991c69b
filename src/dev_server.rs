//! `--start`: runs the app's server for as long as a command needs it.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use rustix::process::{Pid, Signal, kill_process_group, test_kill_process_group};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use url::{Host, Position, Url};

use crate::cli::ServerOptions;

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// How long its processes get to end by themselves.
const GRACE: Duration = Duration::from_secs(3);
const LINES_KEPT: usize = 15;
/// Ends the group once its input closes, which also happens if foreclick is killed.
const WATCHDOG: &str = r#"read -r _; kill -s TERM -- "-$1" && sleep 3 && kill -s KILL -- "-$1""#;

/// Dropping it ends the command's whole process group.
pub struct DevServer {
    shell: Child,
    watchdog: Option<Child>,
    last_lines: Arc<Mutex<VecDeque<String>>>,
}

impl DevServer {
    /// Returns once `url` answers.
    pub async fn start(command: &str, options: &ServerOptions, url: &Url) -> Result<Self> {
        let origin = url.origin().ascii_serialization();
        if connect(url).await.is_some() {
            bail!("something listens on {origin} already; stop it, or give --start '' to use it as it is");
        }
        let mut server = Self::spawn(command, options).with_context(|| format!("cannot run `{command}`"))?;
        let deadline = Instant::now() + options.start_timeout;
        while tokio::time::timeout_at(deadline.into(), answers(url)).await != Ok(true) {
            // A command that ends well may have left the server running.
            let failure = server.shell.try_wait()?.filter(|status| !status.success());
            tokio::time::sleep(POLL_INTERVAL).await;
            if let Some(status) = failure {
                return Err(server.fault(format!("`{command}` ended ({status}) before {origin} answered")));
            }
            if Instant::now() >= deadline {
                let seconds = options.start_timeout.as_secs_f64();
                return Err(server.fault(format!(
                    "{origin} did not answer within {seconds} s of `{command}`; check the port, or raise --start-timeout"
                )));
            }
        }
        Ok(server)
    }

    fn spawn(command: &str, options: &ServerOptions) -> io::Result<Self> {
        let (output, writer) = io::pipe()?;
        let mut shell = Command::new("sh");
        // Some servers end when their input does, and some open a window unless they are told not to.
        shell.args(["-c", command]).stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer);
        shell.env("BROWSER", "none").env("NO_COLOR", "1").process_group(0);
        if let Some(folder) = &options.start_in {
            shell.current_dir(folder);
        }
        let mut server = Self { shell: shell.spawn()?, watchdog: None, last_lines: Arc::default() };
        let mut watchdog = Command::new("sh");
        watchdog.args(["-c", WATCHDOG, "sh", &server.shell.id().to_string()]).process_group(0);
        server.watchdog =
            Some(watchdog.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?);

        let last_lines = Arc::clone(&server.last_lines);
        std::thread::spawn(move || {
            for line in BufReader::new(output).split(b'\n').map_while(Result::ok) {
                let mut lines = last_lines.lock().unwrap_or_else(PoisonError::into_inner);
                lines.push_front(String::from_utf8_lossy(&line).trim_end().to_owned());
                lines.truncate(LINES_KEPT);
            }
        });
        Ok(server)
    }

    fn fault(&self, message: String) -> anyhow::Error {
        let lines = self.last_lines.lock().unwrap_or_else(PoisonError::into_inner);
        let output: String =
            lines.iter().rev().filter(|line| !line.is_empty()).map(|line| format!("\n| {line}")).collect();
        anyhow!("{message}{output}")
    }
}

impl Drop for DevServer {
    fn drop(&mut self) {
        let (group, deadline) = (Pid::from_child(&self.shell), Instant::now() + GRACE);
        let _ = kill_process_group(group, Signal::TERM);
        while (self.shell.try_wait().is_ok_and(|it| it.is_none()) || test_kill_process_group(group).is_ok())
            && Instant::now() < deadline
        {
            std::thread::sleep(POLL_INTERVAL / 5);
        }
        let _ = kill_process_group(group, Signal::KILL);
        let _ = self.shell.wait();
        if let Some(watchdog) = &mut self.watchdog {
            let _ = watchdog.kill();
            let _ = watchdog.wait();
        }
    }
}

async fn connect(url: &Url) -> Option<TcpStream> {
    let port = url.port_or_known_default()?;
    let hosts = match url.host()? {
        // Browsers resolve these themselves, and a server may listen on either address.
        Host::Domain(_) if foreclick_collector::is_loopback(url) => {
            vec!["127.0.0.1".to_owned(), "::1".to_owned()]
        }
        Host::Ipv6(address) => vec![address.to_string()],
        host => vec![host.to_string()],
    };
    for host in hosts {
        if let Ok(stream) = TcpStream::connect((host, port)).await {
            return Some(stream);
        }
    }
    None
}

/// A proxy in front of a server that is still starting answers with 502, 503 or 504.
async fn answers(url: &Url) -> bool {
    let Some(mut stream) = connect(url).await else { return false };
    if url.scheme() == "https" {
        return true;
    }
    let (path, host) =
        (&url[Position::BeforePath..Position::AfterQuery], &url[Position::BeforeHost..Position::AfterPort]);
    let request =
        format!("GET {path} HTTP/1.1\r\nHost: {host}\r\nAccept: text/html\r\nConnection: close\r\n\r\n");
    let mut start = *b"HTTP/1.1 000";
    let has_answered =
        stream.write_all(request.as_bytes()).await.is_ok() && stream.read_exact(&mut start).await.is_ok();
    // A server may fail when its client hangs up in the middle of a page.
    let _ = tokio::time::timeout(GRACE, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await;
    has_answered && !matches!(&start[9..], b"502" | b"503" | b"504")
}
