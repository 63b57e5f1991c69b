use std::collections::BTreeMap;

use foreclick_model::{Origin, Rule, Span};

use super::shared::event_calls::Purpose;
use super::shared::node_events::{Group, NodeEvents};
use super::{Check, Claim, Context, Definition, Draft, Explanation, Traits, Verdict, Whole};
use crate::events::target::{Obstacle, Target};
use crate::events::{Listen, Wiring};
use crate::ledger::Outlook;
use crate::vocabulary::nearest_event;

pub const RULE: Definition = Definition {
    rule: Rule::DeadListener,
    explanation: Explanation {
        summary: "A listener can never fire.",
        details: "Its type is misspelt or has `on` before it, nothing sends that type, its target never gets it, it \
            sits above an event that does not bubble, or it is added after an event that comes only once. Where \
            code that was not seen could send the event, it is only `possible`.",
        wrong: "document.body.addEventListener(\"dbclick\", () => alert(\"Edit\"));",
        right: "document.body.addEventListener(\"dblclick\", () => alert(\"Edit\"));",
    },
    checks: &[Check::AllRuns(|| Box::new(claims)), Check::Ledger(verdicts)],
    traits: Traits::NONE,
};

/// How the types of other browsers and of old ones begin.
const VENDORS: &[&str] = &[
    "webkit",
    "moz",
    "Moz",
    "ms",
    "MS",
    "oTransition",
    "otransition",
    "oAnimation",
    "oanimation",
    "DOM",
    "gesture",
];
/// Some browser or jQuery has these, and no specification.
const UNSPECIFIED: &[&str] =
    &["mousewheel", "search", "touchleave", "touchenter", "propertychange", "textInput", "ready"];

/// A listener is dead only if it is in each state, and at each target, for which it has been registered.
fn claims(wiring: &Wiring, context: &Context<'_>) -> Vec<Claim> {
    let mut groups: BTreeMap<_, Vec<(&Listen, &Target)>> = BTreeMap::new();
    for listen in &wiring.listens {
        let Some(target) = listen.target.as_ref().filter(|target| target.is_local) else { continue };
        groups
            .entry((&listen.event_type, listen.listener.ok_or(listen.span)))
            .or_default()
            .push((listen, target));
    }
    let delivered = wiring.delivered();
    let claim = |group: Vec<(&Listen, &Target)>| {
        let (listen, target) = group[0];
        if listen.listener.is_some_and(|listener| delivered.contains(&(listen.event_type.as_str(), listener)))
        {
            return None;
        }
        match foreclick_markup::event_targets(&listen.event_type) {
            Some(_) if group.iter().any(|(_, target)| target.obstacle.is_none()) => None,
            Some(_) => of_the_browser(listen, target, wiring, context),
            None => below(&group, wiring, context).or_else(|| unsent(listen, target, wiring, context)),
        }
    };
    groups.into_values().filter_map(claim).collect()
}

fn claim(listen: &Listen, why: &str, help: Option<String>, is_sure: bool) -> Claim {
    let message = format!("this listener never fires: {why}");
    Claim { draft: Draft::new(Rule::DeadListener, listen.span, message), help, is_sure }
}

fn of_the_browser(listen: &Listen, target: &Target, wiring: &Wiring, context: &Context<'_>) -> Option<Claim> {
    let (event_type, label, texts) = (&listen.event_type, &target.label, &context.vocabulary.texts);
    if wiring.emits.iter().any(|emit| emit.event_type == *event_type)
        || texts.mentions(event_type).to_emit > 0
    {
        return None;
    }
    let around = context.program.code(listen.registrar).map_or("", |code| context.program.text(code.span));
    let (why, help) = match target.obstacle? {
        Obstacle::Past if around.contains("readyState") => return None,
        Obstacle::Past => (
            format!("`{event_type}` has already been sent when it is added"),
            "call the function at once, or test `document.readyState`",
        ),
        Obstacle::Elsewhere if label != "window" && goes_to_window(event_type) => {
            (format!("`{label}` never gets `{event_type}`"), "listen on `window`")
        }
        Obstacle::Elsewhere => {
            (format!("`{label}` never gets `{event_type}`"), "listen on the object that gets it")
        }
        Obstacle::Below => (
            format!("`{event_type}` does not bubble up to `{label}`"),
            "listen on the element that gets it, or pass `{ capture: true }`",
        ),
    };
    let may_gain_focus = ["focus", "blur"].contains(&event_type.as_str())
        && ["tabindex", "contenteditable"].iter().any(|it| context.vocabulary.has_word_with(it));
    let may_be_sent =
        target.obstacle != Some(Obstacle::Past) && (texts.has_unseen_code || texts.has_computed_emits);
    Some(claim(listen, &why, Some(help.into()), !may_gain_focus && !may_be_sent))
}

fn goes_to_window(event_type: &str) -> bool {
    foreclick_markup::event_targets(event_type)
        .into_iter()
        .flatten()
        .any(|(interface, _)| interface == "Window")
}

/// The app sends the type, but only to elements below the listener's, and without bubbling.
fn below(group: &[(&Listen, &Target)], wiring: &Wiring, context: &Context<'_>) -> Option<Claim> {
    let (listen, target) = group[0];
    let emits: Vec<_> = wiring.emits.iter().filter(|emit| emit.event_type == listen.event_type).collect();
    let is_out_of_reach = |&(listen, target): &(&Listen, &Target)| {
        !listen.capture
            && emits.iter().all(|it| !it.bubbles && it.path.first().is_some_and(|at| *at != target.label))
    };
    let emit = emits.iter().find(|emit| emit.path.contains(&target.label))?;
    if !group.iter().all(is_out_of_reach) || emits.iter().any(|emit| emit.is_heard && emit.is_of_a_component)
    {
        return None;
    }
    let mut places: Vec<_> = emits.iter().map(|emit| emit.span).collect();
    places.dedup();
    let mentions = context.vocabulary.texts.mentions(&listen.event_type);
    let why = format!("`{}` does not bubble up to `{}`", listen.event_type, target.label);
    let is_sure = mentions.to_emit + mentions.otherwise <= places.len();
    let mut claim = claim(listen, &why, Some("send it with `{ bubbles: true }`".into()), is_sure);
    claim.draft.origin =
        Some(Origin { span: emit.span, message: format!("it is sent to `{}` here", emit.path[0]) });
    Some(claim)
}

/// Neither the browser nor any script has the type.
fn unsent(listen: &Listen, target: &Target, wiring: &Wiring, context: &Context<'_>) -> Option<Claim> {
    let (event_type, texts) = (listen.event_type.as_str(), &context.vocabulary.texts);
    let sent = || wiring.emits.iter().map(|emit| emit.event_type.as_str());
    let known = || foreclick_markup::event_types().map(|it| it as &str).chain(sent());
    let is_other_case = foreclick_markup::event_types().any(|it| it.eq_ignore_ascii_case(event_type));
    let is_foreign = UNSPECIFIED.contains(&event_type)
        || context.vocabulary.has_handler_for(event_type)
        || (VENDORS.iter().any(|it| event_type.starts_with(it)) && !is_other_case);
    let bare =
        event_type.strip_prefix("on").and_then(|bare| known().find(|it| it.eq_ignore_ascii_case(bare)));
    let meant = bare.or_else(|| nearest_event(event_type, known()));
    if sent().any(|it| it == event_type) || (is_foreign && meant != Some("DOMContentLoaded")) {
        return None;
    }
    let mentions = texts.mentions(event_type);
    // A helper of the app may have got the type, and a misspelling is none the less one for that.
    let of_helpers = usize::from(
        mentions.to_listen == 0 && meant.is_some() && context.program.text(listen.span).contains(event_type),
    );
    if mentions.to_emit > 0 || mentions.otherwise > of_helpers {
        return None;
    }
    let is_of_the_app = (target.is_element || event_type.contains([':', '-', '_']))
        && !texts.has_lazy_code
        && !texts.has_unseen_code
        && !texts.may_be_of_a_library(event_type);
    let is_of_the_browser = meant.is_some_and(|it| foreclick_markup::event_targets(it).is_some());
    let is_spelt_out = mentions.to_listen + mentions.otherwise > 0;
    let is_sure = is_spelt_out
        && (is_of_the_browser || (!texts.has_computed_emits && (meant.is_some() || is_of_the_app)));
    let help = meant.map(|meant| format!("did you mean `{meant}`?"));
    Some(claim(listen, &format!("nothing sends `{event_type}`"), help, is_sure))
}

/// The same rule in a Node.js program.
fn verdicts(whole: &Whole<'_>, context: &Context<'_>) -> Vec<Verdict> {
    let events = whole.dead_events(context);
    events.listens.iter().map(|(key, group)| verdict(whole, events, *key, group)).collect()
}

fn verdict(
    whole: &Whole<'_>,
    events: &NodeEvents<'_>,
    (span, event_type): (Span, &str),
    group: &Group<'_>,
) -> Verdict {
    let (ledger, noun) = (whole.ledger, &group.site.noun);
    let ((occurrence, is_reached), (is_private, is_shared)) = (events.best(group), events.holders(group));
    let outlook = group.occurrences.iter().map(|it| it.outlook).max().unwrap_or(Outlook::Open);
    let meant = nearest_event(
        event_type,
        NodeEvents::types_of(&ledger.emits).chain(events.calls.types(Purpose::Emit)),
    )
    .filter(|_| outlook == Outlook::Own && group.missed.is_none());
    let has_other_sender = |with_packages| events.calls.may_serve(Purpose::Emit, event_type, with_packages);
    let is_dead = match outlook {
        Outlook::Never | Outlook::Past => !has_other_sender(false),
        Outlook::Own if meant.is_some() && events.calls.is_spelt_only_to(Purpose::Listen, event_type) => true,
        Outlook::Own => is_private && !has_other_sender(is_shared),
        Outlook::Modelled | Outlook::Open => is_private && whole.is_thorough && !has_other_sender(false),
    };
    let why = match outlook {
        Outlook::Past => "it has come by the time that this listener is added".into(),
        Outlook::Never => format!("{noun} never sends it"),
        _ if group.missed.is_some() => "it is sent only before this listener is added".into(),
        Outlook::Modelled => format!("nothing that the program does makes {noun} send it"),
        _ => "nothing sends it to this emitter".into(),
    };
    let sent = group.missed.and_then(|it| it.place);
    let draft = Draft {
        origin: sent.map(|(span, _)| Origin { span, message: "it is sent here".into() }),
        ..Draft::new(Rule::DeadListener, span, format!("`{event_type}` is never heard here: {why}"))
    };
    let help = meant.map(|it| format!("did you mean `{it}`?"));
    Verdict { draft, help, is_sure: is_reached && is_dead, node: occurrence.node }
}
