//! What a JSON schema says of one value, once its references and its `allOf` are followed and a branch is chosen.

use serde_json::{Map, Value, json};

use super::target;

/// Schemas may refer to themselves.
pub const DEEPEST: usize = 24;
/// Below this depth an example has only the fields that it must.
const DEEPEST_OPTIONAL_FIELD: usize = 2;
const DEEPEST_EXAMPLE: usize = 6;

#[derive(Default)]
pub struct Shape<'a> {
    /// Whether it says anything at all.
    pub is_described: bool,
    pub is_nullable: bool,
    pub has_default: bool,
    /// Those of an enum, without null.
    pub members: Vec<&'a Value>,
    pub required: Vec<&'a str>,
    pub items: Vec<&'a Value>,
    pub least_items: usize,
    /// The branches of a `oneOf` or an `anyOf` that the value does not take.
    pub other_branches: Vec<&'a Value>,
    types: Vec<&'a str>,
    properties: Vec<(&'a str, &'a Value)>,
    other_properties: Vec<&'a Value>,
    sample: Option<&'a Value>,
    format: &'a str,
    followed: Vec<&'a str>,
}

fn list(value: &Value) -> impl Iterator<Item = &Value> + Clone {
    value.as_array().into_iter().flatten()
}

impl<'a> Shape<'a> {
    /// All of the schemas hold. Without a value, the first branch of each choice is taken.
    pub fn of(root: &'a Value, schemas: &[&'a Value], value: Option<&Value>) -> Self {
        let mut shape = Self::default();
        schemas.iter().for_each(|schema| shape.add(root, schema, value));
        shape
    }

    fn add(&mut self, root: &'a Value, schema: &'a Value, value: Option<&Value>) {
        if let Some(reference) = schema["$ref"].as_str().filter(|it| !self.followed.contains(it)) {
            self.followed.push(reference);
            target(root, reference).into_iter().for_each(|inner| self.add(root, inner, value));
        }
        list(&schema["allOf"]).for_each(|part| self.add(root, part, value));
        self.add_choice(root, list(&schema["oneOf"]).chain(list(&schema["anyOf"])).collect(), value);

        let types = list(&schema["type"]).chain([&schema["type"]]).filter_map(Value::as_str);
        let members = Vec::from_iter(list(&schema["enum"]).chain(schema.get("const")));
        self.is_nullable |= schema["nullable"] == true
            || schema["x-nullable"] == true
            || types.clone().any(|name| name == "null")
            || members.iter().any(|member| member.is_null());
        self.types.extend(types.filter(|name| *name != "null"));
        // A part of an `allOf` may narrow the enum of another.
        if self.members.is_empty() {
            self.members.extend(members.into_iter().filter(|member| !member.is_null()));
        } else if !members.is_empty() {
            self.members.retain(|member| members.contains(member));
        }
        self.has_default |= schema.get("default").is_some();
        self.required.extend(list(&schema["required"]).filter_map(Value::as_str));
        self.properties
            .extend(schema["properties"].as_object().into_iter().flatten().map(|(key, it)| (&**key, it)));
        self.other_properties.extend(schema.get("additionalProperties").filter(|it| it.is_object()));
        self.items.extend(schema.get("items").filter(|it| it.is_object()));
        let least =
            schema["minItems"].as_u64().map_or(list(&schema["prefixItems"]).count(), |it| it as usize);
        self.least_items = self.least_items.max(least);
        self.sample = self.sample.or(schema.get("example")).or(list(&schema["examples"]).next());
        self.format = schema["format"].as_str().unwrap_or(self.format);
        self.is_described = !self.types.is_empty()
            || !self.members.is_empty()
            || !self.properties.is_empty()
            || !self.items.is_empty();
    }

    fn add_choice(&mut self, root: &'a Value, branches: Vec<&'a Value>, value: Option<&Value>) {
        let mut shapes = Vec::new();
        for branch in branches {
            let mut shape = Self { followed: self.followed.clone(), ..Self::default() };
            shape.add(root, branch, value);
            self.is_nullable |= shape.is_nullable;
            if shape.is_described {
                shapes.push((value.map_or(0, |value| shape.fit(root, value)), branch));
            }
        }
        let best = shapes.iter().map(|(fit, _)| *fit).max();
        let Some(chosen) = shapes.iter().position(|(fit, _)| Some(*fit) == best) else { return };
        self.add(root, shapes.remove(chosen).1, value);
        self.other_branches.extend(shapes.into_iter().map(|(_, branch)| branch));
    }

    /// Higher for a branch that describes the value better, and negative for one that rules it out.
    fn fit(&self, root: &'a Value, value: &Value) -> isize {
        let is_of = |name: &&str| match *name {
            "object" => value.is_object(),
            "array" => value.is_array(),
            "string" => value.is_string(),
            "boolean" => value.is_boolean(),
            _ => value.is_number(),
        };
        let allows =
            |shape: &Shape, value: &Value| shape.members.is_empty() || shape.members.contains(&value);
        let present =
            Vec::from_iter(self.properties.iter().filter_map(|(key, it)| Some((*it, value.get(key)?))));
        let is_possible = (self.types.is_empty() || self.types.iter().any(is_of))
            && allows(self, value)
            && self.required.iter().all(|key| value.get(key).is_some())
            && present
                .iter()
                .all(|(schema, field)| !field.is_string() || allows(&Self::of(root, &[schema], None), field));
        if is_possible { present.len() as isize } else { -1 }
    }

    pub fn declares(&self, key: &str) -> bool {
        self.properties.iter().any(|(name, _)| *name == key)
    }

    pub fn schemas_of(&self, key: &str) -> Vec<&'a Value> {
        match self.declares(key) {
            true => self.properties.iter().filter(|(name, _)| *name == key).map(|(_, it)| *it).collect(),
            false => self.other_properties.clone(),
        }
    }
}

/// An ordinary value that all of the schemas allow.
pub fn example(root: &Value, schemas: &[&Value], depth: usize) -> Value {
    let shape = Shape::of(root, schemas, None);
    if let Some(&value) = shape.members.first().or(shape.sample.as_ref()) {
        return value.clone();
    } else if depth > DEEPEST_EXAMPLE {
        return Value::Null;
    }
    let implied = if shape.items.is_empty() { "object" } else { "array" };
    match (shape.types.first().copied().unwrap_or(implied), shape.format) {
        ("string", "date-time") => json!("2030-06-15T09:30:00Z"),
        ("string", "date") => json!("2030-06-15"),
        ("string", "uri" | "url") => json!("/"),
        ("string", _) => json!("text"),
        ("integer" | "number", _) => json!(1),
        ("boolean", _) => json!(false),
        ("array", _) => {
            let count = shape.least_items.clamp(usize::from(depth <= DEEPEST_OPTIONAL_FIELD), DEEPEST);
            Value::Array(if count == 0 {
                Vec::new()
            } else {
                vec![example(root, &shape.items, depth + 1); count]
            })
        }
        _ => {
            let keys = shape.properties.iter().map(|(key, _)| *key);
            let wanted = keys.filter(|key| depth <= DEEPEST_OPTIONAL_FIELD || shape.required.contains(key));
            let field = |key: &str| (key.to_owned(), example(root, &shape.schemas_of(key), depth + 1));
            Value::Object(Map::from_iter(wanted.map(field)))
        }
    }
}
