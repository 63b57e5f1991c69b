//! Keeps the signs of bugs that throw nothing, and finds the app's code behind each.

use std::sync::LazyLock;

use foreclick_model::{Assumption, FunctionId, Role, Rule, Sign, Span, Step};
use regex::Regex;

use super::errors::merge;
use super::{Journal, StackTrace, Thrown, read_stack};
use crate::wire::{Notification, PageSign, Places};

const LONGEST_MESSAGE: usize = 600;
/// A larger number makes garbled text of any sum, and a smaller one than its inverse of any quotient.
const LARGEST_NUMBER: f64 = 1e15;

static MISMATCH: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(Sign::WORDS_FOR_A_MISMATCH).expect("it is valid"));
static RUNAWAY: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(Sign::WORDS_FOR_A_RUNAWAY).expect("it is valid"));
static COMPONENT: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?:<|\n\s+at )([A-Z]\w*)").expect("it is valid"));

/// The lines of text that a late reply has taken off the page, and those that it has put there.
#[derive(Clone, Debug, Default)]
pub struct TextChange {
    pub lost: Vec<String>,
    pub gained: Vec<String>,
}

impl TextChange {
    pub fn between(before: &str, after: &str) -> Self {
        let only_in = |one: &str, other: &str| {
            Vec::from_iter(one.lines().filter(|line| other.lines().all(|it| it != *line)).map(str::to_owned))
        };
        Self { lost: only_in(before, after), gained: only_in(after, before) }
    }
}

impl Journal<'_> {
    /// A replay keeps only what the page shows at rest. Elsewhere an early sign is a reason for a replay.
    pub fn add_sign(&mut self, sign: Sign, mut message: String, stack: Vec<Span>) {
        if !self.is_listening() || self.tab.is_outdated || (sign.is_early && self.is_replaying()) {
            return;
        }
        message.truncate(message.floor_char_boundary(LONGEST_MESSAGE));
        let error = sign.into_error(message, stack, self.tab.steps.clone());
        match &mut self.tab.trial {
            Some(trial) => merge(&mut trial.others.signs, error),
            None => self.all.errors.add_kept(error),
        }
    }

    pub fn add_text_change(&mut self, change: TextChange) {
        self.tab.trial.iter_mut().for_each(|trial| trial.others.late_change = change.clone());
    }

    pub(super) fn add_notification(&mut self, notification: Notification) {
        match notification {
            Notification::Sign(sign) => self.add_page_sign(sign),
            Notification::Request { url, sender, places } => {
                let callers = self.callers(&places);
                self.tab.exchanges.announce(&url, sender, callers);
            }
            Notification::Condition { invariant, is_met } => {
                *self.all.conditions.entry(invariant).or_default() |= is_met
            }
            Notification::SpecFault { invariant, problem, stack } => {
                let frame = stack.split(&format!("{}:", crate::runtime::SPEC)).nth(1);
                self.add_spec_fault(
                    frame.and_then(|it| it.split(':').next()?.parse().ok()),
                    &invariant,
                    &problem,
                );
            }
        }
    }

    /// `line` is one of the spec's code.
    pub fn add_spec_fault(&mut self, line: Option<usize>, invariant: &str, problem: &str) {
        let Some(spec) = self.all.recording.spec.clone() else { return };
        let steps = Vec::from_iter(self.steps().iter().map(Step::sentence));
        let occasion = match &steps[..] {
            [] => String::new(),
            [step] => format!(" (after the step: {step})"),
            [.., last] => format!(" (after {} steps, the last of them: {last})", steps.len()),
        };
        self.all.spec_fault.get_or_insert(format!("{}: {problem}{occasion}", spec.position(line, invariant)));
    }

    fn add_page_sign(&mut self, PageSign { rule, subject, mut message, is_early, places }: PageSign) {
        let mut stack = self.callers(&places);
        if rule == Rule::BrokenInvariant {
            stack = Vec::from_iter(self.all.recording.spec.as_ref().and_then(|spec| spec.place_of(&subject)));
        } else if rule == Rule::GarbledText {
            if self.is_quoted(subject.split(" in ").next().unwrap_or_default(), &message) {
                return;
            }
            message = format!("the page shows {message:?}");
        }
        self.add_sign(Sign { rule, subject: &subject, is_early }, message, stack);
    }

    /// The app's frames of the first stack that has any, or else the start of a function.
    pub fn callers(&self, Places { stacks, functions }: &Places) -> Vec<Span> {
        let served = self.served();
        let is_the_apps = |frame: &Span| served.role_at(*frame) == Role::App;
        let frames = |text: &String| {
            let frames = read_stack(text, served);
            let converts = |frame: &Span| is_the_apps(frame) && !self.code_at(*frame).starts_with("call");
            let counts = !text.starts_with("direct") || frames.first().is_some_and(converts);
            Some(Vec::from_iter(frames.into_iter().filter(is_the_apps)))
                .filter(|own| counts && !own.is_empty())
        };
        let of_a_function = || functions.iter().map(|&function| self.start_of(function)).find(is_the_apps);
        stacks.iter().find_map(frames).unwrap_or_else(|| Vec::from_iter(of_a_function()))
    }

    pub fn start_of(&self, FunctionId { script, index }: FunctionId) -> Span {
        let start =
            self.all.sources.scripts()[script.0 as usize].function(index).map_or(0, |site| site.start);
        Span { script, start, end: start }
    }

    fn code_at(&self, place: Span) -> &str {
        self.all.sources.scripts()[place.script.0 as usize]
            .text
            .get(place.start as usize..)
            .unwrap_or_default()
    }

    /// Whether the word in `text` has come from the user, the server or the source, and so was not computed.
    fn is_quoted(&self, word: &str, text: &str) -> bool {
        let is_extreme =
            |number: f64| number != 0.0 && !(1.0 / LARGEST_NUMBER..LARGEST_NUMBER).contains(&number.abs());
        let is_given = |step: &Step| {
            let is_a_number =
                matches!(step, Step::Input { text, .. } if text.trim().parse().is_ok_and(is_extreme));
            let given = serde_json::to_string(step).unwrap_or_default();
            let is_assumed = matches!(step, Step::Assume { that: Assumption::ReplyDiffers(_) });
            is_a_number || (!is_assumed && given.replace(":null", "").contains(word))
        };
        let literals = ['"', '\'', '`'].map(|quote| format!("{quote}{word}{quote}"));
        let has_more = text.len() > word.len() + 2;
        let of_a_replay = self.tab.trial.iter().flat_map(|trial| &trial.course.replies);
        let mut bodies = self.replies().iter().chain(of_a_replay).filter_map(|reply| reply.body.as_deref());
        // JSON is full of nulls, which are what a page should not show.
        let is_in_a_reply = |body: &str| match word {
            "null" => body.contains(&literals[0]) || (has_more && body.contains(text)),
            _ => body.contains(word),
        };
        let is_in_a_file =
            |file: &str| if has_more { file.contains(text) } else { file.contains(&format!(">{text}<")) };
        let is_a_literal = |script: &foreclick_model::Script| {
            let mut places =
                literals.iter().flat_map(|it| script.text.match_indices(it.as_str())).map(|(at, _)| at);
            // A comparison with the word does not show it.
            places.any(|at| {
                script.role_at(at as u32) == Role::App && !script.text[..at].trim_end().ends_with("==")
            })
        };
        self.steps().iter().any(is_given)
            || bodies.any(is_in_a_reply)
            || self.all.sources.files().values().any(|file| is_in_a_file(file))
            || self
                .all
                .sources
                .scripts()
                .iter()
                .any(|script| script.role == Role::App && is_a_literal(script))
    }

    /// A `console.assert` has failed.
    pub fn add_assertion(&mut self, values: &[Thrown], stack: &StackTrace) {
        let served = self.served();
        let frames = Vec::from_iter(stack.call_frames.iter().filter_map(|frame| frame.locate(served)));
        if frames.first().is_none_or(|&frame| served.role_at(frame) != Role::App) {
            return;
        }
        let words = Vec::from_iter(values.iter().map(Thrown::summary).filter(|it| it != "console.assert"));
        let message = format!("`console.assert` fails: {}", words.join(" "));
        let sign = Sign { rule: Rule::BrokenInvariant, subject: "console.assert", is_early: false };
        self.add_sign(sign, message.trim_end_matches([':', ' ']).to_owned(), frames);
    }

    /// Takes in what was logged or thrown, if it is a framework's word for one of these bugs. Returns whether it is.
    pub fn add_complaint(&mut self, text: &str, stack: &[Span]) -> bool {
        let summary = || text.lines().next().unwrap_or_default().replace("%s", "…").replace("%c", "");
        if RUNAWAY.is_match(text) {
            let own =
                Vec::from_iter(stack.iter().copied().filter(|&it| self.served().role_at(it) == Role::App));
            let place = if own.is_empty() { self.component_in(text) } else { own };
            let sign = Sign { rule: Rule::EndlessLoop, subject: Sign::STOPPED_UPDATES, is_early: false };
            self.add_sign(
                sign,
                format!("a component renders until its framework stops it: {}", summary()),
                place,
            );
            return true;
        }
        if !MISMATCH.is_match(text) {
            return false;
        }
        // An inline script differs because it was instrumented, and a varied reply is not what the server rendered.
        let is_our_doing = text.contains("__foreclick")
            || self.steps().iter().any(|it| {
                matches!(it, Step::Assume { that: Assumption::ReplyDiffers(_) | Assumption::Clock { .. } })
            });
        if !is_our_doing {
            self.tab.mismatch.get_or_insert_default().extend([text, "\n"]);
        }
        true
    }

    /// `reads` are the stacks at which the first render read something that the server lacks.
    pub fn add_mismatch(&mut self, text: &str, page: &str, reads: Places) {
        let component = self.component_in(text);
        let scripts = self.all.sources.scripts();
        let is_within = |frame: &Span, start: &Span| {
            let function = scripts[start.script.0 as usize].function_around(start.start);
            frame.script == start.script && function.is_some_and(|it| it.range().contains(&frame.start))
        };
        let mut stacks = reads
            .stacks
            .iter()
            .map(|it| self.callers(&Places { stacks: vec![it.clone()], functions: Vec::new() }));
        let place = match component.first() {
            Some(start) => stacks
                .find(|frames| frames.iter().any(|it| is_within(it, start)))
                .unwrap_or(component.clone()),
            None => self.callers(&reads),
        };
        let first = text.lines().next().unwrap_or_default().replace("%c", "");
        let sentence = first
            .split_inclusive(". ")
            .next()
            .unwrap_or_default()
            .split("; visit")
            .next()
            .unwrap_or_default();
        let message = format!(
            "the server's markup of {page} differs from the client's: {}",
            sentence.replace("%s", "…").trim()
        );
        self.add_sign(Sign { rule: Rule::HydrationMismatch, subject: page, is_early: false }, message, place);
    }

    /// The start of the innermost component that a framework's message names, of those that the app has.
    fn component_in(&self, text: &str) -> Vec<Span> {
        // React draws a tree down to the difference. Other lists begin with the innermost.
        let difference = ["\n+ ", "\n- ", "\n> "].iter().filter_map(|mark| text.rfind(mark)).max();
        let tree = difference.map_or(text, |at| &text[..at]);
        let mut names = Vec::from_iter(COMPONENT.captures_iter(tree).map(|found| found[1].to_owned()));
        if difference.is_some() && !text.contains("[Vue warn]") {
            names.reverse();
        } else {
            names = Vec::from_iter(COMPONENT.captures_iter(text).map(|found| found[1].to_owned()));
        }
        let find = |name: &String| {
            self.all.sources.scripts().iter().find_map(|script| {
                let is_its_file = |start| {
                    script
                        .map
                        .iter()
                        .filter_map(|map| map.original_at(start))
                        .any(|it| it.file.ends_with(&format!("/{name}.vue")))
                };
                let site = script
                    .app_functions()
                    .find(|site| site.name.as_ref() == Some(name) || is_its_file(site.start))?;
                Some(Span { script: script.id, start: site.start, end: site.start })
            })
        };
        Vec::from_iter(names.iter().find_map(find))
    }
}
