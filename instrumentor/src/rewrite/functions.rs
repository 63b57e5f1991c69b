//! A function's body: whose code is on the stack, what has run, and which function it is.
//!
//! ```js
//! function f(a) {
//!   const below = __foreclick.running;
//!   if (below && __foreclick.enter(3, 7, handle, this, [a])) return;
//!   __foreclick.ran.script3[7] = 1;
//!   try { ... } finally { if (below) __foreclick.running = below; }
//!   "foreclick:3:7:start:end:ask";
//! }
//! ```
//!
//! `below` is 0 unless this is the outermost function of the app on the stack, or the hooks are
//! asking it for its handle. Only in the second case does `enter` return true.
//!
//! The last statement is the *marker*: it costs nothing, and the hooks read it from the function's text.

use std::mem;

use foreclick_model::FunctionIndex;
use foreclick_syntax::{FunctionKind, ScopeKind, offset};
use swc_common::util::take::Take;
use swc_common::{DUMMY_SP, Span, Spanned};
use swc_ecma_ast::*;
use swc_ecma_visit::VisitMutWith;

use super::parameters::{self, Parameters};
use super::{Frame, Rewriter, Subject, build, names, suspension};
use crate::Exits;

// The values of `__foreclick.running`.
const APP: u32 = 0;
const LIBRARY: u32 = 1;
const NOTHING: u32 = 2;

#[derive(Clone, Copy)]
pub struct Shape {
    pub index: FunctionIndex,
    pub is_async: bool,
    pub is_generator: bool,
    pub is_setter: bool,
    /// Whether it has a `this` of its own from the start.
    pub has_receiver: bool,
}

impl Shape {
    pub fn plain(index: FunctionIndex) -> Self {
        Self { index, is_async: false, is_generator: false, is_setter: false, has_receiver: true }
    }
}

/// Turns byte offsets into indices of the JavaScript string that holds the source.
pub struct TextRanges {
    /// The offset after each character that has fewer code units than bytes, and the shortfall up to there.
    shortfalls: Vec<(u32, u32)>,
}

impl TextRanges {
    pub fn new(subject: &Subject) -> Self {
        let mut total = 0;
        let shortfall = |(at, character): (usize, char)| {
            let dropped = subject.inline && character == '\r' && subject.text[at..].starts_with("\r\n");
            let missing = character.len_utf8() - if dropped { 0 } else { character.len_utf16() };
            total += missing as u32;
            (missing > 0).then_some(((at + character.len_utf8()) as u32, total))
        };
        Self { shortfalls: subject.text.char_indices().filter_map(shortfall).collect() }
    }

    fn index(&self, byte: u32) -> u32 {
        let before = self.shortfalls.partition_point(|&(after, _)| after <= byte);
        byte - before.checked_sub(1).map_or(0, |last| self.shortfalls[last].1)
    }
}

impl Rewriter<'_> {
    pub(super) fn function(&mut self, function: &mut Function) {
        self.member_function(function, function.span, MethodKind::Method);
    }

    /// `text` is what `toString()` shows.
    pub(super) fn member_function(&mut self, function: &mut Function, text: Span, kind: MethodKind) {
        let shape = Shape {
            index: self.function_at(function.span),
            is_async: function.is_async,
            is_generator: function.is_generator,
            is_setter: kind == MethodKind::Setter,
            has_receiver: true,
        };
        let Some(body) = &mut function.body else { return };
        let mut parameters = function.params.drain(..).map(|parameter| parameter.pat).collect();
        self.callable(&shape, &mut parameters, body);
        function.params = parameters.into_iter().map(Param::from).collect();
        body.stmts.push(self.marker(shape.index, text));
    }

    pub(super) fn arrow(&mut self, arrow: &mut ArrowExpr) {
        if let ArrowFunctionBody::Expr(result) = &mut *arrow.body {
            let span = result.span();
            let body =
                FunctionBody { span, stmts: vec![ReturnStmt { span, arg: Some(result.take()) }.into()] };
            *arrow.body = ArrowFunctionBody::FunctionBody(body);
        }
        let ArrowFunctionBody::FunctionBody(body) = &mut *arrow.body else { return };
        let shape = Shape {
            is_async: arrow.is_async,
            has_receiver: false,
            ..Shape::plain(self.function_at(arrow.span))
        };
        self.callable(&shape, &mut arrow.params, body);
        body.stmts.push(self.marker(shape.index, arrow.span));
    }

    pub(super) fn constructor(&mut self, constructor: &mut Constructor, shape: &Shape) {
        let Some(body) = &mut constructor.body else { return };
        let mut parameters = constructor.params.drain(..).filter_map(|it| Some(it.param()?.pat)).collect();
        self.callable(shape, &mut parameters, body);
        constructor.params = parameters.into_iter().map(|it| ParamOrTsParamProp::Param(it.into())).collect();
    }

    pub(super) fn marker(&self, function: FunctionIndex, text: Span) -> Stmt {
        let [start, end] = [text.lo, text.hi].map(|position| self.ranges.index(offset(position)));
        let around = self.tree.scope(self.tree.function(function).scope).parent;
        let way_to_scope = match around.and_then(|scope| self.handle_in(scope)) {
            None => "none",
            Some(_) if self.needs_stamp(function) => "stamp",
            Some(_) => "ask",
        };
        let marker = format!("foreclick:{}:{}:{start}:{end}:{way_to_scope}", self.subject.id.0, function.0);
        build::statement(build::string(&marker))
    }

    /// A generator's body starts when it is resumed, long after the call.
    pub(super) fn makes_entries(&self, shape: &Shape) -> bool {
        self.is_app(shape.index) && !shape.is_generator
    }

    pub(super) fn level(&self, function: FunctionIndex) -> Expr {
        build::number(if self.is_app(function) { APP } else { LIBRARY })
    }

    fn script_counters(&self) -> Expr {
        build::member(build::hook("ran").into(), &format!("script{}", self.subject.id.0)).into()
    }

    pub(super) fn count_function(&self, function: FunctionIndex) -> Option<Expr> {
        let counter = || build::element(self.script_counters(), build::number(function.0));
        self.is_app(function).then(|| build::assign(counter(), build::number(1)))
    }

    fn callable(&mut self, shape: &Shape, parameters: &mut Vec<Pat>, body: &mut FunctionBody) {
        let is_class = self.tree.function(shape.index).kind == FunctionKind::Class;
        let starts_at_once = !(is_class || shape.is_async || shape.is_generator || self.in_with);
        if starts_at_once && parameters.iter().all(parameters::is_inert) {
            self.answering.insert(shape.index);
        }
        let outer = mem::take(&mut self.frame);
        let parameters = self.parameters(parameters, shape, offset(body.span.lo));
        self.body(shape, parameters, body);
        self.frame = outer;
    }

    pub(super) fn body(&mut self, shape: &Shape, parameters: Parameters, body: &mut FunctionBody) {
        self.frame = Frame {
            can_suspend: shape.is_async || shape.is_generator,
            return_awaits: shape.is_async && shape.is_generator,
            counts_branches: self.is_app(shape.index),
            ..Frame::default()
        };
        let before_link = mem::take(&mut self.before_link);
        let scope = self.tree.function(shape.index).scope;
        let body_scope = self.tree.scope_at(body.span, ScopeKind::Body);

        let mut original = body.stmts.split_off(build::directive_count(&body.stmts));
        let mut statements: Vec<Stmt> = Vec::new();
        statements.extend(self.declare_handle(scope).filter(|_| !parameters.declare_handle));
        statements.extend(body_scope.and_then(|scope| self.declare_handle(scope)));
        self.in_scope(body_scope.unwrap_or(scope), |this| {
            original.visit_mut_with(this);
            statements.extend(this.hoist_declarations(&mut original));
        });
        statements.append(&mut original);
        self.before_link = before_link;

        if before_link {
            body.stmts.push(build::statement(build::call(build::variable(names::LINK), [])));
        }
        let leave = self.enter(shape, parameters, &mut body.stmts);
        if self.frame.has_branches {
            body.stmts.push(build::constant(names::RAN, self.script_counters()));
        }
        body.stmts.extend(self.count_function(shape.index).map(build::statement));
        body.stmts.extend(self.declare_hoisted());
        if self.subject.exits == Exits::Reported && self.makes_entries(shape) && !self.frame.can_suspend {
            statements = vec![reporting_exit(statements)];
        }
        body.stmts.push(build::try_finally(statements, leave));
    }

    pub(super) fn declare_hoisted(&mut self) -> impl Iterator<Item = Stmt> {
        self.frame
            .hoisted
            .drain(..)
            .map(|name| build::declare(VarDeclKind::Var, build::binding(&name), None).into())
    }

    /// Inside `try`, a declaration would be the block's and no longer the function's. So each becomes
    /// `var f = function () {}` at the top, which binds and names it in the same way.
    fn hoist_declarations(&self, statements: &mut Vec<Stmt>) -> Vec<Stmt> {
        let mut functions = Vec::new();
        statements.retain_mut(|statement| match build::unlabelled(statement) {
            Stmt::Decl(Decl::Fn(declaration)) => {
                functions.push(declaration.take());
                false
            }
            _ => true,
        });
        let stamps = self.stamp_declarations(&functions);
        let assignment = |FnDecl { ident, function, .. }| {
            build::declare(VarDeclKind::Var, ident.into(), Some(FnExpr { ident: None, function }.into()))
                .into()
        };
        functions.into_iter().map(assignment).chain(stamps.into_iter().map(build::statement)).collect()
    }

    fn entry_arguments(&self, shape: &Shape, parameters: Parameters) -> Vec<Expr> {
        let function = self.tree.function(shape.index);
        let receiver = if shape.has_receiver { build::this() } else { build::undefined() };
        let known =
            [self.script_id(), build::number(shape.index.0), self.handle_around(function.scope), receiver];
        known.into_iter().chain(parameters.arguments).collect()
    }

    /// Adds the statements that put the function on the stack, and returns the one that takes it off.
    fn enter(&self, shape: &Shape, parameters: Parameters, statements: &mut Vec<Stmt>) -> Stmt {
        let running = || build::hook("running");
        let entry = self.makes_entries(shape).then(|| self.entry_arguments(shape, parameters));
        if self.frame.can_suspend {
            statements
                .push(build::constant(names::FRAME, build::call_hook("frame", [self.level(shape.index)])));
            statements.push(match entry {
                Some(entry) => build::when(running(), build::statement(build::call_frame("enter", entry))),
                None => suspension::resume(),
            });
            return suspension::suspend();
        }

        let below = || build::variable(names::BELOW);
        let (is_outermost, enter, restored) = match entry {
            Some(entry) => (running().into(), build::call_hook("enter", entry), below()),
            None => (
                build::binary(running().into(), BinaryOp::Gt, build::number(LIBRARY)),
                build::call_hook("enterLibrary", [self.handle_around(self.tree.function(shape.index).scope)]),
                build::number(NOTHING),
            ),
        };
        statements.push(build::constant(names::BELOW, is_outermost));
        statements
            .push(build::when(build::binary(below(), BinaryOp::LogicalAnd, enter), build::returns(None)));
        build::when(below(), build::statement(build::assign(running(), restored)))
    }
}

/// Tells the hooks how the outermost function of the app ends. They heed only the first report.
fn reporting_exit(statements: Vec<Stmt>) -> Stmt {
    let report =
        |hook| build::when(build::variable(names::BELOW), build::statement(build::call_hook(hook, [])));
    let rethrow = ThrowStmt { span: DUMMY_SP, arg: build::variable(names::THROWN).into() };
    let handler = CatchClause {
        span: DUMMY_SP,
        param: Some(build::binding(names::THROWN)),
        body: build::block(vec![report("threw"), rethrow.into()]),
    };
    let finalizer = Some(build::block(vec![report("returned")]));
    TryStmt { span: DUMMY_SP, block: build::block(statements), handler: Some(handler), finalizer }.into()
}
