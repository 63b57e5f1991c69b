//! Variables and properties, evaluated as far as can be without reading or writing them.

use foreclick_domain::{Key, Value};
use foreclick_syntax::{BindingKind, Scope, ScopeKind, implicit, offset};
use swc_common::{Span, Spanned};
use swc_ecma_ast::*;

use super::Builder;
use super::assembler::Label;
use super::scope::{Storage, Variable};
use super::site::{range, text_of};
use crate::{Name, Op, Range, Register, Site, Unary, Usage};

pub(super) struct Reference<'a> {
    pub target: Target<'a>,
    pub site: Site,
}

pub(super) enum Target<'a> {
    Variable(Variable<'a>),
    /// A variable that its declaration is about to initialize.
    Declared(Variable<'a>),
    /// The property of `holder`, or the variable if that is undefined.
    Shadowed {
        holder: Register,
        variable: Variable<'a>,
    },
    Property(Property),
}

pub(super) struct Property {
    pub object: Register,
    name: Name,
    /// The computed key, until the first access converts it into `name`.
    unconverted: Option<Register>,
    pub receiver: Option<Register>,
}

/// How an access is part of an optional chain.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// Whether it is written with `?.`.
    pub optional: bool,
    /// Where the chain goes when it is cut short.
    pub short: Label,
}

impl Reference<'_> {
    /// The register to which writing is all that a store takes.
    pub fn writable_register(&self) -> Option<Register> {
        match self.target {
            Target::Declared(Variable { storage: Storage::Register(register), .. }) => Some(register),
            Target::Variable(variable) => variable
                .readable_register()
                .filter(|_| !matches!(variable.kind(), Some(BindingKind::Const | BindingKind::OwnName))),
            _ => None,
        }
    }

    /// The `this` of a call of its value.
    pub fn receiver(&self) -> Option<Register> {
        match &self.target {
            Target::Variable(_) | Target::Declared(_) => None,
            Target::Shadowed { holder, .. } => Some(*holder),
            Target::Property(property) => property.receiver.or(Some(property.object)),
        }
    }
}

impl<'a> Builder<'a, '_> {
    /// The place stays valid while the code in `within` runs.
    pub(super) fn place(&mut self, target: &'a Expr, within: Span) -> Reference<'a> {
        match target.unwrap_parens() {
            Expr::Ident(name) => self.named_place(name),
            Expr::Member(member) => self.member_place(member, None, None, within),
            Expr::SuperProp(member) => self.super_place(member, within),
            other => self.invalid_place(other.span()),
        }
    }

    pub(super) fn invalid_place(&mut self, span: Span) -> Reference<'a> {
        self.reject(span, "this cannot be assigned to");
        Reference { target: Target::Variable(self.variable("")), site: Site::at(span) }
    }

    pub(super) fn declared_place(&self, name: &'a str, span: Span) -> Reference<'a> {
        Reference { target: Target::Declared(self.variable(name)), site: Site::at(span) }
    }

    pub(super) fn named_place(&mut self, name: &'a Ident) -> Reference<'a> {
        let site = Site::at(name.span);
        if let Some(variable) = self.static_variable(&name.sym) {
            return Reference { target: Target::Variable(variable), site };
        }
        let variable = self.variable(&name.sym);
        let (holder, found) = (self.code.allocate(), self.code.label());
        self.scoped(|this| {
            let text = this.string(variable.name);
            let (text, has) = (this.code.load(text, site), this.code.allocate());
            for scope in this.objects_around(variable) {
                if this.tree.scope(scope).hosts_eval {
                    this.eval_variables_into(holder, scope, site);
                    this.emit_intrinsic(has, "hasEvalVariable", &[holder, text], site);
                } else {
                    let object = this.read(this.variable_from(scope, implicit::WITH), holder, site);
                    this.code.copy(holder, object, site);
                    this.hook_into(has, "withHas", &[holder, text], site);
                }
                this.code.branch(has, true, found, site);
            }
            if this.is_in_handler_scope(variable) {
                this.hook_into(holder, "findInHandlerScope", &[Register::THIS, text], site);
            } else {
                this.code.constant(holder, Value::UNDEFINED, site);
            }
        });
        self.code.bind(found, site);
        Reference { target: Target::Shadowed { holder, variable }, site }
    }

    /// The object goes into `scratch`, if there is one and it needs a register.
    pub(super) fn member_place(
        &mut self,
        member: &'a MemberExpr,
        link: Option<Link>,
        scratch: Option<Register>,
        within: Span,
    ) -> Reference<'a> {
        let usage = if link.is_some_and(|link| link.optional) { Usage::Tested } else { Usage::Used };
        let object = match (&*member.obj, link, scratch) {
            (Expr::OptChain(chain), Some(link), _) => {
                let to = scratch.unwrap_or_else(|| self.code.allocate());
                self.chain_into(chain, to, usage, link.short);
                to
            }
            (object, _, Some(scratch)) => self.operand_in(object, scratch, usage, within),
            (object, _, None) => self.operand(object, usage, within),
        };
        self.cut_short(object, link, &member.obj);
        let (name, unconverted) = match &member.prop {
            MemberProp::Ident(name) => (Name::Constant(self.identifier_key(&name.sym)), None),
            MemberProp::PrivateName(name) => (Name::Constant(self.private_key(name)), None),
            MemberProp::Computed(key) => self.unconverted_key(&key.expr, within),
        };
        let site = Site { focus: focus_of(&member.prop), ..Site::on(member.span, &member.obj) };
        Reference { target: Target::Property(Property { object, name, unconverted, receiver: None }), site }
    }

    /// Ends an optional chain at a `?.` whose base is null or undefined.
    pub(super) fn cut_short(&mut self, value: Register, link: Option<Link>, base: &Expr) {
        if let Some(Link { optional: true, short }) = link {
            let site = Site::on(base.span(), base).used_as(Usage::Tested);
            self.code.branch_on(Unary::IsNullish, value, true, short, site);
        }
    }

    pub(super) fn super_place(&mut self, member: &'a SuperPropExpr, within: Span) -> Reference<'a> {
        let keyword = Site::at(member.obj.span);
        let receiver = self.implicit(implicit::THIS, keyword);
        let ((name, unconverted), focus) = match &member.prop {
            SuperProp::Ident(name) => {
                ((Name::Constant(self.identifier_key(&name.sym)), None), range(name.span))
            }
            SuperProp::Computed(key) => (self.unconverted_key(&key.expr, within), text_of(&key.expr)),
        };
        let object = self.code.allocate();
        let method = self.implicit_in(implicit::SUPER, object, keyword);
        self.hook_into(object, "superBase", &[method, receiver], keyword);
        let site = Site { focus, subject: keyword.whole, ..Site::at(member.span) };
        Reference {
            target: Target::Property(Property { object, name, unconverted, receiver: Some(receiver) }),
            site,
        }
    }

    /// Evaluates a key, and gives with it the register that has yet to go through [`Op::ToKey`].
    fn unconverted_key(&mut self, key: &'a Expr, within: Span) -> (Name, Option<Register>) {
        if let Some(key) = self.constant_of(key).as_ref().and_then(Key::of) {
            return (Name::Constant(key), None);
        }
        let scratch = self.code.allocate();
        let value = self.operand_in(key, scratch, Usage::Used, within);
        if is_primitive(key) { (Name::Computed(value), None) } else { (Name::Computed(scratch), Some(value)) }
    }

    pub(super) fn computed_key(&mut self, key: &'a Expr) -> Name {
        let (name, unconverted) = self.unconverted_key(key, Span::default());
        if let (Name::Computed(to), Some(from)) = (&name, unconverted) {
            self.code.emit(Op::ToKey { to: *to, from }, Site::on(key.span(), key));
        }
        name
    }

    /// The key of a member of an object literal, a pattern or a class.
    pub(super) fn property_name(&mut self, name: &'a PropName) -> Name {
        match name {
            PropName::Computed(key) => self.computed_key(&key.expr),
            _ => Name::Constant(self.written_key(name).expect("it is not computed")),
        }
    }

    /// The key, unless it is computed.
    pub(super) fn written_key(&mut self, name: &'a PropName) -> Option<Key> {
        match name {
            PropName::Ident(name) => Some(self.identifier_key(&name.sym)),
            PropName::Str(text) => Some(self.string_literal(text).into()),
            PropName::Num(number) => Key::of(&Value::Number(number.value)),
            PropName::BigInt(number) => Some(number.value.to_string().as_str().into()),
            PropName::Computed(_) => None,
        }
    }

    pub(super) fn private_key(&mut self, name: &PrivateName) -> Key {
        let declares = |class: &&Class| {
            let scope = self.tree.scope_at(class.span, ScopeKind::Class);
            scope.is_some_and(|scope| declares_private(self.tree.scope(scope), name))
        };
        if let Some(class) = self.classes.iter().copied().rfind(declares) {
            return Key::private(self.shared.id, offset(class.span.lo), &name.name);
        }
        let around = self.tree.chain(self.current_scope()).map(|index| self.tree.scope(index));
        let mut in_caller = around.filter(|scope| declares_private(scope, name));
        let (script, class) = in_caller
            .find_map(|scope| Some((scope.borrowed_from?.0, scope.range.start)))
            .expect("an undeclared private name is an early error");
        Key::private(script, class, &name.name)
    }

    /// Checks the object of a property that is read and then written, before its key is converted.
    pub(super) fn check_object(&mut self, place: &Reference<'a>) {
        if let Target::Property(Property { object, unconverted: Some(_), .. }) = place.target {
            self.code.emit(Op::CheckCoercible { value: object }, place.site);
        }
    }

    /// The property's key. It is converted once, however often the place is accessed.
    pub(super) fn converted_key(&mut self, property: &mut Property, site: Site) -> Name {
        if let (Name::Computed(to), Some(from)) = (&property.name, property.unconverted.take()) {
            let site = Site { whole: site.focus, focus: site.focus, subject: site.focus, ..Site::default() };
            self.code.emit(Op::ToKey { to: *to, from }, site);
        }
        property.name.clone()
    }

    /// Gives the register that holds the value: a variable's own, or else `scratch`.
    pub(super) fn load(&mut self, place: &mut Reference<'a>, scratch: Register, usage: Usage) -> Register {
        let site = place.site.used_as(usage);
        match &mut place.target {
            Target::Variable(variable) | Target::Declared(variable) => {
                return self.read(*variable, scratch, site);
            }
            &mut Target::Shadowed { holder, variable } => self.on_holder_or_variable(
                (holder, variable),
                site,
                |name| Op::Get { to: scratch, object: holder, name, receiver: None },
                |this| {
                    let value = this.read(variable, scratch, site);
                    this.code.copy(scratch, value, site);
                },
            ),
            Target::Property(property) => {
                let name = self.converted_key(property, site);
                let Property { object, receiver, .. } = *property;
                self.code.emit(Op::Get { to: scratch, object, name, receiver }, site);
            }
        }
        scratch
    }

    pub(super) fn store(&mut self, place: &mut Reference<'a>, from: Register) {
        let site = place.site;
        match &mut place.target {
            Target::Variable(variable) => self.write(*variable, from, site),
            Target::Declared(variable) => self.initialize(*variable, from, site),
            &mut Target::Shadowed { holder, variable } => self.on_holder_or_variable(
                (holder, variable),
                site,
                |name| Op::Set { object: holder, name, from, receiver: None },
                |this| this.write(variable, from, site),
            ),
            Target::Property(property) => {
                let name = self.converted_key(property, site);
                let Property { object, receiver, .. } = *property;
                self.code.emit(Op::Set { object, name: name.clone(), from, receiver }, site);
                self.update_parameters(object, &name, site);
            }
        }
    }

    /// Stores the value of a temporary that is not read again. Gives a register that holds the value.
    pub(super) fn store_temporary(&mut self, place: &mut Reference<'a>, temporary: Register) -> Register {
        let value = place.writable_register().unwrap_or(temporary);
        self.code.transfer(value, temporary, place.site);
        self.store(place, value);
        value
    }

    /// The two ways of an access to a [`Target::Shadowed`].
    pub(super) fn on_holder_or_variable(
        &mut self,
        (holder, variable): (Register, Variable<'a>),
        site: Site,
        on_holder: impl FnOnce(Name) -> Op,
        on_variable: impl FnOnce(&mut Self),
    ) {
        let (missing, end) = (self.code.label(), self.code.label());
        self.code.branch(holder, false, missing, site);
        let name = Name::Constant(self.key(variable.name));
        self.code.emit(on_holder(name), site);
        self.code.jump(end, site);
        self.code.bind(missing, site);
        on_variable(self);
        self.code.bind(end, site);
    }
}

pub(super) fn focus_of(property: &MemberProp) -> Range {
    match property {
        MemberProp::Computed(key) => text_of(&key.expr),
        _ => range(property.span()),
    }
}

fn declares_private(scope: &Scope, name: &PrivateName) -> bool {
    scope.private_names.iter().any(|declared| **declared == *name.name)
}

fn is_primitive(expression: &Expr) -> bool {
    match expression.unwrap_parens() {
        Expr::Bin(binary) => !binary.op.may_short_circuit(),
        Expr::Unary(_) | Expr::Update(_) | Expr::Tpl(_) => true,
        _ => false,
    }
}
