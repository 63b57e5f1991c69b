//! Makes closures, and gives them their names.

use foreclick_domain::Key;
use foreclick_model::FunctionIndex;
use foreclick_syntax::implicit;
use swc_common::Span;
use swc_ecma_ast::*;

use super::Builder;
use super::function::{Job, Source};
use crate::{Member, Name, Op, Register, Site, Usage};

/// What a function without a name of its own is named after.
#[derive(Clone)]
pub(super) enum Naming<'a> {
    None,
    Variable(&'a str),
    Key(Name, Member),
}

impl<'a> Builder<'a, '_> {
    /// Has the function at `span` lowered, unless that has been seen to.
    pub(super) fn enqueue(&mut self, span: Span, source: Source<'a>, naming: &Naming<'a>) -> FunctionIndex {
        let index = self.tree.function_at(span).expect("the resolver finds the same functions");
        if self.shared.created_at[index.0 as usize].is_none() {
            self.shared.clock += 1;
            self.shared.created_at[index.0 as usize] = Some(self.shared.clock);
            let name = match naming {
                Naming::Variable(name) => self.string(name),
                Naming::Key(Name::Constant(key), member) => {
                    let text = key.to_value().and_then(|key| key.as_string().cloned());
                    self.string(prefix(*member))
                        .concat(&text.unwrap_or_else(|| key.to_string().as_str().into()))
                }
                Naming::None | Naming::Key(Name::Computed(_), _) => self.string(""),
            };
            let constructs = match source {
                Source::Class(class) => Some(class),
                Source::Arrow(_) => self.constructs,
                _ => None,
            };
            self.shared.jobs.push(Job { index, source, name, classes: self.classes.clone(), constructs });
        }
        index
    }

    pub(super) fn closure(
        &mut self,
        to: Register,
        (span, source): (Span, Source<'a>),
        naming: Naming<'a>,
        scope: Option<Register>,
    ) -> FunctionIndex {
        let (function, site) = (self.enqueue(span, source, &naming), Site::at(span));
        self.code.emit(Op::NewClosure { to, function, scope }, site);
        if let Naming::Key(Name::Computed(key), member) = naming {
            let prefix = self.code.load(prefix(member), site);
            self.hook("nameFunction", &[to, key, prefix], site);
            self.code.release(prefix);
        }
        function
    }

    pub(super) fn function_into(&mut self, function: &'a Function, to: Register, naming: Naming<'a>) {
        self.closure(to, (function.span, Source::Function(function)), naming, self.scope_register());
    }

    /// Makes a method in a new register.
    pub(super) fn method(
        &mut self,
        function: &'a Function,
        naming: Naming<'a>,
        scope: Option<Register>,
        home: impl FnOnce(&mut Self) -> Register,
    ) -> Register {
        let to = self.code.allocate();
        let index = self.closure(to, (function.span, Source::Function(function)), naming, scope);
        self.set_home(to, index, Site::at(function.span), home);
        to
    }

    /// Gives a closure its home object, if its code has a `super`.
    pub(super) fn set_home(
        &mut self,
        closure: Register,
        function: FunctionIndex,
        site: Site,
        home: impl FnOnce(&mut Self) -> Register,
    ) {
        if self.has_binding(function, implicit::SUPER) {
            let (home, key) = (home(self), Key::Slot(self.string("home")));
            self.define(closure, Name::Constant(key), home, site);
        }
    }

    /// A function, arrow or class expression.
    pub(super) fn definition(&mut self, expression: &'a Expr, to: Register, naming: Naming<'a>) {
        let own = |name: &'a Option<Ident>, naming| {
            name.as_ref().map_or(naming, |name| Naming::Variable(&name.sym))
        };
        match expression {
            Expr::Fn(FnExpr { ident, function }) => self.function_into(function, to, own(ident, naming)),
            Expr::Class(ClassExpr { ident, class }) => self.class_into(class, to, own(ident, naming)),
            Expr::Arrow(arrow) => {
                _ = self.closure(to, (arrow.span, Source::Arrow(arrow)), naming, self.scope_register())
            }
            _ => unreachable!("the caller has matched the expression"),
        }
    }

    /// Like [`Self::value_into`], where an anonymous function gets a name.
    pub(super) fn named_into(
        &mut self,
        expression: &'a Expr,
        to: Register,
        naming: Naming<'a>,
        usage: Usage,
    ) {
        match expression.unwrap_parens() {
            definition @ (Expr::Fn(_) | Expr::Arrow(_) | Expr::Class(_)) => {
                self.definition(definition, to, naming)
            }
            other => self.value_into(other, to, usage),
        }
    }

    /// The value of a property that is about to be defined.
    pub(super) fn named_operand(&mut self, expression: &'a Expr, naming: Naming<'a>) -> Register {
        self.stable_register(expression, Span::default()).unwrap_or_else(|| {
            let to = self.code.allocate();
            self.named_into(expression, to, naming, Usage::Passed);
            to
        })
    }
}

fn prefix(member: Member) -> &'static str {
    match member {
        Member::Value => "",
        Member::Getter => "get ",
        Member::Setter => "set ",
    }
}
