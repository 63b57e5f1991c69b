//! What the page's scripts send, log and throw.

use serde::Deserialize;

use super::Watcher;
use crate::browser::Event;
use crate::cdp::debugger;
use crate::journal::{ExceptionDetails, StackTrace, Thrown};

/// The fields that matter of all the events of the `Runtime` domain.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RuntimeEvent {
    execution_context_id: Option<i64>,
    payload: Option<String>,
    exception_details: Option<ExceptionDetails>,
    exception_id: Option<i64>,
}

/// The parameters of `Runtime.consoleAPICalled`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Log {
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

impl Watcher {
    pub(super) fn on_runtime(&mut self, name: &str, event: RuntimeEvent) -> Option<()> {
        match name {
            "bindingCalled" => {
                let made = self.shared.journal.lock().receive(event.execution_context_id?, &event.payload?);
                self.on_made_code(made?);
            }
            "exceptionThrown" => self.shared.journal.lock().add_exception(&event.exception_details?),
            _ => self.shared.journal.lock().revoke_exception(event.exception_id?),
        }
        Some(())
    }

    pub(super) fn on_log(&self, log: Log) -> Option<()> {
        let stack = log.stack_trace.filter(|_| matches!(log.kind.as_str(), "error" | "warning"))?;
        self.shared.journal.lock().add_log(&log.args, &stack);
        Some(())
    }

    pub(super) fn on_pause(&self, event: Event) -> Option<()> {
        self.session.post(debugger::Resume::new());
        let thrown = event.read::<Pause>()?.data?;
        self.shared.journal.lock().add_throw(&thrown);
        Some(())
    }
}
