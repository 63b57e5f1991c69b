//! A list of an app's findings, as its URL asks for it.

use foreclick_store::{App, Filter, List, Store, Tracked};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::lookup::{Failure, PAGE_SIZE};

/// A form sends an empty text for a filter that is not set.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Search {
    #[serde(skip_serializing_if = "String::is_empty")]
    pub list: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub q: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub status: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub rule: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub severity: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub confidence: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub sort: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub page: String,
}

#[derive(Serialize)]
pub struct Found {
    pub findings: Vec<Tracked>,
    pub page: u32,
    /// The value of `page` that gives more.
    pub next: Option<u32>,
    /// On all pages.
    pub total: usize,
}

impl Search {
    pub async fn run(&self, store: &Store, app: &App) -> Result<Found, Failure> {
        let filter = Filter {
            list: choice("list", &self.list)?.unwrap_or_default(),
            status: choice("status", &self.status)?,
            rule: choice("rule", &self.rule)?,
            severity: choice("severity", &self.severity)?,
            confidence: choice("confidence", &self.confidence)?,
            order: choice("sort", &self.sort)?.unwrap_or_default(),
            search: self.q.clone(),
        };
        let page = if self.page.is_empty() {
            Some(1)
        } else {
            self.page.parse().ok().filter(|page| (1..1_000_000).contains(page))
        };
        let page: u32 = page.ok_or_else(|| Failure::bad_request("`page` must be a number from 1 on."))?;
        let mut findings =
            store.search(app.id, &filter, (page - 1) * PAGE_SIZE as u32, PAGE_SIZE as u32 + 1).await?;
        let next = (findings.len() > PAGE_SIZE).then_some(page + 1);
        findings.truncate(PAGE_SIZE);
        // Counting takes longer the more there are, so it is done only where nothing else tells.
        let total = match filter.list {
            _ if next.is_none() && (page == 1 || !findings.is_empty()) => {
                (page as usize - 1) * PAGE_SIZE + findings.len()
            }
            List::Open if !self.is_narrowed() => app.findings.open,
            List::Fixed if !self.is_narrowed() => app.findings.fixed,
            _ => store.count(app.id, &filter).await?,
        };
        Ok(Found { findings, page, next, total })
    }

    pub fn is_narrowed(&self) -> bool {
        [&self.q, &self.status, &self.rule, &self.severity, &self.confidence].iter().any(|it| !it.is_empty())
    }

    /// With its `?`.
    pub fn query(&self) -> String {
        format!("?{}", serde_urlencoded::to_string(self).unwrap_or_default())
    }
}

/// One of an enum's names. An empty text is none.
pub fn choice<T: DeserializeOwned>(name: &str, text: &str) -> Result<Option<T>, Failure> {
    let parse = || serde_json::from_value(text.into());
    let explain = |error: serde_json::Error| {
        format!("`{name}` has an {}.", error.to_string().replace("variant", "value"))
    };
    (!text.is_empty()).then(parse).transpose().map_err(|error| Failure::bad_request(&explain(error)))
}
