//! Lays a piece of minified code out in lines, so that it can be read.

use std::ops::Range;

use crate::source::is_word;

/// How many bytes after the marked code are laid out.
const SEQUEL: usize = 600;
const DEEPEST_INDENT: usize = 6;

/// The code from `start`, which is the start of a token, with one statement on each line. Also returns where
/// `marked` is in that. Only white space is added.
pub fn lay_out(text: &str, start: usize, marked: Range<usize>) -> (String, Range<usize>) {
    let end = text.floor_char_boundary(marked.end + SEQUEL);
    let (mut output, mut moved) = (String::new(), 0..0);
    let (mut brackets, mut at, mut previous) = (Vec::new(), start, "");
    while at < end {
        let token = &text[at..at + token_length(&text[at..end], previous)];
        if matches!(token, "}" | ")" | "]") {
            brackets.pop();
        }
        let is_in_block = brackets.last().is_none_or(|bracket| *bracket == "{");
        let breaks = match (previous, token) {
            ("{", "}") | ("", _) | (_, ")" | "]") => false,
            ("{", _) | (_, "}") => true,
            (";" | ",", _) => is_in_block,
            ("}", _) => token.starts_with(is_word) && !["else", "catch", "finally"].contains(&token),
            _ => false,
        };
        if breaks {
            let depth = brackets.iter().filter(|bracket| **bracket == "{").count();
            output.push('\n');
            output.push_str(&"  ".repeat(depth.min(DEEPEST_INDENT)));
        }
        for (wanted, found) in [(marked.start, &mut moved.start), (marked.end, &mut moved.end)] {
            if (at..at + token.len()).contains(&wanted) {
                *found = output.len() + wanted - at;
            }
        }
        output.push_str(token);
        if matches!(token, "{" | "(" | "[") {
            brackets.push(token);
        }
        previous = if token.trim().is_empty() { previous } else { token };
        at += token.len();
    }
    if marked.end >= end {
        moved.end = output.len();
    }
    (output, moved)
}

fn token_length(code: &str, previous: &str) -> usize {
    let first = code.chars().next().unwrap_or(' ');
    let follows_value = previous != "return" && previous.ends_with(|it| is_word(it) || ")]\"'`".contains(it));
    if is_word(first) {
        return code.len() - code.trim_start_matches(is_word).len();
    } else if !matches!(first, '"' | '\'' | '`') && (first != '/' || follows_value) {
        return first.len_utf8();
    }
    let (mut is_escaped, mut in_class) = (false, false);
    for (at, character) in code.char_indices().skip(1) {
        match character {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = true,
            '[' | ']' if first == '/' => in_class = character == '[',
            _ if character == first && !in_class => return at + 1,
            _ => {}
        }
    }
    code.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statements_get_lines_and_literals_stay_whole() {
        let code = r#"function f(a,b){for(;;){a="{;",b=/[/;]\/{/}return a.size/2}"#;
        let at = code.find("size").unwrap();
        let (text, marked) = lay_out(code, 0, at..at + 4);
        assert_eq!(
            text,
            "function f(a,b){\n  for(;;){\n    a=\"{;\",\n    b=/[/;]\\/{/\n  }\n  return a.size/2\n}"
        );
        assert_eq!(&text[marked], "size");
    }
}
