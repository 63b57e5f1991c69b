//! The registrations and emissions of a Node.js program that nothing has answered.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use foreclick_domain::Address;
use foreclick_graphs::Node;
use foreclick_graphs::events::{Events, dead};
use foreclick_model::Span;
use rustc_hash::FxBuildHasher;

use super::event_calls::Calls;
use crate::ledger::{Effect, EventSite, Ledger, Outlook};
use crate::rules::{Context, Whole};

/// Listening for these is a precaution, and an `error` that nobody hears is thrown.
const EXEMPT: [&str; 3] = ["error", "newListener", "removeListener"];

pub struct Occurrence {
    pub node: Node,
    emitter: Address,
    pub outlook: Outlook,
}

/// All that has happened at one place with one type. The ledger tells listeners and emitters apart as well.
pub struct Group<'a> {
    pub site: &'a EventSite,
    pub occurrences: Vec<Occurrence>,
    /// The first registration or emit that it has just missed.
    pub missed: Option<&'a EventSite>,
    is_alive: bool,
}

type Groups<'a> = BTreeMap<(Span, &'a str), Group<'a>>;

pub struct NodeEvents<'a> {
    ledger: &'a Ledger,
    pub listens: Groups<'a>,
    pub emits: Groups<'a>,
    pub calls: Calls,
}

impl<'a> Whole<'a> {
    pub(in crate::rules) fn dead_events(&self, context: &Context<'_>) -> &NodeEvents<'a> {
        self.events.get_or_init(|| find(self, context))
    }
}

fn find<'a>(whole: &Whole<'a>, context: &Context<'_>) -> NodeEvents<'a> {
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
    listens.retain(|_, group| !group.is_alive);
    emits.retain(|_, group| !group.is_alive);
    NodeEvents { ledger, listens, emits, calls: Calls::new(whole, context) }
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

impl NodeEvents<'_> {
    /// The first sure occurrence, else the first.
    pub fn best<'g>(&self, group: &'g Group<'_>) -> (&'g Occurrence, bool) {
        let sure = group.occurrences.iter().find(|it| self.ledger.entries[it.node as usize].is_sure);
        (sure.unwrap_or(&group.occurrences[0]), sure.is_some())
    }

    /// Whether only code that was analysed has the emitters, and whether a package is among it.
    pub fn holders(&self, group: &Group<'_>) -> (bool, bool) {
        let (ledger, mut emitters) = (self.ledger, group.occurrences.iter().map(|it| it.emitter));
        (!emitters.clone().any(|it| ledger.has_escaped(it)), emitters.any(|it| ledger.shared.contains(&it)))
    }

    pub fn types_of<'s>(sites: impl IntoIterator<Item = &'s EventSite>) -> impl Iterator<Item = &'s str> {
        sites.into_iter().filter_map(|site| site.event_type.as_deref())
    }
}
