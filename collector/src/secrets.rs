//! The passwords, cookies and tokens that a scan has met, so that nothing it writes holds one.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, PoisonError, RwLock};

use serde_json::Value;

/// What stands in place of a secret.
pub const REDACTED: &str = "[secret]";

/// A shorter secret counts only as a whole word.
const LONG: usize = 8;
/// Text of this length without a space is taken for a token, whatever its name.
const TOKEN_LENGTH: usize = 16;
const SECRET_NAMES: &[&str] =
    &["pass", "secret", "token", "auth", "sess", "sid", "key", "jwt", "otp", "pin", "csrf", "xsrf"];
/// The members of a report whose words are foreclick's own, or name a file.
const STRUCTURE: &[&str] = &[
    "action",
    "confidence",
    "file",
    "id",
    "kind",
    "outcome",
    "rule",
    "reach",
    "severity",
    "status",
    "triage",
    "version",
];

/// Its clones share one set.
#[derive(Clone, Default)]
pub struct Secrets(Arc<RwLock<BTreeSet<String>>>);

impl fmt::Debug for Secrets {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Secrets")
    }
}

impl Secrets {
    /// Adds it as it is, and as it would stand in an address or a quoted string.
    pub fn add(&self, secret: &str) {
        if secret.trim().is_empty() {
            return;
        }
        let unquote = |quoted: String| quoted[1..quoted.len() - 1].to_owned();
        let in_form: String = url::form_urlencoded::byte_serialize(secret.as_bytes()).collect();
        self.0.write().unwrap_or_else(PoisonError::into_inner).extend([
            secret.to_owned(),
            unquote(Value::from(secret).to_string()),
            unquote(format!("{secret:?}")),
            percent_encoding::percent_decode_str(secret).decode_utf8_lossy().into_owned(),
            in_form.replace('+', "%20"),
            in_form,
        ]);
    }

    /// Adds what looks secret, by its name or its form, of a cookie, header, variable or stored item.
    pub fn add_named(&self, name: &str, value: &str) {
        match serde_json::from_str(value) {
            Ok(Value::Object(members)) => {
                return members.iter().for_each(|(name, value)| self.add_member(name, value));
            }
            Ok(Value::String(text)) => return self.add_named(name, &text),
            Ok(Value::Bool(_) | Value::Null) => return,
            _ => {}
        }
        let name = name.to_ascii_lowercase();
        let is_named_so = SECRET_NAMES.iter().any(|word| name.contains(word));
        // As in `Bearer abc`.
        let credential =
            value.rsplit(' ').next().filter(|_| name.ends_with("authorization")).unwrap_or(value);
        let is_token = value.len() >= TOKEN_LENGTH
            && value.contains(|it: char| it.is_ascii_digit())
            && value.chars().all(|it| it.is_ascii_alphanumeric() || "-_.~+/=%".contains(it));
        if is_token || (is_named_so && credential.len() >= 4) {
            self.add(credential);
        }
    }

    fn add_member(&self, name: &str, value: &Value) {
        match value {
            Value::Array(items) => items.iter().for_each(|item| self.add_member(name, item)),
            Value::Object(_) | Value::String(_) => self.add_named(name, &value.to_string()),
            _ => {}
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.read().unwrap_or_else(PoisonError::into_inner).is_empty()
    }

    pub fn scrub<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let is_word = |it: Option<char>| it.is_some_and(char::is_alphanumeric);
        let mut found: Vec<(usize, usize)> = Vec::new();
        for secret in &*self.0.read().unwrap_or_else(PoisonError::into_inner) {
            let places = text.match_indices(secret.as_str()).map(|(at, _)| (at, at + secret.len()));
            found.extend(places.filter(|&(start, end)| {
                secret.len() >= LONG
                    || !(is_word(text[..start].chars().next_back()) || is_word(text[end..].chars().next()))
            }));
        }
        if found.is_empty() {
            return text.into();
        }
        found.sort_unstable();
        let (mut clean, mut done) = (String::new(), 0);
        for (start, end) in found {
            if start >= done {
                clean.extend([&text[done..start], REDACTED]);
            }
            done = done.max(end);
        }
        (clean + &text[done..]).into()
    }

    pub fn scrub_json(&self, value: &mut Value) {
        match value {
            Value::String(text) => *text = self.scrub(text).into_owned(),
            Value::Array(items) => items.iter_mut().for_each(|item| self.scrub_json(item)),
            Value::Object(members) => members
                .iter_mut()
                .filter(|(name, value)| !(value.is_string() && STRUCTURE.contains(&name.as_str())))
                .for_each(|(_, value)| self.scrub_json(value)),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_secret_goes_in_each_of_its_spellings() {
        let secrets = Secrets::default();
        secrets.add("s3 \"cret\"&co");
        let text = r#"s3 "cret"&co, "s3 \"cret\"&co", ?p=s3+%22cret%22%26co, /s3%20%22cret%22%26co"#;
        assert_eq!(secrets.scrub(text), r#"[secret], "[secret]", ?p=[secret], /[secret]"#);
    }

    #[test]
    fn overlapping_secrets_leave_no_rest_and_a_short_one_spares_longer_words() {
        let secrets = Secrets::default();
        ["abcdefgh", "efghijklm", "ada"].into_iter().for_each(|secret| secrets.add(secret));
        assert_eq!(secrets.scrub("abcdefghijklm metadata 'ada'"), "[secret] metadata '[secret]'");
    }

    #[test]
    fn stored_tokens_are_secret_and_preferences_are_not() {
        let secrets = Secrets::default();
        secrets.add_named(
            "user",
            r#"{"name":"Wombat","grants":[{"refreshToken":"opaque"}],"ref":"a1b2c3d4e5f6a7b8c9"}"#,
        );
        secrets.add_named("theme", "solarized");
        secrets.add_named("isAuthenticated", "true");
        secrets.add_named("Authorization", "Bearer sesame");
        let text = "Wombat opaque a1b2c3d4e5f6a7b8c9 solarized true Bearer sesame";
        assert_eq!(secrets.scrub(text), "Wombat [secret] [secret] solarized true Bearer [secret]");
    }
}
