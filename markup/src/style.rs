//! The declarations in a `style` attribute.
//!
//! The attribute's text is the only state. A write makes a term over the old text, and a read looks
//! through such terms, so that one unknown value does not hide the others.

use std::sync::LazyLock;

use cssparser::{Delimiter, ParseError, Parser};
use foreclick_domain::{Data, Lattice, Operation, Reason, Strings, Term, Value};
use rustc_hash::FxHashMap;

use crate::text::{any_string, dashed, string_of};

/// From each property's name to that of the property that it stands for.
static PROPERTIES: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let lines = include_str!("../data/css-properties.txt").lines().skip(1);
    lines.map(|line| line.split_once(' ').unwrap_or((line, line))).collect()
});

/// The properties that keep a bare number as it is written.
const UNITLESS: [&str; 7] =
    ["flex-grow", "flex-shrink", "font-weight", "line-height", "opacity", "order", "z-index"];

/// A browser rounds the numbers in a style to this many digits.
const SIGNIFICANT_DIGITS: usize = 6;

/// The CSS property behind a key of `element.style`, or null.
pub static PROPERTY_NAME: Operation = Operation::new(
    "cssPropertyName",
    |values| {
        let name = dashed(&string_of(&values[0]));
        let name = if name.starts_with("webkit-") { format!("-{name}") } else { name };
        let unprefixed = name.strip_prefix("-webkit-").and_then(|name| PROPERTIES.get(name));
        unprefixed.or_else(|| PROPERTIES.get(name.as_str())).copied().into()
    },
    |sets| any_string(sets).join(&Value::NULL.set()),
);

/// The names and values in a text, or none if it is not known.
pub fn declarations(text: &Value) -> Vec<(String, String)> {
    if text.as_string().is_none() {
        return Vec::new();
    }
    let text = string_of(text);
    let mut parser = Parser::new(&text);
    let mut declarations: Vec<(String, String)> = Vec::new();
    while !parser.is_exhausted() {
        if let Ok((name, value)) = parser.parse_until_after(Delimiter::Semicolon, declaration) {
            let is_important = |value: &str| value.to_ascii_lowercase().ends_with("!important");
            if !is_important(&value)
                && declarations.iter().any(|(other, old)| *other == name && is_important(old))
            {
                continue;
            }
            declarations.retain(|(other, _)| *other != name);
            declarations.extend((!value.is_empty()).then_some((name, value)));
        }
    }
    declarations
}

fn declaration(parser: &mut Parser) -> Result<(String, String), ParseError<()>> {
    let name = parser.expect_ident()?.to_string();
    let name = if name.starts_with("--") { name } else { name.to_ascii_lowercase() };
    parser.expect_colon()?;
    let start = parser.position();
    while parser.next().is_ok() {}
    Ok((name, parser.slice_from(start).trim().to_owned()))
}

/// Whether `longhand` is like `margin-top` to a `shorthand` like `margin`.
fn is_part(longhand: &str, shorthand: &str) -> bool {
    !longhand.starts_with("--") && longhand.strip_prefix(shorthand).is_some_and(|rest| rest.starts_with('-'))
}

/// The text with one property set, or removed if the value is empty. With an empty name it only tidies.
pub static WITH_DECLARATION: Operation = Operation::new(
    "withDeclaration",
    |values| {
        let mut declarations = declarations(&values[0]);
        let (name, value) = (string_of(&values[1]), string_of(&values[2]).trim().to_owned());
        match declarations.iter().position(|(other, _)| *other == name) {
            Some(index) => declarations[index].1 = value,
            None => declarations.push((name, value)),
        }
        let kept = declarations.iter().filter(|(_, value)| !value.is_empty());
        kept.map(|(name, value)| format!("{name}: {value};")).collect::<Vec<_>>().join(" ").as_str().into()
    },
    any_string,
);

static DECLARED_VALUE: Operation = Operation::new(
    "declaredValue",
    |values| {
        let name = string_of(&values[1]);
        let found = declarations(&values[0]).into_iter().find(|(other, _)| *other == name);
        found.unwrap_or_default().1.trim_end_matches("!important").trim_end().into()
    },
    any_string,
);

/// Whether a browser gives a value back as it was written: one keyword, or one short number with its unit.
fn is_kept(name: &str, written: &str) -> bool {
    let unit = written.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.' || it == '-');
    let numeral = &written[..written.len() - unit.len()];
    let is_word =
        unit.bytes().all(|it| it.is_ascii_lowercase() || b"-%".contains(&it)) && !unit.contains("undefined");
    let is_short = |number: f64| {
        let digits = numeral.trim_start_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
        number.to_string() == numeral && numeral != "-0" && digits <= SIGNIFICANT_DIGITS
    };
    let has_unit = !unit.is_empty() || UNITLESS.contains(&name);
    name.starts_with("--")
        || is_word && (numeral.is_empty() || has_unit && numeral.parse().is_ok_and(is_short))
}

/// Whether `test` holds for one of the texts that a value may be, if they are few.
fn may_be(value: &Value, test: impl Fn(&Value) -> bool) -> bool {
    value.set().strings.constants().unwrap_or_default().iter().any(|text| test(&text.clone().into()))
}

/// The value of a property. It is opaque where a browser may not give back what was written.
pub fn value_of([mut text, name]: [Value; 2]) -> Value {
    let property = name.as_string().map(ToString::to_string).unwrap_or_default();
    let overlaps = |other: &str| is_part(other, &property) || is_part(&property, other);
    let rewritten = || Value::opaque_in(Strings::ALL.into(), Reason::RewrittenStyle);
    while let Some(Term::Apply(operation, operands)) = text.as_unknown().map(|unknown| &unknown.term)
        && operation.name == WITH_DECLARATION.name
        && operands[1].is_known()
    {
        if operands[1] == name {
            if !operands[2].is_known() && operands[2].set().strings.constants().is_none() {
                return operands[2].clone();
            }
            text = WITH_DECLARATION.apply(&["".into(), name.clone(), operands[2].clone()]);
            break;
        } else if overlaps(&string_of(&operands[1])) {
            return rewritten();
        }
        text = operands[0].clone();
    }
    let value = DECLARED_VALUE.apply(&[text.clone(), name.clone()]);
    let is_rewritten = may_be(&text, |text| declarations(text).iter().any(|(other, _)| overlaps(other)))
        || may_be(&value, |written| !is_kept(&property, &string_of(written)));
    if is_rewritten && name.is_known() { rewritten() } else { value }
}

/// The text of a style, as `cssText` gives it. It is opaque where a browser may spell it otherwise.
pub fn text_of([text]: [Value; 1]) -> Value {
    let is_rewritten = may_be(&text, |text| {
        declarations(text).iter().any(|(name, value)| !is_kept(name, value.trim_end_matches(" !important")))
    });
    if is_rewritten {
        Value::opaque_in(Strings::ALL.into(), Reason::RewrittenStyle)
    } else {
        WITH_DECLARATION.apply(&[text, "".into(), "".into()])
    }
}

pub fn names([text]: [Value; 1]) -> Data {
    if !text.is_known() {
        return Value::opaque(Reason::UnknownStyle).into();
    }
    Data::Array(declarations(&text).into_iter().map(|(name, _)| name.as_str().into()).collect())
}

/// The names of all CSS properties, as style sheets write them.
pub fn css_property_names() -> impl Iterator<Item = &'static str> {
    PROPERTIES.keys().copied()
}
