//! Intrinsics of the models of Node.js. Most only pass on to the monitor what happens to tasks, events and files.

use foreclick_domain::{Types, Value, ValueSet};
use foreclick_ir::Dialect;

use super::Native::{self, OnObject, Plain};
use crate::Signal;
use crate::machine::{Control, Interrupt, Machine};

pub(super) static NATIVES: &[(&str, Native)] = &[
    ("origin", Plain(|machine, _| ask(machine, Signal::Origin))),
    ("schedule", OnObject(Types::ANY, |machine, task, _| ask(machine, Signal::Schedule { task }))),
    ("unschedule", OnObject(Types::ANY, |machine, task, _| ask(machine, Signal::Unschedule { task }))),
    ("isIdle", Plain(|machine, _| ask(machine, Signal::IsIdle))),
    ("exit", Plain(|machine, _| ask(machine, Signal::Exit).and(Err(Interrupt::Stop)))),
    (
        "register",
        OnObject(Types::STRING, |machine, emitter, call| {
            let (event_type, listener, outlook) = (&call.get(1), &call.get(2), &call.text(3));
            ask(machine, Signal::Register { emitter, event_type, listener, outlook })
        }),
    ),
    (
        "announce",
        OnObject(Types::STRING, |machine, emitter, call| {
            let is_of_a_script = call.get(2).truthiness() == Some(true);
            ask(machine, Signal::Announce { emitter, event_type: &call.get(1), is_of_a_script })
        }),
    ),
    (
        "deliver",
        Plain(|machine, call| ask(machine, Signal::Deliver { event: &call.get(0), listener: &call.get(1) })),
    ),
    ("begin", OnObject(Types::STRING, |machine, access, _| ask(machine, Signal::BeginAccess(access)))),
    ("finish", Plain(|machine, call| ask(machine, Signal::EndAccess { token: &call.get(0) }))),
    (
        "use",
        Plain(|machine, call| ask(machine, Signal::Misuse { value: &call.get(0), is_conversion: false })),
    ),
    ("expose", Plain(|machine, call| ask(machine, Signal::Expose(&call.get(0))))),
    ("optional", Plain(|machine, _| ask(machine, Signal::OptionalRead))),
    ("share", OnObject(Types::ANY, |machine, emitter, _| ask(machine, Signal::Share { emitter }))),
    (
        "print",
        Plain(|machine, call| match call.get(0) {
            Value::String(text) => ask(machine, Signal::Print(&text)),
            _ => Ok(Value::UNDEFINED),
        }),
    ),
    (
        "diverge",
        Plain(|machine, _| {
            machine.state.diverge(machine.state.frame.moment());
            machine.state.path.push(true.into(), true, None);
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "doubt",
        Plain(|machine, _| {
            if machine.mode.is_turn() {
                machine.state.path.doubt();
            }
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
        Plain(|machine, _| {
            let name =
                machine.state.frame_outside_models().map(|it| it.code.span_of(it.instruction().site.focus));
            Ok(name.map_or("", |name| machine.program.text(name)).into())
        }),
    ),
    ("anyObject", Plain(|_, _| Ok(Value::one_of(ValueSet::of_types(Types::OBJECT))))),
    ("anyFunction", Plain(|_, _| Ok(Value::one_of(ValueSet::of_types(Types::FUNCTION))))),
];

fn ask(machine: &mut Machine<'_>, signal: Signal<'_>) -> Control<Value> {
    Ok(machine.signal(signal).unwrap_or(Value::UNDEFINED))
}
