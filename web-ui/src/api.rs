//! The JSON routes. Fields may be added, never renamed or removed.

use axum::extract::rejection::JsonRejection;
use axum::extract::{Path, Query, State};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use foreclick_model::{Finding, Report, Triage};
use foreclick_store::{App, Decision, Scan, ScanId, Sighting, Store, Tracked};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::comparison::{Comparison, Pair};
use crate::lookup::{self, Failure, FindingPath, Paging, ScanList};
use crate::search::{Found, Search};

type Answer<T> = Result<Json<T>, Failure>;

pub fn routes() -> Router<Store> {
    Router::new()
        .route("/apps", get(apps))
        .route("/apps/{app}", get(app))
        .route("/apps/{app}/scans", get(scans_of_app))
        .route("/apps/{app}/findings", get(search))
        .route("/apps/{app}/findings/{id}", get(tracked))
        .route("/apps/{app}/triage", post(triage))
        .route("/compare", get(compare))
        .route("/scans", get(scans))
        .route("/scans/{scan}/source", get(source))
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
    lookup::scans(&store, None, &paging).await.map(Json)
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

#[derive(Serialize)]
struct DecidedFinding {
    #[serde(flatten)]
    tracked: Tracked,
    decisions: Vec<Decision>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TriageRequest {
    ids: Vec<String>,
    triage: Triage,
    #[serde(default)]
    comment: String,
}

#[derive(Deserialize)]
struct FileName {
    #[serde(default)]
    file: String,
}

async fn apps(State(store): State<Store>) -> Answer<Value> {
    Ok(Json(json!({ "apps": store.apps().await? })))
}

async fn app(State(store): State<Store>, Path(app): Path<String>) -> Answer<App> {
    lookup::app(&store, &app).await.map(Json)
}

async fn scans_of_app(
    State(store): State<Store>,
    Path(app): Path<String>,
    Query(paging): Query<Paging>,
) -> Answer<ScanList> {
    lookup::scans(&store, Some(lookup::app(&store, &app).await?.id), &paging).await.map(Json)
}

async fn search(
    State(store): State<Store>,
    Path(app): Path<String>,
    Query(search): Query<Search>,
) -> Answer<Found> {
    search.run(&store, &lookup::app(&store, &app).await?).await.map(Json)
}

async fn tracked(
    State(store): State<Store>,
    Path((app, id)): Path<(String, String)>,
) -> Answer<DecidedFinding> {
    let (app, tracked) = lookup::tracked(&store, &app, &id).await?;
    Ok(Json(DecidedFinding { tracked, decisions: store.decisions(app.id, &id).await? }))
}

async fn triage(
    State(store): State<Store>,
    Path(app): Path<String>,
    body: Result<Json<TriageRequest>, JsonRejection>,
) -> Answer<App> {
    let Json(TriageRequest { ids, triage, comment }) =
        body.map_err(|it| Failure { status: it.status(), message: it.body_text() })?;
    lookup::decide(&store, &lookup::app(&store, &app).await?, &ids, triage, &comment).await?;
    lookup::app(&store, &app).await.map(Json)
}

async fn compare(State(store): State<Store>, Query(pair): Query<Pair>) -> Answer<Comparison> {
    Comparison::of(&store, &pair).await.map(Json)
}

async fn source(
    State(store): State<Store>,
    Path(scan): Path<String>,
    Query(FileName { file }): Query<FileName>,
) -> Answer<Value> {
    let text = store.source(lookup::scan(&store, &scan).await?.id, &file).await?;
    Ok(Json(
        json!({ "text": text.ok_or_else(|| Failure::not_found(&format!("source of `{file}`")))?, "file": file }),
    ))
}
