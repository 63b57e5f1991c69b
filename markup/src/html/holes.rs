//! Markup of which pieces are unknown, as in `"<li>" + name + "</li>"`.
//!
//! Each unknown piece is a hole. The parser sees a private-use character in its place.

use foreclick_domain::{Term, Value};

use crate::pieces::{Builder, concatenated, texts_of};
use crate::text::may_contain;

/// The first character of the last private-use plane, which icon fonts do not reach.
const FIRST_MARK: u32 = 0x10_0000;

/// Markup with more unknown pieces than this is unknown as a whole.
const MAX_HOLES: usize = 4096;

/// How many terms to look at in telling typed text from the app's markup.
const MAX_TERMS: usize = 64;

#[derive(Default)]
pub struct Template {
    /// The markup, with a mark for each hole.
    pub text: String,
    holes: Vec<Value>,
}

impl Template {
    pub fn of(markup: &Value) -> Option<Self> {
        let mut template = Self::default();
        let mut pending = vec![markup];
        while let Some(piece) = pending.pop() {
            if let Some(text) = piece.to_text() {
                template.text += &text.to_string();
            } else if let Some(parts) = concatenated(piece) {
                pending.extend(parts.iter().rev());
            } else if template.holes.len() < MAX_HOLES {
                template.text.push(char::from_u32(FIRST_MARK + template.holes.len() as u32)?);
                template.holes.push(piece.clone());
            } else {
                return None;
            }
        }
        Some(template)
    }

    /// The hole that a character stands for.
    pub fn hole(&self, mark: char) -> Option<&Value> {
        self.holes.get(u32::from(mark).checked_sub(FIRST_MARK)? as usize)
    }

    pub fn has_holes(&self, text: &str) -> bool {
        !self.holes.is_empty() && text.chars().any(|character| self.hole(character).is_some())
    }

    /// The text with its holes put back.
    pub fn fill(&self, text: &str) -> Value {
        if !self.has_holes(text) {
            return text.into();
        }
        let mut filled = Builder::default();
        for character in text.chars() {
            match self.hole(character) {
                Some(hole) => filled.push(hole),
                None => filled.push_str(character.encode_utf8(&mut [0; 4])),
            }
        }
        filled.finish()
    }
}

pub fn may_hold_tags(hole: &Value) -> bool {
    may_contain(&texts_of(&hole.set()), &"<".into())
}

/// Whether any tag in the value is one that the user typed.
pub fn is_typed(hole: &Value) -> bool {
    let mut pending = vec![hole];
    for _ in 0..MAX_TERMS {
        let Some(value) = pending.pop() else { return true };
        match value.as_unknown().map(|unknown| (&unknown.term, unknown.basis)) {
            Some((Term::Input(_), basis)) if basis.is_chosen() => {}
            Some((Term::Apply(_, operands), _)) => pending.extend(operands.iter()),
            // A lone bracket is what a function that escapes markup looks for.
            _ if *value == "<".into() || !may_hold_tags(value) => {}
            _ => return false,
        }
    }
    false
}
