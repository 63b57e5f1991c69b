//! Follows the requests that the page waits for, and keeps the replies that its scripts get.

use std::time::Duration;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foreclick_model::{NoticeKind, Reply};
use serde::Deserialize;
use serde_json::json;
use url::Url;

use super::{Watcher, without_query};
use crate::browser::Session;
use crate::cdp::network;
use crate::intercept::Request;
use crate::journal::{Answer, LONGEST_REPLY, StackTrace};
use crate::tab::status::Phase;
use crate::tab::{Failure, call_runtime};

/// The kinds of request that decide what the page looks like and does next.
const AWAITED_TYPES: &[&str] = &["Script", "XHR", "Fetch", "Stylesheet", "Image", "Font"];
/// The status with which Vite refuses an earlier version of a package. It then has the page load again.
const OUTDATED: u16 = 504;
/// The page's time stands still for a reply until this many bytes of it have come.
const LONGEST_WAITED_FOR: usize = 16 << 20;
/// How long after a reply's headers the page is asked whether it reads the body.
const TIME_TO_BEGIN_READING: Duration = Duration::from_millis(40);

pub struct Exchange {
    kind: String,
    request: Request,
    response: Option<Response>,
    /// How many bytes of its body have come.
    length: usize,
}

#[derive(Deserialize)]
struct Initiator {
    stack: Option<StackTrace>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Response {
    status: u16,
    mime_type: String,
}

/// The fields that matter of all the events of the `Network` domain.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct NetworkEvent {
    pub request_id: String,
    #[serde(rename = "type")]
    pub kind: Option<String>,
    frame_id: Option<String>,
    loader_id: Option<String>,
    request: Option<Request>,
    response: Option<Response>,
    initiator: Option<Initiator>,
    #[serde(default)]
    data_length: usize,
    error_text: Option<String>,
    #[serde(default)]
    canceled: bool,
}

impl Watcher {
    pub(super) fn on_network(&mut self, name: &str, event: NetworkEvent) -> Option<()> {
        let id = event.request_id;
        match name {
            "requestWillBeSent" => {
                let (kind, request, frame) = (event.kind?, event.request?, event.frame_id?);
                let is_awaited = frame == self.main_frame || self.own_frames.contains(&frame);
                // A worker's own script belongs to no document.
                let is_of_a_document = !event.loader_id?.is_empty() && request.url.starts_with("http");
                if !is_awaited || !is_of_a_document || !AWAITED_TYPES.contains(&kind.as_str()) {
                    return None;
                }
                if self.shared.options.access.is_given() {
                    self.note_secrets(&request);
                }
                let is_own_script =
                    kind == "Script" && request.url.parse().is_ok_and(|url| self.is_own(&url));
                self.status.send_modify(|status| match is_own_script {
                    true => status.expect_patiently(id.clone(), without_query(&request.url)),
                    false => status.expect(id.clone(), without_query(&request.url)),
                });
                if is_own_script && let Some(stack) = event.initiator.and_then(|it| it.stack) {
                    self.shared.journal.lock().add_demand(&request.url, &stack);
                }
                if matches!(kind.as_str(), "XHR" | "Fetch") {
                    self.shared.journal.lock().begin_exchange(&id, &request);
                }
                self.exchanges.insert(id, Exchange { kind, request, response: None, length: 0 });
            }
            "dataReceived" => {
                let exchange =
                    self.exchanges.get_mut(&id).filter(|it| matches!(&*it.kind, "XHR" | "Fetch"))?;
                exchange.length += event.data_length;
                if exchange.length > LONGEST_WAITED_FOR {
                    let exchange = self.exchanges.remove(&id)?;
                    return self.keep_reply(id, exchange);
                }
            }
            "responseReceived" => {
                self.exchanges.get_mut(&id)?.response = event.response;
                self.on_headers(id);
            }
            _ => {
                let exchange = self.exchanges.remove(&id)?;
                match exchange.kind.as_str() {
                    "XHR" | "Fetch" => return self.keep_reply(id, exchange),
                    "Script" => {
                        self.check_script(&id, &exchange, event.error_text.filter(|_| !event.canceled))
                    }
                    _ => {}
                }
                self.status.send_modify(|status| status.finish(&id));
            }
        }
        Some(())
    }

    fn on_headers(&self, id: String) -> Option<()> {
        let Exchange { kind, request, response, .. } = self.exchanges.get(&id)?;
        let code = response.as_ref()?.status;
        let is_faked = self.status.borrow().interference.is_faked(&id);
        self.shared.journal.lock().end_exchange(&id, Answer::new(code, is_faked, ""));
        if kind == "Fetch" {
            self.finish_if_unread(id.clone(), request.url.clone());
        }
        if !matches!(kind.as_str(), "XHR" | "Fetch") || is_faked {
            return None;
        }
        self.shared.journal.lock().add_answer(request.effective_method(), &request.url, code, true);
        self.status.send_modify(|status| {
            if self.shared.options.access.is_given() {
                status.answers.push((without_query(&request.url).to_owned(), code));
            }
            if status.is_starting && code == 401 {
                status.failures.push(Failure::Unauthorized);
            }
        });

        Some(())
    }

    /// The browser takes in a body only as fast as the page reads it, so one that is never read never ends.
    fn finish_if_unread(&self, id: String, url: String) {
        let (session, status) = (self.session.clone(), self.status.clone());
        let limit = self.shared.options.hang_timeout;
        tokio::spawn(async move {
            tokio::time::sleep(TIME_TO_BEGIN_READING).await;
            let is_open = status.borrow().requests.contains_key(&id);
            if is_open && call_runtime(&session, limit, "readsBodyOf", json!([url])).await == Ok(false) {
                status.send_modify(|status| status.finish(&id));
            }
        });
    }

    /// A token that the app keeps in memory shows only here.
    fn note_secrets(&self, request: &Request) {
        let own = request.headers.iter().filter(|(name, _)| {
            let name = name.to_ascii_lowercase();
            ["auth", "token", "key"].iter().any(|word| name.contains(word))
        });
        for (name, value) in own {
            self.shared.options.secrets.add_named(name, value.as_str().unwrap_or_default());
        }
    }

    fn check_script(&self, id: &str, exchange: &Exchange, error: Option<String>) {
        self.status.send_modify(|status| {
            status.scripts += 1;
            status.late_scripts += u64::from(status.phase != Phase::Loading);
        });
        if self.status.borrow().interference.is_faked(id) {
            return;
        }
        let refused = exchange.response.as_ref().filter(|response| response.status >= 400);
        if refused.is_some_and(|response| response.status == OUTDATED) && exchange.request.url.contains("?v=")
        {
            self.shared.journal.lock().tab.is_outdated = true;
            return;
        }
        let reason = refused.map(|response| format!("HTTP status {}", response.status)).or(error);
        if let (Some(reason), Ok(url)) = (reason, Url::parse(&exchange.request.url)) {
            let file = self.name_of(&url);
            if self.is_own(&url) {
                self.shared.journal.lock().add_missing_script(&file);
            }
            if self.is_own(&url) && self.status.borrow().is_starting {
                let failure = Failure::Script(format!("{file} did not load ({reason})"));
                self.status.send_modify(|status| status.failures.push(failure));
            }
            self.shared.journal.lock().notice(
                NoticeKind::MissingScript,
                Some(file),
                format!("it did not load ({reason})"),
            );
        }
    }

    /// The request counts as under way until its body is in the journal.
    fn keep_reply(&self, id: String, Exchange { request, response, length, .. }: Exchange) -> Option<()> {
        let (session, journal, status) =
            (self.session.clone(), self.shared.journal.clone(), self.status.clone());
        let is_faked = status.borrow().interference.is_faked(&id);
        if response.is_none() && !is_faked {
            journal.lock().add_lost_request(&request);
        }
        if response.is_none() {
            journal.lock().end_exchange(&id, Answer::new(0, is_faked, ""));
        }
        // Replies to what the user did are compared with each other.
        let is_compared = journal.lock().steps().iter().any(|step| step.target().is_some());
        let response = response.filter(|_| !is_faked);
        let was_replaying = journal.lock().is_replaying();
        let is_reading = request.method == "GET"
            && response.as_ref().is_some_and(|it| it.mime_type.contains("json"))
            && journal.lock().is_at_a_clean_start();
        let sent = journal.lock().describe(&request);
        let response = response.filter(|_| {
            is_reading || is_compared || journal.lock().wants_reply(&request.method, &request.url, &sent)
        });
        tokio::spawn(async move {
            if let Some(Response { status, mime_type }) = response {
                let body = if length <= LONGEST_REPLY { read_body(&session, &id).await } else { None };
                let journal = &mut journal.lock();
                if length.max(body.as_ref().map_or(0, String::len)) > LONGEST_REPLY && is_text(&mime_type) {
                    journal.note_cut_off(&request.url, "is longer than 1 MB");
                }
                let body = body.filter(|body| body.len() <= LONGEST_REPLY);
                journal.end_exchange(&id, Answer::new(status, false, body.as_deref().unwrap_or_default()));
                if let Some(body) = body.as_ref().filter(|_| is_reading) {
                    journal.add_reading(&request.url, body);
                }
                let content_type = Some(mime_type).filter(|kind| !kind.is_empty());
                // A replay may have begun or ended while the body was read.
                if journal.is_replaying() == was_replaying {
                    let Request { method, url, .. } = request;
                    journal.add_reply(Reply { method, url, status, content_type, body }, sent);
                }
            }
            status.send_modify(|status| status.finish(&id));
        });
        Some(())
    }
}

async fn read_body(session: &Session, id: &str) -> Option<String> {
    let reply = session.call(network::GetResponseBody::new(id)).await.ok()?;
    match reply.base64_encoded {
        true => String::from_utf8(BASE64_STANDARD.decode(reply.body).ok()?).ok(),
        false => Some(reply.body),
    }
}

/// Pictures, fonts and programs are often long, and are never kept.
fn is_text(media_type: &str) -> bool {
    media_type.starts_with("text/") || media_type.contains("json")
}
