//! Checks what the interpreter takes for granted of a function's code.

use std::fmt;

use crate::liveness::Liveness;
use crate::tidy::predecessor_counts;
use crate::{Code, Op, Range, Register};

/// An instruction that breaks an invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Violation {
    pub position: u32,
    pub problem: &'static str,
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "instruction {}: {}", self.position, self.problem)
    }
}

impl std::error::Error for Violation {}

pub fn verify(code: &Code) -> Result<(), Violation> {
    verify_bounds(code)?;
    verify_annotations(code)?;
    verify_loops(code)?;
    verify_registers(code)
}

fn require(holds: bool, position: u32, problem: &'static str) -> Result<(), Violation> {
    if holds { Ok(()) } else { Err(Violation { position, problem }) }
}

fn verify_bounds(code: &Code) -> Result<(), Violation> {
    let length = code.instructions.len() as u32;
    let ends = code.instructions.last().is_some_and(|last| !last.op.falls_through());
    require(ends, length.saturating_sub(1), "control runs past the end")?;
    for (position, instruction) in (0..).zip(&code.instructions) {
        let (op, site) = (&instruction.op, instruction.site);
        let mut registers = op.reads().chain(op.writes()).chain(instruction.handler.map(|it| it.exception));
        require(
            registers.all(|register| register.0 < code.registers),
            position,
            "a register is out of range",
        )?;
        let allowed = if matches!(op, Op::LoopBack { .. }) { 0..position + 1 } else { position + 1..length };
        let is_allowed = |target| allowed.contains(&target);
        require(
            instruction.targets().all(is_allowed),
            position,
            "a jump goes the wrong way or out of range",
        )?;
        let is_range = |range: &Range| range.start <= range.end;
        require(
            [site.whole, site.focus, site.subject, site.other].iter().all(is_range),
            position,
            "a site is reversed",
        )?;
    }
    Ok(())
}

fn verify_annotations(code: &Code) -> Result<(), Violation> {
    let mut points = 0;
    for ((position, instruction), count) in (0..).zip(&code.instructions).zip(predecessor_counts(code)) {
        require(count > 0, position, "nothing reaches it")?;
        require(instruction.merges == (count > 1), position, "`merges` is wrong")?;
        require(
            instruction.handler.is_none() || instruction.op.may_throw(),
            position,
            "its handler is needless",
        )?;
        if let Op::StartCoroutine { point, .. } | Op::Suspend { point, .. } = instruction.op {
            require(
                code.resume_points.get(point as usize) == Some(&position),
                position,
                "its point is wrong",
            )?;
            let starts = matches!(instruction.op, Op::StartCoroutine { .. });
            require(starts == (points == 0), position, "a coroutine starts once, before it suspends")?;
            points += 1;
        }
    }
    require(points == code.resume_points.len(), 0, "a resume point has no instruction")
}

/// Follows which loops each instruction is in, as the interpreter does. All paths must agree.
fn verify_loops(code: &Code) -> Result<(), Violation> {
    let mut heads_at: Vec<Option<Vec<u32>>> = vec![None; code.instructions.len()];
    let mut closed = Vec::new();
    heads_at[0] = Some(Vec::new());
    for (position, instruction) in (0..).zip(&code.instructions) {
        let mut heads = heads_at[position as usize].take().expect("an earlier instruction reaches it");
        require(
            heads.iter().all(|head| !closed.contains(head)),
            position,
            "a loop is left with no `LoopExit`",
        )?;
        let mut successors = Vec::new();
        match instruction.op {
            Op::LoopEnter { depth } => {
                require(depth as usize == heads.len(), position, "the depth is wrong")?;
                closed.retain(|&head| head > heads.first().copied().unwrap_or(position));
                heads.push(position + 1);
            }
            Op::LoopBack { depth, head, .. } => {
                let is_innermost = heads.get(depth as usize..) == Some(&[head]);
                require(is_innermost, position, "it does not go back to the innermost loop's head")?;
                closed.push(head);
            }
            ref op => successors.extend(op.target().map(|target| (target, heads.clone()))),
        }
        if let Some(handler) = instruction.handler {
            require(handler.loops as usize <= heads.len(), position, "its handler is in another loop")?;
            successors.push((handler.target, heads[..handler.loops as usize].to_vec()));
        }
        successors.extend(instruction.op.falls_through().then_some((position + 1, heads)));
        for (successor, mut heads) in successors {
            if let Op::LoopExit { depth } = code.instructions[successor as usize].op {
                require(depth as usize <= heads.len(), successor, "the depth is wrong")?;
                heads.truncate(depth as usize);
            }
            let known = heads_at[successor as usize].get_or_insert_with(|| heads.clone());
            require(*known == heads, successor, "paths from different loops meet")?;
        }
    }
    Ok(())
}

fn verify_registers(code: &Code) -> Result<(), Violation> {
    let liveness = Liveness::of(code);
    let live_from = |position, first| {
        (first..code.registers).map(Register).filter({
            let live = liveness.at(position);
            |&register| live.contains(register)
        })
    };
    let is_given = |register| [code.rest, code.arguments].contains(&Some(register));
    let mut unset = live_from(0, Register::FIRST_PARAMETER.0 + code.parameters);
    require(unset.all(is_given), 0, "a register may be read before it is set")?;
    for (position, instruction) in (0..).zip(&code.instructions) {
        if let Op::LoopBack { head, live, .. } = instruction.op {
            require(live_from(head, live).next().is_none(), position, "a register from `live` up is live")?;
        }
    }
    Ok(())
}
