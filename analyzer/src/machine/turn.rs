//! Runs one turn of an event loop, and writes what it does into the ledger.

use foreclick_domain::{Basis, Key, Kind, OriginKind, Types, Value, mix};
use foreclick_graphs::Node;
use foreclick_ir::{Dialect, Instruction, Op, Usage};

use super::state::State;
use super::{Budget, Machine, Observer, Run, Situation};
use crate::program::Program;
use crate::whole::ledger::{Effect, Ledger};

pub struct TurnStart<'a> {
    /// The function of the models that runs it.
    pub hook: &'a Key,
    pub situation: Situation,
    /// Tells the objects that it makes from those of other turns.
    pub salt: u64,
    /// The ledger's node for its beginning.
    pub node: Node,
}

/// How a path of a turn has finished.
pub struct TurnEnd {
    pub node: Node,
    pub is_sure: bool,
    pub has_tested_opaque: bool,
}

impl<'p, 'o> Machine<'p, 'o> {
    /// Runs the ledger's last turn.
    pub fn run_turn(
        program: &'p Program,
        start: TurnStart<'_>,
        ledger: &'o mut Ledger,
        budget: Budget,
        observer: &'o mut dyn Observer,
    ) -> Run {
        let TurnStart { hook, situation, salt, node } = start;
        let Some(mut frame) =
            Self::hook_function(&situation.heap, hook).and_then(|it| Self::root(program, it))
        else {
            return Run { unfinished: Some(super::NO_DRIVER), ..Run::default() };
        };
        frame.context = mix(frame.context, salt);
        let mut machine = Self::new(program, frame, situation.heap, None, budget, observer);
        (machine.state.facts, machine.state.effect) = (situation.facts, node);
        machine.state.widened = ledger.turns.last().is_some_and(|turn| turn.is_joined);
        machine.faults = std::mem::take(&mut ledger.faults);
        ledger.unset_reads.clear();
        machine.ledger = Some(ledger);
        machine.run_all_paths();
        machine.ledger.into_iter().for_each(|ledger| ledger.faults = std::mem::take(&mut machine.faults));
        machine.run
    }

    /// Adds an effect to the running path.
    pub(super) fn record(&mut self, effect: Effect) {
        let Some(ledger) = &mut self.ledger else { return };
        let is_sure = !self.state.path.is_doubted() && ledger.turns.last().is_some_and(|turn| turn.is_sure);
        self.state.effect = ledger.add(effect, self.state.place(), is_sure, &[self.state.effect]);
    }

    pub(super) fn record_meeting(&mut self, left: &State<'_>, right: &State<'_>) -> Node {
        let after = [left.effect, right.effect];
        self.ledger.as_mut().map_or(0, |ledger| ledger.add(Effect::Meeting, left.place(), false, &after))
    }

    /// Keeps this path apart from those that have not done the same, as far as the bound allows.
    pub(super) fn diverge(&mut self, mark: u64) {
        self.state.choices = mix(self.state.choices, mark);
    }

    pub(super) fn end_turn(&mut self) {
        if self.ledger.is_some() {
            self.record(Effect::End);
            let path = &self.state.path;
            self.run.turn_ends.push(TurnEnd {
                node: self.state.effect,
                is_sure: !path.is_doubted(),
                has_tested_opaque: path.has_tested(Basis::OPAQUE),
            });
        }
    }

    /// Called before each instruction of a turn.
    #[inline]
    pub(super) fn follow_variables(&mut self, instruction: &Instruction) {
        if self.state.frame.code.dialect == Dialect::App
            && matches!(instruction.op, Op::GetSlot { .. } | Op::SetSlot { .. } | Op::GetImport { .. })
            && let Some(effect) = self.effect_on_a_variable(instruction)
        {
            self.record(effect);
        }
    }

    fn effect_on_a_variable(&mut self, instruction: &Instruction) -> Option<Effect> {
        let (address, slot) = match instruction.op {
            Op::GetSlot { scope, slot, .. } | Op::SetSlot { scope, slot, .. } => {
                (self.find_scope(scope).ok()??, slot)
            }
            Op::GetImport { import, .. } => {
                let (module, slot) = self.program.import_target(self.state.frame.code.id.script, import)?;
                (foreclick_domain::Address::module(module), slot)
            }
            _ => return None,
        };
        let scope = self.state.heap.get(address)?;
        let Kind::Scope { script, index, .. } = scope.kind else { return None };
        let (ledger, key) = (self.ledger.as_mut()?, (script, index, slot));
        if let Op::SetSlot { from, .. } = instruction.op {
            let value = self.state.get(from);
            let origin = value.origin().filter(|it| it.kind == OriginKind::Declaration && value.is_known());
            let bindings = &self.program.scopes(script)?.scope(index).bindings;
            let is_its_own = |span: &_| {
                bindings.iter().any(|it| it.slot == Some(slot) && *it.name == *self.program.text(*span))
            };
            return Some(match origin.map(|it| it.span()).filter(is_its_own) {
                Some(span) => Effect::Declare(ledger.variables.insert_full(key, span).0 as u32),
                None => Effect::Settle(ledger.variables.get_index_of(&key)? as u32),
            });
        }
        let (variable, _, declaration) = ledger.variables.get_full(&key)?;
        let (variable, span) = (variable as u32, self.state.frame.code.span_of(instruction.site.focus));
        if scope.elements.get(slot as usize)?.types().contains(Types::UNDEFINED) {
            ledger.unset_reads.insert(*declaration, (variable, span));
        }
        Some(match instruction.site.usage {
            Usage::Tested => Effect::Settle(variable),
            usage => Effect::Read { variable, span, is_used: usage == Usage::Used },
        })
    }

    /// The value is of no use where it has got to. That counts if it is a variable's lack of one.
    pub(super) fn note_misuse(&mut self, value: &Value, is_conversion: bool) {
        let origin = value.origin().filter(|it| it.kind == OriginKind::Declaration && value.is_known());
        let read =
            self.ledger.as_ref().zip(origin).and_then(|(it, origin)| it.unset_reads.get(&origin.span()));
        if let Some(&(variable, read)) = read {
            self.record(Effect::Misuse { variable, read, is_conversion });
        }
    }
}
