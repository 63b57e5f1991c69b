//! A `catch` clause tells the hooks what it has caught, so that the collector can see who kept an error from the window.
//!
//! A library's clause counts only if it hands the error on, as a framework does to its boundaries and its logs. One that
//! drops the error, or only looks at it, is probing: React calls components without props to learn their stack frames.

use foreclick_model::FunctionIndex;
use swc_ecma_ast::*;
use swc_ecma_visit::{Visit, VisitWith};

use super::{Rewriter, build, names};

impl Rewriter<'_> {
    /// The statement with which a clause of `function` begins. The clause must not have been rewritten yet.
    pub(super) fn report_catch(&self, clause: &mut CatchClause, function: FunctionIndex) -> Option<Stmt> {
        let is_app = self.is_app(function);
        if is_app && clause.param.is_none() {
            clause.param = Some(build::binding(names::THROWN));
        }
        let name = &clause.param.as_ref()?.as_ident()?.sym;
        if !is_app && !hands_on(&clause.body, name) {
            return None;
        }
        Some(self.effect(build::call_hook("caught", [build::variable(name), is_app.into()])))
    }
}

fn hands_on(body: &BlockStmt, name: &str) -> bool {
    let mut search = HandOver { name, is_found: false };
    body.visit_with(&mut search);
    search.is_found
}

struct HandOver<'a> {
    name: &'a str,
    is_found: bool,
}

impl Visit for HandOver<'_> {
    fn visit_ident(&mut self, variable: &Ident) {
        self.is_found |= variable.sym == self.name;
    }

    fn visit_expr(&mut self, expression: &Expr) {
        match expression {
            Expr::Member(member) if member.obj.is_ident() => member.prop.visit_with(self),
            Expr::Unary(unary) if unary.arg.is_ident() => {}
            Expr::Bin(binary) if !matches!(binary.op, BinaryOp::LogicalOr | BinaryOp::NullishCoalescing) => {
                for operand in [&binary.left, &binary.right] {
                    if !operand.is_ident() {
                        operand.visit_with(self);
                    }
                }
            }
            _ => expression.visit_children_with(self),
        }
    }

    fn visit_throw_stmt(&mut self, statement: &ThrowStmt) {
        if !statement.arg.is_ident() {
            statement.arg.visit_with(self);
        }
    }
}
