//! Assignments and updates.
//!
//! Each takes the `usage` of its own value, or `None` if that is dropped, and gives the register that holds
//! the value: `scratch` or a variable's.

use swc_common::{Span, Spanned};
use swc_ecma_ast::*;

use super::Builder;
use super::closure::Naming;
use super::expression::arithmetic;
use super::pattern::{Mode, Subject};
use super::reference::Reference;
use super::site::{range, text_of};
use crate::{Op, Register, Site, Unary, Usage};

impl<'a> Builder<'a, '_> {
    pub(super) fn assignment(
        &mut self,
        assignment: &'a AssignExpr,
        scratch: Register,
        usage: Option<Usage>,
    ) -> Register {
        let (right, within) = (&*assignment.right, assignment.span);
        let target = match &assignment.left {
            AssignTarget::Simple(target) => target,
            AssignTarget::Pat(pattern) => {
                let subject = Subject::of(self.operand_in(right, scratch, Usage::Used, within), right);
                match pattern {
                    AssignTargetPat::Array(pattern) => self.array_pattern(pattern, subject, Mode::Assign),
                    AssignTargetPat::Object(pattern) => self.object_pattern(pattern, subject, Mode::Assign),
                    AssignTargetPat::Invalid(_) => self.reject_syntax(within),
                }
                return subject.value;
            }
        };
        let mut place = match target {
            SimpleAssignTarget::Ident(name) => self.named_place(name),
            SimpleAssignTarget::Member(member) => self.member_place(member, None, None, within),
            SimpleAssignTarget::SuperProp(member) => self.super_place(member, within),
            SimpleAssignTarget::Paren(inner) => self.place(&inner.expr, within),
            _ => self.invalid_place(target.span()),
        };
        let naming = target.as_ident().map_or(Naming::None, |name| Naming::Variable(&name.sym));
        let stored = usage.unwrap_or(Usage::Passed);
        let Some(operator) = assignment.op.to_update() else {
            return self.assign(&mut place, right, naming, scratch, stored);
        };
        self.check_object(&place);
        let site =
            Site { subject: range(target.span()), other: text_of(right), usage: stored, ..Site::at(within) };
        if let Some(operator) = arithmetic(operator) {
            let mut left = self.load(&mut place, scratch, Usage::Used);
            let name = match target {
                SimpleAssignTarget::Paren(inner) => inner.expr.unwrap_parens().as_ident(),
                _ => target.as_ident().map(|name| &name.id),
            };
            if name.is_some_and(|name| self.survey.assigns(&name.sym, right.span())) {
                self.code.copy(scratch, left, site);
                left = scratch;
            }
            let right = self.last_operand(right, Usage::Used);
            self.code.emit(Op::Binary { to: scratch, operator, left, right }, site);
            return self.store_temporary(&mut place, scratch);
        }
        let end = self.code.label();
        let mut old = self.load(&mut place, scratch, Usage::Tested);
        if usage.is_some() && place.writable_register().is_none() {
            self.code.copy(scratch, old, site);
            old = scratch;
        }
        self.short_circuit(operator, old, end, target);
        let new = self.assign(&mut place, right, naming, scratch, stored);
        if usage.is_some() {
            self.code.copy(old, new, site);
        }
        self.code.bind(end, site);
        old
    }

    /// Evaluates `value` and stores it.
    pub(super) fn assign(
        &mut self,
        place: &mut Reference<'a>,
        value: &'a Expr,
        naming: Naming<'a>,
        scratch: Register,
        usage: Usage,
    ) -> Register {
        if let Some(register) = self.stable_register(value, Span::default()) {
            self.store(place, register);
            return register;
        }
        self.named_into(value, scratch, naming, usage);
        self.store_temporary(place, scratch)
    }

    pub(super) fn update(
        &mut self,
        update: &'a UpdateExpr,
        scratch: Register,
        usage: Option<Usage>,
    ) -> Register {
        let operator = if update.op == UpdateOp::PlusPlus { Unary::Increment } else { Unary::Decrement };
        let site = Site::on(update.span, &update.arg).used_as(Usage::Passed);
        let mut place = self.place(&update.arg, update.arg.span());
        self.check_object(&place);
        let old = self.load(&mut place, scratch, Usage::Used);
        if let Some(usage) = usage.filter(|_| !update.prefix) {
            self.code.unary(scratch, Unary::ToNumeric, old, site.used_as(usage));
            let new = self.code.allocate();
            self.code.unary(new, operator, scratch, site);
            self.store_temporary(&mut place, new);
            return scratch;
        }
        self.code.unary(scratch, operator, old, site.used_as(usage.unwrap_or(Usage::Passed)));
        self.store_temporary(&mut place, scratch)
    }
}
