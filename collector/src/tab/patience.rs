//! Tells a page that has hung from one that is slow to load, and says what a load that failed was doing.

use std::pin::pin;
use std::time::{Duration, Instant};

use foreclick_model::FunctionIndex;
use serde_json::json;
use url::Url;

use super::{Tab, call_runtime};
use crate::Options;
use crate::browser::CallError;
use crate::cdp::{self, Command, page};

/// How long a page whose load has failed gets for each question.
const MOMENT: Duration = Duration::from_millis(400);
const REQUESTS_NAMED: usize = 3;

impl Tab {
    /// Sends a command that the page must answer. The page has hung if it is silent for the hang timeout, unless it
    /// waits for a document meanwhile, gets more of its code, or is in the scan's first load.
    pub(super) fn call_page<C: Command>(
        &self,
        command: C,
    ) -> impl Future<Output = Result<C::Response, CallError>> {
        let (options, method) = (self.options(), command.method());
        let longest = options.load_timeout.max(options.hang_timeout);
        let answer = self.session.call_within(longest, command);
        async move {
            let mut answer = pin!(answer);
            loop {
                let progress = |it: &super::Status| (it.documents, it.scripts);
                let before = progress(&self.status.borrow());
                if let Ok(answer) = tokio::time::timeout(options.hang_timeout, &mut answer).await {
                    return answer;
                }
                let status = self.status.borrow();
                if !(status.awaits_document || progress(&status) != before || self.first_load.is_none()) {
                    return Err(CallError::TimedOut(method));
                }
            }
        }
    }

    /// How long the server may take over a page and its scripts.
    pub(super) fn load_timeout(&self) -> Duration {
        let Options { first_load_timeout, load_timeout, .. } = *self.options();
        first_load_timeout.filter(|_| self.first_load.is_none()).unwrap_or(load_timeout)
    }

    /// Until the next call, the requests for this page get as much time as a page does, and a step that opens it
    /// goes through the app's router if it can.
    pub fn expect_page(&self, url: Option<&Url>) {
        self.status.send_modify(|status| status.destination = url.map(|url| url.path().to_owned()));
    }

    /// Stops a load that has failed, and says what the page was doing, as a clause.
    pub async fn interrupt(&self) -> Option<String> {
        let (awaits_document, mut paths) = {
            let status = self.status.borrow();
            let addresses = status.requests.values().chain(status.overdue.values());
            let paths = addresses.filter_map(|it| Some(Url::parse(it).ok()?.path().to_owned()));
            (status.awaits_document, paths.collect::<Vec<_>>())
        };
        if awaits_document {
            self.session.post(page::StopLoading::new());
            return Some("waiting for the server to send the page".into());
        }
        let ask = || call_runtime::<Option<(u32, u32)>>(&self.session, MOMENT, "lastEntry", json!([]));
        if let Err(CallError::TimedOut(_)) = ask().await {
            let _ = self.session.call_within(MOMENT, cdp::runtime::TerminateExecution::new()).await;
            let place =
                ask().await.ok().flatten().and_then(|(tag, index)| self.describe(tag, FunctionIndex(index)));
            return Some(format!("busy running {}", place.as_deref().unwrap_or("a script")));
        }
        paths.sort_by_key(String::len);
        let more = paths.len().saturating_sub(REQUESTS_NAMED);
        paths.truncate(REQUESTS_NAMED);
        paths.extend((more > 0).then(|| format!("{more} more requests")));
        (!paths.is_empty()).then(|| format!("waiting for {}", paths.join(", ")))
    }

    fn describe(&self, tag: u32, index: FunctionIndex) -> Option<String> {
        let sources = &self.shared.journal.lock().all.sources;
        let script = sources.scripts().get(sources.tags.get(&tag)?.0 as usize)?;
        let site = script.functions.iter().find(|site| site.index == index);
        let original = script.map.as_ref().zip(site).and_then(|(map, site)| map.original_at(site.start));
        let file = original.map_or(&script.file, |original| &original.file);
        Some(match site.and_then(|site| site.name.as_ref()) {
            Some(name) => format!("`{name}` in {file}"),
            None => file.clone(),
        })
    }

    /// Notes how long a load took. After the first, the hang timeout holds.
    pub(super) fn end_load(&mut self, began: Instant) {
        tracing::debug!(took = ?began.elapsed(), "loaded");
        self.shared.journal.lock().note_load(began.elapsed());
        self.first_load.get_or_insert(began.elapsed());
    }
}
