//! However a scan ends, it leaves no process and no profile.

use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{fs, thread};

use axum::Router;
use axum::response::Html;
use axum::routing::get;
use rustix::process::{Pid, Signal, kill_process};

use crate::harness::{Sandbox, Server, fixture};

const PATIENCE: Duration = Duration::from_secs(120);

/// The command lines that name the sandbox's temporary folder, as those of a browser with a profile there do.
fn processes(sandbox: &Sandbox) -> Vec<String> {
    let output = std::process::Command::new("ps").args(["-A", "-ww", "-o", "args="]).output().unwrap();
    let folder = sandbox.temporary().display().to_string();
    String::from_utf8_lossy(&output.stdout)
        .lines()
        .filter(|it| it.contains(&folder))
        .map(Into::into)
        .collect()
}

#[track_caller]
fn assert_nothing_is_left(sandbox: &Sandbox) {
    // A process that has been killed may take a moment to go.
    let deadline = Instant::now() + PATIENCE;
    while !processes(sandbox).is_empty() && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(100));
    }
    assert_eq!(processes(sandbox), [""; 0]);
    let files: Vec<_> =
        fs::read_dir(sandbox.temporary()).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(files.is_empty(), "{files:?}");
}

#[test]
fn after_a_scan() {
    let sandbox = Sandbox::new();
    sandbox.report(&fixture("counter"), &[]);
    assert_nothing_is_left(&sandbox);
}

#[test]
fn after_a_failed_scan() {
    let (sandbox, server) = (Sandbox::new(), Server::start(Router::new()));
    assert_eq!(sandbox.scan(&server.url, &[]).status, Some(2));
    assert_nothing_is_left(&sandbox);
}

#[test]
fn after_a_signal() {
    // The page's script never arrives, so the scan is still at work when the signal does.
    for signal in [Signal::INT, Signal::TERM] {
        let (asked, was_asked) = mpsc::channel();
        let stall = move || {
            let _ = asked.send(());
            std::future::pending::<()>()
        };
        let page = get(Html("<script src='/stall.js'></script>"));
        let server = Server::start(Router::new().route("/", page).route("/stall.js", get(stall)));
        let sandbox = Sandbox::new();
        let mut scan = sandbox.start_scan(&server.url, &[]);
        was_asked.recv_timeout(PATIENCE).unwrap();
        assert!(!processes(&sandbox).is_empty());

        kill_process(Pid::from_child(scan.child()), signal).unwrap();
        let outcome = scan.finish();
        assert!(outcome.status == Some(2) && outcome.stderr.contains("interrupted"), "{outcome:#?}");
        assert_nothing_is_left(&sandbox);
    }
}
