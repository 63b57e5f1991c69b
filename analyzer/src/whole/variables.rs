//! Writes into the ledger when the app's captured variables are declared, set and read.

use foreclick_domain::{Kind, OriginKind, Types, Value};
use foreclick_interpreter::View;
use foreclick_ir::{Dialect, Instruction, Op, Usage};

use super::writer::LedgerWriter;
use crate::ledger::Effect;

impl LedgerWriter<'_> {
    pub(super) fn follow_variables(&mut self, view: &mut View<'_, '_>, instruction: &Instruction) {
        if view.frame().code.dialect == Dialect::App
            && matches!(instruction.op, Op::GetSlot { .. } | Op::SetSlot { .. } | Op::GetImport { .. })
            && let Some(effect) = self.effect_on_a_variable(view, instruction)
        {
            self.record(view, effect);
        }
    }

    fn effect_on_a_variable(&mut self, view: &mut View<'_, '_>, instruction: &Instruction) -> Option<Effect> {
        let (address, slot) = match instruction.op {
            Op::GetSlot { scope, slot, .. } | Op::SetSlot { scope, slot, .. } => (view.scope(scope)?, slot),
            Op::GetImport { import, .. } => {
                let (module, slot) = view.program().import_target(view.frame().code.id.script, import)?;
                (foreclick_domain::Address::module(module), slot)
            }
            _ => return None,
        };
        let scope = view.heap().get(address)?;
        let Kind::Scope { script, index, .. } = scope.kind else { return None };
        let (ledger, key) = (&mut *self.ledger, (script, index, slot));
        if let Op::SetSlot { from, .. } = instruction.op {
            let value = view.get(from);
            let origin = value.origin().filter(|it| it.kind == OriginKind::Declaration && value.is_known());
            let bindings = &view.program().scopes(script)?.scope(index).bindings;
            let is_its_own = |span: &_| {
                bindings.iter().any(|it| it.slot == Some(slot) && *it.name == *view.program().text(*span))
            };
            return Some(match origin.map(|it| it.span()).filter(is_its_own) {
                Some(span) => Effect::Declare(ledger.variables.insert_full(key, span).0 as u32),
                None => Effect::Settle(ledger.variables.get_index_of(&key)? as u32),
            });
        }
        let (variable, _, declaration) = ledger.variables.get_full(&key)?;
        let (variable, span) = (variable as u32, view.frame().code.span_of(instruction.site.focus));
        if scope.elements.get(slot as usize)?.types().contains(Types::UNDEFINED) {
            ledger.unset_reads.insert(*declaration, (variable, span));
        }
        Some(match instruction.site.usage {
            Usage::Tested => Effect::Settle(variable),
            usage => Effect::Read { variable, span, is_used: usage == Usage::Used },
        })
    }

    /// The value is of no use where it has got to. That counts if it is a variable's lack of one.
    pub(super) fn note_misuse(&mut self, view: &mut View<'_, '_>, value: &Value, is_conversion: bool) {
        let origin = value.origin().filter(|it| it.kind == OriginKind::Declaration && value.is_known());
        let read = origin.and_then(|origin| self.ledger.unset_reads.get(&origin.span()));
        if let Some(&(variable, read)) = read {
            self.record(view, Effect::Misuse { variable, read, is_conversion });
        }
    }
}
