//! Runs the binary in a scratch folder, and serves apps to it.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use axum::Router;
use foreclick_model::{Report, Rule};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;
use tokio::net::TcpListener;
use tokio::runtime::Runtime;

/// Far more than any of these scans needs: each ends when nothing new turns up.
const BUDGET: &str = "240";
/// For a test that is not about how far the explorer gets by chance.
pub const HASTE: &str = "--patience=12";
pub const PATIENCE: Duration = Duration::from_secs(120);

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

    /// Those whose command line names the temporary folder, as that of a browser with a profile there does.
    pub fn processes(&self) -> Vec<(Pid, String)> {
        let output = Command::new("ps").args(["-A", "-ww", "-o", "pid=,args="]).output().unwrap();
        let (list, folder) =
            (String::from_utf8_lossy(&output.stdout), self.temporary().display().to_string());
        let own =
            list.lines().filter(|line| line.contains(&folder)).filter_map(|line| line.trim().split_once(' '));
        own.map(|(id, command)| (Pid::from_raw(id.parse().unwrap()).unwrap(), command.into())).collect()
    }

    #[track_caller]
    pub fn assert_nothing_is_left(&self) {
        // A process that has been killed may take a moment to go.
        let deadline = Instant::now() + PATIENCE;
        while !self.processes().is_empty() && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(100));
        }
        assert_eq!(self.processes(), []);
        let files: Vec<_> =
            fs::read_dir(self.temporary()).unwrap().map(|entry| entry.unwrap().path()).collect();
        assert!(files.is_empty(), "{files:?}");
    }

    pub fn start(&self, arguments: &[&str]) -> Running {
        self.launch(Command::new(env!("CARGO_BIN_EXE_foreclick")), arguments)
    }

    /// `limits` are commands of the shell.
    pub fn start_under(&self, limits: &str, arguments: &[&str]) -> Running {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!(r#"{limits}; exec "$0" "$@""#), env!("CARGO_BIN_EXE_foreclick")]);
        self.launch(shell, arguments)
    }

    fn launch(&self, mut command: Command, arguments: &[&str]) -> Running {
        command
            .args(arguments)
            .current_dir(&self.0)
            .env("TMPDIR", self.temporary())
            .env("FORECLICK_CACHE", self.path("cache"))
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
        // It would grow with the budget, and a page that hangs would take that long.
        let hang: &[&str] = if options.contains(&"--hang-timeout") { &[] } else { &["--hang-timeout", "8"] };
        self.start(&[&["scan", target, "--offline", "--budget", BUDGET], hang, options].concat())
    }

    pub fn scan(&self, target: &str, options: &[&str]) -> Outcome {
        self.start_scan(target, options).finish()
    }

    #[track_caller]
    pub fn report(&self, target: &str, options: &[&str]) -> Report {
        self.scan(target, &[&["--json", "-"], options].concat()).report()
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

    pub fn signal(&mut self, signal: Signal) {
        kill_process(Pid::from_child(self.child()), signal).unwrap();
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
    /// The report that was printed, which the exit status must agree with.
    #[track_caller]
    pub fn report(&self) -> Report {
        let report: Report = serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{self:#?}"));
        let has_findings = report.findings.iter().any(|finding| finding.is_shown());
        assert_eq!(self.status, Some(has_findings.into()), "{self:#?}");
        report
    }

    #[track_caller]
    pub fn assert_fails_with(&self, cause: &str, remedy: &str) {
        assert_eq!(self.status, Some(2), "{self:#?}");
        assert!(self.stderr.contains(cause) && self.stderr.contains(remedy), "{self:#?}");
    }
}

/// Serves each text at its path: as a script or as XML by its extension, and otherwise as a page.
pub fn texts(files: &[(&str, &str)]) -> Router {
    files.iter().fold(Router::new(), |router, (path, text)| {
        let kind = match Path::new(path).extension().and_then(|it| it.to_str()) {
            Some("js") => "text/javascript",
            Some("xml") => "application/xml",
            _ => "text/html; charset=utf-8",
        };
        router.route(path, axum::routing::get(([("content-type", kind)], text.to_string())))
    })
}

/// Serves texts as [`texts`] does, and JSON too. They may be replaced while it runs. The text `500` stands for that status.
pub struct Deployment {
    pub server: Server,
    files: std::sync::Arc<std::sync::Mutex<std::collections::HashMap<String, String>>>,
}

impl Deployment {
    pub fn of(files: &[(&str, &str)]) -> Self {
        use axum::http::{StatusCode, Uri};
        let shared = std::sync::Arc::<std::sync::Mutex<std::collections::HashMap<String, String>>>::default();
        let served = std::sync::Arc::clone(&shared);
        let router = Router::new().fallback(async move |uri: Uri| {
            let text = served.lock().unwrap().get(uri.path()).cloned().unwrap_or_default();
            let (status, kind) = match &*text {
                "" => (StatusCode::NOT_FOUND, "text/plain"),
                "500" => (StatusCode::INTERNAL_SERVER_ERROR, "text/plain"),
                _ if uri.path().ends_with(".js") => (StatusCode::OK, "text/javascript"),
                _ if uri.path().starts_with("/api/") => (StatusCode::OK, "application/json"),
                _ => (StatusCode::OK, "text/html; charset=utf-8"),
            };
            (status, [("content-type", kind), ("cache-control", "no-store")], text)
        });
        let deployment = Self { server: Server::start(router), files: shared };
        deployment.put(files);
        deployment
    }

    /// An empty text takes its file away.
    pub fn put(&self, files: &[(&str, &str)]) {
        self.files.lock().unwrap().extend(files.iter().map(|&(path, text)| (path.into(), text.into())));
    }
}

/// The rule, file and line of each finding that is shown, and whether a replay has proved it.
pub fn shown(report: &Report) -> Vec<(Rule, &str, u32, bool)> {
    let findings = report.findings.iter().filter(|finding| finding.is_shown());
    findings.map(|it| (it.rule, &*it.location.file, it.location.line, it.proof.is_some())).collect()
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
