//! Which browser a scan starts, and the places and names under which that works.

use std::fs;
use std::net::{Ipv4Addr, TcpListener};
use std::os::unix::fs::PermissionsExt;

use axum::Router;
use foreclick_collector::{find_browser, is_loopback, is_on_this_machine};
use foreclick_model::{Confidence, Report};
use tokio::runtime::Runtime;
use tower_http::services::ServeDir;

use crate::harness::{Sandbox, Server, fixture};

const RUN: &str = r#"exec "$browser" "$@""#;
const NO_SANDBOX: &str =
    "echo '[1:1:FATAL:zygote.cc:1] No usable sandbox!' >&2; printf '#%s frame\\n' 0 1 2 3 4 >&2; exit 1";

/// Writes a script in place of a browser. It finds the real one in `$browser`, and notes each of its starts.
fn write_browser(sandbox: &Sandbox, name: &str, body: &str) -> String {
    let (path, browser) = (sandbox.path(name), find_browser(None).unwrap());
    let text = format!("#!/bin/sh\nbrowser='{}'\necho >> \"$0.starts\"\n{body}\n", browser.display());
    fs::write(&path, text).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
    path.display().to_string()
}

fn starts(sandbox: &Sandbox, name: &str) -> usize {
    fs::read(sandbox.path(format!("{name}.starts"))).map_or(0, |lines| lines.len())
}

/// The first browser on its `PATH` fails, and the second works.
fn with_two_browsers() -> Sandbox {
    let sandbox = Sandbox::new();
    write_browser(&sandbox, "chromium", NO_SANDBOX);
    write_browser(&sandbox, "chromium-browser", RUN);
    let path = format!("{}:{}", sandbox.path("").display(), std::env::var("PATH").unwrap());
    sandbox.with_variable("PATH", &path)
}

fn shop() -> Router {
    Router::new().fallback_service(ServeDir::new(fixture("modules")))
}

#[track_caller]
fn assert_the_script_ran(report: &Report) {
    let findings: Vec<_> = report.findings.iter().map(|it| (&*it.location.file, it.confidence)).collect();
    assert_eq!(findings, [("pay.mjs", Confidence::Confirmed)], "{report:#?}");
}

#[test]
fn a_browser_that_will_not_start_is_passed_over_and_not_tried_again() {
    let sandbox = with_two_browsers();
    assert_the_script_ran(&sandbox.report(&fixture("modules/shop.html"), &[]));
    assert_eq!(starts(&sandbox, "chromium"), 1);
    assert!(starts(&sandbox, "chromium-browser") > 0);
    sandbox.assert_nothing_is_left();
}

#[test]
fn a_browser_that_was_named_has_no_fallback() {
    let sandbox = with_two_browsers();
    sandbox
        .scan(&fixture("modules/shop.html"), &["--browser", "chromium"])
        .assert_fails_with("No usable sandbox!", "--browser");
    assert_eq!(starts(&sandbox, "chromium-browser"), 0);
}

#[test]
fn the_temporary_folder_may_be_too_deep_for_a_socket() {
    let sandbox = Sandbox::new();
    let deep = sandbox.path("deep".repeat(40));
    fs::create_dir(&deep).unwrap();
    let sandbox = sandbox.with_variable("TMPDIR", deep.to_str().unwrap());
    assert_the_script_ran(&sandbox.report(&fixture("modules/shop.html"), &[]));
    assert_eq!(fs::read_dir(deep).unwrap().count(), 0);
}

#[test]
fn plain_http_works_under_a_name_that_is_no_secure_context() {
    let (sandbox, server) = (Sandbox::new(), Server::start(shop()));
    let rules = "MAP shop.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1";
    let body = format!("{RUN} --no-proxy-server '--host-resolver-rules={rules}'");
    let browser = write_browser(&sandbox, "browser", &body);
    let url = server.url.replace("127.0.0.1", "shop.test") + "shop.html";
    let scan = ["scan", &url, "--allow-remote", "--browser", &browser, "--budget", "240", "--json", "-"];
    assert_the_script_ran(&sandbox.run(&scan).report());
}

/// Most machines have their own name in the hosts file. Where there is none, the collector's unit tests remain.
#[test]
fn a_name_that_the_hosts_file_maps_to_loopback_is_on_this_machine() {
    let hosts = fs::read_to_string("/etc/hosts").unwrap_or_default();
    let entry = hosts.lines().find_map(|line| {
        let mut words = line.split('#').next()?.split_whitespace();
        let address = words.next()?.parse().ok().filter(Ipv4Addr::is_loopback)?;
        let name = words.find(|name| {
            format!("http://{name}/").parse().is_ok_and(|url| is_on_this_machine(&url) && !is_loopback(&url))
        })?;
        Some((TcpListener::bind((address, 0)).ok()?, name))
    });
    let Some((listener, name)) = entry else { return };
    let url = format!("http://{name}:{}/shop.html", listener.local_addr().unwrap().port());
    listener.set_nonblocking(true).unwrap();
    let runtime = Runtime::new().unwrap();
    runtime.spawn(async { axum::serve(tokio::net::TcpListener::from_std(listener).unwrap(), shop()).await });

    let (sandbox, no_browser) = (Sandbox::new(), Server::start(Router::new()));
    assert_the_script_ran(&sandbox.report(&url, &[]));
    sandbox
        .scan(&url, &["--browser-url", &no_browser.url])
        .assert_fails_with("is not on this machine", "--allow-remote");
}
