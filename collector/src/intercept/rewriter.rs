//! Turns the body of a response into its instrumented form. Each script is instrumented once.

use std::collections::HashMap;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};
use foreclick_instrumentor::{Exits, ParseError, instrument_inline, instrument_script, rewrite_document};
use foreclick_model::{NoticeKind, Role, ScriptId, ScriptKind};
use scraper::{Html, Selector};
use url::Url;

use super::{charset, role};
use crate::journal::{Resource, ScriptKey, SharedJournal, file_name};

pub struct Body {
    pub url: Url,
    pub content_type: String,
    pub bytes: Vec<u8>,
}

/// Its methods block, and it hands out script ids, so one thread at a time holds it.
pub struct Rewriter {
    journal: SharedJournal,
    target: Url,
    exits: Exits,
    /// That of the current document, which its classic scripts inherit.
    encoding: &'static Encoding,
    /// The classic scripts in the current document's markup, with the `charset` of each.
    classic_scripts: HashMap<Url, Option<&'static Encoding>>,
}

impl Rewriter {
    pub fn new(journal: SharedJournal, target: Url, exits: Exits) -> Self {
        Self { journal, target, exits, encoding: UTF_8, classic_scripts: HashMap::new() }
    }

    /// `None` if the document needs no change. `policy` is its `Content-Security-Policy`.
    pub fn document(&mut self, body: Body, policy: &str) -> Option<Body> {
        let (text, encoding, _) = charset::of_document(&body.content_type, &body.bytes).decode(&body.bytes);
        let resource = Resource { url: body.url, text: text.into() };
        let lowercase = resource.text.to_ascii_lowercase();
        self.encoding = encoding;
        self.classic_scripts = classic_scripts(&resource);

        let pins_hashes =
            |policy: &str| ["'sha256-", "'sha384-", "'sha512-"].iter().any(|hash| policy.contains(hash));
        let is_pinned =
            pins_hashes(policy) || (lowercase.contains("content-security-policy") && pins_hashes(&lowercase));
        let mut occurrences: HashMap<String, usize> = HashMap::new();
        let rewritten = rewrite_document(&resource.text, |script| {
            if is_pinned {
                let message =
                    "its inline scripts were not analysed, because its security policy pins their text";
                self.journal.lock().notice(
                    NoticeKind::Incomplete,
                    Some(file_name(&resource.url)),
                    message.into(),
                );
                return None;
            }
            let occurrence =
                *occurrences.entry(script.text.to_owned()).and_modify(|count| *count += 1).or_default();
            let key = ScriptKey {
                path: file_name(&resource.url),
                kind: script.kind,
                text: script.text.into(),
                occurrence,
            };
            let id = self.instrument(key, &resource, Some(script.offset));
            self.journal.lock().sources.code(id).map(|code| code.to_string())
        });
        self.journal.lock().sources.add_document(&resource);
        if rewritten == *resource.text {
            return None;
        }

        // The document keeps its encoding if it can, because its forms and style sheets inherit it.
        let (bytes, encoding) = match encoding.encode(&rewritten) {
            (bytes, encoding, false) => (bytes.into_owned(), encoding),
            _ => (rewritten.into_bytes(), UTF_8),
        };
        Some(Body {
            url: resource.url,
            content_type: format!("text/html; charset={}", encoding.name()),
            bytes,
        })
    }

    /// Whether the current document's markup asks for `url` as a classic script.
    pub fn is_classic(&self, url: &Url) -> bool {
        self.classic_scripts.contains_key(url)
    }

    /// `None` if the script does not parse.
    pub fn script(&mut self, body: Body, kind: ScriptKind) -> Option<Body> {
        let text = if kind == ScriptKind::Module {
            UTF_8.decode_with_bom_removal(&body.bytes).0
        } else {
            let on_tag = self.classic_scripts.get(&body.url).copied().flatten();
            charset::declared(&body.content_type).or(on_tag).unwrap_or(self.encoding).decode(&body.bytes).0
        };
        let resource = Resource { url: body.url, text: text.into() };
        let key = ScriptKey {
            path: file_name(&resource.url),
            kind,
            text: Arc::clone(&resource.text),
            occurrence: 0,
        };
        let id = self.instrument(key, &resource, None);

        let sources = &mut self.journal.lock().sources;
        sources.served(&resource.url, id);
        // The type stays, so that the browser refuses what it would have refused.
        let essence = body.content_type.split(';').next().filter(|essence| !essence.is_empty());
        let content_type = format!("{}; charset=utf-8", essence.unwrap_or("text/javascript"));
        Some(Body { bytes: sources.code(id)?.as_bytes().to_vec(), url: resource.url, content_type })
    }

    /// `offset` is where an inline script starts in its document.
    fn instrument(&self, key: ScriptKey, resource: &Resource, offset: Option<u32>) -> ScriptId {
        let id = {
            let sources = &self.journal.lock().sources;
            match sources.find(&key) {
                Some(id) => return id,
                None => sources.next_id(),
            }
        };
        let role =
            if offset.is_some() { Role::App } else { role::classify(&resource.url, &self.target, &key.text) };
        let instrument = if offset.is_some() { instrument_inline } else { instrument_script };
        let (instrumented, error) = match instrument(id, &key.text, key.kind, role, self.exits) {
            Ok(instrumented) => (Some(instrumented), None),
            Err(error) => (None, Some(error)),
        };

        let offset = offset.unwrap_or(0);
        let mut journal = self.journal.lock();
        let file = journal.sources.add_script(key, resource, offset, role, instrumented).file.clone();
        if let Some(ParseError { message, offset: within }) = error {
            let line = 1 + resource
                .text
                .bytes()
                .take((offset + within) as usize)
                .filter(|&byte| byte == b'\n')
                .count();
            let message = format!("it does not parse at line {line} ({message}), so it was served as it is");
            journal.notice(NoticeKind::UnparsedScript, Some(file), message);
        }
        id
    }
}

fn classic_scripts(document: &Resource) -> HashMap<Url, Option<&'static Encoding>> {
    let selector = |text| Selector::parse(text).expect("the selector is valid");
    let html = Html::parse_document(&document.text);
    let base = html
        .select(&selector("base[href]"))
        .next()
        .and_then(|base| document.url.join(base.attr("href")?).ok());
    html.select(&selector("script[src]:not([type=module i]), link[rel~=preload i][as=script i]"))
        .filter_map(|tag| {
            let url =
                base.as_ref().unwrap_or(&document.url).join(tag.attr("src").or(tag.attr("href"))?).ok()?;
            Some((url, tag.attr("charset").and_then(|label| Encoding::for_label(label.as_bytes()))))
        })
        .collect()
}
