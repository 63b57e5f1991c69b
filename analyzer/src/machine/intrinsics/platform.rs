//! Intrinsics with which the models of Node.js tell the ledger of tasks, events and operations.
//!
//! A *token* is an index into one of the ledger's tables. It is a string, since a join keeps strings apart.

use foreclick_domain::{Address, Key, Str, Types, Value, ValueSet, mix, slot};
use foreclick_ir::Dialect;
use foreclick_model::Span;

use super::Call;
use super::Native::{self, OnObject, Plain};
use crate::machine::fork::MAX_CASES;
use crate::machine::{Interrupt, Machine};
use crate::whole::ledger::{Access, Callback, Effect, EventSite, Mode, Outlook, Resource, intern};
use crate::whole::tasks;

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

pub static NATIVES: &[(&str, Native)] = &[
    ("origin", Plain(|machine, _| Ok(token(machine.origin())))),
    ("schedule", OnObject(Types::ANY, |machine, task, _| Ok(done(machine.schedule(task))))),
    (
        "unschedule",
        OnObject(Types::ANY, |machine, task, _| {
            machine.diverge(!task.bits());
            tasks::remove(&mut machine.state.heap, task);
            Ok(Value::UNDEFINED)
        }),
    ),
    ("isIdle", Plain(|machine, _| Ok(tasks::is_idle(&machine.state.heap)))),
    (
        "exit",
        Plain(|machine, _| {
            machine.record(Effect::Exit);
            Err(Interrupt::Stop)
        }),
    ),
    (
        "diverge",
        Plain(|machine, _| {
            machine.diverge(machine.state.frame.moment());
            machine.state.path.push(true.into(), true, None);
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "doubt",
        Plain(|machine, _| {
            if machine.ledger.is_some() {
                machine.state.path.doubt();
            }
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "register",
        OnObject(Types::STRING, |machine, emitter, call| Ok(token(machine.register(emitter, call)))),
    ),
    (
        "announce",
        OnObject(Types::STRING, |machine, emitter, call| Ok(token(machine.announce(emitter, call)))),
    ),
    (
        "deliver",
        Plain(|machine, call| {
            let listens: Vec<_> = indexes(&call.get(1)).into_iter().map(Some).collect();
            for emit in indexes(&call.get(0)) {
                for &listen in if listens.is_empty() { &[None] } else { &listens[..] } {
                    machine.record(Effect::Deliver(emit, listen));
                }
            }
            Ok(Value::UNDEFINED)
        }),
    ),
    ("begin", OnObject(Types::STRING, |machine, access, _| Ok(token(machine.begin(access))))),
    (
        "finish",
        Plain(|machine, call| {
            indexes(&call.get(0)).into_iter().for_each(|access| machine.record(Effect::Finish(access)));
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "use",
        Plain(|machine, call| {
            machine.note_misuse(&call.get(0), false);
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "expose",
        Plain(|machine, call| {
            machine.expose(&call.get(0), DEPTH_OF_AN_ESCAPE);
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "optional",
        Plain(|machine, _| {
            let reader = machine.state.frame_outside_models();
            let read = reader.map(|frame| frame.code.span_of(frame.instruction().site.whole));
            machine.ledger.iter_mut().for_each(|ledger| ledger.optional_reads.extend(read));
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "share",
        OnObject(Types::ANY, |machine, emitter, _| {
            machine.note_who_holds(emitter);
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "print",
        Plain(|machine, call| {
            call.get(0)
                .as_string()
                .into_iter()
                .for_each(|text| machine.record(Effect::Print(text.to_string())));
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "isCaught",
        Plain(|machine, _| {
            let mut frames = machine.state.frames().filter(|frame| frame.code.dialect != Dialect::Model);
            Ok(frames.any(|frame| frame.instruction().handler.is_some_and(|it| it.catches)).into())
        }),
    ),
    (
        "calledName",
        Plain(|machine, _| Ok(machine.call_site().map_or("", |it| machine.program.text(it)).into())),
    ),
    ("whyOpaque", Plain(|_, call| Ok(call.get(0).opacity().cloned().unwrap_or_else(|| "".into()).into()))),
    ("anyObject", Plain(|_, _| Ok(Value::one_of(ValueSet::of_types(Types::OBJECT))))),
    ("anyFunction", Plain(|_, _| Ok(Value::one_of(ValueSet::of_types(Types::FUNCTION))))),
];

fn done<T>(_: T) -> Value {
    Value::UNDEFINED
}

fn token(index: Option<u32>) -> Value {
    index.map_or(Value::UNDEFINED, |index| index.to_string().as_str().into())
}

/// Those that a token may stand for.
fn indexes(token: &Value) -> Vec<u32> {
    let constants = token.set().constants(MAX_CASES).unwrap_or_default();
    constants.iter().filter_map(|it| it.as_string()?.as_index()).collect()
}

fn among<T: Copy>(table: &[(&str, T)], name: &Str) -> Option<T> {
    table.iter().find(|(known, _)| name.is(known)).map(|(_, it)| *it)
}

impl Machine<'_, '_> {
    /// The name in the call that has led into the models.
    fn call_site(&self) -> Option<Span> {
        let frame = self.state.frame_outside_models()?;
        Some(frame.code.span_of(frame.instruction().site.focus))
    }

    fn slot_of(&self, object: Address, key: &Key) -> Value {
        self.state.heap.read(object, key).map_or(Value::UNDEFINED, |value| self.state.facts.resolve(value))
    }

    fn text_in(&self, object: Address, key: &Key) -> Str {
        self.slot_of(object, key).as_string().cloned().unwrap_or_else(|| "".into())
    }

    fn origin(&mut self) -> Option<u32> {
        let calls = self.state.frames().filter(|frame| frame.code.dialect != Dialect::Model);
        let hash = calls.take(CALLS_OF_AN_ORIGIN).map(|frame| frame.rank()).fold(0, mix);
        let span = self.place().map(|place| place.focus());
        Some(intern(&mut self.ledger.as_mut()?.origins, (hash, span)))
    }

    fn schedule(&mut self, task: Address) -> Option<()> {
        let callback = Callback {
            event: self.text_in(task, slot!("event")),
            source: self.text_in(task, slot!("source")),
            origin: indexes(&self.slot_of(task, slot!("origin"))).first().copied(),
        };
        let handler = intern(&mut self.ledger.as_mut()?.callbacks, callback);
        tasks::add(&mut self.state.heap, task, handler);
        self.diverge(task.bits());
        self.record(Effect::Schedule { task, handler });
        Some(())
    }

    fn note_who_holds(&mut self, emitter: Address) {
        let is_of_a_package = self.caller() == Some(Dialect::Library);
        let parent = |it: &Address| self.state.heap.get(*it)?.prototype.as_object();
        if let Some(ledger) = &mut self.ledger {
            ledger.shared.extend(is_of_a_package.then_some(emitter));
            let ancestors = || std::iter::successors(parent(&emitter), parent).take(8).collect();
            ledger.ancestors.entry(emitter).or_insert_with(ancestors);
        }
    }

    /// With `is_of_a_script`, the call of a script has led here.
    fn event_site(&mut self, emitter: Address, event_type: &Value, is_of_a_script: bool) -> EventSite {
        let event_type = Key::of(event_type).filter(|_| event_type.is_known()).map(|key| key.to_string());
        if is_of_a_script {
            let call = self.call_site().map(|span| (span.script, span.start));
            self.note_who_holds(emitter);
            self.ledger.iter_mut().for_each(|ledger| ledger.calls_made.extend(call));
        }
        EventSite {
            place: self.place_naming(event_type.as_deref().unwrap_or_default()).filter(|_| is_of_a_script),
            is_direct: is_of_a_script && self.caller() == Some(Dialect::App),
            event_type,
            noun: self.text_in(emitter, slot!("noun")),
            listener: None,
        }
    }

    fn register(&mut self, emitter: Address, call: &Call) -> Option<u32> {
        let site = self.event_site(emitter, &call.get(1), true);
        let site = EventSite { listener: self.app_function(&call.get(2)), ..site };
        let listen = intern(&mut self.ledger.as_mut()?.listens, site);
        let outlook = among(&OUTLOOKS, &call.text(3)).unwrap_or(Outlook::Open);
        self.diverge(mix(emitter.bits(), listen.into()));
        self.record(Effect::Listen { listen, emitter, outlook });
        Some(listen)
    }

    fn announce(&mut self, emitter: Address, call: &Call) -> Option<u32> {
        let site = self.event_site(emitter, &call.get(1), call.get(2).truthiness() == Some(true));
        let emit = intern(&mut self.ledger.as_mut()?.emits, site);
        self.record(Effect::Emit { emit, emitter });
        Some(emit)
    }

    /// One that the app has not brought about is left out.
    fn begin(&mut self, access: Address) -> Option<u32> {
        let origin = indexes(&self.slot_of(access, slot!("origin"))).first().copied();
        let of_origin = || self.ledger.as_ref()?.origins.get_index(origin? as usize)?.1;
        let span = if origin.is_some() { of_origin()? } else { self.place()?.focus() };
        let access = Access {
            owner: self.slot_of(access, slot!("owner")).as_object().unwrap_or(access),
            resource: match self.slot_of(access, slot!("resource")) {
                Value::String(path) => Resource::Path(path.to_string()),
                other => Resource::Other(other.fingerprint()),
            },
            mode: among(&MODES, &self.text_in(access, slot!("mode"))).unwrap_or(Mode::Read),
            span,
            name: self.text_in(access, slot!("name")),
            is_blind: self.slot_of(access, slot!("isBlind")) == true.into(),
            is_synchronous: self.slot_of(access, slot!("isSynchronous")) == true.into(),
        };
        let is_synchronous = access.is_synchronous;
        let index = intern(&mut self.ledger.as_mut()?.accesses, access);
        self.record(Effect::Begin(index));
        if is_synchronous {
            self.record(Effect::Finish(index));
        }
        Some(index)
    }

    fn expose(&mut self, value: &Value, depth: u32) {
        for &address in value.set().objects() {
            let Some(object) = self.state.heap.get(address) else { continue };
            // Node's own classes are at hand everywhere, and say nothing of who holds an instance.
            if object.get(slot!("isOfNode")).is_some() {
                continue;
            }
            let is_visible = |key: &Key| depth > 0 && !matches!(key, Key::Slot(_));
            let named = object.named().filter(|(key, _)| is_visible(key)).map(|(_, it)| &it.value);
            let inner: Vec<Value> =
                named.chain(object.elements.iter().filter(|_| depth > 0)).cloned().collect();
            self.ledger.iter_mut().for_each(|ledger| _ = ledger.escaped.insert(address));
            inner.iter().for_each(|value| self.expose(value, depth - 1));
        }
    }
}
