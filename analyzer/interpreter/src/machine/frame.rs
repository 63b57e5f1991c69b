//! The frames of a path. Paths share their callers, and each owns the frame that runs.

use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use foreclick_domain::{Address, Value, mix};
use foreclick_ir::{Code, Instruction, Register};
use smallvec::SmallVec;
use triomphe::{Arc, UniqueArc};

use super::state::PathState;

const SCRATCH_REGISTERS: usize = 2;
const MOST_SPARE_REGISTERS: usize = 64;

/// What becomes of a call's result in the caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delivery {
    To(Register),
    Drop,
    /// The register gets true, whatever the result.
    Success(Register),
    /// The result goes into this scratch register, and the instruction runs again.
    Again(usize),
    /// The result is an error, to be thrown for this fault.
    Raise(Option<usize>),
}

#[derive(Clone, Default)]
pub struct Loop<'p> {
    /// It stands still once the loop is widened, so that allocation sites repeat.
    pub iteration: u32,
    /// Grows with each iteration that forks, until the loop is widened.
    pub doubt: u32,
    /// [`PathState::forks`] when this iteration began.
    pub forks: u32,
    pub widenings: u32,
    /// The state at the head so far, once the loop is widened.
    pub head: Option<Rc<PathState<'p>>>,
}

#[derive(Clone)]
pub struct Frame<'p> {
    pub code: &'p Code,
    /// In a caller, the instruction that calls.
    pub(super) position: u32,
    /// The code's registers, and then two scratch registers for [`Delivery::Again`].
    pub(super) registers: Vec<Value>,
    /// The scope of the closure.
    pub(super) scope: Option<Address>,
    /// A hash of the calls and iterations that led here.
    pub(super) context: u64,
    pub(super) loops: SmallVec<[Loop<'p>; 2]>,
    pub(super) delivery: Delivery,
    pub(super) constructing: bool,
    pub(super) coroutine: Option<Address>,
    /// [`PathState::forks`] when it was entered.
    pub(super) forks: u32,
    pub(super) caller: Option<Arc<Frame<'p>>>,
}

impl<'p> Frame<'p> {
    pub(super) fn new(code: &'p Code, scope: Option<Address>, context: u64, delivery: Delivery) -> Self {
        Self {
            code,
            position: 0,
            registers: std::iter::repeat_with(Value::default)
                .take(code.registers as usize + SCRATCH_REGISTERS)
                .collect(),
            scope,
            context,
            loops: SmallVec::new(),
            delivery,
            constructing: false,
            coroutine: None,
            forks: 0,
            caller: None,
        }
    }

    pub fn instruction(&self) -> &'p Instruction {
        &self.code.instructions[self.position as usize]
    }

    /// What the register of a parameter holds, counted from 0.
    pub fn parameter(&self, index: usize) -> &Value {
        &self.registers[Register::FIRST_PARAMETER.0 as usize + index]
    }

    /// A hash that no other run of an instruction on this path has, outside widened loops.
    #[inline]
    pub fn moment(&self) -> u64 {
        let here = mix(self.context, self.position.into());
        self.loops.iter().fold(here, |hash, around| mix(hash, around.iteration.into()))
    }

    /// Sorts as the code does.
    pub fn rank(&self) -> u64 {
        u64::from(self.code.id.script.0) << 48
            | u64::from(self.code.id.index.0) << 26
            | u64::from(self.position)
    }

    pub(super) fn scratch(&mut self) -> &mut [Value] {
        &mut self.registers[self.code.registers as usize..]
    }

    #[inline]
    pub(super) fn clear_scratch(&mut self) {
        self.scratch().iter_mut().for_each(|register| register.put_with(|| Value::Absent));
    }
}

/// A frame that one path owns. It becomes a caller, and runs again, without being copied.
pub struct Running<'p>(UniqueArc<Frame<'p>>);

impl<'p> Running<'p> {
    pub fn into_caller(self) -> Arc<Frame<'p>> {
        self.0.shareable()
    }

    /// It is copied if other paths are still to return to it.
    #[inline]
    pub fn of_caller(caller: Arc<Frame<'p>>) -> Self {
        Arc::try_unique(caller).map_or_else(|shared| Frame::clone(&shared).into(), Self)
    }
}

impl<'p> From<Frame<'p>> for Running<'p> {
    fn from(frame: Frame<'p>) -> Self {
        Self(UniqueArc::new(frame))
    }
}

impl Clone for Running<'_> {
    fn clone(&self) -> Self {
        Frame::clone(self).into()
    }
}

impl<'p> Deref for Running<'p> {
    type Target = Frame<'p>;

    #[inline]
    fn deref(&self) -> &Frame<'p> {
        &self.0
    }
}

impl DerefMut for Running<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// Frames that have returned, by their count of registers, kept so that a call need not allocate.
#[derive(Default)]
pub struct SpareFrames<'p>(Vec<Vec<Running<'p>>>);

impl<'p> SpareFrames<'p> {
    /// The same as [`Frame::new`].
    #[inline(always)]
    pub fn take(
        &mut self,
        code: &'p Code,
        scope: Option<Address>,
        context: u64,
        delivery: Delivery,
    ) -> Running<'p> {
        let spare = self.0.get_mut(code.registers as usize + SCRATCH_REGISTERS).and_then(Vec::pop);
        let Some(mut spare) = spare else { return Frame::new(code, scope, context, delivery).into() };
        let frame = &mut *spare;
        (frame.code, frame.scope, frame.context, frame.delivery) = (code, scope, context, delivery);
        (frame.position, frame.constructing, frame.coroutine) = (0, false, None);
        spare
    }

    /// `frame` has been popped.
    #[inline]
    pub fn keep(&mut self, mut frame: Running<'p>) {
        let count = frame.registers.len();
        if count > MOST_SPARE_REGISTERS {
            return;
        } else if count >= self.0.len() {
            self.0.resize_with(count + 1, Vec::new);
        }
        frame.registers.iter_mut().for_each(|register| register.put_with(Value::default));
        if !frame.loops.is_empty() {
            frame.loops.clear();
        }
        self.0[count].push(frame);
    }
}
