//! Generators and async functions: frames that live in the heap while they wait.

use foreclick_domain::{Address, Key, Kind, Object, Reason, Types, Value, name, slots};
use foreclick_ir::{Dialect, Op, Register, Suspension};

use super::fork::can_enumerate;
use super::frame::{Delivery, Frame, Loop};
use super::read::Subscript;
use super::{Control, Interrupt, Machine};

/// The `point` of a coroutine that is running or done.
const NO_POINT: &str = "none";

impl Machine<'_> {
    pub(super) fn start_coroutine(&mut self, hook: &Key, point: u32) -> Interrupt {
        let frame = &self.state.frame;
        let kind = Kind::Coroutine { function: frame.code.id, scope: frame.scope };
        let (callee, delivery, context) = (self.state.get(Register::CALLEE), frame.delivery, frame.context);
        let coroutine = self.allocate(Object::new(kind, Value::NULL));
        self.save(coroutine, "yield", point);
        if self.state.pop().is_none() {
            return self.abandon(Reason::StartInCoroutine);
        }
        let interrupt = self.call_hook(hook, &[coroutine.into(), callee], delivery);
        // The hook takes the place of the frame, which may have been one of several calls of its instruction.
        self.state.frame.context = foreclick_domain::mix(context, self.state.frame.context);
        interrupt
    }

    pub(super) fn suspend(&mut self, value: Value, suspension: Suspension, point: u32) -> Control {
        let Some(coroutine) = self.state.frame.coroutine else {
            return Err(self.abandon(Reason::NoCoroutine));
        };
        let state = match suspension {
            Suspension::Yield => "yield",
            Suspension::Delegate => "delegate",
            Suspension::Await => "await",
        };
        self.save(coroutine, state, point);
        self.store(coroutine, name!("yielded"), value.clone());
        self.leave_frame(value)
    }

    fn save(&mut self, coroutine: Address, state: &str, point: u32) {
        if let Some(object) = self.state.heap.get_mut(coroutine) {
            object.elements.clone_from(&self.state.frame.registers);
            object.set(slots::state(), state.into());
            // A join of strings keeps them apart, where one of numbers would hold all between.
            object.set(slots::point(), point.to_string().as_str().into());
            object.set(slots::loops(), self.state.frame.loops.len().into());
        }
    }

    pub(super) fn resume(
        &mut self,
        to: Register,
        coroutine: Address,
        mode: Value,
        value: Value,
    ) -> Control<Value> {
        let Some(object) = self.state.heap.get(coroutine) else {
            return Ok(self.opaque(Reason::RecordedCoroutine));
        };
        let (&Kind::Coroutine { function, scope }, Some(point)) = (&object.kind, object.get(slots::point()))
        else {
            return Ok(self.opaque(Reason::RecordedCoroutine));
        };
        let point = self.state.facts.resolve(point);
        if can_enumerate(&point) {
            return Err(Interrupt::Enumerate(point));
        }
        if point.as_string().is_some_and(|point| point.is(NO_POINT)) {
            // Only a join pairs a pending resumption with a coroutine that does not wait.
            return Err(Interrupt::Stop);
        }
        let code = self.program.code(function);
        let position = code.and_then(|code| code.resume_points.get(point.as_string()?.as_index()? as usize));
        let (Some(code), Some(&position)) = (code, position) else {
            return Ok(self.opaque(Reason::JoinedCoroutine));
        };

        let delivery = Delivery::To(to);
        let mut frame = Frame::new(code, scope, self.context_for(&coroutine.into(), delivery), delivery);
        frame.registers = object.elements.iter().map(while_waiting).collect();
        let loops = object.get(slots::loops()).and_then(Value::as_number).unwrap_or_default();
        frame.loops.resize(loops as usize, Loop { forks: self.state.forks, ..Loop::default() });
        (frame.position, frame.coroutine) = (position, Some(coroutine));
        if let Op::Suspend { received, mode: mode_register, .. } = frame.instruction().op {
            frame.registers[received.0 as usize] = value;
            frame.registers[mode_register.0 as usize] = mode;
        }
        frame.position += 1;
        if code.dialect == Dialect::App {
            self.run.entered.insert(code.id);
        }
        self.store(coroutine, slots::state(), "running".into());
        self.store(coroutine, slots::point(), NO_POINT.into());
        self.remove(coroutine, &Subscript::Key(name!("yielded").clone()))?;
        // If it finishes, a join with a path on which it waits again must not bring these registers back.
        if let Some(object) = self.state.heap.get_mut(coroutine) {
            object.elements.fill(Value::Absent);
        }
        self.state.push(frame.into());
        Err(Interrupt::Diverted)
    }
}

/// A saved register, less the absence that a join with a finished coroutine has added.
fn while_waiting(register: &Value) -> Value {
    match register {
        Value::Unknown(unknown) => unknown.within(unknown.set.only(Types::ANY)),
        known => known.clone(),
    }
}
