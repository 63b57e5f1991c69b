//! Follows the tab's frames as they load, and the popups and workers that it starts.

use serde::Deserialize;
use url::Url;

use super::network::NetworkEvent;
use super::{Watcher, without_query};
use crate::browser::{Attached, Session, workers};
use crate::cdp::network;
use crate::tab::status::Phase;

/// The fields that matter of all the events of the `Page` domain.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PageEvent {
    frame_id: Option<String>,
    frame: Option<Frame>,
    disposition: Option<String>,
    url: Option<String>,
    #[serde(default)]
    window_features: Vec<String>,
}

#[derive(Deserialize)]
struct Frame {
    id: String,
    url: String,
}

impl Watcher {
    pub(super) fn on_page(&mut self, name: &str, event: PageEvent) {
        let is_main = event.frame_id.as_ref() == Some(&self.main_frame);
        let in_this_tab = event.disposition.as_deref() == Some("currentTab");
        let enter = |phase| self.status.send_modify(|status| status.phase = phase);
        let phase = self.status.borrow().phase;
        match (name, event.frame) {
            ("frameRequestedNavigation", _) if is_main && in_this_tab && phase == Phase::Loaded => {
                enter(Phase::Leaving)
            }
            ("frameStartedLoading", _) if is_main => self.status.send_modify(|status| {
                (status.phase, status.awaits_document) = (Phase::Loading, true);
            }),
            ("navigatedWithinDocument", _) if is_main => self.status.send_modify(|status| {
                (status.moves, status.awaits_document) = (status.moves + 1, false);
            }),
            ("domContentEventFired", _) if phase == Phase::Loading => enter(Phase::Parsed),
            ("frameStoppedLoading", _) if is_main => self.status.send_modify(|status| {
                (status.phase, status.awaits_document) = (Phase::Loaded, false);
            }),
            ("frameRequestedNavigation", _) if !is_main && in_this_tab => {
                let url = event.url.unwrap_or_default();
                let is_own = url.parse().is_ok_and(|url| self.is_own(&url));
                if let Some(frame) = event.frame_id.filter(|_| is_own) {
                    self.status.send_modify(|status| status.expect(frame, without_query(&url)));
                }
            }
            ("frameStoppedLoading" | "frameDetached" | "navigatedWithinDocument", _) => {
                self.status.send_modify(|status| status.finish(&event.frame_id.unwrap_or_default()));
            }
            ("frameNavigated", Some(frame)) => self.on_navigated(frame),
            ("windowOpen", _) => {
                let has_opener = !event.window_features.iter().any(|feature| feature == "noopener");
                self.on_popup(&event.url.unwrap_or_default(), has_opener);
            }
            _ => {}
        }
    }

    fn on_navigated(&mut self, Frame { id, url }: Frame) {
        if id == self.main_frame {
            self.exchanges.clear();
            self.own_frames.clear();
            self.status.send_modify(|status| {
                status.documents += 1;
                status.awaits_document = false;
                status.phase = Phase::Loading;
                status.requests.clear();
                status.overdue.clear();
                status.worker_requests.clear();
            });
        }
        if url.starts_with("http") && url.parse().is_ok_and(|url| self.is_own(&url)) {
            self.own_frames.insert(id);
        } else if id != self.main_frame {
            self.own_frames.remove(&id);
            if url != "about:blank" {
                self.note_unanalysed("a frame runs unchanged", &url);
            }
        }
    }

    /// A popup is closed at once. One that knows nothing of its opener is a page like any other, to open later.
    fn on_popup(&self, address: &str, has_opener: bool) {
        match Url::parse(address).ok().filter(|url| url.scheme().starts_with("http") && self.is_own(url)) {
            Some(_) if has_opener => self.note_unanalysed("a popup was closed as it opened", address),
            Some(url) => self.shared.journal.lock().add_entrance(url),
            None => {}
        }
    }

    pub(super) fn on_attached(&self, Attached { session_id, target_info }: Attached) {
        let (target, kind) = (self.session.attached(session_id), target_info.kind.as_str());
        self.watch_target(&target, kind == "worker");
        workers::release(&target, kind, self.shared.options.bounds.read_only);
        if kind.ends_with("worker") {
            self.note_unanalysed(&format!("a {} runs unchanged", kind.replace('_', " ")), &target_info.url);
        }
        // The page is told that a worker's script was asked for, but not that it arrived.
        self.status.send_modify(|status| status.finish(target_info.target_id.as_str()));
    }

    /// What a worker imports is paused as if the main frame had asked for it.
    fn watch_target(&self, target: &Session, is_worker: bool) {
        let (status, session) = (self.status.clone(), target.clone());
        target.listen(move |event| {
            if event.method != "Network.requestWillBeSent" {
                return event.attached().map_or((), |attached| workers::release_nested(&session, attached));
            }
            if let Some(NetworkEvent { request_id, kind, .. }) = event.read()
                && !matches!(kind.as_deref(), Some("XHR" | "Fetch"))
            {
                status.send_modify(|status| _ = status.worker_requests.insert(request_id));
            }
        });
        if is_worker {
            target.post(network::Enable::new());
        }
    }
}
