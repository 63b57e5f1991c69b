//! Intrinsics that call, and that report.

use foreclick_domain::{Address, Kind, Object, Types, Value};
use foreclick_ir::Dialect;

use super::Native::{self, OnObject, Plain};
use crate::machine::read::maybe;
use crate::machine::state::Delivery;
use crate::machine::{Flow, Interrupt, Machine, is_untracked};
use crate::observation::Failure;

pub static NATIVES: &[(&str, Native)] = &[
    (
        "call",
        Plain(|machine, call| {
            Err(machine.call(call.get(0), call.get(1), call.from(2), Delivery::To(call.to)))
        }),
    ),
    (
        "apply",
        Plain(|machine, call| {
            let arguments = machine.spread(call.get(2))?;
            Err(machine.call(call.get(0), call.get(1), &arguments, Delivery::To(call.to)))
        }),
    ),
    (
        "construct",
        Plain(|machine, call| {
            let arguments = machine.spread(call.get(1))?;
            let new_target = if call.get(2).is_nullish() { call.get(0) } else { call.get(2) };
            Err(machine.construct(call.get(0), &arguments, new_target, Delivery::To(call.to)))
        }),
    ),
    (
        "isConstructor",
        Plain(|machine, call| match call.get(0) {
            Value::Object(address) => Ok((address.is_callable() && machine.is_constructor(address)).into()),
            opaque if is_untracked(&opaque) => Ok(maybe(&opaque)),
            joined if joined.types().contains(Types::FUNCTION) => Err(Interrupt::Split(joined)),
            _ => Ok(false.into()),
        }),
    ),
    (
        "sourceOf",
        OnObject(Types::STRING, |machine, address, _| {
            let code = match machine.state.heap.get(address).map(|object| &object.kind) {
                Some(Kind::Closure { function, .. }) => machine.program.code(*function),
                _ => None,
            };
            let code = code.filter(|code| code.dialect != Dialect::Model);
            Ok(code.map_or(Value::UNDEFINED, |code| machine.program.text(code.span).into()))
        }),
    ),
    (
        "resume",
        OnObject(Types::ANY, |machine, coroutine, call| {
            machine.resume(call.to, coroutine, call.get(1), call.get(2))
        }),
    ),
    ("evaluate", Plain(|machine, call| machine.evaluate(&call.get(0), Delivery::To(call.to)))),
    (
        "blame",
        Plain(|machine, call| {
            machine.blame(&call.get(0), call.get(1).truthiness() == Some(true));
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "uncaught",
        Plain(|machine, call| Err(machine.uncaught(&call.get(0), call.get(1).truthiness() == Some(true)))),
    ),
    (
        "trace",
        Plain(|machine, call| {
            let words: Vec<String> = call.arguments.iter().map(|value| machine.describe(value)).collect();
            machine.run.output.push(words.join(" "));
            Ok(Value::UNDEFINED)
        }),
    ),
];

impl Machine<'_, '_> {
    fn evaluate(&mut self, text: &Value, delivery: Delivery) -> Flow<Value> {
        let Some(source) = text.as_string().and_then(|text| self.program.evaluated(text)) else {
            return Ok(self.opaque("eval of unknown text"));
        };
        let script = match &source.script {
            Ok(script) => script,
            Err(error) => return Err(self.raise(Failure::Thrown, "SyntaxError", &error.message)),
        };
        let kind = Kind::Closure { function: script.functions[0].id, scope: None };
        let closure = self.allocate(Object::new(kind, Address::FUNCTION_PROTOTYPE.into()));
        Err(self.call(closure.into(), Address::GLOBAL.into(), &[], delivery))
    }
}
