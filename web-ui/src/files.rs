//! A finding's screenshot and exports, and a scan's event graph, under `/api`.

use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use foreclick_export::{Error, Export, Format, Site};
use foreclick_model::EventGraph;
use foreclick_store::{Sighting, Store};

use crate::lookup::{self, Failure, FindingPath};

pub fn routes() -> Router<Store> {
    let routes_of = |finding| {
        let download = |format| get(move |store, path| download(store, path, format));
        Router::new()
            .route(&format!("{finding}/screenshot"), get(screenshot))
            .route(&format!("{finding}/playwright"), download(Format::Playwright))
            .route(&format!("{finding}/recorder"), download(Format::Recorder))
    };
    routes_of("/scans/{scan}/findings/{id}")
        .merge(routes_of("/findings/{id}"))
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
