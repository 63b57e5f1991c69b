//! What a browser must see for an alarm that throws nothing to be true.

use foreclick_domain::Value;
use foreclick_interpreter::observation::AppSite;
use foreclick_ir::Range;
use foreclick_model::{Expected, ScriptKind, Span, Watch};
use swc_common::Spanned;

use crate::rules::Context;

/// Makes any call of the app a statement that parses.
const BEFORE_CALL: &str = "({async*m(){";

pub fn undefined(span: Span) -> Watch {
    Watch { span, expects: Expected::OfType { name: "undefined".into() } }
}

/// That the code at `span` runs.
pub fn running(span: Span) -> Watch {
    Watch { span, expects: Expected::Anything }
}

/// That an operator gets undefined. `operand` is empty if the source has no text for it.
pub fn conversion(place: &AppSite, operand: Span) -> Watch {
    if operand.start == operand.end { converted(place) } else { undefined(operand) }
}

fn converted(place: &AppSite) -> Watch {
    Watch { span: place.span(place.site.whole), expects: Expected::Converted }
}

/// That the call at `place` hands `argument` to a built-in. Where the argument is not written in the call, as
/// in `list.map(parseInt)`, it is enough that the call runs.
pub fn argument(place: &AppSite, argument: &Value, context: &Context<'_>) -> Watch {
    let callee = context.program.text(place.span(place.site.subject));
    let position = match callee.rsplit('.').next().unwrap_or(callee).trim() {
        "addEventListener" => 1,
        "setTimeout" | "setInterval" | "getElementById" | "getElementsByClassName" => 0,
        name if name == "parseInt" || callee.starts_with("Math.") => return converted(place),
        _ => return running(place.span(place.site.whole)),
    };
    let span = argument_at(place, position, context);
    span.zip(expectation_of(argument))
        .map_or_else(|| running(place.span(place.site.whole)), |(span, expects)| Watch { span, expects })
}

fn expectation_of(value: &Value) -> Option<Expected> {
    use foreclick_domain::Types;
    let name = match value.types() {
        Types::STRING => return Some(Expected::Text { text: value.as_string()?.to_string() }),
        Types::UNDEFINED | Types::ABSENT => "undefined",
        Types::NULL => "null",
        Types::TRUE | Types::FALSE | Types::BOOLEAN => "boolean",
        Types::NUMBER => "number",
        Types::OBJECT => "object",
        _ => return None,
    };
    Some(Expected::OfType { name: name.into() })
}

/// Instructions do not say where a call's arguments are, so it is parsed again.
pub fn argument_at(place: &AppSite, position: usize, context: &Context<'_>) -> Option<Span> {
    let whole = place.site.whole;
    // The callee may name private members, which do not parse outside their class.
    let after_callee = context.program.text(place.span(Range { start: place.site.subject.end, ..whole }));
    let list = &after_callee[after_callee.find('(')?..];
    let text = format!("{BEFORE_CALL}f{}}}}})", list.replace('#', "_"));
    let program = foreclick_syntax::parse(&text, ScriptKind::Classic).ok()?.program;
    let object = program.as_script()?.body.first()?.as_expr()?.expr.unwrap_parens().as_object()?;
    let body = object.props.first()?.as_prop()?.as_method()?.function.body.as_ref()?;
    let arguments = body.stmts.first()?.as_expr()?.expr.as_call()?.args.get(..=position)?;
    let span = arguments.last().filter(|_| arguments.iter().all(|it| it.spread.is_none()))?.span();
    let list_start = whole.end - list.len() as u32;
    let in_script = |at| list_start + foreclick_syntax::offset(at) - BEFORE_CALL.len() as u32 - 1;
    Some(place.span(Range { start: in_script(span.lo), end: in_script(span.hi) }))
}
