//! The exceptions and rejections that nothing in the page handled.

use foreclick_instrumentor::original_message;
use foreclick_model::{RuntimeError, Span, Step, Witness};
use serde::Deserialize;
use serde_json::Value;

use super::Served;

const MOST_ERRORS: usize = 500;
const LONGEST_MESSAGE: usize = 1000;
const FRAME_START: &str = "\n    at ";

/// The protocol's `Runtime.ExceptionDetails`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ExceptionDetails {
    exception_id: i64,
    text: String,
    #[serde(flatten)]
    place: Frame,
    stack_trace: Option<StackTrace>,
    exception: Option<Thrown>,
    pub execution_context_id: Option<i64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StackTrace {
    pub call_frames: Vec<Frame>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Frame {
    #[serde(default)]
    url: String,
    line_number: i64,
    column_number: i64,
}

impl Frame {
    pub fn locate(&self, sources: Served) -> Option<Span> {
        sources.locate(&self.url, self.line_number.try_into().ok()?, self.column_number.try_into().ok()?)
    }
}

/// The protocol's `Runtime.RemoteObject`.
#[derive(Deserialize)]
pub struct Thrown {
    #[serde(rename = "type")]
    kind: String,
    subtype: Option<String>,
    description: Option<String>,
    value: Option<Value>,
}

#[derive(Default)]
pub struct Errors {
    /// One for each fault, with the fewest steps that have shown it.
    settled: Vec<RuntimeError>,
    /// The rejections of each tab's current document, which a late handler may still revoke.
    revocable: Vec<((usize, i64), RuntimeError)>,
}

impl Errors {
    pub fn all(&self) -> Vec<RuntimeError> {
        let mut errors = self.settled.clone();
        self.revocable.iter().for_each(|(_, error)| merge(&mut errors, error.clone()));
        errors
    }

    /// How many different faults have been seen, apart from rejections in the current document.
    pub fn count(&self) -> usize {
        self.settled.len()
    }

    /// How many rejections of the current documents may still be revoked.
    pub fn count_revocable(&self) -> usize {
        self.revocable.len()
    }

    pub fn add(&mut self, tab: usize, details: &ExceptionDetails, sources: Served, steps: &[Step]) {
        let (name, mut message) = details.name_and_message();
        message.truncate(message.floor_char_boundary(LONGEST_MESSAGE));
        let frames = match &details.stack_trace {
            Some(trace) if !trace.call_frames.is_empty() => &trace.call_frames[..],
            _ => std::slice::from_ref(&details.place),
        };
        let error = RuntimeError {
            name,
            message: original_message(&message),
            rejection: details.text.starts_with("Uncaught (in promise)"),
            stack: frames.iter().filter_map(|frame| frame.locate(sources)).collect(),
            steps: steps.to_vec(),
        };
        if !error.rejection {
            merge(&mut self.settled, error);
        } else if self.revocable.len() < MOST_ERRORS {
            self.revocable.push(((tab, details.exception_id), error));
        }
    }

    /// Takes in an error that a framework has kept from the window.
    pub fn add_kept(&mut self, error: RuntimeError) {
        merge(&mut self.settled, error);
    }

    pub fn revoke(&mut self, tab: usize, id: i64) {
        self.revocable.retain(|(other, _)| *other != (tab, id));
    }

    pub fn end_document(&mut self, tab: usize) {
        for (_, error) in self.revocable.extract_if(.., |((owner, _), _)| *owner == tab) {
            merge(&mut self.settled, error);
        }
    }
}

pub fn merge(errors: &mut Vec<RuntimeError>, error: RuntimeError) {
    // A message may quote the input, so it tells faults apart only where there is no stack.
    let is_same = |other: &&mut RuntimeError| {
        (&other.name, other.rejection, &other.stack) == (&error.name, error.rejection, &error.stack)
            && (!error.stack.is_empty() || other.message == error.message)
    };
    let has_room = errors.len() < MOST_ERRORS;
    let cost = |RuntimeError { steps, .. }: &RuntimeError| {
        let is_unfounded = Witness::from(steps.clone()).is_unfounded();
        (
            is_unfounded,
            steps.iter().any(Step::fails_a_request),
            steps.iter().any(Step::is_lasting),
            steps.len(),
        )
    };
    match errors.iter_mut().find(is_same) {
        Some(known) if cost(&error) < cost(known) => *known = error,
        None if has_room => errors.push(error),
        _ => {}
    }
}

impl Thrown {
    /// As the console would begin to show it.
    pub fn summary(&self) -> String {
        let of_a_value = || self.value.as_ref().map_or(self.kind.clone(), Value::to_string);
        self.text().or(self.description.as_deref()).map_or_else(of_a_value, str::to_owned)
    }

    /// The `stack` of the error that this is, or the text that it is.
    pub fn text(&self) -> Option<&str> {
        match (self.subtype.as_deref(), &self.value) {
            (Some("error"), _) => self.description.as_deref(),
            (_, value) => value.as_ref()?.as_str(),
        }
    }
}

/// The error whose `stack` is `text`, if that names a place in a script.
pub fn read_error(text: &str, sources: Served, steps: &[Step]) -> Option<RuntimeError> {
    let (name, message) = split_header(text.split_once(FRAME_START)?.0);
    let message = original_message(&message[..message.floor_char_boundary(LONGEST_MESSAGE)]);
    let stack = Some(read_stack(text, sources)).filter(|stack| !stack.is_empty())?;
    Some(RuntimeError { name, message, rejection: false, stack, steps: steps.to_vec() })
}

/// The places in the text of an error's `stack`, whose frames are `name (url:line:column)` or `url:line:column`.
pub fn read_stack(text: &str, sources: Served) -> Vec<Span> {
    let locate = |frame: &str| {
        let frame = frame.lines().next()?;
        let place = frame.rsplit(' ').next()?;
        let place = place.strip_prefix('(').and_then(|place| place.strip_suffix(')')).unwrap_or(place);
        let mut parts = place.rsplitn(3, ':');
        let mut number = || parts.next()?.parse::<u32>().ok()?.checked_sub(1);
        let (column, line) = (number()?, number()?);
        sources.locate(parts.next()?, line, column)
    };
    text.split(FRAME_START).skip(1).filter_map(locate).collect()
}

impl ExceptionDetails {
    pub fn description(&self) -> &str {
        self.exception.as_ref().and_then(Thrown::text).unwrap_or(&self.text)
    }

    fn name_and_message(&self) -> (Option<String>, String) {
        let Some(thrown) = &self.exception else {
            let text = self.text.trim_start_matches("Uncaught ").trim_start_matches("(in promise) ");
            return split_header(text);
        };
        match (thrown.subtype.as_deref(), &thrown.description, &thrown.value) {
            (Some("error"), Some(stack), _) => split_header(stack.split(FRAME_START).next().unwrap_or(stack)),
            (_, _, Some(Value::String(text))) | (_, Some(text), _) => (None, text.clone()),
            (_, _, Some(value)) => (None, value.to_string()),
            (subtype, None, None) => (None, subtype.unwrap_or(&thrown.kind).to_owned()),
        }
    }
}

/// Splits `TypeError: x is not a function`, or a name that stands alone.
fn split_header(header: &str) -> (Option<String>, String) {
    let (name, message) = header.split_once(": ").unwrap_or((header, ""));
    if name.is_empty() || name.contains(char::is_whitespace) {
        (Some("Error".to_owned()), header.to_owned())
    } else {
        (Some(name.to_owned()), message.to_owned())
    }
}
