use std::collections::BTreeMap;

use foreclick_model::{Origin, Rule, Span};

use super::shared::event_calls::Purpose;
use super::shared::node_events::{Group, NodeEvents};
use super::{Check, Claim, Context, Definition, Draft, Explanation, Traits, Verdict, Whole};
use crate::events::{Emit, Listen, Wiring};
use crate::vocabulary::nearest_event;

pub const RULE: Definition = Definition {
    rule: Rule::DeadEmit,
    explanation: Explanation {
        summary: "The app sends an event that no listener can hear.",
        details: "Nothing listens to its type, no listener is on its way, or it is sent during the load, before its \
            listener is added. The events of a custom element or a widget are an offer to others, so they are only `possible`, \
            and so is one that code which was not seen could hear.",
        wrong: "document.dispatchEvent(new Event(\"cart:ready\"));\ndocument.addEventListener(\"cart:ready\", () => alert(\"Ready\"));",
        right: "document.addEventListener(\"cart:ready\", () => alert(\"Ready\"));\ndocument.dispatchEvent(new Event(\"cart:ready\"));",
    },
    checks: &[Check::AllRuns(|| Box::new(claims)), Check::Ledger(verdicts)],
    traits: Traits::NONE,
};

fn claims(wiring: &Wiring, context: &Context<'_>) -> Vec<Claim> {
    let mut groups: BTreeMap<_, Vec<&Emit>> = BTreeMap::new();
    for emit in wiring.emits.iter().filter(|emit| foreclick_markup::event_targets(&emit.event_type).is_none())
    {
        groups.entry((emit.span, &emit.event_type)).or_default().push(emit);
    }
    groups
        .into_values()
        .filter_map(|group| too_early(&group, wiring).or_else(|| unheard(&group, wiring, context)))
        .collect()
}

fn claim(emit: &Emit, why: &str, listen: Option<&Listen>, is_sure: bool) -> Claim {
    let origin =
        listen.map(|listen| Origin { span: listen.span, message: "its listener is added here".into() });
    let draft = Draft {
        origin,
        ..Draft::new(Rule::DeadEmit, emit.span, format!("`{}` is sent {why}", emit.event_type))
    };
    Claim { draft, help: None, is_sure }
}

fn is_on_the_way(listen: &Listen, emit: &Emit) -> bool {
    let place = listen.target.as_ref().and_then(|target| emit.path.iter().position(|it| *it == target.label));
    listen.event_type == emit.event_type
        && place.is_some_and(|index| index == 0 || emit.bubbles || listen.capture)
}

/// If the same code is heard later, or can run again, its first event may have been meant for nobody.
fn too_early(group: &[&Emit], wiring: &Wiring) -> Option<Claim> {
    let in_load = || group.iter().filter(|emit| emit.is_loading);
    let emit = in_load().next().filter(|_| in_load().all(|emit| !emit.is_heard))?;
    let was_removed = |listen: &Listen| listen.registrar == emit.emitter && listen.span < emit.span;
    let listen =
        wiring.listens.iter().find(|it| it.is_loading && is_on_the_way(it, emit) && !was_removed(it))?;
    let is_sure = group.iter().all(|emit| !emit.is_heard && !emit.is_of_a_component)
        && !wiring.is_run_by_a_listener(emit.emitter);
    let help = Some("add the listener first, or send the event later".into());
    Some(Claim { help, ..claim(emit, "before its listener exists", Some(listen), is_sure) })
}

fn unheard(group: &[&Emit], wiring: &Wiring, context: &Context<'_>) -> Option<Claim> {
    let (emit, texts) = (group[0], &context.vocabulary.texts);
    let listens: Vec<_> =
        wiring.listens.iter().filter(|listen| listen.event_type == emit.event_type).collect();
    let can_be_heard =
        |emit: &&Emit| emit.is_heard || listens.iter().any(|listen| is_on_the_way(listen, emit));
    if group.iter().any(can_be_heard) {
        return None;
    }
    let mut places: Vec<_> = listens.iter().map(|listen| listen.span).collect();
    places.dedup();
    let mentions = texts.mentions(&emit.event_type);
    let of_helpers = usize::from(mentions.to_emit == 0);
    if mentions.to_listen + mentions.otherwise > places.len() + of_helpers {
        return None;
    }
    let is_sure = !emit.is_of_a_component
        && !texts.has_unseen_code
        && !texts.has_computed_listeners
        && context.program.text(emit.span).contains(&emit.event_type);
    let is_on_its_path =
        |listen: &&&Listen| listen.target.as_ref().is_some_and(|it| emit.path.contains(&it.label));
    Some(match listens.iter().find(is_on_its_path).or(listens.first()) {
        // Another element of its kind may be the one that is listened to.
        Some(listen) => {
            let is_above = is_on_its_path(&listen)
                || listen.target.as_ref().is_some_and(|it| it.label == "window" || it.label == "document");
            let is_fixed =
                emit.path.first().is_some_and(|it| it == "window" || it == "document" || !it.contains(' '));
            claim(emit, "where its listener cannot hear it", Some(listen), is_sure && (is_above || is_fixed))
        }
        None => {
            let meant =
                nearest_event(&emit.event_type, wiring.listens.iter().map(|it| it.event_type.as_str()));
            // A widget tells of its changes at its element, for whoever may want to know.
            let may_be_for_others = || {
                emit.is_at_an_element || texts.has_lazy_code || texts.may_be_of_a_library(&emit.event_type)
            };
            let is_sure = is_sure && (meant.is_some() || !may_be_for_others());
            Claim {
                help: meant.map(|it| format!("did you mean `{it}`?")),
                ..claim(emit, "and nothing listens to it", None, is_sure)
            }
        }
    })
}

/// The same rule in a Node.js program.
fn verdicts(whole: &Whole<'_>, context: &Context<'_>) -> Vec<Verdict> {
    let events = whole.dead_events(context);
    events.emits.iter().map(|(key, group)| verdict(whole, events, *key, group)).collect()
}

fn verdict(
    whole: &Whole<'_>,
    events: &NodeEvents<'_>,
    (span, event_type): (Span, &str),
    group: &Group<'_>,
) -> Verdict {
    let ledger = whole.ledger;
    let ((occurrence, is_reached), (is_private, is_shared)) = (events.best(group), events.holders(group));
    let meant =
        nearest_event(event_type, NodeEvents::types_of(&ledger.listens)).filter(|_| group.missed.is_none());
    // Code that only the start runs has had all its chances.
    let is_over = group.occurrences.iter().all(|it| ledger.turn_of(it.node).task.is_none())
        && group.site.place.is_some_and(|(_, function)| events.calls.runs_once(function));
    let is_dead = is_private && (is_over || !events.calls.may_serve(Purpose::Listen, event_type, is_shared));
    let (why, help) = match group.missed {
        Some(_) => {
            ("before its listener exists", Some("add the listener first, or send the event later".into()))
        }
        None => ("and nothing listens to it", meant.map(|it| format!("did you mean `{it}`?"))),
    };
    let added = group.missed.and_then(|it| it.place);
    let draft = Draft {
        origin: added.map(|(span, _)| Origin { span, message: "its listener is added here".into() }),
        ..Draft::new(Rule::DeadEmit, span, format!("`{event_type}` is sent {why}"))
    };
    Verdict { draft, help, is_sure: is_reached && is_dead, node: occurrence.node }
}
