//! Expressions for their value or their effect, and the operators.

use foreclick_domain::{Key, OriginKind, Value};
use foreclick_syntax::implicit;
use swc_common::{Span, Spanned};
use swc_ecma_ast::*;

use super::Builder;
use super::closure::Naming;
use super::reference::{Link, Reference, Target};
use super::scope::Variable;
use super::site::text_of;
use crate::{Binary, Name, Op, Register, Site, Unary, Usage};

impl<'a> Builder<'a, '_> {
    /// Evaluates an expression into the temporary `to`.
    pub(super) fn value_into(&mut self, expression: &'a Expr, to: Register, usage: Usage) {
        let first = self.code.next_register();
        let expression = expression.unwrap_parens();
        let site = Site::at(expression.span()).used_as(usage);
        let value = self.evaluate(expression, to, site);
        self.code.copy(to, value, site);
        self.code.release(first);
    }

    /// Gives a register that holds the value while the code in `within` runs: a variable's own, or a new one.
    pub(super) fn operand(&mut self, expression: &'a Expr, usage: Usage, within: Span) -> Register {
        self.stable_register(expression, within).unwrap_or_else(|| self.temporary(expression, usage))
    }

    /// Like [`Self::operand`], with `scratch` in place of a new register.
    pub(super) fn operand_in(
        &mut self,
        expression: &'a Expr,
        scratch: Register,
        usage: Usage,
        within: Span,
    ) -> Register {
        self.stable_register(expression, within).unwrap_or_else(|| {
            self.value_into(expression, scratch, usage);
            scratch
        })
    }

    /// An operand that is used before other code runs.
    pub(super) fn last_operand(&mut self, expression: &'a Expr, usage: Usage) -> Register {
        self.operand(expression, usage, Span::default())
    }

    pub(super) fn temporary(&mut self, expression: &'a Expr, usage: Usage) -> Register {
        let to = self.code.allocate();
        self.value_into(expression, to, usage);
        to
    }

    /// The register of the variable that the expression names, unless `within` may assign to it.
    pub(super) fn stable_register(&self, expression: &'a Expr, within: Span) -> Option<Register> {
        match expression.unwrap_parens() {
            Expr::This(_) => self.implicit_register(implicit::THIS),
            Expr::Ident(name) if !self.survey.assigns(&name.sym, within) => {
                self.static_variable(&name.sym)?.readable_register()
            }
            _ => None,
        }
    }

    /// Evaluates an expression whose value is dropped.
    pub(super) fn effect(&mut self, expression: &'a Expr) {
        let site = Site::at(expression.span());
        self.scoped(|this| match expression.unwrap_parens() {
            Expr::Assign(assignment) => {
                let scratch = this.code.allocate();
                this.assignment(assignment, scratch, None);
            }
            Expr::Update(update) => {
                let scratch = this.code.allocate();
                this.update(update, scratch, None);
            }
            Expr::Seq(sequence) => sequence.exprs.iter().for_each(|part| this.effect(part)),
            Expr::Unary(UnaryExpr { op: UnaryOp::Void | UnaryOp::Bang, arg, .. }) => this.effect(arg),
            Expr::Bin(binary) if binary.op.may_short_circuit() => {
                let end = this.code.label();
                if binary.op == BinaryOp::NullishCoalescing {
                    let left = this.last_operand(&binary.left, Usage::Tested);
                    this.short_circuit(binary.op, left, end, &binary.left);
                } else {
                    this.branch_if(&binary.left, binary.op == BinaryOp::LogicalOr, end);
                }
                this.effect(&binary.right);
                this.code.bind(end, site);
            }
            Expr::Cond(choice) => this.choose(choice, Self::effect),
            Expr::OptChain(chain) => {
                let (scratch, end) = (this.code.allocate(), this.code.label());
                this.chain_into(chain, scratch, Usage::Tested, end);
                this.code.bind(end, site);
            }
            other if this.constant_of(other).is_some() => {}
            other => _ = this.last_operand(other, Usage::Tested),
        });
    }

    /// Gives `to`, or another register that holds the value.
    fn evaluate(&mut self, expression: &'a Expr, to: Register, site: Site) -> Register {
        if let Some(value) = self.constant_of(expression) {
            self.code.constant(to, value, site);
            return to;
        }
        let usage = site.usage;
        match expression {
            Expr::This(_) => return self.implicit_in(implicit::THIS, to, site),
            Expr::MetaProp(MetaPropExpr { kind: MetaPropKind::NewTarget, .. }) => {
                return self.implicit_in(implicit::NEW_TARGET, to, site);
            }
            Expr::MetaProp(_) => self.hook_into(to, "importMeta", &[], site),
            Expr::Ident(_) | Expr::SuperProp(_) => {
                let mut place = self.place(expression, expression.span());
                return self.load(&mut place, to, usage);
            }
            Expr::Member(member) => {
                let mut place = self.member_place(member, None, Some(to), member.span);
                return self.load(&mut place, to, usage);
            }
            Expr::OptChain(chain) => {
                let short = self.code.label();
                self.chain_into(chain, to, usage, short);
                let cut_short = Value::Undefined(self.origin(OriginKind::Read, chain.span));
                self.end_chain(short, to, cut_short, site);
            }
            Expr::Assign(assignment) => return self.assignment(assignment, to, Some(usage)),
            Expr::Update(update) => return self.update(update, to, Some(usage)),
            Expr::Unary(unary) => self.unary(unary, to, usage),
            Expr::Bin(binary) => self.binary(binary, to, usage),
            Expr::Cond(choice) => self.choose(choice, |this, arm| this.value_into(arm, to, usage)),
            Expr::Seq(sequence) => {
                let last = self.all_but_last(sequence);
                self.value_into(last, to, usage);
            }
            Expr::Call(call) => self.call(call, to, usage),
            Expr::New(new) => self.construct(new, to, usage),
            Expr::TaggedTpl(tagged) => self.tagged_template(tagged, to, usage),
            Expr::Tpl(template) => self.template(template, to, site),
            Expr::Lit(Lit::Regex(regex)) => self.regular_expression(regex, to, site),
            Expr::Array(array) => self.array(array.elems.iter().map(Option::as_ref), to, array.span),
            Expr::Object(object) => self.object(object, to),
            Expr::Fn(_) | Expr::Arrow(_) | Expr::Class(_) => self.definition(expression, to, Naming::None),
            Expr::Await(wait) => {
                let value = self.operand_in(&wait.arg, to, usage, Span::default());
                self.await_into(to, value, Site::on(wait.span, &wait.arg).used_as(usage));
            }
            Expr::Yield(expression) => self.yield_into(expression, to, site),
            _ => self.reject_syntax(expression.span()),
        }
        to
    }

    /// Evaluates a sequence up to its last expression, and gives that.
    pub(super) fn all_but_last(&mut self, sequence: &'a SeqExpr) -> &'a Expr {
        let (last, others) = sequence.exprs.split_last().expect("a sequence has two parts or more");
        others.iter().for_each(|part| self.effect(part));
        last
    }

    /// Lowers `?:`, with `arm` for each of its arms.
    pub(super) fn choose(&mut self, choice: &'a CondExpr, mut arm: impl FnMut(&mut Self, &'a Expr)) {
        let (otherwise, end, site) = (self.code.label(), self.code.label(), Site::at(choice.span));
        self.branch_if(&choice.test, false, otherwise);
        arm(self, &choice.cons);
        self.code.jump(end, site);
        self.code.bind(otherwise, site);
        arm(self, &choice.alt);
        self.code.bind(end, site);
    }

    fn unary(&mut self, unary: &'a UnaryExpr, to: Register, usage: Usage) {
        let site = Site::on(unary.span, &unary.arg).used_as(usage);
        let (operator, operand_usage) = match unary.op {
            UnaryOp::Minus => (Unary::Negate, Usage::Used),
            UnaryOp::Plus => (Unary::ToNumber, Usage::Used),
            UnaryOp::Tilde => (Unary::BitNot, Usage::Used),
            UnaryOp::Bang => (Unary::Not, Usage::Tested),
            UnaryOp::TypeOf => (Unary::TypeOf, Usage::Tested),
            UnaryOp::Void => {
                self.effect(&unary.arg);
                return self.code.constant(to, Value::UNDEFINED, site);
            }
            UnaryOp::Delete => return self.delete(unary.arg.unwrap_parens(), to, site),
        };
        let value = match unary.arg.unwrap_parens() {
            Expr::Ident(name) if operator == Unary::TypeOf && self.variable(&name.sym).declared.is_none() => {
                self.optional_global(name, to);
                to
            }
            operand => self.operand_in(operand, to, operand_usage, Span::default()),
        };
        self.code.unary(to, operator, value, site);
    }

    /// Reads a global that need not exist.
    fn optional_global(&mut self, name: &'a Ident, to: Register) {
        let site = Site::at(name.span).used_as(Usage::Tested);
        let read = Op::GetGlobal { to, key: self.key(&name.sym), optional: true };
        match self.named_place(name).target {
            Target::Shadowed { holder, variable } => self.on_holder_or_variable(
                (holder, variable),
                site,
                |name| Op::Get { to, object: holder, name, receiver: None },
                |this| this.code.emit(read, site),
            ),
            _ => self.code.emit(read, site),
        }
    }

    fn delete(&mut self, operand: &'a Expr, to: Register, site: Site) {
        match operand {
            Expr::Ident(_) | Expr::Member(_) | Expr::SuperProp(_) => {
                let place = self.place(operand, operand.span());
                self.delete_place(place, to, site.usage);
            }
            Expr::OptChain(OptChainExpr { base, optional, .. })
                if let OptChainBase::Member(member) = &**base =>
            {
                let link = Link { optional: *optional, short: self.code.label() };
                let place = self.member_place(member, Some(link), Some(to), member.span);
                self.delete_place(place, to, site.usage);
                self.end_chain(link.short, to, true.into(), site);
            }
            _ => {
                self.effect(operand);
                self.code.constant(to, true, site);
            }
        }
    }

    fn delete_place(&mut self, place: Reference<'a>, to: Register, usage: Usage) {
        let site = place.site.used_as(usage);
        match place.target {
            Target::Variable(variable) | Target::Declared(variable) => {
                self.delete_variable(variable, to, site)
            }
            Target::Shadowed { holder, variable } => self.on_holder_or_variable(
                (holder, variable),
                site,
                |name| Op::Delete { to, object: holder, name },
                |this| this.delete_variable(variable, to, site),
            ),
            Target::Property(property) if property.receiver.is_some() => {
                self.code.fail("ReferenceError", "Unsupported reference to 'super'", site);
            }
            Target::Property(mut property) => {
                let name = self.converted_key(&mut property, site);
                self.code.emit(Op::Delete { to, object: property.object, name }, site);
            }
        }
    }

    fn delete_variable(&mut self, variable: Variable<'a>, to: Register, site: Site) {
        let at_top_level = self.tree.scopes()[0].binding(variable.name);
        if variable.declared.is_some() || at_top_level.is_some_and(|binding| binding.kind.has_dead_zone()) {
            return self.code.constant(to, false, site);
        }
        self.global_object(to, site);
        let name = Name::Constant(self.key(variable.name));
        self.code.emit(Op::Delete { to, object: to, name }, site);
    }

    fn binary(&mut self, binary: &'a BinExpr, to: Register, usage: Usage) {
        let site = binary_site(binary, usage);
        match binary.op {
            operator if operator.may_short_circuit() => {
                let end = self.code.label();
                self.value_into(&binary.left, to, Usage::Tested);
                self.short_circuit(operator, to, end, &binary.left);
                self.value_into(&binary.right, to, usage);
                self.code.bind(end, site);
            }
            BinaryOp::EqEq | BinaryOp::EqEqEq => self.equality(binary, to, usage),
            BinaryOp::NotEq | BinaryOp::NotEqEq => {
                self.equality(binary, to, usage);
                self.code.unary(to, Unary::Not, to, site);
            }
            BinaryOp::InstanceOf => {
                let (value, target) = self.operands(binary, to, Usage::Tested, Usage::Used);
                self.hook_into(to, "instanceOf", &[value, target], site);
            }
            BinaryOp::In => self.has(binary, to, usage),
            operator => {
                let operator = arithmetic(operator).expect("the other operators are matched above");
                let (left, right) = self.operands(binary, to, Usage::Used, Usage::Used);
                self.code.emit(Op::Binary { to, operator, left, right }, site);
            }
        }
    }

    fn operands(
        &mut self,
        binary: &'a BinExpr,
        scratch: Register,
        left: Usage,
        right: Usage,
    ) -> (Register, Register) {
        let first = self.operand_in(&binary.left, scratch, left, binary.right.span());
        if first == scratch {
            (first, self.last_operand(&binary.right, right))
        } else {
            (first, self.operand_in(&binary.right, scratch, right, Span::default()))
        }
    }

    /// Whether the operands are equal, also for `!=` and `!==`.
    pub(super) fn equality(&mut self, binary: &'a BinExpr, to: Register, usage: Usage) {
        let site = binary_site(binary, usage);
        let strict = matches!(binary.op, BinaryOp::EqEqEq | BinaryOp::NotEqEq);
        for (operand, other) in [(&binary.left, &binary.right), (&binary.right, &binary.left)] {
            let operator = match self.constant_of(other) {
                Some(Value::Undefined(_)) if strict => Unary::IsUndefined,
                Some(Value::Undefined(_) | Value::Null(_)) if !strict => Unary::IsNullish,
                _ => continue,
            };
            let value = self.operand_in(operand, to, Usage::Tested, Span::default());
            return self.code.unary(to, operator, value, Site::on(binary.span, operand).used_as(usage));
        }
        let operator = if strict { Binary::StrictEqual } else { Binary::Equal };
        let (left, right) = self.operands(binary, to, Usage::Tested, Usage::Tested);
        self.code.emit(Op::Binary { to, operator, left, right }, site);
    }

    fn has(&mut self, binary: &'a BinExpr, to: Register, usage: Usage) {
        let site =
            Site { focus: text_of(&binary.left), ..Site::on(binary.span, &binary.right) }.used_as(usage);
        let key = match &*binary.left {
            Expr::PrivateName(name) => Some(self.private_key(name)),
            key => self.constant_of(key).as_ref().and_then(Key::of),
        };
        let (name, object) = match key {
            Some(key) => {
                (Name::Constant(key), self.operand_in(&binary.right, to, Usage::Used, Span::default()))
            }
            None => {
                let from = self.operand_in(&binary.left, to, Usage::Used, binary.right.span());
                let object = self.last_operand(&binary.right, Usage::Used);
                self.code.emit(Op::ToKey { to, from }, Site::on(binary.left.span(), &binary.left));
                (Name::Computed(to), object)
            }
        };
        self.code.emit(Op::Has { to, object, name }, site);
    }
}

fn binary_site(binary: &BinExpr, usage: Usage) -> Site {
    Site { other: text_of(&binary.right), usage, ..Site::on(binary.span, &binary.left) }
}

/// The operators that compute with both operands.
pub(super) fn arithmetic(operator: BinaryOp) -> Option<Binary> {
    Some(match operator {
        BinaryOp::Add => Binary::Add,
        BinaryOp::Sub => Binary::Subtract,
        BinaryOp::Mul => Binary::Multiply,
        BinaryOp::Div => Binary::Divide,
        BinaryOp::Mod => Binary::Remainder,
        BinaryOp::Exp => Binary::Power,
        BinaryOp::BitAnd => Binary::BitAnd,
        BinaryOp::BitOr => Binary::BitOr,
        BinaryOp::BitXor => Binary::BitXor,
        BinaryOp::LShift => Binary::ShiftLeft,
        BinaryOp::RShift => Binary::ShiftRight,
        BinaryOp::ZeroFillRShift => Binary::ShiftRightUnsigned,
        BinaryOp::Lt => Binary::Less,
        BinaryOp::LtEq => Binary::LessOrEqual,
        BinaryOp::Gt => Binary::Greater,
        BinaryOp::GtEq => Binary::GreaterOrEqual,
        _ => return None,
    })
}
