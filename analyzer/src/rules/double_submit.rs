use foreclick_model::Rule;

use super::{Definition, Explanation, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::DoubleSubmit,
    explanation: Explanation {
        summary: "A double click or a second Enter sends a form's writing request twice.",
        details: "The scan sends a form again while the reply to its POST is held back. It is a finding if the \
            server accepts both and makes two things of them, and if sending the form once makes one request. \
            Login forms, and buttons that belong to no form and send no typed text, are left alone.",
        wrong: r#"form.onsubmit = async (event) => {
  event.preventDefault();
  await fetch("/api/orders", { method: "POST", body: field.value }).catch(() => {});
};"#,
        right: r#"form.onsubmit = async (event) => {
  event.preventDefault();
  button.disabled = true;
  await fetch("/api/orders", { method: "POST", body: field.value }).catch(() => {});
  button.disabled = false;
};"#,
    },
    checks: &[],
    traits: Traits::NONE,
};
