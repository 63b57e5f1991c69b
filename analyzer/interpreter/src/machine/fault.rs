//! Exceptions, and whose fault they are.
//!
//! An error carries its [`Fault`] through `catch`, rethrow and promises, and is an alarm only if it gets
//! all the way out.

use foreclick_domain::{Key, Reason, Types, Value, ValueSet, name, slots};
use foreclick_ir::Dialect;
use foreclick_operations::operators::HAS_TYPE;

use super::fork::can_enumerate;
use super::frame::Delivery;
use super::read::Found;
use super::{Control, Ending, Interrupt, Machine};
use crate::Signal;
use crate::observation::{AppSite, Failure, Fault, Observation};

const FRAMES_IN_A_BACKTRACE: usize = 6;
const MAX_SUBJECT_LENGTH: usize = 60;

impl Machine<'_> {
    pub(super) fn place(&self) -> Option<AppSite> {
        let (depth, frame) =
            self.state.frames().enumerate().find(|(_, frame)| frame.code.dialect == Dialect::App)?;
        Some(AppSite { script: frame.code.id.script, site: frame.instruction().site, direct: depth == 0 })
    }

    /// The innermost frames, for finding a fault in a model.
    pub(super) fn backtrace(&self) -> String {
        let positions = self.state.frames().take(FRAMES_IN_A_BACKTRACE).filter_map(|frame| {
            Some(self.program.source(frame.code.id.script)?.position(frame.instruction().site.focus.start))
        });
        positions.collect::<Vec<_>>().join(" < ")
    }

    pub(super) fn subject_text(&self) -> &str {
        let frame = &self.state.frame;
        let text = self.program.text(frame.code.span_of(frame.instruction().site.subject));
        if text.is_empty() || text.len() > MAX_SUBJECT_LENGTH { "the value" } else { text }
    }

    fn fault_here(&mut self, failure: Failure, mild: bool) -> Option<usize> {
        let fault = Fault {
            failure,
            place: self.place()?,
            mild,
            message: None,
            is_in_a_library: self.caller() == Some(Dialect::Library),
        };
        Some(
            self.faults
                .iter()
                .position(|known| {
                    (&known.failure, known.place, known.mild) == (&fault.failure, fault.place, mild)
                })
                .unwrap_or_else(|| {
                    self.faults.push(fault);
                    self.faults.len() - 1
                }),
        )
    }

    /// Throws an error of the language.
    pub(super) fn raise(&mut self, failure: Failure, class: &str, message: &str) -> Interrupt {
        if self.state.frames().any(|frame| matches!(frame.delivery, Delivery::Raise(_))) {
            self.run
                .endings
                .push(Ending::Threw(format!("{message}, while making an error at {}", self.backtrace())));
            return Interrupt::Stop;
        }
        if let Failure::NullAccess { value, .. } | Failure::NotCallable { value, .. } = &failure {
            self.signal(Signal::Misuse { value, is_conversion: false });
        }
        // A model throws on purpose where the built-in does. Any other failure in it is ours, not the app's.
        let ours = self.state.frame.code.dialect == Dialect::Model && failure != Failure::Thrown;
        let (fault, message) = if ours {
            self.count_opaque(Reason::ModelFailed);
            tracing::debug!("a model failed: {message} at {}", self.backtrace());
            (None, format!("{message} ({})", self.backtrace()))
        } else {
            let fault = self.fault_here(failure, false);
            if let Some(index) = fault {
                self.faults[index].message = Some(format!("{class}: {message}"));
            }
            (fault, message.to_owned())
        };
        self.note_failure(fault);
        if let Some(place) = self.place().filter(|place| place.direct && self.state.path.is_empty()) {
            self.run.failures.push(place.focus());
        }
        self.call_hook(name!("newError"), &[class.into(), message.as_str().into()], Delivery::Raise(fault))
    }

    /// Makes the innermost line of the app the place of an error that has none.
    pub(super) fn blame(&mut self, error: &Value, mild: bool) {
        let blamed = |address| self.state.heap.read(address, slots::fault()).is_some();
        if error.opacity().is_some() {
            self.state.thrown = None;
        } else if mild || !error.set().objects().iter().copied().any(blamed) {
            let earlier = self.fault_of(error).ok().flatten().filter(|_| error.as_object().is_some());
            let fault = match earlier {
                Some(index) => {
                    self.faults.push(Fault { mild, ..self.faults[index].clone() });
                    Some(self.faults.len() - 1)
                }
                None => self.fault_here(Failure::Thrown, mild),
            };
            if fault.is_some() || error.as_object().is_none() {
                self.attach(error, fault);
            }
        }
    }

    pub(super) fn attach(&mut self, error: &Value, fault: Option<usize>) {
        let number = fault.map(|index| Value::from(index.to_string().as_str()));
        for &address in error.set().objects() {
            self.store(address, slots::fault(), number.clone().into());
        }
        if !Types::REFERENCE.contains(error.types()) {
            self.state.thrown = fault;
        }
    }

    fn fault_of(&self, error: &Value) -> Control<Option<usize>> {
        match error {
            Value::Object(address) => {
                let number = self
                    .state
                    .heap
                    .read(*address, slots::fault())
                    .map(|number| self.state.facts.resolve(number));
                match number {
                    Some(joined) if can_enumerate(&joined) => Err(Interrupt::Enumerate(joined)),
                    number => Ok(number.and_then(|number| Some(number.as_string()?.as_index()? as usize))),
                }
            }
            opaque if opaque.opacity().is_some() => Ok(None),
            joined if joined.types().intersects(Types::REFERENCE) => Err(Interrupt::Split(joined.clone())),
            _ => Ok(self.state.thrown),
        }
    }

    pub(super) fn throw(&mut self, error: Value) -> Control {
        // All errors of a turn end at one handler of the models, where a join would mix them.
        if self.mode.is_turn() {
            self.state.diverge(error.as_object().map_or(0, |error| error.bits()));
        }
        loop {
            if let Some(handler) = self.state.frame.instruction().handler {
                self.state.frame.clear_scratch();
                self.state.frame.loops.truncate(handler.loops as usize);
                self.state.frame.position = handler.target;
                self.state.set(handler.exception, error);
                return self.wait_for_others();
            }
            if let Some(coroutine) = self.state.frame.coroutine {
                self.store(coroutine, slots::state(), "done".into());
            }
            let Some(left) = self.state.pop() else { return Err(self.uncaught(&error, false)) };
            // A library or a built-in is taken not to fail on a value that we merely do not know.
            let gets_out = self.state.frame.code.dialect == Dialect::App
                || (left.code.dialect == Dialect::Library && self.state.frame.code.dialect == Dialect::Model);
            if gets_out
                && left.code.dialect != Dialect::App
                && self.state.path.ends_in_guess_after(left.forks)
            {
                // A whole program must not lose its last path.
                if !self.mode.is_turn() || !self.waiting.is_empty() {
                    return Err(Interrupt::Stop);
                }
                self.state.path.doubt();
            }
        }
    }

    pub(super) fn uncaught(&mut self, error: &Value, rejection: bool) -> Interrupt {
        let fault = match self.fault_of(error) {
            Ok(fault) => fault.and_then(|index| self.faults.get(index)),
            Err(interrupt) => return interrupt,
        };
        let error = self.describe(error);
        let observation = fault.map(|fault| Observation::Uncaught { fault, error: &error, rejection });
        if observation.is_none_or(|observation| self.monitor.observe(&observation, &self.state.path)) {
            self.run.endings.push(Ending::Threw(error));
        }
        Interrupt::Stop
    }

    /// A value as a console would show it, without running any code.
    pub(super) fn describe(&self, value: &Value) -> String {
        let Value::Object(address) = value else {
            return match value {
                Value::Symbol(symbol) => {
                    format!("Symbol({})", symbol.description().map(ToString::to_string).unwrap_or_default())
                }
                Value::Unknown(_) => "…".into(),
                _ => value.to_text().map(|text| text.to_string()).unwrap_or_default(),
            };
        };
        let text = |key: &Key, fallback: &Key| match self.look_up(*address, key) {
            Ok(Found::Value(value)) if value.types() == Types::STRING => Some(self.describe(&value)),
            _ => Some(self.state.heap.read(*address, fallback)?.as_string()?.to_string()),
        };
        let parts = [text(name!("name"), slots::name()), text(name!("message"), slots::message())];
        let parts: Vec<String> = parts.into_iter().flatten().filter(|part| !part.is_empty()).collect();
        if parts.is_empty() { "an object".into() } else { parts.join(": ") }
    }

    /// Fails on null and undefined, and gives what else the value may be.
    pub(super) fn check_coercible(
        &mut self,
        value: Value,
        key: Option<&Key>,
        writing: bool,
    ) -> Control<Value> {
        let failing = Types::NULLISH | Types::ABSENT;
        if !value.types().intersects(failing) || super::is_untracked(&value) {
            return Ok(value);
        }
        if value.opacity().is_some() {
            let rest = ValueSet::of_types(Types::ANY - failing);
            let usable = value.types().intersects(rest.types()) && self.state.facts.narrow(&value, &rest);
            return Ok(if usable { self.state.facts.resolve(&value) } else { super::derived_from(&value) });
        }
        if !failing.contains(value.types()) {
            return self.without_types(value, failing);
        } else if !value.is_known() {
            return Err(Interrupt::Split(value));
        }
        let (verb, doing) = if writing { ("set", "setting") } else { ("read", "reading") };
        let detail = key.map(|key| format!(" ({doing} '{key}')")).unwrap_or_default();
        let message = format!("Cannot {verb} properties of {}{detail}", self.describe(&value));
        Err(self.raise(Failure::NullAccess { value, key: key.cloned(), writing }, "TypeError", &message))
    }

    /// Goes on with the value where it has none of these types. Where it has, the instruction runs again.
    pub(super) fn without_types(&mut self, value: Value, types: Types) -> Control<Value> {
        let test = HAS_TYPE.apply(&[value.clone(), f64::from(types.bits()).into()]);
        let guided = self.follow_guide(&test);
        let mut other = self.state.clone();
        if value.opacity().is_none()
            && guided != Some(false)
            && other.assume(&test, true)
            && other.facts.narrow(&value, &ValueSet::of_types(types))
        {
            self.waiting.release(other);
        }
        let rest = ValueSet::of_types(Types::all() - types);
        if guided != Some(true) && self.state.assume(&test, false) && self.state.facts.narrow(&value, &rest) {
            Ok(self.state.facts.resolve(&value))
        } else {
            Err(Interrupt::Stop)
        }
    }
}
