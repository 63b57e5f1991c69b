//! A schema that the user has given, of either kind.

use std::fmt;

use foreclick_model::{Change, Notice, NoticeKind, Recording};
use serde_json::Value;
use url::Url;

use crate::graphql::GraphQl;
use crate::openapi::OpenApi;
use crate::request::graphql_of;

#[derive(Debug)]
pub struct Schema {
    /// What findings call it.
    pub name: String,
    kind: Kind,
}

#[derive(Debug)]
enum Kind {
    OpenApi(OpenApi),
    GraphQl(GraphQl),
}

#[derive(Debug, PartialEq, Eq)]
pub struct SchemaError {
    pub line: usize,
    pub message: String,
}

/// A request, and the status of its reply.
#[derive(Clone, Copy)]
pub struct Exchange<'a> {
    pub method: &'a str,
    pub url: &'a Url,
    pub body: Option<&'a str>,
    pub status: u16,
}

/// Says what may be at a path of one reply in place of what is there. `None` if the schema does not describe that place.
pub type Rules<'a> = Box<dyn Fn(&[String]) -> Option<Vec<Change>> + 'a>;

impl Schema {
    /// OpenAPI 3.0 or 3.1, or Swagger 2, as JSON or YAML.
    pub fn openapi(name: &str, text: &str) -> Result<Self, SchemaError> {
        Ok(Self { name: name.to_owned(), kind: Kind::OpenApi(OpenApi::parse(text)?) })
    }

    /// The schema language, or the result of an introspection as JSON.
    pub fn graphql(name: &str, text: &str) -> Result<Self, SchemaError> {
        Ok(Self { name: name.to_owned(), kind: Kind::GraphQl(GraphQl::parse(text)?) })
    }

    /// `None` if it does not know the request.
    pub(crate) fn rules<'a>(&'a self, exchange: Exchange, json: &'a Value) -> Option<Rules<'a>> {
        match &self.kind {
            Kind::OpenApi(schema) => schema.rules(exchange, json),
            Kind::GraphQl(schema) => {
                let in_address = || {
                    let (_, query) = exchange.url.query_pairs().find(|(name, _)| name == "query")?;
                    graphql_of(&serde_json::json!({ "query": query }).to_string())
                };
                let (document, name) = exchange.body.and_then(graphql_of).or_else(in_address)?;
                schema.rules(document, name.as_deref())
            }
        }
    }

    /// The other statuses that it declares for a request, each with a body if it has one.
    pub(crate) fn other_replies(&self, exchange: Exchange) -> Vec<(u16, Option<Value>)> {
        match &self.kind {
            Kind::OpenApi(schema) => schema.other_replies(exchange),
            Kind::GraphQl(_) => Vec::new(),
        }
    }

    /// Says so if it was of no use to a scan, or only in part.
    pub fn notices(&self, recording: &Recording) -> Vec<Notice> {
        let is_matched = recording.replies.iter().enumerate().any(|(index, reply)| {
            let Ok(url) = &reply.url.parse() else { return false };
            let body = recording.requests.get(index).and_then(|request| request.body.as_deref());
            self.rules(Exchange { method: &reply.method, url, body, status: reply.status }, &Value::Null)
                .is_some()
        });
        let mut messages = Vec::new();
        if !is_matched {
            messages.push("it matches no request that the app sent, so no reply was varied by it".to_owned());
        }
        if let Kind::OpenApi(OpenApi { foreign_reference: Some(reference), .. }) = &self.kind {
            messages.push(format!(
                "what it takes from other files, such as {reference}, was not read; bundle it into one"
            ));
        }
        let notice =
            |message| Notice { kind: NoticeKind::Incomplete, file: Some(self.name.clone()), message };
        messages.into_iter().map(notice).collect()
    }
}

impl SchemaError {
    /// A fault at these keys of a JSON or YAML text. Each key is looked for after the one before it.
    pub(crate) fn at(text: &str, keys: &[&str], message: String) -> Self {
        let mut offset = 0;
        for key in keys {
            let is_a_key = |&at: &usize| {
                let (before, after) = (&text[..at], &text[at + key.len()..]);
                !before.ends_with(char::is_alphanumeric)
                    && after.trim_start_matches(['"', '\'', ' ']).starts_with(':')
            };
            offset =
                text[offset..].match_indices(key).map(|(at, _)| offset + at).find(is_a_key).unwrap_or(offset);
        }
        Self { line: 1 + text[..offset].matches('\n').count(), message }
    }

    pub(crate) fn of_json(error: &serde_json::Error) -> Self {
        Self { line: error.line().max(1), message: format!("it is not JSON: {error}") }
    }
}

impl fmt::Display for SchemaError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.line, self.message)
    }
}

impl std::error::Error for SchemaError {}
