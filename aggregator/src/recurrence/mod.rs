//! Recognises a stored finding in a later version of the app, in which lines may have moved.

mod evidence;

use foreclick_model::{
    Anchor, Course, Excerpt, Finding, Flow, Footprint, Location, Recording, Rule, RuntimeError, Script, Span,
    Symptom,
};

pub use self::evidence::Change;
use crate::anchor::{self, is_same_file};
use crate::runtime_error::Thrown;
use crate::source::Sources;
use crate::suspect::without_numbers;
use crate::verdict::frame;
use crate::{footprint, ignore};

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

    /// Whether `file` is the one that the finding is in, or the bundle that holds that.
    pub fn is_its_file(&self, file: &str) -> bool {
        let mut own = std::iter::once(&self.finding.location).chain(&self.finding.generated);
        own.any(|location| is_same_file(file, &location.file))
    }

    pub fn has_its_file(&self) -> bool {
        self.sources.texts().any(|(file, _)| self.is_its_file(file))
    }

    /// Whether its file still has a line from around the finding.
    pub fn has_familiar_code(&self) -> bool {
        let Some(excerpt) = &self.finding.excerpt else { return self.has_its_file() };
        let old = excerpt.text();
        let lines: Vec<_> = old.lines().map(squeeze).filter(|line| line.len() >= TELLING_LINE).collect();
        let files = self.sources.texts().filter(|(file, _)| self.is_its_file(file));
        files.map(|(_, text)| squeeze(text)).any(|text| lines.iter().any(|line| text.contains(line)))
    }

    /// Whether the finding is from a source map, and its line of the original is still as it was.
    pub fn has_its_original_line(&self) -> bool {
        let line = self
            .finding
            .excerpt
            .as_ref()
            .filter(|_| self.finding.generated.is_some())
            .map(Excerpt::squeezed_line);
        let mut files = self.sources.texts().filter(|(file, _)| *file == self.finding.location.file);
        line.is_some_and(|line| files.any(|(_, text)| text.lines().any(|it| squeeze(it) == line)))
    }

    /// The number that its line has now, if the text of that line is as it was.
    pub fn line_now(&self) -> Option<u32> {
        let line = self.finding.excerpt.as_ref()?.squeezed_line();
        let lines = self.sources.text_of(&self.finding.location.file)?.lines();
        (1..).zip(lines).find_map(|(number, text)| (squeeze(text) == line).then_some(number))
    }

    /// Whether its file has loaded, and no longer has the name or expression that failed.
    pub fn has_lost_its_code(&self) -> bool {
        let Some(excerpt) = self.finding.excerpt.as_ref().filter(|excerpt| !excerpt.marked.is_empty()) else {
            return false;
        };
        let mut files = self
            .sources
            .texts()
            .filter(|(file, _)| is_same_file(file, &self.finding.location.file))
            .peekable();
        files.peek().is_some() && !files.any(|(_, text)| squeeze(text).contains(&squeeze(&excerpt.marked)))
    }

    /// The finding as it is in this version of the app, where a replay has seen it fail at `span` with this stack.
    pub fn seen_at(&self, span: Option<Span>, stack: &[Span], course: &Course) -> Finding {
        let own_id = self.finding.footprint.as_ref().map_or(&self.finding.id, |it| &it.own_id).clone();
        let origin = self.finding.origin.as_ref().and_then(|it| self.find_excerpt(&it.location, &it.excerpt));
        let causes = Vec::from_iter(stack.iter().copied().chain(origin));
        let footprint = Footprint { own_id, ..footprint::take(span, &causes, Some(course), &self.sources) };
        Finding { footprint: Some(footprint), ..self.moved_to(span) }
    }

    /// The same with no footprint of its own.
    pub fn moved_to(&self, span: Option<Span>) -> Finding {
        let Some((span, location)) = span.and_then(|span| Some((span, self.location(span)?))) else {
            return self.finding.clone();
        };
        let span = self
            .place()
            .filter(|place| self.location(*place).is_some_and(|it| it.line == location.line))
            .unwrap_or(span);
        let location = self.location(span).unwrap_or(location);
        // The lines of its remarks are no longer known.
        let (origin, also_at) = match location == self.finding.location {
            true => (self.finding.origin.clone(), self.finding.also_at.clone()),
            false => (None, Vec::new()),
        };
        let generated = self.sources.trace(span).and_then(|_| self.sources.served_location(span));
        let mut now = [Finding {
            location,
            flow: self
                .finding
                .flow
                .clone()
                .map(|flow| Flow { path: if origin.is_some() { flow.path } else { Vec::new() }, ..flow }),
            origin,
            also_at,
            generated,
            excerpt: self.sources.excerpt(span),
            ..self.finding.clone()
        }];
        ignore::apply(&mut now, &self.sources);
        let [now] = now;
        now
    }

    /// Where the error is, as a finding would have it.
    pub fn place_of(&self, error: &RuntimeError) -> Option<Span> {
        Thrown::new(error, self.recording, &self.sources).span
    }

    /// Whether the finding's code is at this span: in a new build of its original, or in its function in another file.
    fn is_its_original(&self, span: Span) -> bool {
        let is_in_its_file = self.location(span).is_some_and(|it| it.file == self.finding.location.file);
        let excerpts = self.finding.excerpt.as_ref().zip(self.sources.excerpt(span));
        let name = self.finding.footprint.as_ref().and_then(|it| it.function.as_ref());
        let has_moved =
            !is_in_its_file && self.sources.piece_at(span).is_some_and(|it| it.name.as_ref() == name);
        ((self.finding.generated.is_some() && is_in_its_file) || has_moved)
            && excerpts.is_some_and(|(then, now)| {
                then.squeezed_line() == now.squeezed_line() && (has_moved || then.marked == now.marked)
            })
    }

    /// Whether the error breaks the finding's rule at its code, or has its words and is in its function.
    pub fn is_shown_by(&self, error: &RuntimeError) -> bool {
        let thrown = Thrown::new(error, self.recording, &self.sources);
        let distance =
            self.place().and_then(|span| thrown.distance_to(self.finding.rule, span, &self.sources));
        distance == Some(0)
            || (thrown.rule == self.finding.rule
                && thrown.span.is_some_and(|span| self.is_its_original(span)))
            || match self.finding.proof.as_ref().map(|proof| &proof.symptom) {
                Some(Symptom::Shows { subject, message, .. }) => error.sign().is_some_and(|sign| {
                    let is_the_same = match sign.rule {
                        Rule::BrokenInvariant if subject == "console.assert" => {
                            without_numbers(message) == without_numbers(&error.message)
                                && self.is_in_its_function(thrown.span)
                        }
                        // Its subject has the number of a function, which any edit may change.
                        Rule::EndlessLoop => true,
                        _ => sign.subject == subject,
                    };
                    sign.rule == self.finding.rule && is_the_same
                }),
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
        self.find_excerpt(&self.finding.location, self.finding.excerpt.as_ref()?)
    }

    fn find_excerpt(&self, location: &Location, excerpt: &Excerpt) -> Option<Span> {
        let Excerpt { before, marked, after, .. } = Some(excerpt).filter(|it| !it.marked.is_empty())?.clone();
        self.find(&Anchor { file: location.file.clone(), code: marked, before, after, lead: String::new() })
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

fn squeeze(text: &str) -> String {
    text.replace(|it: char| it.is_whitespace() || it == '…', "")
}
