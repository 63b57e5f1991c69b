//! The dashboard: stored scans as pages, and as JSON under `/api`.
//!
//! It only reads. Templates and assets are inside the binary, and the pages run no script. Whatever comes
//! from a scanned app is escaped by the templates.

mod api;
mod files;
mod guard;
mod lookup;
mod pages;
mod view;

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::middleware::map_response;
use axum::routing::get;
use foreclick_store::Store;

pub use guard::refuse_foreign_hosts;

/// All routes. `host` is the name or address that the server listens on.
pub fn router(store: Store, host: &str) -> Router {
    let asset =
        |content_type, body: &'static str| get(move || async move { ([(CONTENT_TYPE, content_type)], body) });
    let routes = pages::routes()
        .nest("/api", api::routes())
        .route("/assets/style.css", asset("text/css; charset=utf-8", include_str!("../assets/style.css")))
        .route("/assets/icon.svg", asset("image/svg+xml", include_str!("../assets/icon.svg")))
        .with_state(store);
    refuse_foreign_hosts(routes, host).layer(map_response(guard::add_security_headers))
}
