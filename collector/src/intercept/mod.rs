//! Instruments documents and scripts on their way from the server to the page.

mod charset;
mod rewriter;
mod role;

use std::sync::{Arc, Mutex, PoisonError};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use chromiumoxide::cdp::browser_protocol::fetch::{
    ContinueRequestParams, EnableParams, FulfillRequestParams, GetResponseBodyParams, HeaderEntry, RequestId,
    RequestPattern, RequestStage,
};
use chromiumoxide::cdp::browser_protocol::network::ResourceType;
use foreclick_instrumentor::Exits;
use foreclick_model::ScriptKind;
use serde::Deserialize;
use url::Url;

use self::rewriter::{Body, Rewriter};
use crate::Options;
use crate::browser::Session;
use crate::journal::SharedJournal;

/// Headers that describe the bytes of the original body.
const BODY_HEADERS: &[&str] = &["content-encoding", "content-length", "content-type", "transfer-encoding"];

/// The parameters of `Fetch.requestPaused`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Paused {
    pub request_id: RequestId,
    pub request: Request,
    pub frame_id: String,
    pub resource_type: String,
    pub network_id: Option<String>,
    pub response_error_reason: Option<String>,
    pub response_status_code: Option<u16>,
    #[serde(default)]
    response_headers: Vec<HeaderEntry>,
}

#[derive(Deserialize)]
pub struct Request {
    pub url: String,
    pub method: String,
    headers: serde_json::Map<String, serde_json::Value>,
}

impl Paused {
    /// The values of a response header, joined by commas.
    pub fn header(&self, name: &str) -> String {
        let entries = self.response_headers.iter().filter(|entry| entry.name.eq_ignore_ascii_case(name));
        entries.map(|entry| entry.value.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// Modules are always fetched in CORS mode, and classic scripts only with `crossorigin`.
    fn is_cors(&self) -> bool {
        self.request_header("origin").is_some()
    }

    pub fn request_header(&self, name: &str) -> Option<&str> {
        self.request.headers.iter().find(|(key, _)| key.eq_ignore_ascii_case(name))?.1.as_str()
    }
}

/// Pauses each document before it is asked for and when it arrives, and each script when it arrives.
/// `with_requests` also pauses `fetch` and `XMLHttpRequest` before they are sent.
pub fn enable(with_requests: bool) -> EnableParams {
    let pattern = |kind, stage| RequestPattern {
        url_pattern: None,
        resource_type: Some(kind),
        request_stage: Some(stage),
    };
    let mut patterns = vec![
        pattern(ResourceType::Document, RequestStage::Request),
        pattern(ResourceType::Document, RequestStage::Response),
        pattern(ResourceType::Script, RequestStage::Response),
    ];
    if with_requests {
        patterns.extend(
            [ResourceType::Xhr, ResourceType::Fetch].map(|kind| pattern(kind, RequestStage::Request)),
        );
    }
    EnableParams { patterns: Some(patterns), ..EnableParams::default() }
}

/// Answers paused responses. It outlives tabs, so that script ids do.
#[derive(Clone)]
pub struct Interceptor(Arc<Mutex<Rewriter>>);

impl Interceptor {
    pub fn new(journal: SharedJournal, options: &Options) -> Self {
        let exits = if options.record_exits { Exits::Reported } else { Exits::Silent };
        Self(Arc::new(Mutex::new(Rewriter::new(journal, options.target.clone(), exits))))
    }

    pub async fn document(&self, session: &Session, paused: Paused, url: Url) {
        let policy = paused.header("content-security-policy");
        self.rewrite(session, paused, url, move |rewriter, body| rewriter.document(body, &policy)).await;
    }

    /// A request does not say whether it is for a module. Where neither its mode nor the markup tells,
    /// `page_says_classic` is awaited.
    pub async fn script(
        &self,
        session: &Session,
        paused: Paused,
        url: Url,
        page_says_classic: impl Future<Output = bool>,
    ) {
        let content_type = paused.header("content-type");
        // Modules can import these too.
        if paused.is_cors() && ["json", "css", "wasm"].iter().any(|kind| content_type.contains(kind)) {
            return session.post(ContinueRequestParams::new(paused.request_id));
        }
        let address = url.clone();
        let is_classic = !paused.is_cors()
            || self.blocking(move |rewriter| rewriter.is_classic(&address)).await == Some(true)
            || page_says_classic.await;
        let kind = if is_classic { ScriptKind::Classic } else { ScriptKind::Module };
        self.rewrite(session, paused, url, move |rewriter, body| rewriter.script(body, kind)).await;
    }

    async fn rewrite(
        &self,
        session: &Session,
        paused: Paused,
        url: Url,
        rewrite: impl FnOnce(&mut Rewriter, Body) -> Option<Body> + Send + 'static,
    ) {
        let content_type = paused.header("content-type");
        let rewritten = async {
            let reply = session.call(GetResponseBodyParams::new(paused.request_id.clone())).await.ok()?;
            self.blocking(move |rewriter| {
                let bytes = if reply.base64_encoded {
                    BASE64_STANDARD.decode(reply.body).ok()?
                } else {
                    reply.body.into()
                };
                let body = rewrite(rewriter, Body { url, content_type, bytes })?;
                Some((body.content_type, BASE64_STANDARD.encode(body.bytes)))
            })
            .await?
        };
        let Some((content_type, body)) = rewritten.await else {
            return session.post(ContinueRequestParams::new(paused.request_id));
        };
        let mut headers = paused.response_headers;
        headers.retain(|header| !BODY_HEADERS.contains(&header.name.to_ascii_lowercase().as_str()));
        headers.push(HeaderEntry::new("Content-Type", content_type));
        session.post(FulfillRequestParams {
            response_headers: Some(headers),
            body: Some(body.into()),
            ..FulfillRequestParams::new(paused.request_id, paused.response_status_code.unwrap_or(200))
        });
    }

    async fn blocking<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Rewriter) -> T + Send + 'static,
    ) -> Option<T> {
        let rewriter = Arc::clone(&self.0);
        let task = move || work(&mut rewriter.lock().unwrap_or_else(PoisonError::into_inner));
        tokio::task::spawn_blocking(task).await.ok()
    }
}
