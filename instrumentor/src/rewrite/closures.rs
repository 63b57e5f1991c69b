//! Ties each function to the handle of its scope.
//!
//! Most functions can be *asked*: called so that their first statement hands over the handle and
//! returns (see [`super::functions`]). Making one costs nothing extra. Where a call would run the
//! app's code before that statement, or never reach it, the function is *stamped* as it is made:
//! the hooks put the handle in a private field.
//!
//! A function that is an argument of the stamp is no longer the value of `f = ...`, and would lose
//! the name that it gets from there. So it is made as `stamp({ f: () => {} }.f, handle)`, and the
//! engine names it as before.

use std::collections::BTreeMap;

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
            let span = expression.span();
            match expression {
                Expr::Fn(function) => this.function(&mut function.function),
                Expr::Arrow(arrow) => this.arrow(arrow),
                Expr::Class(class) => this.class(&mut class.class, locals),
                _ => return,
            }
            // A class stamps itself.
            let needs_stamp = !expression.is_class() && this.needs_stamp(this.function_at(span));
            let handle = this.handle_in(this.scope).filter(|_| needs_stamp);
            if let Some(name) = name.filter(|_| handle.is_some() || !locals.is_empty()) {
                *expression = keep_name(expression.take(), name);
            }
            if let Some(handle) = handle {
                wrap(expression, "stamp", [handle]);
            }
        });
    }

    /// Whether a function that has been rewritten must be stamped, if it has a scope.
    pub(super) fn needs_stamp(&self, function: FunctionIndex) -> bool {
        !self.answering.contains(&function)
    }

    /// The calls that stamp the functions that these statements declare.
    pub(super) fn stamp_statements<'s>(
        &self,
        statements: impl IntoIterator<Item = &'s mut Stmt>,
    ) -> Vec<Expr> {
        let declaration = |statement: &'s mut Stmt| build::unlabelled(statement).as_decl()?.as_fn_decl();
        self.stamp_declarations(statements.into_iter().filter_map(declaration))
    }

    pub(super) fn stamp_declarations<'s>(
        &self,
        declarations: impl IntoIterator<Item = &'s FnDecl>,
    ) -> Vec<Expr> {
        // Of the functions that share a name, the variable holds the last.
        let by_name: BTreeMap<&str, FunctionIndex> =
            declarations.into_iter().map(|it| (&*it.ident.sym, self.function_at(it.function.span))).collect();
        let stamp =
            |(name, _)| Some(build::call_hook("stamp", [build::variable(name), self.handle_in(self.scope)?]));
        by_name.into_iter().filter(|&(_, function)| self.needs_stamp(function)).filter_map(stamp).collect()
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
                        let name = this.key(key, value, locals).filter(|_| !sets_prototype(key));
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
            if let Some(arguments) = this.member_arguments(&methods) {
                wrap(expression, "stampMembers", arguments);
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

    /// What `stampMembers` takes after the object, if any of these methods must be stamped.
    pub(super) fn member_arguments(&self, methods: &[FunctionIndex]) -> Option<Vec<Expr>> {
        let mut indices =
            methods.iter().filter(|&&it| self.needs_stamp(it)).map(|it| build::number(it.0)).peekable();
        indices.peek()?;
        Some([self.handle_in(self.scope)?, self.script_id()].into_iter().chain(indices).collect())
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
    let plain =
        name.as_lit().and_then(Lit::as_str).cloned().map(PropName::Str).filter(|key| !sets_prototype(key));
    let key = plain.unwrap_or_else(|| PropName::Computed(build::computed(name.clone())));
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

/// `__proto__: value` sets the prototype, and names nothing.
fn sets_prototype(key: &PropName) -> bool {
    match key {
        PropName::Ident(name) => name.sym == "__proto__",
        PropName::Str(text) => text.value == *"__proto__",
        _ => false,
    }
}
