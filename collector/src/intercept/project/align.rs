//! Finds the places of a compiled text in the file that it was compiled from, by the tokens that the two share.
//!
//! The React Compiler moves expressions into variables and functions to the end of the file, so the order of the
//! two texts differs. Runs of equal tokens are therefore matched wherever they are, the longest first.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::tokens::{Text, Token};

/// A run starts from this many equal tokens. Fewer are matched only next to a longer run.
const SEED: usize = 3;
/// A seed that the file has more often than this starts no run, which bounds the work on tables of data.
const MOST_PLACES_OF_A_SEED: usize = 64;
/// How many tokens from a matched one another is looked for.
const REACH: usize = 12;
/// The share of the file's words that the compiled text must have. It loses types and comments.
const LEAST_SHARE_MATCHED: f64 = 0.6;
/// The compiled text may have one word that the file lacks, such as a folded constant, among this many.
const WORDS_FOR_A_STRANGE_ONE: usize = 40;
/// The words that the compiler writes of its own accord, beside numbers and its temporary variables.
const COMPILER_WORDS: &str = "$ Symbol as break c case catch compiler const continue default else false for from \
    function if import let memo_cache_sentinel early_return_sentinel null react return runtime true undefined";

pub struct Alignment<'a> {
    compiled: Text<'a>,
    real: Text<'a>,
    /// For each token of the compiled text, the file's.
    matches: Vec<Option<usize>>,
}

impl<'a> Alignment<'a> {
    /// `None` unless `compiled` was evidently made from `real`.
    pub fn new(compiled: &'a str, real: &'a str) -> Option<Self> {
        let (compiled, real) = (Text::new(compiled), Text::new(real));
        if !has_its_words_from(&compiled.tokens, &real.tokens) {
            return None;
        }
        let mut runs = runs(&compiled.tokens, &real.tokens);
        runs.sort_by_key(|&(from, to, length)| (Reverse(length), from, to));
        let mut matches = vec![None; compiled.tokens.len()];
        let mut is_taken = vec![false; real.tokens.len()];
        // Code that the file has twice goes to each of its places once. Only then may the compiler's copies, such
        // as the values that it compares, share a place.
        for may_share in [false, true] {
            for &(from, to, length) in &runs {
                let is_free = |at: &usize| matches[from + at].is_none() && (may_share || !is_taken[to + at]);
                let free: Vec<usize> = (0..length).filter(is_free).collect();
                for stretch in free.chunk_by(|one, next| one + 1 == *next).filter(|it| it.len() >= SEED) {
                    for at in stretch {
                        (matches[from + at], is_taken[to + at]) = (Some(to + at), true);
                    }
                }
            }
        }
        let words = real.tokens.iter().zip(&is_taken).filter(|(token, _)| token.is_word());
        let matched = words.clone().filter(|(_, is_taken)| **is_taken).count();
        let is_enough = matched as f64 >= words.count() as f64 * LEAST_SHARE_MATCHED;
        (is_enough && matched > 0).then_some(Self { compiled, real, matches })
    }

    /// The file's line and column for those of the compiled text. All count from 0, and columns in UTF-16.
    pub fn place(&self, line: u32, column: u32) -> (u32, u32) {
        self.real.position(self.offset(self.compiled.offset(line, column)).unwrap_or(0))
    }

    fn offset(&self, wanted: usize) -> Option<usize> {
        let (tokens, real) = (&self.compiled.tokens, &self.real.tokens);
        let next = tokens.partition_point(|token| token.end <= wanted);
        let before = (0..next).rev().find_map(|at| Some((at, self.matches[at]?)));
        let after = (next..tokens.len()).find_map(|at| Some((at, self.matches[at]?)));
        if let Some(token) = tokens.get(next).filter(|token| token.start <= wanted) {
            let is_it = |at: &usize| real[*at].text == token.text;
            let is_near = |(at, _): &(usize, usize)| at.abs_diff(next) <= REACH;
            let behind = || {
                after.filter(is_near).and_then(|(_, to)| (to.saturating_sub(REACH)..=to).rev().find(is_it))
            };
            let ahead =
                || before.filter(is_near).and_then(|(_, to)| (to + 1..real.len()).take(REACH).find(is_it));
            if let Some(at) = behind().or_else(ahead) {
                return Some(real[at].start);
            }
            return self.nearest(wanted, before, after);
        }
        // Brackets, quotes and separators are no tokens, since the compiler adds and drops them freely.
        let character = self.compiled.text[wanted..].chars().next()?;
        let follows = before.filter(|(at, _)| at + 1 == next).and_then(|(at, to)| {
            let earlier = self.compiled.text[tokens[at].end..wanted].matches(character).count();
            let gap = real[to].end..real.get(to + 1).map_or(self.real.text.len(), |token| token.start);
            let places = self.real.text[gap.clone()].match_indices(character);
            Some(gap.start + places.take(earlier + 1).last()?.0)
        });
        let precedes = after.filter(|(at, _)| *at == next).and_then(|(_, to)| {
            let gap = to.checked_sub(1).map_or(0, |at| real[at].end)..real[to].start;
            Some(gap.start + self.real.text[gap].rfind(character)?)
        });
        let opens = matches!(character, '(' | '{' | '"' | '\'');
        let found = if opens { precedes.or(follows) } else { follows };
        found.or_else(|| self.nearest(wanted, before, after.filter(|_| opens || before.is_none())))
    }

    /// What the compiler has added belongs to the code before it on its line, or else to the code that follows.
    fn nearest(
        &self,
        wanted: usize,
        before: Option<(usize, usize)>,
        after: Option<(usize, usize)>,
    ) -> Option<usize> {
        let is_on_its_line = |&(at, _): &(usize, usize)| {
            let start = self.compiled.tokens[at].start;
            !self.compiled.text[start.min(wanted)..start.max(wanted)].contains('\n')
        };
        let (_, to) = after.filter(is_on_its_line).or(before.filter(is_on_its_line)).or(after).or(before)?;
        Some(self.real.tokens[to].start)
    }
}

/// Each longest run of equal tokens, as its start in `compiled`, its start in `real`, and its length.
fn runs(compiled: &[Token], real: &[Token]) -> Vec<(usize, usize, usize)> {
    let mut seeds: HashMap<[&str; SEED], Vec<usize>> = HashMap::new();
    for (to, seed) in real.windows(SEED).enumerate() {
        seeds.entry(std::array::from_fn(|at| seed[at].text)).or_default().push(to);
    }
    seeds.retain(|_, places| places.len() <= MOST_PLACES_OF_A_SEED);
    let mut runs = Vec::new();
    // By the distance between a run's two starts: where the last run with that distance ends in `compiled`.
    let mut ends: HashMap<usize, usize> = HashMap::new();
    for (from, seed) in compiled.windows(SEED).enumerate() {
        let seed: [&str; SEED] = std::array::from_fn(|at| seed[at].text);
        for &to in seeds.get(&seed).into_iter().flatten() {
            let end = ends.entry(to.wrapping_sub(from)).or_default();
            if from < *end {
                continue;
            }
            let is_equal = |(one, other): &(&Token, &Token)| one.text == other.text;
            let back =
                compiled[..from].iter().rev().zip(real[..to].iter().rev()).take_while(is_equal).count();
            let length = compiled[from..].iter().zip(&real[to..]).take_while(is_equal).count();
            *end = from + length;
            runs.push((from - back, to - back, back + length));
        }
    }
    runs
}

fn has_its_words_from(compiled: &[Token], real: &[Token]) -> bool {
    let known: HashSet<&str> = real.iter().map(|token| token.text).chain(COMPILER_WORDS.split(' ')).collect();
    let is_temporary = |word: &str| {
        let letters = word.trim_end_matches(|it: char| it.is_ascii_digit());
        word.starts_with('_') || matches!(letters, "" | "t" | "T" | "bb")
    };
    // An escape such as `\xA0` stands for a character of the file.
    let unescaped = compiled.windows(2).filter(|pair| pair[0].text != "\\").map(|pair| &pair[1]);
    let words: HashSet<&str> = unescaped
        .filter(|token| token.is_word() && !is_temporary(token.text))
        .map(|token| token.text)
        .collect();
    words.difference(&known).count() * WORDS_FOR_A_STRANGE_ONE <= words.len()
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub const REAL: &str = r#"import { Input } from './input';

export function Search({ table, user }) {
  const ids = table.rows.map((row) => row.original.id);
  return (
    <form title={user.profile.name}>
      <Input
        onChange={(event) => {
          const query = event.target.value.match(/^#(\d+)/)![1];
          table.setPageIndex(0);
        }}
      />
      <button onClick={(event) => {
        table.reset(event.shiftKey, ids);
        table.setPageIndex(0);
      }}>Clear</button>
    </form>
  );
}
"#;

    pub const COMPILED: &str = r#"import { c as _c } from "react/compiler-runtime";
import { Input } from './input';
export function Search(t0) {
  const $ = _c(6);
  const {
    table,
    user
  } = t0;
  const ids = table.rows.map(_temp);
  let t1;
  if ($[0] !== table) {
    t1 = <Input onChange={event => {
      const query = event.target.value.match(/^#(\d+)/)[1];
      table.setPageIndex(0);
    }} />;
    $[0] = table;
    $[1] = t1;
  } else {
    t1 = $[1];
  }
  const t2 = <button onClick={event_0 => {
    table.reset(event_0.shiftKey, ids);
    table.setPageIndex(0);
  }}>Clear</button>;
  let t3;
  if ($[2] !== user.profile.name) {
    t3 = <form title={user.profile.name}>{t1}{t2}</form>;
  }
  return t3;
}
function _temp(row) {
  return row.original.id;
}
"#;

    #[test]
    fn moved_renamed_and_copied_code_is_found_in_the_file() {
        let alignment = Alignment::new(COMPILED, REAL).unwrap();
        // Each has a line of the compiled text, the code there, and the file's line and code.
        for (line, code, real_line, real_code) in [
            (3, "function", 3, "function Search"),
            (13, "[1]", 9, "[1]"),
            (14, "setPageIndex", 10, "setPageIndex"),
            (15, "}} />", 11, "}}"),
            (22, "shiftKey", 14, "shiftKey"),
            (22, "(event_0", 14, "(event"),
            (23, "setPageIndex", 15, "setPageIndex"),
            (26, "name", 6, "name"),
            (31, "function", 4, ""),
            (32, "id", 4, "id)"),
        ] {
            let column = COMPILED.lines().nth(line - 1).unwrap().find(code).unwrap();
            let (found, column) = alignment.place(line as u32 - 1, column as u32);
            let rest = &REAL.lines().nth(found as usize).unwrap()[column as usize..];
            assert!(
                found + 1 == real_line && rest.starts_with(real_code),
                "{code} is at {}: {rest}",
                found + 1
            );
        }
    }

    #[test]
    fn another_file_or_another_version_does_not_align() {
        let longer = format!("{REAL}{}", "export const other = (a, b) => a.left + b.right * 2;\n".repeat(10));
        let edited = REAL.replace("shiftKey", "altKey").replace("profile", "account");
        for real in ["", "password=hunter2", &edited, &longer] {
            assert!(Alignment::new(COMPILED, real).is_none(), "{real}");
        }
    }
}
