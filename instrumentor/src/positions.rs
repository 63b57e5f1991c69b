//! From a place in rewritten code back to the original.

use serde::{Deserialize, Serialize};

/// Knows where each token that the author wrote has gone.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct PositionMap {
    /// In the order of the rewritten code.
    tokens: Vec<Token>,
}

/// A line and a column as V8 counts them: from 0, and in UTF-16 code units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Token {
    at: Position,
    original: u32,
}

impl PositionMap {
    /// The byte of the original text at which the token at this place starts.
    ///
    /// `line` and `column` count from 0, as in the DevTools protocol, and columns count UTF-16 code
    /// units. A place in inserted code gives the last original token before it.
    pub fn original_offset(&self, line: u32, column: u32) -> u32 {
        let after = self.tokens.partition_point(|token| token.at <= Position { line, column });
        after.checked_sub(1).map_or(0, |index| self.tokens[index].original)
    }

    pub(crate) fn push(&mut self, at: Position, original: u32) {
        self.tokens.push(Token { at, original });
    }
}

impl Position {
    pub(crate) fn advance(&mut self, text: &str) {
        let mut characters = text.chars().peekable();
        while let Some(character) = characters.next() {
            match character {
                '\r' if characters.peek() == Some(&'\n') => {}
                _ if is_line_break(character) => *self = Self { line: self.line + 1, column: 0 },
                _ => self.column += character.len_utf16() as u32,
            }
        }
    }
}

fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

/// `code` without the white space and comments at its start.
pub(crate) fn skip_trivia(mut code: &str) -> &str {
    loop {
        code =
            code.trim_start_matches(|character: char| character.is_whitespace() || character == '\u{feff}');
        if code.starts_with("//") {
            code = code.trim_start_matches(|character| !is_line_break(character));
        } else if let Some(comment) = code.strip_prefix("/*") {
            code = comment.split_once("*/").map_or("", |(_, rest)| rest);
        } else {
            return code;
        }
    }
}
