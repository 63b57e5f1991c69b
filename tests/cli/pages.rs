//! Apps of several pages and frames, and code that arrives in other ways than a file.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::extract::Request;
use axum::routing::get;
use foreclick_model::{Confidence, Report};
use tower_http::services::ServeDir;

use crate::harness::{Sandbox, Server, fixture};

fn confirmed(report: &Report) -> impl Iterator<Item = &foreclick_model::Finding> {
    report.findings.iter().filter(|finding| finding.confidence == Confidence::Confirmed)
}

#[test]
fn links_forms_popups_and_further_targets_are_followed_and_like_pages_are_capped() {
    let items = Arc::new(Mutex::new(BTreeSet::new()));
    let seen = Arc::clone(&items);
    let item = async move |request: Request| {
        seen.lock().unwrap().insert(request.uri().to_string());
        axum::response::Html(std::fs::read(fixture("site/item.html")).unwrap())
    };
    let server = Server::start(
        Router::new().route("/item.html", get(item)).fallback_service(ServeDir::new(fixture("site"))),
    );
    let report = Sandbox::new().report(&server.url, &["/unlinked.html", "--wait-for", "nav"]);
    let files: BTreeSet<_> = confirmed(&report).map(|finding| finding.location.file.as_str()).collect();
    assert_eq!(Vec::from_iter(files), ["item.html", "sent.html", "tab.html", "unlinked.html"], "{report:#?}");
    assert!((1..=4).contains(&items.lock().unwrap().len()), "{items:?}");
    assert!(confirmed(&report).all(|finding| finding.steps.iter().all(|step| !step.starts_with("wait"))));
}

#[test]
fn code_that_is_made_from_text_framed_or_behind_a_service_worker_is_analysed() {
    let sandbox = Sandbox::new();
    let report = sandbox.report(&fixture("delivered"), &[]);
    let finding = |name: &str| {
        confirmed(&report)
            .find(|finding| format!("{:?}", finding.proof).contains(&format!("reading '{name}'")))
    };
    for name in ["inserted", "written", "compiled", "evaluated", "mocked", "framed"] {
        assert!(finding(name).is_some(), "{name}: {report:#?}");
    }
    assert_eq!(confirmed(&report).count(), 6, "{report:#?}");
    let framed = finding("framed").unwrap();
    assert!(framed.steps[1].ends_with("iframe >> #inner >> #hold"), "{framed:#?}");
    assert_eq!(sandbox.run(&["replay", &framed.id, "--offline"]).status, Some(1));
}

#[test]
fn a_development_certificate_needs_insecure() {
    let (sandbox, port) = (Sandbox::new(), crate::harness::free_port());
    let certify = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key -out cert";
    let serve = format!(
        "node -e 'const [key, cert, page] = process.argv.slice(1).map((file) => fs.readFileSync(file)); \
         https.createServer({{ key, cert }}, (_, reply) => reply.end(page)).listen({port}, \"127.0.0.1\")' key cert '{}'",
        fixture("site/tab.html")
    );
    let (url, start) = (format!("https://127.0.0.1:{port}/"), format!("{certify} && {serve}"));
    sandbox.scan(&url, &["--start", &start]).assert_fails_with("certificate", "--insecure");
    assert_eq!(confirmed(&sandbox.report(&url, &["--start", &start, "--insecure"])).count(), 1);
}
