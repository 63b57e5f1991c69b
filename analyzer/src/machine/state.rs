//! The state of one path: frames, heap and what its tests have shown.

use std::rc::Rc;

use foreclick_domain::{Address, Facts, Heap, Value, mix};
use foreclick_ir::{Code, Instruction, Register};
use smallvec::SmallVec;

use super::Path;
use super::allowance::Allowance;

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
    /// [`State::forks`] when this iteration began.
    pub forks: u32,
    pub widenings: u32,
    /// The state at the head so far, once the loop is widened.
    pub head: Option<Rc<State<'p>>>,
}

#[derive(Clone)]
pub struct Frame<'p> {
    pub code: &'p Code,
    /// In a caller, the instruction that calls.
    pub position: u32,
    /// The code's registers, and then two scratch registers for [`Delivery::Again`].
    pub registers: Vec<Value>,
    /// The scope of the closure.
    pub scope: Option<Address>,
    /// A hash of the calls and iterations that led here.
    pub context: u64,
    pub loops: SmallVec<[Loop<'p>; 2]>,
    pub delivery: Delivery,
    pub constructing: bool,
    pub coroutine: Option<Address>,
    /// [`State::forks`] when it was entered.
    pub forks: u32,
}

impl<'p> Frame<'p> {
    pub fn new(code: &'p Code, scope: Option<Address>, context: u64, delivery: Delivery) -> Self {
        Self {
            code,
            position: 0,
            registers: std::iter::repeat_with(Value::default).take(code.registers as usize + 2).collect(),
            scope,
            context,
            loops: SmallVec::new(),
            delivery,
            constructing: false,
            coroutine: None,
            forks: 0,
        }
    }

    pub fn instruction(&self) -> &'p Instruction {
        &self.code.instructions[self.position as usize]
    }

    /// A hash that no other run of an instruction on this path has, outside widened loops.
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

    pub fn scratch(&mut self) -> &mut [Value] {
        &mut self.registers[self.code.registers as usize..]
    }
}

#[derive(Clone)]
pub struct Caller<'p> {
    pub frame: Frame<'p>,
    pub caller: Option<Rc<Caller<'p>>>,
}

#[derive(Clone)]
pub struct State<'p> {
    pub frame: Frame<'p>,
    pub caller: Option<Rc<Caller<'p>>>,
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
    /// In a turn, the path's last node in the ledger.
    pub effect: foreclick_graphs::Node,
}

impl<'p> State<'p> {
    pub fn new(frame: Frame<'p>, heap: Heap) -> Self {
        Self {
            frame,
            caller: None,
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
            effect: 0,
        }
    }

    #[inline]
    pub fn get(&self, register: Register) -> Value {
        self.facts.resolve(&self.frame.registers[register.0 as usize])
    }

    #[inline]
    pub fn set(&mut self, register: Register, value: Value) {
        self.frame.registers[register.0 as usize] = value;
    }

    /// The result of an earlier run of this instruction, which asked for it by [`Delivery::Again`].
    pub fn earlier(&self, scratch: usize) -> Option<Value> {
        let value = &self.frame.registers[self.frame.code.registers as usize + scratch];
        (!value.is_absent()).then(|| self.facts.resolve(value))
    }

    /// A hash of where all its frames are.
    pub fn place(&self) -> u64 {
        self.ranks.iter().copied().fold(self.frame.rank(), mix)
    }

    /// All frames, the innermost first.
    pub fn frames(&self) -> impl Iterator<Item = &Frame<'p>> {
        let callers = std::iter::successors(self.caller.as_deref(), |link| link.caller.as_deref());
        std::iter::once(&self.frame).chain(callers.map(|link| &link.frame))
    }

    pub fn push(&mut self, mut frame: Frame<'p>) {
        frame.forks = self.forks;
        self.ranks.push(self.frame.rank());
        let frame = std::mem::replace(&mut self.frame, frame);
        self.caller = Some(Rc::new(Caller { frame, caller: self.caller.take() }));
    }

    /// Goes back to the caller, and gives the frame that was left.
    pub fn pop(&mut self) -> Option<Frame<'p>> {
        let Caller { frame, caller } = Rc::unwrap_or_clone(self.caller.take()?);
        self.caller = caller;
        self.ranks.pop();
        if let Some(ended) = self.allowance.take_if(|allowance| allowance.depth() >= self.ranks.len()) {
            self.allowance = ended.outer();
        }
        Some(std::mem::replace(&mut self.frame, frame))
    }
}
