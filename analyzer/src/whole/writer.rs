//! Writes into the ledger what a turn does with tasks, events and files.
//!
//! A path's mark is its last node in the ledger. A *token*, which the models get as the answer to a signal, is an index
//! into one of the ledger's tables. It is a string, since a join keeps strings apart.

use foreclick_domain::{Address, Basis, Key, Str, Value, mix, slots};
use foreclick_graphs::Node;
use foreclick_interpreter::{MAX_CASES, Mark, Monitor, Signal, View};
use foreclick_ir::{Dialect, Instruction};

use super::tasks;
use crate::events::place_naming;
use crate::ledger::{Access, Callback, Effect, EventSite, Ledger, Mode, Outlook, Resource, intern};

/// By how many calls the places that make tasks are told apart.
const CALLS_OF_AN_ORIGIN: usize = 3;
/// How far from a value that opaque code gets other objects count as given too.
const DEPTH_OF_AN_ESCAPE: u32 = 2;

const OUTLOOKS: [(&str, Outlook); 4] = [
    ("never", Outlook::Never),
    ("past", Outlook::Past),
    ("own", Outlook::Own),
    ("modelled", Outlook::Modelled),
];

const MODES: [(&str, Mode); 7] = [
    ("list", Mode::List),
    ("write", Mode::Write),
    ("pipe", Mode::Pipe),
    ("make", Mode::Make),
    ("remove", Mode::Remove),
    ("close", Mode::Close),
    ("end", Mode::End),
];

/// It follows the ledger's last turn.
pub struct LedgerWriter<'a> {
    pub ledger: &'a mut Ledger,
    /// One for each path that has finished.
    pub ends: Vec<TurnEnd>,
}

/// How a path of a turn has finished.
pub struct TurnEnd {
    pub node: Node,
    pub is_sure: bool,
    pub has_tested_opaque: bool,
}

impl Monitor for LedgerWriter<'_> {
    fn signal(&mut self, signal: Signal<'_>, view: &mut View<'_, '_>) -> Option<Value> {
        match signal {
            Signal::Origin => return Some(token(self.origin(view))),
            Signal::IsIdle => return Some(tasks::is_idle(view.heap())),
            Signal::BeginAccess(access) => return self.begin(view, access).map(token),
            Signal::Register { emitter, event_type, listener, outlook } => {
                let site = self.event_site(view, emitter, event_type, true);
                let listen = intern(
                    &mut self.ledger.listens,
                    EventSite { listener: view.app_function(listener), ..site },
                );
                let outlook = among(&OUTLOOKS, outlook).unwrap_or(Outlook::Open);
                view.diverge(mix(emitter.bits(), listen.into()));
                self.record(view, Effect::Listen { listen, emitter, outlook });
                return Some(token(listen));
            }
            Signal::Announce { emitter, event_type, is_of_a_script } => {
                let site = self.event_site(view, emitter, event_type, is_of_a_script);
                let emit = intern(&mut self.ledger.emits, site);
                self.record(view, Effect::Emit { emit, emitter });
                return Some(token(emit));
            }
            Signal::Deliver { event, listener } => {
                let listens: Vec<_> = indexes(listener).into_iter().map(Some).collect();
                for emit in indexes(event) {
                    for &listen in if listens.is_empty() { &[None] } else { &listens[..] } {
                        self.record(view, Effect::Deliver(emit, listen));
                    }
                }
            }
            Signal::Schedule { task } => self.schedule(view, task),
            Signal::Unschedule { task } => {
                view.diverge(!task.bits());
                tasks::remove(view.heap_mut(), task);
            }
            Signal::EndAccess { token } => {
                for access in indexes(token) {
                    self.record(view, Effect::Finish(access));
                }
            }
            Signal::Exit => self.record(view, Effect::Exit),
            Signal::Print(text) => self.record(view, Effect::Print(text.to_string())),
            Signal::Misuse { value, is_conversion } => self.note_misuse(view, value, is_conversion),
            Signal::Expose(value) => self.expose(view, value, DEPTH_OF_AN_ESCAPE),
            Signal::Share { emitter } => self.note_who_holds(view, emitter),
            Signal::OptionalRead => {
                let reader = view.frame_outside_models();
                self.ledger
                    .optional_reads
                    .extend(reader.map(|it| it.code.span_of(it.instruction().site.whole)));
            }
            Signal::MissingModule { importer, specifier } => {
                _ = self.ledger.wanted.insert((importer, specifier.into()))
            }
            Signal::Finish => {
                self.record(view, Effect::End);
                self.ends.push(TurnEnd {
                    node: view.mark(),
                    is_sure: !view.path().is_doubted(),
                    has_tested_opaque: view.path().has_tested(Basis::OPAQUE),
                });
            }
            Signal::Entry(_)
            | Signal::WatchedCall { .. }
            | Signal::Listen { .. }
            | Signal::Dispatch { .. } => {}
        }
        None
    }

    fn follows_instructions(&self) -> bool {
        true
    }

    fn instruction(&mut self, instruction: &Instruction, view: &mut View<'_, '_>) {
        self.follow_variables(view, instruction);
    }

    fn join(&mut self, marks: [Mark; 2], position: u64) -> Option<Mark> {
        Some(self.ledger.add(Effect::Meeting, position, false, &marks))
    }
}

impl LedgerWriter<'_> {
    /// Adds an effect to the running path.
    pub fn record(&mut self, view: &mut View<'_, '_>, effect: Effect) {
        let is_sure = !view.path().is_doubted() && self.ledger.turns.last().is_some_and(|turn| turn.is_sure);
        view.set_mark(self.ledger.add(effect, view.position(), is_sure, &[view.mark()]));
    }

    fn origin(&mut self, view: &View<'_, '_>) -> u32 {
        let calls = view.frames().filter(|frame| frame.code.dialect != Dialect::Model);
        let hash = calls.take(CALLS_OF_AN_ORIGIN).map(|frame| frame.rank()).fold(0, mix);
        intern(&mut self.ledger.origins, (hash, view.place().map(|place| place.focus())))
    }

    fn schedule(&mut self, view: &mut View<'_, '_>, task: Address) {
        let callback = Callback {
            event: text_in(view, task, slots::event()),
            source: text_in(view, task, slots::source()),
            origin: indexes(&slot_of(view, task, slots::origin())).first().copied(),
        };
        let handler = intern(&mut self.ledger.callbacks, callback);
        tasks::add(view.heap_mut(), task, handler);
        view.diverge(task.bits());
        self.record(view, Effect::Schedule { task, handler });
    }

    fn note_who_holds(&mut self, view: &View<'_, '_>, emitter: Address) {
        if view.caller() == Some(Dialect::Library) {
            self.ledger.shared.insert(emitter);
        }
        let parent = |it: &Address| view.heap().get(*it)?.prototype.as_object();
        let ancestors = || std::iter::successors(parent(&emitter), parent).take(8).collect();
        self.ledger.ancestors.entry(emitter).or_insert_with(ancestors);
    }

    /// With `is_of_a_script`, the call of a script has led here.
    fn event_site(
        &mut self,
        view: &View<'_, '_>,
        emitter: Address,
        event_type: &Value,
        is_of_a_script: bool,
    ) -> EventSite {
        let event_type = Key::of(event_type).filter(|_| event_type.is_known()).map(|key| key.to_string());
        let mut place = None;
        if is_of_a_script {
            self.note_who_holds(view, emitter);
            let caller = view.frame_outside_models();
            self.ledger
                .calls_made
                .extend(caller.map(|it| (it.code.id.script, it.instruction().site.focus.start)));
            place = place_naming(view, event_type.as_deref().unwrap_or_default());
        }
        EventSite {
            place,
            is_direct: is_of_a_script && view.caller() == Some(Dialect::App),
            event_type,
            noun: text_in(view, emitter, slots::noun()),
            listener: None,
        }
    }

    /// An operation that the app has not brought about is left out.
    fn begin(&mut self, view: &mut View<'_, '_>, access: Address) -> Option<u32> {
        let origin = indexes(&slot_of(view, access, slots::origin())).first().copied();
        let of_origin = || self.ledger.origins.get_index(origin? as usize)?.1;
        let span = if origin.is_some() { of_origin()? } else { view.place()?.focus() };
        let access = Access {
            owner: slot_of(view, access, slots::owner()).as_object().unwrap_or(access),
            resource: match slot_of(view, access, slots::resource()) {
                Value::String(path) => Resource::Path(path.to_string()),
                other => Resource::Other(other.fingerprint()),
            },
            mode: among(&MODES, &text_in(view, access, slots::mode())).unwrap_or(Mode::Read),
            span,
            name: text_in(view, access, slots::name()),
            is_blind: slot_of(view, access, slots::is_blind()) == true.into(),
            is_synchronous: slot_of(view, access, slots::is_synchronous()) == true.into(),
        };
        let is_synchronous = access.is_synchronous;
        let index = intern(&mut self.ledger.accesses, access);
        self.record(view, Effect::Begin(index));
        if is_synchronous {
            self.record(view, Effect::Finish(index));
        }
        Some(index)
    }

    fn expose(&mut self, view: &View<'_, '_>, value: &Value, depth: u32) {
        for &address in value.set().objects() {
            let Some(object) = view.heap().get(address) else { continue };
            // Node's own classes are at hand everywhere, and say nothing of who holds an instance.
            if object.get(slots::is_of_node()).is_some() {
                continue;
            }
            let is_visible = |key: &Key| depth > 0 && !matches!(key, Key::Slot(_));
            let named = object.named().filter(|(key, _)| is_visible(key)).map(|(_, it)| &it.value);
            let inner: Vec<Value> =
                named.chain(object.elements.iter().filter(|_| depth > 0)).cloned().collect();
            self.ledger.escaped.insert(address);
            inner.iter().for_each(|value| self.expose(view, value, depth - 1));
        }
    }
}

fn slot_of(view: &View<'_, '_>, object: Address, key: &Key) -> Value {
    view.heap().read(object, key).map_or(Value::UNDEFINED, |value| view.resolve(value))
}

fn text_in(view: &View<'_, '_>, object: Address, key: &Key) -> Str {
    slot_of(view, object, key).as_string().cloned().unwrap_or_else(|| "".into())
}

fn token(index: u32) -> Value {
    index.to_string().as_str().into()
}

/// The indexes that a token may stand for.
fn indexes(token: &Value) -> Vec<u32> {
    let constants = token.set().constants(MAX_CASES).unwrap_or_default();
    constants.iter().filter_map(|it| it.as_string()?.as_index()).collect()
}

fn among<T: Copy>(table: &[(&str, T)], name: &Str) -> Option<T> {
    table.iter().find(|(known, _)| name.is(known)).map(|(_, it)| *it)
}
