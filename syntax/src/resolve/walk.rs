//! The walk that opens scopes, declares variables and notes uses.

use swc_common::Span;
use swc_ecma_ast::{self as ast, *};
use swc_ecma_visit::{Visit, VisitWith};

use super::Resolver;
use crate::{BindingKind, FunctionKind, ScopeKind, implicit};

impl Resolver {
    /// Declares the variables of a pattern, and walks its defaults and computed keys.
    fn bind(&mut self, pattern: &Pat, kind: BindingKind) {
        match pattern {
            Pat::Ident(name) => self.declare(&name.sym, kind),
            Pat::Array(array) => array.elems.iter().flatten().for_each(|element| self.bind(element, kind)),
            Pat::Rest(rest) => self.bind(&rest.arg, kind),
            Pat::Assign(default) => {
                self.bind(&default.left, kind);
                self.named(default.left.as_ident().map(|name| name.sym.to_string()), &default.right);
            }
            Pat::Object(object) => {
                for property in &object.props {
                    match property {
                        ObjectPatProp::KeyValue(pair) => {
                            pair.key.visit_with(self);
                            self.bind(&pair.value, kind);
                        }
                        ObjectPatProp::Assign(shorthand) => {
                            self.declare(&shorthand.key.sym, kind);
                            shorthand.value.visit_with(self);
                        }
                        ObjectPatProp::Rest(rest) => self.bind(&rest.arg, kind),
                    }
                }
            }
            Pat::Invalid(_) | Pat::Expr(_) => {}
        }
    }

    /// Walks a value that is assigned to something called `name`.
    fn named(&mut self, name: Option<String>, value: &Expr) {
        if matches!(value.unwrap_parens(), Expr::Fn(_) | Expr::Arrow(_) | Expr::Class(_)) {
            self.pending_name = name;
        }
        value.visit_with(self);
    }

    fn parameters_and_body<'a>(
        &mut self,
        parameters: impl Iterator<Item = &'a Pat> + Clone,
        body: Option<&FunctionBody>,
    ) {
        parameters.clone().for_each(|parameter| self.bind(parameter, BindingKind::Parameter));
        let Some(body) = body else { return };
        if parameters.into_iter().any(holds_expression) {
            self.current_scope().has_body = true;
            self.in_scope(ScopeKind::Body, body.span, |resolver| body.stmts.visit_with(resolver));
        } else {
            body.stmts.visit_with(self);
        }
    }

    fn function(&mut self, kind: FunctionKind, function: &ast::Function, own_name: Option<&Ident>) {
        let statements = function.body.as_ref().map_or(&[][..], |body| &body.stmts);
        self.in_function(kind, function.span, statements, |resolver| {
            resolver
                .parameters_and_body(function.params.iter().map(|param| &param.pat), function.body.as_ref());
            if let Some(name) = own_name {
                resolver.declare(&name.sym, BindingKind::OwnName);
            }
        });
    }

    fn method(&mut self, key: &PropName, function: &ast::Function) {
        key.visit_with(self);
        self.pending_name = key_name(key);
        self.function(FunctionKind::Method, function, None);
    }

    fn field(&mut self, span: Span, name: Option<String>, value: Option<&Expr>) {
        if let Some(value) = value {
            self.in_function(FunctionKind::Initializer, span, &[], |resolver| resolver.named(name, value));
        }
    }

    fn class(&mut self, class: &Class, own_name: Option<&Ident>) {
        let name = own_name.map(|name| name.sym.to_string()).or(self.pending_name.take());
        let outer_strict = std::mem::replace(&mut self.strict, true);
        self.in_scope(ScopeKind::Class, class.span, |resolver| {
            if let Some(name) = own_name {
                resolver.declare(&name.sym, BindingKind::Const);
            }
            let private_names = class.body.iter().filter_map(|member| match member {
                ClassMember::PrivateMethod(PrivateMethod { key, .. })
                | ClassMember::PrivateProp(PrivateProp { key, .. }) => Some(key.name.as_str().into()),
                _ => None,
            });
            resolver.current_scope().private_names = private_names.collect();
            class.super_class.visit_with(resolver);
            resolver.pending_name = name;
            resolver.in_function(FunctionKind::Class, class.span, &[], |resolver| {
                if class.super_class.is_some() {
                    resolver.current_function().is_derived = true;
                    // It is in its dead zone until `super()` returns.
                    resolver.note_use(implicit::THIS);
                }
                if let Some(constructor) = class.body.iter().find_map(ClassMember::as_constructor) {
                    let parameters =
                        constructor.params.iter().filter_map(|param| Some(&param.as_param()?.pat));
                    resolver.parameters_and_body(parameters, constructor.body.as_ref());
                }
            });
            class.body.iter().for_each(|member| resolver.class_member(member));
        });
        self.strict = outer_strict;
    }

    fn class_member(&mut self, member: &ClassMember) {
        match member {
            ClassMember::Method(method) => self.method(&method.key, &method.function),
            ClassMember::PrivateMethod(method) => {
                self.pending_name = Some(format!("#{}", method.key.name));
                self.function(FunctionKind::Method, &method.function, None);
            }
            ClassMember::ClassProp(field) => {
                field.key.visit_with(self);
                self.field(field.span, key_name(&field.key), field.value.as_deref());
            }
            ClassMember::PrivateProp(field) => {
                self.field(field.span, Some(format!("#{}", field.key.name)), field.value.as_deref());
            }
            ClassMember::StaticBlock(block) => {
                self.in_function(FunctionKind::Initializer, block.span, &[], |resolver| {
                    block.body.stmts.visit_with(resolver);
                });
            }
            ClassMember::Constructor(_)
            | ClassMember::TsIndexSignature(_)
            | ClassMember::Empty(_)
            | ClassMember::AutoAccessor(_) => {}
        }
    }

    fn declarators(&mut self, declarators: &[VarDeclarator], kind: BindingKind) {
        for declarator in declarators {
            self.bind(&declarator.name, kind);
            if let Some(value) = &declarator.init {
                self.named(declarator.name.as_ident().map(|name| name.sym.to_string()), value);
            }
        }
    }

    fn note_super(&mut self) {
        self.note_use(implicit::THIS);
        self.note_use(implicit::SUPER);
    }
}

impl Visit for Resolver {
    fn visit_ident(&mut self, name: &Ident) {
        self.note_use(&name.sym);
    }

    fn visit_labeled_stmt(&mut self, statement: &LabeledStmt) {
        statement.body.visit_with(self);
    }

    fn visit_break_stmt(&mut self, _: &BreakStmt) {}

    fn visit_continue_stmt(&mut self, _: &ContinueStmt) {}

    fn visit_this_expr(&mut self, _: &ThisExpr) {
        self.note_use(implicit::THIS);
    }

    fn visit_super(&mut self, _: &Super) {
        self.note_super();
    }

    fn visit_meta_prop_expr(&mut self, property: &MetaPropExpr) {
        if property.kind == MetaPropKind::NewTarget {
            self.note_use(implicit::NEW_TARGET);
        }
    }

    fn visit_call_expr(&mut self, call: &CallExpr) {
        match &call.callee {
            Callee::Super(_) => self.note_use(implicit::NEW_TARGET),
            Callee::Expr(callee) if callee.unwrap_parens().is_ident_ref_to("eval") => {
                self.evals.push(self.scope);
                self.current_function().calls_eval = true;
                let host = self.var_scope(self.scope);
                let host = &mut self.tree.scopes[host.0 as usize];
                host.hosts_eval |= !self.strict && matches!(host.kind, ScopeKind::Function | ScopeKind::Body);
                self.note_super();
                self.note_use(implicit::NEW_TARGET);
                self.note_use("arguments");
            }
            _ => {}
        }
        call.visit_children_with(self);
    }

    fn visit_assign_expr(&mut self, assignment: &AssignExpr) {
        assignment.left.visit_with(self);
        let name = match assignment.left.as_simple() {
            Some(SimpleAssignTarget::Ident(name)) => Some(name.sym.to_string()),
            Some(SimpleAssignTarget::Member(member)) => {
                member.prop.as_ident().map(|name| name.sym.to_string())
            }
            _ => None,
        };
        self.named(name, &assignment.right);
    }

    fn visit_prop(&mut self, property: &Prop) {
        match property {
            Prop::KeyValue(pair) => {
                pair.key.visit_with(self);
                self.named(key_name(&pair.key), &pair.value);
            }
            Prop::Getter(getter) => self.method(&getter.key, &getter.function),
            Prop::Setter(setter) => self.method(&setter.key, &setter.function),
            Prop::Method(method) => self.method(&method.key, &method.function),
            Prop::Shorthand(_) | Prop::Assign(_) => property.visit_children_with(self),
        }
    }

    fn visit_var_decl(&mut self, declaration: &VarDecl) {
        let kind = match declaration.kind {
            VarDeclKind::Var => BindingKind::Var,
            VarDeclKind::Let => BindingKind::Let,
            VarDeclKind::Const => BindingKind::Const,
        };
        self.declarators(&declaration.decls, kind);
    }

    fn visit_using_decl(&mut self, declaration: &UsingDecl) {
        self.declarators(&declaration.decls, BindingKind::Const);
    }

    fn visit_fn_decl(&mut self, declaration: &FnDecl) {
        let (name, function) = (&declaration.ident.sym, &declaration.function);
        self.declare(name, BindingKind::Function);
        if self.var_scope(self.scope) != self.scope
            && !self.strict
            && !function.is_async
            && !function.is_generator
        {
            self.block_functions.push((self.scope, name.as_str().into(), function.span));
        }
        self.pending_name = Some(name.to_string());
        self.function(FunctionKind::Ordinary, function, None);
    }

    fn visit_fn_expr(&mut self, expression: &FnExpr) {
        if let Some(name) = &expression.ident {
            self.pending_name = Some(name.sym.to_string());
        }
        self.function(FunctionKind::Ordinary, &expression.function, expression.ident.as_ref());
    }

    fn visit_arrow_expr(&mut self, arrow: &ArrowExpr) {
        let body = match &*arrow.body {
            ArrowFunctionBody::FunctionBody(body) => Some(body),
            ArrowFunctionBody::Expr(_) => None,
        };
        self.in_function(FunctionKind::Arrow, arrow.span, body.map_or(&[], |body| &body.stmts), |resolver| {
            resolver.parameters_and_body(arrow.params.iter(), body);
            if let ArrowFunctionBody::Expr(result) = &*arrow.body {
                result.visit_with(resolver);
            }
        });
    }

    fn visit_class_decl(&mut self, declaration: &ClassDecl) {
        self.declare(&declaration.ident.sym, BindingKind::Let);
        self.class(&declaration.class, Some(&declaration.ident));
    }

    fn visit_class_expr(&mut self, expression: &ClassExpr) {
        self.class(&expression.class, expression.ident.as_ref());
    }

    fn visit_block_stmt(&mut self, block: &BlockStmt) {
        self.in_scope(ScopeKind::Block, block.span, |resolver| block.stmts.visit_with(resolver));
    }

    fn visit_for_stmt(&mut self, statement: &ForStmt) {
        self.in_scope(ScopeKind::Loop, statement.span, |resolver| statement.visit_children_with(resolver));
    }

    fn visit_for_in_stmt(&mut self, statement: &ForInStmt) {
        statement.right.visit_with(self);
        self.in_scope(ScopeKind::Loop, statement.span, |resolver| {
            statement.left.visit_with(resolver);
            statement.body.visit_with(resolver);
        });
    }

    fn visit_for_of_stmt(&mut self, statement: &ForOfStmt) {
        statement.right.visit_with(self);
        self.in_scope(ScopeKind::Loop, statement.span, |resolver| {
            statement.left.visit_with(resolver);
            statement.body.visit_with(resolver);
        });
    }

    fn visit_switch_stmt(&mut self, statement: &SwitchStmt) {
        statement.discriminant.visit_with(self);
        self.in_scope(ScopeKind::Switch, statement.span, |resolver| statement.cases.visit_with(resolver));
    }

    fn visit_catch_clause(&mut self, clause: &CatchClause) {
        self.in_scope(ScopeKind::Catch, clause.span, |resolver| {
            if let Some(parameter) = &clause.param {
                resolver.bind(parameter, BindingKind::CatchParameter);
            }
            clause.body.visit_with(resolver);
        });
    }

    fn visit_with_stmt(&mut self, statement: &WithStmt) {
        statement.obj.visit_with(self);
        self.in_scope(ScopeKind::With, statement.span, |resolver| {
            resolver.declare(implicit::WITH, BindingKind::Implicit);
            statement.body.visit_with(resolver);
        });
    }

    fn visit_import_specifier(&mut self, specifier: &ImportSpecifier) {
        self.declare(&specifier.local().sym, BindingKind::Import);
    }

    fn visit_named_export(&mut self, _: &NamedExport) {}

    fn visit_export_default_expr(&mut self, export: &ExportDefaultExpr) {
        self.declare(implicit::DEFAULT, BindingKind::Implicit);
        self.named(Some(implicit::DEFAULT.into()), &export.expr);
    }

    fn visit_export_default_decl(&mut self, export: &ExportDefaultDecl) {
        let (name, kind) = match &export.decl {
            DefaultDecl::Class(class) => (class.ident.as_ref(), BindingKind::Let),
            DefaultDecl::Fn(function) => (function.ident.as_ref(), BindingKind::Function),
            DefaultDecl::TsInterfaceDecl(_) => return,
        };
        let (declared, kind) =
            name.map_or((implicit::DEFAULT, BindingKind::Implicit), |name| (&name.sym, kind));
        self.declare(declared, kind);
        self.pending_name = Some(declared.to_owned());
        match &export.decl {
            DefaultDecl::Class(class) => self.class(&class.class, name),
            DefaultDecl::Fn(function) => self.function(FunctionKind::Ordinary, &function.function, None),
            DefaultDecl::TsInterfaceDecl(_) => {}
        }
    }
}

fn key_name(key: &PropName) -> Option<String> {
    match key {
        PropName::Ident(name) => Some(name.sym.to_string()),
        PropName::Str(text) => Some(text.value.to_string_lossy().into_owned()),
        _ => None,
    }
}

/// Whether a pattern has a default value or a computed key.
fn holds_expression(pattern: &Pat) -> bool {
    match pattern {
        Pat::Ident(_) | Pat::Invalid(_) => false,
        Pat::Assign(_) | Pat::Expr(_) => true,
        Pat::Rest(rest) => holds_expression(&rest.arg),
        Pat::Array(array) => array.elems.iter().flatten().any(holds_expression),
        Pat::Object(object) => object.props.iter().any(|property| match property {
            ObjectPatProp::KeyValue(pair) => pair.key.is_computed() || holds_expression(&pair.value),
            ObjectPatProp::Assign(shorthand) => shorthand.value.is_some(),
            ObjectPatProp::Rest(rest) => holds_expression(&rest.arg),
        }),
    }
}
