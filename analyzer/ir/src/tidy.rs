//! The last pass over a function's instructions.

use crate::liveness::Liveness;
use crate::{Code, Op};

/// Removes the constants and copies that nothing reads, such as the undefined that most `var` variables
/// start with. Then fills in `merges` and `resume_points`.
pub(crate) fn tidy(code: &mut Code) {
    let mut is_useless = Liveness::of(code).is_useless;
    mark_idle_jumps(code, &mut is_useless);
    remove(code, &is_useless);
    let counts = predecessor_counts(code);
    for (position, (instruction, count)) in (0..).zip(code.instructions.iter_mut().zip(counts)) {
        instruction.merges = count > 1;
        if matches!(instruction.op, Op::StartCoroutine { .. } | Op::Suspend { .. }) {
            code.resume_points.push(position);
        }
    }
}

/// Marks the jumps that skip nothing but useless instructions.
fn mark_idle_jumps(code: &Code, is_useless: &mut [bool]) {
    let mut next_kept = code.instructions.len();
    for (position, instruction) in code.instructions.iter().enumerate().rev() {
        is_useless[position] |= matches!(instruction.op, Op::Jump { target } if target as usize <= next_kept);
        if !is_useless[position] {
            next_kept = position;
        }
    }
}

fn remove(code: &mut Code, is_removed: &[bool]) {
    let count_kept =
        |kept: &mut u32, &is_removed: &bool| Some(std::mem::replace(kept, *kept + u32::from(!is_removed)));
    let new_positions: Vec<u32> = is_removed.iter().scan(0, count_kept).collect();
    let mut is_removed = is_removed.iter();
    code.instructions.retain(|_| is_removed.next() == Some(&false));
    code.instructions
        .iter_mut()
        .for_each(|instruction| instruction.retarget(|old| new_positions[old as usize]));
    code.instructions.shrink_to_fit();
}

/// In how many ways each instruction is reached. The call counts for the first.
pub(crate) fn predecessor_counts(code: &Code) -> Vec<u32> {
    let mut counts = vec![0; code.instructions.len()];
    counts[0] = 1;
    for (position, instruction) in (0..).zip(&code.instructions) {
        let next = instruction.op.falls_through().then_some(position + 1);
        for successor in instruction.targets().chain(next) {
            counts[successor as usize] += 1;
        }
    }
    counts
}
