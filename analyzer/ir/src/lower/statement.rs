//! Statements and declarations.

use foreclick_domain::Value;
use foreclick_model::ScopeIndex;
use foreclick_syntax::{BindingKind, ScopeKind, implicit};
use rustc_hash::FxHashSet;
use swc_common::{Span, Spanned};
use swc_ecma_ast::*;

use super::Builder;
use super::closure::Naming;
use super::control::Control;
use super::pattern::{Mode, Subject};
use super::scope::Storage;
use super::site::text_of;
use crate::{Binary, Op, Register, Site, Usage};

/// A declared function, with its name.
pub(super) type Hoisted<'a> = (&'a str, &'a Function);

impl<'a> Builder<'a, '_> {
    /// Gives the current scope's `var` variables and functions the values that they start with.
    pub(super) fn hoist(&mut self, functions: impl Iterator<Item = Hoisted<'a>>, site: Site) {
        let functions: Vec<_> = functions.collect();
        let names: FxHashSet<_> = functions.iter().map(|&(name, _)| name).collect();
        let scope = self.tree.scope(self.current_scope());
        for binding in scope.bindings.iter().filter(|_| scope.kind != ScopeKind::Global) {
            if matches!(binding.kind, BindingKind::Var | BindingKind::Function)
                && !names.contains(&*binding.name)
            {
                self.scoped(|this| this.start_variable(&binding.name, site));
            }
        }
        for (name, function) in functions {
            self.declare_function(name, function);
        }
    }

    /// A `var` starts undefined, or with the value of the parameter that it shadows.
    fn start_variable(&mut self, name: &'a str, site: Site) {
        let scope = self.tree.scope(self.current_scope());
        let parameters = scope.parent.filter(|_| scope.kind == ScopeKind::Body);
        let shadowed = parameters.filter(|&parameters| {
            let binding = self.tree.scope(parameters).binding(name);
            binding.is_some_and(|binding| {
                matches!(binding.kind, BindingKind::Parameter | BindingKind::Arguments)
            })
        });
        let variable = self.variable(name);
        let to = if let Storage::Register(own) = variable.storage { own } else { self.code.allocate() };
        let value = match shadowed {
            Some(parameters) => self.read(self.variable_from(parameters, name), to, site),
            None => {
                let declaration = self.survey.var_declarations.get(name);
                self.code.constant(to, declaration.map_or(Value::UNDEFINED, |&span| self.unset(span)), site);
                to
            }
        };
        self.overwrite(variable, value, site);
    }

    fn declare_function(&mut self, name: &'a str, function: &'a Function) {
        self.scoped(|this| {
            let to = this.code.allocate();
            this.function_into(function, to, Naming::Variable(name));
            this.store_temporary(&mut this.declared_place(name, function.span), to);
        });
    }

    /// ECMAScript B.3.2: reaching a function's declaration in a block sets the `var` of its name.
    fn export_from_block(&mut self, declaration: &'a FnDecl) {
        let (name, span) = (declaration.ident.sym.as_str(), declaration.function.span);
        if self.strict
            || !self.tree.function_at(span).is_some_and(|index| self.tree.is_hoisted_from_block(index))
        {
            return;
        }
        let (scratch, site) = (self.code.allocate(), Site::at(declaration.ident.span));
        let value = self.read(self.variable(name), scratch, site);
        let holds_vars = |&index: &ScopeIndex| {
            use ScopeKind::{Body, Eval, Function, Global};
            matches!(self.tree.scope(index).kind, Global | Eval | Function | Body)
        };
        let outer =
            self.tree.chain(self.current_scope()).find(holds_vars).expect("sloppy code is in a script");
        if self.tree.scope(outer).kind == ScopeKind::Eval {
            self.declare_in_caller(name, Some(value), site);
        } else {
            self.write(self.variable_from(outer, name), value, site);
        }
    }

    pub(super) fn block(&mut self, block: &'a BlockStmt) {
        self.in_scope(block.span, ScopeKind::Block, |this| {
            this.hoist(block.stmts.iter().filter_map(hoisted), Site::at(block.span));
            block.stmts.iter().for_each(|statement| this.statement(statement));
        });
    }

    pub(super) fn statement(&mut self, statement: &'a Stmt) {
        self.labelled(statement, Vec::new());
    }

    /// A statement other than an expression or a declaration completes with undefined, unless a part of it
    /// has a value.
    pub(super) fn reset_completion(&mut self, site: Site) {
        if let Some(completion) = self.completion {
            self.code.constant(completion, Value::UNDEFINED, site);
        }
    }

    fn labelled(&mut self, statement: &'a Stmt, mut names: Vec<&'a str>) {
        let site = Site::at(statement.span());
        let is_loop = matches!(
            statement,
            Stmt::While(_) | Stmt::DoWhile(_) | Stmt::For(_) | Stmt::ForIn(_) | Stmt::ForOf(_)
        );
        if let Stmt::Labeled(labelled) = statement {
            names.push(&labelled.label.sym);
            return self.labelled(&labelled.body, names);
        }
        if !is_loop && !names.is_empty() {
            return self.breakable(&names, false, site, |this, _| this.statement(statement));
        }
        if is_loop || matches!(statement, Stmt::If(_) | Stmt::Switch(_) | Stmt::Try(_) | Stmt::With(_)) {
            self.reset_completion(site);
        }
        self.scoped(|this| match statement {
            Stmt::Expr(statement) => this.expression_statement(&statement.expr),
            Stmt::Decl(declaration) => this.declaration(declaration),
            Stmt::Block(block) => this.block(block),
            Stmt::If(statement) => this.if_statement(statement, site),
            Stmt::Switch(statement) => this.switch_statement(statement, site),
            Stmt::While(statement) => this.while_loop(statement, &names),
            Stmt::DoWhile(statement) => this.do_while_loop(statement, &names),
            Stmt::For(statement) => this.for_loop(statement, &names),
            Stmt::ForIn(statement) => this.for_in_loop(statement, &names),
            Stmt::ForOf(statement) => this.for_of_loop(statement, &names),
            Stmt::Break(BreakStmt { label, span }) => this.jump_statement(label.as_ref(), false, *span),
            Stmt::Continue(ContinueStmt { label, span }) => this.jump_statement(label.as_ref(), true, *span),
            Stmt::Return(ReturnStmt { arg: Some(value), span }) => this.return_expression(value, *span),
            Stmt::Return(_) => this.return_nothing(site),
            Stmt::Throw(ThrowStmt { arg, span }) => {
                let value = this.last_operand(arg, Usage::Passed);
                this.code.emit(Op::Throw { value, again: false }, Site::on(*span, arg));
            }
            Stmt::Try(statement) => this.try_statement(statement),
            Stmt::With(statement) => this.with_statement(statement),
            Stmt::Empty(_) | Stmt::Debugger(_) | Stmt::Labeled(_) => {}
        });
    }

    fn expression_statement(&mut self, expression: &'a Expr) {
        let Some(completion) = self.completion else { return self.effect(expression) };
        let is_stored = matches!(expression.unwrap_parens(), Expr::Assign(_) | Expr::Update(_));
        let value = self.temporary(expression, if is_stored { Usage::Passed } else { Usage::Tested });
        self.code.transfer(completion, value, Site::at(expression.span()));
    }

    pub(super) fn return_expression(&mut self, expression: &'a Expr, span: Span) {
        let site = Site::on(span, expression);
        self.scoped(|this| match expression.unwrap_parens() {
            // Each arm returns by itself, so that their values do not meet in a register.
            Expr::Cond(choice)
                if !this.controls.iter().any(|control| matches!(control, Control::Guard { .. })) =>
            {
                this.choose(choice, |this, arm| this.return_expression(arm, span));
            }
            _ if this.is_async && this.is_generator => {
                let value = this.temporary(expression, Usage::Passed);
                this.return_awaited(value, site);
            }
            _ => {
                let value = this.last_operand(expression, Usage::Passed);
                this.return_value(value, site);
            }
        });
    }

    pub(super) fn declaration(&mut self, declaration: &'a Decl) {
        match declaration {
            Decl::Var(declaration) => self.variable_declaration(declaration),
            Decl::Fn(declaration) => self.export_from_block(declaration),
            Decl::Class(ClassDecl { ident, class, .. }) => self.class_declaration(&ident.sym, class),
            _ => self.reject_syntax(declaration.span()),
        }
    }

    pub(super) fn class_declaration(&mut self, name: &'a str, class: &'a Class) {
        self.scoped(|this| {
            let to = this.code.allocate();
            this.class_into(class, to, Naming::Variable(name));
            this.store_temporary(&mut this.declared_place(name, class.span), to);
        });
    }

    pub(super) fn variable_declaration(&mut self, declaration: &'a VarDecl) {
        let mode = mode_of(declaration);
        for VarDeclarator { name: target, init, span, .. } in &declaration.decls {
            self.scoped(|this| match (target, init) {
                (Pat::Ident(name), Some(value)) => {
                    let (mut place, scratch) = (this.binding_place(name, mode), this.code.allocate());
                    this.assign(&mut place, value, Naming::Variable(&name.sym), scratch, Usage::Passed);
                }
                (Pat::Ident(name), None) if mode == Mode::Initialize => {
                    let value = this.code.load(this.unset(name.span), Site::at(name.span));
                    this.store_temporary(&mut this.declared_place(&name.sym, name.span), value);
                }
                (_, Some(value)) => {
                    let subject = Subject::of(this.operand(value, Usage::Used, *span), value);
                    this.destructure(target, subject, mode);
                }
                (_, None) => {}
            });
        }
    }

    fn if_statement(&mut self, statement: &'a IfStmt, site: Site) {
        let (otherwise, end) = (self.code.label(), self.code.label());
        self.branch_if(&statement.test, false, otherwise);
        self.statement(&statement.cons);
        if statement.alt.is_some() {
            self.code.jump(end, site);
        }
        self.code.bind(otherwise, site);
        statement.alt.iter().for_each(|alternative| self.statement(alternative));
        self.code.bind(end, site);
    }

    fn switch_statement(&mut self, statement: &'a SwitchStmt, site: Site) {
        let SwitchStmt { discriminant, cases, span, .. } = statement;
        let tests = cases.iter().filter_map(|case| case.test.as_deref());
        let may_change = |name: &Ident| tests.clone().any(|test| self.survey.assigns(&name.sym, test.span()));
        let left = match discriminant.unwrap_parens().as_ident() {
            Some(name) if may_change(name) => self.temporary(discriminant, Usage::Tested),
            _ => self.last_operand(discriminant, Usage::Tested),
        };
        self.breakable(&[], true, site, |this, end| {
            this.in_scope(*span, ScopeKind::Switch, |this| {
                this.hoist(cases.iter().flat_map(|case| &case.cons).filter_map(hoisted), site);
                let labels: Vec<_> = cases.iter().map(|_| this.code.label()).collect();
                let mut default = end;
                for (case, &label) in cases.iter().zip(&labels) {
                    match &case.test {
                        Some(test) => this.scoped(|this| {
                            let (matches, site) = this.case_test(left, discriminant, test);
                            this.code.branch(matches, true, label, site);
                        }),
                        None => default = label,
                    }
                }
                this.code.jump(default, site);
                for (case, label) in cases.iter().zip(labels) {
                    this.code.bind(label, Site::at(case.span));
                    this.forget_initializations();
                    case.cons.iter().for_each(|statement| this.statement(statement));
                }
            });
        });
    }

    fn case_test(&mut self, left: Register, discriminant: &Expr, test: &'a Expr) -> (Register, Site) {
        let to = self.code.allocate();
        let right = self.operand_in(test, to, Usage::Tested, Span::default());
        let site = Site { other: text_of(test), usage: Usage::Tested, ..Site::on(test.span(), discriminant) };
        self.code.emit(Op::Binary { to, operator: Binary::StrictEqual, left, right }, site);
        (to, site)
    }

    fn with_statement(&mut self, statement: &'a WithStmt) {
        let (object, site) = (self.code.allocate(), Site::on(statement.obj.span(), &statement.obj));
        let value = self.operand_in(&statement.obj, object, Usage::Used, Span::default());
        self.code.emit(Op::CheckCoercible { value }, site);
        self.hook_into(object, "enterWith", &[value], site);
        self.in_scope(statement.span, ScopeKind::With, |this| {
            this.store_temporary(&mut this.declared_place(implicit::WITH, statement.obj.span()), object);
            this.statement(&statement.body);
        });
    }
}

pub(super) fn mode_of(declaration: &VarDecl) -> Mode {
    if declaration.kind == VarDeclKind::Var { Mode::Assign } else { Mode::Initialize }
}

/// The function that a statement declares.
pub(super) fn hoisted(statement: &Stmt) -> Option<Hoisted<'_>> {
    match statement {
        Stmt::Decl(declaration) => declared_function(declaration),
        Stmt::Labeled(labelled) => hoisted(&labelled.body),
        _ => None,
    }
}

pub(super) fn declared_function(declaration: &Decl) -> Option<Hoisted<'_>> {
    declaration.as_fn_decl().map(|declaration| (declaration.ident.sym.as_str(), &*declaration.function))
}
