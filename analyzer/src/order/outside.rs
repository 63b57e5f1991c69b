//! Moves in which another site, or a marker, has a part.
//!
//! A handler that fails on what no user would give it is not worth a report. So after such a move only flows count,
//! and its states give no leads.

use std::sync::Arc;

use foreclick_domain::{Address, Heap, InputKind, Start, Value, mix, slots};
use foreclick_interpreter::is_password;
use foreclick_interpreter::observation::Sink;
use foreclick_model::{Gesture, Step, marker};
use foreclick_solver::Choice;
use serde_json::json;

use super::Round;
use super::play::Move;
use super::state::Trail;
use crate::witness;

/// The heap of a recorded state. If only the page's address has led there, a later action may choose that anew.
pub fn heap_of(start: &Start) -> Heap {
    let mut heap = start.heap.settled();
    if let ([] | [Step::Navigate { .. }], Some(page)) = (&start.steps[..], heap.get_mut(Address::PAGE)) {
        page.set(slots::is_just_opened(), true.into());
    }
    heap
}

fn reopens(played: &Move) -> bool {
    !matches!(played.action.gesture, Gesture::Load | Gesture::ChangeFragment)
        && played.choices.iter().any(|it| it.input.kind.is_of_the_url())
}

pub fn is_foreign(played: &Move) -> bool {
    use InputKind::{Message, Referrer, Source, WindowName};
    played.action.gesture == Gesture::Message
        || reopens(played)
        || played.choices.iter().any(|it| matches!(it.input.kind, WindowName | Referrer | Message | Source))
}

/// The steps before a move, with what the move has chosen for them: the address, or more of the last message.
pub fn amend(trail: &Arc<Trail>, played: &Move, inputs: &[Choice], heap: &Heap) -> Arc<Trail> {
    let reads_message = played.action.gesture != Gesture::Message
        && inputs.iter().any(|it| it.input.kind == InputKind::Message);
    if !reads_message && !reopens(played) {
        return trail.clone();
    }
    let mut steps = trail.witness().steps;
    if reopens(played) {
        let replaced = usize::from(matches!(steps.first(), Some(Step::Navigate { .. })));
        steps.splice(..replaced, [Step::Navigate { url: witness::address_with(&played.choices, heap) }]);
    }
    if let Some(Step::Message { json }) = steps.iter_mut().rfind(|step| matches!(step, Step::Message { .. }))
    {
        *json = message(json, inputs);
    }
    Trail::new(steps)
}

/// The JSON of a message, with the parts that a run has read. See `messages.js` for their names.
pub fn message(json: &str, inputs: &[Choice]) -> String {
    let mut data: serde_json::Value = serde_json::from_str(json).unwrap_or_default();
    let within =
        data.as_str().and_then(|text| serde_json::from_str(text).ok()).filter(serde_json::Value::is_object);
    let mut is_json = within.is_some();
    data = within.unwrap_or(data);
    for Choice { input, value } in inputs.iter().filter(|it| it.input.kind == InputKind::Message) {
        let subject = input.subject.as_string().map(ToString::to_string).unwrap_or_default();
        let (path, part) = match (subject.strip_suffix("{}"), value) {
            _ if subject == "as JSON" => {
                is_json = value.truthiness() == Some(true);
                continue;
            }
            (Some(path), Value::Bool(true)) => (path, json!({})),
            (Some(_), _) => continue,
            (None, Value::String(text)) => (&subject[..], text.to_string().into()),
            (None, _) => (&subject[..], true.into()),
        };
        let place = path.split('.').skip(1).try_fold(&mut data, |holder, key| {
            Some(holder.as_object_mut()?.entry(key).or_insert(json!(null)))
        });
        if let Some(place) = place.filter(|place| place.is_null()) {
            *place = part;
        }
    }
    if is_json { json!(data.to_string()) } else { data }.to_string()
}

impl Round<'_> {
    /// For a move whose typed text outlives it: the same move with each marker that some sink of the app would show, in
    /// each field that it reads. Each comes with a hash of the field and the marker.
    pub(super) fn marked_moves(&self, played: &Move, inputs: &[Choice], heap: &Heap) -> Vec<(u64, Move)> {
        let has_met = |sinks: &[Sink]| sinks.iter().any(|&sink| self.context.program.policy.has_met(sink));
        let mut moves = Vec::new();
        for read in inputs.iter().filter(|it| it.input.kind == InputKind::Text) {
            let markers = match is_password(heap, &read.input.subject) {
                true => vec![(
                    marker::SECRET,
                    has_met(&[Sink::Log, Sink::Storage, Sink::Address, Sink::DeclaredOutlet]),
                )],
                false => vec![
                    (marker::ELEMENT, has_met(&[Sink::Markup, Sink::InertMarkup])),
                    (marker::CODE, has_met(&[Sink::Code, Sink::Declared])),
                ],
            };
            for (text, _) in markers.into_iter().filter(|(_, is_wanted)| *is_wanted) {
                let marked = Choice { input: read.input.clone(), value: text.into() };
                let key = mix(read.input.subject.fingerprint(), marked.value.fingerprint());
                let others = played.choices.iter().filter(|it| it.input.id() != read.input.id()).cloned();
                moves.push((
                    key,
                    Move { action: played.action, choices: std::iter::once(marked).chain(others).collect() },
                ));
            }
        }
        moves
    }
}
