//! Decides what becomes of a paused request: which pages may load, and which code is instrumented.

use std::sync::Arc;
use std::time::Duration;

use foreclick_model::{NoticeKind, marker};
use serde_json::json;
use url::Url;

use super::Watcher;
use crate::Error;
use crate::cdp::{ErrorReason, fetch};
use crate::intercept::Paused;
use crate::journal::file_name;
use crate::tab::call_runtime;

impl Watcher {
    pub(super) fn on_paused(&mut self, paused: Paused) {
        let Some(paused) = self.shared.interceptor.pass_through_side_door(&self.session, paused) else {
            return;
        };
        let is_main = paused.frame_id == self.main_frame;
        let is_in_the_app = self.own_frames.contains(&paused.frame_id);
        let verdict = match (Url::parse(&paused.request.url), paused.resource_type.as_str()) {
            (Ok(url), "Document") if is_main => self.judge_page(&paused, url),
            (Ok(url), "Document") => Ok(self.judge_frame(&paused, url)),
            (Ok(url), _) if url.host_str() == Some(marker::FOREIGN_HOST) => {
                return self
                    .status
                    .send_modify(|it| it.interference.answer_as_a_stranger(&self.session, paused));
            }
            (Ok(url), kind @ ("XHR" | "Fetch" | "Script"))
                if is_in_the_app && (kind != "Script" || !paused.is_answered()) =>
            {
                return self.status.send_modify(|status| {
                    let fate = status.assumptions.fate_of(&paused.request, &url, &status.home);
                    status.interference.take(&self.session, paused, fate);
                });
            }
            (Ok(url), _) if is_in_the_app => Ok(self.judge_script(&paused, url)),
            _ => Ok(None),
        };
        match verdict {
            Ok(Some(url)) if self.shared.options.instrument => {
                // Its scripts may be asked for before the page says that it has navigated.
                self.own_frames.insert(paused.frame_id.clone());
                self.instrument(paused, url);
            }
            Ok(_) => self.session.post(fetch::ContinueRequest::new(paused.request_id)),
            Err(refusal) => {
                self.status.send_modify(|status| status.refusal = Some(refusal));
                // This reason leaves the current document in place.
                self.session.post(fetch::FailRequest::new(paused.request_id, ErrorReason::Aborted));
            }
        }
    }

    /// Returns the URL if this is a page of the app that has arrived.
    fn judge_page(&self, paused: &Paused, url: Url) -> Result<Option<Url>, Error> {
        let is_logging_in = self.shared.gate.is_logging_in();
        if let Some(status) = paused.response_status_code {
            self.shared.journal.lock().add_answer(&paused.request.method, url.as_str(), status, false);
        }
        let is_a_form = paused.request.method != "GET";
        match paused.response_status_code {
            None if paused.response_error_reason.is_some() => Ok(None),
            None => self.check_destination(paused, url).map(|()| None),
            Some(300..400) => Ok(None),
            Some(_) if !self.is_own(&url) => Ok(None),
            // This is how a server shows a form again, with what is wrong in it.
            Some(422) => self.judge_content(paused, url),
            Some(400 | 409) if is_a_form => self.judge_content(paused, url),
            Some(status @ 400..) if !is_logging_in || status == 404 || status >= 500 => {
                Err(Error::ErrorStatus { url, status })
            }
            Some(_) => self.judge_content(paused, url),
        }
    }

    fn check_destination(&self, paused: &Paused, url: Url) -> Result<(), Error> {
        let (options, gate) = (&self.shared.options, &self.shared.gate);
        let (home, is_first) = {
            let status = self.status.borrow();
            (status.home.clone(), status.documents == 0)
        };
        // With a login, another port is more likely the server that logs in than the app's new home.
        let may_move = !options.access.is_given() || url.scheme() != home.scheme();
        if is_first && may_move && url.host() == home.host() {
            self.status.send_modify(|status| status.home = url.clone());
        } else if url.origin() != home.origin() && !gate.is_logging_in() {
            return Err(Error::OtherOrigin { url: options.target.clone(), destination: url.into() });
        }
        // A request has no fragment, so the filter for pages sees this one again once it has loaded.
        let is_filtered = !self.status.borrow().is_starting
            && !gate.is_logging_in()
            && !options.bounds.include.iter().any(|pattern| pattern.contains('#'))
            && !options.bounds.allows_page(&url, &options.target);
        match gate.objection(paused, &url).is_some() || is_filtered {
            true => Err(Error::OutOfBounds { url }),
            false => Ok(()),
        }
    }

    fn judge_content(&self, paused: &Paused, url: Url) -> Result<Option<Url>, Error> {
        let content_type = paused.header("content-type");
        match content_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase().as_str() {
            "" | "text/html" => Ok(Some(url)),
            "application/xhtml+xml" => {
                let message = "the inline scripts of an XHTML document are not analysed".to_owned();
                self.shared.journal.lock().notice(NoticeKind::Incomplete, Some(file_name(&url)), message);
                Ok(None)
            }
            other => Err(Error::NotHtml { url, content_type: other.to_owned() }),
        }
    }

    /// The same for a frame, which may show anything.
    fn judge_frame(&self, paused: &Paused, url: Url) -> Option<Url> {
        if !self.is_own(&url) {
            self.note_unanalysed("a frame runs unchanged", url.as_str());
            return None;
        }
        paused.response_status_code.filter(|status| (200..300).contains(status))?;
        self.judge_content(paused, url).ok()?
    }

    /// Returns the URL if this is a script of a document that has arrived.
    fn judge_script(&self, paused: &Paused, url: Url) -> Option<Url> {
        if paused.network_id.as_ref().is_some_and(|id| self.status.borrow().worker_requests.contains(id)) {
            return None;
        }
        match paused.response_status_code? {
            200..300 => Some(url),
            300..400 => {
                let destination = url.join(&paused.header("location")).ok()?;
                self.shared.journal.lock().all.sources.redirected(&url, &destination);
                None
            }
            _ => None,
        }
    }

    fn instrument(&self, paused: Paused, url: Url) {
        let (session, interceptor) = (self.session.clone(), self.shared.interceptor.clone());
        let fetcher = Arc::clone(&self.fetcher);
        tokio::spawn(async move {
            if paused.resource_type == "Document" {
                return interceptor.document(&session, paused, url).await;
            }
            let arguments = json!([url.as_str()]);
            let page_says_classic = async {
                call_runtime(&session, Duration::from_secs(5), "isClassicScript", arguments).await == Ok(true)
            };
            interceptor.script(&session, &fetcher, (paused, url), page_says_classic).await;
        });
    }
}
