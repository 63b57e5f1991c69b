//! What a document's markup says about the scripts that it will load.

use std::collections::HashMap;

use encoding_rs::Encoding;
use foreclick_model::ImportRule;
use scraper::{Html, Selector};
use serde_json::Value;
use url::Url;

pub struct Markup {
    /// The classic scripts, with the `charset` of each.
    pub classic_scripts: HashMap<Url, Option<&'static Encoding>>,
    pub import_rules: Vec<ImportRule>,
    /// The text of each import map that pins modules by their hashes.
    pub pinning_maps: Vec<String>,
}

impl Markup {
    pub fn read(text: &str, url: &Url) -> Self {
        let selector = |text| Selector::parse(text).expect("the selector is valid");
        let html = Html::parse_document(text);
        let base =
            html.select(&selector("base[href]")).next().and_then(|base| url.join(base.attr("href")?).ok());
        let base = base.as_ref().unwrap_or(url);
        let classic_scripts = html
            .select(&selector("script[src]:not([type=module i]), link[rel~=preload i][as=script i]"))
            .filter_map(|tag| {
                let url = base.join(tag.attr("src").or(tag.attr("href"))?).ok()?;
                Some((url, tag.attr("charset").and_then(|label| Encoding::for_label(label.as_bytes()))))
            })
            .collect();

        let mut markup = Self { classic_scripts, import_rules: Vec::new(), pinning_maps: Vec::new() };
        for tag in html.select(&selector("script[type=importmap i]")) {
            let text: String = tag.text().collect();
            let Ok(map) = serde_json::from_str::<Value>(&text) else { continue };
            markup.import_rules.extend(rules("", &map["imports"], base));
            for (scope, imports) in map["scopes"].as_object().into_iter().flatten() {
                markup
                    .import_rules
                    .extend(base.join(scope).iter().flat_map(|it| rules(it.as_str(), imports, base)));
            }
            markup.pinning_maps.extend(map.get("integrity").map(|_| text));
        }
        markup
    }
}

fn rules(scope: &str, imports: &Value, base: &Url) -> Vec<ImportRule> {
    let rule = |(specifier, url): (&String, &Value)| {
        let is_relative = ["/", "./", "../"].iter().any(|start| specifier.starts_with(start));
        let specifier = if is_relative { base.join(specifier).ok()?.into() } else { specifier.clone() };
        Some(ImportRule { scope: scope.to_owned(), specifier, url: base.join(url.as_str()?).ok()?.into() })
    };
    imports.as_object().into_iter().flatten().filter_map(rule).collect()
}
