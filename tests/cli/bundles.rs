//! Apps that Vite serves and builds.

use std::process::Command;

use foreclick_model::{Confidence, Finder, Report, Rule};

use crate::harness::{HASTE, Sandbox, free_port, in_repository};

const PASSWORD: &str = "juniper-canoe-71";

fn with_copy_of(app: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let copy = Command::new("cp")
        .arg("-R")
        .arg(in_repository(&format!("tests/apps/{app}")))
        .arg(sandbox.path("app"))
        .status();
    assert!(copy.unwrap().success());
    std::os::unix::fs::symlink(in_repository("node_modules"), sandbox.path("node_modules")).unwrap();
    sandbox
}

fn on_a_free_port(command: &str) -> (u16, String) {
    let port = free_port();
    (port, format!("{} --port {port} --strictPort", command.replace("VITE", "../node_modules/.bin/vite")))
}

/// Scans a copy of the app under the development server, then as a production build with `build_options`.
fn scan_both_ways(
    app: &str,
    build_options: &str,
    options: &[&str],
    check: impl Fn(&Sandbox, &Report, &[&str]),
) {
    let sandbox = with_copy_of(app).with_variable("LEDGER_PASSWORD", PASSWORD);
    for command in ["VITE", &format!("VITE build {build_options} && VITE preview")] {
        let (port, start) = on_a_free_port(command);
        let options = [&["--start", &start, "--start-in", "app"], options].concat();
        let report = sandbox.report(&format!("http://localhost:{port}/"), &[&options[..], &[HASTE]].concat());
        assert!(std::net::TcpStream::connect(("localhost", port)).is_err(), "the server still runs");
        check(&sandbox, &report, &options);
    }
}

#[track_caller]
fn assert_only_finding(report: &Report, place: (&str, u32), quotes: &[&str]) {
    let shown: Vec<_> = report.findings.iter().filter(|finding| finding.is_shown()).collect();
    let [finding] = shown[..] else { panic!("{report:#?}") };
    assert_eq!((finding.location.file.as_str(), finding.location.line), place, "{finding:#?}");
    assert_eq!((finding.rule, finding.confidence), (Rule::NullAccess, Confidence::Confirmed), "{finding:#?}");
    assert!(
        finding.found_by.contains(&Finder::Analysis) && quotes.iter().any(|it| finding.message.contains(it)),
        "{finding:#?}"
    );
}

#[test]
fn a_bug_behind_a_login_is_confirmed_at_its_tsx_line() {
    scan_both_ways("ledger", "", &["--login", "app/login.json"], |sandbox, report, options| {
        // The minifier puts the value of `payer` in its place.
        assert_only_finding(
            report,
            ("src/Expenses.tsx", 13),
            &["`payer`", "`ledger.people.find((person) =>"],
        );
        let id = &report.findings[0].id;
        sandbox.run(&["replay", id]).assert_fails_with("was logged in", "--login");
        let replay = sandbox.run(&[&["replay", id, "--offline"], options].concat());
        assert_eq!(replay.status, Some(1), "{replay:#?}");
        assert!(!sandbox.has_stored(PASSWORD));
    });
}

#[test]
fn a_bug_that_vue_catches_is_confirmed_at_its_line_of_the_component() {
    scan_both_ways("pantry", "--sourcemap hidden", &[], |_, report, _| {
        assert_only_finding(report, ("src/Pantry.vue", 17), &["`jar`", "`jars.value.find("])
    });
}

#[test]
fn the_table_of_each_router_is_read() {
    let sandbox = with_copy_of("signposts");
    for router in ["vue", "react-data", "react-elements", "tanstack"] {
        let (port, start) =
            on_a_free_port(&format!("VITE build --sourcemap --mode {router} && VITE preview"));
        let options = ["--start", &start, "--start-in", "app", "--no-explore", "--no-confirm"];
        let report = sandbox.report(&format!("http://localhost:{port}/"), &options);
        let routes = Vec::from_iter(report.routes.iter().map(|it| &it.route));
        assert_eq!(routes, ["/", "/shelves", "/shelves/:shelf"], "{router}");
    }
}

#[test]
fn a_large_app_goes_to_a_route_without_a_link_through_its_router_or_its_history() {
    let sandbox = with_copy_of("signposts").with_variable("VITE_LARGE", "1");
    for router in ["vue", "react-elements"] {
        let (port, start) =
            on_a_free_port(&format!("VITE build --sourcemap --mode {router} && VITE preview"));
        let options = ["--start", &start, "--start-in", "app", "--no-confirm", HASTE];
        let report = sandbox.report(&format!("http://localhost:{port}/"), &options);
        let is_the_sign = |it: &foreclick_model::Finding| it.message.contains("moved without a load");
        assert!(report.findings.iter().any(is_the_sign), "{router}: {report:#?}");
    }
}
