//! What a scan must not do to an app.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::extract::Request;
use axum::extract::ws::{Message, WebSocket, WebSocketUpgrade};
use axum::routing::any;
use foreclick_model::Report;
use tower_http::services::ServeFile;

use crate::harness::{HASTE, Sandbox, Server, fixture};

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
fn limits_hold_for_speculation_rules_sandboxed_frames_and_closed_shadow_roots() {
    const PAGE: &str = r#"<a href=/private/purge>Purge</a><p id=host></p>
        <script type=speculationrules>{"prefetch": [{"urls": ["/private/purge"], "eagerness": "immediate"}]}</script>
        <iframe sandbox=allow-scripts srcdoc="<script>
          const socket = new WebSocket(document.baseURI.replace('http', 'ws') + 'socket');
          socket.onopen = () => socket.send('written');
        </script>"></iframe>
        <script>
          const root = host.attachShadow({ mode: 'closed' });
          root.innerHTML = '<label for=wipe onclick="fetch(`/label`)">Wipe it all</label><input id=wipe class=risky type=checkbox>';
          root.querySelector('input').onclick = () => fetch('/wipe');
        </script>"#;
    let requests = |options: &[&str]| {
        let seen = Arc::new(Mutex::new(BTreeSet::new()));
        let (requests, messages) = (Arc::clone(&seen), Arc::clone(&seen));
        let listen = async move |mut socket: WebSocket| {
            while let Some(Ok(Message::Text(text))) = socket.recv().await {
                messages.lock().unwrap().insert(text.to_string());
            }
        };
        let router = crate::harness::texts(&[("/", PAGE)])
            .route("/socket", any(async move |upgrade: WebSocketUpgrade| upgrade.on_upgrade(listen)))
            .fallback(async move |request: Request| {
                _ = requests.lock().unwrap().insert(request.uri().path().to_owned())
            });
        Sandbox::new().scan(&Server::start(router).url, &[options, &["--no-confirm", HASTE]].concat());
        ["/label", "/wipe", "/private/purge", "written"].map(|it| seen.lock().unwrap().contains(it))
    };
    assert_eq!(requests(&[]), [true; 4]);
    assert_eq!(
        requests(&["--read-only", "--exclude=/private", "--skip=.risky"]),
        [true, false, false, false]
    );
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
