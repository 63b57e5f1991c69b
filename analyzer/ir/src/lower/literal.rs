//! Constants, templates, and array and object literals.

use std::sync::Arc;

use foreclick_domain::{Attributes, Key, OriginKind, Str, Value};
use swc_common::{Span, Spanned};
use swc_ecma_ast::{self as ast, *};

use super::Builder;
use super::closure::Naming;
use crate::{Binary, Member, Name, Op, Register, Site, Unary, Usage};

/// An array literal's later elements are added one by one, so that a table of data needs few registers.
const MAX_ELEMENTS_AT_ONCE: usize = 64;

impl<'a> Builder<'a, '_> {
    /// The value of a primitive literal, also in the spellings `-1`, `!0` and `void 0`.
    pub(super) fn constant_of(&mut self, expression: &'a Expr) -> Option<Value> {
        Some(match expression.unwrap_parens() {
            Expr::Lit(Lit::Str(text)) => self.string_literal(text).into(),
            Expr::Lit(Lit::Num(number)) => Value::Number(number.value),
            Expr::Lit(Lit::Bool(truth)) => Value::Bool(truth.value),
            Expr::Lit(Lit::BigInt(number)) => Value::BigInt(Arc::new((*number.value).clone())),
            Expr::Lit(Lit::Null(null)) => Value::Null(self.origin(OriginKind::Literal, null.span)),
            Expr::Tpl(template) if template.exprs.is_empty() => cooked(template.quasis.first()?),
            Expr::Ident(name) if name.sym == "undefined" => {
                let variable = self.variable(&name.sym);
                if variable.declared.is_some() || self.objects_around(variable).next().is_some() {
                    return None;
                }
                Value::Undefined(self.origin(OriginKind::Literal, name.span))
            }
            Expr::Unary(UnaryExpr { op, arg, span }) => match (op, arg.as_lit()?.as_num()?.value) {
                (UnaryOp::Minus, number) => Value::Number(-number),
                (UnaryOp::Bang, number) => Value::Bool(number == 0.0),
                (UnaryOp::Void, _) => Value::Undefined(self.origin(OriginKind::Literal, *span)),
                _ => return None,
            },
            _ => return None,
        })
    }

    pub(super) fn string_literal(&mut self, literal: &'a ast::Str) -> Str {
        match literal.value.as_str() {
            Some(text) => self.string(text),
            None => literal.value.to_ill_formed_utf16().collect::<Vec<_>>().into(),
        }
    }

    pub(super) fn regular_expression(&mut self, regex: &'a Regex, to: Register, site: Site) {
        let arguments = [&regex.exp, &regex.flags].map(|text| self.code.load(text.as_str(), site));
        self.hook_into(to, "newRegExp", &arguments, site);
    }

    pub(super) fn template(&mut self, template: &'a Tpl, to: Register, site: Site) {
        let part = self.code.allocate();
        // The first part goes straight into `to`, and each later one is added to it.
        let mut next = to;
        let append = |this: &mut Self, next: &mut Register| {
            if std::mem::replace(next, part) == part {
                this.code.emit(Op::Binary { to, operator: Binary::Add, left: to, right: part }, site);
            }
        };
        for (index, text) in template.quasis.iter().enumerate() {
            let text = cooked(text);
            if text.truthiness() == Some(true) {
                self.code.constant(next, text, site);
                append(self, &mut next);
            }
            if let Some(expression) = template.exprs.get(index) {
                let value = self.operand_in(expression, next, Usage::Used, Span::default());
                self.code.unary(
                    next,
                    Unary::ToString,
                    value,
                    Site::on(template.span, expression).used_as(site.usage),
                );
                append(self, &mut next);
            }
        }
    }

    /// An array literal, or the arguments of a call with a spread. `None` is a hole.
    pub(super) fn array(
        &mut self,
        elements: impl Iterator<Item = Option<&'a ExprOrSpread>>,
        to: Register,
        span: Span,
    ) {
        let site = Site::at(span);
        let is_plain =
            |element: Option<&ExprOrSpread>| element.is_none_or(|element| element.spread.is_none());
        let mut elements = elements.enumerate().peekable();
        self.scoped(|this| {
            let at_once = |&(index, element): &(usize, _)| index < MAX_ELEMENTS_AT_ONCE && is_plain(element);
            let elements = std::iter::from_fn(|| elements.next_if(at_once))
                .map(|(_, element)| match element {
                    Some(element) => this.operand(&element.expr, Usage::Passed, span),
                    None => this.code.load(Value::Absent, site),
                })
                .collect();
            this.code.emit(Op::NewArray { to, elements }, site);
        });
        let mut after_spread = false;
        for (index, element) in elements {
            after_spread |= !is_plain(element);
            self.scoped(|this| match element {
                None => this.hook("append", &[to], site),
                Some(ExprOrSpread { spread: Some(dots), expr }) => {
                    let iterable = this.last_operand(expr, Usage::Used);
                    let site = Site::on(dots.with_hi(expr.span_hi()), expr);
                    this.code.emit(Op::CheckCoercible { value: iterable }, site);
                    this.hook("appendAll", &[to, iterable], site);
                }
                Some(ExprOrSpread { expr, .. }) => {
                    let value = this.last_operand(expr, Usage::Passed);
                    if after_spread {
                        this.hook("append", &[to, value], site);
                    } else {
                        this.define(to, Name::Constant(Key::Index(index as u32)), value, site);
                    }
                }
            });
        }
    }

    pub(super) fn object(&mut self, object: &'a ObjectLit, to: Register) {
        self.code.emit(Op::NewObject { to }, Site::at(object.span));
        for property in &object.props {
            self.scoped(|this| match property {
                PropOrSpread::Prop(property) => this.property(property, to),
                PropOrSpread::Spread(spread) => {
                    let source = this.last_operand(&spread.expr, Usage::Passed);
                    this.hook("copyProperties", &[to, source], Site::on(spread.span(), &spread.expr));
                }
            });
        }
    }

    fn property(&mut self, property: &'a Prop, object: Register) {
        let (key, function, member) = match property {
            Prop::Shorthand(name) => {
                let (scratch, mut place) = (self.code.allocate(), self.named_place(name));
                let value = self.load(&mut place, scratch, Usage::Passed);
                let key = self.identifier_key(&name.sym);
                return self.define(object, Name::Constant(key), value, place.site);
            }
            Prop::KeyValue(KeyValueProp { key, value }) => {
                let (name, site) = (self.property_name(key), Site::at(key.span()));
                if !key.is_computed()
                    && matches!(&name, Name::Constant(Key::Name(name)) if name.is("__proto__"))
                {
                    let prototype = self.last_operand(value, Usage::Passed);
                    return self.hook("setLiteralPrototype", &[object, prototype], site);
                }
                let value = self.named_operand(value, Naming::Key(name.clone(), Member::Value));
                return self.define(object, name, value, site);
            }
            Prop::Method(MethodProp { key, function }) => (key, function, Member::Value),
            Prop::Getter(GetterProp { key, function, .. }) => (key, function, Member::Getter),
            Prop::Setter(SetterProp { key, function, .. }) => (key, function, Member::Setter),
            Prop::Assign(property) => return self.reject(property.span, "a default is outside a pattern"),
        };
        let name = self.property_name(key);
        let from =
            self.method(function, Naming::Key(name.clone(), member), self.scope_register(), |_| object);
        let attributes = attributes_of(member, Attributes::PLAIN);
        self.code.emit(Op::Define { object, name, from, member, attributes }, Site::at(key.span()));
    }

    /// Adds a plain data property.
    pub(super) fn define(&mut self, object: Register, name: Name, from: Register, site: Site) {
        self.code.emit(
            Op::Define { object, name, from, member: Member::Value, attributes: Attributes::PLAIN },
            site,
        );
    }
}

/// The attributes of a member that would have `of_value` if it were no accessor.
pub(super) fn attributes_of(member: Member, of_value: Attributes) -> Attributes {
    match member {
        Member::Value => of_value,
        Member::Getter | Member::Setter => (of_value - Attributes::WRITABLE) | Attributes::ACCESSOR,
    }
}

/// Undefined if the text has a bad escape, as that of a tagged template may.
pub(super) fn cooked(part: &TplElement) -> Value {
    let text = part.cooked.as_ref().map(|text| Str::from(text.to_ill_formed_utf16().collect::<Vec<_>>()));
    text.map_or(Value::UNDEFINED, Value::String)
}

pub(super) fn raw(part: &TplElement) -> Value {
    part.raw.replace("\r\n", "\n").replace('\r', "\n").as_str().into()
}
