use foreclick_model::Rule;

use super::{Definition, Explanation, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::StuckUi,
    explanation: Explanation {
        summary: "After a failed request, a control stays disabled or busy, and only a reload helps.",
        details: "The scan makes a request fail, and lets ten seconds of the page's time pass. It is a finding if \
            the control that sent the request is still disabled, or a spinner is still there, and if that is \
            otherwise when the request works. The replay first tries the other controls of the page, in case \
            one of them helps.",
        wrong: r#"button.onclick = async () => {
  button.disabled = true;
  const reply = await fetch("/api/search").catch(() => null);
  if (!reply?.ok) return output.replaceChildren("That did not work.");
  button.disabled = false;
};"#,
        right: r#"button.onclick = async () => {
  button.disabled = true;
  const reply = await fetch("/api/search").catch(() => null);
  button.disabled = false;
  if (!reply?.ok) return output.replaceChildren("That did not work.");
};"#,
    },
    checks: &[],
    traits: Traits::NONE,
};
