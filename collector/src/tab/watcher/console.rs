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

/// The parameters of `Debugger.paused`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Pause {
    /// Set where that was for an exception.
    data: Option<serde_json::Value>,
    call_frames: Vec<PausedFrame>,
}

#[derive(Deserialize)]
struct PausedFrame {
    location: PausedPlace,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PausedPlace {
    script_id: String,
    line_number: u32,
    column_number: u32,
}

/// The parameters of `Debugger.scriptParsed`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ParsedScript {
    pub script_id: String,
    pub url: String,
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
        match log.kind.as_str() {
            "error" | "warning" => self.shared.journal.lock().add_log(&log.args, &log.stack_trace?),
            "assert" => self.shared.journal.lock().add_assertion(&log.args, &log.stack_trace?),
            _ => {}
        }
        Some(())
    }

    pub(super) fn on_pause(&self, event: Event) -> Option<()> {
        self.session.post(debugger::Resume::new());
        let Pause { data, call_frames } = event.read()?;
        let mut journal = self.shared.journal.lock();
        if let Some(thrown) = data.and_then(|data| serde_json::from_value(data).ok()) {
            journal.add_throw(&thrown);
            return Some(());
        }
        let locate = |PausedFrame { location }: &PausedFrame| {
            journal.served().locate(
                self.script_urls.get(&location.script_id)?,
                location.line_number,
                location.column_number,
            )
        };
        let stack = Vec::from_iter(call_frames.iter().filter_map(locate));
        drop(journal);
        self.status.send_modify(|status| status.paused_stacks.push(stack));
        Some(())
    }
}
