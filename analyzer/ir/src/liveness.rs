//! Which registers may yet be read.

use rustc_hash::FxHashMap;

use crate::{Code, Instruction, Op, Register};

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Registers(Vec<u64>);

impl Registers {
    pub fn contains(&self, Register(register): Register) -> bool {
        self.0[register as usize / 64] & (1 << (register % 64)) != 0
    }

    fn set(&mut self, Register(register): Register, is_live: bool) {
        let word = &mut self.0[register as usize / 64];
        *word = (*word & !(1 << (register % 64))) | (u64::from(is_live) << (register % 64));
    }

    fn add_all(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }
}

/// The live registers at the start of a function, and at each instruction that a jump or a throw leads to.
pub(crate) struct Liveness {
    at: FxHashMap<u32, Registers>,
    /// By instruction, whether all that it does is to set a register that is not live.
    pub is_useless: Vec<bool>,
}

impl Liveness {
    pub fn of(code: &Code) -> Self {
        let none = Registers(vec![0; code.registers.div_ceil(64) as usize]);
        let targets = code.instructions.iter().flat_map(Instruction::targets);
        let at = targets.chain([0]).map(|target| (target, none.clone())).collect();
        let mut liveness = Self { at, is_useless: vec![false; code.instructions.len()] };
        // Only loops need more than one pass, as all other jumps go forward.
        let has_loops = code.instructions.iter().any(|it| matches!(it.op, Op::LoopBack { .. }));
        while liveness.pass(code, none.clone()) && has_loops {}
        liveness
    }

    pub fn at(&self, position: u32) -> &Registers {
        &self.at[&position]
    }

    /// Goes over the code backwards, and says whether that changed anything.
    fn pass(&mut self, code: &Code, mut live: Registers) -> bool {
        let mut changed = false;
        for (position, Instruction { op, handler, .. }) in code.instructions.iter().enumerate().rev() {
            if !op.falls_through() {
                live.0.fill(0);
            }
            if let Some(target) = op.target() {
                live.add_all(self.at(target));
            }
            self.is_useless[position] =
                matches!(op, Op::Constant { to, .. } | Op::Move { to, .. } if !live.contains(*to));
            op.writes().for_each(|register| live.set(register, false));
            if let Some(handler) = handler {
                let was_live = live.contains(handler.exception);
                live.add_all(self.at(handler.target));
                live.set(handler.exception, was_live);
            }
            if !self.is_useless[position] {
                op.reads().for_each(|register| live.set(register, true));
            }
            if let Some(known) = self.at.get_mut(&(position as u32)).filter(|known| **known != live) {
                known.0.copy_from_slice(&live.0);
                changed = true;
            }
        }
        changed
    }
}
