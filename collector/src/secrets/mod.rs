//! The passwords, cookies and tokens that a scan has met, so that nothing it writes holds one.

mod spelling;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock};

use percent_encoding::percent_decode_str;
use serde_json::Value;
use url::Url;

use self::spelling::Spellings;

/// What stands in place of a secret.
pub const REDACTED: &str = "[secret]";

/// A secret of up to so many letters, and nothing else, may be an ordinary word.
const LONGEST_WORD: usize = 12;
/// Text of this length without a space is taken for a token, whatever its name.
const TOKEN_LENGTH: usize = 16;
const SECRET_NAMES: &[&str] =
    &["pass", "secret", "token", "auth", "sess", "sid", "key", "jwt", "otp", "pin", "csrf", "xsrf"];
/// The members of a report whose words are foreclick's own.
const STRUCTURE: &[&str] = &[
    "action",
    "certainty",
    "confidence",
    "found_by",
    "id",
    "kind",
    "outcome",
    "own_id",
    "rule",
    "reach",
    "severity",
    "status",
    "triage",
    "version",
];

/// Its clones share one set.
#[derive(Clone, Default)]
pub struct Secrets(Arc<RwLock<BTreeMap<String, Secret>>>);

struct Secret {
    spellings: Spellings,
    /// Whether it is a word of the app's own code or addresses, as `admin` may be. Hiding it there would break steps
    /// and places, and would tell any reader what it is.
    is_a_word_of_the_app: bool,
}

impl fmt::Debug for Secrets {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Secrets")
    }
}

impl Secrets {
    pub fn add(&self, secret: &str) {
        let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
        for form in [secret, &percent_decode_str(secret).decode_utf8_lossy()] {
            if !form.trim().is_empty() && !all.contains_key(form) {
                all.insert(
                    form.into(),
                    Secret { spellings: Spellings::of(form), is_a_word_of_the_app: false },
                );
            }
        }
    }

    /// From now on, a secret that is a plain word of these texts is hidden only where it is given as a secret.
    pub fn spare_words_of<'a>(&self, texts: impl Iterator<Item = &'a str> + Clone) {
        for (word, secret) in &mut *self.0.write().unwrap_or_else(PoisonError::into_inner) {
            if !secret.is_a_word_of_the_app
                && word.len() <= LONGEST_WORD
                && word.chars().all(char::is_alphabetic)
            {
                let is_a_use = |text: &str, at: Range<usize>| {
                    !is_given_as_a_secret(text, &at) && !is_quoted_alone(text, &at)
                };
                secret.is_a_word_of_the_app = texts
                    .clone()
                    .any(|text| secret.spellings.find_whole(text).into_iter().any(|at| is_a_use(text, at)));
            }
        }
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
        // An address is no secret, though its query may hold one. Auth.js keeps the app's own in a cookie.
        let decoded = percent_decode_str(value).decode_utf8_lossy();
        if let Some(url) = Url::parse(&decoded).ok().filter(|url| url.scheme().starts_with("http")) {
            url.password().into_iter().for_each(|password| self.add(password));
            return url.query_pairs().for_each(|(name, value)| self.add_named(&name, &value));
        }
        if decoded.starts_with('/') && decoded.chars().all(|it| it.is_ascii_lowercase() || "/-_".contains(it))
        {
            return;
        }
        let name = name.to_ascii_lowercase();
        let is_named_so = SECRET_NAMES.iter().any(|word| name.contains(word));
        // As in `Bearer abc`.
        let credential =
            value.rsplit(' ').next().filter(|_| name.ends_with("authorization")).unwrap_or(value);
        let is_token = value.len() >= TOKEN_LENGTH
            && value.contains(|it: char| it.is_ascii_digit())
            && value.chars().all(|it| it.is_ascii_alphanumeric() || "-_.~+/=%".contains(it));
        // An app that is logged out may send `Bearer null`.
        let is_missing = matches!(credential, "null" | "undefined");
        if is_token || (is_named_so && credential.len() >= 4 && !is_missing) {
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
        let mut found: Vec<(usize, usize)> = Vec::new();
        for secret in self.0.read().unwrap_or_else(PoisonError::into_inner).values() {
            let places = secret.spellings.find(text).into_iter();
            let places = places.filter(|at| !secret.is_a_word_of_the_app || is_given_as_a_secret(text, at));
            found.extend(places.map(|at| (at.start, at.end)));
        }
        if found.is_empty() {
            return text.into();
        }
        found.sort_unstable();
        let (mut clean, mut done) = (String::new(), 0);
        for (start, end) in found {
            if start > done || clean.is_empty() {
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
            Value::Object(members) => {
                for (name, mut value) in std::mem::take(members) {
                    if value.is_object() || !STRUCTURE.contains(&name.as_str()) {
                        self.scrub_json(&mut value);
                    }
                    // Some keys are the app's text, and those of foreclick are all of this form.
                    let is_a_field = name.bytes().all(|it| it.is_ascii_lowercase() || it == b'_');
                    members.insert(if is_a_field { name } else { self.scrub(&name).into_owned() }, value);
                }
            }
            _ => {}
        }
    }
}

/// As in `password: "admin"`, `?pw=admin` and `user:admin@host`.
fn is_given_as_a_secret(text: &str, at: &Range<usize>) -> bool {
    let before = text[..at.start].trim_end_matches(['"', '\'', '`', '\\', ' ']);
    let Some(before) = before.strip_suffix([':', '=']) else { return false };
    let name = before
        .trim_end_matches(|it: char| !it.is_alphanumeric())
        .rsplit(|it: char| !it.is_alphanumeric())
        .next();
    let name = name.unwrap_or_default().to_ascii_lowercase();
    text[at.end..].starts_with('@')
        || name.starts_with("pw")
        || SECRET_NAMES.iter().any(|word| name.contains(word))
}

/// A server may have written the secret itself into a page's script, under any name.
fn is_quoted_alone(text: &str, at: &Range<usize>) -> bool {
    text[..at.start].ends_with(['"', '\'']) && text[at.end..].starts_with(['"', '\''])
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
    fn no_seeded_secret_survives_any_encoding_or_cut() {
        use base64::prelude::*;
        let alphabet = Vec::from_iter("abcxyzABCXYZ0123456789 !\"#&'+/:<=>?@\\~äß€😀".chars());
        for seed in 0..300 {
            let random = &mut fastrand::Rng::with_seed(seed);
            let middle = String::from_iter((0..random.usize(6..30)).filter_map(|_| random.choice(&alphabet)));
            let secret = format!("Q7{middle}K9");
            let secrets = Secrets::default();
            secrets.add(&secret);
            let in_form: String = url::form_urlencoded::byte_serialize(secret.as_bytes()).collect();
            let cut = secret.ceil_char_boundary(random.usize(3..secret.len() - 5));
            for form in [
                in_form.replace('+', "%20").replace("%21", "!").replace("%27", "'").replace("%7E", "~"),
                url::form_urlencoded::byte_serialize(in_form.as_bytes()).collect(),
                secret
                    .replace('&', "&amp;")
                    .replace('<', "&lt;")
                    .replace('"', "&quot;")
                    .replace('\'', "&#39;"),
                Value::from(&*secret).to_string().replace('<', "\\u003C").replace('/', "\\/"),
                secret.bytes().map(|byte| format!("{byte:02x}")).collect(),
                format!("{}…", &secret[..cut]),
                format!("…{}", &secret[cut..]),
            ] {
                let clean = secrets.scrub(&format!("a={form};")).replace(['"', '…'], "");
                assert!(
                    clean == "a=[secret];" || form.len() < "…".len() + 3,
                    "{secret:?} as {form:?}: {clean}"
                );
            }
            for user in ["", "a", "ab"] {
                let credentials = BASE64_STANDARD.encode(format!("{user}:{secret}"));
                let clean = secrets.scrub(&credentials);
                assert!(clean.len() <= REDACTED.len() + 8 && clean.contains(REDACTED), "{secret:?}: {clean}");
            }
        }
    }

    #[test]
    fn a_word_of_the_app_is_hidden_only_where_it_is_given_as_a_secret() {
        let secrets = Secrets::default();
        ["admin", "sesame"].into_iter().for_each(|secret| secrets.add(secret));
        secrets.spare_words_of(["team.roles.admin", "BOOT = { word: 'sesame' }"].into_iter());
        assert_eq!(
            secrets.scrub(r#"/admin/users ?pw=admin "password": "admin" me:admin@host sesame"#),
            r#"/admin/users ?pw=[secret] "password": "[secret]" me:[secret]@host [secret]"#
        );
    }

    #[test]
    fn an_address_in_a_cookie_is_no_secret_but_a_token_in_its_query_is() {
        let secrets = Secrets::default();
        secrets.add_named("secret", "http%3A%2F%2Flocalhost%3A3000%2Fshop%3Ftoken%3Dopaque");
        secrets.add_named("secret", "%2Fdashboard");
        assert_eq!(
            secrets.scrub("http://localhost:3000/shop /dashboard opaque"),
            "http://localhost:3000/shop /dashboard [secret]"
        );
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
        secrets.add_named("Authorization", "Token null");
        let text = "Wombat opaque a1b2c3d4e5f6a7b8c9 solarized true null Bearer sesame";
        assert_eq!(secrets.scrub(text), "Wombat [secret] [secret] solarized true null Bearer [secret]");
    }
}
