//! A call leaves the stack at `await` and `yield`, and may come back on top of another.
//!
//! `await x` becomes `frame.resume(await frame.suspend(x))`, which adds no turn of the job queue. A
//! call that comes back by a throw or a return skips that `resume`, so each `catch` and `finally`
//! repeats it.

use swc_common::util::take::Take;
use swc_common::{DUMMY_SP, Spanned};
use swc_ecma_ast::*;
use swc_ecma_visit::VisitMutWith;

use super::{Rewriter, build};

pub fn resume() -> Stmt {
    build::statement(build::call_frame("resume", []))
}

pub fn suspend() -> Stmt {
    build::statement(build::call_frame("suspend", []))
}

pub fn suspend_after(value: &mut Expr) {
    *value = build::call_frame("suspend", [value.take()]);
}

/// If the loop awaits between iterations, keeps the call on the stack only during its body, and
/// returns true. Whatever follows the loop must then resume.
pub fn for_await(statement: &mut ForOfStmt) -> bool {
    let awaits = statement.is_await || matches!(&statement.left, ForHead::UsingDecl(using) if using.is_await);
    if awaits {
        suspend_after(&mut statement.right);
        *statement.body = build::try_finally(vec![resume(), *statement.body.take()], suspend());
    }
    awaits
}

pub fn is_await_using(statement: &Stmt) -> bool {
    matches!(statement, Stmt::Decl(Decl::Using(using)) if using.is_await)
}

impl Rewriter<'_> {
    /// Rewrites an `await` or a `yield` expression.
    pub(super) fn suspension(&mut self, expression: &mut Expr) {
        expression.visit_mut_children_with(self);
        self.frame.suspensions += 1;
        match expression {
            Expr::Await(awaited) => suspend_after(&mut awaited.arg),
            Expr::Yield(yielded) => {
                suspend_after(yielded.arg.get_or_insert_with(|| build::undefined().into()))
            }
            _ => return,
        }
        let span = expression.span();
        *expression = build::call_frame("resume", [expression.take()]);
        expression.set_span(span);
    }

    pub(super) fn resume_in_handlers(&self, statement: &mut TryStmt) {
        if self.frame.can_suspend {
            let catch = statement.handler.as_mut().map(|clause| &mut clause.body);
            catch
                .into_iter()
                .chain(&mut statement.finalizer)
                .for_each(|block| block.stmts.insert(0, resume()));
        }
    }

    /// Resources are disposed of in reverse, so the awaited one goes between a resuming and a suspending one.
    pub(super) fn await_using(&mut self, statement: Stmt) -> Vec<Stmt> {
        if !is_await_using(&statement) {
            return vec![statement];
        }
        let mut resource = |action| {
            let value = build::call_frame("atDisposal", [build::string(action)]);
            let decls = vec![build::declarator(build::binding(&self.temporary()), Some(value))];
            Stmt::Decl(UsingDecl { span: DUMMY_SP, is_await: false, decls }.into())
        };
        vec![resource("resume"), statement, resource("suspend")]
    }
}
