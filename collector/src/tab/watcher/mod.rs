//! Handles the events of a tab: it answers what must be answered, and notes the rest.

mod console;
mod dialogs;
mod documents;
mod network;
mod page;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use foreclick_model::NoticeKind;
use tokio::sync::watch;
use url::Url;

use self::dialogs::CodeQuestions;
use self::network::Exchange;
use super::Shared;
use super::status::{Phase, Status};
use crate::browser::{Event, Session};
use crate::intercept::Fetcher;
use crate::journal::file_name;

pub struct Watcher {
    session: Session,
    main_frame: String,
    /// The frames whose documents are the app's, the main one too.
    own_frames: HashSet<String>,
    shared: Shared,
    fetcher: Arc<Fetcher>,
    status: watch::Sender<Status>,
    /// The requests of those frames that are under way.
    exchanges: HashMap<String, Exchange>,
    code_questions: CodeQuestions,
    /// By the debugger's ids, while that is on.
    script_urls: HashMap<String, String>,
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
    pub fn new(
        session: Session,
        main_frame: String,
        shared: Shared,
        fetcher: Arc<Fetcher>,
        status: watch::Sender<Status>,
    ) -> Self {
        Self {
            session,
            main_frame,
            own_frames: HashSet::new(),
            shared,
            fetcher,
            status,
            exchanges: HashMap::new(),
            code_questions: CodeQuestions::default(),
            script_urls: HashMap::new(),
        }
    }

    pub fn handle(&mut self, event: Event) {
        let method = event.method.clone();
        tracing::trace!(method);
        match method.split_once('.').unwrap_or_default() {
            ("Fetch", "requestPaused") => event.read().map(|paused| self.on_paused(paused)),
            (
                "Network",
                name @ ("requestWillBeSent" | "responseReceived" | "dataReceived" | "loadingFinished"
                | "loadingFailed"),
            ) => event.read().and_then(|event| self.on_network(name, event)),
            ("Page", "javascriptDialogOpening") => event.read().map(|dialog| self.on_dialog(dialog)),
            ("Page", name) => event.read().map(|event| self.on_page(name, event)),
            ("Runtime", name @ ("bindingCalled" | "exceptionThrown" | "exceptionRevoked")) => {
                event.read().and_then(|event| self.on_runtime(name, event))
            }
            ("Runtime", "consoleAPICalled") => event.read().and_then(|log| self.on_log(log)),
            ("Debugger", "scriptParsed") => event
                .read()
                .map(|it: console::ParsedScript| _ = self.script_urls.insert(it.script_id, it.url)),
            ("Debugger", "paused") => self.on_pause(event),
            ("Target", _) => event.attached().map(|attached| self.on_attached(attached)),
            ("Input", "dragIntercepted") => event
                .read::<serde_json::Value>()
                .map(|mut drag| self.status.send_modify(|status| status.dragged = Some(drag["data"].take()))),
            _ => None,
        };
    }

    fn is_own(&self, url: &Url) -> bool {
        url.origin() == self.status.borrow().home.origin()
    }

    /// `what` is a clause, such as "a worker runs unchanged".
    fn note_unanalysed(&self, what: &str, url: &str) {
        if url.starts_with("chrome-error:") {
            return;
        }
        let file =
            Url::parse(url).ok().filter(|url| url.scheme().starts_with("http")).map(|url| self.name_of(&url));
        let message = format!("{what}, and its code was not analysed");
        self.shared.journal.lock().notice(NoticeKind::Incomplete, file, message);
    }

    /// The path of a file of the app, and the address of any other.
    fn name_of(&self, url: &Url) -> String {
        if self.is_own(url) { file_name(url) } else { without_query(url.as_str()).to_owned() }
    }
}

fn without_query(url: &str) -> &str {
    url.split('?').next().unwrap_or(url)
}
