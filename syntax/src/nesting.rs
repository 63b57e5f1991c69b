//! Refuses text that would nest too deeply, before the parser recurses into it.
//!
//! A tree cannot be deeper than the number of tokens that are *open* at some point: those since the
//! last separator, at each level of brackets. This scan counts them. It guesses from the token
//! before a `/` whether that starts a regular expression, so the count is an estimate.

/// Far above real code, and above what a browser parses for most shapes of nesting.
pub const MAX_OPEN_TOKENS: usize = 50_000;

/// A stack on which a tree of the greatest depth can be parsed and walked. Only what is used takes memory.
pub const STACK_BYTES: usize = 512 << 20;

/// The words that end no operand, so that a `/` after one starts a regular expression.
const OPERATORS: &[&str] = &[
    "return",
    "typeof",
    "case",
    "in",
    "instanceof",
    "of",
    "void",
    "delete",
    "throw",
    "else",
    "do",
    "yield",
    "await",
    "new",
    "extends",
];

struct Level {
    /// How many tokens were open after its bracket.
    floor: usize,
    in_template: bool,
    /// Whether it is the head of a statement such as `if`, whose body follows.
    is_head: bool,
}

/// The offset at which more than [`MAX_OPEN_TOKENS`] are open, if there is one.
pub(crate) fn first_excess(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut levels: Vec<Level> = Vec::new();
    let (mut open, mut at) = (0, 0);
    // How many tokens were open after the last `if` at each level, which an `else` goes back to.
    let mut last_if = vec![0];
    let (mut previous, mut after_operand, mut after_break) = ("", false, false);
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        at = match (byte, bytes.get(at + 1)) {
            (b'/', Some(b'/')) => find(text, at, "\n"),
            (b'/', Some(b'*')) => find(text, at + 2, "*/") + 2,
            (b'/', _) if !after_operand => end_of_quoted(bytes, at + 1, b'/'),
            (b'"' | b'\'', _) => end_of_quoted(bytes, at + 1, byte),
            (b'`', _) => end_of_template_part(bytes, at + 1),
            (b'}', _) if levels.last().is_some_and(|it| it.in_template) => {
                end_of_template_part(bytes, at + 1)
            }
            _ => at + bytes[at..].iter().take_while(|&&byte| is_word(byte)).count().max(1),
        };
        let token = text.get(start..at).unwrap_or_else(|| &text[start..]);
        if byte.is_ascii_whitespace() || token.starts_with("//") || token.starts_with("/*") {
            after_break |= byte == b'\n';
            continue;
        }

        let mut ends_head = false;
        if matches!(byte, b')' | b']' | b'}')
            && let Some(level) = levels.pop()
        {
            (open, ends_head) = (level.floor, level.is_head);
            last_if.pop();
        }
        // A word cannot continue an operand, so a semicolon is implied.
        let starts_statement = after_operand
            && (after_break || previous == "}")
            && is_word(byte)
            && !matches!(token, "in" | "instanceof");
        if starts_statement || token == "," || token == ";" {
            open = levels.last().map_or(0, |level| level.floor);
        }
        let depth = levels.len();
        match token {
            "if" => last_if[depth] = open + 1,
            "else" => open = open.max(last_if[depth]),
            _ => {}
        }
        open += usize::from(!matches!(token, ")" | "]" | "}"));
        let in_template = matches!(byte, b'`' | b'}') && token.ends_with("${");
        if in_template || matches!(token, "(" | "[" | "{") {
            let is_head = token == "(" && matches!(previous, "if" | "for" | "while" | "with");
            levels.push(Level { floor: open, in_template, is_head });
            last_if.push(0);
        }
        if open > MAX_OPEN_TOKENS {
            return Some(start);
        }
        let is_literal = token.len() > 1 && !in_template;
        after_operand = (is_word(byte) || is_literal || matches!(token, ")" | "]" | "}"))
            && !ends_head
            && !(is_word(byte) && OPERATORS.contains(&token));
        (previous, after_break) = (token, false);
    }
    None
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

fn find(text: &str, from: usize, needle: &str) -> usize {
    text[from..].find(needle).map_or(text.len(), |at| from + at)
}

/// The end of a string or a regular expression. A wrong guess does no harm beyond its line.
fn end_of_quoted(bytes: &[u8], mut at: usize, quote: u8) -> usize {
    let mut in_class = false;
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b'\\' => at += if bytes[at..].starts_with(b"\r\n") { 2 } else { 1 },
            b'[' | b']' if quote == b'/' => in_class = byte == b'[',
            _ if byte == b'\n' || (byte == quote && !in_class) => break,
            _ => {}
        }
    }
    at
}

/// The position after the next backquote or `${`.
fn end_of_template_part(bytes: &[u8], mut at: usize) -> usize {
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b'\\' => at += 1,
            b'`' => break,
            b'$' if bytes.get(at) == Some(&b'{') => return at + 1,
            _ => {}
        }
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_to_nest_is_refused() {
        let openings = [
            "(", "[", "{a:", "`${", "f(')',", "!", "a=", "a=>", "a+", "a.", "()", "``", "a?b:", "new ",
            "if(a)\n",
        ];
        for opening in openings.into_iter().chain(["if(a);else ", "if(a)b,c;else ", "if(a){}\nelse\n"]) {
            assert!(first_excess(&opening.repeat(MAX_OPEN_TOKENS + 1)).is_some(), "{opening}");
        }
    }

    #[test]
    fn length_alone_is_not_refused() {
        let items =
            ["a();", "[1],", "function f(){}", "a.b = c()\n", "if(a){}else{}", "case 1:{}", "`(${a}[`,"];
        for item in items.into_iter().chain(["'(\\'é(',", "/[/(]\\(/,", "a/(b/c),", "// (\n", "/* ( */"]) {
            assert_eq!(first_excess(&item.repeat(MAX_OPEN_TOKENS + 1)), None, "{item}");
        }
    }

    #[test]
    fn text_may_end_anywhere() {
        let text = "a = `é\\é${'é\\é' /* é */ + /é\\é/}` // é\n)}]";
        assert!(text.char_indices().all(|(end, _)| first_excess(&text[..end]).is_none()));
    }
}
