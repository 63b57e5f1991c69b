//! Replaces the scripts of an HTML document, and leaves every other byte as it is.

mod attributes;
mod events;
mod tags;

use std::collections::HashSet;
use std::ops::Range;

use foreclick_model::ScriptKind;
use html5ever::tokenizer::Tag;

use self::tags::{Content, StartTag};

/// A `<script>` element's text, or an `on...` attribute's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InlineScript<'a> {
    pub kind: ScriptKind,
    /// For an HTML `<script>`, a slice of the document. An attribute or an SVG `<script>` has its
    /// character references decoded, so what follows one is further on in the document than here.
    pub text: &'a str,
    /// The byte of the document at which the text starts.
    pub offset: u32,
}

/// Offers each script of the document to `replace`, in order. That returns code from
/// [`instrument_inline`](crate::instrument_inline), or `None` to leave the script alone.
///
/// It also drops `integrity` from the tags that fetch scripts, since those will be rewritten.
pub fn rewrite_document(html: &str, replace: impl FnMut(InlineScript) -> Option<String>) -> String {
    rewrite_document_with(html, |_| None, replace)
}

/// Like [`rewrite_document`]. `in_place_of` gets the value of each dropped `integrity`, and may give an attribute.
pub fn rewrite_document_with(
    html: &str,
    mut in_place_of: impl FnMut(&str) -> Option<String>,
    mut replace: impl FnMut(InlineScript) -> Option<String>,
) -> String {
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    for StartTag { tag, range, content } in tags::start_tags(html) {
        // Of the attributes that share a name, a browser keeps the first.
        let mut handlers = HashSet::new();
        for attribute in attributes::locate(html, range) {
            let name = html[attribute.name.clone()].to_ascii_lowercase();
            if name == "integrity" && fetches_script(&tag) {
                let other = value_of(&tag, &name).and_then(&mut in_place_of);
                edits.push((attribute.name.start..attribute.end, other.unwrap_or_default()));
            } else if events::is_handler_attribute(&name)
                && handlers.insert(name.clone())
                && let Some(value) = attribute.value
                && let Some(text) = value_of(&tag, &name)
                // `{{name}}` would parse as two blocks, but it is for a template engine.
                && !text.contains("{{")
                && let Some(code) = offer(&mut replace, ScriptKind::Handler, text, value.start)
            {
                let quoted = format!("=\"{}\"", code.replace('&', "&amp;").replace('"', "&quot;"));
                edits.push((attribute.name.end..attribute.end, quoted));
            }
        }
        let (Some(content), Some(kind)) = (content, script_kind(&tag)) else { continue };
        match content {
            Content::Raw(range) if value_of(&tag, "src").is_none() => {
                let code = offer(&mut replace, kind, &html[range.clone()], range.start);
                edits.extend(code.map(|code| (range, code)));
            }
            Content::Foreign(range, text)
                if value_of(&tag, "href").or(value_of(&tag, "xlink:href")).is_none() =>
            {
                let start = range.start + cdata_prefix(&html[range.clone()], &text);
                let code = offer(&mut replace, kind, &text, start);
                edits.extend(code.map(|code| (range, code.replace('&', "&amp;").replace('<', "&lt;"))));
            }
            _ => {}
        }
    }

    let mut rewritten = String::with_capacity(html.len());
    let mut copied = 0;
    for (range, replacement) in edits {
        rewritten.push_str(&html[copied..range.start]);
        rewritten.push_str(&replacement);
        copied = range.end;
    }
    rewritten + &html[copied..]
}

fn offer(
    replace: &mut impl FnMut(InlineScript) -> Option<String>,
    kind: ScriptKind,
    text: &str,
    offset: usize,
) -> Option<String> {
    let offset = u32::try_from(offset).ok().filter(|_| !text.trim().is_empty())?;
    replace(InlineScript { kind, text, offset })
}

/// How far the opening of a CDATA section shifts `text` within the markup that it was decoded from.
fn cdata_prefix(markup: &str, text: &str) -> usize {
    const OPENING: &str = "<![CDATA[";
    if markup.contains(OPENING) && !text.contains(OPENING) { OPENING.len() } else { 0 }
}

fn value_of<'a>(tag: &'a Tag, name: &str) -> Option<&'a str> {
    tag.attrs.iter().find(|attribute| &*attribute.name.local == name).map(|attribute| &*attribute.value)
}

fn fetches_script(tag: &Tag) -> bool {
    let has = |name, word: &str| {
        value_of(tag, name)
            .is_some_and(|value| value.split_ascii_whitespace().any(|it| it.eq_ignore_ascii_case(word)))
    };
    match &*tag.name {
        "script" => true,
        "link" => has("rel", "modulepreload") || (has("rel", "preload") && has("as", "script")),
        _ => false,
    }
}

/// How a browser runs this `<script>`, if it does: see "prepare the script element" in the HTML standard.
fn script_kind(tag: &Tag) -> Option<ScriptKind> {
    let declared = match (value_of(tag, "type"), value_of(tag, "language")) {
        (Some(""), _) | (None, None | Some("")) => "text/javascript".to_owned(),
        (Some(declared), _) => declared.trim_ascii().to_ascii_lowercase(),
        (None, Some(language)) => format!("text/{}", language.to_ascii_lowercase()),
    };
    if declared == "module" {
        return Some(ScriptKind::Module);
    }
    let is_javascript = matches!(
        declared.split_once('/')?,
        ("text" | "application", "javascript" | "ecmascript" | "x-javascript" | "x-ecmascript")
            | ("text", "jscript" | "livescript" | "javascript1.0" | "javascript1.1" | "javascript1.2")
            | ("text", "javascript1.3" | "javascript1.4" | "javascript1.5")
    );
    (is_javascript && value_of(tag, "nomodule").is_none()).then_some(ScriptKind::Classic)
}
