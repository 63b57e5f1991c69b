//! From a place in rewritten code back to the original.

use serde::{Deserialize, Serialize};

/// How many tokens a search reads through at most.
const TOKENS_OF_A_BLOCK: usize = 64;

/// Knows where each token that the author wrote has gone. A bundle has millions, so most are kept as the few bytes by
/// which they differ from the one before.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct PositionMap {
    /// The first token of each block, in the order of the rewritten code, and where its strides start.
    blocks: Vec<(Token, usize)>,
    strides: Vec<u8>,
    last: Token,
    tokens: usize,
}

/// A line and a column as V8 counts them: from 0, and in UTF-16 code units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Token {
    at: Position,
    original: u32,
}

/// By how much the line, the column and the original offset change from one token to the next.
type Stride = [i32; 3];

impl Token {
    fn stride_to(self, next: Self) -> Stride {
        [(self.at.line, next.at.line), (self.at.column, next.at.column), (self.original, next.original)]
            .map(|(from, to)| to.wrapping_sub(from) as i32)
    }

    fn moved(self, [lines, columns, bytes]: Stride) -> Self {
        let Position { line, column } = self.at;
        Self {
            at: Position {
                line: line.wrapping_add_signed(lines),
                column: column.wrapping_add_signed(columns),
            },
            original: self.original.wrapping_add_signed(bytes),
        }
    }
}

impl PositionMap {
    /// The byte of the original text at which the token at this place starts.
    ///
    /// `line` and `column` count from 0, as in the DevTools protocol, and columns count UTF-16 code
    /// units. A place in inserted code gives the last original token before it.
    pub fn original_offset(&self, line: u32, column: u32) -> u32 {
        let is_reached = |token: &Token| token.at <= Position { line, column };
        let block = self.blocks.partition_point(|(first, _)| is_reached(first)).checked_sub(1);
        let tokens = block.into_iter().flat_map(|block| self.tokens_of(block));
        tokens.take_while(is_reached).last().map_or(0, |token| token.original)
    }

    /// Each token's place in the rewritten code and its byte in the original, in the order of the former.
    pub(crate) fn tokens(&self) -> impl Iterator<Item = (Position, u32)> {
        (0..self.blocks.len()).flat_map(|block| self.tokens_of(block)).map(|token| (token.at, token.original))
    }

    /// The map after `width` characters, with no line break, have been put in at a place.
    pub(crate) fn widened(&self, place: Position, width: u32) -> Self {
        let mut map = Self::default();
        for (mut at, original) in self.tokens() {
            if at.line == place.line && at.column >= place.column {
                at.column += width;
            }
            map.push(at, original);
        }
        map
    }

    fn tokens_of(&self, block: usize) -> impl Iterator<Item = Token> {
        let (first, start) = self.blocks[block];
        let end = self.blocks.get(block + 1).map_or(self.strides.len(), |(_, start)| *start);
        let mut rest = self.strides.get(start..end).unwrap_or_default();
        std::iter::successors(Some(first), move |token| {
            let stride;
            (stride, rest) = postcard::take_from_bytes(rest).ok()?;
            Some(token.moved(stride))
        })
    }

    pub(crate) fn push(&mut self, at: Position, original: u32) {
        let token = Token { at, original };
        if self.tokens.is_multiple_of(TOKENS_OF_A_BLOCK) {
            self.blocks.push((token, self.strides.len()));
        } else {
            self.strides =
                postcard::to_extend(&self.last.stride_to(token), std::mem::take(&mut self.strides))
                    .expect("writing to a vector cannot fail");
        }
        (self.last, self.tokens) = (token, self.tokens + 1);
    }
}

impl Position {
    /// The rest of `code` from `place` on, given that `code` starts at this position.
    pub(crate) fn skip_to(mut self, place: Self, code: &str) -> &str {
        let mut characters = code.chars();
        while self < place {
            match characters.next() {
                Some('\r') if characters.as_str().starts_with('\n') => {}
                Some(character) => self.pass(character),
                None => break,
            }
        }
        characters.as_str()
    }

    fn pass(&mut self, character: char) {
        if is_line_break(character) {
            *self = Self { line: self.line + 1, column: 0 };
        } else {
            self.column += character.len_utf16() as u32;
        }
    }

    pub(crate) fn advance(&mut self, text: &str) {
        let mut characters = text.chars().peekable();
        while let Some(character) = characters.next() {
            match character {
                '\r' if characters.peek() == Some(&'\n') => {}
                _ => self.pass(character),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_place_gives_the_last_token_before_it() {
        let token = |number: u32| {
            (Position { line: 1 + number / 150, column: number % 150 / 2 * 3 }, number * 7919 % 100_000)
        };
        let (tokens, mut map) = (Vec::from_iter((0..500).map(token)), PositionMap::default());
        tokens.iter().for_each(|&(at, original)| map.push(at, original));
        for (line, column) in (0..6).flat_map(|line| (0..240).map(move |column| (line, column))) {
            let expected = tokens.iter().rfind(|(at, _)| *at <= Position { line, column });
            assert_eq!(map.original_offset(line, column), expected.map_or(0, |(_, original)| *original));
        }
    }
}
