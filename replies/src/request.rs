//! Tells requests apart, by their addresses and their bodies.

use graphql_parser::query::{Definition, Document, OperationDefinition, Selection, parse_query};
use serde_json::Value;
use url::Url;

const GRAPHQL_KEYS: [&str; 4] = ["extensions", "operationName", "query", "variables"];

/// The GraphQL document that a body carries, and the name of the operation to run.
pub fn graphql_of(body: &str) -> Option<(Document<'static, String>, Option<String>)> {
    document_in(&serde_json::from_str(body).ok()?)
}

fn document_in(json: &Value) -> Option<(Document<'static, String>, Option<String>)> {
    let document = parse_query::<String>(json.get("query")?.as_str()?).ok()?.into_static();
    Some((document, json.get("operationName").and_then(Value::as_str).map(String::from)))
}

/// Whether a body, or each of a batch, is GraphQL that only reads. A query that is sent by its hash alone could be anything.
pub fn is_a_graphql_query(body: &str) -> bool {
    let only_reads = |json: &Value| {
        let is_plain = json.as_object().is_some_and(|it| it.keys().all(|key| GRAPHQL_KEYS.contains(&&**key)));
        let reads = |definition: &Definition<String>| {
            use OperationDefinition::{Mutation, Subscription};
            !matches!(definition, Definition::Operation(Mutation(_) | Subscription(_)))
        };
        is_plain && document_in(json).is_some_and(|(document, _)| document.definitions.iter().all(reads))
    };
    match serde_json::from_str(body) {
        Ok(Value::Array(batch)) => !batch.is_empty() && batch.iter().all(only_reads),
        Ok(json) => only_reads(&json),
        Err(_) => false,
    }
}

/// The words of a body that say what is asked for, where one address takes many kinds of request: the operation of GraphQL,
/// or the method of JSON-RPC.
pub fn operation_of(body: &str) -> Option<String> {
    let json: Value = serde_json::from_str(body).ok()?;
    if let Some(name) = json.get("method").filter(|_| json.get("jsonrpc").is_some()).and_then(Value::as_str) {
        return Some(name.to_owned());
    }
    let named = json.get("operationName").and_then(Value::as_str).map(String::from);
    let own = document_in(&json).and_then(|(document, _)| {
        document.definitions.into_iter().find_map(|definition| {
            let (name, selections) = match definition {
                Definition::Operation(OperationDefinition::Query(it)) => (it.name, it.selection_set),
                Definition::Operation(OperationDefinition::Mutation(it)) => (it.name, it.selection_set),
                Definition::Operation(OperationDefinition::SelectionSet(it)) => (None, it),
                _ => return None,
            };
            let first = selections.items.into_iter().find_map(|selection| match selection {
                Selection::Field(field) => Some(field.name),
                _ => None,
            });
            name.or(first)
        })
    });
    // A name alone may also be that of a type or a field in another operation.
    let name = named.or(own)?;
    let mut phrases = ["query", "mutation"].into_iter().map(|kind| format!("{kind} {name}"));
    Some(phrases.find(|phrase| has_operation(body, phrase)).unwrap_or(name))
}

/// Whether a body has these words, and not only the start of a longer name.
pub fn has_operation(body: &str, operation: &str) -> bool {
    let goes_on = |rest: &str| rest.starts_with(|it: char| it.is_alphanumeric() || it == '_');
    body.split(operation).skip(1).any(|rest| !goes_on(rest))
}

/// The same for requests that differ only in ids, slugs and queries.
pub fn kind_of(method: &str, url: &Url, operation: Option<&str>) -> String {
    let is_a_version = |part: &str| part.len() == 2 && part.starts_with('v');
    let parts = url.path().split('/').filter(|part| *part != "api" && !is_a_version(part));
    // The first part is empty, and the second names a kind of thing.
    let parts = parts.enumerate().map(|(at, part)| {
        if at > 1 && part.contains(|it: char| it.is_ascii_digit() || it == '-') { "*" } else { part }
    });
    format!("{method} {} {}", Vec::from_iter(parts).join("/"), operation.unwrap_or_default())
}

/// Whether it is a file that ships with the app, such as its texts in one language, and so does not change by itself.
pub fn is_a_file_of_the_app(url: &Url) -> bool {
    let name = url.path().rsplit('/').next().unwrap_or_default();
    [".json", ".geojson", ".webmanifest", ".map"].iter().any(|ending| name.ends_with(ending))
        && !url.path().split('/').any(|part| part == "api")
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn body(query: &str) -> String {
        json!({ "query": query, "variables": {} }).to_string()
    }

    #[test]
    fn operations_are_told_apart_by_their_names() {
        let film = body("query Film($id: ID!) { film(id: $id) { title } }");
        assert_eq!(operation_of(&film).unwrap(), "query Film");
        assert!(!has_operation(&body("query Films { films { ...on Film { id } } }"), "query Film"));
        assert_eq!(operation_of(&body("{ me { id } }")).unwrap(), "me");
        assert_eq!(operation_of(r#"{"jsonrpc":"2.0","method":"cart.add"}"#).unwrap(), "cart.add");
        assert_eq!(operation_of(r#"{"query":"red shoes","method":"exact"}"#), None);
    }

    #[test]
    fn only_a_document_without_a_mutation_reads() {
        let (query, mutation) = (body("query A { mutation }"), body("# query\nmutation { drop }"));
        assert!(is_a_graphql_query(&query) && is_a_graphql_query(&format!("[{query},{query}]")));
        for other in [
            &mutation,
            &format!("[{query},{mutation}]"),
            &body("query A { a } mutation B { b }"),
            &body("red shoes"),
            r#"{"operationName":"A","extensions":{"persistedQuery":{}}}"#,
            r#"{"query":"{ a }","title":"Saved search"}"#,
            "[]",
        ] {
            assert!(!is_a_graphql_query(other), "{other}");
        }
    }
}
