//! Intrinsics that call, and that report.

use foreclick_domain::{Kind, Types, Value};
use foreclick_ir::Dialect;

use super::Native::{self, OnObject, Plain};
use crate::Signal;
use crate::machine::frame::Delivery;
use crate::machine::read::maybe;
use crate::machine::{Control, Interrupt, Machine, is_untracked};
use crate::observation::{Observation, Sink};
use crate::program::Evaluation;

const SINKS: [(&str, Sink); 7] = [
    ("markup", Sink::Markup),
    ("inert-markup", Sink::InertMarkup),
    ("code", Sink::Code),
    ("script-address", Sink::ScriptAddress),
    ("log", Sink::Log),
    ("storage", Sink::Storage),
    ("address", Sink::Address),
];

pub(super) static NATIVES: &[(&str, Native)] = &[
    ("call", Native::Call),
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
        "isStrict",
        OnObject(Types::BOOLEAN, |machine, address, _| {
            Ok(match machine.state.heap.get(address).map(|object| &object.kind) {
                Some(Kind::Closure { function, .. }) => {
                    machine.program.code(*function).is_some_and(|code| code.strict).into()
                }
                _ => true.into(),
            })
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
        "copyCoroutine",
        OnObject(Types::ANY, |machine, coroutine, _| {
            let copy = machine.state.heap.get(coroutine).cloned();
            Ok(copy.map_or(Value::UNDEFINED, |copy| machine.allocate(copy).into()))
        }),
    ),
    (
        "resume",
        OnObject(Types::ANY, |machine, coroutine, call| {
            machine.resume(call.to, coroutine, call.get(1), call.get(2))
        }),
    ),
    (
        "evaluate",
        Plain(|machine, call| {
            machine.evaluate(&call.get(0), Evaluation::Script, None, Delivery::To(call.to))
        }),
    ),
    (
        "indirectEval",
        Plain(|machine, call| machine.eval(call.get(0), Evaluation::Indirect, None, Delivery::To(call.to))),
    ),
    (
        "loadedModule",
        Plain(|machine, call| Ok(machine.loaded_module(&call.get(0)).unwrap_or(Value::UNDEFINED))),
    ),
    // Only lowering asks for the next four.
    ("newEvalVariables", Plain(|machine, _| Ok(machine.new_eval_variables()))),
    ("hasEvalVariable", Plain(|machine, call| machine.has_eval_variable(call.get(0), call.get(1)))),
    ("receiverFor", Plain(|machine, call| machine.receiver_for(call.get(0)))),
    (
        "declareEvalVariable",
        Plain(|machine, call| {
            machine.declare_eval_variable(call.get(0), call.get(1), call.from(2).first().cloned())?;
            Ok(Value::UNDEFINED)
        }),
    ),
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
    ("badArgument", Plain(|machine, call| machine.bad_argument(&call.get(0), &call.text(1).to_string()))),
    (
        "sink",
        Plain(|machine, call| {
            let kind = call.text(0);
            if let Some(&(_, sink)) = SINKS.iter().find(|(name, _)| kind.is(name)) {
                machine.sink(sink, &call.text(1).to_string(), &call.get(2))?;
            }
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "listen",
        Plain(|machine, call| {
            let (target, event_type, callback) = (&call.get(0), &call.get(1), &call.get(2));
            machine.signal(Signal::Listen {
                target,
                event_type,
                callback,
                capture: call.get(3).truthiness() != Some(false),
            });
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "emit",
        Plain(|machine, call| {
            machine.signal(Signal::Dispatch { target: &call.get(0), event: &call.get(1) });
            Ok(Value::UNDEFINED)
        }),
    ),
    ("spec", Plain(|machine, _| Ok(machine.program.spec.as_ref().map(|spec| &*spec.code).into()))),
    (
        "checkSpec",
        Plain(|machine, _| {
            machine.is_checking_the_spec = true;
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "brokenInvariant",
        Plain(|machine, call| {
            machine.report(&Observation::BrokenInvariant { name: &call.text(0).to_string() })
        }),
    ),
    (
        "failedAssertion",
        Plain(|machine, _| {
            let is_in_a_page = !machine.mode.is_survey() && !machine.mode.is_turn();
            match machine.place() {
                Some(place) if is_in_a_page && machine.caller() == Some(Dialect::App) => {
                    machine.report(&Observation::FailedAssertion { place })
                }
                _ => Ok(Value::UNDEFINED),
            }
        }),
    ),
    ("followUp", Plain(|machine, _| Ok(machine.follow_up()))),
    (
        "trace",
        Plain(|machine, call| {
            let words: Vec<String> = call.arguments.iter().map(|value| machine.describe(value)).collect();
            machine.run.output.push(words.join(" "));
            Ok(Value::UNDEFINED)
        }),
    ),
    ("isCalledByLibrary", Plain(|machine, _| Ok((machine.caller() == Some(Dialect::Library)).into()))),
];

impl Machine<'_> {
    /// Whose code has called the built-in that is running.
    pub(in crate::machine) fn caller(&self) -> Option<Dialect> {
        self.state.frame_outside_models().map(|frame| frame.code.dialect)
    }

    /// Counts only if no library stands between the app and the built-in.
    fn bad_argument(&mut self, argument: &Value, problem: &str) -> Control<Value> {
        let is_direct = self.caller() == Some(Dialect::App);
        let Some(place) = self.place().filter(|_| is_direct && argument.is_known()) else {
            return Ok(Value::UNDEFINED);
        };
        self.report(&Observation::BadArgument { place, problem, argument })
    }

    fn report(&mut self, observation: &Observation<'_>) -> Control<Value> {
        if self.monitor.observe(observation, &self.state.path) {
            Ok(Value::UNDEFINED)
        } else {
            Err(Interrupt::Stop)
        }
    }
}
