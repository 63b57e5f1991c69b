//! Makes the page's requests fail, and holds their replies back, as the assumptions say.

use std::collections::HashSet;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::assumptions::{Failure, Fate};
use crate::browser::Session;
use crate::cdp::{ErrorReason, HeaderEntry, fetch};
use crate::intercept::Paused;

/// The requests that have been interfered with since the last clean start, by their network ids.
#[derive(Default)]
pub struct Interference {
    faked: HashSet<String>,
    /// The oldest first.
    late: Vec<Late>,
}

struct Late {
    id: String,
    /// The `url` of the assumption.
    pattern: String,
    failure: Option<Failure>,
    /// Set from when it could be answered until it is.
    paused: Option<Paused>,
    is_released: bool,
}

impl Interference {
    /// Takes over a request that is about to be sent, or whose reply has come.
    pub fn take(&mut self, session: &Session, paused: Paused, Fate { failure, late }: Fate) {
        let Some(id) = paused.network_id.clone() else { return answer(session, paused, None) };
        if paused.request_header("access-control-request-method").is_some() {
            return match failure {
                Some(_) => fake(session, paused, 204),
                None => answer(session, paused, None),
            };
        }
        if let Some(known) = self.late.iter_mut().find(|late| late.id == id) {
            return if known.is_released {
                answer(session, paused, None)
            } else {
                known.paused = Some(paused)
            };
        }
        if failure.is_some() {
            self.faked.insert(id.clone());
        }
        let Some(pattern) = late else { return answer(session, paused, failure) };
        let paused = if failure.is_some() {
            Some(paused)
        } else {
            let send = fetch::ContinueRequest::new(paused.request_id);
            session.post(fetch::ContinueRequest { intercept_response: Some(true), ..send });
            None
        };
        self.late.push(Late { id, pattern, failure, paused, is_released: false });
    }

    /// Lets through the oldest reply that `pattern` has held back, and returns whether there was one.
    ///
    /// If the page has given up on it meanwhile, it arrives and nothing happens.
    pub fn release(&mut self, session: &Session, pattern: &str) -> bool {
        let Some(late) = self.late.iter_mut().find(|late| !late.is_released && late.pattern == pattern)
        else {
            return false;
        };
        late.is_released = true;
        if let Some(paused) = late.paused.take() {
            answer(session, paused, late.failure);
        }
        true
    }

    pub fn is_held(&self, id: &str) -> bool {
        self.late.iter().any(|late| late.id == id && late.paused.is_some())
    }

    pub fn is_faked(&self, id: &str) -> bool {
        self.faked.contains(id)
    }
}

fn answer(session: &Session, paused: Paused, failure: Option<Failure>) {
    match failure {
        None => session.post(fetch::ContinueRequest::new(paused.request_id)),
        Some(Failure::NoAnswer) => {
            session.post(fetch::FailRequest::new(paused.request_id, ErrorReason::Failed))
        }
        Some(Failure::Status(status)) => fake(session, paused, status),
    }
}

/// Answers in place of the server, in a way that a page of another origin may read.
fn fake(session: &Session, paused: Paused, status: u16) {
    let known = axum::http::StatusCode::from_u16(status).ok().and_then(|status| status.canonical_reason());
    let reason = known.unwrap_or("Error");
    let mut headers = vec![
        HeaderEntry::new("Content-Type", "text/plain"),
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
        response_phrase: Some(reason.to_owned()),
        body: Some(BASE64_STANDARD.encode(if status == 204 { "" } else { reason })),
        ..fetch::FulfillRequest::new(paused.request_id, status)
    });
}
