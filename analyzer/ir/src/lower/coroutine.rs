//! `await`, `yield` and `yield*`.

use foreclick_domain::Value;
use swc_common::Span;
use swc_ecma_ast::{Expr, YieldExpr};

use super::Builder;
use super::assembler::Label;
use crate::{Binary, Op, Register, Site, Suspension, Usage};

/// The modes of a resumption. The first is the only one that is falsy.
const NEXT: f64 = 0.0;
const THROW: f64 = 1.0;
const RETURN: f64 = 2.0;

impl<'a> Builder<'a, '_> {
    pub(super) fn start_coroutine(&mut self, site: Site) {
        let hook = self.key(match (self.is_async, self.is_generator) {
            (true, true) => "startAsyncGenerator",
            (true, false) => "startAsync",
            (false, _) => "startGenerator",
        });
        let point = self.code.resume_point();
        self.code.emit(Op::StartCoroutine { hook, point }, site);
        self.can_suspend = true;
    }

    fn suspend(
        &mut self,
        value: Register,
        suspension: Suspension,
        received: Register,
        mode: Register,
        site: Site,
    ) {
        if !self.can_suspend {
            self.reject_at(site.whole.start, "`await` and `yield` cannot be used here");
        }
        let point = self.code.resume_point();
        self.code.emit(Op::Suspend { value, suspension, received, mode, point }, site);
    }

    /// Jumps unless `mode` is [`RETURN`].
    fn branch_unless_returning(&mut self, mode: Register, target: Label, site: Site) {
        let test = self.code.load(RETURN, site);
        self.code.emit(Op::Binary { to: test, operator: Binary::StrictEqual, left: mode, right: test }, site);
        self.code.branch(test, false, target, site);
        self.code.release(test);
    }

    pub(super) fn await_into(&mut self, to: Register, value: Register, site: Site) {
        let (mode, fulfilled) = (self.code.allocate(), self.code.label());
        self.suspend(value, Suspension::Await, to, mode, site);
        self.code.branch(mode, false, fulfilled, site);
        self.code.emit(Op::Throw { value: to, again: true }, site);
        self.code.bind(fulfilled, site);
        self.code.release(mode);
    }

    pub(super) fn yield_into(&mut self, expression: &'a YieldExpr, to: Register, site: Site) {
        let mut value = to;
        match &expression.arg {
            Some(iterable) if expression.delegate => return self.delegate(iterable, to, site),
            Some(argument) => value = self.operand_in(argument, to, Usage::Passed, Span::default()),
            None => self.code.constant(to, Value::UNDEFINED, site),
        }
        if self.is_async {
            self.await_into(to, value, site);
            value = to;
        }
        let (mode, resumed, thrown) = (self.code.allocate(), self.code.label(), self.code.label());
        self.suspend(value, Suspension::Yield, to, mode, site);
        self.code.branch(mode, false, resumed, site);
        self.branch_unless_returning(mode, thrown, site);
        self.return_awaited(to, site);
        self.code.bind(thrown, site);
        self.code.emit(Op::Throw { value: to, again: true }, site);
        self.code.bind(resumed, site);
    }

    /// Returns the value of a temporary, which an async generator awaits first.
    pub(super) fn return_awaited(&mut self, value: Register, site: Site) {
        if self.is_async && self.is_generator {
            self.await_into(value, value, site);
        }
        self.return_value(value, site);
    }

    fn delegate(&mut self, iterable: &'a Expr, received: Register, site: Site) {
        let cursor = self.code.allocate();
        self.open_cursor(iterable, cursor, self.is_async);
        self.code.constant(received, Value::UNDEFINED, site);
        let (mode, result) = (self.code.load(NEXT, site), self.code.allocate());
        let [cannot_return, finished, end] = [(); 3].map(|()| self.code.label());
        self.repeat(true, site, |this| {
            this.hook_into(result, "send", &[cursor, mode, received], site);
            // A cursor over an array is also done at its end, after which the generator goes on.
            let has_result = this.code.label();
            this.branch_unless_returning(mode, has_result, site);
            this.branch_if_done(cursor, cannot_return, site);
            this.code.bind(has_result, site);
            if this.is_async {
                this.await_into(result, result, site);
            }
            this.branch_if_finished(result, finished, site);
            if this.is_async {
                this.value_of_result(result, result, site);
                this.suspend(result, Suspension::Yield, received, mode, site);
                this.await_returned(received, mode, site);
            } else {
                this.suspend(result, Suspension::Delegate, received, mode, site);
            }
        });
        self.code.bind(cannot_return, site);
        self.return_awaited(received, site);
        self.code.bind(finished, site);
        self.value_of_result(received, result, site);
        self.branch_unless_returning(mode, end, site);
        self.return_value(received, site);
        self.code.bind(end, site);
    }

    /// Awaits the value that an async generator is told to return. A rejection turns the return into a throw.
    fn await_returned(&mut self, received: Register, mode: Register, site: Site) {
        let (outcome, end) = (self.code.allocate(), self.code.label());
        self.branch_unless_returning(mode, end, site);
        self.suspend(received, Suspension::Await, received, outcome, site);
        self.code.branch(outcome, false, end, site);
        self.code.constant(mode, THROW, site);
        self.code.bind(end, site);
    }

    pub(super) fn close_async_cursor(&mut self, cursor: Register, site: Site) {
        let (result, end) = (self.code.load(RETURN, site), self.code.label());
        self.hook_into(result, "send", &[cursor, result], site);
        self.branch_if_done(cursor, end, site);
        self.await_into(result, result, site);
        self.hook("checkResult", &[result], site);
        self.code.bind(end, site);
    }
}
