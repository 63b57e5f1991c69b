//! Chooses the witnesses of a place that are worth a replay.

use foreclick_aggregator::Suspect;
use foreclick_collector::Collector;
use foreclick_model::{
    Alarm, Confidence, FunctionId, FunctionIndex, Recording, Rule, RuntimeError, Span, Step,
};

/// A witness of more steps is first tried in brief.
const LONG_WITNESS: usize = 12;

/// Why steps may show a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grounds {
    /// They are the end of a long witness, which may be all that matters.
    Brief,
    /// They have made the page throw.
    Seen,
    /// They have shown a sign before the page was at rest.
    Early,
    Likely,
    /// They have run the function in which an alarm holds in every state.
    Route,
    /// They give another value to an input that the analysis has reopened.
    Reopened,
    Possible,
}

impl Grounds {
    /// How many witnesses of this kind a place gets.
    fn quota(self) -> usize {
        match self {
            Self::Brief => 1,
            Self::Early | Self::Route | Self::Possible => 2,
            Self::Seen => 3,
            Self::Likely | Self::Reopened => 4,
        }
    }
}

#[derive(Clone)]
pub struct Attempt {
    pub grounds: Grounds,
    pub steps: Vec<Step>,
    /// How many of the first steps the browser has performed before.
    pub recorded_steps: usize,
    pub alarm: Option<Alarm>,
}

impl Attempt {
    pub fn is_worth_trying_after(&self, tried: &[Attempt]) -> bool {
        let watch = |attempt: &Attempt| attempt.alarm.as_ref().and_then(|alarm| alarm.watch.clone());
        // What a guess has failed to show refutes nothing, so the same steps get another go on better grounds.
        let repeats = |other: &Attempt| {
            (other.grounds == self.grounds || self.grounds != Grounds::Likely)
                && other.steps == self.steps
                && watch(other) == watch(self)
        };
        tried.iter().filter(|other| other.grounds == self.grounds).count() < self.grounds.quota()
            && !tried.iter().any(repeats)
    }
}

pub fn has_witness(alarm: &Alarm) -> bool {
    alarm.unit.is_some() || !alarm.witness.steps.is_empty()
}

/// A flow needs a marker in the steps, and an expression at which to watch for it.
pub fn can_be_shown(alarm: &Alarm) -> bool {
    alarm.flow.is_none() || alarm.watch.is_some()
}

/// The most promising first, and then the shortest.
pub fn attempts(suspect: &Suspect, recording: &Recording, collector: &Collector) -> Vec<Attempt> {
    // A replay can show what any reply does, but not that the server would give it.
    if suspect.is_unfounded() {
        return Vec::new();
    }
    let recorded = |grounds, steps: Vec<Step>, alarm: Option<&Alarm>| Attempt {
        grounds,
        recorded_steps: steps.len(),
        steps,
        alarm: alarm.cloned(),
    };
    let grounds_of = |error: &RuntimeError| {
        if error.sign().is_some_and(|sign| sign.is_early) { Grounds::Early } else { Grounds::Seen }
    };
    let is_large = collector.view().has_large_heap();
    let mut all: Vec<_> =
        suspect.errors.iter().map(|it| recorded(grounds_of(it), it.steps.clone(), None)).collect();
    for &alarm in suspect.alarms.iter().filter(|alarm| has_witness(alarm) && can_be_shown(alarm)) {
        let is_likely = alarm.confidence > Confidence::Possible || !suspect.errors.is_empty();
        all.push(Attempt {
            grounds: match alarm.is_reopened {
                // What is thrown on purpose is most often caught by a caller that the unit does not have.
                true if is_large && alarm.rule == Rule::UncaughtException => Grounds::Possible,
                true => Grounds::Reopened,
                false if is_likely => Grounds::Likely,
                false => Grounds::Possible,
            },
            steps: alarm.witness.steps.clone(),
            recorded_steps: alarm.recorded_steps,
            alarm: Some(alarm.clone()),
        });
    }
    // A listener is left behind by the pages on the way.
    if is_large && suspect.place.rule != Rule::ListenerLeak {
        // The whole of a large app's witness would take too long, so it begins at its last page.
        for attempt in &mut all {
            let Some(steps) = from_its_page(&attempt.steps, collector) else { continue };
            attempt.recorded_steps = attempt.recorded_steps.saturating_sub(attempt.steps.len() - steps.len());
            attempt.steps = steps;
        }
    }
    all.sort_by_cached_key(|Attempt { grounds, steps, .. }| {
        let sentences: Vec<_> = steps.iter().map(Step::sentence).collect();
        let is_unusual = steps.iter().any(|step| step.fails_a_request() || step.is_lasting());
        (*grounds == Grounds::Possible, *grounds == Grounds::Early, is_unusual, steps.len(), sentences)
    });
    if let Some(first) =
        all.first().filter(|first| !matches!(first.grounds, Grounds::Reopened | Grounds::Possible))
        && (is_large || first.steps.len() > LONG_WITNESS)
        && !matches!(suspect.place.rule, Rule::StaleReply | Rule::DoubleSubmit | Rule::ListenerLeak)
    {
        let shortened = collector.shortcut(&first.steps);
        let brief = brief(shortened.as_ref().unwrap_or(&first.steps)).or(shortened).map(|steps| Attempt {
            grounds: Grounds::Brief,
            steps,
            ..first.clone()
        });
        all.splice(0..0, brief);
    }
    if let Some(first) = all.first().filter(|first| first.grounds == Grounds::Reopened && is_large)
        && let Some(steps) = from_its_form(&first.steps)
    {
        all.insert(0, Attempt { grounds: Grounds::Brief, steps, ..first.clone() });
    }
    if let Some(alarm) = suspect.alarms.iter().find(|alarm| alarm.in_every_state) {
        let routes = routes(alarm.span, recording, collector).into_iter();
        let guesses = all.partition_point(|attempt| attempt.grounds != Grounds::Possible);
        all.splice(guesses..guesses, routes.map(|steps| recorded(Grounds::Route, steps, Some(alarm))));
    }
    all
}

/// The steps from their last page on. If they only wait there, the fault may be one of the page that they have left.
fn from_its_page(steps: &[Step], collector: &Collector) -> Option<Vec<Step>> {
    let waits = steps.iter().rev().take_while(|step| matches!(step, Step::Wait { .. } | Step::Reply { .. }));
    let (earlier, ending) = match waits.count() {
        0 => (steps, &[][..]),
        count => steps.split_at(steps.len().saturating_sub(count + 1)),
    };
    Some([&collector.shortcut(earlier)?, ending].concat())
}

/// The page that the steps open, and all from their last entries on, unless that saves little.
fn from_its_form(steps: &[Step]) -> Option<Vec<Step>> {
    let is_an_entry = |step: &Step| matches!(step, Step::Input { .. } | Step::Select { .. });
    let last = steps.iter().rposition(is_an_entry)?;
    let start = steps[..last].iter().rposition(|step| !is_an_entry(step))? + 1;
    let first = steps.iter().position(|step| !step.is_lasting())?;
    let opening = &steps[..first + usize::from(matches!(steps[first], Step::Navigate { .. }))];
    (start > LONG_WITNESS / 2).then(|| [opening, &steps[start..]].concat())
}

/// The page that the steps open, and their last action with its assumptions, unless that saves little.
fn brief(steps: &[Step]) -> Option<Vec<Step>> {
    let is_action =
        |step: &Step| !matches!(step, Step::Assume { .. } | Step::Wait { .. } | Step::Reply { .. });
    let first = steps.iter().position(is_action)?;
    let opening = if matches!(steps[first], Step::Navigate { .. }) { &steps[..=first] } else { &[] };
    let last = steps.iter().rposition(is_action)?;
    let start =
        steps[..last].iter().rposition(|step| !matches!(step, Step::Assume { .. })).map_or(0, |at| at + 1);
    (start > opening.len() + 2).then(|| [opening, &steps[start..]].concat())
}

/// Recorded steps that have run the function around `span`, though perhaps not the branch.
fn routes(span: Span, recording: &Recording, collector: &Collector) -> Vec<Vec<Step>> {
    let sites = recording.script(span.script).into_iter().flat_map(|script| &script.functions);
    let around = sites.filter(|site| (site.start..site.end).contains(&span.start));
    let index = around.max_by_key(|site| site.start).map_or(FunctionIndex::TOP_LEVEL, |site| site.index);
    let function = FunctionId { script: span.script, index };

    let mut entries = Vec::new();
    for page in &recording.pages {
        let calls =
            page.snapshots.iter().filter(|it| it.entry.as_ref().is_some_and(|it| it.function == function));
        entries.extend(calls.filter_map(|call| Some((call.requested, page.steps.get(..call.steps_begun)?))));
    }
    entries.sort_by_key(|(_, steps)| steps.len());
    let first = collector.route_to(function).or_else(|| Some(entries.first()?.1.to_vec()));
    // A step that was recorded on request was meant to take a new branch.
    let requested = entries.into_iter().filter(|(requested, _)| *requested).map(|(_, steps)| steps.to_vec());
    first.into_iter().chain(requested).collect()
}
