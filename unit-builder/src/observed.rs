//! Pairs each recorded entry with the exit that follows it.

use std::sync::Arc;

use foreclick_domain::{Address, ObservedCall, Realm, slots};
use foreclick_model::Recording;

use crate::call;
use crate::catalogue::{Occurrence, PageState, Sighting};
use crate::label::Labels;
use crate::late_facts::LateFacts;
use crate::replay::{Replay, Versions};

/// The calls whose entry and exit were both recorded, in order of time.
pub fn observed_calls(recording: &Recording, realm: &Realm) -> Vec<ObservedCall> {
    let (mut versions, mut labels, mut late_facts) =
        (Versions::default(), Labels::default(), LateFacts::default());
    late_facts.catch_up(recording, realm);
    let mut calls = Vec::new();
    for (load, page) in recording.pages.iter().enumerate() {
        let mut replay = Replay::new(recording, realm, page, &mut versions);
        let mut entered = None;
        for (moment, snapshot) in page.snapshots.iter().enumerate() {
            replay.advance();
            if let (Some((Sighting { identity, call, .. }, state)), Some(exit)) =
                (entered.take(), snapshot.exit)
            {
                let occurrence = Occurrence::new(Arc::new(state), call);
                let mut before = occurrence.call.placed_in(&occurrence.state.heap, &identity.trigger);
                if let Some(entry) = before.get_mut(Address::ENTRY) {
                    entry.set(
                        slots::last_timer_id(),
                        f64::from(page.snapshots[moment - 1].last_timer_id).into(),
                    );
                }
                let mut after = replay.heap().clone();
                late_facts.inform(&mut before);
                late_facts.inform(&mut after);
                calls.push(ObservedCall {
                    label: labels.of(recording, &identity, &occurrence),
                    function: identity.function,
                    before,
                    after,
                    trigger: identity.trigger,
                    exit,
                });
            }
            let sighting = snapshot.entry.as_ref().and_then(|entry| call::recorded(&mut replay, entry));
            entered = sighting.map(|sighting| {
                (sighting, PageState::new(load, moment, replay.heap().clone(), Arc::default(), false))
            });
        }
    }
    calls
}
