use foreclick_ir::{Code, Op, Register, verify};

use crate::{function, ops};

/// The problem with a loop after `damage`.
fn problem(damage: impl FnOnce(&mut Code)) -> &'static str {
    let mut code = function("function f(a) { var b = a.b; while (b) b = b.next; return a; }");
    let expected = "r4 = r3.b; enter loop 0; unless r4 jump 5 (loop test); r4 = r4.next; \
        repeat loop 0 at 2, dead from r5; exit loop 0; return r3";
    assert_eq!(ops(&code), expected);
    damage(&mut code);
    verify(&code).unwrap_err().problem
}

#[test]
fn each_broken_invariant_is_named() {
    let replace = |position: usize, op| problem(|code| code.instructions[position].op = op);
    assert_eq!(problem(|code| drop(code.instructions.pop())), "control runs past the end");
    assert_eq!(problem(|code| code.registers = 4), "a register is out of range");
    assert_eq!(problem(|code| code.instructions[2].merges = false), "`merges` is wrong");
    assert_eq!(problem(|code| code.resume_points.push(0)), "a resume point has no instruction");
    assert_eq!(replace(4, Op::Jump { target: 2 }), "a jump goes the wrong way or out of range");
    assert_eq!(replace(5, Op::Return { value: Register::THIS }), "nothing reaches it");
    assert_eq!(replace(1, Op::LoopEnter { depth: 1 }), "the depth is wrong");
    assert_eq!(replace(5, Op::NewObject { to: Register(4) }), "a loop is left with no `LoopExit`");
    assert_eq!(replace(0, Op::NewObject { to: Register(3) }), "a register may be read before it is set");
    assert_eq!(replace(4, Op::LoopBack { depth: 0, head: 2, live: 4 }), "a register from `live` up is live");
}
