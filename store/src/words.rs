//! What one word of a search asks for, in SQL.
//!
//! Both databases lower only the letters of ASCII for certain, and a file may be named as in a URL. So for each other
//! letter of a word, the text's capital and escaped forms of it are replaced before the two are compared.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

/// PostgreSQL has an index on this expression.
const TEXT: &str = "lower(id || ' ' || rule || ' ' || file || ' ' || message)";
/// More would only make a long query.
const MOST_LETTERS: usize = 8;
/// The index of words holds groups of this many characters.
const SHORTEST_INDEXED: usize = 3;

pub struct Word(String);

impl Word {
    pub fn new(text: &str) -> Self {
        Self(crate::text(text).to_lowercase())
    }

    /// The file and the line, if it is one such as `cart.js:41` or `cart.js:41:7`.
    fn place(&self) -> Option<(&str, u32)> {
        fn split(text: &str) -> Option<(&str, u32)> {
            let (start, number) = text.rsplit_once(':')?;
            Some((start, number.parse().ok()?))
        }
        split(&self.0).map(|last| split(last.0).unwrap_or(last))
    }

    /// A text that each match holds as it stands, if there is one that the index can find.
    pub fn indexed_part(&self) -> Option<&str> {
        let text = self.place().map_or(&*self.0, |(file, _)| file);
        text.split(is_escaped).max_by_key(|part| part.len()).filter(|part| part.len() >= SHORTEST_INDEXED)
    }

    /// `bind` takes a value, and returns its placeholder.
    pub fn condition(&self, bind: &mut impl FnMut(String) -> String) -> String {
        let whole = holds(TEXT, &self.0, bind);
        match self.place() {
            Some((file, line)) => {
                format!("({whole} OR (line = {line} AND {}))", holds("lower(file)", file, bind))
            }
            None => whole,
        }
    }
}

/// Whether a URL's path has it in another form.
fn is_escaped(letter: char) -> bool {
    !letter.is_ascii() || "\"<>`{}[]".contains(letter)
}

fn holds(expression: &str, word: &str, bind: &mut impl FnMut(String) -> String) -> String {
    let mut letters = Vec::from_iter(word.chars().filter(|it| is_escaped(*it)));
    letters.sort_unstable();
    letters.dedup();
    let mut expression = expression.to_owned();
    for letter in letters.into_iter().take(MOST_LETTERS) {
        let (small, capital) = (letter.to_string(), letter.to_uppercase().to_string());
        let escaped = |it: &str| utf8_percent_encode(it, NON_ALPHANUMERIC).to_string().to_lowercase();
        let wanted = bind(small.clone());
        for form in [escaped(&small), escaped(&capital), capital]
            .into_iter()
            .filter(|it| !it.chars().all(|it| it.is_ascii_alphabetic()))
        {
            expression = format!("replace({expression}, {}, {wanted})", bind(form));
        }
    }
    let pattern = format!("%{}%", word.replace('!', "!!").replace('%', "!%").replace('_', "!_"));
    format!("{expression} LIKE {} ESCAPE '!'", bind(pattern))
}
