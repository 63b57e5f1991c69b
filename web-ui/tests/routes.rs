//! Requests to the router, over a real store.

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::http::request::Builder;
use axum::http::{Request, Response, StatusCode};
use foreclick_model::{Absence, Assumption, Proof, Report, StackFrame, Status, Step, Symptom};
use foreclick_store::{Retention, Store};
use jiff::Timestamp;
use serde_json::{Value, json};
use tempfile::TempDir;
use tower::ServiceExt;

const REPORT: &str = include_str!("../../tests/fixtures/report.json");

struct Dashboard {
    router: Router,
    store: Store,
    _folder: TempDir,
}

impl Dashboard {
    async fn with_scans(count: usize) -> Self {
        Self::of(&serde_json::from_str(REPORT).unwrap(), count).await
    }

    async fn of(report: &Report, count: usize) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&folder.path().join("scans.db")).await.unwrap();
        for _ in 0..count {
            store.save("<script>shop", Timestamp::UNIX_EPOCH, report).await.unwrap();
        }
        Self { router: foreclick_web_ui::router(store.clone(), "devbox"), store, _folder: folder }
    }

    async fn request(&self, host: &str, path: &str) -> Response<String> {
        self.send(Request::get(path).header("host", host), "").await
    }

    async fn send(&self, request: Builder, body: &str) -> Response<String> {
        let request = request.body(Body::from(body.to_owned())).unwrap();
        let (head, body) = self.router.clone().oneshot(request).await.unwrap().into_parts();
        Response::from_parts(
            head,
            String::from_utf8(to_bytes(body, usize::MAX).await.unwrap().into()).unwrap(),
        )
    }

    async fn text(&self, path: &str) -> String {
        let response = self.request("localhost", path).await;
        assert_eq!(response.status(), StatusCode::OK, "{path}");
        response.into_body()
    }

    async fn json(&self, path: &str) -> Value {
        serde_json::from_str(&self.text(path).await).unwrap()
    }
}

#[tokio::test]
async fn links_lead_from_the_scans_to_a_finding() {
    let dashboard = Dashboard::with_scans(1).await;
    assert!(dashboard.text("/").await.contains(r#"href="/scans/1""#));
    assert!(dashboard.text("/scans/1").await.contains(r#"href="/scans/1/findings/9f2c41d07a3b""#));
    let page = dashboard.text("/scans/1/findings/9f2c41d07a3b").await;
    for part in [
        r#"data-number="42">  total -= coupon.<mark>amount</mark>;"#,
        "undefined comes from <code>coupons.get(code)</code>",
        "<li>click #apply</li>",
        "Math.random() returns 0.5",
    ] {
        assert!(page.contains(part), "{part} is not in {page}");
    }
}

#[tokio::test]
async fn a_finding_shows_its_proof_and_offers_its_exports() {
    let mut report: Report = serde_json::from_str(REPORT).unwrap();
    let finding = &mut report.findings[0];
    finding.witness.steps = vec![
        Step::Reload,
        Assumption::StorageLacks { key: "cart".into() }.into(),
        Step::Reload,
        Step::Reload,
    ];
    finding.proof = Some(Proof {
        symptom: Symptom::Throws { name: Some("TypeError".into()), message: "<b>".into(), caught: false },
        stack: vec![StackFrame {
            function: Some("<i>".into()),
            location: finding.location.clone(),
            is_library: false,
        }],
        screenshot: Some(b"picture".as_slice().into()),
    });
    report.findings[1].reached = false;
    report.findings[1].unproven = Some("no steps were found".into());
    let dashboard = Dashboard::of(&report, 1).await;

    let page = dashboard.text("/findings/9f2c41d07a3b").await;
    let api = "/api/scans/1/findings/9f2c41d07a3b";
    let mut rest = page.as_str();
    for part in [
        "Uncaught TypeError: &#60;b&#62;",
        "at &#60;i&#62;",
        &format!(r#"<img src="{api}/screenshot""#),
        "<li>reload</li>",
        "assume that storage has no key",
        "<li>reload (2 times)</li>",
        &format!(r#"href="{api}/playwright""#),
        &format!(r#"href="{api}/recorder""#),
    ] {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("{part} is not in {rest}")).1;
    }
    let image = dashboard.request("localhost", &format!("{api}/screenshot")).await;
    assert_eq!(
        (image.headers()["content-type"].to_str().unwrap(), &**image.body()),
        ("image/png", "picture")
    );
    let test = dashboard.request("localhost", &format!("{api}/playwright")).await;
    assert_eq!(
        test.headers()["content-disposition"],
        r#"attachment; filename="null-access-9f2c41d07a3b.spec.js""#
    );
    assert!(test.body().contains(r#"assumeStorageLacks(app, "cart")"#));
    assert_eq!(dashboard.json("/api/findings/9f2c41d07a3b/recorder").await["steps"][1]["type"], "navigate");

    let unreached = format!("/findings/{}", report.findings[1].id);
    let page = dashboard.text(&unreached).await;
    assert!(page.contains("no steps were found") && !page.contains("/api/"), "{page}");
    for (file, status) in [("screenshot", StatusCode::NOT_FOUND), ("playwright", StatusCode::CONFLICT)] {
        assert_eq!(dashboard.request("localhost", &format!("/api{unreached}/{file}")).await.status(), status);
    }
}

#[tokio::test]
async fn text_from_the_app_stays_text() {
    let dashboard = Dashboard::with_scans(1).await;
    for path in [
        "/",
        "/apps/1",
        "/apps/1/findings?q=%3Cb%3E",
        "/scans/1",
        "/scans/1/coverage",
        "/findings/03be77c1d2e4",
        "/findings/%3Cscript%3E",
    ] {
        let response = dashboard.request("localhost", path).await;
        let page = response.body();
        assert!(page.contains("&#60;"), "{page}");
        assert!(!["<script>", "<img src=x", "<b>"].iter().any(|markup| page.contains(markup)), "{page}");
        assert!(
            response.headers()["content-security-policy"].to_str().unwrap().contains("default-src 'none'")
        );
    }
}

/// Fields may be added to a report, but none may change.
fn has_all(served: &Value, stored: &Value) -> bool {
    match (served, stored) {
        (Value::Object(served), Value::Object(stored)) => {
            stored.iter().all(|(name, value)| served.get(name).is_some_and(|it| has_all(it, value)))
        }
        (Value::Array(served), Value::Array(stored)) => {
            served.len() == stored.len() && served.iter().zip(stored).all(|(one, other)| has_all(one, other))
        }
        _ => served == stored,
    }
}

#[tokio::test]
async fn the_api_gives_back_the_report() {
    let dashboard = Dashboard::with_scans(2).await;
    let report: Value = serde_json::from_str(REPORT).unwrap();
    let served = dashboard.json("/api/scans/1/report").await;
    assert!(has_all(&served, &report), "{served:#}");
    let scan = dashboard.json("/api/scans/latest").await;
    assert_eq!(scan["counts"], json!({ "errors": 2, "warnings": 1, "hidden": 1 }));
    assert_eq!(dashboard.json("/api/scans").await["scans"][0], scan);

    let mut finding = served["findings"][0].clone();
    finding["scan"] = json!(2);
    assert_eq!(dashboard.json("/api/findings").await["findings"][0], finding);
    assert_eq!(dashboard.json("/api/findings/9f2c41d07a3b").await, finding);
    finding["scan"] = json!(1);
    assert_eq!(dashboard.json("/api/findings?scan=1").await["findings"][0], finding);
    assert_eq!(dashboard.json("/api/scans/1/findings/9f2c41d07a3b").await, finding);
}

#[tokio::test]
async fn older_scans_are_on_the_next_page() {
    let dashboard = Dashboard::with_scans(51).await;
    assert_eq!(dashboard.json("/api/scans").await["next"], 2);
    assert!(dashboard.text("/").await.contains(r#"href="/?before=2""#));
    let last = dashboard.json("/api/scans?before=2").await;
    assert_eq!((&last["scans"][0]["id"], &last["next"]), (&json!(1), &Value::Null));
}

#[tokio::test]
async fn an_empty_store_says_what_to_do() {
    let dashboard = Dashboard::with_scans(0).await;
    assert!(dashboard.text("/").await.contains("foreclick scan"));
    assert_eq!(dashboard.json("/api/findings").await, json!({ "findings": [] }));
}

#[tokio::test]
async fn what_is_not_there_is_not_found() {
    let dashboard = Dashboard::with_scans(1).await;
    for path in ["/scans/2", "/scans/x", "/scans/1/findings/x", "/findings/x", "/x"] {
        for (prefix, content_type) in [("", "text/html"), ("/api", "application/json")] {
            let response = dashboard.request("localhost", &format!("{prefix}{path}")).await;
            assert_eq!(response.status(), StatusCode::NOT_FOUND, "{prefix}{path}");
            assert!(response.headers()["content-type"].to_str().unwrap().starts_with(content_type));
        }
    }
}

#[tokio::test]
async fn only_its_own_host_names_are_answered() {
    let dashboard = Dashboard::with_scans(0).await;
    for host in ["localhost:7878", "127.0.0.1:7878", "[::1]:7878", "DevBox"] {
        assert_eq!(dashboard.request(host, "/api/scans").await.status(), StatusCode::OK, "{host}");
    }
    for host in ["other.example", "localhost.other.example:7878", "127.0.0.1.other.example", ""] {
        assert_eq!(dashboard.request(host, "/api/scans").await.status(), StatusCode::FORBIDDEN, "{host}");
    }
}

#[tokio::test]
async fn triage_is_taken_from_scripts_and_from_the_dashboard_but_from_no_other_site() {
    let dashboard = Dashboard::with_scans(1).await;
    let post = async |(name, value), body: Value| {
        let request =
            Request::post("/api/apps/1/triage").header("host", "localhost:7878").header(name, value);
        dashboard
            .send(request.header("content-type", "application/json"), &body.to_string())
            .await
            .status()
            .as_u16()
    };
    let body = json!({ "ids": ["9f2c41d07a3b"], "triage": "false-alarm", "comment": "by design" });
    for header in [("origin", "http://localhost:3000"), ("origin", "null"), ("sec-fetch-site", "same-site")] {
        assert_eq!(post(header, body.clone()).await, 403, "{header:?}");
    }
    let own = ("origin", "http://localhost:7878");
    assert_eq!(post(own, json!({ "ids": ["9f2c41d07a3b", "x"], "triage": "fixed" })).await, 404);
    assert_eq!(post(own, json!({ "ids": [], "triage": "wontfix" })).await, 422);
    assert_eq!(dashboard.json("/api/apps/1").await["findings"]["open"], 3);

    assert_eq!(post(("accept", "*/*"), body).await, 200);
    assert_eq!(
        dashboard.json("/api/apps/1/findings?list=dismissed&rule=").await["findings"][0]["id"],
        "9f2c41d07a3b"
    );
    assert_eq!(
        dashboard.json("/api/apps/1/findings/9f2c41d07a3b").await["decisions"][0]["comment"],
        "by design"
    );
    let refusal = dashboard.request("localhost", "/api/apps/1/findings?sort=size").await;
    assert!(
        refusal.status() == StatusCode::BAD_REQUEST && refusal.body().contains("`gravest`"),
        "{refusal:?}"
    );
}

#[tokio::test]
async fn a_token_is_asked_of_each_route() {
    let mut dashboard = Dashboard::with_scans(1).await;
    let access = foreclick_web_ui::Access { hosts: Vec::new(), token: Some("sesame".into()) };
    dashboard.router = foreclick_web_ui::guarded_router(dashboard.store.clone(), access);
    for (path, header, status) in [
        ("/api/scans", ("accept", "*/*"), 401),
        ("/nowhere?token=sesam", ("cookie", "foreclick_token="), 401),
        ("/api/scans", ("authorization", "Bearer sesame"), 200),
        ("/", ("cookie", "a=b; foreclick_token=sesame"), 200),
    ] {
        let request = Request::get(path).header("host", "192.0.2.1").header(header.0, header.1);
        assert_eq!(dashboard.send(request, "").await.status(), status, "{path} {header:?}");
    }
    let entry = dashboard.request("localhost", "//apps/1?token=sesame&before=2").await;
    assert_eq!(entry.headers()["location"], "/apps/1?before=2");
    assert!(entry.headers()["set-cookie"].to_str().unwrap().contains("HttpOnly"));
}

#[tokio::test]
async fn a_finding_that_comes_back_has_regressed_and_its_pruned_scans_have_no_links() {
    let dashboard = Dashboard::with_scans(1).await;
    let mut report: Report = serde_json::from_str(REPORT).unwrap();
    let mut finding = report.findings.remove(0);
    let fixed = vec![Absence { finding: finding.clone(), reason: "it is gone".into() }];
    let without = Report { fixed, ..report.clone() };
    report.findings.push(foreclick_model::Finding { id: "abcdef".into(), ..finding.clone() });
    finding.status = Some(Status::Regressed);
    report.findings.push(finding);
    for report in [&without, &report] {
        dashboard.store.save("<script>shop", Timestamp::UNIX_EPOCH, report).await.unwrap();
    }
    let comparison = dashboard.json("/api/compare").await;
    assert_eq!(comparison["added"].as_array().unwrap().len(), 2);
    assert_eq!(comparison["regressed"], json!(["9f2c41d07a3b"]));
    let page = dashboard.text("/compare").await;
    assert!(page.contains("<h2>Regressed") && page.contains("<h2>New"), "{page}");
    assert!(
        dashboard.text("/apps/1").await.contains("Scan 3: New 1. Scan 3: Regressed 1. Scan 3: Dismissed 0")
    );

    dashboard.store.prune(None, Retention { newest: 1, since: None }, false).await.unwrap();
    let page = dashboard.text("/findings/9f2c41d07a3b").await;
    assert!(page.contains("First seen in scan 1, which has been pruned"), "{page}");
    assert!(page.contains(r#"regressed</span> in <a href="/scans/3">"#), "{page}");
}
