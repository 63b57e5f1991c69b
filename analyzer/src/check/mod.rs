//! Analyses one unit: proposes alarms, and tries to make each one happen.

mod propose;
mod reopened;

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use foreclick_domain::{Address, Heap, Opacity, Reason, Start, Unit, slots};
use foreclick_interpreter::observation::Observation;
use foreclick_interpreter::{BUDGETS, Budget, Monitor, Path, Run, Silent, Unfinished, has_passed, run_unit};
use foreclick_model::{Alarm, Confidence, FunctionId, Severity, Span, Witness};
use foreclick_solver::{Assignment, Choice, solve};
use rustc_hash::{FxBuildHasher, FxHashSet};

use self::propose::{Proposal, propose};
use crate::analyzer::Analyzer;
use crate::events::Wiring;
use crate::reopen;
use crate::rules::{self, ActionEnd, Context, Draft, Identity};
use crate::witness;

/// How many choices of inputs are tried for each path to an alarm.
const CHOICES_OF_A_PATH: usize = 3;
/// How many runs with chosen inputs an alarm gets after one run that proposed it.
const ATTEMPTS_OF_AN_ALARM: usize = 16;

#[derive(Default)]
pub struct Checked {
    pub alarms: BTreeMap<Identity, Alarm>,
    /// Further witnesses for some of those alarms.
    pub variants: Vec<Alarm>,
    /// The steps to places that fail, for the survey's alarms there.
    pub routes: BTreeMap<Span, Witness>,
    pub entered: BTreeSet<FunctionId>,
    pub wiring: Wiring,
    pub opaque: BTreeMap<Opacity, u64>,
    pub ticks: u64,
    pub time: Duration,
    /// The ticks that it had taken when its budget was last renewed.
    earlier_ticks: u64,
    checking_ticks: u64,
    /// A hash of each state that has been analysed.
    done: FxHashSet<u64>,
    /// Whether the unit had fired when a state of it was last analysed.
    was_fired: Option<bool>,
    /// The states whose run lacked a reply, with how many replies there were. Each is analysed once more.
    lacking_replies: Vec<(u64, usize)>,
    repeated: FxHashSet<u64>,
    /// That of the last [`Proposal`].
    fixes_random: bool,
    pub unfinished: Option<Unfinished>,
}

impl Checked {
    pub fn renew_budget(&mut self) {
        (self.earlier_ticks, self.checking_ticks) = (self.ticks, 0);
    }

    /// Gives it another chance if time ran out, or if the recording has gained replies that it lacked. A snapshot is
    /// taken before its handler sends a request, so the analysis often gets there before the reply does.
    pub fn reopen(&mut self, unit: &Unit) {
        self.unfinished.take_if(|reason| *reason == Unfinished::OutOfTime);
        let replies = || unit.starts.first().map_or(0, |start| count_replies(&start.heap));
        for (key, _) in self.lacking_replies.extract_if(.., |(_, known)| *known < replies()) {
            self.done.remove(&key);
            self.repeated.insert(key);
            (self.earlier_ticks, self.checking_ticks) = (self.ticks, 0);
        }
    }

    /// Whether any state has been analysed, since the unit has fired if it has.
    pub fn has_had_its_turn(&self, fired: bool) -> bool {
        self.was_fired == Some(fired)
    }

    pub fn lacks_any(&self, keys: &[u64]) -> bool {
        keys.iter().any(|key| !self.done.contains(key))
    }

    /// Whether further states are left out for their cost.
    pub fn is_spent(&self) -> bool {
        self.ticks - self.earlier_ticks >= BUDGETS.unit
            || self.unfinished.is_some_and(|reason| reason != Unfinished::OutOfTime)
    }

    /// What the other states would take, if each cost as much as those before and no budget ended them.
    pub fn time_to_come(&self, keys: &[u64]) -> Duration {
        let states = keys.iter().filter(|key| !self.done.contains(key)).count();
        self.time.mul_f64(states as f64 / self.done.len().max(1) as f64)
    }
}

pub fn count_replies(heap: &Heap) -> usize {
    let replies = heap.read(Address::PAGE, slots::replies()).and_then(|list| heap.get(list.as_object()?));
    replies.map_or(0, |list| list.elements.len())
}

/// The states that are kept apart, and the others.
pub fn split_starts(unit: &Unit) -> (&[Start], &[Start]) {
    unit.starts.split_at(unit.apart.min(unit.starts.len()))
}

/// A hash for each state of a unit: those that are kept apart, and then the joined ones.
pub fn keys_of(unit: &Unit) -> Vec<u64> {
    let (apart, others) = split_starts(unit);
    let alone = apart.iter().enumerate().map(|(index, start)| {
        // A timer may have run twice in one step.
        let twins = apart[..index].iter().filter(|other| other.steps == start.steps).count();
        FxBuildHasher.hash_one((unit.fired, &start.steps, twins))
    });
    // A join grows with the recording, and counts as new each time that its states have doubled.
    let size = others.len().checked_ilog2();
    alone
        .chain((0..unit.joined.len()).map(|index| FxBuildHasher.hash_one((unit.fired, index, size))))
        .collect()
}

/// When to stop.
#[derive(Clone, Copy)]
pub struct Limits {
    /// No further state is begun after it.
    pub pause: Instant,
    pub deadline: Instant,
}

/// Ends each path that meets one alarm.
struct Lookout<'a> {
    context: &'a Context<'a>,
    wanted: Identity,
    met: Option<Draft>,
}

impl Monitor for Lookout<'_> {
    fn observe(&mut self, observation: &Observation<'_>, _: &Path) -> bool {
        let draft = rules::draft(observation, self.context)
            .filter(|draft| draft.identity() == self.wanted && !draft.is_tentative());
        let goes_on = draft.is_none();
        self.met = self.met.take().or(draft);
        goes_on
    }
}

struct Checker<'a> {
    context: &'a Context<'a>,
    unit: &'a Unit,
    /// Whether the unit's states come from a browser.
    is_recorded: bool,
    limits: Limits,
    /// Whether the last proposal has waited for a reply that the browser had not seen.
    lacks_a_reply: bool,
    checked: &'a mut Checked,
}

/// Analyses the unit's first states, one for each of `keys`, unless it has before. It begins one even after the pause.
/// Writes to `checked` as it goes, so that a panic loses nothing that was found before it.
pub fn check_unit(analyzer: &Analyzer, unit: &Unit, keys: &[u64], limits: Limits, checked: &mut Checked) {
    let context = Context { unit: Some(unit), ..analyzer.context() };
    let (apart, others) = split_starts(unit);
    let alone = apart.iter().map(|start| (&start.heap, std::slice::from_ref(start)));
    let joined = unit.joined.iter().map(|heap| (heap, if others.is_empty() { apart } else { others }));
    let states: Vec<_> =
        keys.iter().zip(alone.chain(joined)).filter(|(key, _)| !checked.done.contains(key)).collect();
    let is_recorded = !analyzer.realm.builtins.is_empty();
    let mut checker = Checker { context: &context, unit, is_recorded, limits, lacks_a_reply: false, checked };
    let mut ahead = None;
    for (index, &(&key, (heap, starts))) in states.iter().enumerate() {
        if checker.checked.is_spent() || (index > 0 && ahead.is_none() && has_passed(limits.pause)) {
            break;
        }
        match ahead.take() {
            _ if reopen::is_reopened(unit) => checker.examine_reopened(&starts[0]),
            Some(proposal) => checker.examine(proposal, starts),
            None => ahead = checker.explore(heap, starts, states.get(index + 1).map(|&(_, (heap, _))| heap)),
        }
        let checked = &mut *checker.checked;
        if checked.unfinished == Some(Unfinished::OutOfTime) {
            // A lack of time takes nothing from what has been done before.
            if !checked.done.is_empty() {
                checked.unfinished = None;
            }
            break;
        }
        checked.done.insert(key);
        if checker.lacks_a_reply && !checked.repeated.contains(&key) {
            checked.lacking_replies.push((key, count_replies(heap)));
        }
    }
    if keys.iter().any(|key| checker.checked.done.contains(key)) {
        checker.checked.was_fired = Some(unit.fired);
    }
}

impl Checker<'_> {
    fn run(&self, heap: &Heap, chosen: &Assignment, monitor: &mut dyn Monitor) -> Run {
        let budget =
            Budget { ticks: BUDGETS.unit_run, deadline: Some(self.limits.deadline), varies_random: false };
        run_unit(self.context.program, heap.clone(), Some(chosen), budget, monitor)
    }

    /// Runs from a heap that covers `starts`. If a thread is idle meanwhile, it makes the proposal for the `next`
    /// heap, which is returned if it is the one that this thread would have made afterwards.
    fn explore(&mut self, heap: &Heap, starts: &[Start], next: Option<&Heap>) -> Option<Proposal> {
        let (context, fixes_random) = (self.context, self.checked.fixes_random);
        let Limits { pause, deadline } = self.limits;
        let propose = |heap| propose(context, heap, fixes_random, deadline);
        let is_over = AtomicBool::new(false);
        let own = || {
            self.examine(propose(heap), starts);
            is_over.store(true, Ordering::Relaxed);
        };
        let spare =
            || if is_over.load(Ordering::Relaxed) || has_passed(pause) { None } else { next.map(propose) };
        let ((), ahead) = rayon::join(own, spare);
        ahead.filter(|_| self.checked.fixes_random == fixes_random)
    }

    /// Adds a run that has proposed alarms to the unit's figures.
    fn count(&mut self, run: &Run) {
        tracing::debug!(unit = self.unit.label, run.ticks, paths = run.endings.len(), ?run.unfinished, "explored");
        self.checked.ticks += run.ticks;
        self.checked.entered.extend(&run.entered);
        for (reason, count) in &run.opaque {
            *self.checked.opaque.entry(reason.clone()).or_default() += count;
        }
        if let Some(reason) = run.unfinished {
            self.checked.unfinished.get_or_insert(reason);
        }
    }

    /// Takes in what a run has met, and tries to prove its alarms from `starts`.
    fn examine(&mut self, Proposal { run, wiring, found, fixes_random }: Proposal, starts: &[Start]) {
        self.checked.fixes_random = fixes_random;
        self.lacks_a_reply = run.has_met(Reason::ReplyNotRecorded);
        self.count(&run);
        self.checked.wiring.absorb(&wiring);
        let gets_a_reply =
            run.situations().any(|end| end.heap.read(Address::ENTRY, slots::has_reply()).is_some());
        let is_finished = run.unfinished.is_none();
        if let ([start], true) = (starts, self.unit.fired) {
            for span in run.failures {
                self.checked
                    .routes
                    .entry(span)
                    .or_insert_with(|| witness::describe(self.unit, start, &Vec::new()));
            }
        }
        for (identity, (draft, paths)) in found {
            let known = self.checked.alarms.get(&identity);
            let shortest = starts.iter().map(|start| start.steps.len()).min().unwrap_or_default();
            if known.is_some_and(|known| {
                known.confidence == Confidence::Likely && known.witness.steps.len() <= shortest + 2
            }) {
                continue;
            }
            let spent = self.checked.checking_ticks;
            let proven = if draft.may_be_handled { None } else { self.prove(identity, &paths, starts) };
            // The inputs that should have brought a marker to the sink have not.
            if proven.is_none()
                && draft.is_tentative()
                && !draft.is_joined
                && self.checked.checking_ticks > spent
            {
                continue;
            }
            if proven.is_none() && rules::traits(draft.rule).needs_a_run {
                continue;
            }
            // The browser may bear out a guess that the interpreter could not.
            let guess =
                || paths.first().and_then(|path| solve(&path.conditions(), 1).pop()).unwrap_or_default();
            let alarm =
                proven.or_else(|| Some(self.alarm(draft, Confidence::Possible, starts.first()?, &guess())));
            let rank = |Alarm { confidence, witness, .. }: &Alarm| {
                (std::cmp::Reverse(*confidence), witness.is_unfounded(), witness.steps.len())
            };
            let known = self.checked.alarms.get(&identity);
            if let Some(alarm) = alarm.filter(|alarm| known.is_none_or(|known| rank(alarm) < rank(known))) {
                self.checked.alarms.insert(identity, alarm);
            }
        }
        if let ([start], true) = (starts, is_finished) {
            self.examine_outside(start, gets_a_reply);
        }
    }

    /// Looks for a recorded state and inputs from which every path meets the alarm. Paths then differ only in
    /// what is opaque, so nothing that we fail to model can avoid it.
    fn prove(&mut self, wanted: Identity, paths: &[Path], starts: &[Start]) -> Option<Alarm> {
        let mut tried: Vec<Vec<_>> = Vec::new();
        let mut attempts = 0;
        for choices in paths.iter().flat_map(|path| solve(&path.conditions(), CHOICES_OF_A_PATH)) {
            let summary = choices.iter().map(|choice| (choice.input.id(), choice.value.clone())).collect();
            if tried.contains(&summary) {
                continue;
            }
            tried.push(summary);
            for start in starts {
                attempts += 1;
                if attempts > ATTEMPTS_OF_AN_ALARM
                    || (attempts > 1 && self.checked.checking_ticks >= BUDGETS.proofs_of_a_unit)
                {
                    return None;
                }
                if let Some(alarm) = self.attempt(wanted, start, &choices) {
                    let shortest = self.unit.starts.iter().min_by_key(|other| other.steps.len());
                    let shorter = shortest.filter(|other| other.steps.len() < start.steps.len());
                    return shorter.and_then(|other| self.attempt(wanted, other, &choices)).or(Some(alarm));
                }
            }
        }
        None
    }

    fn attempt(&mut self, wanted: Identity, start: &Start, choices: &Assignment) -> Option<Alarm> {
        if witness::misplaces_secret(choices, &start.heap) {
            return None;
        }
        let mut lookout = Lookout { context: self.context, wanted, met: None };
        let run = self.run(&start.heap, choices, &mut lookout);
        tracing::debug!(
            ?wanted,
            ?choices,
            met = lookout.met.is_some(),
            others = run.endings.len(),
            "checked"
        );
        self.checked.checking_ticks += run.ticks;
        let draft = lookout.met.filter(|_| run.endings.is_empty() && run.unfinished.is_none())?;

        // The browser made this very call, and would have thrown too. If it did, the report says so.
        let is_replay = choices.is_empty()
            && run.inputs.iter().all(|it| it.input.kind.is_of_the_url())
            && self.is_recorded
            && self.unit.fired;
        if is_replay
            && !self.unit.through_library
            && draft.rule.severity() == Severity::Error
            && draft.flow.is_none()
        {
            return None;
        }
        // What a skipped call leaves undone may be all that is wrong, unless it takes these inputs to fail.
        let has_skipped = run.has_met(Reason::LibraryCallSkipped);
        if has_skipped
            && !rules::traits(draft.rule).needs_no_state
            && draft.flow.is_none()
            && self.fails_as_usual(wanted, start, choices)
        {
            return None;
        }
        if rules::awaits_the_end(draft.rule) && self.is_withdrawn(&draft, start, choices) {
            return None;
        }
        Some(self.alarm(draft, Confidence::Likely, start, &[&choices[..], &run.inputs].concat()))
    }

    fn fails_as_usual(&self, wanted: Identity, start: &Start, choices: &Assignment) -> bool {
        let mut lookout = Lookout { context: self.context, wanted, met: None };
        if !choices.is_empty() {
            self.run(&start.heap, &Vec::new(), &mut lookout);
        }
        choices.is_empty() || lookout.met.is_some()
    }

    /// Whether its rule takes the draft back at the end of any path.
    fn is_withdrawn(&self, draft: &Draft, start: &Start, choices: &Assignment) -> bool {
        self.run(&start.heap, choices, &mut Silent).situations().any(|end| {
            let mut drafts = vec![draft.clone()];
            rules::end_action(&ActionEnd { before: &start.heap, after: &end.heap }, &mut drafts);
            drafts.iter().all(|other| other.identity() != draft.identity())
        })
    }

    fn alarm(&self, draft: Draft, confidence: Confidence, start: &Start, inputs: &[Choice]) -> Alarm {
        let witness = witness::describe(self.unit, start, inputs);
        let recorded_steps = witness::recorded_steps(&witness, start);
        Alarm { recorded_steps, ..draft.into_alarm(confidence, witness, self.context) }
    }
}
