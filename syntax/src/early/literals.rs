//! Literals.

use swc_common::{Span, Spanned};
use swc_ecma_ast::{Number, ObjectLit, Regex, Str};

use super::functions::is_named;
use super::{Checker, regex};

impl Checker<'_> {
    pub(super) fn number(&mut self, number: &Number) {
        if self.context.strict && matches!(self.source(number.span).as_bytes(), [b'0', b'0'..=b'9', ..]) {
            self.reject(number.span, "in strict code, a number cannot start with 0");
        }
    }

    pub(super) fn string(&mut self, string: &Str) {
        self.escapes(string.span, self.context.strict);
    }

    /// The text of a string, or a part of a template that has no tag.
    pub(super) fn escapes(&mut self, span: Span, refuses_octal: bool) {
        let mut rest = self.source(span);
        while let Some((_, escape)) = rest.split_once('\\') {
            let is_refused = match escape.as_bytes() {
                [b'1'..=b'9', ..] | [b'0', b'0'..=b'9', ..] => refuses_octal,
                [b'u', b'{', digits @ ..] => digits.iter().find(|it| !it.is_ascii_hexdigit()) != Some(&b'}'),
                _ => false,
            };
            if is_refused {
                return self.reject(span, "this string has an escape that is not allowed here");
            }
            rest = escape.strip_prefix('\\').unwrap_or(escape);
        }
    }

    pub(super) fn regular_expression(&mut self, literal: &Regex) {
        if literal.exp.contains(['\n', '\r', '\u{2028}', '\u{2029}']) {
            self.reject(literal.span, "a regular expression cannot span lines");
        } else if let Err(problem) = regex::check(&literal.exp, &literal.flags) {
            self.reject(literal.span, format!("invalid regular expression: {problem}"));
        }
    }

    pub(super) fn object(&mut self, object: &ObjectLit) {
        let keys = object.props.iter().filter_map(|property| Some(&property.as_prop()?.as_key_value()?.key));
        if let Some(second) = keys.filter(|key| is_named(key, "__proto__")).nth(1) {
            self.reject(second.span(), "`__proto__` is set twice");
        }
    }
}
