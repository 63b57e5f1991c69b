//! Which of the errors that a framework keeps from the window are faults of the app.
//!
//! A *slip* always is: an error that the language or a built-in raises in the app's own code. Any other may have been
//! thrown for the framework to catch, so it counts only if the app's code led to it and it is also logged.

use std::collections::VecDeque;

use foreclick_model::{Role, RuntimeError, Span, Step};

use super::errors::read_error;
use super::{Journal, Served, StackTrace, Thrown, read_stack};

const SLIPS: [&str; 4] = ["TypeError", "ReferenceError", "RangeError", "URIError"];
/// How the message of a request that has failed begins. Its class is that of a slip.
const FAILED_REQUEST: &str = "Failed to fetch";
const MOST_REMEMBERED: usize = 20;

/// The latest errors that a page has logged or is about to, each as the text of its stack.
#[derive(Default)]
pub struct Logs {
    logged: VecDeque<String>,
    /// The app has caught these itself.
    handled: VecDeque<String>,
}

fn remember(texts: &mut VecDeque<String>, text: String) {
    texts.truncate(MOST_REMEMBERED - 1);
    texts.push_front(text);
}

impl Journal<'_> {
    /// The code on `stack` has logged `values` as an error or a warning.
    pub fn add_log(&mut self, values: &[Thrown], stack: &StackTrace) {
        let served = self.served();
        let callers = Vec::from_iter(stack.call_frames.iter().filter_map(|frame| frame.locate(served)));
        let texts = Vec::from_iter(values.iter().filter_map(Thrown::text));
        let is_the_apps = callers.first().is_some_and(|&it| served.role_at(it) == Role::App);
        if !is_the_apps && self.add_complaint(&texts.join(" "), &callers) {
            return;
        }
        let served = self.served();
        // An error that the app logs itself is one that it has handled. A framework may have wrapped the console.
        let is_by_library = !callers.is_empty() && callers.iter().all(|&it| served.role_at(it) != Role::App);
        for text in values.iter().filter_map(Thrown::text) {
            let Some(error) = read_error(text, self.served(), self.steps()) else { continue };
            remember(&mut self.tab.logs.logged, text.to_owned());
            let is_handled = self.tab.logs.handled.iter().any(|other| other == text);
            if is_by_library && !is_handled && (self.is_replaying() || is_slip(&error, self.served())) {
                self.add_kept(error);
            }
        }
    }

    pub(super) fn add_handled(&mut self, stack: String) {
        remember(&mut self.tab.logs.handled, stack);
    }

    /// A library was the last to catch the error with this stack.
    pub(super) fn add_caught(&mut self, stack: &str) {
        if self.add_complaint(stack, &read_stack(stack, self.served())) {
            return;
        }
        let served = self.served();
        let Some(error) = read_error(stack, served, self.steps()) else { return };
        let is_logged = self.tab.logs.logged.iter().any(|other| other == stack);
        if is_slip(&error, served) || (is_logged && is_accident(&error, stack, served)) {
            self.add_kept(error);
        }
    }

    fn add_kept(&mut self, error: RuntimeError) {
        if !self.is_listening() || self.tab.is_outdated {
            return;
        }
        let known = self.all.errors.count();
        match &mut self.tab.trial {
            Some(trial) => trial.add_logged(error),
            None => self.all.errors.add_kept(error),
        }
        self.tab.first_errors += self.all.errors.count() - known;
    }
}

fn is_slip(error: &RuntimeError, served: Served) -> bool {
    error.name.as_deref().is_some_and(|name| SLIPS.contains(&name))
        && !error.message.starts_with(FAILED_REQUEST)
        && served.role_at(error.stack[0]) == Role::App
        && !is_made_on_purpose(error.stack[0], served)
}

/// Whether a call of the app has failed that it did not expect to. What it only awaits may fail, as a request does.
fn is_accident(error: &RuntimeError, stack: &str, served: Served) -> bool {
    let callers = read_stack(stack.split("\n    at async ").next().unwrap_or(stack), served);
    let innermost = callers.into_iter().find(|&frame| served.role_at(frame) == Role::App);
    innermost.is_some_and(|frame| !is_made_on_purpose(frame, served))
        && !error.message.starts_with(FAILED_REQUEST)
        && !error.steps.iter().any(Step::fails_a_request)
}

/// Whether the code at a frame makes the error itself.
fn is_made_on_purpose(frame: Span, served: Served) -> bool {
    let text = &served.sources.scripts()[frame.script.0 as usize].text;
    let Some((before, rest)) = text.split_at_checked(frame.start as usize) else { return false };
    let callee = rest.trim_start_matches("new ").split(|it: char| !it.is_alphanumeric()).next();
    before.trim_end().ends_with("throw") || callee.is_some_and(|name| name.ends_with("Error"))
}
