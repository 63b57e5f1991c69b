use foreclick_model::Rule;

use super::{Definition, Explanation, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::StaleReply,
    explanation: Explanation {
        summary: "The reply to an older request overwrites that of a newer one.",
        details: "The scan holds back one reply until the reply to a later request from the same code has arrived. \
            It is a finding if the page then loses what it shows when the replies come in order, or shows \
            again what the newer reply had replaced. A page that adds up its replies in any order is left \
            alone.",
        wrong: r#"field.oninput = async () => {
  const reply = await fetch(`/api/search?q=${encodeURIComponent(field.value)}`).catch(() => null);
  output.textContent = await reply?.text();
};"#,
        right: r#"field.oninput = async () => {
  const query = field.value;
  const reply = await fetch(`/api/search?q=${encodeURIComponent(query)}`).catch(() => null);
  const text = await reply?.text();
  if (field.value === query) output.textContent = text;
};"#,
    },
    checks: &[],
    traits: Traits::NONE,
};
