//! A reply that differs from the one that the server gave.

use serde::{Deserialize, Serialize};

/// A part of a path that stands for each row of a list.
pub const EACH_ROW: &str = "*";

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Variation {
    pub method: String,
    /// It is written as that of any [`Assumption`](crate::Assumption).
    pub url: String,
    /// Words of the request's body that tell it from others at this address, such as `query Film`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub operation: Option<String>,
    /// With a status the request is not sent, and the edits make the whole body.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub status: Option<u16>,
    /// The first is what differs. The others keep the reply consistent with it, as the count of a list must be.
    pub edits: Vec<Edit>,
    /// Why the server may answer so, as a clause: "as openapi.json allows". `None` if nothing shows that it can.
    pub reason: Option<String>,
}

/// One change to a body of JSON.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Edit {
    /// Keys and indexes from the root. It may hold [`EACH_ROW`].
    pub path: Vec<String>,
    #[serde(flatten)]
    pub change: Change,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Change {
    Set {
        json: String,
    },
    Remove,
    /// Cuts a list down to its first rows.
    Keep {
        rows: usize,
    },
}

/// A [`Variation`] beside the real reply, in lines such as `author.bio: null`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReplyDiff {
    /// Such as `GET /api/articles`.
    pub request: String,
    /// Empty if the scan has not kept the real reply.
    pub removed: Vec<String>,
    pub added: Vec<String>,
}

impl Change {
    pub fn null() -> Self {
        Self::Set { json: "null".into() }
    }
}

impl Edit {
    /// The path as JavaScript would write it, such as `articles[0].author`.
    pub fn place(&self) -> String {
        let mut text = String::new();
        for part in &self.path {
            if part == EACH_ROW || part.parse::<usize>().is_ok() {
                text += &format!("[{part}]");
            } else {
                text.extend([if text.is_empty() { "" } else { "." }, part]);
            }
        }
        text
    }

    fn clause(&self) -> String {
        let subject =
            if self.path.is_empty() { "the list".to_owned() } else { format!("`{}`", self.place()) };
        match &self.change {
            Change::Set { json } => format!("{subject} is {json}"),
            Change::Remove => format!("{subject} is missing"),
            Change::Keep { rows: 0 } => format!("{subject} is empty"),
            Change::Keep { rows: 1 } => format!("{subject} has one row"),
            Change::Keep { rows } => format!("{subject} has {rows} rows"),
        }
    }
}

impl Variation {
    /// Such as "`author.bio` is null in the reply to /api/articles, as openapi.json allows".
    pub fn sentence(&self) -> String {
        let mut request = self.url.trim_end_matches("?*").to_owned();
        match &self.operation {
            Some(operation) => request = format!("`{operation}` at {request}"),
            None if self.method != "GET" => request = format!("{} {request}", self.method),
            None => {}
        }
        let what = match (self.status, self.edits.first()) {
            (Some(status), Some(Edit { change: Change::Set { json }, .. })) => {
                format!("the request for {request} gets status {status} with {json}")
            }
            (Some(status), _) => format!("the request for {request} gets status {status}"),
            (None, Some(edit)) => format!("{} in the reply to {request}", edit.clause()),
            (None, None) => format!("the reply to {request} is as usual"),
        };
        format!("{what}, {}", self.reason.as_deref().unwrap_or("though nothing shows that this can be"))
    }

    /// The same for one row only, where it is for each row of a list.
    pub fn for_row(&self, index: usize) -> Option<Self> {
        let mut narrowed = self.clone();
        *narrowed.edits.first_mut()?.path.iter_mut().find(|part| *part == EACH_ROW)? = index.to_string();
        Some(narrowed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_says_what_differs_and_why_it_can() {
        let path = ["posts", EACH_ROW, "author", "bio"].map(String::from).into();
        let variation = Variation {
            method: "GET".into(),
            url: "/api/posts?*".into(),
            operation: None,
            status: None,
            edits: vec![Edit { path, change: Change::null() }],
            reason: Some("as openapi.json allows".into()),
        };
        let narrowed = variation.for_row(2).unwrap();
        assert_eq!(
            narrowed.sentence(),
            "`posts[2].author.bio` is null in the reply to /api/posts, as openapi.json allows"
        );
        assert_eq!(narrowed.for_row(0), None);
    }
}
