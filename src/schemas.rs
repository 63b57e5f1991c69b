//! Reads the schemas that `--openapi` and `--graphql` name.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use foreclick_collector::{Options, is_on_this_machine};
use foreclick_nightly::text_file;
use foreclick_replies::{INTROSPECTION_QUERY, Schema, SchemaError};
use foreclick_scan::without_credentials;
use url::Url;

use crate::cli::AnalysisOptions;

const TIMEOUT: Duration = Duration::from_secs(30);
const MOST_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    OpenApi,
    GraphQl,
}

impl Language {
    pub fn option(self) -> &'static str {
        match self {
            Self::OpenApi => "openapi",
            Self::GraphQl => "graphql",
        }
    }

    pub fn parse(self, name: &str, text: &str) -> Result<Schema, SchemaError> {
        match self {
            Self::OpenApi => Schema::openapi(name, text),
            Self::GraphQl => Schema::graphql(name, text),
        }
    }
}

fn sources(options: &AnalysisOptions) -> impl Iterator<Item = (Language, &String)> {
    let openapi = options.openapi.iter().map(|source| (Language::OpenApi, source));
    openapi.chain(options.graphql.iter().map(|source| (Language::GraphQl, source)))
}

/// They need no server, so a fault in one is told before that is started.
pub fn from_files(options: &AnalysisOptions) -> Result<Vec<Arc<Schema>>> {
    let read = |(language, source): (Language, &String)| {
        let path = Path::new(source);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let schema = language.parse(&name, &text_file::read(path)?);
        schema.map(Arc::new).map_err(|error| anyhow!("--{}: {source}:{error}", language.option()))
    };
    sources(options).filter(|(_, source)| !source.contains("://")).map(read).collect()
}

pub async fn from_servers(options: &AnalysisOptions, settings: &Options) -> Result<Vec<Arc<Schema>>> {
    let mut all = Vec::new();
    for (language, source) in sources(options).filter(|(_, source)| source.contains("://")) {
        let option = language.option();
        let url = Url::parse(source).with_context(|| format!("--{option} is neither a file nor a URL"))?;
        let mut shown = without_credentials(&url);
        shown.set_query(None);
        let schema =
            download(language, &url, settings).await.with_context(|| format!("--{option} {shown}"))?;
        all.push(Arc::new(schema.map_err(|error| anyhow!("--{option}: {shown}:{error}"))?));
    }
    Ok(all)
}

/// A GraphQL address that has no schema to fetch is asked for an introspection.
async fn download(language: Language, url: &Url, settings: &Options) -> Result<Result<Schema, SchemaError>> {
    if url.scheme() != "http" {
        bail!("only an http:// address can be read; save the schema to a file, and give that");
    } else if settings.offline && !is_on_this_machine(url) {
        bail!("it is not on this machine, and --offline is given; save the schema to a file, and give that");
    }
    let builder = reqwest::Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none());
    let client = builder.timeout(TIMEOUT).build()?;
    let headers = if url.origin() == settings.target.origin() { &settings.access.headers[..] } else { &[] };
    let fetched =
        text_of(client.get(url.clone()), headers).await.map(|text| language.parse(url.path(), &text));
    let is_a_file = url.path().rsplit('/').next().is_some_and(|name| name.contains('.'));
    if language == Language::OpenApi || is_a_file || matches!(fetched, Ok(Ok(_))) {
        return fetched;
    }
    let query = serde_json::json!({ "query": INTROSPECTION_QUERY }).to_string();
    let request = client.post(url.clone()).header("content-type", "application/json").body(query);
    Ok(language.parse(url.path(), &text_of(request, headers).await?))
}

async fn text_of(request: reqwest::RequestBuilder, headers: &[(String, String)]) -> Result<String> {
    let request = headers.iter().fold(request, |request, (name, value)| request.header(name, value));
    let mut response = request.send().await.map_err(reqwest::Error::without_url)?;
    if !response.status().is_success() {
        bail!("the server answered with status {}", response.status());
    }
    let mut bytes = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(reqwest::Error::without_url)? {
        bytes.extend_from_slice(&chunk);
        if bytes.len() > MOST_BYTES {
            bail!("it is longer than {} MB", MOST_BYTES >> 20);
        }
    }
    String::from_utf8(bytes).map_err(|_| anyhow!("it is not text in UTF-8"))
}
