use foreclick_model::Rule;

use super::{Definition, Explanation, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::ListenerLeak,
    explanation: Explanation {
        summary: "Repeating some steps piles up listeners or intervals, so one event has its effect several times.",
        details: "The same function of the app has been added to the same target in several steps, and the earlier \
            copies are still there. It is a finding if the page ends up with other text, or sends more \
            requests, than in a replay in which only one copy runs. Copies that do no harm are left alone. So \
            are the handlers that a library such as jQuery keeps to itself.",
        wrong: r#"let page = 1;
button.onclick = () => addEventListener("keydown", () => (output.textContent = ++page));"#,
        right: r#"let page = 1;
const turn = () => (output.textContent = ++page);
button.onclick = () => addEventListener("keydown", turn);"#,
    },
    checks: &[],
    traits: Traits::NONE,
};
