//! Makes the page's requests fail, and holds back or patches their replies, as the assumptions say.

use std::collections::HashSet;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foreclick_model::{Change, Edit, Variation, marker};
use foreclick_replies::patched;

use super::assumptions::{Failure, Fate};
use crate::browser::Session;
use crate::cdp::{ErrorReason, HeaderEntry, fetch};
use crate::intercept::{BODY_HEADERS, Paused};
use crate::journal::LONGEST_REPLY;

/// The requests that have been interfered with since the last clean start, by their network ids.
#[derive(Default)]
pub struct Interference {
    faked: HashSet<String>,
    /// The oldest first.
    late: Vec<Late>,
}

struct Late {
    id: String,
    fate: Fate,
    /// Set from when it could be answered until it is.
    paused: Option<Paused>,
    is_released: bool,
}

impl Interference {
    /// Takes over a request that is about to be sent, or whose reply has come.
    pub fn take(&mut self, session: &Session, paused: Paused, fate: Fate) {
        let Some(id) = paused.network_id.clone() else { return answer(session, paused, &Fate::default()) };
        if paused.request_header("access-control-request-method").is_some() {
            return match fate.failure {
                Some(_) => fake(session, paused, 204, ("text/plain", "")),
                None => answer(session, paused, &Fate::default()),
            };
        }
        if let Some(known) = self.late.iter_mut().find(|late| late.id == id) {
            return if known.is_released {
                answer(session, paused, &known.fate)
            } else {
                known.paused = Some(paused)
            };
        }
        if fate.failure.is_some() || !fate.variations.is_empty() {
            self.faked.insert(id.clone());
        }
        if fate.late.is_none() {
            return answer(session, paused, &fate);
        }
        // A script is held before it is sent, since its reply must still be instrumented.
        let paused = if fate.failure.is_some() || paused.resource_type == "Script" {
            Some(paused)
        } else {
            await_reply(session, paused);
            None
        };
        self.late.push(Late { id, fate, paused, is_released: false });
    }

    /// Answers for the site that stands for someone else's. Nothing is sent there.
    pub fn answer_as_a_stranger(&mut self, session: &Session, paused: Paused) {
        self.faked.extend(paused.network_id.clone());
        match paused.resource_type.as_str() {
            "XHR" | "Fetch" => fake(session, paused, 200, ("text/html", marker::ELEMENT)),
            _ => session.post(fetch::FailRequest::new(paused.request_id, ErrorReason::Aborted)),
        }
    }

    /// Lets through the oldest reply that `pattern` has held back, and returns whether there was one.
    ///
    /// If the page has given up on it meanwhile, it arrives and nothing happens.
    pub fn release(&mut self, session: &Session, pattern: &str) -> bool {
        let is_meant = |late: &&mut Late| !late.is_released && late.fate.late.as_deref() == Some(pattern);
        let Some(late) = self.late.iter_mut().find(is_meant) else { return false };
        late.is_released = true;
        if let Some(paused) = late.paused.take() {
            answer(session, paused, &late.fate);
        }
        true
    }

    pub fn holds_any(&self) -> bool {
        self.late.iter().any(|late| !late.is_released)
    }

    pub fn is_held(&self, id: &str) -> bool {
        self.late.iter().any(|late| late.id == id && late.paused.is_some())
    }

    /// A script that is held back keeps its document from finishing its load.
    pub fn holds_a_script(&self) -> bool {
        self.late.iter().filter_map(|late| late.paused.as_ref()).any(|it| it.resource_type == "Script")
    }

    pub fn is_faked(&self, id: &str) -> bool {
        self.faked.contains(id)
    }
}

fn answer(session: &Session, paused: Paused, Fate { failure, variations, .. }: &Fate) {
    let replacement = variations.iter().rev().find_map(|it| Some((it.status?, it.edits.first())));
    match (failure, replacement) {
        (Some(Failure::NoAnswer), _) => {
            session.post(fetch::FailRequest::new(paused.request_id, ErrorReason::Failed))
        }
        (&Some(Failure::Status(status)), _) => fake(session, paused, status, ("text/plain", phrase(status))),
        (None, Some((status, Some(Edit { change: Change::Set { json }, .. })))) => {
            fake(session, paused, status, ("application/json", json))
        }
        (None, Some((status, _))) => fake(session, paused, status, ("text/plain", "")),
        (None, None) if variations.is_empty() => session.post(fetch::ContinueRequest::new(paused.request_id)),
        (None, None) if !paused.is_answered() => await_reply(session, paused),
        (None, None) => _ = tokio::spawn(patch(session.clone(), paused, variations.clone())),
    }
}

/// Sends a request, and has the browser pause it again when its reply has come.
fn await_reply(session: &Session, paused: Paused) {
    let send = fetch::ContinueRequest::new(paused.request_id);
    session.post(fetch::ContinueRequest { intercept_response: Some(true), ..send });
}

/// A reply that is an error, or lacks the places, goes on as it is.
async fn patch(session: Session, paused: Paused, variations: Vec<Variation>) {
    let edits = Vec::from_iter(variations.into_iter().flat_map(|it| it.edits));
    let status = paused.response_status_code.unwrap_or_default();
    let is_usable = (200..300).contains(&status) && !paused.is_longer_than(LONGEST_REPLY);
    let usual = if is_usable { paused.body(&session).await } else { None };
    let Some(body) = usual.and_then(|usual| patched(&usual, &edits)) else {
        return session.post(fetch::ContinueRequest::new(paused.request_id));
    };
    let content_type = paused.header("content-type");
    let mut headers = paused.response_headers;
    let is_of_the_body = |name: &str| BODY_HEADERS.contains(&name) || name == "cache-control";
    headers.retain(|header| !is_of_the_body(&header.name.to_ascii_lowercase()));
    headers.extend([
        HeaderEntry::new("Content-Type", content_type),
        HeaderEntry::new("Cache-Control", "no-store"),
    ]);
    session.post(fetch::FulfillRequest {
        response_headers: Some(headers),
        body: Some(BASE64_STANDARD.encode(body)),
        ..fetch::FulfillRequest::new(paused.request_id, status)
    });
}

fn phrase(status: u16) -> &'static str {
    let known = axum::http::StatusCode::from_u16(status).ok().and_then(|status| status.canonical_reason());
    known.unwrap_or("Error")
}

/// Answers in place of the server, in a way that a page of another origin may read.
fn fake(session: &Session, paused: Paused, status: u16, (content_type, body): (&str, &str)) {
    let mut headers = vec![
        HeaderEntry::new("Content-Type", content_type),
        HeaderEntry::new("Cache-Control", "no-store"),
        HeaderEntry::new("Access-Control-Allow-Credentials", "true"),
        HeaderEntry::new("Access-Control-Max-Age", "0"),
    ];
    for (asked, allowed) in [
        ("origin", "Access-Control-Allow-Origin"),
        ("access-control-request-method", "Access-Control-Allow-Methods"),
        ("access-control-request-headers", "Access-Control-Allow-Headers"),
    ] {
        headers.extend(paused.request_header(asked).map(|value| HeaderEntry::new(allowed, value)));
    }
    session.post(fetch::FulfillRequest {
        response_headers: Some(headers),
        response_phrase: Some(phrase(status).to_owned()),
        body: Some(BASE64_STANDARD.encode(if status == 204 { "" } else { body })),
        ..fetch::FulfillRequest::new(paused.request_id, status)
    });
}
