//! Performs one action in the interpreter, and says how a user would.

use std::ops::{Deref, DerefMut};
use std::time::Instant;

use foreclick_domain::dom::Node;
use foreclick_domain::{Address, Heap, InputKind, Object, Value, slots};
use foreclick_interpreter::program::Program;
use foreclick_interpreter::{BUDGETS, Budget, Inputs, Monitor, Run, Situation, run_action};
use foreclick_model::{Gesture, Modifiers, Step};
use foreclick_solver::{Assignment, Choice};

use super::action::{Action, time_until};
use super::trace::Trace;
use crate::events::{Recorder, Wiring};
use crate::witness;

/// An action with values for the inputs that it reads. All others have their usual value.
#[derive(Clone, Debug)]
pub struct Move {
    pub action: Action,
    pub choices: Assignment,
}

impl Move {
    pub fn plain(action: Action) -> Self {
        Self { action, choices: Vec::new() }
    }

    /// The action that puts a choice into its field before the move itself, if it takes one.
    pub fn edit_for(&self, choice: &Choice) -> Option<Gesture> {
        let is_own = matches!(self.action.gesture, Gesture::Type | Gesture::Choose)
            && choice.input.subject.as_object() == self.action.target;
        match choice.input.kind {
            InputKind::Text if !is_own => Some(Gesture::Type),
            InputKind::Option if !is_own => Some(Gesture::Choose),
            InputKind::Checked => Some(Gesture::Click),
            _ => None,
        }
    }
}

/// The run of one action, with what its monitors have noted.
pub struct ActionRun {
    run: Run,
    pub trace: Trace,
    pub wiring: Wiring,
}

impl ActionRun {
    /// Where each path that finished has left the page, and on what conditions.
    pub fn situations(&self) -> impl Iterator<Item = (Situation, &[Value])> {
        self.run.situations().zip(self.trace.conditions.iter().map(Vec::as_slice))
    }
}

impl Deref for ActionRun {
    type Target = Run;

    fn deref(&self) -> &Run {
        &self.run
    }
}

impl DerefMut for ActionRun {
    fn deref_mut(&mut self) -> &mut Run {
        &mut self.run
    }
}

#[derive(Clone, Copy)]
pub struct Player<'a> {
    pub program: &'a Program,
    pub follows_events: bool,
    pub deadline: Instant,
    /// Whether its runs may be thrown away.
    pub is_speculative: bool,
}

impl Player<'_> {
    pub fn run(
        &self,
        from: &Situation,
        action: Action,
        turn: u64,
        inputs: Inputs,
        monitor: &mut dyn Monitor,
    ) -> ActionRun {
        let mut from = from.clone();
        // A load keeps the call that it starts with.
        let call = from.heap.get(Address::ENTRY).filter(|_| action.gesture == Gesture::Load);
        let is_set = |key| from.heap.read(Address::PAGE, key).is_some();
        let is_open = self.program.policy.is_open_to_outside();
        let may_reopen = is_open
            && is_set(slots::is_just_opened())
            && !is_set(slots::is_enacting())
            && !matches!(
                action.gesture,
                Gesture::Load | Gesture::ChangeFragment | Gesture::Back | Gesture::Forward
            );
        let entry = (call.cloned().unwrap_or_else(Object::bare))
            .with(slots::gesture(), action.gesture.name())
            .with(slots::target(), action.target.map_or(Value::UNDEFINED, Value::from))
            .with(slots::heard(), super::heard::words(action.heard).as_str())
            .with(slots::is_open_to_outside(), is_open)
            .with(slots::may_reopen(), may_reopen)
            .with(slots::duration(), f64::from(duration(action, &from.heap)));
        from.heap.insert(Address::ENTRY, entry);
        // A date that has been set stays set.
        let clock = inputs.chosen.into_iter().flatten().find(|choice| choice.input.kind == InputKind::Clock);
        if let (Some(clock), Some(page)) = (clock, from.heap.get_mut(Address::PAGE)) {
            page.set(slots::now(), clock.value.clone());
        }
        let others: Option<Assignment> = inputs
            .chosen
            .map(|choices| choices.iter().filter(|it| it.input.kind != InputKind::Clock).cloned().collect());
        let budget = Budget { ticks: BUDGETS.action, deadline: Some(self.deadline), ..Budget::LARGE };
        let (mut trace, mut recorder) = (Trace::new(from.heap.clone()), Recorder::new(self.follows_events));
        let inputs = Inputs { chosen: others.as_ref(), ..inputs };
        let mut monitors = (&mut (&mut trace, &mut recorder), monitor);
        let run = run_action(self.program, from, turn, inputs, budget, self.is_speculative, &mut monitors);
        ActionRun { run, trace, wiring: recorder.wiring }
    }
}

/// How much of the page's time passes after an action.
fn duration(action: Action, heap: &Heap) -> u32 {
    let task = action.target.filter(|_| action.gesture == Gesture::Wait);
    // Round figures, and a little late, since the browser's clock creeps as it is read.
    task.and_then(|task| time_until(heap, task))
        .map_or(action.milliseconds.unwrap_or(Step::PAUSE_MS), |time| (time + 1).next_multiple_of(50))
}

/// The steps of a move that began in `heap`, and read `inputs`.
pub fn steps(played: &Move, read: &[Choice], heap: &Heap) -> Vec<Step> {
    let inputs = [&played.choices[..], read].concat();
    let Action { gesture, target: address, .. } = played.action;
    let element = address.and_then(|address| Node::at(heap, address)).map(|node| node.selector(true));
    let mut step = match (gesture, element) {
        (Gesture::Type | Gesture::Choose, _) => {
            let own = inputs.iter().find(|choice| choice.input.subject.as_object() == address);
            own.and_then(|choice| witness::step_in_field(choice, heap))
        }
        (Gesture::Press, target) => {
            Some(Step::Press { target, key: String::new(), modifiers: Modifiers::default() })
        }
        (Gesture::ChangeFragment, _) => Some(Step::Navigate { url: witness::address_with(&inputs, heap) }),
        (Gesture::Message, _) => Some(Step::Message { json: super::outside::message("null", read) }),
        (Gesture::Wait, _) => Some(Step::Wait { milliseconds: duration(played.action, heap) }),
        (Gesture::Reply, _) => {
            let url = address.and_then(|reply| heap.read(reply, slots::subject())?.as_string());
            url.map(|url| Step::Reply { url: witness::relative(&url.to_string(), heap) })
        }
        (_, target) => gesture.plain_step(target),
    };
    if matches!(gesture, Gesture::Press | Gesture::Click) {
        let keys =
            inputs.iter().filter(|choice| matches!(choice.input.kind, InputKind::Key | InputKind::Modifier));
        keys.for_each(|choice| witness::adjust(&mut step, choice));
    }
    witness::assumptions(&inputs, heap).into_iter().chain(step).collect()
}
