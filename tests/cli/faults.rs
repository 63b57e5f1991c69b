//! Whatever a page, its server or the browser does, the scan ends, finds the bug beside it, and says what it skipped.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;

use axum::Router;
use axum::routing::get;
use foreclick_model::{Report, Rule};
use rustix::process::{Signal, kill_process};
use tower_http::services::ServeDir;

use crate::harness::{PATIENCE, Running, Sandbox, Server, fixture};

#[track_caller]
pub fn assert_has_the_bug(report: &Report) {
    let shown = report.findings.iter().filter(|finding| finding.is_shown());
    let mut places = shown.map(|it| (it.rule, &*it.location.file, it.location.line));
    assert!(places.any(|place| place == (Rule::NullAccess, "bug.js", 4)), "{report:#?}");
}

#[track_caller]
pub fn assert_notes(report: &Report, text: &str) {
    assert!(report.notices.iter().any(|notice| notice.message.contains(text)), "{:#?}", report.notices);
}

/// Each replay of a hang waits this long too.
const SOON_HUNG: &[&str] = &["--hang-timeout", "4"];

fn survives(page: &str, options: &[&str], notice: &str) {
    let report = Sandbox::new().report(&fixture(&format!("faults/{page}.html")), options);
    assert_has_the_bug(&report);
    assert_notes(&report, notice);
}

#[test]
fn an_endless_loop() {
    survives("endless-loop", SOON_HUNG, r#"stopped answering at the step "click #fault""#);
}

#[test]
fn endless_promise_jobs() {
    survives("endless-jobs", SOON_HUNG, r#"stopped answering at the step "click #fault""#);
}

#[test]
fn endless_dialogs() {
    survives("endless-dialogs", SOON_HUNG, r#"stopped answering at the step "click #fault""#);
}

#[test]
fn a_storm_of_reloads() {
    survives("reload-storm", &[], r#"at the step "click #fault""#);
}

#[test]
fn a_page_that_closes_itself() {
    survives("closing", &[], r#"crashed or was closed at the step "click #fault""#);
}

#[test]
fn a_page_that_crashes_its_tab() {
    survives("crash", &[], r#"at the step "click #fault""#);
}

/// Each load of these takes seconds, and one is enough.
const ONE_LOAD: &[&str] = &["--no-explore", "--no-confirm"];

#[test]
fn a_million_objects() {
    survives("million-objects", ONE_LOAD, "has a large heap");
}

#[test]
fn a_deep_list() {
    survives("deep-list", ONE_LOAD, "has a large heap");
}

#[test]
fn more_text_than_a_message_holds() {
    survives("long-texts", ONE_LOAD, "than a snapshot holds");
}

#[test]
fn lone_surrogates() {
    let report = Sandbox::new().report(&fixture("faults/lone-surrogates.html"), &[]);
    assert_has_the_bug(&report);
    assert!(
        report.findings.iter().any(|finding| finding.message.contains("half of \u{fffd}")),
        "{report:#?}"
    );
}

/// Starts a scan, and returns once the page's button has first asked the server. That request is never answered.
fn scan_until_asked(sandbox: &Sandbox) -> (Running, Server) {
    let ((asked, was_asked), has_asked) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
    let stall = move || async move {
        if !has_asked.swap(true, Ordering::Relaxed) {
            asked.send(()).unwrap();
            std::future::pending::<()>().await;
        }
    };
    let files = ServeDir::new(fixture("faults"));
    let server = Server::start(Router::new().route("/fault", get(stall)).fallback_service(files));
    let scan = sandbox.start_scan(&format!("{}request.html", server.url), &["--json", "-"]);
    was_asked.recv_timeout(PATIENCE).unwrap();
    (scan, server)
}

#[test]
fn a_server_that_stalls() {
    let sandbox = Sandbox::new();
    let (scan, _server) = scan_until_asked(&sandbox);
    let report = scan.finish().report();
    assert_has_the_bug(&report);
    assert_notes(&report, "/fault");
}

#[test]
fn a_server_that_dies() {
    let sandbox = Sandbox::new();
    let (scan, server) = scan_until_asked(&sandbox);
    drop(server);
    let report = scan.finish().report();
    assert_has_the_bug(&report);
    assert_notes(&report, "could not be loaded again");
}

#[test]
fn a_browser_that_is_killed() {
    let sandbox = Sandbox::new();
    let (scan, _server) = scan_until_asked(&sandbox);
    let browsers = sandbox.processes().into_iter().filter(|(_, command)| command.contains("--user-data-dir"));
    assert!(browsers.filter(|(id, _)| kill_process(*id, Signal::KILL).is_ok()).count() > 0);
    let report = scan.finish().report();
    assert_has_the_bug(&report);
    assert_notes(&report, "crashed or was closed");
}

#[test]
fn a_signal_saves_what_was_found() {
    for signal in [Signal::INT, Signal::TERM] {
        let sandbox = Sandbox::new();
        let (mut scan, _server) = scan_until_asked(&sandbox);
        scan.signal(signal);
        let outcome = scan.finish();
        outcome.assert_fails_with("interrupted", "only what was found until then");
        let report: Report = serde_json::from_str(&outcome.stdout).unwrap();
        assert!(report.stats.actions > 0 && !report.is_exhaustive, "{report:#?}");
        // The load's own error is there whether or not the analysis has come to the other.
        let thrown = report.findings.iter().find(|finding| finding.rule == Rule::UndeclaredVariable).unwrap();
        assert_eq!(sandbox.run(&["export", &thrown.id]).status, Some(0));
        sandbox.assert_nothing_is_left();
    }
}
