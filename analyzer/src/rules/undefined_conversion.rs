use foreclick_domain::dom::Node;
use foreclick_domain::{Value, slots};
use foreclick_interpreter::observation::{AppSite, Conversion, Observation};
use foreclick_interpreter::program::Lowered;
use foreclick_ir::{Instruction, Op, Unary, Usage};
use foreclick_model::{Rule, Span};

use super::{ActionEnd, Check, Context, Definition, Draft, Explanation, Traits, watch};

pub const RULE: Definition = Definition {
    rule: Rule::UndefinedConversion,
    explanation: Explanation {
        summary: "undefined turns into NaN or the text \"undefined\".",
        details: "Nothing throws, but a sum is NaN from then on, or the user reads \"undefined\". Comparisons, bit \
            operations, `+value`, a result with a fallback as in `count + 1 || 1`, and one that is only put in a \
            local variable until the operand has been tested are left alone. A scan shows it only once a replay has \
            seen the result reach the page, a request or storage.",
        wrong: "const days = [\"Mon\", \"Tue\", \"Wed\", \"Thu\", \"Fri\", \"Sat\", \"Sun\"];\nalert(`It is ${days[new Date().getDay() - 1]}.`);",
        right: "const days = [\"Sun\", \"Mon\", \"Tue\", \"Wed\", \"Thu\", \"Fri\", \"Sat\"];\nalert(`It is ${days[new Date().getDay()]}.`);",
    },
    checks: &[Check::Observation(check), Check::EndOfAction(withdraw_if_unseen)],
    traits: Traits::NONE,
};

fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let Observation::Converted { place, operand, origin, to } = observation else { return None };
    let result = match to {
        _ if is_tested_before_use(place, *operand, context) => return None,
        Conversion::Number if !context.has_fallback(place) => "NaN",
        Conversion::Text => "the text \"undefined\"",
        Conversion::Number | Conversion::Silent => return None,
    };
    let message = format!("{} is undefined here, and becomes {result}", context.quote(*operand));
    let span = if operand.start == operand.end { place.focus() } else { *operand };
    let draft = Draft::new(Rule::UndefinedConversion, span, message);
    Some(draft.shown_by(watch::conversion(place, *operand)).coming_from(*origin, "undefined", context))
}

/// As in `const elapsed = now - last; if (last === undefined || elapsed > 100)`.
fn is_tested_before_use(place: &AppSite, operand: Span, context: &Context<'_>) -> bool {
    let text = |range| context.program.text(place.span(range));
    let mut functions = context.program.script(place.script).into_iter().flat_map(Lowered::app_codes);
    let Some((result, later)) = functions.find_map(|code| {
        let is_around = code.span.start <= operand.start && operand.end <= code.span.end;
        let mut instructions = if is_around { &code.instructions[..] } else { &[] }.iter();
        let result = instructions.find_map(|it| match it.op {
            Op::Binary { to, .. } if it.site == place.site => Some(to),
            _ => None,
        });
        result.map(|result| (result, instructions))
    }) else {
        return false;
    };
    let tests_operand = |it: &Instruction| {
        matches!(
            it.op,
            Op::Branch { .. }
                | Op::Unary { operator: Unary::IsUndefined | Unary::IsNullish | Unary::Not, .. }
        ) && text(it.site.subject) == context.program.text(operand)
    };
    let mut holder = result;
    for instruction in later {
        match instruction.op {
            _ if tests_operand(instruction) => return place.site.usage == Usage::Passed,
            Op::Move { to, from } if from == holder => holder = to,
            _ if instruction.op.reads().any(|it| it == holder) => return false,
            _ => {}
        }
    }
    false
}

/// The text "undefined" may get into the page, and be gone again before the browser can show it.
fn withdraw_if_unseen(&ActionEnd { before, after }: &ActionEnd<'_>, drafts: &mut Vec<Draft>) {
    let is_own = |draft: &Draft| draft.rule == Rule::UndefinedConversion;
    if !drafts.iter().any(is_own) {
        return;
    }
    let written = before.differences(after).filter_map(|address| Node::at(after, address));
    let has_word = |node: &Node| {
        let text = after.read(node.address, slots::data()).and_then(Value::as_string);
        text.is_some_and(|text| text.to_string().contains("undefined"))
    };
    let mut nodes = written.filter(has_word).peekable();
    if nodes.peek().is_some() && nodes.all(|node| node.parent().is_none()) {
        drafts.retain(|draft| !is_own(draft));
    }
}
