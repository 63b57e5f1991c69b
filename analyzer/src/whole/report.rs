//! From the turns of a search to alarms, units and the event graph.

use std::collections::BTreeSet;

use foreclick_domain::Reason;
use foreclick_graphs::handler::Handler;
use foreclick_model::{
    Alarm, Analysis, Confidence, Edge, EdgeKind, FunctionId, Recording, Selector, Span, Step, UnitOutcome,
    Vertex, Witness,
};

use super::search::Extent;
use super::turn::Runner;
use super::{LoopSettings, NodeAnalysis};
use crate::analyzer::Analyzer;
use crate::ledger::{Callback, Effect, EventSite, Ledger};
use crate::rules::{self, Draft, Verdict, Whole};
use crate::survey;

/// After any of these, the interpreter has not followed all that the program does.
const LOST_PATHS: [Reason; 4] =
    [Reason::DeepRecursion, Reason::EndlessLoop, Reason::ModelFailed, Reason::Indistinct];

struct Report<'a> {
    recording: &'a Recording,
    runner: &'a Runner<'a>,
    /// The callbacks that have run the app's code, in the order of the units.
    units: Vec<Option<Handler>>,
}

pub fn of_page(recording: &Recording, runner: &Runner<'_>, extent: Extent) -> Analysis {
    let report = Report::new(recording, runner);
    let mut analysis = report.analysis(extent);
    // The events of such an order are not steps that a user could take.
    for alarm in &mut analysis.alarms {
        (alarm.witness, alarm.unit) = (Witness::default(), None);
    }
    analysis
}

pub fn of_node(
    analyzer: &Analyzer,
    recording: &Recording,
    runner: &Runner<'_>,
    extent: Extent,
    settings: &LoopSettings,
) -> NodeAnalysis {
    let report = Report::new(recording, runner);
    let mut analysis = report.analysis(extent);
    let is_thorough = extent.is_thorough
        && runner.tallies.values().all(|tally| tally.unfinished.is_none())
        && LOST_PATHS.iter().all(|&reason| !runner.opaque.contains_key(&reason.into()));
    let throws = |alarm: &Alarm| alarm.rule.severity() == foreclick_model::Severity::Error;
    let is_optional = |span| runner.ledger.optional_reads.contains(&span);
    analysis.alarms.retain(|it| throws(it) || !it.origin.as_ref().is_some_and(|it| is_optional(it.span)));
    let is_crash = |alarm: &Alarm| alarm.confidence == Confidence::Likely && throws(alarm);
    let whole = Whole {
        ledger: &runner.ledger,
        settings,
        entered: &runner.entered,
        alarms: &analysis.alarms,
        // What would have followed a crash is not dead.
        is_thorough: is_thorough && !analysis.alarms.iter().any(is_crash),
        events: Default::default(),
    };
    let verdicts = rules::of_whole_program(&whole, runner.context);
    // The lack of a value is one fault, wherever it then fails.
    let causes: BTreeSet<Span> =
        verdicts.iter().filter(|it| it.is_sure).filter_map(|it| it.draft.cause).collect();
    analysis.alarms.retain(|it| it.origin.as_ref().is_none_or(|origin| !causes.contains(&origin.span)));
    analysis.alarms.extend(verdicts.into_iter().map(|Verdict { draft, help, is_sure, node }| Alarm {
        help,
        ..report.alarm(draft, is_sure, runner.ledger.entries[node as usize].turn)
    }));
    analysis.alarms.extend(unreached(analyzer, runner));
    survey::share_causes(
        analyzer,
        analysis.alarms.iter_mut().filter(|it| !rules::traits(it.rule).has_own_cause),
    );
    analysis.edges = edges(runner);
    NodeAnalysis { analysis, is_thorough, wanted: runner.ledger.wanted.iter().cloned().collect() }
}

/// What fails in every state. The names of properties are left alone, since no snapshot says which exist.
fn unreached<'a>(analyzer: &'a Analyzer, runner: &'a Runner<'_>) -> impl Iterator<Item = Alarm> {
    let codes = analyzer.program.app_codes(0);
    let alarms = codes.flat_map(|code| survey::survey(analyzer, code, runner.deadline).alarms);
    alarms.filter(|alarm| rules::traits(alarm.rule).needs_no_state || alarm.cause.is_none())
}

impl<'a> Report<'a> {
    fn new(recording: &'a Recording, runner: &'a Runner<'a>) -> Self {
        let units =
            runner.tallies.iter().filter(|(_, tally)| tally.function.is_some() || tally.unfinished.is_some());
        Self { recording, runner, units: units.map(|(handler, _)| *handler).collect() }
    }

    fn analysis(&self, extent: Extent) -> Analysis {
        let runner = self.runner;
        let unit = |handler: &Option<Handler>| {
            let tally = &runner.tallies[handler];
            UnitOutcome {
                label: handler.map_or("the start".into(), |it| self.step(it, false).to_string()),
                function: tally.function,
                fired: false,
                states: tally.turns,
                steps: tally.ticks,
                time: tally.time,
                unfinished: tally.unfinished.map(|reason| reason.text().into()),
            }
        };
        let gaps = [
            (!extent.is_thorough, "event orders beyond the budget"),
            (extent.has_left_out_surprises, "event orders after a failure or a rare event"),
        ];
        let gaps = gaps.into_iter().filter(|(is_there, _)| *is_there).map(|(_, reason)| (reason.into(), 1));
        Analysis {
            alarms: runner
                .sightings
                .values()
                .map(|it| self.alarm(it.draft.clone(), it.is_sure, it.turn))
                .collect(),
            units: self.units.iter().map(unit).collect(),
            functions_analyzed: runner.entered.clone(),
            functions_from_states: runner.entered.clone(),
            opaque: runner
                .opaque
                .iter()
                .map(|(reason, count)| (reason.to_string(), *count))
                .chain(gaps)
                .collect(),
            ..Analysis::default()
        }
    }

    fn alarm(&self, draft: Draft, is_sure: bool, turn: u32) -> Alarm {
        let turns = &self.runner.ledger.turns;
        let way = std::iter::successors(Some(&turns[turn as usize]), |it| Some(&turns[it.after? as usize]));
        let mut has_failed = false;
        let mut steps: Vec<Step> = way
            .filter_map(|turn| {
                let has_failed = std::mem::replace(&mut has_failed, turn.follows_a_failure);
                turn.handler
                    .filter(|_| turn.has_run_the_app || has_failed)
                    .map(|it| self.step(it, has_failed))
            })
            .collect();
        steps.reverse();
        let confidence = if is_sure { Confidence::Likely } else { Confidence::Possible };
        let unit = self.units.iter().position(|handler| *handler == turns[turn as usize].handler);
        Alarm {
            unit,
            in_every_state: false,
            ..draft.into_alarm(confidence, Witness::from(steps), self.runner.context)
        }
    }

    fn step(&self, handler: Handler, has_failed: bool) -> Step {
        let ledger = &self.runner.ledger;
        let Callback { event, source, origin } = &ledger.callbacks[handler as usize];
        let place = origin.and_then(|it| self.place(ledger.origins[it as usize].1?)).unwrap_or_default();
        let event_type = if has_failed { "failure".into() } else { event.to_string() };
        Step::Event { target: Selector(format!("from {source}{place}")), event_type }
    }

    fn place(&self, span: Span) -> Option<String> {
        let script = self.recording.script(span.script)?;
        let original = script.map.as_ref().and_then(|map| map.marks_up_to(span.start).last()?.source);
        let own =
            || script.text.bytes().take(span.start as usize).filter(|&byte| byte == b'\n').count() as u32;
        Some(format!(" ({}:{})", script.file, original.map_or_else(own, |it| it.line) + 1))
    }
}

fn edges(runner: &Runner<'_>) -> Vec<Edge<Vertex>> {
    let ledger: &Ledger = &runner.ledger;
    let name = |site: &EventSite| {
        format!("{} {}", site.event_type.as_deref().unwrap_or("?"), site.noun).trim_end().to_owned()
    };
    let mut edges = BTreeSet::from_iter(runner.wiring.edges());
    let mut add = |kind, from, to, label: String| _ = edges.insert(Edge { kind, from, to, label });
    for site in &ledger.listens {
        if let Some((_, registrar)) = site.place.filter(|_| site.is_direct || site.listener.is_some()) {
            let listener = site.listener.map_or(Vertex::Event(name(site)), Vertex::Function);
            add(EdgeKind::Listen, Vertex::Function(registrar), listener, name(site));
        }
    }
    for site in ledger.emits.iter().filter(|site| site.is_direct) {
        site.place
            .iter()
            .for_each(|it| add(EdgeKind::Emit, Vertex::Function(it.1), Vertex::Event(name(site)), "".into()));
    }
    let deliveries = ledger.entries.iter().filter_map(|entry| match entry.effect {
        Effect::Deliver(emit, listen) => Some((emit, ledger.listens[listen? as usize].listener?)),
        _ => None,
    });
    for (emit, listener) in deliveries.collect::<BTreeSet<_>>() {
        add(
            EdgeKind::Emit,
            Vertex::Event(name(&ledger.emits[emit as usize])),
            Vertex::Function(listener),
            "".into(),
        );
    }
    for (before, after) in successions(runner) {
        add(EdgeKind::MayHappenBefore, Vertex::Function(before), Vertex::Function(after), "".into());
    }
    edges.into_iter().collect()
}

/// The callbacks of the app that have run one right after the other.
fn successions(runner: &Runner<'_>) -> BTreeSet<(FunctionId, FunctionId)> {
    let (mut latest, mut pairs): (Vec<Option<FunctionId>>, _) = (Vec::new(), BTreeSet::new());
    for turn in &runner.ledger.turns {
        let before = turn.after.and_then(|it| latest[it as usize]);
        let own = runner.tallies[&turn.handler].function.filter(|_| turn.has_run_the_app);
        pairs.extend(before.zip(own).filter(|_| turn.is_sure));
        latest.push(own.or(before));
    }
    pairs
}
