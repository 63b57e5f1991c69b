//! Makes the edits of a variation to a body of JSON.

use foreclick_model::{Change, EACH_ROW, Edit};
use serde_json::Value;

/// `None` if the body is no JSON, or has none of the places.
pub fn patched(body: &[u8], edits: &[Edit]) -> Option<String> {
    let usual: Value = serde_json::from_slice(body).ok()?;
    let mut json = usual.clone();
    for edit in edits {
        apply(&mut json, &edit.path, &edit.change);
    }
    (json != usual).then(|| json.to_string())
}

fn apply(json: &mut Value, path: &[String], change: &Change) {
    match (json, path, change) {
        (json, [], Change::Set { json: text }) => *json = serde_json::from_str(text).unwrap_or_default(),
        (Value::Array(items), [], Change::Keep { rows }) => items.truncate(*rows),
        (Value::Object(fields), [key], Change::Remove) => _ = fields.remove(key),
        (Value::Array(items), [first, rest @ ..], _) => {
            for (index, item) in items.iter_mut().enumerate() {
                if first == EACH_ROW || first.parse() == Ok(index) {
                    apply(item, rest, change);
                }
            }
        }
        (Value::Object(fields), [first, rest @ ..], _) => {
            if let Some(field) = fields.get_mut(first) {
                apply(field, rest, change);
            }
        }
        _ => {}
    }
}

/// All that lies at the path of an [`Edit`].
pub fn values_at<'a>(json: &'a Value, path: &[String]) -> Vec<&'a Value> {
    let Some((first, rest)) = path.split_first() else { return vec![json] };
    let children = match json {
        Value::Array(items) if first == EACH_ROW => items.iter().collect(),
        _ => Vec::from_iter(child(json, first)),
    };
    children.into_iter().flat_map(|child| values_at(child, rest)).collect()
}

pub fn child<'a>(json: &'a Value, key: &str) -> Option<&'a Value> {
    match json {
        Value::Array(items) => items.get(key.parse::<usize>().ok()?),
        _ => json.get(key),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_changes_its_place_and_makes_none_that_is_missing() {
        let body = br#"{"rows":[{"a":1,"b":2},{"a":3},null]}"#;
        let with = |path: &str, change| {
            patched(body, &[Edit { path: path.split('/').map(String::from).collect(), change }])
        };
        assert_eq!(with("rows/*/b", Change::null()).unwrap(), r#"{"rows":[{"a":1,"b":null},{"a":3},null]}"#);
        assert_eq!(with("rows/1/a", Change::Remove).unwrap(), r#"{"rows":[{"a":1,"b":2},{},null]}"#);
        assert_eq!(with("rows", Change::Keep { rows: 0 }).unwrap(), r#"{"rows":[]}"#);
        assert_eq!(with("other", Change::null()), None);
        assert_eq!(patched(b"<html>", &[]), None);
    }
}
