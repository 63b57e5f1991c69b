//! Pictures, a finding's exports, and a scan's event graph, under `/api`.

use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use foreclick_export::{Error, Export, Format, Site};
use foreclick_model::{EventGraph, picture_of_route, picture_of_step};
use foreclick_store::{AppId, Sighting, Store};
use serde::Deserialize;

use crate::lookup::{self, Failure, FindingPath};

pub fn routes() -> Router<Store> {
    let routes_of = |finding| {
        let download = |format| get(move |store, path| download(store, path, format));
        Router::new()
            .route(&format!("{finding}/screenshot"), get(screenshot))
            .route(&format!("{finding}/steps/{{step}}"), get(frame))
            .route(&format!("{finding}/markdown"), get(markdown))
            .route(&format!("{finding}/playwright"), download(Format::Playwright))
            .route(&format!("{finding}/recorder"), download(Format::Recorder))
    };
    routes_of("/scans/{scan}/findings/{id}")
        .merge(routes_of("/findings/{id}"))
        .route("/apps/{app}/thumbnail", get(thumbnail))
        .route("/scans/{scan}/graph", get(async |store, path| graph(store, path).await.map(Json)))
        .route(
            "/scans/{scan}/graph.dot",
            get(async |store, path| graph(store, path).await.map(|it| foreclick_export::dot(&it))),
        )
}

async fn graph(State(store): State<Store>, Path(scan): Path<String>) -> Result<EventGraph, Failure> {
    Ok(lookup::report(&store, &scan).await?.1.event_graph)
}

pub fn export(sighting: &Sighting, format: Format) -> Result<Export, Error> {
    let site = Site::scanned(&sighting.scan.app, &sighting.target)?;
    foreclick_export::export(format, &sighting.finding, &site, sighting.conditions)
}

async fn screenshot(State(store): State<Store>, Path(path): Path<FindingPath>) -> Result<Response, Failure> {
    let finding = lookup::finding(&store, &path).await?.finding;
    let png = finding.proof.and_then(|proof| proof.screenshot);
    let png = png.ok_or_else(|| Failure::not_found(&format!("screenshot of finding {}", finding.id)))?;
    Ok(([(CONTENT_TYPE, "image/png")], png.to_vec()).into_response())
}

#[derive(Deserialize)]
struct RouteName {
    #[serde(default)]
    route: String,
}

async fn thumbnail(
    State(store): State<Store>,
    Path(app): Path<String>,
    Query(RouteName { route }): Query<RouteName>,
) -> Result<Response, Failure> {
    picture(&store, lookup::app(&store, &app).await?.id, &picture_of_route(&route)).await
}

async fn frame(State(store): State<Store>, Path(path): Path<FindingPath>) -> Result<Response, Failure> {
    let Sighting { scan, finding, .. } = lookup::finding(&store, &path).await?;
    let done = path.step.and_then(|it| it.parse().ok()).ok_or_else(|| Failure::not_found("such step"))?;
    picture(&store, scan.app_id, &picture_of_step(&finding.witness.steps, done)).await
}

async fn picture(store: &Store, app: AppId, name: &str) -> Result<Response, Failure> {
    let jpeg = store.picture(app, name).await?.ok_or_else(|| Failure::not_found("such picture"))?;
    Ok(([(CONTENT_TYPE, "image/jpeg")], jpeg).into_response())
}

async fn markdown(State(store): State<Store>, Path(path): Path<FindingPath>) -> Result<String, Failure> {
    Ok(foreclick_export::finding_in_markdown(&lookup::finding(&store, &path).await?.finding))
}

async fn download(
    State(store): State<Store>,
    Path(path): Path<FindingPath>,
    format: Format,
) -> Result<Response, Failure> {
    let Export { text, file_name, .. } = export(&lookup::finding(&store, &path).await?, format)
        .map_err(|error| Failure { status: StatusCode::CONFLICT, message: error.to_string() })?;
    // As a script, any web site could load the test.
    let content_type = match format {
        Format::Playwright => "text/plain; charset=utf-8",
        Format::Recorder => "application/json",
    };
    let disposition = format!("attachment; filename=\"{file_name}\"");
    Ok(([(CONTENT_TYPE, content_type), (CONTENT_DISPOSITION, &disposition)], text).into_response())
}
