//! What a GraphQL schema allows in the reply to a query.

mod read;

use std::collections::HashMap;

use foreclick_model::Change;
use graphql_parser::query::{
    Definition, Document, OperationDefinition, Selection, SelectionSet, TypeCondition,
};

pub use self::read::INTROSPECTION_QUERY;
use crate::schema::Rules;

/// Fragments may spread each other.
const DEEPEST_FRAGMENT: usize = 8;
const MOST_MEMBERS: usize = 12;

type Selections = SelectionSet<'static, String>;

#[derive(Debug, Default)]
pub struct GraphQl {
    query_type: String,
    mutation_type: String,
    /// By the name of each object type and interface.
    fields: HashMap<String, HashMap<String, Type>>,
    enums: HashMap<String, Vec<String>>,
}

#[derive(Debug)]
struct Type {
    is_nullable: bool,
    kind: Kind,
}

#[derive(Debug)]
enum Kind {
    Named(String),
    List(Box<Type>),
}

impl Type {
    fn name(&self) -> &str {
        match &self.kind {
            Kind::Named(name) => name,
            Kind::List(item) => item.name(),
        }
    }
}

struct Query<'a> {
    schema: &'a GraphQl,
    document: &'a Document<'static, String>,
}

impl GraphQl {
    /// `None` unless the schema has a field that the operation asks for.
    pub fn rules(&self, document: Document<'static, String>, name: Option<&str>) -> Option<Rules<'_>> {
        let (root, selections) = document.definitions.iter().find_map(|definition| {
            let (root, own, selections) = match definition {
                Definition::Operation(OperationDefinition::SelectionSet(it)) => (&self.query_type, None, it),
                Definition::Operation(OperationDefinition::Query(it)) => {
                    (&self.query_type, it.name.as_deref(), &it.selection_set)
                }
                Definition::Operation(OperationDefinition::Mutation(it)) => {
                    (&self.mutation_type, it.name.as_deref(), &it.selection_set)
                }
                _ => return None,
            };
            (name.is_none() || name == own).then(|| (root.as_str(), selections.clone()))
        })?;
        let query = Query { schema: self, document: &document };
        if query.fields(root, &selections, 0).is_empty() {
            return None;
        }
        Some(Box::new(move |path| {
            Query { schema: self, document: &document }.changes(root, &selections, path)
        }))
    }
}

impl<'a> Query<'a> {
    /// The key that each selected field has in the reply, its type, and what is selected of it.
    fn fields(
        &self,
        owner: &str,
        selections: &'a Selections,
        depth: usize,
    ) -> Vec<(&'a str, &'a Type, &'a Selections)> {
        let mut all = Vec::new();
        for selection in selections.items.iter().filter(|_| depth <= DEEPEST_FRAGMENT) {
            let (condition, inner) = match selection {
                Selection::Field(field) => {
                    let own = self.schema.fields.get(owner).and_then(|fields| fields.get(&field.name));
                    let key = field.alias.as_deref().unwrap_or(&field.name);
                    all.extend(own.map(|own| (key, own, &field.selection_set)));
                    continue;
                }
                Selection::InlineFragment(it) => (it.type_condition.as_ref(), &it.selection_set),
                Selection::FragmentSpread(spread) => {
                    let fragment = self.document.definitions.iter().find_map(|definition| match definition {
                        Definition::Fragment(it) if it.name == spread.fragment_name => Some(it),
                        _ => None,
                    });
                    let Some(fragment) = fragment else { continue };
                    (Some(&fragment.type_condition), &fragment.selection_set)
                }
            };
            all.extend(self.fields(
                condition.map_or(owner, |TypeCondition::On(name)| name),
                inner,
                depth + 1,
            ));
        }
        all
    }

    fn changes(&self, root: &'a str, selections: &'a Selections, path: &[String]) -> Option<Vec<Change>> {
        let mut keys = path.iter();
        if keys.next().is_some_and(|key| key != "data") {
            return None;
        }
        let (mut scopes, mut current, mut is_a_row) = (vec![(root, selections)], None::<&Type>, false);
        for key in keys {
            is_a_row = false;
            if let Some(Type { kind: Kind::List(item), .. }) = current {
                (current, is_a_row) = (Some(&**item), true);
                continue;
            }
            let mut fields = Vec::from_iter(scopes.iter().flat_map(|(owner, it)| self.fields(owner, it, 0)));
            fields.retain(|(name, ..)| name == key);
            current = Some(fields.first()?.1);
            scopes = fields.into_iter().map(|(_, own, inner)| (own.name(), inner)).collect();
        }
        let Some(Type { is_nullable, kind }) = current else { return Some(Vec::new()) };
        // Most schemas leave the rows of a list nullable only because that is the default.
        let mut changes = Vec::from_iter((*is_nullable && !is_a_row).then(Change::null));
        match kind {
            Kind::List(_) => changes.extend([0, 1].map(|rows| Change::Keep { rows })),
            Kind::Named(name) => {
                let members = self.schema.enums.get(name).into_iter().flatten().take(MOST_MEMBERS);
                changes.extend(members.map(|it| Change::Set { json: serde_json::json!(it).to_string() }));
            }
        }
        Some(changes)
    }
}
