//! Handles the events of a tab: it answers what must be answered, and notes the rest.

use std::collections::HashMap;
use std::time::Duration;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use chromiumoxide::cdp::browser_protocol::fetch::{ContinueRequestParams, FailRequestParams};
use chromiumoxide::cdp::browser_protocol::input::EventDragIntercepted;
use chromiumoxide::cdp::browser_protocol::network::{self, ErrorReason, GetResponseBodyParams};
use chromiumoxide::cdp::browser_protocol::page::HandleJavaScriptDialogParams;
use chromiumoxide::cdp::js_protocol::debugger::ResumeParams;
use chromiumoxide::cdp::js_protocol::runtime::RunIfWaitingForDebuggerParams;
use foreclick_model::{NoticeKind, Reply};
use serde::Deserialize;
use serde_json::json;
use tokio::sync::watch;
use url::Url;

use super::status::{Phase, Status};
use super::{Shared, call_runtime};
use crate::Error;
use crate::browser::{Attached, Event, Session};
use crate::intercept::{Paused, Request};
use crate::journal::{ExceptionDetails, StackTrace, Thrown, file_name};

/// The kinds of request that decide what the page looks like and does next.
const AWAITED_TYPES: &[&str] = &["Script", "XHR", "Fetch", "Stylesheet", "Image", "Font"];
const LONGEST_REPLY: usize = 1 << 20;
const PROMPT_ANSWER: &str = "Sample text";

pub struct Watcher {
    session: Session,
    main_frame: String,
    shared: Shared,
    status: watch::Sender<Status>,
    /// The requests of the main frame that are under way.
    exchanges: HashMap<String, Exchange>,
}

struct Exchange {
    kind: String,
    request: Request,
    response: Option<Response>,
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
struct NetworkEvent {
    request_id: String,
    #[serde(rename = "type")]
    kind: Option<String>,
    frame_id: Option<String>,
    loader_id: Option<String>,
    request: Option<Request>,
    response: Option<Response>,
    error_text: Option<String>,
    #[serde(default)]
    canceled: bool,
}

/// The same for the `Page` domain.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PageEvent {
    frame_id: Option<String>,
    frame: Option<Frame>,
    disposition: Option<String>,
    default_prompt: Option<String>,
    #[serde(rename = "type")]
    kind: Option<String>,
}

#[derive(Deserialize)]
struct Frame {
    id: String,
    url: String,
}

/// The same for the `Runtime` domain.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct RuntimeEvent {
    execution_context_id: Option<i64>,
    payload: Option<String>,
    exception_details: Option<ExceptionDetails>,
    exception_id: Option<i64>,
}

/// The parameters of `Runtime.consoleAPICalled`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Log {
    #[serde(rename = "type")]
    kind: String,
    args: Vec<Thrown>,
    stack_trace: Option<StackTrace>,
}

/// The parameters of `Debugger.paused`, where that was for an exception.
#[derive(Deserialize)]
struct Pause {
    data: Option<Thrown>,
}

/// The tab has crashed or closed, so nothing that it was waiting for will come.
impl Drop for Watcher {
    fn drop(&mut self) {
        self.status.send_modify(|status| {
            status.phase = Phase::Loaded;
            status.requests.clear();
        });
    }
}

impl Watcher {
    pub fn new(session: Session, main_frame: String, shared: Shared, status: watch::Sender<Status>) -> Self {
        Self { session, main_frame, shared, status, exchanges: HashMap::new() }
    }

    pub fn handle(&mut self, event: Event) {
        let method = event.method.clone();
        tracing::trace!(method);
        match method.split_once('.').unwrap_or_default() {
            ("Fetch", "requestPaused") => event.read().map(|paused| self.on_paused(paused)),
            (
                "Network",
                name @ ("requestWillBeSent" | "responseReceived" | "loadingFinished" | "loadingFailed"),
            ) => event.read().and_then(|event| self.on_network(name, event)),
            ("Page", name) => event.read().map(|event| self.on_page(name, event)),
            ("Runtime", name @ ("bindingCalled" | "exceptionThrown" | "exceptionRevoked")) => {
                event.read().and_then(|event| self.on_runtime(name, event))
            }
            ("Runtime", "consoleAPICalled") => {
                let log = event.read().filter(|log: &Log| matches!(log.kind.as_str(), "error" | "warning"));
                log.and_then(|log| {
                    log.stack_trace.map(|stack| self.shared.journal.lock().add_log(&log.args, &stack))
                })
            }
            ("Debugger", "paused") => {
                self.session.post(ResumeParams::default());
                let thrown = event.read().and_then(|pause: Pause| pause.data);
                thrown.map(|thrown| self.shared.journal.lock().add_throw(&thrown))
            }
            ("Target", "attachedToTarget") => event.read().map(|attached| self.on_attached(attached)),
            ("Input", "dragIntercepted") => event.read().map(|EventDragIntercepted { data }| {
                self.status.send_modify(|status| status.dragged = Some(data))
            }),
            _ => None,
        };
    }

    fn on_runtime(&self, name: &str, event: RuntimeEvent) -> Option<()> {
        let mut journal = self.shared.journal.lock();
        match name {
            "bindingCalled" => journal.receive(event.execution_context_id?, &event.payload?),
            "exceptionThrown" => journal.add_exception(&event.exception_details?),
            _ => journal.revoke_exception(event.exception_id?),
        }
        Some(())
    }

    fn on_page(&mut self, name: &str, event: PageEvent) {
        let is_main = event.frame_id.as_ref() == Some(&self.main_frame);
        let in_this_tab = event.disposition.as_deref() == Some("currentTab");
        let enter = |phase| self.status.send_modify(|status| status.phase = phase);
        let phase = self.status.borrow().phase;
        match (name, event.frame) {
            ("frameRequestedNavigation", _) if is_main && in_this_tab && phase == Phase::Loaded => {
                enter(Phase::Leaving)
            }
            ("frameStartedLoading", _) if is_main => enter(Phase::Loading),
            ("navigatedWithinDocument", _) if is_main => self.status.send_modify(|status| status.moves += 1),
            ("domContentEventFired", _) if phase == Phase::Loading => enter(Phase::Parsed),
            ("frameStoppedLoading", _) if is_main => enter(Phase::Loaded),
            ("frameNavigated", Some(frame)) if frame.id == self.main_frame => {
                self.exchanges.clear();
                self.status.send_modify(|status| {
                    status.documents += 1;
                    status.phase = Phase::Loading;
                    status.requests.clear();
                    status.worker_requests.clear();
                });
            }
            ("frameNavigated", Some(frame)) if frame.url != "about:blank" => {
                self.note_unanalysed("frame", &frame.url)
            }
            ("javascriptDialogOpening", _) => {
                let mut assumed = None;
                if matches!(event.kind.as_deref(), Some("confirm" | "prompt")) {
                    self.status.send_modify(|status| assumed = status.assumptions.take_answer());
                }
                let suggestion = event.default_prompt.filter(|text| !text.is_empty());
                let prompt_text = assumed.unwrap_or_else(|| suggestion.or(Some(PROMPT_ANSWER.to_owned())));
                self.session
                    .post(HandleJavaScriptDialogParams { accept: prompt_text.is_some(), prompt_text });
            }
            _ => {}
        }
    }

    fn on_attached(&self, Attached { session_id, target_info }: Attached) {
        let target = self.session.attached(session_id);
        if target_info.kind == "worker" {
            self.watch_worker(&target);
        }
        target.post(RunIfWaitingForDebuggerParams {});
        if target_info.kind.ends_with("worker") {
            self.note_unanalysed(&target_info.kind.replace('_', " "), &target_info.url);
        }
        // The page is told that a worker's script was asked for, but not that it arrived.
        let id = target_info.target_id.inner();
        self.status.send_if_modified(|status| status.requests.remove(id).is_some());
    }

    /// What a worker imports is paused as if the main frame had asked for it.
    fn watch_worker(&self, worker: &Session) {
        let status = self.status.clone();
        worker.listen(move |event| {
            if event.method == "Network.requestWillBeSent"
                && let Some(NetworkEvent { request_id, kind, .. }) = event.read()
                && !matches!(kind.as_deref(), Some("XHR" | "Fetch"))
            {
                status.send_modify(|status| _ = status.worker_requests.insert(request_id));
            }
        });
        worker.post(network::EnableParams::default());
    }

    fn note_unanalysed(&self, what: &str, url: &str) {
        if url.starts_with("chrome-error:") {
            return;
        }
        let file =
            Url::parse(url).ok().filter(|url| url.scheme().starts_with("http")).map(|url| self.name_of(&url));
        let message = format!("a {what} runs unchanged, and its code was not analysed");
        self.shared.journal.lock().notice(NoticeKind::Incomplete, file, message);
    }

    /// The path of a file of the app, and the address of any other.
    fn name_of(&self, url: &Url) -> String {
        let is_own = url.origin() == self.status.borrow().home.origin();
        if is_own { file_name(url) } else { without_query(url.as_str()).to_owned() }
    }

    fn on_network(&mut self, name: &str, event: NetworkEvent) -> Option<()> {
        let id = event.request_id;
        match name {
            "requestWillBeSent" => {
                let (kind, request) = (event.kind?, event.request?);
                if event.frame_id? != self.main_frame || !AWAITED_TYPES.contains(&kind.as_str()) {
                    return None;
                }
                // A worker's own script belongs to no document.
                if event.loader_id?.is_empty() || !request.url.starts_with("http") {
                    return None;
                }
                let address = without_query(&request.url).to_owned();
                self.status.send_modify(|status| {
                    if !status.slow_addresses.contains(&address) {
                        status.requests.insert(id.clone(), address);
                    }
                });
                self.exchanges.insert(id, Exchange { kind, request, response: None });
            }
            "responseReceived" => self.exchanges.get_mut(&id)?.response = event.response,
            _ => {
                let exchange = self.exchanges.remove(&id)?;
                match exchange.kind.as_str() {
                    "XHR" | "Fetch" => return self.keep_reply(id, exchange),
                    "Script" => self.check_script(&exchange, event.error_text.filter(|_| !event.canceled)),
                    _ => {}
                }
                self.status.send_modify(|status| _ = status.requests.remove(&id));
            }
        }
        Some(())
    }

    fn check_script(&self, exchange: &Exchange, error: Option<String>) {
        let refused = exchange.response.as_ref().filter(|response| response.status >= 400);
        let reason = refused.map(|response| format!("HTTP status {}", response.status)).or(error);
        if let (Some(reason), Ok(url)) = (reason, Url::parse(&exchange.request.url)) {
            let file = self.name_of(&url);
            self.shared.journal.lock().notice(
                NoticeKind::MissingScript,
                Some(file),
                format!("it did not load ({reason})"),
            );
        }
    }

    /// The request counts as under way until its body is in the journal.
    fn keep_reply(&self, id: String, Exchange { request, response, .. }: Exchange) -> Option<()> {
        let (session, journal, status) =
            (self.session.clone(), self.shared.journal.clone(), self.status.clone());
        let is_faked = status.borrow().interference.is_faked(&id);
        let response =
            response.filter(|_| !is_faked && journal.lock().wants_reply(&request.method, &request.url));
        tokio::spawn(async move {
            if let Some(Response { status, mime_type }) = response {
                let body =
                    session.call(GetResponseBodyParams::new(id.clone())).await.ok().and_then(|reply| {
                        if !reply.base64_encoded {
                            return Some(reply.body);
                        }
                        String::from_utf8(BASE64_STANDARD.decode(reply.body).ok()?).ok()
                    });
                journal.lock().add_reply(Reply {
                    method: request.method,
                    url: request.url,
                    status,
                    content_type: Some(mime_type).filter(|kind| !kind.is_empty()),
                    body: body.filter(|body| body.len() <= LONGEST_REPLY),
                });
            }
            status.send_modify(|status| _ = status.requests.remove(&id));
        });
        Some(())
    }

    fn on_paused(&self, paused: Paused) {
        let verdict = match Url::parse(&paused.request.url) {
            Ok(url) if paused.frame_id != self.main_frame => {
                if paused.resource_type == "Document" {
                    self.note_unanalysed("frame", url.as_str());
                }
                Ok(None)
            }
            Ok(url) if matches!(paused.resource_type.as_str(), "XHR" | "Fetch") => {
                return self.status.send_modify(|status| {
                    let fate = status.assumptions.fate(&url, &status.home);
                    status.interference.take(&self.session, paused, fate);
                });
            }
            Ok(url) if paused.resource_type == "Document" => self.judge_document(&paused, url),
            Ok(url) => Ok(self.judge_script(&paused, url)),
            Err(_) => Ok(None),
        };
        match verdict {
            Ok(Some(url)) if self.shared.options.instrument => self.instrument(paused, url),
            Ok(_) => self.session.post(ContinueRequestParams::new(paused.request_id)),
            Err(refusal) => {
                self.status.send_modify(|status| status.refusal = Some(refusal));
                // This reason leaves the current document in place.
                self.session.post(FailRequestParams::new(paused.request_id, ErrorReason::Aborted));
            }
        }
    }

    /// Returns the URL if this is a page of the app that has arrived.
    fn judge_document(&self, paused: &Paused, url: Url) -> Result<Option<Url>, Error> {
        let content_type = paused.header("content-type");
        let essence = content_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
        match paused.response_status_code {
            None if paused.response_error_reason.is_some() => Ok(None),
            None => {
                let (home, is_first) = {
                    let status = self.status.borrow();
                    (status.home.clone(), status.documents == 0)
                };
                if is_first && url.host() == home.host() {
                    self.status.send_modify(|status| status.home = url);
                } else if url.origin() != home.origin() {
                    return Err(Error::OtherOrigin {
                        url: self.shared.options.target.clone(),
                        destination: url.into(),
                    });
                }
                Ok(None)
            }
            Some(300..400) => Ok(None),
            Some(status @ 400..) => Err(Error::ErrorStatus { url, status }),
            Some(_) if essence.is_empty() || essence == "text/html" => Ok(Some(url)),
            Some(_) if essence == "application/xhtml+xml" => {
                let message = "the inline scripts of an XHTML document are not analysed".to_owned();
                self.shared.journal.lock().notice(NoticeKind::Incomplete, Some(file_name(&url)), message);
                Ok(None)
            }
            Some(_) => Err(Error::NotHtml { url, content_type: essence }),
        }
    }

    /// Returns the URL if this is a script of the main frame that has arrived.
    fn judge_script(&self, paused: &Paused, url: Url) -> Option<Url> {
        if paused.network_id.as_ref().is_some_and(|id| self.status.borrow().worker_requests.contains(id)) {
            return None;
        }
        match paused.response_status_code? {
            200..300 => Some(url),
            300..400 => {
                let destination = url.join(&paused.header("location")).ok()?;
                self.shared.journal.lock().sources.redirected(&url, &destination);
                None
            }
            _ => None,
        }
    }

    fn instrument(&self, paused: Paused, url: Url) {
        let (session, interceptor) = (self.session.clone(), self.shared.interceptor.clone());
        tokio::spawn(async move {
            if paused.resource_type == "Document" {
                return interceptor.document(&session, paused, url).await;
            }
            let arguments = json!([url.as_str()]);
            let page_says_classic = async {
                call_runtime(&session, Duration::from_secs(5), "isClassicScript", arguments).await == Ok(true)
            };
            interceptor.script(&session, paused, url, page_says_classic).await;
        });
    }
}

fn without_query(url: &str) -> &str {
    url.split('?').next().unwrap_or(url)
}
