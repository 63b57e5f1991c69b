//! The ways out of a statement: `break`, `continue`, `return` and exceptions.
//!
//! Code that needs cleaning up after is *guarded*. Each distinct way out of it jumps to a copy of the
//! cleanup of its own, placed after the guarded code, and goes on from there. So paths that leave in
//! different ways never meet, and no register says how to go on.

use foreclick_domain::Value;
use foreclick_syntax::{ScopeKind, implicit};
use swc_ecma_ast::{BlockStmt, CatchClause, Ident, TryStmt};

use super::Builder;
use super::assembler::Label;
use super::pattern::Mode;
use crate::{Handler, Op, Range, Register, Site, Unary};

/// Something that is around the code that is being lowered.
pub(super) enum Control<'a> {
    /// `is_default` if a `break` without a label leaves it.
    Break {
        names: Vec<&'a str>,
        is_default: bool,
        label: Label,
    },
    Continue {
        names: Vec<&'a str>,
        label: Label,
    },
    /// A value that is being returned waits in `value`.
    Guard {
        value: Register,
        exits: Vec<(Exit, Label)>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    /// To the label of the control at this position.
    To(usize, Label),
    Return,
}

#[derive(Clone, Copy)]
pub(super) enum Cleanup<'a> {
    Finally(&'a BlockStmt),
    Cursor(Register),
    AsyncCursor(Register),
}

/// Guarded code that has begun.
pub(super) struct Guard<'a> {
    cleanup: Cleanup<'a>,
    thrown: Label,
    outer: Option<Handler>,
}

impl<'a> Builder<'a, '_> {
    pub(super) fn with_handler(&mut self, handler: Option<Handler>, lower: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.code.handler, handler);
        lower(self);
        self.code.handler = outer;
    }

    /// Lowers code that a `break` can leave.
    pub(super) fn breakable(
        &mut self,
        names: &[&'a str],
        is_default: bool,
        site: Site,
        lower: impl FnOnce(&mut Self, Label),
    ) {
        let label = self.code.label();
        self.controls.push(Control::Break { names: names.to_vec(), is_default, label });
        lower(self, label);
        self.controls.pop();
        self.code.bind(label, site);
    }

    /// `break`, or `continue` if it `continues`.
    pub(super) fn jump_statement(&mut self, name: Option<&Ident>, continues: bool, span: swc_common::Span) {
        let is_meant =
            |names: &[&str], is_default| name.map_or(is_default, |name| names.contains(&name.sym.as_str()));
        let exit = self.controls.iter().enumerate().rev().find_map(|(position, control)| match control {
            Control::Break { names, is_default, label } if !continues && is_meant(names, *is_default) => {
                Some((position, *label))
            }
            Control::Continue { names, label } if continues && is_meant(names, true) => {
                Some((position, *label))
            }
            _ => None,
        });
        match exit {
            Some((position, label)) => self.leave_to(position, label, Site::at(span)),
            None => self.reject(span, "there is no statement for this to leave"),
        }
    }

    fn leave_to(&mut self, position: usize, label: Label, site: Site) {
        let next = self.way_through_guard(Exit::To(position, label)).map_or(label, |(_, cleanup)| cleanup);
        self.code.jump(next, site);
    }

    pub(super) fn return_value(&mut self, value: Register, site: Site) {
        if let Some((kept, cleanup)) = self.way_through_guard(Exit::Return) {
            self.code.copy(kept, value, site);
            self.code.jump(cleanup, site);
        } else if self.is_derived {
            self.with_handler(None, |this| this.return_from_derived(value, site));
        } else {
            self.code.emit(Op::Return { value }, site);
        }
    }

    /// `return;`, or the end of the function.
    pub(super) fn return_nothing(&mut self, site: Site) {
        self.scoped(|this| {
            if this.is_derived
                && !this.controls.iter().any(|control| matches!(control, Control::Guard { .. }))
            {
                this.with_handler(None, |this| this.return_this(site));
            } else {
                let value = this.code.load(Value::UNDEFINED, site);
                this.return_value(value, site);
            }
        });
    }

    fn return_from_derived(&mut self, value: Register, site: Site) {
        let (primitive, undefined) = (self.code.label(), self.code.label());
        self.code.branch_on(Unary::IsObject, value, false, primitive, site);
        self.code.emit(Op::Return { value }, site);
        self.code.bind(primitive, site);
        self.code.branch_on(Unary::IsUndefined, value, true, undefined, site);
        self.code.fail("TypeError", "Derived constructors may only return object or undefined", site);
        self.code.bind(undefined, site);
        self.scoped(|this| this.return_this(site));
    }

    fn return_this(&mut self, site: Site) {
        let value = self.implicit(implicit::THIS, site);
        self.code.emit(Op::Return { value }, site);
    }

    /// The innermost guard that an exit passes: its register, and its copy of the cleanup for that exit.
    fn way_through_guard(&mut self, exit: Exit) -> Option<(Register, Label)> {
        let outermost = if let Exit::To(position, _) = exit { position } else { 0 };
        let (value, exits) =
            self.controls[outermost..].iter_mut().rev().find_map(|control| match control {
                Control::Guard { value, exits } => Some((*value, exits)),
                _ => None,
            })?;
        let label =
            exits.iter().find(|(known, _)| *known == exit).map(|&(_, label)| label).unwrap_or_else(|| {
                let label = self.code.label();
                exits.push((exit, label));
                label
            });
        Some((value, label))
    }

    /// An exception or a returned value arrives in the first register that is free now. The guarded code
    /// may use that register too, as it is over by then.
    pub(super) fn open_guard(&mut self, cleanup: Cleanup<'a>) -> Guard<'a> {
        let thrown = self.code.label();
        let handler = self.code.handler_at(thrown, false);
        self.controls.push(Control::Guard { value: handler.exception, exits: Vec::new() });
        Guard { cleanup, thrown, outer: self.code.handler.replace(handler) }
    }

    /// `at_end` says whether to clean up also where the guarded code runs to its end.
    pub(super) fn close_guard(
        &mut self,
        Guard { cleanup, thrown, outer }: Guard<'a>,
        at_end: bool,
        site: Site,
    ) {
        let Some(Control::Guard { value, exits }) = self.controls.pop() else {
            unreachable!("guards nest with the other controls");
        };
        self.code.handler = outer;
        let end = self.code.label();
        if at_end {
            self.clean_up(cleanup, false, site);
        }
        self.code.jump(end, site);
        self.code.reserve(value);
        self.code.bind(thrown, site);
        self.clean_up(cleanup, true, site);
        self.code.emit(Op::Throw { value, again: true }, site);
        for (exit, label) in exits {
            self.code.bind(label, site);
            self.clean_up(cleanup, false, site);
            match exit {
                Exit::To(position, label) => self.leave_to(position, label, site),
                Exit::Return => self.return_value(value, site),
            }
        }
        self.code.release(value);
        self.code.bind(end, site);
    }

    fn clean_up(&mut self, cleanup: Cleanup<'a>, is_throwing: bool, site: Site) {
        self.scoped(|this| match cleanup {
            Cleanup::Finally(block) => {
                // The block's own value counts only if it breaks out.
                let completion = this.completion;
                let kept = completion.map(|completion| (completion, this.code.allocate()));
                kept.inspect(|&(completion, kept)| this.code.copy(kept, completion, site));
                this.reset_completion(site);
                this.block(block);
                kept.inspect(|&(completion, kept)| this.code.copy(completion, kept, site));
            }
            Cleanup::Cursor(cursor) => {
                let quietly = this.code.load(is_throwing, site);
                this.hook("closeCursor", &[cursor, quietly], site);
            }
            Cleanup::AsyncCursor(cursor) if is_throwing => {
                let end = this.code.label();
                let swallow = this.code.handler_at(end, true);
                this.with_handler(Some(swallow), |this| this.close_async_cursor(cursor, site));
                this.code.bind(end, site);
            }
            Cleanup::AsyncCursor(cursor) => this.close_async_cursor(cursor, site),
        });
    }

    pub(super) fn try_statement(&mut self, statement: &'a TryStmt) {
        let finalizer = statement.finalizer.as_ref();
        let guard = finalizer.map(|block| (self.open_guard(Cleanup::Finally(block)), Site::at(block.span)));
        match &statement.handler {
            Some(clause) => self.try_catch(&statement.block, clause),
            None => self.block(&statement.block),
        }
        if let Some((guard, site)) = guard {
            self.close_guard(guard, true, site);
        }
    }

    fn try_catch(&mut self, block: &'a BlockStmt, clause: &'a CatchClause) {
        let (caught, end, site) = (self.code.label(), self.code.label(), Site::at(clause.span));
        let handler = self.code.handler_at(caught, true);
        self.with_handler(Some(handler), |this| this.block(block));
        self.code.jump(end, site);
        self.code.bind(caught, site);
        self.code.reserve(handler.exception);
        self.reset_completion(site);
        self.in_scope(clause.span, ScopeKind::Catch, |this| {
            if let Some(parameter) = &clause.param {
                this.bind_element(parameter, Mode::Initialize, Range::default(), |_, _, _| handler.exception);
            }
            this.block(&clause.body);
        });
        self.code.release(handler.exception);
        self.code.bind(end, site);
    }
}
