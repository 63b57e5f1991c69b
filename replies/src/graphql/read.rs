//! Reads a GraphQL schema from its own language, or from the result of an introspection.

use std::collections::HashSet;

use graphql_parser::schema::{self, Definition, Field, TypeDefinition, TypeExtension, parse_schema};
use serde_json::Value;

use super::{GraphQl, Kind, Type};
use crate::schema::SchemaError;

/// Asks a server for all that is read here.
pub const INTROSPECTION_QUERY: &str = "{ __schema { queryType { name } mutationType { name } types { name \
    enumValues(includeDeprecated: true) { name } fields(includeDeprecated: true) { name type { ...Layer ofType { ...Layer \
    ofType { ...Layer ofType { ...Layer ofType { ...Layer ofType { ...Layer } } } } } } } } } } \
    fragment Layer on __Type { kind name }";

const SCALARS: [&str; 5] = ["Boolean", "Float", "ID", "Int", "String"];

impl GraphQl {
    pub fn parse(text: &str) -> Result<Self, SchemaError> {
        let text = text.trim_start_matches('\u{feff}');
        let schema = if text.trim_start().starts_with('{') { introspected(text) } else { written(text) }?;
        match schema.fields.contains_key(&schema.query_type) {
            true => Ok(schema),
            false => Err(SchemaError { line: 1, message: format!("it has no type `{}`", schema.query_type) }),
        }
    }
}

fn written(text: &str) -> Result<GraphQl, SchemaError> {
    let document = parse_schema::<String>(text).map_err(|error| {
        // The parser gives its position only as text: "Parse error at 3:7".
        let text = error.to_string();
        let (head, details) = text.split_once('\n').unwrap_or((&text, ""));
        let line = head.rsplit(' ').next().and_then(|it| it.split(':').next()?.parse().ok());
        let details = Vec::from_iter(details.lines()).join("; ");
        SchemaError { line: line.unwrap_or(1), message: format!("it is no GraphQL schema: {details}") }
    })?;
    let mut schema =
        GraphQl { query_type: "Query".into(), mutation_type: "Mutation".into(), ..GraphQl::default() };
    let (mut names, mut all_fields) = (HashSet::from(SCALARS), Vec::<(&String, &Vec<Field<String>>)>::new());
    for definition in &document.definitions {
        let (name, values) = match definition {
            Definition::SchemaDefinition(it) => {
                schema.query_type = it.query.clone().unwrap_or(schema.query_type);
                schema.mutation_type = it.mutation.clone().unwrap_or(schema.mutation_type);
                continue;
            }
            Definition::TypeDefinition(TypeDefinition::Object(schema::ObjectType {
                name, fields, ..
            }))
            | Definition::TypeDefinition(TypeDefinition::Interface(schema::InterfaceType {
                name,
                fields,
                ..
            }))
            | Definition::TypeExtension(TypeExtension::Object(schema::ObjectTypeExtension {
                name,
                fields,
                ..
            })) => {
                all_fields.push((name, fields));
                (name, None)
            }
            Definition::TypeDefinition(TypeDefinition::Enum(it)) => (&it.name, Some(&it.values)),
            Definition::TypeExtension(TypeExtension::Enum(it)) => (&it.name, Some(&it.values)),
            Definition::TypeDefinition(TypeDefinition::Scalar(it)) => (&it.name, None),
            Definition::TypeDefinition(TypeDefinition::Union(it)) => (&it.name, None),
            _ => continue,
        };
        names.insert(name);
        if let Some(values) = values {
            schema.enums.entry(name.clone()).or_default().extend(values.iter().map(|it| it.name.clone()));
        }
    }
    for (owner, fields) in all_fields {
        for field in fields {
            let own = type_of(&field.field_type);
            if !names.contains(own.name()) {
                let message = format!("the type `{}` is not defined", own.name());
                return Err(SchemaError { line: field.position.line, message });
            }
            schema.fields.entry(owner.clone()).or_default().insert(field.name.clone(), own);
        }
    }
    Ok(schema)
}

fn type_of(written: &schema::Type<String>) -> Type {
    match written {
        schema::Type::NamedType(name) => Type { is_nullable: true, kind: Kind::Named(name.clone()) },
        schema::Type::ListType(item) => Type { is_nullable: true, kind: Kind::List(type_of(item).into()) },
        schema::Type::NonNullType(inner) => Type { is_nullable: false, ..type_of(inner) },
    }
}

fn introspected(text: &str) -> Result<GraphQl, SchemaError> {
    let json: Value = serde_json::from_str(text).map_err(|error| SchemaError::of_json(&error))?;
    let root = &json.get("data").unwrap_or(&json)["__schema"];
    let Some(types) = root["types"].as_array() else {
        let message = "it has no `__schema` with `types`, so it is no result of an introspection".into();
        return Err(SchemaError::at(text, &["__schema"], message));
    };
    let name = |json: &Value| json["name"].as_str().unwrap_or_default().to_owned();
    let (query_type, mutation_type) = (name(&root["queryType"]), name(&root["mutationType"]));
    let mut schema = GraphQl { query_type, mutation_type, ..GraphQl::default() };
    for own in types {
        if let Some(fields) = own["fields"].as_array() {
            schema
                .fields
                .insert(name(own), fields.iter().map(|it| (name(it), type_in(&it["type"]))).collect());
        } else if let Some(values) = own["enumValues"].as_array() {
            schema.enums.insert(name(own), values.iter().map(name).collect());
        }
    }
    Ok(schema)
}

fn type_in(json: &Value) -> Type {
    match json["kind"].as_str() {
        Some("NON_NULL") => Type { is_nullable: false, ..type_in(&json["ofType"]) },
        Some("LIST") => Type { is_nullable: true, kind: Kind::List(type_in(&json["ofType"]).into()) },
        _ => Type { is_nullable: true, kind: Kind::Named(json["name"].as_str().unwrap_or_default().into()) },
    }
}
