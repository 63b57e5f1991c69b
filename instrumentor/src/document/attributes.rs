//! Where the attributes of a start tag are. html5ever gives their values, but no positions.

use std::ops::Range;

/// Byte offsets in the document.
pub struct Attribute {
    pub name: Range<usize>,
    /// Without its quotes.
    pub value: Option<Range<usize>>,
    pub end: usize,
}

/// The attributes of the complete start tag at `tag`, repeated ones included.
pub fn locate(html: &str, tag: Range<usize>) -> Vec<Attribute> {
    let bytes = &html.as_bytes()[..tag.end - 1];
    let skip = |from: usize, passes: &dyn Fn(u8) -> bool| {
        (from..bytes.len()).find(|&at| !passes(bytes[at])).unwrap_or(bytes.len())
    };
    let is_space = |byte: u8| byte.is_ascii_whitespace();
    let separates = |byte: u8| is_space(byte) || byte == b'/';

    let mut attributes = Vec::new();
    let mut end = skip(tag.start, &|byte| !separates(byte));
    loop {
        let start = skip(end, &separates);
        if start == bytes.len() {
            return attributes;
        }
        // The first character belongs to the name even if it is `=`.
        let name = start..skip(start + 1, &|byte| !separates(byte) && byte != b'=');
        let equals = skip(name.end, &is_space);
        let value;
        (value, end) = if bytes.get(equals) == Some(&b'=') {
            let start = skip(equals + 1, &is_space);
            if let Some(&quote @ (b'"' | b'\'')) = bytes.get(start) {
                let close = skip(start + 1, &|byte| byte != quote);
                (Some(start + 1..close), close + 1)
            } else {
                let end = skip(start, &|byte| !is_space(byte));
                (Some(start..end), end)
            }
        } else {
            (None, name.end)
        };
        attributes.push(Attribute { name, value, end });
    }
}
