//! Gathers all alarms and runtime errors of one rule at one place.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use foreclick_model::{
    Alarm, Analysis, Confidence, Finder, Location, Origin, Recording, Rule, Severity, Span, Witness,
};

use crate::runtime_error::Thrown;
use crate::source::Sources;

/// The best that is known of one rule's fault at one place.
pub struct Site {
    pub rule: Rule,
    /// `None` if the browser named no place.
    pub span: Option<Span>,
    pub location: Location,
    pub severity: Severity,
    pub confidence: Confidence,
    pub found_by: BTreeSet<Finder>,
    pub message: String,
    pub origin: Option<Origin>,
    pub cause: Option<Span>,
    pub help: Option<String>,
    /// `None` in code that no known steps lead to.
    pub witness: Option<Witness>,
    pub handlers: BTreeSet<String>,
}

pub fn sites(recording: &Recording, analysis: &Analysis, sources: &Sources) -> Vec<Site> {
    let mut by_place: BTreeMap<(Rule, Span), Vec<&Alarm>> = BTreeMap::new();
    for alarm in &analysis.alarms {
        by_place.entry((alarm.rule, alarm.span)).or_default().push(alarm);
    }
    let mut sites: Vec<_> =
        by_place.values().filter_map(|alarms| Site::of_alarms(alarms, analysis, sources)).collect();

    for error in &recording.errors {
        let thrown = Thrown::new(error, recording, sources);
        let near = sites.iter_mut().filter_map(|site| Some((site.distance_to(&thrown, sources)?, site)));
        match near.min_by_key(|(distance, _)| *distance) {
            Some((_, site)) => site.confirm(thrown),
            None => sites.push(Site::of_error(thrown, sources)),
        }
    }
    sites
}

impl Site {
    fn of_alarms(alarms: &[&Alarm], analysis: &Analysis, sources: &Sources) -> Option<Self> {
        let best = alarms.iter().min_by_key(|alarm| {
            let Witness { steps } = &alarm.witness;
            let strength = Reverse((alarm.confidence, alarm.severity, alarm.unit.is_some()));
            let sentences: Vec<_> = steps.iter().map(|step| step.sentence()).collect();
            (strength, alarm.witness.actions().count(), steps.len(), &alarm.message, alarm.cause, sentences)
        })?;
        let units = alarms.iter().filter_map(|alarm| analysis.units.get(alarm.unit?));
        let location = sources.location(best.span);
        Some(Self {
            rule: best.rule,
            span: location.is_some().then_some(best.span),
            location: location.unwrap_or_else(|| sources.start_of(None)),
            severity: best.severity,
            confidence: best.confidence,
            found_by: BTreeSet::from([Finder::Analysis]),
            message: best.message.clone(),
            origin: best.origin.clone(),
            cause: best.cause,
            help: best.help.clone(),
            witness: (best.unit.is_some() || !best.witness.steps.is_empty()).then(|| best.witness.clone()),
            handlers: units.map(|unit| unit.label.clone()).collect(),
        })
    }

    fn of_error(thrown: Thrown, sources: &Sources) -> Self {
        let location = thrown.span.and_then(|span| sources.location(span));
        Self {
            rule: thrown.rule,
            span: thrown.span,
            location: location.unwrap_or_else(|| sources.start_of(thrown.file)),
            severity: thrown.severity,
            confidence: Confidence::Confirmed,
            found_by: BTreeSet::from([Finder::Runtime]),
            witness: Some(witness_of(&thrown)),
            message: thrown.message,
            origin: None,
            cause: None,
            help: thrown.help.map(str::to_owned),
            handlers: BTreeSet::new(),
        }
    }

    /// How far the error lies from this site, if it is this site's fault.
    fn distance_to(&self, thrown: &Thrown, sources: &Sources) -> Option<usize> {
        let is_same = match self.span {
            Some(span) if self.found_by.contains(&Finder::Analysis) => {
                return thrown.distance_to(self.rule, span, sources);
            }
            Some(_) => true,
            None => without_numbers(&self.message) == without_numbers(&thrown.message),
        };
        (is_same && (self.rule, self.span) == (thrown.rule, thrown.span)).then_some(0)
    }

    fn confirm(&mut self, thrown: Thrown) {
        // The steps of a merely possible alarm are not known to show anything.
        let known = self.witness.as_ref().filter(|_| self.confidence > Confidence::Possible);
        let is_shortest = known.is_none_or(|known| thrown.error.steps.len() <= known.steps.len());
        if is_shortest {
            self.witness = Some(witness_of(&thrown));
        }
        if self.found_by.contains(&Finder::Analysis) {
            // Either side may be the one that knows of a failed request.
            self.severity = self.severity.min(thrown.severity);
        } else {
            self.severity = self.severity.max(thrown.severity);
            if is_shortest {
                self.message = thrown.message;
            }
        }
        self.confidence = Confidence::Confirmed;
        self.found_by.insert(Finder::Runtime);
    }
}

fn witness_of(thrown: &Thrown) -> Witness {
    thrown.error.steps.clone().into()
}

/// A message without the ports, counters and times that differ from one throw to the next.
pub fn without_numbers(message: &str) -> String {
    message.replace(|character: char| character.is_ascii_digit(), "")
}
