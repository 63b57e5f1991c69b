//! Builds the [`Site`] of an instruction from spans.

use foreclick_syntax::offset;
use swc_common::{Span, Spanned};
use swc_ecma_ast::Expr;

use crate::{Range, Site, Usage};

pub(super) fn range(span: Span) -> Range {
    Range { start: offset(span.lo), end: offset(span.hi) }
}

/// The text of an expression, without the parentheses around it.
pub(super) fn text_of(expression: &Expr) -> Range {
    range(expression.unwrap_parens().span())
}

impl Site {
    pub(super) fn at(span: Span) -> Self {
        Self { whole: range(span), focus: range(span), ..Self::default() }
    }

    /// The site of an operation on `subject`.
    pub(super) fn on(span: Span, subject: &Expr) -> Self {
        Self { subject: text_of(subject), ..Self::at(span) }
    }

    pub(super) fn used_as(self, usage: Usage) -> Self {
        Self { usage, ..self }
    }
}
