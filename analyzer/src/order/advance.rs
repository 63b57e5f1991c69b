//! Makes a move from a state, and judges the state that it leads to.

use std::sync::{Arc, OnceLock};

use foreclick_domain::{Address, Heap, Reason, Start, mix, slots};
use foreclick_interpreter::{Inputs, Silent, Situation, Unfinished, is_marked};
use foreclick_model::{Alarm, Confidence, EventSet, Gesture, Step};
use foreclick_solver::Choice;

use super::action::{Action, Screen, link};
use super::change::values;
use super::enact;
use super::heard::POINTING;
use super::novelty::{Newness, Novelty};
use super::outline::{Baseline, Footprint, Outline};
use super::perform::{End, Performance};
use super::play::ActionRun;
use super::play::{self, Move};
use super::results::Promise;
use super::state::{Arrival, Lineage, SearchNode, Trail};
use super::{Job, Root, Round, outside};
use crate::rules::{self, ActionEnd, Draft};
use crate::witness;

/// What it costs, in ticks, to look at a state: this much, and more for each element.
const TICKS_OF_A_STATE: u64 = 500;
const TICKS_OF_AN_ELEMENT: u64 = 15;

/// Added to the distance of a move that may not be possible in the browser.
const DOUBT: u32 = 2;

/// What came of a move.
#[derive(Default)]
pub struct MoveResult {
    /// `None` if it threw, left the page, or cannot be made.
    pub state: Option<Arc<SearchNode>>,
    /// `None` if the state has been seen.
    pub newness: Option<Newness>,
    pub is_discovery: bool,
    /// Whether it threw, or left the app in another state.
    pub has_effect: bool,
    pub has_run_app: bool,
    pub has_evaluated: bool,
    /// A hash of the ways that the app's tests went.
    pub course: u64,
    /// Those of the interpreter.
    pub ticks: u64,
    pub inputs: Vec<Choice>,
}

impl Round<'_> {
    /// Takes up a recorded idle state.
    pub(super) fn arrive(&mut self, start: &Start, handicap: u32) -> Option<Arc<SearchNode>> {
        let is_pointing =
            |step: &&Step| step.gesture().is_some_and(|it| it == Gesture::Click || POINTING.contains(&it));
        let pointed =
            start.steps.iter().rfind(is_pointing).and_then(|step| enact::find(&start.heap, step.target()?));
        let arrive = Action::new(Gesture::Arrive, pointed, 0, EventSet::NONE);
        let run =
            self.run(&outside::heap_of(start).into(), arrive, 0, Inputs::chosen(&Vec::new()), &mut Silent);
        let (situation, _) = run.situations().next()?;
        let screen = Screen::of(&situation.heap, self.performer.relevant);
        self.count_look(&screen);
        Some(self.plant(situation, screen, Self::first_of_line(start, handicap)))
    }

    /// The state in the middle of a page's load, from which the only move is to go on with it.
    pub(super) fn before_load(start: &Start, handicap: u32) -> Arc<SearchNode> {
        Arc::new(SearchNode {
            lineage: Lineage { is_sure: false, ..Self::first_of_line(start, handicap) },
            situation: outside::heap_of(start).into(),
            footprint: Footprint::default(),
            outline: Outline::default(),
            actions: Vec::new(),
            controls: Default::default(),
            arrival: None,
            open_inputs: OnceLock::new(),
        })
    }

    fn first_of_line(start: &Start, distance: u32) -> Lineage {
        let (trail, recorded_steps) = (Trail::new(start.steps.to_vec()), start.steps.len());
        Lineage {
            root: 0,
            trail,
            recorded_steps,
            moves: 0,
            distance,
            is_sure: true,
            ends_in_a_load: false,
            has_chosen_inputs: false,
            is_foreign: false,
        }
    }

    /// Makes a state the root that those after it are compared with.
    fn plant(&mut self, situation: Situation, screen: Screen, lineage: Lineage) -> Arc<SearchNode> {
        let (actions, controls) = (screen.actions.clone(), screen.controls.clone());
        let baseline = Baseline { heap: situation.heap.clone(), screen };
        let (footprint, mut novelty) = (Footprint::default(), Novelty::default());
        let outline = self.outline(&situation.heap, &baseline.screen, &footprint, &baseline);
        novelty.judge(&outline, &outline, &[], lineage.is_foreign);
        self.search.roots.push(Root { baseline, novelty });
        let lineage = Lineage { root: self.search.roots.len() - 1, ..lineage };
        let open_inputs = OnceLock::new();
        Arc::new(SearchNode {
            lineage,
            situation,
            footprint,
            outline,
            actions,
            controls,
            arrival: None,
            open_inputs,
        })
    }

    fn count_look(&mut self, screen: &Screen) {
        self.search.ticks += TICKS_OF_A_STATE + TICKS_OF_AN_ELEMENT * screen.elements.len() as u64;
    }

    fn outline(&self, heap: &Heap, screen: &Screen, footprint: &Footprint, root: &Baseline) -> Outline {
        Outline::of(heap, screen, footprint, root, &self.search.app_data, self.context.program)
    }

    /// First fills in the fields that the move's choices name, each as an action of its own.
    pub(super) fn make(&mut self, from: &Arc<SearchNode>, planned: &Move) -> MoveResult {
        if witness::misplaces_secret(&planned.choices, &from.situation.heap) {
            return MoveResult::default();
        }
        let mut state = from.clone();
        let mut rest = Vec::new();
        for (number, choice) in (1..).zip(&planned.choices) {
            let Some(gesture) = planned.edit_for(choice) else {
                rest.push(choice.clone());
                continue;
            };
            let field = choice.input.subject.as_object();
            let Some(&heard) = field.and_then(|field| state.controls.get(&field)) else { continue };
            let checked = field.and_then(|field| state.situation.heap.read(field, slots::checked()));
            if gesture == Gesture::Click && checked == Some(&choice.value) {
                continue;
            }
            let offered =
                state.actions.iter().find(|action| (action.gesture, action.target) == (gesture, field));
            let action = offered.copied().unwrap_or_else(|| Action::new(gesture, field, 0, heard));
            let choices = if gesture == Gesture::Click { Vec::new() } else { vec![choice.clone()] };
            let edit = Move { action, choices };
            let outcome = self.act(&state, &edit, mix(from.lineage.moves, number), from.lineage.moves + 1);
            self.enqueue(&outcome, 0);
            state = outcome.state.unwrap_or(state);
        }
        let action =
            if Arc::ptr_eq(&state, from) { Some(planned.action) } else { state.offered(planned.action) };
        let Some(action) = action else { return MoveResult::default() };
        self.act(&state, &Move { action, choices: rest }, Self::turn(from), from.lineage.moves + 1)
    }

    pub(super) fn turn(from: &SearchNode) -> u64 {
        mix(from.lineage.moves, 0)
    }

    pub(super) fn act(&mut self, from: &Arc<SearchNode>, played: &Move, turn: u64, moves: u64) -> MoveResult {
        let (action, before) = (played.action, &from.situation.heap);
        let Performance { mut run, mut drafts, end } = self.perform(from, played, turn);
        self.count(action, Inputs::chosen(&played.choices), &run);
        self.search.moves += 1;
        let after = run.situations().next().map(|(situation, _)| situation);
        let inputs = std::mem::take(&mut run.inputs);
        if after.is_none() && run.entered.is_empty() {
            return MoveResult { inputs, ..MoveResult::default() };
        }

        let lineage = self.follow_line(from, played, &inputs, &run, moves);
        let mut is_discovery = false;
        // The units report what goes wrong in a load, whose end is only sketched here.
        let counts =
            |draft: &Draft| draft.flow.is_some() || !(lineage.is_foreign || action.gesture == Gesture::Load);
        if let Some(after) = &after {
            rules::end_action(&ActionEnd { before, after: &after.heap }, &mut drafts);
        }
        for draft in drafts.into_iter().filter(counts) {
            is_discovery |= self.raise(draft, &lineage, &run);
        }
        if action.gesture != Gesture::Load {
            self.add_wiring(from, &run);
        }
        self.search.results.defused.extend(&run.defused);
        let mut functions = Vec::new();
        if lineage.is_foreign {
            run.trace.edges = run.trace.edges.iter().map(|edge| !edge).collect();
        } else {
            self.search.results.add_route(&run.trace.names, &lineage);
            functions = self.search.results.add_functions(&run.entered);
        }
        let mut promise =
            functions.iter().any(|it| !self.functions_run.contains(it)).then_some(Promise::Function);
        let has_new_edge = self.search.results.add_edges(&run.trace.edges);
        promise = promise.or((has_new_edge && lineage.has_chosen_inputs).then_some(Promise::Branch));
        is_discovery |= has_new_edge || !functions.is_empty();

        if is_discovery {
            self.search.last_discovery = self.search.ticks;
            self.note_need(from, played, &run.trace.reads);
        }

        let mut outcome = MoveResult {
            inputs,
            is_discovery,
            has_effect: true,
            has_evaluated: run.has_evaluated,
            course: run.trace.edges.iter().fold(0, |sum, edge| sum.wrapping_add(*edge)),
            ticks: run.ticks,
            has_run_app: !run.entered.is_empty(),
            ..MoveResult::default()
        };
        // It may be a loop that never ends, which only the browser can tell.
        if run.unfinished == Some(Unfinished::OutOfTicks) && self.search.results.overrun.insert(action.family)
        {
            promise = promise.or(Some(Promise::Branch));
        }
        let (trail, is_foreign) = (lineage.trail.clone(), lineage.is_foreign);
        let mut stores = false;
        if let Some(end) = end {
            self.search.app_data.add(before, run.trace.touched.drain());
            let storage = link(before, Address::PAGE, slots::local_storage())
                .filter(|it| end.change.altered.contains(it));
            stores = storage.is_some();
            let holds_marker =
                |heap: &Heap| storage.and_then(|it| heap.get(it)).is_some_and(|it| values(it).any(is_marked));
            if holds_marker(&end.situation.heap)
                && !holds_marker(before)
                && self.search.results.stores_a_marker.insert(action.family)
            {
                promise = promise.or(Some(Promise::Branch));
            }
            let (state, is_new_screen) = self.settle(from, action, end, lineage, &run, &mut outcome);
            promise = promise.max(is_new_screen.then_some(Promise::Control));
            outcome.state = Some(state);
        } else {
            self.search.dependence.learn(action.family, &run.trace.reads, &Default::default(), true);
        }
        if let Some(promise) = promise.filter(|_| !is_foreign) {
            // What was stored shows its effect at the next load.
            let trail = if stores { trail.then(vec![Step::Reload]) } else { trail };
            self.search.results.add_lead(promise, trail.witness());
        }
        outcome
    }

    /// A listener may happen before another if that reads what it wrote.
    fn add_wiring(&mut self, from: &SearchNode, run: &ActionRun) {
        let wiring = &mut self.search.results.wiring;
        wiring.absorb(&run.wiring);
        let arrival = from.arrival.as_ref().filter(|last| !last.written.is_disjoint(&run.trace.reads));
        let last = arrival.and_then(|arrival| arrival.listeners.last());
        wiring.orders.extend(last.zip(run.wiring.sequence.first()).map(|(last, next)| (*last, *next)));
    }

    fn follow_line(
        &self,
        from: &SearchNode,
        played: &Move,
        inputs: &[Choice],
        run: &ActionRun,
        moves: u64,
    ) -> Lineage {
        let (parent, heap) = (&from.lineage, &from.situation.heap);
        let has_one_outcome =
            run.endings.len() == 1 && run.unfinished.is_none() && !run.has_met(Reason::LibraryCallSkipped);
        let is_sure = has_one_outcome && !played.action.is_covered;
        let mut lineage = Lineage {
            moves,
            distance: parent.distance + 1 + if is_sure { 0 } else { DOUBT },
            is_sure: parent.is_sure && is_sure,
            ends_in_a_load: played.action.gesture == Gesture::Load,
            has_chosen_inputs: parent.has_chosen_inputs || !played.choices.is_empty(),
            is_foreign: parent.is_foreign || outside::is_foreign(played),
            ..parent.clone()
        };
        if played.action.gesture == Gesture::Load {
            let start = Start { heap: heap.clone(), steps: parent.trail.witness().steps.into() };
            lineage.trail = Trail::new(witness::load(&start, &[&played.choices[..], inputs].concat()));
            lineage.recorded_steps = witness::recorded_steps(&lineage.trail.witness(), &start);
        } else {
            let before = outside::amend(&parent.trail, played, inputs, heap);
            lineage.recorded_steps =
                if Arc::ptr_eq(&before, &parent.trail) { parent.recorded_steps } else { 0 };
            lineage.trail = before.then(play::steps(played, inputs, heap));
        }
        lineage
    }

    /// Returns whether the place had no alarm.
    fn raise(&mut self, draft: Draft, lineage: &Lineage, run: &ActionRun) -> bool {
        // A load's end is only sketched, but what the load itself does with a marker is sure.
        let is_in_load = draft.flow.is_some() && lineage.ends_in_a_load && run.endings.len() == 1;
        let is_likely = (lineage.is_sure || is_in_load) && !draft.may_be_handled && !draft.is_tentative();
        let confidence = if is_likely { Confidence::Likely } else { Confidence::Possible };
        tracing::trace!(self.search.ticks, draft.message, "raised");
        let alarm = draft.into_alarm(confidence, lineage.trail.witness(), self.context);
        let alarm = Alarm { recorded_steps: lineage.recorded_steps, in_every_state: false, ..alarm };
        self.search.results.add_alarm(alarm, &run.entered)
    }

    /// The state after an action, and whether it offers a kind of action that none has.
    fn settle(
        &mut self,
        from: &SearchNode,
        action: Action,
        End { situation, change, screen }: End,
        mut lineage: Lineage,
        run: &ActionRun,
        outcome: &mut MoveResult,
    ) -> (Arc<SearchNode>, bool) {
        self.count_look(&screen);
        if action.gesture == Gesture::Load {
            outcome.is_discovery |= outcome.has_evaluated && lineage.trail.witness().steps.is_empty();
            lineage.distance = if outcome.is_discovery { 0 } else { lineage.distance };
            let state = self.plant(situation, screen, lineage);
            outcome.newness = Some(Newness::Fact);
            let is_new_screen = self.search.results.add_families(state.actions.iter().map(|it| it.family));
            return (state, is_new_screen);
        }
        let salt = u64::from(lineage.is_foreign);
        let is_new_screen =
            self.search.results.add_families(screen.actions.iter().map(|it| it.family ^ salt));
        outcome.is_discovery |= is_new_screen;
        let families = screen.actions.iter().map(|action| action.family);
        let opened: Vec<u64> =
            families.filter(|&it| from.actions.iter().all(|old| old.family != it)).collect();
        let root = &self.search.roots[lineage.root].baseline;
        let mut footprint = from.footprint.clone();
        footprint.add(&change, &root.heap, &situation.heap, self.context.program);
        let outline = self.outline(&situation.heap, &screen, &footprint, root);
        outcome.newness = self.search.roots[lineage.root].novelty.judge(
            &outline,
            &from.outline,
            &opened,
            lineage.is_foreign,
        );
        outcome.has_effect = outline.identity != from.outline.identity;
        // Where nothing has changed, there is nothing to go on from.
        outcome.is_discovery &= outcome.has_effect;
        if outcome.is_discovery {
            lineage.distance = if lineage.is_sure { 0 } else { DOUBT };
        }
        let has_effect = outcome.has_effect || !run.entered.is_empty();
        self.search.dependence.learn(action.family, &run.trace.reads, &change.written, has_effect);

        // What is pending is new with each action, since the user gets in before it or does not.
        let was_offered = |action: &Action| {
            !matches!(action.gesture, Gesture::Wait | Gesture::Reply)
                && from.actions.iter().any(|old| (old.family, old.target) == (action.family, action.target))
        };
        let enabled =
            (0..screen.actions.len()).filter(|&index| !was_offered(&screen.actions[index])).collect();
        let arrival = Some(Arrival {
            family: action.family,
            written: change.written,
            listeners: run.wiring.sequence.clone(),
            enabled,
        });
        let (actions, controls, open_inputs) = (screen.actions, screen.controls, OnceLock::new());
        (
            Arc::new(SearchNode {
                lineage,
                situation,
                footprint,
                outline,
                actions,
                controls,
                arrival,
                open_inputs,
            }),
            is_new_screen,
        )
    }

    pub(super) fn enqueue(&mut self, outcome: &MoveResult, delay: u32) {
        let Some(state) = outcome.state.clone().filter(|_| !self.wants_only_leads) else { return };
        let staleness = match outcome.newness {
            _ if outcome.is_discovery => 0,
            Some(Newness::Fact) => 1,
            Some(Newness::Pair) => 3,
            Some(Newness::Triple) => 6,
            Some(Newness::Whole) => 12,
            None => return,
        };
        let rank = state.lineage.distance + staleness + if outcome.is_discovery { 0 } else { delay };
        self.search.agenda.push(rank, Job::Expand { state, is_fresh: outcome.is_discovery });
    }
}
