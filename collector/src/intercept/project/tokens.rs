//! A source file as the words and signs that survive reprinting.

/// A word or a sign. Strings and comments are split like code, so no syntax has to be known.
pub struct Token<'a> {
    /// Without the suffix that the React Compiler gives to a second variable of one name, as in `event_0`.
    pub text: &'a str,
    pub start: usize,
    pub end: usize,
}

impl Token<'_> {
    pub fn is_word(&self) -> bool {
        self.text.starts_with(is_word)
    }
}

pub struct Text<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token<'a>>,
    line_starts: Vec<usize>,
}

impl<'a> Text<'a> {
    pub fn new(text: &'a str) -> Self {
        let (mut tokens, mut start) = (Vec::new(), 0);
        while let Some(first) = text[start..].chars().next() {
            let end =
                (text.len() - text[start..].trim_start_matches(is_word).len()).max(start + first.len_utf8());
            if !first.is_whitespace() && !"(){},;'\"".contains(first) {
                tokens.push(Token { text: without_suffix(&text[start..end]), start, end });
            }
            start = end;
        }
        let later = text.match_indices('\n').map(|(at, _)| at + 1);
        Self { text, tokens, line_starts: std::iter::once(0).chain(later).collect() }
    }

    /// The byte at a line and a column in UTF-16 code units, both from 0.
    pub fn offset(&self, line: u32, column: u32) -> usize {
        let Some(&start) = self.line_starts.get(line as usize) else { return self.text.len() };
        let mut units = 0;
        for (at, character) in self.text[start..].char_indices() {
            units += character.len_utf16();
            if units > column as usize || character == '\n' {
                return start + at;
            }
        }
        self.text.len()
    }

    pub fn position(&self, offset: usize) -> (u32, u32) {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        (line as u32, self.text[self.line_starts[line]..offset].encode_utf16().count() as u32)
    }
}

/// Whether `text` may be `file` as Babel prints it: without some types and comments, and without a last line break.
pub fn is_reprint(text: &str, file: &str) -> bool {
    let [mut words, mut of_file] =
        [text, file].map(|text| text.split(|it| !is_word(it)).filter(|word| !word.is_empty()));
    !text.ends_with('\n') && words.all(|word| of_file.any(|other| other == word))
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

fn without_suffix(word: &str) -> &str {
    match word.rsplit_once('_') {
        Some((stem, count)) if !stem.is_empty() && count.parse::<u8>().is_ok() => stem,
        _ => word,
    }
}
