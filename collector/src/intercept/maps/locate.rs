//! Finds a script's source map.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::percent_decode_str;
use url::Url;

const LONGEST_WRITTEN_LINE: usize = 1000;

/// The address in a script's last `sourceMappingURL` comment.
pub fn reference(text: &str) -> Option<&str> {
    directive(text, "sourceMappingURL")
}

/// The value of a directive among the comments that end a script.
pub fn directive<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    for line in text.lines().rev().map(str::trim).filter(|line| !line.is_empty()) {
        let found =
            ["//# ", "//@ ", "/*# "].iter().find_map(|start| line.rsplit_once(&format!("{start}{name}=")));
        // In a string, a quote follows.
        if let Some(value) = found.map(|(_, value)| value.trim_end_matches("*/").trim())
            && !value.is_empty()
            && !value.contains(['"', '\'', '`', ' '])
        {
            return Some(value);
        }
        if !line.starts_with("//") && !line.starts_with("/*") {
            break;
        }
    }
    None
}

/// Where a bundler puts the map of a minified script if it is told to leave out the comment that names it.
pub fn hidden_address(script: &Url, text: &str) -> Option<Url> {
    let mut address = script.clone();
    address.set_path(&format!("{}.map", script.path()));
    address.set_query(None);
    text.lines().any(|line| line.len() > LONGEST_WRITTEN_LINE).then_some(address)
}

/// The content of a `data:` URL.
pub fn inline_content(reference: &str) -> Option<Vec<u8>> {
    let (kind, content) = reference.strip_prefix("data:")?.split_once(',')?;
    let content = percent_decode_str(content).collect();
    let lenient = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    if kind.ends_with(";base64") {
        GeneralPurpose::new(&base64::alphabet::STANDARD, lenient).decode(content).ok()
    } else {
        Some(content)
    }
}
