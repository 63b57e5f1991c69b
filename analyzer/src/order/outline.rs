//! A state as the app sees it: how its variables, its objects and its page differ from the recorded state.
//!
//! What libraries keep for themselves is left out, and a new object goes by the way to it, not by its address.
//! So two orders of events that leave the app in one state have one outline.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;

use foreclick_domain::{Address, Heap, Key, Kind, Object, Str, Value, mix, slots};
use foreclick_interpreter::program::Program;
use foreclick_model::{ScopeIndex, ScriptId};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::action::{Screen, code_of, link};
use super::change::{Change, differing_keys};

/// How far into new objects each value is a fact of its own, and how far it still tells states apart.
const DEPTH_OF_FACTS: u32 = 2;
const DEPTH_OF_IDENTITY: u32 = 6;
const MOST_VALUES: u32 = 4000;

/// Where a sequence of events has left its marks.
#[derive(Clone, Default)]
pub struct Footprint {
    recorded: BTreeSet<Address>,
    /// The newest lasting activation of each of the app's scopes. A component's state is in its last render.
    scopes: BTreeMap<(ScriptId, ScopeIndex), Address>,
}

impl Footprint {
    pub fn add(&mut self, change: &Change, root: &Heap, heap: &Heap, program: &Program) {
        self.recorded.extend(change.altered.iter().filter(|&&address| root.get(address).is_some()));
        let made = change
            .made
            .iter()
            .filter_map(|&address| Some((app_scope(heap.get(address)?, program)?, address)));
        self.scopes.extend(made);
    }
}

fn app_scope(object: &Object, program: &Program) -> Option<(ScriptId, ScopeIndex)> {
    let Kind::Scope { script, index, .. } = object.kind else { return None };
    program.is_app(script, index).then_some((script, index))
}

/// The objects that hold the app's own data, as far as runs have shown.
#[derive(Default)]
pub struct AppData(FxHashSet<Address>);

impl AppData {
    pub fn add(&mut self, heap: &Heap, touched: impl IntoIterator<Item = Address>) {
        for address in touched {
            let inner = [slots::target(), slots::keys(), slots::values()].map(|key| link(heap, address, key));
            self.0.extend(inner.into_iter().flatten().chain([address]));
        }
    }

    fn has(&self, heap: &Heap, address: Address) -> bool {
        let storages =
            [slots::local_storage(), slots::session_storage()].map(|key| link(heap, Address::PAGE, key));
        self.0.contains(&address)
            || [Address::GLOBAL, Address::GLOBAL_LEXICALS].contains(&address)
            || storages.contains(&Some(address))
    }
}

#[derive(Default)]
pub struct Outline {
    /// Pairs of hashes: a place, and what it holds. The app's data comes first.
    pub facts: Vec<(u64, u64)>,
    /// A hash of the facts and of all finer detail.
    pub identity: u64,
    /// A hash of the app's data and the page's elements, without text and pending tasks.
    pub data: u64,
    /// The numbers among the facts.
    pub numbers: Vec<f64>,
    /// The places among the facts that hold one word, as a mode or a tool is named.
    pub modes: Vec<u64>,
}

/// A recorded state, for comparing others with.
pub struct Baseline {
    pub heap: Heap,
    pub screen: Screen,
}

struct Tracer<'a> {
    root: &'a Heap,
    heap: &'a Heap,
    outline: Outline,
    values_left: u32,
}

impl Outline {
    pub fn of(
        heap: &Heap,
        screen: &Screen,
        footprint: &Footprint,
        root: &Baseline,
        app: &AppData,
        program: &Program,
    ) -> Self {
        let mut tracer =
            Tracer { root: &root.heap, heap, outline: Self::default(), values_left: MOST_VALUES };
        for &address in &footprint.recorded {
            let (Some(old), Some(new)) = (root.heap.get(address), heap.get(address)) else { continue };
            if app_scope(new, program).is_some() || app.has(heap, address) {
                for key in differing_keys(old, new).filter(|key| is_data(new, key)) {
                    tracer.note(place(address.bits(), &key), new.get(&key).unwrap_or(&Value::Absent), 0);
                }
            }
        }
        for (name, scope) in
            footprint.scopes.iter().filter_map(|(name, scope)| Some((name, heap.get(*scope)?)))
        {
            for (index, value) in (0..).zip(&scope.elements) {
                tracer.note(mix(FxBuildHasher.hash_one(name), index), value, 0);
            }
        }
        let mut outline = tracer.outline;
        outline.data = outline.identity;
        let families =
            |screen: &Screen| screen.actions.iter().map(|action| action.family).collect::<BTreeSet<_>>();
        for &family in families(screen).symmetric_difference(&families(&root.screen)) {
            outline.add(family, 1, true);
        }
        let changed =
            screen.elements.iter().filter(|(at, state)| root.screen.elements.get(at) != Some(state));
        for (&position, &state) in changed.collect::<BTreeMap<_, _>>() {
            outline.add(position, state, true);
            outline.data = outline.data.wrapping_add(mix(position, state));
        }
        outline.add(1, screen.text, false);
        outline.add(2, heap.read(Address::PAGE, slots::url()).map_or(0, Value::fingerprint), true);
        outline
    }

    fn add(&mut self, place: u64, content: u64, is_fact: bool) {
        self.identity = self.identity.wrapping_add(mix(place, content));
        self.facts.extend(is_fact.then_some((place, content)));
    }
}

impl Tracer<'_> {
    fn note(&mut self, at: u64, value: &Value, depth: u32) {
        let is_fact = depth <= DEPTH_OF_FACTS;
        self.values_left = self.values_left.saturating_sub(1);
        self.outline.numbers.extend(value.as_number().filter(|_| is_fact));
        let is_a_word = |text: &&Str| {
            text.len() > 1 && text.iter().all(|&unit| matches!(unit, 45 | 65..=90 | 95 | 97..=122))
        };
        self.outline.modes.extend(value.as_string().filter(is_a_word).filter(|_| is_fact).map(|_| at));
        let made = value.as_object().filter(|&address| self.root.get(address).is_none());
        let Some((address, object)) = made.and_then(|address| Some((address, self.heap.get(address)?)))
        else {
            // Each run gives its unknown values new names.
            let content = if value.is_known() { value.fingerprint() } else { 0 };
            return self.outline.add(at, content, is_fact);
        };
        self.outline.add(at, mix(code_of(self.heap, Some(address)), object.elements.len() as u64), is_fact);
        if depth == DEPTH_OF_IDENTITY || self.values_left == 0 || address.is_callable() {
            return;
        }
        // A long list would drown all other facts.
        for (index, element) in (0..).zip(&object.elements) {
            self.note(
                mix(at, index),
                element,
                if index < 3 { depth + 1 } else { depth.max(DEPTH_OF_FACTS) + 1 },
            );
        }
        for (key, property) in object.named().filter(|(key, _)| is_data(object, key)) {
            self.note(place(at, key), &property.value, depth + 1);
        }
    }
}

/// The page and its events are outlined apart, and lead to all that libraries attach to them.
fn is_data(object: &Object, key: &Key) -> bool {
    let is_host = object.get(slots::node_type()).is_some() || object.get(slots::event_phase()).is_some();
    match key {
        Key::Slot(name) => !is_host || name.first() == Some(&b'#'.into()),
        Key::Name(name) => !is_host || !name.starts_with(&[b'_'.into(); 2]),
        _ => !is_host,
    }
}

fn place(holder: u64, key: &Key) -> u64 {
    mix(holder, FxBuildHasher.hash_one(key))
}
