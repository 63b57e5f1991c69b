//! Finds the project's OpenAPI and GraphQL schemas.

use std::fs;
use std::path::Path;

use crate::schemas::Language;

const DEEPEST_FOLDER: usize = 3;
const MOST_ENTRIES: usize = 20_000;
const NOT_SOURCE: [&str; 6] = ["node_modules", "vendor", "dist", "build", "target", "venv"];

/// The paths from `project` of the files that are named like a schema and can be read as one, each with its language.
pub fn find(project: &Path) -> Vec<(Language, String)> {
    let (mut found, mut folders, mut count) = (Vec::new(), vec![(String::new(), 0)], 0);
    while let Some((folder, depth)) = folders.pop().filter(|_| count < MOST_ENTRIES) {
        for entry in fs::read_dir(project.join(&folder)).into_iter().flatten().flatten() {
            count += 1;
            let (Ok(name), Ok(kind)) = (entry.file_name().into_string(), entry.file_type()) else { continue };
            let path = format!("{folder}{name}");
            if kind.is_dir()
                && depth < DEEPEST_FOLDER
                && !name.starts_with('.')
                && !NOT_SOURCE.contains(&&*name)
            {
                folders.push((format!("{path}/"), depth + 1));
            } else if let Some(language) = language_of(&name).filter(|_| kind.is_file())
                && fs::read_to_string(entry.path()).is_ok_and(|text| language.parse(&name, &text).is_ok())
            {
                found.push((language, path));
            }
        }
    }
    found.sort_by(|(_, one), (_, other)| one.cmp(other));
    found
}

fn language_of(name: &str) -> Option<Language> {
    let name = name.to_lowercase();
    let (stem, extension) = name.rsplit_once('.')?;
    match extension {
        "graphql" | "graphqls" | "gql" => Some(Language::GraphQl),
        "json" | "yaml" | "yml" if ["openapi", "swagger", "api-docs"].iter().any(|it| stem.contains(it)) => {
            Some(Language::OpenApi)
        }
        "json" if stem.contains("schema") || stem.contains("introspection") => Some(Language::GraphQl),
        "yaml" | "yml" if stem == "api" || stem == "schema" => Some(Language::OpenApi),
        _ => None,
    }
}
