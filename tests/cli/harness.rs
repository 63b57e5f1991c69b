//! Runs the binary in a scratch folder, and serves apps to it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

use axum::Router;
use foreclick_model::Report;
use tempfile::TempDir;
use tokio::net::TcpListener;
use tokio::runtime::Runtime;

/// Far more than any of these scans needs: each ends when nothing new turns up.
const BUDGET: &str = "240";

pub fn in_repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

pub fn fixture(name: &str) -> String {
    in_repository(&format!("tests/fixtures/{name}"))
}

pub fn free_port() -> u16 {
    std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

/// A working folder for the binary, with a folder of its own for temporary files.
pub struct Sandbox(TempDir, Vec<(String, String)>);

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap(), Vec::new());
        fs::create_dir(sandbox.temporary()).unwrap();
        sandbox
    }

    pub fn with_variable(mut self, name: &str, value: &str) -> Self {
        self.1.push((name.into(), value.into()));
        self
    }

    /// Whether the database, or a file beside it, holds the text.
    pub fn has_stored(&self, text: &str) -> bool {
        let mut files = fs::read_dir(self.path(".foreclick"))
            .unwrap()
            .map(|entry| fs::read(entry.unwrap().path()).unwrap());
        files.any(|bytes| bytes.windows(text.len()).any(|window| window == text.as_bytes()))
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn temporary(&self) -> PathBuf {
        self.path("tmp")
    }

    pub fn start(&self, arguments: &[&str]) -> Running {
        let mut command = Command::new(env!("CARGO_BIN_EXE_foreclick"));
        command
            .args(arguments)
            .current_dir(&self.0)
            .env("TMPDIR", self.temporary())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env_remove("FORECLICK_DB")
            .env_remove("FORECLICK_LOG")
            .envs(self.1.iter().cloned());
        Running::of(command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()))
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        self.start(arguments).finish()
    }

    pub fn start_scan(&self, target: &str, options: &[&str]) -> Running {
        self.start(&[&["scan", target, "--offline", "--budget", BUDGET], options].concat())
    }

    pub fn scan(&self, target: &str, options: &[&str]) -> Outcome {
        self.start_scan(target, options).finish()
    }

    /// The report of a scan that succeeds, and whose exit status agrees with it.
    #[track_caller]
    pub fn report(&self, target: &str, options: &[&str]) -> Report {
        let outcome = self.scan(target, &[&["--json", "-"], options].concat());
        let report: Report = serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome:#?}"));
        let has_findings = report.findings.iter().any(|finding| finding.is_shown());
        assert_eq!(outcome.status, Some(has_findings.into()), "{outcome:#?}");
        report
    }
}

/// A program at work. Dropping it kills it, so that a failed test leaves nothing running.
pub struct Running(Option<Child>);

impl Running {
    pub fn of(command: &mut Command) -> Self {
        Self(Some(command.spawn().unwrap()))
    }

    pub fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    pub fn finish(mut self) -> Outcome {
        let Output { status, stdout, stderr } = self.0.take().unwrap().wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: status.code(), stdout: text(stdout), stderr: text(stderr) }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    #[track_caller]
    pub fn assert_fails_with(&self, cause: &str, remedy: &str) {
        assert_eq!(self.status, Some(2), "{self:#?}");
        assert!(self.stderr.contains(cause) && self.stderr.contains(remedy), "{self:#?}");
    }
}

/// A web server on loopback, which stops when it is dropped.
pub struct Server {
    pub url: String,
    _runtime: Runtime,
}

impl Server {
    pub fn start(router: Router) -> Self {
        let runtime = Runtime::new().unwrap();
        let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
        let url = format!("http://{}/", listener.local_addr().unwrap());
        runtime.spawn(axum::serve(listener, router).into_future());
        Self { url, _runtime: runtime }
    }
}
