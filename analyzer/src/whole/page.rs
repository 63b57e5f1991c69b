//! A loaded page as a program: each of its listeners and timers may run at any time.

use foreclick_domain::{Address, Heap, Key, Kind, Object, Value, mix, name, slots};

use super::search::{NextTurn, World};
use crate::events::target::short_name;
use crate::ledger::{Callback, Ledger, intern};

/// A page has had these by the time that it is loaded.
const LOAD_EVENTS: [&str; 4] = ["load", "DOMContentLoaded", "readystatechange", "pageshow"];

pub struct PageWorld;

/// The objects that an array in a slot may hold, each with whether it surely does.
fn members(heap: &Heap, holder: &Object, key: &Key) -> Vec<(Address, bool)> {
    let Some(lists) = holder.get(key) else { return Vec::new() };
    let set = lists.set();
    let arrays = set.objects().iter().filter_map(|&list| heap.get(list));
    let values = arrays.flat_map(|array| array.elements.iter().chain([&array.rest]));
    let mut all: Vec<_> = values
        .flat_map(|it| {
            it.set().objects().iter().map(|&one| (one, it.is_known() && lists.is_known())).collect::<Vec<_>>()
        })
        .collect();
    all.sort();
    all.dedup_by_key(|(address, _)| *address);
    all
}

/// A listener with its target, or a timer.
struct Waiter<'a> {
    address: Address,
    target: Option<Address>,
    object: &'a Object,
    is_certain: bool,
}

fn waiters(heap: &Heap) -> Vec<Waiter<'_>> {
    let lists = heap.written().flat_map(|(address, holder)| {
        let (target, key) = if address == Address::PAGE {
            (None, slots::timers())
        } else {
            (Some(address), slots::listeners())
        };
        members(heap, holder, key).into_iter().map(move |member| (target, member))
    });
    let waiter = |(target, (address, is_certain))| {
        Some(Waiter { address, target, object: heap.get(address)?, is_certain })
    };
    let is_past = |it: &Waiter<'_>| LOAD_EVENTS.iter().any(|name| it.event_type().is(name));
    lists.filter_map(waiter).filter(|it| !is_past(it)).collect()
}

impl Waiter<'_> {
    fn event_type(&self) -> foreclick_domain::Str {
        self.object
            .get(slots::event_type())
            .and_then(Value::as_string)
            .cloned()
            .unwrap_or_else(|| "timer".into())
    }

    fn code(&self, heap: &Heap) -> u64 {
        let callback = self.object.get(slots::callback()).and_then(|it| heap.get(it.as_object()?));
        let function = match callback.map(|it| &it.kind) {
            Some(Kind::Closure { function, .. }) => mix(function.script.0.into(), function.index.0.into()),
            _ => 0,
        };
        mix(function, self.event_type().fingerprint())
    }
}

impl World for PageWorld {
    fn hook(&self) -> &'static Key {
        name!("runAnyHandler")
    }

    fn moves(&self, heap: &Heap, ledger: &mut Ledger) -> Vec<NextTurn> {
        let step = |waiter: Waiter<'_>| {
            let source = waiter.target.map_or("window".into(), |target| short_name(heap, target));
            let origin = Some(intern(&mut ledger.origins, (waiter.code(heap), None)));
            let callback = Callback { event: waiter.event_type(), source: source.as_str().into(), origin };
            NextTurn {
                entry: (Object::bare().with(slots::waiter(), waiter.address))
                    .with(slots::current_target(), waiter.target.map_or(Value::UNDEFINED, Value::from)),
                // A listener may run again, and must then make other objects.
                identity: waiter.address.part(ledger.turns.len() as u64),
                handler: intern(&mut ledger.callbacks, callback),
                root: None,
                is_certain: waiter.is_certain,
                is_surprise: false,
            }
        };
        waiters(heap).into_iter().map(step).collect()
    }

    fn waiting(&self, heap: &Heap) -> Vec<u64> {
        waiters(heap).iter().map(|waiter| waiter.code(heap)).collect()
    }
}
