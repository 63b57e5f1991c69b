//! Notices that the scan has changed the app's data, so that a clean start is no longer what it was.

use std::collections::HashMap;

use foreclick_model::{Notice, NoticeKind, Step};
use serde_json::Value;
use url::Url;

use super::Journal;

const MOST_ADDRESSES: usize = 500;
const MOST_REQUESTS: usize = 100;
/// How deep into a reply its lists are counted.
const DEPTH: u32 = 3;

#[derive(Default)]
pub struct Drift {
    /// Whether the server has accepted a request that writes.
    has_written: bool,
    is_told: bool,
    /// By address, how many rows the first reply had that a clean start got.
    rows: HashMap<String, usize>,
}

impl Journal<'_> {
    /// The server has answered a request of the app.
    pub fn add_answer(&mut self, method: &str, url: &str, status: u16, is_for_a_script: bool) {
        if self.tab.is_off_record || status >= 400 {
            return;
        }
        self.all.drift.has_written |= !matches!(method, "GET" | "HEAD" | "OPTIONS");
        if is_for_a_script && !self.is_replaying() && self.tab.requests.len() < MOST_REQUESTS {
            self.tab.requests.extend(Url::parse(url).map(|url| (method.to_owned(), url)));
        }
    }

    /// Whether a reply that arrives now depends on nothing but the server's data.
    pub fn is_at_a_clean_start(&self) -> bool {
        let is_opening = matches!(self.tab.steps[..], [] | [Step::Navigate { .. }]);
        is_opening && !self.tab.is_off_record && !self.all.drift.is_told
    }

    /// Compares what a clean start has read with what the first one did. Times and tokens change by themselves, so
    /// it goes by the number of rows.
    pub fn add_reading(&mut self, url: &str, body: &str) {
        let Ok(json) = serde_json::from_str(body) else { return };
        let (drift, rows) = (&mut self.all.drift, count_rows(&json, DEPTH));
        if drift.rows.len() >= MOST_ADDRESSES && !drift.rows.contains_key(url) {
            return;
        }
        let first = *drift.rows.entry(url.to_owned()).or_insert(rows);
        if first != rows {
            let path = Url::parse(url).map(|url| url.path().to_owned()).unwrap_or_default();
            self.note_drift(&format!("{path} gave {first} rows at first, and {rows} later"));
        }
    }

    /// `sign` is a clause that says what has changed.
    pub fn note_drift(&mut self, sign: &str) {
        if self.all.drift.has_written && !std::mem::replace(&mut self.all.drift.is_told, true) {
            let message = format!(
                "the scan has changed the app's data ({sign}), so its replays may not repeat; --reset puts the data back"
            );
            self.all.add_notice(Notice { kind: NoticeKind::Incomplete, file: None, message });
        }
    }

    /// With a reset, data that drifts does no harm.
    pub fn expect_drift(&mut self) {
        self.all.drift.is_told = true;
    }
}

fn count_rows(json: &Value, depth: u32) -> usize {
    match json {
        Value::Array(rows) => rows.len(),
        Value::Object(fields) if depth > 0 => fields.values().map(|it| count_rows(it, depth - 1)).sum(),
        _ => 0,
    }
}
