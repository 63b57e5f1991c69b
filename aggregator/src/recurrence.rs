//! Recognises a stored finding in a later version of the app, in which lines may have moved.

use foreclick_model::{Anchor, Finding, Location, Recording, RuntimeError, Script, Span, Symptom};

use crate::anchor::{self, is_same_file};
use crate::runtime_error::Thrown;
use crate::source::Sources;
use crate::suspect::without_numbers;
use crate::verdict::frame;

/// A shorter line could be in any app.
const TELLING_LINE: usize = 16;

/// A finding, and the app as it is now.
pub struct Recurrence<'a> {
    finding: &'a Finding,
    recording: &'a Recording,
    sources: Sources<'a>,
}

impl<'a> Recurrence<'a> {
    pub fn new(finding: &'a Finding, recording: &'a Recording) -> Self {
        Self { finding, recording, sources: Sources::new(recording) }
    }

    /// Where the code is now, if it is still there.
    pub fn find(&self, anchor: &Anchor) -> Option<Span> {
        anchor::find(anchor, &self.sources)
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        self.sources.location(span)
    }

    /// The error as a finding would word it, and its place.
    pub fn describe(&self, error: &RuntimeError) -> (String, Option<Location>) {
        let thrown = Thrown::new(error, self.recording, &self.sources);
        (thrown.message, thrown.span.and_then(|span| self.location(span)))
    }

    /// Whether `file` is the one that the finding is in.
    pub fn is_its_file(&self, file: &str) -> bool {
        is_same_file(file, &self.finding.location.file)
    }

    pub fn has_its_file(&self) -> bool {
        self.recording.files.keys().any(|file| self.is_its_file(file))
    }

    /// Whether its file still has a line from around the finding.
    pub fn has_familiar_code(&self) -> bool {
        let Some(excerpt) = &self.finding.excerpt else { return self.has_its_file() };
        let squeeze = |text: &str| text.replace(|it: char| it.is_whitespace() || it == '…', "");
        let old = format!("{}{}{}", excerpt.before, excerpt.marked, excerpt.after);
        let lines: Vec<_> = old.lines().map(squeeze).filter(|line| line.len() >= TELLING_LINE).collect();
        let files = self.recording.files.iter().filter(|(file, _)| self.is_its_file(file));
        files.map(|(_, text)| squeeze(text)).any(|text| lines.iter().any(|line| text.contains(line)))
    }

    /// Whether the error breaks the finding's rule at its code, or has its words and is in its function.
    pub fn is_shown_by(&self, error: &RuntimeError) -> bool {
        let thrown = Thrown::new(error, self.recording, &self.sources);
        let distance =
            self.place().and_then(|span| thrown.distance_to(self.finding.rule, span, &self.sources));
        distance == Some(0)
            || match self.finding.proof.as_ref().map(|proof| &proof.symptom) {
                Some(Symptom::Throws { name, message, .. }) => {
                    (name, without_numbers(message)) == (&error.name, without_numbers(&error.message))
                        && self.is_in_its_function(thrown.span)
                }
                _ => {
                    distance.is_some()
                        || (without_numbers(&self.finding.message) == without_numbers(&thrown.message)
                            && self.is_in_its_function(thrown.span))
                }
            }
    }

    fn place(&self) -> Option<Span> {
        let excerpt = self.finding.excerpt.clone().filter(|excerpt| !excerpt.marked.is_empty())?;
        let file = self.finding.location.file.clone();
        self.find(&Anchor { file, code: excerpt.marked, before: excerpt.before, after: excerpt.after })
    }

    /// If no function has that name any more, any function of its file will do.
    fn is_in_its_function(&self, span: Option<Span>) -> bool {
        let Some(now) = span.and_then(|span| frame(span, &self.sources)) else { return true };
        let stack = self.finding.proof.iter().flat_map(|proof| &proof.stack);
        let then = stack.clone().find(|frame| !frame.is_library).or(stack.clone().next());
        let name = then.and_then(|frame| frame.function.as_ref());
        let has_name =
            |script: &Script| script.functions.iter().any(|function| function.name.as_ref() == name);
        let is_known = name.is_some()
            && self.recording.scripts.iter().any(|it| self.is_its_file(&it.file) && has_name(it));
        self.finding.excerpt.is_none()
            || (self.is_its_file(&now.location.file) && (!is_known || now.function.as_ref() == name))
    }
}
