use foreclick_model::Rule;

use super::{Definition, Explanation, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::EndlessLoop,
    explanation: Explanation {
        summary: "A handler never ends, or a component renders for ever.",
        details: "A loop of the app is still running when the hang timeout is over, or a framework goes on \
            rendering, or repeats a request, with no input and no timer. A long computation in a library does \
            not count, and neither does one that was given a large number to work on.",
        wrong: r#"button.onclick = () => {
  let left = 5;
  while (left !== 0) left -= 2;
};"#,
        right: r#"button.onclick = () => {
  let left = 5;
  while (left > 0) left -= 2;
};"#,
    },
    checks: &[],
    traits: Traits::NONE,
};
