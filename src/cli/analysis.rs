//! The options that say what the analysis looks for.

use std::sync::Arc;

use clap::{Args, ValueHint};
use foreclick_analyzer::{Declared, Settings};
use foreclick_model::Rule;
use foreclick_replies::Schema;

use super::ResultOptions;

#[derive(Args)]
#[command(next_help_heading = "Analysis")]
pub struct AnalysisOptions {
    /// An OpenAPI or Swagger document, as JSON or YAML, that says what the server may answer; may repeat
    #[arg(long, value_name = "FILE_OR_URL", value_hint = ValueHint::AnyPath)]
    pub openapi: Vec<String>,
    /// The same for GraphQL: a schema, the result of an introspection, or an endpoint to ask for one; may repeat
    #[arg(long, value_name = "FILE_OR_URL", value_hint = ValueHint::AnyPath)]
    pub graphql: Vec<String>,
    /// A function whose result is untrusted text, such as `api.readComment`; may repeat
    #[arg(long, value_name = "FUNCTION", value_parser = function)]
    pub source: Vec<String>,
    /// A function that treats its arguments as markup or code; may repeat
    #[arg(long, value_name = "FUNCTION", value_parser = function)]
    pub sink: Vec<String>,
    /// A function whose result is a secret; may repeat
    #[arg(long, value_name = "FUNCTION", value_parser = function)]
    pub secret_source: Vec<String>,
    /// A function that must get no secret; may repeat
    #[arg(long, value_name = "FUNCTION", value_parser = function)]
    pub secret_sink: Vec<String>,
    /// A function whose result is safe for any sink; may repeat
    #[arg(long, value_name = "FUNCTION", value_parser = function)]
    pub sanitizer: Vec<String>,
    /// Tell the calls of a function apart by their last K call sites only, for comparison with k-CFA
    #[arg(long, value_name = "K")]
    pub context_depth: Option<usize>,
}

impl AnalysisOptions {
    /// Rules that are off cost no time.
    pub fn settings(&self, results: &ResultOptions, schemas: Vec<Arc<Schema>>) -> Settings {
        let policy = results.policy();
        let is_on = |rule: Rule| policy.level_of(rule) != Some(None);
        let lists = [
            (&self.sanitizer, Declared::Sanitizer),
            (&self.source, Declared::Source),
            (&self.sink, Declared::Sink),
            (&self.secret_source, Declared::SecretSource),
            (&self.secret_sink, Declared::SecretSink),
        ];
        Settings {
            schemas,
            follows_flows: Rule::ALL.into_iter().any(|rule| rule.is_of_a_flow() && is_on(rule)),
            follows_events: results.graph.is_some()
                || Rule::ALL.into_iter().any(|rule| rule.is_of_an_absence() && is_on(rule)),
            context_depth: self.context_depth,
            declared: lists
                .into_iter()
                .flat_map(|(names, role)| names.iter().map(move |name| (name.clone(), role)))
                .collect(),
        }
    }
}

pub fn function(text: &str) -> Result<String, String> {
    let is_name =
        |part: &str| !part.is_empty() && part.chars().all(|it| it.is_alphanumeric() || "_$#".contains(it));
    match text.split('.').all(is_name) {
        true => Ok(text.to_owned()),
        false => {
            Err("give a function as its calls name it, with no parentheses, such as `api.readComment`".into())
        }
    }
}
