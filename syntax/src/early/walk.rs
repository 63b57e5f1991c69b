//! The walk that takes each node to its checks.

use swc_common::Spanned;
use swc_ecma_ast::*;
use swc_ecma_visit::{Visit, VisitWith};

use super::Checker;
use super::declarations::{Names, without_labels};
use crate::FunctionKind;

impl Checker<'_> {
    /// An expression that is assigned to.
    fn assigned(&mut self, target: &Expr) {
        match target.unwrap_parens() {
            Expr::Ident(name) => self.target(name),
            Expr::OptChain(chain) => self.reject(chain.span, "an optional chain cannot be assigned to"),
            _ => {}
        }
        target.visit_with(self);
    }

    fn jump(&mut self, label: Option<&Ident>, needs_loop: bool) {
        let Some(label) = label else { return };
        if !self.labels.iter().any(|(name, is_loop)| **name == *label.sym && (*is_loop || !needs_loop)) {
            self.reject(label.span, format!("there is no `{}` for this to jump to", label.sym));
        }
    }

    fn each_loop(&mut self, head: &ForHead, source: &Expr, body: &Stmt) {
        self.in_scope(Names::default(), |this| {
            head.visit_with(this);
            source.visit_with(this);
            this.body(body);
        });
    }
}

impl Visit for Checker<'_> {
    fn visit_ident(&mut self, name: &Ident) {
        self.identifier(name);
        if self.context.lacks_arguments && name.sym == "arguments" {
            self.reject(name.span, "a class's initializer has no `arguments`");
        }
    }

    fn visit_binding_ident(&mut self, name: &BindingIdent) {
        self.target(name);
    }

    fn visit_private_name(&mut self, name: &PrivateName) {
        if !self.private_names.iter().rev().any(|declared| **declared == *name.name) {
            self.reject(name.span, format!("no class around this declares `#{}`", name.name));
        }
    }

    fn visit_number(&mut self, number: &Number) {
        self.number(number);
    }

    fn visit_str(&mut self, string: &Str) {
        self.string(string);
    }

    fn visit_tpl_element(&mut self, part: &TplElement) {
        self.escapes(part.span, true);
    }

    fn visit_tagged_tpl(&mut self, tagged: &TaggedTpl) {
        tagged.tag.visit_with(self);
        tagged.tpl.exprs.visit_with(self);
    }

    fn visit_regex(&mut self, literal: &Regex) {
        self.regular_expression(literal);
    }

    fn visit_object_lit(&mut self, object: &ObjectLit) {
        self.object(object);
        object.visit_children_with(self);
    }

    fn visit_prop(&mut self, property: &Prop) {
        match property {
            Prop::Getter(GetterProp { span, key, function })
            | Prop::Setter(SetterProp { span, key, function }) => {
                self.method(*span, key, function);
            }
            Prop::Method(MethodProp { key, function }) => self.method(function.span, key, function),
            Prop::Assign(default) => self.reject(default.span, "a default is outside a pattern"),
            Prop::Shorthand(_) | Prop::KeyValue(_) => property.visit_children_with(self),
        }
    }

    fn visit_pat(&mut self, pattern: &Pat) {
        match pattern {
            Pat::Expr(target) => self.assigned(target),
            _ => pattern.visit_children_with(self),
        }
    }

    fn visit_simple_assign_target(&mut self, target: &SimpleAssignTarget) {
        match target {
            SimpleAssignTarget::Paren(inner) => self.assigned(&inner.expr),
            _ => target.visit_children_with(self),
        }
    }

    fn visit_update_expr(&mut self, update: &UpdateExpr) {
        self.assigned(&update.arg);
    }

    fn visit_unary_expr(&mut self, unary: &UnaryExpr) {
        if unary.op == UnaryOp::Delete {
            let operand = unary.arg.unwrap_parens();
            let member = operand.as_member().or_else(|| operand.as_opt_chain()?.base.as_member());
            if member.is_some_and(|member| member.prop.is_private_name()) {
                self.reject(unary.span, "a private member cannot be deleted");
            } else if self.context.strict && operand.is_ident() {
                self.reject(unary.span, "strict code cannot delete a variable");
            }
        }
        unary.visit_children_with(self);
    }

    fn visit_new_expr(&mut self, new: &NewExpr) {
        let bases = std::iter::successors(Some(&*new.callee), |callee| Some(&*callee.as_member()?.obj));
        if bases.last().and_then(Expr::as_call).is_some_and(|call| call.callee.is_import()) {
            self.reject(new.span, "`import()` cannot follow `new`");
        }
        new.visit_children_with(self);
    }

    fn visit_callee(&mut self, callee: &Callee) {
        if callee.is_super_() && !self.context.has_super_call {
            self.reject(callee.span(), "`super()` is outside the constructor of a derived class");
        }
        callee.visit_children_with(self);
    }

    fn visit_super_prop_expr(&mut self, member: &SuperPropExpr) {
        if !self.context.has_super_property {
            self.reject(member.span, "`super` is outside a method");
        }
        member.visit_children_with(self);
    }

    fn visit_meta_prop_expr(&mut self, property: &MetaPropExpr) {
        let source = self.source(property.span);
        // A slash starts a comment, which may hold anything.
        if source.contains('\\') && !source.contains('/') {
            self.reject(property.span, "a keyword cannot hold an escape");
        }
        match property.kind {
            MetaPropKind::NewTarget if !self.context.has_new_target => {
                self.reject(property.span, "`new.target` is outside a function");
            }
            MetaPropKind::ImportMeta if !self.is_module => {
                self.reject(property.span, "`import.meta` is outside a module");
            }
            _ => {}
        }
    }

    fn visit_await_expr(&mut self, expression: &AwaitExpr) {
        if self.context.in_parameters {
            self.reject(expression.span, "`await` cannot be in parameters");
        }
        expression.visit_children_with(self);
    }

    fn visit_yield_expr(&mut self, expression: &YieldExpr) {
        if self.context.in_parameters {
            self.reject(expression.span, "`yield` cannot be in parameters");
        }
        expression.visit_children_with(self);
    }

    fn visit_function(&mut self, function: &Function) {
        self.function(FunctionKind::Ordinary, function);
    }

    fn visit_fn_decl(&mut self, declaration: &FnDecl) {
        self.function_declaration(&declaration.ident, &declaration.function);
    }

    fn visit_fn_expr(&mut self, expression: &FnExpr) {
        self.function_expression(expression);
    }

    fn visit_arrow_expr(&mut self, arrow: &ArrowExpr) {
        self.arrow(arrow);
    }

    fn visit_class_decl(&mut self, declaration: &ClassDecl) {
        self.declare_lexical(&declaration.ident, false);
        self.class(Some(&declaration.ident), &declaration.class);
    }

    fn visit_class_expr(&mut self, expression: &ClassExpr) {
        self.class(expression.ident.as_ref(), &expression.class);
    }

    fn visit_var_decl(&mut self, declaration: &VarDecl) {
        self.declarators(&declaration.decls, declaration.kind != VarDeclKind::Var);
    }

    fn visit_using_decl(&mut self, declaration: &UsingDecl) {
        self.declarators(&declaration.decls, true);
    }

    fn visit_block_stmt(&mut self, block: &BlockStmt) {
        self.in_scope(Names::default(), |this| block.stmts.visit_with(this));
    }

    fn visit_catch_clause(&mut self, clause: &CatchClause) {
        self.catch_clause(clause);
    }

    fn visit_switch_stmt(&mut self, statement: &SwitchStmt) {
        self.in_scope(Names::default(), |this| statement.visit_children_with(this));
    }

    fn visit_if_stmt(&mut self, statement: &IfStmt) {
        statement.test.visit_with(self);
        self.arm(&statement.cons);
        statement.alt.iter().for_each(|alternative| self.arm(alternative));
    }

    fn visit_while_stmt(&mut self, statement: &WhileStmt) {
        statement.test.visit_with(self);
        self.body(&statement.body);
    }

    fn visit_do_while_stmt(&mut self, statement: &DoWhileStmt) {
        self.body(&statement.body);
        statement.test.visit_with(self);
    }

    fn visit_for_stmt(&mut self, statement: &ForStmt) {
        self.in_scope(Names::default(), |this| {
            statement.init.visit_with(this);
            statement.test.visit_with(this);
            statement.update.visit_with(this);
            this.body(&statement.body);
        });
    }

    fn visit_for_in_stmt(&mut self, statement: &ForInStmt) {
        self.each_loop(&statement.left, &statement.right, &statement.body);
    }

    fn visit_for_of_stmt(&mut self, statement: &ForOfStmt) {
        self.each_loop(&statement.left, &statement.right, &statement.body);
    }

    fn visit_with_stmt(&mut self, statement: &WithStmt) {
        if self.context.strict {
            self.reject(statement.span, "strict code cannot use `with`");
        }
        statement.obj.visit_with(self);
        self.body(&statement.body);
    }

    fn visit_labeled_stmt(&mut self, LabeledStmt { label, body, .. }: &LabeledStmt) {
        self.identifier(label);
        if self.labels.iter().any(|(name, _)| **name == *label.sym) {
            self.reject_duplicate(label);
        }
        let inner = without_labels(body);
        let is_loop = matches!(
            inner,
            Stmt::While(_) | Stmt::DoWhile(_) | Stmt::For(_) | Stmt::ForIn(_) | Stmt::ForOf(_)
        );
        self.labels.push((label.sym.as_str().into(), is_loop));
        match inner {
            Stmt::Decl(Decl::Fn(declaration)) if self.is_sloppy_function(&declaration.function) => {
                body.visit_with(self);
            }
            _ => self.body(body),
        }
        self.labels.pop();
    }

    fn visit_break_stmt(&mut self, statement: &BreakStmt) {
        self.jump(statement.label.as_ref(), false);
    }

    fn visit_continue_stmt(&mut self, statement: &ContinueStmt) {
        self.jump(statement.label.as_ref(), true);
    }

    fn visit_import_specifier(&mut self, specifier: &ImportSpecifier) {
        self.target(specifier.local());
        self.declare_lexical(specifier.local(), false);
        if let ImportSpecifier::Named(named) = specifier {
            named.imported.visit_with(self);
        }
    }

    fn visit_module_export_name(&mut self, name: &ModuleExportName) {
        if matches!(name, ModuleExportName::Str(text) if text.value.as_str().is_none()) {
            self.reject(name.span(), "the name of an export cannot hold a lone surrogate");
        }
    }

    fn visit_default_decl(&mut self, declaration: &DefaultDecl) {
        if let DefaultDecl::Class(ClassExpr { ident: Some(name), .. })
        | DefaultDecl::Fn(FnExpr { ident: Some(name), .. }) = declaration
        {
            self.declare_lexical(name, false);
        }
        declaration.visit_children_with(self);
    }
}
