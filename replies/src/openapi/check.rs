//! Refuses a document that is broken in a part that says what a reply may hold.

use serde_json::Value;

use super::target;
use crate::schema::SchemaError;

const METHODS: [&str; 7] = ["get", "put", "post", "delete", "options", "head", "patch"];
const TYPES: [&str; 8] = ["array", "boolean", "file", "integer", "null", "number", "object", "string"];

#[derive(Default)]
pub struct Facts {
    pub lists_required_fields: bool,
    pub foreign_reference: Option<String>,
}

struct Checker<'a> {
    root: &'a Value,
    text: &'a str,
    facts: Facts,
}

type Outcome = Result<(), SchemaError>;

fn members(value: &Value) -> impl Iterator<Item = (&str, &Value)> {
    let all = value.as_object().into_iter().flatten();
    all.map(|(key, value)| (key.as_str(), value))
}

fn at<'a>(path: &[&'a str], keys: &[&'a str]) -> Vec<&'a str> {
    [path, keys].concat()
}

pub fn check(root: &Value, text: &str) -> Result<Facts, SchemaError> {
    let mut checker = Checker { root, text, facts: Facts::default() };
    let version = ["openapi", "swagger"].into_iter().find_map(|key| Some((key, root.get(key)?.to_string())));
    match version {
        Some((_, number)) if number.trim_matches('"').starts_with(['2', '3']) => {}
        Some((key, number)) => {
            checker.fail(&[key], format!("version {number} is neither Swagger 2 nor OpenAPI 3"))?
        }
        None => {
            checker.fail(&[], "it has no `openapi` or `swagger` key, so it is no OpenAPI document".into())?
        }
    }
    if !root["paths"].is_object() {
        checker.fail(&["paths"], "it has no `paths`, so it describes no request".into())?;
    }
    for (template, item) in members(&root["paths"]).filter(|(key, _)| !key.starts_with("x-")) {
        checker.object(item, &["paths", template])?;
        for (method, operation) in members(item).filter(|(key, _)| METHODS.contains(key)) {
            checker.object(operation, &["paths", template, method])?;
            if let Some(responses) = operation.get("responses") {
                checker.responses(responses, &["paths", template, method, "responses"])?;
            }
        }
    }
    for path in [&["components", "responses"][..], &["responses"]] {
        if let Some(responses) = root.pointer(&format!("/{}", path.join("/"))) {
            checker.responses(responses, path)?;
        }
    }
    for (path, schemas) in
        [("schemas", &root["components"]["schemas"]), ("definitions", &root["definitions"])]
    {
        members(schemas).try_for_each(|(name, schema)| checker.schema(schema, &[path, name]))?;
    }
    Ok(checker.facts)
}

impl Checker<'_> {
    fn fail(&self, path: &[&str], message: String) -> Outcome {
        Err(SchemaError::at(self.text, path, message))
    }

    /// It may be a reference.
    fn object(&mut self, value: &Value, path: &[&str]) -> Outcome {
        match value.get("$ref").map(|it| it.as_str().unwrap_or("#?")) {
            _ if !value.is_object() => {
                self.fail(path, format!("`{}` must be an object", path[path.len() - 1]))
            }
            Some(reference) if !reference.starts_with('#') => {
                self.facts.foreign_reference.get_or_insert_with(|| reference.to_owned());
                Ok(())
            }
            Some(reference) if target(self.root, reference).is_none() => {
                self.fail(&at(path, &["$ref"]), format!("the `$ref` {} leads nowhere", value["$ref"]))
            }
            _ => Ok(()),
        }
    }

    fn responses(&mut self, responses: &Value, path: &[&str]) -> Outcome {
        self.object(responses, path)?;
        for (status, response) in members(responses).filter(|(key, _)| !key.starts_with("x-")) {
            self.object(response, &at(path, &[status]))?;
            for (kind, holder) in members(&response["content"]).chain([("schema", response)]) {
                if let Some(schema) = holder.get("schema") {
                    self.schema(schema, &at(path, &[status, kind, "schema"]))?;
                }
            }
        }
        Ok(())
    }

    fn schema(&mut self, schema: &Value, path: &[&str]) -> Outcome {
        if schema.is_boolean() {
            return Ok(());
        }
        self.object(schema, path)?;
        self.facts.lists_required_fields |= schema["required"].is_array();
        for (key, value) in members(schema) {
            let own = &at(path, &[key]);
            let listed = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            match key {
                "allOf" | "oneOf" | "anyOf" | "enum" if !value.is_array() => {
                    self.fail(own, format!("`{key}` must be a list"))?
                }
                "properties" if !value.is_object() => {
                    self.fail(own, "`properties` must be an object".into())?
                }
                "properties" => {
                    members(value).try_for_each(|(name, it)| self.schema(it, &at(own, &[name])))?
                }
                "allOf" | "oneOf" | "anyOf" | "items" | "additionalProperties" => {
                    listed.iter().try_for_each(|it| self.schema(it, own))?
                }
                "type" => {
                    if let Some(other) =
                        listed.iter().find(|it| !TYPES.contains(&it.as_str().unwrap_or("null")))
                    {
                        self.fail(own, format!("{other} is no type of a schema"))?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}
