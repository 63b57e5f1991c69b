//! Finds a value for a route's parameter in what the server has answered.

use foreclick_model::Reply;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;

use super::pattern::{Part, Pattern};

const DEPTH: u32 = 4;
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// A field of the parameter's name will do, wherever it is. A mere `id` must come from an address that names the
/// same kind of thing as the route or its parameter does.
pub fn in_replies(name: &str, pattern: &Pattern, replies: &[Reply]) -> Option<String> {
    let name = plain(name);
    let fixed = pattern
        .0
        .iter()
        .filter_map(|part| if let Part::Fixed(text) = part { Some(plain(text)) } else { None });
    let mut kinds: Vec<String> = fixed.chain(name.strip_suffix("id").map(str::to_owned)).collect();
    kinds.retain(|kind| kind.len() > 2);
    replies.iter().rev().filter(|reply| reply.status == 200).find_map(|reply| {
        let path = plain(url::Url::parse(&reply.url).ok()?.path());
        let is_of_its_kind = kinds.iter().any(|kind| path.contains(kind.trim_end_matches('s')));
        if name == "id" && !is_of_its_kind {
            return None;
        }
        let json = serde_json::from_str(reply.body.as_deref()?).ok()?;
        let own = field(&json, &name, DEPTH);
        if own.is_none() && is_of_its_kind && name.ends_with("id") { field(&json, "id", DEPTH) } else { own }
    })
}

fn plain(name: &str) -> String {
    name.replace(['_', '-'], "").to_lowercase()
}

fn field(json: &Value, name: &str, depth: u32) -> Option<String> {
    match json {
        Value::Array(rows) => field(rows.first()?, name, depth),
        Value::Object(fields) => {
            let own = fields.iter().find(|(key, _)| plain(key) == name).and_then(|(_, value)| match value {
                Value::String(text) if !text.trim_matches('.').is_empty() => {
                    Some(utf8_percent_encode(text, RESERVED).to_string())
                }
                Value::Number(number) => Some(number.to_string()),
                _ => None,
            });
            own.or_else(|| fields.values().find_map(|inner| field(inner, name, depth.checked_sub(1)?)))
        }
        _ => None,
    }
}
