//! `dead-listener` and `dead-emit` in a Node.js program.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use foreclick_domain::Address;
use foreclick_graphs::Node;
use foreclick_graphs::events::{Events, dead};
use foreclick_model::{Origin, Rule, Span};
use rustc_hash::FxBuildHasher;

use super::event_calls::{Calls, Purpose};
use super::{Context, Draft, Verdict, Whole};
use crate::ledger::{Effect, EventSite, Ledger, Outlook};
use crate::vocabulary::nearest_event;

/// Listening for these is a precaution, and an `error` that nobody hears is thrown.
const EXEMPT: [&str; 3] = ["error", "newListener", "removeListener"];

struct Occurrence {
    node: Node,
    emitter: Address,
    outlook: Outlook,
}

/// All that has happened at one place with one type. The ledger tells listeners and emitters apart as well.
struct Group<'a> {
    site: &'a EventSite,
    occurrences: Vec<Occurrence>,
    /// The first registration or emit that it has just missed.
    missed: Option<&'a EventSite>,
    is_alive: bool,
}

type Groups<'a> = BTreeMap<(Span, &'a str), Group<'a>>;

struct Judge<'a> {
    whole: &'a Whole<'a>,
    calls: Calls,
}

pub fn verdicts(whole: &Whole<'_>, context: &Context<'_>) -> Vec<Verdict> {
    let ledger = whole.ledger;
    let dead = dead(&ledger.edges, &events(ledger));
    let (mut listens, mut emits) = (Groups::new(), Groups::new());
    for (node, entry) in ledger.effects() {
        let (groups, site, fate, occurrence) = match entry.effect {
            Effect::Listen { listen, emitter, outlook } => {
                let fate = dead.listens.get(&listen).map(|it| it.map(|emit| &ledger.emits[emit as usize]));
                (&mut listens, &ledger.listens[listen as usize], fate, Occurrence { node, emitter, outlook })
            }
            Effect::Emit { emit, emitter } => {
                let fate = dead.emits.get(&emit).map(|it| it.map(|listen| &ledger.listens[listen as usize]));
                (
                    &mut emits,
                    &ledger.emits[emit as usize],
                    fate,
                    Occurrence { node, emitter, outlook: Outlook::Own },
                )
            }
            _ => continue,
        };
        let (Some((span, _)), Some(event_type), true) = (site.place, &site.event_type, site.is_direct) else {
            continue;
        };
        let new = || Group {
            site,
            occurrences: Vec::new(),
            missed: None,
            is_alive: EXEMPT.contains(&&**event_type),
        };
        let group = groups.entry((span, event_type)).or_insert_with(new);
        group.is_alive |= fate.is_none() || occurrence.outlook == Outlook::Open;
        group.missed = group.missed.or(fate.flatten());
        group.occurrences.push(occurrence);
    }
    let judge = Judge { whole, calls: Calls::new(whole, context) };
    let of_listens = listens.iter().filter(|(_, it)| !it.is_alive).map(|(key, it)| judge.listener(*key, it));
    let of_emits = emits.iter().filter(|(_, it)| !it.is_alive).map(|(key, it)| judge.emit(*key, it));
    of_listens.chain(of_emits).collect()
}

fn events(ledger: &Ledger) -> Events {
    let channel = |emitter: Address, site: &EventSite| FxBuildHasher.hash_one((emitter, &site.event_type));
    let mut events = Events::default();
    for (node, entry) in ledger.effects() {
        match entry.effect {
            Effect::Listen { listen, emitter, .. } => {
                events.listens.push((node, listen, channel(emitter, &ledger.listens[listen as usize])));
            }
            Effect::Emit { emit, emitter } => {
                events.emits.push((node, emit, channel(emitter, &ledger.emits[emit as usize])));
            }
            Effect::Deliver(emit, listen) => events.deliveries.push((emit, listen)),
            _ => {}
        }
    }
    events.deliveries.sort_unstable();
    events.deliveries.dedup();
    events
}

impl Judge<'_> {
    /// The first sure occurrence, else the first.
    fn best<'g>(&self, group: &'g Group<'_>) -> (&'g Occurrence, bool) {
        let sure = group.occurrences.iter().find(|it| self.whole.ledger.entries[it.node as usize].is_sure);
        (sure.unwrap_or(&group.occurrences[0]), sure.is_some())
    }

    /// Whether only code that was analysed has the emitters, and whether a package is among it.
    fn holders(&self, group: &Group<'_>) -> (bool, bool) {
        let (ledger, mut emitters) = (self.whole.ledger, group.occurrences.iter().map(|it| it.emitter));
        (!emitters.clone().any(|it| ledger.has_escaped(it)), emitters.any(|it| ledger.shared.contains(&it)))
    }

    fn types_of<'s>(sites: impl IntoIterator<Item = &'s EventSite>) -> impl Iterator<Item = &'s str> {
        sites.into_iter().filter_map(|site| site.event_type.as_deref())
    }

    fn listener(&self, (span, event_type): (Span, &str), group: &Group<'_>) -> Verdict {
        let (ledger, noun) = (self.whole.ledger, &group.site.noun);
        let ((occurrence, is_reached), (is_private, is_shared)) = (self.best(group), self.holders(group));
        let outlook = group.occurrences.iter().map(|it| it.outlook).max().unwrap_or(Outlook::Open);
        let meant =
            nearest_event(event_type, Self::types_of(&ledger.emits).chain(self.calls.types(Purpose::Emit)))
                .filter(|_| outlook == Outlook::Own && group.missed.is_none());
        let has_other_sender = |with_packages| self.calls.may_serve(Purpose::Emit, event_type, with_packages);
        let is_dead = match outlook {
            Outlook::Never | Outlook::Past => !has_other_sender(false),
            Outlook::Own if meant.is_some() && self.calls.is_spelt_only_to(Purpose::Listen, event_type) => {
                true
            }
            Outlook::Own => is_private && !has_other_sender(is_shared),
            Outlook::Modelled | Outlook::Open => {
                is_private && self.whole.is_thorough && !has_other_sender(false)
            }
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

    fn emit(&self, (span, event_type): (Span, &str), group: &Group<'_>) -> Verdict {
        let ledger = self.whole.ledger;
        let ((occurrence, is_reached), (is_private, is_shared)) = (self.best(group), self.holders(group));
        let meant =
            nearest_event(event_type, Self::types_of(&ledger.listens)).filter(|_| group.missed.is_none());
        // Code that only the start runs has had all its chances.
        let is_over = group.occurrences.iter().all(|it| ledger.turn_of(it.node).task.is_none())
            && group.site.place.is_some_and(|(_, function)| self.calls.runs_once(function));
        let is_dead =
            is_private && (is_over || !self.calls.may_serve(Purpose::Listen, event_type, is_shared));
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
}
