//! A request or a response that the browser holds until it is told what to do.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::Deserialize;

use crate::browser::Session;
use crate::cdp::{HeaderEntry, RequestId, fetch};

/// The parameters of `Fetch.requestPaused`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Paused {
    pub request_id: RequestId,
    pub request: Request,
    #[serde(default)]
    pub frame_id: String,
    pub resource_type: String,
    pub network_id: Option<String>,
    pub response_error_reason: Option<String>,
    pub response_status_code: Option<u16>,
    #[serde(default)]
    pub response_headers: Vec<HeaderEntry>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    pub url: String,
    pub method: String,
    pub headers: serde_json::Map<String, serde_json::Value>,
    /// The browser leaves out a body that is very long.
    pub post_data: Option<String>,
}

impl Request {
    /// Whether it changes nothing on a server that keeps to the standards.
    pub fn only_reads(&self) -> bool {
        matches!(self.method.as_str(), "GET" | "HEAD" | "OPTIONS")
            || (self.method == "POST"
                && self.post_data.as_deref().is_some_and(foreclick_replies::is_a_graphql_query))
    }

    /// Its method, or `GET` for one that only reads.
    pub fn effective_method(&self) -> &str {
        if self.only_reads() { "GET" } else { &self.method }
    }
}

impl Paused {
    /// The values of a response header, joined by commas.
    pub fn header(&self, name: &str) -> String {
        let entries = self.response_headers.iter().filter(|entry| entry.name.eq_ignore_ascii_case(name));
        entries.map(|entry| entry.value.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// Whether the server has answered, or the request has failed.
    pub fn is_answered(&self) -> bool {
        self.response_status_code.is_some() || self.response_error_reason.is_some()
    }

    /// Modules are always fetched in CORS mode, and classic scripts only with `crossorigin`.
    pub fn is_cors(&self) -> bool {
        self.request_header("origin").is_some()
    }

    pub fn request_header(&self, name: &str) -> Option<&str> {
        self.request.headers.iter().find(|(key, _)| key.eq_ignore_ascii_case(name))?.1.as_str()
    }

    /// What the server has said that tells this response's body from others at its address.
    pub fn version(&self) -> Option<String> {
        let tag = self.header("etag");
        (!tag.is_empty() || self.header("cache-control").contains("immutable")).then_some(tag)
    }

    /// As far as its header tells, which spares reading it.
    pub fn is_longer_than(&self, bytes: usize) -> bool {
        self.header("content-length").parse().is_ok_and(|length: u64| length > bytes as u64)
    }

    /// That of the response, decompressed.
    pub async fn body(&self, session: &Session) -> Option<Vec<u8>> {
        let reply = session.call(fetch::GetResponseBody::new(self.request_id.clone())).await.ok()?;
        if reply.base64_encoded { BASE64_STANDARD.decode(reply.body).ok() } else { Some(reply.body.into()) }
    }
}
