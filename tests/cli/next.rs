//! An app of Next.js with the App Router, under its development server and as a build.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use foreclick_model::{Confidence, Rule};
use serde_json::Value;

use crate::harness::{HASTE, Sandbox, free_port, in_repository};

const NEXT: &str = "node_modules/.bin/next";

/// Turbopack does not follow a link out of the project, so the app gets packages of its own.
fn mirror(from: &Path, to: &Path, may_share: bool) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to, kind) = (entry.path(), to.join(entry.file_name()), entry.file_type().unwrap());
        if kind.is_dir() {
            mirror(&from, &to, may_share);
        } else if kind.is_symlink() {
            symlink(fs::read_link(from).unwrap(), to).unwrap();
        } else if !may_share || fs::hard_link(&from, &to).is_err() {
            fs::copy(from, to).unwrap();
        }
    }
}

/// `command` starts the server, and is given its host and port.
fn assert_scan_covers_the_app(command: &str) {
    let (sandbox, port) = (Sandbox::new().with_variable("NEXT_TELEMETRY_DISABLED", "1"), free_port());
    mirror(in_repository("tests/apps/seed-bank").as_ref(), &sandbox.path("site"), false);
    mirror(in_repository("node_modules").as_ref(), &sandbox.path("site/node_modules"), true);
    let start = format!("{command} --hostname 127.0.0.1 --port {port}");
    let options = ["--start", &start, "--start-in", "site", "--start-timeout", "600", "--json", "-", HASTE];
    let outcome = sandbox.scan(&format!("http://127.0.0.1:{port}/"), &options);

    let report = outcome.report();
    let shown = report.findings.iter().filter(|finding| finding.is_shown());
    let shown: Vec<_> =
        shown.map(|it| (it.rule, it.confidence, &*it.location.file, it.location.line)).collect();
    assert_eq!(shown, [(Rule::NullAccess, Confidence::Confirmed, "app/sowing/Diary.jsx", 14)], "{report:#?}");

    // No link leads to `/vault`. The app names it only in a `router.push` that never runs.
    let json: Value = serde_json::from_str(&outcome.stdout).unwrap();
    let routes = json["routes"].as_array().into_iter().flatten();
    let mut routes: Vec<_> =
        routes.map(|it| (it["route"].as_str().unwrap(), it["reached"] == true)).collect();
    routes.sort_unstable();
    let expected = ["/", "/seeds/:id", "/sowing", "/vault"].map(|route| (route, true));
    assert_eq!(routes, expected, "{:#}", json["routes"]);
}

#[test]
fn the_bug_and_the_routes_are_found_under_the_development_server() {
    assert_scan_covers_the_app(&format!("{NEXT} dev"));
}

#[test]
fn the_bug_and_the_routes_are_found_in_a_build_with_source_maps() {
    assert_scan_covers_the_app(&format!("{NEXT} build && {NEXT} start"));
}
