//! Gathers all alarms and runtime errors of one rule at one place.

use std::collections::BTreeMap;

use foreclick_model::{Alarm, Analysis, Recording, Role, Rule, RuntimeError, Sign, Span, Witness};

use crate::runtime_error::Thrown;
use crate::source::Sources;

/// A rule and where it is broken. It stays the same while a recording and its analysis grow.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub rule: Rule,
    /// `None` if the browser named no place.
    pub span: Option<Span>,
    /// What tells errors without a place apart, and signs whose place is not known or is shared.
    wording: String,
}

/// All that speaks of one place. It has an alarm or an error.
pub struct Suspect<'a> {
    pub place: Place,
    pub alarms: Vec<&'a Alarm>,
    /// Those that the page threw while it was explored.
    pub errors: Vec<&'a RuntimeError>,
}

pub struct Suspects<'a> {
    pub(crate) recording: &'a Recording,
    pub(crate) sources: Sources<'a>,
    all: Vec<Suspect<'a>>,
}

impl<'a> Suspects<'a> {
    pub fn new(recording: &'a Recording, analysis: &'a Analysis) -> Self {
        let mut by_place: BTreeMap<Place, Vec<&Alarm>> = BTreeMap::new();
        // The top level of a bundle runs as the app's code, but has that of its libraries too.
        let is_of_library = |Span { script, start, .. }| {
            recording.script(script).is_some_and(|it| it.role_at(start) == Role::Library)
        };
        for alarm in analysis
            .alarms
            .iter()
            .filter(|alarm| alarm.rule == Rule::BrokenInvariant || !is_of_library(alarm.span))
        {
            let place = Place { rule: alarm.rule, span: Some(alarm.span), wording: String::new() };
            by_place.entry(place).or_default().push(alarm);
        }
        let all = by_place.into_iter().map(|(place, alarms)| Suspect { place, alarms, errors: Vec::new() });
        let mut suspects = Self { recording, sources: Sources::new(recording), all: all.collect() };
        for error in &recording.errors {
            let place = suspects.blame(&suspects.read(error));
            match suspects.all.iter_mut().find(|suspect| suspect.place == place) {
                Some(suspect) => suspect.errors.push(error),
                None => suspects.all.push(Suspect { place, alarms: Vec::new(), errors: vec![error] }),
            }
        }
        suspects.all.iter_mut().for_each(Suspect::prefer_evidence);
        suspects
    }

    pub fn iter(&self) -> impl Iterator<Item = &Suspect<'a>> {
        self.all.iter()
    }

    /// Whether it is only an error that a library has thrown, with none of the app's code on the stack.
    pub fn is_of_a_library(&self, suspect: &Suspect) -> bool {
        let role = suspect
            .place
            .span
            .and_then(|span| Some(self.recording().script(span.script)?.role_at(span.start)));
        suspect.alarms.is_empty()
            && !suspect.place.rule.is_silent()
            && role.is_some_and(|role| role != Role::App)
    }

    pub fn recording(&self) -> &'a Recording {
        self.recording
    }

    /// Whether an error from a replay of the suspect's witness is its fault coming true.
    pub fn is_shown_by(&self, suspect: &Suspect, error: &RuntimeError) -> bool {
        let thrown = self.read(error);
        self.blame(&thrown) == suspect.place || suspect.foretells(&thrown)
    }

    pub(crate) fn read<'e>(&self, error: &'e RuntimeError) -> Thrown<'e>
    where
        'a: 'e,
    {
        Thrown::new(error, self.recording, &self.sources)
    }

    /// The place of the nearest alarm that the error can be, or else its own.
    fn blame(&self, thrown: &Thrown) -> Place {
        match thrown.error.sign() {
            Some(Sign { rule, subject, .. }) if rule.is_traced() => {
                return Place { rule, span: None, wording: subject.to_owned() };
            }
            // One helper may send all of an app's requests.
            Some(Sign { rule: rule @ (Rule::ServerError | Rule::DoubleSubmit), subject, .. }) => {
                return Place { rule, span: thrown.span, wording: subject.to_owned() };
            }
            _ => {}
        }
        let alarmed = self.all.iter().filter(|suspect| !suspect.alarms.is_empty());
        let near = alarmed.clone().filter_map(|Suspect { place, .. }| {
            Some((thrown.distance_to(place.rule, place.span?, &self.sources)?, place))
        });
        let foretold: Vec<_> = alarmed.filter(|suspect| suspect.foretells(thrown)).collect();
        match (near.min_by_key(|(distance, _)| *distance), &foretold[..]) {
            (Some((_, place)), _) | (None, [Suspect { place, .. }]) => place.clone(),
            _ => Place {
                rule: thrown.rule,
                span: thrown.span,
                wording: thrown.span.map_or_else(|| without_numbers(&thrown.message), |_| String::new()),
            },
        }
    }
}

impl Suspect<'_> {
    /// Whether all that speaks of it needs a reply that nothing shows to be possible.
    pub fn is_unfounded(&self) -> bool {
        self.alarms.iter().all(|alarm| alarm.witness.is_unfounded()) && self.errors.iter().all(is_unfounded)
    }

    /// What such a reply has caused must neither prove nor hide what needs none.
    fn prefer_evidence(&mut self) {
        if !self.is_unfounded() {
            self.alarms.retain(|alarm| !alarm.witness.is_unfounded());
            self.errors.retain(|error| !is_unfounded(error));
        }
    }

    /// The browser names no place for some rejections of its own, so those go by the error's name.
    fn foretells(&self, thrown: &Thrown) -> bool {
        let is_placeless = thrown.span.is_none() && thrown.error.rejection && thrown.rule == self.place.rule;
        // No alarm is about an `import()`, whose failure has the name of a failed `fetch`.
        let is_of_an_import = thrown.error.message.contains("dynamically imported module");
        let name = thrown.error.name.as_deref().filter(|_| is_placeless && !is_of_an_import);
        name.is_some_and(|name| self.alarms.iter().any(|alarm| alarm.message.contains(&format!(" {name}"))))
    }
}

fn is_unfounded(error: &&RuntimeError) -> bool {
    Witness::from(error.steps.clone()).is_unfounded()
}

/// A message without the ports, counters and times that differ from one throw to the next.
pub fn without_numbers(message: &str) -> String {
    message.replace(|character: char| character.is_ascii_digit(), "")
}
