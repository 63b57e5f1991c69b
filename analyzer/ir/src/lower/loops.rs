//! Loops.
//!
//! Each is `LoopEnter`, a head, a body that `continue` leaves forwards, and one `LoopBack`.

use foreclick_domain::Key;
use foreclick_syntax::ScopeKind;
use swc_common::{Span, Spanned};
use swc_ecma_ast::*;

use super::Builder;
use super::assembler::Label;
use super::control::{Cleanup, Control};
use super::pattern::Mode;
use super::statement::mode_of;
use crate::{Name, Op, Range, Register, Site, Usage};

impl<'a> Builder<'a, '_> {
    pub(super) fn while_loop(&mut self, statement: &'a WhileStmt, names: &[&'a str]) {
        self.conditional_loop(Some(&statement.test), names, statement.span, |this, exit| {
            this.loop_test(&statement.test, exit);
            this.loop_body(&statement.body, names);
        });
    }

    pub(super) fn do_while_loop(&mut self, statement: &'a DoWhileStmt, names: &[&'a str]) {
        self.conditional_loop(Some(&statement.test), names, statement.span, |this, exit| {
            this.loop_body(&statement.body, names);
            this.loop_test(&statement.test, exit);
        });
    }

    pub(super) fn for_loop(&mut self, statement: &'a ForStmt, names: &[&'a str]) {
        let site = Site::at(statement.span);
        self.in_scope(statement.span, ScopeKind::Loop, |this| {
            let mut renewed = None;
            match &statement.init {
                Some(VarDeclOrExpr::VarDecl(declaration)) => {
                    this.variable_declaration(declaration);
                    let own = this.scopes.last().and_then(|scope| scope.register);
                    renewed = own.filter(|_| declaration.kind == VarDeclKind::Let);
                }
                Some(VarDeclOrExpr::Expr(expression)) => this.effect(expression),
                None => {}
            }
            let renew =
                |this: &mut Self| renewed.inspect(|&scope| this.code.emit(Op::CopyScope { scope }, site));
            renew(this);
            this.conditional_loop(statement.test.as_deref(), names, statement.span, |this, exit| {
                statement.test.iter().for_each(|test| this.loop_test(test, exit));
                this.loop_body(&statement.body, names);
                renew(this);
                statement.update.iter().for_each(|update| this.effect(update));
            });
        });
    }

    fn conditional_loop(
        &mut self,
        test: Option<&'a Expr>,
        names: &[&'a str],
        span: Span,
        iteration: impl FnOnce(&mut Self, Label),
    ) {
        let is_endless = test.is_none_or(|test| self.truth_of(test).is_some());
        let site = Site::at(span);
        self.breakable(names, true, site, |this, exit| {
            this.repeat(is_endless, site, |this| iteration(this, exit))
        });
    }

    /// In a loop that `is_endless`, any branch may be the one that ends it.
    pub(super) fn repeat(&mut self, is_endless: bool, site: Site, iteration: impl FnOnce(&mut Self)) {
        let head = self.code.enter_loop(site);
        self.marking_branches(is_endless, |this| this.scoped(iteration));
        self.code.close_loop(head, site);
    }

    fn marking_branches(&mut self, in_loop_test: bool, lower: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.code.in_loop_test, in_loop_test);
        lower(self);
        self.code.in_loop_test = outer;
    }

    fn loop_test(&mut self, test: &'a Expr, exit: Label) {
        self.marking_branches(true, |this| this.branch_if(test, false, exit));
    }

    fn loop_body(&mut self, body: &'a Stmt, names: &[&'a str]) {
        let label = self.code.label();
        self.controls.push(Control::Continue { names: names.to_vec(), label });
        self.statement(body);
        self.controls.pop();
        self.code.bind(label, Site::at(body.span()));
    }

    pub(super) fn for_in_loop(&mut self, statement: &'a ForInStmt, names: &[&'a str]) {
        let ForInStmt { left, right, body, span } = statement;
        if let ForHead::VarDecl(declaration) = left
            && declaration.decls.iter().any(|declarator| declarator.init.is_some())
        {
            self.variable_declaration(declaration);
        }
        let (cursor, site) = (self.code.allocate(), Site::on(right.span(), right));
        self.in_dead_scope(*span, |this| {
            let object = this.operand_in(right, cursor, Usage::Passed, Span::default());
            this.hook_into(cursor, "enumerate", &[object], site);
        });
        self.breakable(names, true, site, |this, exit| {
            this.repeat(false, Site::at(*span), |this| {
                let key = this.next_value(cursor, exit, site);
                this.iteration(left, key, body, names, *span);
            });
        });
    }

    pub(super) fn for_of_loop(&mut self, statement: &'a ForOfStmt, names: &[&'a str]) {
        let ForOfStmt { left, right, body, span, is_await } = statement;
        let (cursor, site) = (self.code.allocate(), Site::on(right.span(), right));
        self.in_dead_scope(*span, |this| this.open_cursor(right, cursor, *is_await));
        self.breakable(names, true, site, |this, exit| {
            let outer = this.code.handler;
            let guard = this.open_guard(if *is_await {
                Cleanup::AsyncCursor(cursor)
            } else {
                Cleanup::Cursor(cursor)
            });
            this.repeat(false, Site::at(*span), |this| {
                // An iterator that throws or ends is not closed.
                let inner = std::mem::replace(&mut this.code.handler, outer);
                let value = if *is_await {
                    this.next_awaited_value(cursor, exit, site)
                } else {
                    this.next_value(cursor, exit, site)
                };
                this.code.handler = inner;
                this.iteration(left, value, body, names, *span);
            });
            this.close_guard(guard, false, site);
        });
    }

    /// Evaluates an iterable and starts to iterate over it.
    pub(super) fn open_cursor(&mut self, iterable: &'a Expr, cursor: Register, is_async: bool) {
        let site = Site::on(iterable.span(), iterable);
        let value = self.operand_in(iterable, cursor, Usage::Used, Span::default());
        self.code.emit(Op::CheckCoercible { value }, site);
        self.hook_into(cursor, if is_async { "iterateAsync" } else { "iterate" }, &[value], site);
    }

    fn next_value(&mut self, cursor: Register, exit: Label, site: Site) -> Register {
        let value = self.code.allocate();
        self.hook_into(value, "step", &[cursor], site.used_as(Usage::Passed));
        self.marking_branches(true, |this| this.branch_if_done(cursor, exit, site));
        value
    }

    fn next_awaited_value(&mut self, cursor: Register, exit: Label, site: Site) -> Register {
        let result = self.code.load(0.0, site);
        self.hook_into(result, "send", &[cursor, result], site);
        self.await_into(result, result, site);
        self.marking_branches(true, |this| this.branch_if_finished(result, exit, site));
        self.value_of_result(result, result, site);
        result
    }

    /// Jumps if the cursor's `$done` is set.
    pub(super) fn branch_if_done(&mut self, cursor: Register, target: Label, site: Site) {
        let key = Key::Slot(self.string("done"));
        self.branch_on_property(cursor, key, target, site);
    }

    /// Checks an iterator's result, and jumps if it is the last.
    pub(super) fn branch_if_finished(&mut self, result: Register, target: Label, site: Site) {
        self.hook("checkResult", &[result], site);
        let key = self.key("done");
        self.branch_on_property(result, key, target, site);
    }

    fn branch_on_property(&mut self, object: Register, key: Key, target: Label, site: Site) {
        let (to, site) = (self.code.allocate(), site.used_as(Usage::Tested));
        self.code.emit(Op::Get { to, object, name: Name::Constant(key), receiver: None }, site);
        self.code.branch(to, true, target, site);
        self.code.release(to);
    }

    /// The author did not write this read, so a result without a value is no finding.
    pub(super) fn value_of_result(&mut self, to: Register, result: Register, site: Site) {
        let name = Name::Constant(self.key("value"));
        self.code.emit(Op::Get { to, object: result, name, receiver: None }, site.used_as(Usage::Tested));
    }

    /// Binds the head of a `for...in` or `for...of` in a new scope, and runs the body.
    fn iteration(
        &mut self,
        head: &'a ForHead,
        value: Register,
        body: &'a Stmt,
        names: &[&'a str],
        span: Span,
    ) {
        self.in_scope(span, ScopeKind::Loop, |this| {
            let mut bind =
                |pattern, mode| this.bind_element(pattern, mode, Range::default(), |_, _, _| value);
            match head {
                ForHead::VarDecl(declaration) => {
                    declaration
                        .decls
                        .iter()
                        .for_each(|declarator| bind(&declarator.name, mode_of(declaration)));
                }
                ForHead::Pat(pattern) => bind(pattern, Mode::Assign),
                ForHead::UsingDecl(declaration) => this.reject_syntax(declaration.span),
            }
            this.loop_body(body, names);
        });
    }
}
