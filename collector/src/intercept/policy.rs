//! Keeps a Content Security Policy that pins scripts by their hashes true of the instrumented ones.
//!
//! It allows nothing that the policy would have refused.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use sha2::{Digest, Sha256, Sha384, Sha512};

/// Stands in for an `integrity` that the policy lists.
const NONCE: &str = "foreclick-integrity";

pub struct Policy {
    /// The document's headers and markup, if they list any hash.
    text: Option<String>,
    /// Each source that the policy lists, with the one to list beside it.
    additions: Vec<(String, String)>,
}

impl Policy {
    pub fn new(headers: &str, html: &str) -> Self {
        let has_meta = html.to_ascii_lowercase().contains("content-security-policy");
        let text = format!("{headers} {}", if has_meta { html } else { "" });
        let pins = ["sha256-", "sha384-", "sha512-"].iter().any(|hash| text.contains(hash));
        Self { text: pins.then_some(text), additions: Vec::new() }
    }

    pub fn pins_scripts(&self) -> bool {
        self.text.is_some()
    }

    /// Allows `code` wherever `original` is allowed.
    pub fn follow(&mut self, original: &str, code: &str) {
        let Some(text) = &self.text else { return };
        for (before, after) in hashes(original).into_iter().zip(hashes(code)) {
            // A policy may use either alphabet.
            let spellings = [before.replace('+', "-").replace('/', "_"), before];
            if let Some(listed) = spellings.into_iter().find(|hash| text.contains(hash)) {
                self.additions.push((listed, after));
            }
        }
    }

    /// The attribute that lets a script run which the policy knows by its `integrity`.
    pub fn in_place_of(&mut self, integrity: &str) -> Option<String> {
        let text = self.text.as_ref()?;
        let listed = integrity.split_ascii_whitespace().find(|hash| text.contains(&format!("'{hash}'")))?;
        self.additions.push((listed.to_owned(), format!("nonce-{NONCE}")));
        Some(format!("nonce=\"{NONCE}\""))
    }

    /// A header, or a document with a `<meta>` tag.
    pub fn amend(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for (listed, added) in &self.additions {
            for quote in ["'", "&#39;", "&#x27;", "&apos;"] {
                let source = format!("{quote}{listed}{quote}");
                text = text.replace(&source, &format!("{source} {quote}{added}{quote}"));
            }
        }
        text
    }
}

/// Of a script as the HTML parser gives it.
fn hashes(script: &str) -> [String; 3] {
    let script = script.replace("\r\n", "\n").replace('\r', "\n");
    [
        format!("sha256-{}", BASE64_STANDARD.encode(Sha256::digest(&script))),
        format!("sha384-{}", BASE64_STANDARD.encode(Sha384::digest(&script))),
        format!("sha512-{}", BASE64_STANDARD.encode(Sha512::digest(&script))),
    ]
}
