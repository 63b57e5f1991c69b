//! Calls of all kinds, and optional chains.

use foreclick_domain::Value;
use foreclick_syntax::{implicit, offset};
use swc_common::{Span, Spanned};
use swc_ecma_ast::*;

use super::Builder;
use super::assembler::Label;
use super::literal::{cooked, raw};
use super::reference::{Link, Target, focus_of};
use super::scope::Initialization;
use super::site::range;
use crate::{Arguments, Dialect, Op, Register, Site, Usage};

impl<'a> Builder<'a, '_> {
    /// Calls a function of the models.
    pub(super) fn hook_into(&mut self, to: Register, name: &'static str, arguments: &[Register], site: Site) {
        self.scoped(|this| {
            let callee = if arguments.contains(&to) { this.code.allocate() } else { to };
            let key = this.key(name);
            this.code.emit(Op::GetModel { to: callee, key }, site);
            this.code.emit(
                Op::Call { to, callee, this: None, arguments: Arguments::List(arguments.into()) },
                site,
            );
        });
    }

    /// Calls a function of the models for its effect.
    pub(super) fn hook(&mut self, name: &'static str, arguments: &[Register], site: Site) {
        let scratch = self.code.allocate();
        self.hook_into(scratch, name, arguments, site.used_as(Usage::Tested));
        self.code.release(scratch);
    }

    pub(super) fn emit_intrinsic(
        &mut self,
        to: Register,
        name: &'static str,
        arguments: &[Register],
        site: Site,
    ) {
        let name = self.string(name);
        self.code.emit(Op::Intrinsic { to, name, arguments: arguments.into() }, site);
    }

    pub(super) fn call(&mut self, call: &'a CallExpr, to: Register, usage: Usage) {
        let site = Site { subject: range(call.callee.span()), usage, ..Site::at(call.span) };
        match &call.callee {
            Callee::Expr(callee) => match self.intrinsic_name(callee) {
                Some(name) => self.intrinsic(name, call, to, site),
                None if callee.unwrap_parens().is_ident_ref_to("eval") => {
                    self.call_eval(call, callee, to, call_site(call.span, callee, usage));
                }
                None => {
                    self.invoke(callee, &call.args, None, to, call_site(call.span, callee, usage), call.span)
                }
            },
            Callee::Super(_) => self.super_call(to, site, |this| this.arguments(&call.args, call.span)),
            Callee::Import(Import { phase: ImportPhase::Evaluation, .. }) => {
                match self.arguments(&call.args, call.span) {
                    Arguments::List(list) if !list.is_empty() => {
                        self.hook_into(to, "importModule", &list[..1], site)
                    }
                    _ => self.reject(call.span, "`import()` takes a specifier"),
                }
            }
            Callee::Import(_) => self.reject_syntax(call.span),
        }
    }

    fn intrinsic_name(&self, callee: &'a Expr) -> Option<&'a str> {
        let member = callee.as_member().filter(|_| self.shared.dialect == Dialect::Model)?;
        member.prop.as_ident().filter(|_| member.obj.is_ident_ref_to("$")).map(|name| name.sym.as_str())
    }

    fn intrinsic(&mut self, name: &'a str, call: &'a CallExpr, to: Register, site: Site) {
        let name = self.string(name);
        match self.arguments(&call.args, call.span) {
            Arguments::List(arguments) => self.code.emit(Op::Intrinsic { to, name, arguments }, site),
            Arguments::Array(_) => self.reject(call.span, "an intrinsic takes no spread"),
        }
    }

    fn invoke(
        &mut self,
        callee: &'a Expr,
        arguments: &'a [ExprOrSpread],
        link: Option<Link>,
        to: Register,
        site: Site,
        span: Span,
    ) {
        let (function, this) = self.callee(callee, link, to, span);
        self.cut_short(function, link, callee);
        let arguments = self.arguments(arguments, span);
        self.code.emit(Op::Call { to, callee: function, this, arguments }, site);
    }

    /// Gives the function and its `this`.
    pub(super) fn callee(
        &mut self,
        callee: &'a Expr,
        link: Option<Link>,
        scratch: Register,
        within: Span,
    ) -> (Register, Option<Register>) {
        let usage = if link.is_some_and(|link| link.optional) { Usage::Tested } else { Usage::Used };
        // Parentheses end a chain, and keep the receiver.
        let outer = link.filter(|_| callee.is_opt_chain());
        let mut place = match callee.unwrap_parens() {
            Expr::OptChain(chain) => match (&*chain.base, outer) {
                (OptChainBase::Member(member), _) => {
                    let short = outer.map_or_else(|| self.code.label(), |outer| outer.short);
                    let link = Link { optional: chain.optional, short };
                    // A chain that is cut short here is called all the same, so it needs a receiver.
                    let object =
                        outer.is_none().then(|| self.code.load(Value::UNDEFINED, Site::at(chain.span)));
                    let mut place = self.member_place(member, Some(link), object, within);
                    self.load(&mut place, scratch, usage);
                    if outer.is_none() {
                        self.end_chain(short, scratch, Value::UNDEFINED, place.site);
                    }
                    return (scratch, place.receiver());
                }
                (OptChainBase::Call(_), Some(outer)) => {
                    self.chain_into(chain, scratch, usage, outer.short);
                    return (scratch, None);
                }
                (OptChainBase::Call(_), None) => {
                    return (self.operand_in(callee, scratch, usage, within), None);
                }
            },
            Expr::Ident(name) if self.static_variable(&name.sym).is_none() => self.named_place(name),
            Expr::Member(_) | Expr::SuperProp(_) => self.place(callee, within),
            _ => return (self.operand_in(callee, scratch, usage, within), None),
        };
        let function = self.load(&mut place, scratch, usage);
        if let Target::Shadowed { holder, variable } = place.target
            && self.objects_around(variable).any(|scope| self.tree.scope(scope).hosts_eval)
        {
            self.emit_intrinsic(holder, "receiverFor", &[holder], place.site);
        }
        (function, place.receiver())
    }

    pub(super) fn arguments(&mut self, arguments: &'a [ExprOrSpread], within: Span) -> Arguments {
        if arguments.iter().any(|argument| argument.spread.is_some()) {
            let array = self.code.allocate();
            self.array(arguments.iter().map(Some), array, within);
            return Arguments::Array(array);
        }
        Arguments::List(
            arguments.iter().map(|argument| self.operand(&argument.expr, Usage::Passed, within)).collect(),
        )
    }

    pub(super) fn construct(&mut self, new: &'a NewExpr, to: Register, usage: Usage) {
        let callee = self.operand_in(&new.callee, to, Usage::Used, new.span);
        let arguments = self.arguments(new.args.as_deref().unwrap_or_default(), new.span);
        let site = call_site(new.span, &new.callee, usage);
        self.code.emit(Op::Construct { to, callee, new_target: None, arguments }, site);
    }

    /// `super(...)`: constructs the instance, makes it `this`, and gives it the class's fields.
    pub(super) fn super_call(
        &mut self,
        to: Register,
        site: Site,
        arguments: impl FnOnce(&mut Self) -> Arguments,
    ) {
        let constructor = self.implicit(implicit::SUPER, site);
        let new_target = Some(self.implicit(implicit::NEW_TARGET, site));
        self.hook_into(to, "superConstructor", &[constructor], site);
        let arguments = arguments(self);
        self.code.emit(Op::Construct { to, callee: to, new_target, arguments }, site);
        let this = self.variable(implicit::THIS);
        if this.state == Initialization::Initialized {
            self.code.fail("ReferenceError", "Super constructor may only be called once", site);
        }
        self.overwrite(this, to, site);
        match self.constructs {
            Some(class) => self.initialize_instance(class, constructor, to),
            // The text of an `eval` does not have the class's fields.
            None => {
                let reason = self.code.load("the fields of a class, in evaluated text", site);
                self.emit_intrinsic(reason, "open", &[to, reason], site);
            }
        }
    }

    pub(super) fn tagged_template(&mut self, tagged: &'a TaggedTpl, to: Register, usage: Usage) {
        let (callee, this) = self.callee(&tagged.tag, None, to, tagged.span);
        let (template, site) = (&*tagged.tpl, Site::at(tagged.tpl.span));
        let strings = self.code.allocate();
        self.scoped(|this| {
            let identity = crate::pack::template_identity(this.shared.id, offset(template.span.lo));
            let identity = this.code.load(identity.as_str(), site);
            let [cooked, raw] = [cooked, raw].map(|text| {
                let to = this.code.allocate();
                this.scoped(|this| {
                    let elements =
                        template.quasis.iter().map(|part| this.code.load(text(part), site)).collect();
                    this.code.emit(Op::NewArray { to, elements }, site);
                });
                to
            });
            this.hook_into(strings, "templateObject", &[identity, cooked, raw], site);
        });
        let values = template.exprs.iter().map(|value| self.operand(value, Usage::Passed, tagged.span));
        let arguments = Arguments::List(std::iter::once(strings).chain(values).collect());
        self.code.emit(Op::Call { to, callee, this, arguments }, call_site(tagged.span, &tagged.tag, usage));
    }

    /// Evaluates an optional chain, or jumps to `short` where it is cut short.
    pub(super) fn chain_into(&mut self, chain: &'a OptChainExpr, to: Register, usage: Usage, short: Label) {
        let link = Some(Link { optional: chain.optional, short });
        self.scoped(|this| match &*chain.base {
            OptChainBase::Member(member) => {
                let mut place = this.member_place(member, link, Some(to), chain.span);
                this.load(&mut place, to, usage);
            }
            OptChainBase::Call(call) => {
                let site = call_site(chain.span, &call.callee, usage);
                this.invoke(&call.callee, &call.args, link, to, site, chain.span);
            }
        });
    }

    /// Makes `value` the result of a chain that was cut short.
    pub(super) fn end_chain(&mut self, short: Label, to: Register, value: Value, site: Site) {
        let end = self.code.label();
        self.code.jump(end, site);
        self.code.bind(short, site);
        self.code.constant(to, value, site);
        self.code.bind(end, site);
    }
}

fn call_site(span: Span, callee: &Expr, usage: Usage) -> Site {
    let focus = match callee.unwrap_parens() {
        Expr::Ident(name) => range(name.span),
        Expr::Member(member) => focus_of(&member.prop),
        Expr::SuperProp(member) => range(member.prop.span()),
        Expr::OptChain(chain) => chain.base.as_member().map_or(range(span), |member| focus_of(&member.prop)),
        _ => range(span),
    };
    Site { focus, usage, ..Site::on(span, callee) }
}
