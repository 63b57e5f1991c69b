//! Conditions, which become branches without making booleans.

use swc_common::Spanned;
use swc_ecma_ast::*;

use super::Builder;
use super::assembler::Label;
use crate::{Register, Site, Unary, Usage};

impl<'a> Builder<'a, '_> {
    /// Jumps to `target` if ToBoolean of the condition is `when`.
    pub(super) fn branch_if(&mut self, condition: &'a Expr, when: bool, target: Label) {
        let condition = condition.unwrap_parens();
        let site = Site::on(condition.span(), condition).used_as(Usage::Tested);
        if let Some(truth) = self.truth_of(condition) {
            if truth == when {
                self.code.jump(target, site);
            }
            return;
        }
        self.scoped(|this| match condition {
            Expr::Unary(UnaryExpr { op: UnaryOp::Bang, arg, .. }) => this.branch_if(arg, !when, target),
            Expr::Bin(BinExpr {
                op: op @ (BinaryOp::LogicalAnd | BinaryOp::LogicalOr), left, right, ..
            }) => {
                let (decisive, next) = (*op == BinaryOp::LogicalOr, this.code.label());
                this.branch_if(left, decisive, if decisive == when { target } else { next });
                this.branch_if(right, when, target);
                this.code.bind(next, site);
            }
            Expr::Bin(binary @ BinExpr { op: BinaryOp::NotEq | BinaryOp::NotEqEq, .. }) => {
                let equal = this.code.allocate();
                this.equality(binary, equal, Usage::Tested);
                this.code.branch(equal, !when, target, site);
            }
            Expr::Cond(choice) => this.choose(choice, |this, arm| this.branch_if(arm, when, target)),
            Expr::Seq(sequence) => {
                let last = this.all_but_last(sequence);
                this.branch_if(last, when, target);
            }
            Expr::OptChain(chain) => {
                let (test, next) = (this.code.allocate(), this.code.label());
                this.chain_into(chain, test, Usage::Tested, if when { next } else { target });
                this.code.branch(test, when, target, site);
                this.code.bind(next, site);
            }
            _ => {
                let test = this.last_operand(condition, Usage::Tested);
                this.code.branch(test, when, target, site);
            }
        });
    }

    /// ToBoolean of a constant.
    pub(super) fn truth_of(&mut self, condition: &'a Expr) -> Option<bool> {
        self.constant_of(condition)?.truthiness()
    }

    /// Jumps to `end` if `left`, the value of `source`, is the result of `&&`, `||` or `??`.
    pub(super) fn short_circuit(
        &mut self,
        operator: BinaryOp,
        left: Register,
        end: Label,
        source: &impl Spanned,
    ) {
        let site = Site::at(source.span());
        let site = Site { subject: site.whole, usage: Usage::Tested, ..site };
        match operator {
            BinaryOp::NullishCoalescing => self.code.branch_on(Unary::IsNullish, left, false, end, site),
            _ => self.code.branch(left, operator == BinaryOp::LogicalOr, end, site),
        }
    }
}
