//! The commonest instructions in their commonest case: known values, and plain properties.
//!
//! Each does what [`Machine::execute`] would, in as many ticks, or nothing at all.

mod call;
mod known;

use foreclick_domain::{Address, Kind, Value};
use foreclick_ir::{Arguments, Dialect, Instruction, Op, Register};

use self::known::{Context, is_present};
use super::Machine;
use super::frame::Frame;
use super::intrinsics::{Native, native};
use super::schedule::MAX_DOUBT;
use super::state::PathState;
use super::variable::lexicals_of;

/// Why a stretch of quick instructions has ended.
pub enum Halt {
    /// The last one has completed, and it was the last allowed, or other paths may come to the next.
    Done,
    /// The last one allowed was a call or a return.
    Diverted,
    /// The next instruction needs [`Machine::execute`].
    Hard,
}

/// `target.put(source.clone())`. The commonest values go straight to their place.
macro_rules! copy {
    ($source:expr => $target:expr) => {
        match *$source {
            Value::Object(address) => $target.put_with(|| Value::Object(address)),
            Value::Number(number) => $target.put_with(|| Value::Number(number)),
            Value::Bool(flag) => $target.put_with(|| Value::Bool(flag)),
            Value::Undefined(None) => $target.put_with(|| Value::UNDEFINED),
            ref other => {
                let other = other.clone();
                $target.put(other)
            }
        }
    };
}
use copy;

impl<'p> Machine<'p> {
    /// Runs instructions for as long as they are quick, and up to this tick.
    #[inline]
    pub(super) fn run_quickly(&mut self, last_tick: u64) -> Halt {
        loop {
            // An instruction that runs again has its scratch registers to read and to clear.
            if !matches!(self.state.frame.registers[..], [.., Value::Absent, Value::Absent]) {
                return Halt::Hard;
            }
            let Some(instruction) = self.run_within_frame(last_tick) else { return Halt::Done };
            let is_done = match &instruction.op {
                Op::Call { to, callee, this, arguments: Arguments::List(arguments) } => {
                    !self.is_special(instruction)
                        && self.call_quickly(*to, *callee, *this, arguments).is_some()
                }
                Op::Intrinsic { to, name, arguments } => match (&arguments[..], native(name)) {
                    ([callee, this, arguments @ ..], Some(Native::Call)) => {
                        self.call_quickly(*to, *callee, Some(*this), arguments).is_some()
                    }
                    _ => false,
                },
                Op::Return { value } => self.return_quickly(*value).is_some(),
                _ => false,
            };
            if !is_done {
                return Halt::Hard;
            }
            self.run.ticks += 1;
            if self.run.ticks >= last_tick {
                return Halt::Diverted;
            }
        }
    }

    fn is_special(&self, call: &Instruction) -> bool {
        let code = self.state.frame.code;
        code.dialect == Dialect::App
            && self.program.policy.special_call(code.id.script, call.site.whole).is_some()
    }

    /// Gives the instruction that it could not run, if that is what has stopped it.
    #[inline]
    fn run_within_frame(&mut self, last_tick: u64) -> Option<&'p Instruction> {
        let (is_alone, mut ticks) = (self.waiting.is_empty(), self.run.ticks);
        let PathState { frame, heap, forks, widened, .. } = &mut self.state;
        let Frame { code, registers, loops, position: saved_position, scope, .. } = &mut **frame;
        let (code, registers, mut position) = (*code, &mut registers[..], *saved_position);
        let context =
            Context { code, scope: *scope, is_guided: self.mode.guide().is_some(), is_widened: *widened };
        macro_rules! at {
            ($register:expr) => {
                registers[Register::clone($register).0 as usize]
            };
        }
        let hard = loop {
            let instruction = &code.instructions[position as usize];
            macro_rules! or_halt {
                ($option:expr) => {
                    match $option {
                        Some(it) => it,
                        None => break Some(instruction),
                    }
                };
            }
            let mut next = position + 1;
            match &instruction.op {
                Op::Constant { to, value } => copy!(value => at!(to)),
                Op::Move { to, from } => {
                    copy!(or_halt!(Some(&at!(from)).filter(|it| it.is_known())) => at!(to))
                }
                Op::CheckInitialized { value, .. } => or_halt!(is_present(&at!(value)).then_some(())),
                Op::CheckCoercible { value } => or_halt!(at!(value).as_object().map(|_| ())),
                Op::ToKey { to, from } => {
                    let is_key =
                        |it: &&Value| matches!(it, Value::Number(_) | Value::String(_) | Value::Symbol(_));
                    copy!(or_halt!(Some(&at!(from)).filter(is_key)) => at!(to));
                }
                Op::Binary { to, operator, left, right } => {
                    or_halt!(context.binary(*operator, &at!(left), &at!(right))).put_in(&mut at!(to));
                }
                Op::Unary { to, operator, value } => {
                    or_halt!(known::unary(*operator, &at!(value))).put_in(&mut at!(to));
                }
                Op::Intrinsic { to, name, arguments } => {
                    let [argument] = or_halt!(arguments.as_array());
                    let argument = or_halt!(Some(&at!(argument)).filter(|it| it.is_known()));
                    match native(name) {
                        Some(Native::Test(test)) => {
                            let outcome = test(argument);
                            at!(to).put_with(|| outcome.into());
                        }
                        Some(Native::IsArray) => {
                            let object = argument.as_object().and_then(|address| heap.get(address));
                            let is_array = object.is_some_and(|it| matches!(it.kind, Kind::Array));
                            at!(to).put_with(|| is_array.into());
                        }
                        Some(Native::Operation(operation)) => {
                            let result = (operation.concrete)(std::slice::from_ref(argument));
                            copy!(or_halt!(Some(&result).filter(|it| it.is_known())) => at!(to));
                        }
                        _ => break Some(instruction),
                    }
                }

                Op::GetSlot { to, scope, slot } => {
                    let (_, scope) = or_halt!(context.scope(heap, registers, *scope));
                    copy!(or_halt!(scope.elements.get(*slot as usize).filter(|it| it.is_known())) => at!(to));
                }
                Op::SetSlot { scope, slot, from } => {
                    or_halt!(context.set_slot(heap, registers, *scope, *slot, &at!(from)));
                }
                Op::GetGlobal { to, key, .. } => {
                    copy!(or_halt!(known::global(heap, lexicals_of(code.dialect), key)) => at!(to));
                }
                Op::GetModel { to, key } => {
                    copy!(or_halt!(heap.read(Address::MODELS, key).filter(|it| is_present(it))) => at!(to));
                }
                Op::Get { to, object, name, .. } => {
                    copy!(or_halt!(context.property(heap, registers, &at!(object), name)) => at!(to));
                }
                Op::Has { to, object, name } => {
                    or_halt!(known::named_element(heap, registers, &at!(object), name));
                    at!(to).put_with(|| true.into());
                }
                Op::Set { object, name, from, receiver: None } => {
                    or_halt!(known::overwrite(heap, registers, &at!(object), name, &at!(from)));
                }

                Op::Jump { target } => next = *target,
                Op::Branch { test, when, target, .. } => {
                    let outcome = match &at!(test) {
                        Value::Bool(flag) => *flag,
                        other => or_halt!(other.truthiness().filter(|_| other.is_known())),
                    };
                    if outcome == *when {
                        next = *target;
                    }
                }
                Op::LoopBack { depth, head, .. } if is_alone => match loops.get_mut(*depth as usize..) {
                    Some([this]) if this.forks == *forks && this.doubt < MAX_DOUBT => {
                        this.iteration += 1;
                        next = *head;
                    }
                    _ => break Some(instruction),
                },
                _ => break Some(instruction),
            }
            (position, ticks) = (next, ticks + 1);
            if ticks >= last_tick || (!is_alone && code.instructions[position as usize].merges) {
                break None;
            }
        };
        (*saved_position, self.run.ticks) = (position, ticks);
        hard
    }
}
