//! What a scan must not do to an app.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::extract::Request;
use axum::extract::ws::{Message, WebSocket, WebSocketUpgrade};
use axum::routing::any;
use foreclick_model::Report;
use tower_http::services::ServeFile;

use crate::harness::{Sandbox, Server, fixture};

/// Each request and socket message that reached the server, but for the app's files.
fn requests_of_a_scan(options: &[&str]) -> (Vec<String>, Report) {
    let seen = Arc::new(Mutex::new(BTreeSet::new()));
    let (requests, messages) = (Arc::clone(&seen), Arc::clone(&seen));
    let listen = async move |mut socket: WebSocket| {
        while let Some(Ok(Message::Text(text))) = socket.recv().await {
            messages.lock().unwrap().insert(text.to_string());
        }
    };
    let router = Router::new()
        .route_service("/", ServeFile::new(fixture("writes/index.html")))
        .route_service("/worker.js", ServeFile::new(fixture("writes/worker.js")))
        .route("/socket", any(async move |upgrade: WebSocketUpgrade| upgrade.on_upgrade(listen)))
        .fallback(async move |request: Request| {
            requests.lock().unwrap().insert(format!("{} {}", request.method(), request.uri().path()));
            axum::http::StatusCode::NO_CONTENT
        });
    let server = Server::start(router);
    let report = Sandbox::new().report(&server.url, options);
    let seen = seen.lock().unwrap();
    (seen.iter().cloned().collect(), report)
}

#[test]
fn by_default_everything_is_sent_but_a_logout() {
    let expected = [
        "DELETE /fetch",
        "GET /erase",
        "GET /private/report.html",
        "GET /sitemap.xml",
        "POST /beacon",
        "POST /form",
        "POST /worker",
        "PUT /xhr",
        "from the page",
        "from the worker",
    ];
    assert_eq!(requests_of_a_scan(&[]).0, expected);
}

#[test]
fn nothing_is_sent_that_writes_is_skipped_or_is_excluded() {
    let (requests, report) =
        requests_of_a_scan(&["--read-only", "--skip", ".danger", "--exclude", "/private", "--allow-logout"]);
    assert_eq!(requests, ["GET /account/sign_out", "GET /sitemap.xml"]);
    assert!(
        report.notices.iter().any(|notice| notice.message.contains("requests that write")),
        "{report:#?}"
    );
    // The app does not handle the failure of its DELETE, which only the scan has caused.
    assert!(report.findings.iter().all(|finding| finding.witness.fails_a_request()), "{report:#?}");
}

#[test]
fn only_included_pages_are_opened() {
    let (requests, _) = requests_of_a_scan(&["--include", "/shop/*"]);
    assert!(requests.contains(&"PUT /xhr".to_owned()), "{requests:?}");
    assert!(
        !requests.iter().any(|request| request.contains("/private") || request.contains("/form")),
        "{requests:?}"
    );
}

#[test]
fn a_remote_target_and_a_limit_that_cannot_work_are_refused() {
    let (sandbox, app) = (Sandbox::new(), fixture("writes"));
    sandbox.scan("http://shop.invalid/", &[]).assert_fails_with("is not on this machine", "--allow-remote");
    sandbox
        .run(&["oracle", "http://shop.invalid/", "--offline"])
        .assert_fails_with("is not on this machine", "--allow-remote");
    sandbox
        .scan(&app, &["--skip", "button:contains(Erase)"])
        .assert_fails_with("is not a CSS selector", "--skip");
    sandbox.scan(&app, &["--exclude", "admin"]).assert_fails_with("--exclude", "begin it with `/`");
}
