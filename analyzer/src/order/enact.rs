//! Performs the steps of a witness in the interpreter, and tells whether they show a fault.

use std::sync::Arc;

use foreclick_domain::{Address, Heap, InputKind, Value, slots};
use foreclick_model::{Alarm, Assumption, EventSet, Gesture, Selector, Step};
use foreclick_solver::Choice;

use super::Round;
use super::action::{Action, link};
use super::heard;
use super::play::{self, Move};
use super::state::SearchNode;
use crate::rules::Identity;
use crate::witness;

/// An input that is read only once another has its value takes one more run to find.
const MOST_RUNS: usize = 4;

/// An action, after the assumptions for it.
#[derive(Clone, PartialEq)]
pub struct Event {
    pub assumptions: Vec<Assumption>,
    pub action: Step,
}

pub enum Effect {
    Shows(Box<Alarm>),
    LeadsTo(Arc<SearchNode>),
    /// It cannot happen, or ends the run in another way.
    Ends,
}

impl Event {
    pub fn all_of(steps: &[Step]) -> Vec<Self> {
        let (mut events, mut assumptions) = (Vec::new(), Vec::new());
        for step in steps {
            match step {
                Step::Assume { that } => assumptions.push(that.clone()),
                action => events
                    .push(Self { assumptions: std::mem::take(&mut assumptions), action: action.clone() }),
            }
        }
        events
    }

    fn action_in(&self, state: &SearchNode, heard: EventSet) -> Option<Action> {
        let heap = &state.situation.heap;
        match &self.action {
            Step::Wait { milliseconds } => {
                return Some(Action {
                    milliseconds: Some(*milliseconds),
                    ..Action::new(Gesture::Wait, None, 0, heard)
                });
            }
            Step::Reply { .. } => {
                let is_it = |it: &Action| play::steps(&Move::plain(*it), &[], heap) == [self.action.clone()];
                return state.actions.iter().copied().find(|it| it.gesture == Gesture::Reply && is_it(it));
            }
            _ => {}
        }
        let gesture = self.action.gesture().filter(|it| heard::can_make(*it))?;
        let target = self.action.target().map_or(Some(None), |selector| find(heap, selector).map(Some))?;
        let offered = state.actions.iter().find(|it| (it.gesture, it.target) == (gesture, target));
        Some(offered.copied().unwrap_or(Action::new(gesture, target, 0, heard)))
    }

    /// The value that it gives an input which is the `turn`th of its kind in a run.
    fn value_of(&self, read: &Choice, turn: usize, action: Action, heap: &Heap) -> Option<Value> {
        let subject = read.input.subject.to_text().map(|text| text.to_string()).unwrap_or_default();
        let is_own = read.input.subject.as_object() == action.target;
        let mut assumed =
            self.assumptions.iter().filter_map(|assumption| match (read.input.kind, assumption) {
                (InputKind::Random, Assumption::Random { values }) => values.get(turn).map(|&it| it.into()),
                (InputKind::Clock, Assumption::Clock { epoch_ms }) => Some((*epoch_ms).into()),
                (InputKind::WindowName, Assumption::WindowName { name }) => Some(name.as_str().into()),
                (InputKind::Referrer, Assumption::Referrer { url }) => Some(url[url.find('?')?..].into()),
                (InputKind::Request, Assumption::RequestLate { url })
                    if *url == witness::relative(&subject, heap) =>
                {
                    Some("late".into())
                }
                (InputKind::Request, Assumption::RequestFails { url, status })
                    if *url == witness::relative(&subject, heap) =>
                {
                    Some(if status.is_some() { "error" } else { "offline" }.into())
                }
                (InputKind::Dialog, Assumption::Dialog { answer }) => Some(match read.input.usual {
                    Value::Bool(_) => answer.is_some().into(),
                    _ => answer.as_deref().into(),
                }),
                _ => None,
            });
        match (read.input.kind, &self.action) {
            (InputKind::Text, Step::Input { text, .. }) if is_own => Some(text.as_str().into()),
            (InputKind::Option, Step::Select { .. }) if is_own => {
                let with = |index: u8| Choice { value: f64::from(index).into(), ..read.clone() };
                let value =
                    |step: Step| if let Step::Select { value, .. } = step { Some(value) } else { None };
                let wanted = value(self.action.clone());
                (0..=u8::MAX)
                    .map(with)
                    .find(|it| witness::step_in_field(it, heap).and_then(value) == wanted)
                    .map(|it| it.value)
            }
            (InputKind::Key, Step::Press { key, .. }) => Some(key.as_str().into()),
            (InputKind::Modifier, Step::Press { modifiers, .. } | Step::Click { modifiers, .. }) => {
                Some(Value::Bool(match subject.as_str() {
                    "ctrlKey" => modifiers.ctrl,
                    "altKey" => modifiers.alt,
                    "shiftKey" => modifiers.shift,
                    _ => modifiers.meta,
                }))
            }
            (InputKind::Message, Step::Message { json }) => Some(json.as_str().into()),
            (InputKind::Fragment, Step::Navigate { url }) => Some(url[url.find('#')?..].into()),
            (InputKind::Dialog, _) => assumed.nth(turn),
            _ => assumed.next(),
        }
    }
}

pub fn find(heap: &Heap, Selector(selector): &Selector) -> Option<Address> {
    let mut parts = selector.split(" >>> ");
    let outermost =
        foreclick_markup::find(heap, link(heap, Address::PAGE, slots::document())?, parts.next()?)?;
    parts.try_fold(outermost, |host, part| {
        foreclick_markup::find(
            heap,
            link(heap, host, slots::shadow_root())?,
            part.trim_start_matches(":host > "),
        )
    })
}

impl Round<'_> {
    pub(super) fn enact(&mut self, from: &Arc<SearchNode>, event: &Event, fault: Identity) -> Effect {
        let Some(action) = event.action_in(from, self.performer.relevant) else { return Effect::Ends };
        let mut played = Move::plain(action);
        for _ in 0..MOST_RUNS {
            self.search.results.alarms.clear();
            let outcome = self.act(from, &played, Self::turn(from), from.lineage.moves + 1);
            let known = played.choices.len();
            for (index, read) in outcome.inputs.iter().enumerate() {
                let turn =
                    outcome.inputs[..index].iter().filter(|it| it.input.kind == read.input.kind).count();
                let value =
                    event.value_of(read, turn, action, &from.situation.heap).filter(|it| *it != read.value);
                if let Some(value) =
                    value.filter(|_| played.choices.iter().all(|it| it.input.id() != read.input.id()))
                {
                    played.choices.push(Choice { value, ..read.clone() });
                }
            }
            if played.choices.len() == known {
                let alarm = self.search.results.alarms.remove(&fault).and_then(|all| all.into_iter().next());
                return alarm
                    .map(|(alarm, _)| Effect::Shows(alarm.into()))
                    .or(outcome.state.map(Effect::LeadsTo))
                    .unwrap_or(Effect::Ends);
            }
        }
        Effect::Ends
    }
}
