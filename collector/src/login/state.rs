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
}

#[derive(Clone, Deserialize, Serialize)]
struct Item {
    name: String,
    value: String,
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
        self.cookies.is_empty() && self.items().next().is_none()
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
