//! Stamps each function with the handle of its scope as soon as it is made.
//!
//! A function that is an argument of the stamp is no longer the value of `f = ...`, and would lose
//! the name that it gets from there. So it is made as `stamp({ f: () => {} }.f, handle)`, and the
//! engine names it as before.

use std::collections::HashSet;

use foreclick_model::FunctionIndex;
use foreclick_syntax::implicit;
use swc_common::util::take::Take;
use swc_common::{DUMMY_SP, Spanned};
use swc_ecma_ast::*;
use swc_ecma_visit::VisitMutWith;

use super::scopes::Local;
use super::{Rewriter, build, names};

impl Rewriter<'_> {
    /// Rewrites the value that is given to `variable`, or to something that names no function.
    pub(super) fn assigned(&mut self, variable: Option<&BindingIdent>, value: &mut Expr) {
        let name = variable.filter(|_| is_anonymous(value)).map(|variable| build::string(&variable.sym));
        self.named(value, name);
    }

    /// Rewrites `value`. If it is an anonymous function, `name` evaluates to the key that names it.
    pub(super) fn named(&mut self, value: &mut Expr, name: Option<Expr>) {
        match name {
            Some(name) if is_anonymous(value) => self.closure(value.unwrap_parens_mut(), Some(name)),
            _ => value.visit_mut_with(self),
        }
    }

    /// Rewrites a key, and returns the name that it gives to `value`.
    pub(super) fn key(&mut self, key: &mut PropName, value: &Expr, locals: &mut Vec<Local>) -> Option<Expr> {
        key.visit_mut_with(self);
        is_anonymous(value).then(|| match key {
            PropName::Computed(key) => {
                let local = self.temporary();
                *key.expr = build::set(&local, build::call_hook("key", [*key.expr.take()]));
                locals.push((local.clone(), None));
                build::variable(&local)
            }
            PropName::Ident(name) => build::string(&name.sym),
            PropName::Str(text) => Lit::Str(Str { span: DUMMY_SP, ..text.clone() }).into(),
            PropName::Num(number) => Lit::Num(Number { span: DUMMY_SP, ..number.clone() }).into(),
            PropName::BigInt(number) => build::string(&number.value.to_string()),
        })
    }

    /// Rewrites a function, arrow or class expression.
    pub(super) fn closure(&mut self, expression: &mut Expr, name: Option<Expr>) {
        self.with_locals(expression, |this, expression, locals| {
            match expression {
                Expr::Fn(function) => this.function(&mut function.function),
                Expr::Arrow(arrow) => this.arrow(arrow),
                Expr::Class(class) => this.class(&mut class.class, locals),
                _ => return,
            }
            // A class stamps itself.
            let handle = this.handle_in(this.scope).filter(|_| !expression.is_class());
            if let Some(name) = name.filter(|_| handle.is_some() || !locals.is_empty()) {
                *expression = keep_name(expression.take(), name);
            }
            if let Some(handle) = handle {
                wrap(expression, "stamp", [handle]);
            }
        });
    }

    /// The calls that stamp the functions that these statements declare.
    pub(super) fn stamp_declarations<'s>(
        &self,
        statements: impl IntoIterator<Item = &'s mut Stmt>,
    ) -> Vec<Expr> {
        let declared = statements.into_iter().filter_map(|statement| match build::unlabelled(statement) {
            Stmt::Decl(Decl::Fn(function)) => Some(&*function.ident.sym),
            _ => None,
        });
        self.stamp_variables(declared)
    }

    pub(super) fn stamp_variables<'s>(&self, variables: impl IntoIterator<Item = &'s str>) -> Vec<Expr> {
        let mut seen = HashSet::new();
        let stamp =
            |name| Some(build::call_hook("stamp", [build::variable(name), self.handle_in(self.scope)?]));
        variables.into_iter().filter(|name| seen.insert(*name)).filter_map(stamp).collect()
    }

    /// If an arrow in this method uses `super`, returns a new local that must be set to the method's owner.
    pub(super) fn home(&mut self, method: FunctionIndex, locals: &mut Vec<Local>) -> Option<String> {
        self.tree.scope(self.tree.function(method).scope).binding(implicit::SUPER)?.slot?;
        self.homes.push(method);
        locals.push((names::home(method), None));
        Some(names::home(method))
    }

    /// A method is no expression, so it is stamped once its object exists.
    pub(super) fn object_literal(&mut self, expression: &mut Expr) {
        let Expr::Object(literal) = expression else { return };
        let makes_closure = |property: &Prop| match property {
            Prop::KeyValue(pair) => is_anonymous(&pair.value),
            Prop::Getter(_) | Prop::Setter(_) | Prop::Method(_) => true,
            Prop::Shorthand(_) | Prop::Assign(_) => false,
        };
        if !literal.props.iter().filter_map(PropOrSpread::as_prop).any(|property| makes_closure(property)) {
            return literal.visit_mut_children_with(self);
        }
        self.with_locals(expression, |this, expression, locals| {
            let Expr::Object(literal) = expression else { return };
            let (mut methods, mut homes) = (Vec::new(), Vec::new());
            for property in &mut literal.props {
                match property.as_mut_prop().map(|property| &mut **property) {
                    Some(Prop::KeyValue(KeyValueProp { key, value })) => {
                        let name =
                            this.key(key, value, locals).filter(|_| plain_key(key) != Some("__proto__"));
                        this.named(value, name);
                    }
                    Some(
                        Prop::Method(MethodProp { key, function })
                        | Prop::Getter(GetterProp { key, function, .. })
                        | Prop::Setter(SetterProp { key, function, .. }),
                    ) => {
                        key.visit_mut_with(this);
                        let index = this.function_at(function.span);
                        homes.extend(this.home(index, locals));
                        methods.push(index);
                        this.method(property);
                    }
                    _ => property.visit_mut_children_with(this),
                }
            }
            if let Some(handle) = this.handle_in(this.scope).filter(|_| !methods.is_empty()) {
                match method_keys(literal) {
                    Some(keys) => wrap(expression, "stampMethods", [handle].into_iter().chain(keys)),
                    None => wrap(expression, "stampMembers", this.member_arguments(handle, &methods)),
                }
            }
            for home in homes {
                *expression = build::set(&home, expression.take());
            }
        });
    }

    fn method(&mut self, property: &mut PropOrSpread) {
        match property.as_mut_prop().map(|property| &mut **property) {
            Some(Prop::Method(method)) => self.function(&mut method.function),
            Some(Prop::Getter(getter)) => {
                self.member_function(&mut getter.function, getter.span, MethodKind::Getter)
            }
            Some(Prop::Setter(setter)) => {
                self.member_function(&mut setter.function, setter.span, MethodKind::Setter)
            }
            _ => {}
        }
    }

    /// What `stampMembers` takes after the object.
    pub(super) fn member_arguments(&self, handle: Expr, methods: &[FunctionIndex]) -> Vec<Expr> {
        [handle, self.script_id()].into_iter().chain(methods.iter().map(|it| build::number(it.0))).collect()
    }
}

fn is_anonymous(expression: &Expr) -> bool {
    matches!(
        expression.unwrap_parens(),
        Expr::Arrow(_) | Expr::Fn(FnExpr { ident: None, .. }) | Expr::Class(ClassExpr { ident: None, .. })
    )
}

/// `{ name: function }[name]`
pub fn keep_name(function: Expr, name: Expr) -> Expr {
    let key = match &name {
        Expr::Lit(Lit::Str(text)) if text.value != *"__proto__" => PropName::Str(text.clone()),
        _ => PropName::Computed(build::computed(name.clone())),
    };
    let property = Prop::KeyValue(KeyValueProp { key, value: function.into() });
    let holder = ObjectLit { span: DUMMY_SP, props: vec![property.into()] };
    build::element(holder.into(), name).into()
}

/// `(hook(expression, ...rest))`, in parentheses in case it follows `new`.
fn wrap(expression: &mut Expr, hook: &str, rest: impl IntoIterator<Item = Expr>) {
    let span = expression.span();
    let call = build::call_hook(hook, [expression.take()].into_iter().chain(rest));
    *expression = ParenExpr { span, expr: call.into() }.into();
}

fn plain_key(key: &PropName) -> Option<&str> {
    match key {
        PropName::Ident(name) => Some(&name.sym),
        PropName::Str(text) => text.value.as_str(),
        _ => None,
    }
}

/// The keys of a literal's methods, if reading each is sure to give that method and to run no code.
fn method_keys(literal: &ObjectLit) -> Option<Vec<Expr>> {
    let (mut seen, mut keys) = (HashSet::new(), Vec::new());
    for property in &literal.props {
        let key = match &**property.as_prop()? {
            Prop::Shorthand(name) => &name.sym,
            Prop::KeyValue(pair) => plain_key(&pair.key)?,
            Prop::Method(method) => plain_key(&method.key).inspect(|key| keys.push(build::string(key)))?,
            Prop::Getter(_) | Prop::Setter(_) | Prop::Assign(_) => return None,
        };
        if !seen.insert(key) {
            return None;
        }
    }
    Some(keys)
}
