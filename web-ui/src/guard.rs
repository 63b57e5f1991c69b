//! Keeps other web sites away from a local server.

use std::net::IpAddr;
use std::sync::Arc;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::header::{CONTENT_SECURITY_POLICY, HOST, REFERRER_POLICY, X_CONTENT_TYPE_OPTIONS};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};

const POLICY: &str = "default-src 'none'; style-src 'self'; img-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

/// Answers only requests for `localhost`, an IP address or `host`.
///
/// Any other name may be one that a web site has pointed at this machine in order to read the answers.
pub fn refuse_foreign_hosts(router: Router, host: &str) -> Router {
    router.layer(from_fn_with_state(Arc::<str>::from(host), check_host))
}

async fn check_host(State(own): State<Arc<str>>, request: Request, next: Next) -> Response {
    let authority = request.headers().get(HOST).and_then(|value| Authority::try_from(value.as_bytes()).ok());
    let is_own = authority.is_some_and(|authority| {
        let name = authority.host();
        name.eq_ignore_ascii_case("localhost")
            || name.eq_ignore_ascii_case(&own)
            || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
    });
    if !is_own {
        let message = "foreclick does not answer to this host name. Use localhost or an IP address.\n";
        return (StatusCode::FORBIDDEN, message).into_response();
    }
    next.run(request).await
}

pub async fn add_security_headers(mut response: Response) -> Response {
    for (name, value) in [
        (CONTENT_SECURITY_POLICY, POLICY),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (REFERRER_POLICY, "same-origin"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
