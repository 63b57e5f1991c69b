//! A scan changes the data of the app that it scans.

use std::fs;

use axum::routing::get;
use foreclick_model::Rule;

use crate::faults::assert_notes;
use crate::harness::{Sandbox, Server, shown, texts};

/// It fails when it deletes its only row, which can be done only once.
const PAGE: &str = "<button id=help>Help</button><button id=drop hidden>Delete</button><script>
    fetch('/rows').then((reply) => reply.json()).then((rows) => { drop.hidden = rows.length === 0; }).catch(() => {});
    drop.onclick = () => fetch('/rows', { method: 'DELETE' }).then(() => document.querySelector('#none').remove(), () => {});
    </script>";

/// The row is a file of the sandbox.
fn serve(sandbox: &Sandbox) -> Server {
    let (row, same) = (sandbox.path("row"), sandbox.path("row"));
    let list =
        async move || ([("content-type", "application/json")], if row.exists() { "[1]" } else { "[]" });
    let rows = get(list).delete(async move || drop(fs::remove_file(same)));
    Server::start(texts(&[("/", PAGE)]).route("/rows", rows))
}

#[test]
fn a_reset_comes_before_the_scan_and_before_each_replay() {
    let sandbox = Sandbox::new();
    let server = serve(&sandbox);
    let report = sandbox.report(&server.url, &["--reset", "touch row", "--jobs", "2"]);
    assert_eq!(shown(&report), [(Rule::NullAccess, "index.html", 3, true)]);
    assert_eq!(report.notices, []);

    let _ = fs::remove_file(sandbox.path("row"));
    let replay = sandbox.run(&["replay", &report.findings[0].id, "--offline", "--reset", "touch row"]);
    assert_eq!(replay.status, Some(1), "{replay:#?}");
}

#[test]
fn without_a_reset_the_scan_says_that_the_data_has_changed() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("row"), "").unwrap();
    let server = serve(&sandbox);
    assert_notes(&sandbox.report(&server.url, &[]), "/rows gave 1 rows at first, and 0 later");
}

#[test]
fn a_reset_that_fails_ends_the_scan_with_its_output() {
    let sandbox = Sandbox::new();
    let server = serve(&sandbox);
    let outcome = sandbox.scan(&server.url, &["--reset", "echo no database >&2; exit 3"]);
    outcome.assert_fails_with("--reset failed (exit status: 3)", "no database");
}
