//! Whatever keeps a scan from being done exits with 2, and names its cause and a remedy.

use std::fs;

use axum::Router;
use axum::http::StatusCode;
use axum::response::Html;
use axum::routing::get;
use tokio::net::TcpSocket;

use crate::harness::{Sandbox, Server, fixture};

#[test]
fn a_target_that_is_no_app() {
    let sandbox = Sandbox::new();
    fs::create_dir_all(sandbox.path("project/dist")).unwrap();
    fs::write(sandbox.path("project/dist/index.html"), "").unwrap();
    fs::write(sandbox.path("app.js"), "").unwrap();
    for (target, cause, remedy) in [
        ("missing", "no file or folder `missing`", "give a folder"),
        ("", "no file or folder", "give a folder"),
        ("project", "has no index.html", "project/dist"),
        ("app.js", "not an HTML file", "give the page"),
        ("http://", "is not a URL", "http://localhost"),
        ("ftp://localhost/", "not a web address", "http://"),
    ] {
        sandbox.scan(target, &[]).assert_fails_with(cause, remedy);
    }
}

#[test]
fn options_that_cannot_work() {
    let sandbox = Sandbox::new();
    let app = fixture("counter");
    for budget in ["0", "-5", "soon", "NaN", "1e300"] {
        sandbox.run(&["scan", &app, "--budget", budget]).assert_fails_with("--budget", "number of seconds");
    }
    sandbox.scan(&app, &["--json", "missing/report.json"]).assert_fails_with("no folder missing", "--json");
    sandbox.scan(&app, &["--json", "."]).assert_fails_with("is a folder", "--json");
    sandbox.scan(&app, &["--browser", "missing/chromium"]).assert_fails_with("missing/chromium", "--browser");
}

#[test]
fn an_unreachable_url() {
    // A socket that is bound and does not listen refuses connections, and keeps the port from other tests.
    let socket = TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let sandbox = Sandbox::new();
    let outcome = sandbox.scan(&format!("http://{}/", socket.local_addr().unwrap()), &["--json", "-"]);
    outcome.assert_fails_with("unreachable", "start the app's server");
    assert_eq!(outcome.stdout, "");
    assert!(!sandbox.path(".foreclick").exists());
}

#[test]
fn an_error_page() {
    let server =
        Server::start(Router::new().fallback(async || (StatusCode::BAD_GATEWAY, Html("<h1>Down</h1>"))));
    Sandbox::new().scan(&server.url, &[]).assert_fails_with("502", "check");
}

#[test]
fn a_url_that_is_not_html() {
    let server = Server::start(Router::new().route("/", get(async || axum::Json([1, 2]))));
    Sandbox::new().scan(&server.url, &[]).assert_fails_with("not an HTML page", "give the URL");
}

#[test]
fn a_server_that_does_not_answer_within_the_budget() {
    let server = Server::start(Router::new().fallback(std::future::pending::<()>));
    let outcome = Sandbox::new().run(&["scan", &server.url, "--offline", "--budget", "2"]);
    outcome.assert_fails_with("did not load", "--budget");
}

#[test]
fn a_port_that_is_taken() {
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    Sandbox::new().run(&["serve", "--port", &port]).assert_fails_with(&port, "--port");
}
