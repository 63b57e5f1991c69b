//! Collects instructions, hands out registers and resolves labels. It drops code that nothing reaches.

use foreclick_domain::Value;

use crate::{Handler, Instruction, Op, Register, Site, Unary};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Label(u32);

#[derive(Default)]
struct LabelState {
    position: u32,
    is_used: bool,
    /// The most loops that are around a jump to it.
    loops: u32,
}

/// Until [`Assembler::finish`], each target is the number of a label.
#[derive(Default)]
pub(super) struct Assembler {
    instructions: Vec<Instruction>,
    labels: Vec<LabelState>,
    /// The last position that a jump leads to. No rewrite may reach across it.
    barrier: usize,
    unreachable: bool,
    next_register: u32,
    registers: u32,
    loops: u32,
    resume_points: u32,
    pub handler: Option<Handler>,
    pub in_loop_test: bool,
}

impl Assembler {
    pub fn allocate(&mut self) -> Register {
        self.next_register += 1;
        self.registers = self.registers.max(self.next_register);
        Register(self.next_register - 1)
    }

    /// The register that [`Self::allocate`] gives next.
    pub fn next_register(&self) -> Register {
        Register(self.next_register)
    }

    /// Takes the register that a handler or an exit has put a value into.
    pub fn reserve(&mut self, register: Register) {
        assert_eq!(self.allocate(), register, "guarded code frees its registers");
    }

    /// Frees `first` and all above it.
    pub fn release(&mut self, first: Register) {
        self.next_register = first.0;
    }

    pub fn resume_point(&mut self) -> u32 {
        let point = self.resume_points;
        self.resume_points += u32::from(!self.unreachable);
        point
    }

    pub fn emit(&mut self, op: Op, site: Site) {
        if self.unreachable {
            return;
        }
        let handler = self.handler.filter(|_| op.may_throw());
        if let Some(handler) = handler {
            self.labels[handler.target as usize].is_used = true;
        }
        if let Some(target) = op.target() {
            let label = &mut self.labels[target as usize];
            label.is_used = true;
            label.loops = label.loops.max(self.loops);
        }
        self.unreachable = !op.falls_through();
        self.instructions.push(Instruction { op, site, handler, merges: false });
    }

    pub fn constant(&mut self, to: Register, value: impl Into<Value>, site: Site) {
        self.emit(Op::Constant { to, value: value.into() }, site);
    }

    /// Puts a constant into a new register.
    pub fn load(&mut self, value: impl Into<Value>, site: Site) -> Register {
        let to = self.allocate();
        self.constant(to, value, site);
        to
    }

    pub fn unary(&mut self, to: Register, operator: Unary, value: Register, site: Site) {
        self.emit(Op::Unary { to, operator, value }, site);
    }

    pub fn fail(&mut self, class: &'static str, message: &str, site: Site) {
        self.emit(Op::Fail { class, message: message.into() }, site);
    }

    pub fn copy(&mut self, to: Register, from: Register, site: Site) {
        if to != from {
            self.emit(Op::Move { to, from }, site);
        }
    }

    /// Moves a value out of a temporary that is dead afterwards, if it can by having it computed in `to`.
    pub fn transfer(&mut self, to: Register, temporary: Register, site: Site) {
        let follows_directly = !self.unreachable && self.barrier < self.instructions.len();
        match self.instructions.last_mut().and_then(|last| last.op.result_mut()) {
            Some(result) if follows_directly && *result == temporary => *result = to,
            _ => self.copy(to, temporary, site),
        }
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(LabelState::default());
        Label(self.labels.len() as u32 - 1)
    }

    pub fn jump(&mut self, label: Label, site: Site) {
        self.emit(Op::Jump { target: label.0 }, site);
    }

    pub fn branch(&mut self, test: Register, when: bool, label: Label, site: Site) {
        self.emit(Op::Branch { test, when, target: label.0, in_loop_test: self.in_loop_test }, site);
    }

    /// Jumps if the result of `operator` on `value` is `when`.
    pub fn branch_on(&mut self, operator: Unary, value: Register, when: bool, label: Label, site: Site) {
        let test = self.allocate();
        self.unary(test, operator, value, site);
        self.branch(test, when, label, site);
        self.release(test);
    }

    /// Makes the label mean the next instruction. All jumps to it have been emitted.
    pub fn bind(&mut self, label: Label, site: Site) {
        let LabelState { is_used, loops, .. } = self.labels[label.0 as usize];
        if !is_used {
            return;
        }
        self.shorten_jump_before(label);
        self.place(label);
        self.unreachable = false;
        if loops > self.loops {
            self.emit(Op::LoopExit { depth: self.loops }, site);
        }
    }

    fn place(&mut self, label: Label) {
        self.barrier = self.instructions.len();
        self.labels[label.0 as usize].position = self.barrier as u32;
    }

    /// Removes a jump to the next instruction, and turns a branch over a jump into one branch.
    fn shorten_jump_before(&mut self, label: Label) {
        let length = self.instructions.len();
        let Some(&Op::Jump { target: destination }) = self.instructions.last().map(|last| &last.op) else {
            return;
        };
        if destination == label.0 && self.barrier < length {
            self.instructions.pop();
        } else if self.barrier + 1 < length
            && let Op::Branch { when, target, .. } = &mut self.instructions[length - 2].op
            && *target == label.0
        {
            (*when, *target) = (!*when, destination);
            self.instructions.pop();
        }
    }

    /// A handler at `label`, which will be bound outside the loops that start after now. The exception
    /// arrives in the first register that is free now.
    pub fn handler_at(&self, label: Label, catches: bool) -> Handler {
        Handler {
            target: label.0,
            exception: self.next_register(),
            loops: self.loops,
            catches: catches || self.handler.is_some_and(|outer| outer.catches),
        }
    }

    /// Starts a loop and gives its head.
    pub fn enter_loop(&mut self, site: Site) -> Label {
        self.emit(Op::LoopEnter { depth: self.loops }, site);
        self.loops += 1;
        let head = self.label();
        self.place(head);
        head
    }

    pub fn close_loop(&mut self, head: Label, site: Site) {
        self.emit(Op::LoopBack { depth: self.loops - 1, head: head.0, live: self.next_register }, site);
        self.loops -= 1;
    }

    /// The instructions, and how many registers they need.
    pub fn finish(mut self) -> (Vec<Instruction>, u32) {
        for instruction in &mut self.instructions {
            instruction.retarget(|label| self.labels[label as usize].position);
        }
        (self.instructions, self.registers)
    }
}
