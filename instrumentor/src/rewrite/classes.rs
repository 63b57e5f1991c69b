//! Classes stamp themselves and their methods, and leave readers for their private members.
//!
//! ```js
//! class A {
//!   static { stamp(this, handle); stampMembers(this.prototype, handle, script, 5, 6); }
//!   #__fcExposed = expose(this, (slot) => { switch (slot) { case 0: return this.#x; } ... });
//!   ...
//!   static { "marker"; }
//! }
//! ```
//!
//! The first static block and the first field run before any of the class's own initializers.

use std::collections::BTreeMap;
use std::mem;

use foreclick_model::FunctionIndex;
use foreclick_syntax::{ScopeKind, offset};
use swc_common::{BytePos, DUMMY_SP, Span};
use swc_ecma_ast::*;
use swc_ecma_visit::VisitMutWith;

use super::functions::Shape;
use super::scopes::{self, Local};
use super::{Rewriter, build, names};
use crate::positions::skip_trivia;

/// The members of the instances, or those of the class itself.
#[derive(Default)]
struct Side {
    methods: Vec<FunctionIndex>,
    private: BTreeMap<String, Private>,
}

enum Private {
    Field,
    Method(FunctionIndex),
    /// A missing half is function 0.
    Accessor {
        get: u32,
        set: u32,
    },
}

impl Rewriter<'_> {
    /// `class A {}` means `let A = class A {}`, which can have locals around it.
    pub(super) fn class_declaration(&mut self, name: Ident, class: Box<Class>) -> Decl {
        let mut value = ClassExpr { ident: Some(name.clone()), class }.into();
        self.closure(&mut value, None);
        build::declare(VarDeclKind::Let, name.into(), Some(value))
    }

    pub(super) fn class(&mut self, class: &mut Class, locals: &mut Vec<Local>) {
        let scope = self.scope_at(class.span, ScopeKind::Class);
        let index = self.function_at(class.span);
        let mut setup = Vec::new();
        if self.has_slots(scope) {
            locals.push((names::handle(scope), None));
            setup.push(build::set(&names::handle(scope), self.scope_reader(scope)));
        }

        // The `extends` clause and the keys run before the first static block.
        let mut field_names = Vec::new();
        self.in_unplaced_scope(scope, |this| {
            class.super_class.visit_mut_with(this);
            field_names = class.body.iter_mut().map(|member| this.member_key(member, locals)).collect();
        });

        let methods = class.body.iter().filter_map(ClassMember::as_method);
        let functions: Vec<_> = methods.map(|method| self.function_at(method.function.span)).collect();
        for function in [index].into_iter().chain(functions) {
            setup.extend(self.home(function, locals).map(|home| build::set(&home, build::this())));
        }
        if !class.body.iter().any(ClassMember::is_constructor) {
            setup.extend(self.count_function(index));
        }

        let shape = Shape { has_receiver: class.super_class.is_none(), ..Shape::plain(index) };
        let mut on_instances = Vec::new();
        self.in_scope(scope, |this| {
            let (mut instances, mut statics) = (Side::default(), Side::default());
            for (member, name) in class.body.iter_mut().zip(field_names) {
                this.member(member, name, &shape, [&mut instances, &mut statics]);
            }
            if let Some(handle) = this.handle_in(scope) {
                setup.push(build::call_hook("stamp", [build::this(), handle]));
            }
            setup.extend(this.stamp_side(build::this(), &statics));
            setup.extend(this.stamp_side(build::member(build::this(), "prototype").into(), &instances));
            setup.extend(this.expose(&statics, class.span));
            on_instances = this.expose(&instances, class.span);
        });

        let mut first = Vec::new();
        if !setup.is_empty() {
            first.push(static_block(setup.into_iter().map(build::statement).collect()));
        }
        if !on_instances.is_empty() {
            let value = Some(build::sequence(on_instances).into());
            first.push(PrivateProp { key: private_name(names::EXPOSED), value, ..Default::default() }.into());
        }
        class.body.splice(0..0, first);
        class.body.push(static_block(vec![self.marker(index, class.span)]));
    }

    /// Rewrites a member's key, and returns the name that a field gives to its value.
    fn member_key(&mut self, member: &mut ClassMember, locals: &mut Vec<Local>) -> Option<Expr> {
        match member {
            ClassMember::ClassProp(ClassProp { key, value: Some(value), .. }) => {
                return self.key(key, value, locals);
            }
            ClassMember::PrivateProp(field) => return Some(build::string(&format!("#{}", field.key.name))),
            ClassMember::ClassProp(ClassProp { key, .. }) | ClassMember::Method(ClassMethod { key, .. }) => {
                key.visit_mut_with(self);
            }
            _ => {}
        }
        None
    }

    fn member(&mut self, member: &mut ClassMember, name: Option<Expr>, class: &Shape, sides: [&mut Side; 2]) {
        match member {
            ClassMember::Constructor(constructor) => self.constructor(constructor, class),
            ClassMember::Method(method) => {
                sides[usize::from(method.is_static)].methods.push(self.function_at(method.function.span));
                let text = self.method_text(method.span, method.is_static);
                self.member_function(&mut method.function, text, method.kind);
            }
            ClassMember::PrivateMethod(method) => {
                let index = self.function_at(method.function.span);
                let entry = sides[usize::from(method.is_static)].private.entry(method.key.name.to_string());
                match (method.kind, entry.or_insert(Private::Accessor { get: 0, set: 0 })) {
                    (MethodKind::Getter, Private::Accessor { get, .. }) => *get = index.0,
                    (MethodKind::Setter, Private::Accessor { set, .. }) => *set = index.0,
                    (_, member) => *member = Private::Method(index),
                }
                let text = self.method_text(method.span, method.is_static);
                self.member_function(&mut method.function, text, method.kind);
            }
            ClassMember::ClassProp(field) => self.field(field.span, field.value.as_deref_mut(), name),
            ClassMember::PrivateProp(field) => {
                sides[usize::from(field.is_static)]
                    .private
                    .insert(field.key.name.to_string(), Private::Field);
                self.field(field.span, field.value.as_deref_mut(), name);
            }
            ClassMember::StaticBlock(block) => {
                let outer = mem::take(&mut self.frame);
                self.block(self.tree.function(self.function_at(block.span)).scope, &mut block.body.stmts);
                self.frame = outer;
            }
            ClassMember::TsIndexSignature(_) | ClassMember::Empty(_) | ClassMember::AutoAccessor(_) => {}
        }
    }

    fn field(&mut self, span: Span, value: Option<&mut Expr>, name: Option<Expr>) {
        let Some(value) = value else { return };
        let outer = mem::take(&mut self.frame);
        let scope = self.tree.function(self.function_at(span)).scope;
        self.in_unplaced_scope(scope, |this| this.named(value, name));
        self.frame = outer;
    }

    /// What `toString()` shows of a method, which leaves out `static`.
    fn method_text(&self, member: Span, is_static: bool) -> Span {
        let text = &self.subject.text[offset(member.lo) as usize..];
        let rest = text.strip_prefix("static").filter(|_| is_static).map_or(text, skip_trivia);
        member.with_lo(member.lo + BytePos((text.len() - rest.len()) as u32))
    }

    fn stamp_side(&self, object: Expr, side: &Side) -> Option<Expr> {
        Some(build::call_hook(
            "stampMembers",
            [object].into_iter().chain(self.member_arguments(&side.methods)?),
        ))
    }

    /// The calls that make the private members of `this` readable.
    fn expose(&self, side: &Side, class: Span) -> Vec<Expr> {
        if side.private.is_empty() {
            return Vec::new();
        }
        let read = |name: &str| -> Expr {
            let prop = MemberProp::PrivateName(private_name(name));
            MemberExpr { span: DUMMY_SP, obj: build::this().into(), prop }.into()
        };
        let (mut calls, mut slots, mut members) = (Vec::new(), Vec::new(), Vec::new());
        for (name, member) in &side.private {
            let details = match *member {
                Private::Field => vec![build::string("field")],
                Private::Method(_) => vec![build::string("method")],
                Private::Accessor { get, set } => {
                    vec![build::string("accessor"), build::number(get), build::number(set)]
                }
            };
            members.push(build::array([build::string(name)].into_iter().chain(details)));
            slots.push(if matches!(member, Private::Accessor { .. }) {
                build::undefined()
            } else {
                read(name)
            });
            if let Private::Method(method) = *member
                && self.needs_stamp(method)
                && let Some(handle) = self.handle_in(self.scope)
            {
                calls.push(build::call_hook("stampOnce", [read(name), handle]));
            }
        }
        let handle = self.handle_in(self.scope).unwrap_or_else(build::undefined);
        let header =
            build::array([self.script_id(), build::number(offset(class.lo)), build::array(members), handle]);
        calls.push(build::call_hook(
            "expose",
            [build::this(), scopes::reader(scopes::reader_body(slots, header))],
        ));
        calls
    }
}

fn private_name(name: &str) -> PrivateName {
    PrivateName { span: DUMMY_SP, name: name.into() }
}

fn static_block(statements: Vec<Stmt>) -> ClassMember {
    StaticBlock { span: DUMMY_SP, body: build::block(statements) }.into()
}
