//! The pending tasks of a Node.js program, and which of them can run next.
//!
//! One object lists them, oldest first, each under a key of its own, so that a join keeps them apart.

use foreclick_domain::{Address, Heap, Key, Object, Types, Value, ValueSet, mix, name, slots};
use foreclick_graphs::handler::Handler;

use super::search::{NextTurn, World};

fn list() -> Address {
    Address::PAGE.part(0x7a5c)
}

fn key_of(task: Address) -> Key {
    Key::slot(&task.bits().to_string())
}

pub fn prepare(heap: &mut Heap) {
    heap.insert(list(), Object::bare());
}

pub fn add(heap: &mut Heap, task: Address, handler: Handler) {
    remove(heap, task);
    heap.get_mut(task).into_iter().for_each(|it| it.set(slots::handler(), f64::from(handler).into()));
    heap.get_mut(list()).into_iter().for_each(|list| list.set(&key_of(task), task.into()));
}

pub fn remove(heap: &mut Heap, task: Address) {
    heap.get_mut(list()).into_iter().for_each(|list| list.remove(&key_of(task)));
}

/// Whether nothing keeps the process alive.
pub fn is_idle(heap: &Heap) -> Value {
    let mut is_certain = true;
    for task in pending(heap) {
        match task.flag(slots::holds()) {
            Some(true) if task.is_certain => return false.into(),
            Some(false) => {}
            _ => is_certain = false,
        }
    }
    if is_certain { true.into() } else { Value::one_of(ValueSet::of_types(Types::BOOLEAN)) }
}

struct Task<'a> {
    address: Address,
    object: &'a Object,
    /// False if only some of the joined states have it.
    is_certain: bool,
}

fn pending(heap: &Heap) -> impl Iterator<Item = Task<'_>> {
    heap.get(list()).into_iter().flat_map(Object::named).filter_map(|(_, property)| {
        let address =
            property.value.as_object().or_else(|| property.value.set().objects().first().copied())?;
        Some(Task { address, object: heap.get(address)?, is_certain: property.value.is_known() })
    })
}

impl Task<'_> {
    fn flag(&self, key: &Key) -> Option<bool> {
        self.object.get(key).map_or(Some(false), Value::truthiness)
    }

    /// NaN if it is not known, so that no comparison holds.
    fn number(&self, key: &Key) -> f64 {
        self.object.get(key).and_then(Value::as_number).unwrap_or(f64::NAN)
    }

    fn is_in(&self, lane: &str) -> bool {
        self.object.get(slots::lane()).and_then(Value::as_string).is_some_and(|it| it.is(lane))
    }
}

/// What the tasks that are surely pending keep a timer or an immediate waiting for.
struct Queue {
    /// Of the timers so far.
    least_delay: f64,
    /// Of all timers that are on time.
    first_due: f64,
    has_immediate: bool,
    /// An immediate that I/O has set runs before any timer. One that the start or a timer has set runs before those
    /// that are due later.
    timers_wait_from: f64,
}

impl Queue {
    fn new(tasks: &[Task<'_>]) -> Self {
        let certain = |lane| tasks.iter().filter(move |task| task.is_certain && task.is_in(lane));
        let punctual = certain("timer").filter(|timer| timer.flag(slots::is_punctual()) == Some(true));
        Self {
            least_delay: f64::INFINITY,
            first_due: punctual.map(|timer| timer.number(slots::due())).fold(f64::INFINITY, f64::min),
            has_immediate: false,
            timers_wait_from: (certain("immediate").map(|it| it.number(slots::timers_wait_from())))
                .fold(f64::INFINITY, f64::min),
        }
    }

    /// Asked for each task in turn.
    fn admits(&mut self, task: &Task<'_>) -> bool {
        if task.is_in("immediate") {
            let is_first = !self.has_immediate;
            self.has_immediate |= task.is_certain;
            return is_first;
        }
        if !task.is_in("timer") {
            return !task.is_in("idle");
        }
        let (delay, due) = (task.number(slots::delay()), task.number(slots::due()));
        let waits = self.least_delay <= delay || self.first_due < due || self.timers_wait_from <= due;
        self.least_delay = if task.is_certain { self.least_delay.min(delay) } else { self.least_delay };
        !waits
    }
}

pub struct NodeWorld;

impl World for NodeWorld {
    fn hook(&self) -> &'static Key {
        name!("runTurn")
    }

    fn moves(&self, heap: &Heap, _: &mut crate::ledger::Ledger) -> Vec<NextTurn> {
        let tasks: Vec<_> = pending(heap).collect();
        let (mut queue, is_surprised) = (Queue::new(&tasks), self.is_surprised(heap));
        let admitted = tasks.iter().filter(|task| queue.admits(task));
        let admitted = admitted.filter(|task| !(is_surprised && task.is_in("surprise")));
        let step = |task: &Task<'_>| NextTurn {
            entry: Object::bare().with(slots::task(), task.address),
            identity: task.address,
            handler: task.object.get(slots::handler()).map_or(0.0, |it| it.set().numbers.min) as Handler,
            root: task.object.get(slots::root()).and_then(Value::as_object),
            is_certain: task.is_certain,
            is_surprise: task.is_in("surprise"),
        };
        admitted.map(step).collect()
    }

    fn waiting(&self, heap: &Heap) -> Vec<u64> {
        pending(heap).map(|task| task.number(slots::handler()).to_bits()).collect()
    }

    fn is_surprised(&self, heap: &Heap) -> bool {
        heap.read(Address::PAGE, slots::surprise()).is_some_and(|it| it.truthiness() == Some(true))
    }

    fn has_failed(&self, heap: &Heap) -> bool {
        heap.read(Address::PAGE, slots::surprise())
            .and_then(Value::as_string)
            .is_some_and(|it| it.is("failure"))
    }

    fn order(&self, heap: &Heap) -> u64 {
        let queued = pending(heap).filter(|task| task.is_in("timer") || task.is_in("immediate"));
        queued.map(|task| task.address.bits()).fold(0, mix)
    }
}
