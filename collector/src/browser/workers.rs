//! Prepares a worker that the browser holds before its first line.

use super::{Attached, Session, attach_to_new_targets};
use crate::cdp::{self, page};
use crate::runtime;

/// Then lets it run. `kind` is the protocol's type of target, and may be that of a page or a frame too.
pub fn release(target: &Session, kind: &str, mutes_sockets: bool) {
    if kind == "service_worker" {
        target.post(cdp::runtime::Evaluate::new(runtime::service_worker_guard()));
    }
    if mutes_sockets && kind.ends_with("worker") {
        target.post(cdp::runtime::Evaluate::new(runtime::socket_muter()));
    }
    if mutes_sockets && kind == "iframe" {
        target.post(page::Enable::new());
        target.post(page::AddScriptToEvaluateOnNewDocument::new(runtime::socket_muter()));
    }
    if mutes_sockets && matches!(kind, "worker" | "iframe") {
        target.post(attach_to_new_targets());
    }
    target.post(cdp::runtime::RunIfWaitingForDebugger::new());
}

/// Does the same for a worker or frame that `parent` has started, and for those that it starts in turn.
pub fn release_nested(parent: &Session, Attached { session_id, target_info }: Attached) {
    let target = parent.attached(session_id);
    let session = target.clone();
    target.listen(move |event| {
        if let Some(attached) = event.attached() {
            release_nested(&session, attached);
        }
    });
    release(&target, &target_info.kind, true);
}
