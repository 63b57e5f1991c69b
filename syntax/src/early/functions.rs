//! Functions and classes.

use rustc_hash::{FxHashMap, FxHashSet};
use swc_common::{Span, Spanned};
use swc_ecma_ast::*;
use swc_ecma_visit::VisitWith;

use super::declarations::{Names, bound_names};
use super::{Checker, Context};
use crate::FunctionKind;
use crate::resolve::asks_for_strict;

impl Checker<'_> {
    /// Checks the parameters, and has `body` check the rest.
    fn callable(
        &mut self,
        kind: FunctionKind,
        context: Context,
        parameters: &[&Pat],
        body: impl FnOnce(&mut Self),
    ) {
        let names = bound_names(parameters.iter().copied());
        let may_repeat =
            kind == FunctionKind::Ordinary && !context.strict && parameters.iter().all(|it| it.is_ident());
        let mut seen = FxHashSet::default();
        if let Some(name) = names.iter().find(|name| !may_repeat && !seen.insert(&name.sym)) {
            self.reject_duplicate(name);
        }
        let labels = std::mem::take(&mut self.labels);
        self.in_scope(Names::of_function(names.iter().map(|name| name.sym.as_str())), |this| {
            this.with_context(Context { in_parameters: true, ..context }, |this| {
                parameters.iter().for_each(|parameter| parameter.visit_with(this));
            });
            this.with_context(Context { in_parameters: false, ..context }, body);
        });
        self.labels = labels;
    }

    fn context_of(&self, kind: FunctionKind, function: &Function) -> Context {
        let strict = self.context.strict || function.body.iter().any(|body| asks_for_strict(&body.stmts));
        Context {
            reserves_await: function.is_async,
            reserves_yield: function.is_generator,
            ..Context::of_function(kind, false, strict)
        }
    }

    pub(super) fn function(&mut self, kind: FunctionKind, function: &Function) {
        let parameters: Vec<_> = function.params.iter().map(|parameter| &parameter.pat).collect();
        self.callable(kind, self.context_of(kind, function), &parameters, |this| {
            function.body.visit_with(this)
        });
    }

    pub(super) fn function_declaration(&mut self, name: &Ident, function: &Function) {
        let strict = self.context_of(FunctionKind::Ordinary, function).strict;
        self.with_context(Context { strict, ..self.context }, |this| this.target(name));
        self.declare_function(name, function);
        self.leading_keyword(function.span);
        self.function(FunctionKind::Ordinary, function);
    }

    pub(super) fn function_expression(&mut self, FnExpr { ident, function }: &FnExpr) {
        if let Some(name) = ident {
            self.with_context(self.context_of(FunctionKind::Ordinary, function), |this| this.target(name));
        }
        self.leading_keyword(function.span);
        self.function(FunctionKind::Ordinary, function);
    }

    pub(super) fn arrow(&mut self, arrow: &ArrowExpr) {
        let asks =
            matches!(&*arrow.body, ArrowFunctionBody::FunctionBody(body) if asks_for_strict(&body.stmts));
        let outer = self.context;
        let head = Context {
            strict: outer.strict || asks,
            reserves_await: outer.reserves_await || arrow.is_async,
            ..outer
        };
        if arrow.is_async {
            self.leading_keyword(arrow.span);
        }
        self.callable(FunctionKind::Arrow, head, &arrow.params.iter().collect::<Vec<_>>(), |this| {
            (this.context.reserves_await, this.context.reserves_yield) = (arrow.is_async, false);
            arrow.body.visit_with(this);
        });
    }

    /// A method, getter or setter that starts at `span`.
    pub(super) fn method(&mut self, span: Span, key: &PropName, function: &Function) {
        if span.lo < key.span().lo {
            self.leading_keyword(span);
        }
        key.visit_with(self);
        self.function(FunctionKind::Method, function);
    }

    pub(super) fn class(&mut self, name: Option<&Ident>, class: &Class) {
        self.with_context(Context { strict: true, ..self.context }, |this| {
            name.into_iter().for_each(|name| this.target(name));
            class.super_class.visit_with(this);
            let around = this.private_names.len();
            this.declare_private_names(class);
            class.body.iter().for_each(|member| this.class_member(member, class.super_class.is_some()));
            this.private_names.truncate(around);
        });
    }

    /// Only a getter and a setter, both static or neither, may share a name.
    fn declare_private_names(&mut self, class: &Class) {
        let mut declared = FxHashMap::default();
        for member in &class.body {
            let (key, kind, is_static) = match member {
                ClassMember::PrivateMethod(method) => (&method.key, method.kind, method.is_static),
                ClassMember::PrivateProp(field) => (&field.key, MethodKind::Method, field.is_static),
                ClassMember::AutoAccessor(AutoAccessor { key: Key::Private(key), is_static, .. }) => {
                    (key, MethodKind::Method, *is_static)
                }
                _ => continue,
            };
            let partner = match kind {
                MethodKind::Getter => Some((MethodKind::Setter, is_static)),
                MethodKind::Setter => Some((MethodKind::Getter, is_static)),
                MethodKind::Method => None,
            };
            match declared.insert(&key.name, (MethodKind::Method, is_static)) {
                None => _ = declared.insert(&key.name, (kind, is_static)),
                earlier if earlier == partner => {}
                Some(_) => self.reject(key.span, format!("`#{}` is already declared", key.name)),
            }
            self.private_names.push(key.name.as_str().into());
        }
    }

    fn class_member(&mut self, member: &ClassMember, is_derived: bool) {
        if let ClassMember::Method(ClassMethod { key, is_static: true, .. })
        | ClassMember::ClassProp(ClassProp { key, is_static: true, .. }) = member
            && is_named(key, "prototype")
        {
            self.reject(key.span(), "a static member cannot be called `prototype`");
        }
        let initializer = Context::of_function(FunctionKind::Initializer, false, true);
        match member {
            ClassMember::Constructor(Constructor { params, body, .. }) => {
                let parameters: Vec<_> = params.iter().filter_map(|it| Some(&it.as_param()?.pat)).collect();
                let context = Context::of_function(FunctionKind::Class, is_derived, true);
                self.callable(FunctionKind::Class, context, &parameters, |this| body.visit_with(this));
            }
            ClassMember::Method(method) => self.method(method.span, &method.key, &method.function),
            ClassMember::PrivateMethod(method) => self.function(FunctionKind::Method, &method.function),
            ClassMember::ClassProp(ClassProp { key, value, .. }) => {
                key.visit_with(self);
                self.with_context(initializer, |this| value.visit_with(this));
            }
            ClassMember::PrivateProp(field) => {
                self.with_context(initializer, |this| field.value.visit_with(this))
            }
            ClassMember::StaticBlock(block) => {
                let context = Context { reserves_await: true, ..initializer };
                self.callable(FunctionKind::Initializer, context, &[], |this| {
                    block.body.stmts.visit_with(this)
                });
            }
            ClassMember::TsIndexSignature(_) | ClassMember::Empty(_) | ClassMember::AutoAccessor(_) => {}
        }
    }
}

pub(super) fn is_named(key: &PropName, name: &str) -> bool {
    match key {
        PropName::Ident(word) => word.sym == name,
        PropName::Str(text) => text.value.as_str() == Some(name),
        _ => false,
    }
}
