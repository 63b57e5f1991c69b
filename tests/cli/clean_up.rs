//! However a scan ends, it leaves no process and no profile.

use std::sync::mpsc;

use axum::Router;
use axum::response::Html;
use axum::routing::get;
use rustix::process::Signal;

use crate::harness::{PATIENCE, Sandbox, Server, fixture};

#[test]
fn after_a_scan() {
    let sandbox = Sandbox::new();
    sandbox.report(&fixture("counter"), &[]);
    sandbox.assert_nothing_is_left();
}

#[test]
fn after_a_failed_scan() {
    let (sandbox, server) = (Sandbox::new(), Server::start(Router::new()));
    assert_eq!(sandbox.scan(&server.url, &[]).status, Some(2));
    sandbox.assert_nothing_is_left();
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
        assert!(!sandbox.processes().is_empty());

        scan.signal(signal);
        let outcome = scan.finish();
        assert!(outcome.status == Some(2) && outcome.stderr.contains("interrupted"), "{outcome:#?}");
        sandbox.assert_nothing_is_left();
    }
}
