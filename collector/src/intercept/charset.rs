//! Finds a response's encoding as a browser does.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How far into a document Chromium still heeds a `<meta>`, in practice: the standard asks for 1024 bytes.
const PRESCAN_BYTES: usize = 8192;

/// The encoding that a `Content-Type` or a `<meta>` tag names.
pub fn declared(text: &str) -> Option<&'static Encoding> {
    let text = text.to_ascii_lowercase();
    let label = text.split("charset").skip(1).find_map(|rest| rest.trim_start().strip_prefix('='))?;
    let label = label.trim_start().trim_start_matches(['"', '\'']);
    let end = label.find(|c: char| c.is_whitespace() || "\"';/>".contains(c)).unwrap_or(label.len());
    Encoding::for_label(&label.as_bytes()[..end])
}

/// The encoding of a document that has no byte order mark.
pub fn of_document(content_type: &str, body: &[u8]) -> &'static Encoding {
    declared(content_type).or_else(|| prescan(body)).unwrap_or(WINDOWS_1252)
}

fn prescan(body: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&body[..body.len().min(PRESCAN_BYTES)]).to_ascii_lowercase();
    let mut outside_comments =
        start.split("<!--").enumerate().map(|(index, part)| match (index, part.split_once("-->")) {
            (0, _) => part,
            (_, Some((_, after))) => after,
            (_, None) => "",
        });
    let encoding = outside_comments
        .find_map(|markup| markup.split("<meta").skip(1).find_map(|tag| declared(tag.split('>').next()?)))?;
    // A tag that could be read as ASCII is not in UTF-16, whatever it says.
    Some(if encoding == UTF_16BE || encoding == UTF_16LE { UTF_8 } else { encoding })
}

#[cfg(test)]
mod tests {
    use super::of_document;

    #[test]
    fn the_header_comes_before_the_markup() {
        for (content_type, body, name) in [
            ("text/html; Charset=\"Shift_JIS\"", "<meta charset=utf-8>", "Shift_JIS"),
            ("text/html", "<!-- <meta charset=koi8-r> --><META CHARSET = 'utf-8'/>", "UTF-8"),
            ("text/html", "<meta http-equiv=content-type content='text/html; charset=gbk'>", "GBK"),
            ("text/html; charset=nonsense", "<meta charset=utf-16>", "UTF-8"),
            ("text/html", "<meta name=a><p>charset=utf-8", "windows-1252"),
        ] {
            assert_eq!(of_document(content_type, body.as_bytes()).name(), name, "{body}");
        }
    }
}
