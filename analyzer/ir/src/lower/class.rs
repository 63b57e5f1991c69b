//! Classes.
//!
//! A class that was recorded in the browser has only its code and its scope. So a constructor makes the
//! private methods and field initializers that it needs from its own scope, each time that it runs.

use foreclick_domain::{Attributes, Key, Value};
use foreclick_syntax::{ScopeKind, offset};
use swc_common::{Span, Spanned};
use swc_ecma_ast::*;

use super::Builder;
use super::closure::Naming;
use super::function::Source;
use super::literal::attributes_of;
use crate::{Arguments, Member, Name, Op, Register, Site, Usage};

/// What gets the fields and private methods: the class itself, or an instance.
#[derive(Clone, Copy)]
struct Receiver {
    object: Register,
    constructor: Register,
    is_static: bool,
}

struct Field<'a> {
    span: Span,
    key_span: Span,
    /// `None` if it is computed.
    key: Option<Key>,
    value: Option<&'a Expr>,
    is_static: bool,
}

impl<'a> Field<'a> {
    fn source(&self) -> Option<(Span, Source<'a>)> {
        self.value.map(|value| (self.span, Source::Field { value, key: self.key.clone() }))
    }
}

impl<'a> Builder<'a, '_> {
    pub(super) fn class_into(&mut self, class: &'a Class, to: Register, naming: Naming<'a>) {
        self.in_scope(class.span, ScopeKind::Class, |this| {
            let prototype = this.code.allocate();
            let heritage = class.super_class.as_deref();
            let site = heritage.map_or(Site::at(class.span), |parent| Site::on(parent.span(), parent));
            match heritage {
                Some(parent) => this.value_into(parent, prototype, Usage::Used),
                None => this.code.constant(prototype, Value::UNDEFINED, site),
            }
            this.classes.push(class);
            let index = this.closure(to, (class.span, Source::Class(class)), naming, this.scope_register());
            this.scoped(|this| {
                let has_parent = this.code.load(heritage.is_some(), site);
                this.hook_into(prototype, "setUpClass", &[to, has_parent, prototype], site);
            });
            this.set_home(to, index, site, |_| prototype);
            for (position, member) in class.body.iter().enumerate() {
                this.scoped(|this| this.class_member(class, (position, member), to, prototype));
            }
            if let Some(name) = this.tree.scope(this.current_scope()).bindings.first() {
                this.initialize(this.variable(&name.name), to, site);
            }
            this.install(class, Receiver { object: to, constructor: to, is_static: true });
            this.classes.pop();
        });
    }

    /// Defines a public method, or evaluates a field's key.
    fn class_member(
        &mut self,
        class: &'a Class,
        (position, member): (usize, &'a ClassMember),
        constructor: Register,
        prototype: Register,
    ) {
        match member {
            ClassMember::Method(ClassMethod { key, function, kind, is_static, .. }) => {
                let (name, member) = (self.property_name(key), member_of(*kind));
                let object = if *is_static { constructor } else { prototype };
                let from =
                    self.method(function, Naming::Key(name.clone(), member), self.scope_register(), |_| {
                        object
                    });
                let attributes = attributes_of(member, Attributes::HIDDEN);
                self.code.emit(Op::Define { object, name, from, member, attributes }, Site::at(key.span()));
            }
            ClassMember::PrivateMethod(method) if !method.is_static => {
                let name = Name::Constant(self.own_private_key(class, &method.key));
                let naming = Naming::Key(name, member_of(method.kind));
                self.enqueue(method.function.span, Source::Function(&method.function), &naming);
            }
            ClassMember::ClassProp(ClassProp { key: PropName::Computed(key), .. }) => {
                let (name, site) = (self.computed_key(&key.expr), Site::at(key.span));
                let value = self.key_operand(&name, site);
                self.define(constructor, key_slot(position), value, site);
            }
            ClassMember::AutoAccessor(_) | ClassMember::TsIndexSignature(_) => {
                self.reject_syntax(member.span())
            }
            _ => {}
        }
        let field = self.field_of(class, member).filter(|field| !field.is_static);
        if let Some((span, source)) = field.and_then(|field| field.source()) {
            self.enqueue(span, source, &Naming::None);
        }
    }

    fn own_private_key(&self, class: &Class, name: &PrivateName) -> Key {
        Key::private(self.shared.id, offset(class.span.lo), &name.name)
    }

    fn field_of(&mut self, class: &'a Class, member: &'a ClassMember) -> Option<Field<'a>> {
        let (key, key_span, value, is_static) = match member {
            ClassMember::ClassProp(ClassProp { key, value, is_static, .. }) => {
                (self.written_key(key), key.span(), value, is_static)
            }
            ClassMember::PrivateProp(PrivateProp { key, value, is_static, .. }) => {
                (Some(self.own_private_key(class, key)), key.span, value, is_static)
            }
            _ => return None,
        };
        Some(Field { span: member.span(), key_span, key, value: value.as_deref(), is_static: *is_static })
    }

    pub(super) fn initialize_instance(&mut self, class: &'a Class, constructor: Register, object: Register) {
        self.install(class, Receiver { object, constructor, is_static: false });
    }

    /// Adds the private methods, and then runs the field initializers and static blocks.
    fn install(&mut self, class: &'a Class, receiver: Receiver) {
        let methods = class.body.iter().filter_map(ClassMember::as_private_method);
        for method in methods.filter(|method| method.is_static == receiver.is_static) {
            self.scoped(|this| {
                let (name, member) =
                    (Name::Constant(this.own_private_key(class, &method.key)), member_of(method.kind));
                let (naming, site) = (Naming::Key(name.clone(), member), Site::at(method.key.span));
                let scope = this.member_scope(receiver);
                let from = this.method(&method.function, naming, scope, |this| this.home(receiver, site));
                let attributes = attributes_of(member, Attributes::empty());
                this.code.emit(Op::Define { object: receiver.object, name, from, member, attributes }, site);
            });
        }
        for (position, member) in class.body.iter().enumerate() {
            self.scoped(|this| match (member, this.field_of(class, member)) {
                (_, Some(field)) if field.is_static == receiver.is_static => {
                    this.field(&field, position, receiver)
                }
                (ClassMember::StaticBlock(block), _) if receiver.is_static => {
                    this.run_initializer((block.span, Source::StaticBlock(&block.body)), None, receiver);
                }
                _ => {}
            });
        }
    }

    fn field(&mut self, field: &Field<'a>, position: usize, receiver: Receiver) {
        let site = Site::at(field.key_span);
        let computed = field.key.is_none().then(|| self.saved_key(receiver.constructor, position, site));
        let literal = field.value.filter(|value| !value.unwrap_parens().is_ident());
        let value = match (field.source(), literal.and_then(|value| self.constant_of(value))) {
            (Some((span, source)), Some(constant)) => {
                self.enqueue(span, source, &Naming::None);
                self.code.load(constant, site)
            }
            (Some(source), None) => self.run_initializer(source, computed, receiver),
            (None, _) => self.code.load(self.unset(field.key_span), site),
        };
        let name = computed.map(Name::Computed).or(field.key.clone().map(Name::Constant));
        self.define(receiver.object, name.expect("a key is written or computed"), value, site);
    }

    /// The key that the class's definition computed. A recorded class has none.
    fn saved_key(&mut self, constructor: Register, position: usize, site: Site) -> Register {
        let (to, missing, end) = (self.code.allocate(), self.code.label(), self.code.label());
        let site = site.used_as(Usage::Tested);
        self.code.emit(Op::Has { to, object: constructor, name: key_slot(position) }, site);
        self.code.branch(to, false, missing, site);
        self.code.emit(Op::Get { to, object: constructor, name: key_slot(position), receiver: None }, site);
        self.code.jump(end, site);
        self.code.bind(missing, site);
        self.code.constant(to, "the computed key of a field", site);
        self.code.emit(Op::Intrinsic { to, name: "opaque".into(), arguments: [to].into() }, site);
        self.code.bind(end, site);
        to
    }

    fn run_initializer(
        &mut self,
        source: (Span, Source<'a>),
        key: Option<Register>,
        receiver: Receiver,
    ) -> Register {
        let (to, site) = (self.code.allocate(), Site::at(source.0).used_as(Usage::Passed));
        let function = self.closure(to, source, Naming::None, self.member_scope(receiver));
        self.set_home(to, function, site, |this| this.home(receiver, site));
        let arguments = Arguments::List(key.into_iter().collect());
        self.code.emit(Op::Call { to, callee: to, this: Some(receiver.object), arguments }, site);
        to
    }

    /// The members' scope is the class's: the current one in its definition, and the closure's in its constructor.
    fn member_scope(&self, receiver: Receiver) -> Option<Register> {
        self.scope_register().filter(|_| receiver.is_static)
    }

    fn home(&mut self, receiver: Receiver, site: Site) -> Register {
        if receiver.is_static {
            return receiver.constructor;
        }
        let (to, name) = (self.code.allocate(), Name::Constant(self.key("prototype")));
        self.code.emit(Op::Get { to, object: receiver.constructor, name, receiver: None }, site);
        to
    }
}

/// The constructor's slot for the computed key of the member at `position`.
fn key_slot(position: usize) -> Name {
    Name::Constant(Key::slot(&format!("key{position}")))
}

fn member_of(kind: MethodKind) -> Member {
    match kind {
        MethodKind::Method => Member::Value,
        MethodKind::Getter => Member::Getter,
        MethodKind::Setter => Member::Setter,
    }
}
