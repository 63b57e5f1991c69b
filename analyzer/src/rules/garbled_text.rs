use foreclick_domain::dom::Node;
use foreclick_domain::{Value, slots};
use foreclick_interpreter::observation::Observation;
use foreclick_model::Rule;

use super::{ActionEnd, Check, Context, Definition, Draft, Explanation, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::GarbledText,
    explanation: Explanation {
        summary: "The page shows NaN, Infinity, \"null\", \"[object Object]\" or \"Invalid Date\" that the app computed.",
        details: "The text must be visible once the page is at rest. It does not count if the user typed it, if a \
            reply or the source spells it out, or if it is part of code or data that the page displays. The \
            analysis looks for inputs that make a divisor zero, and a replay traces the text to the code that \
            made it.",
        wrong: r#"const [bill, guests] = [60, []];
document.body.append(`${bill / guests.length} each`);"#,
        right: r#"const [bill, guests] = [60, []];
document.body.append(guests.length > 0 ? `${bill / guests.length} each` : "No guests yet");"#,
    },
    checks: &[Check::Observation(check), Check::EndOfAction(withdraw_if_unseen)],
    traits: Traits { needs_a_run: true, ..Traits::NONE },
};

/// A scan takes these alarms as leads, since only the browser can tell what the user reads.
fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let Observation::ZeroDivisor { place } = observation else { return None };
    let divisor = place.span(place.site.other);
    // A minifier writes `Infinity` as `1/0`.
    if context.program.text(divisor) == "0" {
        return None;
    }
    Some(Draft::new(Rule::GarbledText, place.focus(), format!("{} is zero here", context.quote(divisor))))
}

/// Most results of a division never get into a text.
fn withdraw_if_unseen(&ActionEnd { before, after }: &ActionEnd<'_>, drafts: &mut Vec<Draft>) {
    let is_own = |draft: &Draft| draft.rule == Rule::GarbledText;
    let has_word = |node: Node| {
        let text =
            after.read(node.address, slots::data()).and_then(Value::as_string).map(ToString::to_string);
        text.is_some_and(|text| ["NaN", "Infinity", "∞"].iter().any(|word| text.contains(word)))
    };
    if drafts.iter().any(is_own)
        && !before.differences(after).filter_map(|it| Node::at(after, it)).any(has_word)
    {
        drafts.retain(|draft| !is_own(draft));
    }
}
