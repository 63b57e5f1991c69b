//! Instruments documents and scripts on their way from the server to the page.

mod charset;
mod fetcher;
mod hints;
mod libraries;
mod maps;
mod markup;
mod paused;
mod policy;
mod prepare;
mod project;
mod provenance;
mod rewriter;
mod role;
mod side_door;

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foreclick_instrumentor::MOST_SCRIPT_BYTES;
use foreclick_model::{ScriptId, ScriptKind, marker};
use tokio::sync::Semaphore;
use url::Url;

pub use self::fetcher::Fetcher;
pub use self::hints::{Hints, Shortcut, Surrounding};
pub use self::libraries::libraries;
pub use self::paused::{Paused, Request};
use self::prepare::{Arrival, MapSource};
use self::rewriter::{Body, Rewriter};
use self::role::Standing;
use self::side_door::{MOST_BYTES_WORTH_A_MESSAGE, SideDoor, TICKET};
use crate::Options;
use crate::browser::Session;
use crate::cdp::{HeaderEntry, RequestPattern, RequestStage, ResourceType, fetch};
use crate::journal::SharedJournal;
use crate::wire::MadeCode;

/// Headers that describe the bytes of the original body.
pub const BODY_HEADERS: &[&str] =
    &["content-encoding", "content-length", "content-type", "transfer-encoding"];
const POLICY_HEADERS: [&str; 2] = ["content-security-policy", "content-security-policy-report-only"];
/// How many originals are asked for that one map does not hold.
const MOST_ORIGINALS_FETCHED: usize = 200;

/// A library with more code than this runs as it is. It is a set of icons or of widgets, whose instrumenting would
/// take most of a load, and of which an analysis could use little. The builds of frameworks are smaller.
const MOST_LIBRARY_BYTES: usize = 2 << 20;
/// An inline source map makes a response up to this many times as long as its code.
const GROWTH_BY_A_MAP: usize = 4;

/// Pauses each document before it is asked for and when it arrives, and each script when it arrives.
/// `with_requests` also pauses `fetch` and `XMLHttpRequest` before they are sent, and so are the `scripts` whose addresses
/// end so, and all that goes to the site that stands for someone else's.
pub fn enable(with_requests: bool, scripts: &[String]) -> fetch::Enable {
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
    let foreign = format!("*://{}/*", marker::FOREIGN_HOST);
    patterns.push(RequestPattern { url_pattern: Some(foreign), ..RequestPattern::default() });
    for ending in scripts {
        let url_pattern = Some(format!("*{ending}"));
        patterns.push(RequestPattern { url_pattern, ..pattern(ResourceType::Script, RequestStage::Request) });
    }
    if with_requests {
        patterns.extend(
            [ResourceType::Xhr, ResourceType::Fetch].map(|kind| pattern(kind, RequestStage::Request)),
        );
    }
    fetch::Enable { patterns: Some(patterns) }
}

/// `None` for a script that runs as it is.
type Versions = HashMap<(Url, String), Option<ScriptId>>;

/// Answers the paused responses of one tab, and of those that replace it.
#[derive(Clone)]
pub struct Interceptor {
    rewriter: Arc<Rewriter>,
    side_door: Arc<SideDoor>,
    /// By address and version. A script that the server says is unchanged need not be read again.
    versions: Arc<Mutex<Versions>>,
    /// Instrumenting takes much memory, so no more scripts are worked on than there are cores.
    cores: Arc<Semaphore>,
}

impl Interceptor {
    pub fn new(journal: SharedJournal, options: &Options) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            rewriter: Arc::new(Rewriter::new(journal, options)),
            side_door: Arc::default(),
            versions: Arc::default(),
            cores: Arc::new(Semaphore::new(cores)),
        }
    }

    pub fn for_another_tab(&self, journal: SharedJournal, options: &Options) -> Self {
        Self {
            versions: Arc::clone(&self.versions),
            cores: Arc::clone(&self.cores),
            ..Self::new(journal, options)
        }
    }

    fn versions(&self) -> MutexGuard<'_, Versions> {
        self.versions.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Answers the request for a large script that is instrumented already, and its response. Any other is handed back.
    pub fn pass_through_side_door(&self, session: &Session, paused: Paused) -> Option<Paused> {
        let url = self.side_door.address_for(&paused);
        if url.is_none() && paused.header(TICKET).is_empty() {
            return Some(paused);
        }
        session.post(fetch::ContinueRequest { url, ..fetch::ContinueRequest::new(paused.request_id) });
        None
    }

    pub async fn document(&self, session: &Session, mut paused: Paused, url: Url) {
        if paused.is_longer_than(MOST_SCRIPT_BYTES) {
            self.rewriter.pass_over(&url);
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
        fetcher: &Fetcher,
        (paused, url): (Paused, Url),
        page_says_classic: impl Future<Output = bool>,
    ) {
        let content_type = paused.header("content-type");
        // Modules can import these too.
        if paused.is_cors() && ["json", "css", "wasm"].iter().any(|kind| content_type.contains(kind)) {
            return answer(session, paused, None);
        }
        if paused.is_longer_than(MOST_SCRIPT_BYTES) {
            self.rewriter.pass_over(&url);
            return answer(session, paused, None);
        }
        let version = paused.version().map(|version| (url.clone(), version));
        let mut known = version.as_ref().and_then(|version| self.versions().get(version).copied());
        let is_a_library = || self.rewriter.preparer.roles.of_script(&url, "") == Standing::Library;
        if known.is_none() && paused.is_longer_than(GROWTH_BY_A_MAP * MOST_LIBRARY_BYTES) && is_a_library() {
            self.rewriter.pass_over_library(&url);
            known = Some(None);
        } else if known.is_none() {
            let is_classic = !paused.is_cors()
                || self.rewriter.is_classic(&paused.frame_id, &url)
                || (!self.is_imported(&paused) && page_says_classic.await);
            let kind = if is_classic { ScriptKind::Classic } else { ScriptKind::Module };
            known = self.take_in(session, fetcher, (&paused, url.clone()), kind).await;
        }
        self.versions().extend(version.zip(known));
        let Some(Some(id)) = known else { return answer(session, paused, None) };
        let code = {
            let mut journal = self.rewriter.journal.lock();
            journal.all.sources.served(&url, id);
            journal.served().code(id)
        };
        // The type stays, so that the browser refuses what it would have refused.
        let essence = content_type.split(';').next().filter(|essence| !essence.is_empty());
        let content_type = format!("{}; charset=utf-8", essence.unwrap_or("text/javascript"));
        match code.map(|code| Body { url, content_type, bytes: code.as_bytes().to_vec() }) {
            Some(body) if body.bytes.len() > MOST_BYTES_WORTH_A_MESSAGE && self.rewriter.is_browser_local => {
                self.redirect(session, paused, body).await
            }
            body => answer(session, paused, body),
        }
    }

    /// The referrer of an import is the script that has it, and that of a script element is its document.
    fn is_imported(&self, paused: &Paused) -> bool {
        let referrer = paused.request_header("referer").unwrap_or_default();
        self.rewriter.journal.lock().all.sources.script_at(referrer).is_some()
    }

    /// Reads a script, and puts it into the recording if it is new, unless it is to run as it is. `None` if it could
    /// not be read.
    async fn take_in(
        &self,
        session: &Session,
        fetcher: &Fetcher,
        (paused, url): (&Paused, Url),
        kind: ScriptKind,
    ) -> Option<Option<ScriptId>> {
        let body =
            Body { url, content_type: paused.header("content-type"), bytes: paused.body(session).await? };
        let frame = paused.frame_id.clone();
        let header = ["sourcemap", "x-sourcemap"].map(|name| paused.header(name));
        let header = header.into_iter().find(|it| !it.is_empty());
        let receive = move |rewriter: &Rewriter| {
            let arrival = rewriter.receive(&frame, body, kind, header);
            let code = arrival.key.text.rfind("//# sourceMappingURL=data:").unwrap_or(arrival.key.text.len());
            if arrival.standing == Standing::Library && code > MOST_LIBRARY_BYTES {
                rewriter.pass_over_library(&arrival.resource.url);
                return None;
            }
            Some((rewriter.find_or_tag(&arrival), arrival))
        };
        Some(match self.blocking(receive).await? {
            None => None,
            Some((Ok(id), _)) => Some(id),
            Some((Err(tag), arrival)) => Some(self.prepare(arrival, tag, fetcher).await?),
        })
    }

    async fn prepare(&self, mut arrival: Arrival, tag: u32, fetcher: &Fetcher) -> Option<ScriptId> {
        if let Some(MapSource { address, json: json @ None, .. }) = &mut arrival.map {
            *json = Some(fetcher.fetch(address).await);
        }
        let read = move |rewriter: &Rewriter| match rewriter.preparer.recall(&arrival, tag) {
            Some(prepared) => ControlFlow::Break(rewriter.add(arrival, tag, prepared)),
            None => ControlFlow::Continue((rewriter.preparer.read_map(&arrival), arrival)),
        };
        let (mut mapped, arrival) = match self.blocking(read).await? {
            ControlFlow::Break(id) => return Some(id),
            ControlFlow::Continue(unfinished) => unfinished,
        };
        // The key of an entry does not cover the originals that are fetched.
        let mut may_be_cached = true;
        for (original, address) in mapped.mapping.missing_texts().take(MOST_ORIGINALS_FETCHED) {
            // A development server has the compiled code at the original's address.
            if address.path() != arrival.resource.url.path() {
                let bytes = fetcher.fetch(address).await.ok();
                original.text = bytes.map(|bytes| encoding_rs::UTF_8.decode(&bytes).0.into());
                may_be_cached = false;
            }
        }
        self.blocking(move |rewriter| {
            let prepared = rewriter.preparer.instrument(&arrival, tag, mapped);
            if may_be_cached {
                rewriter.preparer.remember(&arrival, tag, &prepared);
            }
            rewriter.add(arrival, tag, prepared)
        })
        .await
    }

    async fn redirect(&self, session: &Session, paused: Paused, body: Body) {
        let url = body.url.clone();
        let Ok(with_ticket) = self.side_door.deposit(body).await else {
            self.rewriter.pass_over(&url);
            return answer(session, paused, None);
        };
        let headers = vec![
            HeaderEntry::new("Location", with_ticket.as_str()),
            HeaderEntry::new("Access-Control-Allow-Origin", "*"),
        ];
        self.rewriter.note_alias(&with_ticket, &url);
        session.post(fetch::FulfillRequest {
            response_headers: Some(headers),
            body: Some(String::new()),
            ..fetch::FulfillRequest::new(paused.request_id, 307)
        });
    }

    /// The instrumented form of code that the page is about to run, if it gets one.
    pub async fn made_code(&self, code: MadeCode) -> Option<Arc<str>> {
        self.blocking(move |rewriter| rewriter.made_code(code)).await?
    }

    async fn blocking<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Rewriter) -> T + Send + 'static,
    ) -> Option<T> {
        let (rewriter, _core) = (Arc::clone(&self.rewriter), self.cores.acquire().await.ok()?);
        tokio::task::spawn_blocking(move || work(&rewriter)).await.ok()
    }
}

/// Without a body, the response goes on as it is.
fn answer(session: &Session, paused: Paused, body: Option<Body>) {
    let Some(body) = body else { return session.post(fetch::ContinueRequest::new(paused.request_id)) };
    let mut headers = paused.response_headers;
    headers.retain(|header| !BODY_HEADERS.contains(&header.name.to_ascii_lowercase().as_str()));
    headers.push(HeaderEntry::new("Content-Type", body.content_type));
    session.post(fetch::FulfillRequest {
        response_headers: Some(headers),
        body: Some(BASE64_STANDARD.encode(body.bytes)),
        ..fetch::FulfillRequest::new(paused.request_id, paused.response_status_code.unwrap_or(200))
    });
}
