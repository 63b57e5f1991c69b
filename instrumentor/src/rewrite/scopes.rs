//! A reader for each activation of a scope that has captured variables.
//!
//! ```js
//! { const __fcScope4 = (slot) => {
//!     switch (slot) { case 0: return a; case 1: return b; }
//!     return [script, 4, 2, __fcScope1];
//!   };
//!   let a, b; ... }
//! ```
//!
//! The reader is also the activation's *handle*. Some code runs in a scope before any statement can:
//! a loop's head, a `catch` pattern, a field's initializer. There the handle is *unplaced*, and a
//! closure that is made there brings a reader of its own.

use std::mem;

use foreclick_model::ScopeIndex;
use foreclick_syntax::{Binding, BindingKind, FunctionKind, ScopeKind, ScopeTree, implicit};
use swc_common::DUMMY_SP;
use swc_common::util::take::Take;
use swc_ecma_ast::*;
use swc_ecma_visit::VisitMutWith;

use super::{Rewriter, build, names, prepend, span_of_all};

/// A variable of one evaluation of an expression, and its first value.
pub type Local = (String, Option<Expr>);

/// The statements of a function of [`names::SLOT`] that returns one of `slots`, or else `header`.
pub fn reader_body(slots: impl IntoIterator<Item = Expr>, header: Expr) -> Vec<Stmt> {
    let case = |(slot, value)| build::case(build::number(slot), vec![build::returns(Some(value))]);
    let cases = (0..).zip(slots).map(case).collect();
    let switch =
        SwitchStmt { discriminant: build::variable(names::SLOT).into(), cases, ..Default::default() };
    vec![switch.into(), build::returns(Some(header))]
}

pub fn reader(body: Vec<Stmt>) -> Expr {
    build::arrow(
        vec![build::binding(names::SLOT)],
        ArrowFunctionBody::FunctionBody(build::function_body(body)),
    )
}

/// [`ScopeTree::nearest_with_slots`] for every scope, in one pass: a parent comes before its children.
pub fn nearest_with_slots(tree: &ScopeTree) -> Vec<Option<ScopeIndex>> {
    let mut nearest: Vec<Option<ScopeIndex>> = Vec::new();
    for (index, scope) in (0..).zip(tree.scopes()) {
        let own = (scope.slot_count > 0).then_some(ScopeIndex(index));
        nearest.push(own.or_else(|| nearest[scope.parent?.0 as usize]));
    }
    nearest
}

impl Rewriter<'_> {
    pub(super) fn has_slots(&self, scope: ScopeIndex) -> bool {
        self.tree.scope(scope).slot_count > 0
    }

    /// The handle of a closure that is made in `scope`.
    pub(super) fn handle_in(&self, scope: ScopeIndex) -> Option<Expr> {
        self.nearest_with_slots[scope.0 as usize].map(|scope| build::variable(&names::handle(scope)))
    }

    /// The handle of the scope around `scope`.
    pub(super) fn handle_around(&self, scope: ScopeIndex) -> Expr {
        self.tree
            .scope(scope)
            .parent
            .and_then(|parent| self.handle_in(parent))
            .unwrap_or_else(build::undefined)
    }

    pub(super) fn scope_reader_body(&self, index: ScopeIndex) -> Vec<Stmt> {
        let scope = self.tree.scope(index);
        let header = [
            self.script_id(),
            build::number(index.0),
            build::number(scope.slot_count),
            self.handle_around(index),
        ];
        reader_body(scope.slots().map(|binding| self.slot_value(index, binding)), build::array(header))
    }

    pub(super) fn scope_reader(&self, scope: ScopeIndex) -> Expr {
        reader(self.scope_reader_body(scope))
    }

    fn slot_value(&self, index: ScopeIndex, binding: &Binding) -> Expr {
        let scope = self.tree.scope(index);
        let unreadable = || build::hook("UNREADABLE").into();
        match (binding.kind, &*binding.name) {
            (BindingKind::Implicit, implicit::THIS) => build::this(),
            (BindingKind::Implicit, implicit::NEW_TARGET) => {
                MetaPropExpr { span: DUMMY_SP, kind: MetaPropKind::NewTarget }.into()
            }
            (BindingKind::Implicit, implicit::WITH) => build::variable(&names::with_object(index)),
            (BindingKind::Implicit, implicit::DEFAULT) => build::variable(names::DEFAULT),
            (BindingKind::Implicit, implicit::SUPER) if self.homes.contains(&scope.function) => {
                let home = build::variable(&names::home(scope.function));
                build::call_hook("findMethod", [home, self.script_id(), build::number(scope.function.0)])
            }
            (BindingKind::Implicit, _) => unreadable(),
            // Both names are syntax errors where these readers are.
            (BindingKind::Arguments, _)
                if self.tree.function(scope.function).kind == FunctionKind::Initializer =>
            {
                unreadable()
            }
            (_, "await") if scope.kind == ScopeKind::Class => unreadable(),
            (_, name) => build::variable(name),
        }
    }

    pub(super) fn declare_handle(&self, scope: ScopeIndex) -> Option<Stmt> {
        self.has_slots(scope).then(|| build::constant(&names::handle(scope), self.scope_reader(scope)))
    }

    pub(super) fn in_scope<T>(&mut self, scope: ScopeIndex, walk: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.scope, scope);
        let result = walk(self);
        self.scope = outer;
        result
    }

    /// Walks code of `scope` that cannot see its handle.
    pub(super) fn in_unplaced_scope(&mut self, scope: ScopeIndex, walk: impl FnOnce(&mut Self)) {
        let depth = self.unplaced.len();
        if self.has_slots(scope) {
            self.unplaced.push(scope);
        }
        self.in_scope(scope, walk);
        self.unplaced.truncate(depth);
    }

    /// Rewrites an expression that makes closures, with every handle around it declared. `walk` may
    /// ask for more variables, which are fresh in each evaluation.
    pub(super) fn with_locals(
        &mut self,
        expression: &mut Expr,
        walk: impl FnOnce(&mut Self, &mut Expr, &mut Vec<Local>),
    ) {
        let unplaced = mem::take(&mut self.unplaced);
        let mut locals: Vec<Local> =
            unplaced.iter().map(|&scope| (names::handle(scope), Some(self.scope_reader(scope)))).collect();
        let (suspensions, homes) = (self.frame.suspensions, self.homes.len());
        walk(self, expression, &mut locals);
        self.unplaced = unplaced;
        self.homes.truncate(homes);
        if locals.is_empty() {
            return;
        }
        *expression = if self.frame.suspensions == suspensions {
            // ((first = value, second) => expression)()
            let parameter = |(name, value): Local| match value {
                Some(value) => build::with_default(build::binding(&name), value),
                None => build::binding(&name),
            };
            let body = ArrowFunctionBody::Expr(build::parenthesized(expression.take()).into());
            let arrow = build::arrow(locals.into_iter().map(parameter).collect(), body);
            build::parenthesized(build::call(build::parenthesized(arrow), []))
        } else {
            // `await` and `yield` cannot move into an arrow, so all evaluations share the variables.
            self.frame.hoisted.extend(locals.iter().map(|(name, _)| name.clone()));
            let stores = locals.into_iter().filter_map(|(name, value)| Some(build::set(&name, value?)));
            build::sequence(stores.chain([expression.take()]))
        };
    }

    pub(super) fn block(&mut self, scope: ScopeIndex, statements: &mut Vec<Stmt>) {
        self.in_scope(scope, |this| {
            statements.visit_mut_with(this);
            let stamps = this.stamp_statements(&mut *statements).into_iter().map(|stamp| this.effect(stamp));
            statements.splice(0..0, this.declare_handle(scope).into_iter().chain(stamps));
        });
    }

    /// The body declares the handle, so that each iteration has its own.
    pub(super) fn for_loop(&mut self, statement: &mut Stmt) {
        let (scope, body) = match statement {
            Stmt::For(ForStmt { span, init, test, update, body }) => {
                let scope = self.scope_at(*span, ScopeKind::Loop);
                self.in_unplaced_scope(scope, |this| {
                    init.visit_mut_with(this);
                    test.visit_mut_with(this);
                    update.visit_mut_with(this);
                });
                (scope, body)
            }
            Stmt::ForIn(ForInStmt { span, left, right, body })
            | Stmt::ForOf(ForOfStmt { span, left, right, body, .. }) => {
                right.visit_mut_with(self);
                let scope = self.scope_at(*span, ScopeKind::Loop);
                self.in_unplaced_scope(scope, |this| left.visit_mut_with(this));
                (scope, body)
            }
            _ => return,
        };
        self.in_scope(scope, |this| body.visit_mut_with(this));
        prepend(body, self.declare_handle(scope));
    }

    pub(super) fn catch(&mut self, clause: &mut CatchClause) {
        let scope = self.scope_at(clause.span, ScopeKind::Catch);
        let code = span_of_all(&clause.body.stmts);
        let report = self.report_catch(clause, self.tree.scope(scope).function);
        self.in_unplaced_scope(scope, |this| clause.param.visit_mut_with(this));
        self.in_scope(scope, |this| clause.body.visit_mut_with(this));
        let count = self.count_branch(code).map(build::statement);
        clause.body.stmts.splice(0..0, self.declare_handle(scope).into_iter().chain(count).chain(report));
    }

    /// The first test is the only code that always runs inside a switch's scope:
    /// `{ let handle; switch (value) { case (handle = reader, {}): ... } }`
    pub(super) fn switch(&mut self, statement: &mut Stmt) {
        let Stmt::Switch(switch) = statement else { return };
        switch.discriminant.visit_mut_with(self);
        let scope = self.scope_at(switch.span, ScopeKind::Switch);
        let handle = self.has_slots(scope).then(|| names::handle(scope));
        let mut setup: Vec<Expr> = handle.iter().map(|it| build::set(it, self.scope_reader(scope))).collect();
        self.in_scope(scope, |this| {
            for case in &mut switch.cases {
                let code = span_of_all(&case.cons);
                case.visit_mut_children_with(this);
                if !case.cons.is_empty() {
                    case.cons.splice(0..0, this.count_branch(code).map(build::statement));
                }
            }
            setup.extend(this.stamp_statements(switch.cases.iter_mut().flat_map(|case| &mut case.cons)));
        });
        if !setup.is_empty() {
            setup.push(ObjectLit::default().into());
            switch.cases.insert(0, build::case(build::sequence(setup), Vec::new()));
        }
        let declare = |handle: String| build::declare(VarDeclKind::Let, build::binding(&handle), None).into();
        prepend(statement, handle.map(declare));
    }

    /// `{ const object = value; const handle = reader; with (object) ... }`
    pub(super) fn with(&mut self, statement: &mut Stmt) {
        let Stmt::With(with) = statement else { return };
        with.obj.visit_mut_with(self);
        let scope = self.scope_at(with.span, ScopeKind::With);
        let outer = mem::replace(&mut self.in_with, true);
        self.in_scope(scope, |this| with.body.visit_mut_with(this));
        self.in_with = outer;
        if let Some(handle) = self.declare_handle(scope) {
            let object = names::with_object(scope);
            let value = mem::replace(&mut *with.obj, build::variable(&object));
            // The comma keeps a function from being named after the variable.
            let value = build::sequence([build::number(0), value]);
            prepend(statement, [build::constant(&object, value), handle]);
        }
    }
}
