//! OpenAPI 3.0 and 3.1, and Swagger 2. All three are read as plain JSON, since they differ little in what a reply may hold.

mod check;
mod shape;

use foreclick_model::Change;
use serde_json::Value;

use self::shape::Shape;
use crate::patch::child;
use crate::schema::{Exchange, Rules, SchemaError};

/// How many other members of an enum a place gets.
const MOST_MEMBERS: usize = 12;

#[derive(Debug)]
pub struct OpenApi {
    root: Value,
    /// Generators that know nothing of required fields list none, and then a field that is not listed is not optional.
    lists_required_fields: bool,
    /// The first `$ref` that leads to another file.
    pub foreign_reference: Option<String>,
}

impl OpenApi {
    pub fn parse(text: &str) -> Result<Self, SchemaError> {
        let text = text.trim_start_matches('\u{feff}');
        let root = match text.trim_start().starts_with('{') {
            true => serde_json::from_str(text).map_err(|error| SchemaError::of_json(&error))?,
            false => serde_norway::from_str(text).map_err(|error| SchemaError {
                line: error.location().map_or(1, |it| it.line()),
                message: format!("it is not YAML: {error}"),
            })?,
        };
        let check::Facts { lists_required_fields, foreign_reference } = check::check(&root, text)?;
        Ok(Self { root, lists_required_fields, foreign_reference })
    }

    /// The responses of the operation whose path fits best. A proxy may have put the whole API into a folder.
    fn responses(&self, Exchange { method, url, .. }: Exchange) -> Option<&Value> {
        let parts = Vec::from_iter(url.path().split('/').filter(|part| !part.is_empty()));
        let base =
            self.root["basePath"].as_str().or(self.root["servers"][0]["url"].as_str()).unwrap_or_default();
        let fitting = self.root["paths"].as_object()?.iter().filter_map(|(template, item)| {
            let wanted = Vec::from_iter(template.split('/').filter(|part| !part.is_empty()));
            let (folder, own) = parts.split_at(parts.len().checked_sub(wanted.len())?);
            let fixed = wanted.iter().filter(|part| !part.contains('{')).count();
            let is_at_its_base = base.trim_end_matches('/').ends_with(&folder.join("/"));
            let fits = wanted.iter().zip(own).all(|(wanted, part)| fits(wanted, part));
            let operation = resolved(&self.root, item).get(method.to_lowercase())?;
            (fits && (is_at_its_base || fixed > 0))
                .then_some(((is_at_its_base, fixed, wanted.len()), operation))
        });
        fitting.max_by_key(|(rank, _)| *rank).map(|(_, operation)| &operation["responses"])
    }

    /// The schema of a response's JSON.
    fn body_of<'a>(&'a self, response: &'a Value) -> Option<&'a Value> {
        let response = resolved(&self.root, response);
        let mut contents = response["content"].as_object().into_iter().flatten();
        let json = contents.find(|(kind, _)| kind.contains("json") || *kind == "*/*");
        json.map_or(response, |(_, content)| content).get("schema")
    }

    pub fn rules<'a>(&'a self, exchange: Exchange, json: &'a Value) -> Option<Rules<'a>> {
        let responses = self.responses(exchange)?;
        let names = [exchange.status.to_string(), format!("{}XX", exchange.status / 100), "default".into()];
        let schema = names.iter().find_map(|name| responses.get(name)).and_then(|it| self.body_of(it));
        Some(Box::new(move |path| self.changes(schema?, json, path)))
    }

    fn changes(&self, schema: &Value, mut value: &Value, path: &[String]) -> Option<Vec<Change>> {
        let (mut shape, mut is_optional) = (Shape::of(&self.root, &[schema], Some(value)), false);
        for key in path {
            let schemas = if value.is_array() { shape.items.clone() } else { shape.schemas_of(key) };
            is_optional = value.is_object() && shape.declares(key) && !shape.required.contains(&key.as_str());
            value = child(value, key)?;
            shape = Shape::of(&self.root, &schemas, Some(value));
        }
        if !shape.is_described {
            return None;
        }
        let set = |value: &Value| Change::Set { json: value.to_string() };
        let mut changes = Vec::from_iter(shape.is_nullable.then(Change::null));
        // A server fills in a field that has a default.
        if is_optional && self.lists_required_fields && !shape.has_default {
            changes.push(Change::Remove);
        }
        changes.extend(shape.members.iter().filter(|it| **it != value).take(MOST_MEMBERS).map(|it| set(it)));
        changes.extend(shape.other_branches.iter().map(|it| set(&shape::example(&self.root, &[it], 0))));
        let length = value.as_array().map_or(0, Vec::len);
        changes.extend((shape.least_items..length.min(2)).map(|rows| Change::Keep { rows }));
        Some(changes)
    }

    pub fn other_replies(&self, exchange: Exchange) -> Vec<(u16, Option<Value>)> {
        let responses = self.responses(exchange).and_then(Value::as_object).into_iter().flatten();
        let declared = responses.filter_map(|(name, response)| {
            let status = name.to_uppercase().replace('X', "0").parse().ok()?;
            let is_final = matches!(status, 200..300 | 400..600) && status != exchange.status;
            is_final.then(|| (status, self.body_of(response).map(|it| shape::example(&self.root, &[it], 0))))
        });
        declared.collect()
    }
}

/// Whether a part of a path is one that a part of a template, such as `{id}.json`, stands for.
fn fits(template: &str, part: &str) -> bool {
    match (template.split_once('{'), template.rsplit_once('}')) {
        (Some((start, _)), Some((_, end))) => part.starts_with(start) && part.ends_with(end),
        _ => template == part,
    }
}

/// What a `$ref` into the same document leads to.
fn target<'a>(root: &'a Value, reference: &str) -> Option<&'a Value> {
    let pointer = reference.strip_prefix('#')?;
    let decoded =
        || url::form_urlencoded::parse(pointer.as_bytes()).next().and_then(|(it, _)| root.pointer(&it));
    root.pointer(pointer).or_else(decoded)
}

/// A path item or a response, which may be given by reference.
fn resolved<'a>(root: &'a Value, value: &'a Value) -> &'a Value {
    let chain = std::iter::successors(Some(value), |it| target(root, it.get("$ref")?.as_str()?));
    chain.take(shape::DEEPEST).last().unwrap_or(value)
}
