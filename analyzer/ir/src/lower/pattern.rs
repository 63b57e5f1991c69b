//! Destructuring.

use foreclick_domain::Value;
use swc_common::{Span, Spanned};
use swc_ecma_ast::*;

use super::Builder;
use super::closure::Naming;
use super::control::Cleanup;
use super::reference::Reference;
use super::site::{range, text_of};
use crate::{Name, Op, Range, Register, Site, Unary, Usage};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// An assignment, or a `var`.
    Assign,
    /// A declaration that ends the dead zones of its variables.
    Initialize,
}

/// A value that is taken apart.
#[derive(Clone, Copy)]
pub(super) struct Subject {
    pub value: Register,
    /// Empty if the source has no text for it.
    pub text: Range,
}

impl Subject {
    pub fn of(value: Register, expression: &Expr) -> Self {
        Self { value, text: text_of(expression) }
    }

    fn site(self, span: Span) -> Site {
        Site { subject: self.text, ..Site::at(span) }
    }
}

impl<'a> Builder<'a, '_> {
    /// Binds one element of a pattern, a parameter or a loop's variable. The standard evaluates the target
    /// first, so `fetch` gets the value only then. It may use the register that it is given, and gives one
    /// that may be overwritten. `text` is what stands for the value in the source.
    pub(super) fn bind_element(
        &mut self,
        pattern: &'a Pat,
        mode: Mode,
        text: Range,
        fetch: impl FnOnce(&mut Self, Register, Usage) -> Register,
    ) {
        let (target, default) = match pattern {
            Pat::Assign(AssignPat { left, right, .. }) => (&**left, Some(&**right)),
            _ => (pattern, None),
        };
        self.scoped(|this| {
            let (place, naming) = match target {
                Pat::Ident(name) => (this.binding_place(name, mode), Naming::Variable(&name.sym)),
                Pat::Expr(target) => {
                    let naming = target.as_ident().map_or(Naming::None, |name| Naming::Variable(&name.sym));
                    (this.place(target, pattern.span()), naming)
                }
                _ => {
                    let value = this.fetch_or_default(default, Naming::None, Usage::Used, fetch);
                    return this.destructure(target, Subject { value, text }, mode);
                }
            };
            this.bind_place(place, default, naming, fetch);
        });
    }

    pub(super) fn binding_place(&mut self, name: &'a Ident, mode: Mode) -> Reference<'a> {
        match mode {
            Mode::Assign => self.named_place(name),
            Mode::Initialize => self.declared_place(&name.sym, name.span),
        }
    }

    fn bind_place(
        &mut self,
        mut place: Reference<'a>,
        default: Option<&'a Expr>,
        naming: Naming<'a>,
        fetch: impl FnOnce(&mut Self, Register, Usage) -> Register,
    ) {
        let value = self.fetch_or_default(default, naming, Usage::Passed, fetch);
        self.store_temporary(&mut place, value);
    }

    fn fetch_or_default(
        &mut self,
        default: Option<&'a Expr>,
        naming: Naming<'a>,
        usage: Usage,
        fetch: impl FnOnce(&mut Self, Register, Usage) -> Register,
    ) -> Register {
        let scratch = self.code.allocate();
        let value = fetch(self, scratch, if default.is_some() { Usage::Tested } else { usage });
        if value != scratch {
            self.code.release(scratch);
        }
        if let Some(default) = default {
            let (given, site) = (self.code.label(), Site::at(default.span()).used_as(Usage::Tested));
            self.code.branch_on(Unary::IsUndefined, value, false, given, site);
            self.named_into(default, value, naming, usage);
            self.code.bind(given, site);
        }
        value
    }

    pub(super) fn destructure(&mut self, pattern: &'a Pat, subject: Subject, mode: Mode) {
        match pattern {
            Pat::Array(pattern) => self.array_pattern(pattern, subject, mode),
            Pat::Object(pattern) => self.object_pattern(pattern, subject, mode),
            _ => self.reject_syntax(pattern.span()),
        }
    }

    pub(super) fn array_pattern(&mut self, pattern: &'a ArrayPat, subject: Subject, mode: Mode) {
        let site = subject.site(pattern.span);
        let cursor = self.code.allocate();
        self.code.emit(Op::CheckCoercible { value: subject.value }, site);
        self.hook_into(cursor, "iterate", &[subject.value], site);
        let outer = self.code.handler;
        let guard = self.open_guard(Cleanup::Cursor(cursor));
        for element in &pattern.elems {
            let (target, hook) = match element {
                Some(Pat::Rest(rest)) => (Some(&*rest.arg), "stepToEnd"),
                _ => (element.as_ref(), "step"),
            };
            let site = target.map_or(site, |target| subject.site(target.span()));
            // An iterator that throws is not closed.
            let step = |this: &mut Self, to, usage| {
                this.with_handler(outer, |this| this.hook_into(to, hook, &[cursor], site.used_as(usage)));
                to
            };
            match target {
                Some(target) => self.bind_element(target, mode, Range::default(), step),
                None => {
                    _ = self.scoped(|this| this.fetch_or_default(None, Naming::None, Usage::Tested, step))
                }
            }
        }
        let is_exhausted = matches!(pattern.elems.last(), Some(Some(Pat::Rest(_))));
        self.close_guard(guard, !is_exhausted, site);
        self.code.release(cursor);
    }

    pub(super) fn object_pattern(&mut self, pattern: &'a ObjectPat, subject: Subject, mode: Mode) {
        let (first, site) = (self.code.next_register(), subject.site(pattern.span));
        self.code.emit(Op::CheckCoercible { value: subject.value }, site);
        let has_rest = pattern.props.last().is_some_and(ObjectPatProp::is_rest);
        let get = |name: Name, key: Span| {
            move |this: &mut Self, to, usage| {
                let site = subject.site(key).used_as(usage);
                this.code.emit(Op::Get { to, object: subject.value, name, receiver: None }, site);
                to
            }
        };
        let mut taken = Vec::new();
        for property in &pattern.props {
            match property {
                ObjectPatProp::KeyValue(KeyValuePatProp { key, value }) => {
                    let name = self.property_name(key);
                    taken.push(name.clone());
                    self.bind_element(value, mode, range(key.span()), get(name, key.span()));
                }
                ObjectPatProp::Assign(AssignPatProp { key, value, .. }) => self.scoped(|this| {
                    let name = Name::Constant(this.identifier_key(&key.sym));
                    taken.push(name.clone());
                    let place = this.binding_place(key, mode);
                    this.bind_place(place, value.as_deref(), Naming::Variable(&key.sym), get(name, key.span));
                }),
                ObjectPatProp::Rest(rest) => {
                    self.bind_element(&rest.arg, mode, Range::default(), |this, to, _| {
                        this.remaining_properties(to, subject.value, &taken, subject.site(rest.span));
                        to
                    })
                }
            }
            if !has_rest {
                self.code.release(first);
            }
        }
        self.code.release(first);
    }

    fn remaining_properties(&mut self, to: Register, source: Register, taken: &[Name], site: Site) {
        self.scoped(|this| {
            let excluded = this.code.allocate();
            let elements = taken.iter().map(|name| this.key_operand(name, site)).collect();
            this.code.emit(Op::NewArray { to: excluded, elements }, site);
            this.code.emit(Op::NewObject { to }, site);
            this.hook("copyProperties", &[to, source, excluded], site);
        });
    }

    /// A key as a value for a hook.
    pub(super) fn key_operand(&mut self, name: &Name, site: Site) -> Register {
        match name {
            Name::Constant(key) => self.code.load(key.to_value().unwrap_or(Value::UNDEFINED), site),
            Name::Computed(key) => *key,
        }
    }
}
