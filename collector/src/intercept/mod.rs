//! Instruments documents and scripts on their way from the server to the page.

mod charset;
mod courier;
mod libraries;
mod maps;
mod markup;
mod paused;
mod policy;
mod project;
mod provenance;
mod rewriter;
mod role;
mod side_door;

use std::sync::{Arc, Mutex, PoisonError};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use chromiumoxide::cdp::browser_protocol::fetch::{
    ContinueRequestParams, EnableParams, FulfillRequestParams, HeaderEntry, RequestPattern, RequestStage,
};
use chromiumoxide::cdp::browser_protocol::network::ResourceType;
use foreclick_instrumentor::MOST_SCRIPT_BYTES;
use foreclick_model::ScriptKind;
use url::Url;

pub use self::courier::Courier;
pub use self::libraries::libraries;
pub use self::paused::{Paused, Request};
use self::rewriter::{Arrival, Body, Rewriter};
use self::side_door::{MOST_BYTES_IN_A_MESSAGE, SideDoor, TICKET};
use crate::Options;
use crate::browser::Session;
use crate::journal::SharedJournal;
use crate::wire::MadeCode;

/// Headers that describe the bytes of the original body.
const BODY_HEADERS: &[&str] = &["content-encoding", "content-length", "content-type", "transfer-encoding"];
const POLICY_HEADERS: [&str; 2] = ["content-security-policy", "content-security-policy-report-only"];
/// How many originals are asked for that one map does not hold.
const MOST_ORIGINALS_FETCHED: usize = 200;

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
        RequestPattern {
            url_pattern: Some(format!("*{TICKET}=*")),
            ..pattern(ResourceType::Script, RequestStage::Request)
        },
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
pub struct Interceptor {
    rewriter: Arc<Mutex<Rewriter>>,
    side_door: Arc<SideDoor>,
}

impl Interceptor {
    pub fn new(journal: SharedJournal, options: &Options) -> Self {
        Self { rewriter: Arc::new(Mutex::new(Rewriter::new(journal, options))), side_door: Arc::default() }
    }

    /// Answers the request for a large script that is instrumented already, and its response. Any other is handed back.
    pub fn pass_through_side_door(&self, session: &Session, paused: Paused) -> Option<Paused> {
        let url = self.side_door.address_for(&paused);
        if url.is_none() && paused.header(TICKET).is_empty() {
            return Some(paused);
        }
        session.post(ContinueRequestParams { url, ..ContinueRequestParams::new(paused.request_id) });
        None
    }

    pub async fn document(&self, session: &Session, mut paused: Paused, url: Url) {
        if paused.is_longer_than(MOST_SCRIPT_BYTES) {
            self.blocking(move |rewriter| rewriter.pass_over(&url)).await;
            return answer(session, paused, None);
        }
        let policies = POLICY_HEADERS.map(|name| paused.header(name)).join(", ");
        let frame = paused.frame_id.clone();
        let rewritten = async {
            let body =
                Body { url, content_type: paused.header("content-type"), bytes: paused.body(session).await? };
            self.blocking(move |rewriter| rewriter.document(frame, body, &policies)).await?
        };
        let Some((body, policy)) = rewritten.await else { return answer(session, paused, None) };
        for header in &mut paused.response_headers {
            if POLICY_HEADERS.contains(&header.name.to_ascii_lowercase().as_str()) {
                header.value = policy.amend(&header.value);
            }
        }
        answer(session, paused, Some(body));
    }

    /// A request does not say whether it is for a module. Where neither its mode nor the markup tells,
    /// `page_says_classic` is awaited.
    pub async fn script(
        &self,
        session: &Session,
        courier: &Courier,
        (paused, url): (Paused, Url),
        page_says_classic: impl Future<Output = bool>,
    ) {
        let content_type = paused.header("content-type");
        // Modules can import these too.
        if paused.is_cors() && ["json", "css", "wasm"].iter().any(|kind| content_type.contains(kind)) {
            return answer(session, paused, None);
        }
        if paused.is_longer_than(MOST_SCRIPT_BYTES) {
            self.blocking(move |rewriter| rewriter.pass_over(&url)).await;
            return answer(session, paused, None);
        }
        let (frame, address) = (paused.frame_id.clone(), url.clone());
        let is_classic = !paused.is_cors()
            || self.blocking(move |rewriter| rewriter.is_classic(&frame, &address)).await == Some(true)
            || page_says_classic.await;
        let kind = if is_classic { ScriptKind::Classic } else { ScriptKind::Module };
        let rewritten = async {
            let body = Body { url, content_type, bytes: paused.body(session).await? };
            let frame = paused.frame_id.clone();
            let header = ["sourcemap", "x-sourcemap"]
                .map(|name| paused.header(name))
                .into_iter()
                .find(|it| !it.is_empty());
            let arrival = self.blocking(move |rewriter| rewriter.receive(&frame, body, kind, header)).await?;
            let arrival = self.complete_map(arrival, courier).await?;
            self.blocking(move |rewriter| rewriter.script(arrival)).await?
        };
        match rewritten.await {
            Some(body) if body.bytes.len() > MOST_BYTES_IN_A_MESSAGE => {
                self.redirect(session, paused, body).await
            }
            body => answer(session, paused, body),
        }
    }

    async fn redirect(&self, session: &Session, paused: Paused, body: Body) {
        let url = body.url.clone();
        let Ok(with_ticket) = self.side_door.deposit(body).await else {
            self.blocking(move |rewriter| rewriter.pass_over(&url)).await;
            return answer(session, paused, None);
        };
        let headers = vec![
            HeaderEntry::new("Location", with_ticket.as_str()),
            HeaderEntry::new("Access-Control-Allow-Origin", "*"),
        ];
        self.blocking(move |rewriter| rewriter.note_alias(&with_ticket, &url)).await;
        session.post(FulfillRequestParams {
            response_headers: Some(headers),
            body: Some(String::new().into()),
            ..FulfillRequestParams::new(paused.request_id, 307)
        });
    }

    /// The instrumented form of code that the page is about to run, if it gets one.
    pub async fn made_code(&self, code: MadeCode) -> Option<Arc<str>> {
        self.blocking(move |rewriter| rewriter.made_code(code)).await?
    }

    /// Fetches what the script's map needs from the server.
    async fn complete_map(&self, mut arrival: Arrival, courier: &Courier) -> Option<Arrival> {
        if let Some(address) = arrival.map_address.take() {
            let json = courier.fetch(&address).await;
            let read = move |rewriter: &mut Rewriter| {
                rewriter.read_map(&mut arrival, json, &address);
                arrival
            };
            arrival = self.blocking(read).await?;
        }
        for (original, address) in arrival.mapping.missing_texts().take(MOST_ORIGINALS_FETCHED) {
            // A development server has the compiled code at the original's address.
            if address.path() != arrival.resource.url.path() {
                let bytes = courier.fetch(address).await.ok();
                original.text = bytes.map(|bytes| encoding_rs::UTF_8.decode(&bytes).0.into());
            }
        }
        Some(arrival)
    }

    async fn blocking<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Rewriter) -> T + Send + 'static,
    ) -> Option<T> {
        let rewriter = Arc::clone(&self.rewriter);
        let task = move || work(&mut rewriter.lock().unwrap_or_else(PoisonError::into_inner));
        tokio::task::spawn_blocking(task).await.ok()
    }
}

/// Without a body, the response goes on as it is.
fn answer(session: &Session, paused: Paused, body: Option<Body>) {
    let Some(body) = body else { return session.post(ContinueRequestParams::new(paused.request_id)) };
    let mut headers = paused.response_headers;
    headers.retain(|header| !BODY_HEADERS.contains(&header.name.to_ascii_lowercase().as_str()));
    headers.push(HeaderEntry::new("Content-Type", body.content_type));
    session.post(FulfillRequestParams {
        response_headers: Some(headers),
        body: Some(BASE64_STANDARD.encode(body.bytes).into()),
        ..FulfillRequestParams::new(paused.request_id, paused.response_status_code.unwrap_or(200))
    });
}
