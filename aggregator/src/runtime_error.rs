//! What an error that the page threw means: its rule, its severity and its place.

use foreclick_model::{NoticeKind, Recording, Role, Rule, RuntimeError, Severity, Span, Step};

use crate::excerpt::head;
use crate::source::{Sources, is_word};

const MESSAGE_LENGTH: usize = 400;
/// How many bytes V8's position may lie from an alarm's and still mean the same operation.
const EXPRESSION_LENGTH: usize = 200;

/// The names and the messages of errors that come of a failed request or a browser policy.
const OUTSIDE_NAMES: [&str; 8] = [
    "AbortError",
    "ChunkLoadError",
    "NetworkError",
    "NotAllowedError",
    "NotSupportedError",
    "QuotaExceededError",
    "SecurityError",
    "TimeoutError",
];
const OUTSIDE_MESSAGES: [&str; 12] = [
    "fetching of the wasm failed",
    "AxiosError",
    "GeolocationPositionError",
    "Requested device not found",
    "Failed to fetch",
    "Network Error",
    "Request failed with status",
    "no supported source",
    "Permissions check failed",
    "permissions policy",
    "user gesture",
    "Failed to register a ServiceWorker",
];

/// A runtime error in the terms of a report.
pub struct Thrown<'a> {
    pub error: &'a RuntimeError,
    pub rule: Rule,
    pub severity: Severity,
    /// The name at the innermost frame of app code, or failing that of any code.
    pub span: Option<Span>,
    /// The file at fault, where that is known and `span` is not.
    pub file: Option<&'a str>,
    pub message: String,
    pub help: Option<&'static str>,
}

impl<'a> Thrown<'a> {
    pub fn new(error: &'a RuntimeError, recording: &'a Recording, sources: &Sources) -> Self {
        let role = |frame: &&Span| recording.script(frame.script).map(|script| script.role_at(frame.start));
        let app_frame = error.stack.iter().find(|frame| role(frame) == Some(Role::App));
        let frame = app_frame.or_else(|| error.stack.iter().find(|frame| role(frame).is_some()));
        let rule = rule_of(error);
        let is_outside = rule == Rule::UncaughtException && comes_from_outside(error, recording);
        let script_missing = recording.notices.iter().any(|it| it.kind == NoticeKind::MissingScript);
        let file = unparsed_script(error, recording);
        let help = if error.sign().is_some() {
            None
        } else if file.is_some() {
            Some("this script does not parse, so none of it runs; its notice says where")
        } else if is_outside {
            Some("a failed request or a browser policy causes this; catch it")
        } else if rule == Rule::UndeclaredVariable && script_missing {
            Some("a script did not load during the scan, and may be the one that declares this")
        } else if frame.is_none() {
            Some("the browser did not say where this was thrown")
        } else if app_frame.is_none() {
            Some("library code threw this, with none of the app's code on the stack")
        } else {
            None
        };
        Self {
            error,
            rule,
            severity: if is_outside { Severity::Warning } else { rule.severity() },
            span: frame.and_then(|&frame| {
                // The message speaks of the innermost frame only.
                let culprit = culprit(error).filter(|_| error.stack.first() == Some(&frame));
                name_at(frame, culprit, sources)
            }),
            file,
            message: message_of(error),
            help,
        }
    }

    /// How far an alarm lies from this error, if the error can be that alarm coming true.
    pub fn distance_to(&self, rule: Rule, alarm: Span, sources: &Sources) -> Option<usize> {
        // V8 words this the same for null as for any other value.
        let may_be_null = rule == Rule::NullAccess && self.error.message.contains("is not iterable");
        let own = self.span.filter(|own| own.script == alarm.script && (rule == self.rule || may_be_null))?;
        let ((script, own), (_, alarm)) = (sources.resolve(own)?, sources.resolve(alarm)?);
        if own.start < alarm.end && alarm.start < own.end {
            return Some(0);
        }
        let text = &*script.text;
        let gap = &text[own.end.min(alarm.end)..own.start.max(alarm.start)];
        let name = &text[alarm.clone()];
        let is_named = self.error.message.split(|it| !is_word(it)).any(|word| word == name);
        // Each `.name` has a position of its own, so one that the message does not name is another access.
        let is_other_access =
            self.error.message.contains(" properties of ") && text[..alarm.start].ends_with('.') && !is_named;
        let line_ends = gap.matches('\n').count();
        let is_near = gap.len() <= EXPRESSION_LENGTH && !gap.contains(';');
        // Without semicolons, only a name that occurs once ties two lines together.
        let is_tied = line_ends == 0 || is_named && line_ends <= 3 && text[own] != *name;
        (is_near && is_tied && !is_other_access).then_some(gap.len() + 1)
    }
}

fn rule_of(error: &RuntimeError) -> Rule {
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| error.message.contains(phrase));
    if let Some(sign) = error.sign() {
        return sign.rule;
    }
    match error.name.as_deref() {
        Some("ReferenceError") => Rule::UndeclaredVariable,
        Some("TypeError") if says(&["is not a function", "is not a constructor"]) => Rule::NotCallable,
        Some("TypeError")
            if says(&[
                "properties of undefined",
                "properties of null",
                "Cannot destructure",
                "undefined is not iterable",
                "null is not iterable",
                "Cannot convert undefined or null to object",
            ]) =>
        {
            Rule::NullAccess
        }
        _ => Rule::UncaughtException,
    }
}

fn comes_from_outside(error: &RuntimeError, recording: &Recording) -> bool {
    let name = error.name.as_deref().unwrap_or_default();
    // `response.json()` on the server's error page.
    let read_error_page = error.rejection
        && name == "SyntaxError"
        && error.message.contains("JSON")
        && recording.replies.iter().any(|reply| reply.status >= 400);
    // A promise for an image or a script is rejected with the event that says it did not load.
    let is_an_event = error.rejection && name.is_empty() && error.message == "Event";
    OUTSIDE_NAMES.contains(&name)
        || is_an_event
        || OUTSIDE_MESSAGES.iter().any(|phrase| error.message.contains(phrase))
        || read_error_page
        || error.steps.iter().any(Step::fails_a_request)
}

fn message_of(error: &RuntimeError) -> String {
    let text = head(&error.message.split_whitespace().collect::<Vec<_>>().join(" "), MESSAGE_LENGTH);
    if error.sign().is_some() {
        return text;
    }
    let kind = if error.rejection { "unhandled rejection" } else { "uncaught" };
    match (&error.name, text.is_empty()) {
        (Some(name), true) => format!("{kind} {}", head(name, MESSAGE_LENGTH)),
        (Some(name), false) => format!("{kind} {}: {text}", head(name, MESSAGE_LENGTH)),
        (None, true) => format!("{kind} value"),
        (None, false) => format!("{kind} value: {text}"),
    }
}

/// The file that a syntax error without a stack is about, if only one does not parse.
fn unparsed_script<'a>(error: &RuntimeError, recording: &'a Recording) -> Option<&'a str> {
    let mut files = (recording.notices.iter())
        .filter(|notice| notice.kind == NoticeKind::UnparsedScript)
        .filter_map(|notice| notice.file.as_deref());
    let is_parse_error =
        error.name.as_deref() == Some("SyntaxError") && error.stack.is_empty() && !error.rejection;
    files.next().filter(|&first| is_parse_error && files.all(|file| file == first))
}

/// The variable or property that V8's message blames.
fn culprit(error: &RuntimeError) -> Option<&str> {
    let endings =
        ["')", " is not defined", " is not a function", " is not a constructor", "' before initialization"];
    let text = endings.iter().find_map(|ending| error.message.strip_suffix(ending))?;
    let name = &text[text.trim_end_matches(is_word).len()..];
    (error.sign().is_none() && rule_of(error) != Rule::UncaughtException && !name.is_empty()).then_some(name)
}

/// Where `name` first stands as a whole word in the expression with which `code` starts.
fn find_in_expression(code: &str, name: &str) -> Option<usize> {
    let near = &code[..code.floor_char_boundary(EXPRESSION_LENGTH)];
    let mut starts = near.split([';', '\n']).next()?.match_indices(name).map(|(start, _)| start);
    starts
        .find(|&start| !code[..start].ends_with(is_word) && !code[start + name.len()..].starts_with(is_word))
}

/// Moves V8's position, which may be earlier in the expression, to the name that an alarm for the same
/// fault would mark.
fn name_at(frame: Span, culprit: Option<&str>, sources: &Sources) -> Option<Span> {
    let (script, range) = sources.resolve(frame)?;
    let (before, rest) = script.text.split_at(range.start);
    let word_length = |text: &str| text.len() - text.trim_start_matches(is_word).len();
    let target = before.trim_end();
    // At `[`, `=` or `(` the position is exact, and the message names a key that the source does not spell.
    let ahead = culprit.filter(|_| !rest.starts_with(['[', '=', '(']));
    let ahead = ahead.and_then(|name| Some((name, find_in_expression(rest, name)?)));
    let (start, end) = if rest.starts_with('=') && target.ends_with(is_word) {
        // A failed write is reported at its `=`.
        (target.trim_end_matches(is_word).len(), target.len())
    } else if let Some((name, at)) = ahead {
        (range.start + at, range.start + at + name.len())
    } else if rest.starts_with('.') && word_length(&rest[1..]) > 0 {
        (range.start + 1, range.start + 1 + word_length(&rest[1..]))
    } else {
        (range.start, range.start + word_length(rest).max(rest.chars().next().map_or(0, char::len_utf8)))
    };
    Some(Span { script: frame.script, start: start as u32, end: end as u32 })
}
