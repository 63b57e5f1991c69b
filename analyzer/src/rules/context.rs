//! What a rule may ask about the app, and how it quotes the app's code.

use foreclick_domain::{Origin, OriginKind, Unit, Value};
use foreclick_interpreter::observation::{AppSite, NameUse};
use foreclick_interpreter::program::Program;
use foreclick_model::Span;

use crate::replies::Replies;
use crate::vocabulary::{Suggestion, Vocabulary};

/// Longer code is cut short in a message.
const MAX_QUOTE: usize = 48;

pub struct Context<'a> {
    pub program: &'a Program,
    pub vocabulary: &'a Vocabulary,
    pub replies: &'a Replies,
    pub follows_events: bool,
    /// `None` unless one unit is being checked.
    pub unit: Option<&'a Unit>,
}

impl Context<'_> {
    pub(super) fn nearest_variable(&self, name: &str, at: Span) -> Option<Suggestion> {
        self.vocabulary.nearest_variable(name, self.program.locals_at(at))
    }

    pub(super) fn is_misspelt_property(&self, name: &str) -> bool {
        self.vocabulary.nearest_property(name).is_some_and(|suggestion| suggestion.is_slip)
    }

    /// A variable that is not declared is no word from outside, so one letter too many is a slip even in a short name.
    pub(super) fn is_misspelt_variable(&self, name_use: &NameUse<'_>) -> bool {
        let (name, at) = (name_use.name, name_use.place.focus());
        let is_longer = |local: &str| name.strip_prefix(local).is_some_and(|extra| extra.len() == 1);
        self.nearest_variable(name, at).is_some_and(|suggestion| suggestion.is_slip)
            || self.program.locals_at(at).any(is_longer)
    }

    /// Whether the app counts on a name being there, and does not merely try it in case the browser has it.
    pub(super) fn relies_on(&self, name_use: &NameUse<'_>) -> bool {
        name_use.reached && !name_use.caught && !self.vocabulary.is_tested(name_use.name)
    }

    /// Whether the result of an operator has a fallback, as in `count + 1 || 1`.
    pub(super) fn has_fallback(&self, place: &AppSite) -> bool {
        let after = self
            .program
            .source(place.script)
            .and_then(|source| source.text.get(place.site.whole.end as usize..));
        let falls_back = after
            .is_some_and(|after| after.trim_start_matches([' ', '\t', '\r', '\n', ')']).starts_with("||"));
        place.site.usage == foreclick_ir::Usage::Tested && falls_back
    }

    pub(super) fn is_followed_by(&self, span: Span, token: &str) -> bool {
        let after = self.program.source(span.script).and_then(|source| source.text.get(span.end as usize..));
        after.is_some_and(|after| after.trim_start().starts_with(token))
    }

    /// Code in backticks, on one line.
    pub(super) fn quote(&self, span: Span) -> String {
        let code: Vec<char> =
            self.program.text(span).split_whitespace().collect::<Vec<_>>().join(" ").chars().collect();
        match code.len() {
            0 => "the value".into(),
            1..=MAX_QUOTE => format!("`{}`", String::from_iter(code)),
            length => format!("`…{}`", String::from_iter(&code[length - MAX_QUOTE..])),
        }
    }

    /// The name and place of a property that was read, if nothing defines it.
    pub(super) fn undefined_name(&self, origin: Origin) -> Option<(&str, Span)> {
        let span = Some(origin.span()).filter(|_| origin.kind == OriginKind::AbsentProperty)?;
        let name = self
            .program
            .text(span)
            .rsplit(|letter: char| !letter.is_alphanumeric() && !"_$".contains(letter))
            .next()?;
        let span = Span { start: span.end - name.len() as u32, ..span };
        (!name.is_empty() && !self.vocabulary.defines(name)).then_some((name, span))
    }
}

/// What kind of thing a value is, in words.
pub(super) fn kind_of(value: &Value) -> &'static str {
    use foreclick_domain::Types;
    match value.types() {
        Types::UNDEFINED | Types::ABSENT => "undefined",
        Types::NULL => "null",
        Types::NULLISH => "null or undefined",
        Types::TRUE | Types::FALSE | Types::BOOLEAN => "a boolean",
        Types::NUMBER | Types::BIGINT => "a number",
        Types::STRING => "a string",
        Types::OBJECT => "an object",
        Types::FUNCTION => "a function",
        _ => "a primitive",
    }
}
