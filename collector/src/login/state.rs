//! Cookies and web storage, in the form of Playwright's storage state.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use url::Url;

use crate::Secrets;

#[derive(Clone, Default, Deserialize)]
pub struct StorageState {
    #[serde(default)]
    pub(crate) cookies: Vec<Cookie>,
    #[serde(default)]
    pub(crate) origins: Vec<Store>,
}

/// The protocol has the same fields.
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Cookie {
    name: String,
    value: String,
    domain: String,
    path: Option<String>,
    /// In seconds since 1970. -1 lasts until the browser closes.
    expires: Option<f64>,
    #[serde(default)]
    http_only: bool,
    #[serde(default)]
    secure: bool,
    same_site: Option<String>,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Store {
    origin: String,
    #[serde(default)]
    local_storage: Vec<Item>,
    #[serde(default)]
    session_storage: Vec<Item>,
    #[serde(default, rename = "indexedDB")]
    databases: Vec<Database>,
}

#[derive(Clone, Deserialize, Serialize)]
struct Item {
    name: String,
    value: String,
}

/// `js/databases.mjs` reads the stores.
#[derive(Clone, Deserialize, Serialize)]
struct Database {
    name: String,
    version: u64,
    stores: Vec<Value>,
}

impl fmt::Debug for StorageState {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("StorageState")
    }
}

impl StorageState {
    /// An error names the place in the text, and quotes none of it.
    pub fn parse(text: &str) -> Result<Self, String> {
        let state: Self = serde_json::from_str(text).map_err(|error| {
            let fault = match error.to_string() {
                message if message.starts_with("missing field") || !error.is_data() => return message,
                _ => "a value has the wrong type",
            };
            format!("{fault} at line {} column {}", error.line(), error.column())
        })?;
        if state.is_empty() { Err("it has no cookies and no local storage".into()) } else { Ok(state) }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cookies.is_empty() && self.items().next().is_none() && self.databases().next().is_none()
    }

    fn databases(&self) -> impl Iterator<Item = &Database> {
        self.origins.iter().flat_map(|store| &store.databases)
    }

    /// Whether any of it would reach the page at `url`.
    pub fn applies_to(&self, url: &Url) -> bool {
        let host = format!(".{}", url.host_str().unwrap_or_default());
        self.cookies
            .iter()
            .any(|cookie| host.ends_with(&format!(".{}", cookie.domain.trim_start_matches('.'))))
            || self.origins.iter().any(|store| store.origin == url.origin().ascii_serialization())
    }

    fn items(&self) -> impl Iterator<Item = &Item> {
        self.origins.iter().flat_map(|store| store.local_storage.iter().chain(&store.session_storage))
    }

    pub(crate) fn tell(&self, secrets: &Secrets) {
        for Cookie { name, value, http_only, .. } in &self.cookies {
            // A shorter value, such as `dark` or `en-US`, is a common word.
            secrets.add_named(if *http_only || value.len() >= 8 { "secret" } else { name }, value);
        }
        self.items().for_each(|item| secrets.add_named(&item.name, &item.value));
        for store in self.databases().flat_map(|database| &database.stores) {
            tell_of_record("", &store["records"], secrets);
        }
    }

    pub(crate) fn cookie_parameters(&self) -> Vec<Value> {
        let parameters = |cookie: &Cookie| {
            let Cookie { name, value, domain, secure, .. } = cookie;
            let mut parameters = json!({
                "name": name, "value": value, "domain": domain, "path": cookie.path.as_deref().unwrap_or("/"),
                "httpOnly": cookie.http_only, "secure": secure,
            });
            if let Some(expires) = cookie.expires.filter(|expires| *expires > 0.0) {
                parameters["expires"] = expires.into();
            }
            // Other browsers save `None` for a cookie that did not say, which Chromium takes only from a secure one.
            if let Some(same_site) = cookie.same_site.as_deref().filter(|it| *secure || *it != "None") {
                parameters["sameSite"] = same_site.into();
            }
            parameters
        };
        self.cookies.iter().map(parameters).collect()
    }
}

/// Playwright writes an object that is no plain JSON as a list of its keys and values, so a text also names what follows it.
fn tell_of_record(name: &str, value: &Value, secrets: &Secrets) {
    match value {
        Value::String(text) => secrets.add_named(name, text),
        Value::Array(items) if items.first().is_some_and(|first| first == "o") => {
            for pair in items[1..].chunks_exact(2) {
                tell_of_record(pair[0].as_str().unwrap_or_default(), &pair[1], secrets);
            }
        }
        Value::Array(items) => items.iter().for_each(|item| tell_of_record(name, item, secrets)),
        Value::Object(members) => {
            let own = ["k", "key"].iter().find_map(|it| members.get(*it)?.as_str());
            for (key, member) in members.iter().filter(|(key, _)| !matches!(key.as_str(), "k" | "key")) {
                let is_the_value = matches!(key.as_str(), "v" | "value");
                tell_of_record(own.filter(|_| is_the_value).unwrap_or(key), member, secrets);
            }
        }
        _ => {}
    }
}
