//! Keeps other web sites, and visitors without the token, away from the server.

use std::net::IpAddr;
use std::sync::Arc;

use askama::Template;
use axum::Router;
use axum::extract::{Request, State};
use axum::http::header::{
    ACCEPT, AUTHORIZATION, CACHE_CONTROL, CONTENT_SECURITY_POLICY, COOKIE, HOST, ORIGIN, REFERRER_POLICY,
    SET_COOKIE, WWW_AUTHENTICATE, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::uri::Authority;
use axum::http::{HeaderName, HeaderValue, StatusCode};
use axum::middleware::{Next, from_fn, from_fn_with_state};
use axum::response::{Html, IntoResponse, Redirect, Response};
use percent_encoding::percent_decode_str;
use sha2::{Digest, Sha256};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";
/// The start of the cookie's name. All ports of a host share their cookies, so the rest depends on the token.
const TOKEN_COOKIE: &str = "foreclick_token";

#[derive(Template)]
#[template(path = "token.html")]
struct TokenPage {
    is_wrong: bool,
}

/// Who the dashboard answers.
pub struct Access {
    /// Names beside `localhost` and IP addresses.
    pub hosts: Vec<String>,
    /// It must be fit for a URL and a cookie.
    pub token: Option<String>,
}

/// Answers only requests for `localhost`, an IP address or `host`.
///
/// Any other name may be one that a web site has pointed at this machine in order to read the answers.
pub fn refuse_foreign_hosts(router: Router, host: &str) -> Router {
    router.layer(from_fn_with_state(Arc::from([host.to_owned()]), check_host))
}

pub fn protect(router: Router, Access { hosts, token }: Access) -> Router {
    let router = match token {
        Some(token) => router.layer(from_fn_with_state(Arc::from(token), check_token)),
        None => router,
    };
    router.layer(from_fn(check_origin)).layer(from_fn_with_state(Arc::from(hosts), check_host))
}

fn header(request: &Request, name: impl Into<HeaderName>) -> Option<&str> {
    request.headers().get(name.into()).map(|value| value.to_str().unwrap_or_default())
}

async fn check_host(State(own): State<Arc<[String]>>, request: Request, next: Next) -> Response {
    let authority = header(&request, HOST).and_then(|value| Authority::try_from(value).ok());
    let is_own = authority.is_some_and(|authority| {
        let name = authority.host();
        name.eq_ignore_ascii_case("localhost")
            || own.iter().any(|own| name.eq_ignore_ascii_case(own))
            || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
    });
    if !is_own {
        let message =
            "foreclick does not answer to this host name. Use localhost or an IP address, or --allow-host.\n";
        return (StatusCode::FORBIDDEN, message).into_response();
    }
    next.run(request).await
}

/// A browser says where a request comes from. A script says nothing, and is no web site.
async fn check_origin(request: Request, next: Next) -> Response {
    let origin =
        header(&request, ORIGIN).map(|origin| origin.split_once("://").map(|(_, authority)| authority));
    let site =
        header(&request, HeaderName::from_static("sec-fetch-site")).filter(|_| !request.method().is_safe());
    if origin.is_some_and(|origin| origin != header(&request, HOST))
        || site.is_some_and(|site| site != "same-origin")
    {
        return (StatusCode::FORBIDDEN, "foreclick takes no requests from other sites.\n").into_response();
    }
    next.run(request).await
}

async fn check_token(State(token): State<Arc<str>>, request: Request, next: Next) -> Response {
    // How long it takes to compare digests says nothing of the token.
    let fits = |given: &str| Sha256::digest(given) == Sha256::digest(&*token);
    let pairs = request.uri().query().unwrap_or_default().split('&');
    let (given, others): (Vec<_>, Vec<_>) = pairs.partition(|pair| pair.starts_with("token="));
    if request.method().is_safe()
        && given.iter().any(|pair| {
            fits(percent_decode_str(&pair["token=".len()..]).decode_utf8_lossy().trim_matches(['+', ' ']))
        })
    {
        // So that it stays out of the address bar and of copied links.
        let path = format!("/{}?{}", request.uri().path().trim_start_matches(['/', '\\']), others.join("&"));
        let mark: String = Sha256::digest(&*token)[..4].iter().map(|byte| format!("{byte:02x}")).collect();
        let cookie = format!("{TOKEN_COOKIE}_{mark}={token}; Path=/; HttpOnly; SameSite=Lax");
        return ([(SET_COOKIE, cookie)], Redirect::to(path.trim_end_matches('?'))).into_response();
    }
    let cookies = header(&request, COOKIE)
        .unwrap_or_default()
        .split(';')
        .filter_map(|it| Some(it.trim().strip_prefix(TOKEN_COOKIE)?.split_once('=')?.1));
    let bearer = header(&request, AUTHORIZATION).and_then(|value| value.strip_prefix("Bearer "));
    // The assets are part of the program, and the page that asks for the token needs them.
    if cookies.chain(bearer).any(fits) || request.uri().path().starts_with("/assets/") {
        return next.run(request).await;
    }
    let refusal =
        |body: Response| (StatusCode::UNAUTHORIZED, [(WWW_AUTHENTICATE, "Bearer")], body).into_response();
    if header(&request, ACCEPT).is_some_and(|it| it.contains("text/html")) {
        return refusal(
            Html(TokenPage { is_wrong: !given.is_empty() }.render().unwrap_or_default()).into_response(),
        );
    }
    let message =
        "This dashboard needs its token. Add ?token=TOKEN to the address, or send it as a Bearer token.\n";
    refusal(message.into_response())
}

pub async fn add_security_headers(mut response: Response) -> Response {
    for (name, value) in [
        (CONTENT_SECURITY_POLICY, POLICY),
        // Back must not show a page from before a decision.
        (CACHE_CONTROL, "no-store"),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (REFERRER_POLICY, "same-origin"),
        (HeaderName::from_static("cross-origin-resource-policy"), "same-origin"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
