//! Weighs what the analysis, the exploration and the replays say of one place.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use foreclick_model::{
    Alarm, Analysis, Automaton, Confidence, Course, Finder, Flow, Location, Origin, Proof, Rule, Severity,
    Span, Witness,
};

use crate::doubt::doubt;
use crate::runtime_error::Thrown;
use crate::source::Sources;
use crate::{Demonstration, Sight, Suspect, Suspects, Verdict, Verdicts};

/// The best that is known of one rule's fault at one place.
pub struct Site {
    pub rule: Rule,
    /// `None` if the browser named no place.
    pub span: Option<Span>,
    pub location: Location,
    pub severity: Severity,
    pub confidence: Confidence,
    /// Whether it has only `possible` alarms, whatever the browser made of them.
    pub is_doubted: bool,
    pub found_by: BTreeSet<Finder>,
    pub message: String,
    pub origin: Option<Origin>,
    pub cause: Option<Span>,
    pub help: Option<String>,
    /// `None` in code that no known steps lead to.
    pub witness: Option<Witness>,
    pub handlers: BTreeSet<String>,
    pub proof: Option<Proof>,
    /// The stack at which it has failed, and the course of the replay that has shown that.
    pub stack: Vec<Span>,
    pub course: Option<Course>,
    pub unproven: Option<String>,
    pub flow: Option<Flow<Span>>,
    pub automaton: Option<Automaton>,
}

pub fn sites(suspects: &Suspects, analysis: &Analysis, verdicts: &Verdicts) -> Vec<Site> {
    let site = |suspect: &Suspect| {
        let verdict = verdicts.get(&suspect.place);
        let proven = match verdict {
            Some(Verdict::Shown(shown)) => shown.alarm.as_ref(),
            _ => None,
        };
        let mut errors = suspect.errors.iter().map(|error| suspects.read(error));
        let mut site = match proven.or_else(|| best_alarm(suspect)) {
            Some(alarm) => Site::of_alarm(alarm, suspect, analysis, &suspects.sources),
            None => Site::of_error(errors.next()?, &suspects.sources),
        };
        // Steps that have shown nothing must give way to those that have.
        let is_doubted = match verdict {
            Some(Verdict::Refuted(_)) => true,
            // Only a replay shows whether the value gets anywhere.
            Some(Verdict::Undecided(_)) => site.rule == Rule::UndefinedConversion,
            _ => false,
        };
        if is_doubted && !suspect.alarms.is_empty() {
            site.confidence = Confidence::Possible;
        }
        // Most of a bundle is other people's code, for other platforms and uses. Without a map, only steps that lead
        // to a place show that it is of any concern to the app.
        let is_minified = site.span.is_some_and(|span| suspects.sources.is_minified(span));
        if is_minified && site.severity == Severity::Note {
            return None;
        } else if site.witness.is_none() && is_minified {
            site.confidence = Confidence::Possible;
        }
        errors.for_each(|thrown| site.confirm(thrown));
        match verdict {
            Some(Verdict::Shown(shown)) => site.prove(shown, suspect, suspects),
            Some(Verdict::Refuted(reason)) if suspects.is_of_a_library(suspect) => {
                (site.confidence, site.unproven) = (Confidence::Possible, Some(reason.clone()))
            }
            Some(Verdict::Refuted(reason) | Verdict::Undecided(reason)) => {
                site.unproven = Some(reason.clone())
            }
            None => {}
        }
        if site.rule.is_silent() && site.proof.is_none() {
            // Until a replay has seen it, a sign is only a reason to look.
            let is_seen = suspect.errors.iter().filter_map(|error| error.sign()).any(|sign| !sign.is_early);
            if matches!(verdict, Some(Verdict::Refuted(_))) || (!is_seen && suspect.alarms.is_empty()) {
                return None;
            }
            site.confidence = Confidence::Possible;
        }
        if let Some(orders) = analysis
            .orders
            .iter()
            .find(|it| (it.rule, Some(it.span)) == (suspect.place.rule, suspect.place.span))
        {
            site.automaton = Some(orders.automaton.clone());
            site.flow = orders.flow.clone().or(site.flow);
        }
        // Among the names of many libraries, most rare ones are close to some other.
        let is_by_spelling =
            matches!(site.rule, Rule::AbsentProperty | Rule::MisspeltWrite) && site.origin.is_none();
        if is_by_spelling && is_minified {
            (site.confidence, site.proof) = (Confidence::Possible, None);
            site.unproven = Some("It rests on a name's spelling, in a bundle that has no source map.".into());
        }
        if let Some(reason) = doubt(&site, suspects.recording) {
            (site.confidence, site.proof, site.unproven) = (Confidence::Possible, None, Some(reason.into()));
        }
        Some(site)
    };
    let mut sites = Vec::from_iter(suspects.iter().filter_map(site));
    // The rule that knows where the undefined came from says more than one that has read NaN on the page.
    let is_of_undefined = |it: &&Site| {
        matches!(it.rule, Rule::UndefinedConversion | Rule::AbsentProperty) && it.proof.is_some()
    };
    let causes = Vec::from_iter(sites.iter().filter(is_of_undefined).map(Site::user_actions));
    // The NaN may be kept, and show only some steps later.
    let is_explained = |actions: Vec<String>| {
        causes.iter().any(|cause| {
            let mut rest = actions.iter();
            cause.last() == actions.last()
                || (!cause.is_empty() && cause.iter().all(|it| rest.any(|own| own == it)))
        })
    };
    sites.retain(|it| {
        it.rule != Rule::GarbledText || it.message.contains("[object") || !is_explained(it.user_actions())
    });
    sites
}

pub fn best_alarm<'a>(suspect: &Suspect<'a>) -> Option<&'a Alarm> {
    suspect.alarms.iter().copied().min_by_key(|alarm| {
        let steps = &alarm.witness.steps;
        let strength = Reverse((alarm.confidence, alarm.severity, alarm.unit.is_some()));
        let sentences: Vec<_> = steps.iter().map(|step| step.sentence()).collect();
        (strength, alarm.witness.actions().count(), steps.len(), &alarm.message, alarm.cause, sentences)
    })
}

impl Site {
    fn user_actions(&self) -> Vec<String> {
        let steps = self.witness.iter().flat_map(|witness| &witness.steps);
        steps.filter(|step| step.is_by_the_user()).map(ToString::to_string).collect()
    }

    fn of_alarm(best: &Alarm, suspect: &Suspect, analysis: &Analysis, sources: &Sources) -> Self {
        let alarms = || suspect.alarms.iter();
        let units = alarms().filter_map(|alarm| analysis.units.get(alarm.unit?));
        let location = sources.location(best.span);
        Self {
            rule: best.rule,
            span: location.is_some().then_some(best.span),
            location: location.unwrap_or_else(|| sources.start_of(None)),
            severity: best.severity,
            confidence: best.confidence,
            is_doubted: alarms().all(|alarm| alarm.confidence == Confidence::Possible),
            found_by: BTreeSet::from([Finder::Analysis]),
            message: best.message.clone(),
            origin: best.origin.clone(),
            // It decides which sites are one finding, so it must not depend on which alarm is best.
            cause: alarms().filter_map(|alarm| alarm.cause).min(),
            help: best.help.clone().or_else(|| alarms().filter_map(|alarm| alarm.help.clone()).min()),
            witness: (best.unit.is_some() || !best.witness.steps.is_empty()).then(|| best.witness.clone()),
            handlers: units.map(|unit| unit.label.clone()).collect(),
            proof: None,
            stack: Vec::new(),
            course: None,
            unproven: None,
            flow: best.flow.clone(),
            automaton: None,
        }
    }

    fn of_error(thrown: Thrown, sources: &Sources) -> Self {
        let location = thrown.span.and_then(|span| sources.location(span));
        Self {
            rule: thrown.rule,
            span: thrown.span,
            location: location.unwrap_or_else(|| sources.start_of(thrown.file)),
            severity: thrown.severity,
            confidence: Confidence::Confirmed,
            is_doubted: false,
            found_by: BTreeSet::from([Finder::Runtime]),
            witness: Some(witness_of(&thrown)),
            message: thrown.message,
            origin: None,
            cause: None,
            help: thrown.help.map(str::to_owned),
            handlers: BTreeSet::new(),
            proof: None,
            stack: Vec::new(),
            course: None,
            unproven: None,
            flow: None,
            automaton: None,
        }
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

    fn prove(&mut self, shown: &Demonstration, suspect: &Suspect, suspects: &Suspects) {
        self.confidence = Confidence::Confirmed;
        self.witness = Some(shown.witness.clone());
        self.proof = shown.proof(&suspects.sources);
        (self.stack, self.course) = (shown.sight.stack().to_vec(), Some(shown.course.clone()));
        let Sight::Error { error, .. } = &shown.sight else { return };
        // Only the shortest steps tell whether it needs a failed request. An alarm may know of a policy.
        let thrown = suspects.read(error);
        let unassuming = suspect.alarms.iter().filter(|alarm| !alarm.witness.fails_a_request());
        let foreseen = unassuming.map(|alarm| alarm.severity).max().unwrap_or(thrown.severity);
        if self.rule == Rule::UncaughtException {
            self.severity = thrown.severity.min(foreseen);
        }
        if self.rule.is_traced()
            && let Some(location) = thrown.span.and_then(|span| suspects.sources.location(span))
        {
            (self.span, self.cause, self.location) = (thrown.span, thrown.span, location);
        }
        if suspect.alarms.is_empty() || self.rule.is_silent() {
            (self.message, self.help) = (thrown.message, thrown.help.map(str::to_owned));
        }
    }
}

fn witness_of(thrown: &Thrown) -> Witness {
    thrown.error.steps.clone().into()
}
