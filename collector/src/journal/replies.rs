//! Keeps the server's replies with what has led to them, and the scripts that the app loads on demand.

use foreclick_model::{Reply, Role, SentRequest, Span};
use url::Url;

use super::{Journal, StackTrace};
use crate::intercept::Request;

/// In bytes. A longer reply reaches the page whole, but is not kept, and so is not varied.
pub const LONGEST_REPLY: usize = 1 << 20;
const LONGEST_REQUEST: usize = 1 << 16;
const MOST_REPLIES: usize = 500;
/// How many different replies to one request are kept.
const REPLIES_PER_REQUEST: usize = 3;
const MOST_REPLIES_OF_A_REPLAY: usize = 100;
const MOST_DEMANDED: usize = 100;

impl Journal<'_> {
    fn is_recording(&self) -> bool {
        !self.is_replaying() && !self.tab.is_off_record
    }

    /// A request that the current step has sent.
    pub fn describe(&self, request: &Request) -> SentRequest {
        let body = request.post_data.clone().filter(|body| body.len() <= LONGEST_REQUEST);
        let operation = body.as_deref().and_then(foreclick_replies::operation_of);
        SentRequest { body, operation, steps: self.tab.steps.clone() }
    }

    pub fn wants_reply(&self, method: &str, url: &str, request: &SentRequest) -> bool {
        if let Some(trial) = &self.tab.trial {
            return !self.tab.is_off_record && trial.course.replies.len() < MOST_REPLIES_OF_A_REPLAY;
        }
        let recording = &self.all.recording;
        let alike = recording.replies.iter().zip(&recording.requests).filter(|(reply, other)| {
            reply.method == method && reply.url == url && other.operation == request.operation
        });
        self.is_recording() && recording.replies.len() < MOST_REPLIES && alike.count() < REPLIES_PER_REQUEST
    }

    pub fn add_reply(&mut self, reply: Reply, request: SentRequest) {
        if !self.wants_reply(&reply.method, &reply.url, &request) {
            return;
        }
        if let Some(trial) = &mut self.tab.trial {
            return trial.course.replies.push(reply);
        }
        let recording = &mut self.all.recording;
        let mut known = recording.replies.iter().zip(&mut recording.requests);
        match known.find(|(other, sent)| **other == reply && sent.body == request.body) {
            Some((_, sent)) if request.steps.len() < sent.steps.len() => *sent = request,
            Some(_) => {}
            None => {
                recording.replies.push(reply);
                recording.requests.push(request);
            }
        }
    }

    /// Only a replay notes a request that got no reply.
    pub fn add_lost_request(&mut self, request: &Request) {
        if self.is_replaying() {
            let (method, url) = (request.method.clone(), request.url.clone());
            let reply = Reply { method, url, status: 0, content_type: None, body: None };
            self.add_reply(reply, SentRequest::default());
        }
    }

    /// `fault` says what is wrong with the reply, as in "is longer than 1 MB".
    pub fn note_cut_off(&mut self, url: &str, fault: &str) {
        let path = Url::parse(url).map(|url| url.path().to_owned()).unwrap_or_default();
        self.incomplete(format!("the reply to {path} {fault}, so it was neither kept nor varied"));
        self.count_cut_off(url);
    }

    /// Each address counts once.
    pub fn count_cut_off(&mut self, url: &str) {
        if self.is_recording() && self.all.cut_off.insert(url.split('?').next().unwrap_or(url).to_owned()) {
            self.all.recording.replies_cut_off += 1;
        }
    }

    /// The code on `stack` has asked for a script.
    pub fn add_demand(&mut self, url: &str, stack: &StackTrace) {
        let served = self.served();
        let mut callers = stack.call_frames.iter().filter_map(|frame| frame.locate(served)).peekable();
        // A script that `document.write` adds is as much part of the page as one in its markup.
        let code = |at: &Span| served.sources.scripts()[at.script.0 as usize].text.get(at.start as usize..);
        let is_written = callers
            .peek()
            .and_then(code)
            .is_some_and(|it| it.trim_start_matches("document.").starts_with("write"));
        let is_wanted = !is_written && self.is_recording() && self.all.demanded.len() < MOST_DEMANDED;
        if is_wanted && callers.any(|caller| served.role_at(caller) == Role::App) {
            self.all.demanded.entry(url.to_owned()).or_insert_with(|| self.tab.steps.clone());
        }
    }
}
