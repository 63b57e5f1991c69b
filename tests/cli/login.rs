//! Apps behind a login.

use std::collections::HashSet;
use std::fs;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::http::HeaderMap;
use axum::response::{AppendHeaders, Html, IntoResponse, Redirect};
use axum::routing::{get, post};
use foreclick_model::{Confidence, Report, Symptom};
use serde_json::json;

use crate::harness::{Sandbox, Server, fixture};

const PHRASE: &str = "plum-otter-493";
const KEY: &str = "key-5521-heron";

#[derive(Default)]
struct Club {
    sessions: HashSet<String>,
    logins: u32,
    logouts: u32,
    /// The value of `X-Key` in each request that another origin has had.
    keys_seen_elsewhere: Vec<Option<String>>,
}

fn header(headers: &HeaderMap, name: &str) -> Option<String> {
    Some(headers.get(name)?.to_str().ok()?.to_owned())
}

/// The app's server, another one that it redirects an image to, and what they have seen.
fn club() -> (Server, Server, Arc<Mutex<Club>>) {
    let club =
        Arc::new(Mutex::new(Club { sessions: ["ticket=saved-0-badger".into()].into(), ..Club::default() }));
    let page = |name: &str| Html(fs::read_to_string(fixture(&format!("members/{name}"))).unwrap());
    let [seen, home, entry, leave, forget] = std::array::from_fn(|_| Arc::clone(&club));
    let other = Server::start(Router::new().fallback(async move |headers: HeaderMap| {
        seen.lock().unwrap().keys_seen_elsewhere.push(header(&headers, "x-key"));
    }));
    let away = other.url.clone();
    let router = Router::new()
        .route(
            "/",
            get(async move |headers: HeaderMap| {
                let is_member =
                    header(&headers, "cookie").is_some_and(|it| home.lock().unwrap().sessions.contains(&it));
                match is_member || header(&headers, "x-key").as_deref() == Some(KEY) {
                    true => page("index.html").into_response(),
                    false => Redirect::to("/login").into_response(),
                }
            }),
        )
        .route("/login", get(async move || page("login.html")))
        .route(
            "/session",
            post(async move |form: String| {
                if form != format!("user=ada&password={PHRASE}") {
                    return Redirect::to("/login").into_response();
                }
                let mut club = entry.lock().unwrap();
                club.logins += 1;
                let cookie = format!("ticket=fresh-{}-badger-badger", club.logins);
                club.sessions.insert(cookie.clone());
                (AppendHeaders([("set-cookie", cookie)]), Redirect::to("/")).into_response()
            }),
        )
        .route("/leave", get(async move || leave.lock().unwrap().logouts += 1))
        .route(
            "/forget-me",
            get(async move || forget.lock().unwrap().sessions.retain(|it| it.contains("saved"))),
        )
        .route("/away", get(async move || Redirect::temporary(&away)));
    (Server::start(router), other, club)
}

fn member(phrase: &str) -> Sandbox {
    Sandbox::new().with_variable("MEMBER", "ada").with_variable("PHRASE", phrase)
}

/// The browser's message for each confirmed finding.
fn confirmed(report: &Report) -> Vec<&str> {
    let confirmed = report.findings.iter().filter(|finding| finding.confidence == Confidence::Confirmed);
    let symptoms = confirmed.map(|finding| &finding.proof.as_ref().unwrap().symptom);
    symptoms
        .map(|symptom| if let Symptom::Throws { message, .. } = symptom { message.as_str() } else { "" })
        .collect()
}

#[test]
fn a_lost_login_is_renewed_and_no_secret_is_kept() {
    let ((server, _other, club), sandbox) = (club(), member(PHRASE).with_variable("FORECLICK_LOG", "trace"));
    let outcome = sandbox.scan(&server.url, &["--login", &fixture("members/login.json"), "--json", "-"]);
    let report: Report = serde_json::from_str(&outcome.stdout).unwrap();
    let [message] = confirmed(&report)[..] else { panic!("{report:#?}") };
    assert!(message.ends_with("cannot renew [secret] with ticket=[secret]"), "{message}");
    let club = club.lock().unwrap();
    assert!(club.logins > 1 && club.logouts == 0, "{} logins, {} logouts", club.logins, club.logouts);

    let export = sandbox.run(&["export", &report.findings[0].id]);
    assert!(export.stderr.contains("the scan was logged in"), "{export:#?}");
    for secret in [PHRASE, "zebra", "badger"] {
        let outputs = [&outcome.stdout, &outcome.stderr, &export.stdout];
        assert_eq!(outputs.iter().flat_map(|text| text.lines()).find(|line| line.contains(secret)), None);
        assert!(!sandbox.has_stored(secret), "{secret}");
    }
}

#[test]
fn a_login_that_lives_in_memory_is_played_at_each_start() {
    let report =
        member(PHRASE).report(&fixture("members/memory.html"), &["--login", &fixture("members/login.json")]);
    assert_eq!(confirmed(&report).len(), 1, "{report:#?}");
    assert_eq!(report.findings[0].steps, ["input #code", "click #open"]);
}

#[test]
fn a_login_that_types_nothing_is_waited_for() {
    let report =
        Sandbox::new().report(&fixture("members/filled.html"), &["--login", &fixture("members/filled.json")]);
    assert_eq!(confirmed(&report).len(), 1, "{report:#?}");
    assert_eq!(report.findings[0].steps, ["click #open"]);
}

#[test]
fn a_login_that_fails_ends_the_scan() {
    let ((server, ..), login) = (club(), fixture("members/login.json"));
    let outcome = member("not-the-phrase").scan(&server.url, &["--login", &login]);
    outcome.assert_fails_with("the login form still shows", "failed-step.png");
    Sandbox::new().scan(&server.url, &["--login", &login]).assert_fails_with("step 1", "MEMBER is not set");
}

#[test]
fn a_storage_state_is_restored_at_each_start() {
    let ((server, _other, _), sandbox) = (club(), Sandbox::new());
    let state = |host: &str| {
        json!({
            "cookies": [{
                "name": "ticket", "value": "saved-0-badger", "domain": host, "path": "/", "expires": -1,
                "httpOnly": false, "secure": false, "sameSite": "None", "newerKey": 1,
            }],
            "origins": [{
                "origin": server.url.trim_end_matches('/').replace("127.0.0.1", host),
                "localStorage": [{ "name": "accessToken", "value": "stored-token" }],
            }],
        })
    };
    let utf16 = format!("\u{feff}{:#}", state("127.0.0.1")).replace('\n', "\r\n");
    fs::write(sandbox.path("state.json"), Vec::from_iter(utf16.encode_utf16().flat_map(u16::to_le_bytes)))
        .unwrap();
    let report = sandbox.report(&server.url, &["--storage-state", "state.json"]);
    let [message] = confirmed(&report)[..] else { panic!("{report:#?}") };
    assert!(message.ends_with("cannot renew [secret] with ticket=[secret]"), "{message}");

    fs::write(sandbox.path("state.json"), state("localhost").to_string()).unwrap();
    sandbox
        .scan(&server.url, &["--storage-state", "state.json"])
        .assert_fails_with("has nothing for", "same host");
}

#[test]
fn a_header_goes_to_the_target_and_does_not_follow_a_redirect() {
    let ((server, _other, club), sandbox) = (club(), Sandbox::new().with_variable("CLUB", KEY));
    let report = sandbox.report(&server.url, &["--header", "X-Key: ${CLUB}"]);
    assert_eq!(confirmed(&report).len(), 1, "{report:#?}");
    let seen = &club.lock().unwrap().keys_seen_elsewhere;
    assert!(!seen.is_empty() && seen.iter().all(Option::is_none), "{seen:?}");

    let outcome = sandbox.scan(&server.url, &["--header", KEY]);
    outcome.assert_fails_with("--header", "Name: value");
    assert!(!outcome.stderr.contains(KEY));
}
