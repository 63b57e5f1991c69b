//! The HTML routes.

mod apps;
mod coverage;
mod finding;
mod findings;
mod graph;
mod scans;

use askama::Template;
use axum::Router;
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use foreclick_store::Store;

use crate::lookup::Failure;

pub fn routes() -> Router<Store> {
    Router::new()
        .route("/", get(apps::home))
        .route("/apps/{app}", get(apps::overview))
        .route("/apps/{app}/findings", get(findings::list))
        .route("/apps/{app}/findings/{id}", get(finding::page))
        .route("/apps/{app}/triage", post(findings::triage))
        .route("/findings", get(findings::of_latest_app))
        .route("/findings/{id}", get(finding::page))
        .route("/scans/{scan}", get(scans::scan))
        .route("/scans/{scan}/coverage", get(coverage::page))
        .route("/scans/{scan}/graph", get(graph::page))
        .route("/scans/{scan}/findings/{id}", get(finding::page))
        .route("/compare", get(scans::compare))
        .fallback(async || FailedPage(Failure::not_found("such page")))
}

type Page = Result<Html<String>, FailedPage>;

struct FailedPage(Failure);

impl<T: Into<Failure>> From<T> for FailedPage {
    fn from(failure: T) -> Self {
        Self(failure.into())
    }
}

#[derive(Template)]
#[template(path = "failure.html")]
struct FailurePage {
    status: StatusCode,
    message: String,
}

impl IntoResponse for FailedPage {
    fn into_response(self) -> Response {
        let Failure { status, message } = self.0;
        (status, Html(FailurePage { status, message }.render().unwrap_or_default())).into_response()
    }
}

fn render(page: impl Template) -> Page {
    Ok(Html(page.render().map_err(Failure::internal)?))
}
