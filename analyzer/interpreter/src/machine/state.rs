//! The state of one path: frames, heap and what its tests have shown.

use std::rc::Rc;

use foreclick_domain::{Facts, Heap, Value, mix};
use foreclick_ir::{Dialect, Register};

use super::Path;
use super::allowance::Allowance;
use super::frame::{Frame, Running};
use crate::Mark;

#[derive(Clone)]
pub struct PathState<'p> {
    pub frame: Running<'p>,
    /// The [`Frame::rank`] of each caller, outermost first.
    pub ranks: Vec<u64>,
    pub heap: Heap,
    pub facts: Facts,
    pub path: Path,
    /// A hash of what was decided about inputs. Paths that agree on it are not worth keeping apart.
    pub choices: u64,
    /// How often this path has forked.
    pub forks: u32,
    /// The fault of the last thrown value that is no object, and so cannot carry it.
    pub thrown: Option<usize>,
    /// Whether a loop has been widened on this path.
    pub widened: bool,
    /// Whether the app's own forks count as choices too, as they do while a witness is checked.
    pub is_exact: bool,
    /// Of the innermost call into a library.
    pub allowance: Option<Rc<Allowance<'p>>>,
    pub mark: Mark,
}

impl<'p> PathState<'p> {
    pub fn new(frame: Frame<'p>, heap: Heap) -> Self {
        Self {
            frame: frame.into(),
            ranks: Vec::new(),
            heap,
            facts: Facts::default(),
            path: Path::default(),
            choices: 0,
            forks: 0,
            thrown: None,
            widened: false,
            is_exact: false,
            allowance: None,
            mark: 0,
        }
    }

    #[inline]
    pub fn get(&self, register: Register) -> Value {
        self.facts.resolve(&self.frame.registers[register.0 as usize])
    }

    #[inline]
    pub fn set(&mut self, register: Register, value: Value) {
        self.frame.registers[register.0 as usize].put(value);
    }

    /// The result of an earlier run of this instruction, which asked for it by [`super::frame::Delivery::Again`].
    pub fn earlier(&self, scratch: usize) -> Option<Value> {
        let value = &self.frame.registers[self.frame.code.registers as usize + scratch];
        (!value.is_absent()).then(|| self.facts.resolve(value))
    }

    /// A hash of where all its frames are.
    pub fn position(&self) -> u64 {
        self.ranks.iter().copied().fold(self.frame.rank(), mix)
    }

    /// Keeps this path apart from those that have not done the same, as far as the bound allows.
    pub fn diverge(&mut self, hash: u64) {
        self.choices = mix(self.choices, hash);
    }

    /// All frames, the innermost first.
    pub fn frames(&self) -> impl Iterator<Item = &Frame<'p>> {
        std::iter::successors(Some(&*self.frame), |frame| frame.caller.as_deref())
    }

    /// The innermost frame that is not of a model.
    pub fn frame_outside_models(&self) -> Option<&Frame<'p>> {
        self.frames().find(|frame| frame.code.dialect != Dialect::Model)
    }

    #[inline]
    pub fn push(&mut self, mut frame: Running<'p>) {
        frame.forks = self.forks;
        self.ranks.push(self.frame.rank());
        let caller = std::mem::replace(&mut self.frame, frame);
        self.frame.caller = Some(caller.into_caller());
    }

    /// Goes back to the caller, and gives the frame that was left.
    #[inline]
    pub fn pop(&mut self) -> Option<Running<'p>> {
        let frame = Running::of_caller(self.frame.caller.take()?);
        self.ranks.pop();
        if let Some(ended) = self.allowance.take_if(|allowance| allowance.depth() >= self.ranks.len()) {
            self.allowance = ended.outer();
        }
        Some(std::mem::replace(&mut self.frame, frame))
    }
}
