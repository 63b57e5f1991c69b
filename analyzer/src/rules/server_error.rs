use foreclick_model::Rule;

use super::{Definition, Explanation, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::ServerError,
    explanation: Explanation {
        summary: "Input that the page accepts makes the app's own server answer 5xx.",
        details: "Where typed text gets into a request, the scan also tries other scripts, punctuation, long text \
            and extreme numbers. The statuses 501 to 504 do not count, nor does a server that has answered \
            nothing else well. The finding is placed at the request, though the fault may lie in the server.",
        wrong: r#"// The server fails on a name that has no Latin letter.
button.onclick = () => fetch(`/api/slug?name=${encodeURIComponent(field.value)}`).catch(() => {});"#,
        right: r#"button.onclick = () => {
  if (/[a-z]/i.test(field.value)) fetch(`/api/slug?name=${encodeURIComponent(field.value)}`).catch(() => {});
};"#,
    },
    checks: &[],
    traits: Traits::NONE,
};
