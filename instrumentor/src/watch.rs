//! Passes the value of one expression through a hook, without changing what the code does.

use std::collections::HashSet;

use foreclick_model::{Expected, Watch};
use foreclick_syntax::offset;
use swc_common::util::take::Take;
use swc_common::{Span, Spanned};
use swc_ecma_ast::*;
use swc_ecma_visit::{Visit, VisitMut, VisitMutWith, VisitWith};

use crate::rewrite::call_hook;

/// Wraps the expression that shows what `wanted` asks for, and says which that is.
///
/// It is one whose text can be put into a call as it stands. If the wanted one is not, as the target of `+=`
/// is not, it is one around it that shows the same fault.
pub(crate) fn insert(program: &mut Program, wanted: &Watch) -> Option<Watch> {
    let mut finder = Finder::new(wanted);
    program.visit_with(&mut finder);
    let (span, watch) = finder.finish()?;
    program.visit_mut_with(&mut Wrapper(span));
    Some(watch)
}

/// The expression that [`insert`] would wrap, if the wanted one is in a statement inside `excerpt`.
pub(crate) fn choose(excerpt: &Expr, wanted: &Watch) -> Option<Watch> {
    let mut finder = Finder::new(wanted);
    excerpt.visit_with(&mut finder);
    Some(finder.finish()?.1)
}

struct Finder<'a> {
    wanted: &'a Watch,
    /// Expressions that mean something else once they are a call's argument.
    barred: HashSet<Span>,
    found: Option<(Span, Expected)>,
    /// Set once nothing further out can stand in.
    is_settled: bool,
}

impl<'a> Finder<'a> {
    fn new(wanted: &'a Watch) -> Self {
        Self { wanted, barred: HashSet::new(), found: None, is_settled: false }
    }

    fn finish(self) -> Option<(Span, Watch)> {
        let (span, expects) = self.found?;
        let (start, end) = (offset(span.lo), offset(span.hi));
        Some((span, Watch { span: foreclick_model::Span { start, end, ..self.wanted.span }, expects }))
    }

    fn is_around(&self, span: Span) -> bool {
        offset(span.lo) <= self.wanted.span.start && self.wanted.span.end <= offset(span.hi)
    }

    fn is_wanted(&self, span: Span) -> bool {
        (offset(span.lo), offset(span.hi)) == (self.wanted.span.start, self.wanted.span.end)
    }

    fn bar(&mut self, expression: &Expr) {
        self.barred.insert(expression.unwrap_parens().span());
    }

    fn bar_parts_of(&mut self, expression: &Expr) {
        match expression {
            Expr::Call(CallExpr { callee: Callee::Expr(part), .. })
            | Expr::TaggedTpl(TaggedTpl { tag: part, .. })
            | Expr::Update(UpdateExpr { arg: part, .. })
            | Expr::Unary(UnaryExpr { op: UnaryOp::Delete, arg: part, .. }) => self.bar(part),
            Expr::Unary(UnaryExpr { op: UnaryOp::TypeOf, arg, .. }) if arg.unwrap_parens().is_ident() => {
                self.bar(arg)
            }
            Expr::OptChain(chain) => match &*chain.base {
                OptChainBase::Call(call) => self.bar(&call.callee),
                OptChainBase::Member(member) if member.obj.is_opt_chain() => self.bar(&member.obj),
                OptChainBase::Member(_) => {}
            },
            // `new` would take the arguments of the first call after it.
            Expr::New(new) => {
                let objects = std::iter::successors(Some(&*new.callee), |it| Some(&*it.as_member()?.obj));
                self.barred.extend(objects.map(Spanned::span));
            }
            Expr::Assign(AssignExpr {
                left: AssignTarget::Simple(SimpleAssignTarget::Paren(left)), ..
            }) => self.bar(&left.expr),
            _ => {}
        }
    }

    fn can_wrap(&self, expression: &Expr) -> bool {
        use Expr::{Arrow, Class, Fn, Paren, PrivateName, Seq};
        !self.barred.contains(&expression.span())
            && !matches!(expression, Fn(_) | Arrow(_) | Class(_) | Paren(_) | Seq(_) | PrivateName(_))
    }

    /// How an expression around the wanted one can stand in for it.
    fn stand_in(&self, expression: &Expr) -> Option<Expected> {
        use AssignOp::{AddAssign, DivAssign, ExpAssign, ModAssign, MulAssign, SubAssign};
        let expects = &self.wanted.expects;
        let is_undefined = matches!(expects, Expected::OfType { name } if name == "undefined");
        match expression {
            Expr::Assign(AssignExpr {
                op: AddAssign | SubAssign | MulAssign | DivAssign | ModAssign | ExpAssign,
                left,
                ..
            }) if is_undefined && self.is_wanted(left.span()) => Some(Expected::Converted),
            Expr::Assign(AssignExpr { left, .. })
                if matches!(expects, Expected::Marked { .. }) && self.is_wanted(left.span()) =>
            {
                Some(expects.clone())
            }
            Expr::Update(update) if is_undefined && self.is_wanted(update.arg.span()) => {
                Some(Expected::Converted)
            }
            // A chain may end before the wanted part, and is undefined then.
            Expr::OptChain(chain) => {
                (is_undefined && offset(chain.span.lo) == self.wanted.span.start).then(|| expects.clone())
            }
            _ => (*expects == Expected::Anything).then_some(Expected::Anything),
        }
    }
}

impl Visit for Finder<'_> {
    fn visit_expr(&mut self, expression: &Expr) {
        if !self.is_around(expression.span()) {
            return;
        }
        self.bar_parts_of(expression);
        expression.visit_children_with(self);
        if self.found.is_some() || self.is_settled {
            return;
        }
        let value = value_of(expression);
        if self.is_wanted(expression.span()) && self.can_wrap(value) {
            self.found = Some((value.span(), self.wanted.expects.clone()));
        } else if self.can_wrap(expression) {
            self.found = self.stand_in(expression).map(|expects| (expression.span(), expects));
            self.is_settled = expression.is_opt_chain();
        } else {
            self.is_settled = matches!(expression, Expr::Fn(_) | Expr::Arrow(_) | Expr::Class(_));
        }
    }

    fn visit_pat(&mut self, pattern: &Pat) {
        if let Pat::Expr(target) = pattern {
            self.bar(target);
        }
        pattern.visit_children_with(self);
    }

    fn visit_stmt(&mut self, statement: &Stmt) {
        if self.is_around(statement.span()) {
            statement.visit_children_with(self);
            self.is_settled = true;
        }
    }
}

/// The part of an expression that gives its value.
fn value_of(expression: &Expr) -> &Expr {
    match expression {
        Expr::Paren(inner) => value_of(&inner.expr),
        Expr::Seq(sequence) => sequence.exprs.last().map_or(expression, |last| value_of(last)),
        _ => expression,
    }
}

struct Wrapper(Span);

impl VisitMut for Wrapper {
    fn visit_mut_expr(&mut self, expression: &mut Expr) {
        if expression.span() == self.0 {
            *expression = call_hook("watch", [expression.take()]);
        } else {
            expression.visit_mut_children_with(self);
        }
    }
}
