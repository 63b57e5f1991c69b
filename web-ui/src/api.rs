//! The JSON routes. Fields may be added, never renamed or removed.

use axum::extract::{Path, Query, State};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use foreclick_model::{Finding, Report};
use foreclick_store::{Scan, ScanId, Sighting, Store};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::lookup::{self, Failure, FindingPath, Paging, ScanList};

type Answer<T> = Result<Json<T>, Failure>;

pub fn routes() -> Router<Store> {
    Router::new()
        .route("/scans", get(scans))
        .route("/scans/{scan}", get(scan))
        .route("/scans/{scan}/report", get(report))
        .route("/scans/{scan}/findings/{id}", get(finding))
        .route("/findings", get(findings))
        .route("/findings/{id}", get(finding))
        .merge(crate::files::routes())
        .fallback(async || Failure::not_found("such route"))
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        (self.status, Json(json!({ "error": self.message }))).into_response()
    }
}

#[derive(Serialize)]
struct SeenFinding {
    scan: ScanId,
    #[serde(flatten)]
    finding: Finding,
}

#[derive(Serialize)]
struct FindingList {
    findings: Vec<SeenFinding>,
}

#[derive(Deserialize)]
struct Filter {
    scan: Option<String>,
}

async fn scans(State(store): State<Store>, Query(paging): Query<Paging>) -> Answer<ScanList> {
    lookup::scans(&store, &paging).await.map(Json)
}

async fn scan(State(store): State<Store>, Path(name): Path<String>) -> Answer<Scan> {
    lookup::scan(&store, &name).await.map(Json)
}

async fn report(State(store): State<Store>, Path(name): Path<String>) -> Answer<Report> {
    lookup::report(&store, &name).await.map(|(_, report)| Json(report))
}

async fn findings(State(store): State<Store>, Query(filter): Query<Filter>) -> Answer<FindingList> {
    if filter.scan.is_none() && store.scans(None, 1).await?.is_empty() {
        return Ok(Json(FindingList { findings: Vec::new() }));
    }
    let (scan, report) = lookup::report(&store, filter.scan.as_deref().unwrap_or("latest")).await?;
    let findings =
        report.findings.into_iter().map(|finding| SeenFinding { scan: scan.id, finding }).collect();
    Ok(Json(FindingList { findings }))
}

async fn finding(State(store): State<Store>, Path(path): Path<FindingPath>) -> Answer<SeenFinding> {
    let Sighting { scan, finding, .. } = lookup::finding(&store, &path).await?;
    Ok(Json(SeenFinding { scan: scan.id, finding }))
}
