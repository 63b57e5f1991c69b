//! Puts a varied reply beside the one that the server gave.

use foreclick_model::{Assumption, Change, EACH_ROW, Edit, Finding, Recording, Reply, ReplyDiff, Variation};
use serde_json::Value;
use url::{Position, Url};

/// A longer value is described. Cutting it could leave half of a secret.
const LONGEST_VALUE: usize = 120;

/// A finding of an earlier scan keeps the diffs that it has.
pub fn add_reply_diffs(findings: &mut [Finding], recording: &Recording) {
    for finding in findings.iter_mut().filter(|it| it.reply_diffs.is_empty()) {
        let diffs = finding.witness.assumptions().filter_map(|(_, that)| match that {
            Assumption::ReplyDiffers(variation) => Some(diff(variation, real_reply(variation, recording))),
            _ => None,
        });
        finding.reply_diffs = diffs.collect();
    }
}

fn real_reply<'a>(variation: &Variation, recording: &'a Recording) -> Option<&'a Reply> {
    let is_meant = |address: &str| match variation.url.strip_suffix('*') {
        Some(start) => address.starts_with(start.trim_end_matches('?')),
        None => address == variation.url,
    };
    let replies = recording.replies.iter().enumerate().filter(|(at, reply)| {
        reply.method == variation.method
            && recording.requests.get(*at).is_none_or(|it| it.operation == variation.operation)
            && (is_meant(&reply.url)
                || Url::parse(&reply.url).is_ok_and(|url| is_meant(&url[Position::BeforePath..])))
    });
    let has_the_field =
        |reply: &Reply| variation.edits.first().is_some_and(|it| value_in(reply, it).is_some());
    replies.map(|(_, reply)| reply).min_by_key(|reply| (reply.status >= 400, !has_the_field(reply)))
}

fn value_in(reply: &Reply, edit: &Edit) -> Option<Value> {
    let body: Value = serde_json::from_str(reply.body.as_ref()?).ok()?;
    let value = edit.path.iter().try_fold(&body, |value, part| match value {
        Value::Array(rows) if part == EACH_ROW => rows.first(),
        Value::Array(rows) => rows.get(part.parse::<usize>().ok()?),
        _ => value.get(part),
    });
    value.cloned()
}

fn diff(variation: &Variation, real: Option<&Reply>) -> ReplyDiff {
    let (mut removed, mut added) = (Vec::new(), Vec::new());
    if let Some(status) = variation.status {
        removed.extend(real.map(|it| format!("status {}", it.status)));
        added.push(format!("status {status}"));
    }
    for edit in &variation.edits {
        let place = if edit.path.is_empty() { "body".to_owned() } else { edit.place() };
        let old = real.and_then(|reply| value_in(reply, edit));
        removed.extend(old.map(|value| format!("{place}: {}", in_short(&value))));
        added.push(match &edit.change {
            Change::Set { json } => format!("{place}: {json}"),
            Change::Remove => format!("{place} is missing"),
            Change::Keep { rows } => format!("{place}: {}", list_of(*rows)),
        });
    }
    let operation = variation.operation.as_ref().map(|it| format!(" ({it})")).unwrap_or_default();
    let request = format!("{} {}{operation}", variation.method, variation.url.trim_end_matches("?*"));
    ReplyDiff { request, removed, added }
}

fn in_short(value: &Value) -> String {
    match (value, value.to_string()) {
        (_, text) if text.len() <= LONGEST_VALUE => text,
        (Value::Array(rows), _) => list_of(rows.len()),
        (Value::Object(_), _) => "{…}".into(),
        _ => "\"…\"".into(),
    }
}

fn list_of(rows: usize) -> String {
    match rows {
        0 => "[]".into(),
        1 => "[1 row]".into(),
        _ => format!("[{rows} rows]"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diff_has_the_old_value_from_the_reply_that_has_the_field() {
        let reply = |url: &str, body: &str| Reply {
            method: "GET".into(),
            url: format!("http://app.test{url}"),
            status: 200,
            content_type: None,
            body: Some(body.into()),
        };
        let replies = vec![
            reply("/api/users", r#"{"posts": [{"bio": "other"}]}"#),
            reply("/api/posts?page=9", r#"{"posts": []}"#),
            reply("/api/posts?page=1", r#"{"posts": [{"bio": "Hi"}]}"#),
        ];
        let variation = Variation {
            method: "GET".into(),
            url: "/api/posts?*".into(),
            operation: None,
            status: None,
            edits: vec![Edit {
                path: ["posts", EACH_ROW, "bio"].map(String::from).into(),
                change: Change::null(),
            }],
            reason: None,
        };
        let diff = diff(&variation, real_reply(&variation, &Recording { replies, ..Recording::default() }));
        assert_eq!(diff.request, "GET /api/posts");
        assert_eq!([diff.removed, diff.added], [[r#"posts[*].bio: "Hi""#], ["posts[*].bio: null"]]);
    }
}
