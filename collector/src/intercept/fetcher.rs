//! Fetches source maps, original sources and sitemaps, with the app's cookies and past its security policy.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Mutex, mpsc};
use url::Url;

use super::Paused;
use super::maps::{MOST_MAP_BYTES, too_large};
use crate::Options;
use crate::browser::{CallError, Session, is_loopback};
use crate::cdp::{BrowserContextId, ErrorReason, RequestPattern, RequestStage, fetch, network, page, target};

const TIMEOUT: Duration = Duration::from_secs(20);
const PAGE_IN_ITS_PLACE: &str = "the server has a page in its place";

/// A blank tab beside the app's, opened when it is first needed. It navigates to an address, reads the response,
/// and never shows it.
pub struct Fetcher {
    browser: Session,
    context: BrowserContextId,
    options: Arc<Options>,
    client: Option<reqwest::Client>,
    tab: Mutex<Option<(Session, mpsc::UnboundedReceiver<Paused>)>>,
}

impl Fetcher {
    pub fn new(browser: Session, context: BrowserContextId, options: Arc<Options>) -> Self {
        let client = reqwest::Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none());
        Self {
            browser,
            context,
            options,
            client: client.timeout(TIMEOUT).build().ok(),
            tab: Mutex::new(None),
        }
    }

    /// It follows no redirect to another origin. An error says why there is no such file.
    pub async fn fetch(&self, url: &Url) -> Result<Vec<u8>, String> {
        match self.fetch_directly(url).await {
            Some(result) => result,
            None => self.fetch_in_the_browser(url).await,
        }
    }

    /// The browser fetches one file at a time, and passes it on slowly. A server on this machine is asked without it
    /// first. `None` if cookies, headers or a redirect might give another answer.
    async fn fetch_directly(&self, url: &Url) -> Option<Result<Vec<u8>, String>> {
        let Options { browser_url, bounds, access, .. } = &*self.options;
        let is_near = browser_url.is_none() && url.scheme() == "http" && is_loopback(url);
        if !is_near || !access.headers.is_empty() || bounds.objection("GET", url, "Other").is_some() {
            return None;
        }
        let mut response = self.client.as_ref()?.get(url.clone()).send().await.ok()?;
        let is_page =
            response.headers().get("content-type").is_some_and(|it| it.as_bytes().starts_with(b"text/html"));
        match response.status().as_u16() {
            200 if !is_page && !response.headers().contains_key("content-encoding") => {}
            _ if access.is_given() => return None,
            200 if is_page => return Some(Err(PAGE_IN_ITS_PLACE.to_owned())),
            404 => return Some(Err("HTTP status 404".to_owned())),
            _ => return None,
        }
        let mut bytes = Vec::new();
        while let Some(chunk) = response.chunk().await.ok()? {
            bytes.extend_from_slice(&chunk);
            if bytes.len().max(response.content_length().unwrap_or(0) as usize) > MOST_MAP_BYTES {
                return Some(Err(too_large()));
            }
        }
        Some(Ok(bytes))
    }

    async fn fetch_in_the_browser(&self, url: &Url) -> Result<Vec<u8>, String> {
        let mut tab = self.tab.lock().await;
        let (session, mut responses) = match tab.take() {
            Some(tab) => tab,
            None => self.open().await.map_err(|error| error.to_string())?,
        };
        let navigation = session.call(page::Navigate::new(url.as_str()));
        let result = tokio::time::timeout(TIMEOUT, receive(&session, &mut responses, url)).await;
        let result = result.map_err(|_| "the server did not answer")?;
        if navigation.await.is_ok() {
            *tab = Some((session, responses));
        }
        result
    }

    async fn open(&self) -> Result<(Session, mpsc::UnboundedReceiver<Paused>), CallError> {
        let create = target::CreateTarget {
            browser_context_id: Some(self.context.clone()),
            background: Some(true),
            ..target::CreateTarget::new("about:blank")
        };
        let target_id = self.browser.call(create).await?.target_id;
        let attached = self.browser.call(target::AttachToTarget::new(target_id, true)).await?;
        let session = self.browser.attached(attached.session_id);
        let (sender, responses) = mpsc::unbounded_channel();
        session.listen(move |event| {
            if event.method == "Fetch.requestPaused"
                && let Some(paused) = event.read()
            {
                let _ = sender.send(paused);
            }
        });
        session.post(network::Enable::new());
        session.post(network::SetBypassServiceWorker::new(true));
        let pattern =
            RequestPattern { request_stage: Some(RequestStage::Response), ..RequestPattern::default() };
        session.call(fetch::Enable { patterns: Some(vec![pattern]) }).await?;
        Ok((session, responses))
    }
}

async fn receive(
    session: &Session,
    responses: &mut mpsc::UnboundedReceiver<Paused>,
    url: &Url,
) -> Result<Vec<u8>, String> {
    loop {
        let paused = responses.recv().await.ok_or("the browser has closed")?;
        let stays = url.join(&paused.header("location")).is_ok_and(|to| to.origin() == url.origin());
        let result = match paused.response_status_code {
            Some(300..400) if stays => {
                session.post(fetch::ContinueRequest::new(paused.request_id));
                continue;
            }
            // Servers of single-page apps answer with that page for any file that they lack.
            Some(200..300) if paused.header("content-type").starts_with("text/html") => {
                Err(PAGE_IN_ITS_PLACE.to_owned())
            }
            Some(200..300) if paused.is_longer_than(MOST_MAP_BYTES) => Err(too_large()),
            Some(200..300) => paused.body(session).await.ok_or_else(|| "it could not be read".to_owned()),
            Some(status) => Err(format!("HTTP status {status}")),
            None => Err("the request failed".to_owned()),
        };
        session.post(fetch::FailRequest::new(paused.request_id, ErrorReason::Aborted));
        return result;
    }
}
