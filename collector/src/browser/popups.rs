//! Lets `window.open` succeed, and closes the window without letting it load anything.

use std::time::Duration;

use serde::Deserialize;

use super::Session;
use crate::cdp::{ErrorReason, RequestId, TargetId, fetch, target};

/// How long a window stays that has asked for nothing.
const BLANK_LIFETIME: Duration = Duration::from_secs(3);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Paused {
    request_id: RequestId,
}

/// Closing it at once would end the interception, and so let its first request through.
pub fn close_at_first_request(browser: &Session, popup: &Session, id: TargetId) {
    let close = {
        let browser = browser.clone();
        move || browser.post(target::CloseTarget::new(id.clone()))
    };
    let (session, close_now) = (popup.clone(), close.clone());
    popup.listen(move |event| {
        if event.method == "Fetch.requestPaused"
            && let Some(Paused { request_id }) = event.read()
        {
            session.post(fetch::FailRequest::new(request_id, ErrorReason::Aborted));
            close_now();
        }
    });
    popup.post(fetch::Enable::new());
    tokio::spawn(async move {
        tokio::time::sleep(BLANK_LIFETIME).await;
        close();
    });
}
