//! The dashboard: stored scans as pages, and as JSON under `/api`.
//!
//! It writes nothing but triage. Templates and assets are inside the binary, and each page works without its script.
//! Whatever comes from a scanned app is escaped by the templates.

mod api;
mod chart;
mod comparison;
mod diagram;
mod editor;
mod files;
mod gaps;
mod guard;
mod listing;
mod lookup;
mod pages;
mod search;
mod standalone;
mod view;

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::middleware::map_response;
use axum::routing::get;
use foreclick_store::Store;

pub use guard::{Access, refuse_foreign_hosts};
pub use standalone::standalone;

const STYLE: &str = include_str!("../assets/style.css");

/// All routes, with no token. `host` is the name or address that the server listens on.
pub fn router(store: Store, host: &str) -> Router {
    guarded_router(store, Access { hosts: vec![host.to_owned()], token: None })
}

pub fn guarded_router(store: Store, access: Access) -> Router {
    let asset =
        |content_type, body: &'static str| get(move || async move { ([(CONTENT_TYPE, content_type)], body) });
    let routes = pages::routes()
        .nest("/api", api::routes())
        .route("/assets/style.css", asset("text/css; charset=utf-8", STYLE))
        .route(
            "/assets/dashboard.js",
            asset("text/javascript; charset=utf-8", include_str!("../js/dashboard.js")),
        )
        .route("/assets/icon.svg", asset("image/svg+xml", include_str!("../assets/icon.svg")))
        .with_state(store);
    guard::protect(routes, access).layer(map_response(guard::add_security_headers))
}
