//! Keeps, with each text that has a marker, the expressions of the app that it has passed through.

use std::sync::Arc;

use foreclick_domain::{Address, InputKind, Route, Value, slots};
use foreclick_ir::{Dialect, Instruction, Name, Op};
use foreclick_model::marker;
use foreclick_solver::Choice;

use super::{Machine, is_marked};

const LONGEST_ROUTE: usize = 32;

impl Machine<'_> {
    /// Notes, for this run and those that go on from it, whether a marker may be about.
    pub(super) fn look_for_markers(&mut self) {
        let is_given = |choice: &Choice| choice.input.kind == InputKind::Source || is_marked(&choice.value);
        self.has_markers = self.state.heap.read(Address::PAGE, slots::has_markers()).is_some();
        if !self.has_markers && self.mode.chosen().is_some_and(|choices| choices.iter().any(is_given)) {
            self.has_markers = true;
            self.store(Address::PAGE, slots::has_markers(), true.into());
        }
    }

    /// Called before each instruction. If the last one gave a marked text, this brings that text's route up to date.
    pub(super) fn follow_marker(&mut self, instruction: &Instruction) {
        let frame = &mut *self.state.frame;
        let previous = frame.position.checked_sub(1).filter(|_| !instruction.merges);
        if let Some(previous) = previous.map(|position| &frame.code.instructions[position as usize])
            && let Some(result) = previous.op.writes().next()
            && let Value::String(text) = &mut frame.registers[result.0 as usize]
            && text.includes(marker::STEM)
        {
            let is_derived =
                matches!(previous.op, Op::Binary { .. } | Op::Unary { .. } | Op::Intrinsic { .. })
                    || matches!(previous.op, Op::Get { name: Name::Computed(_), .. });
            let before = text.route().or(self.last_route.as_ref().filter(|_| is_derived)).cloned();
            let last = frame.code.span_of(previous.site.whole);
            let is_hop = frame.code.dialect == Dialect::App
                && last.start < last.end
                && matches!(
                    previous.op,
                    Op::Get { .. }
                        | Op::GetSlot { .. }
                        | Op::GetGlobal { .. }
                        | Op::Call { .. }
                        | Op::Binary { .. }
                )
                && before
                    .as_ref()
                    .is_none_or(|it| it.spans().count() < LONGEST_ROUTE && it.spans().all(|it| it != last));
            if is_hop || (text.route().is_none() && before.is_some()) {
                *text = text.with_route(if is_hop { Some(Arc::new(Route { last, before })) } else { before });
            }
        }
        for operand in instruction.op.reads() {
            if let Some(route) = frame.registers[operand.0 as usize].as_string().and_then(|text| text.route())
            {
                self.last_route = Some(route.clone());
            }
        }
    }
}
