//! The HTML routes.

use askama::Template;
use axum::Router;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use foreclick_export::Format;
use foreclick_model::{Finding, Report};
use foreclick_store::{Scan, Sighting, Store};

use crate::lookup::{self, Failure, FindingPath, Paging, ScanList};
use crate::{files, view};

pub fn routes() -> Router<Store> {
    Router::new()
        .route("/", get(scans))
        .route("/scans/{scan}", get(scan))
        .route("/scans/{scan}/findings/{id}", get(finding))
        .route("/findings/{id}", get(finding))
        .fallback(async || failure_page(Failure::not_found("such page")))
}

#[derive(Template)]
#[template(path = "scans.html")]
struct ScansPage {
    list: ScanList,
}

#[derive(Template)]
#[template(path = "scan.html")]
struct ScanPage {
    scan: Scan,
    report: Report,
}

impl ScanPage {
    fn findings(&self, shown: bool) -> Vec<&Finding> {
        self.report.findings.iter().filter(|finding| finding.is_shown() == shown).collect()
    }
}

#[derive(Template)]
#[template(path = "finding.html")]
struct FindingPage {
    scan: Scan,
    finding: Finding,
    downloads: Vec<Download>,
}

struct Download {
    /// The last part of its route.
    route: &'static str,
    label: &'static str,
    warnings: Vec<String>,
}

impl FindingPage {
    fn new(sighting: Sighting) -> Self {
        let formats = [
            (Format::Playwright, "playwright", "Playwright test"),
            (Format::Recorder, "recorder", "DevTools recording"),
        ];
        let download = |(format, route, label)| {
            Some(Download { route, label, warnings: files::export(&sighting, format).ok()?.warnings })
        };
        let downloads = formats.into_iter().filter_map(download).collect();
        Self { scan: sighting.scan, finding: sighting.finding, downloads }
    }
}

#[derive(Template)]
#[template(path = "failure.html")]
struct FailurePage {
    status: StatusCode,
    message: String,
}

async fn scans(State(store): State<Store>, Query(paging): Query<Paging>) -> Response {
    render(lookup::scans(&store, &paging).await.map(|list| ScansPage { list }))
}

async fn scan(State(store): State<Store>, Path(name): Path<String>) -> Response {
    render(lookup::report(&store, &name).await.map(|(scan, report)| ScanPage { scan, report }))
}

async fn finding(State(store): State<Store>, Path(path): Path<FindingPath>) -> Response {
    render(lookup::finding(&store, &path).await.map(FindingPage::new))
}

fn render(page: Result<impl Template, Failure>) -> Response {
    let html = page.and_then(|page| page.render().map_err(Failure::internal));
    html.map_or_else(failure_page, |html| Html(html).into_response())
}

fn failure_page(Failure { status, message }: Failure) -> Response {
    (status, Html(FailurePage { status, message }.render().unwrap_or_default())).into_response()
}
